//! Upgrades and outages in words.

use std::collections::HashMap;

use crate::api::{
    explain::{amount, percent, plain, plural, significant, stage_name},
    v1,
    v1::Stage,
};

pub fn purchases(steps: &[v1::UpgradeStep]) -> String {
    steps.iter().map(|step| step.description.as_str()).collect::<Vec<_>>().join("; ")
}

/// A stage's quantity with its name.
pub fn quantity(stage: Stage, value: f64) -> String {
    match stage {
        Stage::Throughput => format!("{} Mbit/s", amount(stage, value)),
        Stage::Leximin => format!("plain mean share {}", amount(stage, value)),
        _ => format!("{} {}", stage_name(stage), amount(stage, value)),
    }
}

/// What a step brings.
pub fn reward(step: &v1::UpgradeStep) -> String {
    let (Some(value), gain) = (step.value, step.gain()) else { return "not planned on its own".to_owned() };
    // As many decimals as the value has.
    let decimals = amount(step.stage(), value).split_once('.').map_or(0, |(_, decimals)| decimals.len());
    format!("{} ({gain:+.decimals$})", quantity(step.stage(), value))
}

/// What to buy, and what that does.
pub fn headline(advice: &v1::UpgradeAdvice) -> String {
    let (count, after) = (advice.steps.len(), quantity(advice.stage(), advice.value));
    let figure = |value: Option<f64>| value.map_or("no plan".to_owned(), |value| amount(advice.stage(), value));
    let mut before = format!("{} today", figure(advice.today_value));
    let needs_retunes = advice.baseline_value.is_some() && advice.baseline_value != advice.today_value;
    if needs_retunes {
        before = format!("{} with new channels alone and {before}", figure(advice.baseline_value));
    }
    if advice.today_unfinished {
        before += " (unfinished: more time may raise that)";
    }
    match count {
        0 if advice.today_unfinished => format!("Nothing is sure to be a gain over {before}"),
        0 if needs_retunes => format!("Buy nothing of the {} upgrades on offer: {before}", advice.offers),
        0 => format!("Buy nothing of the {} upgrades on offer: {after} stays as it is", advice.offers),
        _ => format!("Buy {count} thing{} for {}: {after}, from {before}", plural(count), plain(advice.cost)),
    }
}

/// The failures to show. A gateway and its backhaul are one, where losing either does the same.
pub fn distinct(ranking: &v1::OutageRanking) -> Vec<v1::Outage> {
    let mut shown: Vec<v1::Outage> = Vec::new();
    let mut places: HashMap<&[String], usize> = HashMap::new();
    for outage in &ranking.outages {
        match places.get(&outage.nodes[..]).map(|&place| &mut shown[place]) {
            Some(first) if are_alike(first, outage) => {
                let gateway = if first.kind() == v1::OutageKind::Node { &*first } else { outage };
                first.description = format!("{} or its backhaul", gateway.description);
                first.remedy = first.remedy.take().or_else(|| outage.remedy.clone());
            }
            _ => {
                places.insert(&outage.nodes, shown.len());
                shown.push(outage.clone());
            }
        }
    }
    shown
}

fn are_alike(one: &v1::Outage, other: &v1::Outage) -> bool {
    /// Two plans for the same network may differ by about this much.
    const TOLERANCE: f64 = 0.02;
    let are_close = |a: Option<f64>, b: Option<f64>| match a.zip(b) {
        Some((a, b)) => (a - b).abs() <= TOLERANCE * a.max(b),
        None => a == b,
    };
    (one.cut_off_demands, one.misses_floors) == (other.cut_off_demands, other.misses_floors)
        && are_close(one.value, other.value)
        && are_close(one.island_fairness, other.island_fairness)
}

/// How many failures cut someone off.
pub fn cutting(outages: &[v1::Outage]) -> usize {
    outages.iter().filter(|outage| outage.cut_off_demands() > 0).count()
}

/// What a step costs by itself.
pub fn price(step: &v1::UpgradeStep) -> String {
    plain(step.upgrade.as_ref().map_or(0.0, v1::Upgrade::cost))
}

/// What a failure does.
pub fn harm(ranking: &v1::OutageRanking, outage: &v1::Outage) -> String {
    let cut_off = match outage.cut_off_demands {
        None => return "was not looked at".to_owned(),
        Some(0) => "cuts nobody off".to_owned(),
        Some(_) => {
            // Rankings of release 0.2 have only the list.
            let routers = outage.cut_off_nodes.len().max(outage.cut_off_node_count as usize);
            let clients = match outage.cut_off_clients as usize {
                0 => String::new(),
                count => format!(" with {count} client{}", plural(count)),
            };
            format!(
                "cuts off {routers} router{}{clients} ({} Mbit/s)",
                plural(routers),
                significant(outage.cut_off_mbps, 3)
            )
        }
    };
    let Some(value) = outage.value else { return format!("{cut_off}; the rest was not replanned") };
    let mut left = vec![quantity(ranking.stage(), value)];
    left.extend((ranking.stage() == Stage::Leximin).then(|| quantity(Stage::Fairness, outage.fairness())));
    let is_hidden =
        outage.island_fairness() > outage.fairness() && outage.island_fairness != outage.island_fairness_before;
    left.extend(is_hidden.then(|| {
        format!(
            "{} in its own island, from {}",
            percent(outage.island_fairness()),
            percent(outage.island_fairness_before())
        )
    }));
    left.extend(outage.misses_floors.then(|| "below the floors".to_owned()));
    format!("{cut_off}; leaves {}", left.join(", "))
}

pub fn remedy(remedy: &v1::Remedy) -> String {
    let does = if remedy.only_connects { "keeps everyone connected, at" } else { "keeps everyone at" };
    format!(
        "{}: for {}, it {does} {} or more",
        purchases(&remedy.steps),
        plain(remedy.cost),
        percent(remedy.island_fairness)
    )
}
