"""Each example client, generated from proto/ and run against the real server."""

import pytest
from conftest import ROOT, run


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


def test_the_python_client_asks_what_to_buy_and_what_could_fail(server):
    output = run(ROOT / "clients/python/run", server)
    assert 'buy: make "barn" a gateway of 50 Mbit/s, for 300: fairness 0.500' in output
    assert 'worst: gateway "roof" cuts off 1; remedy: make ' in output


def test_reflection_describes_the_service(server):
    assert "meshplan.v1.PlannerService" in run("grpcurl", "-plaintext", server, "list")
    assert "stream .meshplan.v1.SolveResponse" in run("grpcurl", "-plaintext", server, "describe")
