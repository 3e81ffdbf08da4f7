"""The package's calls, against real servers."""

import ast
import asyncio
import contextlib
import inspect
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import grpc
import meshplan
import pytest
from conftest import BINARY, certificates, run, serving
from meshplan import _options, _wording
from meshplan.v1 import jobs_pb2, plan_pb2
from python_support import ENDLESS, LARGE, ROOT, TOWN, wait_until

# Flags about files, the terminal and the connection, which Python has other ways for.
ELSEWHERE = "output report open progress help server token token_file gzip config verbose account advice ranking"
ELSEWHERE += " plan_output tls_ca tls_cert tls_key tls_server_name"


@pytest.mark.parametrize(
    ("command", "keywords"),
    [
        ("solve", _options.Solving),
        ("upgrade", _options.Upgrading),
        ("outages", _options.Failing),
        ("sight", _options.Looking),
        ("import", _options.Importing),
        ("generate", _options.Generating),
        ("export", _options.Exporting),
    ],
)
def test_every_flag_is_a_keyword(command, keywords):
    flags = {it.replace("-", "_") for it in re.findall(r"^ +(?:-\w, )?--([\w-]+)", run(BINARY, command, "-h"), re.M)}
    # Upgrades and outages get their terrain through survey_offers.
    known = keywords.__annotations__ | _options.OverTerrain.__annotations__
    assert len(flags) > 8 and flags - set(ELSEWHERE.split()) <= known.keys()


def test_keywords_give_what_the_flags_give(planner, tmp_path):
    def flags(options):
        return [f"--{key.replace('_', '-')}" + ("" if value is True else f"={value}") for key, value in options.items()]

    shape = {"seed": 3, "nodes": 14, "area": 220, "combining": True, "interference": "protocol", "eta": 0.5}
    planning = {"objective": "throughput", "min_fairness": 0.01, "slots": 200, "no_combining": True, "time_limit": 600}
    offers = {"budget": 2, "gateway_cost": 1, "gateway_mbps": 30}
    scenario = planner.generate(**shape)
    reading = {"preset": "wifi-5", "radios": 2, "channels": "36,40", "interference": "hop-count", "gateway": "bakery"}
    for message, command in [
        (scenario, ["generate", *flags(shape), "--output"]),
        (planner.solve(scenario, **planning), ["solve", "0.json", *flags(planning), "--output"]),
        (planner.upgrade(scenario, **offers), ["upgrade", "0.json", *flags(offers), "--advice"]),
        (planner.outages(scenario, links=True), ["outages", "0.json", "--links", "--ranking"]),
        (planner.import_map(TOWN, **reading).scenario, ["import", TOWN, *flags(reading), "--output"]),
    ]:
        own = tmp_path / f"{len(list(tmp_path.glob('?.json')))}.json"
        run(BINARY, *command, own, cwd=tmp_path)
        planner.write(message, tmp_path / "python.json")
        assert (tmp_path / "python.json").read_bytes() == own.read_bytes()
        assert planner.read(type(message), own) == message


def test_remedies_are_keywords_that_work(planner, village):
    sites = meshplan.File(name="sites.csv", content=b"Serial,x,y\na,0,0\nb,50,0\n")
    options = {}
    for keyword in ["column", "gateways"]:
        with pytest.raises(meshplan.InvalidRequestError) as refusal:
            planner.import_map(sites, **options)
        assert str(refusal.value) == refusal.value.account.error and "options." not in str(refusal.value)
        options[keyword] = ast.literal_eval(re.search(rf"{keyword}=({{.*?}}|'.*?')", str(refusal.value))[1])
    result = planner.import_map(sites, **options)
    assert "use preset='openwrt'" in result.summary and "(backhaul_mbps)" in result.account.defaults[1].text

    with pytest.raises(meshplan.NoPlanError, match="raise slots$"):
        planner.solve(village, slots=1)
    with pytest.raises(meshplan.NoPlanError, match="raise slots$"):
        planner.jobs.wait(planner.jobs.submit(village, slots=1).id)
    with pytest.raises(meshplan.InvalidRequestError, match="set fixed_channels=True"):
        planner.solve(village, max_retunes=1)


def test_every_field_that_the_server_names_is_a_keyword_or_a_method():
    paths = re.findall(r'^    \w+ = "(.+)",$', (ROOT / "src/api/field.rs").read_text(), re.M)
    known = _wording.TYPES.keys() | inspect.signature(meshplan.Planner.adopt).parameters.keys()
    assert len(paths) > 50 and all(hasattr(meshplan.Planner, method) for method in _wording.METHODS.values())
    assert {_wording._keyword_of(path) for path in paths if path not in _wording.METHODS} <= known


def test_errors_name_their_fields(planner, village):
    with pytest.raises(meshplan.InvalidRequestError) as refusal:
        planner.import_map(meshplan.File(name="sites.csv", content=b"id,x,y\na,0,0\nb,50,0\n"))
    assert list(refusal.value.fields) == ["options.gateways"] and refusal.value.account.tables[0].listed == 2
    with pytest.raises(meshplan.InvalidRequestError) as refusal:
        planner.solve(village, gap=7)
    assert list(refusal.value.fields) == ["options.gap"]
    with pytest.raises(meshplan.NoPlanError) as failure:
        planner.solve(village, min_fairness=1)
    assert failure.value.reason == "FAIRNESS_INFEASIBLE" and float(failure.value.metadata["fairness_upper_bound"]) < 1

    with pytest.raises(TypeError, match="did you mean 'time_limit'"):
        planner.solve(village, timelimit=1)
    with pytest.raises(TypeError, match="unit takes a dict"):
        planner.import_map(TOWN, unit="Speed=kbit/s")
    with pytest.raises(ValueError, match="one of .*leximin"):
        planner.solve(village, objective="fair")
    with pytest.raises(meshplan.UnavailableError), meshplan.Planner("127.0.0.1:1") as nowhere:
        nowhere.validate(village)
    with pytest.raises(meshplan.MeshplanError, match="install meshplan"):
        meshplan.Planner(program="no-such-program")
    with pytest.raises(meshplan.MeshplanError, match="expected sqlite:FILE"):
        meshplan.Planner(program=BINARY, database="mysql://host")


def test_a_refusal_brings_its_proof_on_request(planner, village, tmp_path):
    async def solve_under_asyncio(**options):
        async with meshplan.AsyncPlanner(program=BINARY) as other:
            return await other.solve(village, **options)

    for solve in [lambda **it: planner.solve(village, **it), lambda **it: asyncio.run(solve_under_asyncio(**it))]:
        with pytest.raises(meshplan.NoPlanError) as bare:
            solve(min_fairness=1)
        with pytest.raises(meshplan.NoPlanError) as proven:
            solve(min_fairness=1, certificate=True)
        assert bare.value.refutation is None and planner.verify(village, proven.value.refutation).valid
    planner.write(proven.value.refutation, tmp_path / "proof.json")
    refutation = planner.read(meshplan.Refutation, tmp_path / "proof.json")
    assert refutation == proven.value.refutation
    refutation.fairness_upper_bound /= 2
    assert not planner.verify(village, refutation).valid


def test_progress_is_a_bar(planner, village, capsys):
    plan = planner.solve(village, progress=True)
    planner.outages(village, progress=True)
    shown = capsys.readouterr().err
    assert f"fairness {plan.fairness:.4g}" in shown and "100%" in shown


def test_ctrl_c_keeps_the_best_plan_and_frees_the_worker(village):
    # A shell starts its background commands with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)

    def interrupt(response):
        if response.improvement.HasField("plan"):
            signal.raise_signal(signal.SIGINT)

    with meshplan.Planner(program=BINARY, workers=1) as planner:
        scenario = planner.read(meshplan.Scenario, LARGE)
        plan = planner.solve(scenario, progress=interrupt, **ENDLESS | {"time_limit": 80_000})
        assert plan.termination.limit == plan_pb2.LIMIT_CANCELLED and planner.verify(scenario, plan).valid
        assert planner.solve(village).fairness > 0


def test_a_planners_own_server_ends_with_a_program_that_is_killed(tmp_path):
    script = f"import meshplan; planner = meshplan.Planner(program={str(BINARY)!r}); print(flush=True); input()"
    environment = os.environ | {"PYTHONPATH": str(ROOT / "clients/python/src"), "TMPDIR": str(tmp_path)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], env=environment, **pipes) as program:
        program.stdout.readline()
        (server,) = run("pgrep", "--parent", program.pid).split()
        program.kill()

    def has_ended():
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            return ") Z " in Path(f"/proc/{server}/stat").read_text()
        return True

    assert wait_until(has_ended)


def test_it_connects_with_mutual_tls_and_a_token(village, tmp_path):
    for name, files in certificates(tmp_path).items():
        for file, text in files.items():
            (tmp_path / f"{name}-{file}").write_text(text)
    flags = "--tls-cert server-tls.crt --tls-key server-tls.key --tls-client-ca ca.crt --token-file own-tokens"
    tls = {
        "tls_ca": tmp_path / "ca.crt",
        "tls_cert": tmp_path / "client-tls.crt",
        "tls_key": tmp_path / "client-tls.key",
    }
    tls["tls_server_name"] = "demo-meshplan.mesh.svc"
    with serving("serve", "--listen", "127.0.0.1:0", *flags.split(), cwd=tmp_path) as ports:
        address = f"https://127.0.0.1:{ports['listening']}"
        with meshplan.Planner(address, token_file=tmp_path / "own-tokens", gzip=True, **tls) as planner:
            assert planner.solve(village).fairness > 0
        with (
            meshplan.Planner(address, token="wrong", **tls) as planner,
            pytest.raises(meshplan.MeshplanError) as refusal,
        ):
            planner.generate()
        assert refusal.value.code == grpc.StatusCode.UNAUTHENTICATED


def test_an_export_keeps_out_of_a_folder_with_other_files(planner, tmp_path):
    scenario = planner.import_map(TOWN, preset="openwrt", country="DE", current_channels=[1, 36]).scenario
    plan = planner.solve(scenario)
    for _ in range(2):
        result = planner.export(scenario, plan, openwrt=tmp_path, routes=True)
    assert len(list(tmp_path.glob("*.sh"))) == result.changed_routers > 0 and result.routes_csv
    (tmp_path / "old.sh").touch()
    with pytest.raises(FileExistsError, match="old.sh"):
        planner.export(scenario, plan, openwrt=tmp_path)


def test_jobs_are_submitted_found_awaited_and_deleted(planner, village):
    solve = planner.jobs.submit(village, label="mine")
    outages = planner.jobs.submit(village, task="outages", label="mine")
    assert planner.jobs.wait(solve.id).result.plan == planner.solve(village)
    assert planner.jobs.wait(outages.id).result.ranking.outages
    assert [job.id for job in planner.jobs.list(label="mine", task="outages", state="succeeded")] == [outages.id]
    planner.jobs.delete(solve.id)
    with pytest.raises(meshplan.MeshplanError, match="no such job"):
        planner.jobs.wait(solve.id)
    with pytest.raises(meshplan.NoPlanError):
        planner.jobs.wait(planner.jobs.submit(village, min_fairness=1).id)
    with pytest.raises(TypeError, match="budget"):
        planner.jobs.submit(village, budget=1)


def test_a_watch_resumes_on_the_next_server(tmp_path):
    flags = ["serve", "--database", f"sqlite:{tmp_path}/jobs.db", "--listen"]
    with serving(*flags, "127.0.0.1:0") as ports:
        address = f"127.0.0.1:{ports['listening']}"
        planner = meshplan.Planner(address)
        job = planner.jobs.submit(planner.read(meshplan.Scenario, LARGE), **ENDLESS)
        with pytest.raises(TimeoutError):
            planner.jobs.wait(job.id, timeout=0.1)
        events = (update.event for update in planner.jobs.watch(job.id) if update.HasField("event"))
        seen = [next(events)]
    with serving(*flags, address), planner:
        while seen[-1].attempt < 2 or not seen[-1].solve.HasField("improvement"):
            seen.append(next(events))
        cancelled = planner.jobs.cancel(job.id)
        seen += events
    assert [event.sequence for event in seen] == list(range(1, cancelled.event_count + 1))
    assert cancelled.state == jobs_pb2.JOB_STATE_CANCELLED and cancelled.result.plan.throughput_mbps > 0


def test_both_forms_have_the_same_methods(planner):
    def methods(instance):
        public = inspect.getmembers(instance, inspect.ismethod)
        return {name: inspect.signature(method).parameters for name, method in public if not name.startswith("_")}

    async def compare():
        async with meshplan.AsyncPlanner("127.0.0.1:1") as other:
            assert (methods(other), methods(other.jobs)) == (methods(planner), methods(planner.jobs))

    asyncio.run(compare())


def test_under_asyncio_every_call_gives_the_same(planner, village, tmp_path):
    town = {"preset": "openwrt", "country": "DE", "current_channels": "1,36"}
    mesh = planner.import_map(TOWN, **town).scenario
    plan = planner.solve(mesh)
    planner.write(plan, tmp_path / "plan.yaml")
    calls = [
        lambda it: it.import_map(TOWN, **town),
        lambda it: it.generate(nodes=9),
        lambda it: it.read(meshplan.Plan, tmp_path / "plan.yaml"),
        lambda it: it.write(plan, tmp_path / "plan.binpb"),
        lambda it: it.validate(mesh),
        lambda it: it.verify(mesh, plan),
        lambda it: it.solve(village),
        lambda it: it.upgrade(village, budget=1, radio_cost=1),
        lambda it: it.outages(village),
        lambda it: it.report(mesh, plan),
        lambda it: it.export(mesh, plan, openwrt=True, geojson=True),
        lambda it: it.adopt(mesh, plan),
    ]

    async def use():
        async with meshplan.AsyncPlanner(program=BINARY, workers=1) as other:
            large = await other.read(meshplan.Scenario, LARGE)
            with pytest.raises(TimeoutError):
                await asyncio.wait_for(other.solve(large, **ENDLESS | {"time_limit": 80_000}), 0.5)
            with pytest.raises(meshplan.InvalidRequestError) as refusal:
                await other.generate(nodes=1)
            assert list(refusal.value.fields) == ["nodes"]

            job = await other.jobs.submit(village)
            assert (await other.jobs.wait(job.id)).result == (await other.jobs.cancel(job.id)).result
            assert [listed.id async for listed in other.jobs.list()] == [job.id]
            await other.jobs.delete(job.id)
            return await asyncio.gather(*(call(other) for call in calls))

    assert asyncio.run(use()) == [call(planner) for call in calls]
