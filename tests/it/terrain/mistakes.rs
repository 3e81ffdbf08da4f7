//! Tables of antennas as people fill them in.

use super::*;
use crate::support::assert_contains;

const IMPORT: &str = "import sites.csv --terrain land.tif --preset wifi-5";

/// A gateway and a customer 400 m to its east, with these cells.
fn pair(columns: &str, gateway: &str, customer: &str) -> Sandbox {
    with_table(0.0, columns, &[("gw", 2000.0, 500.0, gateway), ("farm", 2400.0, 500.0, customer)])
}

fn add_rows(sandbox: &Sandbox, rows: &str) {
    sandbox.write("sites.csv", sandbox.read("sites.csv") + rows);
}

#[test]
fn a_heading_with_another_scale_is_refused() {
    for (heading, word) in [("Gain (dBd)", "dBd"), ("Azimuth [magnetic]", "magnetic"), ("Tilt (rad)", "rad")] {
        pair(heading, "1", "1").run(IMPORT).fails(3, &[heading, &format!("cannot be taken as \"{word}\"")]);
    }
    pair("Power_mW", "5", "5").run(&format!("{IMPORT} --column Power_mW=power")).fails(3, &["cannot be taken as"]);
    pair("Gain (dBi),Azimuth (true)", "16,90", "16,auto").run(IMPORT).succeeds();
}

#[test]
fn cells_that_contradict_each_other_are_named() {
    pair("beamwidth,tilt,downtilt", "90,2,5", ",,").run(IMPORT).fails(3, &["line 2", "contradicts the tilt of 2°"]);
    for (columns, gateway, customer, warning) in [
        ("role", "pop", "cep", "whose sites relay (--word) (1): cep at farm"),
        ("channel_width", "20", "20", "widths that are not kept"),
        ("antenna,beamwidth", "omni,90", ",", "called omni and have a beamwidth"),
        ("gain_dbi,beamwidth", "34,120", "20,10", "more gain than their beamwidth allows"),
    ] {
        assert_contains(&imported(&pair(columns, gateway, customer), "--preset wifi-5").1, &[warning]);
    }
}

#[test]
fn further_rows_that_may_not_belong_to_the_site_above_are_named() {
    for (rows, warning) in
        [("Gw,,,,,16,90\n", "check how the ids are spelt (1): Gw"), ("gw,,,,cpe,16,90\n", "a customer in another")]
    {
        let sandbox = pair("role,gain_dbi,beamwidth", "pop,16,90", "cpe,19,20");
        add_rows(&sandbox, rows);
        assert_contains(&imported(&sandbox, "--preset wifi-5").1, &[warning]);
    }
    let sandbox = pair("role,gain_dbi,beamwidth", "pop,16,90", "cpe,19,20");
    add_rows(&sandbox, ",,,,cpe,19,20\n");
    sandbox.run(IMPORT).fails(3, &["line 4"]);
}

#[test]
fn further_rows_keep_their_order_their_channels_and_the_first_rows_height() {
    let sandbox = pair("height_m,gain_dbi,beamwidth,channel,channel_width", "12,,,,", "12,,,,");
    add_rows(&sandbox, ",,,,20,16,90,,\n,,,,,23,10,149,10\n,,,,,6,,,\n");
    let (scenario, _) = imported(&sandbox, "--preset wifi-5");
    assert_eq!(figures(&scenario, "farm", "gain_dbi"), [16.0, 23.0, 6.0]);
    assert_eq!(figures(&scenario, "farm", "height_m"), [20.0, 12.0, 12.0]);
    assert_eq!(node(&scenario, "farm")["radios"][1]["channels"][0], "5745MHz/10");
}

#[test]
fn a_customer_without_a_channel_finds_that_of_its_sector() {
    let columns = "role,gain_dbi,beamwidth,channel";
    let (scenario, _) = imported(&pair(columns, "pop,16,90,120", "cpe,19,20,"), "--preset wifi-5 --country DE");
    assert_eq!(peers(&scenario, "farm"), ["gw"]);
    pair(columns, "pop,16,90,120", "cpe,19,20,100")
        .run(IMPORT)
        .fails(3, &["\"farm\", it has no usable channel in common"]);
}

#[test]
fn a_candidate_may_name_a_kind_of_antenna_but_no_file() {
    let sandbox = pair("gain_dbi", "17", "17");
    imported(&sandbox, "--preset wifi-5");
    let upgrade = |pattern: &str| {
        let row = format!("site,hub,{},10,{pattern}\n", rasters::degrees(2200.0, 600.0));
        sandbox.write("hub.csv", format!("kind,node,latitude,longitude,cost,pattern\n{row}site,hub,,,,{pattern}\n"));
        sandbox.run("upgrade mesh.json --terrain land.tif --candidates hub.csv --budget 10")
    };
    upgrade("dish").succeeds();
    upgrade("dish.ant").fails(3, &["line 2", "a candidate takes no pattern file"]);
}

#[test]
fn router_settings_say_that_they_leave_the_power_alone() {
    let sandbox = pair("role,gain_dbi,beamwidth", "pop,16,90", "cpe,25,8");
    imported(&sandbox, "--preset openwrt --country DE --radar");
    sandbox.run("solve mesh.json -o plan.json").succeeds();
    let run = sandbox.run("export mesh.json plan.json --openwrt routers").succeeds();
    assert_contains(&(run.stdout + &run.stderr), &["set no transmit power", "--link-sheet"]);
}

#[test]
fn a_schedule_for_modelled_links_has_no_today() {
    let sandbox = pair("role,gain_dbi,beamwidth", "pop,16,90", "cpe,25,8");
    imported(&sandbox, "--preset wifi-5");
    assert!(!sandbox.run("solve mesh.json --fixed-channels -o plan.json").succeeds().stdout.contains("today"));
}
