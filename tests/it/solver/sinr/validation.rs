//! What is wrong with a model is named.

use super::*;

#[test]
fn each_fault_is_named_with_its_field() {
    let cases = [
        ("/noise_dbm", Value::Null, "noise_dbm", "it is missing"),
        ("/noise_dbm", json!(90), "noise_dbm", "90 is out of range"),
        ("/margin_db", json!(-1), "margin_db", "-1 is out of range"),
        ("/rates", json!([]), "rates", "there are 0 rates"),
        ("/rates/0/rate_mbps", json!(-6), "rates[0].rate_mbps", "-6 is out of range"),
        ("/rates/0/rate_mbps", json!(12), "rates[1]", "listed twice"),
        ("/rates/1/min_sinr_db", Value::Null, "rates[1].min_sinr_db", "it is missing"),
        ("/rates/1/min_sinr_db", json!("NaN"), "rates[1].min_sinr_db", "NaN is not a number"),
        ("/rates/2/min_sinr_db", json!(8), "rates[2]", "24 Mbit/s needs 8 dB, and the slower 12 needs 10"),
        ("/standard", json!("RATE_STANDARD_WIFI_N"), "rates", "there is also a standard"),
        ("/signals", json!([]), "signals", "no node hears any other"),
        ("/signals/0/dbm", Value::Null, "signals[0].dbm", "it is missing"),
        ("/signals/0/dbm", json!(60), "signals[0].dbm", "60 is out of range"),
        ("/signals/1/source", json!("nobody"), "signals[1].source", "unknown node"),
        ("/signals/1/target", json!("s0"), "signals[1]", "to itself"),
        ("/signals/1/target", json!("g0"), "signals[1]", "duplicate signal"),
        ("/signals/1/target_radio", json!(1), "signals[1].target_radio", "has no radio 1"),
        ("/signals/1/channel", json!("7"), "signals[1].channel", "unknown channel"),
        ("/unlisted_dbm", json!(-70), "unlisted_dbm", "strong enough for a link"),
        ("/log_distance", json!({"dbm_at_1m": -20, "exponent": -3}), "log_distance.exponent", "-3 is out of range"),
        ("/log_distance", json!({"exponent": 3}), "log_distance.dbm_at_1m", "it is missing"),
    ];
    for (pointer, value, field, cause) in cases {
        let (parent, name) = pointer.rsplit_once('/').unwrap();
        let scenario = with_model(cells(2, -82.0), |model| model.pointer_mut(parent).unwrap()[name] = value);
        let problems = meshplan::validate(&Request::new(&scenario).validation()).problems;
        let is_named = |it: &v1::Problem| {
            it.field == format!("scenario.topology.interference.sinr.{field}") && it.cause.contains(cause)
        };
        assert!(problems.iter().any(is_named), "{pointer}: {problems:?}");
    }
}

#[test]
fn a_law_of_distance_needs_positions() {
    let scenario = with_model(cells(1, 0.0), |model| model["log_distance"] = json!({"dbm_at_1m": -20, "exponent": 3}));
    let problems = meshplan::validate(&Request::new(&scenario).validation()).problems;
    assert!(problems.len() == 2 && problems[0].field.ends_with("nodes[0].position"), "{problems:?}");
}

#[test]
fn a_link_that_is_too_weak_is_named_and_its_demand_has_no_path() {
    let scenario = with_model(cells(2, -82.0), |model| model["signals"][0]["dbm"] = json!(-87));
    let response = meshplan::validate(&Request::new(&scenario).validation());
    assert!(response.warnings.iter().any(|it| it.cause.contains(r#""s0" -> "g0" lacks 2.0 dB"#)), "{response:?}");
    assert!(response.problems.iter().any(|it| it.field == "scenario.demands[0]"), "{response:?}");
}
