//! Load and failures, on loopback and bounded in count.

use std::{fs, process::Stdio, time::Duration};

use futures_util::future::join_all;
use rustix::process::Signal;
use tonic::Code;
use tonic_health::pb::health_check_response::ServingStatus;

use crate::support::{cli::*, server::*, *};

#[tokio::test(flavor = "multi_thread")]
async fn two_hundred_clients_on_two_workers_each_get_a_plan_or_a_refusal() {
    let server = Server::start("--workers 2 --queue 18");
    let request = Request::new(&bundled("n60-txim-r2c4")).fairness();
    let clients = join_all((0..200).map(|_| server.client())).await;
    let (prober, mut probes) = (server.client().await, 0);
    let probing = async {
        loop {
            assert_eq!(prober.health().await.unwrap(), ServingStatus::Serving);
            probes += 1;
        }
    };
    // The workers are held until every client has had its answer, so that a fast solve cannot make room.
    let running = (prober.occupy().await, server.client().await.occupy().await);
    let solving = async {
        let started = join_all(clients.iter().map(|client| client.start(request.0.clone()))).await;
        drop(running);
        join_all(started.into_iter().map(async |responses| finish(responses?).await)).await
    };
    let results = tokio::select! {
        results = solving => results,
        never = probing => never,
    };
    let (plans, refusals): (Vec<_>, Vec<_>) = results.into_iter().partition(Result::is_ok);
    assert!(plans.len() == 18 && probes > 0);
    assert!(plans.iter().flatten().all(|plan| request.violations(plan).is_empty()));
    assert!(refusals.into_iter().all(|refusal| refusal.unwrap_err().code() == Code::ResourceExhausted));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_thousand_solves_leak_neither_files_nor_memory() {
    let server = Server::start("--workers 1");
    let (client, request) = (server.client().await, Request::new(&small("chain")));
    let mut footprints = Vec::new();
    for solves in [100, 1000] {
        for _ in 0..solves {
            client.solve(request.0.clone()).await.unwrap();
        }
        footprints.push(server.footprint());
    }
    assert_eq!(footprints[1].1, footprints[0].1);
    assert!(footprints[1].0 < footprints[0].0 * 5 / 4, "{footprints:?}");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_killed_worker_costs_one_request() {
    let server = Server::start("--workers 2 --grace 0");
    let client = server.client().await;
    let doomed = client.occupy().await;
    let victim = server.workers()[0];
    let (bystander, queued) = (client.occupy().await, client.start(Request::new(&small("chain")).0).await.unwrap());
    signal(victim, Signal::KILL);

    let status = finish(doomed).await.unwrap_err();
    assert_eq!((status.code(), reason(&status).as_str()), (Code::Internal, "WORKER_CRASHED"));
    assert!(finish(queued).await.is_ok());
    server.wait_for_metric("meshplan_worker_crashes_total 1");
    signal(server.id(), Signal::TERM);
    assert!(finish(bystander).await.is_ok());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_worker_killed_while_idle_costs_nothing() {
    let server = Server::start("--workers 1");
    let (client, request) = (server.client().await, Request::new(&small("chain")));
    client.solve(request.0.clone()).await.unwrap();
    let worker = server.workers()[0];
    signal(worker, Signal::KILL);
    wait_until("all its threads have ended", || {
        (fs::read_dir(format!("/proc/{worker}/task")).map_or(0, Iterator::count) <= 1 && !is_running(worker))
            .then_some(())
    });
    assert!(client.solve(request.0).await.is_ok());
}

const BATCH: &str = "batch grid --objective fairness --time-limit 3600 --output";
const GRID_SIZE: usize = 30;

/// A grid of scenarios, and the plans of an undisturbed run in `calm`.
fn grid() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("generate --seed 1..{GRID_SIZE} --nodes 40 --output grid")).succeeds();
    sandbox.run(&format!("{BATCH} calm")).succeeds();
    sandbox
}

fn plans(sandbox: &Sandbox, folder: &str) -> Vec<(String, String)> {
    let names = fs::read_dir(sandbox.path(folder))
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut plans: Vec<_> = names
        .filter(|name| name.ends_with(".plan.json"))
        .map(|name| (sandbox.read(&format!("{folder}/{name}")), name))
        .collect();
    plans.sort();
    plans
}

#[test]
fn one_of_three_servers_killed_mid_batch_costs_nothing() {
    let (sandbox, servers) = (grid(), [(); 3].map(|()| Server::start("--workers 1")));
    let urls: String = servers.iter().map(|server| format!(" --server {}", server.url())).collect();
    // A frozen server is certain to hold unfinished requests when it dies.
    signal(servers[0].id(), Signal::STOP);
    let mut batch = sandbox.command(&format!("{BATCH} stormy{urls}")).stderr(Stdio::null()).spawn().unwrap();
    wait_until("the batch is under way", || (plans(&sandbox, "stormy").len() >= 3).then_some(()));
    signal(servers[0].id(), Signal::KILL);
    assert!(batch.wait().unwrap().success());
    assert_eq!(plans(&sandbox, "stormy").len(), GRID_SIZE);
    assert!(plans(&sandbox, "stormy") == plans(&sandbox, "calm"));
}

#[test]
fn a_batch_killed_and_rerun_ends_with_the_same_plans() {
    let sandbox = grid();
    // A frozen server never answers, so the batch cannot finish before it is killed.
    let servers = [(); 2].map(|()| Server::start("--workers 1"));
    signal(servers[0].id(), Signal::STOP);
    let line = format!("{BATCH} resumed --server {} --server {}", servers[0].url(), servers[1].url());
    let mut batch = sandbox.command(&line).stderr(Stdio::null()).spawn().unwrap();
    wait_until("the batch is under way", || (plans(&sandbox, "resumed").len() >= 3).then_some(()));
    batch.kill().unwrap();
    batch.wait().unwrap();
    assert!(plans(&sandbox, "resumed").len() < GRID_SIZE);
    assert!(!sandbox.run(&format!("{BATCH} resumed")).succeeds().stdout.contains(" 0 unchanged"));
    assert!(plans(&sandbox, "resumed") == plans(&sandbox, "calm"));
}

#[tokio::test(flavor = "multi_thread")]
async fn sigterm_to_the_server_and_its_workers_gives_the_best_plan() {
    let server = Server::start("--workers 1 --grace 1");
    let running = server.client().await.occupy().await;
    for process in server.workers().into_iter().chain([server.id()]) {
        signal(process, Signal::TERM);
    }
    assert_eq!(ending(&finish(running).await.unwrap()).1, meshplan::v1::Limit::Shutdown);
}

/// Passes one connection on at 1 Mbit/s up and 2 down.
async fn slow_line(server: &Server) -> Client {
    use tokio::{
        io::{AsyncReadExt, AsyncWriteExt},
        net::{
            TcpListener, TcpStream,
            tcp::{OwnedReadHalf, OwnedWriteHalf},
        },
    };

    async fn trickle(mut from: OwnedReadHalf, mut to: OwnedWriteHalf, mbps: u64) -> std::io::Result<()> {
        let mut buffer = [0; 6250];
        while let count @ 1.. = from.read(&mut buffer).await? {
            tokio::time::sleep(Duration::from_micros(8 * count as u64 / mbps)).await;
            to.write_all(&buffer[..count]).await?;
        }
        Ok(())
    }
    let (listener, address) = (TcpListener::bind("127.0.0.1:0").await.unwrap(), server.address.clone());
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async move {
        let ((up, down), far) =
            (listener.accept().await?.0.into_split(), TcpStream::connect(address).await?.into_split());
        tokio::try_join!(trickle(up, far.1, 1), trickle(far.0, down, 2))
    });
    Client(endpoint(url).connect().await.unwrap())
}

#[tokio::test(flavor = "multi_thread")]
async fn on_a_slow_line_the_upload_and_the_plans_journey_count_towards_the_deadline() {
    let server = Server::start("--workers 1");
    let plan = with_time_enough(async |seconds| {
        let (client, seconds) = (slow_line(&server).await, 4 * seconds);
        let solving = tokio::time::timeout(Duration::from_secs(seconds), client.solve(within(seconds, endless().0)));
        solving.await.expect("the plan came too late")
    })
    .await;
    assert_eq!(ending(&plan).1, meshplan::v1::Limit::Deadline);
}
