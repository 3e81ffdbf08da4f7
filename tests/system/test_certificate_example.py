"""The example that checks a certificate shares no code with the verifier, so each is a test of the other."""

import json
import os
import sys

import pytest
from conftest import BINARY, ROOT, run


def check(scenario, plan, status=0):
    environment = os.environ | {"PYTHONPATH": str(ROOT / "clients/python/src")}
    return run(sys.executable, ROOT / "examples/check_certificate.py", scenario, plan, status=status, env=environment)


def solved(name, folder):
    scenario, path = ROOT / f"benches/scenarios/{name}.json", folder / "plan.json"
    run(BINARY, "solve", scenario, "--certificate", "--time-limit", 3600, "--output", path)
    return scenario, path, json.loads(path.read_text())


@pytest.mark.parametrize("name", ["n60-rtscts-r2c4", "n60-fprim-r2c4", "n60-rtscts-r4c7-combined"])
def test_it_arrives_at_the_bounds_of_the_plan(name, tmp_path):
    scenario, path, plan = solved(name, tmp_path)
    proven = {field: float(bound) for _, field, bound in map(str.split, check(scenario, path).splitlines())}
    fields = ["fairness_upper_bound", "throughput_upper_bound_mbps"]
    assert proven == pytest.approx({field: plan[field] for field in fields}, rel=1e-5)


def test_it_refuses_a_bound_that_is_too_low_and_a_false_clique(tmp_path):
    scenario, path, plan = solved("n60-fprim-r2c4", tmp_path)
    path.write_text(json.dumps(plan | {"fairness_upper_bound": 0.999 * plan["fairness_upper_bound"]}))
    assert "proves only" in check(scenario, path, status=1)

    island = plan["certificate"]["islands"][0]
    clique = next(it["clique"] for it in island["proofs"][0]["price_lists"][0]["limits"] if "clique" in it)
    clique["links"] = list(range(len(island["links"])))
    path.write_text(json.dumps(plan))
    assert "too heavy" in check(scenario, path, status=1)
