//! Plans for ordinary Wi-Fi.

use meshplan::v1::ViolationKind as Kind;
use serde_json::{Value, json};

use crate::support::{networks::sketch, *};

/// `a` and `b` send to gateways that lie between them, `apart` metres from each other. Ranges are 100 m.
fn facing(apart: f64, channels: &str) -> Value {
    let radios: &[&str] = &[channels];
    let nodes = ["a", "gw0", "gw1", "b"].map(|id| (id, radios));
    let mut json = sketch(&nodes, &[("a", "gw0"), ("b", "gw1")], &[("a", 12.0), ("b", 12.0)]);
    for (node, x) in [0.0, 0.45 * apart, 0.55 * apart, apart].into_iter().enumerate() {
        json["topology"]["nodes"][node]["position"] = json!({"x_m": x});
    }
    json
}

#[test]
fn hidden_senders_are_charged_for_or_avoided() {
    let fairness = |apart: f64, channels: &str| Request::new(&facing(apart, channels)).csma().solve().fairness;
    assert_close(fairness(60.0, "1"), 0.5, 1e-9);
    // Each link's own airtime, and 1.5 times the other's.
    assert_close(fairness(140.0, "1"), 1.0 / (1.0 + 1.5), 1e-9);
    assert_close(fairness(140.0, "1 2"), 1.0, 1e-9);
}

#[test]
fn the_verifier_refuses_a_tdma_plan_passed_off_as_csma() {
    let request = Request::new(&facing(140.0, "1"));
    let mut plan = request.solve();
    plan.options = request.clone().csma().0.options;
    // Without a schedule, the two routes' delays are false too.
    assert_eq!(request.broken_rules(&plan), [Kind::Contention, Kind::Contention, Kind::FalseClaim, Kind::FalseClaim]);
}

#[test]
fn a_scenario_can_ask_for_csma_and_gets_rate_limits_and_the_fairness_of_its_own_routes() {
    let mut json = bundled("fixed/wifi20-r2c3");
    json["topology"]["access"] = json!("ACCESS_CSMA");
    let request = Request::new(&json);
    let plan = request.solve();
    assert_eq!((plan.routes.len(), plan.radios.len(), request.violations(&plan)), (17, 40, Vec::new()));
    assert!(plan.demands.iter().all(|demand| demand.rate_limit_mbps == Some(demand.served_mbps)));
    let known = plan.comparison.unwrap();
    assert!(
        0.0 < known.today_least_airtime_fairness() && known.today_least_airtime_fairness() <= known.today_fairness()
    );
    assert!(0.0 < known.least_airtime_fairness() && known.least_airtime_fairness() < plan.fairness);

    let slotted = request.with(|options| options.set_access(meshplan::v1::Access::Tdma)).fairness().solve();
    assert!(slotted.radios.is_empty() && slotted.fairness > plan.fairness);
}

/// The gateway is on 80 MHz around channel 36, and its one neighbour on `channel`, which it cannot leave.
fn unequal_widths(channel: &str) -> Value {
    let channels = json!([
        {"id": "36"}, {"id": "40"}, {"id": "44"}, {"id": "48"},
        {"id": "36-48", "combines": ["36", "40", "44", "48"], "primary": "36"},
    ]);
    let radio = |current: &str| json!({"channels": ["36", "44", "36-48"], "current_channel": current});
    let mut json = sketch(&[("gw", &["36"]), ("a", &["36"])], &[("gw", "a")], &[("a", 96.0)]);
    json["topology"]["channels"] = channels;
    json["topology"]["nodes"][0]["radios"] = json!([radio("36-48")]);
    json["topology"]["nodes"][1]["radios"] = json!([radio(channel)]);
    json
}

#[test]
fn radios_with_one_primary_channel_talk_at_the_narrower_width() {
    let unchanged = |channel: &str| Request::new(&unequal_widths(channel)).csma().max_retunes(0);
    assert_close(unchanged("36").solve().throughput_mbps, 12.0, 1e-9);
    assert_close(unchanged("36-48").solve().throughput_mbps, 48.0, 1e-9);
    assert!(unchanged("44").try_solve().is_err());
    assert_close(unchanged("36").max_retunes(1).solve().comparison.unwrap().today_throughput_mbps(), 12.0, 1e-9);

    // Two wide radios cannot choose to talk narrowly.
    let mut plan = unchanged("36-48").solve();
    plan.schedule.as_mut().unwrap().transmissions[0].channel = "36".to_owned();
    assert!(unchanged("36-48").broken_rules(&plan).contains(&Kind::FixedRadioHops));

    let ranking = meshplan::rank_outages(&unchanged("36").outages(), |_| {}).unwrap();
    assert_close(ranking.fairness, 12.0 / 96.0, 1e-9);
}
