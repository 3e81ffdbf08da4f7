//! The schedule, the routes and the forwarding entries as CSV.

use std::io::{self, Write};

use crate::{
    api::{tables, v1},
    files::table::{Cell, write_csv},
};

/// What each radio does, one row for each run of slots, by node, radio and time.
pub fn schedule_csv(plan: &v1::Plan, out: &mut dyn Write) -> io::Result<()> {
    let mut duties = Vec::new();
    for transmission in plan.schedule.iter().flat_map(|schedule| &schedule.transmissions) {
        let (sender, receiver) =
            ((&transmission.source, transmission.source_radio), (&transmission.target, transmission.target_radio));
        for run in transmission.slots.iter().filter(|run| run.count > 0) {
            let duty = |own, action, peer| (own, run.start, run.count, action, peer, &transmission.channel);
            duties.extend([duty(sender, "send", receiver), duty(receiver, "receive", sender)]);
        }
    }
    duties.sort_unstable();
    let rows = duties.into_iter().map(|((node, radio), start, count, action, (peer, peer_radio), channel)| {
        let [radio, first, last, peer_radio] = [radio, start, start + count - 1, peer_radio].map(Cell::number);
        [Cell::text(node), radio, first, last, Cell::text(channel), Cell::text(action), Cell::text(peer), peer_radio]
    });
    write_csv(out, ["node", "radio", "first_slot", "last_slot", "channel", "action", "peer", "peer_radio"], rows)
}

pub fn routes_csv(scenario: &v1::Scenario, plan: &v1::Plan, out: &mut dyn Write) -> io::Result<()> {
    let rows = plan.routes.iter().map(|route| {
        let demand = &scenario.demands[route.demand as usize];
        let kind = match (&demand.source, &demand.target) {
            (Some(_), Some(_)) => "unicast",
            (Some(_), None) => "uplink",
            (None, _) => "downlink",
        };
        let end = |node: Option<&String>| Cell::text(node.map_or("", String::as_str));
        [
            Cell::number(route.demand),
            Cell::text(kind),
            end(route.nodes.first()),
            end(route.nodes.last()),
            Cell::number(route.rate_mbps),
            Cell::number(route.probability),
            Cell::number(route.nodes.len().saturating_sub(1)),
            Cell::text(&route.nodes.join(" > ")),
            Cell::optional(route.delay_slots),
            Cell::optional(route.delay_ms),
        ]
    });
    let header = ["demand", "kind", "first_node", "last_node", "rate_mbps", "probability", "hops", "path"];
    write_csv(out, header.into_iter().chain(["delay_slots", "delay_ms"]), rows)
}

/// One row for each node, flow and next hop. An empty `source` or `target` is the Internet.
pub fn forwarding_csv(plan: &v1::Plan, out: &mut dyn Write) -> io::Result<()> {
    let rows = tables::forwarding(plan).into_iter().map(|(hop, share)| {
        let [source, target, next_hop] =
            [hop.ends[0], hop.ends[1], hop.next_hop].map(|it| Cell::text(it.unwrap_or_default()));
        [Cell::text(hop.node), source, target, Cell::number(hop.ordinal), next_hop, Cell::number(share)]
    });
    write_csv(out, ["node", "source", "target", "ordinal", "next_hop", "share"], rows)
}
