//! Finds the conflict-free sets that would improve the master LP.

use rand::{Rng, seq::IndexedRandom};
use rand_pcg::Pcg64Mcg;

use super::{
    cluster::clusters,
    exact,
    master::{Master, weight},
};
use crate::{
    model::{Indexed, Scarce},
    solve::{
        best::Incumbent,
        bound::{
            proof::{PricedAirtime, Prices},
            relaxation::Relaxed,
        },
        problem::{ArcId, Clock, Instance, LinkChannelId, Result, threads},
        sets::{
            graph::{Member, SetGraph},
            search::{self, Bid, LocalSearch, Obstacles},
            summed::SummedSearch,
        },
        slots::{frame::IndependentSet, slot::Slot},
    },
};

/// One way to search. When one finds nothing, the next is tried.
struct SearchLevel {
    /// How far the prices are pulled from the master's toward those of the best bound. The master's
    /// own jump about and lead to sets that are soon useless.
    smoothing: f64,
    /// Only arcs that the master already has.
    joined_only: bool,
    searches: usize,
    kicks_per_link: f64,
}

const LEVELS: [SearchLevel; 5] = [
    SearchLevel { smoothing: 0.9, joined_only: true, searches: 12, kicks_per_link: 0.3 },
    SearchLevel { smoothing: 0.8, joined_only: false, searches: 12, kicks_per_link: 0.5 },
    SearchLevel { smoothing: 0.5, joined_only: false, searches: 12, kicks_per_link: 1.0 },
    SearchLevel { smoothing: 0.0, joined_only: false, searches: 12, kicks_per_link: 1.0 },
    SearchLevel { smoothing: 0.0, joined_only: false, searches: 8, kicks_per_link: 10.0 },
];

/// A set must outweigh its time by this fraction.
const LEAST_GAIN: f64 = 1e-7;

/// Link-channels lighter than this fraction of the time's price are left to the filling.
const LEAST_WEIGHT: f64 = 1e-6;

pub struct Pricer<'a> {
    instance: &'a Instance<'a>,
    clock: Clock,
    /// The arc prices of the best bound.
    pub centre: Vec<f64>,
    /// By arc: a running mean of recent prices, which tells what to fill sets with.
    recent: Vec<f64>,
    level: usize,
    rounds: usize,
    node_limit: i32,
    random: Pcg64Mcg,
}

/// What exact pricing came to.
#[derive(PartialEq)]
pub enum Verdict {
    Progress,
    /// No set improves the master.
    Converged,
}

impl<'a> Pricer<'a> {
    pub fn new(instance: &'a Instance<'a>, relaxed: &Relaxed, clock: &Clock) -> Self {
        Self {
            instance,
            clock: clock.clone(),
            centre: relaxed.arc_prices.clone(),
            recent: relaxed.arc_prices.clone(),
            level: 0,
            rounds: 0,
            node_limit: 200,
            random: Pcg64Mcg::new(2),
        }
    }

    /// Adds the improving sets that search finds. Returns whether there were any.
    pub fn search(&mut self, master: &mut Master) -> Result<bool> {
        let prices = master.flow.arc_prices();
        self.recent = blend(&prices, &self.recent, 0.8);
        self.rounds += 1;
        // The first level can go on finding crumbs while the gains lie on arcs that it does not see.
        let first = self.level.max(usize::from(self.rounds.is_multiple_of(4)));
        for (index, level) in LEVELS.iter().enumerate().skip(first) {
            let found = self.search_with(level, master, &prices)?;
            let added = admit(master, &prices, found);
            if added > 0 {
                // Go back to a cheaper level while this one finds plenty.
                self.level =
                    if 2 * added > level.searches { index.saturating_sub(1) } else { index.min(LEVELS.len() - 2) };
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn search_with(&mut self, level: &SearchLevel, master: &Master, prices: &[f64]) -> Result<Vec<IndependentSet>> {
        let instance = self.instance;
        let mut smoothed = blend(prices, &self.centre, level.smoothing);
        for (arc, price) in smoothed.iter_mut().enumerate() {
            *price *= f64::from(!level.joined_only || master.flow.has(arc.into()));
        }
        let least = LEAST_WEIGHT * master.time_price();
        let is_priced =
            |&id: &LinkChannelId| smoothed[instance.link_channels[id].arc] * instance.link_channels[id].rate > least;
        let graph = SetGraph::new(
            instance,
            &(0..instance.link_channels.len()).map(LinkChannelId::from).filter(is_priced).collect::<Vec<_>>(),
        );
        let dearest = graph.arcs.iter().map(|&arc| smoothed[arc]).fold(0.0, f64::max);
        let bid = |&arc: &ArcId| Bid { price: (smoothed[arc] / dearest) as f32, decline: 0.0 };
        let bids: Vec<Bid> = graph.arcs.iter().map(bid).collect();
        let (weights, kicks) = (search::weights(&graph, &bids), (level.kicks_per_link * bids.len() as f64).ceil());

        let (mix, empty, loads) = (master.mix(), IndependentSet::new(), master.flow.loads());
        let mut draw = |_| (mix.choose(&mut self.random).map_or(&empty, |it| it.0), self.random.random::<u128>());
        let starts: Vec<_> = (0..level.searches).map(&mut draw).collect();
        let search = |turn: usize| {
            self.clock.check()?;
            let (start, mut random) = (starts[turn].0, Pcg64Mcg::new(starts[turn].1));
            let members: Vec<Member> = start.iter().filter_map(|&it| graph.member(it)).collect();
            let found = if let Some(mut search) = SummedSearch::new(&graph) {
                search.load(&members, (&bids, &weights), (&[], 0.0));
                search.improve(&[], Some(kicks as usize), &weights, &mut random);
                search.members()
            } else {
                let mut search = LocalSearch::new(&graph);
                search.set_bids(&bids, &weights, &[]);
                search.improve(&members, &Obstacles::default(), kicks as usize, &mut random)
            };
            Ok(self.fill(&found.into_iter().map(|it| graph.option(it)).collect(), start, &loads, &mut random))
        };
        threads::map(starts.len(), search).into_iter().collect()
    }

    /// `core`, then what still fits of `start`, then of the arcs with these loads, in a random order
    /// that favours the lately dear and the busy. Arcs away from the bottleneck then have capacity to
    /// spare in any mix, and cost the master no pivots.
    fn fill(
        &self,
        core: &IndependentSet,
        start: &IndependentSet,
        loads: &[f64],
        random: &mut Pcg64Mcg,
    ) -> IndependentSet {
        let instance = self.instance;
        let mut slot = Slot::new(instance, IndependentSet::new());
        for &option in core.iter().chain(start) {
            if slot.admits(option) { slot.join(option) } else { slot.join_anyhow(option.link_channel) }
        }
        let mut ranked = Vec::new();
        for (id, arc) in instance.arcs.indexed::<ArcId>().filter(|&(id, _)| loads[id] > 0.0) {
            let appeal = (self.recent[id] + 1e-9 * loads[id] / arc.top_rate.powi(2)) * random.random::<f64>();
            ranked.extend(arc.link_channels().map(|link_channel| {
                (
                    appeal * instance.link_channels[link_channel].rate * (0.8 + 0.2 * random.random::<f64>()),
                    link_channel,
                )
            }));
        }
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        for (_, link_channel) in ranked {
            slot.join_anyhow(link_channel);
        }
        slot.into_set()
    }

    /// `set` and what else fits of the arcs with these loads.
    pub fn filled(&mut self, set: &IndependentSet, loads: &[f64]) -> IndependentSet {
        let mut random = Pcg64Mcg::new(self.random.random());
        self.fill(set, &IndependentSet::new(), loads, &mut random)
    }

    /// Hands `incumbent` the bound that [`Self::search_exactly`] proves.
    pub fn prove(&mut self, master: &mut Master, incumbent: &mut Incumbent) -> Result<Verdict> {
        let ((proof, verdict), goal) = (self.search_exactly(master)?, master.flow.goal);
        if incumbent.offer_prices(&proof, self.instance, goal) {
            self.centre = proof.arcs;
        }
        Ok(verdict)
    }

    /// Finds the heaviest set for certain, which gives prices that prove a bound, and perhaps an improving set.
    pub fn search_exactly(&mut self, master: &mut Master) -> Result<(Prices, Verdict)> {
        let _span = tracing::info_span!("exact_pricing").entered();
        let instance = self.instance;
        let (prices, least) = (master.flow.arc_prices(), 1e-9 * master.time_price());
        let significant =
            |(arc, &price): (ArcId, &f64)| if price * instance.arcs[arc].top_rate > least { price } else { 0.0 };
        let arcs: Vec<f64> = prices.indexed().map(significant).collect();

        let (mut core, mut airtime) = (IndependentSet::new(), Vec::new());
        for cluster in clusters(instance, |id| arcs[instance.link_channels[id].arc] * instance.link_channels[id].rate) {
            let heaviest = exact::heaviest_set(instance, &cluster, self.node_limit, &self.clock)?;
            core.extend(heaviest.set);
            let rule = cluster.rule(instance, heaviest.bound);
            let scarce = Scarce::Neighbourhood { links: cluster.links, channels: Vec::new() };
            airtime.push(PricedAirtime { scarce, rule, price: 1.0, amount: heaviest.bound });
        }
        let is_solved =
            airtime.iter().map(|it| it.amount).sum::<f64>() <= weight(instance, &core, &arcs) * (1.0 + 1e-6);
        let proof = Prices { arcs, sides: master.flow.side_prices(), airtime };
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
fn admit(master: &mut Master, prices: &[f64], found: Vec<IndependentSet>) -> usize {
    let (instance, to_beat) = (master.flow.instance, master.time_price() * (1.0 + LEAST_GAIN) + 1e-6);
    found.into_iter().filter(|set| weight(instance, set, prices) > to_beat).map(|it| usize::from(master.add(it))).sum()
}
