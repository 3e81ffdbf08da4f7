"""Elevation files as GDAL writes them, terrain from Python, and its picture in the report."""

import csv
import io
import shutil

import pytest
from conftest import BINARY, OFFLINE, ROOT, run
from meshplan import InvalidRequestError, frames
from playwright.sync_api import expect, sync_playwright

VALLEY, SITES = ROOT / "examples/valley.tif", ROOT / "examples/valley-sites.csv"

# A program sets the cap, since Python code after a fork would abort beside gRPC's threads.
CAPPED = ["prlimit", f"--data={400 << 20}"]


def sight(*files, sites=SITES, status=0):
    return run(*CAPPED, BINARY, "sight", sites, "--terrain", *files, status=status)


def column(table, name):
    return [float(row[name]) for row in csv.DictReader(io.StringIO(table))]


def gdal(program, flags, source, target):
    run(program, "-q", *flags.split(), source, target)
    return target


@pytest.fixture(scope="module")
def whole_metres(tmp_path_factory):
    """From 0 to 127, which every type can hold."""
    flags = "-scale 2000 3270 0 127 -a_scale 1 -ot Int16 -a_nodata none"
    return gdal("gdal_translate", flags, VALLEY, tmp_path_factory.mktemp("terrain") / "plain.tif")


LAYOUTS = [
    "",
    "-co TILED=YES",
    "-co TILED=YES -co BLOCKXSIZE=48 -co BLOCKYSIZE=16 -co ENDIANNESS=BIG",
    "-co BIGTIFF=YES -co BLOCKYSIZE=7 -mo AREA_OR_POINT=Point",
]


@pytest.mark.parametrize("kind", ["Byte", "Int16", "UInt16", "Int32", "UInt32", "Float32", "Float64"])
def test_every_type_compression_and_layout_gives_the_same_paths(kind, whole_metres, tmp_path):
    expected, predictor = sight(whole_metres), 3 if "Float" in kind else 2
    compressions = ["NONE", "PACKBITS", "LZW", "DEFLATE", f"LZW -co PREDICTOR={predictor}", "DEFLATE -co PREDICTOR=2"]
    compressions += [f"ZSTD -co ZSTD_LEVEL=19 -co PREDICTOR={predictor}", "ZSTD"]
    cases = [f"-co COMPRESS={it} {LAYOUTS[(number + len(kind)) % 4]}" for number, it in enumerate(compressions)]
    for flags in [*cases, "-of COG -co BLOCKSIZE=128"]:
        assert sight(gdal("gdal_translate", f"-ot {kind} {flags}", whole_metres, tmp_path / "it.tif")) == expected, (
            flags
        )


@pytest.mark.parametrize("kind", ["Float32", "Float64"])
def test_heights_that_gdal_wrote_with_swapped_bytes_are_refused(kind, whole_metres, tmp_path):
    raw = gdal("gdal_translate", f"-of ENVI -ot {kind}", whole_metres, tmp_path / "raw.bin")
    flags = "-a_srs EPSG:25832 -co COMPRESS=DEFLATE -co PREDICTOR=3 -co ENDIANNESS=BIG"
    right = gdal("gdal_translate", flags, raw, tmp_path / "first.tif")
    header = tmp_path / "raw.hdr"
    header.write_text(header.read_text().replace("byte order = 0", "byte order = 1"))
    wrong = gdal("gdal_translate", flags, raw, tmp_path / "second.tif")
    # A GDAL that has the fault spoils the first file, and swaps the second one's bytes back.
    if float(run("gdallocationinfo", "-valonly", right, 0, 0)) < 1:
        right, wrong = wrong, right

    assert sight(right) == sight(whole_metres)
    assert "bytes swapped" in sight(wrong, status=3)


# Each with a latitude and a longitude in its own country, since only there does GDAL know its datum.
SYSTEMS = {
    4326: (-33.5, -70.5),
    4258: (60, 25),
    3857: (64, -21.5),
    3035: (38.8, -9),
    32633: (50.5, 12.1),
    32756: (-33.8, 151),
    31467: (50.5, 9.5),
    28992: (52.1, 5.2),
    2154: (45.7, 4.8),
    2056: (47.3, 8.5),
    27700: (53.4, -2.2),
    31370: (50.8, 4.4),
}


@pytest.mark.parametrize("code", SYSTEMS)
def test_every_projection_puts_the_ridge_in_the_same_place(code, tmp_path):
    latitude, longitude = SYSTEMS[code]
    there = f"+proj=tmerc +lat_0={latitude} +lon_0={longitude} +k=0.9996 +x_0=500000 +y_0=5600000 +datum=WGS84"
    run("gdal_translate", "-q", "-a_srs", there, VALLEY, tmp_path / "moved.tif")
    warped = gdal("gdalwarp", f"-t_srs EPSG:{code} -r near -ts 2400 0", tmp_path / "moved.tif", tmp_path / "it.tif")
    sites = list(csv.DictReader(SITES.open()))
    points = "".join(f"{site['longitude']} {site['latitude']}\n" for site in sites)
    for source, target in [("EPSG:4326", "EPSG:25832"), (there, "EPSG:4326")]:
        points = run("gdaltransform", "-s_srs", source, "-t_srs", target, "-output_xy", input=points)
    places = (point.replace(" ", ",") for point in points.splitlines())
    rows = [f"{site['id']},{site['height_m']},{place}\n" for site, place in zip(sites, places, strict=True)]
    (tmp_path / "sites.csv").write_text("id,height_m,longitude,latitude\n" + "".join(rows))

    # A shift of ten metres would change the heights by more on the ridge's flanks.
    expected = pytest.approx(column(sight(VALLEY), "raise_both_m"), abs=1)
    assert column(sight(warped, sites=tmp_path / "sites.csv"), "raise_both_m") == expected


@pytest.mark.parametrize(("code", "is_known"), [(4555, False), (31467, True), (4230, True), (3857, True)])
def test_a_datum_without_a_known_shift_gets_a_warning(code, is_known, planner, recwarn, tmp_path):
    planner.sight(SITES, terrain=gdal("gdalwarp", f"-t_srs EPSG:{code}", VALLEY, tmp_path / "it.tif"))
    assert any("no shift" in str(it.message) for it in recwarn) != is_known


def test_tiles_are_joined(tmp_path):
    for number, window in enumerate(["0 0 131 200", "131 0 169 77", "131 77 169 123"]):
        gdal("gdal_translate", f"-srcwin {window}", VALLEY, tmp_path / f"{number}.tif")
    assert sight(tmp_path) == sight(VALLEY)


def test_feet_are_converted_or_asked_about(tmp_path):
    to_feet = "-ot Float32 -scale 0 3048 0 1000 -a_scale 1"
    stated = gdal("gdal_translate", f"{to_feet} -a_srs EPSG:25832+8228", VALLEY, tmp_path / "stated.tif")
    silent = gdal("gdal_translate", to_feet, VALLEY, tmp_path / "silent.tif")
    expected = pytest.approx(column(sight(VALLEY), "clearance"), abs=0.002)
    assert column(sight(stated), "clearance") == expected
    assert column(sight(silent, "--terrain-unit", "ft"), "clearance") == expected
    state_plane = gdal("gdal_translate", "-a_srs EPSG:2263", VALLEY, tmp_path / "plane.tif")
    assert "--terrain-unit ft" in sight(state_plane, status=3)


def test_a_system_without_a_code_is_asked_for(tmp_path):
    run("gdal_translate", "-q", "-a_srs", "+proj=tmerc +lon_0=9.001 +k=0.9996 +x_0=500000", VALLEY, tmp_path / "it.tif")
    assert "--terrain-crs" in sight(tmp_path / "it.tif", status=3)
    assert sight(tmp_path / "it.tif", "--terrain-crs", "EPSG:25832") == sight(VALLEY)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-co COMPRESS=LERC", "LERC"),
        ("-co COMPRESS=LZMA", "LZMA"),
        ("-b 1 -b 1 -b 1", "one band"),
        ("-ot UInt16 -co NBITS=12", "12 bits"),
        ("-co PROFILE=BASELINE", "where it lies"),
        ("-mask 1 --config GDAL_TIFF_INTERNAL_MASK YES", "mask"),
        ("-of AAIGrid", "neither a GeoTIFF"),
    ],
)
def test_what_is_not_read_is_refused_by_its_cause(flags, cause, whole_metres, tmp_path):
    assert cause in sight(gdal("gdal_translate", flags, whole_metres, tmp_path / "it.tif"), status=3)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-outsize 3000000 2000000 -co TILED=YES -co BLOCKXSIZE=4096 -co BLOCKYSIZE=4096", "too many cells"),
        ("-outsize 30000 20000 -co TILED=YES -co BLOCKXSIZE=30000 -co BLOCKYSIZE=16000 -ot Byte", "too large"),
        ("-outsize 30000 20000 -co TILED=YES", "in holes"),
    ],
)
def test_a_raster_that_claims_to_be_enormous_is_refused_within_the_cap(flags, cause, tmp_path):
    place = "-a_srs EPSG:25832 -a_ullr 500000 5602000 503000 5600000 -co SPARSE_OK=YES -co BIGTIFF=YES"
    run("gdal_create", "-q", *f"{flags} {place}".split(), tmp_path / "it.tif")
    assert cause in sight(tmp_path / "it.tif", status=3)


def test_python_goes_from_sites_to_a_higher_mast(planner, tmp_path):
    result = planner.sight(SITES, terrain=VALLEY, output=tmp_path / "paths.csv", kml=tmp_path / "paths.kml")
    assert (tmp_path / "paths.csv").read_text() == sight(VALLEY)
    assert list(frames.paths(result)["clearance"]) == column(sight(VALLEY), "clearance")
    assert run("ogrinfo", "-al", tmp_path / "paths.kml").count("LINESTRING") == len(result.paths) == 45
    with pytest.raises(InvalidRequestError) as refusal:
        planner.sight(SITES, terrain=SITES)
    assert list(refusal.value.fields) == ["elevation.files"]

    scenario = planner.import_map(SITES, terrain=[VALLEY], country="DE").scenario
    offers = planner.survey_offers(scenario, terrain=VALLEY, mast_cost=1, mast_raise_m=15)
    advice = planner.upgrade(scenario, candidates=offers, budget=1, objective="fairness")
    assert advice.steps[0].upgrade.HasField("mast") and planner.verify(advice.scenario, advice.plan).valid


def test_the_report_shades_the_terrain_and_draws_a_links_profile(planner, tmp_path):
    scenario = planner.import_map(SITES, terrain=VALLEY, country="US").scenario
    planner.report(scenario, planner.solve(scenario)).save(tmp_path / "report.html")
    colours = "c => new Set(new Uint32Array(c.getContext('2d').getImageData(0, 0, c.width, 40).data.buffer)).size"
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE).new_page()
        faults, requests = [], []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto((tmp_path / "report.html").as_uri())
        assert page.locator("#map").evaluate(colours) > 5

        middle = """() => {
            const map = new MapView(document.createElement("canvas"), NO_FOCUS, () => {});
            map.canvas = document.getElementById("map");
            map.frame([]);
            const [from, to] = endsOfProfile(0).map(map.at);
            return {x: (from[0] + to[0]) / 2, y: (from[1] + to[1]) / 2};
        }"""
        page.locator("#map").click(position=page.evaluate(middle))
        expect(page.locator("#details")).to_contain_text("hall to school")
        expect(page.locator("#details")).to_contain_text("clearance")
        assert page.locator("#profile").evaluate(colours) > 3
        page.locator("#network").screenshot(path=tmp_path / "map.png")
        assert faults == [] and len(requests) == 1
