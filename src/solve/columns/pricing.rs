//! Finds the conflict-free sets that would improve the master LP.

use std::time::Instant;

use rand::{Rng, seq::IndexedRandom};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::{
    cluster::clusters,
    exact,
    local_search::Landscape,
    master::{Master, weight},
    packing::Packing,
};
use crate::{
    model::{Indexed, Scarce},
    solve::{
        bound::{
            proof::{PricedAirtime, Prices},
            relaxation::Relaxed,
        },
        problem::{CarrierId, Instance, LaneId, Result, check_time},
        slots::frame::Pattern,
    },
};

/// One way to search. When one finds nothing, the next is tried.
struct Tactic {
    /// How far the prices are pulled from the master's toward those of the best bound. The master's
    /// own jump about and lead to sets that are soon useless.
    smoothing: f64,
    /// Only lanes that the master already has.
    joined_only: bool,
    searches: usize,
    kicks_per_link: f64,
}

const TACTICS: [Tactic; 5] = [
    Tactic { smoothing: 0.9, joined_only: true, searches: 12, kicks_per_link: 0.3 },
    Tactic { smoothing: 0.8, joined_only: false, searches: 12, kicks_per_link: 0.5 },
    Tactic { smoothing: 0.5, joined_only: false, searches: 12, kicks_per_link: 1.0 },
    Tactic { smoothing: 0.0, joined_only: false, searches: 12, kicks_per_link: 1.0 },
    Tactic { smoothing: 0.0, joined_only: false, searches: 8, kicks_per_link: 10.0 },
];

/// A set must outweigh its time by this fraction.
const LEAST_GAIN: f64 = 1e-7;

/// Carriers lighter than this fraction of the time's price are left to the filling.
const LEAST_WEIGHT: f64 = 1e-6;

/// Stacks count towards a worker's memory cap, and the searches do not recurse.
const STACK_BYTES: usize = 256 << 10;

pub struct Pricer<'a> {
    instance: &'a Instance<'a>,
    deadline: Instant,
    /// The lane prices of the best bound.
    pub centre: Vec<f64>,
    /// By lane: a running mean of recent prices, which tells what to fill sets with.
    recent: Vec<f64>,
    tactic: usize,
    rounds: usize,
    node_limit: i32,
    random: Pcg64Mcg,
    /// Absent with one thread.
    threads: Option<rayon::ThreadPool>,
}

/// What exact pricing came to.
#[derive(PartialEq)]
pub enum Verdict {
    Progress,
    /// No set improves the master.
    Converged,
}

impl<'a> Pricer<'a> {
    pub fn new(instance: &'a Instance<'a>, relaxed: &Relaxed, deadline: Instant) -> Self {
        // Where no thread can be started, this one does the same work.
        let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build().ok();
        Self {
            instance,
            deadline,
            centre: relaxed.lane_prices.clone(),
            recent: relaxed.lane_prices.clone(),
            tactic: 0,
            rounds: 0,
            node_limit: 200,
            random: Pcg64Mcg::new(2),
            threads: Some(instance.settings.threads).filter(|&threads| threads > 1).and_then(pool),
        }
    }

    /// Adds the improving sets that search finds. Returns whether there were any.
    pub fn search(&mut self, master: &mut Master) -> Result<bool> {
        let prices = master.flow.lane_prices();
        self.recent = blend(&prices, &self.recent, 0.8);
        self.rounds += 1;
        // The first tactic can go on finding crumbs while the gains lie on lanes that it does not see.
        let first = self.tactic.max(usize::from(self.rounds.is_multiple_of(4)));
        for (index, tactic) in TACTICS.iter().enumerate().skip(first) {
            let found = self.search_with(tactic, master, &prices)?;
            let added = admit(master, &prices, found);
            if added > 0 {
                // Go back to a cheaper tactic while this one finds plenty.
                self.tactic =
                    if 2 * added > tactic.searches { index.saturating_sub(1) } else { index.min(TACTICS.len() - 2) };
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn search_with(&mut self, tactic: &Tactic, master: &Master, prices: &[f64]) -> Result<Vec<Pattern>> {
        let instance = self.instance;
        let mut smoothed = blend(prices, &self.centre, tactic.smoothing);
        for (lane, price) in smoothed.iter_mut().enumerate() {
            *price *= f64::from(!tactic.joined_only || master.flow.has(lane.into()));
        }
        let least = LEAST_WEIGHT * master.time_price();
        let weight_of = |id: CarrierId| {
            Some(smoothed[instance.carriers[id].lane] * instance.carriers[id].rate).filter(|&it| it > least)
        };
        let clusters = clusters(instance, |id| weight_of(id).unwrap_or(0.0));
        let landscapes: Vec<_> = clusters.iter().map(|cluster| Landscape::new(instance, cluster)).collect();

        let (mix, empty, loads) = (master.mix(), Pattern::new(), master.flow.loads());
        let mut draw = |_| (mix.choose(&mut self.random).map_or(&empty, |it| it.0), self.random.random::<u128>());
        let starts: Vec<_> = (0..tactic.searches).map(&mut draw).collect();
        let deadline = self.deadline;
        let search = |&(start, seed): &(&Pattern, u128)| {
            check_time(deadline)?;
            let mut random = Pcg64Mcg::new(seed);
            let core: Vec<_> =
                landscapes.iter().flat_map(|land| land.search(start, tactic.kicks_per_link, &mut random)).collect();
            Ok(self.fill(&core, start, &loads, &mut random))
        };
        match &self.threads {
            Some(pool) => pool.install(|| starts.par_iter().map(search).collect()),
            None => starts.iter().map(search).collect(),
        }
    }

    /// `core`, then what still fits of `start`, then of the lanes with these loads, in a random order
    /// that favours the lately dear and the busy. Lanes away from the bottleneck then have capacity to
    /// spare in any mix, and cost the master no pivots.
    fn fill(&self, core: &Pattern, start: &Pattern, loads: &[f64], random: &mut Pcg64Mcg) -> Pattern {
        let instance = self.instance;
        let mut packing = Packing::new(instance);
        for &choice in core.iter().chain(start) {
            packing.try_choice(choice);
        }
        let mut ranked = Vec::new();
        for (id, lane) in instance.lanes.indexed::<LaneId>().filter(|&(id, _)| loads[id] > 0.0) {
            let appeal = (self.recent[id] + 1e-9 * loads[id] / lane.top_rate.powi(2)) * random.random::<f64>();
            ranked.extend(lane.carriers().map(|carrier| {
                (appeal * instance.carriers[carrier].rate * (0.8 + 0.2 * random.random::<f64>()), carrier)
            }));
        }
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        for (_, carrier) in ranked {
            packing.try_carrier(carrier);
        }
        packing.finish()
    }

    /// `pattern` and what else fits of the lanes with these loads.
    pub fn filled(&mut self, pattern: &Pattern, loads: &[f64]) -> Pattern {
        let mut random = Pcg64Mcg::new(self.random.random());
        self.fill(pattern, &Pattern::new(), loads, &mut random)
    }

    /// Finds the heaviest set for certain, which gives prices that prove a bound, and perhaps an improving set.
    pub fn search_exactly(&mut self, master: &mut Master) -> Result<(Prices, Verdict)> {
        let _span = tracing::info_span!("exact_pricing").entered();
        let instance = self.instance;
        let (prices, least) = (master.flow.lane_prices(), 1e-9 * master.time_price());
        let significant =
            |(lane, &price): (LaneId, &f64)| if price * instance.lanes[lane].top_rate > least { price } else { 0.0 };
        let lanes: Vec<f64> = prices.indexed().map(significant).collect();

        let (mut core, mut airtime) = (Pattern::new(), Vec::new());
        for cluster in clusters(instance, |id| lanes[instance.carriers[id].lane] * instance.carriers[id].rate) {
            let heaviest = exact::heaviest_set(instance, &cluster, self.node_limit, self.deadline)?;
            core.extend(heaviest.pattern);
            let scarce = Scarce::Neighbourhood { links: cluster.links, channels: Vec::new() };
            airtime.push(PricedAirtime { scarce, price: heaviest.bound, amount: 1.0 });
        }
        let is_solved =
            airtime.iter().map(|it| it.price).sum::<f64>() <= weight(instance, &core, &lanes) * (1.0 + 1e-6);
        let proof = Prices { lanes, sides: master.flow.side_prices(), airtime };
        let found = vec![self.filled(&core, &master.flow.loads())];
        if admit(master, &prices, found) > 0 {
            return Ok((proof, Verdict::Progress));
        }
        if is_solved || self.node_limit == i32::MAX {
            return Ok((proof, Verdict::Converged));
        }
        self.node_limit = self.node_limit.saturating_mul(8);
        Ok((proof, Verdict::Progress))
    }
}

fn blend(own: &[f64], other: &[f64], pull: f64) -> Vec<f64> {
    own.iter().zip(other).map(|(own, other)| (1.0 - pull) * own + pull * other).collect()
}

/// Adds the sets that outweigh their time, and counts the new ones.
fn admit(master: &mut Master, prices: &[f64], found: Vec<Pattern>) -> usize {
    let (instance, to_beat) = (master.flow.instance, master.time_price() * (1.0 + LEAST_GAIN) + 1e-6);
    found
        .into_iter()
        .filter(|pattern| weight(instance, pattern, prices) > to_beat)
        .map(|it| usize::from(master.add(it)))
        .sum()
}
