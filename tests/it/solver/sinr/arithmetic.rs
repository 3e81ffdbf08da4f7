//! Networks whose best plans follow by arithmetic.

use super::*;

#[track_caller]
fn assert_best(scenario: &Value, fairness: f64) -> v1::Plan {
    let request = Request::new(scenario).fairness().exact().certified();
    let plan = request.solve();
    assert_close(plan.fairness, fairness, 2e-4);
    assert_close(plan.fairness_upper_bound(), fairness, 2e-4);
    assert_eq!(request.violations(&plan), []);
    plan
}

#[test]
fn three_senders_that_are_fine_in_pairs_are_too_many_together() {
    // One other sender leaves 21.4 dB, and two leave 18.7. Any two at 24 Mbit/s beat all three at 12.
    assert_best(&cells(2, -82.0), 1.0);
    let plan = assert_best(&cells(3, -82.0), 2.0 / 3.0);
    assert!(transmissions(&plan).iter().all(|it| it.rate_mbps == Some(24.0)));
}

#[test]
fn many_slow_senders_can_beat_a_few_fast_ones() {
    // Four others leave 13.9 dB, and one leaves 19.6.
    let plan = assert_best(&cells(5, -80.0), 0.5);
    assert!(transmissions(&plan).iter().all(|it| it.rate_mbps == Some(12.0)));
    let margin = plan.links[0].least_margin.as_ref().unwrap();
    assert_close(margin.sinr_db, 30.0 - 41_f64.log10() * 10.0, 1e-9);
    assert_close(margin.margin_db, margin.sinr_db - 10.0, 1e-9);
    assert!(
        margin.worst_interferer.as_ref().is_some_and(|node| node.starts_with('s') && *node != plan.links[0].source)
    );
}

#[test]
fn a_link_runs_fast_alone_and_slowly_beside_others() {
    // s0 asks for 18. It sends 12 beside the others, who ask for 6, and 24 alone, for half of the time each.
    let mut scenario = cells(5, -80.0);
    for (place, demand) in scenario["demands"].as_array_mut().unwrap().iter_mut().enumerate() {
        demand["rate_mbps"] = json!(if place == 0 { 36 } else { 12 });
    }
    let plan = assert_best(&scenario, 0.5);
    let rates = transmissions(&plan).iter().filter(|it| it.source == "s0").map(v1::Transmission::rate_mbps);
    assert_eq!(Vec::from_iter(rates), [24.0, 12.0]);
}

#[test]
fn a_sinr_that_is_just_enough_counts_as_enough() {
    // The other sender is 9 times the noise, which leaves exactly 20 dB.
    assert_best(&cells(2, -90.0 + 10.0 * 9_f64.log10()), 1.0);
    assert_best(&cells(2, -90.0 + 10.0 * 9.01_f64.log10()), 0.5);
}

#[test]
fn the_margin_the_capacity_and_beta1_each_lower_a_rate() {
    assert_best(&with_model(cells(1, 0.0), |model| model["margin_db"] = json!(10.5)), 0.5);
    let mut scenario = cells(1, 0.0);
    scenario["topology"]["links"][0]["capacity_mbps"] = json!(23);
    assert_best(&scenario, 0.5);
    scenario["constraints"] = json!({"capacity_uncertainty": {"beta1": 2}});
    assert_eq!(transmissions(&assert_best(&scenario, 0.25))[0].rate_mbps, Some(12.0));
}

fn on_two_channels(mut scenario: Value, channels: &[&str]) -> Value {
    scenario["topology"]["channels"] = json!([{"id": "1"}, {"id": "2"}, {"id": "1-2", "combines": ["1", "2"]}]);
    for node in scenario["topology"]["nodes"].as_array_mut().unwrap() {
        node["radios"] = json!([{"channels": channels}]);
    }
    scenario
}

#[test]
fn a_combined_channel_halves_the_power_on_each_part() {
    for (dbm, rate) in [(-66.9, 24.0), (-67.1, 12.0)] {
        let mut scenario =
            on_two_channels(with_model(cells(1, 0.0), |it| it["signals"][0]["dbm"] = json!(dbm)), &["1-2"]);
        scenario["demands"][0]["rate_mbps"] = json!(96);
        assert_eq!(transmissions(&assert_best(&scenario, 2.0 * rate / 96.0))[0].rate_mbps, Some(rate));
    }
}

#[test]
fn the_entry_that_names_most_gives_the_signal() {
    let with = |entries: Value| {
        let mut scenario = on_two_channels(cells(1, 0.0), &["2"]);
        for mut entry in entries.as_array().unwrap().clone() {
            (entry["source"], entry["target"]) = (json!("s0"), json!("g0"));
            scenario.pointer_mut(SINR).unwrap()["signals"].as_array_mut().unwrap().insert(0, entry);
        }
        scenario
    };
    assert_best(&with(json!([{"channel": "1", "dbm": -84}])), 1.0);
    assert_best(&with(json!([{"channel": "2", "dbm": -84}])), 0.25);
    assert_best(&with(json!([{"channel": "2", "dbm": -84}, {"target_radio": 0, "dbm": -75}])), 0.5);
    assert_best(&with(json!([{"source_radio": 0, "dbm": -84}, {"target_radio": 0, "channel": "2", "dbm": -75}])), 0.5);
}

#[test]
fn a_second_radio_with_another_antenna_avoids_the_interference() {
    let mut scenario = cells(2, -62.0);
    assert_best(&scenario, 0.5);
    for cell in 0..2 {
        scenario["topology"]["nodes"][2 * cell + 1]["radios"] = json!([{"channels": ["1"]}, {"channels": ["1"]}]);
        let aimed =
            json!({"source": format!("s{cell}"), "target": format!("g{}", 1 - cell), "source_radio": 1, "dbm": -95});
        scenario.pointer_mut(SINR).unwrap()["signals"].as_array_mut().unwrap().push(aimed);
    }
    assert!(transmissions(&assert_best(&scenario, 1.0)).iter().all(|it| it.source_radio == 1));
}

#[test]
fn pairs_that_are_not_listed_are_silent_unless_a_level_is_given() {
    let own_only =
        with_model(cells(3, 0.0), |it| it["signals"].as_array_mut().unwrap().retain(|it| it["dbm"] == -60.0));
    assert_eq!(assert_best(&own_only, 1.0).islands.len(), 3);
    // Two others at this level leave 28.9 - 10 dB.
    let mut faint = with_model(own_only, |model| model["unlisted_dbm"] = json!(-86));
    faint.pointer_mut(SINR).unwrap()["margin_db"] = json!(3);
    assert_eq!(assert_best(&faint, 2.0 / 3.0).islands.len(), 1);
}

#[test]
fn links_follow_from_the_signals_at_the_rates_of_each_standard() {
    for (standard, mbps) in
        [("WIFI_A", 36.0), ("WIFI_N", 39.0), ("WIFI_AC", 39.0), ("WIFI_AX", 51.6), ("IEEE802154", 0.25)]
    {
        let node = |id: &str, x: f64| json!({"id": id, "position": {"x_m": x}, "radios": [{"channels": ["1"]}], "gateway": (id == "g").then(|| json!({}))});
        // At 100 m this is -68 dBm, and 23 dB above the noise of Wi-Fi.
        let model =
            json!({"standard": format!("RATE_STANDARD_{standard}"), "log_distance": {"dbm_at_1m": -8, "exponent": 3}});
        let nodes = [node("g", 0.0), node("s", 100.0), node("far", 5000.0)];
        let scenario = json!({
            "topology": {"channels": [{"id": "1"}], "nodes": nodes, "interference": {"sinr": model}},
            "demands": [{"source": "s", "rate_mbps": 100}],
        });
        assert_best(&scenario, mbps / 100.0);
        assert_eq!(meshplan::validate(&Request::new(&scenario).validation()).size.unwrap().links, 2);
    }
}
