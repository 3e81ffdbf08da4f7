//! The calls that run on a worker, and all that the pool needs to know of each.

use prost::{Message, Name};

use crate::{
    api::{
        Error, Refused,
        check::check,
        v1,
        v1::{choose_upgrades_response, rank_outages_response, solve_response},
    },
    model::Limits,
    planning::{
        advice::{outages, upgrades},
        planner,
        planner::Observer,
    },
    service::telemetry::metrics::METRICS,
};

/// A request whose responses begin with `Queued` and end with an answer.
pub trait Call: Envelope + Message + Name + Default + Clone + 'static {
    const METHOD: &str;

    /// Refuses bad input without planning anything.
    fn check(&self, limits: &Limits) -> Result<(), Error>;

    fn run(
        &self,
        limits: &Limits,
        observer: &mut dyn Observer<Self::Event, Self::Answer>,
    ) -> Result<Self::Answer, Refused>;

    /// Tells the log and the metrics.
    fn account(answer: &Self::Answer, seconds: f64);

    /// The place of a plan that may be left out for a slow reader.
    fn interim_plan(_response: &mut Self::Response) -> Option<&mut Option<v1::Plan>> {
        None
    }
}

/// The fields that all calls' messages have, though the generated types share nothing.
pub trait Envelope {
    type Response: Message + Name + Default + 'static;
    type Event;
    type Answer: Message + Name + Default + 'static;

    fn options(&mut self) -> &mut v1::SolveOptions;
    fn response(event: Self::Event) -> Self::Response;
    fn queued(queued: v1::Queued) -> Self::Response;
    fn answered(answer: Self::Answer) -> Self::Response;
    fn set_elapsed(response: &mut Self::Response, seconds: f64);
    /// Takes the answer out of the last response.
    fn take_answer(response: &mut Self::Response) -> Option<Self::Answer>;
    fn termination(answer: &mut Self::Answer) -> &mut Option<v1::Termination>;
}

macro_rules! envelope {
    ($request:ident => $response:ident, $events:ident, $last:ident($answer:ident)) => {
        impl Envelope for v1::$request {
            type Response = v1::$response;
            type Event = $events::Event;
            type Answer = v1::$answer;

            fn options(&mut self) -> &mut v1::SolveOptions {
                self.options.get_or_insert_default()
            }

            fn response(event: Self::Event) -> Self::Response {
                v1::$response { elapsed_s: 0.0, event: Some(event) }
            }

            fn queued(queued: v1::Queued) -> Self::Response {
                Self::response($events::Event::Queued(queued))
            }

            fn answered(answer: Self::Answer) -> Self::Response {
                Self::response($events::Event::$last(answer))
            }

            fn set_elapsed(response: &mut Self::Response, seconds: f64) {
                response.elapsed_s = seconds;
            }

            fn take_answer(response: &mut Self::Response) -> Option<Self::Answer> {
                let Some($events::Event::$last(answer)) = &mut response.event else { return None };
                Some(std::mem::take(answer))
            }

            fn termination(answer: &mut Self::Answer) -> &mut Option<v1::Termination> {
                &mut answer.termination
            }
        }
    };
}

envelope!(SolveRequest => SolveResponse, solve_response, Plan(Plan));
envelope!(ChooseUpgradesRequest => ChooseUpgradesResponse, choose_upgrades_response, Advice(UpgradeAdvice));
envelope!(RankOutagesRequest => RankOutagesResponse, rank_outages_response, Ranking(OutageRanking));

impl Call for v1::SolveRequest {
    const METHOD: &str = "Solve";

    fn check(&self, limits: &Limits) -> Result<(), Error> {
        Ok(check(self.scenario.as_ref(), self.options.as_ref(), limits).map(drop)?)
    }

    fn run(&self, limits: &Limits, observer: &mut dyn Observer<Self::Event, v1::Plan>) -> Result<v1::Plan, Refused> {
        planner::solve(self, limits, observer)
    }

    fn account(plan: &v1::Plan, seconds: f64) {
        if let Some(gap) = plan.gap {
            METRICS.final_gap.record(gap, &[]);
        }
        tracing::info!(seconds, plan.fairness, plan.throughput_mbps, plan.gap, "solved");
    }

    fn interim_plan(response: &mut v1::SolveResponse) -> Option<&mut Option<v1::Plan>> {
        let Some(solve_response::Event::Improvement(improvement)) = &mut response.event else { return None };
        Some(&mut improvement.plan)
    }
}

impl Call for v1::ChooseUpgradesRequest {
    const METHOD: &str = "ChooseUpgrades";

    fn check(&self, limits: &Limits) -> Result<(), Error> {
        upgrades::check(self, limits).map(drop)
    }

    fn run(&self, limits: &Limits, observer: upgrades::Watcher) -> Result<v1::UpgradeAdvice, Refused> {
        upgrades::choose(self, limits, observer)
    }

    fn account(advice: &v1::UpgradeAdvice, seconds: f64) {
        tracing::info!(seconds, upgrades = advice.steps.len(), advice.cost, advice.value, advice.gap, "chose upgrades");
    }
}

impl Call for v1::RankOutagesRequest {
    const METHOD: &str = "RankOutages";

    fn check(&self, limits: &Limits) -> Result<(), Error> {
        outages::check(self, limits).map(drop)
    }

    fn run(&self, limits: &Limits, observer: outages::Watcher) -> Result<v1::OutageRanking, Refused> {
        outages::rank(self, limits, observer)
    }

    fn account(ranking: &v1::OutageRanking, seconds: f64) {
        tracing::info!(seconds, outages = ranking.outages.len(), "ranked outages");
    }
}
