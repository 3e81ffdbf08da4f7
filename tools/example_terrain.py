"""Writes examples/valley.tif and examples/valley-sites.csv: an invented valley with a ridge and a wood.

It needs GDAL.
"""

import math
import subprocess
import tempfile
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
COLUMNS, ROWS, CELL_M = 300, 200, 10
WEST_M, SOUTH_M = 500_000, 5_600_000  # in UTM zone 32

# Metres east and north of the corner, and the mast's height.
SITES = {
    "hall": (705, 1005, 12),
    "school": (1005, 1205, 8),
    "mill": (405, 705, 6),
    "bakery": (905, 705, 6),
    "chapel": (1505, 1505, 10),
    "orchard": (1255, 905, 6),
    "quarry": (1905, 1305, 6),
    "high-farm": (2255, 1005, 6),
    "lodge": (455, 1355, 6),
    "ferry": (1305, 455, 6),
}


def height_m(east: float, north: float) -> float:
    def hill(x: float, y: float, across: float, along: float) -> float:
        return math.exp(-(((east - x) / across) ** 2) - ((north - y) / along) ** 2)

    slopes = 2e-5 * (north - 900) ** 2 + 0.004 * east
    wood = 14 if hill(650, 1250, 120, 70) > 0.4 else 0
    return 200 + slopes + 24 * hill(1600, 1100, 170, 600) + 45 * hill(2700, 500, 400, 400) + wood


def main() -> None:
    lines = [f"ncols {COLUMNS}", f"nrows {ROWS}", f"xllcorner {WEST_M}", f"yllcorner {SOUTH_M}", f"cellsize {CELL_M}"]
    for row in reversed(range(ROWS)):
        heights = (height_m((column + 0.5) * CELL_M, (row + 0.5) * CELL_M) for column in range(COLUMNS))
        lines.append(" ".join(str(round(10 * height)) for height in heights))
    with tempfile.NamedTemporaryFile("w", suffix=".asc") as grid:
        print(*lines, sep="\n", file=grid, flush=True)
        flags = "-q -a_srs EPSG:25832 -ot Int16 -a_scale 0.1 -a_nodata -9999 -co COMPRESS=DEFLATE -co PREDICTOR=2"
        subprocess.run(["gdal_translate", *flags.split(), grid.name, EXAMPLES / "valley.tif"], check=True)

    points = "".join(f"{WEST_M + east} {SOUTH_M + north}\n" for east, north, _ in SITES.values())
    transform = ["gdaltransform", "-s_srs", "EPSG:25832", "-t_srs", "EPSG:4326", "-output_xy"]
    places = subprocess.run(transform, input=points, capture_output=True, text=True, check=True).stdout.splitlines()
    rows = ["id,latitude,longitude,height_m,gateway"]
    for (name, (_, _, mast)), place in zip(SITES.items(), places, strict=True):
        longitude, latitude = map(float, place.split())
        rows.append(f"{name},{latitude:.6f},{longitude:.6f},{mast},{'yes' if name == 'hall' else 'no'}")
    (EXAMPLES / "valley-sites.csv").write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
