//! The repairs that the nodes of real files need.

use std::{
    collections::{HashMap, HashSet},
    net::IpAddr,
};

use super::{
    Notes,
    survey::{Site, State, Survey},
};
use crate::model::Point;

/// No Wi-Fi link is longer; one that seems so has an end in the wrong place.
const LONGEST_RADIO_LINK_M: f64 = 100_000.0;

/// Antennas further apart than this are not on one roof.
const WIDEST_SITE_M: f64 = 50.0;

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

impl Site {
    /// Takes from a further row of the site what its first row leaves out.
    fn take_unstated(&mut self, row: &Self, notes: &mut Notes) {
        if self.point().zip(row.point()).is_some_and(|(here, there)| here.distance(there) > WIDEST_SITE_M) {
            notes.warn("sites whose rows differ in their positions, and that are put at the first", &self.id);
        }
        if (self.is_gateway && row.is_cpe) || (self.is_cpe && row.is_gateway) {
            notes
                .warn("sites that are a gateway in one row and a customer in another, and count as gateways", &self.id);
        }
        self.is_cpe |= row.is_cpe;
        self.backhaul_mbps = self.backhaul_mbps.or(row.backhaul_mbps);
        self.uplink_mbps = self.uplink_mbps.or(row.uplink_mbps);
        self.downlink_mbps = self.downlink_mbps.or(row.downlink_mbps);
    }
}

impl Survey {
    /// Leaves each id once, preferring the entry that is online. With `reads_antennas`, a further entry may add an antenna.
    pub fn merge_duplicates(&mut self, reads_antennas: bool, notes: &mut Notes) {
        let mut places: HashMap<String, usize> = HashMap::new();
        for mut site in std::mem::take(&mut self.sites) {
            let Some(&place) = places.get(&site.id) else {
                places.insert(site.id.clone(), self.sites.len());
                self.sites.push(site);
                continue;
            };
            let kept = &mut self.sites[place];
            if site.state < kept.state && !site.is_antenna_only {
                std::mem::swap(kept, &mut site);
            }
            if reads_antennas && kept.take_antenna(&site) {
                notes.account.use_record(site.record);
                kept.take_unstated(&site, notes);
            } else {
                notes.account.leave_out(site.record, "repeated entries of a node", &site.id);
            }
            kept.position = kept.position.or(site.position);
            kept.is_gateway |= site.is_gateway && site.is_up();
            kept.addresses.extend(site.addresses);
        }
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
