from meshplan.v1 import diagnostics_pb2 as _diagnostics_pb2
from meshplan.v1 import files_pb2 as _files_pb2
from meshplan.v1 import outages_pb2 as _outages_pb2
from meshplan.v1 import plan_pb2 as _plan_pb2
from meshplan.v1 import scenario_pb2 as _scenario_pb2
from meshplan.v1 import tables_pb2 as _tables_pb2
from meshplan.v1 import upgrades_pb2 as _upgrades_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ReportRequest(_message.Message):
    __slots__ = ("scenario", "plan", "advice", "ranking")
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    ADVICE_FIELD_NUMBER: _ClassVar[int]
    RANKING_FIELD_NUMBER: _ClassVar[int]
    scenario: _scenario_pb2.Scenario
    plan: _plan_pb2.Plan
    advice: _upgrades_pb2.UpgradeAdvice
    ranking: _outages_pb2.OutageRanking
    def __init__(self, scenario: _Optional[_Union[_scenario_pb2.Scenario, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., advice: _Optional[_Union[_upgrades_pb2.UpgradeAdvice, _Mapping]] = ..., ranking: _Optional[_Union[_outages_pb2.OutageRanking, _Mapping]] = ...) -> None: ...

class ReportResponse(_message.Message):
    __slots__ = ("chunk",)
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    chunk: bytes
    def __init__(self, chunk: _Optional[bytes] = ...) -> None: ...

class ExportRequest(_message.Message):
    __slots__ = ("scenario", "plan", "schedule", "routes", "geojson", "openwrt", "ranking", "node_tables", "forwarding", "link_sheet")
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    SCHEDULE_FIELD_NUMBER: _ClassVar[int]
    ROUTES_FIELD_NUMBER: _ClassVar[int]
    GEOJSON_FIELD_NUMBER: _ClassVar[int]
    OPENWRT_FIELD_NUMBER: _ClassVar[int]
    RANKING_FIELD_NUMBER: _ClassVar[int]
    NODE_TABLES_FIELD_NUMBER: _ClassVar[int]
    FORWARDING_FIELD_NUMBER: _ClassVar[int]
    LINK_SHEET_FIELD_NUMBER: _ClassVar[int]
    scenario: _scenario_pb2.Scenario
    plan: _plan_pb2.Plan
    schedule: bool
    routes: bool
    geojson: GeoJsonOptions
    openwrt: OpenWrtOptions
    ranking: _outages_pb2.OutageRanking
    node_tables: bool
    forwarding: bool
    link_sheet: bool
    def __init__(self, scenario: _Optional[_Union[_scenario_pb2.Scenario, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., schedule: bool = ..., routes: bool = ..., geojson: _Optional[_Union[GeoJsonOptions, _Mapping]] = ..., openwrt: _Optional[_Union[OpenWrtOptions, _Mapping]] = ..., ranking: _Optional[_Union[_outages_pb2.OutageRanking, _Mapping]] = ..., node_tables: bool = ..., forwarding: bool = ..., link_sheet: bool = ...) -> None: ...

class ExportResponse(_message.Message):
    __slots__ = ("chunk",)
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    chunk: bytes
    def __init__(self, chunk: _Optional[bytes] = ...) -> None: ...

class GeoJsonOptions(_message.Message):
    __slots__ = ("origin_latitude_deg", "origin_longitude_deg")
    ORIGIN_LATITUDE_DEG_FIELD_NUMBER: _ClassVar[int]
    ORIGIN_LONGITUDE_DEG_FIELD_NUMBER: _ClassVar[int]
    origin_latitude_deg: float
    origin_longitude_deg: float
    def __init__(self, origin_latitude_deg: _Optional[float] = ..., origin_longitude_deg: _Optional[float] = ...) -> None: ...

class OpenWrtOptions(_message.Message):
    __slots__ = ("country", "mesh_id", "mesh_network", "rate_limits", "static_routes", "client_interface")
    COUNTRY_FIELD_NUMBER: _ClassVar[int]
    MESH_ID_FIELD_NUMBER: _ClassVar[int]
    MESH_NETWORK_FIELD_NUMBER: _ClassVar[int]
    RATE_LIMITS_FIELD_NUMBER: _ClassVar[int]
    STATIC_ROUTES_FIELD_NUMBER: _ClassVar[int]
    CLIENT_INTERFACE_FIELD_NUMBER: _ClassVar[int]
    country: str
    mesh_id: str
    mesh_network: str
    rate_limits: bool
    static_routes: bool
    client_interface: str
    def __init__(self, country: _Optional[str] = ..., mesh_id: _Optional[str] = ..., mesh_network: _Optional[str] = ..., rate_limits: bool = ..., static_routes: bool = ..., client_interface: _Optional[str] = ...) -> None: ...

class ExportResult(_message.Message):
    __slots__ = ("schedule_csv", "routes_csv", "geojson", "outages_csv", "openwrt", "changed_routers", "warnings", "warnings_wording", "node_tables", "forwarding_csv", "link_sheet_csv")
    SCHEDULE_CSV_FIELD_NUMBER: _ClassVar[int]
    ROUTES_CSV_FIELD_NUMBER: _ClassVar[int]
    GEOJSON_FIELD_NUMBER: _ClassVar[int]
    OUTAGES_CSV_FIELD_NUMBER: _ClassVar[int]
    OPENWRT_FIELD_NUMBER: _ClassVar[int]
    CHANGED_ROUTERS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_WORDING_FIELD_NUMBER: _ClassVar[int]
    NODE_TABLES_FIELD_NUMBER: _ClassVar[int]
    FORWARDING_CSV_FIELD_NUMBER: _ClassVar[int]
    LINK_SHEET_CSV_FIELD_NUMBER: _ClassVar[int]
    schedule_csv: bytes
    routes_csv: bytes
    geojson: bytes
    outages_csv: bytes
    openwrt: _containers.RepeatedCompositeFieldContainer[_files_pb2.File]
    changed_routers: int
    warnings: _containers.RepeatedScalarFieldContainer[str]
    warnings_wording: _containers.RepeatedCompositeFieldContainer[_diagnostics_pb2.Wording]
    node_tables: _containers.RepeatedCompositeFieldContainer[_tables_pb2.NodeTable]
    forwarding_csv: bytes
    link_sheet_csv: bytes
    def __init__(self, schedule_csv: _Optional[bytes] = ..., routes_csv: _Optional[bytes] = ..., geojson: _Optional[bytes] = ..., outages_csv: _Optional[bytes] = ..., openwrt: _Optional[_Iterable[_Union[_files_pb2.File, _Mapping]]] = ..., changed_routers: _Optional[int] = ..., warnings: _Optional[_Iterable[str]] = ..., warnings_wording: _Optional[_Iterable[_Union[_diagnostics_pb2.Wording, _Mapping]]] = ..., node_tables: _Optional[_Iterable[_Union[_tables_pb2.NodeTable, _Mapping]]] = ..., forwarding_csv: _Optional[bytes] = ..., link_sheet_csv: _Optional[bytes] = ...) -> None: ...

class AdoptRequest(_message.Message):
    __slots__ = ("scenario", "plan", "except_nodes")
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    EXCEPT_NODES_FIELD_NUMBER: _ClassVar[int]
    scenario: _scenario_pb2.Scenario
    plan: _plan_pb2.Plan
    except_nodes: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, scenario: _Optional[_Union[_scenario_pb2.Scenario, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., except_nodes: _Optional[_Iterable[str]] = ...) -> None: ...

class AdoptResponse(_message.Message):
    __slots__ = ("chunk",)
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    chunk: bytes
    def __init__(self, chunk: _Optional[bytes] = ...) -> None: ...

class AdoptResult(_message.Message):
    __slots__ = ("scenario", "changed_radios", "assumed_radios", "missing_nodes")
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    CHANGED_RADIOS_FIELD_NUMBER: _ClassVar[int]
    ASSUMED_RADIOS_FIELD_NUMBER: _ClassVar[int]
    MISSING_NODES_FIELD_NUMBER: _ClassVar[int]
    scenario: _scenario_pb2.Scenario
    changed_radios: int
    assumed_radios: int
    missing_nodes: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, scenario: _Optional[_Union[_scenario_pb2.Scenario, _Mapping]] = ..., changed_radios: _Optional[int] = ..., assumed_radios: _Optional[int] = ..., missing_nodes: _Optional[_Iterable[str]] = ...) -> None: ...
