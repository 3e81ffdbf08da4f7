from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Optional as _Optional

DESCRIPTOR: _descriptor.FileDescriptor

class Demand(_message.Message):
    __slots__ = ("source", "target", "rate_mbps", "budget_per_s", "min_rate_mbps", "clients", "max_delay_slots", "no_path_reason")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    RATE_MBPS_FIELD_NUMBER: _ClassVar[int]
    BUDGET_PER_S_FIELD_NUMBER: _ClassVar[int]
    MIN_RATE_MBPS_FIELD_NUMBER: _ClassVar[int]
    CLIENTS_FIELD_NUMBER: _ClassVar[int]
    MAX_DELAY_SLOTS_FIELD_NUMBER: _ClassVar[int]
    NO_PATH_REASON_FIELD_NUMBER: _ClassVar[int]
    source: str
    target: str
    rate_mbps: float
    budget_per_s: float
    min_rate_mbps: float
    clients: int
    max_delay_slots: int
    no_path_reason: str
    def __init__(self, source: _Optional[str] = ..., target: _Optional[str] = ..., rate_mbps: _Optional[float] = ..., budget_per_s: _Optional[float] = ..., min_rate_mbps: _Optional[float] = ..., clients: _Optional[int] = ..., max_delay_slots: _Optional[int] = ..., no_path_reason: _Optional[str] = ...) -> None: ...
