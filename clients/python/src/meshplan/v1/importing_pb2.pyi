from meshplan.v1 import diagnostics_pb2 as _diagnostics_pb2
from meshplan.v1 import files_pb2 as _files_pb2
from meshplan.v1 import scenario_pb2 as _scenario_pb2
from meshplan.v1 import sinr_pb2 as _sinr_pb2
from meshplan.v1 import terrain_pb2 as _terrain_pb2
from meshplan.v1 import topology_pb2 as _topology_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class DecimalMark(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    DECIMAL_MARK_UNSPECIFIED: _ClassVar[DecimalMark]
    DECIMAL_MARK_POINT: _ClassVar[DecimalMark]
    DECIMAL_MARK_COMMA: _ClassVar[DecimalMark]

class Preset(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    PRESET_UNSPECIFIED: _ClassVar[Preset]
    PRESET_WIFI_2_4: _ClassVar[Preset]
    PRESET_WIFI_5: _ClassVar[Preset]
    PRESET_OPENWRT: _ClassVar[Preset]

class ImportedInterference(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    IMPORTED_INTERFERENCE_UNSPECIFIED: _ClassVar[ImportedInterference]
    IMPORTED_INTERFERENCE_RTS_CTS: _ClassVar[ImportedInterference]
    IMPORTED_INTERFERENCE_HOP_COUNT: _ClassVar[ImportedInterference]
    IMPORTED_INTERFERENCE_SINR: _ClassVar[ImportedInterference]

class OtherLinks(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    OTHER_LINKS_UNSPECIFIED: _ClassVar[OtherLinks]
    OTHER_LINKS_CABLE: _ClassVar[OtherLinks]
    OTHER_LINKS_RADIO: _ClassVar[OtherLinks]
DECIMAL_MARK_UNSPECIFIED: DecimalMark
DECIMAL_MARK_POINT: DecimalMark
DECIMAL_MARK_COMMA: DecimalMark
PRESET_UNSPECIFIED: Preset
PRESET_WIFI_2_4: Preset
PRESET_WIFI_5: Preset
PRESET_OPENWRT: Preset
IMPORTED_INTERFERENCE_UNSPECIFIED: ImportedInterference
IMPORTED_INTERFERENCE_RTS_CTS: ImportedInterference
IMPORTED_INTERFERENCE_HOP_COUNT: ImportedInterference
IMPORTED_INTERFERENCE_SINR: ImportedInterference
OTHER_LINKS_UNSPECIFIED: OtherLinks
OTHER_LINKS_CABLE: OtherLinks
OTHER_LINKS_RADIO: OtherLinks

class ImportRequest(_message.Message):
    __slots__ = ("map", "options", "links", "surveys", "models", "mapping", "profile", "terrain", "patterns")
    MAP_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    LINKS_FIELD_NUMBER: _ClassVar[int]
    SURVEYS_FIELD_NUMBER: _ClassVar[int]
    MODELS_FIELD_NUMBER: _ClassVar[int]
    MAPPING_FIELD_NUMBER: _ClassVar[int]
    PROFILE_FIELD_NUMBER: _ClassVar[int]
    TERRAIN_FIELD_NUMBER: _ClassVar[int]
    PATTERNS_FIELD_NUMBER: _ClassVar[int]
    map: _files_pb2.File
    options: ImportOptions
    links: _files_pb2.File
    surveys: _containers.RepeatedCompositeFieldContainer[_files_pb2.File]
    models: _files_pb2.File
    mapping: _files_pb2.File
    profile: _files_pb2.File
    terrain: _terrain_pb2.Elevation
    patterns: _containers.RepeatedCompositeFieldContainer[_files_pb2.File]
    def __init__(self, map: _Optional[_Union[_files_pb2.File, _Mapping]] = ..., options: _Optional[_Union[ImportOptions, _Mapping]] = ..., links: _Optional[_Union[_files_pb2.File, _Mapping]] = ..., surveys: _Optional[_Iterable[_Union[_files_pb2.File, _Mapping]]] = ..., models: _Optional[_Union[_files_pb2.File, _Mapping]] = ..., mapping: _Optional[_Union[_files_pb2.File, _Mapping]] = ..., profile: _Optional[_Union[_files_pb2.File, _Mapping]] = ..., terrain: _Optional[_Union[_terrain_pb2.Elevation, _Mapping]] = ..., patterns: _Optional[_Iterable[_Union[_files_pb2.File, _Mapping]]] = ...) -> None: ...

class ImportResponse(_message.Message):
    __slots__ = ("chunk",)
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    chunk: bytes
    def __init__(self, chunk: _Optional[bytes] = ...) -> None: ...

class ImportOptions(_message.Message):
    __slots__ = ("tables", "columns", "units", "words", "crs", "decimal_mark", "encoding", "preset", "country", "outdoor", "radar", "current_channels", "routing", "any_band", "gateways", "backhaul_mbps", "radios", "channels", "max_combined_width", "rate_mbps", "wired_mbps", "transmission_range_m", "interference_range_m", "uplink_mbps", "downlink_mbps", "demand_by_clients", "interference", "hops", "other_links", "min_quality", "include_planned", "links_by_distance", "max_expanded_mb", "height_m", "power_dbm", "gain_dbi", "fade_margin_db", "max_distance_m", "rate_standard", "noise_dbm", "unlisted_dbm", "streams", "guard_mhz")
    TABLES_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    UNITS_FIELD_NUMBER: _ClassVar[int]
    WORDS_FIELD_NUMBER: _ClassVar[int]
    CRS_FIELD_NUMBER: _ClassVar[int]
    DECIMAL_MARK_FIELD_NUMBER: _ClassVar[int]
    ENCODING_FIELD_NUMBER: _ClassVar[int]
    PRESET_FIELD_NUMBER: _ClassVar[int]
    COUNTRY_FIELD_NUMBER: _ClassVar[int]
    OUTDOOR_FIELD_NUMBER: _ClassVar[int]
    RADAR_FIELD_NUMBER: _ClassVar[int]
    CURRENT_CHANNELS_FIELD_NUMBER: _ClassVar[int]
    ROUTING_FIELD_NUMBER: _ClassVar[int]
    ANY_BAND_FIELD_NUMBER: _ClassVar[int]
    GATEWAYS_FIELD_NUMBER: _ClassVar[int]
    BACKHAUL_MBPS_FIELD_NUMBER: _ClassVar[int]
    RADIOS_FIELD_NUMBER: _ClassVar[int]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    MAX_COMBINED_WIDTH_FIELD_NUMBER: _ClassVar[int]
    RATE_MBPS_FIELD_NUMBER: _ClassVar[int]
    WIRED_MBPS_FIELD_NUMBER: _ClassVar[int]
    TRANSMISSION_RANGE_M_FIELD_NUMBER: _ClassVar[int]
    INTERFERENCE_RANGE_M_FIELD_NUMBER: _ClassVar[int]
    UPLINK_MBPS_FIELD_NUMBER: _ClassVar[int]
    DOWNLINK_MBPS_FIELD_NUMBER: _ClassVar[int]
    DEMAND_BY_CLIENTS_FIELD_NUMBER: _ClassVar[int]
    INTERFERENCE_FIELD_NUMBER: _ClassVar[int]
    HOPS_FIELD_NUMBER: _ClassVar[int]
    OTHER_LINKS_FIELD_NUMBER: _ClassVar[int]
    MIN_QUALITY_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_PLANNED_FIELD_NUMBER: _ClassVar[int]
    LINKS_BY_DISTANCE_FIELD_NUMBER: _ClassVar[int]
    MAX_EXPANDED_MB_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_M_FIELD_NUMBER: _ClassVar[int]
    POWER_DBM_FIELD_NUMBER: _ClassVar[int]
    GAIN_DBI_FIELD_NUMBER: _ClassVar[int]
    FADE_MARGIN_DB_FIELD_NUMBER: _ClassVar[int]
    MAX_DISTANCE_M_FIELD_NUMBER: _ClassVar[int]
    RATE_STANDARD_FIELD_NUMBER: _ClassVar[int]
    NOISE_DBM_FIELD_NUMBER: _ClassVar[int]
    UNLISTED_DBM_FIELD_NUMBER: _ClassVar[int]
    STREAMS_FIELD_NUMBER: _ClassVar[int]
    GUARD_MHZ_FIELD_NUMBER: _ClassVar[int]
    tables: _containers.RepeatedCompositeFieldContainer[Meaning]
    columns: _containers.RepeatedCompositeFieldContainer[Meaning]
    units: _containers.RepeatedCompositeFieldContainer[Meaning]
    words: _containers.RepeatedCompositeFieldContainer[Meaning]
    crs: str
    decimal_mark: DecimalMark
    encoding: str
    preset: Preset
    country: str
    outdoor: bool
    radar: bool
    current_channels: _containers.RepeatedScalarFieldContainer[str]
    routing: _topology_pb2.Routing
    any_band: bool
    gateways: _containers.RepeatedScalarFieldContainer[str]
    backhaul_mbps: float
    radios: int
    channels: _containers.RepeatedScalarFieldContainer[str]
    max_combined_width: int
    rate_mbps: float
    wired_mbps: float
    transmission_range_m: float
    interference_range_m: float
    uplink_mbps: float
    downlink_mbps: float
    demand_by_clients: bool
    interference: ImportedInterference
    hops: int
    other_links: OtherLinks
    min_quality: float
    include_planned: bool
    links_by_distance: bool
    max_expanded_mb: int
    height_m: float
    power_dbm: float
    gain_dbi: float
    fade_margin_db: float
    max_distance_m: float
    rate_standard: _sinr_pb2.RateStandard
    noise_dbm: float
    unlisted_dbm: float
    streams: int
    guard_mhz: float
    def __init__(self, tables: _Optional[_Iterable[_Union[Meaning, _Mapping]]] = ..., columns: _Optional[_Iterable[_Union[Meaning, _Mapping]]] = ..., units: _Optional[_Iterable[_Union[Meaning, _Mapping]]] = ..., words: _Optional[_Iterable[_Union[Meaning, _Mapping]]] = ..., crs: _Optional[str] = ..., decimal_mark: _Optional[_Union[DecimalMark, str]] = ..., encoding: _Optional[str] = ..., preset: _Optional[_Union[Preset, str]] = ..., country: _Optional[str] = ..., outdoor: bool = ..., radar: bool = ..., current_channels: _Optional[_Iterable[str]] = ..., routing: _Optional[_Union[_topology_pb2.Routing, str]] = ..., any_band: bool = ..., gateways: _Optional[_Iterable[str]] = ..., backhaul_mbps: _Optional[float] = ..., radios: _Optional[int] = ..., channels: _Optional[_Iterable[str]] = ..., max_combined_width: _Optional[int] = ..., rate_mbps: _Optional[float] = ..., wired_mbps: _Optional[float] = ..., transmission_range_m: _Optional[float] = ..., interference_range_m: _Optional[float] = ..., uplink_mbps: _Optional[float] = ..., downlink_mbps: _Optional[float] = ..., demand_by_clients: bool = ..., interference: _Optional[_Union[ImportedInterference, str]] = ..., hops: _Optional[int] = ..., other_links: _Optional[_Union[OtherLinks, str]] = ..., min_quality: _Optional[float] = ..., include_planned: bool = ..., links_by_distance: bool = ..., max_expanded_mb: _Optional[int] = ..., height_m: _Optional[float] = ..., power_dbm: _Optional[float] = ..., gain_dbi: _Optional[float] = ..., fade_margin_db: _Optional[float] = ..., max_distance_m: _Optional[float] = ..., rate_standard: _Optional[_Union[_sinr_pb2.RateStandard, str]] = ..., noise_dbm: _Optional[float] = ..., unlisted_dbm: _Optional[float] = ..., streams: _Optional[int] = ..., guard_mhz: _Optional[float] = ...) -> None: ...

class Meaning(_message.Message):
    __slots__ = ("name", "means")
    NAME_FIELD_NUMBER: _ClassVar[int]
    MEANS_FIELD_NUMBER: _ClassVar[int]
    name: str
    means: str
    def __init__(self, name: _Optional[str] = ..., means: _Optional[str] = ...) -> None: ...

class ImportResult(_message.Message):
    __slots__ = ("scenario", "account", "summary", "summary_wording")
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_WORDING_FIELD_NUMBER: _ClassVar[int]
    scenario: _scenario_pb2.Scenario
    account: ImportAccount
    summary: str
    summary_wording: _diagnostics_pb2.Wording
    def __init__(self, scenario: _Optional[_Union[_scenario_pb2.Scenario, _Mapping]] = ..., account: _Optional[_Union[ImportAccount, _Mapping]] = ..., summary: _Optional[str] = ..., summary_wording: _Optional[_Union[_diagnostics_pb2.Wording, _Mapping]] = ...) -> None: ...

class ImportAccount(_message.Message):
    __slots__ = ("lost_nodes", "files", "tables", "defaults", "assumed", "dropped", "not_planned", "warnings", "error", "error_wording")
    LOST_NODES_FIELD_NUMBER: _ClassVar[int]
    FILES_FIELD_NUMBER: _ClassVar[int]
    TABLES_FIELD_NUMBER: _ClassVar[int]
    DEFAULTS_FIELD_NUMBER: _ClassVar[int]
    ASSUMED_FIELD_NUMBER: _ClassVar[int]
    DROPPED_FIELD_NUMBER: _ClassVar[int]
    NOT_PLANNED_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    ERROR_WORDING_FIELD_NUMBER: _ClassVar[int]
    lost_nodes: str
    files: _containers.RepeatedCompositeFieldContainer[FileAccount]
    tables: _containers.RepeatedCompositeFieldContainer[TableAccount]
    defaults: _containers.RepeatedCompositeFieldContainer[ImportNote]
    assumed: _containers.RepeatedCompositeFieldContainer[ImportNote]
    dropped: _containers.RepeatedCompositeFieldContainer[ImportNote]
    not_planned: _containers.RepeatedCompositeFieldContainer[ImportNote]
    warnings: _containers.RepeatedCompositeFieldContainer[ImportNote]
    error: str
    error_wording: _diagnostics_pb2.Wording
    def __init__(self, lost_nodes: _Optional[str] = ..., files: _Optional[_Iterable[_Union[FileAccount, _Mapping]]] = ..., tables: _Optional[_Iterable[_Union[TableAccount, _Mapping]]] = ..., defaults: _Optional[_Iterable[_Union[ImportNote, _Mapping]]] = ..., assumed: _Optional[_Iterable[_Union[ImportNote, _Mapping]]] = ..., dropped: _Optional[_Iterable[_Union[ImportNote, _Mapping]]] = ..., not_planned: _Optional[_Iterable[_Union[ImportNote, _Mapping]]] = ..., warnings: _Optional[_Iterable[_Union[ImportNote, _Mapping]]] = ..., error: _Optional[str] = ..., error_wording: _Optional[_Union[_diagnostics_pb2.Wording, _Mapping]] = ...) -> None: ...

class FileAccount(_message.Message):
    __slots__ = ("name", "format")
    NAME_FIELD_NUMBER: _ClassVar[int]
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    name: str
    format: str
    def __init__(self, name: _Optional[str] = ..., format: _Optional[str] = ...) -> None: ...

class TableAccount(_message.Message):
    __slots__ = ("file", "name", "holds", "listed", "used", "left_out", "columns")
    FILE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    HOLDS_FIELD_NUMBER: _ClassVar[int]
    LISTED_FIELD_NUMBER: _ClassVar[int]
    USED_FIELD_NUMBER: _ClassVar[int]
    LEFT_OUT_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    file: str
    name: str
    holds: str
    listed: int
    used: int
    left_out: _containers.RepeatedCompositeFieldContainer[LeftOut]
    columns: _containers.RepeatedCompositeFieldContainer[ColumnAccount]
    def __init__(self, file: _Optional[str] = ..., name: _Optional[str] = ..., holds: _Optional[str] = ..., listed: _Optional[int] = ..., used: _Optional[int] = ..., left_out: _Optional[_Iterable[_Union[LeftOut, _Mapping]]] = ..., columns: _Optional[_Iterable[_Union[ColumnAccount, _Mapping]]] = ...) -> None: ...

class LeftOut(_message.Message):
    __slots__ = ("reason", "count", "names", "reason_wording")
    REASON_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    NAMES_FIELD_NUMBER: _ClassVar[int]
    REASON_WORDING_FIELD_NUMBER: _ClassVar[int]
    reason: str
    count: int
    names: _containers.RepeatedScalarFieldContainer[str]
    reason_wording: _diagnostics_pb2.Wording
    def __init__(self, reason: _Optional[str] = ..., count: _Optional[int] = ..., names: _Optional[_Iterable[str]] = ..., reason_wording: _Optional[_Union[_diagnostics_pb2.Wording, _Mapping]] = ...) -> None: ...

class ColumnAccount(_message.Message):
    __slots__ = ("name", "field", "filled", "unit", "unit_from", "example", "example_read_as")
    NAME_FIELD_NUMBER: _ClassVar[int]
    FIELD_FIELD_NUMBER: _ClassVar[int]
    FILLED_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    UNIT_FROM_FIELD_NUMBER: _ClassVar[int]
    EXAMPLE_FIELD_NUMBER: _ClassVar[int]
    EXAMPLE_READ_AS_FIELD_NUMBER: _ClassVar[int]
    name: str
    field: str
    filled: int
    unit: str
    unit_from: str
    example: str
    example_read_as: str
    def __init__(self, name: _Optional[str] = ..., field: _Optional[str] = ..., filled: _Optional[int] = ..., unit: _Optional[str] = ..., unit_from: _Optional[str] = ..., example: _Optional[str] = ..., example_read_as: _Optional[str] = ...) -> None: ...

class ImportNote(_message.Message):
    __slots__ = ("text", "count", "names", "text_wording")
    TEXT_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    NAMES_FIELD_NUMBER: _ClassVar[int]
    TEXT_WORDING_FIELD_NUMBER: _ClassVar[int]
    text: str
    count: int
    names: _containers.RepeatedScalarFieldContainer[str]
    text_wording: _diagnostics_pb2.Wording
    def __init__(self, text: _Optional[str] = ..., count: _Optional[int] = ..., names: _Optional[_Iterable[str]] = ..., text_wording: _Optional[_Union[_diagnostics_pb2.Wording, _Mapping]] = ...) -> None: ...
