//! A controller's loop: replans that each start from the last one's plan, and the delays of the plans.

use meshplan::v1::{Demand, Plan, SlotOrder};
use rand_pcg::Pcg64Mcg;

use crate::{
    Suite, Verdicts, geometric_mean,
    measured::Measured,
    median,
    support::{Request, events, read_json},
    table,
};

#[derive(Clone, Copy, PartialEq)]
enum Event {
    Drift,
    Fade,
    Failure,
}

/// These come in turn, and their effects add up.
const EVENTS: [Event; 4] = [Event::Drift, Event::Fade, Event::Drift, Event::Failure];

const ROUNDS: usize = 20;

/// One replan against a solve from scratch.
struct Round {
    event: Event,
    /// In percent, as are the next two.
    changed: f64,
    fairness: f64,
    throughput: f64,
    time: f64,
}

/// The two backhauls, and the reference networks.
fn networks(suite: &Suite) -> Vec<(String, Request)> {
    let backhaul =
        |name: &str| (name.to_owned(), Request::new(&read_json(suite.folder.join(format!("control/{name}.json")))));
    let references = suite.cases("").into_iter().filter(|case| case.name != "leipzig");
    ["backhaul60", "backhaul200"].map(backhaul).into_iter().chain(references.map(|it| (it.name, it.request))).collect()
}

pub fn replans(suite: &Suite, verdicts: &mut Verdicts) {
    table(&["scenario", "drift", "fade", "failure", "worst fairness", "worst throughput", "time"]);
    let (mut all, mut times, mut needless) = (Vec::new(), Vec::new(), 0);
    for (name, request) in networks(suite) {
        let first = Measured::solve(&request).answer;
        needless += needless_changes(&request, &first);
        let rounds = run_loop(request.clone(), first);
        let [drift, fade, failure] =
            [Event::Drift, Event::Fade, Event::Failure].map(|it| median_change(&rounds, &[it]));
        let ([fairness, throughput], time) =
            (worst(&rounds), geometric_mean(&Vec::from_iter(rounds.iter().map(|it| it.time))));
        println!(
            "| {name} | {drift:.1}% | {fade:.1}% | {failure:.1}% | {fairness:.1}% | {throughput:.1}% | {time:.2} |"
        );
        times.extend((request.topology().nodes.len() >= 200).then_some(time));
        all.extend(rounds);
    }
    let what = "networks whose cells change if nothing has, or if all demands are served and fall by 10%";
    verdicts.add(what, "none", needless.to_string(), needless == 0);
    let [drift, damage] = [&[Event::Drift][..], &[Event::Fade, Event::Failure]].map(|it| median_change(&all, it));
    let what = "cells that a replan changes, median: after a drift; after three links fade or a node fails";
    verdicts.add(what, "≤ 3%, ≤ 10%", format!("{drift:.1}%, {damage:.1}%"), drift <= 3.0 && damage <= 10.0);
    let [fairness, throughput] = worst(&all);
    let what = "its fairness and throughput against a solve from scratch, worst round";
    verdicts.add(
        what,
        "≥ 98.5%, ≥ 97%",
        format!("{fairness:.1}%, {throughput:.1}%"),
        fairness >= 98.5 && throughput >= 97.0,
    );
    let slowest = times.into_iter().fold(0.0, f64::max);
    let what = "its time against that solve's at 200 and 600 nodes, worst network";
    verdicts.add(what, "≤ 1/3", format!("1/{:.1}", slowest.recip()), slowest <= 1.0 / 3.0);
}

fn needless_changes(request: &Request, plan: &Plan) -> usize {
    let scaled = |factor: f64| events::scaled(request, factor);
    let all_served = Measured::solve(&scaled(0.9 * plan.fairness)).answer;
    let replans = [request.clone().installed(plan), scaled(0.81 * plan.fairness).installed(&all_served)];
    usize::from(replans.iter().any(|replan| events::changed_part(&Measured::solve(replan).answer) > 0.0))
}

fn run_loop(mut request: Request, mut plan: Plan) -> Vec<Round> {
    let mut random = Pcg64Mcg::new(1);
    let round = |&event: &Event| {
        let scenario = request.0.scenario.as_mut().unwrap();
        match event {
            Event::Drift => events::drift(scenario, &mut random),
            Event::Fade => events::fade(scenario, &plan, &mut random),
            Event::Failure => events::fail(scenario, &plan, &mut random),
        }
        let (fresh, replan) = (Measured::solve(&request), Measured::solve(&request.clone().installed(&plan)));
        plan = replan.answer;
        Round {
            event,
            changed: 100.0 * events::changed_part(&plan),
            fairness: 100.0 * plan.fairness / fresh.answer.fairness,
            throughput: 100.0 * plan.throughput_mbps / fresh.answer.throughput_mbps,
            time: replan.seconds / fresh.seconds,
        }
    };
    EVENTS.iter().cycle().take(ROUNDS).map(round).collect()
}

fn median_change(rounds: &[Round], events: &[Event]) -> f64 {
    median(rounds.iter().filter(|round| events.contains(&round.event)).map(|round| round.changed).collect())
}

/// The fairness and the throughput.
fn worst(rounds: &[Round]) -> [f64; 2] {
    rounds.iter().fold([f64::INFINITY; 2], |[fair, most], it| [fair.min(it.fairness), most.min(it.throughput)])
}

pub fn delays(suite: &Suite, verdicts: &mut Verdicts) {
    table(&["scenario", "median delay", "switches", "by delay", "switches", "calls: bound", "fairness", "at 40 slots"]);
    let (mut ratios, mut fairer) = (Vec::new(), Vec::new());
    for (name, request) in networks(suite).into_iter().filter(|(_, it)| it.topology().nodes.len() <= 200) {
        let plans = [SlotOrder::Switches, SlotOrder::Delay]
            .map(|order| Measured::solve(&request.clone().with(|it| it.set_order(order))).answer);
        assert_eq!(plans[0].demands, plans[1].demands, "the order has changed the rates");
        let [usual, quick] = plans.map(|plan| {
            let delay = median(plan.routes.iter().map(|route| route.delay_slots().into()).collect());
            (delay, plan.schedule.unwrap().channel_switches)
        });
        ratios.push(quick.0 / usual.0);
        let calls = calls(request).map_or("| |".to_owned(), |(most, fairness, short)| {
            fairer.push(fairness > short);
            format!("{most} | {fairness:.4} | {short:.4}")
        });
        println!("| {name} | {} | {} | {} | {} | {calls} |", usual.0, usual.1, quick.0, quick.1);
    }
    let mean = ratios.iter().sum::<f64>() / ratios.len() as f64;
    verdicts.add(
        "median delay with `--order delay`, mean of the networks",
        "≤ 1/5",
        format!("1/{:.1}", mean.recip()),
        mean <= 0.2,
    );
    let (count, met) = (fairer.len(), fairer.iter().filter(|&&it| it).count());
    let what = "six calls keep the delays of 40 slots at 1,000, with more fairness";
    verdicts.add(what, "on all", format!("on {met} of {count}"), met == count);
}

/// The longest bound, and the most fairness with the bounds at 1,000 slots and without them at 40. Nothing if 40 slots are too few.
fn calls(mut request: Request) -> Option<(u32, f64, f64)> {
    let demands = &mut request.0.scenario.as_mut().unwrap().demands;
    let first = demands.len();
    for place in (0..6).map(|call| call * first / 6) {
        let mut call = Demand::default();
        (call.source, call.target) = (demands[place].source.clone(), demands[place].target.clone());
        (call.rate_mbps, call.min_rate_mbps) = (0.064, 0.064);
        demands.push(call);
    }
    let mut request = request.fairness();
    let short = request.clone().slots(40).time_limit(10.0).try_solve().ok()?;
    let calls = &mut request.0.scenario.as_mut().unwrap().demands[first..];
    for (index, call) in (first as u32..).zip(calls.iter_mut()) {
        call.max_delay_slots = short.routes.iter().filter(|it| it.demand == index).map(|it| it.delay_slots()).max();
    }
    let most = calls.iter().map(Demand::max_delay_slots).max()?;
    Some((most, request.try_solve().map_or(0.0, |plan| plan.fairness), short.fairness))
}
