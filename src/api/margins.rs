//! The verifier's findings on SINR as messages: each link's margin, and what is left of a plan that lacks SINR.

use super::v1;
use crate::{
    model::{Hop, Network, Plan, Route, Scenario, decibels},
    verify::{Delivery, Reception},
};

/// Stands for a signal of nothing, which has no figure in dB.
const NO_SIGNAL_DB: f64 = -999.0;

/// Nothing under the other models.
pub fn margin(network: &Network, reception: &Reception) -> Option<v1::SinrMargin> {
    Some(v1::SinrMargin {
        margin_db: decibels(reception.margin).max(NO_SIGNAL_DB),
        sinr_db: decibels(reception.sinr).max(NO_SIGNAL_DB),
        rate_mbps: network.sinr.as_ref()?.rates[reception.rate].mbps,
        slot: reception.slot as u32,
        worst_interferer: reception.interferer.map(|node| network.nodes[node].name.clone()),
    })
}

/// Nothing if every transmission has the SINR for its rate.
pub fn shortfall(scenario: &Scenario, plan: &Plan, delivery: &Delivery) -> Option<v1::SinrShortfall> {
    let received = || (0..).zip(&delivery.receptions).filter_map(|(index, it)| Some((index, it.as_ref()?)));
    let mut failing: Vec<(u32, &Reception)> = received().filter(|(_, it)| it.failing_slots > 0).collect();
    failing.first()?;
    failing.sort_by(|a, b| a.1.margin.total_cmp(&b.1.margin));
    let message = |&(transmission, reception): &(u32, &Reception)| v1::FailingTransmission {
        transmission,
        failing_slots: reception.failing_slots as u32,
        worst: margin(&scenario.network, reception),
    };
    let left = at_rates_that_hold(scenario, plan, delivery);
    Some(v1::SinrShortfall {
        transmissions: failing.iter().map(message).collect(),
        cells: received().map(|(_, it)| it.slots).sum(),
        failing_cells: failing.iter().map(|(_, it)| it.failing_slots).sum(),
        fairness_left: left.fairness,
        throughput_left_mbps: left.throughput,
    })
}

/// Each link's routes share what is left of its capacity, and each route gets what its worst link gives it.
fn at_rates_that_hold(scenario: &Scenario, plan: &Plan, delivery: &Delivery) -> Plan {
    let mut capacities = delivery.capacity.clone();
    for (transmission, reception) in plan.schedule.transmissions.iter().zip(&delivery.receptions) {
        let Some(reception) = reception else { continue };
        let share = reception.slots as f64 / f64::from(plan.schedule.period);
        capacities[transmission.link] -=
            (1.0 - reception.part_left) * share * scenario.dependable_rate(transmission.link, transmission.tuning);
    }
    let part_left = |hop: &Hop| (capacities[hop.link] / delivery.load[hop.link]).max(0.0);
    let slowed = |route: &Route| Route {
        rate: route.rate * route.hops.iter().map(part_left).fold(1.0, f64::min),
        ..route.clone()
    };
    let routes = plan.routes.iter().filter(|route| route.rate.is_finite() && route.rate > 0.0).map(slowed).collect();
    Plan::new(scenario, plan.channels.clone(), plan.schedule.clone(), routes)
}
