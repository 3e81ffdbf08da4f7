from meshplan.v1 import sinr_pb2 as _sinr_pb2
from meshplan.v1 import terrain_pb2 as _terrain_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Routing(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ROUTING_UNSPECIFIED: _ClassVar[Routing]
    ROUTING_PLANNED: _ClassVar[Routing]
    ROUTING_BATMAN_IV: _ClassVar[Routing]
    ROUTING_BATMAN_V: _ClassVar[Routing]
    ROUTING_ETX: _ClassVar[Routing]
    ROUTING_AIRTIME: _ClassVar[Routing]

class Access(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ACCESS_UNSPECIFIED: _ClassVar[Access]
    ACCESS_TDMA: _ClassVar[Access]
    ACCESS_CSMA: _ClassVar[Access]

class Role(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ROLE_UNSPECIFIED: _ClassVar[Role]
    ROLE_CPE: _ClassVar[Role]

class WifiStandard(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    WIFI_STANDARD_UNSPECIFIED: _ClassVar[WifiStandard]
    WIFI_STANDARD_N: _ClassVar[WifiStandard]
    WIFI_STANDARD_AC: _ClassVar[WifiStandard]
    WIFI_STANDARD_AX: _ClassVar[WifiStandard]
ROUTING_UNSPECIFIED: Routing
ROUTING_PLANNED: Routing
ROUTING_BATMAN_IV: Routing
ROUTING_BATMAN_V: Routing
ROUTING_ETX: Routing
ROUTING_AIRTIME: Routing
ACCESS_UNSPECIFIED: Access
ACCESS_TDMA: Access
ACCESS_CSMA: Access
ROLE_UNSPECIFIED: Role
ROLE_CPE: Role
WIFI_STANDARD_UNSPECIFIED: WifiStandard
WIFI_STANDARD_N: WifiStandard
WIFI_STANDARD_AC: WifiStandard
WIFI_STANDARD_AX: WifiStandard

class Topology(_message.Message):
    __slots__ = ("channels", "nodes", "links", "interference", "rate_table", "max_combined_width", "access", "country", "routing", "hop_penalty", "slot_duration_ms")
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    NODES_FIELD_NUMBER: _ClassVar[int]
    LINKS_FIELD_NUMBER: _ClassVar[int]
    INTERFERENCE_FIELD_NUMBER: _ClassVar[int]
    RATE_TABLE_FIELD_NUMBER: _ClassVar[int]
    MAX_COMBINED_WIDTH_FIELD_NUMBER: _ClassVar[int]
    ACCESS_FIELD_NUMBER: _ClassVar[int]
    COUNTRY_FIELD_NUMBER: _ClassVar[int]
    ROUTING_FIELD_NUMBER: _ClassVar[int]
    HOP_PENALTY_FIELD_NUMBER: _ClassVar[int]
    SLOT_DURATION_MS_FIELD_NUMBER: _ClassVar[int]
    channels: _containers.RepeatedCompositeFieldContainer[Channel]
    nodes: _containers.RepeatedCompositeFieldContainer[Node]
    links: _containers.RepeatedCompositeFieldContainer[Link]
    interference: Interference
    rate_table: _containers.RepeatedCompositeFieldContainer[RateStep]
    max_combined_width: int
    access: Access
    country: str
    routing: Routing
    hop_penalty: int
    slot_duration_ms: float
    def __init__(self, channels: _Optional[_Iterable[_Union[Channel, _Mapping]]] = ..., nodes: _Optional[_Iterable[_Union[Node, _Mapping]]] = ..., links: _Optional[_Iterable[_Union[Link, _Mapping]]] = ..., interference: _Optional[_Union[Interference, _Mapping]] = ..., rate_table: _Optional[_Iterable[_Union[RateStep, _Mapping]]] = ..., max_combined_width: _Optional[int] = ..., access: _Optional[_Union[Access, str]] = ..., country: _Optional[str] = ..., routing: _Optional[_Union[Routing, str]] = ..., hop_penalty: _Optional[int] = ..., slot_duration_ms: _Optional[float] = ...) -> None: ...

class Channel(_message.Message):
    __slots__ = ("id", "combines", "rate_factor", "interferes_with", "primary", "adjacent_to")
    ID_FIELD_NUMBER: _ClassVar[int]
    COMBINES_FIELD_NUMBER: _ClassVar[int]
    RATE_FACTOR_FIELD_NUMBER: _ClassVar[int]
    INTERFERES_WITH_FIELD_NUMBER: _ClassVar[int]
    PRIMARY_FIELD_NUMBER: _ClassVar[int]
    ADJACENT_TO_FIELD_NUMBER: _ClassVar[int]
    id: str
    combines: _containers.RepeatedScalarFieldContainer[str]
    rate_factor: float
    interferes_with: _containers.RepeatedScalarFieldContainer[str]
    primary: str
    adjacent_to: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, id: _Optional[str] = ..., combines: _Optional[_Iterable[str]] = ..., rate_factor: _Optional[float] = ..., interferes_with: _Optional[_Iterable[str]] = ..., primary: _Optional[str] = ..., adjacent_to: _Optional[_Iterable[str]] = ...) -> None: ...

class Node(_message.Message):
    __slots__ = ("id", "position", "transmission_range_m", "interference_range_m", "radios", "gateway", "label", "address", "disturbs", "antenna", "role", "radio_antennas")
    ID_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    TRANSMISSION_RANGE_M_FIELD_NUMBER: _ClassVar[int]
    INTERFERENCE_RANGE_M_FIELD_NUMBER: _ClassVar[int]
    RADIOS_FIELD_NUMBER: _ClassVar[int]
    GATEWAY_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    ADDRESS_FIELD_NUMBER: _ClassVar[int]
    DISTURBS_FIELD_NUMBER: _ClassVar[int]
    ANTENNA_FIELD_NUMBER: _ClassVar[int]
    ROLE_FIELD_NUMBER: _ClassVar[int]
    RADIO_ANTENNAS_FIELD_NUMBER: _ClassVar[int]
    id: str
    position: Position
    transmission_range_m: float
    interference_range_m: float
    radios: _containers.RepeatedCompositeFieldContainer[Radio]
    gateway: Gateway
    label: str
    address: str
    disturbs: _containers.RepeatedScalarFieldContainer[str]
    antenna: _terrain_pb2.Antenna
    role: Role
    radio_antennas: _containers.RepeatedCompositeFieldContainer[_terrain_pb2.Antenna]
    def __init__(self, id: _Optional[str] = ..., position: _Optional[_Union[Position, _Mapping]] = ..., transmission_range_m: _Optional[float] = ..., interference_range_m: _Optional[float] = ..., radios: _Optional[_Iterable[_Union[Radio, _Mapping]]] = ..., gateway: _Optional[_Union[Gateway, _Mapping]] = ..., label: _Optional[str] = ..., address: _Optional[str] = ..., disturbs: _Optional[_Iterable[str]] = ..., antenna: _Optional[_Union[_terrain_pb2.Antenna, _Mapping]] = ..., role: _Optional[_Union[Role, str]] = ..., radio_antennas: _Optional[_Iterable[_Union[_terrain_pb2.Antenna, _Mapping]]] = ...) -> None: ...

class Position(_message.Message):
    __slots__ = ("x_m", "y_m", "latitude_deg", "longitude_deg")
    X_M_FIELD_NUMBER: _ClassVar[int]
    Y_M_FIELD_NUMBER: _ClassVar[int]
    LATITUDE_DEG_FIELD_NUMBER: _ClassVar[int]
    LONGITUDE_DEG_FIELD_NUMBER: _ClassVar[int]
    x_m: float
    y_m: float
    latitude_deg: float
    longitude_deg: float
    def __init__(self, x_m: _Optional[float] = ..., y_m: _Optional[float] = ..., latitude_deg: _Optional[float] = ..., longitude_deg: _Optional[float] = ...) -> None: ...

class Radio(_message.Message):
    __slots__ = ("channels", "fixed", "current_channel", "current_channel_assumed", "unconfigured", "standard", "streams")
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    FIXED_FIELD_NUMBER: _ClassVar[int]
    CURRENT_CHANNEL_FIELD_NUMBER: _ClassVar[int]
    CURRENT_CHANNEL_ASSUMED_FIELD_NUMBER: _ClassVar[int]
    UNCONFIGURED_FIELD_NUMBER: _ClassVar[int]
    STANDARD_FIELD_NUMBER: _ClassVar[int]
    STREAMS_FIELD_NUMBER: _ClassVar[int]
    channels: _containers.RepeatedScalarFieldContainer[str]
    fixed: bool
    current_channel: str
    current_channel_assumed: bool
    unconfigured: bool
    standard: WifiStandard
    streams: int
    def __init__(self, channels: _Optional[_Iterable[str]] = ..., fixed: bool = ..., current_channel: _Optional[str] = ..., current_channel_assumed: bool = ..., unconfigured: bool = ..., standard: _Optional[_Union[WifiStandard, str]] = ..., streams: _Optional[int] = ...) -> None: ...

class Gateway(_message.Message):
    __slots__ = ("capacity_mbps",)
    CAPACITY_MBPS_FIELD_NUMBER: _ClassVar[int]
    capacity_mbps: float
    def __init__(self, capacity_mbps: _Optional[float] = ...) -> None: ...

class Link(_message.Message):
    __slots__ = ("source", "target", "capacity_mbps", "channel_rates", "wired", "radio_pairs", "quality", "profile", "measured_dbm")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_MBPS_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_RATES_FIELD_NUMBER: _ClassVar[int]
    WIRED_FIELD_NUMBER: _ClassVar[int]
    RADIO_PAIRS_FIELD_NUMBER: _ClassVar[int]
    QUALITY_FIELD_NUMBER: _ClassVar[int]
    PROFILE_FIELD_NUMBER: _ClassVar[int]
    MEASURED_DBM_FIELD_NUMBER: _ClassVar[int]
    source: str
    target: str
    capacity_mbps: float
    channel_rates: _containers.RepeatedCompositeFieldContainer[ChannelRate]
    wired: bool
    radio_pairs: _containers.RepeatedCompositeFieldContainer[RadioPair]
    quality: float
    profile: _terrain_pb2.PathProfile
    measured_dbm: float
    def __init__(self, source: _Optional[str] = ..., target: _Optional[str] = ..., capacity_mbps: _Optional[float] = ..., channel_rates: _Optional[_Iterable[_Union[ChannelRate, _Mapping]]] = ..., wired: bool = ..., radio_pairs: _Optional[_Iterable[_Union[RadioPair, _Mapping]]] = ..., quality: _Optional[float] = ..., profile: _Optional[_Union[_terrain_pb2.PathProfile, _Mapping]] = ..., measured_dbm: _Optional[float] = ...) -> None: ...

class RadioPair(_message.Message):
    __slots__ = ("source_radio", "target_radio", "rate_factor", "quality")
    SOURCE_RADIO_FIELD_NUMBER: _ClassVar[int]
    TARGET_RADIO_FIELD_NUMBER: _ClassVar[int]
    RATE_FACTOR_FIELD_NUMBER: _ClassVar[int]
    QUALITY_FIELD_NUMBER: _ClassVar[int]
    source_radio: int
    target_radio: int
    rate_factor: float
    quality: float
    def __init__(self, source_radio: _Optional[int] = ..., target_radio: _Optional[int] = ..., rate_factor: _Optional[float] = ..., quality: _Optional[float] = ...) -> None: ...

class ChannelRate(_message.Message):
    __slots__ = ("channel", "rate_mbps")
    CHANNEL_FIELD_NUMBER: _ClassVar[int]
    RATE_MBPS_FIELD_NUMBER: _ClassVar[int]
    channel: str
    rate_mbps: float
    def __init__(self, channel: _Optional[str] = ..., rate_mbps: _Optional[float] = ...) -> None: ...

class RateStep(_message.Message):
    __slots__ = ("up_to_m", "rate_mbps")
    UP_TO_M_FIELD_NUMBER: _ClassVar[int]
    RATE_MBPS_FIELD_NUMBER: _ClassVar[int]
    up_to_m: float
    rate_mbps: float
    def __init__(self, up_to_m: _Optional[float] = ..., rate_mbps: _Optional[float] = ...) -> None: ...

class Interference(_message.Message):
    __slots__ = ("rts_cts", "fixed_power_protocol", "protocol", "transmitter", "hop_count", "explicit", "sinr", "where_unplaced", "also")
    RTS_CTS_FIELD_NUMBER: _ClassVar[int]
    FIXED_POWER_PROTOCOL_FIELD_NUMBER: _ClassVar[int]
    PROTOCOL_FIELD_NUMBER: _ClassVar[int]
    TRANSMITTER_FIELD_NUMBER: _ClassVar[int]
    HOP_COUNT_FIELD_NUMBER: _ClassVar[int]
    EXPLICIT_FIELD_NUMBER: _ClassVar[int]
    SINR_FIELD_NUMBER: _ClassVar[int]
    WHERE_UNPLACED_FIELD_NUMBER: _ClassVar[int]
    ALSO_FIELD_NUMBER: _ClassVar[int]
    rts_cts: RtsCts
    fixed_power_protocol: FixedPowerProtocol
    protocol: Protocol
    transmitter: Transmitter
    hop_count: HopCount
    explicit: ExplicitConflicts
    sinr: _sinr_pb2.Sinr
    where_unplaced: HopCount
    also: ExplicitConflicts
    def __init__(self, rts_cts: _Optional[_Union[RtsCts, _Mapping]] = ..., fixed_power_protocol: _Optional[_Union[FixedPowerProtocol, _Mapping]] = ..., protocol: _Optional[_Union[Protocol, _Mapping]] = ..., transmitter: _Optional[_Union[Transmitter, _Mapping]] = ..., hop_count: _Optional[_Union[HopCount, _Mapping]] = ..., explicit: _Optional[_Union[ExplicitConflicts, _Mapping]] = ..., sinr: _Optional[_Union[_sinr_pb2.Sinr, _Mapping]] = ..., where_unplaced: _Optional[_Union[HopCount, _Mapping]] = ..., also: _Optional[_Union[ExplicitConflicts, _Mapping]] = ...) -> None: ...

class RtsCts(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class FixedPowerProtocol(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class Protocol(_message.Message):
    __slots__ = ("eta",)
    ETA_FIELD_NUMBER: _ClassVar[int]
    eta: float
    def __init__(self, eta: _Optional[float] = ...) -> None: ...

class Transmitter(_message.Message):
    __slots__ = ("eta",)
    ETA_FIELD_NUMBER: _ClassVar[int]
    eta: float
    def __init__(self, eta: _Optional[float] = ...) -> None: ...

class HopCount(_message.Message):
    __slots__ = ("hops",)
    HOPS_FIELD_NUMBER: _ClassVar[int]
    hops: int
    def __init__(self, hops: _Optional[int] = ...) -> None: ...

class ExplicitConflicts(_message.Message):
    __slots__ = ("conflicts",)
    CONFLICTS_FIELD_NUMBER: _ClassVar[int]
    conflicts: _containers.RepeatedCompositeFieldContainer[LinkPair]
    def __init__(self, conflicts: _Optional[_Iterable[_Union[LinkPair, _Mapping]]] = ...) -> None: ...

class LinkPair(_message.Message):
    __slots__ = ("first", "second")
    FIRST_FIELD_NUMBER: _ClassVar[int]
    SECOND_FIELD_NUMBER: _ClassVar[int]
    first: LinkEnds
    second: LinkEnds
    def __init__(self, first: _Optional[_Union[LinkEnds, _Mapping]] = ..., second: _Optional[_Union[LinkEnds, _Mapping]] = ...) -> None: ...

class LinkEnds(_message.Message):
    __slots__ = ("source", "target")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    source: str
    target: str
    def __init__(self, source: _Optional[str] = ..., target: _Optional[str] = ...) -> None: ...
