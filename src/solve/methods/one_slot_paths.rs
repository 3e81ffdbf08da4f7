//! Gives every demand a path with one slot on each hop, without an LP: for periods so short that the quickest paths
//! do not fit, and for demands so small that an LP overlooks them.

use rand::{
    Rng,
    seq::{IndexedRandom, SliceRandom},
};
use rand_pcg::Pcg64Mcg;

use crate::{
    model::{NodeId, Plan, Slots},
    solve::{
        problem::{ArcId, Clock, Instance, Result, TxOption, radios_in},
        routing::{paths, routes},
        slots::{frame::Frame, timeline::free_stretches},
    },
};

/// The search makes this many attempts, or as many as visit this many arcs, but at least one.
const MOST_ATTEMPTS: usize = 600;
const MOST_VISITS: usize = 3_000_000;

/// It ends after this many attempts that serve everyone.
const ENOUGH_SUCCESSES: usize = 20;

const PATHS_PER_DEMAND: usize = 4;

struct Attempt<'a, 'r> {
    frame: Frame<'a>,
    /// By arc: what giving it a slot costs. It grows where there was none to give.
    costs: Vec<f64>,
    /// The first attempt leaves nothing to chance.
    random: Option<&'r mut Pcg64Mcg>,
}

/// The plan that serves the most demands, and of those the fairest.
pub fn plan(instance: &Instance, clock: &Clock) -> Result<Plan> {
    let mut members: Vec<_> = (instance.commodities.iter().enumerate())
        .flat_map(|(index, commodity)| commodity.members.iter().map(move |&(_, terminal)| (index, terminal)))
        .collect();
    let attempts = (MOST_VISITS / (members.len() * instance.arcs.len()).max(1)).min(MOST_ATTEMPTS);
    let rank = |plan: &Plan| (plan.shares.iter().filter(|&&share| share > 0.0).count(), plan.fairness, plan.throughput);
    let (mut random, mut successes) = (Pcg64Mcg::new(1), 0);
    let mut best = Attempt::new(instance, None).run(&members, attempts > 0, clock)?;
    for _ in 1..attempts {
        members.shuffle(&mut random);
        let plan = Attempt::new(instance, Some(&mut random)).run(&members, true, clock)?;
        successes += usize::from(plan.fairness > 0.0);
        if rank(&plan) > rank(&best) {
            best = plan;
        }
        if successes == ENOUGH_SUCCESSES {
            break;
        }
    }
    Ok(best)
}

impl<'a, 'r> Attempt<'a, 'r> {
    fn new(instance: &'a Instance<'a>, mut random: Option<&'r mut Pcg64Mcg>) -> Self {
        let cost = |_| random.as_mut().map_or(1.0, |random| random.random_range(-1.5..1.5_f64).exp());
        Self { frame: Frame::new(instance), costs: instance.arcs.iter().map(cost).collect(), random }
    }

    /// Without `detours`, all demands of a commodity follow one tree.
    fn run(mut self, members: &[(usize, NodeId)], detours: bool, clock: &Clock) -> Result<Plan> {
        let mut last: Option<(usize, paths::PathTree)> = None;
        for &(commodity, terminal) in members {
            clock.check()?;
            for _ in 0..if detours { PATHS_PER_DEMAND } else { 1 } {
                let known = last.take().filter(|(known, _)| *known == commodity && !detours);
                let (_, tree) = last.insert(known.unwrap_or_else(|| (commodity, self.tree(commodity))));
                if self.book_path(tree.path(terminal)) {
                    break;
                }
            }
        }
        Ok(routes::without_lp(&self.frame))
    }

    fn tree(&self, commodity: usize) -> paths::PathTree {
        let instance = self.frame.instance;
        paths::cheapest(instance, commodity, |arc| match self.lacks_slot(arc) {
            _ if paths::side_cost(instance, commodity, arc).is_infinite() => f64::INFINITY,
            true => self.costs[arc],
            false => 0.0,
        })
    }

    fn lacks_slot(&self, arc: ArcId) -> bool {
        self.frame.instance.arcs[arc].needs_airtime() && self.frame.capacity(arc) == 0.0
    }

    /// All hops get a slot, or none.
    fn book_path(&mut self, path: impl Iterator<Item = ArcId>) -> bool {
        let mut booked = Vec::new();
        for arc in path {
            if !self.lacks_slot(arc) {
                continue;
            }
            let Some((option, slot)) = self.free_slot(arc) else {
                self.costs[arc] *= 10.0;
                for (option, slot) in booked {
                    self.frame.release(option, &slot);
                }
                return false;
            };
            self.frame.book(option, slot.clone());
            booked.push((option, slot));
        }
        true
    }

    /// A random item with this probability, except in the first attempt.
    fn sometimes_one_of<'i, T>(&mut self, items: &'i [T], probability: f64) -> Option<&'i T> {
        let random = self.random.as_mut()?;
        let item = items.choose(random)?;
        random.random_bool(probability).then_some(item)
    }

    fn free_slot(&mut self, arc: ArcId) -> Option<(TxOption, Slots)> {
        let instance = self.frame.instance;
        let mut free = Vec::new();
        for link_channel in instance.arcs[arc].link_channels() {
            let own = &instance.link_channels[link_channel];
            let radios = own.radios.map(|mask| {
                let radios: Vec<u8> = radios_in(mask).collect();
                self.sometimes_one_of(&radios, 0.3).map_or(mask, |radio| 1 << radio)
            });
            let width = instance.scenario.network.channels[own.channel].parts.len();
            let stretches = free_stretches(&self.frame, link_channel, radios, self.frame.period());
            free.extend(stretches.into_iter().map(|it| (it.slots.start, width, it.option)));
        }
        let by_chance = self.sometimes_one_of(&free, 0.5);
        by_chance.or(free.iter().min()).map(|&(slot, _, option)| (option, slot..slot + 1))
    }
}
