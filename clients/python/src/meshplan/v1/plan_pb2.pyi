from meshplan.v1 import certificate_pb2 as _certificate_pb2
from meshplan.v1 import diagnostics_pb2 as _diagnostics_pb2
from meshplan.v1 import options_pb2 as _options_pb2
from meshplan.v1 import schedule_pb2 as _schedule_pb2
from meshplan.v1 import sinr_pb2 as _sinr_pb2
from meshplan.v1 import tables_pb2 as _tables_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class TerminationReason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    TERMINATION_REASON_UNSPECIFIED: _ClassVar[TerminationReason]
    TERMINATION_REASON_OPTIMAL: _ClassVar[TerminationReason]
    TERMINATION_REASON_GAP_REACHED: _ClassVar[TerminationReason]
    TERMINATION_REASON_SWEEP_FINISHED: _ClassVar[TerminationReason]
    TERMINATION_REASON_FEASIBLE: _ClassVar[TerminationReason]

class Limit(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    LIMIT_UNSPECIFIED: _ClassVar[Limit]
    LIMIT_TIME: _ClassVar[Limit]
    LIMIT_DEADLINE: _ClassVar[Limit]
    LIMIT_SLOTS: _ClassVar[Limit]
    LIMIT_SHUTDOWN: _ClassVar[Limit]
    LIMIT_PRECISION: _ClassVar[Limit]
    LIMIT_STALLED: _ClassVar[Limit]
    LIMIT_CANCELLED: _ClassVar[Limit]
    LIMIT_INTERRUPTED: _ClassVar[Limit]
    LIMIT_CHANGES: _ClassVar[Limit]
    LIMIT_DELAYS: _ClassVar[Limit]

class BottleneckKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    BOTTLENECK_KIND_UNSPECIFIED: _ClassVar[BottleneckKind]
    BOTTLENECK_KIND_RADIO: _ClassVar[BottleneckKind]
    BOTTLENECK_KIND_NEIGHBOURHOOD: _ClassVar[BottleneckKind]
    BOTTLENECK_KIND_GATEWAY: _ClassVar[BottleneckKind]
    BOTTLENECK_KIND_BUDGET: _ClassVar[BottleneckKind]
    BOTTLENECK_KIND_DEMAND_BUDGET: _ClassVar[BottleneckKind]
    BOTTLENECK_KIND_SUPPLY: _ClassVar[BottleneckKind]
    BOTTLENECK_KIND_WIRED_LINK: _ClassVar[BottleneckKind]
    BOTTLENECK_KIND_CONTENTION: _ClassVar[BottleneckKind]
    BOTTLENECK_KIND_WEAK_LINK: _ClassVar[BottleneckKind]
TERMINATION_REASON_UNSPECIFIED: TerminationReason
TERMINATION_REASON_OPTIMAL: TerminationReason
TERMINATION_REASON_GAP_REACHED: TerminationReason
TERMINATION_REASON_SWEEP_FINISHED: TerminationReason
TERMINATION_REASON_FEASIBLE: TerminationReason
LIMIT_UNSPECIFIED: Limit
LIMIT_TIME: Limit
LIMIT_DEADLINE: Limit
LIMIT_SLOTS: Limit
LIMIT_SHUTDOWN: Limit
LIMIT_PRECISION: Limit
LIMIT_STALLED: Limit
LIMIT_CANCELLED: Limit
LIMIT_INTERRUPTED: Limit
LIMIT_CHANGES: Limit
LIMIT_DELAYS: Limit
BOTTLENECK_KIND_UNSPECIFIED: BottleneckKind
BOTTLENECK_KIND_RADIO: BottleneckKind
BOTTLENECK_KIND_NEIGHBOURHOOD: BottleneckKind
BOTTLENECK_KIND_GATEWAY: BottleneckKind
BOTTLENECK_KIND_BUDGET: BottleneckKind
BOTTLENECK_KIND_DEMAND_BUDGET: BottleneckKind
BOTTLENECK_KIND_SUPPLY: BottleneckKind
BOTTLENECK_KIND_WIRED_LINK: BottleneckKind
BOTTLENECK_KIND_CONTENTION: BottleneckKind
BOTTLENECK_KIND_WEAK_LINK: BottleneckKind

class Plan(_message.Message):
    __slots__ = ("fairness", "throughput_mbps", "fairness_upper_bound", "throughput_upper_bound_mbps", "gap", "fairness_floor", "schedule", "routes", "termination", "demands", "gateways", "links", "spent_per_s", "resources", "bottlenecks", "sweeps", "history", "warnings", "options", "radios", "comparison", "proportional_mean", "proportional_mean_upper_bound", "islands", "steps", "fairness_trade", "certificate", "unchecked_gap", "changes", "flows")
    FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    THROUGHPUT_MBPS_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_UPPER_BOUND_FIELD_NUMBER: _ClassVar[int]
    THROUGHPUT_UPPER_BOUND_MBPS_FIELD_NUMBER: _ClassVar[int]
    GAP_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_FLOOR_FIELD_NUMBER: _ClassVar[int]
    SCHEDULE_FIELD_NUMBER: _ClassVar[int]
    ROUTES_FIELD_NUMBER: _ClassVar[int]
    TERMINATION_FIELD_NUMBER: _ClassVar[int]
    DEMANDS_FIELD_NUMBER: _ClassVar[int]
    GATEWAYS_FIELD_NUMBER: _ClassVar[int]
    LINKS_FIELD_NUMBER: _ClassVar[int]
    SPENT_PER_S_FIELD_NUMBER: _ClassVar[int]
    RESOURCES_FIELD_NUMBER: _ClassVar[int]
    BOTTLENECKS_FIELD_NUMBER: _ClassVar[int]
    SWEEPS_FIELD_NUMBER: _ClassVar[int]
    HISTORY_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    RADIOS_FIELD_NUMBER: _ClassVar[int]
    COMPARISON_FIELD_NUMBER: _ClassVar[int]
    PROPORTIONAL_MEAN_FIELD_NUMBER: _ClassVar[int]
    PROPORTIONAL_MEAN_UPPER_BOUND_FIELD_NUMBER: _ClassVar[int]
    ISLANDS_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_TRADE_FIELD_NUMBER: _ClassVar[int]
    CERTIFICATE_FIELD_NUMBER: _ClassVar[int]
    UNCHECKED_GAP_FIELD_NUMBER: _ClassVar[int]
    CHANGES_FIELD_NUMBER: _ClassVar[int]
    FLOWS_FIELD_NUMBER: _ClassVar[int]
    fairness: float
    throughput_mbps: float
    fairness_upper_bound: float
    throughput_upper_bound_mbps: float
    gap: float
    fairness_floor: float
    schedule: _schedule_pb2.Schedule
    routes: _containers.RepeatedCompositeFieldContainer[_schedule_pb2.Route]
    termination: Termination
    demands: _containers.RepeatedCompositeFieldContainer[DemandService]
    gateways: _containers.RepeatedCompositeFieldContainer[GatewayLoad]
    links: _containers.RepeatedCompositeFieldContainer[LinkLoad]
    spent_per_s: float
    resources: _containers.RepeatedCompositeFieldContainer[ResourceUse]
    bottlenecks: _containers.RepeatedCompositeFieldContainer[Bottleneck]
    sweeps: _containers.RepeatedCompositeFieldContainer[SweepResult]
    history: _containers.RepeatedCompositeFieldContainer[Step]
    warnings: _containers.RepeatedCompositeFieldContainer[_diagnostics_pb2.Problem]
    options: _options_pb2.SolveOptions
    radios: _containers.RepeatedCompositeFieldContainer[RadioSetting]
    comparison: Comparison
    proportional_mean: float
    proportional_mean_upper_bound: float
    islands: _containers.RepeatedCompositeFieldContainer[Island]
    steps: _containers.RepeatedCompositeFieldContainer[ChangeStep]
    fairness_trade: FairnessTrade
    certificate: _certificate_pb2.Certificate
    unchecked_gap: float
    changes: _tables_pb2.PlanChanges
    flows: _containers.RepeatedCompositeFieldContainer[_tables_pb2.Flow]
    def __init__(self, fairness: _Optional[float] = ..., throughput_mbps: _Optional[float] = ..., fairness_upper_bound: _Optional[float] = ..., throughput_upper_bound_mbps: _Optional[float] = ..., gap: _Optional[float] = ..., fairness_floor: _Optional[float] = ..., schedule: _Optional[_Union[_schedule_pb2.Schedule, _Mapping]] = ..., routes: _Optional[_Iterable[_Union[_schedule_pb2.Route, _Mapping]]] = ..., termination: _Optional[_Union[Termination, _Mapping]] = ..., demands: _Optional[_Iterable[_Union[DemandService, _Mapping]]] = ..., gateways: _Optional[_Iterable[_Union[GatewayLoad, _Mapping]]] = ..., links: _Optional[_Iterable[_Union[LinkLoad, _Mapping]]] = ..., spent_per_s: _Optional[float] = ..., resources: _Optional[_Iterable[_Union[ResourceUse, _Mapping]]] = ..., bottlenecks: _Optional[_Iterable[_Union[Bottleneck, _Mapping]]] = ..., sweeps: _Optional[_Iterable[_Union[SweepResult, _Mapping]]] = ..., history: _Optional[_Iterable[_Union[Step, _Mapping]]] = ..., warnings: _Optional[_Iterable[_Union[_diagnostics_pb2.Problem, _Mapping]]] = ..., options: _Optional[_Union[_options_pb2.SolveOptions, _Mapping]] = ..., radios: _Optional[_Iterable[_Union[RadioSetting, _Mapping]]] = ..., comparison: _Optional[_Union[Comparison, _Mapping]] = ..., proportional_mean: _Optional[float] = ..., proportional_mean_upper_bound: _Optional[float] = ..., islands: _Optional[_Iterable[_Union[Island, _Mapping]]] = ..., steps: _Optional[_Iterable[_Union[ChangeStep, _Mapping]]] = ..., fairness_trade: _Optional[_Union[FairnessTrade, _Mapping]] = ..., certificate: _Optional[_Union[_certificate_pb2.Certificate, _Mapping]] = ..., unchecked_gap: _Optional[float] = ..., changes: _Optional[_Union[_tables_pb2.PlanChanges, _Mapping]] = ..., flows: _Optional[_Iterable[_Union[_tables_pb2.Flow, _Mapping]]] = ...) -> None: ...

class FairnessTrade(_message.Message):
    __slots__ = ("min_fairness", "throughput_upper_bound_mbps")
    MIN_FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    THROUGHPUT_UPPER_BOUND_MBPS_FIELD_NUMBER: _ClassVar[int]
    min_fairness: float
    throughput_upper_bound_mbps: float
    def __init__(self, min_fairness: _Optional[float] = ..., throughput_upper_bound_mbps: _Optional[float] = ...) -> None: ...

class ChangeStep(_message.Message):
    __slots__ = ("radios", "retunes", "changed_nodes", "fairness", "throughput_mbps", "proportional_mean")
    RADIOS_FIELD_NUMBER: _ClassVar[int]
    RETUNES_FIELD_NUMBER: _ClassVar[int]
    CHANGED_NODES_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    THROUGHPUT_MBPS_FIELD_NUMBER: _ClassVar[int]
    PROPORTIONAL_MEAN_FIELD_NUMBER: _ClassVar[int]
    radios: _containers.RepeatedScalarFieldContainer[int]
    retunes: int
    changed_nodes: int
    fairness: float
    throughput_mbps: float
    proportional_mean: float
    def __init__(self, radios: _Optional[_Iterable[int]] = ..., retunes: _Optional[int] = ..., changed_nodes: _Optional[int] = ..., fairness: _Optional[float] = ..., throughput_mbps: _Optional[float] = ..., proportional_mean: _Optional[float] = ...) -> None: ...

class Island(_message.Message):
    __slots__ = ("nodes", "demands", "fairness", "fairness_alone", "fairness_upper_bound", "throughput_mbps", "throughput_upper_bound_mbps", "proportional_mean", "proportional_mean_upper_bound", "bottlenecks", "levels")
    NODES_FIELD_NUMBER: _ClassVar[int]
    DEMANDS_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_ALONE_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_UPPER_BOUND_FIELD_NUMBER: _ClassVar[int]
    THROUGHPUT_MBPS_FIELD_NUMBER: _ClassVar[int]
    THROUGHPUT_UPPER_BOUND_MBPS_FIELD_NUMBER: _ClassVar[int]
    PROPORTIONAL_MEAN_FIELD_NUMBER: _ClassVar[int]
    PROPORTIONAL_MEAN_UPPER_BOUND_FIELD_NUMBER: _ClassVar[int]
    BOTTLENECKS_FIELD_NUMBER: _ClassVar[int]
    LEVELS_FIELD_NUMBER: _ClassVar[int]
    nodes: _containers.RepeatedScalarFieldContainer[str]
    demands: _containers.RepeatedScalarFieldContainer[int]
    fairness: float
    fairness_alone: float
    fairness_upper_bound: float
    throughput_mbps: float
    throughput_upper_bound_mbps: float
    proportional_mean: float
    proportional_mean_upper_bound: float
    bottlenecks: _containers.RepeatedCompositeFieldContainer[Bottleneck]
    levels: _containers.RepeatedCompositeFieldContainer[Level]
    def __init__(self, nodes: _Optional[_Iterable[str]] = ..., demands: _Optional[_Iterable[int]] = ..., fairness: _Optional[float] = ..., fairness_alone: _Optional[float] = ..., fairness_upper_bound: _Optional[float] = ..., throughput_mbps: _Optional[float] = ..., throughput_upper_bound_mbps: _Optional[float] = ..., proportional_mean: _Optional[float] = ..., proportional_mean_upper_bound: _Optional[float] = ..., bottlenecks: _Optional[_Iterable[_Union[Bottleneck, _Mapping]]] = ..., levels: _Optional[_Iterable[_Union[Level, _Mapping]]] = ...) -> None: ...

class Level(_message.Message):
    __slots__ = ("share", "upper_bound", "demands", "bottleneck")
    SHARE_FIELD_NUMBER: _ClassVar[int]
    UPPER_BOUND_FIELD_NUMBER: _ClassVar[int]
    DEMANDS_FIELD_NUMBER: _ClassVar[int]
    BOTTLENECK_FIELD_NUMBER: _ClassVar[int]
    share: float
    upper_bound: float
    demands: _containers.RepeatedScalarFieldContainer[int]
    bottleneck: Bottleneck
    def __init__(self, share: _Optional[float] = ..., upper_bound: _Optional[float] = ..., demands: _Optional[_Iterable[int]] = ..., bottleneck: _Optional[_Union[Bottleneck, _Mapping]] = ...) -> None: ...

class RadioSetting(_message.Message):
    __slots__ = ("node", "radio", "channel", "current_channel", "current_channel_assumed")
    NODE_FIELD_NUMBER: _ClassVar[int]
    RADIO_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_FIELD_NUMBER: _ClassVar[int]
    CURRENT_CHANNEL_FIELD_NUMBER: _ClassVar[int]
    CURRENT_CHANNEL_ASSUMED_FIELD_NUMBER: _ClassVar[int]
    node: str
    radio: int
    channel: str
    current_channel: str
    current_channel_assumed: bool
    def __init__(self, node: _Optional[str] = ..., radio: _Optional[int] = ..., channel: _Optional[str] = ..., current_channel: _Optional[str] = ..., current_channel_assumed: bool = ...) -> None: ...

class Comparison(_message.Message):
    __slots__ = ("retunes", "today_fairness", "today_throughput_mbps", "hopping_fairness", "hopping_fairness_upper_bound", "hopping_throughput_mbps", "hopping_throughput_upper_bound_mbps", "least_airtime_fairness", "today_least_airtime_fairness", "today_proportional_mean", "today_unfinished")
    RETUNES_FIELD_NUMBER: _ClassVar[int]
    TODAY_FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    TODAY_THROUGHPUT_MBPS_FIELD_NUMBER: _ClassVar[int]
    HOPPING_FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    HOPPING_FAIRNESS_UPPER_BOUND_FIELD_NUMBER: _ClassVar[int]
    HOPPING_THROUGHPUT_MBPS_FIELD_NUMBER: _ClassVar[int]
    HOPPING_THROUGHPUT_UPPER_BOUND_MBPS_FIELD_NUMBER: _ClassVar[int]
    LEAST_AIRTIME_FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    TODAY_LEAST_AIRTIME_FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    TODAY_PROPORTIONAL_MEAN_FIELD_NUMBER: _ClassVar[int]
    TODAY_UNFINISHED_FIELD_NUMBER: _ClassVar[int]
    retunes: int
    today_fairness: float
    today_throughput_mbps: float
    hopping_fairness: float
    hopping_fairness_upper_bound: float
    hopping_throughput_mbps: float
    hopping_throughput_upper_bound_mbps: float
    least_airtime_fairness: float
    today_least_airtime_fairness: float
    today_proportional_mean: float
    today_unfinished: bool
    def __init__(self, retunes: _Optional[int] = ..., today_fairness: _Optional[float] = ..., today_throughput_mbps: _Optional[float] = ..., hopping_fairness: _Optional[float] = ..., hopping_fairness_upper_bound: _Optional[float] = ..., hopping_throughput_mbps: _Optional[float] = ..., hopping_throughput_upper_bound_mbps: _Optional[float] = ..., least_airtime_fairness: _Optional[float] = ..., today_least_airtime_fairness: _Optional[float] = ..., today_proportional_mean: _Optional[float] = ..., today_unfinished: bool = ...) -> None: ...

class Termination(_message.Message):
    __slots__ = ("reason", "limit", "detail", "timing_dependent")
    REASON_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    DETAIL_FIELD_NUMBER: _ClassVar[int]
    TIMING_DEPENDENT_FIELD_NUMBER: _ClassVar[int]
    reason: TerminationReason
    limit: Limit
    detail: str
    timing_dependent: bool
    def __init__(self, reason: _Optional[_Union[TerminationReason, str]] = ..., limit: _Optional[_Union[Limit, str]] = ..., detail: _Optional[str] = ..., timing_dependent: bool = ...) -> None: ...

class DemandService(_message.Message):
    __slots__ = ("demand", "asked_mbps", "served_mbps", "spent_per_s", "skipped", "rate_limit_mbps", "today_mbps")
    DEMAND_FIELD_NUMBER: _ClassVar[int]
    ASKED_MBPS_FIELD_NUMBER: _ClassVar[int]
    SERVED_MBPS_FIELD_NUMBER: _ClassVar[int]
    SPENT_PER_S_FIELD_NUMBER: _ClassVar[int]
    SKIPPED_FIELD_NUMBER: _ClassVar[int]
    RATE_LIMIT_MBPS_FIELD_NUMBER: _ClassVar[int]
    TODAY_MBPS_FIELD_NUMBER: _ClassVar[int]
    demand: int
    asked_mbps: float
    served_mbps: float
    spent_per_s: float
    skipped: bool
    rate_limit_mbps: float
    today_mbps: float
    def __init__(self, demand: _Optional[int] = ..., asked_mbps: _Optional[float] = ..., served_mbps: _Optional[float] = ..., spent_per_s: _Optional[float] = ..., skipped: bool = ..., rate_limit_mbps: _Optional[float] = ..., today_mbps: _Optional[float] = ...) -> None: ...

class GatewayLoad(_message.Message):
    __slots__ = ("node", "uplink_mbps", "downlink_mbps", "capacity_mbps")
    NODE_FIELD_NUMBER: _ClassVar[int]
    UPLINK_MBPS_FIELD_NUMBER: _ClassVar[int]
    DOWNLINK_MBPS_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_MBPS_FIELD_NUMBER: _ClassVar[int]
    node: str
    uplink_mbps: float
    downlink_mbps: float
    capacity_mbps: float
    def __init__(self, node: _Optional[str] = ..., uplink_mbps: _Optional[float] = ..., downlink_mbps: _Optional[float] = ..., capacity_mbps: _Optional[float] = ...) -> None: ...

class LinkLoad(_message.Message):
    __slots__ = ("source", "target", "load_mbps", "capacity_mbps", "least_margin")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    LOAD_MBPS_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_MBPS_FIELD_NUMBER: _ClassVar[int]
    LEAST_MARGIN_FIELD_NUMBER: _ClassVar[int]
    source: str
    target: str
    load_mbps: float
    capacity_mbps: float
    least_margin: _sinr_pb2.SinrMargin
    def __init__(self, source: _Optional[str] = ..., target: _Optional[str] = ..., load_mbps: _Optional[float] = ..., capacity_mbps: _Optional[float] = ..., least_margin: _Optional[_Union[_sinr_pb2.SinrMargin, _Mapping]] = ...) -> None: ...

class ResourceUse(_message.Message):
    __slots__ = ("resource", "node", "used", "supply")
    RESOURCE_FIELD_NUMBER: _ClassVar[int]
    NODE_FIELD_NUMBER: _ClassVar[int]
    USED_FIELD_NUMBER: _ClassVar[int]
    SUPPLY_FIELD_NUMBER: _ClassVar[int]
    resource: str
    node: str
    used: float
    supply: float
    def __init__(self, resource: _Optional[str] = ..., node: _Optional[str] = ..., used: _Optional[float] = ..., supply: _Optional[float] = ...) -> None: ...

class Bottleneck(_message.Message):
    __slots__ = ("stage", "kind", "description", "share", "gain_per_unit", "unit", "nodes", "channels", "radios", "resource", "demand")
    STAGE_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    SHARE_FIELD_NUMBER: _ClassVar[int]
    GAIN_PER_UNIT_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    NODES_FIELD_NUMBER: _ClassVar[int]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    RADIOS_FIELD_NUMBER: _ClassVar[int]
    RESOURCE_FIELD_NUMBER: _ClassVar[int]
    DEMAND_FIELD_NUMBER: _ClassVar[int]
    stage: _options_pb2.Stage
    kind: BottleneckKind
    description: str
    share: float
    gain_per_unit: float
    unit: str
    nodes: _containers.RepeatedScalarFieldContainer[str]
    channels: _containers.RepeatedScalarFieldContainer[str]
    radios: _containers.RepeatedScalarFieldContainer[int]
    resource: str
    demand: int
    def __init__(self, stage: _Optional[_Union[_options_pb2.Stage, str]] = ..., kind: _Optional[_Union[BottleneckKind, str]] = ..., description: _Optional[str] = ..., share: _Optional[float] = ..., gain_per_unit: _Optional[float] = ..., unit: _Optional[str] = ..., nodes: _Optional[_Iterable[str]] = ..., channels: _Optional[_Iterable[str]] = ..., radios: _Optional[_Iterable[int]] = ..., resource: _Optional[str] = ..., demand: _Optional[int] = ...) -> None: ...

class SweepResult(_message.Message):
    __slots__ = ("stage", "first_c", "model_constant", "fitted_c", "chosen_c", "value", "nominal_guarantee", "last_c", "cut_short", "fairness_floor")
    STAGE_FIELD_NUMBER: _ClassVar[int]
    FIRST_C_FIELD_NUMBER: _ClassVar[int]
    MODEL_CONSTANT_FIELD_NUMBER: _ClassVar[int]
    FITTED_C_FIELD_NUMBER: _ClassVar[int]
    CHOSEN_C_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    NOMINAL_GUARANTEE_FIELD_NUMBER: _ClassVar[int]
    LAST_C_FIELD_NUMBER: _ClassVar[int]
    CUT_SHORT_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_FLOOR_FIELD_NUMBER: _ClassVar[int]
    stage: _options_pb2.Stage
    first_c: int
    model_constant: float
    fitted_c: int
    chosen_c: int
    value: float
    nominal_guarantee: float
    last_c: int
    cut_short: bool
    fairness_floor: float
    def __init__(self, stage: _Optional[_Union[_options_pb2.Stage, str]] = ..., first_c: _Optional[int] = ..., model_constant: _Optional[float] = ..., fitted_c: _Optional[int] = ..., chosen_c: _Optional[int] = ..., value: _Optional[float] = ..., nominal_guarantee: _Optional[float] = ..., last_c: _Optional[int] = ..., cut_short: bool = ..., fairness_floor: _Optional[float] = ...) -> None: ...

class Step(_message.Message):
    __slots__ = ("stage", "c", "lp_value", "best_value", "upper_bound")
    STAGE_FIELD_NUMBER: _ClassVar[int]
    C_FIELD_NUMBER: _ClassVar[int]
    LP_VALUE_FIELD_NUMBER: _ClassVar[int]
    BEST_VALUE_FIELD_NUMBER: _ClassVar[int]
    UPPER_BOUND_FIELD_NUMBER: _ClassVar[int]
    stage: _options_pb2.Stage
    c: int
    lp_value: float
    best_value: float
    upper_bound: float
    def __init__(self, stage: _Optional[_Union[_options_pb2.Stage, str]] = ..., c: _Optional[int] = ..., lp_value: _Optional[float] = ..., best_value: _Optional[float] = ..., upper_bound: _Optional[float] = ...) -> None: ...
