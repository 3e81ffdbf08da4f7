//! What routers have measured comes before all else.

use super::*;

const WIFI: &str = "--preset openwrt --country DE";

/// A router in yanic's raw output, with a radio on each frequency, and its neighbours' addresses on the first.
fn answer(id: &str, frequencies: &[u32], neighbours: &[&str]) -> Value {
    let airtime = |frequency| json!({"frequency": frequency, "active": 2000, "busy": 900, "rx": 300, "tx": 100});
    let neighbours: Value = neighbours.iter().map(|&address| (address, json!({"tq": 153}))).collect();
    let (wireless, tunnel) = (format!("{id}:1"), format!("{id}:7"));
    json!({
        "online": true,
        "nodeinfo": {
            "node_id": id, "hardware": {"model": "TP-Link Archer C7"},
            "network": {"mesh": {"bat0": {"interfaces": {"wireless": [wireless], "tunnel": [tunnel]}}}},
        },
        "statistics": {"wireless": frequencies.iter().map(airtime).collect::<Vec<_>>()},
        "neighbours": {"batadv": {wireless: {"neighbours": neighbours}}},
    })
}

fn yanic() -> Value {
    let mut nodes =
        [answer("a", &[2462, 5220], &["b:1"]), answer("b", &[2462], &["a:1", "c:1"]), answer("c", &[], &[])];
    nodes[0]["neighbours"]["batadv"]["a:7"] = json!({"neighbours": {"server:7": {"tq": 255}}});
    json!({"nodes": nodes})
}

#[test]
fn yanics_raw_output_gives_links_gateways_and_todays_channels() {
    let imported = Imported::json(&yanic(), WIFI);
    assert_eq!(imported.gateways(), ["a"]);
    // The model of b has 5 GHz, but b does not report it. c reports nothing, and is linked to b.
    assert_eq!(["a", "b", "c"].map(|id| imported.today(id)), [vec!["11", "44"], vec!["11"], vec!["11", "44"]]);
    assert_eq!(imported.node("c")["radios"][0]["current_channel_assumed"], Value::Null);
    assert_eq!(imported.channels_between("a", "b"), ["11"]);

    let ideal = Imported::json(&yanic(), "");
    assert_eq!((ideal.links()[0].as_str(), ideal.today("b")), ("a>b 32.4", vec!["11"]));
}

#[test]
fn other_networks_take_their_time_from_a_channel() {
    let imported = Imported::json(&yanic(), &format!("{WIFI} --downlink-mbps 20"));
    let link = &imported.0["topology"]["links"][2];
    let rates = link["channel_rates"].as_array().unwrap();
    assert_eq!((&link["target"], rates.len(), &rates[0]["channel"]), (&json!("c"), 1, &json!("11")));
    assert_close(rates[0]["rate_mbps"].as_f64().unwrap(), 0.75 * link["capacity_mbps"].as_f64().unwrap(), 1e-3);
    let plan = Request::new(&imported.0).solve();
    assert!(plan.radios.iter().all(|radio| radio.channel != "11"));
}

/// What the survey script prints on a router with one radio, at 80 MHz around channel 44.
fn surveyed(name: &str, peer: &str) -> String {
    format!(
        "meshplan survey 1\nhostname: host-{name}\nmodel: Unheard Of\nmac: \n\
         Interface mesh0\n\taddr 02:00:00:00:00:0{name}\n\ttype mesh point\n\twiphy 0\n\
         \tchannel 44 (5220 MHz), width: 80 MHz, center1: 5210 MHz\n\
         Wiphy phy0\n\tBand 2:\n\t\tVHT Capabilities (0x338001b2):\n\t\tFrequencies:\n\
         \t\t\t* 5180.0 MHz [36] (23.0 dBm)\n\t\t\t* 5200.0 MHz [40] (disabled)\n\
         \t\t\t* 5220.0 MHz [44] (23.0 dBm)\n\t\t\t* 5240.0 MHz [48] (23.0 dBm)\n\
         Station 02:00:00:00:00:0{peer} (on mesh0)\n\ttx bitrate:\t216.0 MBit/s VHT-MCS 4 80MHz\n\tmesh plink:\tESTAB\n\
         Station 02:00:00:00:00:0f (on mesh0)\n\ttx bitrate:\t6.0 MBit/s\n\tmesh plink:\tLISTEN\n\
         Survey data from mesh0\n\tfrequency:\t\t\t5180 MHz\n\tchannel active time:\t\t100 ms\n\
         \tchannel busy time:\t\t50 ms\n\tchannel receive time:\t\t40 ms\n\
         Survey data from mesh0\n\tfrequency:\t\t\t5220 MHz [in use]\n\tchannel active time:\t\t100 ms\n\
         \tchannel busy time:\t\t50 ms\n\tchannel receive time:\t\t50 ms\n"
    )
}

#[test]
fn a_survey_is_a_map_of_its_own_or_corrects_one() {
    let sandbox = Sandbox::new();
    sandbox.write("survey.txt", surveyed("a", "b") + &surveyed("b", "a")).put("map.json", &meshviewer(&[], &[]));
    for (arguments, id) in [("survey.txt --gateway host-a", "host-b"), ("map.json --survey survey.txt", "b")] {
        let imported = Imported::of(&sandbox, &format!("{arguments} {WIFI}"));
        assert_eq!(imported.today(id), ["36-48@44"]);
        assert_eq!(imported.channels_of(id, 0), &json!(["36", "44", "48", "44-48", "36-48@44"]));
        // 216 Mbit/s carry four times what 54 do, and 80 MHz count 1.6 times 1.6.
        let link = &imported.0["topology"]["links"][0];
        assert_close(link["capacity_mbps"].as_f64().unwrap(), 4.0 * 29.9 / 2.56, 0.002);
        assert_eq!(link["channel_rates"][0]["channel"], "36");
        assert_close(link["channel_rates"][0]["rate_mbps"].as_f64().unwrap(), 2.0 * 29.9 / 2.56, 0.002);
        assert!(!imported.1.contains("guess") && !imported.1.contains("not listed"), "{}", imported.1);
    }
    sandbox.write("other.txt", surveyed("c", "d"));
    assert_contains(&Imported::of(&sandbox, "map.json --survey other.txt").1, &["does not have", "host-c"]);
    sandbox.run("import map.json --survey map.json").fails(3, &["not the output of survey.sh"]);
}
