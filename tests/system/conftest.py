"""The system tests drive the release binary from outside, with real clients, Helm and a browser."""

import contextlib
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

import meshplan
import pytest

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("MESHPLAN", ROOT / "target/release/meshplan"))

OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def run(*command, status=0, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=1500, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout if status == 0 else done.stderr


@contextlib.contextmanager
def serving(*arguments, **options):
    """Yields the ports of a running server, by what its log calls them."""
    with tempfile.NamedTemporaryFile("w") as log:
        process = subprocess.Popen([BINARY, *arguments], stderr=log, **options)
        try:
            deadline = time.monotonic() + 30
            while "listening" not in (text := Path(log.name).read_text()):
                assert process.poll() is None and time.monotonic() < deadline, text
                time.sleep(0.02)
            yield dict(re.findall(r"(listening|serving health|serving metrics).*?127\.0\.0\.1:(\d+)", text))
        finally:
            process.terminate()
            assert process.wait(30) == 0


def certificates(folder):
    """The content of the Secrets that a user would bring."""
    new_key = ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"]
    run(*new_key, "-subj", "/CN=authority", "-keyout", "ca.key", "-out", "ca.crt", cwd=folder)
    secrets = {"own": {"tokens": "secret\n"}}
    for name in ["server", "client"]:
        leaf = ["-addext", "subjectAltName=DNS:demo-meshplan.mesh.svc", "-addext", "basicConstraints=CA:FALSE"]
        run(
            *new_key,
            *leaf,
            "-subj",
            f"/CN={name}",
            "-CA",
            "ca.crt",
            "-CAkey",
            "ca.key",
            "-keyout",
            "tls.key",
            "-out",
            "tls.crt",
            cwd=folder,
        )
        secrets[name] = {file: (folder / file).read_text() for file in ["ca.crt", "tls.crt", "tls.key"]}
    return secrets


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    database = f"sqlite:{tmp_path_factory.mktemp('server') / 'jobs.db'}"
    with serving("serve", "--listen", "127.0.0.1:0", "--database", database) as ports:
        yield f"127.0.0.1:{ports['listening']}"


@pytest.fixture(scope="session")
def planner():
    with meshplan.Planner(program=BINARY) as planner:
        yield planner


@pytest.fixture
def village(planner):
    return planner.read(meshplan.Scenario, ROOT / "examples/village.yaml")
