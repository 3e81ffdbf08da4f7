//! The optimal method: its plans, its proofs and its explanations.

use meshplan::{
    Error,
    v1::{BottleneckKind, Limit, Method, Objective, Plan, Stage, TerminationReason},
};
use serde_json::{Value, json};

use crate::support::{
    oracle::{Aim, Oracle},
    *,
};

fn optimal(scenario: &Value) -> Request {
    Request::new(scenario).method(Method::Optimal).fairness()
}

#[test]
fn plan_and_bound_agree_with_an_lp_over_all_sets() {
    for seed in 0..80 {
        let request = optimal(&networks::plain(seed, 6)).slots(200_000).gap(2e-4);
        let oracle = Oracle::new(request.0.scenario.as_ref().unwrap());
        let agree = |value: f64, bound: f64, optimum: f64| {
            assert!(
                value <= optimum * (1.0 + 1e-6) && optimum <= bound * (1.0 + 1e-6),
                "seed {seed}: {value}, {optimum}, {bound}"
            );
            assert!(bound - value <= 5e-4 * optimum, "seed {seed}: {value}, {optimum}, {bound}");
        };
        let (plan, best) = (request.solve(), oracle.optimum(Aim::Fairness));
        agree(plan.fairness, plan.fairness_upper_bound(), best);
        for floor in [0.0, 0.7 * best] {
            let plan = request.clone().objective(Objective::Throughput).with(|it| it.min_fairness = floor).solve();
            agree(plan.throughput_mbps, plan.throughput_upper_bound_mbps(), oracle.optimum(Aim::Throughput { floor }));
        }
    }
}

#[test]
fn reaches_the_reference_values_and_never_contradicts_them() {
    for row in read_csv(project_path("benches/scenarios/reference.csv"))
        .iter()
        .filter(|row| row["scenario"].starts_with("n60-"))
    {
        let reference = |column: &str| row[column].parse::<f64>().unwrap();
        let request = optimal(&bundled(&row["scenario"])).slots(10_000).time_limit(600.0);
        let (fair, full) = (request.solve(), request.objective(Objective::Throughput).solve());
        for (value, bound, best, most) in [
            (fair.fairness, fair.fairness_upper_bound(), reference("best_fairness"), reference("fairness_bound")),
            (
                full.throughput_mbps,
                full.throughput_upper_bound_mbps(),
                reference("best_throughput"),
                reference("throughput_bound"),
            ),
        ] {
            assert!(
                value >= 0.99 * bound && bound >= best * (1.0 - 1e-4) && value <= most * (1.0 + 1e-4),
                "{}: {value} of {bound}",
                row["scenario"]
            );
        }
    }
}

#[test]
fn only_exact_pricing_closes_the_five_ring() {
    let (plan, events) = optimal(&small("ring5")).solve_with_events();
    assert!(improvements(&events).iter().any(|it| (it.upper_bound() - 0.5).abs() < 1e-3), "cliques alone give 1/2");
    assert_eq!(ending(&plan), (TerminationReason::Optimal, Limit::Unspecified));
    assert_close(plan.fairness, 0.4, 1e-6);
}

#[test]
fn improvements_close_in_and_their_plans_are_valid() {
    let request = optimal(&bundled("n60-rtscts-r2c4")).with(|it| it.stream_plans = true);
    let (plan, events) = request.solve_with_events();
    let steps = improvements(&events);
    assert!(steps[0].best_value > 0.0, "a plan comes before the first LP bound");
    assert!(
        steps
            .windows(2)
            .all(|pair| pair[0].best_value <= pair[1].best_value && pair[0].upper_bound() >= pair[1].upper_bound())
    );
    let streamed: Vec<&Plan> = steps.iter().filter_map(|step| step.plan.as_ref()).collect();
    assert!(streamed.len() > 1 && streamed.iter().all(|interim| request.violations(interim).is_empty()));
    assert!(streamed.iter().all(|interim| interim.termination.is_none()));
    // Routing the final schedule once more may add to what the search reached.
    let reached = plan.history.last().unwrap().best_value;
    assert!(streamed.last().unwrap().fairness == reached && plan.fairness >= reached);
    assert!(
        improvements(&request.with(|it| it.stream_plans = false).solve_with_events().1)
            .iter()
            .all(|step| step.plan.is_none())
    );
}

#[test]
fn the_same_request_gives_the_same_plan_with_any_number_of_threads() {
    let request = Request::new(&bundled("n60-rtscts-r2c4")).fairness();
    let plan = request.solve();
    assert_eq!(plan, request.solve());
    assert_eq!(plan, request.with(|it| it.threads = 3).solve());
}

#[test]
fn auto_never_returns_less_than_its_sweep() {
    for seed in 0..12 {
        let request = Request::new(&networks::plain(seed, 14)).fairness().gap(0.9);
        let (plan, events) = request.solve_with_events();
        assert_eq!(iterations(&events), iterations(&request.clone().method(Method::Sweep).solve_with_events().1));
        assert!(plan.fairness >= iterations(&events).pop().unwrap().best_value * (1.0 - 1e-7));
    }
}

#[test]
fn the_second_stage_keeps_the_fairness_and_comes_close_to_its_own_bound() {
    for name in ["n60-fprim-r2c4", "n60-txim-r2c4", "n60-prim-r2c4"] {
        let request = optimal(&bundled(name)).time_limit(600.0);
        let (fair, both) = (request.solve(), request.objective(Objective::FairnessThenThroughput).solve());
        assert!(both.history.starts_with(&fair.history), "{name}");
        // Routing the final schedule once more may add to what the fairness stage reached, and then raises the floor.
        let reached = fair.history.last().unwrap().best_value;
        assert!(both.fairness_floor >= reached && fair.fairness >= reached, "{name}");
        assert!(both.fairness >= both.fairness_floor * (1.0 - 1e-6));
        assert!(both.throughput_mbps >= 0.97 * both.throughput_upper_bound_mbps(), "{name}: {:?}", both.gap);
    }
}

#[test]
fn a_short_frame_gets_a_good_plan_and_the_blame() {
    // Of 7 slots, a -> gw gets 3 or 4, b -> a 2 and c -> b 1: 3/7 of the demand, against 1/2.
    let plan = optimal(&small("chain")).slots(7).solve();
    assert_close(plan.fairness, 3.0 / 7.0, 1e-6);
    assert_eq!(ending(&plan), (TerminationReason::Feasible, Limit::Slots));
    for (slots, least) in [(50, 0.93), (200, 0.97)] {
        let plan = optimal(&bundled("n60-fprim-r2c4")).slots(slots).solve();
        assert!(plan.fairness >= least * plan.fairness_upper_bound(), "{slots} slots: {:?}", plan.gap);
    }
}

#[test]
fn too_few_slots_are_named_by_every_method() {
    for method in [Method::Auto, Method::Sweep, Method::Optimal] {
        assert_eq!(Request::new(&small("chain")).method(method).slots(2).try_solve(), Err(Error::TooFewSlots(2)));
    }
}

#[test]
fn an_unreachable_floor_is_proven_so_and_says_what_can_be_reached() {
    for objective in [Objective::Fairness, Objective::Throughput, Objective::FairnessThenThroughput] {
        let error =
            optimal(&small("ring5")).objective(objective).with(|it| it.min_fairness = 0.45).try_solve().unwrap_err();
        let Error::FairnessUnreached { reached, upper_bound: Some(bound), .. } = error else { panic!("{error:?}") };
        assert_close(reached, 0.4, 1e-2);
        assert!((0.4..0.45).contains(&bound));
    }
}

#[test]
fn the_verifier_confirms_the_solver_s_bound_under_every_kind_of_limit() {
    let small = (0..24).map(|seed| networks::rich(seed, 5 + seed as usize % 4));
    let islands = networks::side_by_side(&[networks::town(1, 30, 30), networks::town(2, 40, 40)]);
    for (place, json) in small.chain([islands]).enumerate() {
        let plan = optimal(&json).fairness().solve();
        let floor = 1.05 * plan.fairness_upper_bound.unwrap();
        if floor < 1.0 {
            let error = optimal(&json).fairness().with(|it| it.min_fairness = floor).try_solve().unwrap_err();
            let Error::FairnessUnreached { upper_bound: Some(bound), .. } = error else { panic!("{place}: {error}") };
            assert!((plan.fairness..floor).contains(&bound), "{place}: {bound}");
        }
    }
}

#[test]
fn a_floor_within_the_gap_of_the_optimum_is_still_reached() {
    let plan = optimal(&bundled("n60-fprim-r2c4")).slots(10_000).gap(0.2).with(|it| it.min_fairness = 0.1965).solve();
    assert!(plan.fairness >= 0.1965 * (1.0 - 1e-6));
}

#[test]
fn one_more_unit_of_a_bottleneck_brings_what_it_promises() {
    let mut own_budget = small("chain-budget");
    own_budget["demands"][2]["budget_per_s"] = json!(1);
    let mut wired = small("chain");
    wired["topology"]["links"][1] = json!({"source": "a", "target": "gw", "capacity_mbps": 2, "wired": true});
    let mut one_radio = small("chain-two-radios");
    one_radio["topology"]["channels"] = json!((1..=6).map(|id| json!({"id": id.to_string()})).collect::<Vec<_>>());
    for (place, node) in one_radio["topology"]["nodes"].as_array_mut().unwrap().iter_mut().enumerate() {
        node["radios"] =
            json!(vec![json!({"channels": ["1", "2", "3", "4", "5", "6"]}); if place == 1 { 1 } else { 3 }]);
    }
    let mut one_channel = small("chain");
    one_channel["demands"][0]["rate_mbps"] = json!(40);
    for it in one_channel["topology"]["nodes"].as_array_mut().unwrap().iter_mut() {
        it["radios"] = json!([{"channels": ["1"]}, {"channels": ["1"]}]);
    }

    let add = |pointer: &'static str, units: f64| {
        move |it: &mut Value| {
            *it.pointer_mut(pointer).unwrap() = json!(it.pointer(pointer).unwrap().as_f64().unwrap() + units)
        }
    };
    let add_radio = |it: &mut Value| {
        it["topology"]["nodes"][1]["radios"]
            .as_array_mut()
            .unwrap()
            .push(json!({"channels": ["1", "2", "3", "4", "5", "6"]}))
    };
    let add_channel = |it: &mut Value| {
        it["topology"]["channels"] = json!([{"id": "1"}, {"id": "2"}]);
        for node in it["topology"]["nodes"].as_array_mut().unwrap().iter_mut() {
            node["radios"][1]["channels"] = json!(["2"]);
        }
    };
    type Relax<'a> = &'a dyn Fn(&mut Value);
    let cases: [(Value, BottleneckKind, f64, Relax); 7] = [
        (small("chain-budget"), BottleneckKind::Budget, 1.0, &add("/constraints/budget/limit_per_s", 1.0)),
        (small("chain-backhaul"), BottleneckKind::Gateway, 1.0, &add("/topology/nodes/0/gateway/capacity_mbps", 1.0)),
        (
            small("chain-energy"),
            BottleneckKind::Supply,
            500.0,
            &add("/constraints/resources/0/supplies/0/amount", 500.0),
        ),
        (own_budget, BottleneckKind::DemandBudget, 1.0, &add("/demands/2/budget_per_s", 1.0)),
        (wired, BottleneckKind::WiredLink, 1.0, &add("/topology/links/1/capacity_mbps", 1.0)),
        (one_radio, BottleneckKind::Radio, 1.0, &add_radio),
        (one_channel, BottleneckKind::Neighbourhood, 1.0, &add_channel),
    ];
    for (mut scenario, kind, units, relax) in cases {
        let before = optimal(&scenario).exact().solve();
        assert_eq!(before.bottlenecks[0].kind(), kind);
        relax(&mut scenario);
        assert_close(
            optimal(&scenario).exact().solve().fairness - before.fairness,
            units * before.bottlenecks[0].gain_per_unit,
            5e-3,
        );
    }
}

#[test]
fn the_budget_of_a_large_network_is_priced_rightly_for_both_objectives() {
    for (objective, stage) in [(Objective::Fairness, Stage::Fairness), (Objective::Throughput, Stage::Throughput)] {
        let mut scenario = bundled("n60-constrained");
        let solve = |scenario: &Value| optimal(scenario).objective(objective).slots(200_000).gap(1e-4).solve();
        let value = |plan: &Plan| if stage == Stage::Fairness { plan.fairness } else { plan.throughput_mbps };
        let before = solve(&scenario);
        assert!(before.bottlenecks.windows(2).all(|pair| pair[0].share >= pair[1].share));
        let promised = before
            .bottlenecks
            .iter()
            .find(|it| it.kind() == BottleneckKind::Budget && it.stage() == stage)
            .unwrap()
            .gain_per_unit;
        scenario["constraints"]["budget"]["limit_per_s"] = json!(110.3);
        let gained = (value(&solve(&scenario)) - value(&before)) / 0.3;
        assert!(gained <= 1.15 * promised && gained >= 0.85 * promised, "{gained} against {promised}");
    }
}

#[test]
fn a_warm_start_is_the_first_plan_and_survives_a_changed_network() {
    let mut scenario = bundled("n60-rtscts-r2c4");
    let earlier = optimal(&scenario).solve();
    let warm = |scenario: &Value, slots: u32| {
        let mut request = optimal(scenario).slots(slots);
        request.0.warm_start = Some(earlier.clone());
        let (plan, events) = request.solve_with_events();
        (improvements(&events)[0].best_value, plan)
    };
    assert!(warm(&scenario, 2000).0 >= earlier.fairness * (1.0 - 1e-6));

    // A relay fails, and everything disturbs further, so that old slots now conflict.
    let failed = json!(earlier.routes.iter().find(|route| route.nodes.len() > 2).unwrap().nodes[1]);
    for (list, fields) in [
        ("/topology/nodes", ["id", "id"]),
        ("/topology/links", ["source", "target"]),
        ("/demands", ["source", "source"]),
    ] {
        scenario
            .pointer_mut(list)
            .unwrap()
            .as_array_mut()
            .unwrap()
            .retain(|item| fields.iter().all(|field| item[field] != failed));
    }
    for node in scenario["topology"]["nodes"].as_array_mut().unwrap().iter_mut() {
        node["interference_range_m"] = json!(200);
    }
    let mut request = optimal(&scenario).with(|it| it.skip_unreachable_demands = true);
    request.0.warm_start = Some(earlier.clone());
    assert!(request.solve().gap() <= 0.02);
}

#[test]
fn slots_are_ordered_so_that_a_radio_visits_each_channel_once() {
    // The hub's one radio serves six leaves, which alternate between two channels.
    let leaves = || (0..6).map(|leaf| (format!("leaf{leaf}"), ["1", "2"][leaf % 2]));
    let nodes = leaves().map(|(id, channel)| json!({"id": id, "radios": [{"channels": [channel]}]}));
    let star = json!({
        "topology": {
            "channels": [{"id": "1"}, {"id": "2"}],
            "nodes": nodes.chain([json!({"id": "hub", "radios": [{"channels": ["1", "2"]}], "gateway": {}})]).collect::<Vec<_>>(),
            "links": leaves().map(|(id, _)| json!({"source": id, "target": "hub", "capacity_mbps": 12})).collect::<Vec<_>>(),
            "interference": {"hop_count": {}},
        },
        "demands": leaves().map(|(id, _)| json!({"source": id, "rate_mbps": 4})).collect::<Vec<_>>(),
    });
    for method in [Method::Sweep, Method::Optimal] {
        assert_eq!(Request::new(&star).method(method).solve().schedule.unwrap().channel_switches, 2);
    }
}
