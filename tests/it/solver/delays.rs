//! The delays that routes state, the order of slots that shortens them, and bounds on them.

use meshplan::v1::{Method, Plan, Route, SlotOrder, ViolationKind};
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
