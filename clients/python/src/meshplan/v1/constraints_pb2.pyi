from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Constraints(_message.Message):
    __slots__ = ("budget", "resources", "capacity_uncertainty")
    BUDGET_FIELD_NUMBER: _ClassVar[int]
    RESOURCES_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    budget: Budget
    resources: _containers.RepeatedCompositeFieldContainer[Resource]
    capacity_uncertainty: CapacityUncertainty
    def __init__(self, budget: _Optional[_Union[Budget, _Mapping]] = ..., resources: _Optional[_Iterable[_Union[Resource, _Mapping]]] = ..., capacity_uncertainty: _Optional[_Union[CapacityUncertainty, _Mapping]] = ...) -> None: ...

class Budget(_message.Message):
    __slots__ = ("limit_per_s", "costs")
    LIMIT_PER_S_FIELD_NUMBER: _ClassVar[int]
    COSTS_FIELD_NUMBER: _ClassVar[int]
    limit_per_s: float
    costs: _containers.RepeatedCompositeFieldContainer[CostRule]
    def __init__(self, limit_per_s: _Optional[float] = ..., costs: _Optional[_Iterable[_Union[CostRule, _Mapping]]] = ...) -> None: ...

class Resource(_message.Message):
    __slots__ = ("name", "lifetime_s", "costs", "supplies")
    NAME_FIELD_NUMBER: _ClassVar[int]
    LIFETIME_S_FIELD_NUMBER: _ClassVar[int]
    COSTS_FIELD_NUMBER: _ClassVar[int]
    SUPPLIES_FIELD_NUMBER: _ClassVar[int]
    name: str
    lifetime_s: float
    costs: _containers.RepeatedCompositeFieldContainer[CostRule]
    supplies: _containers.RepeatedCompositeFieldContainer[Supply]
    def __init__(self, name: _Optional[str] = ..., lifetime_s: _Optional[float] = ..., costs: _Optional[_Iterable[_Union[CostRule, _Mapping]]] = ..., supplies: _Optional[_Iterable[_Union[Supply, _Mapping]]] = ...) -> None: ...

class Supply(_message.Message):
    __slots__ = ("node", "amount")
    NODE_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    node: str
    amount: float
    def __init__(self, node: _Optional[str] = ..., amount: _Optional[float] = ...) -> None: ...

class CostRule(_message.Message):
    __slots__ = ("per_mbit", "source", "target", "source_radio", "target_radio", "channel")
    PER_MBIT_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    SOURCE_RADIO_FIELD_NUMBER: _ClassVar[int]
    TARGET_RADIO_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_FIELD_NUMBER: _ClassVar[int]
    per_mbit: float
    source: str
    target: str
    source_radio: int
    target_radio: int
    channel: str
    def __init__(self, per_mbit: _Optional[float] = ..., source: _Optional[str] = ..., target: _Optional[str] = ..., source_radio: _Optional[int] = ..., target_radio: _Optional[int] = ..., channel: _Optional[str] = ...) -> None: ...

class CapacityUncertainty(_message.Message):
    __slots__ = ("beta1", "beta2")
    BETA1_FIELD_NUMBER: _ClassVar[int]
    BETA2_FIELD_NUMBER: _ClassVar[int]
    beta1: float
    beta2: float
    def __init__(self, beta1: _Optional[float] = ..., beta2: _Optional[float] = ...) -> None: ...
