"""Where a CSMA plan's stated fairness holds in ns-3, and where it fails. Prints the tables of docs/wifi.md."""

import argparse
import json
import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import geometric_mean, median

from common import Plan, meshplan, print_table, read
from wifi_sim import Simulation, build, places, rates_at

# Radios on each node, and channels.
EQUIPMENT = [(1, 3), (2, 3), (2, 4), (2, 8), (3, 8)]

TCP = ("--tcp=1", "--warmUp=2", "--seconds=4")

# Signals fade more slowly, and radios wait only for what they could decode, so more senders are hidden.
HARSH = ("--exponent=3", "--sensingDbm=-82")


@dataclass(frozen=True)
class Network:
    work: Path
    program: Path
    nodes: int
    seed: int

    def scenario(self, is_downlink: bool) -> Plan:
        """A generated network with the same radios everywhere, and goodput for rates."""
        path = self.work / f"{self.seed}.json"
        meshplan("generate", "--nodes", self.nodes, "--seed", self.seed, "--channels", 1, "--output", path)
        scenario, (radios, channels) = read(path), EQUIPMENT[self.seed % len(EQUIPMENT)]
        topology, where, ids = scenario["topology"], places(scenario), [str(it + 1) for it in range(channels)]
        topology["channels"] = [{"id": channel} for channel in ids]
        for node in topology["nodes"]:
            node["radios"] = [{"channels": ids}] * radios
        for link in topology["links"]:
            link["capacity_mbps"] = rates_at(math.dist(where[link["source"]], where[link["target"]]))[1]
            if is_downlink:
                link["source"], link["target"] = link["target"], link["source"]
        for demand in scenario["demands"] if is_downlink else []:
            demand["target"] = demand.pop("source")
        return scenario

    def planned(self, *flags: object, is_downlink: bool = False) -> Simulation:
        scenario, path, plan = (
            self.scenario(is_downlink),
            self.work / f"{self.seed}.json",
            self.work / f"{self.seed}.plan.json",
        )
        path.write_text(json.dumps(scenario), encoding="utf-8")
        meshplan("solve", path, "--access", "csma", "--progress", "none", "--output", plan, *flags, quiet=True)
        return Simulation(self.program, scenario, read(plan))


def at_limits(simulation: Simulation) -> float:
    return simulation.least_share([route["rate_mbps"] for route in simulation.plan["routes"]])


def measure(network: Network) -> dict[str, float]:
    """Each case's least share, as a multiple of the stated fairness."""
    up, down = network.planned(), network.planned(is_downlink=True)
    cases: list[tuple[str, Simulation, Callable[[Simulation], float]]] = [
        ("UDP uplink, highest common share", up, Simulation.carried),
        ("UDP downlink, highest common share", down, Simulation.carried),
        ("UDP uplink, everyone at the rate limit", up, at_limits),
        ("TCP downlink, everyone at the rate limit", replace(down, flags=TCP), at_limits),
        ("UDP uplink, no rate limits", up, lambda it: it.least_share(it.asked())),
        ("TCP downlink, no rate limits", replace(down, flags=TCP), lambda it: it.least_share([0.0] * len(it.asked()))),
        ("UDP uplink at the rate limit, harsher interference", replace(up, flags=HARSH), at_limits),
    ]
    ratios = {name: share_of(simulation) / simulation.plan["fairness"] for name, simulation, share_of in cases}
    common = network.planned("--max-retunes", 0).carried()
    return ratios | {"gain": ratios[cases[0][0]] * up.plan["fairness"] / common}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=Path, default=Path("target/wifi"), help="for the simulator, scenarios and plans")
    parser.add_argument("--seeds", type=int, default=10, help="the number of networks")
    parser.add_argument("--nodes", type=int, default=25)
    arguments = parser.parse_args()
    program = build(arguments.work)
    networks = [Network(arguments.work, program, arguments.nodes, seed + 1) for seed in range(arguments.seeds)]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(measure, networks))
    gains = [result.pop("gain") for result in results]
    samples = {name: [result[name] for result in results] for name in results[0]}
    rows = [[name, *(f"{of(sample):.2f}" for of in (min, median, max))] for name, sample in samples.items()]
    print_table("The worst demand's share over the stated fairness", ["case", "least", "median", "most"], rows)
    print(f"\nAgainst common channels: {min(gains):.2f} to {max(gains):.2f} times, {geometric_mean(gains):.2f} mean")


if __name__ == "__main__":
    main()
