from meshplan.v1 import diagnostics_pb2 as _diagnostics_pb2
from meshplan.v1 import offers_pb2 as _offers_pb2
from meshplan.v1 import options_pb2 as _options_pb2
from meshplan.v1 import plan_pb2 as _plan_pb2
from meshplan.v1 import scenario_pb2 as _scenario_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class UpgradeAdvice(_message.Message):
    __slots__ = ("steps", "cost", "stage", "today_value", "today_fairness", "value", "upper_bound", "cost_lower_bound", "gap", "termination", "scenario", "plan", "offers", "warnings", "baseline_value", "baseline_fairness", "today_unfinished", "bound_rests_on_solver")
    STEPS_FIELD_NUMBER: _ClassVar[int]
    COST_FIELD_NUMBER: _ClassVar[int]
    STAGE_FIELD_NUMBER: _ClassVar[int]
    TODAY_VALUE_FIELD_NUMBER: _ClassVar[int]
    TODAY_FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    UPPER_BOUND_FIELD_NUMBER: _ClassVar[int]
    COST_LOWER_BOUND_FIELD_NUMBER: _ClassVar[int]
    GAP_FIELD_NUMBER: _ClassVar[int]
    TERMINATION_FIELD_NUMBER: _ClassVar[int]
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    OFFERS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    BASELINE_VALUE_FIELD_NUMBER: _ClassVar[int]
    BASELINE_FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    TODAY_UNFINISHED_FIELD_NUMBER: _ClassVar[int]
    BOUND_RESTS_ON_SOLVER_FIELD_NUMBER: _ClassVar[int]
    steps: _containers.RepeatedCompositeFieldContainer[UpgradeStep]
    cost: float
    stage: _options_pb2.Stage
    today_value: float
    today_fairness: float
    value: float
    upper_bound: float
    cost_lower_bound: float
    gap: float
    termination: _plan_pb2.Termination
    scenario: _scenario_pb2.Scenario
    plan: _plan_pb2.Plan
    offers: int
    warnings: _containers.RepeatedCompositeFieldContainer[_diagnostics_pb2.Problem]
    baseline_value: float
    baseline_fairness: float
    today_unfinished: bool
    bound_rests_on_solver: bool
    def __init__(self, steps: _Optional[_Iterable[_Union[UpgradeStep, _Mapping]]] = ..., cost: _Optional[float] = ..., stage: _Optional[_Union[_options_pb2.Stage, str]] = ..., today_value: _Optional[float] = ..., today_fairness: _Optional[float] = ..., value: _Optional[float] = ..., upper_bound: _Optional[float] = ..., cost_lower_bound: _Optional[float] = ..., gap: _Optional[float] = ..., termination: _Optional[_Union[_plan_pb2.Termination, _Mapping]] = ..., scenario: _Optional[_Union[_scenario_pb2.Scenario, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., offers: _Optional[int] = ..., warnings: _Optional[_Iterable[_Union[_diagnostics_pb2.Problem, _Mapping]]] = ..., baseline_value: _Optional[float] = ..., baseline_fairness: _Optional[float] = ..., today_unfinished: bool = ..., bound_rests_on_solver: bool = ...) -> None: ...

class UpgradeStep(_message.Message):
    __slots__ = ("upgrade", "description", "nodes", "total_cost", "fairness", "stage", "value", "gain")
    UPGRADE_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    NODES_FIELD_NUMBER: _ClassVar[int]
    TOTAL_COST_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    STAGE_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    GAIN_FIELD_NUMBER: _ClassVar[int]
    upgrade: _offers_pb2.Upgrade
    description: str
    nodes: _containers.RepeatedScalarFieldContainer[str]
    total_cost: float
    fairness: float
    stage: _options_pb2.Stage
    value: float
    gain: float
    def __init__(self, upgrade: _Optional[_Union[_offers_pb2.Upgrade, _Mapping]] = ..., description: _Optional[str] = ..., nodes: _Optional[_Iterable[str]] = ..., total_cost: _Optional[float] = ..., fairness: _Optional[float] = ..., stage: _Optional[_Union[_options_pb2.Stage, str]] = ..., value: _Optional[float] = ..., gain: _Optional[float] = ...) -> None: ...

class UpgradesTried(_message.Message):
    __slots__ = ("descriptions", "cost", "stage", "value", "is_best")
    DESCRIPTIONS_FIELD_NUMBER: _ClassVar[int]
    COST_FIELD_NUMBER: _ClassVar[int]
    STAGE_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    IS_BEST_FIELD_NUMBER: _ClassVar[int]
    descriptions: _containers.RepeatedScalarFieldContainer[str]
    cost: float
    stage: _options_pb2.Stage
    value: float
    is_best: bool
    def __init__(self, descriptions: _Optional[_Iterable[str]] = ..., cost: _Optional[float] = ..., stage: _Optional[_Union[_options_pb2.Stage, str]] = ..., value: _Optional[float] = ..., is_best: bool = ...) -> None: ...
