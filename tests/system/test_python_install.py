"""The package as a new user gets it: installed into an empty virtual environment, outside the checkout."""

import os
import re
import shutil
import sys
import tomllib

import pytest
from conftest import BINARY, OFFLINE, ROOT, run
from playwright.sync_api import expect, sync_playwright

PACKAGE = ROOT / "clients/python"
ENVIRONMENT = os.environ | {"PATH": f"{BINARY.parent}:{os.environ['PATH']}"}


def folder_alone(work):
    return [shutil.copytree(PACKAGE, work / "copy", ignore=shutil.ignore_patterns("gen", "__pycache__"))]


def wheel_with_the_oldest_dependencies(work):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", work, PACKAGE)
    stated = tomllib.loads((PACKAGE / "pyproject.toml").read_text())["project"]["dependencies"]
    return [*work.glob("*.whl"), *(it.replace(">=", "==") for it in stated), "pytest"]


def git_url(_work):
    return [f"git+{ROOT.as_uri()}#subdirectory=clients/python"]


def files_in(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def of_the_command_line(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tutorial")
    (folder / "examples").symlink_to(ROOT / "examples")
    for script in re.findall(r"```sh\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL):
        run("bash", "-ec", script, cwd=folder, env=ENVIRONMENT)
    return files_in(folder)


@pytest.mark.parametrize("source", [folder_alone, wheel_with_the_oldest_dependencies, git_url])
def test_the_tutorial_gives_the_command_lines_files(source, of_the_command_line, tmp_path):
    python, work = tmp_path / "venv/bin/python", tmp_path / "work"
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    run(python, "-m", "pip", "install", *source(tmp_path))
    work.mkdir()
    (work / "examples").symlink_to(ROOT / "examples")
    run(python, "examples/tutorial.py", cwd=work, env=ENVIRONMENT)

    made = files_in(work)
    assert made == {name: of_the_command_line[name] for name in made}
    # The others hand scenarios and plans from one command to the next.
    assert all(re.fullmatch(r"[\w.]+\.json", name) for name in of_the_command_line.keys() - made.keys())
    assert len((ROOT / "examples/tutorial.py").read_text().splitlines()) < 20
    assert next(tmp_path.glob("venv/lib/*/site-packages/meshplan")).joinpath("py.typed").exists()

    if source is wheel_with_the_oldest_dependencies:
        installed_only = ["--override-ini", "pythonpath=", "-p", "no:cacheprovider"]
        run(python, "-m", "pytest", *installed_only, ROOT / "tests/system/test_python.py", cwd=work)


def test_the_stubs_are_those_of_the_definitions(tmp_path):
    run(ROOT / "scripts/python-stubs", tmp_path)
    stored = {
        name: content for name, content in files_in(PACKAGE / "src").items() if re.search(r"_pb2\w*\.pyi?$", name)
    }
    assert files_in(tmp_path) == stored, "run scripts/python-stubs"


def test_the_notebook_runs_and_shows_its_plot_and_its_report(tmp_path):
    environment = ENVIRONMENT | {"PYTHONPATH": str(PACKAGE / "src"), "IPYTHONDIR": str(tmp_path)}
    convert = [sys.executable, "-m", "nbconvert", "--execute", "--to", "html", "--output-dir", tmp_path]
    run(*convert, ROOT / "examples/designs.ipynb", env=environment)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE).new_page()
        # The page that nbconvert makes would fetch scripts for formulas.
        page.route(re.compile("^https?:"), lambda route: route.abort())
        page.goto((tmp_path / "designs.html").as_uri())
        expect(page.locator("table.dataframe")).to_contain_text("up to two")
        expect(page.locator(".jp-OutputArea img")).to_be_visible()
        # The report's scripts fill this table, so they run within the sandbox.
        expect(page.frame_locator("iframe").locator("#demands tbody tr").first).to_be_attached()
