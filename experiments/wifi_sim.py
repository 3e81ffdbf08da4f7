"""Runs a CSMA plan in ns-3. ns-3 is GPL, so it stays a separate program."""

import argparse
import math
import subprocess
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from common import Plan, read

SOURCE = Path(__file__).with_suffix(".cc")
LIBRARIES = ["core", "network", "internet", "mobility", "propagation", "wifi", "applications"]

# 802.11a: the longest link in metres, its PHY rate, and its goodput in Mbit/s.
RATES = [
    (30, 54, 29.9),
    (32, 48, 27.7),
    (37, 36, 23.1),
    (45, 24, 17.3),
    (60, 18, 13.8),
    (69, 12, 9.8),
    (77, 9, 7.6),
    (91, 6, 5.3),
]

# 802.11n with one stream: the longest link in metres, its MCS, and its TCP goodput in Mbit/s.
HT_RATES = [
    (27.5, 7, 52.4),
    (29.4, 6, 47.0),
    (31.4, 5, 42.9),
    (40.9, 4, 31.9),
    (53.2, 3, 21.2),
    (64.8, 2, 15.1),
    (73.9, 1, 10.3),
    (91, 0, 5.0),
]
HT = "--ht=1"

# A load counts as carried if every demand gets this much of its packets through.
DELIVERED = 0.9


def build(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    program = folder.resolve() / SOURCE.stem
    if not program.exists() or program.stat().st_mtime < SOURCE.stat().st_mtime:
        warnings = ["-Wall", "-Wextra", "-Werror"]
        libraries = [f"-lns3-{name}" for name in LIBRARIES]
        subprocess.run(["g++", "-std=c++17", "-O1", *warnings, SOURCE, "-o", program, *libraries], check=True)
    return program


def rates_at(metres: float, is_ht: bool = False) -> tuple[int, float]:
    """The PHY rate or the MCS, and the goodput of a link."""
    return next((phy, goodput) for longest, phy, goodput in (HT_RATES if is_ht else RATES) if metres <= longest)


def places(scenario: Plan) -> dict[str, tuple[float, float]]:
    nodes = scenario["topology"]["nodes"]
    return {node["id"]: (node["position"].get("x_m", 0.0), node["position"].get("y_m", 0.0)) for node in nodes}


@dataclass(frozen=True)
class Simulation:
    program: Path
    scenario: Plan
    plan: Plan
    flags: tuple[str, ...] = ()

    def run(self, offered: list[float]) -> list[tuple[float, float]]:
        """For each route, offered this many Mbit/s: what it sent and what arrived."""
        where, transmissions = places(self.scenario), self.plan["schedule"]["transmissions"]
        numbers = {node: number for number, node in enumerate(where)}
        channels = {channel["id"]: number for number, channel in enumerate(self.scenario["topology"]["channels"])}
        on_link = {(it["source"], it["target"]): channels[it["channel"]] for it in transmissions}
        lines = [f"node {x} {y}" for x, y in where.values()]
        for route, mbps in zip(self.plan["routes"], offered, strict=True):
            named = [channels[transmissions[hop["transmissions"][0]]["channel"]] for hop in route.get("hops", [])]
            hops = []
            for place, (a, b) in enumerate(pairwise(route["nodes"])):
                rate = rates_at(math.dist(where[a], where[b]), HT in self.flags)[0]
                hops.append(f"{named[place] if named else on_link[a, b]} {rate} {numbers[b]}")
            lines.append(f"flow {mbps} {len(hops)} {numbers[route['nodes'][0]]} {' '.join(hops)}")
        output = subprocess.check_output([self.program, *self.flags], input="\n".join(lines), text=True)
        return [(float(sent), float(arrived)) for sent, arrived in map(str.split, output.splitlines())]

    def asked(self) -> list[float]:
        return [self.scenario["demands"][route.get("demand", 0)]["rate_mbps"] for route in self.plan["routes"]]

    def carried(self, halvings: int = 5) -> float:
        """The highest share of their rates that all demands can send at once, from 0.5 to 1.6 times the fairness."""
        low, high = 0.5 * self.plan["fairness"], 1.6 * self.plan["fairness"]
        for _ in range(halvings):
            share = math.sqrt(low * high)
            flows = self.run([share * mbps for mbps in self.asked()])
            low, high = (share, high) if all(arrived >= DELIVERED * sent for sent, arrived in flows) else (low, share)
        return float(low)

    def least_share(self, offered: list[float]) -> float:
        """What the worst demand gets of its rate."""
        return min(arrived / asked for (_, arrived), asked in zip(self.run(offered), self.asked(), strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", type=Path, help="as JSON, with positions in metres and 20 MHz channels")
    parser.add_argument("plan", type=Path, help="as JSON")
    parser.add_argument("--work", type=Path, default=Path("target/wifi"), help="for the compiled simulator")
    arguments = parser.parse_args()
    print(f"carries {Simulation(build(arguments.work), read(arguments.scenario), read(arguments.plan)).carried():.4f}")


if __name__ == "__main__":
    main()
