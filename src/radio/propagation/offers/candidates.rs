//! Makes stations of the masts and sites on offer.

use std::collections::HashSet;

use crate::{
    api::{Fault, quote, v1, v1::upgrade::Kind},
    radio::propagation::{
        HEIGHT_M, HEIGHTS_M, budget::LinkBudget, listed::ListedLinks, place_of, rounded, station::Station,
    },
};

const MAST_RAISE_M: f64 = 5.0;

/// What a station stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Node,
    /// A candidate that raises the node with this station.
    Mast {
        candidate: usize,
        of: usize,
    },
    /// `is_relay` if it is one of the many that `site_cost` offers.
    Site {
        candidate: usize,
        is_relay: bool,
    },
}

impl Role {
    /// The place of its offer among the candidates.
    pub fn candidate(self) -> Option<usize> {
        match self {
            Self::Node => None,
            Self::Mast { candidate, .. } | Self::Site { candidate, .. } => Some(candidate),
        }
    }

    /// No link is offered that needs two masts, a mast and a site, or two relays.
    pub fn may_link_to(self, other: Self) -> bool {
        match [self, other] {
            [Self::Site { is_relay: one, .. }, Self::Site { is_relay: other, .. }] => !(one && other),
            roles => roles.contains(&Self::Node),
        }
    }
}

pub fn add_masts(offers: &mut v1::Offers, stations: &[Station]) {
    let (Some(cost), raise_m) = (offers.mast_cost.take(), offers.mast_raise_m.take().unwrap_or(MAST_RAISE_M)) else {
        return;
    };
    let has_own = |it: &v1::Upgrade| if let Some(Kind::Mast(mast)) = &it.kind { Some(mast.node.clone()) } else { None };
    let quoted: HashSet<String> = offers.candidates.iter().filter_map(has_own).collect();
    for station in stations.iter().filter(|station| !quoted.contains(&station.id)) {
        let mast =
            v1::NewMast { node: station.id.clone(), height_m: station.height_m() + raise_m, ..Default::default() };
        offers.candidates.push(v1::Upgrade { cost: Some(cost), kind: Some(Kind::Mast(mast)) });
    }
}

/// One halfway along each radio link.
pub fn add_relays(offers: &mut v1::Offers, nodes: &[&v1::Node], stations: &[Station], listed: &ListedLinks) {
    let Some(cost) = offers.site_cost.take() else { return };
    let sites = offers
        .candidates
        .iter()
        .filter_map(|it| if let Some(Kind::Site(site)) = &it.kind { site.node.as_ref() } else { None });
    let taken: HashSet<String> = nodes.iter().copied().chain(sites).map(|node| node.id.clone()).collect();
    let mut pairs: Vec<[usize; 2]> = listed.keys().copied().filter(|&[a, b]| a < b).collect();
    pairs.sort_unstable();
    let ids = (1..).map(|number| format!("relay-{number}")).filter(|id| !taken.contains(id));
    for ([a, b], id) in pairs.into_iter().zip(ids) {
        let middle = stations[a].place.toward(stations[b].place, 0.5);
        let [latitude_deg, longitude_deg] =
            [middle.latitude, middle.longitude].map(|degrees| Some(rounded(degrees, 7)));
        let position = Some(v1::Position { latitude_deg, longitude_deg, ..Default::default() });
        let label = format!("relay halfway from {} to {}", nodes[a].id, nodes[b].id);
        let site =
            v1::NewSite { node: Some(v1::Node { id, label, position, ..Default::default() }), ..Default::default() };
        offers.candidates.push(v1::Upgrade { cost: Some(cost), kind: Some(Kind::Site(site)) });
    }
}

/// The nodes that are stations today, and those stations.
#[derive(Clone, Copy)]
pub struct Today<'a> {
    pub nodes: &'a [&'a v1::Node],
    pub stations: &'a [Station],
    pub budget: &'a LinkBudget,
}

impl Today<'_> {
    /// Nothing for an offer of another kind, or one that lists its own links.
    pub fn station_for(
        self,
        candidate: usize,
        upgrade: &mut v1::Upgrade,
        is_relay: bool,
    ) -> Result<Option<(Station, Role)>, Fault> {
        let found = match &mut upgrade.kind {
            Some(Kind::Mast(mast)) if mast.links.is_empty() => {
                let (station, of) = self.raised(mast)?;
                Some((station, Role::Mast { candidate, of }))
            }
            Some(Kind::Site(v1::NewSite { node: Some(node), links, .. })) if links.is_empty() => {
                self.equip(node)?;
                Station::new(node, self.budget)?.map(|station| (station, Role::Site { candidate, is_relay }))
            }
            _ => None,
        };
        // Even what is free comes after what exists.
        let price = upgrade.cost.unwrap_or(0.0).max(f64::MIN_POSITIVE);
        Ok(found.map(|(station, role)| (Station { price, ..station }, role)))
    }

    /// The station as it would be, and its number today.
    fn raised(self, mast: &v1::NewMast) -> Result<(Station, usize), Fault> {
        let by_label = || self.nodes.iter().position(|node| node.label == mast.node);
        let of = self.nodes.iter().position(|node| node.id == mast.node).or_else(by_label);
        let of = of.ok_or_else(|| {
            format!("a mast is offered for {}, which is no node with radios and a position", quote(&mast.node))
        })?;
        let (mut raised, rise_m) = (self.stations[of].clone(), mast.height_m - self.stations[of].height_m());
        if !(rise_m > 0.0 && HEIGHTS_M.contains(&mast.height_m)) {
            return Err(format!(
                "the mast for {} must be higher than its antenna, and at most 1000 m",
                quote(&mast.node)
            )
            .into());
        }
        for antenna in &mut raised.antennas {
            antenna.height_m += rise_m;
        }
        Ok((raised, of))
    }

    /// Equips a site like the nearest node that is no customer, as far as it does not say.
    fn equip(self, node: &mut v1::Node) -> Result<(), Fault> {
        let unplaced = || format!("the site {} needs a latitude and a longitude, or its links", quote(&node.id));
        let place = node.position.and_then(place_of).ok_or_else(unplaced)?;
        let rank = |station: &Station| (station.is_customer, station.place.distance_m(place).to_bits());
        let nearest = self.stations.iter().zip(self.nodes).min_by_key(|(station, _)| rank(station));
        let (_, like) = nearest.ok_or("no node of the scenario has radios and a position")?;

        let own = node.antenna.unwrap_or_default();
        if node.radios.is_empty() && node.radio_antennas.is_empty() && own.gain_dbi.is_none() {
            let unaimed = |it: &v1::Antenna| v1::Antenna {
                height_m: None,
                azimuth_deg: None,
                tilt_deg: None,
                aimed: false,
                ..*it
            };
            node.radio_antennas = like.radio_antennas.iter().map(unaimed).collect();
        }
        node.take_radios_of(like);
        node.antenna = Some(v1::Antenna {
            // A tower nearby does not make a new site one.
            height_m: own.height_m.or(Some(HEIGHT_M)),
            power_dbm: own.power_dbm.or(like.antenna_of(0).power_dbm),
            gain_dbi: own.gain_dbi.or(like.antenna.and_then(|usual| usual.gain_dbi)),
            ..own
        });
        node.interference_range_m = node.interference_range_m.or(like.interference_range_m);
        Ok(())
    }
}
