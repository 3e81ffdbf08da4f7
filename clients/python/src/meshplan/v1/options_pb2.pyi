from meshplan.v1 import topology_pb2 as _topology_pb2
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class SlotOrder(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SLOT_ORDER_UNSPECIFIED: _ClassVar[SlotOrder]
    SLOT_ORDER_SWITCHES: _ClassVar[SlotOrder]
    SLOT_ORDER_DELAY: _ClassVar[SlotOrder]

class Objective(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    OBJECTIVE_UNSPECIFIED: _ClassVar[Objective]
    OBJECTIVE_FAIRNESS_THEN_THROUGHPUT: _ClassVar[Objective]
    OBJECTIVE_FAIRNESS: _ClassVar[Objective]
    OBJECTIVE_THROUGHPUT: _ClassVar[Objective]
    OBJECTIVE_LEXIMIN: _ClassVar[Objective]
    OBJECTIVE_PROPORTIONAL: _ClassVar[Objective]

class Method(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    METHOD_UNSPECIFIED: _ClassVar[Method]
    METHOD_AUTO: _ClassVar[Method]
    METHOD_SWEEP: _ClassVar[Method]
    METHOD_OPTIMAL: _ClassVar[Method]

class Stage(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    STAGE_UNSPECIFIED: _ClassVar[Stage]
    STAGE_FAIRNESS: _ClassVar[Stage]
    STAGE_THROUGHPUT: _ClassVar[Stage]
    STAGE_LEXIMIN: _ClassVar[Stage]
    STAGE_PROPORTIONAL: _ClassVar[Stage]
SLOT_ORDER_UNSPECIFIED: SlotOrder
SLOT_ORDER_SWITCHES: SlotOrder
SLOT_ORDER_DELAY: SlotOrder
OBJECTIVE_UNSPECIFIED: Objective
OBJECTIVE_FAIRNESS_THEN_THROUGHPUT: Objective
OBJECTIVE_FAIRNESS: Objective
OBJECTIVE_THROUGHPUT: Objective
OBJECTIVE_LEXIMIN: Objective
OBJECTIVE_PROPORTIONAL: Objective
METHOD_UNSPECIFIED: Method
METHOD_AUTO: Method
METHOD_SWEEP: Method
METHOD_OPTIMAL: Method
STAGE_UNSPECIFIED: Stage
STAGE_FAIRNESS: Stage
STAGE_THROUGHPUT: Stage
STAGE_LEXIMIN: Stage
STAGE_PROPORTIONAL: Stage

class SolveOptions(_message.Message):
    __slots__ = ("objective", "min_fairness", "method", "period_slots", "time_limit_s", "gap", "allow_oversupply", "disable_combining", "skip_unreachable_demands", "stream_plans", "threads", "fixed_channels", "single_path", "max_retunes", "access", "routing", "certificate", "order")
    OBJECTIVE_FIELD_NUMBER: _ClassVar[int]
    MIN_FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    PERIOD_SLOTS_FIELD_NUMBER: _ClassVar[int]
    TIME_LIMIT_S_FIELD_NUMBER: _ClassVar[int]
    GAP_FIELD_NUMBER: _ClassVar[int]
    ALLOW_OVERSUPPLY_FIELD_NUMBER: _ClassVar[int]
    DISABLE_COMBINING_FIELD_NUMBER: _ClassVar[int]
    SKIP_UNREACHABLE_DEMANDS_FIELD_NUMBER: _ClassVar[int]
    STREAM_PLANS_FIELD_NUMBER: _ClassVar[int]
    THREADS_FIELD_NUMBER: _ClassVar[int]
    FIXED_CHANNELS_FIELD_NUMBER: _ClassVar[int]
    SINGLE_PATH_FIELD_NUMBER: _ClassVar[int]
    MAX_RETUNES_FIELD_NUMBER: _ClassVar[int]
    ACCESS_FIELD_NUMBER: _ClassVar[int]
    ROUTING_FIELD_NUMBER: _ClassVar[int]
    CERTIFICATE_FIELD_NUMBER: _ClassVar[int]
    ORDER_FIELD_NUMBER: _ClassVar[int]
    objective: Objective
    min_fairness: float
    method: Method
    period_slots: int
    time_limit_s: float
    gap: float
    allow_oversupply: bool
    disable_combining: bool
    skip_unreachable_demands: bool
    stream_plans: bool
    threads: int
    fixed_channels: bool
    single_path: bool
    max_retunes: int
    access: _topology_pb2.Access
    routing: _topology_pb2.Routing
    certificate: bool
    order: SlotOrder
    def __init__(self, objective: _Optional[_Union[Objective, str]] = ..., min_fairness: _Optional[float] = ..., method: _Optional[_Union[Method, str]] = ..., period_slots: _Optional[int] = ..., time_limit_s: _Optional[float] = ..., gap: _Optional[float] = ..., allow_oversupply: bool = ..., disable_combining: bool = ..., skip_unreachable_demands: bool = ..., stream_plans: bool = ..., threads: _Optional[int] = ..., fixed_channels: bool = ..., single_path: bool = ..., max_retunes: _Optional[int] = ..., access: _Optional[_Union[_topology_pb2.Access, str]] = ..., routing: _Optional[_Union[_topology_pb2.Routing, str]] = ..., certificate: bool = ..., order: _Optional[_Union[SlotOrder, str]] = ...) -> None: ...
