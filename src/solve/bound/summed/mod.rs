//! The bound under SINR.
//!
//! It relaxes the schedule in two ways. Each base channel mixes sets of its own, and radios are limited only in their total
//! time. In a large network each region does the same, and hears nothing of the others. Column generation finds the prices
//! of that relaxation, and an exact search for each region's heaviest set turns them into a proof.

mod groups;
mod heaviest;
mod limits;
mod master;
mod prices;
mod radios;
mod region;
mod settings;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use self::{
    master::RegionMaster,
    prices::DualPrices,
    radios::RadioLimits,
    region::{Region, RegionSet},
    settings::SUMMED_BOUND,
};
use super::proof::{PricedAirtime, Prices};
use crate::{
    model::relative_gap,
    solve::{
        problem::{Clock, Goal, Halt, Instance, Result, threads},
        slots::frame::Frame,
    },
};

struct Relaxation<'a> {
    instance: &'a Instance<'a>,
    goal: Goal,
    radios: &'a RadioLimits,
    regions: &'a [Region<'a>],
    centre: Centre,
}

/// The best prices so far, toward which those of each round are pulled (Wentges' dual smoothing).
struct Centre {
    /// All limits together are worth 1 at them.
    prices: DualPrices,
    /// Until it is proven, it is only an estimate from the sets that were found.
    bound: f64,
    is_proven: bool,
}

/// Shows `take` ever better prices, until the bound is near the relaxation's optimum or near the `reached` value.
/// `at_hand` is a good schedule, and `guess` has prices on the arcs and the side limits to start from.
pub fn prove(
    at_hand: &Frame,
    (goal, reached): (Goal, f64),
    [arcs, sides]: [Vec<f64>; 2],
    clock: &Clock,
    mut take: impl FnMut(Prices),
) -> Result<()> {
    let (instance, _span) = (at_hand.instance, tracing::info_span!("summed_bound").entered());
    let Some((sinr, signals)) = instance.scenario.network.sinr.as_ref().zip(instance.signals.as_ref()) else {
        return Ok(());
    };
    let (radios, regions) =
        (RadioLimits::new(instance), region::regions(instance, sinr, &groups::groups(at_hand, signals, &arcs)));
    let guess = DualPrices { arcs, sides, radios: vec![0.0; radios.limits.len()] }.lowered(instance);
    let mut relaxation = Relaxation {
        instance,
        goal,
        radios: &radios,
        regions: &regions,
        centre: Centre { prices: guess, bound: f64::INFINITY, is_proven: false },
    };
    let result = relaxation.generate_columns(at_hand, reached, &clock.part(SUMMED_BOUND.time_share), &mut take);
    if !relaxation.centre.is_proven && !clock.is_over() {
        take(relaxation.prove().0);
    }
    match result {
        Err(Halt::Memory) => return result,
        Err(Halt::Solver(cause)) => tracing::debug!(cause, "the LP solver gave up on the bound under SINR"),
        Ok(()) | Err(Halt::Time | Halt::Work) => {}
    }
    Ok(())
}

impl<'a> Relaxation<'a> {
    fn seeded_master(&self, at_hand: &Frame, clock: &Clock) -> Result<RegionMaster<'a>> {
        let (instance, sets) = (self.instance, at_hand.sets());
        let mut master = RegionMaster::new(instance, self.goal, self.radios, self.regions.len(), clock)?;
        let (stride, mut is_served) = (sets.len().div_ceil(SUMMED_BOUND.most_seeds), vec![false; instance.arcs.len()]);
        for (place, (set, _)) in sets.iter().enumerate() {
            // Every arc in use needs a set, or the LP would start without traffic, and so without prices.
            if place % stride > 0 && set.iter().all(|&option| is_served[instance.arc_of(option)]) {
                continue;
            }
            for &option in set {
                is_served[instance.arc_of(option)] = true;
            }
            for (place, region) in self.regions.iter().enumerate() {
                master.add(place, region.share_of(set));
            }
        }
        Ok(master)
    }

    fn generate_columns(
        &mut self,
        at_hand: &Frame,
        reached: f64,
        clock: &Clock,
        take: &mut impl FnMut(Prices),
    ) -> Result<()> {
        let (instance, mut master) = (self.instance, self.seeded_master(at_hand, clock)?);
        self.search(self.centre.prices.clone(), &master.sets_in_use(), 0);
        let mut pull = SUMMED_BOUND.smoothing;
        for round in 1..=SUMMED_BOUND.most_rounds {
            let (duals, times) = master.solve()?;
            let (value, worth) =
                (master.flow.value().unwrap_or(0.0), duals.worth(instance, self.radios, times.iter().sum()));
            let (scale, own_pull) =
                (if worth > 0.0 { worth.recip() } else { 0.0 }, if self.centre.bound.is_finite() { pull } else { 0.0 });
            let trial = self.centre.prices.mixed(own_pull, &duals, (1.0 - own_pull) * scale).lowered(instance);
            let mut found = self.search(trial, &master.sets_in_use(), round);

            let precision = f64::max(
                SUMMED_BOUND.precision * self.goal.gap(instance.settings),
                SUMMED_BOUND.open_precision * relative_gap(reached, self.centre.bound),
            );
            let is_close = |bound: f64| relative_gap(value, bound) <= precision.max(1e-6);
            if (is_close(self.centre.bound) || pull == 0.0) && !self.centre.is_proven {
                let estimate = self.centre.bound;
                let (prices, heaviest) = self.prove();
                let is_split = heaviest.windows(2).any(|pair| pair[0].0 == pair[1].0);
                take(prices);
                found.extend(heaviest);
                // More rounds cannot win back what it costs to split a region.
                if is_split && is_close(estimate) {
                    break;
                }
            }
            let mut is_improved = false;
            for (region, set) in found {
                let weight: f64 = set.iter().map(|&(_, option)| duals.weight(instance, self.radios, option)).sum();
                is_improved |= weight > times[region] + 1e-7 * worth && master.add(region, set);
            }
            if self.centre.is_proven && (is_close(self.centre.bound) || (pull == 0.0 && !is_improved)) {
                break;
            }
            // Prices near the centre that find nothing new show that the LP's own are better than they seem.
            pull = if is_improved { SUMMED_BOUND.smoothing } else { (pull - (1.0 - SUMMED_BOUND.smoothing)).max(0.0) };
        }
        Ok(())
    }

    /// Returns heavy sets at these prices, each with its region. The prices become the centre if they seem better.
    fn search(&mut self, trial: DualPrices, known: &[Vec<&RegionSet>], round: usize) -> Vec<(usize, RegionSet)> {
        let found = threads::map(self.regions.len(), |place| {
            let mut random = Pcg64Mcg::seed_from_u64((round * self.regions.len() + place) as u64);
            let weight_of = |option| trial.weight(self.instance, self.radios, option);
            // The sets in use are a floor for the estimate, which could otherwise lie far below the true bound.
            let weight = |set: &&RegionSet| set.iter().map(|&(_, option)| weight_of(option).max(0.0)).sum::<f64>();
            let sets = self.regions[place].priced(weight_of).heavy_sets(&known[place], &mut random);
            (sets.iter().map(|it| it.0).chain(known[place].iter().map(weight)).fold(0.0, f64::max), sets)
        });
        let time = found.iter().map(|(heaviest, _)| heaviest).sum();
        let prices = Prices { arcs: trial.arcs.clone(), sides: trial.sides.clone(), airtime: Vec::new() };
        let estimate = prices.value_with(self.instance, self.goal, time + trial.radios_worth(self.radios));
        let worth = trial.worth(self.instance, self.radios, time);
        if estimate < self.centre.bound && worth > 0.0 {
            self.centre = Centre { prices: trial.scaled(worth.recip()), bound: estimate, is_proven: false };
        }
        let by_region = found.into_iter().enumerate();
        by_region.flat_map(|(place, (_, sets))| sets.into_iter().map(move |(_, set)| (place, set))).collect()
    }

    /// The proof at the centre's prices, and the heaviest sets with their regions.
    fn prove(&mut self) -> (Prices, Vec<(usize, RegionSet)>) {
        let (instance, centre) = (self.instance, &self.centre.prices);
        let priced = self.radios.limits.iter().zip(&centre.radios).filter(|&(_, &price)| price > 0.0);
        let mut airtime: Vec<PricedAirtime> =
            priced.map(|(limit, &price)| limit.priced(instance, price, |_| true)).collect();
        let [least, most] = SUMMED_BOUND.region_steps;
        let steps = (SUMMED_BOUND.proof_steps / self.regions.len().max(1) as i64).clamp(least, most);
        let limits = threads::map(self.regions.len(), |place| {
            self.regions[place].priced(|option| centre.weight(instance, self.radios, option)).limits(steps)
        });
        let mut sets = Vec::new();
        for (place, limits) in limits.into_iter().enumerate() {
            for (limit, set) in limits {
                airtime.push(limit);
                sets.push((place, set));
            }
        }
        let prices = Prices { arcs: centre.arcs.clone(), sides: centre.sides.clone(), airtime };
        (self.centre.bound, self.centre.is_proven) = (prices.value(instance, self.goal).0, true);
        (prices, sets)
    }
}
