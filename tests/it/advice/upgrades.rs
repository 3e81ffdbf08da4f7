//! Which upgrades are chosen, and what is claimed of them.

use meshplan::{
    Error,
    v1::{self, Limit, Objective, Stage, TerminationReason},
};
use serde_json::json;

use super::{bought, fork};
use crate::support::{
    generated,
    what_if::{Kind::*, *},
    *,
};

#[test]
fn a_pair_is_found_that_neither_of_its_upgrades_hints_at() {
    for (name, kind) in [("two-gateways", Gateway), ("two-radios", Radio)] {
        let (request, expected) =
            (Request::new(&bundled(&format!("what-if/{name}"))), &bundled("what-if/expected")[name]);
        let [one, two] = [1.0, 2.0].map(|budget| request.upgrade(at_unit_cost(&[kind]), Some(budget)));
        for (value, column) in [(two.today_value(), "today"), (one.value, "best_one"), (two.value, "best_two")] {
            assert_close(value, expected[column].as_f64().unwrap(), 0.015);
        }
        assert!(two.upper_bound() >= expected["best_two"].as_f64().unwrap() && two.gap() <= 0.01);
        assert_close(two.today_value() + two.steps.iter().map(|step| step.gain()).sum::<f64>(), two.value, 1e-9);
    }
}

#[test]
fn equal_bottlenecks_get_an_upgrade_each_or_none() {
    let request = Request::new(&networks::side_by_side(&[fork(), fork()])).fairness();
    assert!(request.upgrade(at_unit_cost(&[Gateway]), Some(1.0)).steps.is_empty());
    let advice = request.upgrade(at_unit_cost(&[Gateway]), Some(2.9));
    let figures: Vec<_> = advice
        .steps
        .iter()
        .map(|it| [it.total_cost, it.fairness(), it.gain()].map(|it| (100.0 * it).round()))
        .collect();
    assert_eq!(figures, [[100.0, 25.0, 0.0], [200.0, 50.0, 25.0]]);
}

#[test]
fn the_best_pair_is_nearly_reached_and_never_above_the_bound() {
    type Case = (Objective, fn(&v1::Plan) -> f64);
    let cases: [Case; 3] = [
        (Objective::Fairness, |plan| plan.fairness),
        (Objective::Throughput, |plan| plan.throughput_mbps),
        (Objective::Proportional, v1::Plan::proportional_mean),
    ];
    for seed in 0..9 {
        let ((objective, value), kinds) = (cases[seed as usize % 3], [Gateway, Radio, Backhaul, Cable]);
        let request = Request::new(&networks::plain(seed, 7)).objective(objective);
        let (advice, best) = (request.upgrade(at_unit_cost(&kinds), Some(2.0)), request.best_pair(&kinds, value));
        assert!(advice.value >= 0.98 * best, "seed {seed}: {} of {best}", advice.value);
        assert!(
            advice.upper_bound.unwrap() >= best * (1.0 - 1e-6),
            "seed {seed}: {:?} below {best}",
            advice.upper_bound
        );
    }
}

#[test]
fn slow_new_gateways_are_bounded_by_their_backhauls() {
    let mut scenario = generated("--nodes 40 --seed 3");
    let nodes = scenario["topology"]["nodes"].as_array_mut().unwrap();
    let gateways = nodes.iter_mut().filter(|node| node.get("gateway").is_some());
    let today = gateways.map(|node| node["gateway"] = json!({"capacity_mbps": 1})).count() as f64;
    let request = Request::new(&scenario).fairness();
    let advice =
        request.upgrade(offers(|it| (it.gateway_cost, it.gateway_capacity_mbps) = (Some(1.0), Some(2.0))), Some(3.0));
    let asked: f64 = advice.plan.unwrap().demands.iter().map(|demand| demand.asked_mbps).sum();
    assert!(advice.value > advice.today_value.unwrap() && advice.gap.unwrap() <= 0.02);
    assert!(advice.value <= (today + 6.0) / asked + 1e-9);
}

#[test]
fn every_kind_of_network_and_objective_gets_a_valid_advice() {
    let objectives =
        [Objective::FairnessThenThroughput, Objective::Leximin, Objective::Throughput, Objective::Proportional];
    let mut improved = 0;
    for seed in 0..12 {
        let request = Request::new(&networks::rich(seed, 6)).objective(objectives[seed as usize % 4]).gap(0.05);
        let request = [request.clone(), request.clone().fixed(), request.csma()][seed as usize % 3].clone();
        let mut offers = at_unit_cost(&[Gateway, Radio, Backhaul, Cable]);
        offers.site_cost = (seed % 6 != 5).then_some(1.0);
        let advice = request.with(|it| it.skip_unreachable_demands = true).upgrade(offers, Some(1.0));
        assert!(advice.value >= 0.95 * advice.baseline_value(), "seed {seed}");
        improved += usize::from(advice.value > 1.05 * advice.baseline_value());
    }
    assert!(improved >= 8, "{improved}");
}

#[test]
fn fixed_radios_get_what_hopping_ones_would_not_need() {
    // One hopping radio lets the relay's side send while the gateway's does, on two channels. A fixed one cannot.
    let nodes: [(&str, &[&str]); 5] =
        [("gw", &["1 2"]), ("a", &["1 2"]), ("b", &["1 2"]), ("c", &["1 2"]), ("d", &["1 2"])];
    let chain = networks::sketch(&nodes, &[("gw", "a"), ("a", "b"), ("b", "c"), ("c", "d")], &[("d", 12.0)]);
    let request = Request::new(&chain).fairness();
    assert!(request.upgrade(at_unit_cost(&[Radio]), Some(1.0)).steps.is_empty());
    let advice = request.fixed().upgrade(at_unit_cost(&[Radio]), Some(1.0));
    assert_eq!(bought(&advice.steps), ["add a radio to \"b\""]);
    assert_close(advice.today_value(), 0.25, 0.01);
    assert_close(advice.value, 0.5, 0.01);
}

#[cfg(feature = "cli")]
#[test]
fn under_csma_enough_is_bought_to_serve_everyone_though_less_would_do_for_ideal_radios() {
    let advice = Request::new(&super::town(8)).fairness().upgrade(super::town_prices(), Some(600.0));
    assert!(advice.value >= 0.99 && advice.cost <= 400.0 && advice.steps[0].gain() > 0.01, "{:?}", advice.steps);
}

#[cfg(feature = "cli")]
#[test]
fn under_csma_full_service_is_bought_where_plans_fall_short_and_not_everywhere() {
    let request = Request::new(&super::town(12)).fairness().with(|it| it.min_fairness = 1.0);
    let advice = request.upgrade(super::town_prices(), None);
    assert!(advice.value > 0.999_999 && advice.cost <= 900.0, "{:?}", bought(&advice.steps));
}

#[test]
fn without_a_budget_the_cheapest_way_to_the_fairness_is_bought() {
    let priced = || offers(|it| (it.gateway_cost, it.cable_cost) = (Some(10.0), Some(4.0)));
    let reaching = |fairness: f64| Request::new(&fork()).with(|it| it.min_fairness = fairness);
    for (fairness, cost) in [(0.2, 0.0), (0.5, 4.0), (0.9, 8.0)] {
        let advice = reaching(fairness).upgrade(priced(), None);
        assert_eq!((advice.cost, advice.cost_lower_bound), (cost, Some(cost)), "{fairness}");
        assert!(advice.value >= fairness - 1e-6 && advice.termination.unwrap().reason() == TerminationReason::Optimal);
    }
    for (offers, budget) in [(at_unit_cost(&[Radio]), None), (priced(), Some(4.0))] {
        let error = reaching(0.9).try_upgrade(offers, budget).unwrap_err();
        assert!(matches!(error, Error::FairnessUnreached { upper_bound: Some(_), .. }), "{error}");
        assert_contains(&error.to_string(), &["it is proven that no upgrades reach min_fairness 0.9"]);
    }
}

#[test]
fn nothing_is_bought_that_is_not_needed_even_if_it_is_free() {
    let request = Request::new(&fork());
    let advice = request.upgrade(
        offers(|it| (it.gateway_cost, it.radio_cost, it.cable_cost) = (Some(3.0), Some(0.0), Some(1.0))),
        Some(1e6),
    );
    assert_eq!((advice.cost, advice.steps.len(), advice.value), (2.0, 2, 1.0), "{:?}", bought(&advice.steps));
}

#[test]
fn money_that_cannot_raise_the_fairness_goes_to_the_second_stage() {
    let request = Request::new(&networks::side_by_side(&[fork(), fork()]));
    for (objective, stage) in
        [(Objective::FairnessThenThroughput, Stage::Throughput), (Objective::Leximin, Stage::Proportional)]
    {
        let advice = request.clone().objective(objective).upgrade(at_unit_cost(&[Gateway]), Some(1.0));
        assert_eq!(advice.steps.iter().map(v1::UpgradeStep::stage).collect::<Vec<_>>(), [stage]);
        assert!(advice.steps[0].gain() > 0.0 && advice.plan.unwrap().throughput_mbps > 17.0);
        assert_close(advice.value, 0.25, 0.01);
    }
}

#[test]
fn a_network_without_gateways_or_a_plan_gets_both() {
    let mut scenario = fork();
    scenario["topology"]["nodes"][0]["gateway"] = json!(null);
    let advice = Request::new(&scenario).fairness().upgrade(at_unit_cost(&[Gateway]), Some(1.0));
    assert_eq!((advice.today_value, advice.steps.len()), (None, 1));
    assert_close(advice.value, 0.5, 0.01);
    let error = Request::new(&scenario).try_upgrade(at_unit_cost(&[Gateway]), Some(0.5)).unwrap_err();
    assert_contains(&error.to_string(), &["with the most promising upgrades found, there is no gateway"]);

    let mut scenario = fork();
    scenario["demands"][1]["min_rate_mbps"] = json!(12);
    for objective in [Objective::Fairness, Objective::Throughput] {
        let advice = Request::new(&scenario).objective(objective).upgrade(at_unit_cost(&[Gateway]), Some(1.0));
        assert!(advice.today_value.is_none() && advice.plan.unwrap().demands[1].served_mbps > 11.999);
    }
}

#[test]
fn the_advice_does_not_depend_on_the_threads_and_says_when_time_ran_out() {
    let request = Request::new(&generated("--nodes 50 --seed 2 --area 400")).fairness();
    let [one, three] = [1, 3]
        .map(|threads| request.clone().with(|it| it.threads = threads).upgrade(at_unit_cost(&[Gateway]), Some(2.0)));
    assert!(one == three && one.steps.len() == 2);

    let hurried = Request::new(&bundled("n600-fprim-r2c4"))
        .gap(0.0)
        .with_time_enough(|request| request.try_upgrade(at_unit_cost(&[Gateway, Radio]), Some(40.0)));
    assert_eq!(Request::of(hurried.scenario.unwrap()).violations(&hurried.plan.unwrap()), []);
    assert_eq!(hurried.termination.unwrap().limit(), Limit::Time);
}

#[test]
fn today_is_the_figure_that_solve_gives() {
    let hopping = Request::new(&networks::town(6, 14, 8)).fairness();
    for request in [hopping.clone(), hopping.fixed()] {
        let (plan, advice) = (request.solve(), request.upgrade(at_unit_cost(&[Gateway]), Some(1.0)));
        let today = plan.comparison.map_or(plan.fairness, |known| known.today_fairness());
        assert_eq!((advice.today_fairness, advice.baseline_fairness), (Some(today), Some(plan.fairness)));
        assert_close(
            advice.baseline_value() + advice.steps.iter().map(|step| step.gain()).sum::<f64>(),
            advice.value,
            1e-9,
        );
    }
}
