//! What is said when the clock cuts a call short. Nothing here depends on how far a machine gets in that time.

use std::time::Instant;

use meshplan::{
    Error,
    v1::{Limit, Method, Objective, Termination},
};

use crate::support::{networks::*, what_if::offers, *};

/// From limits that cut the first plan short to those that cut nothing.
const LIMITS_S: [f64; 4] = [0.02, 0.15, 0.6, 2.0];

/// Calls with each limit, and holds every mention of the time against the time taken.
#[track_caller]
fn blames_only_a_used_limit(request: &Request, call: impl Fn(Request) -> Result<Option<Termination>, Error>) {
    for seconds in LIMITS_S {
        let started = Instant::now();
        let is_blamed = match call(request.clone().time_limit(seconds)) {
            Ok(termination) => {
                let termination = termination.unwrap();
                assert!(termination.timing_dependent || termination.limit() != Limit::Time);
                termination.limit() == Limit::Time
            }
            Err(Error::OutOfTime) => true,
            Err(error) => panic!("in {seconds} s: {error}"),
        };
        let taken = started.elapsed().as_secs_f64();
        assert!(!is_blamed || taken >= USED * seconds, "it blames {seconds} s after {taken} s");
    }
}

#[test]
fn a_solve_blames_its_limit_only_after_using_it() {
    let request = Request::new(&town(1, 60, 60));
    let others =
        [request.clone().objective(Objective::Leximin), request.clone().method(Method::Sweep), request.clone().fixed()];
    for request in others.iter().chain([&request]) {
        blames_only_a_used_limit(request, |request| Ok(request.try_solve()?.termination));
    }
}

#[test]
fn outages_blame_their_limit_only_after_using_it_and_never_the_slots() {
    for request in [Request::new(&town(2, 30, 12)).csma(), Request::new(&town(3, 400, 400))] {
        blames_only_a_used_limit(&request, |request| {
            Ok(meshplan::rank_outages(&request.outages(), |_| {})?.termination)
        });
    }
}

#[test]
fn upgrades_blame_their_limit_only_after_using_it_and_advise_only_sure_gains() {
    let request = Request::new(&town(4, 150, 150)).fairness();
    let without = request.solve().fairness;
    blames_only_a_used_limit(&request, |request| {
        let advice = request.try_upgrade(offers(|it| it.gateway_cost = Some(1.0)), Some(1.0))?;
        assert!(advice.steps.is_empty() || advice.value > without, "{} for {without}", advice.value);
        assert!(advice.today_unfinished || advice.today_value() >= 0.98 * without, "{:?}", advice.today_value);
        Ok(advice.termination)
    });
}
