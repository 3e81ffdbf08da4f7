"""The paper's four experiments: channels, radios, interference models and C."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from statistics import geometric_mean, mean, median

import matplotlib.pyplot as plt
from common import BLUE, GREEN, ORANGE, VERMILION, Plan, draw_spread, meshplan, print_table, read, save

METHODS = ["sweep", "optimal"]
QUANTITIES = {"fairness": "fairness", "throughput_mbps": "throughput, Mbit/s"}
MODELS = ["rtscts", "fprim", "prim0", "prim0.1", "prim0.3", "txim0", "txim0.1", "txim0.3"]
SERIES = [
    ("sweep", "plain", ORANGE, "--o"),
    ("sweep", "combined", VERMILION, "-s"),
    ("optimal", "plain", GREEN, "--o"),
    ("optimal", "combined", BLUE, "-s"),
]


@dataclass(frozen=True)
class Point:
    radios: int
    channels: int
    model: str = "rtscts"


@dataclass(frozen=True)
class Study:
    work: Path
    images: Path
    seeds: int
    nodes: int
    time_limit: float

    def solve(self) -> None:
        every_model = ["--interference", "rts-cts,fprim,prim,txim", "--eta", "0,0.1,0.3"]
        for radios, channels, models in [("4,7", "2..7", []), ("1..7", "4,7", []), ("2", "4", every_model)]:
            grid = ["--nodes", self.nodes, "--seed", f"1..{self.seeds}", "--radios", radios, "--channels", channels]
            meshplan("generate", *grid, *models, "--combining", "no,yes", "--output", self.work / "scenarios")
        for method in METHODS:
            options = ["--method", method, "--slots", 10000, "--gap", 0.02, "--time-limit", self.time_limit]
            meshplan("batch", self.work / "scenarios", *options, "--output", self.work / method)

    def plans(self, method: str, combining: str, point: Point) -> list[Plan]:
        name = f"n{self.nodes}-*-{point.model}-r{point.radios}-k{point.channels}-{combining}"
        return [read(next((self.work / method).glob(f"{name}-s{seed}.plan.json"))) for seed in range(1, self.seeds + 1)]

    def values(self, method: str, combining: str, point: Point, quantity: str) -> list[float]:
        return [plan.get(quantity, 0.0) for plan in self.plans(method, combining, point)]


def table(study: Study, title: str, points: dict[str, Point]) -> None:
    def cell(method: str, combining: str, point: Point) -> str:
        fairness, throughput = (mean(study.values(method, combining, point, quantity)) for quantity in QUANTITIES)
        return f"{fairness:.3f} / {throughput:.0f}"

    rows = [
        [name, *(cell(method, combining, point) for method, combining, *_ in SERIES)] for name, point in points.items()
    ]
    print_table(
        f"{title}: mean fairness / Mbit/s", ["", *(f"{method}, {combining}" for method, combining, *_ in SERIES)], rows
    )


def curves(study: Study, name: str, xs: Sequence[int], fixed: str, point: Callable[[int, int], Point]) -> None:
    figure, grid = plt.subplots(2, 2, figsize=(9, 6), sharex=True, sharey="row", layout="constrained")
    for (row, (quantity, label)), (column, setting) in product(enumerate(QUANTITIES.items()), enumerate([4, 7])):
        for method, combining, colour, style in SERIES:
            samples = [study.values(method, combining, point(x, setting), quantity) for x in xs]
            draw_spread(grid[row][column], xs, samples, f"{method}, {combining}", colour, style)
        grid[row][0].set(ylabel=label)
        grid[0][column].set(title=f"{fixed} = {setting}")
        grid[1][column].set(xlabel=name)
    save(figure, study.images / f"{name}.svg")
    table(study, name, {f"{x} {name}, {fixed} = {setting}": point(x, setting) for setting in [4, 7] for x in xs})


def models(study: Study) -> None:
    points = {model: Point(2, 4, model) for model in MODELS}
    figure, grid = plt.subplots(2, figsize=(9, 6), sharex=True, layout="constrained")
    for axes, (quantity, label) in zip(grid, QUANTITIES.items(), strict=True):
        for place, (method, combining, colour, style) in enumerate(SERIES):
            samples = [study.values(method, combining, point, quantity) for point in points.values()]
            xs = [x + 0.16 * (place - 1.5) for x in range(len(MODELS))]
            axes.plot(xs, [mean(sample) for sample in samples], style[-1], color=colour, label=f"{method}, {combining}")
            axes.vlines(xs, [min(sample) for sample in samples], [max(sample) for sample in samples], color=colour)
        axes.set(ylabel=label, xticks=range(len(MODELS)), xticklabels=MODELS)
    save(figure, study.images / "models.svg")
    table(study, "models", points)


def at_c(plan: Plan, c: int, field: str) -> float:
    """A step stands for its own C and all above it up to the step before. Below the last, the sweep had stopped."""
    steps = [step for step in plan["history"] if step["stage"] == "STAGE_FAIRNESS"]
    return float(next((step for step in steps if step["c"] <= c), steps[-1]).get(field, 0.0))


def values_of_c(study: Study) -> None:
    cs = range(1, 11)
    figure, grid = plt.subplots(2, 2, figsize=(9, 6), sharex=True, sharey=True, layout="constrained")
    rows = []
    for (row, combining), radios in product(enumerate(["plain", "combined"]), [1, 2]):
        axes, point = grid[row][radios - 1], Point(radios, 4)
        swept, bounds = (
            study.plans("sweep", combining, point),
            study.values("optimal", combining, point, "fairness_upper_bound"),
        )
        lp_values = [[at_c(plan, c, "lp_value") for plan in swept] for c in cs]
        draw_spread(axes, cs, lp_values, "the LP's value", ORANGE, "-o")
        draw_spread(axes, cs, [bounds] * len(cs), "proven bound on any schedule", BLUE, "--")
        draw_spread(axes, cs, [[plan["fairness"] for plan in swept]] * len(cs), "the sweep's best plan", GREEN, ":")
        axes.set(
            title=f"R = {radios}, {combining}", xlabel="C" if row else "", ylabel="fairness" if radios == 1 else ""
        )
        level = next(c for c, sample in zip(cs, lp_values, strict=True) if mean(sample) >= 0.99 * mean(lp_values[-1]))
        rows.append(
            [
                f"R = {radios}, {combining}",
                *(f"{mean(lp_values[c - 1]):.3f}" for c in [1, 2, 3, 10]),
                str(level),
                f"{mean(bounds):.3f}",
            ]
        )
    save(figure, study.images / "c.svg")
    print_table(
        "C: the mean LP value", ["", "C = 1", "C = 2", "C = 3", "C = 10", "levels off at", "proven bound"], rows
    )


def overall(study: Study) -> None:
    names = sorted(path.name for path in (study.work / "sweep").glob("*.plan.json"))
    swept, best = ({name: read(study.work / method / name) for name in names} for method in METHODS)
    pairs = [(swept[name], best[name]) for name in names]

    def count(holds: Callable[[Plan, Plan], bool]) -> str:
        return f"{sum(holds(*pair) for pair in pairs)} of {len(pairs)}"

    def unschedulable(c: int) -> str:
        return count(lambda sweep, optimal: at_c(sweep, c, "lp_value") > optimal["fairness_upper_bound"] * 1.0001)

    def gain(plans: dict[str, Plan], quantity: str, tag: str) -> str:
        plain = [name for name in names if "-plain-" in name and tag in name]
        ratios = (plans[name.replace("-plain-", "-combined-")][quantity] / plans[name][quantity] for name in plain)
        return f"{geometric_mean(ratios):.2f}"

    gaps = [plan.get("gap", 1.0) for plan in best.values()]
    fairness_gaps = [1 - plan["fairness"] / plan["fairness_upper_bound"] for plan in best.values()]
    rows = [
        ["some C above 1 fits", count(lambda sweep, _: sweep["sweeps"][0].get("fitted_c", 0) > 1)],
        [
            "the best plan comes from a C above 1, shrunk",
            count(lambda sweep, _: sweep["sweeps"][0].get("chosen_c", 0) > 1),
        ],
        *([f"the LP at C = {c} is above the proven bound", unschedulable(c)] for c in [2, 3, 10]),
        [
            "optimal fairness over the sweep's",
            f"{geometric_mean(optimal['fairness'] / sweep['fairness'] for sweep, optimal in pairs):.2f}",
        ],
        ["a time limit cut the sweep", count(lambda sweep, _: sweep["termination"].get("limit") == "LIMIT_TIME")],
        [
            "a time limit cut the optimal method",
            count(lambda _, optimal: optimal["termination"].get("limit") == "LIMIT_TIME"),
        ],
        ["fairness gap, median and worst", f"{median(fairness_gaps):.1%}, {max(fairness_gaps):.1%}"],
        ["gap of both objectives, median and worst", f"{median(gaps):.1%}, {max(gaps):.1%}"],
    ]
    print_table("All networks", ["", ""], rows)
    subsets = {
        "all": "",
        "R = 1": "-r1-",
        "R = 2": "-r2-",
        "R = 4": "-r4-",
        "R = 7": "-r7-",
        "K = 2": "-k2-",
        "K = 7": "-k7-",
    }
    rows = [
        [name, *(gain(plans, quantity, tag) for plans in [swept, best] for quantity in QUANTITIES)]
        for name, tag in subsets.items()
    ]
    print_table(
        "Combined over plain, geometric mean",
        ["", "sweep, fairness", "sweep, throughput", "optimal, fairness", "optimal, throughput"],
        rows,
    )


def run(study: Study) -> None:
    study.solve()
    curves(study, "channels", range(2, 8), "R", lambda channels, radios: Point(radios, channels))
    curves(study, "radios", range(1, 8), "K", Point)
    models(study)
    values_of_c(study)
    overall(study)
