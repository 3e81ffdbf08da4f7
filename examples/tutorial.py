"""The tutorial in Python: from a map to router settings and a shopping list."""

import meshplan

TOWN = "examples/town.meshviewer.json"
with meshplan.Planner() as planner:
    mesh = planner.import_map(TOWN, preset="openwrt", country="DE", current_channels=[1, 36]).scenario
    plan = planner.solve(mesh)
    planner.report(mesh, plan).save("report.html")
    planner.export(mesh, plan, openwrt="routers")
    installed = planner.adopt(mesh, plan)
    planner.export(installed, ranking=planner.outages(installed), outages="outages.csv")
    doubled = planner.import_map(TOWN, preset="openwrt", country="DE", current_channels=[1, 36], downlink_mbps=8)
    busier = planner.adopt(doubled.scenario, plan)
    advice = planner.upgrade(busier, budget=450, gateway_cost=400, cable_cost=150, radio_cost=50)
    planner.report(advice.scenario, advice.plan, advice=advice).save("shopping.html")
    planner.export(advice.scenario, advice.plan, openwrt="routers-2")
    planner.write(plan, "plan.json")
    planner.write(planner.adopt(advice.scenario, advice.plan), "installed-2.json")
