//! What exporting a very large network takes, beside only reading it.

use crate::{Suite, Verdicts, peak_megabytes, support::cli::Sandbox};

pub fn run(_: &Suite, verdicts: &mut Verdicts) {
    let sandbox = Sandbox::new();
    sandbox.write("idle.json", r#"{"schedule": {"period_slots": 1}}"#);
    sandbox.run("generate --nodes 50000 --output mesh.json").succeeds();
    let reading = peak_megabytes(&sandbox, "validate mesh.json");
    let exporting = peak_megabytes(&sandbox, "export mesh.json idle.json --geojson mesh.geojson --origin 50,8");
    verdicts.add(
        "memory for GeoJSON of 50,000 nodes, against reading their JSON",
        "≤ 1.2 times",
        format!("{exporting:.0} MB against {reading:.0} MB"),
        exporting <= 1.2 * reading,
    );
}
