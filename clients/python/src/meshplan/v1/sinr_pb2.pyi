from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class RateStandard(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    RATE_STANDARD_UNSPECIFIED: _ClassVar[RateStandard]
    RATE_STANDARD_WIFI_A: _ClassVar[RateStandard]
    RATE_STANDARD_WIFI_N: _ClassVar[RateStandard]
    RATE_STANDARD_WIFI_AC: _ClassVar[RateStandard]
    RATE_STANDARD_WIFI_AX: _ClassVar[RateStandard]
    RATE_STANDARD_IEEE802154: _ClassVar[RateStandard]
RATE_STANDARD_UNSPECIFIED: RateStandard
RATE_STANDARD_WIFI_A: RateStandard
RATE_STANDARD_WIFI_N: RateStandard
RATE_STANDARD_WIFI_AC: RateStandard
RATE_STANDARD_WIFI_AX: RateStandard
RATE_STANDARD_IEEE802154: RateStandard

class Sinr(_message.Message):
    __slots__ = ("noise_dbm", "rates", "standard", "margin_db", "signals", "log_distance", "unlisted_dbm")
    NOISE_DBM_FIELD_NUMBER: _ClassVar[int]
    RATES_FIELD_NUMBER: _ClassVar[int]
    STANDARD_FIELD_NUMBER: _ClassVar[int]
    MARGIN_DB_FIELD_NUMBER: _ClassVar[int]
    SIGNALS_FIELD_NUMBER: _ClassVar[int]
    LOG_DISTANCE_FIELD_NUMBER: _ClassVar[int]
    UNLISTED_DBM_FIELD_NUMBER: _ClassVar[int]
    noise_dbm: float
    rates: _containers.RepeatedCompositeFieldContainer[SinrRate]
    standard: RateStandard
    margin_db: float
    signals: _containers.RepeatedCompositeFieldContainer[Signal]
    log_distance: LogDistance
    unlisted_dbm: float
    def __init__(self, noise_dbm: _Optional[float] = ..., rates: _Optional[_Iterable[_Union[SinrRate, _Mapping]]] = ..., standard: _Optional[_Union[RateStandard, str]] = ..., margin_db: _Optional[float] = ..., signals: _Optional[_Iterable[_Union[Signal, _Mapping]]] = ..., log_distance: _Optional[_Union[LogDistance, _Mapping]] = ..., unlisted_dbm: _Optional[float] = ...) -> None: ...

class SinrRate(_message.Message):
    __slots__ = ("rate_mbps", "min_sinr_db")
    RATE_MBPS_FIELD_NUMBER: _ClassVar[int]
    MIN_SINR_DB_FIELD_NUMBER: _ClassVar[int]
    rate_mbps: float
    min_sinr_db: float
    def __init__(self, rate_mbps: _Optional[float] = ..., min_sinr_db: _Optional[float] = ...) -> None: ...

class Signal(_message.Message):
    __slots__ = ("source", "target", "dbm", "source_radio", "target_radio", "channel")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    DBM_FIELD_NUMBER: _ClassVar[int]
    SOURCE_RADIO_FIELD_NUMBER: _ClassVar[int]
    TARGET_RADIO_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_FIELD_NUMBER: _ClassVar[int]
    source: str
    target: str
    dbm: float
    source_radio: int
    target_radio: int
    channel: str
    def __init__(self, source: _Optional[str] = ..., target: _Optional[str] = ..., dbm: _Optional[float] = ..., source_radio: _Optional[int] = ..., target_radio: _Optional[int] = ..., channel: _Optional[str] = ...) -> None: ...

class LogDistance(_message.Message):
    __slots__ = ("dbm_at_1m", "exponent")
    DBM_AT_1M_FIELD_NUMBER: _ClassVar[int]
    EXPONENT_FIELD_NUMBER: _ClassVar[int]
    dbm_at_1m: float
    exponent: float
    def __init__(self, dbm_at_1m: _Optional[float] = ..., exponent: _Optional[float] = ...) -> None: ...

class SinrMargin(_message.Message):
    __slots__ = ("margin_db", "sinr_db", "rate_mbps", "slot", "worst_interferer")
    MARGIN_DB_FIELD_NUMBER: _ClassVar[int]
    SINR_DB_FIELD_NUMBER: _ClassVar[int]
    RATE_MBPS_FIELD_NUMBER: _ClassVar[int]
    SLOT_FIELD_NUMBER: _ClassVar[int]
    WORST_INTERFERER_FIELD_NUMBER: _ClassVar[int]
    margin_db: float
    sinr_db: float
    rate_mbps: float
    slot: int
    worst_interferer: str
    def __init__(self, margin_db: _Optional[float] = ..., sinr_db: _Optional[float] = ..., rate_mbps: _Optional[float] = ..., slot: _Optional[int] = ..., worst_interferer: _Optional[str] = ...) -> None: ...

class SinrShortfall(_message.Message):
    __slots__ = ("transmissions", "cells", "failing_cells", "fairness_left", "throughput_left_mbps")
    TRANSMISSIONS_FIELD_NUMBER: _ClassVar[int]
    CELLS_FIELD_NUMBER: _ClassVar[int]
    FAILING_CELLS_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_LEFT_FIELD_NUMBER: _ClassVar[int]
    THROUGHPUT_LEFT_MBPS_FIELD_NUMBER: _ClassVar[int]
    transmissions: _containers.RepeatedCompositeFieldContainer[FailingTransmission]
    cells: int
    failing_cells: int
    fairness_left: float
    throughput_left_mbps: float
    def __init__(self, transmissions: _Optional[_Iterable[_Union[FailingTransmission, _Mapping]]] = ..., cells: _Optional[int] = ..., failing_cells: _Optional[int] = ..., fairness_left: _Optional[float] = ..., throughput_left_mbps: _Optional[float] = ...) -> None: ...

class FailingTransmission(_message.Message):
    __slots__ = ("transmission", "failing_slots", "worst")
    TRANSMISSION_FIELD_NUMBER: _ClassVar[int]
    FAILING_SLOTS_FIELD_NUMBER: _ClassVar[int]
    WORST_FIELD_NUMBER: _ClassVar[int]
    transmission: int
    failing_slots: int
    worst: SinrMargin
    def __init__(self, transmission: _Optional[int] = ..., failing_slots: _Optional[int] = ..., worst: _Optional[_Union[SinrMargin, _Mapping]] = ...) -> None: ...
