"""The Helm chart: linted, rendered, validated, and run with the real binary. No cluster is involved."""

import base64
import json
import re
import shutil
import tomllib
import urllib.request

import kubernetes_validate
import pytest
import yaml
from conftest import BINARY, ROOT, certificates, run, serving

CHART = ROOT / "helm/meshplan"
KUBERNETES = "1.34"
BATCH = {"enabled": True, "claimName": "data", "shards": 2, "args": ["--objective", "fairness"]}
VALUES = {
    "defaults": {},
    "local-batch": {
        "batch": BATCH,
        "pool": {"workers": 1, "queue": 0},
        "shutdown": {"delaySeconds": 0},
        "auth": {"existingSecret": "own"},
    },
    "sqlite": {
        "replicaCount": 1,
        "database": {"sqlite": {"enabled": True, "storageClassName": "fast"}},
        "jobs": {"workers": 1, "retention_s": 20_000_000},
        "batch": BATCH | {"useServer": True, "queue": True},
    },
    "everything": {
        "tls": {"secretName": "server", "mutual": True, "clientSecretName": "client"},
        "auth": {"tokens": ["first", "second"]},
        "limits": {"max_options": 20_000_000},
        "telemetry": {"otlpEndpoint": "http://127.0.0.1:1"},
        "extraEnv": [{"name": "MESHPLAN_POOL_QUEUE", "value": "5"}],
        "autoscaling": {"enabled": True},
        "networkPolicy": {"enabled": True, "clients": [{"namespaceSelector": {}}]},
        "serviceMonitor": {"enabled": True, "labels": {"release": "monitoring"}},
        "service": {"annotations": {"a": "b"}},
        "podAnnotations": {"a": "b"},
        "nodeSelector": {"pool": "compute"},
        "batch": BATCH | {"useServer": True},
    },
}


def helm(command, values, status=0, release="demo"):
    arguments = ["lint", "--strict"] if command == "lint" else ["template", release, "--namespace", "mesh"]
    return run(
        "helm",
        *arguments,
        CHART,
        "--kube-version",
        KUBERNETES,
        "--values",
        "-",
        input=json.dumps(values),
        status=status,
    )


def render(values, release="demo"):
    return [document for document in yaml.safe_load_all(helm("template", values, release=release)) if document]


def only(documents, kind):
    (document,) = (document for document in documents if document["kind"] == kind)
    return document


@pytest.mark.parametrize("name", VALUES)
def test_chart_lints_and_fits_the_kubernetes_schemas(name):
    helm("lint", VALUES[name])
    for document in render(VALUES[name]):
        if document["kind"] != "ServiceMonitor":  # a custom resource, checked below
            kubernetes_validate.validate(document, KUBERNETES, strict=True)


@pytest.mark.parametrize(
    ("values", "for_calls", "for_server"),
    [({}, 512, 1024), ({"calls": {"memoryMb": 2000}}, 2000, 2512), ({"serverMemoryMb": 400}, 200, 400)],
)
def test_the_pods_memory_follows_the_budget_for_calls(values, for_calls, for_server):
    documents = render(values | {"pool": {"workers": 1, "workerMemoryMb": 36}})
    (container,) = only(documents, "Deployment")["spec"]["template"]["spec"]["containers"]
    assert container["resources"]["limits"]["memory"] == f"{for_server + 100}Mi"
    assert f"[calls]\nmemory_mb = {for_calls}\n" in only(documents, "ConfigMap")["data"]["meshplan.toml"]


def test_postgres_comes_from_a_secret_and_its_queue_steers_the_replicas():
    documents = render(
        {
            "database": {"existingSecret": "own", "secretKey": "uri", "caSecretName": "authority"},
            "autoscaling": {"enabled": True, "targetJobsPerReplica": 4},
            "networkPolicy": {"enabled": True},
            "extraEnv": [{"name": "OTEL_SERVICE_NAME", "value": "mine"}],
        }
    )
    kubernetes_validate.validate(only(documents, "Deployment"), KUBERNETES, strict=True)
    (container,) = only(documents, "Deployment")["spec"]["template"]["spec"]["containers"]
    variables = {it["name"]: it for it in container["env"]}
    assert len(variables) == len(container["env"]) and variables["OTEL_SERVICE_NAME"]["value"] == "mine"
    assert variables["PGSSLROOTCERT"]["value"] in [it["mountPath"] + "/ca.crt" for it in container["volumeMounts"]]
    trigger = only(documents, "ScaledObject")["spec"]["triggers"][1]["metadata"]
    assert variables[trigger["connectionFromEnv"]]["valueFrom"] == {"secretKeyRef": {"name": "own", "key": "uri"}}
    assert "HorizontalPodAutoscaler" not in [document["kind"] for document in documents]

    policy = only(render({"database": {"existingSecret": "own"}, "networkPolicy": {"enabled": True}}), "NetworkPolicy")
    assert policy["spec"]["policyTypes"] == ["Ingress"]


def test_each_pod_tells_the_collector_who_it_is():
    (container,) = only(render({}), "Deployment")["spec"]["template"]["spec"]["containers"]
    variables = {it["name"]: it.get("value") or it["valueFrom"]["fieldRef"]["fieldPath"] for it in container["env"]}
    assert variables["POD_UID"] == "metadata.uid"
    assert "service.instance.id=$(POD_UID)" in variables["OTEL_RESOURCE_ATTRIBUTES"]


def test_the_image_has_roots_and_drains_before_docker_kills_it():
    dockerfile = (ROOT / "docker/Dockerfile").read_text()
    assert "COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/" in dockerfile
    assert "COPY docker/meshplan.toml /etc/meshplan.toml\nENV MESHPLAN_CONFIG=/etc/meshplan.toml" in dockerfile
    assert tomllib.loads((ROOT / "docker/meshplan.toml").read_text())["shutdown"]["grace_s"] + 5 < 10


def test_resources_grace_period_and_selectors_agree():
    documents = render(VALUES["everything"] | {"pool": {"workers": 3, "workerMemoryMb": 1000}})
    template = only(documents, "Deployment")["spec"]["template"]
    assert template["spec"]["containers"][0]["resources"] == {
        "requests": {"cpu": "3", "memory": "4216Mi"},
        "limits": {"memory": "4216Mi"},
    }
    assert template["spec"]["terminationGracePeriodSeconds"] == 5 + 60 + 10
    assert "replicas" not in only(documents, "Deployment")["spec"]

    config = tomllib.loads(only(documents, "ConfigMap")["data"]["meshplan.toml"])
    (container,) = template["spec"]["containers"]
    addresses = [config[key] for key in ["listen", "health_listen", "metrics_listen"]]
    assert addresses == [f"0.0.0.0:{port['containerPort']}" for port in container["ports"]]
    assert config["health_listen"].endswith(f":{container['readinessProbe']['grpc']['port']}")

    services = [document for document in documents if document["kind"] == "Service"]
    batch_labels = only(documents, "Job")["spec"]["template"]["metadata"]["labels"]
    for selector in (service["spec"]["selector"].items() for service in services):
        assert selector <= template["metadata"]["labels"].items() and not selector <= batch_labels.items()
    monitor = only(documents, "ServiceMonitor")["spec"]
    (scraped,) = (
        it for it in services if monitor["selector"]["matchLabels"].items() <= it["metadata"]["labels"].items()
    )
    assert monitor["endpoints"][0]["port"] in [port["name"] for port in scraped["spec"]["ports"]]


@pytest.mark.parametrize(
    ("values", "saying"),
    [
        ({"pool": {"wrokers": 1}}, "wrokers"),
        ({"pool": {"workers": 0}}, "workers"),
        ({"limits": {"max_nods": 1}}, "max_nods"),
        ({"tls": {"mutual": True}}, "tls.secretName"),
        ({"batch": {"enabled": True}}, "batch.claimName"),
        ({"auth": {"tokens": ["a"], "existingSecret": "b"}}, "not both"),
        ({"autoscaling": {"enabled": True, "minReplicas": 11}}, "autoscaling.maxReplicas"),
        ({"autoscaling": {"enabled": True, "targetJobsPerReplica": 1}}, "database.existingSecret"),
        ({"database": {"sqlite": {"enabled": True}}}, "replicaCount"),
        (VALUES["sqlite"] | {"autoscaling": {"enabled": True}}, "autoscaling.enabled"),
        (VALUES["sqlite"] | {"jobs": {"workers": 3}}, "pool.workers"),
        (VALUES["sqlite"] | {"extraEnv": [{"name": "MESHPLAN_DATABASE", "value": "none"}]}, "extraEnv"),
        ({"database": {"existingSecret": "own", "sqlite": {"enabled": True}}}, "not both"),
        ({"database": {"caSecretName": "own"}}, "database.caSecretName"),
        ({"jobs": {"lease_s": 5}}, "jobs needs database"),
        ({"batch": BATCH | {"queue": True, "useServer": True}}, "batch.queue"),
        ({"batch": BATCH | {"args": ["--shards=3"]}}, "batch.shards"),
    ],
)
def test_bad_values_are_refused(values, saying):
    assert saying in helm("template", values, status=1)


def test_every_legal_release_name_gives_legal_names_of_its_own():
    releases = ["mesh.v2", "mesh-v2", "2026", "1.5", "true", "a" * 53, "b" * 40 + "--c", "d" * 41 + ".e", "meshplan.x"]
    names = {}
    for release in releases:
        documents = render(VALUES["everything"], release)
        names[release] = only(documents, "Deployment")["metadata"]["name"]
        for document in documents:
            assert re.fullmatch(r"[a-z]([-a-z0-9]{0,61}[a-z0-9])?", document["metadata"]["name"])
            assert document["metadata"]["labels"]["app.kubernetes.io/instance"] == release
    assert len(set(names.values())) == len(releases)
    assert names["mesh-v2"] == "mesh-v2-meshplan"


class Cluster:
    """Lays a pod's volumes out in a folder, and moves its paths there and its ports to loopback."""

    def __init__(self, documents, folder):
        self.folder, self.service = folder, None
        self.sources = certificates(folder) | {"config": only(documents, "ConfigMap")["data"]}
        for secret in (document for document in documents if document["kind"] == "Secret"):
            self.sources[secret["metadata"]["name"]] = {
                key: base64.b64decode(value).decode() for key, value in secret["data"].items()
            }

    def command(self, pod, name):
        (container,), root = pod["containers"], self.folder / name

        def moved(text):
            text = text.replace("/etc/meshplan", f"{root}/etc/meshplan").replace("/data", f"{self.folder}/data")
            text = text.replace("/var/lib/meshplan", str(root))
            text = re.sub(r"0\.0\.0\.0:\d+", "127.0.0.1:0", text)
            return text.replace("demo-meshplan.mesh.svc:50051", str(self.service))

        volumes = {volume["name"]: volume for volume in pod["volumes"]}
        for mount in (mount for mount in container["volumeMounts"] if mount["name"] not in ["data", "jobs"]):
            secret, folder = volumes[mount["name"]].get("secret"), root / mount["mountPath"].lstrip("/")
            files = self.sources[secret["secretName"] if secret else "config"]
            folder.mkdir(parents=True, exist_ok=True)
            for key in [item["key"] for item in secret["items"]] if secret and "items" in secret else files:
                (folder / key).write_text(files[key] if secret else moved(files[key]))
        arguments = [moved(argument) for argument in container["args"]]
        if any(argument.startswith("--tls-ca") for argument in arguments):
            arguments.append("--tls-server-name=demo-meshplan.mesh.svc")
        return arguments, {it["name"]: moved(it["value"]) for it in container.get("env", []) if "value" in it}


@pytest.mark.parametrize("name", VALUES)
def test_the_binary_runs_as_the_chart_configures_it(name, tmp_path):
    documents = render(VALUES[name])
    cluster = Cluster(documents, tmp_path)
    arguments, environment = cluster.command(only(documents, "Deployment")["spec"]["template"]["spec"], "server")
    with serving(*arguments, env=environment) as ports:
        cluster.service = f"127.0.0.1:{ports['listening']}"
        probe = [
            "-plaintext",
            "-protoset",
            tmp_path / "health.binpb",
            f"127.0.0.1:{ports['serving health']}",
            "grpc.health.v1.Health/Check",
        ]
        with serving("serve", "--listen", "127.0.0.1:0") as plain:
            run(
                "grpcurl",
                "-plaintext",
                "-protoset-out",
                probe[2],
                f"127.0.0.1:{plain['listening']}",
                "describe",
                "grpc.health.v1.Health",
            )
        assert '"SERVING"' in run("grpcurl", *probe)

        arguments, environment = cluster.command(only(documents, "Pod")["spec"], "test")
        assert "fairness    0.5000" in run(BINARY, *arguments, env=environment)
        with urllib.request.urlopen(f"http://127.0.0.1:{ports['serving metrics']}/metrics") as page:
            assert b'meshplan_requests_total{method="Solve",status="OK"} 1' in page.read()

        for job in (document["spec"] for document in documents if document["kind"] == "Job"):
            shutil.copytree(ROOT / "tests/data/small", tmp_path / "data/scenarios")
            arguments, environment = cluster.command(job["template"]["spec"], "job")
            for index in range(job["completions"]):
                run(BINARY, *arguments, env=environment | {"JOB_COMPLETION_INDEX": str(index)})
            assert len(list((tmp_path / "data/plans").glob("*.plan.json"))) == 11
            assert (tmp_path / "data/plans/summary.csv").read_text().count("solved") == 11
