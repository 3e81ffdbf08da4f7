//! What exporting a very large network takes, beside only reading it.

use std::{thread, time::Duration};

use crate::{Suite, Verdicts, support::cli::Sandbox};

/// The peak memory of a command, in MB.
fn peak(sandbox: &Sandbox, line: &str) -> f64 {
    let (mut child, mut kilobytes) = (sandbox.command(line).spawn().unwrap(), 0.0);
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let figure = status.split_once("VmHWM:").and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
        kilobytes = figure.unwrap_or(kilobytes);
        thread::sleep(Duration::from_millis(2));
    }
    assert!(child.wait().unwrap().success(), "{line}");
    kilobytes / 1e3
}

pub fn run(_: &Suite, verdicts: &mut Verdicts) {
    let sandbox = Sandbox::new();
    sandbox.write("idle.json", r#"{"schedule": {"period_slots": 1}}"#);
    sandbox.run("generate --nodes 50000 --output mesh.json").succeeds();
    let reading = peak(&sandbox, "validate mesh.json");
    let exporting = peak(&sandbox, "export mesh.json idle.json --geojson mesh.geojson --origin 50,8");
    verdicts.add(
        "memory for GeoJSON of 50,000 nodes, against reading their JSON",
        "≤ 1.2 times",
        format!("{exporting:.0} MB against {reading:.0} MB"),
        exporting <= 1.2 * reading,
    );
}
