from meshplan.v1 import sinr_pb2 as _sinr_pb2
from meshplan.v1 import topology_pb2 as _topology_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Offers(_message.Message):
    __slots__ = ("gateway_cost", "radio_cost", "backhaul_cost", "cable_cost", "site_cost", "gateway_capacity_mbps", "backhaul_capacity_mbps", "cable_capacity_mbps", "candidates", "mast_cost", "mast_raise_m")
    GATEWAY_COST_FIELD_NUMBER: _ClassVar[int]
    RADIO_COST_FIELD_NUMBER: _ClassVar[int]
    BACKHAUL_COST_FIELD_NUMBER: _ClassVar[int]
    CABLE_COST_FIELD_NUMBER: _ClassVar[int]
    SITE_COST_FIELD_NUMBER: _ClassVar[int]
    GATEWAY_CAPACITY_MBPS_FIELD_NUMBER: _ClassVar[int]
    BACKHAUL_CAPACITY_MBPS_FIELD_NUMBER: _ClassVar[int]
    CABLE_CAPACITY_MBPS_FIELD_NUMBER: _ClassVar[int]
    CANDIDATES_FIELD_NUMBER: _ClassVar[int]
    MAST_COST_FIELD_NUMBER: _ClassVar[int]
    MAST_RAISE_M_FIELD_NUMBER: _ClassVar[int]
    gateway_cost: float
    radio_cost: float
    backhaul_cost: float
    cable_cost: float
    site_cost: float
    gateway_capacity_mbps: float
    backhaul_capacity_mbps: float
    cable_capacity_mbps: float
    candidates: _containers.RepeatedCompositeFieldContainer[Upgrade]
    mast_cost: float
    mast_raise_m: float
    def __init__(self, gateway_cost: _Optional[float] = ..., radio_cost: _Optional[float] = ..., backhaul_cost: _Optional[float] = ..., cable_cost: _Optional[float] = ..., site_cost: _Optional[float] = ..., gateway_capacity_mbps: _Optional[float] = ..., backhaul_capacity_mbps: _Optional[float] = ..., cable_capacity_mbps: _Optional[float] = ..., candidates: _Optional[_Iterable[_Union[Upgrade, _Mapping]]] = ..., mast_cost: _Optional[float] = ..., mast_raise_m: _Optional[float] = ...) -> None: ...

class Upgrade(_message.Message):
    __slots__ = ("cost", "gateway", "radio", "backhaul", "cable", "site", "mast")
    COST_FIELD_NUMBER: _ClassVar[int]
    GATEWAY_FIELD_NUMBER: _ClassVar[int]
    RADIO_FIELD_NUMBER: _ClassVar[int]
    BACKHAUL_FIELD_NUMBER: _ClassVar[int]
    CABLE_FIELD_NUMBER: _ClassVar[int]
    SITE_FIELD_NUMBER: _ClassVar[int]
    MAST_FIELD_NUMBER: _ClassVar[int]
    cost: float
    gateway: NewBackhaul
    radio: NewRadio
    backhaul: NewBackhaul
    cable: NewCable
    site: NewSite
    mast: NewMast
    def __init__(self, cost: _Optional[float] = ..., gateway: _Optional[_Union[NewBackhaul, _Mapping]] = ..., radio: _Optional[_Union[NewRadio, _Mapping]] = ..., backhaul: _Optional[_Union[NewBackhaul, _Mapping]] = ..., cable: _Optional[_Union[NewCable, _Mapping]] = ..., site: _Optional[_Union[NewSite, _Mapping]] = ..., mast: _Optional[_Union[NewMast, _Mapping]] = ...) -> None: ...

class NewBackhaul(_message.Message):
    __slots__ = ("node", "capacity_mbps")
    NODE_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_MBPS_FIELD_NUMBER: _ClassVar[int]
    node: str
    capacity_mbps: float
    def __init__(self, node: _Optional[str] = ..., capacity_mbps: _Optional[float] = ...) -> None: ...

class NewRadio(_message.Message):
    __slots__ = ("node", "like_radio")
    NODE_FIELD_NUMBER: _ClassVar[int]
    LIKE_RADIO_FIELD_NUMBER: _ClassVar[int]
    node: str
    like_radio: int
    def __init__(self, node: _Optional[str] = ..., like_radio: _Optional[int] = ...) -> None: ...

class NewCable(_message.Message):
    __slots__ = ("node", "peer", "capacity_mbps")
    NODE_FIELD_NUMBER: _ClassVar[int]
    PEER_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_MBPS_FIELD_NUMBER: _ClassVar[int]
    node: str
    peer: str
    capacity_mbps: float
    def __init__(self, node: _Optional[str] = ..., peer: _Optional[str] = ..., capacity_mbps: _Optional[float] = ...) -> None: ...

class NewSite(_message.Message):
    __slots__ = ("node", "links", "signals", "aims")
    NODE_FIELD_NUMBER: _ClassVar[int]
    LINKS_FIELD_NUMBER: _ClassVar[int]
    SIGNALS_FIELD_NUMBER: _ClassVar[int]
    AIMS_FIELD_NUMBER: _ClassVar[int]
    node: _topology_pb2.Node
    links: _containers.RepeatedCompositeFieldContainer[_topology_pb2.Link]
    signals: _containers.RepeatedCompositeFieldContainer[_sinr_pb2.Signal]
    aims: _containers.RepeatedCompositeFieldContainer[Aim]
    def __init__(self, node: _Optional[_Union[_topology_pb2.Node, _Mapping]] = ..., links: _Optional[_Iterable[_Union[_topology_pb2.Link, _Mapping]]] = ..., signals: _Optional[_Iterable[_Union[_sinr_pb2.Signal, _Mapping]]] = ..., aims: _Optional[_Iterable[_Union[Aim, _Mapping]]] = ...) -> None: ...

class NewMast(_message.Message):
    __slots__ = ("node", "height_m", "links", "disturbs", "signals", "aims")
    NODE_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_M_FIELD_NUMBER: _ClassVar[int]
    LINKS_FIELD_NUMBER: _ClassVar[int]
    DISTURBS_FIELD_NUMBER: _ClassVar[int]
    SIGNALS_FIELD_NUMBER: _ClassVar[int]
    AIMS_FIELD_NUMBER: _ClassVar[int]
    node: str
    height_m: float
    links: _containers.RepeatedCompositeFieldContainer[_topology_pb2.Link]
    disturbs: _containers.RepeatedScalarFieldContainer[str]
    signals: _containers.RepeatedCompositeFieldContainer[_sinr_pb2.Signal]
    aims: _containers.RepeatedCompositeFieldContainer[Aim]
    def __init__(self, node: _Optional[str] = ..., height_m: _Optional[float] = ..., links: _Optional[_Iterable[_Union[_topology_pb2.Link, _Mapping]]] = ..., disturbs: _Optional[_Iterable[str]] = ..., signals: _Optional[_Iterable[_Union[_sinr_pb2.Signal, _Mapping]]] = ..., aims: _Optional[_Iterable[_Union[Aim, _Mapping]]] = ...) -> None: ...

class Aim(_message.Message):
    __slots__ = ("node", "radio", "azimuth_deg", "tilt_deg", "disturbs", "signals")
    NODE_FIELD_NUMBER: _ClassVar[int]
    RADIO_FIELD_NUMBER: _ClassVar[int]
    AZIMUTH_DEG_FIELD_NUMBER: _ClassVar[int]
    TILT_DEG_FIELD_NUMBER: _ClassVar[int]
    DISTURBS_FIELD_NUMBER: _ClassVar[int]
    SIGNALS_FIELD_NUMBER: _ClassVar[int]
    node: str
    radio: int
    azimuth_deg: float
    tilt_deg: float
    disturbs: _containers.RepeatedScalarFieldContainer[str]
    signals: _containers.RepeatedCompositeFieldContainer[_sinr_pb2.Signal]
    def __init__(self, node: _Optional[str] = ..., radio: _Optional[int] = ..., azimuth_deg: _Optional[float] = ..., tilt_deg: _Optional[float] = ..., disturbs: _Optional[_Iterable[str]] = ..., signals: _Optional[_Iterable[_Union[_sinr_pb2.Signal, _Mapping]]] = ...) -> None: ...
