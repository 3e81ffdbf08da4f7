"""The chart on a real Kubernetes, with a real PostgreSQL beside it. scripts/test-cluster runs these."""

import contextlib
import csv
import json
import os
import re
import shutil
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from node import ADDRESS, PATIENCE_S, Node, create, eventually, sh

ROOT = Path(__file__).resolve().parents[2]
BINARY = os.environ["MESHPLAN"]
CHART, RELEASED_CHART = ROOT / "helm/meshplan", ROOT / "tests/data/stored/0.2/chart.tgz"
SMALL, LARGE = ROOT / "examples/village.yaml", ROOT / "benches/scenarios/n600-fprim-r2c4.json"
ENDLESS = ["--method", "optimal", "--objective", "throughput", "--slots", 100_000, "--gap", 0, "--time-limit", 3000]
DATABASE = f"postgres://meshplan:not-in-any-log@{ADDRESS}/postgres"

# The node is small, and its pods must all fit.
LITTLE = {"requests": {"cpu": "50m", "memory": "64Mi"}}
VALUES = {"image": {"tag": "test", "pullPolicy": "Never"}, "resources": LITTLE}


@pytest.fixture(scope="session")
def node(tmp_path_factory):
    return Node(tmp_path_factory.mktemp("cluster"), BINARY)


@pytest.fixture(scope="session")
def postgres(node):
    """The name of a Secret with the address of a running PostgreSQL."""
    programs, folder = max(Path("/usr/lib/postgresql").glob("*/bin")), Path("/var/lib/database")
    folder.mkdir()
    shutil.chown(folder, "nobody")
    (folder / "password").write_text("not-in-any-log")
    unprivileged = {"user": "nobody", "cwd": folder}
    sh(f"{programs}/initdb -D data -U meshplan --pwfile password --auth scram-sha-256 --no-sync", **unprivileged)
    (folder / "data/pg_hba.conf").write_text("host all all all scram-sha-256\n")
    sh(f"{programs}/pg_ctl start -D data --log log -o", f"-h {ADDRESS} -k {folder}", **unprivileged)
    sh(f"kubectl create secret generic database --from-literal url={DATABASE}")
    return "database"


class Release:
    def __init__(self, node, name):
        self.node, self.name = node, name
        self.servers = f"--selector app.kubernetes.io/instance={name},app.kubernetes.io/component=server"

    def install(self, chart, values, flags=""):
        sh(f"helm upgrade --install {flags} --values - {self.name}", chart, input=json.dumps(values))
        (deployment,) = self.get("deployments")
        self.deployment = deployment["metadata"]["name"]
        self.url = f"http://{self.node.publish_services()[self.deployment]}:50051"
        self.settle()

    def get(self, kind):
        selector = self.servers if kind == "pods" else f"--selector app.kubernetes.io/instance={self.name}"
        return json.loads(sh(f"kubectl get {kind} {selector} --output json"))["items"]

    def settle(self):
        """Waits until the old pods have gone, and the Service answers."""
        sh(f"kubectl rollout status deployment/{self.deployment} --timeout {PATIENCE_S}s")
        eventually(lambda: not any("deletionTimestamp" in pod["metadata"] for pod in self.get("pods")))
        eventually(lambda: self.meshplan("validate", SMALL))

    def restart(self):
        sh(f"kubectl rollout restart deployment/{self.deployment}")
        self.settle()

    def passes_its_test(self):
        return "fairness    0.5000" in sh(f"helm test {self.name} --logs")

    def meshplan(self, line, *more):
        return sh(f"{BINARY} {line} --server {self.url}", *more)

    def job(self, id):
        (job,) = (it for it in map(json.loads, self.meshplan("jobs list --json").splitlines()) if it["id"] == id)
        return job

    def start_long_job(self, folder):
        """Returns its id once it has saved a plan."""
        id = self.meshplan("jobs submit", LARGE, *ENDLESS).strip()
        eventually(lambda: self.meshplan("jobs get", id, "--output", folder / "early.json"))
        return id

    def end_long_job(self, id, folder):
        self.meshplan("jobs cancel", id)
        self.meshplan("jobs wait", id, "--output", folder / "late.json")
        sh(f"{BINARY} verify", LARGE, folder / "late.json")
        early, late = (json.loads((folder / name).read_text()) for name in ["early.json", "late.json"])
        assert late["throughput_mbps"] >= early["throughput_mbps"]


@pytest.fixture
def release(node, request):
    release = Release(node, request.param)
    yield release
    sh(f"helm uninstall {release.name}")


@contextlib.contextmanager
def repeating(action):
    """Calls `action` again and again during the block, and collects its results. Any failure fails the block."""
    results, ended = [], threading.Event()

    def repeat():
        while not ended.wait(0.2):
            results.append(action())

    with ThreadPoolExecutor() as threads:
        running = threads.submit(repeat)
        try:
            yield results
        finally:
            ended.set()
        running.result()
    assert results


@pytest.mark.parametrize("release", ["demo"], indirect=True)
def test_upgrades_restarts_and_lost_pods_lose_no_solve_and_no_job(release, postgres, tmp_path):
    def solve():
        # `solve` never tries again, so every lost call shows.
        assert "Proven" in release.meshplan("solve", SMALL)

    def submit():
        return release.meshplan("jobs submit", SMALL, "--request-id", uuid.uuid4()).strip()

    release.install(RELEASED_CHART, VALUES)
    assert release.passes_its_test()
    with repeating(solve) as solves:
        release.install(CHART, {}, "--reuse-values")
        release.install(CHART, VALUES | {"database": {"existingSecret": postgres}, "jobs": {"workers": 1}})
        assert release.passes_its_test()
        long_job = release.start_long_job(tmp_path)
        with repeating(submit) as ids:
            release.restart()
            sh("kubectl delete pod", release.get("pods")[0]["metadata"]["name"])
            release.settle()

    # Both servers die without warning, as with their node.
    attempts = eventually(lambda: (job := release.job(long_job))["state"] == "JOB_STATE_RUNNING" and job["attempts"])
    for pod in release.get("pods"):
        container = pod["status"]["containerStatuses"][0]["containerID"].removeprefix("containerd://")
        sh("ctr --namespace k8s.io tasks kill --all --signal KILL", container)
    eventually(lambda: release.job(long_job)["attempts"] > attempts)
    release.settle()
    release.end_long_job(long_job, tmp_path)

    for id in ids:
        release.meshplan("jobs wait", id, "--output", tmp_path / "plan.json")
        sh(f"{BINARY} verify", SMALL, tmp_path / "plan.json")
    assert len(release.meshplan("jobs list --state succeeded").splitlines()) == len(ids)
    assert "not-in-any-log" not in sh(f"kubectl logs {release.servers} --tail -1") + sh("helm get all", release.name)
    print(f"{len(solves)} solves and {len(ids)} jobs, and a long job of {release.job(long_job)['attempts']} attempts")


@pytest.mark.parametrize("release", ["2.mesh.v2"], indirect=True)
def test_sqlite_keeps_its_jobs_through_a_restart_under_an_awkward_name(node, release, tmp_path):
    node.add_volume("jobs")
    release.install(CHART, VALUES | {"replicaCount": 1})
    sqlite = {"enabled": True, "storageClassName": "jobs"}
    release.install(CHART, VALUES | {"replicaCount": 1, "database": {"sqlite": sqlite}})
    assert release.passes_its_test()
    long_job = release.start_long_job(tmp_path)
    release.restart()
    eventually(lambda: release.job(long_job)["attempts"] == 2)
    release.end_long_job(long_job, tmp_path)


@pytest.mark.parametrize("release", ["nightly"], indirect=True)
def test_an_indexed_job_ends_with_one_summary(node, release, postgres):
    data = node.add_volume("data")
    claim = {
        "storageClassName": "data",
        "accessModes": ["ReadWriteOnce"],
        "resources": {"requests": {"storage": "1Gi"}},
    }
    create("PersistentVolumeClaim", "data", claim)
    shutil.copytree(ROOT / "tests/data/small", data / "scenarios")
    count = len(list((data / "scenarios").glob("*.json")))

    values = VALUES | {"database": {"existingSecret": postgres}}
    for revision, (output, way) in enumerate([("alone", {}), ("queued", {"useServer": True, "queue": True})], 1):
        batch = {"enabled": True, "claimName": "data", "shards": 3, "output": output, "resources": LITTLE}
        release.install(CHART, values | {"batch": batch | way})
        sh(f"kubectl wait job/{release.deployment}-batch-{revision} --for condition=Complete --timeout {PATIENCE_S}s")
        rows = list(csv.DictReader((data / output / "summary.csv").read_text().splitlines()))
        assert [row["status"] for row in rows] == ["solved"] * count
        assert all((data / output / row["plan"]).exists() for row in rows)

    # KEDA is not there, but its query can be asked.
    scaling = {"autoscaling": {"enabled": True, "targetJobsPerReplica": 4}}
    rendered = sh("helm template --values - x", CHART, input=json.dumps(values | scaling))
    (query,) = re.findall(r"query: (.*)", rendered)
    ids = [release.meshplan("jobs submit", LARGE, *ENDLESS).strip() for _ in range(5)]
    assert sh(f"psql {DATABASE} --tuples-only --command", query).strip() == "5"
    release.meshplan("jobs cancel", *ids)
