from meshplan.v1 import diagnostics_pb2 as _diagnostics_pb2
from meshplan.v1 import files_pb2 as _files_pb2
from meshplan.v1 import importing_pb2 as _importing_pb2
from meshplan.v1 import offers_pb2 as _offers_pb2
from meshplan.v1 import scenario_pb2 as _scenario_pb2
from meshplan.v1 import terrain_pb2 as _terrain_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class SightRequest(_message.Message):
    __slots__ = ("sites", "elevation", "frequency_mhz", "max_distance_m", "options", "mapping", "omit_paths", "csv", "geojson", "kml")
    SITES_FIELD_NUMBER: _ClassVar[int]
    ELEVATION_FIELD_NUMBER: _ClassVar[int]
    FREQUENCY_MHZ_FIELD_NUMBER: _ClassVar[int]
    MAX_DISTANCE_M_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    MAPPING_FIELD_NUMBER: _ClassVar[int]
    OMIT_PATHS_FIELD_NUMBER: _ClassVar[int]
    CSV_FIELD_NUMBER: _ClassVar[int]
    GEOJSON_FIELD_NUMBER: _ClassVar[int]
    KML_FIELD_NUMBER: _ClassVar[int]
    sites: _files_pb2.File
    elevation: _terrain_pb2.Elevation
    frequency_mhz: float
    max_distance_m: float
    options: _importing_pb2.ImportOptions
    mapping: _files_pb2.File
    omit_paths: bool
    csv: bool
    geojson: bool
    kml: bool
    def __init__(self, sites: _Optional[_Union[_files_pb2.File, _Mapping]] = ..., elevation: _Optional[_Union[_terrain_pb2.Elevation, _Mapping]] = ..., frequency_mhz: _Optional[float] = ..., max_distance_m: _Optional[float] = ..., options: _Optional[_Union[_importing_pb2.ImportOptions, _Mapping]] = ..., mapping: _Optional[_Union[_files_pb2.File, _Mapping]] = ..., omit_paths: bool = ..., csv: bool = ..., geojson: bool = ..., kml: bool = ...) -> None: ...

class SightResponse(_message.Message):
    __slots__ = ("chunk",)
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    chunk: bytes
    def __init__(self, chunk: _Optional[bytes] = ...) -> None: ...

class SightResult(_message.Message):
    __slots__ = ("paths", "csv", "geojson", "kml", "summary", "warnings", "summary_wording", "warnings_wording")
    PATHS_FIELD_NUMBER: _ClassVar[int]
    CSV_FIELD_NUMBER: _ClassVar[int]
    GEOJSON_FIELD_NUMBER: _ClassVar[int]
    KML_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_WORDING_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_WORDING_FIELD_NUMBER: _ClassVar[int]
    paths: _containers.RepeatedCompositeFieldContainer[SightPath]
    csv: bytes
    geojson: bytes
    kml: bytes
    summary: str
    warnings: _containers.RepeatedScalarFieldContainer[str]
    summary_wording: _diagnostics_pb2.Wording
    warnings_wording: _containers.RepeatedCompositeFieldContainer[_diagnostics_pb2.Wording]
    def __init__(self, paths: _Optional[_Iterable[_Union[SightPath, _Mapping]]] = ..., csv: _Optional[bytes] = ..., geojson: _Optional[bytes] = ..., kml: _Optional[bytes] = ..., summary: _Optional[str] = ..., warnings: _Optional[_Iterable[str]] = ..., summary_wording: _Optional[_Union[_diagnostics_pb2.Wording, _Mapping]] = ..., warnings_wording: _Optional[_Iterable[_Union[_diagnostics_pb2.Wording, _Mapping]]] = ...) -> None: ...

class SightPath(_message.Message):
    __slots__ = ("source", "target", "distance_m", "clearance", "obstacle_distance_m", "obstacle_latitude_deg", "obstacle_longitude_deg", "obstacle_height_m", "source_mast_m", "target_mast_m", "raise_both_m")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    DISTANCE_M_FIELD_NUMBER: _ClassVar[int]
    CLEARANCE_FIELD_NUMBER: _ClassVar[int]
    OBSTACLE_DISTANCE_M_FIELD_NUMBER: _ClassVar[int]
    OBSTACLE_LATITUDE_DEG_FIELD_NUMBER: _ClassVar[int]
    OBSTACLE_LONGITUDE_DEG_FIELD_NUMBER: _ClassVar[int]
    OBSTACLE_HEIGHT_M_FIELD_NUMBER: _ClassVar[int]
    SOURCE_MAST_M_FIELD_NUMBER: _ClassVar[int]
    TARGET_MAST_M_FIELD_NUMBER: _ClassVar[int]
    RAISE_BOTH_M_FIELD_NUMBER: _ClassVar[int]
    source: str
    target: str
    distance_m: float
    clearance: float
    obstacle_distance_m: float
    obstacle_latitude_deg: float
    obstacle_longitude_deg: float
    obstacle_height_m: float
    source_mast_m: float
    target_mast_m: float
    raise_both_m: float
    def __init__(self, source: _Optional[str] = ..., target: _Optional[str] = ..., distance_m: _Optional[float] = ..., clearance: _Optional[float] = ..., obstacle_distance_m: _Optional[float] = ..., obstacle_latitude_deg: _Optional[float] = ..., obstacle_longitude_deg: _Optional[float] = ..., obstacle_height_m: _Optional[float] = ..., source_mast_m: _Optional[float] = ..., target_mast_m: _Optional[float] = ..., raise_both_m: _Optional[float] = ...) -> None: ...

class SurveyOffersRequest(_message.Message):
    __slots__ = ("scenario", "offers", "elevation")
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    OFFERS_FIELD_NUMBER: _ClassVar[int]
    ELEVATION_FIELD_NUMBER: _ClassVar[int]
    scenario: _scenario_pb2.Scenario
    offers: _offers_pb2.Offers
    elevation: _terrain_pb2.Elevation
    def __init__(self, scenario: _Optional[_Union[_scenario_pb2.Scenario, _Mapping]] = ..., offers: _Optional[_Union[_offers_pb2.Offers, _Mapping]] = ..., elevation: _Optional[_Union[_terrain_pb2.Elevation, _Mapping]] = ...) -> None: ...

class SurveyOffersResponse(_message.Message):
    __slots__ = ("chunk",)
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    chunk: bytes
    def __init__(self, chunk: _Optional[bytes] = ...) -> None: ...

class SurveyOffersResult(_message.Message):
    __slots__ = ("offers", "warnings", "warnings_wording")
    OFFERS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_WORDING_FIELD_NUMBER: _ClassVar[int]
    offers: _offers_pb2.Offers
    warnings: _containers.RepeatedScalarFieldContainer[str]
    warnings_wording: _containers.RepeatedCompositeFieldContainer[_diagnostics_pb2.Wording]
    def __init__(self, offers: _Optional[_Union[_offers_pb2.Offers, _Mapping]] = ..., warnings: _Optional[_Iterable[str]] = ..., warnings_wording: _Optional[_Iterable[_Union[_diagnostics_pb2.Wording, _Mapping]]] = ...) -> None: ...
