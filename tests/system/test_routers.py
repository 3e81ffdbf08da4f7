"""Router settings: rendered by netjsonconfig, with awkward names, and their plan simulated in ns-3."""

import csv
import json
import re
import sys

import pytest
from conftest import BINARY, ROOT, run
from netjsonconfig import OpenWrt
from openwrt import Router, wireless

HOSTILE = ["../../x'; touch owned; '", "$(touch owned)\noption x 'y", "-rf", "Mill", "mill", "=1+1"]
NAMES = ["10.0.0.1", "10.0.0.2", *HOSTILE]


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    """A row of routers with awkward names: the plan, the folder of settings, and its order.csv by node."""
    folder = tmp_path_factory.mktemp("export")
    nodes = [{"id": name, "label": name, "properties": {"gateway": name == NAMES[0]}} for name in NAMES]
    links = [{"source": a, "target": b} for a, b in zip(NAMES, NAMES[1:], strict=False)]
    (folder / "map.json").write_text(json.dumps({"type": "NetworkGraph", "nodes": nodes, "links": links}))
    run(
        BINARY,
        "import",
        "map.json",
        "--preset",
        "openwrt",
        "--country",
        "DE",
        "--radios",
        2,
        "--any-band",
        "--current-channels",
        "1,36",
        "--downlink-mbps",
        20,
        "-o",
        "mesh.json",
        cwd=folder,
    )
    run(BINARY, "solve", "mesh.json", "-o", "plan.json", cwd=folder)
    run(
        BINARY,
        "export",
        "mesh.json",
        "plan.json",
        "--openwrt",
        "routers",
        "--rate-limits",
        "--static-routes",
        cwd=folder,
    )
    with (folder / "routers/order.csv").open(newline="") as order:
        rows = {row["node"].removeprefix("'"): row for row in csv.DictReader(order)}
    return json.loads((folder / "plan.json").read_text()), folder / "routers", rows


def planned(plan, node):
    """Each radio's first channel and width."""
    ends = [list(map(int, radio["channel"].split("-"))) for radio in plan["radios"] if radio["node"] == node]
    return [(parts[0], 20 + 5 * (parts[-1] - parts[0])) for parts in ends]


def test_netjsonconfig_renders_each_routers_channels_next_hop_and_limits(exported):
    plan, folder, rows = exported
    assert (
        set(rows) == set(NAMES)
        and len(list(folder.glob("*.json"))) == len({path.stem.lower() for path in folder.glob("*.sh")}) == 8
    )
    assert all(re.fullmatch(r"\w[\w.+-]*", path.name) for path in folder.iterdir())
    for node, row in rows.items():
        rendered = OpenWrt(json.loads((folder / row["script"]).with_suffix(".json").read_text())).render()
        settings = zip(
            re.findall(r"option channel '(\d+)'", rendered),
            re.findall(r"option htmode '\D+(\d+)'", rendered),
            strict=True,
        )
        assert [(int(channel), int(width)) for channel, width in settings] == planned(plan, node)
        assert rendered.count("option country 'DE'") == rendered.count("option mode 'mesh'") == 2
        assert all(line.count("'") in [0, 2] for line in rendered.splitlines())
        assert ("option destination 'Internet'" in rendered) == ("package sqm" in rendered) == (node != NAMES[0])


def test_netjson_attaches_the_mesh_to_batman_and_keeps_each_radios_standard(tmp_path):
    (tmp_path / "sites.csv").write_text("id,gateway,model\nhall,yes,UniFi 6 Lite\nbarn,no,NanoStation M5\n")
    (tmp_path / "links.csv").write_text("from,to\nhall,barn\n")
    flags = "--preset openwrt --country DE --current-channels 1,36 --routing batman-v --downlink-mbps 90"
    run(BINARY, "import", "sites.csv", "--links", "links.csv", *flags.split(), "-o", "mesh.json", cwd=tmp_path)
    run(BINARY, "solve", "mesh.json", "-o", "plan.json", cwd=tmp_path)
    run(BINARY, "export", "mesh.json", "plan.json", "--openwrt", "out", cwd=tmp_path)
    hall, barn = (
        OpenWrt(json.loads((tmp_path / f"out/{name}.json").read_text())).render() for name in ["hall", "barn"]
    )
    assert re.findall(r"htmode '(\w+)'", hall + barn) == ["HE20", "HE40", "HT40"]
    assert "option network 'mesh_radio0'" in barn
    assert "config interface 'mesh_radio0'\n\toption master 'bat0'\n\toption proto 'batadv_hardif'" in barn


def test_names_run_nothing(exported, tmp_path):
    _, folder, rows = exported
    router = Router(tmp_path, {"etc/config/wireless": wireless()})
    for name in HOSTILE:
        assert router.run(folder / rows[name]["script"], "apply", status=1).startswith("meshplan: ")
    assert not (tmp_path / "owned").exists()
    run("shellcheck", *folder.glob("*.sh"))


def test_ns3_carries_what_a_small_plan_states(tmp_path):
    scenario, plan = ROOT / "benches/scenarios/fixed/wifi20-r2c3.json", tmp_path / "plan.json"
    run(BINARY, "solve", scenario, "--access", "csma", "--objective", "fairness", "--output", plan)
    output = run(sys.executable, ROOT / "experiments/wifi_sim.py", scenario, plan, "--work", tmp_path)
    assert 0.9 <= float(output.split()[1]) / json.loads(plan.read_text())["fairness"] <= 1.25

    table = run(sys.executable, ROOT / "experiments/wifi.py", "--seeds", 1, "--nodes", 8, "--work", tmp_path)
    shares = {cells[1].strip(): cells[2] for cells in (line.split("|") for line in table.splitlines()) if cells[2:]}
    assert float(shares["UDP uplink, everyone at the rate limit"]) > 0.8
    assert float(shares["TCP downlink, everyone at the rate limit"]) > 0.1


def test_in_ns3_planned_channels_speed_up_a_small_mesh_that_routes_by_itself(tmp_path):
    table = run(sys.executable, ROOT / "experiments/downloads.py", "--seeds", 1, "--nodes", 12, "--work", tmp_path)
    *_, speeds, _, close = (cell.strip().split(" → ") for cell in table.splitlines()[-1].strip("|").split("|"))
    assert float(speeds[1]) > 1.2 * float(speeds[0])
    assert int(close[1].removesuffix("%")) >= 70
