//! The network with its loads as GeoJSON.

use std::{
    collections::{BTreeSet, HashMap},
    io::{self, Write},
};

use serde_json::{Value, json};

use crate::{
    api::{Fault, field, phrase, v1},
    model::{Network, Point},
};

/// Each node's longitude and latitude. `origin` is the latitude and longitude of the point 0, 0, for positions in
/// metres.
pub fn places(scenario: &v1::Scenario, origin: Option<[f64; 2]>) -> Result<Vec<Option<[f64; 2]>>, Fault> {
    let nodes = scenario.topology.iter().flat_map(|topology| &topology.nodes);
    nodes.map(|node| node.position.map(|it| coordinates(it, origin)).transpose()).collect()
}

/// Writes one feature at a time. What has no place gets no geometry.
pub fn geojson(
    scenario: &v1::Scenario,
    network: &Network,
    plan: &v1::Plan,
    places: &[Option<[f64; 2]>],
    out: &mut dyn Write,
) -> io::Result<()> {
    let nodes = scenario.topology.as_ref().map_or(&[][..], |topology| &topology.nodes);
    let feature = |geometry: Option<Value>, properties: Value| json!({ "type": "Feature", "geometry": geometry, "properties": properties });

    let mut traffic: HashMap<&String, [f64; 4]> = HashMap::new();
    for (demand, service) in scenario.demands.iter().zip(&plan.demands) {
        for node in demand.source.iter().chain(&demand.target) {
            let [asked, served, uplink, downlink] = traffic.entry(node).or_default();
            *uplink += if demand.target.is_none() { service.asked_mbps } else { 0.0 };
            *downlink += if demand.source.is_none() { service.asked_mbps } else { 0.0 };
            (*asked, *served) = (*asked + service.asked_mbps, *served + service.served_mbps);
        }
    }
    let backhauls: HashMap<_, _> =
        plan.gateways.iter().map(|it| (&it.node, it.uplink_mbps + it.downlink_mbps)).collect();
    let points = nodes.iter().zip(places).map(|(node, place)| {
        let [asked, served, uplink, downlink] = traffic.get(&node.id).copied().unwrap_or_default();
        let properties = json!({
            "kind": "node", "id": node.id, "label": node.label, "gateway": node.gateway.is_some(), "radios": node.radios.len(),
            "asked_mbps": asked, "served_mbps": served, "backhaul_load_mbps": backhauls.get(&node.id),
            "uplink_mbps": uplink, "downlink_mbps": downlink, "backhaul_mbps": node.gateway.and_then(|it| it.capacity_mbps),
            "transmission_range_m": node.transmission_range_m, "interference_range_m": node.interference_range_m,
        });
        feature(place.map(|place| json!({ "type": "Point", "coordinates": place })), properties)
    });

    let loads: HashMap<_, _> = plan.links.iter().map(|link| ([&link.source, &link.target], link)).collect();
    let mut channels: HashMap<_, BTreeSet<&String>> = HashMap::new();
    for transmission in plan.schedule.iter().flat_map(|schedule| &schedule.transmissions) {
        channels.entry([&transmission.source, &transmission.target]).or_default().insert(&transmission.channel);
    }
    let lines = network.links.iter().map(|link| {
        let ends = link.ends().map(|node| &network.nodes[node].name);
        let (load, scheduled) = loads.get(&ends).map_or((0.0, 0.0), |it| (it.load_mbps, it.capacity_mbps));
        let properties = json!({
            "kind": "link", "source": ends[0], "target": ends[1], "wired": link.wired, "rate_mbps": link.capacity, "load_mbps": load,
            "capacity_mbps": if link.wired { link.capacity } else { scheduled }, "channels": channels.get(&ends).cloned().unwrap_or_default(),
        });
        feature(places[link.source].zip(places[link.target]).map(|ends| json!({ "type": "LineString", "coordinates": ends })), properties)
    });
    out.write_all(br#"{"type":"FeatureCollection","features":["#)?;
    for (place, feature) in points.chain(lines).enumerate() {
        write!(out, "{}{feature}", if place == 0 { "" } else { "," })?;
    }
    out.write_all(b"]}\n")
}

/// Longitude, then latitude.
fn coordinates(position: v1::Position, origin: Option<[f64; 2]>) -> Result<[f64; 2], Fault> {
    if let Some((latitude, longitude)) = position.latitude_deg.zip(position.longitude_deg) {
        return Ok([longitude, latitude]);
    }
    let [latitude, longitude] = origin.ok_or_else(|| {
        Fault::new("GeoJSON needs degrees, but the positions are in metres")
            .remedy(phrase!("give the latitude and longitude of 0, 0 with ", field::ORIGIN))
    })?;
    const STEP: f64 = 1e-3;
    let metres_per_degree = |north: f64, east: f64| {
        Point::on_globe(latitude, longitude).distance(Point::on_globe(latitude + north, longitude + east)) / STEP
    };
    let east = longitude + position.x_m / metres_per_degree(0.0, STEP);
    Ok([
        (east + 180.0).rem_euclid(360.0) - 180.0,
        (latitude + position.y_m / metres_per_degree(STEP, 0.0)).clamp(-90.0, 90.0),
    ])
}
