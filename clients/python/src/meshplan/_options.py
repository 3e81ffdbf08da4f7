"""The keyword arguments. They are the command line's flags with underscores, and `--help` explains each."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from os import PathLike
from typing import Literal, TypedDict

from .v1.files_pb2 import File
from .v1.offers_pb2 import Offers, Upgrade
from .v1.plan_pb2 import Plan

AnyPath = str | PathLike[str]
Input = AnyPath | File
"""A file by its path, or by its name and content."""

Names = str | int | Iterable[str | int]
"""One name, or several."""

Routing = Literal["planned", "batman-iv", "batman-v", "etx", "airtime"]
Task = Literal["solve", "upgrade", "outages"]
State = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class Connecting(TypedDict, total=False):
    token: str
    token_file: AnyPath
    tls_ca: AnyPath
    tls_cert: AnyPath
    tls_key: AnyPath
    tls_server_name: str
    gzip: bool
    # These are for a server that the planner starts.
    program: AnyPath
    database: str
    workers: int
    config: AnyPath


class Planning(TypedDict, total=False):
    objective: Literal["fairness-then-throughput", "fairness", "throughput", "leximin", "proportional"]
    min_fairness: float
    method: Literal["auto", "sweep", "optimal"]
    slots: int
    order: Literal["switches", "delay"]
    time_limit: float
    gap: float
    allow_oversupply: bool
    no_combining: bool
    skip_unreachable: bool
    fixed_channels: bool
    single_path: bool
    max_retunes: int
    access: Literal["tdma", "csma"]
    routing: Routing
    threads: int
    certificate: bool


class Solving(Planning, total=False):
    warm_start: Plan
    installed: Plan
    max_changes: int


class OverTerrain(TypedDict, total=False):
    terrain: Input | Sequence[Input]
    terrain_crs: str
    terrain_unit: Literal["m", "ft"]
    hole_height_m: float


class Offering(TypedDict, total=False):
    gateway_cost: float
    radio_cost: float
    backhaul_cost: float
    cable_cost: float
    site_cost: float
    mast_cost: float
    mast_raise_m: float
    gateway_mbps: float
    backhaul_mbps: float
    cable_mbps: float
    candidates: Offers | Sequence[Upgrade]


class Upgrading(Planning, Offering, total=False):
    budget: float


class Failing(Planning, Offering, total=False):
    plan: Plan
    links: bool
    remedies: int


class AnyTask(Solving, Upgrading, Failing, total=False):
    pass


class Surveying(Offering, OverTerrain, total=False):
    pass


class ReadingSites(OverTerrain, total=False):
    mapping: Input
    height_m: float
    encoding: str
    table: Mapping[str, str]
    column: Mapping[str, str]
    unit: Mapping[str, str]
    word: Mapping[str, str]
    crs: str
    decimal_mark: Literal["point", "comma"]
    max_distance_m: float


class Looking(ReadingSites, total=False):
    frequency_mhz: float
    # Each of these three is where to write, or True to get the content only in the result.
    output: AnyPath | bool
    kml: AnyPath | bool
    geojson: AnyPath | bool


class Importing(ReadingSites, total=False):
    links: Input
    survey: Input | Sequence[Input]
    pattern: Input | Sequence[Input]
    models: Input
    profile: Input
    preset: Literal["wifi-2.4", "wifi-5", "openwrt"]
    country: str
    outdoor: bool
    radar: bool
    current_channels: Names
    routing: Routing
    any_band: bool
    gateway: Names
    gateways: Names
    backhaul_mbps: float
    radios: int
    channels: Names
    max_combined_width: int
    rate_mbps: float
    wired_mbps: float
    transmission_range_m: float
    interference_range_m: float
    uplink_mbps: float
    downlink_mbps: float
    demand_by_clients: bool
    interference: Literal["rts-cts", "hop-count", "sinr"]
    rate_standard: Literal["wifi-a", "wifi-n", "wifi-ac", "wifi-ax", "ieee802154"]
    noise_dbm: float
    unlisted_dbm: float
    streams: int
    guard_mhz: float
    hops: int
    other_links: Literal["cable", "radio"]
    min_quality: float
    include_planned: bool
    links_by_distance: bool
    power_dbm: float
    gain_dbi: float
    fade_margin_db: float
    max_expanded_mb: int


class Generating(TypedDict, total=False):
    seed: int
    nodes: int
    gateways: int
    area: int
    radios: int
    channels: int
    combining: bool
    interference: Literal["rts-cts", "fixed-power-protocol", "protocol", "transmitter", "sinr"]
    eta: float


class Exporting(TypedDict, total=False):
    # Each of these six is where to write, or True to get the content only in the result.
    schedule: AnyPath | bool
    routes: AnyPath | bool
    forwarding: AnyPath | bool
    link_sheet: AnyPath | bool
    geojson: AnyPath | bool
    openwrt: AnyPath | bool
    outages: AnyPath | bool
    node_tables: bool
    origin: tuple[float, float]
    country: str
    mesh_id: str
    mesh_network: str
    rate_limits: bool
    static_routes: bool
    client_interface: str


def refuse_unknown(options: Mapping[str, object], known: type) -> None:
    """Python itself would pass over a misspelt keyword."""
    unknown = sorted(options.keys() - known.__annotations__.keys())
    if unknown:
        hint = "".join(f"; did you mean {it!r}?" for it in get_close_matches(unknown[0], known.__annotations__, 1))
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}{hint}")
