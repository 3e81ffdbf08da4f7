//! The paper's LP for one C after another, with rows added only when violated.

use std::{collections::HashSet, time::Instant};

use super::rows::{PaperRow, PaperRows, SLACK};
use crate::{
    conflict::Precedence,
    solve::{
        problem::{Goal, Instance, Result, TxOption},
        routing::airtime::{AirtimeLp, Wanted},
    },
};

const PRECISION: f64 = 2e-5;

pub struct SweepLp<'a> {
    rows: PaperRows<'a>,
    airtime: AirtimeLp<'a>,
    /// The rows that are in the LP, in its order.
    limits: Vec<PaperRow>,
    known: HashSet<PaperRow>,
    /// The largest left-hand side of any interference row in the last solution.
    heaviest_row: f64,
}

impl<'a> SweepLp<'a> {
    pub fn new(instance: &'a Instance<'a>, precedence: &'a Precedence, goal: Goal, deadline: Instant) -> Result<Self> {
        let rows = PaperRows::new(instance, precedence);
        let link_channels = rows.options.iter().map(|option| option.link_channel).collect();
        let airtime = AirtimeLp::new(instance, link_channels, goal, Wanted::SharesOnly, PRECISION, deadline)?;
        Ok(Self { rows, airtime, limits: Vec::new(), known: HashSet::new(), heaviest_row: 0.0 })
    }

    pub fn solve(&mut self, c: f64) -> Result<()> {
        for (index, limit) in self.limits.iter().enumerate() {
            if matches!(limit, PaperRow::Interference(_)) {
                self.airtime.set_amount(index, c)?;
            }
        }
        loop {
            self.airtime.solve()?;
            let violated = self.violated_rows(c);
            if self.airtime.end_round(violated.is_empty()) {
                return Ok(());
            }
            for limit in violated {
                let amount = if matches!(limit, PaperRow::Interference(_)) { c } else { 1.0 };
                self.airtime.add_limit(self.rows.members(limit), amount);
                self.limits.push(limit);
            }
        }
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
        let mut loads = self.rows.row_loads(&shares);
        self.heaviest_row = loads.iter().map(|&(_, load)| load).fold(0.0, f64::max);
        loads.retain(|&(option, load)| load > c + SLACK && !self.known.contains(&PaperRow::Interference(option)));

        let mut violated = self.rows.overused_links_and_radios(&shares);
        violated.extend(self.rows.worst_of(loads));
        violated.retain(|&limit| self.known.insert(limit));
        violated
    }
}
