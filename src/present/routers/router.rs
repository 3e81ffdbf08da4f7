//! What a plan asks of each router.

use std::{
    collections::{BTreeMap, HashMap},
    net::Ipv4Addr,
};

use sha2::{Digest, Sha256};

use crate::{
    api::{Fault, field, phrase, quote, v1},
    model::{Indexed, NodeId, Plan, Scenario},
    radio::wifi::{
        channel::{Band, WifiChannel},
        rules::Country,
    },
};

const LONGEST_NAME: usize = 48;

/// What the map does not say about the routers, and what is to be written beside the channels.
pub struct Site<'a> {
    pub country: Country,
    pub mesh_id: &'a str,
    /// The network that mesh interfaces join. Absent if each has one of its own.
    pub mesh_network: Option<&'a str>,
    pub runs_batman: bool,
    /// The interface behind which a router's own users sit.
    pub client_interface: &'a str,
    pub has_rate_limits: bool,
    pub has_static_routes: bool,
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

impl Router {
    pub fn changes(&self) -> bool {
        self.radios.iter().any(RadioSetting::changes) || !self.next_hops.is_empty() || self.limits != [None; 2]
    }
}

pub struct RadioSetting {
    pub channel: WifiChannel,
    pub today: Today,
    pub standard: v1::WifiStandard,
}

/// What is known of the channel that a radio is on.
#[derive(Clone, Copy)]
pub enum Today {
    Stated(WifiChannel),
    Assumed(WifiChannel),
    Unconfigured,
}

impl RadioSetting {
    pub fn changes(&self) -> bool {
        !matches!(self.today, Today::Stated(today) | Today::Assumed(today) if today == self.channel)
    }

    /// Whether its primary channel changes, and not only its width.
    pub fn moves(&self) -> bool {
        !matches!(self.today, Today::Stated(today) | Today::Assumed(today) if today.primary() == self.channel.primary())
    }

    /// Whether the planned channel is only a guess at the one that the radio is on, and so must not be written.
    pub fn is_guess(&self) -> bool {
        matches!(self.today, Today::Assumed(_)) && !self.moves()
    }
}

pub struct NextHop {
    /// Absent for the Internet.
    pub destination: Option<NodeId>,
    pub neighbour: NodeId,
    /// Absent for a cable.
    pub radio: Option<u8>,
    pub mbps: f64,
}

pub struct StaticRoute {
    pub radio: u8,
    /// A network, as in 10.0.0.7/32.
    pub target: String,
    pub gateway: Ipv4Addr,
}

impl NextHop {
    /// Nothing for a cable, whose interface is not known, or where an address is missing.
    pub fn static_route(&self, all: &[Router]) -> Option<StaticRoute> {
        let target = match self.destination {
            Some(node) => format!("{}/32", all[node].address?),
            None => "0.0.0.0/0".to_owned(),
        };
        Some(StaticRoute { radio: self.radio?, target, gateway: all[self.neighbour].address? })
    }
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
pub fn routers(nodes: &[v1::Node], scenario: &Scenario, plan: &Plan, site: &Site) -> Result<Vec<Router>, Fault> {
    let (network, country) = (&scenario.network, &site.country);
    let mut routers = Vec::new();
    for ((id, node), name) in nodes.indexed::<NodeId>().zip(names(nodes)) {
        let setting = |number: u8| {
            let radio = format!("radio {number} of {}", quote(&node.id));
            let (Some(&planned), Some(&today)) =
                (plan.channels.get(&(id, number)), scenario.operation.today.get(&(id, number)))
            else {
                let fault = Fault::new(format!("{radio} hops between channels, which OpenWrt cannot do"));
                return Err(fault.remedy(phrase!("plan with ", field::ACCESS.choice(v1::Access::Csma.as_str_name()))));
            };
            let is_assumed = network.nodes[id].radios[usize::from(number)].is_current_assumed;
            let id = &network.channels[planned].name;
            let channel = WifiChannel::named(id).ok_or_else(|| {
                Fault::new(format!("{radio}: 802.11 has no channel {}", quote(id)))
                    .remedy(phrase!("import with ", field::PRESET.choice(v1::Preset::Openwrt.as_str_name())))
                    .remedy("name channels as in 6, 36 and 36-48".into())
            })?;
            country
                .terms(channel)
                .ok_or_else(|| format!("{radio}: channel {channel} is not allowed in {}", country.code))?;
            let today = match WifiChannel::named(&network.channels[today].name) {
                _ if node.radios[usize::from(number)].unconfigured => Today::Unconfigured,
                // On a router, another band is another radio, whose channel is not known.
                Some(today) if today.band() != channel.band() => Today::Unconfigured,
                Some(today) if is_assumed => Today::Assumed(today),
                Some(today) => Today::Stated(today),
                None => Today::Unconfigured,
            };
            Ok(RadioSetting { channel, today, standard: node.radios[usize::from(number)].standard() })
        };
        let radios = (0..node.radios.len() as u8).map(setting).collect::<Result<_, _>>()?;
        let address = node.address.parse().or(node.id.parse()).ok();
        routers.push(Router { name, address, radios, next_hops: Vec::new(), limits: [None; 2] });
    }
    refuse_guesses(&routers, scenario)?;
    if site.has_rate_limits {
        add_limits(&mut routers, scenario, plan);
    }
    if site.has_static_routes {
        add_routes(&mut routers, scenario, plan);
    }
    Ok(routers)
}

/// Fails if a radio is to join a neighbour on a channel that is only a guess. A wrong guess would break their link.
fn refuse_guesses(routers: &[Router], scenario: &Scenario) -> Result<(), Fault> {
    let network = &scenario.network;
    for link in network.links.iter().filter(|link| !link.wired) {
        for (sender, one) in (0..).zip(&routers[link.source].radios) {
            for (receiver, other) in (0..).zip(&routers[link.target].radios) {
                if one.channel.primary() != other.channel.primary() || link.radio_factor([sender, receiver]) == 0.0 {
                    continue;
                }
                let [moving, staying] = if one.moves() && other.is_guess() {
                    [link.source, link.target]
                } else if other.moves() && one.is_guess() {
                    [link.target, link.source]
                } else {
                    continue;
                };
                let ([moving, staying], channel) =
                    ([moving, staying].map(|it| quote(&network.nodes[it].name)), one.channel);
                let cause = format!(
                    "{moving} would move to channel {channel} to meet {staying}, but that router's channel is \
                     only a guess"
                );
                let remedy = phrase!("import today's channels with ", field::CURRENT_CHANNELS, ", and plan again");
                return Err(Fault::new(cause).remedy(remedy));
            }
        }
    }
    Ok(())
}

fn add_limits(routers: &mut [Router], scenario: &Scenario, plan: &Plan) {
    let unserved = scenario.planned_demands().map(|(_, demand)| (demand, 0.0));
    let served = plan.routes.iter().map(|route| (&scenario.demands[route.demand], route.rate));
    for (demand, mbps) in unserved.chain(served) {
        for (side, end) in [demand.source, demand.target].into_iter().enumerate() {
            if let Some(node) = end {
                *routers[node].limits[side].get_or_insert(0.0) += mbps;
            }
        }
    }
}

fn add_routes(routers: &mut [Router], scenario: &Scenario, plan: &Plan) {
    let mut radio_of = HashMap::new();
    for transmission in &plan.schedule.transmissions {
        radio_of.entry(transmission.link).or_insert(transmission.tuning.source_radio);
    }
    let mut traffic: BTreeMap<_, f64> = BTreeMap::new();
    for route in &plan.routes {
        let demand = &scenario.demands[route.demand];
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
