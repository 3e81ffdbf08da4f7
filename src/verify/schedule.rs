//! Checks that a schedule can be run, and finds what each transmission can carry.

use super::{Reception, Rule, Violations, interference::Rules, sinr};
use crate::model::{Network, Scenario, Schedule, Slots, Transmission, Tuning};

/// Returns each transmission's capacity in Mbit/s, and under SINR how it arrives.
pub fn check(
    scenario: &Scenario,
    schedule: &Schedule,
    violations: &mut Violations,
) -> (Vec<f64>, Vec<Option<Reception>>) {
    if schedule.period == 0 {
        violations.add(Rule::BadSlots, "schedule.period_slots", "the period has no slots".to_owned());
    }
    let (mut capacities, mut runs) = (Vec::new(), Vec::new());
    for (index, transmission) in schedule.transmissions.iter().enumerate() {
        let usable = check_radios(&scenario.network, transmission, index, violations)
            && check_rate(&scenario.network, transmission, index, violations);
        let slots = check_slots(transmission, schedule.period, index, violations);
        let share = slots.iter().map(|run| run.end - run.start).sum::<u64>() as f64 / f64::from(schedule.period.max(1));
        let rate = if usable { scenario.dependable_rate(transmission.link, transmission.tuning) } else { 0.0 };
        capacities.push(rate * share);
        runs.push(if usable { slots } else { Vec::new() });
    }
    check_conflicts(&scenario.network, &schedule.transmissions, &runs, violations);
    let add_up = |model| sinr::check(scenario, model, (&schedule.transmissions, &runs), violations);
    (capacities, scenario.network.sinr.as_deref().map(add_up).unwrap_or_default())
}

fn field(index: usize) -> String {
    format!("schedule.transmissions[{index}]")
}

fn check_radios(network: &Network, transmission: &Transmission, index: usize, violations: &mut Violations) -> bool {
    if network.links[transmission.link].wired {
        let description = format!("{} is wired and takes no slots", network.link_name(transmission.link));
        violations.add(Rule::UnusableChannel, field(index), description);
        return false;
    }
    let Tuning { source_radio, target_radio, channel, .. } = transmission.tuning;
    if network.links[transmission.link].radio_factor([source_radio, target_radio]) == 0.0 {
        let name = network.link_name(transmission.link);
        violations.add(
            Rule::UnusableChannel,
            field(index),
            format!("{name} does not join radios {source_radio} and {target_radio}"),
        );
        return false;
    }
    let mut usable = true;
    for (node, number) in transmission.radios(network) {
        let node = &network.nodes[node];
        if !node.radios.get(usize::from(number)).is_some_and(|radio| radio.channels.contains(&channel)) {
            let channel = &network.channels[channel].name;
            let description = format!("{:?} has no radio {number} that can use channel {channel:?}", node.name);
            violations.add(Rule::UnusableChannel, field(index), description);
            usable = false;
        }
    }
    usable
}

/// Under SINR, a transmission has a rate that its link's capacity allows.
fn check_rate(network: &Network, transmission: &Transmission, index: usize, violations: &mut Violations) -> bool {
    let (Some(sinr), &Transmission { link, tuning, .. }) = (&network.sinr, transmission) else { return true };
    let is_allowed = tuning.rate.is_some() && tuning.rate <= network.fastest_allowed(sinr, link, tuning);
    if !is_allowed {
        let (name, mbps, capacity) =
            (network.link_name(link), network.rate(link, tuning), network.capacity(link, tuning));
        violations.add(
            Rule::RateTooHigh,
            field(index),
            format!("{name} sends at {mbps} Mbit/s, above its capacity of {capacity}"),
        );
    }
    is_allowed
}

/// Returns the runs that are in order, ascending.
fn check_slots(transmission: &Transmission, period: u32, index: usize, violations: &mut Violations) -> Vec<Slots> {
    let mut sorted: Vec<_> = transmission.slots.iter().filter(|run| !run.is_empty()).cloned().collect();
    sorted.sort_by_key(|run| run.start);
    let mut valid: Vec<Slots> = Vec::new();
    for run in sorted {
        if run.end > u64::from(period) {
            violations.add(
                Rule::BadSlots,
                field(index),
                format!("slot {} is outside the period of {period}", run.end - 1),
            );
        } else if valid.last().is_some_and(|last| last.end > run.start) {
            violations.add(Rule::BadSlots, field(index), format!("slot {} is listed twice", run.start));
        } else {
            valid.push(run);
        }
    }
    valid
}

fn check_conflicts(network: &Network, all: &[Transmission], runs: &[Vec<Slots>], violations: &mut Violations) {
    let mut rules = Rules::new(network);
    let active = (0..all.len()).filter(|&index| !runs[index].is_empty()).collect();
    let share_node = |one: &Transmission, other: &Transmission| {
        network.links[one.link].ends().iter().any(|node| network.links[other.link].ends().contains(node))
    };
    for (a, b) in rules.close_pairs(all, active) {
        let (one, other) = (&all[a], &all[b]);
        let (rule, what) = if one.radios(network).iter().any(|radio| other.radios(network).contains(radio)) {
            (Rule::RadioConflict, "use the same radio")
        } else if network.overlap(one.tuning.channel, other.tuning.channel) && rules.conflict(one.link, other.link) {
            (Rule::Interference, "interfere")
        } else if network.clash_on_mast(one.tuning.channel, other.tuning.channel) && share_node(one, other) {
            (Rule::Interference, "use adjacent channels on one mast")
        } else {
            continue;
        };
        let Some(slot) = first_shared_slot(&runs[a], &runs[b]) else { continue };
        let name = |it: &Transmission| {
            format!("{} on channel {:?}", network.link_name(it.link), network.channels[it.tuning.channel].name)
        };
        violations.add(rule, field(a.max(b)), format!("{} and {} {what} in slot {slot}", name(one), name(other)));
        if violations.is_full() {
            return;
        }
    }
}

fn first_shared_slot(mut a: &[Slots], mut b: &[Slots]) -> Option<u64> {
    loop {
        let (one, other) = (a.first()?, b.first()?);
        if one.end <= other.start {
            a = &a[1..];
        } else if other.end <= one.start {
            b = &b[1..];
        } else {
            return Some(one.start.max(other.start));
        }
    }
}
