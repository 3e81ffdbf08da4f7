//! A plan as each node sees it: its radios' duties, and its forwarding entries.

use std::collections::{BTreeMap, HashMap};

use super::v1::{self, RadioAction};
use crate::model::{Cells, Demand, Scenario, Slots};

/// A transmission by its names, which also outlive the nodes that they name: each end's node and radio, the channel,
/// and the bits of its rate.
pub type Named<'a> = ([(&'a str, u32); 2], &'a str, Option<u64>);

/// A forwarding entry without its share.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct NextHop<'a> {
    pub node: &'a str,
    /// The flow's source and target.
    pub ends: [Option<&'a str>; 2],
    pub ordinal: u32,
    pub next_hop: Option<&'a str>,
}

/// For each demand, the name that outlasts its index.
pub fn flows(scenario: &Scenario) -> Vec<v1::Flow> {
    let mut counts = HashMap::<_, u32>::new();
    let flow = |demand: &Demand| {
        let ordinal = *counts.entry((demand.source, demand.target)).and_modify(|count| *count += 1).or_default();
        let [source, target] =
            [demand.source, demand.target].map(|end| Some(scenario.network.nodes[end?].name.clone()));
        v1::Flow { source, target, ordinal }
    };
    scenario.demands.iter().map(flow).collect()
}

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
        let name = (
            [(&*it.source, it.source_radio), (&*it.target, it.target_radio)],
            &*it.channel,
            it.rate_mbps.map(f64::to_bits),
        );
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
    for (&([sender, receiver], channel, rate), runs) in cells.iter() {
        let (slots, rate_mbps): (Vec<_>, _) = (runs.map(slot_run).collect(), rate.map(f64::from_bits));
        for ((node, radio), action, (peer, peer_radio)) in
            [(sender, RadioAction::Send, receiver), (receiver, RadioAction::Receive, sender)]
        {
            let (action, channel, peer, slots) = (action.into(), channel.to_owned(), peer.to_owned(), slots.clone());
            duties.push((node, v1::RadioDuty { radio, action, channel, peer, peer_radio, slots, rate_mbps }));
        }
    }
    duties.sort_by_key(|(node, duty)| (*node, duty.radio, duty.slots[0].start));
    duties
}

/// The share of each entry.
pub fn forwarding(plan: &v1::Plan) -> BTreeMap<NextHop<'_>, f64> {
    let (mut entries, mut passing) = (BTreeMap::<_, f64>::new(), BTreeMap::<_, f64>::new());
    for route in plan.routes.iter().filter(|route| route.rate_mbps > 0.0) {
        let Some(flow) = plan.flows.get(route.demand as usize) else { continue };
        let (ends, ordinal) = ([flow.source.as_deref(), flow.target.as_deref()], flow.ordinal);
        for (place, node) in route.nodes.iter().map(String::as_str).enumerate() {
            let next_hop = route.nodes.get(place + 1).map(String::as_str);
            *entries.entry(NextHop { node, ends, ordinal, next_hop }).or_default() += route.rate_mbps;
            *passing.entry((node, ends, ordinal)).or_default() += route.rate_mbps;
        }
    }
    for (hop, share) in &mut entries {
        *share /= passing[&(hop.node, hop.ends, hop.ordinal)];
    }
    entries
}

/// An item of [`forwarding`] as a message, with its node.
pub fn entry<'a>((hop, &share): (&NextHop<'a>, &f64)) -> (&'a str, v1::ForwardingEntry) {
    let [source, target, next_hop] = [hop.ends[0], hop.ends[1], hop.next_hop].map(|name| name.map(str::to_owned));
    (hop.node, v1::ForwardingEntry { flow: Some(v1::Flow { source, target, ordinal: hop.ordinal }), next_hop, share })
}
