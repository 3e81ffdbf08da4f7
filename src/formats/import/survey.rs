//! What a file says about a network, and the repairs that real files need.

use std::{
    collections::{HashMap, HashSet},
    net::IpAddr,
};

use super::{
    Notes, Routing,
    account::{Account, Kind, RecordId},
    quantities::frequencies::Tuning,
};
use crate::{
    api::v1,
    model::Point,
    wifi::{
        channel::{Band, WifiChannel},
        models::Standard,
    },
};

/// No Wi-Fi link is longer; one that seems so has an end in the wrong place.
const LONGEST_RADIO_LINK_M: f64 = 100_000.0;

/// Readers copy only these fields, so contact details have nowhere to go.
pub struct Site {
    pub id: String,
    pub record: RecordId,
    pub label: String,
    /// Other names by which links may refer to it.
    pub addresses: Vec<String>,
    pub position: Option<v1::Position>,
    pub state: State,
    pub is_gateway: bool,
    /// It is taken for a gateway if neither the file nor the user names any.
    pub is_likely_gateway: bool,
    /// meshviewer's `is_gateway`: part of the mesh only if it has mesh links.
    pub is_vpn_server: bool,
    /// Its way to the Internet begins with this VPN server, so it has an uplink unless the mesh leads there.
    pub server_hop: Option<String>,
    pub backhaul_mbps: Option<f64>,
    /// What the file calls its hardware, as free text.
    pub models: Vec<String>,
    /// Its own address, from which Gluon derives those of its interfaces.
    pub mac: Option<String>,
    pub clients: Option<f64>,
    /// It has clients in these bands, and so has radios there.
    pub client_bands: Vec<Band>,
    /// Its mesh radios, if the router itself has reported them.
    pub measured: Vec<MeasuredRadio>,
    /// What a table says of its one radio.
    pub tuning: Option<Tuning>,
    pub radios: Option<usize>,
    pub radios_at_least: usize,
    pub transmission_range_m: Option<f64>,
    pub interference_range_m: Option<f64>,
    pub uplink_mbps: Option<f64>,
    pub downlink_mbps: Option<f64>,
}

/// What a router reports of one radio.
pub struct MeasuredRadio {
    pub channel: WifiChannel,
    /// The address of its mesh interface, in lower case.
    pub interface: Option<String>,
    pub standard: Option<Standard>,
    /// The 20 MHz channels that it may send on. Empty if they are not known.
    pub usable: Vec<WifiChannel>,
    pub peers: Vec<Peer>,
    /// The share of the time that other networks take, on the 20 MHz channels where it was measured.
    pub busy: Vec<(WifiChannel, f64)>,
}

/// A neighbour of a radio, and the rate at which the radio sends to it.
pub struct Peer {
    pub address: String,
    pub phy_mbps: f64,
    pub width_mhz: usize,
}

impl MeasuredRadio {
    pub fn on(channel: WifiChannel) -> Self {
        Self { channel, interface: None, standard: None, usable: Vec::new(), peers: Vec::new(), busy: Vec::new() }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    #[default]
    Up,
    Planned,
    Down,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Medium {
    Tunnel,
    #[default]
    Radio,
    Cable,
    /// What batman-adv's maps call everything but Wi-Fi and VPN. It is mostly cable.
    Other,
}

/// A link as listed. It stands for both directions, unless the other is listed too.
#[derive(Clone)]
pub struct Connection {
    /// A line on a map may lack them.
    pub ends: [String; 2],
    pub record: RecordId,
    /// The vertices of its line, if it is drawn on a map.
    pub path: Vec<Option<v1::Position>>,
    pub medium: Medium,
    pub states_medium: bool,
    pub state: State,
    /// From 0 to 1, along the link and against it, as far as the file says.
    pub quality: [Option<f64>; 2],
    pub rate_mbps: Option<f64>,
    /// Of the channel on which it has that rate.
    pub width_mhz: Option<f64>,
    pub band: Option<Band>,
    pub channel: Option<WifiChannel>,
    /// The address of the interface at each end.
    pub interfaces: [Option<String>; 2],
}

#[derive(Default)]
pub struct Survey {
    /// Empty if the file gives the network none.
    pub name: String,
    pub sites: Vec<Site>,
    /// Absent if links are to be derived from positions.
    pub links: Option<Vec<Connection>>,
    /// What to ask before that is done, since the file seems to list links that were not read.
    pub unread_links: Option<String>,
    /// The routing protocol that the file comes from.
    pub routing: Option<Routing>,
    /// The file is of a kind that only Gluon networks publish.
    pub is_gluon: bool,
}

impl Connection {
    pub fn new(ends: [String; 2], record: RecordId) -> Self {
        Self {
            ends,
            record,
            path: Vec::new(),
            medium: Medium::Radio,
            states_medium: false,
            state: State::Up,
            quality: [None; 2],
            rate_mbps: None,
            width_mhz: None,
            band: None,
            channel: None,
            interfaces: [None, None],
        }
    }
}

impl Site {
    pub fn new(id: String, record: RecordId) -> Self {
        Self {
            id,
            record,
            label: String::new(),
            addresses: Vec::new(),
            position: None,
            state: State::Up,
            is_gateway: false,
            is_likely_gateway: false,
            is_vpn_server: false,
            server_hop: None,
            backhaul_mbps: None,
            models: Vec::new(),
            mac: None,
            clients: None,
            client_bands: Vec::new(),
            measured: Vec::new(),
            tuning: None,
            radios: None,
            radios_at_least: 0,
            transmission_range_m: None,
            interference_range_m: None,
            uplink_mbps: None,
            downlink_mbps: None,
        }
    }

    pub fn is_up(&self) -> bool {
        self.state == State::Up
    }

    /// Empty if it has none, or if its id is one.
    pub fn ipv4_address(&self) -> String {
        let is_ipv4 = |name: &&String| name.parse::<std::net::Ipv4Addr>().is_ok();
        self.addresses.iter().find(is_ipv4).filter(|_| !is_ipv4(&&self.id)).cloned().unwrap_or_default()
    }

    pub fn point(&self) -> Option<Point> {
        self.position.map(point)
    }
}

pub fn point(position: v1::Position) -> Point {
    let degrees = position.latitude_deg.zip(position.longitude_deg);
    degrees.map_or(Point::on_plane(position.x_m, position.y_m), |(latitude, longitude)| {
        Point::on_globe(latitude, longitude)
    })
}

/// That of the network which an id ends in, as in "id_10.0.0.1_10.0.1.0/24". A host's address is none.
fn prefix_length(id: &str) -> Option<u8> {
    let (address, length) = id.rsplit('_').next()?.split_once('/')?;
    let (bits, width) = match address.parse().ok()? {
        IpAddr::V4(address) => (u128::from(address.to_bits()), 32),
        IpAddr::V6(address) => (address.to_bits(), 128),
    };
    let (length, is_attached) = (length.parse::<u8>().ok()?, id.contains('_'));
    (is_attached || (u32::from(length) < width && bits.trailing_zeros() >= width - u32::from(length))).then_some(length)
}

impl Survey {
    pub fn with_links(links: Vec<Connection>) -> Self {
        Self { links: Some(links), ..Default::default() }
    }

    /// Adds another layer of the same map.
    pub fn absorb(&mut self, layer: Self) {
        if self.name.is_empty() {
            self.name = layer.name;
        }
        self.sites.extend(layer.sites);
        if let Some(links) = layer.links {
            self.add_links(links);
        }
        self.unread_links = self.unread_links.take().or(layer.unread_links);
        self.routing = self.routing.or(layer.routing);
        self.is_gluon |= layer.is_gluon;
    }

    /// Makes a site of every name at the end of a link.
    pub fn add_sites_of_links(&mut self, account: &mut Account) {
        let mut seen = HashSet::new();
        let ends = self.links.iter().flatten().flat_map(|link| &link.ends);
        let names: Vec<&String> = ends.filter(|name| !name.is_empty() && seen.insert(*name)).collect();
        let table = account.enter("ends of the links", Kind::Nodes, names.len(), Vec::new());
        self.sites.extend(names.into_iter().enumerate().map(|(row, id)| Site::new(id.clone(), table.record(row))));
    }

    pub fn add_links(&mut self, links: Vec<Connection>) {
        self.links.get_or_insert_default().extend(links);
    }

    pub fn include_planned(&mut self) {
        let of_links = self.links.iter_mut().flatten().map(|link| &mut link.state);
        for state in self.sites.iter_mut().map(|site| &mut site.state).chain(of_links) {
            if *state == State::Planned {
                *state = State::Up;
            }
        }
    }

    /// Leaves each id once, preferring the entry that is online.
    pub fn merge_duplicates(&mut self, notes: &mut Notes) {
        let mut places: HashMap<String, usize> = HashMap::new();
        for mut site in std::mem::take(&mut self.sites) {
            let Some(&place) = places.get(&site.id) else {
                places.insert(site.id.clone(), self.sites.len());
                self.sites.push(site);
                continue;
            };
            let kept = &mut self.sites[place];
            if site.state < kept.state {
                std::mem::swap(kept, &mut site);
            }
            notes.account.leave_out(site.record, "repeated entries of a node", &site.id);
            kept.position = kept.position.or(site.position);
            kept.is_gateway |= site.is_gateway && site.is_up();
            kept.addresses.extend(site.addresses);
        }
    }

    /// Each name's site. Ids win over addresses, and those over labels; a name that two sites share has none.
    pub fn index(&self) -> HashMap<&str, Option<usize>> {
        let kinds: [fn(&Site) -> &[String]; 3] =
            [|it| std::slice::from_ref(&it.label), |it| &it.addresses, |it| std::slice::from_ref(&it.id)];
        let mut index = HashMap::new();
        for names_of in kinds {
            let mut layer: HashMap<&str, Option<usize>> = HashMap::new();
            for (place, site) in self.sites.iter().enumerate() {
                for name in names_of(site).iter().filter(|name| !name.is_empty()) {
                    layer
                        .entry(name)
                        .and_modify(|known| *known = known.filter(|&it| it == place))
                        .or_insert(Some(place));
                }
            }
            index.extend(layer);
        }
        index
    }

    /// Takes out the networks that routing protocols list like nodes. Whoever announces the default route is a gateway.
    pub fn fold_prefixes(&mut self, notes: &mut Notes) {
        let prefixes: HashMap<String, u8> =
            self.sites.iter().filter_map(|it| Some((it.id.clone(), prefix_length(&it.id)?))).collect();
        let mut gateways = HashSet::new();
        for link in self
            .links
            .iter_mut()
            .flat_map(|links| links.extract_if(.., |it| it.ends.iter().any(|end| prefixes.contains_key(end))))
        {
            notes.account.leave_out(link.record, "links to IP prefixes", link.ends.join(" - "));
            if link.state == State::Up && link.ends.iter().any(|end| prefixes.get(end) == Some(&0)) {
                gateways.extend(link.ends);
            }
        }
        for site in self.sites.extract_if(.., |site| prefixes.contains_key(&site.id)) {
            notes.account.leave_out(site.record, "IP prefixes listed as nodes", site.id);
        }
        for site in self.sites.iter_mut().filter(|site| gateways.contains(&site.id)) {
            site.is_gateway = true;
            notes.assume_for("nodes that announce the default route are gateways", &site.id);
        }
    }

    /// Takes the position off the end of each impossibly long radio link that lies further from the rest.
    pub fn doubt_positions(&mut self, radio_links: impl Iterator<Item = [usize; 2]>, notes: &mut Notes) {
        let median = |axis: usize| {
            let mut values: Vec<f64> = self.sites.iter().filter_map(Site::point).map(|point| point.0[axis]).collect();
            values.sort_by(f64::total_cmp);
            values.get(values.len() / 2).copied().unwrap_or(0.0)
        };
        let centre = Point([0, 1, 2].map(median));
        for [a, b] in radio_links {
            let Some((here, there)) = self.sites[a].point().zip(self.sites[b].point()) else { continue };
            if here.distance(there) > LONGEST_RADIO_LINK_M {
                let (stray, other) = if here.distance(centre) > there.distance(centre) { (a, b) } else { (b, a) };
                let name = format!(
                    "{} ({:.0} km from {})",
                    self.sites[stray].id,
                    here.distance(there) / 1e3,
                    self.sites[other].id
                );
                notes.warn("positions that a radio link shows to be wrong, and that are left out", name);
                self.sites[stray].position = None;
            }
        }
    }
}
