//! What each site asks for.

use std::collections::{HashMap, HashSet};

use super::{
    Notes, Options,
    budget::{Item, SizeBudget},
    survey::Site,
};
use crate::{
    api::{Fault, Field, Phrase, changed_by, check::check, field, phrase, v1},
    model::Limits,
    radio::propagation::NoPath,
};

const UPLINK_MBPS: f64 = 1.0;
const DOWNLINK_MBPS: f64 = 4.0;

pub fn of(site: &Site, options: &Options, notes: &mut Notes) -> Vec<v1::Demand> {
    let (up, down) = (options.uplink_mbps.unwrap_or(UPLINK_MBPS), options.downlink_mbps.unwrap_or(DOWNLINK_MBPS));
    let weight = if options.demand_by_clients == Some(true) {
        notes.assume("a node's demands are multiplied by its clients, counting at least one");
        site.clients.unwrap_or(1.0).max(1.0)
    } else {
        if site.clients.is_some_and(|clients| clients > 1.0) {
            notes.assume(changed_by("a node asks for as much however many clients it has", [field::DEMAND_BY_CLIENTS]));
        }
        1.0
    };
    let mut rate = |stated: Option<f64>, usual: f64, direction: &str, option: Field| {
        if stated.is_none() && !site.is_gateway {
            let default = format!("each node but the gateways asks for {usual} Mbit/s of {direction}");
            notes.use_default(changed_by(default, [option]));
        }
        stated.unwrap_or(if site.is_gateway { 0.0 } else { weight * usual })
    };
    let clients = if options.demand_by_clients == Some(true) { site.clients.map(|count| count as u32) } else { None };
    let uplink = v1::Demand {
        clients,
        source: Some(site.id.clone()),
        rate_mbps: rate(site.uplink_mbps, up, "uplink", field::UPLINK_MBPS),
        ..Default::default()
    };
    let downlink = v1::Demand {
        clients,
        target: Some(site.id.clone()),
        rate_mbps: rate(site.downlink_mbps, down, "downlink", field::DOWNLINK_MBPS),
        ..Default::default()
    };
    [uplink, downlink].into_iter().filter(|demand| demand.rate_mbps > 0.0).collect()
}

/// By demand: whether it has no path. Also makes sure that `meshplan solve` will accept the rest of the scenario.
pub fn stranded(scenario: &v1::Scenario, budget: &SizeBudget) -> Result<Vec<bool>, Fault> {
    let options = v1::SolveOptions { skip_unreachable_demands: true, ..Default::default() };
    // The check makes the links by distance, and stops at its limit.
    let (usual, affordable) = (Limits::default(), budget.room_for(Item::LinksByDistance));
    let is_by_distance = scenario.topology.as_ref().is_some_and(|topology| !topology.rate_table.is_empty());
    let is_held_by_budget = is_by_distance && affordable < usual.max_links;
    let limits = if is_held_by_budget { Limits { max_links: affordable, ..usual } } else { usual };
    let checked = check(Some(scenario), Some(&options), &limits).map_err(|refusal| {
        if is_held_by_budget && refusal.passed_limits.contains(&"max_links") {
            return budget.refusal(Item::LinksByDistance);
        }
        let problems = Phrase::joined(refusal.problems.iter().take(3).map(v1::Problem::phrase), "; ");
        let has_signals = scenario.topology.as_ref().is_some_and(|topology| topology.sinr().is_some());
        let reach = if has_signals { field::RATE_STANDARD } else { field::TRANSMISSION_RANGE_M };
        Fault::new(phrase!("it makes no scenario that can be planned: ", problems)).remedy(phrase!(
            "check ",
            field::GATEWAYS,
            " and ",
            reach
        ))
    })?;
    Ok(checked.scenario.demands.iter().map(|demand| demand.skipped).collect())
}

fn site_of(demand: &v1::Demand) -> &str {
    demand.source.as_deref().unwrap_or(demand.target())
}

/// For a map of a network that runs. Nodes that it shows no path for mostly have an uplink that it does not know of.
pub fn drop(scenario: &mut v1::Scenario, stranded: &[bool], notes: &mut Notes) {
    let mut is_stranded = stranded.iter();
    let mut dropped = Vec::from_iter(scenario.demands.extract_if(.., |_| is_stranded.next() == Some(&true)));
    dropped.dedup_by(|a, b| site_of(a) == site_of(b));
    for demand in &dropped {
        notes.leave_unplanned("nodes with no path to a gateway, kept without their demands", site_of(demand));
    }
}

/// Keeps the stranded demands, each with the reason, so that solving skips them and upgrades can connect them.
pub fn excuse(scenario: &mut v1::Scenario, stranded: &[bool], reasons: &HashMap<String, NoPath>, notes: &mut Notes) {
    let mut named = HashSet::new();
    for (demand, _) in scenario.demands.iter_mut().zip(stranded).filter(|&(_, &is_stranded)| is_stranded) {
        let site = site_of(demand).to_owned();
        let known = reasons.get(&site);
        demand.no_path_reason = Some(known.map_or("no links lead from it to a gateway", |it| &it.reason).to_owned());
        if named.insert(site.clone()) {
            let kind = known.map_or("nodes with no path to a gateway", |it| it.kind);
            notes.leave_unplanned(&format!("{kind}, whose demands are kept but skipped"), site);
        }
    }
}
