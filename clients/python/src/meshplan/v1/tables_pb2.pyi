from meshplan.v1 import schedule_pb2 as _schedule_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class RadioAction(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    RADIO_ACTION_UNSPECIFIED: _ClassVar[RadioAction]
    RADIO_ACTION_SEND: _ClassVar[RadioAction]
    RADIO_ACTION_RECEIVE: _ClassVar[RadioAction]
RADIO_ACTION_UNSPECIFIED: RadioAction
RADIO_ACTION_SEND: RadioAction
RADIO_ACTION_RECEIVE: RadioAction

class NodeTable(_message.Message):
    __slots__ = ("node", "duties", "forwarding")
    NODE_FIELD_NUMBER: _ClassVar[int]
    DUTIES_FIELD_NUMBER: _ClassVar[int]
    FORWARDING_FIELD_NUMBER: _ClassVar[int]
    node: str
    duties: _containers.RepeatedCompositeFieldContainer[RadioDuty]
    forwarding: _containers.RepeatedCompositeFieldContainer[ForwardingEntry]
    def __init__(self, node: _Optional[str] = ..., duties: _Optional[_Iterable[_Union[RadioDuty, _Mapping]]] = ..., forwarding: _Optional[_Iterable[_Union[ForwardingEntry, _Mapping]]] = ...) -> None: ...

class RadioDuty(_message.Message):
    __slots__ = ("radio", "action", "channel", "peer", "peer_radio", "slots", "rate_mbps")
    RADIO_FIELD_NUMBER: _ClassVar[int]
    ACTION_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_FIELD_NUMBER: _ClassVar[int]
    PEER_FIELD_NUMBER: _ClassVar[int]
    PEER_RADIO_FIELD_NUMBER: _ClassVar[int]
    SLOTS_FIELD_NUMBER: _ClassVar[int]
    RATE_MBPS_FIELD_NUMBER: _ClassVar[int]
    radio: int
    action: RadioAction
    channel: str
    peer: str
    peer_radio: int
    slots: _containers.RepeatedCompositeFieldContainer[_schedule_pb2.SlotRun]
    rate_mbps: float
    def __init__(self, radio: _Optional[int] = ..., action: _Optional[_Union[RadioAction, str]] = ..., channel: _Optional[str] = ..., peer: _Optional[str] = ..., peer_radio: _Optional[int] = ..., slots: _Optional[_Iterable[_Union[_schedule_pb2.SlotRun, _Mapping]]] = ..., rate_mbps: _Optional[float] = ...) -> None: ...

class Flow(_message.Message):
    __slots__ = ("source", "target", "ordinal")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    ORDINAL_FIELD_NUMBER: _ClassVar[int]
    source: str
    target: str
    ordinal: int
    def __init__(self, source: _Optional[str] = ..., target: _Optional[str] = ..., ordinal: _Optional[int] = ...) -> None: ...

class ForwardingEntry(_message.Message):
    __slots__ = ("flow", "next_hop", "share")
    FLOW_FIELD_NUMBER: _ClassVar[int]
    NEXT_HOP_FIELD_NUMBER: _ClassVar[int]
    SHARE_FIELD_NUMBER: _ClassVar[int]
    flow: Flow
    next_hop: str
    share: float
    def __init__(self, flow: _Optional[_Union[Flow, _Mapping]] = ..., next_hop: _Optional[str] = ..., share: _Optional[float] = ...) -> None: ...

class PlanChanges(_message.Message):
    __slots__ = ("installed_cells", "removed_cells", "added_cells", "dropped_cells", "dropped", "nodes")
    INSTALLED_CELLS_FIELD_NUMBER: _ClassVar[int]
    REMOVED_CELLS_FIELD_NUMBER: _ClassVar[int]
    ADDED_CELLS_FIELD_NUMBER: _ClassVar[int]
    DROPPED_CELLS_FIELD_NUMBER: _ClassVar[int]
    DROPPED_FIELD_NUMBER: _ClassVar[int]
    NODES_FIELD_NUMBER: _ClassVar[int]
    installed_cells: int
    removed_cells: int
    added_cells: int
    dropped_cells: int
    dropped: _containers.RepeatedCompositeFieldContainer[_schedule_pb2.Transmission]
    nodes: _containers.RepeatedCompositeFieldContainer[NodeChanges]
    def __init__(self, installed_cells: _Optional[int] = ..., removed_cells: _Optional[int] = ..., added_cells: _Optional[int] = ..., dropped_cells: _Optional[int] = ..., dropped: _Optional[_Iterable[_Union[_schedule_pb2.Transmission, _Mapping]]] = ..., nodes: _Optional[_Iterable[_Union[NodeChanges, _Mapping]]] = ...) -> None: ...

class NodeChanges(_message.Message):
    __slots__ = ("node", "remove_duties", "add_duties", "remove_forwarding", "add_forwarding", "reweight_forwarding")
    NODE_FIELD_NUMBER: _ClassVar[int]
    REMOVE_DUTIES_FIELD_NUMBER: _ClassVar[int]
    ADD_DUTIES_FIELD_NUMBER: _ClassVar[int]
    REMOVE_FORWARDING_FIELD_NUMBER: _ClassVar[int]
    ADD_FORWARDING_FIELD_NUMBER: _ClassVar[int]
    REWEIGHT_FORWARDING_FIELD_NUMBER: _ClassVar[int]
    node: str
    remove_duties: _containers.RepeatedCompositeFieldContainer[RadioDuty]
    add_duties: _containers.RepeatedCompositeFieldContainer[RadioDuty]
    remove_forwarding: _containers.RepeatedCompositeFieldContainer[ForwardingEntry]
    add_forwarding: _containers.RepeatedCompositeFieldContainer[ForwardingEntry]
    reweight_forwarding: _containers.RepeatedCompositeFieldContainer[ForwardingEntry]
    def __init__(self, node: _Optional[str] = ..., remove_duties: _Optional[_Iterable[_Union[RadioDuty, _Mapping]]] = ..., add_duties: _Optional[_Iterable[_Union[RadioDuty, _Mapping]]] = ..., remove_forwarding: _Optional[_Iterable[_Union[ForwardingEntry, _Mapping]]] = ..., add_forwarding: _Optional[_Iterable[_Union[ForwardingEntry, _Mapping]]] = ..., reweight_forwarding: _Optional[_Iterable[_Union[ForwardingEntry, _Mapping]]] = ...) -> None: ...
