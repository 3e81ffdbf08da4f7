//! The demands' side of the flow LP: the columns that say what each is served, and what that is worth.
//!
//! A demand gets its part of the *floors*, which one column holds for all, and its own *extras* on top. For
//! fairness, a *level* column asks the same share of all.

use super::{
    lp::{Col, Lp, Row, UNBOUNDED},
    scale::{FAINT, Scale},
};
use crate::{
    model::{DemandId, Stage},
    solve::problem::{Goal, Instance, LP_NOISE, Result},
};

/// The objective's gain per unit of traffic served. It lifts tie-breaking costs above HiGHS's tolerances.
pub const TRAFFIC_GAIN: f64 = 100.0;

/// How much more the floors weigh than the goal. A weight, unlike a bound, keeps an LP feasible while it
/// still lacks columns.
const FLOOR_WEIGHT: f64 = 1e3;

/// Beyond this ratio between the costs of Mbits, the floors weigh more in proportion, as far as is safe.
const USUAL_COST_RATIO: f64 = 100.0;
const MOST_FLOOR_WEIGHT: f64 = 1e8;

/// The logarithm is followed closely down to this part of a fairness that is certain to be reachable, and then
/// through this many halvings.
const FINE_BELOW: f64 = 0.1;
const COARSE_STEPS: i32 = 6;

/// What serving nothing counts as, in natural logarithms below the lowest step.
const STARVATION: f64 = 3.0;

/// A firmly held demand may fall short by this many units, so that HiGHS's tolerance cannot make the LP infeasible.
const SETTLED_SLACK: f64 = 1e-6;

struct Extra {
    demand: DemandId,
    column: Col,
    /// What one unit adds to the goal's total.
    worth: f64,
}

pub struct Service<'a> {
    instance: &'a Instance<'a>,
    goal: Goal,
    /// The Mbit/s of one unit of traffic.
    unit: f64,
    asked: f64,
    count: f64,
    /// The column of the floors, and its value when they are met.
    floors: Option<(Col, f64)>,
    /// The column of the share that all get, and its value at a share of 1.
    level: Option<(Col, f64)>,
    extras: Vec<Extra>,
    /// For each demand that has extras under a level: the row "served ≥ level · asked", and its extra.
    rising: Vec<(DemandId, Row, Col)>,
    /// For the proportional mean: Σ asked · ln(share) without any extras.
    least_utility: f64,
}

fn summed(mut entries: Vec<(Row, f64)>) -> Vec<(Row, f64)> {
    entries.sort_by_key(|&(row, _)| row);
    entries.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|it| it.1).sum())).collect()
}

impl<'a> Service<'a> {
    /// `terminals` gives each demand the row at which its traffic enters.
    pub fn new(
        instance: &'a Instance<'a>,
        goal: Goal,
        scale: Scale,
        terminals: &[(DemandId, Row)],
        lp: &mut Lp,
    ) -> Self {
        let (demands, unit) = (&instance.scenario.demands, scale.unit);
        let (asked, count) = (terminals.iter().map(|&(id, _)| demands[id].rate).sum::<f64>(), terminals.len() as f64);
        let mean_floor = terminals.iter().map(|&(id, _)| demands[id].floor(goal.floor)).sum::<f64>() / count;
        let (extras, rising) = (Vec::new(), Vec::new());
        let mut service =
            Self { instance, goal, unit, asked, count, floors: None, level: None, extras, rising, least_utility: 0.0 };
        let most_share = instance.settings.most_share();
        let reachable = if goal.stage == Stage::Proportional { scale.certain_fairness.min(most_share) } else { 1.0 };

        let (mut floor_entries, mut level_entries) = (Vec::new(), Vec::new());
        for &(id, terminal) in terminals {
            let (floor, weight) = (demands[id].floor(goal.floor), demands[id].rate * count / asked);
            let room = (most_share * demands[id].rate - floor).max(0.0) / unit;
            if floor > 0.0 {
                floor_entries.push((terminal, -floor / mean_floor));
            }
            match goal.stage {
                Stage::Fairness if floor == 0.0 => level_entries.push((terminal, -weight)),
                Stage::Fairness | Stage::Leximin => {
                    let column = service.add_extra(lp, id, terminal, room, 0.0);
                    let row = lp.add_row(0.0, UNBOUNDED, [(column, 1.0)]);
                    service.rising.push((id, row, column));
                    if floor > 0.0 {
                        floor_entries.push((row, floor / mean_floor));
                    }
                    level_entries.push((row, -weight));
                }
                Stage::Throughput => _ = service.add_extra(lp, id, terminal, room, 1.0),
                Stage::Proportional => service.add_logarithm(lp, id, terminal, reachable),
            }
        }
        // Floors that the LP could not tell from nothing are added to its routes afterwards.
        if mean_floor > FAINT * unit {
            let weight = (FLOOR_WEIGHT * (scale.cost_ratio / USUAL_COST_RATIO).max(1.0)).min(MOST_FLOOR_WEIGHT);
            let (gain, met) = (weight * TRAFFIC_GAIN * count / reachable.min(1.0), mean_floor / unit);
            service.floors = Some((lp.add_column(gain, met, summed(floor_entries)), met));
        }
        if !level_entries.is_empty() {
            let whole = asked / count / unit;
            service.level =
                Some((lp.add_column(TRAFFIC_GAIN * count, most_share * whole, summed(level_entries)), whole));
        }
        service
    }

    fn add_extra(&mut self, lp: &mut Lp, demand: DemandId, terminal: Row, room: f64, worth: f64) -> Col {
        let column = lp.add_column(TRAFFIC_GAIN * worth, room, [(terminal, -1.0)]);
        self.extras.push(Extra { demand, column, worth });
        column
    }

    /// Extras whose worths follow asked · ln(share) by its chords, to within a quarter of the gap.
    fn add_logarithm(&mut self, lp: &mut Lp, id: DemandId, terminal: Row, reachable: f64) {
        let (settings, demand) = (self.instance.settings, &self.instance.scenario.demands[id]);
        let (fine_ratio, fine_from) = ((2.0 * settings.gap.clamp(1e-4, 0.04)).sqrt().exp(), FINE_BELOW * reachable);
        let most = if settings.allow_oversupply { self.instance.most_into(demand) / demand.rate } else { 1.0 };
        let (floor, lowest) = (demand.floor(self.goal.floor) / demand.rate, fine_from * 0.5_f64.powi(COARSE_STEPS));
        let logarithm =
            |share: f64| if share < lowest { lowest.ln() - STARVATION * (1.0 - share / lowest) } else { share.ln() };
        self.least_utility += demand.rate * logarithm(floor);
        let mut share = floor;
        while share < most {
            let next =
                if share < lowest { lowest } else { share * if share < 0.99 * fine_from { 2.0 } else { fine_ratio } }
                    .min(most);
            let worth = (logarithm(next) - logarithm(share)) / (next - share);
            self.add_extra(lp, id, terminal, (next - share) * demand.rate / self.unit, worth);
            share = next;
        }
    }

    /// Aims at the floors times `factor`, or as close as can be.
    pub fn aim_floors(&self, lp: &mut Lp, factor: f64) -> Result<()> {
        self.floors.map_or(Ok(()), |(column, met)| lp.set_column_bounds(column, 0.0, factor * met))
    }

    /// Removes the objective and makes the floors binding. Returns the row for [`Self::require`].
    pub fn drop_objective(&self, lp: &mut Lp) -> Result<Row> {
        let level = self.level.map(|(column, _)| (column, 1.0));
        let terms: Vec<_> =
            self.extras.iter().filter(|it| it.worth > 0.0).map(|it| (it.column, it.worth)).chain(level).collect();
        for &(column, _) in &terms {
            lp.set_gain(column, 0.0)?;
        }
        if let Some((column, met)) = self.floors {
            lp.set_gain(column, 0.0)?;
            lp.set_column_bounds(column, met, met)?;
        }
        Ok(lp.add_row(0.0, UNBOUNDED, terms))
    }

    /// Requires at least `value` of the goal's quantity.
    pub fn require(&self, lp: &mut Lp, total: Row, value: f64) -> Result<()> {
        let least = match self.goal.stage {
            Stage::Fairness | Stage::Leximin => value * self.level.map_or(0.0, |(_, whole)| whole),
            Stage::Throughput => value / self.unit - self.floors.map_or(0.0, |(_, met)| met * self.count),
            Stage::Proportional => (self.asked * value.ln() - self.least_utility) / self.unit,
        };
        lp.set_row_bounds(total, least.max(0.0), UNBOUNDED)
    }

    fn part(lp: &Lp, column: Option<(Col, f64)>) -> Option<f64> {
        column.map(|(column, whole)| lp.value(column) / whole)
    }

    /// The goal's quantity, or for leximin its present level; absent if a floor is missed.
    pub fn value(&self, lp: &Lp) -> Option<f64> {
        let value = match self.goal.stage {
            Stage::Fairness | Stage::Leximin => Self::part(lp, self.level)?,
            Stage::Throughput => self.served(lp).iter().sum(),
            Stage::Proportional => {
                let utility: f64 = self.extras.iter().map(|it| it.worth * lp.value(it.column) * self.unit).sum();
                ((self.least_utility + utility) / self.asked).exp()
            }
        };
        Self::part(lp, self.floors).is_none_or(|part| part >= 1.0 - LP_NOISE).then_some(value)
    }

    /// By demand, in Mbit/s.
    pub fn served(&self, lp: &Lp) -> Vec<f64> {
        let scenario = self.instance.scenario;
        let (met, level) = (Self::part(lp, self.floors).unwrap_or(1.0), Self::part(lp, self.level).unwrap_or(0.0));
        let mut served = vec![0.0; scenario.demands.len()];
        for (id, demand) in scenario.planned_demands() {
            let floor = demand.floor(self.goal.floor);
            served[id] =
                if self.goal.stage == Stage::Fairness && floor == 0.0 { level * demand.rate } else { met * floor };
        }
        for extra in &self.extras {
            served[extra.demand] += lp.value(extra.column) * self.unit;
        }
        served
    }

    /// The demands that still rise with the level, each with what holding the level for it costs per unit.
    pub fn rising(&self, lp: &Lp) -> Vec<(DemandId, f64)> {
        self.rising.iter().map(|&(id, row, _)| (id, -lp.dual(row))).collect()
    }

    /// Takes demands off the level, and holds each at so many Mbit/s.
    pub fn settle(&mut self, lp: &mut Lp, hold: Hold, mbps_of: impl Fn(DemandId) -> Option<f64>) -> Result<()> {
        for (id, row, column) in self.rising.extract_if(.., |(id, ..)| mbps_of(*id).is_some()) {
            let extra = mbps_of(id).unwrap_or(0.0) - self.instance.scenario.demands[id].floor(self.goal.floor);
            lp.set_row_bounds(row, -UNBOUNDED, UNBOUNDED)?;
            let most = extra.max(0.0) / self.unit;
            let least = if hold == Hold::Firmly { (most - SETTLED_SLACK).max(0.0) } else { 0.0 };
            lp.set_column_bounds(column, least, most)?;
            lp.set_gain(column, 0.1 * FLOOR_WEIGHT * TRAFFIC_GAIN * self.count)?;
        }
        // The floors come before every settled demand.
        self.floors
            .map_or(Ok(()), |(column, _)| lp.set_gain(column, 10.0 * FLOOR_WEIGHT * TRAFFIC_GAIN * self.count.powi(2)))
    }
}

/// How a settled demand keeps its level while the others rise.
#[derive(Clone, Copy, PartialEq)]
pub enum Hold {
    /// By a bound. A sliver of a low level can be worth hundreds of times as much to a high one, so no gain is safe.
    Firmly,
    /// By a high gain, for an LP whose later rows may make that level infeasible.
    Softly,
}
