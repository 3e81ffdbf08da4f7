//! Everything that works under the other models, under this one. Each plan has passed the verifier when it arrives.

use meshplan::v1::{Method, SlotOrder};

use super::*;
use crate::support::{events, what_if};

#[test]
fn the_plan_is_the_same_for_any_number_of_threads() {
    let [one, two] = [1, 2].map(|threads| medium(1).with(|options| options.threads = threads).solve());
    assert_eq!((one.schedule, one.routes, one.gap), (two.schedule, two.routes, two.gap));
}

#[test]
fn the_sweep_streams_each_c_and_its_schedule_holds() {
    let request = medium(2).method(Method::Sweep).fairness();
    let (plan, events) = request.solve_with_events();
    let steps = Vec::from_iter(iterations(&events).iter().map(|it| it.c));
    assert!(steps.len() > 1 && steps.windows(2).all(|pair| pair[0] == pair[1] + 1), "{steps:?}");
    assert!(plan.fairness > 0.4 * medium(2).fairness().solve().fairness && request.violations(&plan).is_empty());
}

#[test]
fn a_warm_start_is_never_worse_and_may_come_from_another_model() {
    let earlier = medium(1).fairness().gap(0.005).solve();
    assert!(medium(1).fairness().gap(0.2).warm_start(earlier.clone()).solve().fairness >= earlier.fairness * 0.999_99);
    let by_pairs = Request::new(&generated("--nodes 36 --area 330 --channels 3 --seed 1")).fairness().solve();
    assert!(medium(1).fairness().warm_start(by_pairs).solve().fairness >= 0.95 * earlier.fairness);
}

#[test]
fn a_replan_changes_nothing_without_cause_and_little_after_a_drift() {
    let (mut request, installed) = (medium(3).fairness(), medium(3).fairness().solve());
    assert_eq!(request.clone().installed(&installed).solve().changes.unwrap().nodes, []);
    events::drift(request.0.scenario.as_mut().unwrap(), &mut networks::random(1));
    let (plan, fresh) = (request.clone().installed(&installed).solve(), request.solve());
    let changes = plan.changes.unwrap();
    assert!(
        plan.fairness >= 0.9 * fresh.fairness
            && 4 * (changes.added_cells + changes.removed_cells) < changes.installed_cells
    );
}

#[test]
fn a_replan_drops_the_cells_whose_signal_has_faded_and_names_their_rates() {
    let installed = Request::new(&cells(2, -82.0)).solve();
    let faded = with_model(cells(2, -82.0), |model| model["signals"][0]["dbm"] = json!(-65));
    let plan = Request::new(&faded).installed(&installed).solve();
    let changes = plan.changes.as_ref().unwrap();
    // No slot can keep both of its cells at their rates.
    assert!(changes.dropped_cells > 0 && changes.dropped_cells + changes.removed_cells >= 1000, "{changes:?}");
    assert!(changes.dropped.iter().all(|it| it.rate_mbps == Some(24.0)));
    assert!(changes.nodes.iter().flat_map(|node| &node.add_duties).all(|duty| duty.rate_mbps.is_some()));
    assert!(plan.fairness >= 0.64, "{}", plan.fairness);
}

#[test]
fn delay_bounds_hold_and_the_order_for_delay_keeps_the_rates() {
    let mut request = medium(2).fairness().slots(400);
    let (usual, ordered) = (request.solve(), request.clone().with(|it| it.set_order(SlotOrder::Delay)).solve());
    let delays = |plan: &v1::Plan| plan.routes.iter().map(v1::Route::delay_slots).sum::<u32>();
    assert!(ordered.fairness == usual.fairness && 2 * delays(&ordered) < delays(&usual));
    for demand in &mut request.0.scenario.as_mut().unwrap().demands[..3] {
        demand.max_delay_slots = Some(60);
    }
    let plan = request.solve();
    assert!(plan.routes.iter().all(|route| route.demand >= 3 || route.delay_slots() <= 60));
    assert!(plan.fairness >= 0.6 * usual.fairness, "{} of {}", plan.fairness, usual.fairness);
}

#[test]
fn minimum_rates_are_met_or_refuted_by_the_sums() {
    let asking = |mbps: f64| {
        let mut scenario = cells(3, -82.0);
        for demand in scenario["demands"].as_array_mut().unwrap() {
            demand["min_rate_mbps"] = json!(mbps);
        }
        Request::new(&scenario)
    };
    assert!(asking(15.9).solve().demands.iter().all(|it| it.served_mbps >= 15.899));
    assert_contains(&asking(16.5).try_solve().unwrap_err().to_string(), &["minimum rates", "97"]);
}

#[test]
fn fixed_radios_and_single_paths_are_scheduled_under_the_sums() {
    let hopping = medium(1).fairness().solve();
    for request in [medium(1).fixed(), medium(1).single_path()] {
        let plan = request.fairness().gap(0.15).solve();
        assert!(plan.fairness >= 0.5 * hopping.fairness && plan.fairness <= hopping.fairness_upper_bound());
        assert!(transmissions(&plan).iter().all(|it| it.rate_mbps.is_some()));
    }
}

#[test]
fn ordinary_wifi_goes_by_pairs_and_says_so() {
    let request = Request::new(&cells(2, -85.0)).csma();
    let plan = request.solve();
    assert!(plan.warnings.iter().any(|it| it.cause.contains("signals are not added up")));
    assert!(plan.fairness < 0.7 && transmissions(&plan).iter().all(|it| it.rate_mbps.is_none()));
    assert_close(Request::new(&cells(2, -95.0)).csma().solve().fairness, 1.0, 1e-3);
    assert_eq!(request.violations(&plan), []);
}

#[test]
fn outages_and_upgrades_are_planned_under_the_sums() {
    let request = Request::new(&cells(3, -82.0)).fairness();
    // Without one of the three cells, the other two can send all the time.
    assert_close(what_if::node_outage(&request.rank(|_| {}), "g0").fairness.unwrap(), 1.0, 0.01);
    let advice = request.upgrade(what_if::at_unit_cost(&[what_if::Kind::Gateway]), Some(1.0));
    assert_close(advice.plan.unwrap().fairness, 1.0, 0.01);
}

#[test]
fn a_network_too_large_for_exact_signals_between_all_clusters_gets_a_valid_plan() {
    let request = Request::new(&networks::side_by_side(
        &[1, 2].map(|seed| generated(&format!("--nodes 32 --interference sinr --seed {seed}"))),
    ));
    let plan = request.clone().fairness().gap(0.05).solve();
    let alone = [1, 2].map(|seed| {
        Request::new(&generated(&format!("--nodes 32 --interference sinr --seed {seed}"))).fairness().solve().fairness
    });
    assert!(plan.fairness >= 0.93 * alone[0].min(alone[1]) && request.violations(&plan).is_empty());
}

#[test]
fn an_installed_schedule_without_rates_counts_as_sending_at_its_capacities() {
    let request = Request::new(&cells(2, -85.0));
    let mut installed = request.solve();
    for transmission in &mut installed.schedule.as_mut().unwrap().transmissions {
        transmission.rate_mbps = None;
    }
    let changes = request.installed(&installed).solve().changes.unwrap();
    assert_eq!(
        [changes.installed_cells, changes.added_cells, changes.removed_cells, changes.dropped_cells],
        [2000, 0, 0, 0]
    );
}

#[test]
fn todays_channels_are_scheduled_as_well_as_the_proposed_ones() {
    let plan = Request::new(&cells(5, -80.0)).fairness().with(|options| options.fixed_channels = true).solve();
    assert!(plan.fairness > 0.49 && plan.comparison.unwrap().today_fairness() > 0.49);
}

#[test]
fn ordinary_wifi_states_no_bound_on_schedules_and_uses_only_radios_that_hear_each_other() {
    let mut scenario = with_model(cells(1, -80.0), |model| model["signals"][0]["source_radio"] = json!(1));
    scenario["topology"]["nodes"][1]["radios"] = json!([{"channels": ["1"]}, {"channels": ["1"]}]);
    let request = Request::new(&scenario).with(|options| options.set_access(v1::Access::Csma));
    let mut plan = request.solve();
    assert!(transmissions(&plan).iter().all(|it| it.source_radio == 1) && plan.fairness > 0.0);
    let comparison = plan.comparison.unwrap();
    assert_eq!([comparison.hopping_fairness, comparison.hopping_fairness_upper_bound], [None; 2]);
    plan.schedule.as_mut().unwrap().transmissions[0].source_radio = 0;
    assert_ne!(request.violations(&plan), []);
}
