//! What a file says about a network.

use std::collections::{HashMap, HashSet};

use super::{
    account::{Account, Kind, RecordId},
    quantities::frequencies::Tuning,
};
use crate::{
    api::{Fault, v1, v1::Routing},
    model::Point,
    radio::wifi::{
        channel::{Band, WifiChannel},
        models::Standard,
    },
};

/// Readers copy only these fields, so contact details have nowhere to go.
pub struct Site {
    pub id: String,
    pub record: RecordId,
    pub label: String,
    /// Other names by which links may refer to it.
    pub addresses: Vec<String>,
    pub position: Option<v1::Position>,
    /// That of its first row, which holds for the antennas that state none.
    pub height_m: Option<f64>,
    pub state: State,
    pub is_gateway: bool,
    /// A customer's device, which does not relay.
    pub is_cpe: bool,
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
    pub radios: Option<usize>,
    pub radios_at_least: usize,
    pub transmission_range_m: Option<f64>,
    pub interference_range_m: Option<f64>,
    pub uplink_mbps: Option<f64>,
    pub downlink_mbps: Option<f64>,
    /// One for each row that describes one.
    pub antennas: Vec<SiteAntenna>,
    /// It comes from a list of antennas, and says nothing of the node itself.
    pub is_antenna_only: bool,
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
    /// The address of each station that it hears, peer or not, with its signal in dBm.
    pub heard: Vec<(String, f64)>,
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
        let (usable, peers, heard, busy) = Default::default();
        Self { channel, interface: None, standard: None, usable, peers, heard, busy }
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
    /// As received at its second end, and at its first.
    pub signals_dbm: [Option<f64>; 2],
}

/// A signal that was measured apart from any link.
pub struct Heard {
    /// The sender and the receiver.
    pub ends: [String; 2],
    pub channel: Option<String>,
    pub dbm: f64,
}

#[derive(Default)]
pub struct Survey {
    /// Empty if the file gives the network none.
    pub name: String,
    pub sites: Vec<Site>,
    /// Absent if links are to be derived from positions.
    pub links: Option<Vec<Connection>>,
    /// What to ask before that is done, since the file seems to list links that were not read.
    pub unread_links: Option<Fault>,
    /// The routing protocol that the file comes from.
    pub routing: Option<Routing>,
    /// The file is of a kind that only Gluon networks publish.
    pub is_gluon: bool,
    pub signals: Vec<Heard>,
    /// That of the radios which made the file, if its format tells.
    pub standard: Option<v1::RateStandard>,
    /// Those that the sites' antennas refer to.
    pub patterns: Vec<v1::AntennaPattern>,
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
            signals_dbm: [None; 2],
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    AllRound,
    Sector,
    Dish,
}

/// What one row says of an antenna, and of the radios behind it.
#[derive(Clone, Default, PartialEq)]
pub struct SiteAntenna {
    pub stated: v1::Antenna,
    /// A file's name, or any words for the antenna. [`super::patterns`] turns it into a pattern or a shape.
    pub pattern_name: Option<String>,
    pub shape: Option<Shape>,
    pub tuning: Option<Tuning>,
    pub standard: Option<Standard>,
    pub streams: Option<u32>,
    /// How many there are of this kind, each with a radio.
    pub count: Option<usize>,
}

impl Site {
    pub fn new(id: String, record: RecordId) -> Self {
        Self {
            id,
            record,
            label: String::new(),
            addresses: Vec::new(),
            position: None,
            height_m: None,
            state: State::Up,
            is_gateway: false,
            is_cpe: false,
            is_likely_gateway: false,
            is_vpn_server: false,
            server_hop: None,
            backhaul_mbps: None,
            models: Vec::new(),
            mac: None,
            clients: None,
            client_bands: Vec::new(),
            measured: Vec::new(),
            radios: None,
            radios_at_least: 0,
            transmission_range_m: None,
            interference_range_m: None,
            uplink_mbps: None,
            downlink_mbps: None,
            antennas: Vec::new(),
            is_antenna_only: false,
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
        self.signals.extend(layer.signals);
        self.standard = self.standard.or(layer.standard);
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
}
