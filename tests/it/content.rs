//! The calls that take and return content, and their commands with and without a server.

use std::{fs, io::Write};

use futures_util::future::join_all;
use meshplan::v1;
use prost::Message;
use rustix::process::Signal;
use tonic::{Code, Status};
use tonic_types::StatusExt;

use crate::support::{cli::*, server::*, *};

fn file(name: &str, content: impl Into<Vec<u8>>) -> Option<v1::File> {
    let mut file = v1::File::default();
    (file.name, file.content) = (name.to_owned(), content.into());
    Some(file)
}

fn importing(name: &str, content: impl Into<Vec<u8>>) -> v1::ImportRequest {
    let mut request = v1::ImportRequest::default();
    request.map = file(name, content);
    request
}

fn generating(nodes: u32) -> v1::GenerateRequest {
    let mut request = v1::GenerateRequest::default();
    request.nodes = Some(nodes);
    request
}

fn fields(status: &Status) -> Vec<String> {
    assert_eq!(status.code(), Code::InvalidArgument, "{status}");
    status.get_details_bad_request().unwrap().field_violations.into_iter().map(|it| it.field).collect()
}

#[test]
fn each_command_gives_the_same_bytes_here_and_on_a_server() {
    let (server, sandboxes) = (Server::start(""), [Sandbox::new(), Sandbox::new()]);
    let both = |line: &str, code: i32| {
        let (here, there) = (sandboxes[0].run(line), sandboxes[1].run(&format!("{line} --server {}", server.url())));
        assert_eq!(here.code, Some(code), "{line}: {}", here.stderr);
        assert_eq!((there.code, there.stderr), (here.code, here.stderr), "{line}");
        assert!(there.stdout == here.stdout, "{line}");
    };
    for sandbox in &sandboxes {
        sandbox.write("town.json", fs::read(project_path("examples/town.meshviewer.json")).unwrap());
        sandbox.write("radios.toml", "country = 'DE'").write("sites.csv", "id,x,y\na,0,0\nb,50,0\n");
    }
    both(
        "import town.json --preset openwrt --profile radios.toml --current-channels 1,36 -o mesh.json --account a.json",
        0,
    );
    both("solve mesh.json --output plan.json --progress none", 0);
    both("report mesh.json plan.json", 0);
    both("export mesh.json plan.json --openwrt routers --schedule s.csv --routes r.csv --geojson g.json", 0);
    both("adopt mesh.json plan.json", 0);
    both("generate --seed 1,2 --nodes 12 --interference prim --output grid", 0);

    both("import sites.csv --account refused.json --verbose", 3);
    both("import sites.csv --country DE", 2);
    both("generate --nodes 5 --gateways 5", 2);
    both("generate --nodes 12 --output other.json", 0);
    both("export mesh.json plan.json --openwrt more --mesh-id $(reboot)", 2);
    for sandbox in &sandboxes {
        let mut plan = sandbox.json("plan.json");
        plan["routes"][0]["nodes"][0] = "nowhere".into();
        sandbox.put("bad.json", &plan);
    }
    both("report mesh.json bad.json", 5);

    let compared =
        std::process::Command::new("diff").arg("-r").args(sandboxes.iter().map(|it| it.path(""))).output().unwrap();
    assert!(compared.status.success() && sandboxes[1].path("routers/order.csv").exists(), "{compared:?}");
}

#[test]
fn these_commands_stay_local_whatever_the_variable_for_solves_says() {
    Run::of(Sandbox::new().command("generate --nodes 5").env("MESHPLAN_SERVER", "127.0.0.1:1"), b"").succeeds();
}

#[tokio::test(flavor = "multi_thread")]
async fn an_importers_question_names_its_fields_and_follows_the_account() {
    let server = Server::start("");
    let client = server.client().await;
    let mut request = importing("sites.csv", "id,x,y\na,0,0\nb,50,0\n");
    let (content, ending) = client.content("Import", request.clone()).await;
    assert_eq!(fields(&ending.unwrap_err()), ["options.gateways"]);
    let refused = v1::ImportResult::decode(content.as_slice()).unwrap();
    assert!(refused.scenario.is_none() && refused.account.unwrap().tables[0].listed == 2);

    request.options.get_or_insert_default().gateways.push("a".to_owned());
    let (content, ending) = client.content("Import", request.clone()).await;
    ending.unwrap();
    assert_eq!(v1::ImportResult::decode(content.as_slice()).unwrap().scenario.unwrap().demands.len(), 2);

    type Change = fn(&mut v1::ImportRequest);
    let changes: [(Change, &[&str]); 8] = [
        (|it| it.links = file("l.csv", "source,target,rate\na,b,54000000000\n"), &["options.units"]),
        (|it| it.links = file("l.zip", "PK\x03\x04"), &["links"]),
        (|it| it.map = None, &["map"]),
        (|it| it.profile = file("", "raidos = 2"), &["profile"]),
        (|it| it.options.as_mut().unwrap().preset = v1::Preset::Openwrt.into(), &["options.preset", "options.country"]),
        (|it| it.options.as_mut().unwrap().preset = 99, &["options.preset"]),
        (|it| it.options.as_mut().unwrap().radios = Some(256), &["options.radios"]),
        (|it| it.options.as_mut().unwrap().rate_mbps = Some(f64::NAN), &["options.rate_mbps"]),
    ];
    for (change, expected) in changes {
        let mut changed = request.clone();
        change(&mut changed);
        let status = client.content("Import", changed).await.1.unwrap_err();
        assert_eq!(fields(&status), expected, "{}", status.message());
    }

    // The name is only a name, and the longest still leaves a status that clients accept.
    let status = client.content("Import", importing("/etc/passwd", "")).await.1.unwrap_err();
    assert_contains(status.message(), &["empty"]);
    let status = client.content("Import", importing(&"☃".repeat(100_000), "")).await.1.unwrap_err();
    assert!(fields(&status) == ["map"] && status.details().len() < 4000);
}

#[tokio::test(flavor = "multi_thread")]
async fn the_service_names_fields_and_keeps_them_apart_from_the_words() {
    let server = Server::start("");
    let (content, ending) = server.client().await.content("Import", importing("s.csv", "id,x,y\na,0,0\n")).await;
    let (status, result) = (ending.unwrap_err(), v1::ImportResult::decode(content.as_slice()).unwrap());
    assert_contains(status.message(), &["there is no gateway", "options.gateways = \"a\""]);
    assert_contains(&result.summary, &["(options.crs)"]);

    let details = tonic_types::pb::Status::decode(status.details()).unwrap().details;
    let wording: v1::Wording = details.iter().find_map(|detail| detail.to_msg().ok()).unwrap();
    let setting = &wording.clauses[0].settings[0];
    assert_eq!((&*setting.field, &setting.value), ("options.gateways", &Some(v1::setting::Value::Text("a".into()))));
    assert_eq!(result.account.unwrap().error_wording, Some(wording));
}

/// Most messages need a rare input, so this reads them in the source.
#[test]
fn only_the_command_line_spells_flags() {
    let (mut unread, mut read) = (vec![project_path("src")], 0);
    while let Some(path) = unread.pop() {
        if path.is_dir() && !path.ends_with("src/cli") {
            unread.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|it| it == "rs" || it == "txt") && !path.ends_with("worker/process.rs") {
            read += 1;
            for line in fs::read_to_string(&path).unwrap().lines().filter(|it| !it.trim_start().starts_with("//")) {
                let is_flag = |rest: &str| rest.starts_with(|it: char| it.is_ascii_lowercase() || it == '{');
                assert!(!line.split("--").skip(1).any(is_flag), "{}: {line}", path.display());
            }
        }
    }
    assert!(read > 100);
}

#[tokio::test(flavor = "multi_thread")]
async fn empty_and_extreme_requests_are_refused_by_field() {
    let server = Server::start("");
    let client = server.client().await;
    for (method, field) in [("Report", "scenario"), ("Export", "scenario"), ("Adopt", "scenario"), ("Convert", "file")]
    {
        assert_eq!(fields(&client.content(method, ()).await.1.unwrap_err()), [field]);
    }
    assert_eq!(fields(&client.content("Generate", generating(u32::MAX)).await.1.unwrap_err()), ["nodes"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn content_beyond_the_clients_limit_comes_in_chunks_and_beyond_the_budget_is_refused() {
    let (server, scenario) = (Server::start(""), scenario(&generated("--nodes 9000")));
    let mut request = v1::ConvertRequest::default();
    (request.file, request.kind) = (file("mesh.binpb", scenario.encode_to_vec()), v1::FileKind::Scenario.into());
    request.format = v1::FileFormat::Json.into();
    let (content, ending) = server.client().await.content("Convert", request.clone()).await;
    assert!(ending.is_ok() && content.len() > 8 << 20);
    assert!(meshplan::parse_scenario(&content).unwrap() == scenario);

    let small = Server::start_in(&Sandbox::new(), "", &[("MESHPLAN_CALLS_MEMORY_MB", "8")]);
    let client = small.client().await;
    let (content, ending) = client.content("Convert", request).await;
    assert_contains(ending.unwrap_err().message(), &["calls.memory_mb = 8"]);
    assert!(content.is_empty() && client.content("Generate", generating(20)).await.1.is_ok());
}

#[tokio::test(flavor = "multi_thread")]
async fn they_wait_in_the_queue_of_solves_and_leave_it_when_cancelled() {
    let server = Server::start("--workers 1 --queue 1");
    let client = server.client().await;
    let solve = client.occupy().await;
    let other = client.clone();
    let waiting = tokio::spawn(async move { other.content("Generate", generating(20)).await });
    server.wait_for_metric("meshplan_queue_depth 1");
    assert_eq!(reason(&client.content("Generate", generating(20)).await.1.unwrap_err()), "QUEUE_FULL");
    waiting.abort();
    server.wait_for_metric("meshplan_requests_total{method=\"Generate\",status=\"CANCELLED\"} 1");
    server.wait_for_metric("meshplan_queue_depth 0");
    drop(solve);
    client.content("Generate", generating(20)).await.1.unwrap();

    // A call whose client leaves takes its worker with it.
    let worker = server.workers()[0];
    signal(worker, Signal::STOP);
    let running = tokio::spawn(async move { client.content("Generate", generating(20)).await });
    server.wait_for_metric("meshplan_workers_busy 1");
    running.abort();
    wait_until("the worker is stopped", || (!is_running(worker)).then_some(()));
}

#[tokio::test(flavor = "multi_thread")]
async fn maps_that_expand_hugely_cost_at_most_their_worker() {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(format!("[{}0]", "0,".repeat(20_000_000)).as_bytes()).unwrap();
    let mut request = importing("bomb.json.gz", packer.finish().unwrap());
    let server = Server::start("--workers 2 --worker-memory-mb 400");
    let client = server.client().await;
    request.options.get_or_insert_default().max_expanded_mb = Some(16);
    for (_, ending) in join_all((0..8).map(|_| client.content("Import", request.clone()))).await {
        assert_eq!(fields(&ending.unwrap_err()), ["options.max_expanded_mb"]);
    }
    request.options.get_or_insert_default().max_expanded_mb = Some(u32::MAX);
    assert_eq!(reason(&client.content("Import", request).await.1.unwrap_err()), "OUT_OF_MEMORY");
    client.content("Generate", generating(20)).await.1.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn they_need_the_token() {
    let server = Server::start_in(&Sandbox::new(), "", &[("MESHPLAN_AUTH_TOKENS", "secret")]);
    for method in ["Import", "Generate", "Report", "Export", "Adopt", "Convert"] {
        assert_eq!(server.client().await.content(method, ()).await.1.unwrap_err().code(), Code::Unauthenticated);
    }
}
