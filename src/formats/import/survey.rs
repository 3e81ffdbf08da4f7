//! What a file says about a network, and the repairs that real files need.

use std::collections::{BTreeMap, HashMap};

use super::Notes;
use crate::{api::v1, formats::simplified, model::Point};

/// No Wi-Fi link is longer; one that seems so has an end in the wrong place.
const LONGEST_RADIO_LINK_M: f64 = 100_000.0;

/// Readers copy only these fields, so contact details have nowhere to go.
#[derive(Default)]
pub struct Site {
    pub id: String,
    pub label: String,
    /// Other names by which links may refer to it.
    pub addresses: Vec<String>,
    pub position: Option<v1::Position>,
    pub is_offline: bool,
    pub is_gateway: bool,
    /// meshviewer's `is_gateway`: part of the mesh only if it has mesh links.
    pub is_vpn_server: bool,
    pub backhaul_mbps: Option<f64>,
    pub radios: Option<usize>,
    pub radios_at_least: usize,
    pub transmission_range_m: Option<f64>,
    pub interference_range_m: Option<f64>,
    pub uplink_mbps: Option<f64>,
    pub downlink_mbps: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Medium {
    Tunnel,
    Radio,
    Cable,
}

impl Medium {
    /// Nothing if the word says nothing about it.
    pub fn named(word: &str) -> Option<Self> {
        let word = simplified(word);
        let starts_with = |prefixes: &[&str]| prefixes.iter().any(|prefix| word.starts_with(prefix));
        let kinds: [(Self, &[&str]); 3] = [
            (Self::Radio, &["wifi", "wireless", "wlan", "radio"]),
            (Self::Tunnel, &["vpn", "tunnel", "fastd", "l2tp", "wireguard", "gre"]),
            (Self::Cable, &["other", "cable", "wire", "eth", "lan", "fib"]),
        ];
        kinds.into_iter().find(|(_, prefixes)| starts_with(prefixes)).map(|(medium, _)| medium)
    }
}

/// A link as listed. It stands for both directions, unless the other is listed too.
pub struct Connection {
    pub ends: [String; 2],
    pub medium: Medium,
    /// From 0 to 1, along the link and, if the file says, against it.
    pub quality: (f64, Option<f64>),
    pub rate_mbps: Option<f64>,
}

#[derive(Default)]
pub struct Survey {
    pub name: String,
    pub sites: Vec<Site>,
    /// Absent if links are to be derived from positions.
    pub links: Option<Vec<Connection>>,
}

/// One direction between two sites, by their places in [`Survey::sites`].
pub struct Direction {
    pub medium: Medium,
    pub rate_mbps: f64,
    /// It is only the way back of a listed one.
    is_implied: bool,
}

pub type Directions = BTreeMap<[usize; 2], Direction>;

/// A position from what a file gives as latitude and longitude.
pub fn on_globe(latitude: Option<f64>, longitude: Option<f64>) -> Option<v1::Position> {
    let (latitude, longitude) = latitude.zip(longitude)?;
    // Firmware without a position often reports 0, 0.
    let is_real = latitude.abs() <= 90.0 && longitude.abs() <= 180.0 && (latitude, longitude) != (0.0, 0.0);
    is_real.then_some(v1::Position {
        latitude_deg: Some(latitude),
        longitude_deg: Some(longitude),
        ..Default::default()
    })
}

impl Site {
    /// Empty if it has none, or if its id is one.
    pub fn ipv4_address(&self) -> String {
        let is_ipv4 = |name: &&String| name.parse::<std::net::Ipv4Addr>().is_ok();
        self.addresses.iter().find(is_ipv4).filter(|_| !is_ipv4(&&self.id)).cloned().unwrap_or_default()
    }

    fn point(&self) -> Option<Point> {
        self.position.map(|it| {
            it.latitude_deg
                .zip(it.longitude_deg)
                .map_or(Point::on_plane(it.x_m, it.y_m), |(lat, lon)| Point::on_globe(lat, lon))
        })
    }
}

impl Survey {
    /// Leaves each id once, preferring the entry that is online.
    pub fn merge_duplicates(&mut self, notes: &mut Notes) {
        let mut places: HashMap<String, usize> = HashMap::new();
        for mut site in std::mem::take(&mut self.sites) {
            let Some(&place) = places.get(&site.id) else {
                places.insert(site.id.clone(), self.sites.len());
                self.sites.push(site);
                continue;
            };
            notes.drop("repeated entries of a node", &site.id);
            let kept = &mut self.sites[place];
            if kept.is_offline && !site.is_offline {
                std::mem::swap(kept, &mut site);
            }
            kept.position = kept.position.or(site.position);
            kept.is_gateway |= site.is_gateway && !site.is_offline;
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

    /// One link each way for each pair, a cable before a radio and then the fastest. Tunnels are not
    /// links of the mesh: they mark their ends as gateways.
    pub fn directions(
        &mut self,
        perfect_rate: impl Fn(Medium, Option<f64>) -> f64,
        min_quality: f64,
        notes: &mut Notes,
    ) -> Directions {
        let (index, mut directions, mut tunnelled) = (self.index(), Directions::new(), Vec::new());
        for link in self.links.iter().flatten() {
            let name = link.ends.join(" - ");
            let [Some(a), Some(b)] = link.ends.each_ref().map(|end| index.get(end.as_str()).copied().flatten()) else {
                notes.drop("links to a node that is not listed", name);
                continue;
            };
            if a == b {
                notes.drop("links from a node to itself", name);
            } else if self.sites[a].is_offline || self.sites[b].is_offline {
                notes.drop("links to an offline node", name);
            } else if link.medium == Medium::Tunnel {
                notes.drop("VPN links, which only mark their nodes as gateways", name);
                tunnelled.extend([a, b]);
            } else if link.quality.0.max(link.quality.1.unwrap_or(0.0)) < min_quality || link.rate_mbps == Some(0.0) {
                notes.drop("broken links (--min-quality)", name);
            } else {
                if directions.get(&[a, b]).is_some_and(|known| !known.is_implied) {
                    notes.drop("repeated links, of which the best is kept", name);
                }
                let (along, against) = link.quality;
                for (ends, quality, is_implied) in
                    [([a, b], along, false), ([b, a], against.unwrap_or(along), against.is_none())]
                {
                    let rate_mbps = perfect_rate(link.medium, link.rate_mbps)
                        * if link.rate_mbps.is_some() { 1.0 } else { quality.max(min_quality) };
                    let rank = |it: &Direction| (it.medium, !it.is_implied, it.rate_mbps);
                    let new = Direction { medium: link.medium, rate_mbps, is_implied };
                    if directions.get(&ends).is_none_or(|known| rank(&new) > rank(known)) {
                        directions.insert(ends, new);
                    }
                }
            }
        }
        tunnelled.into_iter().for_each(|site| self.sites[site].is_gateway = true);
        directions
    }

    /// Takes the position off the end of each impossibly long radio link that lies further from the rest.
    pub fn doubt_positions(&mut self, directions: &Directions, notes: &mut Notes) {
        let median = |axis: usize| {
            let mut values: Vec<f64> = self.sites.iter().filter_map(Site::point).map(|point| point.0[axis]).collect();
            values.sort_by(f64::total_cmp);
            values.get(values.len() / 2).copied().unwrap_or(0.0)
        };
        let centre = Point([0, 1, 2].map(median));
        for (&[a, b], _) in directions.iter().filter(|(_, direction)| direction.medium == Medium::Radio) {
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
