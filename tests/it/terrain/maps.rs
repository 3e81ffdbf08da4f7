//! Antennas as the maps of real networks state them.

use serde_json::json;

use super::*;

/// Latitude and longitude of a hub, and of a site 400 m east of it.
fn places() -> [[f64; 2]; 2] {
    [3000.0, 3400.0].map(|east_m| {
        let degrees = rasters::degrees(east_m, 500.0);
        <[&str; 2]>::from(degrees.split_once(',').unwrap()).map(|figure| figure.parse().unwrap())
    })
}

fn import(name: &str, content: String, flags: &str) -> Value {
    let sandbox = with_ridge(0.0, &[]);
    sandbox
        .write(name, content)
        .run(&format!("import {name} --terrain land.tif --preset wifi-5 {flags}"))
        .succeeds()
        .json()
}

#[test]
fn aredn_states_each_nodes_antenna_and_the_signals_that_it_receives() {
    let node = |name: &str, [lat, lon]: [f64; 2], azimuth: u32, peer: &str| {
        let radio = json!({"freq": "5500", "chanbw": "20", "azimuth": azimuth, "elevation": "-1", "height": 12, "antenna": {"gain": 19, "beamwidth": 120}});
        let links = json!({"10.0.0.9": {"hostname": peer, "linkType": "RF", "signal": -66, "noise": -95, "rx_rate": 39, "linkQuality": 1}});
        json!({"data": {"node": name, "lat": lat.to_string(), "lon": lon.to_string(), "meshrf": radio, "link_info": links}})
    };
    let map = json!({"nodeInfo": [node("HUB-1", places()[0], 90, "farm-2.local.mesh"), node("FARM-2", places()[1], 270, "HUB-1")]});
    let scenario = import("map.json", map.to_string(), "--gateway HUB-1");
    let stated = ["azimuth_deg", "tilt_deg", "height_m", "gain_dbi", "beamwidth_deg"]
        .map(|field| figures(&scenario, "FARM-2", field)[0]);
    assert_eq!(stated, [270.0, -1.0, 12.0, 19.0, 120.0]);
    let link = link(&scenario, "HUB-1", "FARM-2").unwrap();
    assert_eq!([&link["capacity_mbps"], &link["measured_dbm"]], [39.0, -66.0]);

    let without_terrain = Sandbox::new().put("map.json", &map).run("import map.json --gateway HUB-1").succeeds().json();
    assert_eq!(peers(&without_terrain, "FARM-2"), ["HUB-1"]);
}

#[test]
fn nyc_mesh_lists_sectors_apart_and_without_a_gain() {
    let site = |id: u32, [lat, lon]: [f64; 2]| json!({"id": id, "status": "Installed", "coordinates": [lon, lat, 20]});
    let sector = |node: u32, azimuth: u32, status: &str| json!({"nodeId": node, "azimuth": azimuth, "width": 90, "radius": 1, "status": status});
    let map = json!({
        "nodes": [site(227, places()[0]), site(3, places()[1])],
        "links": [{"from": 227, "to": 3, "status": "active"}],
        "sectors": [sector(227, 270, "active"), sector(227, 90, "active"), sector(227, 0, "dead"), sector(9, 0, "active")],
    });
    let scenario = import("map.json", map.to_string(), "--gateway 227");
    assert_eq!(
        [figures(&scenario, "227", "azimuth_deg"), figures(&scenario, "227", "gain_dbi")],
        [[270.0, 90.0], [15.4, 15.4]]
    );
    assert_eq!(link(&scenario, "227", "3").unwrap()["radio_pairs"], json!([{"source_radio": 1}]));
    assert_eq!(scenario["topology"]["nodes"].as_array().unwrap().len(), 2);
}

#[test]
fn guifi_nets_default_azimuth_is_aimed_along_the_link() {
    let node = |id: u32, [lat, lon]: [f64; 2], antenna: &str| {
        let link = format!(r#"<link id="7" linked_node_id="{}" link_type="ap/client" link_status="Working"/>"#, 3 - id);
        format!(
            r#"<node id="{id}" title="n{id}" lat="{lat}" lon="{lon}" status="Working"><device><radio {antenna}><interface>{link}</interface></radio></device></node>"#
        )
    };
    let hub = node(1, places()[0], r#"antenna_angle="120" antenna_gain="14" antenna_azimuth="100" channel="5000""#);
    let client = node(2, places()[1], r#"antenna_angle="6" antenna_gain="25" antenna_azimuth="360""#);
    let scenario = import(
        "zone.cnml",
        format!(r#"<cnml><network><zone title="z">{hub}{client}</zone></network></cnml>"#),
        "--gateway 1",
    );
    assert_eq!([figures(&scenario, "1", "azimuth_deg"), figures(&scenario, "2", "azimuth_deg")], [[100.0], [270.0]]);
}

#[test]
fn uisp_states_gain_power_and_signal() {
    let device = |id: &str, [lat, lon]: [f64; 2], access_point: Value| {
        let overview =
            json!({"status": "active", "frequency": 5500, "antenna": {"gain": 16}, "transmitPower": 7, "signal": -63});
        json!({"identification": {"id": id}, "location": {"latitude": lat, "longitude": lon, "heading": null}, "overview": overview, "attributes": {"apDevice": access_point}})
    };
    let devices = json!([device("ap", places()[0], json!(null)), device("sta", places()[1], json!({"id": "ap"}))]);
    let scenario = import("devices.json", devices.to_string(), "--height-m 20");
    assert_eq!(node(&scenario, "sta")["antenna"], json!({"height_m": 20.0, "power_dbm": 7.0, "gain_dbi": 16.0}));
    // The model gives 7 + 16 + 16 - 99.3 dBm.
    assert_eq!(scenario["terrain"]["calibration"], json!({"offset_db": -2.7, "pairs": 1}));
}
