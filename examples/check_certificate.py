"""Works out a plan's two main bounds again from its certificate, as docs/certificates.md describes.

    python examples/check_certificate.py SCENARIO.json PLAN.json

It covers hopping radios, listed links, and the RTS/CTS and fixed-power models on a plane. It stops at whatever else
would make its answer wrong. It does not check the plan itself, nor its other bounds; `meshplan verify` does.
"""

import math
import sys
from collections import defaultdict
from itertools import combinations, product
from pathlib import Path

import networkx as nx
from google.protobuf.json_format import Parse, ParseError
from meshplan.v1.certificate_pb2 import CLAIM_FAIRNESS, CLAIM_THROUGHPUT, IslandCertificate, PriceList
from meshplan.v1.plan_pb2 import Plan
from meshplan.v1.scenario_pb2 import Scenario

Link = tuple[str, str]

try:
    scenario = Parse(Path(sys.argv[1]).read_bytes(), Scenario())
    plan = Parse(Path(sys.argv[2]).read_bytes(), Plan())
except (IndexError, OSError, ParseError, UnicodeError) as error:
    sys.exit(f"usage: check_certificate.py SCENARIO.json PLAN.json\n{error}")
topology, model = scenario.topology, scenario.topology.interference.WhichOneof("model")
nodes = {node.id: node for node in topology.nodes}
links = {(link.source, link.target): link for link in topology.links}
parts = {channel.id: set(channel.combines or [channel.id]) for channel in topology.channels}
factors = {channel.id: channel.rate_factor or len(parts[channel.id]) for channel in topology.channels}


def require(holds: object, complaint: str) -> None:
    if not holds:
        sys.exit(f"not confirmed: {complaint}")


def conflict(one: Link, other: Link) -> bool:
    def disturbs(sender: str, receiver: str) -> bool:
        a, b = nodes[sender].position, nodes[receiver].position
        return math.hypot(a.x_m - b.x_m, a.y_m - b.y_m) <= nodes[sender].interference_range_m

    (p, q), (s, t) = one, other
    pairs = [*product(one, other), *product(other, one)] if model == "rts_cts" else [(p, t), (s, q)]
    return bool({p, q} & {s, t}) or any(disturbs(a, b) for a, b in pairs)


def add_up(island: IslandCertificate, prices: PriceList) -> tuple[float, dict[object, float]]:
    """Checks each limit. Returns their worth, and the price of each radio, sender, channel, cable and backhaul."""
    worth, paid = 0.0, defaultdict[object, float](float)
    named = [(link.source, link.target) for link in island.links]
    for it in prices.limits:
        kind, used = it.WhichOneof("limit"), list[tuple[object, float]]()
        if kind == "radios":
            used, amount = [((it.radios.node, radio), 1) for radio in it.radios.radios], float(len(it.radios.radios))
        elif kind == "senders":
            used = [((node, None), 1) for node in it.senders.nodes]
            amount = sum(len(nodes[node].radios) for node in it.senders.nodes)
        elif kind == "cable":
            used, amount = [(named[it.cable], 1)], links[named[it.cable]].capacity_mbps
        elif kind == "backhaul":
            used, amount = [(it.backhaul, 1)], nodes[it.backhaul].gateway.capacity_mbps or math.inf
        else:
            require(kind in ("clique", "stable_sets"), f"this example does not cover limits on {kind}")
            # A clique is the case of stable sets in which each link weighs 1, and so does the heaviest set.
            limit = getattr(it, str(kind))
            members, amount = [named[index] for index in limit.links], getattr(limit, "most", 1)
            weights = dict(zip(members, getattr(limit, "weights", [1] * len(members)), strict=True))
            compatible = nx.Graph([(a, b) for a, b in combinations(weights, 2) if not conflict(a, b)])
            compatible.add_nodes_from((link, {"weight": math.ceil(weight * 2**30)}) for link, weight in weights.items())
            require(nx.max_weight_clique(compatible)[1] <= amount * 2**30 * 1.000001, "a set of links is too heavy")
            require(all(parts[a] & parts[b] for a, b in combinations(limit.channels, 2)), "channels do not overlap")
            used = [((link, channel), weights[link]) for link, channel in product(weights, set(limit.channels))]
        require(all(0 <= number <= 1e100 for number in [it.price, *dict(used).values()]), "a price is out of range")
        worth += it.price * amount
        for what, weight in used:
            paid[what] += it.price * weight
    return worth, paid


def link_cost(link: Link, paid: dict[object, float]) -> float:
    """The least that one Mbit/s pays on a link, over all its channels and pairs of radios."""
    if links[link].wired:
        return paid[link]
    (source, target), own_rates = link, {it.channel: it.rate_mbps for it in links[link].channel_rates}
    costs = [math.inf]
    for (i, sender), (j, receiver) in product(enumerate(nodes[source].radios), enumerate(nodes[target].radios)):
        for channel in set(sender.channels) & set(receiver.channels):
            if rate := own_rates.get(channel, links[link].capacity_mbps * factors[channel]):
                airtime = paid[link, channel] + paid[source, i] + paid[target, j] + paid[source, None]
                costs.append(airtime / rate * max(1, scenario.constraints.capacity_uncertainty.beta1))
    return min(costs)


def route_cost(source: str, target: str, costs: dict[Link, float], paid: dict[object, float]) -> float:
    """The cheapest route. The Internet is the node "", and a gateway is never in the middle of a route."""
    gateways = {id for id, node in nodes.items() if node.HasField("gateway")}
    starts, ends = {source} if source else gateways, {target} if target else gateways
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_weighted_edges_from((a, b, cost) for (a, b), cost in costs.items() if a not in gateways or a in starts)
    graph.add_weighted_edges_from(("", start, 0 if source else paid[start]) for start in starts)
    reached = nx.single_source_dijkstra_path_length(graph, "")
    return min(float(reached.get(end, math.inf)) + (0 if target else paid[end]) for end in ends)


def bound(island: IslandCertificate, claim: int) -> float:
    demands = [it for it in scenario.demands if (it.source or it.target) in island.nodes]
    proof = next((it for it in island.proofs if it.claim == claim), None)
    if proof is None:
        return 1 if claim == CLAIM_FAIRNESS else sum(it.rate_mbps for it in demands)
    require(not proof.branches, "this example does not cover proofs by cases")
    worth, paid = add_up(island, proof.price_lists[0])
    costs = {link: link_cost(link, paid) for link in links}
    bought = sorted((route_cost(it.source, it.target, costs, paid), it.rate_mbps) for it in demands)
    full_cost = sum(cost * asked for cost, asked in bought)
    if claim == CLAIM_FAIRNESS:
        return 1 if full_cost <= worth else worth / full_cost
    # Everyone gets the floor, and what is left of the worth buys more for the cheapest demands first.
    floor = plan.fairness_floor
    served, left = floor * sum(asked for _, asked in bought), worth - floor * full_cost
    require(left >= -2e-6 * worth, "no plan holds the fairness_floor")
    for cost, asked in bought:
        more = min((1 - floor) * asked, max(0, left) / cost if cost else math.inf)
        served, left = served + more, left - more * cost
    return served


is_flat = all(node.HasField("position") and not node.position.HasField("latitude_deg") for node in nodes.values())
require(any(not link.wired for link in links.values()), "this example does not derive links from positions")
require(not any(link.radio_pairs for link in links.values()), "this example does not cover radio_pairs")
require(not topology.max_combined_width, "this example does not derive wide channels from max_combined_width")
require(
    is_flat and model in ("rts_cts", "fixed_power_protocol"), "this example needs RTS/CTS or fixed power on a plane"
)
require(not plan.options.allow_oversupply, "this example does not cover oversupply")
require(not any(it.skipped for it in plan.demands), "this example does not cover skipped demands")
islands = plan.certificate.islands
homes = {node: number for number, island in enumerate(islands) for node in island.nodes}
require(islands, "the plan has no certificate")
require(all(homes.get(a) == homes.get(b) for a, b in links), "a link leaves an island")
require(all((it.source or it.target) in homes for it in scenario.demands), "a demand is on no island")
for field, claim in [("fairness_upper_bound", CLAIM_FAIRNESS), ("throughput_upper_bound_mbps", CLAIM_THROUGHPUT)]:
    if stated := getattr(plan, field):
        bounds = [bound(island, claim) for island in islands]
        proven = min(bounds) if claim == CLAIM_FAIRNESS else sum(bounds)
        require(proven <= stated * 1.000001, f"{field} is {stated}, but the certificate proves only {proven}")
        print(f"confirmed: {field} {proven:.6g}")
