//! Balances traffic and slots against each other, on the region where the prices are.

use fixedbitset::FixedBitSet;
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::{
    blocks::{Blocks, ChangePenalty},
    multipliers::{Multipliers, TightRows},
    settings::{CHANGES, MENDING, Pace, Pressure, RESERVE, ROUNDING, SCHEDULING},
    traffic::Traffic,
};
use crate::solve::{
    problem::{ArcId, Clock, LinkChannelId, Result, threads},
    routing::routes,
    sets::graph::SetGraph,
    slots::{frame::Frame, repair::Repair},
};

pub struct Scheduler<'a> {
    pub traffic: Traffic<'a>,
    pub frame: Frame<'a>,
    pub multipliers: Multipliers,
    /// The slots in a block.
    pub length: u64,
    /// The part of this bottleneck's capacity to leave unused.
    pub reserve: Option<(TightRows, f64)>,
    /// Present in a replan.
    pub change_penalty: Option<ChangePenalty<'a>>,
    /// How many times as stiff as usual the strict epochs are. It grows while they find no cover.
    firmness: f64,
    random: Pcg64Mcg,
    clock: Clock,
}

/// A frame that has room for all firm traffic.
pub struct FeasibleFrame<'a> {
    pub frame: Frame<'a>,
    pub paths: Vec<routes::Path>,
}

impl<'a> Scheduler<'a> {
    pub fn new(mut traffic: Traffic<'a>, frame: Frame<'a>, airtime_prices: &[f64], clock: &Clock) -> Self {
        traffic.reset_rows();
        traffic.raise_floors();
        let multipliers = Multipliers::new(&mut traffic, airtime_prices);
        let length = frame.period().div_ceil(SCHEDULING.coarse_blocks);
        Self {
            traffic,
            frame,
            multipliers,
            length,
            reserve: None,
            change_penalty: None,
            firmness: 1.0,
            random: Pcg64Mcg::seed_from_u64(3),
            clock: clock.clone(),
        }
    }

    /// The slots in a block once the period is cut as finely as pays.
    pub fn fine_length(&self) -> u64 {
        self.frame.period().div_ceil(SCHEDULING.fine_blocks)
    }

    fn block_share(&self) -> f64 {
        self.length as f64 / self.frame.period() as f64
    }

    /// The multipliers of the arcs, and those of the side limits.
    pub fn prices(&self) -> [Vec<f64>; 2] {
        let (arcs, sides) = self.traffic.penalties.rows.split_at(self.traffic.instance.arcs.len());
        [arcs, sides].map(|rows| rows.iter().map(|row| row.multiplier).collect())
    }

    /// Raises the multipliers by `times` such prices.
    pub fn add_prices(&mut self, [arcs, sides]: &[Vec<f64>; 2], times: f64) {
        for (row, &price) in self.traffic.penalties.rows.iter_mut().zip(arcs.iter().chain(sides)) {
            row.multiplier += times * price;
        }
        self.multipliers = Multipliers::as_they_are(&self.traffic);
    }

    /// What the goal would lose, at the present prices, if every arc in use wasted half a slot.
    pub fn rounding_loss(&self) -> f64 {
        let (traffic, half_slot) = (&self.traffic, 0.5 / self.frame.period() as f64);
        let arcs = traffic.instance.arcs.iter().zip(&traffic.penalties.rows);
        let in_use = arcs.filter(|(arc, row)| arc.needs_airtime() && row.load > 0.0);
        let wasted: f64 = in_use.map(|(arc, row)| row.multiplier * arc.top_rate * half_slot).sum();
        traffic.value() - traffic.value_less(wasted * traffic.penalties.stretch)
    }

    /// An epoch in which each arc gets what it needs on average. Returns what divisible time seems to reach.
    pub fn soft_epoch(&mut self) -> Result<f64> {
        let pace = if self.change_penalty.is_some() { CHANGES.pace } else { SCHEDULING.pace };
        let graph = self.begin_epoch(pace, true);
        let mut blocks = self.cut(&graph);
        let mut values = Vec::new();
        for _ in 0..pace.batches {
            self.step(&mut blocks, pace, false)?;
            self.traffic.fit_stretch();
            let penalties = &self.traffic.penalties;
            let owed: f64 =
                penalties.active_rows().map(|row| row.price(penalties.stretch) * row.excess(penalties.stretch)).sum();
            // A stretch that is free has settled where nothing is owed.
            let is_settled = self.traffic.is_stretched()
                && (self.change_penalty.is_none() || self.traffic.value() < self.traffic.most_level * (1.0 - 1e-9));
            values.push(self.traffic.value_less(if is_settled { 0.0 } else { owed }));
            self.traffic.penalties.learn(SCHEDULING.learning);
            self.keep_reserve();
        }
        blocks.paste(&mut self.frame);
        let later = &values[values.len() / 2..];
        Ok(later.iter().sum::<f64>() / later.len() as f64)
    }

    /// An epoch that presses until no arc lacks anything firm, and returns the best such moment. It ends early at
    /// one that is worth `enough`. `reached` is the most that earlier ones were worth.
    pub fn strict_epoch(&mut self, pressure: Pressure, enough: f64, reached: f64) -> Result<Option<FeasibleFrame<'a>>> {
        let pace = Pace { stiffness: ROUNDING.pace.stiffness * self.firmness, ..ROUNDING.pace };
        let graph = self.begin_epoch(pace, !self.traffic.is_stretched());
        let mut blocks = self.cut(&graph);
        let (share, mut best, mut short) = (self.block_share(), None, 0);
        for _ in 0..ROUNDING.pace.batches {
            if self.step(&mut blocks, pace, true).is_err() {
                break;
            }
            short = self.multipliers.press(&mut self.traffic, share, pressure.growth, self.firmness);
            if short == 0 {
                // Rerouting saves about half of what lies above the capacities.
                let penalties = &self.traffic.penalties;
                let trimmed: f64 = penalties.active_rows().map(|row| row.excess(1.0).max(0.0) / 2.0).sum();
                let value = self.traffic.value_less(if self.traffic.is_stretched() { 0.0 } else { trimmed });
                if best.as_ref().is_none_or(|&(most, _)| value > most) {
                    best = Some((value, self.traffic.rates()));
                    blocks.mark();
                }
                if value >= enough {
                    break;
                }
            }
            self.keep_reserve();
        }
        blocks.paste(&mut self.frame);
        let cover = match best {
            Some((_, rates)) => {
                let mut frame = self.frame.clone();
                blocks.undo();
                blocks.paste(&mut frame);
                Some(FeasibleFrame { frame, paths: self.traffic.paths(&rates) })
            }
            None if self.traffic.value() > reached && !self.clock.is_over() => self.repaired(short)?,
            None => None,
        };
        let change = if cover.is_some() { ROUNDING.softening } else { pressure.hardening };
        self.firmness = (self.firmness * change).clamp(1.0, ROUNDING.most_firmness);
        Ok(cover)
    }

    /// In a replan each slot is a block of its own, since the installed slots all differ.
    fn cut<'g>(&mut self, graph: &'g SetGraph<'g>) -> Blocks<'g> {
        let length = if self.change_penalty.is_some() { 1 } else { self.length };
        let mut blocks = Blocks::new(&self.frame, graph, length, &mut self.traffic.penalties);
        if let Some(change_penalty) = &self.change_penalty {
            blocks.penalise_changes(change_penalty, (self.length * CHANGES.repeats) as usize);
        }
        blocks
    }

    /// That of [`ChangePenalty`], or 0 outside a replan.
    pub fn change_price(&self) -> f64 {
        self.change_penalty.as_ref().map_or(0.0, |penalty| penalty.price)
    }

    /// Multiplies the price of a change by `factor`, but keeps it at `least` or more. Returns whether it has fallen.
    pub fn scale_change_price(&mut self, factor: f64, least: f64) -> bool {
        self.change_penalty.as_mut().is_some_and(|penalty| {
            let lower = least.max(penalty.price * factor);
            std::mem::replace(&mut penalty.price, lower) > lower
        })
    }

    /// The frame and the traffic, which may have to be trimmed.
    pub fn as_it_is(&self) -> FeasibleFrame<'a> {
        FeasibleFrame { frame: self.frame.clone(), paths: self.traffic.paths(&self.traffic.rates()) }
    }

    /// The frame as it is, if its `short` rows are few and can be mended without moving any traffic.
    fn repaired(&self, short: usize) -> Result<Option<FeasibleFrame<'a>>> {
        let few = ROUNDING.few_short.max(self.traffic.penalties.active.len() / ROUNDING.rows_per_short);
        // Moving slots does nothing for a side limit, whose overload would be trimmed off the plan.
        if short > few || self.multipliers.is_side_limit_short(&self.traffic) {
            return Ok(None);
        }
        self.repaired_within(|_| ROUNDING.moves_per_short * short)
    }

    /// The frame with the slots that are lacking, if there is room for them as it is.
    pub fn repaired_at_once(&self) -> Result<Option<FeasibleFrame<'a>>> {
        self.repaired_within(
            |short| if short <= MENDING.most_short_at_once { MENDING.moves_at_once * short } else { 0 },
        )
    }

    /// `moves` gives the moves for so many arcs that are short.
    fn repaired_within(&self, moves: impl Fn(usize) -> usize) -> Result<Option<FeasibleFrame<'a>>> {
        let (instance, FeasibleFrame { mut frame, paths }) = (self.traffic.instance, self.as_it_is());
        let needs = routes::loads(instance, &paths, |path| path.firm);
        let is_short = |&arc: &ArcId| needs[arc] > frame.capacity(arc) && instance.arcs[arc].needs_airtime();
        let moves = moves((0..needs.len()).map(ArcId::from).filter(is_short).count());
        Ok(Repair::new(instance)
            .cover(&mut frame, &needs, None, moves, &self.clock)?
            .then_some(FeasibleFrame { frame, paths }))
    }

    fn keep_reserve(&mut self) {
        if let Some((bottleneck, reserve)) = &self.reserve
            && self.firmness < RESERVE.most_steered_firmness
        {
            bottleneck.keep_reserve(&mut self.traffic, *reserve);
        }
    }

    /// Searches a batch of blocks while the traffic takes a step.
    fn step(&mut self, blocks: &mut Blocks, pace: Pace, is_strict: bool) -> Result<()> {
        self.clock.check()?;
        let share = self.block_share();
        self.multipliers.set_stiffness(&mut self.traffic, pace.stiffness, share);
        let batch = blocks.next_batch(&self.traffic.penalties, self.multipliers.typical, &mut self.random);
        let (found, ()) = threads::join(|| blocks.search(&batch, pace), || self.traffic.balance(is_strict));
        let guards = is_strict && self.traffic.instance.signals.is_some() && !self.traffic.is_stretched();
        let firm_loads = guards.then(|| self.multipliers.firm_loads(&self.traffic));
        blocks.apply(&batch, found, firm_loads, &mut self.traffic.penalties);
        Ok(())
    }

    /// Finds new paths and chooses the region. Only its arcs' slots and the flows over them will change.
    fn begin_epoch(&mut self, pace: Pace, follows_prices: bool) -> SetGraph<'a> {
        let (instance, share, penalties) = (self.traffic.instance, self.block_share(), &mut self.traffic.penalties);
        for arc in 0..instance.arcs.len() {
            penalties.rows[arc].amount = self.frame.capacity(arc.into());
        }
        penalties.active = (0..penalties.rows.len()).collect();
        self.multipliers.set_stiffness(&mut self.traffic, pace.stiffness, share);
        self.traffic.find_paths();

        let is_inside = self.region(follows_prices);
        let is_touched = self.traffic.focus(|row| is_inside[row]);
        self.traffic.penalties.active.retain(|&row| is_inside[row] || is_touched[row]);
        let arcs = instance.arcs.iter().zip(is_inside).filter(|&(_, is_inside)| is_inside);
        SetGraph::new(instance, &arcs.flat_map(|(arc, _)| arc.link_channels()).collect::<Vec<LinkChannelId>>())
    }

    /// By row: the side limits, and the arcs in use that conflict with one that lacks capacity or has a price. Under
    /// SINR any sender may disturb those, so it is all arcs in use.
    fn region(&self, follows_prices: bool) -> Vec<bool> {
        let (instance, penalties) = (self.traffic.instance, &self.traffic.penalties);
        let (known, mut near) = (self.traffic.arcs(), FixedBitSet::with_capacity(instance.link_count()));
        for &arc in known.iter().filter(|_| instance.signals.is_none()) {
            let row = &penalties.rows[arc];
            let is_dear = row.load > 0.0 && self.multipliers.dearness(&self.traffic, arc.into()) > SCHEDULING.dear_arc;
            let matters = (follows_prices && is_dear) || row.excess(penalties.stretch) > 0.0;
            if matters && let Some(link) = instance.arcs[arc].link {
                instance.conflicts.mark_neighbours(link, &mut near);
            }
        }
        let mut is_inside: Vec<bool> = penalties.rows.iter().map(|row| row.amount > 0.0).collect();
        for arc in known {
            is_inside[arc] = true;
        }
        for (is_inside, arc) in is_inside.iter_mut().zip(&instance.arcs) {
            *is_inside &= arc.link.is_some_and(|link| instance.signals.is_some() || near.contains(link.into()));
        }
        is_inside
    }
}
