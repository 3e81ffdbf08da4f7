//! Antennas in site tables, and the signals and links that follow from them.

use serde_json::json;

use super::*;
use crate::support::{Request, assert_close, assert_contains};

const BEAMS: &str = "gain_dbi,power_dbm,beamwidth,azimuth,tilt";

/// The loss of 400 m of free space on channel 100.
const LOSS_DB: f64 = 99.3;

#[test]
fn signals_are_those_worked_out_by_hand_for_a_dish_a_sectors_edge_and_the_back_of_each() {
    let rows = [
        ("gw", 3000.0, 500.0, "16,5,90,90,0"),
        ("front", 3400.0, 500.0, "23,-2,10,270,0"),
        ("edge", 3282.84, 782.84, "23,-2,10,225,0"),
        ("behind", 2600.0, 500.0, "23,-2,10,90,0"),
        ("turned", 3282.84, 217.16, "23,-2,10,135,0"),
    ];
    let (scenario, _) = imported(&with_table(0.0, BEAMS, &rows), "--channels 100 --height-m 20");
    // Each antenna sends 21 dBm. A sector is 3 dB down at its edge and 17 at its back, and a dish 27 at its back.
    for (site, pattern_loss_db) in [("front", 0.0), ("edge", 3.0), ("behind", 17.0), ("turned", 3.0 + 27.0)] {
        assert_within(signal(&scenario, "gw", site), 21.0 + 23.0 - LOSS_DB - pattern_loss_db, 0.1);
        assert_within(signal(&scenario, site, "gw"), 21.0 + 16.0 - LOSS_DB - pattern_loss_db, 0.1);
    }
    assert_eq!(peers(&scenario, "gw"), ["front", "edge"]);
}

#[test]
fn a_dish_links_only_where_it_points_and_a_customer_never_relays() {
    let rows = [
        ("gw", 2000.0, 500.0, "8,90,90,pop"),
        ("near", 2600.0, 500.0, "23,10,270,cpe"),
        ("far", 3500.0, 500.0, "23,10,270,cpe"),
        ("aside", 2300.0, 600.0, "23,10,180,cpe"),
    ];
    let sandbox = with_table(0.0, "gain_dbi,beamwidth,azimuth,role", &rows);
    for preset in ["wifi-5", "openwrt --radar"] {
        let (scenario, said) = imported(&sandbox, &format!("--preset {preset} --country ES --height-m 20"));
        assert_eq!(
            [peers(&scenario, "near"), peers(&scenario, "far"), peers(&scenario, "aside")],
            [&["gw"][..], &[], &[]]
        );
        assert_contains(&said, &["too far away", "whose antennas point elsewhere"]);
    }
    // Without terrain the role still holds, and the antennas are named as unread.
    let run = sandbox.run("import sites.csv --transmission-range-m 1000").succeeds();
    assert_contains(&run.stderr, &["azimuths and beamwidths are read only with --terrain"]);
    let plan = Request::new(&run.json()).solve();
    assert!(plan.routes.iter().all(|route| route.nodes.len() == 2) && plan.demands[2].skipped);
}

#[test]
fn further_rows_of_a_site_are_its_antennas_however_people_write_them() {
    let place = rasters::degrees(3000.0, 500.0);
    let customers = format!(
        "a,{},cpe,4,23,10,,\nb,{},cpe,4,23,10,,\n",
        rasters::degrees(3400.0, 500.0),
        rasters::degrees(2600.0, 500.0)
    );
    let table = |header: &str, gateway: &str| {
        let sandbox = with_ridge(0.0, &[]);
        sandbox.write("sites.csv", format!("id,lat,lon,role,{header}\n{gateway}{customers}"));
        imported(&sandbox, "--preset wifi-5").0
    };
    let header = "height_m,gain_dbi,beamwidth,azimuth,tilt";
    let clean = table(header, &format!("gw,{place},pop,20,16,90,90,-2\ngw,{place},pop,20,16,90,270,-2\n"));
    assert_eq!(figures(&clean, "gw", "azimuth_deg"), [90.0, 270.0]);
    assert_eq!(link(&clean, "b", "gw").unwrap()["radio_pairs"], json!([{"target_radio": 1}]));

    let typed = [
        (header, format!("gw,{place},pop,20,16 dBi,90°,E,-2\ngw,,,,,16,90 deg,-90,-2\n")),
        (header, format!("gw,{place},pop,20,16,90,90,-2\n,,,,,16,90,west,-2\ngw,{place},pop,20,16,90,90,-2\n")),
        (
            "Height (m),Gain (dBi),Beam width (°),Azimuth [deg],Downtilt",
            format!("gw,{place},pop,20,,,,\ngw,,,,,16,90,90,2\ngw,,,,,16,90,270,2\n"),
        ),
    ];
    for (header, gateway) in typed {
        assert_eq!(table(header, &gateway), clean, "{gateway}");
    }
}

#[test]
fn a_figure_that_no_antenna_has_is_refused_by_its_place() {
    for (cells, column) in [("16,5,90,400,0", "azimuth"), ("16,5,-3,0,0", "beamwidth"), ("16,5,90,0,up", "tilt")] {
        let sandbox = with_table(0.0, BEAMS, &[("gw", 3000.0, 500.0, "16,5,90,90,0"), ("a", 3400.0, 500.0, cells)]);
        sandbox.run("import sites.csv --terrain land.tif").fails(3, &["line 3", &format!("column {column}")]);
    }
}

/// A Radio Mobile file whose gain falls by 0.1 dB for each degree clockwise, and by 0.5 dB for each degree up or down.
fn ant_file() -> String {
    let horizontal = (0..360).map(|degree| f64::from(degree) / 10.0);
    let vertical = (0..360).map(|degree| f64::from(degree - 90).abs().min(36.0) / 2.0);
    horizontal.chain(vertical).map(|loss| format!("-{loss}\r\n")).collect()
}

#[test]
fn a_pattern_file_gives_the_gain_in_each_direction_and_stays_in_the_scenario() {
    let rows = [
        ("gw", 3000.0, 500.0, "patterns\\Sector.ANT,16,0,0"),
        ("east", 3400.0, 500.0, "omni,8,,"),
        ("north", 3000.0, 900.0, "omni,8,,"),
    ];
    let sandbox = with_table(0.0, "pattern,gain_dbi,azimuth,tilt", &rows);
    let flags = "--channels 100 --height-m 20 --power-dbm 5";
    sandbox.run(&format!("import sites.csv --terrain land.tif {flags}")).fails(3, &["Sector.ANT", "--pattern"]);

    let (scenario, _) = imported(sandbox.write("sector.ant", ant_file()), &format!("{flags} --pattern sector.ant"));
    assert_within(signal(&scenario, "gw", "north"), 21.0 + 8.0 - LOSS_DB, 0.1);
    assert_within(signal(&scenario, "gw", "east"), 21.0 + 8.0 - LOSS_DB - 9.0, 0.1);
    assert_eq!(scenario["terrain"]["patterns"][0]["horizontal_loss_db"][90], 9.0);

    sandbox.write("sector.ant", ant_file().replacen("-0.4", "-O.4", 1));
    sandbox.run("import sites.csv --terrain land.tif --pattern .").fails(3, &["sector.ant", "line 5"]);
}

#[test]
fn an_msi_file_also_gives_the_antennas_gain() {
    let cut =
        String::from_iter((0..360).map(|degree| format!("{degree}\t{}\n", f64::from(degree.min(360 - degree)) / 6.0)));
    let rows = [("gw", 3000.0, 500.0, "panel-18,90"), ("a", 3400.0, 500.0, ",")];
    let sandbox = with_table(0.0, "antenna,azimuth", &rows);
    sandbox.write("panel-18.msi", format!("NAME Panel\nGAIN 15.85\nHORIZONTAL 360\n{cut}VERTICAL 360\n{cut}"));
    let (scenario, _) = imported(&sandbox, "--channels 100 --pattern panel-18.msi");
    assert_eq!(figures(&scenario, "gw", "gain_dbi"), [18.0]);
}

#[test]
fn sectors_on_one_mast_send_at_once_only_with_a_channel_between_them() {
    let rows = [
        ("gw", 3000.0, 500.0, "pop,16,90"),
        ("gw", 3000.0, 500.0, "pop,16,90"),
        ("a", 3200.0, 500.0, "cpe,23,10"),
        ("b", 2800.0, 500.0, "cpe,23,10"),
    ];
    let sandbox = with_table(0.0, "role,gain_dbi,beamwidth", &rows);
    let throughput = |flags: &str| {
        let (scenario, _) = imported(&sandbox, &format!("--height-m 20 --uplink-mbps 0 --downlink-mbps 100 {flags}"));
        Request::new(&scenario).solve().throughput_mbps
    };
    assert_close(throughput("--channels 100,104"), 54.0, 0.01);
    assert_close(throughput("--channels 100,104 --guard-mhz 0"), 108.0, 0.01);
    assert_close(throughput("--channels 100,104,108"), 108.0, 0.01);
    let stock = "--preset openwrt --country ES --max-combined-width 1";
    let [adjacent, apart] =
        ["100,104", "100,104,108"].map(|channels| throughput(&format!("{stock} --channels {channels}")));
    assert_close(apart, 2.0 * adjacent, 0.02);
}

#[test]
fn a_link_has_the_standard_and_the_streams_that_both_its_radios_have() {
    let rows =
        [("gw", 3000.0, 500.0, "802.11ax,4x4"), ("a", 3020.0, 500.0, "a/n/ac,2"), ("b", 2980.0, 500.0, "Wi-Fi 6,1")];
    let (scenario, _) = imported(&with_table(0.0, "standard,streams", &rows), "--channels 100 --gain-dbi 14");
    assert_eq!(["a", "b"].map(|site| link(&scenario, "gw", site).unwrap()["capacity_mbps"].clone()), [156.0, 143.4]);
}

#[test]
fn measured_signals_fit_an_offset_and_leave_a_spread() {
    let sites = [
        ("gw", 3000.0, 500.0, 20.0),
        ("a", 3400.0, 500.0, 20.0),
        ("b", 2600.0, 500.0, 20.0),
        ("c", 3000.0, 900.0, 20.0),
    ];
    let sandbox = with_ridge(0.0, &sites);
    // The model gives 23 + 17 - 99.3 = -59.3 dBm, so these are 3 and 7 dB weaker.
    sandbox.write("links.csv", "source,target,signal\ngw,a,-62.3\ngw,b,-66.3\ngw,c,\n");
    let (scenario, said) = imported(&sandbox, "--links links.csv --channels 100 --gain-dbi 17 --interference sinr");
    assert_eq!(scenario["terrain"]["calibration"], json!({"offset_db": -5.0, "spread_db": 2.8, "pairs": 2}));
    assert_contains(&said, &["modelled signals get -5 dB", "a spread of 2.8 dB is left"]);
    for (site, dbm) in [("a", -62.3), ("b", -66.3), ("c", -64.3)] {
        assert_within(signal(&scenario, "gw", site), dbm, 0.1);
    }
    assert_eq!(sheet(&sandbox)[0]["measured_dbm"], "-62.3");
}

#[test]
fn a_measured_signal_is_that_of_the_antennas_as_they_have_been_aimed() {
    // The relay's dish has more gain than its sector, but is needed for the gateway.
    let sandbox = with_table(
        0.0,
        "role,height_m,gain_dbi,beamwidth,azimuth",
        &[
            ("gw", 2000.0, 500.0, "pop,20,17,,"),
            ("relay", 3000.0, 500.0, "relay,20,23,10,"),
            ("relay", 3000.0, 500.0, "relay,20,16,90,45"),
            ("farm", 3400.0, 500.0, "cpe,20,19,20,270"),
        ],
    );
    sandbox.write("links.csv", "source,target,signal,signal_back\nfarm,relay,-65,-63\n");
    let (scenario, _) = imported(&sandbox, "--links links.csv --links-by-distance --channels 100");
    assert_within(signal(&scenario, "farm", "relay"), -65.0, 0.1);
    assert_within(signal(&scenario, "relay", "farm"), -63.0, 0.1);
}
