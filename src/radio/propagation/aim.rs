//! Aims the antennas that do not say where they point.
//!
//! 1. Relays are joined to the gateways one by one, along the paths of least airtime. That aims their dishes.
//! 2. Each site's sectors are turned to the customers that it can serve best, and to the relays that need it.
//! 3. Each customer takes the best peer that then covers it.
//! 4. Any dish that is left is pointed at its strongest peer.
//!
//! An antenna for which nothing is found stays as it is, and off the air.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{
    budget::LinkBudget,
    path::{AntennaPair, Paths},
    sectors::{self, Target},
    station::{Antenna, Station},
};
use crate::radio::antenna::Direction;

/// Among paths of equal airtime, this much less for each dB to spare prefers the stronger signal.
const AIRTIME_PER_DB: f64 = 1e-7;

/// A listed link works whatever the model says, so it has more to spare than any pattern can lose.
const TRUSTED_SPARE_DB: f64 = 1e3;

/// What a sector gains by covering a relay that needs it, a customer that it can serve best, and any other site.
const RELAY_WEIGHT: f64 = 1000.0;
const CUSTOMER_WEIGHT: f64 = 1.0;
const BYSTANDER_WEIGHT: f64 = 0.01;

/// So many of those other sites count, the nearest first.
const MOST_BYSTANDERS: usize = 8;

/// What it takes to reach a gateway. Less is better, and the earlier fields count first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Cost {
    is_cut_off: bool,
    /// Of the stations on the way that do not exist yet.
    price: f64,
    /// Seconds per Mbit, summed over the hops.
    airtime: f64,
}

impl Cost {
    const CUT_OFF: Self = Self { is_cut_off: true, price: 0.0, airtime: 0.0 };

    /// Floats that are not negative order like their bits.
    pub fn key(self) -> (bool, u64, u64) {
        (self.is_cut_off, self.price.to_bits(), self.airtime.to_bits())
    }
}

/// A link that a station could have, if the antennas that are still open were pointed along it.
#[derive(Clone, Copy)]
struct Hop {
    /// The station, and its peer.
    ends: [usize; 2],
    /// The places of their antennas.
    antennas: [usize; 2],
    directions: [Direction; 2],
    spare_db: f64,
    /// The station's, if it goes this way.
    cost: Cost,
}

struct Aiming<'a> {
    stations: &'a mut [Station],
    budget: &'a LinkBudget,
    /// By station: its paths, each with the end at which it is.
    paths_at: Vec<Vec<(&'a Paths, usize)>>,
    /// A link counts as working however weak the model finds it.
    trusts_links: bool,
    costs: Vec<Cost>,
    /// The hops by which the relays reach the gateways.
    backbone: Vec<Hop>,
}

/// Returns each station's cost. `paths` are those that may make links, or with `trusts_links` those that do.
pub fn aim(stations: &mut [Station], paths: &[Paths], budget: &LinkBudget, trusts_links: bool) -> Vec<Cost> {
    let mut paths_at = vec![Vec::new(); stations.len()];
    for (paths, end) in paths.iter().flat_map(|paths| [(paths, 0), (paths, 1)]) {
        paths_at[paths.ends[end]].push((paths, end));
    }
    let costs = vec![Cost::CUT_OFF; stations.len()];
    let mut aiming = Aiming { stations, budget, paths_at, trusts_links, costs, backbone: Vec::new() };
    aiming.join_relays();
    aiming.turn_sectors();
    aiming.attach_customers();
    aiming.point_spare_dishes();
    aiming.costs
}

fn cheapest(hops: impl Iterator<Item = Hop>) -> Option<Hop> {
    hops.min_by_key(|hop| hop.cost.key())
}

impl Aiming<'_> {
    fn antenna(&self, hop: &Hop, end: usize) -> &Antenna {
        &self.stations[hop.ends[end]].antennas[hop.antennas[end]]
    }

    fn is_open_sector(&self, hop: &Hop, end: usize) -> bool {
        !self.antenna(hop, end).points_at_one_peer() && !self.antenna(hop, end).is_aimed()
    }

    /// The hops along one of a station's paths.
    fn hops_along(&self, paths: &Paths, end: usize) -> impl Iterator<Item = Hop> {
        let sides = [end, 1 - end];
        let ends = sides.map(|side| paths.ends[side]);
        let hop = move |pair: AntennaPair| {
            let prospect = self.budget.prospect(&pair)?;
            let spare_db =
                if self.trusts_links { prospect.spare_db.max(0.0) + TRUSTED_SPARE_DB } else { prospect.spare_db };
            let (peer, airtime) =
                (self.costs[ends[1]], prospect.phy_mbps.max(0.1).recip() - AIRTIME_PER_DB * prospect.spare_db);
            let cost = Cost {
                price: peer.price + self.stations[ends[0]].price,
                airtime: peer.airtime + airtime.max(0.0),
                ..peer
            };
            let (antennas, directions) =
                (sides.map(|side| pair.places[side]), sides.map(|side| pair.path.directions[side]));
            (spare_db >= 0.0 && (self.trusts_links || pair.face_each_other())).then_some(Hop {
                ends,
                antennas,
                directions,
                spare_db,
                cost,
            })
        };
        Vec::from_iter(paths.antenna_pairs(self.stations).filter_map(hop)).into_iter()
    }

    /// A station's hops to the peers for which `wanted` holds.
    fn hops(&self, station: usize, wanted: impl Fn(usize) -> bool) -> impl Iterator<Item = Hop> {
        let paths = self.paths_at[station].iter().filter(move |(paths, end)| wanted(paths.ends[1 - end]));
        paths.flat_map(|&(paths, end)| self.hops_along(paths, end))
    }

    /// The same to the peers that would pass its traffic on.
    fn uplinks(&self, station: usize) -> impl Iterator<Item = Hop> {
        self.hops(station, |peer| !self.stations[peer].is_customer)
    }

    /// Points the dishes at its ends along it.
    fn take(&mut self, hop: Hop) {
        for end in 0..2 {
            let peer = (self.stations[hop.ends[1 - end]].id.clone(), hop.antennas[1 - end]);
            let antenna = &mut self.stations[hop.ends[end]].antennas[hop.antennas[end]];
            if antenna.points_at_one_peer() {
                antenna.point_at(hop.directions[end]);
            }
            if antenna.has_one_peer {
                antenna.peer.get_or_insert(peer);
            }
        }
    }

    /// Dijkstra's algorithm. A hop may be gone by its turn, if the dish that it needs has been pointed elsewhere.
    fn join_relays(&mut self) {
        let mut queue = BinaryHeap::new();
        for (number, station) in self.stations.iter().enumerate().filter(|(_, station)| station.is_gateway) {
            queue.push(Reverse((Cost { is_cut_off: false, price: station.price, airtime: 0.0 }.key(), number)));
        }
        while let Some(Reverse((key, station))) = queue.pop() {
            if !self.costs[station].is_cut_off {
                continue;
            }
            if self.stations[station].is_gateway {
                self.costs[station] = Cost { is_cut_off: false, price: self.stations[station].price, airtime: 0.0 };
            } else {
                let Some(hop) = cheapest(self.hops(station, |peer| !self.costs[peer].is_cut_off)) else { continue };
                if hop.cost.key() > key {
                    queue.push(Reverse((hop.cost.key(), station)));
                    continue;
                }
                self.costs[station] = hop.cost;
                self.backbone.push(hop);
                self.take(hop);
            }
            for &(paths, end) in &self.paths_at[station] {
                let next = paths.ends[1 - end];
                if self.costs[next].is_cut_off && !self.stations[next].is_customer && !self.stations[next].is_gateway {
                    queue.extend(cheapest(self.hops_along(paths, 1 - end)).map(|hop| Reverse((hop.cost.key(), next))));
                }
            }
        }
    }

    /// Sites take their turn by their cost. A customer that one leaves uncovered can still count for a later one.
    fn turn_sectors(&mut self) {
        let has_open_sector =
            |station: &Station| station.antennas.iter().any(|it| !it.points_at_one_peer() && !it.is_aimed());
        let mut sites = Vec::from_iter((0..self.stations.len()).filter(|&site| has_open_sector(&self.stations[site])));
        sites.sort_by_key(|&site| self.costs[site].key());
        let best_of = |aiming: &Self, station: usize| {
            let is_seeking = |hop: &Hop| aiming.antenna(hop, 0).peer.is_none();
            aiming.stations[station].is_customer.then(|| cheapest(aiming.uplinks(station).filter(is_seeking))).flatten()
        };
        let mut best = Vec::from_iter(
            (0..self.stations.len()).filter(|_| !sites.is_empty()).map(|station| best_of(self, station)),
        );
        for site in sites {
            let targets = self.targets(site, &best);
            sectors::turn(&mut self.stations[site].antennas, &targets);
            for (station, best) in
                best.iter_mut().enumerate().filter(|(_, best)| best.is_some_and(|hop| hop.ends[1] == site))
            {
                *best = best_of(self, station);
            }
        }
    }

    /// What the open sectors of a site should cover. `best` has each customer's best hop.
    fn targets(&self, site: usize, best: &[Option<Hop>]) -> Vec<Target> {
        let needs_sector = |hop: &Hop, peer: usize| {
            (0..2).any(|end| hop.ends[end] == site && hop.ends[1 - end] == peer && self.is_open_sector(hop, end))
        };
        let backbone = Vec::from_iter(self.backbone.iter().filter(|hop| hop.ends.contains(&site)));
        let mut targets = Vec::new();
        for &(paths, end) in &self.paths_at[site] {
            let (peer, mut spare_db, mut direction) =
                (paths.ends[1 - end], vec![f64::NEG_INFINITY; self.stations[site].antennas.len()], None);
            for hop in self.hops_along(paths, end).filter(|hop| self.is_open_sector(hop, 0)) {
                (spare_db[hop.antennas[0]], direction) =
                    (spare_db[hop.antennas[0]].max(hop.spare_db), Some(hop.directions[0]));
            }
            let weight = if backbone.iter().any(|hop| needs_sector(hop, peer)) {
                RELAY_WEIGHT
            } else if best[peer].is_some_and(|hop| needs_sector(&hop, peer)) {
                CUSTOMER_WEIGHT
            } else {
                BYSTANDER_WEIGHT
            };
            targets.extend(direction.map(|direction| Target { direction, weight, spare_db }));
        }
        let strength = |target: &Target| target.spare_db.iter().copied().fold(f64::MIN, f64::max);
        targets.sort_by(|a, b| b.weight.total_cmp(&a.weight).then(strength(b).total_cmp(&strength(a))));
        targets.truncate(targets.iter().filter(|target| target.weight > BYSTANDER_WEIGHT).count() + MOST_BYSTANDERS);
        targets
    }

    /// A customer takes a peer's spare dish only if nothing that is aimed already covers it.
    fn attach_customers(&mut self) {
        for station in 0..self.stations.len() {
            for own in 0..self.stations[station].antennas.len() {
                let antennas = &self.stations[station].antennas;
                if !antennas[own].has_one_peer || antennas[own].is_aimed() {
                    continue;
                }
                let is_taken = |hop: &Hop| {
                    let is_it = |(id, place): &(String, usize)| {
                        *id == self.stations[hop.ends[1]].id && *place == hop.antennas[1]
                    };
                    antennas.iter().filter_map(|antenna| antenna.peer.as_ref()).any(is_it)
                };
                let hops = self
                    .uplinks(station)
                    .filter(|hop| hop.antennas[0] == own && !self.is_open_sector(hop, 1) && !is_taken(hop));
                let best =
                    hops.min_by_key(|hop| (hop.cost.is_cut_off, !self.antenna(hop, 1).is_aimed(), hop.cost.key()));
                if let Some(hop) = best {
                    self.costs[station] = hop.cost;
                    self.take(hop);
                }
            }
        }
    }

    /// Two sites that are both cut off keep their dishes free, for whatever may be built to connect them.
    fn point_spare_dishes(&mut self) {
        for station in 0..self.stations.len() {
            for own in 0..self.stations[station].antennas.len() {
                let antenna = &self.stations[station].antennas[own];
                if antenna.is_aimed() || antenna.has_one_peer || !antenna.points_at_one_peer() {
                    continue;
                }
                let is_free = |hop: &Hop| !self.antenna(hop, 1).has_one_peer && !self.is_open_sector(hop, 1);
                let is_new =
                    |hop: &Hop| !self.backbone.iter().any(|known| known.ends.iter().all(|end| hop.ends.contains(end)));
                let hops = self.hops(station, |peer| !(self.costs[station].is_cut_off && self.costs[peer].is_cut_off));
                let rank = |hop: &Hop| (self.stations[hop.ends[1]].price == 0.0, is_new(hop), hop.spare_db.to_bits());
                if let Some(hop) = hops.filter(|hop| hop.antennas[0] == own && is_free(hop)).max_by_key(rank) {
                    self.backbone.push(hop);
                    self.take(hop);
                }
            }
        }
    }
}
