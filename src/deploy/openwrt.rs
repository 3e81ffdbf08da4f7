//! The folder of settings for OpenWrt: for each router a NetJSON DeviceConfiguration and a script, and the order
//! in which to run them. Only names from [`super::router::plain`] get into the first two.

pub use super::router::Site;
use super::{
    netjson::device,
    rollout::{Visit, outermost_first},
    router::{Router, routers},
    script::script,
};
use crate::{
    api::v1,
    formats::table::{Cell, to_csv},
    model::{Indexed, NodeId, Plan, Scenario},
    wifi::channel::WifiChannel,
};

const INSTRUCTIONS: &str = include_str!("instructions.txt");

pub const ORDER_FILE: &str = "order.csv";

pub struct Export {
    /// Names and contents.
    pub files: Vec<(String, Vec<u8>)>,
    pub routers: usize,
    pub warnings: Vec<String>,
}

pub fn export(nodes: &[v1::Node], scenario: &Scenario, plan: &Plan, site: &Site) -> Result<Export, String> {
    let all = routers(nodes, scenario, plan, &site.country)?;
    let mut files = Vec::new();
    for (id, router) in all.indexed::<NodeId>().filter(|(_, router)| is_exported(router)) {
        if !router.radios.is_empty() {
            files.push((format!("{}.json", router.name), format!("{:#}\n", device(router, &all, site)).into_bytes()));
        }
        files.push((format!("{}.sh", router.name), script(router, &nodes[id].label, &all, site).into_bytes()));
    }
    files.push(("README.txt".to_owned(), INSTRUCTIONS.into()));
    files.push((ORDER_FILE.to_owned(), order(nodes, scenario, plan, &all)));
    Ok(Export { files, routers: all.iter().filter(|it| is_exported(it)).count(), warnings: warnings(scenario) })
}

/// A router without a radio still has a next hop and rate limits, if it has traffic.
fn is_exported(router: &Router) -> bool {
    !router.radios.is_empty() || !router.next_hops.is_empty() || router.limits != [None; 2]
}

fn warnings(scenario: &Scenario) -> Vec<String> {
    let (network, mut warnings) = (&scenario.network, Vec::new());
    if !scenario.operation.is_csma {
        warnings.push(
            "the plan's figures need its TDMA schedule, which OpenWrt does not run; plan with --access csma".into(),
        );
    }
    let named: Vec<_> =
        network.channels.indexed().filter_map(|(id, it)| Some((id, WifiChannel::named(&it.name)?))).collect();
    let mut pairs = named.iter().flat_map(|one| named.iter().map(move |other| (one, other)));
    if let Some(((_, one), (_, other))) = pairs.find(|(a, b)| a.1.overlaps(b.1) && !network.overlap(a.0, b.0)) {
        warnings.push(format!(
            "channels {one} and {other} overlap in 802.11 but not in the scenario; list them in interferes_with"
        ));
    }
    let radios = network.nodes.iter().flat_map(|node| &node.radios);
    let assumed = radios.filter(|radio| radio.current.is_none()).count();
    if assumed > 0 {
        warnings.push(format!(
            "{assumed} radios state no current channel; the order of changes assumes that their links work today"
        ));
    }
    warnings
}

fn order(nodes: &[v1::Node], scenario: &Scenario, plan: &Plan, all: &[Router]) -> Vec<u8> {
    let exported =
        |channels| outermost_first(&scenario.network, channels).into_iter().filter(|it| is_exported(&all[it.node]));
    let mut back_steps = vec![0; nodes.len()];
    for (visit, step) in exported(&plan.channels).zip(1..) {
        back_steps[visit.node] = step;
    }
    let rows = exported(&scenario.operation.today).zip(1..).map(|(Visit { node, through, is_reached }, step)| {
        let changes = all[node]
            .radios
            .iter()
            .filter_map(|radio| Some(format!("{} to {}", radio.leaves.as_ref()?, radio.channel)));
        let reached = match (through, is_reached) {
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
