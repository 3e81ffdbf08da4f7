//! The flow LP with a share of time (α) for each way to send, under limits on sums of shares.
//!
//! Both the limits and the shares are far too many to write out, so a limit is added only once it is
//! violated, and a share only once it would pay.

use super::{
    flow::FlowLp,
    lp::{Col, Row, Simplex, UNBOUNDED},
    paths,
    service::TRAFFIC_GAIN,
};
use crate::solve::problem::{Clock, Goal, Instance, LinkChannelId, Result};

/// New senders are sought once no limit is violated, and after this many rounds at the latest.
const ROUNDS_PER_PRICING: usize = 3;

/// Above 1, so that only the limits ever bind and their duals tell the whole price.
const MOST_AIRTIME: f64 = 2.0;

/// An arc price that makes any link-channel worth admitting.
const IRRESISTIBLE_PRICE: f64 = 1e12;

/// Smaller shares are numerical noise.
const LEAST_AIRTIME: f64 = 1e-11;

/// A limit that is used up to within this fraction would soon bind again, and is not dropped.
const NEARLY_BINDING: f64 = 1e-3;

/// What the caller reads of a solution beside its value and its shares.
#[derive(Clone, Copy)]
pub enum Wanted {
    /// The traffic on each arc.
    Flows,
    /// Nothing, so the LP can do without most of its flow columns.
    SharesOnly,
}

struct LimitRow {
    row: Row,
    members: Vec<u32>,
    amount: f64,
}

/// Its *senders* are the ways to send, numbered by the caller and ordered by arc.
pub struct AirtimeLp<'a> {
    pub flow: FlowLp<'a>,
    wanted: Wanted,
    link_channels: Vec<LinkChannelId>,
    columns: Vec<Option<Col>>,
    limits: Vec<LimitRow>,
    /// For each sender without a column, the limits that it would join.
    pending_rows: Vec<Vec<Row>>,
    /// What suits the changes since the last solve.
    simplex: Simplex,
    rounds_since_pricing: usize,
    /// A cost on airtime that keeps traffic from needless detours. Without it, flow far from the
    /// bottleneck wanders and violates limit after limit.
    airtime_cost: f64,
}

impl<'a> AirtimeLp<'a> {
    /// `link_channels` gives each sender's link-channel. The value may miss the optimum by about the fraction `precision`.
    pub fn new(
        instance: &'a Instance<'a>,
        link_channels: Vec<LinkChannelId>,
        goal: Goal,
        wanted: Wanted,
        precision: f64,
        clock: &Clock,
    ) -> Result<Self> {
        let (flow, count) = (FlowLp::new(instance, goal, clock)?, link_channels.len());
        let mut lp = Self {
            flow,
            wanted,
            link_channels,
            columns: vec![None; count],
            limits: Vec::new(),
            pending_rows: vec![Vec::new(); count],
            simplex: Simplex::Dual,
            rounds_since_pricing: 0,
            airtime_cost: precision * TRAFFIC_GAIN,
        };
        lp.flow.lp.keep_costs_exact()?;
        let mut on_quickest_path = vec![0.0; instance.arcs.len()];
        for commodity in 0..instance.commodities.len() {
            for (arc, _) in paths::quickest(instance, commodity).next.into_iter().flatten() {
                on_quickest_path[arc] = IRRESISTIBLE_PRICE;
            }
        }
        lp.admit_best(&on_quickest_path, &vec![0.0; count]);
        Ok(lp)
    }

    /// Adds "the members' shares sum to at most `amount`". Limits are numbered from 0 as they come.
    pub fn add_limit(&mut self, members: Vec<u32>, amount: f64) {
        let entries = members.iter().filter_map(|&sender| Some((self.columns[sender as usize]?, 1.0)));
        let row = self.flow.lp.add_row(-UNBOUNDED, amount, entries);
        for &sender in members.iter().filter(|&&sender| self.columns[sender as usize].is_none()) {
            self.pending_rows[sender as usize].push(row);
        }
        self.limits.push(LimitRow { row, members, amount });
        self.simplex = Simplex::Dual;
    }

    pub fn set_amount(&mut self, limit: usize, amount: f64) -> Result<()> {
        self.simplex = Simplex::Dual;
        self.limits[limit].amount = amount;
        self.flow.lp.set_row_bounds(self.limits[limit].row, -UNBOUNDED, amount)
    }

    pub fn solve(&mut self) -> Result<()> {
        self.flow.lp.solve(std::mem::replace(&mut self.simplex, Simplex::Primal))
    }

    pub fn share(&self, sender: usize) -> f64 {
        self.columns[sender]
            .map(|column| self.flow.lp.value(column))
            .filter(|&share| share > LEAST_AIRTIME)
            .unwrap_or(0.0)
    }

    /// The senders with a share of time, and that share.
    pub fn shares(&self) -> Vec<(usize, f64)> {
        (0..self.columns.len()).map(|sender| (sender, self.share(sender))).filter(|&(_, share)| share > 0.0).collect()
    }

    pub fn limit_price(&self, limit: usize) -> f64 {
        self.flow.lp.dual(self.limits[limit].row).max(0.0)
    }

    /// For each sender, the summed prices of its limits.
    pub fn airtime_prices(&self) -> Vec<f64> {
        let mut prices = vec![0.0; self.link_channels.len()];
        for (index, limit) in self.limits.iter().enumerate() {
            let price = self.limit_price(index);
            if price > 0.0 {
                for &sender in &limit.members {
                    prices[sender as usize] += price;
                }
            }
        }
        prices
    }

    /// Ends a round by adding senders that would improve the last solution, if it is time to. Returns
    /// whether that solution is final: it `is_feasible`, and no sender would improve it.
    pub fn end_round(&mut self, is_feasible: bool) -> bool {
        self.rounds_since_pricing += 1;
        if !is_feasible && self.rounds_since_pricing < ROUNDS_PER_PRICING {
            return false;
        }
        self.rounds_since_pricing = 0;
        !self.admit_profitable() && is_feasible
    }

    /// Adds senders that would improve the last solution, and returns whether there were any.
    pub fn admit_profitable(&mut self) -> bool {
        self.admit_best(&self.flow.arc_prices(), &self.airtime_prices())
    }

    /// Removes the limits and senders that the last solution has no use for, since every pivot costs time for each.
    /// Returns for each limit whether it stays; those are numbered anew. The solution must not be read again.
    pub fn drop_idle(&mut self) -> Result<Vec<bool>> {
        let lp = &mut self.flow.lp;
        let mut idle_columns = Vec::new();
        for column in &mut self.columns {
            idle_columns.extend(column.take_if(|&mut it| lp.loss(it) > 0.0 && lp.value(it) == 0.0));
        }
        let has_slack =
            |limit: &LimitRow| lp.activity(limit.row).is_some_and(|used| used < limit.amount * (1.0 - NEARLY_BINDING));
        let stays = self.limits.iter().map(|limit| !has_slack(limit)).collect();
        let idle_rows: Vec<Row> = self.limits.extract_if(.., |limit| has_slack(limit)).map(|limit| limit.row).collect();
        lp.remove_rows(&idle_rows)?;
        lp.remove_columns(&idle_columns)?;

        for rows in &mut self.pending_rows {
            rows.clear();
        }
        for limit in &self.limits {
            for &sender in limit.members.iter().filter(|&&sender| self.columns[sender as usize].is_none()) {
                self.pending_rows[sender as usize].push(limit.row);
            }
        }
        Ok(stays)
    }

    /// Admits the most profitable sender of each arc.
    fn admit_best(&mut self, arc_prices: &[f64], airtime_prices: &[f64]) -> bool {
        let instance = self.flow.instance;
        let mut best: Vec<Option<(usize, f64)>> = vec![None; instance.arcs.len()];
        for (sender, &id) in self.link_channels.iter().enumerate().filter(|&(sender, _)| self.columns[sender].is_none())
        {
            let link_channel = &instance.link_channels[id];
            let (gain, cost) =
                (arc_prices[link_channel.arc] * link_channel.rate, airtime_prices[sender] + self.airtime_cost_of(id));
            // Ties go to a different channel from arc to arc, which starts the LP off evenly spread.
            let scatter = (sender as u32).wrapping_mul(0x9E37_79B9);
            let profit = gain / cost * (1.0 + 1e-18 * f64::from(scatter));
            if gain > cost * (1.0 + 1e-7) + 10.0 * self.airtime_cost
                && best[link_channel.arc].is_none_or(|(_, most)| profit > most)
            {
                best[link_channel.arc] = Some((sender, profit));
            }
        }
        for &(sender, _) in best.iter().flatten() {
            self.admit(sender);
        }
        best.iter().any(Option::is_some)
    }

    pub fn admit(&mut self, sender: usize) {
        if self.columns[sender].is_none() {
            let (link_channel, cost) = (
                &self.flow.instance.link_channels[self.link_channels[sender]],
                self.airtime_cost_of(self.link_channels[sender]),
            );
            let supply = match self.wanted {
                Wanted::Flows => self.flow.supply(link_channel.arc, link_channel.rate).into_iter().collect(),
                Wanted::SharesOnly => self.flow.carry(link_channel.arc, link_channel.rate),
            };
            let limits = std::mem::take(&mut self.pending_rows[sender]).into_iter().map(|row| (row, 1.0));
            self.columns[sender] = Some(self.flow.lp.add_column(-cost, MOST_AIRTIME, limits.chain(supply)));
        }
    }

    /// Less for very slow link-channels, whose traffic might otherwise not be worth its airtime.
    fn airtime_cost_of(&self, link_channel: LinkChannelId) -> f64 {
        self.airtime_cost * (self.flow.instance.link_channels[link_channel].rate / self.flow.unit).min(1.0)
    }
}
