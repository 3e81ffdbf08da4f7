//! The server's memory, queue and connections stay within its settings. All on loopback, and bounded in count.

use std::{io::Read, net::TcpStream};

use futures_util::future::join_all;
use meshplan::v1::{self, ValidateResponse};
use tonic::{Code, IntoRequest, Status};
use tonic_types::StatusExt;

use crate::support::{cli::*, server::*, *};

async fn validate(client: &Client, request: v1::ValidateRequest) -> Result<ValidateResponse, Status> {
    client.call("Validate", request.into_request()).await
}

fn empty_nodes(count: usize) -> v1::ValidateRequest {
    let mut request = Request::new(&small("chain")).validation();
    request.scenario.as_mut().unwrap().topology.as_mut().unwrap().nodes = vec![v1::Node::default(); count];
    request
}

fn with_memory(megabytes: &str) -> Server {
    Server::start_in(&Sandbox::new(), "--workers 1", &[("MESHPLAN_CALLS_MEMORY_MB", megabytes)])
}

#[track_caller]
fn assert_try_later(status: &Status, why: &str) {
    assert_eq!((status.code(), &*reason(status)), (Code::ResourceExhausted, why), "{status}");
    assert!(status.get_details_retry_info().is_some());
}

#[tokio::test(flavor = "multi_thread")]
async fn in_a_flood_every_call_is_answered_or_refused_and_a_small_one_gets_through() {
    let server = with_memory("32");
    let (flooder, large) = (server.client().await, Request::new(&generated("--nodes 3000")).validation());
    let flood = join_all((0..60).map(|_| validate(&flooder, large.clone())));
    let (results, small) = tokio::join!(flood, validate(&flooder, Request::new(&small("chain")).validation()));
    let refusals: Vec<_> = results.iter().filter_map(|result| result.as_ref().err()).collect();
    for status in &refusals {
        assert_try_later(status, "MEMORY_FULL");
    }
    assert!(small.is_ok() && (1..60).contains(&refusals.len()), "{} refusals", refusals.len());
    assert!(validate(&flooder, large).await.is_ok());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_request_that_would_swell_past_the_budget_is_refused_undecoded() {
    let server = with_memory("16");
    let status = validate(&server.client().await, empty_nodes(200_000)).await.unwrap_err();
    assert_eq!(status.code(), Code::OutOfRange);
    assert_contains(status.message(), &["calls.memory_mb = 16"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn unread_responses_count_until_their_client_leaves() {
    let server = with_memory("16");
    let deaf = endpoint(server.url()).initial_stream_window_size(1);
    let (deaf, mut unread) = (Client(deaf.connect().await.unwrap()), Vec::new());
    // Each has thousands of problems to list.
    let refusal = loop {
        let path = "/meshplan.v1.PlannerService/Validate".parse().unwrap();
        let codec = tonic_prost::ProstCodec::<_, ValidateResponse>::default();
        match deaf.grpc().await.unwrap().server_streaming(empty_nodes(5000).into_request(), path, codec).await {
            Ok(response) => unread.push(response),
            Err(status) => break status,
        }
        assert!(unread.len() < 100);
    };
    assert_try_later(&refusal, "MEMORY_FULL");
    drop((unread, deaf));
    let client = server.client().await;
    let all_free = async { while validate(&client, empty_nodes(50_000)).await.is_err() {} };
    tokio::time::timeout(PATIENCE, all_free).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn one_client_cannot_hold_the_whole_queue() {
    let (server, request) = (Server::start("--workers 1 --queue 3"), Request::new(&small("chain")).0);
    let (greedy, modest) = (server.client().await, server.client().await);
    let (running, mut waiting) = (greedy.occupy().await, Vec::new());
    for _ in 0..3 {
        waiting.push(greedy.start(request.clone()).await.unwrap());
    }
    assert_try_later(&greedy.start(request.clone()).await.unwrap_err(), "QUEUE_FULL");
    let newcomer = modest.start(request).await.unwrap();
    assert_try_later(&finish(waiting.pop().unwrap()).await.unwrap_err(), "QUEUE_FULL");
    drop(running);
    assert!(join_all(waiting.into_iter().chain([newcomer]).map(finish)).await.iter().all(Result::is_ok));
}

#[test]
fn a_connection_that_never_finishes_its_handshake_is_closed_on_every_port() {
    for tls in ["", "--tls-cert server.pem --tls-key server.key"] {
        let flags = format!("--health-listen 127.0.0.1:0 {tls}");
        let server = Server::start_in(&certificates(), &flags, &[("MESHPLAN_CONNECTION_HANDSHAKE_TIMEOUT_S", "1")]);
        let silent = ["listening", "serving health", "serving metrics"]
            .map(|port| TcpStream::connect(server.address_after(port)).unwrap());
        for mut connection in silent {
            connection.set_read_timeout(Some(PATIENCE)).unwrap();
            connection.read_to_end(&mut Vec::new()).unwrap();
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn idle_connections_leave_the_server_the_files_to_start_a_worker() {
    let mut limited = std::process::Command::new("sh");
    let script =
        format!("ulimit -n 100; exec {} serve --listen 127.0.0.1:0 --workers 1", env!("CARGO_BIN_EXE_meshplan"));
    let server = Server::spawn(limited.args(["-c", &script]).env_clear().stderr(std::process::Stdio::piped()));
    let client = server.client().await;
    client.health().await.unwrap();
    let _idle: Vec<_> = (0..120).map(|_| TcpStream::connect(&server.address).unwrap()).collect();
    assert!(client.solve(Request::new(&small("chain")).0).await.is_ok());
}
