//! `meshplan import --terrain`.

use serde_json::json;

use super::{imported, link, with_ridge};
use crate::support::{Request, assert_close, assert_contains, cli::Sandbox, networks::sketch, rasters};

#[test]
fn rates_follow_the_budget_in_each_width_and_within_the_countrys_limit() {
    let sandbox = with_ridge(0.0, &[("a", 105.0, 505.0, 20.0), ("b", 605.0, 505.0, 20.0)]);
    // 500 m lose 94.1 dB at 2.4 GHz. With 20 dBm, 8 dBi and the margin, -76.1 dBm are left: 18 Mbit/s, and 9 on each half
    // of 40 MHz. With 28 dBm it is -68.1: 36 Mbit/s, and 24 on each half.
    for (country, narrow, wide) in [("DE", 18.0, 18.0), ("US", 36.0, 48.0)] {
        let (scenario, _) = imported(&sandbox, &format!("--country {country}"));
        let link = link(&scenario, "b", "a").unwrap();
        assert_eq!(link["capacity_mbps"], narrow);
        assert!(
            link["channel_rates"].as_array().unwrap().contains(&json!({"channel": "1-6", "rate_mbps": wide})),
            "{link}"
        );
    }
    let (scenario, said) = imported(&sandbox, "--gain-dbi 16 --fade-margin-db 6");
    assert_eq!(link(&scenario, "a", "b").unwrap()["capacity_mbps"], 54.0);
    assert_contains(&said, &["rates are modelled, not measured", "(--country)"]);
    assert_contains(&imported(&sandbox, "--country US --channels 11,13").1, &["channel 13 is not allowed in US"]);
    sandbox.run("import sites.csv --terrain land.tif --power-dbm -20").fails(3, &["no two sites can link"]);
    sandbox.run("import sites.csv --gain-dbi 3").fails(2, &["goes with --terrain"]);
}

#[test]
fn a_faster_standard_needs_its_own_signal_for_each_rate() {
    // 600 m lose 95.7 dB. With 20 dBm, 8 dBi and the margin, -77.7 dBm are left, which is 13.3 dB above the noise.
    let sandbox = with_ridge(0.0, &[("a", 105.0, 505.0, 30.0), ("b", 705.0, 505.0, 30.0)]);
    let capacity = |flags: &str| link(&imported(&sandbox, flags).0, "a", "b").unwrap()["capacity_mbps"].clone();
    assert_eq!(capacity(""), 12.0);
    assert_eq!(capacity("--rate-mbps 143.4"), 17.2);
    assert_eq!(capacity("--rate-standard wifi-ac --streams 2"), 26.0);
    assert_contains(&imported(&sandbox, "--rate-mbps 100").1, &["--rate-mbps 100 is no standard's top rate"]);
    sandbox.run("import sites.csv --rate-standard wifi-a --streams 2").fails(2, &["--streams must be"]);
}

#[test]
fn a_short_link_has_the_same_rates_with_terrain_and_without() {
    let sandbox = with_ridge(0.0, &[("a", 105.0, 505.0, 20.0), ("b", 115.0, 505.0, 20.0)]);
    let channels = "--country US --channels 36,40,44,48 --max-combined-width 4";
    for (radios, mbps) in [
        (format!("--preset openwrt {channels}"), 29.9 * 1.6 * 1.6),
        ("--preset wifi-5 --rate-standard wifi-ac --streams 2".to_owned(), 702.0),
    ] {
        for terrain in ["--terrain land.tif", ""] {
            let run = sandbox.run(&format!("import sites.csv {terrain} {radios} --uplink-mbps 0 --downlink-mbps 1000"));
            assert_close(Request::new(&run.succeeds().json()).solve().throughput_mbps, mbps, 0.002 * mbps);
        }
    }
}

#[test]
fn in_the_us_a_dish_keeps_its_full_power_on_the_upper_channels() {
    // 5,500 m lose 122.4 dB. A dish of 23 dBi sends 48 dBm on channel 149, and may send only 30 on channel 100.
    let sandbox = with_ridge(0.0, &[("a", 105.0, 505.0, 40.0), ("b", 5605.0, 505.0, 40.0)]);
    let (scenario, _) = imported(&sandbox, "--country US --channels 100,149 --power-dbm 25 --gain-dbi 23");
    let link = link(&scenario, "a", "b").unwrap();
    assert_eq!(link["capacity_mbps"], 54.0);
    assert_eq!(link["channel_rates"], json!([{"channel": "100", "rate_mbps": 9.0}]));
}

#[test]
fn sites_over_terrain_get_no_indoor_channels() {
    let sandbox = with_ridge(0.0, &[("a", 105.0, 505.0, 20.0), ("b", 155.0, 505.0, 20.0)]);
    let first_channel = |flags: &str| {
        let scenario = sandbox.run(&format!("import sites.csv {flags}")).succeeds().json();
        scenario["topology"]["nodes"][0]["radios"][0]["channels"][0].clone()
    };
    assert_eq!(first_channel("--terrain land.tif --preset wifi-5 --country DE"), "100");
    assert_eq!(first_channel("--terrain land.tif --preset wifi-5 --country DE --outdoor=false"), "36");
    assert_eq!(first_channel("--terrain land.tif --preset wifi-5 --country US"), "36");
    assert_eq!(first_channel("--preset wifi-5 --country DE --outdoor"), "100");
    for preset in ["wifi-5", "openwrt"] {
        let run =
            sandbox.run(&format!("import sites.csv --terrain land.tif --preset {preset} --country DE --channels 36"));
        run.fails(3, &["channel 36 is not allowed in DE outdoors", "--outdoor=false"]);
    }
}

#[test]
fn pairs_too_far_to_link_share_the_air_unless_a_ridge_parts_them() {
    let sites =
        [("a", 5.0, 405.0, 20.0), ("b", 5.0, 505.0, 20.0), ("c", 1905.0, 405.0, 20.0), ("d", 1905.0, 505.0, 20.0)];
    let fairness = |ridge_m: f32, flags: &str| {
        let sandbox = with_ridge(ridge_m, &sites);
        let (scenario, _) =
            imported(&sandbox, &format!("--gateway c --channels 6 --uplink-mbps 0 --downlink-mbps 100 {flags}"));
        assert!(link(&scenario, "a", "b").is_some() && link(&scenario, "a", "c").is_none());
        Request::new(&scenario).fairness().solve().fairness
    };
    assert_close(fairness(0.0, ""), 0.27, 1e-6);
    assert_close(fairness(60.0, ""), 0.54, 1e-6);
    let stock = "--preset openwrt --country DE --routing batman-iv";
    assert!(fairness(60.0, stock) > 1.5 * fairness(0.0, stock));
}

#[test]
fn the_verifier_knows_who_disturbs_whom() {
    let radios: &[&str] = &["1"];
    let mut scenario =
        sketch(&["a", "b", "c", "d"].map(|id| (id, radios)), &[("a", "b"), ("c", "d")], &[("b", 100.0), ("d", 100.0)]);
    scenario["topology"]["interference"] = json!({"hop_count": {"hops": 1}});
    for gateway in [0, 2] {
        scenario["topology"]["nodes"][gateway]["gateway"] = json!({});
    }
    let apart = Request::new(&scenario).solve();
    scenario["topology"]["nodes"][3]["disturbs"] = json!(["b"]);
    let together = Request::new(&scenario);
    assert!(!together.violations(&apart).is_empty());
    assert_close(together.solve().fairness, apart.fairness / 2.0, 1e-6);

    scenario["topology"]["interference"] = json!({"hop_count": {"hops": 2}});
    assert_eq!(
        meshplan::validate(&Request::new(&scenario).validation()).problems[0].field,
        "scenario.topology.nodes[3].disturbs"
    );
}

#[test]
fn listed_links_are_kept_and_the_models_doubts_are_told() {
    let sandbox = with_ridge(60.0, &[("a", 805.0, 505.0, 9.0), ("b", 1205.0, 505.0, 9.0), ("c", 705.0, 505.0, 9.0)]);
    sandbox.write("links.csv", "source,target,rate\na,b,33\nb,c,11\n");
    let (scenario, said) = imported(&sandbox, "--links links.csv");
    let kept = link(&scenario, "a", "b").unwrap();
    assert!(kept["capacity_mbps"] == 33.0 && kept["profile"]["clearance"].as_f64().unwrap() < 0.0);
    assert!(link(&scenario, "a", "c").is_none());
    assert_contains(&said, &["too weak to work", "a - b (400 m, ", "are not listed (1): a - c"]);
}

#[test]
fn without_terrain_columns_about_antennas_are_not_read() {
    let sandbox = Sandbox::new();
    let rows = [(0.0, "tall"), (50.0, "-3")]
        .map(|(east_m, height)| format!("s{east_m},{},{height},much\n", rasters::degrees(east_m, 9.0)));
    sandbox.write("sites.csv", "id,lat,lon,height,gain\n".to_owned() + &rows.concat());
    assert!(
        sandbox.run("import sites.csv --gateway s0").succeeds().json()["topology"]["nodes"][0]["antenna"].is_null()
    );
}
