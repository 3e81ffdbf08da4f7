from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ViolationKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    VIOLATION_KIND_UNSPECIFIED: _ClassVar[ViolationKind]
    VIOLATION_KIND_UNKNOWN_REFERENCE: _ClassVar[ViolationKind]
    VIOLATION_KIND_UNUSABLE_CHANNEL: _ClassVar[ViolationKind]
    VIOLATION_KIND_BAD_SLOTS: _ClassVar[ViolationKind]
    VIOLATION_KIND_RADIO_CONFLICT: _ClassVar[ViolationKind]
    VIOLATION_KIND_INTERFERENCE: _ClassVar[ViolationKind]
    VIOLATION_KIND_BAD_ROUTE: _ClassVar[ViolationKind]
    VIOLATION_KIND_LINK_OVERLOAD: _ClassVar[ViolationKind]
    VIOLATION_KIND_GATEWAY_OVERLOAD: _ClassVar[ViolationKind]
    VIOLATION_KIND_OVER_BUDGET: _ClassVar[ViolationKind]
    VIOLATION_KIND_OVER_SUPPLY: _ClassVar[ViolationKind]
    VIOLATION_KIND_OVERSERVED: _ClassVar[ViolationKind]
    VIOLATION_KIND_FALSE_CLAIM: _ClassVar[ViolationKind]
    VIOLATION_KIND_FIXED_RADIO_HOPS: _ClassVar[ViolationKind]
    VIOLATION_KIND_SPLIT_PATH: _ClassVar[ViolationKind]
    VIOLATION_KIND_TOO_MANY_RETUNES: _ClassVar[ViolationKind]
    VIOLATION_KIND_PATH_LOST: _ClassVar[ViolationKind]
    VIOLATION_KIND_CONTENTION: _ClassVar[ViolationKind]
    VIOLATION_KIND_BELOW_MIN_RATE: _ClassVar[ViolationKind]
    VIOLATION_KIND_UNPROVEN: _ClassVar[ViolationKind]
    VIOLATION_KIND_DELAY_EXCEEDED: _ClassVar[ViolationKind]
    VIOLATION_KIND_RATE_TOO_HIGH: _ClassVar[ViolationKind]
VIOLATION_KIND_UNSPECIFIED: ViolationKind
VIOLATION_KIND_UNKNOWN_REFERENCE: ViolationKind
VIOLATION_KIND_UNUSABLE_CHANNEL: ViolationKind
VIOLATION_KIND_BAD_SLOTS: ViolationKind
VIOLATION_KIND_RADIO_CONFLICT: ViolationKind
VIOLATION_KIND_INTERFERENCE: ViolationKind
VIOLATION_KIND_BAD_ROUTE: ViolationKind
VIOLATION_KIND_LINK_OVERLOAD: ViolationKind
VIOLATION_KIND_GATEWAY_OVERLOAD: ViolationKind
VIOLATION_KIND_OVER_BUDGET: ViolationKind
VIOLATION_KIND_OVER_SUPPLY: ViolationKind
VIOLATION_KIND_OVERSERVED: ViolationKind
VIOLATION_KIND_FALSE_CLAIM: ViolationKind
VIOLATION_KIND_FIXED_RADIO_HOPS: ViolationKind
VIOLATION_KIND_SPLIT_PATH: ViolationKind
VIOLATION_KIND_TOO_MANY_RETUNES: ViolationKind
VIOLATION_KIND_PATH_LOST: ViolationKind
VIOLATION_KIND_CONTENTION: ViolationKind
VIOLATION_KIND_BELOW_MIN_RATE: ViolationKind
VIOLATION_KIND_UNPROVEN: ViolationKind
VIOLATION_KIND_DELAY_EXCEEDED: ViolationKind
VIOLATION_KIND_RATE_TOO_HIGH: ViolationKind

class Problem(_message.Message):
    __slots__ = ("field", "cause", "remedy", "remedy_wording")
    FIELD_FIELD_NUMBER: _ClassVar[int]
    CAUSE_FIELD_NUMBER: _ClassVar[int]
    REMEDY_FIELD_NUMBER: _ClassVar[int]
    REMEDY_WORDING_FIELD_NUMBER: _ClassVar[int]
    field: str
    cause: str
    remedy: str
    remedy_wording: Wording
    def __init__(self, field: _Optional[str] = ..., cause: _Optional[str] = ..., remedy: _Optional[str] = ..., remedy_wording: _Optional[_Union[Wording, _Mapping]] = ...) -> None: ...

class ModelSize(_message.Message):
    __slots__ = ("nodes", "radios", "channels", "links", "options", "demands", "gateways")
    NODES_FIELD_NUMBER: _ClassVar[int]
    RADIOS_FIELD_NUMBER: _ClassVar[int]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    LINKS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    DEMANDS_FIELD_NUMBER: _ClassVar[int]
    GATEWAYS_FIELD_NUMBER: _ClassVar[int]
    nodes: int
    radios: int
    channels: int
    links: int
    options: int
    demands: int
    gateways: int
    def __init__(self, nodes: _Optional[int] = ..., radios: _Optional[int] = ..., channels: _Optional[int] = ..., links: _Optional[int] = ..., options: _Optional[int] = ..., demands: _Optional[int] = ..., gateways: _Optional[int] = ...) -> None: ...

class Violation(_message.Message):
    __slots__ = ("kind", "field", "description")
    KIND_FIELD_NUMBER: _ClassVar[int]
    FIELD_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    kind: ViolationKind
    field: str
    description: str
    def __init__(self, kind: _Optional[_Union[ViolationKind, str]] = ..., field: _Optional[str] = ..., description: _Optional[str] = ...) -> None: ...

class Wording(_message.Message):
    __slots__ = ("clauses",)
    CLAUSES_FIELD_NUMBER: _ClassVar[int]
    clauses: _containers.RepeatedCompositeFieldContainer[Clause]
    def __init__(self, clauses: _Optional[_Iterable[_Union[Clause, _Mapping]]] = ...) -> None: ...

class Clause(_message.Message):
    __slots__ = ("words", "settings")
    WORDS_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    words: str
    settings: _containers.RepeatedCompositeFieldContainer[Setting]
    def __init__(self, words: _Optional[str] = ..., settings: _Optional[_Iterable[_Union[Setting, _Mapping]]] = ...) -> None: ...

class Setting(_message.Message):
    __slots__ = ("field", "name", "text", "number", "choice")
    FIELD_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    CHOICE_FIELD_NUMBER: _ClassVar[int]
    field: str
    name: str
    text: str
    number: str
    choice: str
    def __init__(self, field: _Optional[str] = ..., name: _Optional[str] = ..., text: _Optional[str] = ..., number: _Optional[str] = ..., choice: _Optional[str] = ...) -> None: ...
