"""What TCP downloads get in ns-3 on a mesh that routes by itself. Prints the first table of docs/wifi.md."""

import argparse
import json
import math
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path
from statistics import geometric_mean, mean

from common import Plan, meshplan, print_table, read
from wifi_sim import HT, Simulation, build, places, rates_at

BANDS = [["1", "6", "11"], ["36", "40", "44", "48"]]

# Every so many routers have 5 GHz too; 0 means none.
HARDWARE = {"2.4 GHz only": 0, "half with 5 GHz": 2, "all with 5 GHz": 1}

PROTOCOLS = ["batman-iv", "etx", "airtime", "batman-v"]
FLAGS = (HT, "--tcp=1", "--quiet=1", "--warmUp=3", "--seconds=5")
MOST_RUNS = 4

# In Mbit/s. A download under the first has stalled, and none counts as less than the second.
STALLED, LEAST = 0.1, 0.02


@dataclass(frozen=True)
class Download:
    predicted: float
    simulated: float


def network(work: Path, nodes: int, seed: int, dual_band_every: int) -> Plan:
    """A generated network on common channels, in which every router downloads as fast as it can."""
    path = work / f"downloads-{seed}.json"
    meshplan("generate", "--nodes", nodes, "--seed", seed, "--interference", "rts-cts", "--output", path)
    topology, where = read(path)["topology"], places(read(path))
    topology["channels"] = [{"id": channel} for band in BANDS for channel in band]
    for number, node in enumerate(topology["nodes"]):
        bands = BANDS if dual_band_every and number % dual_band_every == 0 else BANDS[:1]
        node["transmission_range_m"], node["interference_range_m"] = 90, 180
        node["radios"] = [{"channels": band, "current_channel": band[0]} for band in bands]
    topology["links"] = [
        {"source": a, "target": b, "capacity_mbps": rates_at(math.dist(where[a], where[b]), is_ht=True)[1]}
        for a, b in permutations(where, 2)
        if math.dist(where[a], where[b]) <= 90
    ]
    users = [node["id"] for node in topology["nodes"] if "gateway" not in node]
    return {"topology": topology, "demands": [{"target": user, "rate_mbps": 60} for user in users]}


def simulate(program: Path, scenario: Plan, plan: Plan) -> list[tuple[float, float]]:
    """ns-3's 802.11n now and then aborts on a state of its own making. The run is then repeated with another seed."""
    for run in range(1, MOST_RUNS + 1):
        try:
            return Simulation(program, scenario, plan, (*FLAGS, f"--RngRun={run}")).run([0.0] * len(plan["routes"]))
        except subprocess.CalledProcessError as error:
            print(f"run {run}: {error}", file=sys.stderr)
    sys.exit(f"ns-3 aborted {MOST_RUNS} times on one plan")


def downloads(work: Path, program: Path, scenario: Plan, seed: int, *flags: object) -> list[Download]:
    path, plan_path = work / f"downloads-{seed}.json", work / f"downloads-{seed}.plan.json"
    path.write_text(json.dumps(scenario), encoding="utf-8")
    routing = PROTOCOLS[seed % len(PROTOCOLS)]
    meshplan("solve", path, "--routing", routing, "--progress", "none", "--output", plan_path, *flags, quiet=True)
    plan = read(plan_path)
    flows = simulate(program, scenario, plan)
    return [
        Download(max(route["rate_mbps"], LEAST), max(arrived, LEAST))
        for route, (_, arrived) in zip(plan["routes"], flows, strict=True)
    ]


def row(name: str, today: list[Download], planned: list[Download]) -> list[str]:
    both = [today, planned]
    speeds = [f"{geometric_mean(it.simulated for it in some):.2f}" for some in both]
    stalled = [f"{mean(it.simulated < STALLED for it in some):.0%}" for some in both]
    close = [f"{mean(0.5 <= it.predicted / it.simulated <= 2 for it in some):.0%}" for some in both]
    return [name, str(len(planned)), *(" → ".join(pair) for pair in (speeds, stalled, close))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=Path, default=Path("target/wifi"), help="for the simulator, scenarios and plans")
    parser.add_argument("--seeds", type=int, default=12, help="the number of networks")
    parser.add_argument("--nodes", type=int, default=25)
    arguments = parser.parse_args()
    program, kinds = build(arguments.work), list(HARDWARE)

    def measure(seed: int) -> tuple[str, list[Download], list[Download]]:
        kind = kinds[seed % len(kinds)]
        scenario = network(arguments.work, arguments.nodes, seed, HARDWARE[kind])
        today = downloads(arguments.work, program, scenario, seed, "--max-retunes", 0)
        return kind, today, downloads(arguments.work, program, scenario, seed)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(measure, range(1, arguments.seeds + 1)))
    rows = []
    for name in [*kinds, "all"]:
        chosen = [(today, planned) for kind, today, planned in results if name in (kind, "all")]
        if chosen:
            rows.append(row(name, [it for some, _ in chosen for it in some], [it for _, some in chosen for it in some]))
    headings = ["routers", "users", "typical Mbit/s", "under 0.1 Mbit/s", "within a factor of two of the prediction"]
    print_table("Common channels → planned channels", headings, rows)


if __name__ == "__main__":
    main()
