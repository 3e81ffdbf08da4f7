from meshplan.v1 import files_pb2 as _files_pb2
from meshplan.v1 import sinr_pb2 as _sinr_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class HeightUnit(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    HEIGHT_UNIT_UNSPECIFIED: _ClassVar[HeightUnit]
    HEIGHT_UNIT_METRES: _ClassVar[HeightUnit]
    HEIGHT_UNIT_FEET: _ClassVar[HeightUnit]
HEIGHT_UNIT_UNSPECIFIED: HeightUnit
HEIGHT_UNIT_METRES: HeightUnit
HEIGHT_UNIT_FEET: HeightUnit

class Elevation(_message.Message):
    __slots__ = ("files", "crs", "unit", "hole_height_m", "threads")
    FILES_FIELD_NUMBER: _ClassVar[int]
    CRS_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    HOLE_HEIGHT_M_FIELD_NUMBER: _ClassVar[int]
    THREADS_FIELD_NUMBER: _ClassVar[int]
    files: _containers.RepeatedCompositeFieldContainer[_files_pb2.File]
    crs: str
    unit: HeightUnit
    hole_height_m: float
    threads: int
    def __init__(self, files: _Optional[_Iterable[_Union[_files_pb2.File, _Mapping]]] = ..., crs: _Optional[str] = ..., unit: _Optional[_Union[HeightUnit, str]] = ..., hole_height_m: _Optional[float] = ..., threads: _Optional[int] = ...) -> None: ...

class Antenna(_message.Message):
    __slots__ = ("height_m", "power_dbm", "gain_dbi", "azimuth_deg", "tilt_deg", "beamwidth_deg", "vertical_beamwidth_deg", "pattern", "aimed", "radio")
    HEIGHT_M_FIELD_NUMBER: _ClassVar[int]
    POWER_DBM_FIELD_NUMBER: _ClassVar[int]
    GAIN_DBI_FIELD_NUMBER: _ClassVar[int]
    AZIMUTH_DEG_FIELD_NUMBER: _ClassVar[int]
    TILT_DEG_FIELD_NUMBER: _ClassVar[int]
    BEAMWIDTH_DEG_FIELD_NUMBER: _ClassVar[int]
    VERTICAL_BEAMWIDTH_DEG_FIELD_NUMBER: _ClassVar[int]
    PATTERN_FIELD_NUMBER: _ClassVar[int]
    AIMED_FIELD_NUMBER: _ClassVar[int]
    RADIO_FIELD_NUMBER: _ClassVar[int]
    height_m: float
    power_dbm: float
    gain_dbi: float
    azimuth_deg: float
    tilt_deg: float
    beamwidth_deg: float
    vertical_beamwidth_deg: float
    pattern: int
    aimed: bool
    radio: int
    def __init__(self, height_m: _Optional[float] = ..., power_dbm: _Optional[float] = ..., gain_dbi: _Optional[float] = ..., azimuth_deg: _Optional[float] = ..., tilt_deg: _Optional[float] = ..., beamwidth_deg: _Optional[float] = ..., vertical_beamwidth_deg: _Optional[float] = ..., pattern: _Optional[int] = ..., aimed: bool = ..., radio: _Optional[int] = ...) -> None: ...

class AntennaPattern(_message.Message):
    __slots__ = ("name", "horizontal_loss_db", "vertical_loss_db")
    NAME_FIELD_NUMBER: _ClassVar[int]
    HORIZONTAL_LOSS_DB_FIELD_NUMBER: _ClassVar[int]
    VERTICAL_LOSS_DB_FIELD_NUMBER: _ClassVar[int]
    name: str
    horizontal_loss_db: _containers.RepeatedScalarFieldContainer[float]
    vertical_loss_db: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, name: _Optional[str] = ..., horizontal_loss_db: _Optional[_Iterable[float]] = ..., vertical_loss_db: _Optional[_Iterable[float]] = ...) -> None: ...

class Terrain(_message.Message):
    __slots__ = ("links_are_modelled", "fade_margin_db", "top_rate_mbps", "rates_are_goodput", "country", "max_distance_m", "relief", "frequencies", "rate_standard", "streams", "outdoor", "patterns", "calibration")
    LINKS_ARE_MODELLED_FIELD_NUMBER: _ClassVar[int]
    FADE_MARGIN_DB_FIELD_NUMBER: _ClassVar[int]
    TOP_RATE_MBPS_FIELD_NUMBER: _ClassVar[int]
    RATES_ARE_GOODPUT_FIELD_NUMBER: _ClassVar[int]
    COUNTRY_FIELD_NUMBER: _ClassVar[int]
    MAX_DISTANCE_M_FIELD_NUMBER: _ClassVar[int]
    RELIEF_FIELD_NUMBER: _ClassVar[int]
    FREQUENCIES_FIELD_NUMBER: _ClassVar[int]
    RATE_STANDARD_FIELD_NUMBER: _ClassVar[int]
    STREAMS_FIELD_NUMBER: _ClassVar[int]
    OUTDOOR_FIELD_NUMBER: _ClassVar[int]
    PATTERNS_FIELD_NUMBER: _ClassVar[int]
    CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    links_are_modelled: bool
    fade_margin_db: float
    top_rate_mbps: float
    rates_are_goodput: bool
    country: str
    max_distance_m: float
    relief: Relief
    frequencies: _containers.RepeatedCompositeFieldContainer[ChannelFrequency]
    rate_standard: _sinr_pb2.RateStandard
    streams: int
    outdoor: bool
    patterns: _containers.RepeatedCompositeFieldContainer[AntennaPattern]
    calibration: Calibration
    def __init__(self, links_are_modelled: bool = ..., fade_margin_db: _Optional[float] = ..., top_rate_mbps: _Optional[float] = ..., rates_are_goodput: bool = ..., country: _Optional[str] = ..., max_distance_m: _Optional[float] = ..., relief: _Optional[_Union[Relief, _Mapping]] = ..., frequencies: _Optional[_Iterable[_Union[ChannelFrequency, _Mapping]]] = ..., rate_standard: _Optional[_Union[_sinr_pb2.RateStandard, str]] = ..., streams: _Optional[int] = ..., outdoor: bool = ..., patterns: _Optional[_Iterable[_Union[AntennaPattern, _Mapping]]] = ..., calibration: _Optional[_Union[Calibration, _Mapping]] = ...) -> None: ...

class Calibration(_message.Message):
    __slots__ = ("offset_db", "spread_db", "pairs")
    OFFSET_DB_FIELD_NUMBER: _ClassVar[int]
    SPREAD_DB_FIELD_NUMBER: _ClassVar[int]
    PAIRS_FIELD_NUMBER: _ClassVar[int]
    offset_db: float
    spread_db: float
    pairs: int
    def __init__(self, offset_db: _Optional[float] = ..., spread_db: _Optional[float] = ..., pairs: _Optional[int] = ...) -> None: ...

class ChannelFrequency(_message.Message):
    __slots__ = ("channel", "centre_mhz", "width_mhz")
    CHANNEL_FIELD_NUMBER: _ClassVar[int]
    CENTRE_MHZ_FIELD_NUMBER: _ClassVar[int]
    WIDTH_MHZ_FIELD_NUMBER: _ClassVar[int]
    channel: str
    centre_mhz: float
    width_mhz: float
    def __init__(self, channel: _Optional[str] = ..., centre_mhz: _Optional[float] = ..., width_mhz: _Optional[float] = ...) -> None: ...

class Relief(_message.Message):
    __slots__ = ("north_deg", "west_deg", "south_deg", "east_deg", "columns", "shades")
    NORTH_DEG_FIELD_NUMBER: _ClassVar[int]
    WEST_DEG_FIELD_NUMBER: _ClassVar[int]
    SOUTH_DEG_FIELD_NUMBER: _ClassVar[int]
    EAST_DEG_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    SHADES_FIELD_NUMBER: _ClassVar[int]
    north_deg: float
    west_deg: float
    south_deg: float
    east_deg: float
    columns: int
    shades: bytes
    def __init__(self, north_deg: _Optional[float] = ..., west_deg: _Optional[float] = ..., south_deg: _Optional[float] = ..., east_deg: _Optional[float] = ..., columns: _Optional[int] = ..., shades: _Optional[bytes] = ...) -> None: ...

class PathProfile(_message.Message):
    __slots__ = ("distance_m", "frequency_mhz", "clearance", "diffraction_loss_db", "source_antenna_m", "target_antenna_m", "lowest_m", "highest_m", "heights")
    DISTANCE_M_FIELD_NUMBER: _ClassVar[int]
    FREQUENCY_MHZ_FIELD_NUMBER: _ClassVar[int]
    CLEARANCE_FIELD_NUMBER: _ClassVar[int]
    DIFFRACTION_LOSS_DB_FIELD_NUMBER: _ClassVar[int]
    SOURCE_ANTENNA_M_FIELD_NUMBER: _ClassVar[int]
    TARGET_ANTENNA_M_FIELD_NUMBER: _ClassVar[int]
    LOWEST_M_FIELD_NUMBER: _ClassVar[int]
    HIGHEST_M_FIELD_NUMBER: _ClassVar[int]
    HEIGHTS_FIELD_NUMBER: _ClassVar[int]
    distance_m: float
    frequency_mhz: float
    clearance: float
    diffraction_loss_db: float
    source_antenna_m: float
    target_antenna_m: float
    lowest_m: float
    highest_m: float
    heights: bytes
    def __init__(self, distance_m: _Optional[float] = ..., frequency_mhz: _Optional[float] = ..., clearance: _Optional[float] = ..., diffraction_loss_db: _Optional[float] = ..., source_antenna_m: _Optional[float] = ..., target_antenna_m: _Optional[float] = ..., lowest_m: _Optional[float] = ..., highest_m: _Optional[float] = ..., heights: _Optional[bytes] = ...) -> None: ...
