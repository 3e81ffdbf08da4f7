//! The relaxation without an LP solver: traffic and airtime are balanced against penalties on radios and cliques.

use std::{collections::HashSet, ops::Range};

use super::{penalties::Penalty, progress::Progress, settings::RELAXATION, traffic::Traffic};
use crate::solve::{
    bound::{
        limits::{self, AirtimeLimit},
        proof::{Prices, Tightest},
    },
    problem::{Clock, Goal, Instance, LinkChannelId, Result},
    routing::paths::CheapestRouting,
};

#[derive(Clone)]
struct Known {
    limit: AirtimeLimit,
    /// Each with its weight.
    members: Vec<(LinkChannelId, f32)>,
    /// The rounds since it last had a price.
    idle: u32,
}

/// A link-channel whose share may change in this round.
#[derive(Clone)]
struct ActiveShare {
    link_channel: LinkChannelId,
    arc: usize,
    rate: f64,
    /// The rows of its limits, as places in [`LagrangianRelaxation::rows`].
    rows: Range<usize>,
}

/// An arc's row holds its traffic less what its airtime carries. The limits' rows follow the traffic's own.
#[derive(Clone)]
pub struct LagrangianRelaxation<'a> {
    pub traffic: Traffic<'a>,
    /// By link-channel, stretched.
    shares: Vec<f64>,
    limits: Vec<Known>,
    known: HashSet<AirtimeLimit>,
    senders: Vec<ActiveShare>,
    /// Each with the sender's weight in it.
    rows: Vec<(u32, f32)>,
    /// By link-channel: the summed prices of its limits in the last round.
    pub airtime_prices: Vec<f64>,
    /// What a limit with a price is typically worth.
    typical_price: f64,
    /// The fraction by which the worst limit was exceeded when the last round began.
    pub violation: f64,
}

impl<'a> LagrangianRelaxation<'a> {
    pub fn new(instance: &'a Instance<'a>, goal: Goal) -> Self {
        let rough = CheapestRouting::new(instance).rough_fairness().min(instance.settings.most_share());
        let (mut traffic, mut shares) =
            (Traffic::new(instance, goal, rough / 4.0), vec![0.0; instance.link_channels.len()]);
        let mut typical_price =
            instance.link_channels.iter().map(|it| it.rate).sum::<f64>() / shares.len() as f64 / 10.0;
        if traffic.is_stretched() {
            traffic.stretch_to(rough.recip());
            typical_price = 0.1;
        }
        for id in traffic.arcs() {
            let arc = &instance.arcs[id];
            let fastest: Vec<_> =
                arc.link_channels().filter(|&it| instance.link_channels[it].rate == arc.top_rate).collect();
            // A different channel from arc to arc starts the airtime off evenly spread.
            let link_channel = fastest[usize::from(id) % fastest.len()];
            shares[link_channel] = std::mem::take(&mut traffic.penalties.rows[id].load) / arc.top_rate;
        }
        let airtime_prices = vec![0.0; shares.len()];
        let (limits, known, senders, rows) = Default::default();
        Self { traffic, shares, limits, known, senders, rows, airtime_prices, typical_price, violation: f64::INFINITY }
    }

    /// The link-channels with a share of time, and that share.
    pub fn shares(&self) -> Vec<(LinkChannelId, f64)> {
        let shares = self.shares.iter().enumerate().filter(|&(_, &share)| share > 0.0);
        shares.map(|(link_channel, share)| (link_channel.into(), share / self.traffic.penalties.stretch)).collect()
    }

    /// Adds the limits and paths that are missing, and balances. Returns the mean prices.
    pub fn round(&mut self, precision: f64) -> Prices {
        self.update_limits(precision);
        self.traffic.find_paths();
        self.choose_senders();
        self.set_stiffness();
        let first_side = self.traffic.instance.arcs.len();
        let mut means = vec![0.0; self.traffic.penalties.rows.len() - first_side];
        for step in 0..RELAXATION.steps_per_round {
            self.traffic.balance(false);
            self.balance_airtime();
            self.traffic.fit_stretch();
            self.traffic.penalties.learn(RELAXATION.learning);
            if step >= RELAXATION.steps_per_round / 2 {
                for (mean, row) in means.iter_mut().zip(first_side..) {
                    *mean += self.traffic.penalties.price(row) / (RELAXATION.steps_per_round / 2) as f64;
                }
            }
        }
        self.adopt_prices(means)
    }

    /// Goes on until the bound is within this part of the gap, or below `hopeless`. Returns the prices of the tightest.
    pub fn settle(&mut self, precision: f64, hopeless: f64, clock: &Clock) -> Result<Prices> {
        let (instance, goal) = (self.traffic.instance, self.traffic.goal);
        let mut tightest = Tightest::new(instance, goal);
        if tightest.bound >= hopeless {
            clock.check()?;
            self.run_rounds(Progress::new(precision, instance.settings.gap), |prices| {
                tightest.offer(prices);
                (tightest.bound >= hopeless && !clock.is_over()).then_some(tightest.bound)
            });
            clock.check()?;
        }
        Ok(tightest.prices)
    }

    /// Shows `take` the prices of each round until the bound has settled. It answers with the tightest bound so far, or
    /// with nothing to stop early.
    pub fn run_rounds(&mut self, mut progress: Progress, mut take: impl FnMut(Prices) -> Option<f64>) {
        while !progress.is_settled {
            let Some(bound) = take(self.round(progress.precision / 2.0)) else { return };
            // The traffic may be balanced at more than is asked, which no bound follows.
            let most =
                if self.traffic.is_stretched() { self.traffic.instance.settings.most_share() } else { f64::INFINITY };
            progress.note(self.traffic.value().min(most), self.violation, bound);
        }
    }

    fn limit_stiffness(&self) -> f64 {
        RELAXATION.stiffness * self.typical_price / self.traffic.penalties.stretch
    }

    /// A Newton step for each sender, toward the share at which its airtime costs what its arc pays.
    fn balance_airtime(&mut self) {
        let (least_slope, penalties) = (self.limit_stiffness(), &mut self.traffic.penalties);
        for sender in &self.senders {
            let (rows, arc) = (&self.rows[sender.rows.clone()], penalties.rows[sender.arc]);
            let (mut price, mut slope) = (0.0, least_slope + arc.stiffness * sender.rate * sender.rate);
            for &(row, weight) in rows {
                let (row, weight) = (&penalties.rows[row as usize], f64::from(weight));
                let pressure = row.pressure(penalties.stretch);
                price += weight * pressure.max(0.0);
                slope += if pressure > 0.0 { weight * weight * row.stiffness } else { 0.0 };
            }
            let share = &mut self.shares[sender.link_channel];
            let change = ((sender.rate * arc.pressure(penalties.stretch) - price) / slope).max(-*share);
            if change != 0.0 {
                *share += change;
                penalties.rows[sender.arc].load -= change * sender.rate;
                for &(row, weight) in rows {
                    penalties.rows[row as usize].load += f64::from(weight) * change;
                }
            }
        }
    }

    /// Drops the limits that have long had no price, and adds those that are violated.
    fn update_limits(&mut self, precision: f64) {
        let (instance, first) = (self.traffic.instance, self.traffic.own_rows());
        let violated = limits::violated(instance, &self.shares(), self.traffic.arcs().into_iter(), precision);
        let (stretch, rows) = (self.traffic.penalties.stretch, &mut self.traffic.penalties.rows);
        for (known, row) in std::mem::take(&mut self.limits).into_iter().zip(rows.split_off(first)) {
            if known.idle > RELAXATION.idle_rounds {
                self.known.remove(&known.limit);
            } else {
                self.limits.push(known);
                rows.push(row);
            }
        }
        for limit in violated {
            self.add_limit(limit);
        }
        let rows = &self.traffic.penalties.rows;
        let overloads = rows[instance.arcs.len()..].iter().map(|row| row.load / (stretch * row.amount) - 1.0);
        self.violation = overloads.fold(0.0, f64::max);
    }

    /// Does nothing if the limit is known.
    pub fn add_limit(&mut self, limit: AirtimeLimit) {
        if self.known.insert(limit.clone()) {
            let members = limit.members(self.traffic.instance);
            let load = members.iter().map(|&(id, weight)| f64::from(weight) * self.shares[id]).sum();
            self.traffic.penalties.rows.push(Penalty { load, amount: limit.amount(), ..Penalty::default() });
            self.limits.push(Known { limit, members, idle: 0 });
        }
    }

    /// For fairness only the flows near a limit move. The arcs of those that move may change the shares that they
    /// have, and begin to use their cheapest link-channels.
    fn choose_senders(&mut self) {
        let instance = self.traffic.instance;
        let mut matters = vec![!self.traffic.is_stretched(); instance.arcs.len()];
        for known in self.limits.iter().filter(|known| known.idle <= 1) {
            for &(id, _) in &known.members {
                matters[instance.link_channels[id].arc] = true;
            }
        }
        let mut is_active = self.traffic.focus(|row| matters.get(row).is_none_or(|&matters| matters));
        for (row, penalty) in self.traffic.penalties.rows.iter().enumerate() {
            is_active[row] |= row >= instance.arcs.len() || penalty.load.abs() > 1e-9;
        }
        self.traffic.penalties.active = (0..is_active.len()).filter(|&row| is_active[row]).collect();

        let per_mbit = |&id: &LinkChannelId| {
            (self.airtime_prices[id] + self.traffic.airtime_cost) / instance.link_channels[id].rate
        };
        let (mut chosen, mut places) =
            (Vec::<(LinkChannelId, Vec<(u32, f32)>)>::new(), vec![u32::MAX; self.shares.len()]);
        for arc in self.traffic.penalties.active.iter().filter_map(|&row| instance.arcs.get(row)) {
            let (used, mut idle): (Vec<_>, Vec<_>) = arc.link_channels().partition(|&id| self.shares[id] > 0.0);
            idle.sort_by(|a, b| per_mbit(a).total_cmp(&per_mbit(b)));
            for id in used.into_iter().chain(idle.into_iter().take(RELAXATION.new_link_channels)) {
                places[id] = chosen.len() as u32;
                chosen.push((id, Vec::new()));
            }
        }
        for (known, row) in self.limits.iter().zip(self.traffic.own_rows() as u32..) {
            for &(id, weight) in &known.members {
                if let Some((_, rows)) = chosen.get_mut(places[id] as usize) {
                    rows.push((row, weight));
                }
            }
        }
        self.rows.clear();
        self.senders.clear();
        for (id, rows) in chosen {
            let (link_channel, first) = (&instance.link_channels[id], self.rows.len());
            self.rows.extend(rows);
            let rows = first..self.rows.len();
            self.senders.push(ActiveShare {
                link_channel: id,
                arc: link_channel.arc.into(),
                rate: link_channel.rate,
                rows,
            });
        }
    }

    /// An arc is as stiff as the limits behind it, so that traffic and airtime move at the same pace.
    fn set_stiffness(&mut self) {
        self.traffic.airtime_cost = RELAXATION.airtime_cost * self.typical_price;
        let (stiffness, penalties) = (self.limit_stiffness(), &mut self.traffic.penalties);
        for row in &mut penalties.rows[self.traffic.instance.arcs.len()..] {
            row.stiffness = stiffness / (row.amount * row.amount);
        }
        for senders in self.senders.chunk_by(|a, b| a.arc == b.arc) {
            let slope = |sender: &ActiveShare| {
                let mut priced = 0.0;
                for &(row, weight) in &self.rows[sender.rows.clone()] {
                    let row = &penalties.rows[row as usize];
                    if row.pressure(penalties.stretch) > 0.0 {
                        priced += f64::from(weight).powi(2) * row.stiffness;
                    }
                }
                (stiffness + priced) / (sender.rate * sender.rate)
            };
            penalties.rows[senders[0].arc].stiffness = senders.iter().map(slope).sum::<f64>() / senders.len() as f64;
        }
    }

    /// Takes these prices of the side limits and the limits as those of this round.
    fn adopt_prices(&mut self, mut sides: Vec<f64>) -> Prices {
        let (instance, rows) = (self.traffic.instance, &mut self.traffic.penalties.rows);
        let worths = sides.iter().zip(&rows[instance.arcs.len()..]).map(|(price, row)| price * row.amount);
        let (sum, count) = worths.filter(|&it| it > 0.0).fold((0.0, 0.0), |(sum, count), it| (sum + it, count + 1.0));
        if count > 0.0 {
            self.typical_price = (self.typical_price * sum / count).sqrt();
        }
        let priced = sides.split_off(instance.side_limits.len());
        self.airtime_prices.fill(0.0);
        for (known, &price) in self.limits.iter_mut().zip(&priced) {
            known.idle = if price > 0.0 { 0 } else { known.idle + 1 };
            if price > 0.0 {
                for &(id, weight) in &known.members {
                    self.airtime_prices[id] += f64::from(weight) * price;
                }
            }
        }
        let limits = self.limits.iter().map(|known| &known.limit).zip(priced);
        let prices = limits::prices(instance, limits, &self.airtime_prices, sides, |id| self.shares[id] > 0.0);
        // An idle arc has no excess to learn its price from.
        for ((arc, row), &price) in instance.arcs.iter().zip(rows).zip(&prices.arcs) {
            if arc.link_channels().all(|id| self.shares[id] == 0.0) {
                row.multiplier = price;
            }
        }
        prices
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        model::Stage,
        solve::{
            bound::relaxation,
            testing::{first_frame, network, no_time_limit},
        },
    };

    #[test]
    fn it_proves_what_the_lp_does_for_every_goal() {
        for seed in 0..4 {
            let checked = network(seed, 40);
            let instance = Instance::new(&checked.scenario, &checked.settings);
            let by_lp = |goal: Goal| {
                let mut lp = relaxation::RelaxationLp::new(&first_frame(&instance), goal, &no_time_limit()).unwrap();
                lp.solve(drop).unwrap().value.unwrap()
            };
            let floor = 0.8 * by_lp(Goal::FAIRNESS);
            for goal in [Goal::FAIRNESS, Goal::throughput(floor), Goal { stage: Stage::Proportional, floor: 0.0 }] {
                let mut relaxation = LagrangianRelaxation::new(&instance, goal);
                let bounds = (0..80).map(|_| relaxation.round(1e-4).value(&instance, goal).0);
                let ratio = bounds.fold(f64::INFINITY, f64::min) / by_lp(goal);
                assert!((0.999..1.005).contains(&ratio), "seed {seed}, {goal:?}: {ratio}");
            }
        }
    }
}
