"""A server of the program's own, on loopback."""

import json
import os
import secrets
import shutil
import subprocess
import tempfile
import time
import weakref
from pathlib import Path

from ._errors import MeshplanError
from ._options import Connecting

TIME_TO_START_S = 60


class LocalServer:
    """It ends with this program however that ends, since its standard input then closes."""

    def __init__(self, options: Connecting) -> None:
        name = os.fspath(options.get("program", "meshplan"))
        program = shutil.which(name)
        if program is None:
            raise MeshplanError(f"there is no program {name!r}; install meshplan, or give the address of a server")
        folder = Path(tempfile.mkdtemp(prefix="meshplan-"))
        command = [program, "serve", "--listen=127.0.0.1:0", "--log-format=json", "--grace=0", "--until-stdin-closes"]
        command.append(f"--database={options.get('database', f'sqlite:{folder}/jobs.db')}")
        if "workers" in options:
            command.append(f"--workers={options['workers']}")
        if "config" in options:
            command.append(f"--config={os.fspath(options['config'])}")

        # Such variables are meant for other servers. The log must have the line that gives the port.
        environment = {key: value for key, value in os.environ.items() if not key.startswith("MESHPLAN_")}
        environment["MESHPLAN_LOG_LEVEL"] = "info"
        # A token keeps the machine's other users out. Jobs belong to their token, so lasting ones need the user's own.
        self.token = options.get("token") or (None if "database" in options else secrets.token_hex())
        if self.token is not None:
            environment["MESHPLAN_AUTH_TOKENS"] = self.token

        with open(folder / "log", "wb") as log:
            # In a session of its own, the server does not hear the Ctrl-C that is meant for one solve.
            process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stderr=log, env=environment, start_new_session=True
            )
        self.stop = weakref.finalize(self, _stop, process, folder, os.getpid())
        try:
            self.address = _await_address(process, folder / "log")
        except BaseException:
            self.stop()
            raise


def _await_address(process: subprocess.Popen[bytes], log: Path) -> str:
    deadline = time.monotonic() + TIME_TO_START_S
    while process.poll() is None and time.monotonic() < deadline:
        for line in log.read_text(errors="replace").splitlines(keepends=True):
            if '"listening"' in line and line.endswith("\n"):
                event = json.loads(line)
                return str(event.get("fields", event)["address"])
        time.sleep(0.005)
    raise MeshplanError(f"the server did not start: {log.read_text(errors='replace').strip()}")


def _stop(process: subprocess.Popen[bytes], folder: Path, owner: int) -> None:
    # A forked child that ends must leave its parent's server alone.
    if os.getpid() == owner:
        process.terminate()
        process.communicate()
        shutil.rmtree(folder)
