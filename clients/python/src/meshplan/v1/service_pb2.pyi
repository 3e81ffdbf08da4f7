from meshplan.v1 import certificate_pb2 as _certificate_pb2
from meshplan.v1 import diagnostics_pb2 as _diagnostics_pb2
from meshplan.v1 import exporting_pb2 as _exporting_pb2
from meshplan.v1 import files_pb2 as _files_pb2
from meshplan.v1 import generating_pb2 as _generating_pb2
from meshplan.v1 import importing_pb2 as _importing_pb2
from meshplan.v1 import offers_pb2 as _offers_pb2
from meshplan.v1 import options_pb2 as _options_pb2
from meshplan.v1 import outages_pb2 as _outages_pb2
from meshplan.v1 import plan_pb2 as _plan_pb2
from meshplan.v1 import progress_pb2 as _progress_pb2
from meshplan.v1 import scenario_pb2 as _scenario_pb2
from meshplan.v1 import sight_pb2 as _sight_pb2
from meshplan.v1 import sinr_pb2 as _sinr_pb2
from meshplan.v1 import upgrades_pb2 as _upgrades_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class SolveRequest(_message.Message):
    __slots__ = ("scenario", "options", "warm_start", "installed", "max_changes")
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    WARM_START_FIELD_NUMBER: _ClassVar[int]
    INSTALLED_FIELD_NUMBER: _ClassVar[int]
    MAX_CHANGES_FIELD_NUMBER: _ClassVar[int]
    scenario: _scenario_pb2.Scenario
    options: _options_pb2.SolveOptions
    warm_start: _plan_pb2.Plan
    installed: _plan_pb2.Plan
    max_changes: int
    def __init__(self, scenario: _Optional[_Union[_scenario_pb2.Scenario, _Mapping]] = ..., options: _Optional[_Union[_options_pb2.SolveOptions, _Mapping]] = ..., warm_start: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., installed: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., max_changes: _Optional[int] = ...) -> None: ...

class SolveResponse(_message.Message):
    __slots__ = ("elapsed_s", "queued", "model_built", "sweep_iteration", "improvement", "plan", "refutation")
    ELAPSED_S_FIELD_NUMBER: _ClassVar[int]
    QUEUED_FIELD_NUMBER: _ClassVar[int]
    MODEL_BUILT_FIELD_NUMBER: _ClassVar[int]
    SWEEP_ITERATION_FIELD_NUMBER: _ClassVar[int]
    IMPROVEMENT_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    REFUTATION_FIELD_NUMBER: _ClassVar[int]
    elapsed_s: float
    queued: _progress_pb2.Queued
    model_built: _progress_pb2.ModelBuilt
    sweep_iteration: _progress_pb2.SweepIteration
    improvement: _progress_pb2.Improvement
    plan: _plan_pb2.Plan
    refutation: _certificate_pb2.Refutation
    def __init__(self, elapsed_s: _Optional[float] = ..., queued: _Optional[_Union[_progress_pb2.Queued, _Mapping]] = ..., model_built: _Optional[_Union[_progress_pb2.ModelBuilt, _Mapping]] = ..., sweep_iteration: _Optional[_Union[_progress_pb2.SweepIteration, _Mapping]] = ..., improvement: _Optional[_Union[_progress_pb2.Improvement, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., refutation: _Optional[_Union[_certificate_pb2.Refutation, _Mapping]] = ...) -> None: ...

class ValidateRequest(_message.Message):
    __slots__ = ("scenario", "options")
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    scenario: _scenario_pb2.Scenario
    options: _options_pb2.SolveOptions
    def __init__(self, scenario: _Optional[_Union[_scenario_pb2.Scenario, _Mapping]] = ..., options: _Optional[_Union[_options_pb2.SolveOptions, _Mapping]] = ...) -> None: ...

class ValidateResponse(_message.Message):
    __slots__ = ("problems", "warnings", "size")
    PROBLEMS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    problems: _containers.RepeatedCompositeFieldContainer[_diagnostics_pb2.Problem]
    warnings: _containers.RepeatedCompositeFieldContainer[_diagnostics_pb2.Problem]
    size: _diagnostics_pb2.ModelSize
    def __init__(self, problems: _Optional[_Iterable[_Union[_diagnostics_pb2.Problem, _Mapping]]] = ..., warnings: _Optional[_Iterable[_Union[_diagnostics_pb2.Problem, _Mapping]]] = ..., size: _Optional[_Union[_diagnostics_pb2.ModelSize, _Mapping]] = ...) -> None: ...

class VerifyRequest(_message.Message):
    __slots__ = ("scenario", "plan", "refutation")
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    REFUTATION_FIELD_NUMBER: _ClassVar[int]
    scenario: _scenario_pb2.Scenario
    plan: _plan_pb2.Plan
    refutation: _certificate_pb2.Refutation
    def __init__(self, scenario: _Optional[_Union[_scenario_pb2.Scenario, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., refutation: _Optional[_Union[_certificate_pb2.Refutation, _Mapping]] = ...) -> None: ...

class VerifyResponse(_message.Message):
    __slots__ = ("valid", "violations", "fairness", "throughput_mbps", "confirmed_bounds", "sinr_shortfall")
    VALID_FIELD_NUMBER: _ClassVar[int]
    VIOLATIONS_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_FIELD_NUMBER: _ClassVar[int]
    THROUGHPUT_MBPS_FIELD_NUMBER: _ClassVar[int]
    CONFIRMED_BOUNDS_FIELD_NUMBER: _ClassVar[int]
    SINR_SHORTFALL_FIELD_NUMBER: _ClassVar[int]
    valid: bool
    violations: _containers.RepeatedCompositeFieldContainer[_diagnostics_pb2.Violation]
    fairness: float
    throughput_mbps: float
    confirmed_bounds: int
    sinr_shortfall: _sinr_pb2.SinrShortfall
    def __init__(self, valid: bool = ..., violations: _Optional[_Iterable[_Union[_diagnostics_pb2.Violation, _Mapping]]] = ..., fairness: _Optional[float] = ..., throughput_mbps: _Optional[float] = ..., confirmed_bounds: _Optional[int] = ..., sinr_shortfall: _Optional[_Union[_sinr_pb2.SinrShortfall, _Mapping]] = ...) -> None: ...

class ChooseUpgradesRequest(_message.Message):
    __slots__ = ("scenario", "options", "offers", "budget")
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    OFFERS_FIELD_NUMBER: _ClassVar[int]
    BUDGET_FIELD_NUMBER: _ClassVar[int]
    scenario: _scenario_pb2.Scenario
    options: _options_pb2.SolveOptions
    offers: _offers_pb2.Offers
    budget: float
    def __init__(self, scenario: _Optional[_Union[_scenario_pb2.Scenario, _Mapping]] = ..., options: _Optional[_Union[_options_pb2.SolveOptions, _Mapping]] = ..., offers: _Optional[_Union[_offers_pb2.Offers, _Mapping]] = ..., budget: _Optional[float] = ...) -> None: ...

class ChooseUpgradesResponse(_message.Message):
    __slots__ = ("elapsed_s", "queued", "model_built", "tried", "advice")
    ELAPSED_S_FIELD_NUMBER: _ClassVar[int]
    QUEUED_FIELD_NUMBER: _ClassVar[int]
    MODEL_BUILT_FIELD_NUMBER: _ClassVar[int]
    TRIED_FIELD_NUMBER: _ClassVar[int]
    ADVICE_FIELD_NUMBER: _ClassVar[int]
    elapsed_s: float
    queued: _progress_pb2.Queued
    model_built: _progress_pb2.ModelBuilt
    tried: _upgrades_pb2.UpgradesTried
    advice: _upgrades_pb2.UpgradeAdvice
    def __init__(self, elapsed_s: _Optional[float] = ..., queued: _Optional[_Union[_progress_pb2.Queued, _Mapping]] = ..., model_built: _Optional[_Union[_progress_pb2.ModelBuilt, _Mapping]] = ..., tried: _Optional[_Union[_upgrades_pb2.UpgradesTried, _Mapping]] = ..., advice: _Optional[_Union[_upgrades_pb2.UpgradeAdvice, _Mapping]] = ...) -> None: ...

class RankOutagesRequest(_message.Message):
    __slots__ = ("scenario", "options", "plan", "include_links", "offers", "remedies")
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_LINKS_FIELD_NUMBER: _ClassVar[int]
    OFFERS_FIELD_NUMBER: _ClassVar[int]
    REMEDIES_FIELD_NUMBER: _ClassVar[int]
    scenario: _scenario_pb2.Scenario
    options: _options_pb2.SolveOptions
    plan: _plan_pb2.Plan
    include_links: bool
    offers: _offers_pb2.Offers
    remedies: int
    def __init__(self, scenario: _Optional[_Union[_scenario_pb2.Scenario, _Mapping]] = ..., options: _Optional[_Union[_options_pb2.SolveOptions, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., include_links: bool = ..., offers: _Optional[_Union[_offers_pb2.Offers, _Mapping]] = ..., remedies: _Optional[int] = ...) -> None: ...

class RankOutagesResponse(_message.Message):
    __slots__ = ("elapsed_s", "queued", "model_built", "replanned", "ranking")
    ELAPSED_S_FIELD_NUMBER: _ClassVar[int]
    QUEUED_FIELD_NUMBER: _ClassVar[int]
    MODEL_BUILT_FIELD_NUMBER: _ClassVar[int]
    REPLANNED_FIELD_NUMBER: _ClassVar[int]
    RANKING_FIELD_NUMBER: _ClassVar[int]
    elapsed_s: float
    queued: _progress_pb2.Queued
    model_built: _progress_pb2.ModelBuilt
    replanned: _outages_pb2.OutageReplanned
    ranking: _outages_pb2.OutageRanking
    def __init__(self, elapsed_s: _Optional[float] = ..., queued: _Optional[_Union[_progress_pb2.Queued, _Mapping]] = ..., model_built: _Optional[_Union[_progress_pb2.ModelBuilt, _Mapping]] = ..., replanned: _Optional[_Union[_outages_pb2.OutageReplanned, _Mapping]] = ..., ranking: _Optional[_Union[_outages_pb2.OutageRanking, _Mapping]] = ...) -> None: ...
