//! GeoJSON (RFC 7946), including what `meshplan export` writes.

use serde_json::Value;

use super::features::Features;
use crate::{
    api::{check::quote, v1},
    formats::import::{Notes, json, places::on_globe, sheet::Record, survey::Survey},
};

/// What a plan's export adds to the network's own figures.
const PLAN_FIGURES: [&str; 6] = ["kind", "asked_mbps", "served_mbps", "backhaul_load_mbps", "load_mbps", "channels"];

fn kind(object: &Value) -> String {
    json::text(object, "type").unwrap_or_default().to_lowercase()
}

pub fn recognises(document: &Value) -> bool {
    ["featurecollection", "feature"].contains(&kind(document).as_str())
}

pub fn read(document: &Value, notes: &mut Notes) -> Result<Survey, String> {
    features(document, notes)?.survey(json::text(document, "name").unwrap_or_default(), notes)
}

fn features(document: &Value, notes: &mut Notes) -> Result<Features, String> {
    let system = json::member(document, "crs").and_then(|crs| json::text(json::member(crs, "properties")?, "name"));
    if let Some(system) =
        system.filter(|name| !["CRS84", "4326", "4258", "4269"].iter().any(|known| name.ends_with(known)))
    {
        return Err(format!("its coordinates are in {}; export it again in WGS 84 (EPSG:4326)", quote(&system)));
    }
    let mut features = Features::default();
    let listed = if kind(document) == "feature" { vec![document] } else { json::items(document, "features") };
    for (number, feature) in listed.into_iter().enumerate() {
        let mut record = properties(feature, notes);
        let (place, role) =
            (format!("features[{number}]"), json::member(feature, "properties").and_then(|it| json::text(it, "kind")));
        record.extend(json::text(feature, "id").map(|id| ("id".to_owned(), id)));
        match (json::member(feature, "geometry"), role.as_deref()) {
            (Some(geometry), _) => add(&mut features, geometry, &record, &place, notes),
            (None, Some("link")) => features.lines.push((record, [None; 2])),
            (None, Some("node")) => features.points.push((record, None)),
            (None, _) => notes.drop("features without a geometry", place),
        }
    }
    Ok(features)
}

fn properties(feature: &Value, notes: &mut Notes) -> Record {
    let mut record = json::member(feature, "properties").map(|it| json::record(it, &[])).unwrap_or_default();
    let has = |record: &Record, wanted: &str, value: Option<&str>| {
        record.iter().any(|it| it.0 == wanted && value.is_none_or(|value| it.1 == value))
    };
    if has(&record, "kind", None) && (has(&record, "load_mbps", None) || has(&record, "served_mbps", None)) {
        // For a radio link, the export's capacity is only what the plan's slots gave it.
        let is_radio_link = has(&record, "wired", Some("false"));
        if is_radio_link && !has(&record, "rate_mbps", None) {
            notes.warn_once(
                "this export has only the capacity that its plan scheduled, not the links' own rates (--rate-mbps)",
            );
        }
        let capacity = if has(&record, "rate_mbps", None) || is_radio_link { "capacity_mbps" } else { "" };
        record.retain(|(name, _)| !PLAN_FIGURES.contains(&name.as_str()) && name != capacity);
    }
    record
}

fn position(coordinates: Option<&Value>, place: &str, notes: &mut Notes) -> Option<v1::Position> {
    let figure = |axis: usize| json::as_text(coordinates?.get(axis)?)?.replace(',', ".").parse().ok();
    let position = on_globe(figure(1), figure(0));
    if position.is_none() {
        notes.warn("coordinates that are no longitude and latitude in degrees", place);
    }
    position
}

/// The JSON parser has bounded the depth.
fn add(features: &mut Features, geometry: &Value, record: &Record, place: &str, notes: &mut Notes) {
    let (kind, whole) = (kind(geometry), json::member(geometry, "coordinates"));
    let parts =
        if kind.starts_with("multi") { json::items(geometry, "coordinates") } else { whole.into_iter().collect() };
    match kind.trim_start_matches("multi") {
        "point" => {
            features.points.extend(parts.into_iter().map(|point| (record.clone(), position(Some(point), place, notes))))
        }
        "linestring" => {
            for vertices in parts.into_iter().filter_map(Value::as_array) {
                features
                    .lines
                    .push((record.clone(), [vertices.first(), vertices.last()].map(|end| position(end, place, notes))));
            }
        }
        "geometrycollection" => {
            for part in json::items(geometry, "geometries") {
                add(features, part, record, place, notes);
            }
        }
        _ => notes.drop("shapes that are neither points nor lines", place),
    }
}
