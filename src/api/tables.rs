//! A plan as each node sees it: its radios' duties, and its forwarding entries.

use std::collections::BTreeMap;

use super::v1::{self, RadioAction};
use crate::model::{Cells, Slots};

/// A transmission by its names, which also outlive the nodes that they name: each end's node and radio, and the channel.
pub type Named<'a> = ([(&'a str, u32); 2], &'a str);

/// The share of each forwarding entry, by its node, demand and next hop.
pub type Forwarding<'a> = BTreeMap<(&'a str, u32, Option<&'a str>), f64>;

pub fn of(plan: &v1::Plan) -> Vec<v1::NodeTable> {
    let mut tables = BTreeMap::<&str, v1::NodeTable>::new();
    for (node, duty) in duties(&cells(plan.schedule.as_ref())) {
        tables.entry(node).or_default().duties.push(duty);
    }
    for (node, entry) in forwarding(plan).iter().map(entry) {
        tables.entry(node).or_default().forwarding.push(entry);
    }
    tables.into_iter().map(|(node, table)| v1::NodeTable { node: node.to_owned(), ..table }).collect()
}

pub fn cells(schedule: Option<&v1::Schedule>) -> Cells<Named<'_>> {
    let mut runs = Vec::new();
    for it in schedule.iter().flat_map(|schedule| &schedule.transmissions) {
        let name = ([(&*it.source, it.source_radio), (&*it.target, it.target_radio)], &*it.channel);
        runs.extend(it.slots.iter().map(|run| (name, run.start.into()..u64::from(run.start) + u64::from(run.count))));
    }
    runs.into_iter().collect()
}

pub fn slot_run(run: Slots) -> v1::SlotRun {
    v1::SlotRun { start: run.start as u32, count: (run.end - run.start) as u32 }
}

/// The two ends of each transmission, each with its node.
pub fn duties<'a>(cells: &Cells<Named<'a>>) -> Vec<(&'a str, v1::RadioDuty)> {
    let mut duties = Vec::new();
    for (&([sender, receiver], channel), runs) in cells.iter() {
        let slots: Vec<_> = runs.map(slot_run).collect();
        for ((node, radio), action, (peer, peer_radio)) in
            [(sender, RadioAction::Send, receiver), (receiver, RadioAction::Receive, sender)]
        {
            let (action, channel, peer, slots) = (action.into(), channel.to_owned(), peer.to_owned(), slots.clone());
            duties.push((node, v1::RadioDuty { radio, action, channel, peer, peer_radio, slots }));
        }
    }
    duties.sort_by_key(|(node, duty)| (*node, duty.radio, duty.slots[0].start));
    duties
}

pub fn forwarding(plan: &v1::Plan) -> Forwarding<'_> {
    let (mut entries, mut passing) = (Forwarding::new(), BTreeMap::<_, f64>::new());
    for route in plan.routes.iter().filter(|route| route.rate_mbps > 0.0) {
        for (place, node) in route.nodes.iter().map(String::as_str).enumerate() {
            let next_hop = route.nodes.get(place + 1).map(String::as_str);
            *entries.entry((node, route.demand, next_hop)).or_default() += route.rate_mbps;
            *passing.entry((node, route.demand)).or_default() += route.rate_mbps;
        }
    }
    for (&(node, demand, _), share) in &mut entries {
        *share /= passing[&(node, demand)];
    }
    entries
}

/// An item of [`Forwarding`] as a message, with its node.
pub fn entry<'a>(
    (&(node, demand, next_hop), &share): (&(&'a str, u32, Option<&str>), &f64),
) -> (&'a str, v1::ForwardingEntry) {
    (node, v1::ForwardingEntry { demand, next_hop: next_hop.map(str::to_owned), share })
}
