//! The schedule, the routes and the forwarding entries as CSV.

use std::io::{self, Write};

use crate::{
    api::{tables, v1},
    files::table::{Cell, write_csv},
};

/// What each radio does, one row for each run of slots, by node, radio and time.
pub fn schedule_csv(plan: &v1::Plan, out: &mut dyn Write) -> io::Result<()> {
    let (duties, mut runs) = (tables::duties(&tables::cells(plan.schedule.as_ref())), Vec::new());
    for (node, duty) in &duties {
        runs.extend(duty.slots.iter().map(|run| (*node, duty, run)));
    }
    runs.sort_by_key(|&(node, duty, run)| (node, duty.radio, run.start));
    // Only a plan under SINR has rates of its own.
    let has_rates = duties.iter().any(|(_, duty)| duty.rate_mbps.is_some());
    let rows = runs.into_iter().map(|(node, duty, run)| {
        let [radio, first, last, peer_radio] =
            [duty.radio, run.start, run.start + run.count - 1, duty.peer_radio].map(Cell::number);
        let action = Cell::text(if duty.action() == v1::RadioAction::Send { "send" } else { "receive" });
        let cells = [
            Cell::text(node),
            radio,
            first,
            last,
            Cell::text(&duty.channel),
            action,
            Cell::text(&duty.peer),
            peer_radio,
        ];
        cells.into_iter().chain(has_rates.then(|| Cell::optional(duty.rate_mbps)))
    });
    let header = ["node", "radio", "first_slot", "last_slot", "channel", "action", "peer", "peer_radio"];
    write_csv(out, header.into_iter().chain(has_rates.then_some("rate_mbps")), rows)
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
