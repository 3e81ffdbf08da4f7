"""Installs an exported plan on Linux's own Wi-Fi stack and batman-adv in QEMU, and holds the mesh against the plan.

The radios are simulated without path loss, so this shows peering, routes and undoing, and says nothing of speeds.
"""

import argparse
import csv
import re
import shutil
import subprocess
import sys
from pathlib import Path

from common import Plan, meshplan, read

HERE = Path(__file__).parent

# The barn is two hops from either gateway, but only the hall can forward its traffic by another radio. The shed has
# 40 MHz where its neighbours have 80.
MODELS = {"gw0": "Archer C7", "gw1": "WR841", "hall": "Archer C7", "shed": "WDR4300", "barn": "WR841", "mill": "WR841"}
LINKS = [("gw0", "hall", 5), ("hall", "shed", 5), ("hall", "barn", 2.4), ("gw1", "mill", 2.4), ("mill", "barn", 2.4)]
GATEWAYS = ["gw0", "gw1"]

MODULES = ["crc32c_generic", "virtio_ring", "virtio", "mac80211_hwsim", "batman-adv"]
PROGRAMS = {"usr/sbin/ip": "ip", "usr/sbin/iw": "iw", "usr/sbin/batctl": "batctl", "usr/lib/uci": "uci"}
MOST_SECONDS = 1500


def write(path: Path, *lines: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    path.chmod(0o755)


def copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(source, target)


def plan_mesh(work: Path) -> tuple[Plan, Plan]:
    """The prediction for today's channels, and the plan, which is exported to work/routers."""
    write(work / "sites.csv", "id,model,gateway", *(f"{it},{model},{it in GATEWAYS}" for it, model in MODELS.items()))
    write(work / "links.csv", "from,to,band", *(f"{a},{b},{band}" for a, b, band in LINKS))
    flags = ["--preset=openwrt", "--country=DE", "--current-channels=1,36", "--routing=batman-iv", "--downlink-mbps=40"]
    meshplan("import", work / "sites.csv", "--links", work / "links.csv", *flags, "--output", work / "mesh.json")
    meshplan("solve", work / "mesh.json", "--max-retunes=0", "--output", work / "today.json", quiet=True)
    meshplan("solve", work / "mesh.json", "--output", work / "plan.json", quiet=True)
    meshplan("export", work / "mesh.json", work / "plan.json", "--openwrt", work / "routers")
    return read(work / "today.json"), read(work / "plan.json")


def add_system(root: Path, kernel: Path, radios: int) -> None:
    """The programs with their libraries, and the kernel's modules in the order in which they load."""
    for target, name in (PROGRAMS | {"bin/busybox": "busybox"}).items():
        program = Path(shutil.which(name) or sys.exit(f"{name} is missing; run scripts/qemu-mesh"))
        copy(program, root / target)
        for library in re.findall(r"/\S+", subprocess.run(["ldd", program], capture_output=True, text=True).stdout):
            copy(Path(library), root / library.lstrip("/"))
    for applet in set(subprocess.check_output(["busybox", "--list"], text=True).split()) - {"busybox", "ip"}:
        (root / "bin" / applet).symlink_to("busybox")
    write(root / "usr/bin/uci", "#!/bin/sh", 'exec /usr/lib/uci -c "$ROUTER/etc/config" -t "$ROUTER/tmp/.uci" "$@"')
    for name in ["regulatory.db", "regulatory.db.p7s"]:
        copy(Path("/lib/firmware", name), root / "lib/firmware" / name)
    for folder in ["proc", "sys", "dev", "tmp", "run"]:
        (root / folder).mkdir(parents=True)

    version = next((kernel / "lib/modules").iterdir()).name
    listed = subprocess.check_output(["modprobe", "-d", kernel, "-S", version, "-D", "-a", *MODULES], text=True)
    modules = dict.fromkeys(Path(path) for path in re.findall(r"^insmod (\S+)", listed, re.MULTILINE))
    for module in modules:
        copy(module, root / "modules" / module.name)
    write(root / "mesh/modules", *(it.name + (f" radios={radios}" if "hwsim" in it.name else "") for it in modules))
    copy(HERE / "qemu/init", root / "init")


def add_routers(root: Path, work: Path, plan: Plan) -> None:
    radios, hosts, settings = [], [], {name: list[str]() for name in MODELS}
    for index, radio in enumerate(plan["radios"]):
        name, number, channel = radio["node"], radio.get("radio", 0), int(radio["current_channel"])
        band, address = 2.4 if channel < 36 else 5, f"02:00:00:00:{index:02x}:01"
        group = sum(1 << bit for bit, (a, b, own) in enumerate(LINKS) if name in (a, b) and own == band)
        radios.append(f"phy{index} {name} {number} {group} {address}")
        hosts.append(f"{address} {name}" + "_5" * number)
        htmode = "VHT20" if band == 5 and MODELS[name] == "Archer C7" else "HT20"
        options = {"phy": f"phy{index}", "band": f"{int(band)}g", "channel": channel, "htmode": htmode, "country": "DE"}
        settings[name] += [f"config wifi-device radio{number}", *(f"option {it} {to}" for it, to in options.items())]
        settings[name] += [f"config wifi-iface mesh{number}", f"option device radio{number}", "option mode mesh"]
    for name, lines in settings.items():
        router = root / "routers" / name
        write(router / "etc/config/wireless", *lines)
        write(router / "etc/config/system", "config system", f"option hostname {name}")
        copy(HERE / "qemu/network", router / "etc/init.d/network")
        (router / "tmp/.uci").mkdir(parents=True)
    with (work / "routers/order.csv").open(newline="", encoding="utf-8") as file:
        order = [row["node"] for row in csv.DictReader(file)]
    for name in order:
        copy(work / f"routers/{name}.sh", root / f"mesh/{name}.sh")
    copy(HERE.parent / "examples/survey.sh", root / "mesh/survey")
    write(root / "etc/bat-hosts", *hosts)
    users = [name for name in MODELS if name not in GATEWAYS]
    for name, lines in {"radios": radios, "order": order, "gateways": GATEWAYS, "users": users}.items():
        write(root / "mesh" / name, *lines)


def boot(root: Path, kernel: Path, work: Path) -> list[str]:
    """The lines of the guest's console."""
    names = "\n".join(str(path.relative_to(root)) for path in sorted(root.rglob("*")))
    archive = subprocess.check_output(["cpio", "--quiet", "-o", "-H", "newc"], input=names.encode(), cwd=root)
    (work / "initramfs").write_bytes(archive)
    machine = ["-accel", "tcg", "-m", "512", "-nic", "none", "-display", "none", "-no-reboot"]
    system = ["-kernel", str(next((kernel / "boot").glob("vmlinuz*"))), "-initrd", str(work / "initramfs")]
    console = ["-append", "console=ttyS0 quiet panic=-1", "-serial", f"file:{work / 'console.txt'}"]
    subprocess.run(["qemu-system-x86_64", *machine, *system, *console], check=True, timeout=MOST_SECONDS)
    return (work / "console.txt").read_text(encoding="utf-8", errors="replace").splitlines()


def channels(stage: str, plan: Plan) -> list[str]:
    lines = []
    for radio in plan["radios"]:
        parts = [int(part) for part in radio["channel"].split("-")]
        width = 20 + 5 * (parts[-1] - parts[0])
        lines.append(f"{stage} channel {radio['node']} {radio.get('radio', 0)} {parts[0]} {width}")
    return lines


def state(stage: str, plan: Plan) -> list[str]:
    """What the guest should print of a mesh that runs this plan."""
    uplinks = [route["nodes"] for route in plan["routes"] if route["nodes"][-1] in GATEWAYS]
    answers = [f"{stage} answers {nodes[0]}" for nodes in uplinks]
    return [*channels(stage, plan), *answers, *(f"{stage} route {' '.join(nodes)}" for nodes in uplinks)]


def surveyed_channels(work: Path, console: list[str]) -> list[str]:
    """The channels that the import finds in the output of the survey script."""
    write(work / "survey.txt", *(line.removeprefix("SURVEY ") for line in console if line.startswith("SURVEY ")))
    flags = ["--preset=openwrt", "--country=DE", f"--gateway={','.join(GATEWAYS)}", "--routing=batman-iv"]
    meshplan("import", work / "survey.txt", *flags, "--output", work / "surveyed.json")
    nodes = read(work / "surveyed.json")["topology"]["nodes"]
    return [f"surveyed {node['id']} {radio['current_channel']}" for node in nodes for radio in node.get("radios", [])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kernel", type=Path, required=True, help="an unpacked Debian kernel package")
    parser.add_argument(
        "--work", type=Path, default=Path("target/qemu"), help="for the plan, the guest and its console"
    )
    arguments = parser.parse_args()
    work = arguments.work.resolve()
    for folder in ["root", "routers"]:
        shutil.rmtree(work / folder, ignore_errors=True)
    today, plan = plan_mesh(work)
    add_system(work / "root", arguments.kernel, len(plan["radios"]))
    add_routers(work / "root", work, plan)
    console = boot(work / "root", arguments.kernel, work)

    found = [" ".join(line.split()[1:]) for line in console if line.startswith("RESULT ")]
    expected = [*state("today", today), *channels("trial", plan), *state("expired", today), *state("planned", plan)]
    expected += ["done", *(f"surveyed {radio['node']} {radio['channel']}" for radio in plan["radios"])]
    if "done" in found:
        found += surveyed_channels(work, console)
    faults = [f"missing: {line}" for line in expected if line not in found]
    faults += [f"unexpected: {line}" for line in found if line not in expected]
    if faults:
        sys.exit("\n".join([*faults, f"The guest's console is in {work / 'console.txt'}."]))
    print(f"All {len(expected)} channels, answers and routes are as planned, and the unconfirmed plan undid itself.")


if __name__ == "__main__":
    main()
