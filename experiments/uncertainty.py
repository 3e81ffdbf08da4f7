"""How often a plan keeps its promise when link rates are drawn at random."""

import json
import math
import random
from collections import defaultdict
from itertools import pairwise
from statistics import mean

import matplotlib.pyplot as plt
from common import BLUE, GREEN, ORANGE, Plan, draw_spread, meshplan, print_table, read, save
from paper import Study

BETAS = [1.0, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3, 1.4, 1.5]
DRAWS = 1000

# Each link's rate is its stated one times a log-normal factor with this sigma.
SPREADS = {0.03: GREEN, 0.07: BLUE, 0.12: ORANGE}


def delivered_share(plan: Plan, beta1: float, factors: dict[tuple[str, str], float]) -> float:
    """The least share of its promise that a demand gets, when each route slows to its most overloaded link."""
    room = {
        (link["source"], link["target"]): link["capacity_mbps"] * beta1 / link["load_mbps"] for link in plan["links"]
    }
    shares: dict[int, float] = defaultdict(float)
    for route in plan["routes"]:
        shares[route.get("demand", 0)] += route["probability"] * min(
            1.0, *(room[hop] * factors[hop] for hop in pairwise(route["nodes"]))
        )
    return min(shares.values())


def simulate(plan: Plan, beta1: float, sigma: float, seed: int) -> list[float]:
    generator = random.Random(seed)
    links = [(link["source"], link["target"]) for link in plan["links"]]
    return [
        delivered_share(plan, beta1, {link: math.exp(generator.gauss(0, sigma)) for link in links})
        for _ in range(DRAWS)
    ]


def solve(study: Study) -> dict[float, list[Plan]]:
    folder, seeds = study.work / "uncertainty", range(1, study.seeds + 1)
    (folder / "scenarios").mkdir(parents=True, exist_ok=True)
    for seed in seeds:
        meshplan("generate", "--nodes", study.nodes, "--seed", seed, "--output", folder / "base.json")
        for beta1 in BETAS:
            scenario = read(folder / "base.json") | {"constraints": {"capacity_uncertainty": {"beta1": beta1}}}
            (folder / "scenarios" / f"{beta1}-{seed}.json").write_text(json.dumps(scenario), encoding="utf-8")
    meshplan(
        "batch", folder / "scenarios", "--objective", "fairness", "--method", "optimal", "--output", folder / "plans"
    )
    return {beta1: [read(folder / "plans" / f"{beta1}-{seed}.plan.json") for seed in seeds] for beta1 in BETAS}


def run(study: Study) -> None:
    plans = solve(study)
    figure, (kept_axes, share_axes) = plt.subplots(1, 2, figsize=(9, 3.4), layout="constrained")
    rows = [[str(beta1), f"{mean(plan['fairness'] for plan in plans[beta1]):.3f}"] for beta1 in BETAS]
    for sigma, colour in SPREADS.items():
        draws = [[simulate(plan, beta1, sigma, seed) for seed, plan in enumerate(plans[beta1])] for beta1 in BETAS]
        kept = [[mean(share >= 1 - 1e-9 for share in shares) for shares in networks] for networks in draws]
        draw_spread(kept_axes, BETAS, kept, f"σ = {sigma}", colour, "-o")
        draw_spread(share_axes, BETAS, [[mean(shares) for shares in networks] for networks in draws], "", colour, "-o")
        for row, sample in zip(rows, kept, strict=True):
            row.append(f"{mean(sample):.1%}")
    kept_axes.set(xlabel="β₁", ylabel="draws that keep the promise")
    share_axes.set(xlabel="β₁", ylabel="worst demand's share of its promise")
    save(figure, study.images / "uncertainty.svg")
    print_table("Promises kept", ["β₁", "promised fairness", *(f"kept at σ = {sigma}" for sigma in SPREADS)], rows)
