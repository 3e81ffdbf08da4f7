"""A controller's loop: it plans once, and then pushes only the changes as demand drifts.

Usage: python examples/controller.py SERVER SCENARIO
"""

import random
import sys

import meshplan

server, path = sys.argv[1:]
with meshplan.Planner(server) as planner:
    scenario = planner.read(meshplan.Scenario, path)
    plan = planner.solve(scenario)
    for table in planner.export(scenario, plan, node_tables=True).node_tables:
        print(f"install on {table.node}: {len(table.duties)} duties, {len(table.forwarding)} forwarding entries")

    drift = random.Random(1)
    for turn in range(1, 4):
        # A real controller would put in the demands and link rates that it has measured.
        for demand in scenario.demands:
            demand.rate_mbps *= drift.uniform(0.9, 1.1)
        plan = planner.solve(scenario, installed=plan)

        changes = plan.changes
        cells = changes.added_cells + changes.removed_cells
        print(f"round {turn}: {cells} of {changes.installed_cells} cells change, for a fairness of {plan.fairness:.3f}")
        # Every node must have given up its old slots before any node takes up new ones.
        for node in changes.nodes:
            if node.remove_duties or node.remove_forwarding:
                print(f"  {node.node} removes {len(node.remove_duties)} duties, {len(node.remove_forwarding)} entries")
        for node in changes.nodes:
            entries = [*node.add_forwarding, *node.reweight_forwarding]
            if node.add_duties or entries:
                print(f"  {node.node} adds {len(node.add_duties)} duties, and sets {len(entries)} entries")
