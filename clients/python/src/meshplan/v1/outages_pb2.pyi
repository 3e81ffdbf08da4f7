from meshplan.v1 import diagnostics_pb2 as _diagnostics_pb2
from meshplan.v1 import options_pb2 as _options_pb2
from meshplan.v1 import plan_pb2 as _plan_pb2
from meshplan.v1 import upgrades_pb2 as _upgrades_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class OutageKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    OUTAGE_KIND_UNSPECIFIED: _ClassVar[OutageKind]
    OUTAGE_KIND_NODE: _ClassVar[OutageKind]
    OUTAGE_KIND_BACKHAUL: _ClassVar[OutageKind]
    OUTAGE_KIND_LINK: _ClassVar[OutageKind]
OUTAGE_KIND_UNSPECIFIED: OutageKind
OUTAGE_KIND_NODE: OutageKind
OUTAGE_KIND_BACKHAUL: OutageKind
OUTAGE_KIND_LINK: OutageKind

class OutageRanking(_message.Message):
    __slots__ = ("outages", "stage", "fairness", "value", "termination", "plan", "warnings")
    OUTAGES_FIELD_NUMBER: _ClassVar[int]
    STAGE_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    TERMINATION_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    outages: _containers.RepeatedCompositeFieldContainer[Outage]
    stage: _options_pb2.Stage
    fairness: float
    value: float
    termination: _plan_pb2.Termination
    plan: _plan_pb2.Plan
    warnings: _containers.RepeatedCompositeFieldContainer[_diagnostics_pb2.Problem]
    def __init__(self, outages: _Optional[_Iterable[_Union[Outage, _Mapping]]] = ..., stage: _Optional[_Union[_options_pb2.Stage, str]] = ..., fairness: _Optional[float] = ..., value: _Optional[float] = ..., termination: _Optional[_Union[_plan_pb2.Termination, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., warnings: _Optional[_Iterable[_Union[_diagnostics_pb2.Problem, _Mapping]]] = ...) -> None: ...

class Outage(_message.Message):
    __slots__ = ("kind", "nodes", "description", "cut_off_demands", "cut_off_mbps", "cut_off_nodes", "fairness", "fairness_upper_bound", "value", "island_fairness", "island_fairness_before", "misses_floors", "is_idle", "remedy", "cut_off_node_count", "cut_off_clients")
    KIND_FIELD_NUMBER: _ClassVar[int]
    NODES_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    CUT_OFF_DEMANDS_FIELD_NUMBER: _ClassVar[int]
    CUT_OFF_MBPS_FIELD_NUMBER: _ClassVar[int]
    CUT_OFF_NODES_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_UPPER_BOUND_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    ISLAND_FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    ISLAND_FAIRNESS_BEFORE_FIELD_NUMBER: _ClassVar[int]
    MISSES_FLOORS_FIELD_NUMBER: _ClassVar[int]
    IS_IDLE_FIELD_NUMBER: _ClassVar[int]
    REMEDY_FIELD_NUMBER: _ClassVar[int]
    CUT_OFF_NODE_COUNT_FIELD_NUMBER: _ClassVar[int]
    CUT_OFF_CLIENTS_FIELD_NUMBER: _ClassVar[int]
    kind: OutageKind
    nodes: _containers.RepeatedScalarFieldContainer[str]
    description: str
    cut_off_demands: int
    cut_off_mbps: float
    cut_off_nodes: _containers.RepeatedScalarFieldContainer[str]
    fairness: float
    fairness_upper_bound: float
    value: float
    island_fairness: float
    island_fairness_before: float
    misses_floors: bool
    is_idle: bool
    remedy: Remedy
    cut_off_node_count: int
    cut_off_clients: int
    def __init__(self, kind: _Optional[_Union[OutageKind, str]] = ..., nodes: _Optional[_Iterable[str]] = ..., description: _Optional[str] = ..., cut_off_demands: _Optional[int] = ..., cut_off_mbps: _Optional[float] = ..., cut_off_nodes: _Optional[_Iterable[str]] = ..., fairness: _Optional[float] = ..., fairness_upper_bound: _Optional[float] = ..., value: _Optional[float] = ..., island_fairness: _Optional[float] = ..., island_fairness_before: _Optional[float] = ..., misses_floors: bool = ..., is_idle: bool = ..., remedy: _Optional[_Union[Remedy, _Mapping]] = ..., cut_off_node_count: _Optional[int] = ..., cut_off_clients: _Optional[int] = ...) -> None: ...

class Remedy(_message.Message):
    __slots__ = ("steps", "cost", "island_fairness", "only_connects")
    STEPS_FIELD_NUMBER: _ClassVar[int]
    COST_FIELD_NUMBER: _ClassVar[int]
    ISLAND_FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    ONLY_CONNECTS_FIELD_NUMBER: _ClassVar[int]
    steps: _containers.RepeatedCompositeFieldContainer[_upgrades_pb2.UpgradeStep]
    cost: float
    island_fairness: float
    only_connects: bool
    def __init__(self, steps: _Optional[_Iterable[_Union[_upgrades_pb2.UpgradeStep, _Mapping]]] = ..., cost: _Optional[float] = ..., island_fairness: _Optional[float] = ..., only_connects: bool = ...) -> None: ...

class OutageReplanned(_message.Message):
    __slots__ = ("outage", "done", "total")
    OUTAGE_FIELD_NUMBER: _ClassVar[int]
    DONE_FIELD_NUMBER: _ClassVar[int]
    TOTAL_FIELD_NUMBER: _ClassVar[int]
    outage: Outage
    done: int
    total: int
    def __init__(self, outage: _Optional[_Union[Outage, _Mapping]] = ..., done: _Optional[int] = ..., total: _Optional[int] = ...) -> None: ...
