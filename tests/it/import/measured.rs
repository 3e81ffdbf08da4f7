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
