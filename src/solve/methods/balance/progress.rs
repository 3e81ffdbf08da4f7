//! Tells when more rounds of the relaxation would not lower its bound.

use super::settings::RELAXATION;

pub struct Progress {
    /// The fraction by which the relaxation's value may miss its bound.
    pub precision: f64,
    pub is_settled: bool,
    /// The tightest after each round.
    bounds: Vec<f64>,
    was_close: bool,
}

impl Progress {
    /// For a precision of this part of the `gap`.
    pub fn new(part: f64, gap: f64) -> Self {
        let precision = part * gap.clamp(1e-3, 0.05);
        Self { precision, is_settled: false, bounds: Vec::new(), was_close: false }
    }

    /// After each round, with the relaxation's value and worst violation, and the tightest bound so far.
    pub fn note(&mut self, value: f64, violation: f64, bound: f64) {
        self.bounds.push(bound);
        let (rounds, tolerated) = (self.bounds.len(), RELAXATION.tolerated_violation * self.precision);
        let apart = (value / bound - 1.0).abs();
        let is_stalled = rounds > RELAXATION.least_rounds
            && self.bounds[rounds * 2 / 3] <= bound * (1.0 + self.precision / 2.0)
            && apart <= tolerated;
        // A round finds the violations of the one before it.
        let is_met = self.was_close && apart <= self.precision && violation <= tolerated;
        self.is_settled = is_stalled || is_met || rounds >= RELAXATION.most_rounds;
        self.was_close = apart <= self.precision;
    }
}
