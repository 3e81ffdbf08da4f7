//! The link sheet, and the plan of a network that is not built yet.

use super::*;
use crate::support::{assert_contains, project_path};

fn small_cell() -> Sandbox {
    let rows = [("gw", 3000.0, 500.0, "pop,40,16,90,90"), ("=home<b>", 3282.84, 782.84, "cpe,5,23,10,")];
    with_table(0.0, "role,height_m,gain_dbi,beamwidth,azimuth", &rows)
}

#[test]
fn each_row_has_the_angles_and_a_budget_that_adds_up() {
    // A schedule takes a slower rate for more margin, where the demand allows it.
    for (flags, rate_mbps, needed_db) in [("", 48.0, 25.0), ("--preset openwrt", 29.93, 26.0)] {
        let sandbox = small_cell();
        imported(&sandbox, &format!("--country ES --channels 100 {flags}"));
        let rows = sheet(&sandbox);
        let figure = |row: usize, column: &str| rows[row][column].parse::<f64>().unwrap();
        assert_eq!([&rows[0]["source"], &rows[0]["target"], &rows[0]["channel"]], ["gw", "'=home<b>", "100"]);
        let angles = ["source_azimuth_deg", "source_tilt_deg", "target_azimuth_deg", "target_tilt_deg"];
        // The home is 5° down. A tilt has less effect to the side, so the sector needs more than that.
        assert_eq!(angles.map(|column| figure(0, column)), [90.0, -7.0, 225.0, 5.0]);
        assert_within(figure(0, "distance_m"), 400.0, 1.0);
        assert!(figure(0, "clearance") > 0.6);

        // Spain allows 26.98 dBm, 400 m lose 99.3 dB, and the sector's edge 3 dB.
        assert_within(figure(0, "signal_dbm"), 26.98 - 3.0 - 99.3 + 23.0, 0.1);
        assert_within(figure(0, "sinr_db"), figure(0, "signal_dbm") + 91.0, 0.02);
        assert_within(figure(0, "margin_db"), figure(0, "sinr_db") - needed_db, 0.02);
        assert_eq!(figure(0, "rate_mbps"), rate_mbps);
        for row in 0..2 {
            let sum = |columns: &[&str]| columns.iter().map(|column| figure(row, column)).sum::<f64>();
            let losses =
                ["source_pattern_loss_db", "free_space_loss_db", "diffraction_loss_db", "target_pattern_loss_db"];
            assert_within(
                sum(&["power_dbm", "source_gain_dbi", "target_gain_dbi"]) - sum(&losses),
                figure(row, "signal_dbm"),
                0.03,
            );
            assert!(figure(row, "margin_db") >= 10.0);
        }

        sandbox.run("report mesh.json plan.json -o report.html").succeeds();
        let parts = [
            "<h2>Link sheet</h2>",
            "gw → =home&lt;b&gt;",
            "225°, 5°",
            "7 to 20 dB",
            "\"beams\":[[0,90.0,90.0],[1,225.0,10.0]]",
        ];
        assert_contains(&sandbox.read("report.html"), &parts);
    }
}

#[test]
fn without_terrain_it_has_the_signals_that_the_scenario_lists() {
    let sandbox = Sandbox::new();
    let cells = project_path("examples/cells.yaml");
    sandbox.run(&format!("solve {} -o plan.json", cells.display())).succeeds();
    sandbox.run(&format!("export {} plan.json --link-sheet sheet.csv", cells.display())).succeeds();
    let row = &read_csv(sandbox.path("sheet.csv"))[0];
    assert_eq!(["signal_dbm", "rate_mbps", "clearance"].map(|column| row[column].as_str()), ["-64", "18", ""]);
}

#[test]
fn a_network_that_is_not_built_has_no_today_and_all_its_routers_get_their_settings() {
    for routing in ["planned", "batman-v"] {
        let sandbox = small_cell();
        let stock = format!("--preset openwrt --country ES --channels 100,104,108 --routing {routing}");
        assert_contains(&imported(&sandbox, &stock).1, &["the network is not built yet"]);
        let said = sandbox.run("solve mesh.json -o plan.json --report report.html").succeeds().stdout;
        assert!(said.contains("2 new radios to set up") && !said.contains("today"), "{said}");
        assert!(
            !sandbox.read("plan.json").contains("today") && !sandbox.read("report.html").contains("Today and proposed")
        );
        sandbox.run("verify mesh.json plan.json").succeeds();
        assert_contains(
            &sandbox.run("export mesh.json plan.json --openwrt routers").succeeds().stderr,
            &["of 2 routers"],
        );

        // Once it has been installed, it has one.
        sandbox.run("adopt mesh.json plan.json -o built.json").succeeds();
        assert_contains(&sandbox.run("solve built.json -o next.json").succeeds().stdout, &["today"]);
    }
}

#[test]
fn in_the_us_a_horn_gets_no_allowance_for_point_to_point_links() {
    for (antenna, power_dbm) in [("18,25", 18.0), ("23,10", 30.0)] {
        let (gateway, customer) = (format!("pop,20,{antenna}"), "cpe,20,23,10");
        let rows = [("gw", 2000.0, 500.0, gateway.as_str()), ("a", 4000.0, 500.0, customer)];
        let sandbox = with_table(0.0, "role,height_m,gain_dbi,beamwidth", &rows);
        imported(&sandbox, "--country US --channels 149 --power-dbm 30");
        assert_within(sheet(&sandbox)[0]["power_dbm"].parse().unwrap(), power_dbm, 0.05);
    }
}
