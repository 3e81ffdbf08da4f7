//! Networks of 30 to 80 nodes, each solved by every objective and method, and every run held against the others.
//!
//! `scripts/cross-check` runs hundreds of them. A scenario with a fault is left in `target/tmp`.

use meshplan::{
    Error,
    v1::{Method, Objective, Plan, SolveOptions},
};
use rand::{Rng, seq::IndexedRandom};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::support::{networks::*, *};

/// Plans meet their floors only to within a few parts in ten million.
const SLACK: f64 = 1e-5;

/// The part of the best fairness of any run, less the gap asked for, that every run for fairness must reach where
/// radios hop and slots are plenty.
const LEAST_PART: f64 = 0.85;

struct Run {
    request: Request,
    /// Its problem has no minimum rates, and radios that hop, so its bounds hold for the others too.
    is_looser: bool,
    result: Result<Plan, Error>,
}

impl Run {
    fn new(request: Request, is_looser: bool) -> Self {
        Self { result: request.try_solve(), request, is_looser }
    }

    fn options(&self) -> SolveOptions {
        self.request.0.options.unwrap()
    }

    fn name(&self) -> String {
        let options = self.options();
        let looser = if self.is_looser { ", looser" } else { "" };
        format!("{:?} {:?}, floor {}{looser}", options.method(), options.objective(), options.min_fairness)
    }
}

/// The scenario of a seed with its request, and a looser request on the same network.
fn problems(seed: u64) -> (Value, Request, Request) {
    let random = &mut random(seed);
    let has_layout = seed % 4 == 3;
    // Most scenarios have demands at only some nodes, which keeps the runs short.
    let (size, demands): (usize, _) = if has_layout {
        (random.random_range(30..=45), 10)
    } else {
        (random.random_range(30..=80), *[10, 20, 20, 80].choose(random).unwrap())
    };
    let mut json = if random.random_bool(0.2) {
        let mut halves = [seed, !seed].map(|seed| town(seed, size.div_ceil(2), demands / 2));
        halves[1]["topology"]["interference"] = halves[0]["topology"]["interference"].clone();
        side_by_side(&halves)
    } else {
        town(seed, size, demands)
    };
    if random.random_bool(0.25) {
        let limit = random.random_range(60..200);
        json["constraints"] = json!({"budget": {"limit_per_s": limit, "costs": [{"per_mbit": 1}]}});
    }
    let mut request = Request::new(&json).gap(0.1).slots(*[1000, 1000, 1000, 1000, 200, 60].choose(random).unwrap());
    if has_layout {
        request =
            [request.clone().fixed(), request.clone().single_path(), request.csma()][seed as usize / 4 % 3].clone();
        request = request.gap(0.2);
    } else if random.random_bool(0.2) {
        request = request.gap(0.03);
    }
    if random.random_bool(0.8) {
        // A search for layouts that cannot succeed takes long, so those are not asked for too much.
        let parts: &[f64] = if has_layout { &[0.3, 0.5, 0.7, 0.9] } else { &[0.3, 0.7, 0.9, 0.9, 0.97, 1.2] };
        let (count, part) = (random.random_range(1..=3), *parts.choose(random).unwrap());
        guarantee(&mut json, &request, count, part);
        request.0.scenario = Some(scenario(&json));
    }
    let mut looser = Request::new(&json).gap(0.1);
    for demand in &mut looser.0.scenario.as_mut().unwrap().demands {
        demand.min_rate_mbps = 0.0;
    }
    (json, request, looser)
}

fn runs(request: &Request, looser: Request) -> Vec<Run> {
    use Objective::*;

    let mut runs = Vec::new();
    for objective in [FairnessThenThroughput, Fairness, Throughput, Leximin, Proportional] {
        for method in [Method::Optimal, Method::Sweep] {
            let request = request.clone().objective(objective).method(method);
            if method == Method::Optimal || meshplan::validate(&request.validation()).problems.is_empty() {
                runs.push(Run::new(request, false));
            }
        }
    }
    // Floors well below and just below the best fairness found, and above it where a bound can refute that.
    let best = plans(&runs).map(|plan| plan.fairness).fold(0.0, f64::max);
    let radios_hop = plans(&runs).any(|plan| plan.comparison.is_none());
    for (objective, part) in
        [(Proportional, 0.5), (Throughput, 0.9), (Fairness, 1.5)].into_iter().take(2 + usize::from(radios_hop))
    {
        let floor = (part * best).clamp(1e-4, 1.0);
        runs.push(Run::new(request.clone().objective(objective).with(|it| it.min_fairness = floor), false));
    }
    runs.push(Run::new(looser.method(Method::Optimal), true));
    runs
}

/// Those of the seed's own problem.
fn plans(runs: &[Run]) -> impl Iterator<Item = &Plan> {
    runs.iter().filter(|run| !run.is_looser).filter_map(|run| run.result.as_ref().ok())
}

fn value(plan: &Plan, objective: Objective) -> f64 {
    match objective {
        Objective::Throughput => plan.throughput_mbps,
        Objective::Proportional => {
            let asked: f64 = plan.demands.iter().map(|it| it.asked_mbps).sum();
            plan.demands.iter().map(|it| (it.served_mbps / it.asked_mbps).powf(it.asked_mbps / asked)).product()
        }
        _ => plan.fairness,
    }
}

/// The bounds of `plan` that `rival`, a plan of the same or a stricter problem, exceeds.
fn false_bounds(plan: &Plan, rival: &Plan) -> Vec<String> {
    let hopping = plan.comparison.unwrap_or_default();
    let mut bounds = vec![
        (Objective::Fairness, plan.fairness_upper_bound),
        (Objective::Fairness, hopping.hopping_fairness_upper_bound),
    ];
    if rival.fairness >= plan.fairness_floor {
        bounds.push((Objective::Throughput, plan.throughput_upper_bound_mbps));
        bounds.push((Objective::Throughput, hopping.hopping_throughput_upper_bound_mbps));
        bounds.push((Objective::Proportional, plan.proportional_mean_upper_bound));
    }
    let mut faults = Vec::new();
    for (objective, bound) in bounds {
        let reached = value(rival, objective);
        if bound.is_some_and(|bound| bound < reached * (1.0 - SLACK)) {
            faults.push(format!("false proof: {objective:?} is at most {bound:?}, yet a plan has {reached}"));
        }
    }
    faults
}

/// What is wrong with refusing `run`, given a `rival` plan of the same or a stricter problem.
fn false_refusal(run: &Run, error: &Error, rival: &Plan) -> Option<String> {
    let options = run.options();
    let is_false = match *error {
        Error::FairnessUnreached { upper_bound: Some(bound), .. } => bound < rival.fairness * (1.0 - SLACK),
        Error::MinRatesUnmet { .. } | Error::Unconnected { .. } => true,
        _ => {
            let may_starve = options.objective() == Objective::Throughput;
            rival.fairness >= options.min_fairness && (rival.fairness > 0.0 || may_starve)
        }
    };
    is_false.then(|| format!("false refusal: {error}; yet a plan has a fairness of {}", rival.fairness))
}

fn faults_of(run: &Run, runs: &[Run]) -> Vec<String> {
    let options = run.options();
    match &run.result {
        Err(error @ (Error::Internal(_) | Error::Invalid(_) | Error::OutOfTime)) => vec![format!("{error}")],
        Err(error) => plans(runs).find_map(|rival| false_refusal(run, error, rival)).into_iter().collect(),
        Ok(plan) => {
            let mut faults: Vec<_> = plans(runs).flat_map(|rival| false_bounds(plan, rival)).collect();
            faults.extend(run.request.violations(plan).into_iter().map(|it| it.description));
            let best = plans(runs).map(|it| it.fairness).fold(0.0, f64::max);
            let is_for_fairness = plan.islands[0].fairness_alone.is_some() && !run.is_looser;
            let is_easy = plan.comparison.is_none() && options.period_slots == Some(1000);
            if is_for_fairness && is_easy && plan.fairness < LEAST_PART * (1.0 - options.gap()) * best {
                faults.push(format!("poor plan: a fairness of {} where another has {best}", plan.fairness));
            }
            faults
        }
    }
}

/// Solves `run` again from the best plan of any run that holds its floor.
fn worsening(run: &Run, runs: &[Run]) -> Option<String> {
    let (options, mut request) = (run.options(), run.request.clone());
    let value = |plan: &Plan| value(plan, options.objective());
    let usable = plans(runs).filter(|plan| plan.fairness >= options.min_fairness && value(plan) > 0.0);
    let start = usable.max_by(|a, b| value(a).total_cmp(&value(b)))?;
    request.0.warm_start = Some(start.clone());
    let reached = request.try_solve().map_or(0.0, |plan| value(&plan));
    // Leximin may give up half of the gap on the least share for those above it.
    let allowed = if options.objective() == Objective::Leximin { options.gap() / 2.0 } else { 0.0 };
    (reached < value(start) * (1.0 - allowed - SLACK))
        .then(|| format!("a warm start of {} gave {reached}", value(start)))
}

fn faults(seed: u64) -> Vec<String> {
    let (json, request, looser) = problems(seed);

    let (runs, mut faults) = (runs(&request, looser), Vec::new());
    for (place, run) in runs.iter().enumerate() {
        let mut own = faults_of(run, &runs);
        if place == seed as usize % (runs.len() - 1) {
            own.extend(worsening(run, &runs));
        }
        faults.extend(own.first().map(|fault| format!("seed {seed}, {}: {fault}", run.name())));
    }
    if !faults.is_empty() {
        std::fs::write(format!("{}/cross-check-{seed}.json", env!("CARGO_TARGET_TMPDIR")), json.to_string()).unwrap();
        let SolveOptions { period_slots, gap, fixed_channels, single_path, access, .. } = request.0.options.unwrap();
        let options = json!({"slots": period_slots, "gap": gap, "fixed": fixed_channels, "single path": single_path, "access": access});
        faults.push(format!("seed {seed} has the options {options}"));
        println!("{}", faults.join("\n"));
    }
    faults
}

#[test]
fn no_run_contradicts_another() {
    let number = |name: &str, default: u64| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (first, count) = (number("CROSS_CHECK_FIRST", 0), number("CROSS_CHECK_COUNT", 12));
    let faults: Vec<String> = (first..first + count).par_bridge().flat_map(faults).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn an_overloaded_cable_does_not_end_the_rounding_short_of_the_gap() {
    let (_, request, _) = problems(66);
    let plan = request.method(Method::Optimal).fairness().solve();
    assert!(plan.gap() <= 0.1, "{}", plan.gap());
}

#[test]
fn a_floor_of_one_is_reached_to_the_last_digit() {
    let (_, request, _) = problems(114);
    let plan = request.fairness().with(|it| it.min_fairness = 1.0).solve();
    assert!(plan.fairness >= 1.0 - 1e-6, "{}", plan.fairness);
}

#[test]
fn a_floor_that_leximin_reaches_in_a_short_period_is_not_refused() {
    let (_, request, _) = problems(230);
    let floor = 0.95 * request.clone().objective(Objective::Leximin).solve().fairness;
    let plan = request.objective(Objective::Throughput).with(|it| it.min_fairness = floor).solve();
    assert!(plan.fairness >= floor * (1.0 - SLACK), "{} of {floor}", plan.fairness);
}

#[test]
fn a_simplex_that_cycles_is_started_anew_and_does_not_use_up_the_time() {
    let (_, request, _) = problems(208);
    let plan = request.objective(Objective::Leximin).method(Method::Optimal).solve();
    assert!(!plan.termination.unwrap().timing_dependent);
}

#[test]
fn the_sweep_holds_the_fairness_of_a_better_warm_start() {
    let (_, mut request, _) = problems(56);
    let start = request.clone().method(Method::Optimal).fairness().solve();
    request.0.warm_start = Some(start.clone());
    let plan = request.method(Method::Sweep).solve();
    assert!(plan.fairness >= start.fairness * (1.0 - SLACK), "{} of {}", plan.fairness, start.fairness);
}
