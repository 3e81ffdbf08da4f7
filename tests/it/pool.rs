//! The worker pool's promises, against a real server.

use meshplan::v1::{self, Limit, Method, solve_response::Event};
use rustix::process::Signal;
use serde_json::json;
use tonic::{Code, IntoRequest, codec::CompressionEncoding};
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_types::StatusExt;

use crate::support::{cli::*, server::*, *};

fn quick() -> Request {
    Request::new(&small("chain"))
}

#[tokio::test(flavor = "multi_thread")]
async fn streams_queued_then_the_model_then_each_c_then_the_librarys_plan() {
    let server = Server::start("");
    let request = quick().fairness().method(Method::Sweep);
    let (mut responses, mut received) = (server.client().await.start(request.0.clone()).await.unwrap(), Vec::new());
    while let Some(response) = responses.message().await.unwrap() {
        received.push(response);
    }
    assert!(received.windows(2).all(|pair| pair[0].elapsed_s <= pair[1].elapsed_s));
    let (plan, events) = request.solve_with_events();
    let expected = [vec![Event::Queued(Default::default())], events, vec![Event::Plan(plan)]].concat();
    assert_eq!(received.into_iter().map(|response| response.event.unwrap()).collect::<Vec<_>>(), expected);
}

#[tokio::test(flavor = "multi_thread")]
async fn validate_and_verify_answer_while_every_worker_is_busy() {
    let server = Server::start("--workers 1 --queue 0");
    let client = server.client().await;
    let _running = client.occupy().await;
    let validation: v1::ValidateResponse = client.call("Validate", quick().validation().into_request()).await.unwrap();
    assert_eq!(validation.size.unwrap().nodes, 4);
    let verdict: v1::VerifyResponse =
        client.call("Verify", quick().verification(&Default::default()).into_request()).await.unwrap();
    assert!(!verdict.valid);
}

#[tokio::test(flavor = "multi_thread")]
async fn bad_input_gets_a_bad_request_that_fits_into_the_trailers() {
    let server = Server::start("");
    let mut chain = small("chain");
    chain["demands"] = (0..500).map(|id| json!({"source": format!("né\u{1b}{id}"), "rate_mbps": 1})).collect();
    let status = server.client().await.solve(Request::new(&chain).0).await.unwrap_err();
    assert_eq!((status.code(), reason(&status).as_str()), (Code::InvalidArgument, "INVALID_REQUEST"));
    assert_eq!(status.get_details_bad_request().unwrap().field_violations[1].field, "scenario.demands[1].source");
    assert_contains(status.message(), &["unknown node", "more problems"]);
    let mut trailers = tonic::codegen::http::HeaderMap::new();
    status.add_header(&mut trailers).unwrap();
    assert!(trailers.iter().map(|(name, value)| name.as_str().len() + value.len() + 32).sum::<usize>() < 8192);
    assert!(!server.log().contains('\u{1b}'));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_solves_own_failure_arrives_with_its_details() {
    let server = Server::start("");
    let status = server.client().await.solve(quick().with(|it| it.min_fairness = 0.9).0).await.unwrap_err();
    assert_eq!((status.code(), reason(&status).as_str()), (Code::FailedPrecondition, "FAIRNESS_INFEASIBLE"));
    assert_close(status.get_details_error_info().unwrap().metadata["fairness_reached"].parse().unwrap(), 0.5, 0.01);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_full_queue_refuses_and_a_client_that_leaves_frees_its_place() {
    let server = Server::start("--workers 1 --queue 2");
    let client = server.client().await;
    let running = client.occupy().await;
    let (leaving, mut waiting) = (client.start(endless().0).await.unwrap(), client.start(quick().0).await.unwrap());
    assert!(matches!(next(&mut waiting).await.unwrap(), Event::Queued(queued) if queued.requests_ahead == 1));
    let status = client.start(quick().0).await.unwrap_err();
    assert_eq!((status.code(), reason(&status).as_str()), (Code::ResourceExhausted, "QUEUE_FULL"));

    let worker = server.workers()[0];
    drop((leaving, running));
    assert!(finish(waiting).await.is_ok());
    wait_until("the cancelled worker is gone", || (!is_running(worker)).then_some(()));
}

#[tokio::test(flavor = "multi_thread")]
async fn the_time_limit_gives_the_best_plan_so_far() {
    let server = Server::start("");
    let client = server.client().await;
    let plan = with_time_enough(async |seconds| client.solve(endless().time_limit(seconds as f64).0).await).await;
    assert_eq!(ending(&plan).1, Limit::Time);
    assert!(plan.throughput_mbps > 0.0 && plan.throughput_mbps <= plan.throughput_upper_bound_mbps());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_worker_that_cannot_be_interrupted_still_yields_its_last_plan() {
    let server = Server::start("--workers 1");
    let plan = with_time_enough(async |seconds| {
        let mut responses = server.client().await.start(endless().time_limit(seconds as f64).0).await?;
        while !matches!(next(&mut responses).await?, Event::Improvement(_)) {}
        signal(server.workers()[0], Signal::STOP);
        Ok(finish(responses).await.expect("the announced plan is kept"))
    })
    .await;
    assert_eq!((ending(&plan).1, endless().violations(&plan)), (Limit::Time, vec![]));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_deadline_gets_a_plan_or_while_queued_an_error() {
    let server = Server::start("--workers 1");
    let client = server.client().await;
    let plan = with_time_enough(async |seconds| client.solve(within(seconds, endless().0)).await).await;
    assert_eq!(ending(&plan).1, Limit::Deadline);
    let _running = client.occupy().await;
    assert_eq!(client.solve(within(2, endless().0)).await.unwrap_err().code(), Code::DeadlineExceeded);
}

#[tokio::test(flavor = "multi_thread")]
async fn passing_the_memory_cap_fails_that_request_alone() {
    let server = Server::start("--workers 1 --worker-memory-mb 32");
    let client = server.client().await;
    let status = client.solve(Request::new(&generated("--nodes 4000 --radios 3")).0).await.unwrap_err();
    assert_eq!(
        (status.code(), reason(&status).as_str()),
        (Code::ResourceExhausted, "OUT_OF_MEMORY"),
        "{}",
        server.log()
    );
    assert_contains(status.message(), &["pool.worker_memory_mb"]);
    assert!(client.solve(quick().0).await.is_ok());
}

#[tokio::test(flavor = "multi_thread")]
async fn workers_die_with_the_server() {
    let server = Server::start("--workers 2");
    let client = server.client().await;
    let _running = client.occupy().await;
    client.solve(quick().0).await.unwrap();
    let workers = server.workers();
    assert_eq!(workers.len(), 2);
    signal(server.id(), Signal::KILL);
    wait_until("the workers are gone", || workers.iter().all(|&worker| !is_running(worker)).then_some(()));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_reader_that_never_reads_holds_up_nobody() {
    let server = Server::start("--workers 1");
    let narrow = endpoint(server.url()).initial_stream_window_size(1024).initial_connection_window_size(1024);
    let talkative = Request::new(&bundled("n60-prim-r2c4")).with(|it| it.stream_plans = true);
    let unread = Client(narrow.connect().await.unwrap()).start(talkative.0).await.unwrap();
    assert!(server.client().await.solve(quick().0).await.is_ok());
    assert!(finish(unread).await.is_ok());
}

#[tokio::test(flavor = "multi_thread")]
async fn sigterm_refuses_the_queue_and_ends_running_solves_with_a_plan() {
    let mut server = Server::start("--workers 1 --grace 600");
    let client = server.client().await;
    let running = client.occupy().await;
    let waiting = client.start(quick().0).await.unwrap();
    assert_eq!(client.health().await.unwrap(), ServingStatus::Serving);
    signal(server.id(), Signal::TERM);

    assert_eq!(finish(waiting).await.unwrap_err().code(), Code::Unavailable);
    assert_eq!(client.health().await.unwrap(), ServingStatus::NotServing);
    assert_eq!(reason(&client.solve(quick().0).await.unwrap_err()), "SHUTTING_DOWN");
    // A second signal ends the grace period.
    signal(server.id(), Signal::TERM);
    let plan = finish(running).await.unwrap();
    assert_eq!((ending(&plan).1, endless().violations(&plan)), (Limit::Shutdown, vec![]));
    assert_eq!(server.exit_code(), Some(0));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_solve_that_ends_within_the_grace_period_is_not_cut() {
    let (plan, mut server) = with_time_enough(async |seconds| {
        let server = Server::start("--grace 600");
        let mut responses = server.client().await.start(endless().time_limit(seconds as f64).0).await?;
        while !matches!(next(&mut responses).await?, Event::ModelBuilt(_)) {}
        signal(server.id(), Signal::TERM);
        Ok((finish(responses).await?, server))
    })
    .await;
    assert_eq!(ending(&plan).1, Limit::Time);
    assert_eq!(server.exit_code(), Some(0));
}

#[tokio::test(flavor = "multi_thread")]
async fn the_connections_age_limit_does_not_cut_a_running_solve() {
    let server = Server::start_in(&Sandbox::new(), "", &[("MESHPLAN_CONNECTION_MAX_AGE_S", "1")]);
    let client = server.client().await;
    let plan = with_time_enough(async |seconds| client.solve(endless().time_limit(seconds as f64).0).await).await;
    assert_eq!(ending(&plan).1, Limit::Time);
    // A call can meet the very moment at which its connection is retired, and is then sent again, as clients do.
    let mut is_served = false;
    for _ in 0..5 {
        match client.solve(quick().0).await {
            Ok(_) => is_served = true,
            Err(status) => assert!(status.details().is_empty(), "the server itself refused: {status}"),
        }
    }
    assert!(is_served && !server.log().contains("panicked"));
}

#[tokio::test(flavor = "multi_thread")]
async fn an_oversized_message_is_refused_by_name_also_when_compressed() {
    let server = Server::start_in(&Sandbox::new(), "", &[("MESHPLAN_LIMITS_MAX_MESSAGE_MB", "1")]);
    let mut request = quick().validation();
    request.scenario.as_mut().unwrap().name = "x".repeat(2 << 20);
    let plain = server.client().await.grpc().await.unwrap();
    for mut grpc in [plain.clone().send_compressed(CompressionEncoding::Gzip), plain] {
        let (path, codec) = (
            "/meshplan.v1.PlannerService/Validate".parse().unwrap(),
            tonic_prost::ProstCodec::<_, v1::ValidateResponse>::default(),
        );
        grpc.ready().await.unwrap();
        assert_contains(
            grpc.unary(request.clone().into_request(), path, codec).await.unwrap_err().message(),
            &["limits.max_message_mb = 1"],
        );
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn millions_of_empty_messages_are_refused_before_they_are_decoded() {
    /// Any message's field 1, left encoded.
    #[derive(prost::Message)]
    struct Wrapper(#[prost(bytes = "vec", tag = "1")] Vec<u8>);

    let server = Server::start("");
    let empty_demands = Wrapper([0x1a, 0].repeat(5_000_000));
    let status = server
        .client()
        .await
        .call::<_, v1::ValidateResponse>("Validate", empty_demands.into_request())
        .await
        .unwrap_err();
    assert_contains(status.message(), &["nested messages"]);
    assert!(memory_kb(server.id(), "VmHWM") < 200_000);
}
