"""`cargo install`, as a new user would run it, from outside the checkout."""

import json
import re
import tarfile

import pytest
from conftest import BINARY, ROOT, run

# Sharing the build folder spares compiling HiGHS again.
TARGET = BINARY.parents[1]


@pytest.fixture(scope="module", autouse=True)
def restore_the_binary():
    yield
    run("cargo", "build", "--release", "--locked", cwd=ROOT)


def packaged(folder):
    run("cargo", "package", "--locked", "--no-verify", "--allow-dirty", "--target-dir", folder, cwd=ROOT)
    with tarfile.open(next(folder.glob("package/*.crate"))) as crate:
        crate.extractall(folder / "crate")
    return ["--path", next((folder / "crate").iterdir())]


def committed(_folder):
    return ["--git", ROOT.as_uri()]


@pytest.mark.parametrize("source", [packaged, committed])
def test_an_installed_binary_solves_a_generated_network(source, tmp_path):
    # What is tested is that all the files are there, which an unoptimised build shows much sooner.
    options = ["--locked", "--target-dir", TARGET, "--config", "profile.release.package.meshplan.opt-level=0"]
    run("cargo", "install", "--root", tmp_path, *options, *source(tmp_path), cwd=tmp_path)
    installed = tmp_path / "bin/meshplan"
    run(installed, "generate", "--nodes", 30, "--output", "mesh.json", cwd=tmp_path)
    plan = json.loads(
        run(
            installed,
            "solve",
            "mesh.json",
            "--objective",
            "fairness",
            "--output",
            "-",
            "--report",
            "report.html",
            cwd=tmp_path,
        )
    )
    assert 0 < plan["fairness"] <= plan["fairness_upper_bound"]


def test_the_demo_prints_what_the_readme_shows():
    (shown,) = re.findall(r"```console\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    printed = run("bash", "-c", "scripts/demo 2>&1", cwd=ROOT)
    # Figures may differ in their last digits between machines.
    shape = re.compile(r"\d[\d.]*|\s+")
    for line in (line for line in shown.splitlines() if not line.strip().startswith("...")):
        assert shape.sub("", line).split('"')[0] in shape.sub("", printed)
