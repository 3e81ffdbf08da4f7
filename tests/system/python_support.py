"""What the package's tests share."""

import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TOWN = ROOT / "examples/town.meshviewer.json"
LARGE = ROOT / "benches/scenarios/n600-fprim-r2c4.json"
ENDLESS = {"method": "optimal", "objective": "throughput", "slots": 100_000, "gap": 0, "time_limit": 600}


def wait_until(probe):
    deadline = time.monotonic() + 120
    while not (found := probe()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found
