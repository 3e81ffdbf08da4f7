//! Leximin and proportional plans against exact shares, and on a city of many islands.

use meshplan::v1::Objective;
use rayon::prelude::*;

use crate::{
    Suite, Verdicts,
    measured::Measured,
    support::{Request, generated, leximin_shortfall, networks::side_by_side, shares, with_exact_shares},
    table,
};

const SMALL_NETWORKS: u64 = 200;
const ISLANDS: usize = 250;
const ISLAND_NODES: usize = 8;
const CITIES: usize = 3;

pub fn run(suite: &Suite, verdicts: &mut Verdicts) {
    exact(verdicts);
    small_networks(verdicts);
    proportional(suite, verdicts);
    cities(verdicts);
}

fn exact(verdicts: &mut Verdicts) {
    let (mut share_error, mut mean_error) = (0.0_f64, 0.0_f64);
    for (request, exact_shares, exact_mean) in with_exact_shares() {
        let found = shares(&request.clone().objective(Objective::Leximin).solve());
        share_error =
            found.iter().zip(exact_shares).map(|(it, exact)| (it / exact - 1.0).abs()).fold(share_error, f64::max);
        let mean = request.objective(Objective::Proportional).solve().proportional_mean();
        mean_error = mean_error.max((mean / exact_mean - 1.0).abs());
    }
    verdicts.add(
        "leximin shares and proportional mean against the exact ones",
        "≤ 2%, ≤ 0.5%",
        format!("{:.2}%, {:.2}%", 100.0 * share_error, 100.0 * mean_error),
        share_error <= 0.02 && mean_error <= 0.005,
    );
}

fn small_networks(verdicts: &mut Verdicts) {
    let results: Vec<_> = (0..SMALL_NETWORKS).into_par_iter().map(leximin_shortfall).collect();
    let forced = results.iter().filter(|&&(_, is_forced)| is_forced).count();
    let least = results.iter().filter(|&&(_, is_forced)| !is_forced).map(|&(least, _)| least).fold(1.0, f64::min);
    verdicts.add(
        "leximin by default on 200 small networks: worst shortfall from an exact share",
        "≤ 5%, unless whole slots force it",
        format!("{:.1}%; forced on {forced}", 100.0 * (1.0 - least)),
        least >= 0.95,
    );
}

fn proportional(suite: &Suite, verdicts: &mut Verdicts) {
    table(&["scenario", "proportional mean", "gap", "s"]);
    let mut widest = 0.0_f64;
    for case in suite.cases("").iter().filter(|case| case.name.starts_with("n60-")) {
        let Measured { answer: plan, seconds, .. } =
            Measured::solve(&case.request.clone().objective(Objective::Proportional));
        let gap = 100.0 * plan.gap.unwrap();
        println!("| {} | {:.4} | {gap:.2}% | {seconds:.1} |", case.name, plan.proportional_mean());
        widest = widest.max(gap);
    }
    verdicts.add("proven gap of proportional plans, 60 nodes", "≤ 2%", format!("{widest:.2}%"), widest <= 2.0);
}

fn cities(verdicts: &mut Verdicts) {
    table(&["city", "islands", "default, s", "leximin, s", "MB", "worst island against alone"]);
    let (mut slowest, mut most_memory, mut worst) = (0.0_f64, 0.0_f64, f64::INFINITY);
    for city in 0..CITIES {
        let part = |island: usize| {
            generated(&format!("--nodes {ISLAND_NODES} --gateways 1 --seed {}", city * ISLANDS + island))
        };
        let parts: Vec<_> = (0..ISLANDS).map(part).collect();
        let request = Request::new(&side_by_side(&parts));
        let (usual, leximin) = (Measured::solve(&request), Measured::solve(&request.objective(Objective::Leximin)));
        let mut rest = shares(&leximin.answer).into_iter();
        let against_alone = |part| {
            let alone = Request::new(part).fairness().solve();
            100.0 * rest.by_ref().take(alone.demands.len()).fold(1.0, f64::min) / alone.fairness
        };
        let least = parts.iter().map(against_alone).fold(f64::INFINITY, f64::min);
        let Measured { answer: plan, seconds, megabytes, .. } = leximin;
        println!(
            "| {city} | {} | {:.2} | {seconds:.2} | {megabytes:.0} | {least:.1}% |",
            plan.islands.len(),
            usual.seconds
        );
        (slowest, most_memory, worst) =
            (slowest.max(seconds / usual.seconds), most_memory.max(megabytes), worst.min(least));
    }
    verdicts.add(
        "leximin on 2,000 nodes in 250 islands: time against the default, memory, worst island against alone",
        "≤ 3, < 500 MB, ≥ 98%",
        format!("{slowest:.1}, {most_memory:.0} MB, {worst:.1}%"),
        slowest <= 3.0 && most_memory < 500.0 && worst >= 98.0,
    );
}
