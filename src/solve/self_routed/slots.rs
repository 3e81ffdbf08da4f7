//! Holds predicted rates to what a conflict-free schedule can carry, and builds that schedule.
//!
//! The mesh does not run it. It shows the verifier, and any other checker, that the airtime exists. Hops take their
//! slots in the order of their links, so a hop fits if it and the earlier ones that it conflicts with fit one period.

use fixedbitset::FixedBitSet;

use super::{
    mesh::{Channels, Mesh},
    traffic::Traffic,
};
use crate::{
    conflict::Spectrum,
    model::{self, LinkId, Plan, Route, Schedule, Slots, Transmission, Tuning},
};

/// The radio hops in the order in which they take their slots, each with the earlier ones that it conflicts with.
fn in_order(mesh: &Mesh, traffic: &Traffic) -> Vec<(usize, Vec<usize>)> {
    let on_air = |(index, hop): (usize, &super::traffic::Hop)| Some((mesh.legs[hop.leg?].link, hop.channel?, index));
    let mut hops: Vec<_> = traffic.hops.iter().enumerate().filter_map(on_air).collect();
    hops.sort_unstable();
    let links = &mesh.scenario.network.links;
    let mut placed = FixedBitSet::with_capacity(links.len());
    let mut first_on = vec![0; placed.len()];
    let mut order = Vec::new();
    for (place, &(link, channel, index)) in hops.iter().enumerate() {
        let mut earlier = Vec::new();
        for other in mesh.conflicts.neighbours_among(link, &placed) {
            let on_link = hops[first_on[other]..place].iter().take_while(|hop| hop.0 == other);
            let share_node = links[link].ends().iter().any(|node| links[other].ends().contains(node));
            let clash = if share_node { Spectrum::clash_on_mast } else { Spectrum::overlap };
            earlier.extend(on_link.filter(|hop| clash(&mesh.spectrum, channel, hop.1)).map(|hop| hop.2));
        }
        if !placed.put(link.into()) {
            first_on[link] = place;
        }
        order.push((index, earlier));
    }
    order
}

/// Slows the flows, whose `rates` are in Mbit/s, wherever they would not fit.
pub fn hold_to_schedule(mesh: &Mesh, traffic: &Traffic, rates: &mut [f64]) {
    let (loads, slot) = (traffic.loads(rates), f64::from(mesh.settings.period).recip());
    let mut excess: Vec<f64> = loads.iter().map(|load| load.max(1.0)).collect();
    for (hop, earlier) in in_order(mesh, traffic) {
        // Each earlier hop may waste most of a slot.
        let room = (1.0 - slot * earlier.len() as f64).max(slot);
        let needed = earlier.iter().fold(loads[hop], |sum, &other| sum + loads[other]) / room;
        for other in earlier.into_iter().chain([hop]) {
            excess[other] = excess[other].max(needed);
        }
    }
    for (flow, rate) in traffic.flows.iter().zip(rates) {
        *rate /= flow.hops.iter().map(|&hop| excess[hop]).fold(1.0, f64::max);
    }
}

/// Nothing if the period has fewer slots than there are hops that conflict.
pub fn plan(mesh: &Mesh, channels: &Channels, traffic: &Traffic, rates: &[f64]) -> Option<Plan> {
    let (loads, period) = (traffic.loads(rates), mesh.settings.period);
    let (mut transmissions, mut transmission_of) = (Vec::<Transmission>::new(), vec![None; traffic.hops.len()]);
    for (hop, earlier) in in_order(mesh, traffic) {
        let earlier = earlier.into_iter().filter_map(|other| transmission_of[other]);
        let taken = earlier.flat_map(|index: usize| transmissions[index].slots.clone()).collect();
        let count = (loads[hop] * f64::from(period) - 1e-9).ceil().max(1.0) as u64;
        let slots = first_free(taken, count, period.into())?;
        let leg = &mesh.legs[traffic.hops[hop].leg?];
        let [source_radio, target_radio] = leg.radios?.map(|radio| mesh.radios[radio].1);
        let tuning = Tuning::new([source_radio, target_radio], traffic.hops[hop].channel?);
        transmission_of[hop] = Some(transmissions.len());
        transmissions.push(Transmission { link: leg.link, tuning, slots });
    }

    let link_of = |hop: usize| -> Option<LinkId> { Some(mesh.legs[traffic.hops[hop].leg?].link) };
    let mut routes = Vec::new();
    for (flow, &rate) in traffic.flows.iter().zip(rates) {
        let hop = |&hop: &usize| {
            Some(model::Hop { link: link_of(hop)?, transmissions: Vec::from_iter(transmission_of[hop]) })
        };
        routes.push(Route {
            demand: flow.demand,
            start: flow.start,
            hops: flow.hops.iter().filter_map(hop).collect(),
            rate,
        });
    }
    Some(Plan::new(mesh.scenario, mesh.assignment(channels), Schedule { period, transmissions }, routes))
}

/// The first `count` slots that are not `taken`.
fn first_free(mut taken: Vec<Slots>, mut count: u64, period: u64) -> Option<Vec<Slots>> {
    taken.sort_by_key(|run| run.start);
    let (mut free, mut next) = (Vec::new(), 0);
    for run in taken.into_iter().chain(std::iter::once(period..period)) {
        let length = run.start.saturating_sub(next).min(count);
        if length > 0 {
            free.push(next..next + length);
            count -= length;
        }
        next = next.max(run.end);
    }
    (count == 0).then_some(free)
}
