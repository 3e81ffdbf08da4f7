//! What the server adds, and how soon it keeps its promises.

use std::time::{Duration, Instant};

use futures_util::future::join_all;
use meshplan::v1::ValidateResponse;
use prost::Message;
use tonic::{Code, IntoRequest};

use crate::{
    Suite, Verdicts, median,
    support::{server::*, *},
    timed,
};

pub fn milliseconds_since(started: Instant) -> f64 {
    1e3 * started.elapsed().as_secs_f64()
}

pub fn run(_: &Suite, verdicts: &mut Verdicts) {
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        overhead(verdicts).await;
        crowd(verdicts).await;
        flood(verdicts).await;
        promptness(verdicts).await;
    });
}

async fn overhead(verdicts: &mut Verdicts) {
    let mute = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let collector = format!("http://{}", mute.local_addr().unwrap());
    let request = Request::new(&small("chain"));
    for (what, environment) in [
        ("1,000 small solves: the service's median overhead", &[][..]),
        ("that overhead with a collector that never answers", &[("OTEL_EXPORTER_OTLP_ENDPOINT", collector.as_str())]),
    ] {
        let server = Server::start_in(&cli::Sandbox::new(), "--workers 1", environment);
        let (client, mut local, mut remote, mut early) = (server.client().await, Vec::new(), Vec::new(), (0, 0));
        for count in 1..=1000 {
            local.push(1e3 * timed(|| request.solve()).1);
            let started = Instant::now();
            client.solve(request.0.clone()).await.unwrap();
            remote.push(milliseconds_since(started));
            if count == 100 {
                early = server.footprint();
            }
        }
        let (local, remote, late) = (median(local), median(remote), server.footprint());
        verdicts.add(what, "≤ 10 ms", format!("{:.1} ms over {local:.1} ms", remote - local), remote - local <= 10.0);
        if environment.is_empty() {
            let measured =
                format!("{:.1} → {:.1} MB, {} → {} files", early.0 as f64 / 1e3, late.0 as f64 / 1e3, early.1, late.1);
            verdicts.add(
                "memory and open files, from solve 100 to 1,000",
                "flat",
                measured,
                late.1 == early.1 && late.0 < early.0 * 11 / 10,
            );
        }
    }
}

async fn crowd(verdicts: &mut Verdicts) {
    let (server, request) = (Server::start("--workers 2"), Request::new(&bundled("n60-txim-r2c4")).fairness());
    let (clients, prober) = (join_all((0..200).map(|_| server.client())).await, server.client().await);
    let (started, mut slowest) = (Instant::now(), 0.0_f64);
    let probing = async {
        loop {
            let asked = Instant::now();
            prober.health().await.unwrap();
            slowest = slowest.max(milliseconds_since(asked));
            tokio::time::sleep(Duration::from_millis(5)).await;
        }
    };
    let results = tokio::select! {
        results = join_all(clients.iter().map(|client| client.solve(request.0.clone()))) => results,
        never = probing => never,
    };
    let seconds = started.elapsed().as_secs_f64();
    let plans = results.iter().flatten().filter(|plan| request.violations(plan).is_empty()).count();
    let refusals = results
        .iter()
        .filter(|result| result.as_ref().is_err_and(|status| status.code() == Code::ResourceExhausted))
        .count();
    let measured = format!("{plans} plans, {refusals} refusals in {seconds:.1} s; health within {slowest:.0} ms");
    verdicts.add(
        "200 clients at once on two workers",
        "a valid plan or a refusal each",
        measured,
        plans + refusals == 200,
    );
}

async fn flood(verdicts: &mut Verdicts) {
    const CALLS: usize = 150;
    let large = Request::new(&generated("--nodes 6500")).validation();
    for connections in [1, CALLS] {
        let server = Server::start("--workers 2");
        let clients = join_all((0..connections).map(|_| server.client())).await;
        let call = |place: usize| {
            clients[place % connections].call::<_, ValidateResponse>("Validate", large.clone().into_request())
        };
        let results = join_all((0..CALLS).map(call)).await;
        let answers = results.iter().flatten().count();
        let is_refusal = |status: &&tonic::Status| status.code() == Code::ResourceExhausted;
        let refusals = results.iter().filter_map(|result| result.as_ref().err()).filter(is_refusal).count();
        let megabytes = memory_kb(server.id(), "VmHWM") as f64 / 1e3;
        verdicts.add(
            &format!(
                "{CALLS} Validate calls of {:.1} MB on {connections} connections",
                large.encoded_len() as f64 / 1e6
            )
            .replace(" 1 connections", " one connection"),
            "< 500 MB, each answered or refused",
            format!("{megabytes:.0} MB; {answers} answers, {refusals} refusals"),
            megabytes < 500.0 && answers + refusals == CALLS,
        );
    }
}

async fn promptness(verdicts: &mut Verdicts) {
    let server = Server::start("--workers 1");
    let client = server.client().await;
    let running = client.occupy().await;
    let left = Instant::now();
    drop(running);
    client.solve(Request::new(&small("chain")).0).await.unwrap();
    let freed = milliseconds_since(left);
    verdicts.add(
        "from a client leaving to the next plan on its worker",
        "≤ 1 s",
        format!("{freed:.0} ms"),
        freed <= 1e3,
    );

    let started = Instant::now();
    client.solve(endless().time_limit(3.0).0).await.unwrap();
    let late = milliseconds_since(started) - 3e3;
    verdicts.add("the plan after the time limit", "≤ 1 s", format!("{late:.0} ms"), late <= 1e3);

    let (mut request, started) = (endless().0.into_request(), Instant::now());
    request.set_timeout(Duration::from_secs(3));
    client.solve(request).await.unwrap();
    let early = 3e3 - milliseconds_since(started);
    verdicts.add(
        "the plan before the client's deadline",
        "≤ 1 s",
        format!("{early:.0} ms"),
        (0.0..=1e3).contains(&early),
    );
}
