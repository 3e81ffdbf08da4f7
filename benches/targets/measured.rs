//! One call, timed as a user gets it: through a server and its worker.
//!
//! Without the feature `cli` there is no server. The call then runs in this process, and only its time means anything.

use meshplan::v1::{self, Improvement, Plan, choose_upgrades_response, rank_outages_response, solve_response::Event};

#[cfg(not(feature = "cli"))]
pub use self::library::Program;
#[cfg(feature = "cli")]
pub use self::served::Program;
use crate::support::Request;

pub struct Measured<Answer = Plan> {
    pub answer: Answer,
    pub seconds: f64,
    /// The worker's peak memory.
    pub megabytes: f64,
    /// Each improvement of a solve, with the seconds after which it came.
    pub improvements: Vec<(f64, Improvement)>,
}

/// The events of a call, each with the seconds after which it came, and the peak memory.
struct Stream<Event> {
    events: Vec<(f64, Event)>,
    megabytes: f64,
}

impl<E> Stream<E> {
    /// `answer` takes the last event apart.
    fn measured<Answer>(mut self, answer: impl FnOnce(E) -> Option<Answer>) -> Measured<Answer> {
        let (seconds, last) = self.events.pop().unwrap();
        Measured { answer: answer(last).unwrap(), seconds, megabytes: self.megabytes, improvements: Vec::new() }
    }
}

impl Measured {
    pub fn solve(request: &Request) -> Self {
        Self::solve_with(&Program::default(), request)
    }

    pub fn solve_with(program: &Program, request: &Request) -> Self {
        let stream = program.solve(&request.0);
        let improvement = |(seconds, event): &(f64, Event)| match event {
            Event::Improvement(it) => Some((*seconds, it.clone())),
            _ => None,
        };
        let improvements = stream.events.iter().filter_map(improvement).collect();
        Self { improvements, ..stream.measured(|last| if let Event::Plan(plan) = last { Some(plan) } else { None }) }
    }

    /// The seconds until the client heard of a plan of this value; infinite if it never did.
    pub fn seconds_to(&self, value: f64) -> f64 {
        self.improvements.iter().find(|(_, it)| it.best_value >= value).map_or(f64::INFINITY, |&(seconds, _)| seconds)
    }
}

impl Measured<v1::UpgradeAdvice> {
    pub fn upgrade(request: &v1::ChooseUpgradesRequest) -> Self {
        Program::default().upgrade(request).measured(|last| match last {
            choose_upgrades_response::Event::Advice(advice) => Some(advice),
            _ => None,
        })
    }
}

impl Measured<v1::OutageRanking> {
    pub fn rank(request: &v1::RankOutagesRequest) -> Self {
        Program::default().rank(request).measured(|last| match last {
            rank_outages_response::Event::Ranking(ranking) => Some(ranking),
            _ => None,
        })
    }
}

#[cfg(feature = "cli")]
mod served {
    use std::{
        path::PathBuf,
        process::{Command, Stdio},
        time::{Duration, Instant},
    };

    use prost::Message;
    use rustix::process::Signal;
    use tonic::IntoRequest;

    use super::{Event, Stream, choose_upgrades_response, rank_outages_response, v1};
    use crate::{
        peak_megabytes_of,
        support::{
            cli::Sandbox,
            server::{Server, signal},
        },
    };

    /// Each call gets a server of its own, so that the worker's peak memory is that call's.
    pub struct Program {
        pub path: PathBuf,
        /// Where the server sends its traces, if anywhere.
        pub collector: Option<String>,
    }

    impl Default for Program {
        fn default() -> Self {
            Self { path: env!("CARGO_BIN_EXE_meshplan").into(), collector: None }
        }
    }

    impl Program {
        pub(super) fn solve(&self, request: &v1::SolveRequest) -> Stream<Event> {
            self.call("Solve", request, |it: v1::SolveResponse| it.event)
        }

        pub(super) fn upgrade(&self, request: &v1::ChooseUpgradesRequest) -> Stream<choose_upgrades_response::Event> {
            self.call("ChooseUpgrades", request, |it: v1::ChooseUpgradesResponse| it.event)
        }

        pub(super) fn rank(&self, request: &v1::RankOutagesRequest) -> Stream<rank_outages_response::Event> {
            self.call("RankOutages", request, |it: v1::RankOutagesResponse| it.event)
        }

        fn call<In, Out, E>(&self, method: &str, request: &In, event_of: fn(Out) -> Option<E>) -> Stream<E>
        where
            In: Message + Clone + 'static,
            Out: Message + Default + 'static,
        {
            let (sandbox, mut command) = (Sandbox::new(), Command::new(&self.path));
            command.args(["serve", "--listen", "127.0.0.1:0", "--metrics-listen", "127.0.0.1:0"]);
            command.current_dir(sandbox.path("")).env_clear().stderr(Stdio::piped());
            command.envs(self.collector.iter().map(|url| ("OTEL_EXPORTER_OTLP_ENDPOINT", url)));
            let mut server = Server::spawn(&mut command);
            let calling = async {
                let (client, request) = (server.client().await, request.clone().into_request());
                let (started, mut events) = (Instant::now(), Vec::new());
                let mut responses = client.stream(method, request).await.unwrap();
                while let Some(response) = responses.message().await.unwrap() {
                    events.extend(event_of(response).map(|event| (started.elapsed().as_secs_f64(), event)));
                }
                events
            };
            // The pool may replace a worker as soon as its call has ended, so its peak is read as it goes.
            let mut megabytes = 0.0;
            let watching = async {
                let mut workers = Vec::new();
                loop {
                    if workers.is_empty() {
                        workers = server.workers();
                    }
                    megabytes = workers.iter().filter_map(|&it| peak_megabytes_of(it)).fold(megabytes, f64::max);
                    tokio::time::sleep(Duration::from_millis(5)).await;
                }
            };
            let events = tokio::runtime::Runtime::new().unwrap().block_on(async {
                tokio::select! {
                    events = calling => events,
                    never = watching => never,
                }
            });
            assert!(megabytes > 0.0, "the worker's memory was never seen");
            // A server that stops in order sends its last traces.
            signal(server.id(), Signal::TERM);
            assert_eq!(server.exit_code(), Some(0), "{}", server.log());
            Stream { events, megabytes }
        }
    }
}

#[cfg(not(feature = "cli"))]
mod library {
    use std::time::Instant;

    use super::{Event, Stream, choose_upgrades_response, rank_outages_response, v1};
    use crate::support::memory_kb;

    #[derive(Default)]
    pub struct Program {}

    impl Program {
        pub(super) fn solve(&self, request: &v1::SolveRequest) -> Stream<Event> {
            record(|progress| Event::Plan(meshplan::solve(request, progress).unwrap()))
        }

        pub(super) fn upgrade(&self, request: &v1::ChooseUpgradesRequest) -> Stream<choose_upgrades_response::Event> {
            record(|progress| {
                choose_upgrades_response::Event::Advice(meshplan::choose_upgrades(request, progress).unwrap())
            })
        }

        pub(super) fn rank(&self, request: &v1::RankOutagesRequest) -> Stream<rank_outages_response::Event> {
            record(|progress| rank_outages_response::Event::Ranking(meshplan::rank_outages(request, progress).unwrap()))
        }
    }

    /// `call` shows its progress, and returns its last event.
    fn record<E>(call: impl FnOnce(&mut dyn FnMut(E)) -> E) -> Stream<E> {
        let (started, mut events) = (Instant::now(), Vec::new());
        let mut note = |event| events.push((started.elapsed().as_secs_f64(), event));
        let last = call(&mut note);
        note(last);
        Stream { events, megabytes: memory_kb(std::process::id(), "VmHWM") as f64 / 1e3 }
    }
}
