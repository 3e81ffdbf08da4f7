"""A router in a folder: OpenWrt's own uci, and busybox for the shell and every other command.

netifd, the radios and the clock are stood in for. A reload notes the settings that are then in force, `iw` prints a
file, and a timer waits until the test ends it.
"""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

from conftest import run

UCI, BUSYBOX = (
    shutil.which(name) or f"{name} is missing; run scripts/install-test-tools" for name in ["uci", "busybox"]
)
APPLETS = ["ash", "cat", "date", "grep", "mkdir", "mkfifo", "readlink", "rm", "sed", "sh", "sort", "touch"]

STAND_INS = {
    "bin/uci": 'exec {uci} -c {root}/etc/config -t {root}/tmp/.uci "$@"',
    "bin/sleep": '[ "$1" -ge 60 ] || exit 0; mkfifo {root}/timers/$$; read -r _ <{root}/timers/$$',
    "bin/iw": "cat {root}/iw/$2",
    "etc/init.d/network": "uci show >{root}/running.$$; {busybox} mv {root}/running.$$ {root}/running",
}


def parse(shown):
    """The output of `uci show`, less the scripts' own records."""
    # A record's value has several lines, which look like settings.
    shown = re.sub(r"^meshplan\.[\w.]+='[^']*'", "", shown, flags=re.MULTILINE)
    lines = (line.partition("=") for line in shown.splitlines())
    packages = ("wireless.", "network.", "sqm.", "gluon.", "gluon-core.")
    return {key: value.strip("'") for key, _, value in lines if key.startswith(packages) and value}


class Router:
    def __init__(self, root, files):
        """`files` maps paths on the router to their content; those that start with #! are programs."""
        self.root, self.sessions, self.timers = root, set(), []
        for folder in ["bin", "timers", "tmp/.uci", "etc/uci-defaults"]:
            (root / folder).mkdir(parents=True)
        for applet in APPLETS:
            (root / "bin" / applet).symlink_to(BUSYBOX)
        for path, body in STAND_INS.items():
            self.write(path, f"#!{root}/bin/ash\n" + body.format(root=root, uci=UCI, busybox=BUSYBOX))
        for path, content in files.items():
            self.write(path, content)
        self.environment = {"PATH": f"{root}/bin", "CONFIG": f"{root}/etc/config"}
        self.shell(f"{root}/etc/init.d/network")

    def write(self, path, content):
        (self.root / path).parent.mkdir(parents=True, exist_ok=True)
        (self.root / path).write_text(content)
        (self.root / path).chmod(0o755 if content.startswith("#!") else 0o644)

    def shell(self, command):
        return run(self.root / "bin/ash", "-c", command, env=self.environment)

    def run(self, script, step, status=0, **variables):
        """Runs a step as through ssh, waits for what it leaves in the background, and returns all that it said."""
        with script.open() as text:
            process = subprocess.Popen(
                [self.root / "bin/ash", "-s", step],
                stdin=text,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                cwd=self.root,
                env=self.environment | {name: str(value) for name, value in variables.items()},
                start_new_session=True,
            )
        self.sessions.add(process.pid)
        said = process.communicate(timeout=600)[0]
        self.settle()
        assert process.returncode == status, said
        return said

    def processes(self):
        """The living processes that the scripts started."""
        found, seen = [], set()
        # A process may start another and end while the list is read, so it is read until it has nothing new.
        while unseen := {name for name in os.listdir("/proc") if name.isdigit()} - seen:
            seen |= unseen
            for name in unseen:
                with contextlib.suppress(OSError):
                    state, _, _, session = Path(f"/proc/{name}/stat").read_text().rpartition(")")[2].split()[:4]
                    if state != "Z" and int(session) in self.sessions:
                        found.append(int(name))
        return found

    def settle(self):
        """Waits until only timers are left, each of which is a shell and its `sleep`."""
        deadline = time.monotonic() + 600
        while True:
            waiting = list((self.root / "timers").iterdir())
            if len(self.processes()) == 2 * len(waiting):
                break
            assert time.monotonic() < deadline
            time.sleep(0.005)
        self.timers += [timer for timer in waiting if timer not in self.timers]

    def expire(self, place=-1):
        """Ends the newest timer, or another."""
        timer = self.timers.pop(place)
        with timer.open("w") as pipe:
            timer.unlink()
            pipe.write("\n")
        self.settle()

    def power_off(self):
        while processes := self.processes():
            for process in processes:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(process, signal.SIGKILL)
        self.sessions.clear()
        while self.timers:
            self.timers.pop().unlink()
        shutil.rmtree(self.root / "tmp")
        (self.root / "tmp/.uci").mkdir(parents=True)

    def reboot(self):
        """Starts as OpenWrt does: it sources each script in /etc/uci-defaults once, and then starts the network."""
        self.power_off()
        for script in sorted((self.root / "etc/uci-defaults").iterdir()):
            self.shell(f"(. {script}) && rm {script}")
        self.shell(f"uci commit; {self.root}/etc/init.d/network")

    def running(self):
        return parse((self.root / "running").read_text())

    def stored(self):
        return parse(run(UCI, "-c", self.root / "etc/config", "-t", self.root / "no-changes", "show"))


def wireless(*radios):
    """/etc/config/wireless. Each radio is a dict of options, with those of its mesh interface under "mesh"."""
    lines = []
    for number, radio in enumerate(radios):
        mesh = {"device": f"radio{number}", "mode": "mesh", "network": f"net{number}"} | radio.get("mesh", {})
        own = {"phy": f"phy{number}", "country": "DE"} | {name: it for name, it in radio.items() if name != "mesh"}
        for header, options in [(f"wifi-device radio{number}", own), (f"wifi-iface mesh{number}", mesh)]:
            lines += [f"config {header}", *(f"\toption {name} '{it}'" for name, it in options.items())]
    return "\n".join(lines) + "\n"
