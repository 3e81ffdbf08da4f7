"""Each example client, generated from proto/ and run against the real server."""

import re

import pytest
from conftest import BINARY, ROOT, run


@pytest.mark.parametrize("language", ["python", "go", "typescript", "java"])
def test_client_prints_the_stream_and_the_details_of_a_refusal(language, server):
    output = run(ROOT / "clients" / language / "run", server)
    for line in [
        "C=1: LP 0.250",
        "best 0.250, bound 0.250",
        "plan: fairness 0.250",
        'refused: scenario.demands[0].source: unknown node "nowhere"',
    ]:
        assert line in output


@pytest.mark.parametrize("language", ["go", "typescript", "java"])
def test_client_goes_from_a_map_to_the_command_lines_report(language, server, tmp_path):
    (tmp_path / "town.json").symlink_to(ROOT / "examples/town.meshviewer.json")
    output = run(ROOT / "clients" / language / "run", "report", server, "town.json", "own.html", cwd=tmp_path)
    assert "Read town.json as" in output
    run(BINARY, *["import", "town.json", "--preset=openwrt", "--country=DE", "--output=mesh.json"], cwd=tmp_path)
    run(BINARY, "solve", "mesh.json", "--report", "report.html", cwd=tmp_path)
    assert (tmp_path / "own.html").read_bytes() == (tmp_path / "report.html").read_bytes()


@pytest.mark.parametrize("language", ["go", "typescript", "java"])
def test_client_submits_a_job_and_collects_it_in_another_run(language, server):
    (id,) = re.findall(r"[-0-9a-f]{36}", run(ROOT / "clients" / language / "run", "job", server))
    assert "plan: fairness 0.500" in run(ROOT / "clients" / language / "run", "job", server, id)


def test_the_python_client_asks_what_to_buy_and_what_could_fail(server):
    output = run(ROOT / "clients/python/run", server)
    assert 'buy: make "barn" a gateway of 50 Mbit/s, for 300: fairness 0.500' in output
    assert 'worst: gateway "roof" cuts off 1; remedy: make ' in output


def test_reflection_describes_the_service(server):
    assert "meshplan.v1.PlannerService" in run("grpcurl", "-plaintext", server, "list")
    assert "stream .meshplan.v1.SolveResponse" in run("grpcurl", "-plaintext", server, "describe")
