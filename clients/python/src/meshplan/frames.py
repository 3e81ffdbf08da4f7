"""Scenarios and plans as pandas data frames. It needs the extra `meshplan[pandas]`."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import pandas as pd
from google.protobuf.message import Message

from . import _records
from .v1.files_pb2 import File
from .v1.outages_pb2 import Outage, OutageRanking
from .v1.plan_pb2 import DemandService, LinkLoad, Plan, RadioSetting, Step
from .v1.progress_pb2 import SweepIteration
from .v1.scenario_pb2 import Scenario
from .v1.service_pb2 import SolveResponse
from .v1.sight_pb2 import SightPath, SightResult
from .v1.sinr_pb2 import SinrMargin
from .v1.tables_pb2 import Flow, ForwardingEntry, NodeTable, RadioDuty

__all__ = [
    "Tables",
    "as_file",
    "demands",
    "duties",
    "forwarding",
    "from_scenario",
    "iterations",
    "links",
    "outages",
    "paths",
    "radios",
    "to_scenario",
]


class Tables(NamedTuple):
    """A scenario's parts, with columns named like their fields."""

    nodes: pd.DataFrame
    links: pd.DataFrame
    demands: pd.DataFrame


def from_scenario(scenario: Scenario) -> Tables:
    """Links that a scenario leaves to be derived from distances are no rows."""
    return Tables(
        pd.DataFrame([_records.of_node(node) for node in scenario.topology.nodes]),
        pd.DataFrame([_records.of(link) for link in scenario.topology.links]),
        pd.DataFrame([_records.of(demand) for demand in scenario.demands]),
    )


def to_scenario(nodes: pd.DataFrame, links: pd.DataFrame, demands: pd.DataFrame, *, like: Scenario) -> Scenario:
    """The reverse of `from_scenario`. The channels, interference and constraints are those of `like`."""
    return _records.scenario(_records.of(like), _rows(nodes), _rows(links), _rows(demands))


def as_file(frame: pd.DataFrame, name: str = "table.csv") -> File:
    """Any table of sites or of links, for `Planner.import_map`, which adds the radios, channels and demands."""
    return File(name=name, content=frame.to_csv(index=frame.index.name is not None).encode())


def demands(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    """What each demand asks for and gets. An empty end is the Internet."""
    frame = _table(DemandService, plan.demands)
    asked = [scenario.demands[service.demand] for service in plan.demands]
    frame.insert(1, "source", [demand.source for demand in asked])
    frame.insert(2, "target", [demand.target for demand in asked])
    frame["share"] = frame["served_mbps"] / frame["asked_mbps"]
    return frame.set_index("demand")


def links(plan: Plan) -> pd.DataFrame:
    """The load and the scheduled capacity of each link in use. Under SINR, a radio link also has its least margin."""
    frame = _table(LinkLoad, plan.links)
    rows = [row for row, link in enumerate(plan.links) if link.HasField("least_margin")]
    margins = _table(SinrMargin, [plan.links[row].least_margin for row in rows]).set_axis(rows)
    return frame.join(margins) if rows else frame


def radios(plan: Plan) -> pd.DataFrame:
    """The channel of each fixed radio. Radios that hop have no row."""
    return _table(RadioSetting, plan.radios)


def duties(tables: Iterable[NodeTable]) -> pd.DataFrame:
    """What each radio does, with a row for each run of slots. `Planner.export` with `node_tables` gives the tables."""
    runs = [(table.node, duty, run) for table in tables for duty in table.duties for run in duty.slots]
    frame = _table(RadioDuty, [duty for _, duty, _ in runs])
    frame.insert(0, "node", [node for node, _, _ in runs])
    frame.insert(2, "first_slot", [run.start for _, _, run in runs])
    frame.insert(3, "last_slot", [run.start + run.count - 1 for _, _, run in runs])
    return frame.drop(columns="rate_mbps") if frame["rate_mbps"].isna().all() else frame


def forwarding(tables: Iterable[NodeTable]) -> pd.DataFrame:
    """Each node's next hops for each flow. A missing end is the Internet; without a `next_hop`, traffic leaves here."""
    entries = [(table.node, entry) for table in tables for entry in table.forwarding]
    flows = _table(Flow, [entry.flow for _, entry in entries])
    frame = flows.join(_table(ForwardingEntry, [entry for _, entry in entries]))
    frame.insert(0, "node", [node for node, _ in entries])
    return frame


def iterations(solve: Plan | Iterable[SolveResponse]) -> pd.DataFrame:
    """The sweep's values for each C. A solve's events have every C, and its plan those that the report draws."""
    if isinstance(solve, Plan):
        return _table(Step, [step for step in solve.history if step.HasField("c")]).drop(columns="upper_bound")
    frame = _table(SweepIteration, [event.sweep_iteration for event in solve if event.HasField("sweep_iteration")])
    return frame.assign(periods_needed=frame["periods_needed"].where(frame["lp_value"].notna()))


def outages(ranking: OutageRanking) -> pd.DataFrame:
    """Each failure, the worst first."""
    return _table(Outage, ranking.outages)


def paths(sight: SightResult) -> pd.DataFrame:
    """Each pair of sites, with its clearance."""
    return _table(SightPath, sight.paths)


def _rows(frame: pd.DataFrame) -> list[_records.Record]:
    def is_given(value: Any) -> bool:
        return isinstance(value, list | dict) or not pd.isna(value)

    return [{str(key): value for key, value in row.items() if is_given(value)} for row in frame.to_dict("records")]


def _table(kind: type[Message], messages: Iterable[Message]) -> pd.DataFrame:
    """A column for each field that is no message, also if there are no rows."""
    fields = [field for field in kind.DESCRIPTOR.fields if field.message_type is None]
    rows = [[_cell(message, field) for field in fields] for message in messages]
    return pd.DataFrame(rows, columns=[field.name for field in fields])


def _cell(message: Message, field: Any) -> object:
    value = getattr(message, field.name)
    if field.has_presence and not message.HasField(field.name):
        return float("nan")
    if field.enum_type is not None and value in field.enum_type.values_by_number:
        prefix = field.enum_type.values[0].name.removesuffix("UNSPECIFIED")
        return field.enum_type.values_by_number[value].name.removeprefix(prefix).lower()
    return value if isinstance(value, str | int | float) else list(value)
