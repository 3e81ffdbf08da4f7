//! The folder of settings for OpenWrt: for each router a NetJSON DeviceConfiguration and a script, and the order
//! in which to run them. Only names from [`plain`] get into the first two.

use serde_json::{Value, json};

use super::{
    rollout::{Visit, outermost_first},
    router::{NextHop, Router, plain, routers},
};
use crate::{
    api::v1,
    formats::table::{Cell, to_csv},
    model::{Indexed, NodeId, Plan, Scenario},
    wifi::{
        channel::{Band, WifiChannel},
        rules::Country,
    },
};

const SCRIPT: &str = include_str!("router.sh");
const INSTRUCTIONS: &str = include_str!("instructions.txt");

/// The line of [`SCRIPT`] that the router's own settings replace.
const SETTINGS_MARK: &str = "# The router's settings go here.\n";

pub const ORDER_FILE: &str = "order.csv";

/// What the map does not say about the routers.
pub struct Site<'a> {
    pub country: Country,
    pub mesh_id: &'a str,
    /// The interface behind which a router's own users sit.
    pub client_interface: &'a str,
}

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

fn band_name(channel: WifiChannel) -> &'static str {
    if channel.band() == Band::Ghz2 { "2g" } else { "5g" }
}

/// Never 0, which would mean no limit.
fn kilobits(mbps: f64) -> u64 {
    ((mbps * 1e3 + 1e-6) as u64).max(1)
}

fn destination<'a>(hop: &NextHop, all: &'a [Router]) -> &'a str {
    hop.destination.map_or("Internet", |node| &all[node].name)
}

fn device(router: &Router, all: &[Router], site: &Site) -> Value {
    let radios = router.radios.iter().enumerate().map(|(number, radio)| {
        let protocol = if radio.channel.band() == Band::Ghz2 { "802.11n" } else { "802.11ac" };
        json!({
            "name": format!("radio{number}"), "protocol": protocol, "band": band_name(radio.channel),
            "channel": radio.channel.first, "channel_width": radio.channel.width_mhz(), "country": site.country.code,
        })
    });
    let interfaces = (0..router.radios.len()).map(|number| {
        let wireless = json!({ "radio": format!("radio{number}"), "mode": "802.11s", "mesh_id": site.mesh_id });
        json!({ "name": format!("mesh{number}"), "type": "wireless", "wireless": wireless })
    });
    let next_hops = router.next_hops.iter().enumerate().map(|(number, hop)| {
        json!({
            "config_name": "next_hop", "config_value": format!("hop{number}"), "destination": destination(hop, all),
            "neighbour": all[hop.neighbour].name, "via": hop.radio.map_or("cable".to_owned(), |it| format!("radio{it}")),
            "kbit": kilobits(hop.mbps),
        })
    });
    let mut device = json!({
        "type": "DeviceConfiguration", "radios": radios.collect::<Vec<_>>(), "interfaces": interfaces.collect::<Vec<_>>(),
    });
    if !router.next_hops.is_empty() {
        device["meshplan"] = next_hops.collect();
    }
    if router.limits != [None; 2] {
        // On the users' side, SQM's download is what they send.
        let [download, upload] = router.limits.map(|mbps| mbps.map_or(0, kilobits));
        device["sqm"] = json!([{
            "config_name": "queue", "config_value": "meshplan", "enabled": true, "interface": site.client_interface,
            "download": download, "upload": upload, "qdisc": "cake", "script": "piece_of_cake.qos",
        }]);
    }
    device
}

fn script(router: &Router, label: &str, all: &[Router], site: &Site) -> String {
    let radios = router.radios.iter().enumerate().map(|(number, radio)| {
        let rank = 1 + router.radios[..number].iter().filter(|it| it.channel.band() == radio.channel.band()).count();
        format!("\n{} {rank} {} {}", band_name(radio.channel), radio.channel.first, radio.channel.width_mhz())
    });
    let next_hops = router.next_hops.iter().map(|hop| {
        let address =
            |node: NodeId, suffix: &str| all[node].address.map_or("-".to_owned(), |it| format!("{it}{suffix}"));
        let target = hop.destination.map_or("0.0.0.0/0".to_owned(), |node| address(node, "/32"));
        let (radio, neighbour) = (hop.radio.map_or("cable".to_owned(), |it| it.to_string()), &all[hop.neighbour].name);
        format!(
            "\n{} {neighbour} {radio} {} {target} {}",
            destination(hop, all),
            kilobits(hop.mbps),
            address(hop.neighbour, "")
        )
    });
    let [uplink, downlink] = router.limits.map(|mbps| mbps.map_or(0, kilobits));
    let settings = format!(
        "# Router {} {}\nCOUNTRY='{}'\n\
         # band, which radio of that band, channel, MHz\nRADIOS='{}'\n\
         # destination, neighbour, radio, kbit/s, their two addresses\nNEXT_HOPS='{}'\n\
         # What this router's own users may send and receive; 0 means no limit.\n\
         UPLINK_KBIT={uplink}\nDOWNLINK_KBIT={downlink}\nCLIENTS=${{CLIENTS:-{}}}\n",
        router.name,
        plain(label),
        site.country.code,
        radios.collect::<String>(),
        next_hops.collect::<String>(),
        site.client_interface,
    );
    SCRIPT.replacen(SETTINGS_MARK, &settings, 1)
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
