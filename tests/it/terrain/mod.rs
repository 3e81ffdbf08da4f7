//! Sight, links and advice over invented landscapes. tests/system/test_terrain.py has the files that GDAL writes.

mod advice;
mod aiming;
mod antennas;
mod cut_off;
mod link_sheet;
mod links;
mod maps;
mod mistakes;
mod sight;

use std::collections::HashMap;

use serde_json::Value;

use crate::support::{cli::Sandbox, rasters, read_csv};

/// A plain at 100 m of 6 by 1 km, with a ridge of this height across it from 1,000 to 1,040 m east.
fn with_ridge(ridge_m: f32, sites: &[(&str, f64, f64, f64)]) -> Sandbox {
    let sandbox = Sandbox::new();
    let height = |east_m: f64, _| 100.0 + if (1000.0..1040.0).contains(&east_m) { ridge_m } else { 0.0 };
    sandbox
        .write("land.tif", rasters::geotiff([6000.0, 1000.0], 10.0, height))
        .write("sites.csv", rasters::sites(sites));
    sandbox
}

/// The same land, with a table that has these further `columns`. Each row has an id, its metres east and north, and its further cells.
/// Ids that start with "gw" are gateways.
fn with_table(ridge_m: f32, columns: &str, rows: &[(&str, f64, f64, &str)]) -> Sandbox {
    let row = |&(id, east_m, north_m, cells): &(&str, f64, f64, &str)| {
        format!("{id},{},{},{cells}\n", rasters::degrees(east_m, north_m), id.starts_with("gw"))
    };
    let sandbox = with_ridge(ridge_m, &[]);
    sandbox.write(
        "sites.csv",
        format!("id,latitude,longitude,gateway,{columns}\n{}", String::from_iter(rows.iter().map(row))),
    );
    sandbox
}

/// The scenario, which is also left in mesh.json, and what the import said.
fn imported(sandbox: &Sandbox, flags: &str) -> (Value, String) {
    let run = sandbox.run(&format!("import sites.csv --terrain land.tif --verbose {flags}")).succeeds();
    sandbox.write("mesh.json", &run.stdout);
    (run.json(), run.stderr)
}

fn link<'a>(scenario: &'a Value, source: &str, target: &str) -> Option<&'a Value> {
    scenario["topology"]["links"].as_array().unwrap().iter().find(|it| it["source"] == source && it["target"] == target)
}

fn peers<'a>(scenario: &'a Value, source: &str) -> Vec<&'a str> {
    let links = scenario["topology"]["links"].as_array().unwrap().iter();
    links.filter(|it| it["source"] == source).map(|it| it["target"].as_str().unwrap()).collect()
}

fn node<'a>(scenario: &'a Value, id: &str) -> &'a Value {
    scenario["topology"]["nodes"].as_array().unwrap().iter().find(|it| it["id"] == id).unwrap()
}

/// Of each of a node's antennas.
fn figures(scenario: &Value, id: &str, field: &str) -> Vec<f64> {
    let antennas = node(scenario, id)["radio_antennas"].as_array().unwrap().iter();
    antennas.map(|antenna| antenna[field].as_f64().unwrap_or(f64::NAN)).collect()
}

/// The strongest that the SINR model lists.
fn signal(scenario: &Value, source: &str, target: &str) -> f64 {
    let signals = scenario["topology"]["interference"]["sinr"]["signals"].as_array().unwrap().iter();
    let own = signals.filter(|it| it["source"] == source && it["target"] == target);
    own.map(|it| it["dbm"].as_f64().unwrap()).fold(f64::NEG_INFINITY, f64::max)
}

/// Solves mesh.json, and returns the rows of its link sheet.
fn sheet(sandbox: &Sandbox) -> Vec<HashMap<String, String>> {
    sandbox.run("solve mesh.json -o plan.json").succeeds();
    sandbox.run("export mesh.json plan.json --link-sheet sheet.csv").succeeds();
    read_csv(sandbox.path("sheet.csv"))
}

#[track_caller]
fn assert_within(actual: f64, expected: f64, most: f64) {
    assert!((actual - expected).abs() <= most, "{actual} is not within {most} of {expected}");
}
