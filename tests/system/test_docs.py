"""Runs the examples in the README and in docs/, page by page, each page in an empty folder.

Every `sh` and `python` block runs, unless the comment `<!-- not run: REASON -->` stands right before it. A `text` block
right after one lists lines that its output must have. A block marked `title="NAME"` is saved as that file.
"""

import os
import re
import subprocess
import sys

import pytest
from conftest import BINARY, ROOT, run, serving

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
INTERPRETERS = {"sh": ["bash", "-euo", "pipefail"], "python": [sys.executable]}
BLOCK = re.compile(
    r"(<!-- not run: [^>]+ -->\n)?```(\w+)(?: title=\"(.+)\")?\n((?s:.*?))```\n(?:\n```text\n((?s:.*?))```)?"
)


@pytest.mark.parametrize("page", [page for page in PAGES if "```sh" in page.read_text()], ids=lambda page: page.name)
def test_examples_work(page, server, tmp_path):
    for folder in ["examples", "helm", "clients"]:
        (tmp_path / folder).symlink_to(ROOT / folder)
    # A stand-in for the desktop, so that --open starts no browser.
    (tmp_path / "xdg-open").symlink_to("/bin/true")
    environment = os.environ | {"PATH": f"{BINARY.parent}:{tmp_path}:{os.environ['PATH']}"}
    environment["PYTHONPATH"] = str(ROOT / "clients/python/src")
    for excuse, language, title, body, expected in BLOCK.findall(page.read_text()):
        if title:
            (tmp_path / title).write_text(body)
        elif language in INTERPRETERS and not excuse:
            script = body.replace("localhost:50051", server)
            done = subprocess.run(
                [*INTERPRETERS[language], "-c", script],
                cwd=tmp_path,
                env=environment,
                text=True,
                timeout=1500,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
            )
            assert done.returncode == 0, script + done.stdout
            assert all(line in done.stdout for line in expected.splitlines()), done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_documented_configuration_is_accepted(tmp_path):
    (example,) = re.findall(r"```toml.*\n((?s:.*?))```", (ROOT / "docs/configuration.md").read_text())
    (tmp_path / "meshplan.toml").write_text(example)
    with serving(
        "serve", "--config", tmp_path / "meshplan.toml", "--listen", "127.0.0.1:0", "--metrics-listen", "127.0.0.1:0"
    ) as ports:
        assert "listening" in ports


def test_the_experiments_run_in_miniature(tmp_path):
    small = ["--nodes", 8, "--seeds", 1, "--time-limit", 600, "--work", tmp_path / "work", "--images", tmp_path]
    printed = run(ROOT / "scripts/experiments", *small)
    assert "Promises kept" in printed and "Pairs and sums" in printed
    assert {path.name for path in tmp_path.glob("*.svg")} == {
        path.name for path in (ROOT / "docs/images").glob("*.svg")
    }
