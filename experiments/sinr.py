"""What a plan that was made under a rule for pairs is worth where interference adds up."""

import json
import os
import re
import subprocess
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import matplotlib.pyplot as plt
from common import BLUE, GREEN, ORANGE, VERMILION, Plan, draw_spread, meshplan, print_table, read, save
from paper import Study

# The SINR that the slowest rate needs. IEEE 802.11 allows the first, and a very good receiver needs about the third.
NEEDED_DB = [9, 6, 3, 0]
RULES = {"rts-cts": ("RTS/CTS", VERMILION), "fprim": ("fPrIM", ORANGE), "prim": ("PrIM", GREEN)}
OPTIONS = ["--objective", "fairness", "--method", "optimal"]


class Outcome(NamedTuple):
    """A plan's fairness under SINR, and the part of its cells that lack the SINR for their rate."""

    fairness: float
    failing: float


def with_receivers(scenario: Plan, needed_db: float) -> Plan:
    """Lowers the signals with the thresholds, so that every link keeps its rate and only interference matters less."""
    changed: Plan = json.loads(json.dumps(scenario))
    sinr = changed["topology"]["interference"]["sinr"]
    shift = needed_db - min(rate["min_sinr_db"] for rate in sinr["rates"])
    for rate in sinr["rates"]:
        rate["min_sinr_db"] += shift
    sinr["log_distance"]["dbm_at_1m"] += shift
    return changed


def judge(scenario: Path, plan: Path) -> Outcome:
    command = [os.environ.get("MESHPLAN", "meshplan"), "verify", str(scenario), str(plan)]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if shortfall := re.search(r"([\d.]+)% of the cells .* a fairness of ([\d.]+)", result.stdout, re.DOTALL):
        return Outcome(float(shortfall[2]), float(shortfall[1]) / 100)
    result.check_returncode()
    return Outcome(read(plan)["fairness"], 0.0)


def solve(study: Study) -> Path:
    """Returns the folder with `scenarios` and `plans`."""
    folder = study.work / "sinr"
    scenarios = folder / "scenarios"
    scenarios.mkdir(parents=True, exist_ok=True)
    for seed in range(1, study.seeds + 1):
        network = ["generate", "--nodes", study.nodes, "--seed", seed, "--interference"]
        for rule in RULES:
            meshplan(*network, rule, "--output", scenarios / f"{rule}-{seed}.json")
        meshplan(*network, "sinr", "--output", folder / "base.json")
        for needed_db in NEEDED_DB:
            scenario = with_receivers(read(folder / "base.json"), needed_db)
            (scenarios / f"sinr{needed_db}-{seed}.json").write_text(json.dumps(scenario), encoding="utf-8")
    meshplan("batch", scenarios, *OPTIONS, "--time-limit", study.time_limit, "--output", folder / "plans")
    return folder


def run(study: Study) -> None:
    folder, seeds = solve(study), range(1, study.seeds + 1)

    def outcomes(planned_as: str, needed_db: int) -> list[Outcome]:
        scenarios, plans = folder / "scenarios", folder / "plans"
        return [judge(scenarios / f"sinr{needed_db}-{it}.json", plans / f"{planned_as}-{it}.plan.json") for it in seeds]

    figure, (fairness_axes, failing_axes) = plt.subplots(1, 2, figsize=(9, 3.4), layout="constrained")
    fairest = [[it.fairness for it in outcomes(f"sinr{needed_db}", needed_db)] for needed_db in NEEDED_DB]
    draw_spread(fairness_axes, NEEDED_DB, fairest, "SINR", BLUE, "-s")
    rows = [["SINR", "", *(f"{mean(sample):.3f}" for sample in fairest)]]
    for rule, (name, colour) in RULES.items():
        judged = [outcomes(rule, needed_db) for needed_db in NEEDED_DB]
        left = [[it.fairness for it in sample] for sample in judged]
        failing = [[it.failing for it in sample] for sample in judged]
        draw_spread(fairness_axes, NEEDED_DB, left, name, colour, "-o")
        draw_spread(failing_axes, NEEDED_DB, failing, "", colour, "-o")
        promised = mean(read(folder / "plans" / f"{rule}-{seed}.plan.json")["fairness"] for seed in seeds)
        cells = (f"{mean(kept):.3f}, {mean(lost):.0%} fail" for kept, lost in zip(left, failing, strict=True))
        rows.append([name, f"{promised:.3f}", *cells])
    fairness_axes.set(xlabel="SINR that the slowest rate needs, dB", ylabel="fairness when interference adds up")
    failing_axes.set(xlabel="SINR that the slowest rate needs, dB", ylabel="cells that lack their SINR")
    save(figure, study.images / "sinr.svg")
    print_table("Pairs and sums", ["planned under", "promises", *(f"has at {it} dB" for it in NEEDED_DB)], rows)
