//! GeoJSON (RFC 7946), with the `crs` of its first version, and including what `meshplan export` writes.

use serde_json::Value;

use super::features::{Features, Vertex};
use crate::{
    api::{Fault, changed_by, field},
    import::{
        budget::SizeBudget,
        context::Context,
        coordinates::{Axes, CoordinateSystem},
        json,
        mapping::IGNORE,
        survey::Survey,
        tables::{binding::Dialect, records, records::Flattener, table::Record},
    },
};

/// What a plan's export adds to the network's own figures.
const PLAN_FIGURES: [&str; 5] = ["asked_mbps", "served_mbps", "backhaul_load_mbps", "load_mbps", "channels"];

fn kind(object: &Value) -> String {
    json::text(object, "type").unwrap_or_default().to_lowercase()
}

pub fn recognises(document: &Value) -> bool {
    ["featurecollection", "feature"].contains(&kind(document).as_str())
}

pub fn read(document: &Value, context: &mut Context) -> Result<Survey, Fault> {
    let stated = json::text(document, "crs.properties.name").or_else(|| json::text(document, "crs.properties.code"));
    let system = context.options.crs.clone().or(stated).map(|name| CoordinateSystem::named(&name)).transpose()?;
    let mut features = Features::new("features", system.unwrap_or(CoordinateSystem::Degrees(Axes::EastNorth)));
    let listed = if kind(document) == "feature" { vec![document] } else { json::items(document, "features") };
    let (ignored, is_export) = ignored_properties(&listed);
    let (flattener, mut other_shapes) = (Flattener::new(Dialect::default(), context.options), 0);
    for feature in listed {
        let properties = json::member(feature, "properties").filter(|it| it.is_object());
        let mut record = properties.map(|it| flattener.record(it)).unwrap_or_default();
        record.extend(json::member(feature, "id").map(|id| ("id".to_owned(), records::cell(id))));
        let has = |name: &str| properties.and_then(|it| json::member(it, name)).is_some();
        if is_export && !has("rate_mbps") && json::flag(feature, "properties.wired") == Some(false) {
            record.retain(|(name, _)| name != "capacity_mbps");
            context.notes.warn_once(changed_by(
                "this export has only the capacity that its plan scheduled, not the links' own rates",
                [field::RATE_MBPS],
            ));
        }
        match (json::member(feature, "geometry"), json::text(feature, "properties.kind").as_deref()) {
            (Some(geometry), _) => other_shapes += add(&mut features, geometry, &record, context.budget)?,
            (None, Some("node")) => features.add_point(&record, None, context.budget)?,
            (None, _) if has("source") && has("target") => features.add_line(&record, &[], context.budget)?,
            (None, _) => other_shapes += 1,
        }
    }
    if other_shapes > 0 {
        context.notes.account.enter_unread(
            "features (others)",
            other_shapes,
            "features that are neither points nor lines",
        );
    }
    let columns: Vec<_> = ignored.into_iter().map(|name| (name, IGNORE, "")).collect();
    features.survey(
        json::text(document, "name").unwrap_or_default(),
        Dialect { columns: &columns, is_closed: false },
        context,
    )
}

/// Also tells whether the file is a plan's export.
fn ignored_properties(features: &[&Value]) -> (Vec<&'static str>, bool) {
    let values = |name: &str| {
        let path = format!("properties.{name}");
        features.iter().filter_map(move |feature| json::text(feature, &path))
    };
    let has = |name: &str| values(name).next().is_some();
    let mut ignored = Vec::new();
    if values("kind").all(|kind| kind == "node" || kind == "link") {
        ignored.push("kind");
    }
    let is_export = has("kind") && (has("load_mbps") || has("served_mbps"));
    if is_export {
        ignored.extend(PLAN_FIGURES);
        // For a radio link, the export's capacity is only what the plan's slots gave it.
        ignored.extend(has("rate_mbps").then_some("capacity_mbps"));
    }
    (ignored, is_export)
}

fn vertex(coordinates: &Value) -> Vertex {
    let figure = |axis: usize| json::as_text(coordinates.get(axis)?)?.replace(',', ".").parse().ok();
    figure(0).zip(figure(1)).map(Into::into)
}

/// Returns how many of its shapes are neither points nor lines. The JSON parser has bounded the depth.
fn add(features: &mut Features, geometry: &Value, record: &Record, budget: &SizeBudget) -> Result<usize, Fault> {
    let (kind, whole) = (kind(geometry), json::member(geometry, "coordinates").unwrap_or(&Value::Null));
    let parts = if kind.starts_with("multi") { json::members(whole) } else { vec![whole] };
    let mut others = usize::from(parts.is_empty());
    match kind.trim_start_matches("multi") {
        "point" => {
            for point in parts {
                features.add_point(record, vertex(point), budget)?;
            }
        }
        "linestring" => {
            for line in parts {
                features.add_line(record, &Vec::from_iter(json::members(line).into_iter().map(vertex)), budget)?;
            }
        }
        "geometrycollection" => {
            for part in json::items(geometry, "geometries") {
                others += add(features, part, record, budget)?;
            }
        }
        _ => others = 1,
    }
    Ok(others)
}
