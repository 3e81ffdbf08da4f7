//! Corrupted plans, which the verifier must reject for the right reason.

use meshplan::v1::{Plan, Transmission, ViolationKind as Kind};
use rand::{Rng, seq::IndexedRandom};
use serde_json::{Value, json};

use crate::support::*;

fn sending<'a>(plan: &'a mut Plan, source: &str) -> &'a mut Transmission {
    plan.schedule.as_mut().unwrap().transmissions.iter_mut().find(|it| it.source == source).unwrap()
}

fn copy_slots(plan: &mut Plan, from: &str, to: &str) {
    sending(plan, to).slots = sending(plan, from).slots.clone();
}

fn kinds(scenario: &Value, plan: &Plan) -> Vec<Kind> {
    Request::new(scenario).violations(plan).iter().map(|violation| violation.kind()).collect()
}

#[test]
fn each_corruption_of_a_plan_is_caught() {
    type Corruption = fn(&mut Plan);
    let corruptions: [(Kind, Corruption); 20] = [
        (Kind::UnknownReference, |plan| sending(plan, "a").channel = "9".into()),
        (Kind::UnknownReference, |plan| sending(plan, "a").target = "c".into()),
        (Kind::UnknownReference, |plan| plan.routes[0].demand = 3),
        (Kind::UnknownReference, |plan| plan.routes[0].nodes.clear()),
        (Kind::UnusableChannel, |plan| sending(plan, "a").source_radio = 1),
        (Kind::UnusableChannel, |plan| sending(plan, "a").target_radio = 256),
        (Kind::BadSlots, |plan| sending(plan, "a").slots[0].start = u32::MAX),
        (Kind::BadSlots, |plan| sending(plan, "a").slots.extend_from_within(..1)),
        (Kind::BadSlots, |plan| plan.schedule = None),
        (Kind::RadioConflict, |plan| copy_slots(plan, "a", "b")),
        (Kind::Interference, |plan| copy_slots(plan, "a", "c")),
        (Kind::BadRoute, |plan| drop(plan.routes[2].nodes.pop())),
        (Kind::BadRoute, |plan| plan.routes[0].nodes = ["a", "b", "a", "gw"].map(String::from).into()),
        (Kind::BadRoute, |plan| plan.routes[0].rate_mbps = f64::NAN),
        (Kind::BadRoute, |plan| plan.routes[0].rate_mbps = -1.0),
        (Kind::LinkOverload, |plan| sending(plan, "c").slots[0].count -= 1),
        (Kind::Overserved, |plan| plan.routes[0].rate_mbps = 4.1),
        (Kind::FalseClaim, |plan| plan.fairness *= 1.001),
        (Kind::FalseClaim, |plan| plan.throughput_mbps = f64::INFINITY),
        (Kind::FalseClaim, |plan| plan.fairness_upper_bound = Some(0.49)),
    ];
    let chain = small("chain");
    let plan = Request::new(&chain).slots(600).solve();
    assert_eq!(kinds(&chain, &plan), []);
    for (index, (kind, corrupt)) in corruptions.into_iter().enumerate() {
        let mut corrupted = plan.clone();
        corrupt(&mut corrupted);
        assert!(kinds(&chain, &corrupted).contains(&kind), "corruption {index}: {:?}", kinds(&chain, &corrupted));
    }
}

#[test]
fn a_plan_is_held_to_limits_that_it_was_not_made_for() {
    let plan = Request::new(&small("chain")).solve();
    let mut own_budget = small("chain");
    own_budget["constraints"] = json!({"budget": {"costs": [{"per_mbit": 1}]}});
    own_budget["demands"][2]["budget_per_s"] = json!(1);
    let mut gateway_in_between = small("chain");
    gateway_in_between["topology"]["nodes"][1]["gateway"] = json!({});
    let mut wired = small("chain");
    wired["topology"]["links"][1]["wired"] = json!(true);
    for (scenario, kind) in [
        (small("chain-backhaul"), Kind::GatewayOverload),
        (small("chain-budget"), Kind::OverBudget),
        (own_budget, Kind::OverBudget),
        (small("chain-energy"), Kind::OverSupply),
        (small("chain-beta1"), Kind::LinkOverload),
        (gateway_in_between, Kind::BadRoute),
        (wired, Kind::UnusableChannel),
    ] {
        assert_eq!(kinds(&scenario, &plan)[0], kind);
    }
}

#[test]
fn a_plan_made_without_interference_breaks_every_model() {
    let mut scenario = bundled("n60-rtscts-r2c4");
    scenario["topology"]["interference"] = json!({"explicit": {}});
    let plan = Request::new(&scenario).fairness().solve();
    for model in ["rts_cts", "fixed_power_protocol", "protocol", "transmitter"]
        .map(|name| json!({name: {}}))
        .into_iter()
        .chain([json!({"hop_count": {"hops": 1}})])
    {
        scenario["topology"]["interference"] = model;
        let found = kinds(&scenario, &plan);
        assert!(!found.is_empty() && found.iter().all(|&kind| kind == Kind::Interference));
    }
}

#[test]
fn one_slot_is_rejected_exactly_when_the_solver_would_keep_the_links_apart() {
    // With one slot for two demands, the solver serves both only if its conflict graph allows it.
    let mut conflicts = 0;
    for seed in 0..200 {
        let (mut scenario, random) = (
            bundled(["n60-rtscts-r2c4", "n60-fprim-r2c4", "n60-prim-r2c4", "n60-txim-r2c4"][seed % 4]),
            &mut networks::random(seed as u64),
        );
        let links: Vec<Value> =
            scenario["topology"]["links"].as_array().unwrap().choose_multiple(random, 2).cloned().collect();
        for node in scenario["topology"]["nodes"].as_array_mut().unwrap() {
            (node["radios"], node["gateway"]) = (json!([{"channels": ["1"]}]), json!(null));
        }
        scenario["demands"] =
            links.iter().map(|it| json!({"source": it["source"], "target": it["target"], "rate_mbps": 1})).collect();
        scenario["topology"]["links"] = json!(links);
        let request = Request::new(&scenario).slots(1);
        let mut squeezed = request.clone().slots(2).solve();
        // The links' capacities and the routes' delays change with the period.
        squeezed.links.clear();
        for route in &mut squeezed.routes {
            route.delay_slots = None;
        }
        let schedule = squeezed.schedule.as_mut().unwrap();
        schedule.period_slots = 1;
        for it in &mut schedule.transmissions {
            (it.slots[0].start, it.slots[0].count) = (0, 1);
        }
        assert_eq!(request.try_solve().is_ok(), request.violations(&squeezed).is_empty(), "seed {seed}");
        conflicts += usize::from(request.try_solve().is_err());
    }
    assert!((20..180).contains(&conflicts), "{conflicts}");
}

#[test]
fn a_hop_may_name_only_its_own_links_transmissions() {
    let request = Request::new(&networks::rich(1, 8));
    let mut plan = request.solve();
    for hop in plan.routes.iter_mut().flat_map(|route| &mut route.hops) {
        hop.transmissions = vec![u32::MAX];
    }
    assert_eq!(request.violations(&plan)[0].kind(), Kind::BadRoute);
}

#[test]
fn random_damage_never_causes_a_panic() {
    let request = Request::new(&networks::rich(2, 8));
    let bytes = prost::Message::encode_to_vec(&request.solve());
    let mut rejected = 0;
    for seed in 0..3000 {
        let (mut damaged, random) = (bytes.clone(), &mut networks::random(seed));
        damaged[random.random_range(0..bytes.len())] = random.random();
        rejected += usize::from(
            prost::Message::decode(damaged.as_slice()).is_ok_and(|plan| !request.violations(&plan).is_empty()),
        );
    }
    assert!(rejected > 100, "{rejected}");
}
