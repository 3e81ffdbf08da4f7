//! Checks the figures that follow from a plan's routes and schedule: probabilities, delays, loads, spending and counts.

use std::collections::{BTreeSet, HashSet};

use super::{claims::Claims, margins, plan_in::Resolver, quote, tables, v1};
use crate::{
    model::{NodeId, Plan},
    verify::{Rule, Violations},
};

const MARGIN_TOLERANCE_DB: f64 = 1e-3;

/// `plan` is the one that the message describes.
pub fn check(claims: &Claims, plan: &Plan, violations: &mut Violations) {
    let resolver = Resolver::new(claims.scenario);
    let switches = claims.listed.schedule.as_ref().map_or(0, |schedule| schedule.channel_switches);
    let counted = plan.schedule.channel_switches(&claims.scenario.network);
    violations.check_unless_zero("schedule.channel_switches", switches.into(), counted as f64);
    check_probabilities(claims, violations);
    check_delays(claims, violations);
    check_demands(claims, violations);
    check_gateways(claims, &resolver, violations);
    check_links(claims, &resolver, violations);
    check_resources(claims, &resolver, violations);
    check_islands(claims, &resolver, violations);
    check_steps(claims, violations);
}

/// A controller installs all probabilities of a demand together. So once one is given, a 0 beside it is a claim too.
fn check_probabilities(&Claims { listed, delivery, .. }: &Claims, violations: &mut Violations) {
    let stated: HashSet<u32> = listed.routes.iter().filter(|it| it.probability != 0.0).map(|it| it.demand).collect();
    for (index, route) in listed.routes.iter().enumerate().filter(|(_, route)| stated.contains(&route.demand)) {
        let served = delivery.served[route.demand as usize];
        let share = if served > 0.0 { route.rate_mbps / served } else { 0.0 };
        violations.check_claim(format_args!("routes[{index}].probability"), route.probability, share);
    }
}

fn check_delays(&Claims { scenario, listed, delivery }: &Claims, violations: &mut Violations) {
    for (index, (route, delay)) in listed.routes.iter().zip(&delivery.delays).enumerate() {
        let slots = delay.map(|slots| slots as f64);
        let ms = slots.zip(scenario.operation.slot_ms).map(|(slots, ms)| slots * ms);
        for (name, stated, real) in [("slots", route.delay_slots.map(f64::from), slots), ("ms", route.delay_ms, ms)] {
            let field = format_args!("routes[{index}].delay_{name}");
            match (stated, real) {
                (Some(stated), Some(real)) => violations.check_claim(field, stated, real),
                (Some(_), None) => violations.add(Rule::FalseClaim, field, "the route has no such delay".to_owned()),
                (None, _) => {}
            }
        }
    }
}

fn check_demands(&Claims { scenario, listed, delivery }: &Claims, violations: &mut Violations) {
    if !listed.flows.is_empty() && listed.flows != tables::flows(scenario) {
        violations.add(Rule::FalseClaim, "flows", "they are not the ends of the scenario's demands".to_owned());
    }
    for (index, service) in listed.demands.iter().enumerate() {
        let (field, id) = (format!("demands[{index}]"), service.demand as usize);
        let Some(demand) = scenario.demands.get(id) else {
            violations.add(Rule::UnknownReference, field, format!("there is no demand {id}"));
            continue;
        };
        violations.check_unless_zero(format_args!("{field}.asked_mbps"), service.asked_mbps, demand.rate);
        violations.check_unless_zero(format_args!("{field}.spent_per_s"), service.spent_per_s, delivery.spent[id]);
        if service.skipped && !demand.skipped {
            let description = format!("demand {id} has a path, or the plan's options skip no demands");
            violations.add(Rule::FalseClaim, format_args!("{field}.skipped"), description);
        }
    }
}

fn check_gateways(&Claims { scenario, listed, delivery }: &Claims, resolver: &Resolver, violations: &mut Violations) {
    for (index, load) in listed.gateways.iter().enumerate() {
        let field = format!("gateways[{index}]");
        let with_backhaul = |node: NodeId| Some((node, scenario.network.nodes[node].backhaul?));
        let Some((node, backhaul)) = resolver.node(&load.node).ok().and_then(with_backhaul) else {
            violations.add(Rule::UnknownReference, field, format!("there is no gateway {}", quote(&load.node)));
            continue;
        };
        violations.check_unless_zero(format_args!("{field}.uplink_mbps"), load.uplink_mbps, delivery.uplink[node]);
        violations.check_unless_zero(
            format_args!("{field}.downlink_mbps"),
            load.downlink_mbps,
            delivery.downlink[node],
        );
        if let Some(capacity) = load.capacity_mbps {
            violations.check_claim(format_args!("{field}.capacity_mbps"), capacity, backhaul);
        }
    }
}

fn check_links(&Claims { scenario, listed, delivery }: &Claims, resolver: &Resolver, violations: &mut Violations) {
    for (index, load) in listed.links.iter().enumerate() {
        let field = format!("links[{index}]");
        match resolver.link(&load.source, &load.target) {
            Ok(link) => {
                violations.check_unless_zero(format_args!("{field}.load_mbps"), load.load_mbps, delivery.load[link]);
                violations.check_unless_zero(
                    format_args!("{field}.capacity_mbps"),
                    load.capacity_mbps,
                    delivery.capacity[link],
                );
                if let Some(stated) = &load.least_margin {
                    let real = delivery.weakest[link].and_then(|it| margins::margin(&scenario.network, &it));
                    check_margin(&format!("{field}.least_margin"), stated, real, violations);
                }
            }
            Err(cause) => violations.add(Rule::UnknownReference, field, cause),
        }
    }
}

fn check_margin(field: &str, stated: &v1::SinrMargin, real: Option<v1::SinrMargin>, violations: &mut Violations) {
    let Some(real) = real else {
        return violations.add(Rule::FalseClaim, field, "the link has no such margin".to_owned());
    };
    let is_close = |stated: f64, real: f64| (stated - real).abs() <= MARGIN_TOLERANCE_DB;
    let rounded = v1::SinrMargin { margin_db: stated.margin_db, sinr_db: stated.sinr_db, ..real.clone() };
    if !(is_close(stated.margin_db, real.margin_db) && is_close(stated.sinr_db, real.sinr_db) && *stated == rounded) {
        let v1::SinrMargin { margin_db, sinr_db, rate_mbps, slot, worst_interferer } = real;
        let interferer = worst_interferer.map_or("none".to_owned(), |name| quote(&name).to_string());
        let description = format!(
            "the least margin is {margin_db:.3} dB, at {sinr_db:.3} dB and {rate_mbps} Mbit/s in slot {slot}, and the worst interferer is {interferer}"
        );
        violations.add(Rule::FalseClaim, field, description);
    }
}

fn check_resources(&Claims { scenario, listed, delivery }: &Claims, resolver: &Resolver, violations: &mut Violations) {
    for (index, stated) in listed.resources.iter().enumerate() {
        let field = format!("resources[{index}]");
        let found = resolver.resource(&stated.resource).ok().zip(resolver.node(&stated.node).ok());
        let with_supply = |(resource, node): (usize, NodeId)| {
            let used = delivery.used[resource].get(&node).copied().unwrap_or(0.0);
            Some((used, *scenario.constraints.resources[resource].supplies.get(&node)?))
        };
        let Some((used, supply)) = found.and_then(with_supply) else {
            let description = format!("{} has no supply of {}", quote(&stated.node), quote(&stated.resource));
            violations.add(Rule::UnknownReference, field, description);
            continue;
        };
        violations.check_unless_zero(format_args!("{field}.used"), stated.used, used);
        violations.check_unless_zero(format_args!("{field}.supply"), stated.supply, supply);
    }
}

/// An island's figures are about the demands that it lists. Those must be the ones at its nodes.
fn check_islands(&Claims { scenario, listed, .. }: &Claims, resolver: &Resolver, violations: &mut Violations) {
    let mut demands_at = vec![Vec::new(); scenario.network.nodes.len()];
    for (id, demand) in scenario.planned_demands() {
        if let Some(node) = demand.nodes().next() {
            demands_at[node].push(usize::from(id) as u32);
        }
    }
    let mut seen = HashSet::new();
    for (index, island) in listed.islands.iter().enumerate() {
        let field = format!("islands[{index}]");
        if let Some(demand) = island.demands.iter().find(|&&demand| !seen.insert(demand)) {
            violations.add(
                Rule::FalseClaim,
                format_args!("{field}.demands"),
                format!("demand {demand} is listed twice"),
            );
        }
        let stated: BTreeSet<u32> = island.demands.iter().copied().collect();
        match island.nodes.iter().map(|name| resolver.node(name)).collect::<Result<HashSet<_>, _>>() {
            Err(cause) => violations.add(Rule::UnknownReference, format_args!("{field}.nodes"), cause),
            Ok(nodes) if nodes.is_empty() || stated.is_empty() => {}
            Ok(nodes) => {
                if stated != nodes.into_iter().flat_map(|node| demands_at[node].iter().copied()).collect() {
                    let description = "they are not the demands of the island's nodes".to_owned();
                    violations.add(Rule::FalseClaim, format_args!("{field}.demands"), description);
                }
            }
        }
        let mut in_levels = Vec::from_iter(island.levels.iter().flat_map(|level| &level.demands));
        in_levels.sort_unstable();
        if !in_levels.is_empty() && !in_levels.into_iter().eq(&stated) {
            let description = "they do not have each demand of the island once".to_owned();
            violations.add(Rule::FalseClaim, format_args!("{field}.levels"), description);
        }
        if let Some((alone, bound)) = island.fairness_alone.zip(island.fairness_upper_bound) {
            violations.check_bound(format_args!("{field}.fairness_upper_bound"), bound, alone);
        }
    }
}

fn check_steps(&Claims { listed, .. }: &Claims, violations: &mut Violations) {
    let (mut retunes, mut nodes) = (0, HashSet::new());
    for (index, step) in listed.steps.iter().enumerate() {
        let field = format!("steps[{index}]");
        for &place in &step.radios {
            match listed.radios.get(place as usize) {
                Some(radio) => _ = nodes.insert(&radio.node),
                None => violations.add(Rule::UnknownReference, &field, format!("the plan has no radios[{place}]")),
            }
        }
        retunes += step.radios.len();
        violations.check_unless_zero(format_args!("{field}.retunes"), step.retunes.into(), retunes as f64);
        violations.check_unless_zero(
            format_args!("{field}.changed_nodes"),
            step.changed_nodes.into(),
            nodes.len() as f64,
        );
    }
}
