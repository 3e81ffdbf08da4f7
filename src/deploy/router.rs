//! What a plan asks of each router.

use std::{
    collections::{BTreeMap, HashMap},
    net::Ipv4Addr,
};

use sha2::{Digest, Sha256};

use crate::{
    api::{check::quote, v1},
    model::{Indexed, NodeId, Plan, Scenario},
    wifi::{
        channel::{Band, WifiChannel},
        rules::Country,
    },
};

const LONGEST_NAME: usize = 48;

/// What the map does not say about the routers.
pub struct Site<'a> {
    pub country: Country,
    pub mesh_id: &'a str,
    /// The interface behind which a router's own users sit.
    pub client_interface: &'a str,
}

pub struct Router {
    /// Its id, reduced to what is safe in a file name, a shell script and UCI.
    pub name: String,
    pub address: Option<Ipv4Addr>,
    pub radios: Vec<RadioSetting>,
    pub next_hops: Vec<NextHop>,
    /// What its own users may send, and receive, in Mbit/s. Absent if they ask for nothing.
    pub limits: [Option<f64>; 2],
}

pub struct RadioSetting {
    pub channel: WifiChannel,
    /// The id of today's channel, if the plan leaves it.
    pub leaves: Option<String>,
}

pub struct NextHop {
    /// Absent for the Internet.
    pub destination: Option<NodeId>,
    pub neighbour: NodeId,
    /// Absent for a cable.
    pub radio: Option<u8>,
    pub mbps: f64,
}

/// Letters, digits, dots and dashes; anything else becomes an underscore.
pub fn plain(text: &str) -> String {
    let keep = |(place, it): (usize, char)| {
        if it.is_ascii_alphanumeric() || (place > 0 && ".-".contains(it)) { it } else { '_' }
    };
    text.chars().take(LONGEST_NAME).enumerate().map(keep).collect()
}

/// Names that stay apart even where the file system ignores case.
fn names(nodes: &[v1::Node]) -> Vec<String> {
    let mut counts: HashMap<String, usize> = HashMap::new();
    for node in nodes {
        *counts.entry(plain(&node.id).to_lowercase()).or_default() += 1;
    }
    let name = |node: &v1::Node| match plain(&node.id) {
        name if counts[&name.to_lowercase()] == 1 => name,
        name => format!("{name}+{}", &format!("{:x}", Sha256::digest(&node.id))[..12]),
    };
    nodes.iter().map(name).collect()
}

/// One for each node. Fails if a radio hops, or is on a channel that 802.11 or the country does not have.
pub fn routers(nodes: &[v1::Node], scenario: &Scenario, plan: &Plan, country: &Country) -> Result<Vec<Router>, String> {
    let network = &scenario.network;
    let mut routers = Vec::new();
    for ((id, node), name) in nodes.indexed::<NodeId>().zip(names(nodes)) {
        let setting = |number: u8| {
            let radio = format!("radio {number} of {}", quote(&node.id));
            let (Some(&planned), Some(&today)) =
                (plan.channels.get(&(id, number)), scenario.operation.today.get(&(id, number)))
            else {
                return Err(format!("{radio} hops between channels, which OpenWrt cannot do; plan with --access csma"));
            };
            let id = &network.channels[planned].name;
            let remedy = "import with --preset openwrt, or name channels as in 6, 36 and 36-48";
            let channel = WifiChannel::named(id)
                .ok_or_else(|| format!("{radio}: 802.11 has no channel {}; {remedy}", quote(id)))?;
            country
                .terms(channel)
                .ok_or_else(|| format!("{radio}: channel {channel} is not allowed in {}", country.code))?;
            Ok(RadioSetting { channel, leaves: (planned != today).then(|| network.channels[today].name.clone()) })
        };
        let radios = (0..node.radios.len() as u8).map(setting).collect::<Result<_, _>>()?;
        let address = node.address.parse().or(node.id.parse()).ok();
        routers.push(Router { name, address, radios, next_hops: Vec::new(), limits: [None; 2] });
    }
    for (_, demand) in scenario.planned_demands() {
        for (side, end) in [demand.source, demand.target].into_iter().enumerate() {
            if let Some(node) = end {
                routers[node].limits[side] = Some(0.0);
            }
        }
    }
    add_routes(&mut routers, scenario, plan);
    Ok(routers)
}

fn add_routes(routers: &mut [Router], scenario: &Scenario, plan: &Plan) {
    let mut radio_of = HashMap::new();
    for transmission in &plan.schedule.transmissions {
        radio_of.entry(transmission.link).or_insert(transmission.tuning.source_radio);
    }
    let mut traffic: BTreeMap<_, f64> = BTreeMap::new();
    for route in &plan.routes {
        let demand = &scenario.demands[route.demand];
        for (side, end) in [demand.source, demand.target].into_iter().enumerate() {
            if let Some(node) = end {
                *routers[node].limits[side].get_or_insert(0.0) += route.rate;
            }
        }
        for hop in &route.hops {
            let named = hop.transmissions.first().map(|&index| plan.schedule.transmissions[index].tuning.source_radio);
            let [node, neighbour] = scenario.network.links[hop.link].ends();
            *traffic
                .entry((node, demand.target, neighbour, named.or(radio_of.get(&hop.link).copied())))
                .or_default() += route.rate;
        }
    }
    for ((node, destination, neighbour, radio), mbps) in traffic {
        routers[node].next_hops.push(NextHop { destination, neighbour, radio, mbps });
    }
}

pub fn band_name(channel: WifiChannel) -> &'static str {
    if channel.band() == Band::Ghz2 { "2g" } else { "5g" }
}

/// Never 0, which would mean no limit.
pub fn kilobits(mbps: f64) -> u64 {
    ((mbps * 1e3 + 1e-6) as u64).max(1)
}

pub fn destination<'a>(hop: &NextHop, all: &'a [Router]) -> &'a str {
    hop.destination.map_or("Internet", |node| &all[node].name)
}
