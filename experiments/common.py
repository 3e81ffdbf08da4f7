"""What the experiments share: running meshplan, and drawing."""

import json
import os
import subprocess
from collections.abc import Sequence
from pathlib import Path
from statistics import mean
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

Plan = dict[str, Any]

# From the palette of Okabe and Ito, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, VERMILION = "#0072b2", "#e69f00", "#009e73", "#d55e00"

plt.switch_backend("svg")
plt.rcParams.update(
    {"svg.fonttype": "none", "svg.hashsalt": "meshplan", "axes.spines.top": False, "axes.spines.right": False}
)


def meshplan(*arguments: object, quiet: bool = False) -> None:
    command = [os.environ.get("MESHPLAN", "meshplan"), *map(str, arguments)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL if quiet else None)


def read(path: Path) -> Plan:
    content: Plan = json.loads(path.read_text(encoding="utf-8"))
    return content


def draw_spread(
    axes: Axes, xs: Sequence[float], samples: Sequence[Sequence[float]], label: str, colour: str, style: str
) -> None:
    """A line through the means, over a band from the least to the greatest."""
    axes.plot(xs, [mean(sample) for sample in samples], style, color=colour, label=label, markersize=4)
    axes.fill_between(
        xs,
        [min(sample) for sample in samples],
        [max(sample) for sample in samples],
        color=colour,
        alpha=0.1,
        linewidth=0,
    )


def save(figure: Figure, path: Path) -> None:
    for axes in figure.axes:
        axes.set_ylim(bottom=0)
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def print_table(title: str, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print(f"\n{title}\n")
    for row in [headings, ["---"] * len(headings), *rows]:
        print(f"| {' | '.join(row)} |")
