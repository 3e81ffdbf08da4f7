//! A real server on a free loopback port, and a client for it.

use std::{
    fs,
    io::{BufRead, BufReader, Read, Write},
    net::TcpStream,
    process::{Child, Command},
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use meshplan::v1::{self, solve_response::Event};
use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, IsCa, KeyPair};
use rustix::process::{Pid, Signal, kill_process};
use tokio::runtime::{Handle, RuntimeFlavor};
use tonic::{
    Code, IntoRequest, Status, Streaming,
    client::Grpc,
    transport::{Channel, Endpoint},
};
use tonic_health::pb::{HealthCheckRequest, health_check_response::ServingStatus, health_client::HealthClient};
use tonic_prost::ProstCodec;

use super::{Request, bundled, cli::Sandbox, memory_kb, small};

/// How long a test waits for something that should take a second at most. It only ends a hang: the
/// benchmark measures the real times.
pub const PATIENCE: Duration = Duration::from_secs(120);

pub struct Server {
    child: Child,
    log: Arc<Mutex<String>>,
    pub address: String,
}

#[derive(Clone)]
pub struct Client(pub Channel);

pub type Responses = Streaming<v1::SolveResponse>;

/// A solve that has a plan at once, and then searches until it is stopped.
pub fn endless() -> Request {
    Request::new(&bundled("n600-fprim-r2c4"))
        .method(v1::Method::Optimal)
        .objective(v1::Objective::Throughput)
        .slots(100_000)
        .gap(0.0)
        .time_limit(600.0)
}

/// Blocks this thread. A client on the same thread could not send anything meanwhile, not even a cancellation.
pub fn wait_until<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let flavor = Handle::try_current().map(|runtime| runtime.runtime_flavor());
    assert!(!matches!(flavor, Ok(RuntimeFlavor::CurrentThread)), "this test needs the multi_thread flavor");
    let started = Instant::now();
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// Calls with ever more seconds until there is time for a first result, however slow the machine is.
///
/// It tries again only if the server says that it had no result yet, and has used the time. [`finish`] fails the
/// test if the server says so after it has announced a plan.
pub async fn with_time_enough<T>(mut call: impl AsyncFnMut(u64) -> Result<T, Status>) -> T {
    for seconds in [3, 12, 48] {
        let started = Instant::now();
        match call(seconds).await {
            Ok(result) => return result,
            Err(status) => assert_eq!(reason(&status), "OUT_OF_TIME", "{status}"),
        }
        // A part of a deadline is kept back for the answer's journey.
        assert!(2 * started.elapsed() >= Duration::from_secs(seconds), "the server gave up long before {seconds} s");
    }
    panic!("there was no result in any time")
}

pub fn within<M>(seconds: u64, message: M) -> tonic::Request<M> {
    let mut request = tonic::Request::new(message);
    request.set_timeout(Duration::from_secs(seconds));
    request
}

/// A call that gets no answer fails its test, instead of holding up the whole run.
pub fn endpoint(url: String) -> Endpoint {
    Endpoint::from_shared(url).unwrap().timeout(2 * PATIENCE)
}

pub fn signal(process: u32, signal: Signal) {
    kill_process(Pid::from_raw(process as i32).unwrap(), signal).unwrap();
}

pub fn is_running(process: u32) -> bool {
    fs::read_to_string(format!("/proc/{process}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
}

impl Server {
    pub fn start(flags: &str) -> Self {
        Self::start_in(&Sandbox::new(), flags, &[])
    }

    pub fn start_in(sandbox: &Sandbox, flags: &str, environment: &[(&str, &str)]) -> Self {
        let mut command = sandbox.command(&format!("serve --listen 127.0.0.1:0 --metrics-listen 127.0.0.1:0 {flags}"));
        Self::spawn(command.envs(environment.iter().copied()))
    }

    pub fn spawn(command: &mut Command) -> Self {
        let (mut child, log) = (command.spawn().unwrap(), Arc::new(Mutex::new(String::new())));
        let (lines, written) = (BufReader::new(child.stderr.take().unwrap()).lines(), Arc::clone(&log));
        std::thread::spawn(move || {
            for line in lines.map_while(Result::ok) {
                *written.lock().unwrap() += &(line + "\n");
            }
        });
        let mut server = Self { child, log, address: String::new() };
        server.address = server.address_after("listening");
        server
    }

    /// The address in the log line that has `words`.
    pub fn address_after(&self, words: &str) -> String {
        wait_until(&format!("the log says {words:?}"), || {
            let log = self.log();
            assert!(!log.contains("error:"), "{log}");
            let (_, rest) = log.lines().find(|line| line.contains(words))?.split_once("127.0.0.1:")?;
            Some(format!("127.0.0.1:{}", rest.chars().take_while(char::is_ascii_digit).collect::<String>()))
        })
    }

    pub fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// A client with a connection of its own.
    pub async fn client(&self) -> Client {
        Client(endpoint(self.url()).connect().await.unwrap())
    }

    /// The running workers of this server. A child between fork and exec is not one yet: the server waits for that
    /// exec, so a test that froze the child there would freeze the server too.
    pub fn workers(&self) -> Vec<u32> {
        let processes =
            fs::read_dir("/proc").unwrap().filter_map(|entry| entry.ok()?.file_name().to_str()?.parse::<u32>().ok());
        let parent = format!("PPid:\t{}\n", self.id());
        let is_child = |process: &u32| {
            fs::read_to_string(format!("/proc/{process}/status")).is_ok_and(|status| status.contains(&parent))
        };
        let is_worker = |process: &u32| {
            fs::read_to_string(format!("/proc/{process}/cmdline")).is_ok_and(|line| line.contains("\0worker\0"))
        };
        processes.filter(is_child).filter(is_worker).collect()
    }

    /// The resident kB and the open files of the server and its workers together.
    pub fn footprint(&self) -> (u64, usize) {
        let processes = || self.workers().into_iter().chain([self.id()]);
        (
            processes().map(|it| memory_kb(it, "VmRSS")).sum(),
            processes().map(|it| fs::read_dir(format!("/proc/{it}/fd")).unwrap().count()).sum(),
        )
    }

    pub fn metrics(&self) -> String {
        let mut connection = TcpStream::connect(self.address_after("serving metrics")).unwrap();
        connection.write_all(b"GET /metrics HTTP/1.0\r\n\r\n").unwrap();
        let mut page = String::new();
        connection.read_to_string(&mut page).unwrap();
        page
    }

    pub fn wait_for_metric(&self, line: &str) {
        wait_until(line, || self.metrics().lines().any(|it| it == line).then_some(()));
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        wait_until("the server exits", || self.child.try_wait().unwrap()).code()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

impl Client {
    pub async fn grpc(&self) -> Result<Grpc<Channel>, Status> {
        let mut grpc = Grpc::new(self.0.clone()).max_decoding_message_size(usize::MAX);
        grpc.ready().await.map_err(|error| Status::unavailable(error.to_string()))?;
        Ok(grpc)
    }

    pub async fn stream<In, Out>(&self, method: &str, request: tonic::Request<In>) -> Result<Streaming<Out>, Status>
    where
        In: prost::Message + 'static,
        Out: prost::Message + Default + 'static,
    {
        let path = path_of(method).parse().unwrap();
        Ok(self.grpc().await?.server_streaming(request, path, ProstCodec::default()).await?.into_inner())
    }

    pub async fn start(&self, request: impl IntoRequest<v1::SolveRequest>) -> Result<Responses, Status> {
        self.stream("Solve", request.into_request()).await
    }

    pub async fn solve(&self, request: impl IntoRequest<v1::SolveRequest>) -> Result<v1::Plan, Status> {
        finish(self.start(request).await?).await
    }

    /// Starts an [`endless`] solve, and waits until it has a plan to fall back on.
    pub async fn occupy(&self) -> Responses {
        let mut responses = self.start(endless().0).await.unwrap();
        while !matches!(next(&mut responses).await.unwrap(), Event::Improvement(_)) {}
        responses
    }

    pub async fn call<In, Out>(&self, method: &str, request: tonic::Request<In>) -> Result<Out, Status>
    where
        In: prost::Message + 'static,
        Out: prost::Message + Default + 'static,
    {
        let path = path_of(method).parse().unwrap();
        Ok(self.grpc().await?.unary(request, path, ProstCodec::default()).await?.into_inner())
    }

    /// The joined chunks of a call that returns content, and how it ended. It keeps gRPC's default limit on messages.
    pub async fn content<In: prost::Message + 'static>(
        &self,
        method: &str,
        request: In,
    ) -> (Vec<u8>, Result<(), Status>) {
        let (mut grpc, mut content) = (self.grpc().await.unwrap().max_decoding_message_size(4 << 20), Vec::new());
        let ending = async {
            // All these responses have the same one field.
            let codec = ProstCodec::<In, v1::ImportResponse>::default();
            let call = grpc.server_streaming(tonic::Request::new(request), path_of(method).parse().unwrap(), codec);
            let mut responses = call.await?.into_inner();
            while let Some(response) = responses.message().await? {
                content.extend(response.chunk);
            }
            Ok(())
        };
        let ending = ending.await;
        (content, ending)
    }

    pub async fn until_health_of_jobs_is(&self, is_serving: bool) {
        let request = HealthCheckRequest { service: "meshplan.v1.JobService".to_owned() };
        let mut reports =
            HealthClient::new(self.0.clone()).watch(within(PATIENCE.as_secs(), request)).await.unwrap().into_inner();
        while (reports.message().await.unwrap().unwrap().status() == ServingStatus::Serving) != is_serving {}
    }

    pub async fn health(&self) -> Result<ServingStatus, Status> {
        let request = HealthCheckRequest { service: "meshplan.v1.PlannerService".to_owned() };
        Ok(HealthClient::new(self.0.clone()).check(request).await?.into_inner().status())
    }
}

fn path_of(method: &str) -> String {
    format!("/meshplan.v1.{}/{method}", if method.contains("Job") { "JobService" } else { "PlannerService" })
}

pub async fn next(responses: &mut Responses) -> Result<Event, Status> {
    let response = tokio::time::timeout(2 * PATIENCE, responses.message()).await.expect("the stream hangs")?;
    Ok(response.expect("the stream ended without a plan").event.unwrap())
}

pub async fn finish(mut responses: Responses) -> Result<v1::Plan, Status> {
    let mut has_plan = false;
    loop {
        match next(&mut responses).await {
            Ok(Event::Plan(plan)) => {
                assert!(responses.message().await?.is_none(), "something follows the plan");
                return Ok(plan);
            }
            Ok(event) => has_plan |= matches!(event, Event::Improvement(it) if it.best_value > 0.0),
            Err(status) => {
                assert!(!has_plan || status.code() != Code::DeadlineExceeded, "an announced plan was lost: {status}");
                return Err(status);
            }
        }
    }
}

pub fn reason(status: &Status) -> String {
    tonic_types::StatusExt::get_details_error_info(status).unwrap().reason
}

/// Writes `ca.pem`, certificates that it signed for `server` and `client`, and one for `stranger` that it did not.
pub fn certificates() -> Sandbox {
    let sandbox = Sandbox::new();
    let [ours, theirs] = [(); 2].map(|()| {
        let mut authority = CertificateParams::default();
        authority.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        CertifiedIssuer::self_signed(authority, KeyPair::generate().unwrap()).unwrap()
    });
    sandbox.write("ca.pem", ours.pem()).put("chain.json", &small("chain"));
    for (name, issuer) in [("server", &ours), ("client", &ours), ("stranger", &theirs)] {
        let key = KeyPair::generate().unwrap();
        let certificate = CertificateParams::new(["127.0.0.1".to_owned()]).unwrap().signed_by(&key, issuer).unwrap();
        sandbox.write(&format!("{name}.pem"), certificate.pem()).write(&format!("{name}.key"), key.serialize_pem());
    }
    sandbox
}
