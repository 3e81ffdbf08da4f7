//! A ranking of outages as CSV.

use std::collections::HashMap;

use crate::{
    api::v1,
    files::table::{Cell, to_csv},
    present::words::advice::purchases,
};

const HEADER: [&str; 15] = [
    "node",
    "cut_off_demands",
    "fairness",
    "label",
    "link_source",
    "link_target",
    "cut_off_mbps",
    "fairness_upper_bound",
    "island_fairness",
    "value",
    "misses_floors",
    "backhaul_cut_off_demands",
    "backhaul_fairness",
    "remedy",
    "remedy_cost",
];

/// A row for each node and link, the worst first. A gateway's row also has the loss of its backhaul alone.
pub fn outages_csv(scenario: &v1::Scenario, ranking: &v1::OutageRanking) -> Vec<u8> {
    let nodes = scenario.topology.iter().flat_map(|topology| &topology.nodes);
    let labels: HashMap<&str, &str> = nodes.map(|node| (node.id.as_str(), node.label.as_str())).collect();
    let (backhauls, others): (Vec<_>, Vec<_>) =
        ranking.outages.iter().partition(|it| it.kind() == v1::OutageKind::Backhaul);
    let backhauls: HashMap<_, _> = backhauls.into_iter().map(|it| (&it.nodes, it)).collect();
    let row = |outage: &v1::Outage| {
        let [node, source, target] = match outage.nodes.as_slice() {
            [node] => [node, "", ""],
            [source, target] => ["", source, target],
            _ => [""; 3],
        };
        let (backhaul, remedy) = (backhauls.get(&outage.nodes), outage.remedy.as_ref());
        [
            Cell::text(node),
            Cell::optional(outage.cut_off_demands),
            Cell::optional(outage.fairness),
            Cell::text(labels.get(node).unwrap_or(&"")),
            Cell::text(source),
            Cell::text(target),
            Cell::optional(outage.cut_off_demands.map(|_| outage.cut_off_mbps)),
            Cell::optional(outage.fairness_upper_bound),
            Cell::optional(outage.island_fairness),
            Cell::optional(outage.value),
            Cell::number(outage.misses_floors),
            Cell::optional(backhaul.and_then(|it| it.cut_off_demands)),
            Cell::optional(backhaul.and_then(|it| it.fairness)),
            Cell::text(&remedy.map(|it| purchases(&it.steps)).unwrap_or_default()),
            Cell::optional(remedy.map(|it| it.cost)),
        ]
    };
    to_csv(HEADER, others.into_iter().map(row))
}
