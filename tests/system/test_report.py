"""The HTML report, in Chromium."""

import json
import shutil

import pytest
from conftest import BINARY, OFFLINE, ROOT, run
from playwright.sync_api import sync_playwright

INK = """canvas => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data
    .filter((value, index) => index % 4 === 3 && value > 0).length"""


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)


@pytest.fixture
def report(browser, tmp_path):
    """Runs a command on a scenario and opens its report. Any error, dialog or request fails the test."""
    page, trouble, path = browser.new_page(viewport={"width": 1280, "height": 900}), [], tmp_path / "report.html"
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("dialog", lambda dialog: (trouble.append(dialog), dialog.dismiss()))
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("request", lambda request: request.url != path.as_uri() and trouble.append(request.url))

    def open_report(scenario, *flags, command=("solve", "--output")):
        run(BINARY, *command, tmp_path / "plan.json", "-", "--report", path, *flags, input=scenario)
        page.goto(path.as_uri())
        assert all(
            canvas.evaluate(INK) > 500 for canvas in page.locator("#map, #timeline:visible, #course canvas").all()
        )
        return page, json.loads((tmp_path / "plan.json").read_text())

    yield open_report
    assert trouble == []


def scenario(name):
    return (ROOT / name).read_text()


def picture(page, selector="#map"):
    return page.locator(selector).evaluate("canvas => canvas.toDataURL()")


def test_the_answer_comes_first_with_budget_and_energy_below(report):
    page, plan = report(scenario("benches/scenarios/n60-constrained.json"))
    answer = page.inner_text("#answer")
    assert f"{100 * plan['fairness']:.1f}%" in answer and "Proven within" in answer
    assert page.locator("[data-bottleneck]").first.inner_text() == plan["bottlenecks"][0]["description"]
    assert page.locator("#demands tbody tr").count() == len(plan["demands"])
    assert "whole network" in page.inner_text("#usage") and "energy_j at" in page.inner_text("#usage")
    assert page.locator("#course canvas").count() == 2


def test_the_map_pans_zooms_and_shows_a_chosen_nodes_routes(report):
    page, plan = report(scenario("examples/village.yaml"))
    page.locator("#map").scroll_into_view_if_needed()
    box, seen = page.locator("#map").bounding_box(), [picture(page)]
    page.mouse.move(box["x"] + 100, box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 160, box["y"] + 130, steps=3)
    page.mouse.up()
    seen.append(picture(page))
    page.click("#zoom-in")
    seen.append(picture(page))
    assert len(set(seen)) == 3
    page.click("#zoom-all")
    assert picture(page) == seen[0]

    # The chapel is the westernmost node, 45 m north on a map that spans 365 m by 160 m.
    scale = (box["width"] - 60) / 365
    page.locator("#map").click(position={"x": 30, "y": box["height"] / 2 - (45 - 25) * scale})
    assert page.input_value("#node-search") == "chapel"
    all_radios = picture(page, "#timeline")
    page.fill("#node-search", "forge")
    routes = [" → ".join(route["nodes"]) for route in plan["routes"] if route["nodes"][0] == "forge"]
    assert routes and all(route in page.inner_text("#details") for route in routes)
    assert picture(page, "#timeline") != all_radios
    page.locator("[data-bottleneck]").first.click()
    assert plan["bottlenecks"][0]["nodes"][0] in page.inner_text("#details")


def test_the_slider_shows_who_sends_in_a_slot(report):
    page, plan = report(scenario("examples/village.yaml"))
    pictures = set()
    for slot in [0, 500, 999]:
        page.locator("#slot").evaluate(
            "(input, slot) => { input.value = slot; input.dispatchEvent(new Event('input')); }", slot
        )
        expected = [
            f"{it['source']} → {it['target']}, channel {it['channel']}"
            for it in plan["schedule"]["transmissions"]
            if any(0 <= slot - run.get("start", 0) < run["count"] for run in it["slots"])
        ]
        assert page.locator("#details li").all_inner_texts() == expected
        pictures.add(picture(page))
    assert len(pictures) > 1


def test_names_stay_text(report):
    hostile = "</script><img src=x onerror=alert(1)><!--%%data%%"
    chain = scenario("tests/data/small/chain-energy.json")
    for name in ['"a"', '"1"', '"energy_j"', '"chain-energy"']:
        chain = chain.replace(name, json.dumps(hostile))
    page, _ = report(chain)
    page.fill("#node-search", hostile)
    assert page.locator("img").count() == 0 and page.inner_text("h1") == hostile
    assert all(hostile in page.inner_text(part) for part in ["#answer", "#details", "#legend", "#demands", "#usage"])


def test_600_nodes_and_a_sweep_without_bounds(report):
    page, _ = report(scenario("benches/scenarios/n600-fprim-r2c4.json"), "--method", "sweep", "--objective", "fairness")
    assert "proves no bound" in page.inner_text("#answer")
    top = picture(page, "#timeline")
    page.locator("#timeline-scroll").evaluate(
        "box => new Promise(done => { box.onscroll = done; box.scrollTop = 5000; })"
    )
    assert picture(page, "#timeline") != top


@pytest.mark.parametrize(("spacing", "note"), [(None, "no positions"), (50_000, "not by their positions")])
def test_scattered_islands_and_missing_positions_are_laid_out_by_links(report, spacing, note):
    nodes, links = [], []
    for island in range(12):
        for member in range(4):
            position = spacing and {"x_m": island * spacing + 40 * member, "y_m": island % 3 * spacing}
            nodes.append(
                {
                    "id": f"{island}.{member}",
                    "radios": [{"channels": ["1"]}],
                    "position": position,
                    "gateway": None if member else {},
                }
            )
        links += [
            {"source": f"{island}.{member + 1}", "target": f"{island}.{member}", "capacity_mbps": 12}
            for member in range(3)
        ]
    topology = {"channels": [{"id": "1"}], "nodes": nodes, "links": links, "interference": {"hop_count": {"hops": 1}}}
    page, _ = report(
        json.dumps({"topology": topology, "demands": [{"source": link["source"], "rate_mbps": 4} for link in links]})
    )
    assert note in page.inner_text("#map-note")
    spread = page.locator("#map").evaluate(INK)
    if spacing:
        page.uncheck("#schematic")
        assert page.locator("#map").evaluate(INK) < spread


def test_fixed_radios_get_their_channels_in_place_of_the_timeline(report):
    text = scenario("benches/scenarios/fixed/wifi20-r2c3.json").replace('"n3"', '"<img src=x onerror=alert(1)>"')
    page, plan = report(text, "--access", "csma")
    assert page.locator("#schedule").is_hidden()
    assert page.locator("#radios tbody tr").count() == len(plan["radios"])
    assert page.locator("#radios tr.changed").count() == plan["comparison"]["retunes"] > 0
    assert f"{100 * plan['comparison']['today_fairness']:.1f}%" in page.inner_text("#comparison")
    page.locator("#radios button").first.click()
    assert ", today " in page.inner_text("#details")


def test_shares_come_first_and_islands_are_listed_worst_first_by_name(report):
    def pair(name, x_m, mbps):
        radio = {"radios": [{"channels": ["1"]}], "interference_range_m": 100}
        nodes = [
            radio | {"id": f"gw-{x_m}", "position": {"x_m": x_m}, "gateway": {}},
            radio | {"id": f"02:{x_m}", "position": {"x_m": x_m + 50}, "label": name},
        ]
        link = {"source": f"02:{x_m}", "target": f"gw-{x_m}", "capacity_mbps": mbps}
        return nodes, [link], [{"source": f"02:{x_m}", "rate_mbps": 10}]

    pairs = [pair("mill", 0, 50), pair("<b>barn</b>", 400, 2), pair("kiln", 800, 6)]
    nodes, links, demands = ([item for part in parts for item in part] for parts in zip(*pairs, strict=True))
    topology = {"channels": [{"id": "1"}], "nodes": nodes, "links": links, "interference": {"rts_cts": {}}}
    page, _ = report(json.dumps({"topology": topology, "demands": demands}), "--objective", "leximin")
    lead = page.inner_text("#shares")
    assert lead.startswith("1 of 3 nodes is served in full") and '"<b>barn</b>" -> Internet gets 20.0%' in lead
    assert page.locator("[data-island]").all_inner_texts() == ["<b>barn</b>", "kiln", "mill"]
    assert "served 10 to 25%" in page.inner_text("#legend") and "02:" not in page.inner_text("#demands")
    before = picture(page)
    page.locator("[data-island]").first.click()
    assert picture(page) != before


def hostile(name):
    """A scenario whose every node is labelled with markup."""
    network = json.loads(scenario(name))
    for node in network["topology"]["nodes"]:
        node["label"] = f"</script><img src=x onerror=alert(1)>{node['id']}"
    return json.dumps(network)


def test_upgrades_are_listed_drawn_as_a_curve_and_found_on_the_map(report):
    network = hostile("benches/scenarios/what-if/two-gateways.json")
    page, advice = report(network, "--budget", 2, "--gateway-cost", 1, command=("upgrade", "--advice"))
    assert "Buy 2 things for 2" in page.inner_text("#upgrades") and page.locator("#curve").evaluate(INK) > 500
    assert "upgrade, in order" in page.inner_text("#legend")
    before = picture(page)
    page.click("[data-upgrade='1']")
    assert advice["steps"][1]["description"] in page.inner_text("#details") and picture(page) != before


def test_outages_are_ranked_and_show_who_is_cut_off(report):
    network = hostile("benches/scenarios/what-if/outages.json")
    page, ranking = report(network, "--gateway-cost", 1, command=("outages", "--ranking"))
    # Each of three gateways shares a row with its backhaul, whose loss does the same.
    assert page.text_content("#outages").count("or its backhaul") == 3
    assert page.locator("[data-outage]").count() == len(ranking["outages"]) - 3
    assert page.inner_text("#outages").count("Remedy:") == 3
    before = picture(page)
    page.click("[data-outage='0']")
    assert page.locator("#details li").count() == len(ranking["outages"][0]["cut_off_nodes"]) == 2
    assert picture(page) != before


def test_a_mesh_that_routes_by_itself_leads_with_today_against_proposed_and_explains_who_is_left_out(report):
    mesh = json.loads(run(BINARY, "import", ROOT / "examples/town.meshviewer.json", "--preset=openwrt", "--country=DE"))
    mesh["topology"]["nodes"][1]["label"] = "<img src=x onerror=alert(1)>"
    mesh["topology"]["nodes"].append({"id": "hermit"})
    page, plan = report(json.dumps(mesh))
    assert page.locator("main section").first.get_attribute("id") == "speeds"
    assert f"Changing {plan['steps'][-1]['changed_nodes']} routers should take" in page.inner_text("#speeds .lead")
    assert page.locator("#routers tbody tr").count() == 17 and "<img" in page.inner_text("#routers")
    assert page.locator("#steps tbody tr").count() == len(plan["steps"]) > 1 and page.locator("#gain").is_visible()
    assert "left out" in page.inner_text("#legend")
    page.click("#left-out summary")
    page.click("#left-out button")
    assert "It has no working link" in page.inner_text("#details")
