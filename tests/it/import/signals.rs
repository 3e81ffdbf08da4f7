//! Measured signals, for the SINR model.

use super::*;

const SINR: &str = "--interference sinr --gateway a";

impl Imported {
    /// Each as "source>target@channel dBm".
    fn signals(&self) -> Vec<String> {
        let text = |signal: &Value| {
            let [source, target] = ["source", "target"].map(|end| signal[end].as_str().unwrap());
            let channel = signal["channel"].as_str().map(|it| format!("@{it}")).unwrap_or_default();
            format!("{source}>{target}{channel} {}", signal["dbm"].as_f64().unwrap())
        };
        self.0["topology"]["interference"]["sinr"]["signals"].as_array().unwrap().iter().map(text).collect()
    }
}

#[test]
fn a_table_of_links_gives_its_signals_however_they_are_headed() {
    for table in [
        "source,target,signal,signal_back\na,b,-60,-62\nb,c,-75.5,\n",
        "From;To;RSSI (dBm);RSSI back\r\na;b;-60;-62\r\nb;c;-75,5;-\r\n",
        "source,target,signal\na,b,\u{2013}60\nb,a,-62\nb,c,-75.5\nc,b,-128\n",
        "source,target,Signal strength\na,b,-60 dBm\nb,a,\u{2212}62 dBm\nb,c,-75.5dBm\n",
    ] {
        let imported = Imported::file("links.csv", table, &format!("{SINR} --channels 1 --uplink-mbps 50"));
        assert_eq!(imported.signals(), ["a>b -60", "b>a -62", "b>c -75.5", "c>b -75.5"], "{table}");
        assert_contains(&imported.1, &["only 4 of the 6 directions", "--unlisted-dbm", "as strong in the other"]);
        // 15.5 dB above the noise give 18 Mbit/s.
        let rates = imported.plan().schedule.unwrap().transmissions.into_iter().filter(|it| it.source == "c");
        assert_eq!(rates.map(|it| it.rate_mbps()).fold(0.0, f64::max), 18.0);
    }
}

#[test]
fn signals_are_not_read_unless_the_model_is_asked_for() {
    let plain = Imported::file("links.csv", "source,target\na,b\n", "--gateway a");
    let with_signals = Imported::file("links.csv", "source,target,signal\na,b,strong\n", "--gateway a");
    assert_eq!(plain.0, with_signals.0);
    assert_contains(&with_signals.1, &["look important, but are not used"]);
}

#[test]
fn a_broken_link_still_interferes_and_one_without_a_signal_is_left_out() {
    let table = "source,target,rssi,quality\na,b,-60,0.5\nb,c,-60,1\na,c,-88,0\nc,d,,1\na,d,-70,1\n";
    let imported = Imported::file(
        "links.csv",
        table,
        &format!("{SINR} --unlisted-dbm -95 --noise-dbm -92 --fade-margin-db 3 --rate-standard wifi-n"),
    );
    assert!(imported.signals().contains(&"c>a -88".to_owned()) && imported.links().len() == 6);
    assert_contains(&imported.1, &["radio links without a signal"]);
    assert!(!imported.1.contains("weaker interferers"));
    let model = &imported.0["topology"]["interference"]["sinr"];
    assert_eq!([&model["unlisted_dbm"], &model["noise_dbm"], &model["margin_db"]], [-95.0, -92.0, 3.0]);
    assert_eq!(imported.0["topology"]["links"][0]["capacity_mbps"], 65.0);
}

#[test]
fn a_trace_gives_its_own_channels_and_a_signal_on_each() {
    let trace = "{\"channels\": [11, 26]}\ndatetime,src,dst,channel,mean_rssi,pdr,tx_count\n\
                 t,a,b,11,-60,1,100\nt,a,b,11,-64,0.9,100\nt,a,b,26,-80,1,100\nt,b,a,26,-70,1,100\nt,b,a,11,,0,100\n";
    let imported = Imported::file("trace.k7", trace, SINR);
    assert_eq!(imported.signals(), ["a>b -68", "a>b@11 -62", "a>b@26 -80", "b>a -70"]);
    assert_eq!(imported.0["topology"]["channels"], json!([{"id": "11"}, {"id": "26"}]));
    assert_close(imported.plan().throughput_mbps, 0.25, 1e-3);
}

#[test]
fn a_survey_gives_the_signal_of_every_station_that_a_router_hears() {
    let router = |name: &str, stations: &[(&str, &str, &str)]| {
        let station = |&(peer, dbm, state): &(&str, &str, &str)| {
            format!(
                "Station 02:00:00:00:00:0{peer} (on mesh0)\n\tsignal:  \t-1 dBm\n\tsignal avg:\t{dbm} [-99, -99] dBm\n\ttx bitrate:\t65.0 MBit/s\n\tmesh plink:\t{state}\n"
            )
        };
        format!(
            "meshplan survey 1\nhostname: {name}\nInterface mesh0\n\taddr 02:00:00:00:00:0{name}\n\tchannel 6 (2437 MHz), width: 20 MHz\n{}",
            stations.iter().map(station).collect::<String>()
        )
    };
    let survey = router("a", &[("b", "-61", "ESTAB"), ("c", "-86", "LISTEN"), ("f", "-80", "LISTEN")])
        + &router("b", &[("a", "-63", "ESTAB"), ("c", "-70", "ESTAB")])
        + &router("c", &[("b", "-71", "ESTAB")]);
    let imported = Imported::file("survey.txt", survey, SINR);
    assert_eq!(imported.signals(), ["a>b -63", "a>c -86", "b>a -61", "b>c -71", "c>a -86", "c>b -70"]);
    assert_contains(&imported.1, &["rates of 802.11n", "signals of stations that are no router"]);
}

#[test]
fn what_is_no_signal_in_dbm_is_refused_with_its_cause() {
    assert_asks("links.csv", "source,target,rssi\na,b,45\n", SINR, &["line 2", "45 is no signal in dBm"]);
    assert_asks("links.csv", "source,target,signal (%)\na,b,80\n", SINR, &["is no unit that is known"]);
    assert_asks("links.csv", "source,target,level\na,b,-60\n", SINR, &["no signals", "--column NAME=signal"]);
    assert_eq!(
        Imported::file("links.csv", "source,target,level\na,b,-60\n", &format!("{SINR} --column level=signal"))
            .signals()
            .len(),
        2
    );
    let sandbox = Sandbox::new();
    sandbox.write("links.csv", "source,target,signal\na,b,-60\n");
    sandbox.run("import links.csv --unlisted-dbm -90").fails(2, &["--unlisted-dbm goes with --interference sinr"]);
    sandbox
        .run(&format!("import links.csv {SINR} --noise-dbm 91"))
        .fails(2, &["--noise-dbm must be from -150 to below 0"]);
    sandbox.run(&format!("import links.csv {SINR} --links-by-distance")).fails(2, &["leave out --links-by-distance"]);
}

#[test]
fn a_direction_that_is_dead_or_too_weak_carries_nothing_and_still_interferes() {
    let table = "source,target,signal,quality,quality_back\na,b,-60,1,1\nb,c,-60,1,1\na,c,-86,1,1\nb,d,-60,1,1\nc,d,-60,0.9,0.001\n";
    let imported = Imported::file("links.csv", table, SINR);
    assert_eq!((imported.links().len(), imported.signals().len()), (8, 10));
    let links = imported.0["topology"]["links"].as_array().unwrap();
    let dead = links.iter().find(|it| it["source"] == "d" && it["target"] == "c").unwrap();
    assert!(dead["capacity_mbps"].as_f64().unwrap() < 6.0, "{dead}");
    assert_contains(&imported.1, &["too weak for any rate, and only interfere"]);
}
