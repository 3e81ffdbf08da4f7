//! Tells when more rounds of the relaxation, or more epochs of rounding, would not pay.

use super::settings::{RELAXATION, ROUNDING};

/// The gap that the patience in the settings is for.
const USUAL_GAP: f64 = 0.01;

/// How the relaxation has gone so far.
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
            && apart <= RELAXATION.tolerated_swing * self.precision;
        // A round finds the violations of the one before it.
        let is_met = self.was_close && apart <= self.precision && violation <= tolerated;
        self.is_settled = is_stalled || is_met || rounds >= RELAXATION.most_rounds;
        self.was_close = apart <= self.precision;
    }
}

/// How rounding has gone so far.
pub struct Gains {
    gap: f64,
    /// The first stage has closed its gap, or there is none. Only then can this one close the plan's.
    decides_gap: bool,
    epochs: Vec<Epoch>,
}

struct Epoch {
    /// The value of the best plan so far.
    best: f64,
    /// The value of the traffic, which may not fit yet. While it climbs, better plans are likely to follow.
    traffic: f64,
}

impl Gains {
    pub fn new(gap: f64, decides_gap: bool) -> Self {
        Self { gap, decides_gap, epochs: Vec::new() }
    }

    pub fn note(&mut self, best: f64, traffic: f64) {
        self.epochs.push(Epoch { best, traffic });
    }

    /// Whether the last epochs have gained too little. Halving the gap asks four times as many epochs for half the gain.
    /// So does a value that is nearly `enough`, since that last bit decides whether the user gets what was asked for, and
    /// one that is still far from it, where a lucky epoch can gain several percent.
    pub fn have_stalled(&self, enough: f64) -> bool {
        let Some(last) = self.epochs.last().filter(|last| last.best > 0.0) else {
            return self.epochs.len() >= ROUNDING.first_patience;
        };
        let gaps_left = (enough - last.best) / (self.gap * last.best);
        let is_patient = gaps_left > 4.0 || (gaps_left < 0.25 && self.decides_gap);
        let gap = (if is_patient { self.gap / 2.0 } else { self.gap }).max(ROUNDING.least_gap);
        let patience = (ROUNDING.floors_patience as f64 * (USUAL_GAP / gap).powi(2)).ceil().max(2.0);
        self.epochs.iter().nth_back(patience as usize).is_some_and(|earlier| {
            let gain = f64::max(last.best - earlier.best, last.traffic - earlier.traffic);
            gain < ROUNDING.least_progress * gap * last.best
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The epochs until rounding ends, if the value starts at 100 and gains this much in each of the first 30.
    fn epochs(gap: f64, gain: f64) -> usize {
        epochs_toward(100.0 * (1.0 + 3.5 * gap), gap, gain)
    }

    fn epochs_toward(enough: f64, gap: f64, gain: f64) -> usize {
        let mut gains = Gains::new(gap, true);
        while !gains.have_stalled(enough) {
            gains.note(100.0 + gain * gains.epochs.len().min(30) as f64, 100.0);
        }
        gains.epochs.len()
    }

    #[test]
    fn rounding_goes_on_while_it_gains_and_a_smaller_gap_buys_patience() {
        assert!(epochs(0.01, 0.1) > 30 && epochs(0.01, 0.002) < 10);
        assert!(epochs(0.005, 0.002) > 30 && epochs(0.005, 0.0) > 3 * epochs(0.01, 0.0));
        assert_eq!(epochs(0.0, 0.0), epochs(ROUNDING.least_gap, 0.0));
        assert_eq!([100.1, 110.0].map(|enough| epochs_toward(enough, 0.01, 0.0)), [epochs(0.005, 0.0); 2]);
    }
}
