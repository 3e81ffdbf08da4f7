"""What a router's script changes, what it refuses, and how it is undone, under real uci and busybox."""

import collections
import contextlib
import json
import re
import tempfile
from pathlib import Path
from typing import NamedTuple

import pytest
from conftest import BINARY, run
from openwrt import Router, wireless

TWO = {"band": "2g", "channel": 1, "htmode": "HT20"}
FIVE = {"band": "5g", "channel": 36, "htmode": "VHT20"}
SQM = {"etc/config/sqm": "", "etc/init.d/sqm": "#!/bin/sh\n", "sys/class/net/br-lan/type": "1"}
GLUON = {"etc/config/gluon": "config wireless wireless\n"}
SUPPLICANT = {"bin/wpa_supplicant": '#!/bin/sh\n[ "$1" = -vmesh ]\n'}
LOW, HIGH = range(36, 65, 4), range(100, 166, 4)


def iw(channels, **marks):
    """As `iw phy X info` lists channels. `marks` maps a remark to the channels that have it."""
    lines = []
    for channel in channels:
        remarks = "".join(f" ({name.replace('_', ' ')})" for name, marked in marks.items() if channel in marked)
        lines.append(
            f"\t\t\t* {(2407 if channel < 36 else 5000) + 5 * channel}.0 MHz [{channel}] (20.0 dBm){remarks}\n"
        )
    return "".join(lines)


def export(folder, *changes, flags=()):
    """The script of a router whose radios change as in "1>6". A guess is written "1?>6", and a new radio ">6"."""
    pairs = [change.split(">") for change in changes]
    channels = {}
    for name in {name.rstrip("?") for pair in pairs for name in pair} - {""}:
        first, _, last = name.partition("-")
        parts = [str(part) for part in range(int(first), int(last or first) + 1, 4)]
        channels |= {part: {"id": part} for part in parts} | {name: {"id": name, "combines": parts if last else []}}

    def radio(today, planned):
        if not today:
            return {"channels": [planned], "unconfigured": True}
        name = today.rstrip("?")
        return {"channels": sorted({name, planned}), "current_channel": name, "current_channel_assumed": "?" in today}

    def scenario(name, radios):
        nodes = [{"id": "10.0.0.1", "gateway": {}, "radios": radios}, {"id": "10.0.0.2", "radios": radios}]
        links = [{"source": a["id"], "target": b["id"], "capacity_mbps": 20} for a, b in [nodes, nodes[::-1]]]
        topology = {"channels": sorted(channels.values(), key=lambda it: ("-" in it["id"], it["id"].zfill(3)))}
        topology |= {
            "nodes": nodes,
            "links": links,
            "access": "ACCESS_CSMA",
            "interference": {"hop_count": {"hops": 2}},
        }
        demands = [{"source": "10.0.0.2", "rate_mbps": 1}, {"target": "10.0.0.2", "rate_mbps": 4}]
        (folder / name).write_text(json.dumps({"topology": topology, "demands": demands}))

    # The plan is made for radios that have no other choice.
    folder = Path(tempfile.mkdtemp(dir=folder))
    scenario("forced.json", [{"channels": [planned]} for _, planned in pairs])
    scenario("mesh.json", [radio(*pair) for pair in pairs])
    plan = json.loads(run(BINARY, "solve", "forced.json", "-o", "-", cwd=folder))
    # Its comparison is with the forced channels, which are not today's.
    del plan["comparison"]
    (folder / "plan.json").write_text(json.dumps(plan))
    run(BINARY, "export", "mesh.json", "plan.json", "--openwrt", "out", "--country", "DE", *flags, cwd=folder)
    return folder / "out/10.0.0.2.sh"


@contextlib.contextmanager
def router_with(folder, *radios, files=None):
    abilities = {f"iw/phy{number}": iw([*range(1, 14), *LOW, *HIGH]) for number in range(len(radios))}
    usual = {"etc/config/wireless": wireless(*radios), "etc/config/network": "config interface lan\n"} | abilities
    router = Router(Path(tempfile.mkdtemp(dir=folder)), usual | (files or {}))
    try:
        yield router
    finally:
        router.power_off()


CHANGES = {
    "one radio of two": (["1>6", "36>36"], [FIVE, TWO], {}, {"radio1.channel": "6"}),
    "a guess is not written": (
        ["1?>11", "36?>36"],
        [TWO | {"channel": 6}, FIVE | {"channel": 44}],
        {},
        {"radio0.channel": "11"},
    ),
    "an unchanged radio need not exist": (["1?>6", "36?>36"], [TWO], {}, {"radio0.channel": "6"}),
    "a width without its guess": (["36?>36-48"], [FIVE | {"channel": 44}], {}, {"radio0.htmode": "VHT80"}),
    "the generation stays": (
        ["36>44-48"],
        [FIVE | {"htmode": "HE20"}],
        {},
        {"radio0.channel": "44", "radio0.htmode": "HE40"},
    ),
    "40 MHz upward": (["1>1-5"], [TWO], {}, {"radio0.htmode": "HT40"}),
    "40 MHz downward": (["1>7-11"], [TWO], {}, {"radio0.channel": "11", "radio0.htmode": "HT40"}),
    "the tri-band radio on today's channel": (["36>44"], [FIVE | {"channel": 100}, FIVE], {}, {"radio1.channel": "44"}),
    "the tri-band radio that meshes": (
        ["36?>44"],
        [FIVE | {"mesh": {"mode": "ap"}}, FIVE],
        {},
        {"radio1.channel": "44"},
    ),
    "two radios swap": (
        ["36>44", "44>36"],
        [FIVE, FIVE | {"channel": 44}],
        {},
        {"radio0.channel": "44", "radio1.channel": "36"},
    ),
    "a new radio": (["36>36", ">44"], [FIVE | {"channel": "auto"}, FIVE], {}, {"radio0.channel": "44"}),
    "radar with wpad-mesh": (["36>100"], [FIVE], SUPPLICANT, {"radio0.channel": "100"}),
    "a radio found by its path": (
        ["36>44"],
        [FIVE | {"phy": "", "path": "pci0/wifi+1"}, FIVE | {"disabled": 1}],
        {f"sys/devices/pci0/wifi/phy{number}": "" for number in range(2)} | {"iw/phy0": iw(HIGH)},
        {"radio0.channel": "44"},
    ),
}


@pytest.mark.parametrize("changes, radios, files, expected", CHANGES.values(), ids=CHANGES)
def test_a_script_changes_only_what_the_plan_changes(tmp_path, changes, radios, files, expected):
    script = export(tmp_path, *changes)
    with router_with(tmp_path, *radios, files=files) as router:
        for phy in router.root.glob("sys/devices/*/*/phy*"):
            (router.root / "sys/class/ieee80211" / phy.name).mkdir(parents=True)
            (router.root / "sys/class/ieee80211" / phy.name / "device").symlink_to(phy.parent)
        before = router.stored()
        after = before | {f"wireless.{key}": value for key, value in expected.items()}
        assert router.run(script, "check").count(" -> ") == len(expected) and not router.shell("uci changes")
        for step in ["apply", "apply", "confirm", "apply", "confirm"]:
            router.run(script, step)
            assert router.running() == after
        assert router.stored() == after
        router.run(script, "revert")
        assert router.running() == router.stored() == before


STATION = "config wifi-iface uplink\n\toption device radio0\n\toption mode sta\n"
LIMITS = {"flags": ["--rate-limits"]}
REFUSALS = {
    "no such band": (["36>44"], [TWO], {}, {}, "in band 5g"),
    "a disabled radio": (["36>44"], [FIVE | {"disabled": 1}], {}, {}, "enabled radio"),
    "a disabled interface": (["36>44"], [FIVE | {"mesh": {"disabled": 1}}], {}, {}, "enabled mesh interface"),
    "an uplink": (["36>44"], [FIVE], {"etc/config/wireless": wireless(FIVE) + STATION}, {}, "client of another"),
    "another channel today": (["36>44"], [FIVE | {"channel": 40}], {}, {}, "plan starts from channel 36"),
    "two radios that may be meant": (["36?>44"], [FIVE | {"channel": 48}] * 2, {}, {}, "cannot tell which"),
    "one radio for two": (["36?>36", "40?>44"], [FIVE], {}, {}, "in band 5g"),
    "half a band": (["100>36"], [FIVE | {"channel": 100}], {"iw/phy0": iw(HIGH)}, {}, "cannot use channel 36"),
    "a disabled part": (["36>36-48"], [FIVE], {"iw/phy0": iw(LOW, disabled=[48])}, {}, "cannot use channel 48"),
    "no sending": (["36>44"], [FIVE], {"iw/phy0": iw(LOW, no_IR=[44])}, {}, "may only listen"),
    "a tri-band radio that iw does not know": (
        ["36>44"],
        [FIVE | {"phy": "x"}, FIVE],
        {},
        {},
        "which part of its band",
    ),
    "a width far from its guess": (["36?>36-48"], [FIVE | {"channel": 100}], {}, {}, "none of the channels"),
    "80 MHz on 802.11n": (["36>36-48"], [FIVE | {"htmode": "HT20"}], {}, {}, "802.11ac"),
    "160 MHz on a narrower radio": (["36>36-64"], [FIVE], SUPPLICANT, {}, "cannot use 160 MHz"),
    "radar": (["36>100"], [FIVE], {}, {}, "wpad-mesh"),
    "limits without SQM": (["1>6"], [TWO], {}, LIMITS, "sqm-scripts"),
    "limits on Gluon": (["1>6"], [TWO], SQM | GLUON, LIMITS, "bridged"),
    "limits on a bridge": (["1>6"], [TWO], SQM | {"sys/class/net/br-lan/brif/bat0": ""}, LIMITS, "bridged"),
    "others' changes": (["1>6"], [TWO], {"tmp/.uci/network": "network.lan.proto='dhcp'\n"}, {}, "not committed"),
}


@pytest.mark.parametrize("changes, radios, files, options, reason", REFUSALS.values(), ids=REFUSALS)
def test_a_router_that_cannot_do_the_job_is_left_alone(tmp_path, changes, radios, files, options, reason):
    script = export(tmp_path, *changes, **options)
    with router_with(tmp_path, *radios, files=files) as router:
        before = router.shell("uci show")
        for step in ["check", "apply"]:
            assert reason in router.run(script, step, status=1)
        assert router.shell("uci show") == before and not router.timers


@pytest.mark.parametrize("name, value", [("MINUTES", "2h"), ("MINUTES", "08"), ("DELAY", "-1"), ("ROUTES", "yes")])
def test_a_variable_that_cannot_work_is_refused(tmp_path, name, value):
    with router_with(tmp_path, TWO) as router:
        said = router.run(export(tmp_path, "1>6"), "apply", status=1, **{name: value})
        assert name.lower() in said.lower() and not router.shell("uci changes")


FIRMWARES = {
    "OpenWrt": ({}, [], None),
    "Gluon 2023": (GLUON | {"lib/gluon/gluon-version": "v2023.2.4"}, ["gluon.wireless"], None),
    "Gluon 2021": (
        {"etc/config/gluon-core": "config wireless\n", "lib/gluon/gluon-version": "v2021.1.2"},
        ["gluon-core.@wireless[0]"],
        "resets the channel width",
    ),
    "LibreMesh": ({"etc/config/lime-node": ""}, [], "lime-config"),
    "AREDN": ({"etc/config.mesh/setup": ""}, [], "node-setup"),
}


@pytest.mark.parametrize("files, sections, warning", FIRMWARES.values(), ids=FIRMWARES)
def test_a_firmware_is_told_to_keep_the_channels_or_warned_of(tmp_path, files, sections, warning):
    with router_with(tmp_path, TWO, files=files) as router:
        before, said = router.running(), router.run(export(tmp_path, "1>6"), "apply")
        kept = {f"{section}.preserve_channels": "1" for section in sections}
        assert router.running() == before | kept | {"wireless.radio0.channel": "6"}
        assert warning in said if warning else "warning" not in said
        router.expire()
        assert router.running() == router.stored() == before


def test_an_expiry_leaves_the_changes_of_others_alone(tmp_path):
    with router_with(tmp_path, TWO) as router:
        before = router.stored()
        router.run(export(tmp_path, "1>6"), "apply")
        router.shell("uci set wireless.radio0.txpower=10")
        router.expire()
        assert router.stored() == before and router.running() == before | {"wireless.radio0.txpower": "10"}


def test_a_plan_can_be_reverted_after_an_upgrade(tmp_path):
    script = export(tmp_path, "1>6")
    with router_with(tmp_path, TWO) as old:
        before = old.stored()
        for step in ["apply", "confirm"]:
            old.run(script, step)
        kept = {f"etc/config/{path.name}": path.read_text() for path in (old.root / "etc/config").iterdir()}
    with router_with(tmp_path, TWO, files=kept) as upgraded:
        upgraded.run(script, "revert")
        assert upgraded.stored() == before


class State(NamedTuple):
    """What a router should be doing. Plan 2 was made for a network with plan 1 installed."""

    installed: int = 0
    is_on_trial: bool = False

    def after(self, step, plan):
        """The next state, and whether the step succeeds."""
        in_force = self.installed + self.is_on_trial
        if step in ["expire", "reboot"]:
            return State(self.installed), True
        if step in ["commit", "expire an older timer"]:
            return self, True
        if plan == in_force and step == "revert":
            return State(plan - 1), True
        if plan == in_force:
            return (State(plan) if step == "confirm" else self), True
        is_next = plan == in_force + 1 and not self.is_on_trial
        if is_next and step == "apply":
            return State(self.installed, True), True
        return self, step == "revert" and plan > in_force and not self.is_on_trial


def test_every_sequence_of_steps_ends_in_the_right_settings(tmp_path):
    """Tries every step in every state that the router's files and timers can reach."""
    scripts = {
        1: export(tmp_path, "1>6", "36>36-48", flags=["--rate-limits", "--static-routes"]),
        2: export(tmp_path, "6>11", "36-48>44"),
    }
    steps = [(step, plan) for plan in scripts for step in ["apply", "confirm", "revert"]]
    steps += [(step, None) for step in ["expire", "expire an older timer", "reboot", "commit"]]

    with router_with(tmp_path, TWO, FIVE, files=SQM) as router:
        settings = [router.running()]
        for script in scripts.values():
            router.run(script, "apply")
            router.run(script, "confirm")
            settings.append(router.running())
    assert [it["wireless.radio0.channel"] for it in settings] == ["1", "6", "11"]
    assert [it.get("network.meshplan_hop1.gateway") for it in settings] == [None, "10.0.0.1", None]
    assert [it.get("sqm.meshplan.upload") for it in settings] == [None, "4000", "4000"]

    def take(router, state, step, plan):
        following, succeeds = state.after(step, plan)
        if plan:
            router.run(scripts[plan], step, status=0 if succeeds else 1)
        elif step == "commit":
            router.shell("uci commit")
        elif step == "reboot":
            router.reboot()
        elif step == "expire" and router.timers:
            router.expire()
        elif len(router.timers) > state.is_on_trial:
            router.expire(0)
        return following

    def fingerprint(router):
        files = [path.name for folder in ["tmp", "etc/uci-defaults"] for path in (router.root / folder).iterdir()]
        records = re.sub(r"\s+", " ", router.shell("uci -q show meshplan; uci changes"))
        return str(sorted(router.stored().items())), records, *sorted(files), min(len(router.timers), 2)

    paths, seen = collections.deque([[]]), set()
    while paths:
        path = paths.popleft()
        with router_with(tmp_path, TWO, FIVE, files=SQM) as router:
            state = State()
            for step in path:
                state = take(router, state, *step)
            assert router.running() == settings[state.installed + state.is_on_trial], path
            assert state.is_on_trial or router.stored() == settings[state.installed], path
            if (key := (state, fingerprint(router))) not in seen:
                seen.add(key)
                paths.extend([*path, step] for step in steps)
    assert len({state for state, _ in seen}) == 5
