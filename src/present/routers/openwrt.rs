//! The folder of settings for OpenWrt: a NetJSON DeviceConfiguration for each router, a script for each that changes,
//! and their order. Only names from [`super::router::plain`] get into the first two.

pub use super::router::Site;
use super::{
    netjson::device,
    rollout::{Visit, outermost_first},
    router::{Router, Today, routers},
    script::script,
    warnings::warnings,
};
use crate::{
    api::{Fault, Phrase, v1},
    files::table::{Cell, to_csv},
    model::{Indexed, NodeId, Plan, Scenario},
};

const INSTRUCTIONS: &str = include_str!("instructions.txt");

pub const ORDER_FILE: &str = "order.csv";

pub struct Export {
    /// Names and contents. There are none if no router changes.
    pub files: Vec<(String, Vec<u8>)>,
    /// How many routers change.
    pub routers: usize,
    pub warnings: Vec<Phrase>,
}

pub fn export(nodes: &[v1::Node], scenario: &Scenario, plan: &Plan, site: &Site) -> Result<Export, Fault> {
    let all = routers(nodes, scenario, plan, site)?;
    let changed = all.iter().filter(|router| router.changes()).count();
    if changed == 0 {
        return Ok(Export { files: Vec::new(), routers: 0, warnings: Vec::new() });
    }
    let mut files = Vec::new();
    for (id, router) in all.indexed::<NodeId>() {
        if !router.radios.is_empty() {
            files.push((format!("{}.json", router.name), format!("{:#}\n", device(router, &all, site)).into_bytes()));
        }
        if router.changes() {
            files.push((format!("{}.sh", router.name), script(router, &nodes[id].label, &all, site).into_bytes()));
        }
    }
    files.push(("README.txt".to_owned(), INSTRUCTIONS.into()));
    files.push((ORDER_FILE.to_owned(), order(nodes, scenario, plan, &all)));
    Ok(Export { files, routers: changed, warnings: warnings(scenario, &all, site) })
}

fn order(nodes: &[v1::Node], scenario: &Scenario, plan: &Plan, all: &[Router]) -> Vec<u8> {
    let exported =
        |channels| outermost_first(&scenario.network, channels).into_iter().filter(|it| all[it.node].changes());
    let mut back_steps = vec![0; nodes.len()];
    for (visit, step) in exported(&plan.channels).zip(1..) {
        back_steps[visit.node] = step;
    }
    let rows = exported(&scenario.operation.today).zip(1..).map(|(Visit { node, through, is_reached }, step)| {
        let changes = all[node].radios.iter().filter(|radio| radio.changes()).map(|radio| match radio.today {
            Today::Stated(today) => format!("{today} to {}", radio.channel),
            Today::Assumed(today) => format!("{today} (assumed) to {}", radio.channel),
            Today::Unconfigured => format!("none to {}", radio.channel),
        });
        let reached = match (through, is_reached) {
            _ if scenario.operation.is_unbuilt => "on site only".to_owned(),
            (Some(neighbour), true) => format!("through {}", nodes[neighbour].id),
            (None, true) => "gateway".to_owned(),
            (_, false) => "on site only".to_owned(),
        };
        [
            Cell::number(step),
            Cell::text(&nodes[node].id),
            Cell::text(&nodes[node].label),
            Cell::text(&format!("{}.sh", all[node].name)),
            Cell::text(&changes.collect::<Vec<_>>().join(", ")),
            Cell::text(&reached),
            Cell::number(back_steps[node]),
        ]
    });
    to_csv(["step", "node", "label", "script", "channel_changes", "reached", "revert_step"], rows)
}
