"""Shows a long call's events on a progress bar."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .v1.options_pb2 import Stage
from .v1.service_pb2 import ChooseUpgradesResponse, RankOutagesResponse, SolveResponse

Response = SolveResponse | ChooseUpgradesResponse | RankOutagesResponse
Progress = bool | Callable[[Any], object]
"""True for a bar, or a function that gets each response."""


@contextmanager
def listener(progress: Progress) -> Iterator[Callable[[Response], object]]:
    if callable(progress):
        yield progress
        return
    if not progress:
        yield lambda _response: None
        return
    # Importing this looks for a notebook, and may warn.
    from tqdm.auto import tqdm

    with tqdm(unit=" events") as bar:

        def show(response: Response) -> None:
            if isinstance(response, RankOutagesResponse):
                if response.HasField("replanned"):
                    bar.total, bar.unit = response.replanned.total, " outages"
                    bar.update(response.replanned.done - bar.n)
                return
            if news := _news(response):
                bar.set_description_str(news, refresh=False)
            bar.update()

        yield show


def _news(response: SolveResponse | ChooseUpgradesResponse) -> str | None:
    if isinstance(response, ChooseUpgradesResponse):
        tried = response.tried
        return f"{_stage(tried.stage)} {tried.value:.4g} for {tried.cost:g}" if tried.is_best else None
    match response.WhichOneof("event"):
        case "sweep_iteration":
            iteration = response.sweep_iteration
            return f"C={iteration.c}: {_stage(iteration.stage)} {iteration.best_value:.4g}"
        case "improvement":
            better = response.improvement
            bound = f" of at most {better.upper_bound:.4g}" if better.HasField("upper_bound") else ""
            return f"{_stage(better.stage)} {better.best_value:.4g}{bound}"
        case "plan":
            return f"fairness {response.plan.fairness:.4g}, {response.plan.throughput_mbps:.4g} Mbit/s"
    return None


def _stage(stage: int) -> str:
    return str(Stage.Name(stage)).removeprefix("STAGE_").lower()
