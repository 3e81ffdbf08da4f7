//! Quantities in their units, and the questions that a doubtful unit raises.

use super::*;

/// The rate of the one link of a table with these further columns.
fn rate(columns: &str, cells: &str, flags: &str) -> f64 {
    let imported = Imported::file(
        "links.csv",
        format!("from;to;{columns}\nkiln;weir;{cells}\n"),
        &format!("--gateway kiln {flags}"),
    );
    imported.0["topology"]["links"][0]["capacity_mbps"].as_f64().unwrap()
}

fn asks(columns: &str, cells: &str, saying: &[&str]) {
    assert_asks("links.csv", format!("from;to;{columns}\nkiln;weir;{cells}\n"), "--gateway kiln", saying);
}

#[test]
fn a_rate_takes_its_unit_from_the_cell_a_column_of_units_or_the_header() {
    for (columns, cells, expected) in [
        ("Capacity [bit/s]", "1200000", 1.2),
        ("speed_kbps", "6500", 6.5),
        ("Rate in MByte/s", "2,5", 20.0),
        ("Rate (kbit/s)", "0,3 Gbps", 300.0),
        ("LinkSpeed;LinkSpeedUnits", "2.5;G", 2500.0),
        ("tx bitrate", "72.2 MBit/s MCS 7 short GI", 72.2),
        ("bitrate", "866700", 866.7),
        ("Quality (%)", "25", 13.5),
        ("Quality (%)", "0.25", 13.5),
        ("quality", "35/70", 27.0),
        ("rate", "１２．５", 12.5),
        ("LQ;NLQ", "0.5;0.5", 13.5),
    ] {
        assert_eq!(rate(columns, cells, ""), expected, "{columns}: {cells}");
    }
}

#[test]
fn an_unknown_or_implausible_unit_is_a_question_that_its_flag_answers() {
    for (columns, cells, answer, expected) in [
        ("speed", "54000", "--unit speed=kbit/s", 54.0),
        ("bitrate", "250000", "--unit bitrate=bit/s", 0.25),
        ("quality", "50", "--unit quality=%", 27.0),
        ("tq", "51", "--unit tq=/255", 10.8),
        ("rate", "12 Mo/s", "--word Mo/s=Mbit/s", 12.0),
        ("frequency", "5", "--unit frequency=GHz", 54.0),
        ("channel;bandwidth", "36;40", "--column bandwidth=rate", 40.0),
    ] {
        asks(columns, cells, &[answer]);
        assert_eq!(rate(columns, cells, answer), expected, "{answer}");
    }
    asks("RATE (MB/S)", "5", &["line 1", "\"MB/S\" is no unit", "--unit='RATE (MB/S)=MB/s'"]);
    assert_eq!(rate("RATE (MB/S)", "5", "--unit rate=MB/s"), 40.0);
}

#[test]
fn lengths_are_turned_into_metres() {
    let table = |range: &str, figure: &str| {
        format!("id,x (ft),y (ft),{range},gw\nkiln,0,0,{figure},y\nweir,100,0,{figure},n\n")
    };
    let imported = Imported::file("sites.csv", table("range_yd", "100"), "");
    assert_eq!(
        [&imported.node("weir")["position"]["x_m"], &imported.node("weir")["transmission_range_m"]],
        [30.48, 91.44]
    );
    assert_asks("sites.csv", table("range", "0.4"), "", &["--unit range=km"]);
}

#[test]
fn a_rate_on_a_wide_channel_is_that_of_the_whole_channel() {
    for table in [
        "Tx Rate,Bandwidth (MHz),Freq\n400,80,5745",
        "bandwidth,bitrate,channel\n80,400,149",
        "rate,chan\n400Mbps-80MHz/1S,149",
    ] {
        let (header, cells) = table.split_once('\n').unwrap();
        let flags = "--gateway kiln --uplink-mbps 0 --downlink-mbps 1000";
        let imported = Imported::file("links.csv", format!("{header},a,b\n{cells},kiln,weir"), flags);
        assert_eq!(imported.node("weir")["radios"][0]["current_channel"], "149-161");
        assert_close(imported.plan().throughput_mbps, 400.0, 1e-3);
    }
}

#[test]
fn a_band_is_no_channel_and_one_that_cannot_be_planned_gets_a_warning() {
    let import =
        |cells: &str| Imported::file("links.csv", format!("a,b,freq,band,chan\nkiln,weir,{cells}"), "--gateway kiln");
    let radio = import("5GHz,,").node("weir")["radios"][0].clone();
    assert_eq!((&radio["channels"][0], &radio["current_channel"]), (&json!("36"), &Value::Null));
    for cells in [",6GHz,9", "5995,,9", "60 GHz,,", ",900 MHz,"] {
        let imported = import(cells);
        assert_contains(&imported.1, &["cannot be planned"]);
        assert!(imported.node("weir")["radios"][0]["current_channel"].is_null(), "{cells}");
    }
}

#[test]
fn units_may_have_a_row_of_their_own() {
    let table = "```csv\nfrom,to,speed,quality\n-,,[kbit/s],%\n---,---,---,---\nkiln,weir,900,50\n```\n";
    assert_eq!(Imported::file("links.csv", table, "--gateway kiln").links()[0], "kiln>weir 0.45");
    assert_eq!(Imported::file("links.csv", "from,to,speed\nG,M,\n", "--gateway G").nodes(), ["G", "M"]);
}

#[test]
fn a_figure_whose_mark_may_separate_thousands_is_asked_about() {
    assert_asks("links.csv", "from\tto\tkbps\nkiln\tweir\t1,500\n", "", &["--decimal-mark point"]);
    let rates = ["point", "comma"].map(|mark| rate("Mbps", "1,500", &format!("--decimal-mark {mark}")));
    assert_eq!(rates, [1500.0, 1.5]);
}

#[test]
fn between_semicolons_a_point_may_separate_thousands_unless_another_figure_says_otherwise() {
    asks("kbps", "36.000", &["--decimal-mark comma"]);
    assert_eq!(rate("kbps", "36.000", "--decimal-mark comma"), 36.0);
    assert_eq!(rate("Mbps", "36.000", "--decimal-mark point"), 36.0);
    assert_eq!(rate("Mbps;quality", "36.000;1.0", ""), 36.0);
}
