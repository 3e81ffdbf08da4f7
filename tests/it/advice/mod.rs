//! Upgrades and outages.

mod commands;
mod offers;
mod outages;
mod service;
mod upgrades;

use meshplan::v1;
use serde_json::Value;

use crate::support::networks::sketch;

/// Two nodes that ask for 12 Mbit/s each, behind a relay. All links carry 12 Mbit/s and disturb each other, so the
/// fairness is 1/4.
fn fork() -> Value {
    let nodes = ["gw", "relay", "a", "b"].map(|id| (id, &["1"][..]));
    sketch(&nodes, &[("gw", "relay"), ("relay", "a"), ("relay", "b")], &[("a", 12.0), ("b", 12.0)])
}

fn bought(steps: &[v1::UpgradeStep]) -> Vec<&str> {
    steps.iter().map(|step| step.description.as_str()).collect()
}
