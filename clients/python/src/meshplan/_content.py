"""The calls that return content: each one's request, and what to make of its joined chunks."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar
from warnings import warn

from google.protobuf.message import Message

from ._errors import InvalidRequestError
from ._files import Report, load, save, save_routers
from ._options import AnyPath, Exporting, Generating, Importing, Input, Looking, Names, Surveying, refuse_unknown
from ._requests import M, Options, build, offers_of
from ._wording import respell
from .v1 import files_pb2
from .v1.exporting_pb2 import (
    AdoptRequest,
    AdoptResult,
    ExportRequest,
    ExportResult,
    GeoJsonOptions,
    OpenWrtOptions,
    ReportRequest,
)
from .v1.files_pb2 import ConvertRequest, File
from .v1.generating_pb2 import GenerateRequest
from .v1.importing_pb2 import ImportOptions, ImportRequest, ImportResult, Meaning
from .v1.offers_pb2 import Offers
from .v1.outages_pb2 import OutageRanking
from .v1.plan_pb2 import Plan
from .v1.scenario_pb2 import Scenario
from .v1.sight_pb2 import SightRequest, SightResult, SurveyOffersRequest, SurveyOffersResult
from .v1.terrain_pb2 import HEIGHT_UNIT_FEET, HEIGHT_UNIT_METRES, Elevation
from .v1.topology_pb2 import Interference
from .v1.upgrades_pb2 import UpgradeAdvice

T = TypeVar("T")

Chunk = files_pb2.ConvertResponse
"""All these calls' responses have the same one field."""

FILE_KINDS = {
    "Scenario": files_pb2.FILE_KIND_SCENARIO,
    "Plan": files_pb2.FILE_KIND_PLAN,
    "Offers": files_pb2.FILE_KIND_OFFERS,
    "UpgradeAdvice": files_pb2.FILE_KIND_UPGRADE_ADVICE,
    "OutageRanking": files_pb2.FILE_KIND_OUTAGE_RANKING,
    "Refutation": files_pb2.FILE_KIND_REFUTATION,
}
FILE_FORMATS = {
    ".yaml": files_pb2.FILE_FORMAT_YAML,
    ".yml": files_pb2.FILE_FORMAT_YAML,
    ".binpb": files_pb2.FILE_FORMAT_BINARY,
    ".pb": files_pb2.FILE_FORMAT_BINARY,
}
HEIGHT_UNITS = {None: None, "m": HEIGHT_UNIT_METRES, "ft": HEIGHT_UNIT_FEET}
DEFAULT_ETA = 0.3


@dataclass
class Call(Generic[T]):
    request: Message
    finish: Callable[[bytes], T]
    chunks: list[bytes] = field(default_factory=list)

    def result(self) -> T:
        return self.finish(b"".join(self.chunks))

    @contextmanager
    def receiving(self) -> Iterator[None]:
        """Gives a refused import's error the account that came before it."""
        try:
            yield
        except InvalidRequestError as error:
            if isinstance(self.request, ImportRequest) and self.chunks:
                error.account = _import_result(b"".join(self.chunks)).account
            raise


def _names(names: Names | None) -> list[str]:
    if isinstance(names, str | int):
        return [name.strip() for name in str(names).split(",")]
    return [str(name) for name in names or []]


def _several(files: Input | Sequence[Input] | None) -> list[File]:
    if files is None:
        return []
    return [load(it) for it in files] if isinstance(files, Sequence) and not isinstance(files, str) else [load(files)]


def _take_elevation(rest: dict[str, Any]) -> Elevation | None:
    """Removes the keywords about terrain from `rest`."""
    files, unit = _several(rest.pop("terrain", None)), rest.pop("terrain_unit", None)
    if unit not in HEIGHT_UNITS:
        raise ValueError(f"terrain_unit cannot be {unit!r}; it is m or ft")
    crs, hole_height_m = rest.pop("terrain_crs", None), rest.pop("hole_height_m", None)
    elevation = Elevation(files=files, crs=crs, unit=HEIGHT_UNITS[unit], hole_height_m=hole_height_m)
    return elevation if elevation.ByteSize() else None


def _import_options(rest: dict[str, Any]) -> ImportOptions:
    for keyword in ["table", "column", "unit", "word"]:
        meanings = rest.pop(keyword, None) or {}
        if isinstance(meanings, str | list | tuple):
            raise TypeError(f"{keyword} takes a dict, as in {keyword}={{'NAME': 'MEANING'}}, not {meanings!r}")
        rest[keyword + "s"] = [Meaning(name=str(name), means=means) for name, means in meanings.items()]
    rest["gateways"] = _names(rest.pop("gateway", None)) + _names(rest.get("gateways"))
    for keyword in ["channels", "current_channels"]:
        rest[keyword] = _names(rest.get(keyword))
    return build(ImportOptions, rest, rest)


def _import_result(content: bytes) -> ImportResult:
    result = ImportResult.FromString(content)
    account = result.account
    respell(result, "summary")
    respell(account, "error")
    for note in [*account.defaults, *account.assumed, *account.dropped, *account.not_planned, *account.warnings]:
        respell(note, "text")
    for table in account.tables:
        for group in table.left_out:
            respell(group, "reason")
    return result


def import_map(map: Input, options: Options) -> Call[ImportResult]:
    refuse_unknown(options, Importing)
    rest = dict(options)
    request = ImportRequest(map=load(map), surveys=_several(rest.pop("survey", None)), terrain=_take_elevation(rest))
    request.patterns.extend(_several(rest.pop("pattern", None)))
    for keyword in ["links", "models", "mapping", "profile"]:
        if (file := rest.pop(keyword, None)) is not None:
            getattr(request, keyword).CopyFrom(load(file))
    request.options.CopyFrom(_import_options(rest))
    return Call(request, _import_result)


def sight(sites: Input, options: Options) -> Call[SightResult]:
    refuse_unknown(options, Looking)
    rest = dict(options)
    outputs = {"csv": rest.pop("output", None), "kml": rest.pop("kml", None), "geojson": rest.pop("geojson", None)}
    mapping = rest.pop("mapping", None)
    request = SightRequest(
        sites=load(sites),
        elevation=_take_elevation(rest),
        mapping=None if mapping is None else load(mapping),
        frequency_mhz=rest.pop("frequency_mhz", None),
        max_distance_m=rest.pop("max_distance_m", None),
        options=_import_options(rest),
        **{name: bool(path) for name, path in outputs.items()},
    )

    def finish(content: bytes) -> SightResult:
        result = SightResult.FromString(content)
        respell(result, "summary", "warnings")
        for name, path in outputs.items():
            if path and path is not True:
                save(path, getattr(result, name))
        for warning in result.warnings:
            warn(warning, stacklevel=5)
        return result

    return Call(request, finish)


def survey_offers(scenario: Scenario, options: Options) -> Call[Offers]:
    refuse_unknown(options, Surveying)

    def finish(content: bytes) -> Offers:
        result = SurveyOffersResult.FromString(content)
        respell(result, "warnings")
        for warning in result.warnings:
            warn(warning, stacklevel=5)
        return result.offers

    elevation = _take_elevation(dict(options))
    return Call(SurveyOffersRequest(scenario=scenario, offers=offers_of(options), elevation=elevation), finish)


def generate(options: Options) -> Call[Scenario]:
    refuse_unknown(options, Generating)
    request = build(GenerateRequest, options, options.keys() - {"interference", "eta"}, {"area": "side_m"})
    name = options.get("interference") or "rts-cts"
    model = name.replace("-", "_")
    if model not in Interference.DESCRIPTOR.fields_by_name:
        raise ValueError(f"interference cannot be {name!r}")
    getattr(request.interference, model).SetInParent()
    if model in ("protocol", "transmitter"):
        getattr(request.interference, model).eta = options.get("eta", DEFAULT_ETA)
    return Call(request, Scenario.FromString)


def report(scenario: Scenario, plan: Plan, advice: UpgradeAdvice | None, ranking: OutageRanking | None) -> Call[Report]:
    request = ReportRequest(scenario=scenario, plan=plan, advice=advice, ranking=ranking)
    return Call(request, lambda page: Report(page.decode()))


def export(
    scenario: Scenario, plan: Plan | None, ranking: OutageRanking | None, options: Options
) -> Call[ExportResult]:
    refuse_unknown(options, Exporting)
    if options.get("outages") and ranking is None:
        raise ValueError("outages needs a ranking")
    request = ExportRequest(scenario=scenario, plan=plan, ranking=ranking)
    for keyword in ["schedule", "routes", "forwarding", "link_sheet", "node_tables"]:
        setattr(request, keyword, bool(options.get(keyword)))
    if options.get("geojson"):
        latitude, longitude = options.get("origin") or (None, None)
        request.geojson.CopyFrom(GeoJsonOptions(origin_latitude_deg=latitude, origin_longitude_deg=longitude))
    if options.get("openwrt"):
        request.openwrt.CopyFrom(build(OpenWrtOptions, options, OpenWrtOptions.DESCRIPTOR.fields_by_name))

    def finish(content: bytes) -> ExportResult:
        result = ExportResult.FromString(content)
        respell(result, "warnings")
        paths = {keyword: path for keyword, path in options.items() if path and path is not True}
        if "openwrt" in paths:
            save_routers(paths["openwrt"], result.openwrt)
        files = {"schedule": result.schedule_csv, "routes": result.routes_csv, "outages": result.outages_csv}
        files |= {"forwarding": result.forwarding_csv, "link_sheet": result.link_sheet_csv, "geojson": result.geojson}
        for keyword, file in files.items():
            if keyword in paths:
                save(paths[keyword], file)
        for warning in result.warnings:
            warn(warning, stacklevel=5)
        return result

    return Call(request, finish)


def adopt(scenario: Scenario, plan: Plan, except_nodes: Names) -> Call[Scenario]:
    def finish(content: bytes) -> Scenario:
        result = AdoptResult.FromString(content)
        if missing := result.missing_nodes:
            warn(f"the scenario lacks {len(missing)} of the plan's nodes, such as {missing[0]!r}", stacklevel=5)
        return result.scenario

    return Call(AdoptRequest(scenario=scenario, plan=plan, except_nodes=_names(except_nodes)), finish)


def _file_kind(kind: type[Message]) -> files_pb2.FileKind:
    if kind.__name__ not in FILE_KINDS:
        raise TypeError(f"a file holds one of {', '.join(FILE_KINDS)}, and no {kind.__name__}")
    return FILE_KINDS[kind.__name__]


def read(kind: type[M], file: Input) -> Call[M]:
    return Call(ConvertRequest(file=load(file), kind=_file_kind(kind)), kind.FromString)


def write(message: Message, path: AnyPath) -> Call[None]:
    request = ConvertRequest(
        kind=_file_kind(type(message)),
        file=File(name="message.binpb", content=message.SerializeToString()),
        format=FILE_FORMATS.get(Path(path).suffix.lower(), files_pb2.FILE_FORMAT_JSON),
    )
    return Call(request, lambda content: save(path, content))
