//! Leximin, proportional fairness and minimum rates.

use meshplan::{
    Error,
    v1::{Method, Objective, ViolationKind},
};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::support::{networks::*, *};

const ALL: [Objective; 5] = [
    Objective::FairnessThenThroughput,
    Objective::Fairness,
    Objective::Throughput,
    Objective::Leximin,
    Objective::Proportional,
];

/// gw - a - b on one channel: b's traffic takes twice the airtime.
fn chain() -> Value {
    sketch(&[("gw", &["1"]), ("a", &["1"]), ("b", &["1"])], &[("a", "gw"), ("b", "a")], &[("a", 12.0), ("b", 12.0)])
}

#[test]
fn leximin_shares_are_the_exact_ones_and_each_level_has_a_bound() {
    for (request, exact, _) in with_exact_shares() {
        let plan = request.objective(Objective::Leximin).solve();
        for (share, &exact) in shares(&plan).into_iter().zip(&exact) {
            assert_close(share, exact, 0.02);
        }
        let levels: Vec<_> = plan.islands.iter().flat_map(|island| &island.levels).collect();
        assert_eq!(levels.iter().map(|level| level.demands.len()).sum::<usize>(), exact.len());
        for level in levels {
            let least = level.demands.iter().map(|&demand| exact[demand as usize]).fold(1.0, f64::min);
            assert!(level.upper_bound.unwrap() >= level.share.max(0.999 * least), "{level:?}");
        }
    }
}

#[test]
fn leximin_leaves_no_demand_far_below_its_exact_share() {
    // In 17 to 233, rounding gives some low demand a chance surplus, or leaves a high one short. In the last three, a
    // sliver of a low level moves a high one far.
    [0, 1, 2, 3, 4, 5, 17, 71, 110, 233, 173, 688, 1335].into_par_iter().for_each(|number| {
        let (least, is_forced) = leximin_shortfall(number);
        assert!(least >= 0.95 || is_forced, "network {number}: {least}");
    });
}

#[test]
fn the_proportional_mean_and_its_bound_enclose_the_exact_one() {
    for (request, _, exact) in with_exact_shares() {
        let plan = request.objective(Objective::Proportional).solve();
        assert_close(plan.proportional_mean.unwrap(), exact, 0.005);
        assert!(plan.proportional_mean_upper_bound.unwrap() >= exact - 1e-5);
    }
}

#[test]
fn proportional_fairness_shares_out_airtime_and_keeps_a_floor() {
    let request = Request::new(&chain()).objective(Objective::Proportional).exact();
    let plan = request.solve();
    assert_close(plan.proportional_mean.unwrap(), (0.5_f64 * 0.25).sqrt(), 1e-3);
    assert_close(shares(&plan)[1], 0.25, 0.03);
    assert_close(request.with(|it| it.min_fairness = 0.3).solve().fairness, 0.3, 1e-3);
}

#[test]
fn both_work_with_every_kind_of_radio_and_constraint() {
    for seed in 0..36 {
        let request = Request::new(&rich(seed, 5 + seed as usize % 4));
        let request = [request.clone(), request.clone().fixed(), request.csma()][seed as usize / 12].clone();
        let fair = match request.clone().fairness().try_solve() {
            Ok(plan) => plan,
            Err(error) => {
                assert!(seed >= 12 && error.to_string().contains("channels"), "seed {seed}: {error}");
                continue;
            }
        };
        let [leximin, proportional] = [Objective::Leximin, Objective::Proportional].map(|objective| {
            let plan =
                request.clone().objective(objective).try_solve().unwrap_or_else(|it| panic!("seed {seed}: {it}"));
            assert_eq!(request.violations(&plan), [], "seed {seed}");
            plan
        });
        assert!(leximin.fairness >= 0.97 * fair.fairness, "seed {seed}");
        let weights = || leximin.demands.iter().map(|demand| demand.asked_mbps);
        let logs = shares(&leximin).into_iter().zip(weights()).map(|(share, weight)| weight * share.ln());
        let mean_of_leximin = (logs.sum::<f64>() / weights().sum::<f64>()).exp();
        assert!(proportional.proportional_mean_upper_bound.unwrap() >= mean_of_leximin, "seed {seed}");
        assert!(proportional.fairness <= leximin.fairness_upper_bound.unwrap(), "seed {seed}");
    }
}

#[test]
fn a_minimum_rate_holds_under_every_objective_and_the_verifier_checks_it() {
    let mut scenario = chain();
    scenario["demands"][1]["min_rate_mbps"] = json!(5);
    for (objective, is_fixed) in ALL.into_iter().flat_map(|it| [(it, false), (it, true)]) {
        let plan = Request::new(&scenario).objective(objective).with(|it| it.fixed_channels = is_fixed).exact().solve();
        assert!(plan.demands[1].served_mbps >= 5.0 * (1.0 - 1e-9), "{objective:?}");
        assert_close(plan.demands[0].served_mbps, 2.0, 0.01);
    }
    let unaware = Request::new(&chain()).solve();
    assert_eq!(Request::new(&scenario).broken_rules(&unaware), [ViolationKind::BelowMinRate]);
}

#[test]
fn minimum_rates_that_cannot_be_met_are_refused() {
    let mut scenario = chain();
    scenario["demands"][1]["min_rate_mbps"] = json!(7);
    for objective in ALL {
        assert_contains(
            &Request::new(&scenario).objective(objective).try_solve().unwrap_err().to_string(),
            &["minimum rates at \"b\"", "at most 85.72%"],
        );
    }
    scenario["demands"][1]["min_rate_mbps"] = json!(13);
    assert!(matches!(Request::new(&scenario).try_solve(), Err(Error::Invalid(_))));
}

#[test]
fn the_sweep_refuses_leximin() {
    let refusal = Request::new(&chain()).objective(Objective::Leximin).method(Method::Sweep).try_solve().unwrap_err();
    assert!(matches!(&refusal, Error::Invalid(problems) if problems[0].field == "options.method"), "{refusal}");
}

#[cfg(feature = "cli")]
#[test]
fn the_summary_and_the_report_say_what_the_last_percent_of_fairness_costs() {
    let sandbox = cli::Sandbox::new();
    sandbox.put("mesh.json", &bundled("n60-rtscts-r2c4"));
    let run = sandbox.run("solve mesh.json --method optimal --output fair.json --report report.html").succeeds();
    let output = run.stdout + &run.stderr;
    let trade = output.lines().find_map(|line| line.strip_prefix("trade")).unwrap().trim();
    let (words, flags) = trade.split_once(": ").unwrap();
    let floor = flags.rsplit(' ').next().unwrap();
    assert!(sandbox.read("report.html").contains(&format!("{words}: objective throughput and min fairness {floor}")));

    sandbox.run(&format!("solve mesh.json --method optimal --output traded.json {flags}")).succeeds();
    let [fair, traded] = ["fair.json", "traded.json"].map(|name| meshplan::read_plan(sandbox.path(name)).unwrap());
    let most = fair.fairness_trade.unwrap().throughput_upper_bound_mbps;
    assert!((0.99..0.9925).contains(&(traded.fairness / fair.fairness)));
    assert!(traded.throughput_mbps <= most && traded.throughput_mbps > f64::midpoint(fair.throughput_mbps, most));
    assert_eq!(traded.fairness_trade, None);
}

#[test]
fn no_plan_beats_the_bound_of_the_trade() {
    for seed in 0..12 {
        let request = Request::new(&networks::plain(seed, 14)).method(meshplan::v1::Method::Optimal);
        let trade = request.solve().fairness_trade.unwrap();
        let traded = request.objective(Objective::Throughput).with(|it| it.min_fairness = trade.min_fairness).solve();
        assert!(traded.throughput_mbps <= trade.throughput_upper_bound_mbps, "seed {seed}");
    }
}
