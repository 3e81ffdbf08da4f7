from meshplan.v1 import diagnostics_pb2 as _diagnostics_pb2
from meshplan.v1 import options_pb2 as _options_pb2
from meshplan.v1 import plan_pb2 as _plan_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Queued(_message.Message):
    __slots__ = ("requests_ahead",)
    REQUESTS_AHEAD_FIELD_NUMBER: _ClassVar[int]
    requests_ahead: int
    def __init__(self, requests_ahead: _Optional[int] = ...) -> None: ...

class ModelBuilt(_message.Message):
    __slots__ = ("size", "warnings")
    SIZE_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    size: _diagnostics_pb2.ModelSize
    warnings: _containers.RepeatedCompositeFieldContainer[_diagnostics_pb2.Problem]
    def __init__(self, size: _Optional[_Union[_diagnostics_pb2.ModelSize, _Mapping]] = ..., warnings: _Optional[_Iterable[_Union[_diagnostics_pb2.Problem, _Mapping]]] = ...) -> None: ...

class SweepIteration(_message.Message):
    __slots__ = ("stage", "c", "lp_value", "periods_needed", "fitted", "shrunk_value", "best_value", "fairness_floor")
    STAGE_FIELD_NUMBER: _ClassVar[int]
    C_FIELD_NUMBER: _ClassVar[int]
    LP_VALUE_FIELD_NUMBER: _ClassVar[int]
    PERIODS_NEEDED_FIELD_NUMBER: _ClassVar[int]
    FITTED_FIELD_NUMBER: _ClassVar[int]
    SHRUNK_VALUE_FIELD_NUMBER: _ClassVar[int]
    BEST_VALUE_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_FLOOR_FIELD_NUMBER: _ClassVar[int]
    stage: _options_pb2.Stage
    c: int
    lp_value: float
    periods_needed: float
    fitted: bool
    shrunk_value: float
    best_value: float
    fairness_floor: float
    def __init__(self, stage: _Optional[_Union[_options_pb2.Stage, str]] = ..., c: _Optional[int] = ..., lp_value: _Optional[float] = ..., periods_needed: _Optional[float] = ..., fitted: bool = ..., shrunk_value: _Optional[float] = ..., best_value: _Optional[float] = ..., fairness_floor: _Optional[float] = ...) -> None: ...

class Improvement(_message.Message):
    __slots__ = ("stage", "best_value", "upper_bound", "gap", "plan", "fairness_floor")
    STAGE_FIELD_NUMBER: _ClassVar[int]
    BEST_VALUE_FIELD_NUMBER: _ClassVar[int]
    UPPER_BOUND_FIELD_NUMBER: _ClassVar[int]
    GAP_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_FLOOR_FIELD_NUMBER: _ClassVar[int]
    stage: _options_pb2.Stage
    best_value: float
    upper_bound: float
    gap: float
    plan: _plan_pb2.Plan
    fairness_floor: float
    def __init__(self, stage: _Optional[_Union[_options_pb2.Stage, str]] = ..., best_value: _Optional[float] = ..., upper_bound: _Optional[float] = ..., gap: _Optional[float] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., fairness_floor: _Optional[float] = ...) -> None: ...
