//! The delays that routes state, the order of slots that shortens them, and bounds on them.

use meshplan::{
    Error,
    v1::{Method, Objective, Plan, Route, SlotOrder, VerifyRequest, ViolationKind, solve_response::Event},
};
use serde_json::{Value, json};

use crate::support::*;

fn network(seed: u32) -> Value {
    generated(&format!("--nodes 25 --area 280 --radios 2 --channels 3 --seed {seed}"))
}

/// Sends a packet from every slot of the period, one slot at a time.
fn simulated_delay(plan: &Plan, route: &Route) -> u32 {
    let schedule = plan.schedule.as_ref().unwrap();
    let sends = |hop: &[String], slot: u32| {
        let own = schedule.transmissions.iter().filter(|it| it.source == hop[0] && it.target == hop[1]);
        own.flat_map(|it| &it.slots).any(|run| (run.start..run.start + run.count).contains(&slot))
    };
    let arrival = |ready: u32| {
        let after = |now: u32, hop| (now..).find(|slot| sends(hop, slot % schedule.period_slots)).unwrap() + 1;
        route.nodes.windows(2).fold(ready, after)
    };
    (0..schedule.period_slots).map(|ready| arrival(ready) - ready).max().unwrap()
}

#[test]
fn each_route_states_the_longest_time_that_a_packet_takes() {
    for seed in 0..6 {
        let mut scenario = network(seed);
        scenario["topology"]["slot_duration_ms"] = json!(2.5);
        let plan = Request::new(&scenario).method(Method::Optimal).slots(20 + 23 * seed).gap(0.2).solve();
        for route in &plan.routes {
            let slots = simulated_delay(&plan, route);
            assert_eq!((route.delay_slots, route.delay_ms), (Some(slots), Some(2.5 * f64::from(slots))), "seed {seed}");
        }
    }
}

#[test]
fn a_cable_takes_no_time_and_csma_has_no_delay_to_state() {
    let mut scenario = network(1);
    assert!(Request::new(&scenario).csma().gap(0.5).solve().routes.iter().all(|route| route.delay_slots.is_none()));
    for link in scenario["topology"]["links"].as_array_mut().unwrap() {
        link["wired"] = json!(true);
    }
    assert!(Request::new(&scenario).solve().routes.iter().all(|it| it.delay_slots == Some(0) && it.delay_ms.is_none()));
}

#[test]
fn the_verifier_refutes_a_false_delay() {
    let request = Request::new(&network(1)).method(Method::Optimal).gap(0.2);
    let plan = request.solve();
    let falsifications: [fn(&mut Route); 2] =
        [|it| it.delay_slots = Some(it.delay_slots() + 1), |it| it.delay_ms = Some(1.0)];
    for falsify in falsifications {
        let mut wrong = plan.clone();
        falsify(&mut wrong.routes[0]);
        assert_eq!(request.broken_rules(&wrong), [ViolationKind::FalseClaim]);
    }
}

fn median_delay(plan: &Plan) -> u32 {
    let mut delays: Vec<u32> = plan.routes.iter().map(Route::delay_slots).collect();
    delays.sort_unstable();
    delays[delays.len() / 2]
}

#[test]
fn the_order_for_delay_keeps_the_rates_and_shortens_the_waits() {
    for (seed, slots) in [(1, 1000), (2, 997), (3, 50_401)] {
        let request = Request::new(&network(seed)).method(Method::Optimal).slots(slots).gap(0.05);
        let request = if seed == 2 { request.fixed().gap(0.2) } else { request };
        let (usual, quick) = (request.solve(), request.clone().with(|it| it.set_order(SlotOrder::Delay)).solve());
        assert_eq!((&quick.demands, &quick.links), (&usual.demands, &usual.links), "seed {seed}");
        assert!(request.violations(&quick).is_empty());
        assert!(4 * median_delay(&quick) < median_delay(&usual), "{}, {}", median_delay(&quick), median_delay(&usual));
    }
}

#[test]
fn csma_has_no_slots_to_order() {
    let request = Request::new(&network(1)).csma().with(|it| it.set_order(SlotOrder::Delay));
    assert_contains(&request.try_solve().unwrap_err().to_string(), &["options.order", "runs no schedule"]);
}

/// Adds a call of 64 kbit/s from each of the last `count` nodes, and returns the indices of those demands.
fn add_calls(scenario: &mut Value, count: usize, most: u32) -> Vec<u32> {
    let demands = scenario["demands"].as_array_mut().unwrap();
    let first = demands.len();
    for place in first - count..first {
        let source = demands[place]["source"].clone();
        demands.push(json!({"source": source, "rate_mbps": 0.064, "min_rate_mbps": 0.064, "max_delay_slots": most}));
    }
    (first as u32..demands.len() as u32).collect()
}

#[test]
fn calls_keep_their_delay_under_every_objective_and_kind_of_radio() {
    let objectives =
        [Objective::FairnessThenThroughput, Objective::Leximin, Objective::Throughput, Objective::Proportional];
    for seed in 0..8 {
        let mut scenario = network(seed);
        if seed == 7 {
            scenario["constraints"] = json!({"budget": {"costs": [{"per_mbit": 1}, {"channel": "1", "per_mbit": 2}]}});
        }
        let calls = add_calls(&mut scenario, 3, 50);
        let request = Request::new(&scenario).objective(objectives[seed as usize % 4]).slots(400).gap(0.03);
        let request = match seed {
            4 => request.fixed().gap(0.2),
            5 => request.single_path().gap(0.2),
            _ => request,
        };
        let (plan, events) = request.clone().with(|it| it.stream_plans = true).solve_with_events();
        for plan in improvements(&events).into_iter().filter_map(|it| it.plan.as_ref()).chain([&plan]) {
            for route in plan.routes.iter().filter(|route| calls.contains(&route.demand)) {
                assert!(simulated_delay(plan, route) <= 50, "seed {seed}");
            }
        }
        assert!(calls.iter().all(|&call| plan.demands[call as usize].served_mbps > 0.0639), "seed {seed}");
    }
}

#[test]
fn the_verifier_enforces_a_bound_on_delay() {
    let mut scenario = network(1);
    let plan = Request::new(&scenario).method(Method::Optimal).gap(0.2).solve();
    let longest = plan.routes.iter().filter(|route| route.demand == 0).map(Route::delay_slots).max().unwrap();
    scenario["demands"][0]["max_delay_slots"] = json!(longest);
    assert_eq!(Request::new(&scenario).broken_rules(&plan), []);
    scenario["demands"][0]["max_delay_slots"] = json!(longest - 1);
    assert!(Request::new(&scenario).broken_rules(&plan).contains(&ViolationKind::DelayExceeded));
}

/// Nodes 2 and 1 send to the gateway 0, along a line of single radios.
fn line(most: u32) -> Value {
    let node = |id: &str| json!({"id": id, "radios": [{"channels": ["1"]}]});
    let mut nodes = ["0", "1", "2"].map(node);
    nodes[0]["gateway"] = json!({});
    let link = |source: &str, target: &str| json!({"source": source, "target": target, "capacity_mbps": 10});
    json!({
        "topology": {
            "channels": [{"id": "1"}], "nodes": nodes, "links": [link("2", "1"), link("1", "0")],
            "interference": {"hop_count": {"hops": 1}},
        },
        "demands": [{"source": "1", "rate_mbps": 1}, {"source": "2", "rate_mbps": 1, "max_delay_slots": most}],
    })
}

#[test]
fn a_refusal_names_the_demand_and_is_proven_only_by_its_hops() {
    // The two hops take turns, so a packet may have to wait for one slot.
    assert_eq!(Request::new(&line(3)).solve().routes[1].delay_slots, Some(3));
    for (most, is_provable) in [(2, false), (1, true)] {
        let (request, mut refutation) = (Request::new(&line(most)).certified(), None);
        let refusal = meshplan::solve(&request.0, |event| {
            if let Event::Refutation(proof) = event {
                refutation = Some(proof);
            }
        });
        let Err(Error::DelaysUnmet { demands, is_proven, explanation, .. }) = refusal else { panic!("{refusal:?}") };
        assert_eq!((demands, is_proven, explanation.contains("it is proven")), (vec![1], is_provable, is_provable));
        assert_eq!(refutation.is_some(), is_provable);
        for (most, is_valid) in [(1, true), (2, false)].into_iter().filter(|_| is_provable) {
            let mut verification = VerifyRequest::default();
            (verification.scenario, verification.refutation) = (Some(scenario(&line(most))), refutation.clone());
            assert_eq!(meshplan::verify(&verification).unwrap().valid, is_valid);
        }
    }
    // For throughput alone, nobody has to be served.
    let plan = Request::new(&line(1)).objective(Objective::Throughput).solve();
    assert_eq!(Vec::from_iter(plan.demands.iter().map(|it| it.served_mbps > 0.0)), [true, false]);
}

#[test]
fn a_replan_keeps_the_delays_with_few_changes() {
    let mut json = network(2);
    add_calls(&mut json, 3, 60);
    let mut request = Request::new(&json).gap(0.02);
    let installed = request.solve();
    assert_eq!(events::changed_part(&request.clone().installed(&installed).solve()), 0.0);
    events::fade(request.0.scenario.as_mut().unwrap(), &installed, &mut rand_pcg::Pcg64Mcg::new(1));
    let plan = request.clone().installed(&installed).solve();
    assert!(events::changed_part(&plan) < 0.3, "{}", events::changed_part(&plan));
    assert_eq!(request.violations(&plan), []);
    assert!(request.violations(&request.clone().installed(&installed).max_changes(0).solve()).is_empty());
}
