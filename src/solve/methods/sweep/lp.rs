//! The paper's LP for one C after another, with rows added only when violated.

use std::collections::HashSet;

use super::rows::{PaperRow, PaperRows, SLACK};
use crate::{
    conflict::Precedence,
    solve::{
        problem::{Clock, Goal, Instance, Result, TxOption},
        routing::airtime::{AirtimeLp, Wanted},
        tuning::settings,
    },
};

settings! {
    /// The LP grows by rounds: rows that are violated, then options that would pay.
    ROUNDS: RoundSettings {
        /// The value may miss the optimum by about this fraction, which keeps four digits.
        precision: f64 = 2e-5,
        /// Idle rows and options go after this many rounds. After each one, the same rows would leave and come back.
        between_drops: usize = 2,
        /// Later rounds only add, so that they end.
        last_drop: usize = 40,
    }
}

/// About the nanoseconds that it takes to check an option's row and to price it.
const WORK_PER_OPTION: u64 = 100;

pub struct SweepLp<'a> {
    rows: PaperRows<'a>,
    airtime: AirtimeLp<'a>,
    /// The rows that are in the LP, in its order.
    limits: Vec<PaperRow>,
    known: HashSet<PaperRow>,
    /// The largest left-hand side of any interference row in the last solution.
    heaviest_row: f64,
    clock: Clock,
}

impl<'a> SweepLp<'a> {
    pub fn new(instance: &'a Instance<'a>, precedence: &'a Precedence, goal: Goal, clock: &Clock) -> Result<Self> {
        let rows = PaperRows::new(instance, precedence);
        let link_channels = rows.options.iter().map(|option| option.link_channel).collect();
        let airtime = AirtimeLp::new(instance, link_channels, goal, Wanted::SharesOnly, ROUNDS.precision, clock)?;
        Ok(Self { rows, airtime, limits: Vec::new(), known: HashSet::new(), heaviest_row: 0.0, clock: clock.clone() })
    }

    pub fn solve(&mut self, c: f64) -> Result<()> {
        if !self.limits.is_empty() {
            self.drop_idle()?;
        }
        for (index, limit) in self.limits.iter().enumerate() {
            if matches!(limit, PaperRow::Interference(_)) {
                self.airtime.set_amount(index, c)?;
            }
        }
        for round in 1.. {
            self.airtime.solve()?;
            let violated = self.price_and_separate(c)?;
            if violated.is_empty() {
                break;
            }
            if round % ROUNDS.between_drops == 0 && round <= ROUNDS.last_drop {
                self.drop_idle()?;
            }
            for limit in violated {
                let amount = if matches!(limit, PaperRow::Interference(_)) { c } else { 1.0 };
                self.airtime.add_limit(self.rows.members(limit), amount);
                self.limits.push(limit);
            }
        }
        Ok(())
    }

    /// Adds options that would pay until some rows are violated, and returns those. With none, the solution is final.
    ///
    /// New options get a solve of their own. Added together with rows, they would leave the basis neither primal nor
    /// dual feasible, and the warm start worth little.
    fn price_and_separate(&mut self, c: f64) -> Result<Vec<PaperRow>> {
        loop {
            let has_grown = self.airtime.admit_profitable();
            if has_grown {
                self.airtime.solve()?;
            }
            let violated = self.violated_rows(c);
            if !violated.is_empty() || !has_grown {
                return Ok(violated);
            }
        }
    }

    fn drop_idle(&mut self) -> Result<()> {
        let stays = self.airtime.drop_idle()?;
        for (limit, stays) in std::mem::take(&mut self.limits).into_iter().zip(stays) {
            if stays {
                self.limits.push(limit);
            } else {
                self.known.remove(&limit);
            }
        }
        Ok(())
    }

    pub fn value(&self) -> Option<f64> {
        self.airtime.flow.value()
    }

    pub fn shares(&self) -> Vec<(TxOption, f64)> {
        self.airtime.shares().into_iter().map(|(option, share)| (self.rows.options[option], share)).collect()
    }

    /// The smallest C for which the last solution is still feasible, and therefore still optimal.
    pub fn least_valid_c(&self) -> u32 {
        (self.heaviest_row - 10.0 * SLACK).ceil().max(1.0) as u32
    }

    /// Rows that the last solution violates and the LP lacks. They count as known from now on.
    fn violated_rows(&mut self, c: f64) -> Vec<PaperRow> {
        let shares = self.shares();
        self.clock.spend(WORK_PER_OPTION * self.rows.options.len() as u64);
        let mut loads = self.rows.row_loads(&shares, c);
        self.heaviest_row = loads.iter().map(|&(_, load)| load).fold(0.0, f64::max);
        loads.retain(|&(option, load)| load > c + SLACK && !self.known.contains(&PaperRow::Interference(option)));

        let mut violated = self.rows.overused_links_and_radios(&shares);
        violated.extend(self.rows.worst_of(loads));
        violated.retain(|&limit| self.known.insert(limit));
        violated
    }
}
