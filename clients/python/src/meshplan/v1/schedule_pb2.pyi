from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Schedule(_message.Message):
    __slots__ = ("period_slots", "transmissions", "channel_switches")
    PERIOD_SLOTS_FIELD_NUMBER: _ClassVar[int]
    TRANSMISSIONS_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_SWITCHES_FIELD_NUMBER: _ClassVar[int]
    period_slots: int
    transmissions: _containers.RepeatedCompositeFieldContainer[Transmission]
    channel_switches: int
    def __init__(self, period_slots: _Optional[int] = ..., transmissions: _Optional[_Iterable[_Union[Transmission, _Mapping]]] = ..., channel_switches: _Optional[int] = ...) -> None: ...

class Transmission(_message.Message):
    __slots__ = ("source", "target", "source_radio", "target_radio", "channel", "slots", "rate_mbps")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    SOURCE_RADIO_FIELD_NUMBER: _ClassVar[int]
    TARGET_RADIO_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_FIELD_NUMBER: _ClassVar[int]
    SLOTS_FIELD_NUMBER: _ClassVar[int]
    RATE_MBPS_FIELD_NUMBER: _ClassVar[int]
    source: str
    target: str
    source_radio: int
    target_radio: int
    channel: str
    slots: _containers.RepeatedCompositeFieldContainer[SlotRun]
    rate_mbps: float
    def __init__(self, source: _Optional[str] = ..., target: _Optional[str] = ..., source_radio: _Optional[int] = ..., target_radio: _Optional[int] = ..., channel: _Optional[str] = ..., slots: _Optional[_Iterable[_Union[SlotRun, _Mapping]]] = ..., rate_mbps: _Optional[float] = ...) -> None: ...

class SlotRun(_message.Message):
    __slots__ = ("start", "count")
    START_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    start: int
    count: int
    def __init__(self, start: _Optional[int] = ..., count: _Optional[int] = ...) -> None: ...

class Route(_message.Message):
    __slots__ = ("demand", "nodes", "rate_mbps", "probability", "hops", "delay_slots", "delay_ms")
    DEMAND_FIELD_NUMBER: _ClassVar[int]
    NODES_FIELD_NUMBER: _ClassVar[int]
    RATE_MBPS_FIELD_NUMBER: _ClassVar[int]
    PROBABILITY_FIELD_NUMBER: _ClassVar[int]
    HOPS_FIELD_NUMBER: _ClassVar[int]
    DELAY_SLOTS_FIELD_NUMBER: _ClassVar[int]
    DELAY_MS_FIELD_NUMBER: _ClassVar[int]
    demand: int
    nodes: _containers.RepeatedScalarFieldContainer[str]
    rate_mbps: float
    probability: float
    hops: _containers.RepeatedCompositeFieldContainer[Hop]
    delay_slots: int
    delay_ms: float
    def __init__(self, demand: _Optional[int] = ..., nodes: _Optional[_Iterable[str]] = ..., rate_mbps: _Optional[float] = ..., probability: _Optional[float] = ..., hops: _Optional[_Iterable[_Union[Hop, _Mapping]]] = ..., delay_slots: _Optional[int] = ..., delay_ms: _Optional[float] = ...) -> None: ...

class Hop(_message.Message):
    __slots__ = ("transmissions",)
    TRANSMISSIONS_FIELD_NUMBER: _ClassVar[int]
    transmissions: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, transmissions: _Optional[_Iterable[int]] = ...) -> None: ...
