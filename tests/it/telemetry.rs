//! Traces and metrics, against a real OTLP receiver.

use std::sync::Arc;

use meshplan::v1::Method;
use opentelemetry_proto::tonic::trace::v1::Span;
use rustix::process::Signal;
use tonic::{
    IntoRequest,
    transport::{Certificate, Identity, ServerTlsConfig},
};

use crate::support::{cli::*, collector::start_collector, server::*, *};

/// What a server exports for one solve of `ring5` and one refused call, by a caller with this `traceparent`.
async fn collect(traceparent: &str, environment: &[(&str, &str)]) -> (Vec<Span>, String) {
    collect_in(&Sandbox::new(), None, traceparent, environment).await
}

async fn collect_in(
    sandbox: &Sandbox,
    tls: Option<ServerTlsConfig>,
    traceparent: &str,
    environment: &[(&str, &str)],
) -> (Vec<Span>, String) {
    let (collector, endpoint) = start_collector(tls);
    let mut server =
        Server::start_in(sandbox, "", &[environment, &[("OTEL_EXPORTER_OTLP_ENDPOINT", &endpoint)]].concat());
    let mut request = Request::new(&small("ring5")).fairness().0.into_request();
    request.metadata_mut().insert("traceparent", traceparent.parse().unwrap());
    server.client().await.solve(request).await.unwrap();
    let mut refused = tonic::Request::new(meshplan::v1::VerifyRequest::default());
    refused.metadata_mut().insert("traceparent", traceparent.parse().unwrap());
    server.client().await.call::<_, ()>("Verify", refused).await.unwrap_err();
    signal(server.id(), Signal::TERM);
    assert_eq!(server.exit_code(), Some(0));
    (collector.spans.lock().unwrap().clone(), collector.rest.lock().unwrap().clone())
}

const SAMPLED: &str = "00-11111111111111111111111111111111-2222222222222222-01";

#[tokio::test(flavor = "multi_thread")]
async fn a_solve_continues_the_callers_trace_and_exports_its_metrics() {
    let (spans, rest) = collect(SAMPLED, &[("OTEL_SERVICE_NAME", "planner-under-test")]).await;
    assert!(spans.iter().all(|span| span.trace_id == [0x11; 16]));
    let named = |name: &str| spans.iter().filter(|span| span.name == name).collect::<Vec<_>>();
    let call = named("meshplan.v1.PlannerService/Solve")[0];
    assert_eq!(call.parent_span_id, [0x22; 8]);
    for phase in ["queue", "build_model", "sweep", "optimise", "verify"] {
        assert_eq!(named(phase)[0].parent_span_id, call.span_id, "{phase}");
    }
    assert!(
        ["bound", "generate_columns", "exact_pricing", "round_to_slots"].iter().all(|phase| !named(phase).is_empty())
    );
    assert_eq!(named("sweep_iteration").len(), 5);
    assert!(
        named("sweep_iteration")
            .iter()
            .all(|span| span.parent_span_id == named("sweep")[0].span_id && span.attributes[0].key == "c")
    );
    let metrics =
        ["requests", "queue.depth", "queue.wait", "workers.busy", "solve.duration", "solve.gap", "worker.crashes"]
            .map(|name| format!("\"meshplan.{name}\""));
    assert_contains(&rest, &metrics.each_ref().map(String::as_str));
    assert_contains(&rest, &["planner-under-test"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_jobs_trace_links_to_the_call_that_submitted_it() {
    let (sandbox, (collector, endpoint)) = (Sandbox::new(), start_collector(None));
    let mut server = Server::start_in(&sandbox, "", &[("OTEL_EXPORTER_OTLP_ENDPOINT", &endpoint)]);
    let caller = jobs::Jobs::at(&server).await;
    caller.done(&caller.solve(&Request::new(&small("chain"))).await).await;
    signal(server.id(), Signal::TERM);
    assert_eq!(server.exit_code(), Some(0));

    let spans = collector.spans.lock().unwrap();
    let named = |name: &str| spans.iter().find(|span| span.name == name).unwrap();
    let (submission, job) = (named("meshplan.v1.JobService/SubmitJob"), named("job"));
    assert_eq!((&job.links[0].trace_id, &job.links[0].span_id), (&submission.trace_id, &submission.span_id));
    assert!(job.trace_id != submission.trace_id && named("verify").parent_span_id == job.span_id);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_calls_span_names_its_system_and_its_status() {
    let (spans, _) = collect(SAMPLED, &[]).await;
    for (method, code) in [("Solve", "IntValue(0)"), ("Verify", "IntValue(3)")] {
        let call = spans.iter().find(|span| span.name == format!("meshplan.v1.PlannerService/{method}")).unwrap();
        let attribute = |key: &str| format!("{:?}", call.attributes.iter().find(|it| it.key == key).unwrap().value);
        assert_contains(&attribute("rpc.system"), &["\"grpc\""]);
        assert_contains(&attribute("rpc.service"), &["\"meshplan.v1.PlannerService\""]);
        assert_contains(&attribute("rpc.grpc.status_code"), &[code]);
        assert_eq!(call.status.clone().unwrap_or_default().code, 0, "bad input is no fault of the server");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn sampling_and_the_standard_switches_are_obeyed() {
    assert_eq!(collect(&SAMPLED.replace("-01", "-00"), &[]).await.0, []);
    assert_eq!(collect(SAMPLED, &[("OTEL_SDK_DISABLED", "true")]).await, (vec![], String::new()));
    let (spans, rest) = collect(SAMPLED, &[("OTEL_TRACES_EXPORTER", "none")]).await;
    assert!(spans.is_empty() && rest.contains("meshplan.requests"));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_collector_that_never_answers_holds_up_neither_solves_nor_the_shutdown() {
    let mute = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let endpoint = format!("http://{}", mute.local_addr().unwrap());
    for protocol in ["grpc", "http/protobuf"] {
        let environment = [
            ("OTEL_EXPORTER_OTLP_ENDPOINT", endpoint.as_str()),
            ("OTEL_EXPORTER_OTLP_PROTOCOL", protocol),
            ("OTEL_EXPORTER_OTLP_TIMEOUT", "3600000"),
            ("OTEL_BSP_MAX_QUEUE_SIZE", "64"),
        ];
        let mut server = Server::start_in(&Sandbox::new(), "", &environment);
        for _ in 0..20 {
            server.client().await.solve(Request::new(&small("chain")).method(Method::Sweep).0).await.unwrap();
        }
        signal(server.id(), Signal::TERM);
        tokio::task::yield_now().await;
        assert_eq!(server.exit_code(), Some(0));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn prometheus_shows_requests_by_status_and_the_pools_state() {
    let server = Server::start("--workers 1 --queue 1 --log-format json");
    let (client, chain) = (server.client().await, Request::new(&small("chain")));
    client.solve(chain.0.clone()).await.unwrap();
    client.solve(chain.clone().slots(0).0).await.unwrap_err();
    let held = (client.occupy().await, client.start(chain.0.clone()).await.unwrap());
    client.solve(chain.0).await.unwrap_err();
    for status in ["OK", "INVALID_ARGUMENT", "RESOURCE_EXHAUSTED"] {
        server.wait_for_metric(&format!("meshplan_requests_total{{method=\"Solve\",status=\"{status}\"}} 1"));
    }
    for line in [
        "queue_depth 1",
        "workers_busy 1",
        "solve_gap_count 1",
        "solve_duration_seconds_count 1",
        "queue_wait_seconds_count 2",
    ] {
        server.wait_for_metric(&format!("meshplan_{line}"));
    }
    drop(held);
    for line in ["meshplan_queue_depth 0", "meshplan_workers_busy 0"] {
        server.wait_for_metric(line);
    }

    let lines: Vec<serde_json::Value> = server.log().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(lines.iter().any(|line| line["message"] == "solved" && line["plan.fairness"].is_number()));
}

#[tokio::test(flavor = "multi_thread")]
async fn replicas_have_different_instance_ids_unless_one_is_given() {
    let id = async |environment: &[(&str, &str)]| {
        let (_, rest) = collect(SAMPLED, environment).await;
        rest.split_once("\"service.instance.id\"").unwrap().1.split('"').nth(1).unwrap().to_owned()
    };
    assert_ne!(id(&[]).await, id(&[]).await);
    assert_eq!(id(&[("OTEL_RESOURCE_ATTRIBUTES", "service.instance.id=pod-7")]).await, "pod-7");
}

#[tokio::test(flavor = "multi_thread")]
async fn given_resource_attributes_override_those_of_the_same_name_alone() {
    let described = async |environment: &[(&str, &str)]| {
        let (_, rest) = collect(SAMPLED, environment).await;
        ["service.name", "service.version"]
            .map(|key| rest.split_once(&format!("\"{key}\"")).unwrap().1.split('"').nth(1).unwrap().to_owned())
    };
    let attributes = "OTEL_RESOURCE_ATTRIBUTES";
    assert_eq!(described(&[(attributes, "k8s.service.name=front,service.version=7")]).await, ["meshplan", "7"]);
    assert_eq!(described(&[(attributes, "service.name = listed")]).await, ["listed", env!("CARGO_PKG_VERSION")]);
    assert_eq!(described(&[(attributes, "service.name=listed"), ("OTEL_SERVICE_NAME", "own")]).await[0], "own");
}

#[tokio::test(flavor = "multi_thread")]
async fn http_export_has_the_encoding_and_the_compression_asked_for_in_any_case() {
    use axum::{body::Bytes, http::HeaderMap, routing::post};

    let (sender, mut exports) = tokio::sync::mpsc::unbounded_channel();
    let receive = async move |headers: HeaderMap, body: Bytes| drop(sender.send((headers, body)));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let endpoint = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, axum::Router::new().route("/v1/traces", post(receive))).into_future());
    let environment = [
        ("OTEL_EXPORTER_OTLP_ENDPOINT", &*endpoint),
        ("OTEL_EXPORTER_OTLP_PROTOCOL", "HTTP/JSON"),
        ("OTEL_EXPORTER_OTLP_COMPRESSION", "gzip"),
        ("OTEL_TRACES_EXPORTER", "OTLP"),
        ("OTEL_BSP_SCHEDULE_DELAY", "50"),
    ];
    let server = Server::start_in(&Sandbox::new(), "", &environment);
    server.client().await.solve(Request::new(&small("chain")).0).await.unwrap();
    let (headers, body) = tokio::time::timeout(PATIENCE, exports.recv()).await.unwrap().unwrap();
    assert_eq!([&headers["content-type"], &headers["content-encoding"]], ["application/json", "gzip"]);
    let export: serde_json::Value = serde_json::from_reader(flate2::read::GzDecoder::new(&body[..])).unwrap();
    assert!(export["resourceSpans"][0]["scopeSpans"][0]["spans"][0]["traceId"].is_string(), "{export}");
}

const CLIENT_IDENTITY: [(&str, &str); 2] =
    [("OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE", "client.pem"), ("OTEL_EXPORTER_OTLP_CLIENT_KEY", "client.key")];

#[tokio::test(flavor = "multi_thread")]
async fn grpc_export_trusts_the_systems_roots_or_a_given_authority_and_shows_its_certificate() {
    let sandbox = certificates();
    let tls = ServerTlsConfig::new()
        .identity(Identity::from_pem(sandbox.read("server.pem"), sandbox.read("server.key")))
        .client_ca_root(Certificate::from_pem(sandbox.read("ca.pem")));
    for trust in ["SSL_CERT_FILE", "OTEL_EXPORTER_OTLP_CERTIFICATE", "NOTHING"] {
        let environment = [&CLIENT_IDENTITY[..], &[(trust, "ca.pem")]].concat();
        let (spans, rest) = collect_in(&sandbox, Some(tls.clone()), SAMPLED, &environment).await;
        assert_eq!([!spans.is_empty(), rest.contains("meshplan.requests")], [trust != "NOTHING"; 2], "{trust}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn http_export_speaks_tls() {
    use tokio::io::AsyncReadExt;
    use tokio_rustls::rustls::{
        ServerConfig,
        pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
    };

    let (sandbox, listener) = (certificates(), tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap());
    let certificate = CertificateDer::from_pem_file(sandbox.path("server.pem")).unwrap();
    let key = PrivateKeyDer::from_pem_file(sandbox.path("server.key")).unwrap();
    #[allow(deprecated)]
    let config = ServerConfig::builder().with_no_client_auth().with_single_cert(vec![certificate], key).unwrap();
    let endpoint = format!("https://{}", listener.local_addr().unwrap());
    let environment = [
        ("OTEL_EXPORTER_OTLP_ENDPOINT", &*endpoint),
        ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf"),
        ("OTEL_EXPORTER_OTLP_METRICS_CERTIFICATE", "ca.pem"),
        ("OTEL_METRIC_EXPORT_INTERVAL", "50"),
    ];
    let server = Server::start_in(&sandbox, "", &environment);
    server.client().await.solve(Request::new(&small("chain")).slots(0).0).await.unwrap_err();
    let (acceptor, mut start) = (tokio_rustls::TlsAcceptor::from(Arc::new(config)), [0; 16]);
    let hearing = async { acceptor.accept(listener.accept().await?.0).await?.read_exact(&mut start).await };
    tokio::time::timeout(PATIENCE, hearing).await.unwrap().unwrap();
    assert_eq!(&start, b"POST /v1/metrics");
}

#[tokio::test(flavor = "multi_thread")]
async fn the_export_timeouts_end_a_wait_for_the_collector() {
    use tokio::io::AsyncReadExt;

    for (other, timeout) in
        [("OTEL_METRICS_EXPORTER", "OTEL_BSP_EXPORT_TIMEOUT"), ("OTEL_TRACES_EXPORTER", "OTEL_METRIC_EXPORT_TIMEOUT")]
    {
        let mute = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let endpoint = format!("http://{}", mute.local_addr().unwrap());
        let environment = [
            ("OTEL_EXPORTER_OTLP_ENDPOINT", &*endpoint),
            ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf"),
            ("OTEL_EXPORTER_OTLP_TIMEOUT", "3600000"),
            ("OTEL_BSP_SCHEDULE_DELAY", "50"),
            ("OTEL_METRIC_EXPORT_INTERVAL", "50"),
            (other, "none"),
            (timeout, "100"),
        ];
        let server = Server::start_in(&Sandbox::new(), "", &environment);
        server.client().await.solve(Request::new(&small("chain")).0).await.unwrap();
        let hanging_up = async { mute.accept().await?.0.read_to_end(&mut Vec::new()).await };
        assert!(tokio::time::timeout(PATIENCE / 8, hanging_up).await.is_ok(), "{timeout}");
    }
}
