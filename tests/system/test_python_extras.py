"""Graphs and data frames."""

import networkx as nx
import pandas as pd
import pytest
from meshplan import Scenario, frames, graphs
from python_support import ROOT, TOWN

SCENARIOS = [ROOT / "examples/village.yaml", *sorted((ROOT / "tests/data/small").glob("*.json"))]


def with_sorted_links(scenario):
    scenario.topology.links.sort(key=lambda link: link.SerializeToString())
    return scenario


@pytest.mark.parametrize("path", [*SCENARIOS, TOWN], ids=lambda path: path.stem)
def test_a_scenario_comes_back_whole_from_a_graph_and_from_frames(planner, path):
    if path == TOWN:
        scenario = planner.import_map(path, preset="openwrt", country="DE").scenario
    else:
        scenario = planner.read(Scenario, path)
    assert frames.to_scenario(*frames.from_scenario(scenario), like=scenario) == scenario
    assert with_sorted_links(graphs.to_scenario(graphs.from_scenario(scenario))) == with_sorted_links(scenario)


def test_foreign_graphs_and_tables_go_through_the_importer(planner):
    path = nx.path_graph(3)
    of_graph = planner.import_map(graphs.as_file(path), gateway=0).scenario
    sites, links = pd.DataFrame({"id": [0, 1, 2]}), nx.to_pandas_edgelist(path)
    of_tables = planner.import_map(frames.as_file(sites), links=frames.as_file(links, "links.csv"), gateway=0).scenario
    assert planner.solve(of_graph).fairness == planner.solve(of_tables).fairness > 0

    assert len(graphs.to_scenario(path).topology.links) == 4
    path.nodes[0]["colour"] = "red"
    with pytest.raises(ValueError, match="(?s)colour.*import_map"):
        graphs.to_scenario(path)


def test_a_plans_frames_add_up_to_its_figures(planner, village):
    events = []
    plan = planner.solve(village, progress=events.append)
    demands = frames.demands(village, plan)
    assert demands["share"].min() == pytest.approx(plan.fairness)
    assert demands["served_mbps"].sum() == pytest.approx(plan.throughput_mbps)
    assert (frames.links(plan).eval("load_mbps <= capacity_mbps + 1e-6")).all() and len(plan.links) > 0
    iterations = frames.iterations(events)
    assert list(iterations["c"]) == [it.sweep_iteration.c for it in events if it.HasField("sweep_iteration")]
    kept = frames.iterations(plan)
    assert kept["stage"][0] == "fairness" and len(kept.merge(iterations, on=["stage", "c", "best_value"])) == len(kept)
    assert frames.radios(plan).empty and "channel" in frames.radios(plan)
    assert set(frames.radios(planner.solve(village, access="csma"))["node"]) == {it.id for it in village.topology.nodes}
    assert frames.outages(planner.outages(village))["kind"].isin(["node", "backhaul"]).all()


def test_the_nodes_tables_hold_both_ends_of_every_cell_and_whole_shares(planner, village):
    plan = planner.solve(village)
    tables = planner.export(village, plan, node_tables=True).node_tables
    duties, forwarding = frames.duties(tables), frames.forwarding(tables)
    cells = sum(run.count for it in plan.schedule.transmissions for run in it.slots)
    slots = (duties["last_slot"] - duties["first_slot"] + 1).groupby(duties["action"]).sum()
    assert slots.to_dict() == {"send": cells, "receive": cells}
    by_flow = forwarding.groupby(["node", "source", "target", "ordinal"], dropna=False)
    assert list(by_flow["share"].sum().round(9).unique()) == [1]
    assert set(forwarding[forwarding["next_hop"].isna()]["node"]) == {route.nodes[-1] for route in plan.routes}


def test_frames_have_margins_and_rates_under_sinr(planner):
    scenario = planner.generate(nodes=12, interference="sinr")
    plan = planner.solve(scenario, objective="fairness")
    links = frames.links(plan)
    assert (links["margin_db"] > -1e-4).all() and (links["sinr_db"] >= 9 - 1e-4).all()
    duties = frames.duties(planner.export(scenario, plan, node_tables=True).node_tables)
    assert set(duties["rate_mbps"]) == {it.rate_mbps for it in plan.schedule.transmissions}
