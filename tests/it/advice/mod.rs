//! Upgrades and outages.

#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
mod offers;
mod outages;
#[cfg(feature = "cli")]
mod service;
mod upgrades;

use meshplan::{Error, v1};
use serde_json::Value;

use crate::support::{
    Request,
    networks::{self, sketch},
    what_if::{Kind, at_unit_cost},
};

/// Two nodes that ask for 12 Mbit/s each, behind a relay. All links carry 12 Mbit/s and disturb each other, so the
/// fairness is 1/4.
fn fork() -> Value {
    let nodes = ["gw", "relay", "a", "b"].map(|id| (id, &["1"][..]));
    sketch(&nodes, &[("gw", "relay"), ("relay", "a"), ("relay", "b")], &[("a", 12.0), ("b", 12.0)])
}

/// A Wi-Fi mesh of dual-band routers, with planned routes.
#[cfg(feature = "cli")]
fn town(downlink_mbps: u32) -> Value {
    use crate::support;

    let (sandbox, map) = (
        support::cli::Sandbox::new(),
        std::fs::read(support::project_path("tests/data/town.meshviewer.json")).unwrap(),
    );
    let routers = "--preset openwrt --country DE --radios 2 --any-band --max-combined-width 4 --routing planned";
    let line = format!("import map.json {routers} --downlink-mbps {downlink_mbps}");
    sandbox.write("map.json", map).run(&line).succeeds().json()
}

#[cfg(feature = "cli")]
fn town_prices() -> v1::Offers {
    crate::support::what_if::offers(|it| {
        (it.gateway_cost, it.cable_cost, it.radio_cost) = (Some(400.0), Some(150.0), Some(50.0))
    })
}

fn bought(steps: &[v1::UpgradeStep]) -> Vec<&str> {
    steps.iter().map(|step| step.description.as_str()).collect()
}

#[test]
fn awkward_numbers_get_an_answer_or_a_reason() {
    let mut answered = 0;
    for seed in 0..24 {
        // With costs of such different sizes, the search for a remedy can go on for as long as it is let.
        let request = Request::new(&networks::awkward(seed)).gap(0.05).time_limit(5.0);
        let mut offers = at_unit_cost(&[Kind::Gateway, Kind::Radio, Kind::Backhaul, Kind::Cable]);
        offers.site_cost = (seed % 2 == 0).then_some(1e15);
        let upgraded = request.try_upgrade(offers.clone(), Some(2.0));
        let mut outages = request.outages();
        (outages.offers, outages.remedies, outages.include_links) = (Some(offers), Some(1), true);
        for result in [upgraded.map(drop), meshplan::rank_outages(&outages, |_| {}).map(drop)] {
            assert!(!matches!(result, Err(Error::Internal(_))), "seed {seed}: {result:?}");
            answered += usize::from(matches!(result, Ok(()) | Err(Error::OutOfTime)));
        }
    }
    assert!(answered >= 36, "{answered}");
}
