//! Limits that may be exceeded at a price: the rows of an augmented Lagrangian.

/// One limit. Its price rises with its load from that of its multiplier.
#[derive(Clone, Copy, Default)]
pub struct Penalty {
    pub load: f64,
    pub amount: f64,
    pub multiplier: f64,
    /// The rise in price per unit of load.
    pub stiffness: f64,
}

impl Penalty {
    pub fn excess(&self, stretch: f64) -> f64 {
        self.load - stretch * self.amount
    }

    /// The price, or how far the load is from having one.
    pub fn pressure(&self, stretch: f64) -> f64 {
        self.multiplier + self.stiffness * self.excess(stretch)
    }

    pub fn price(&self, stretch: f64) -> f64 {
        self.pressure(stretch).max(0.0)
    }

    /// What the price is the slope of.
    pub fn cost(&self, stretch: f64) -> f64 {
        self.price(stretch).powi(2) / (2.0 * self.stiffness)
    }
}

/// What one unit of something takes of a limit.
#[derive(Clone, Copy, PartialEq)]
pub struct Use {
    pub row: usize,
    pub amount: f64,
}

/// Fairness is maximised by serving all demands in full and stretching every limit by the least factor that allows
/// it. Only the limits with a price then take part, however large the network is.
#[derive(Clone)]
pub struct Penalties {
    pub rows: Vec<Penalty>,
    /// The rows whose loads may change.
    pub active: Vec<usize>,
    pub stretch: f64,
}

/// A search along one direction ends within this many steps.
const SEARCH_STEPS: usize = 6;

impl Penalties {
    pub fn price(&self, row: usize) -> f64 {
        self.rows[row].price(self.stretch)
    }

    pub fn active_rows(&self) -> impl Iterator<Item = &Penalty> {
        self.active.iter().map(|&row| &self.rows[row])
    }

    pub fn price_of(&self, uses: &[Use]) -> f64 {
        uses.iter().map(|it| it.amount * self.price(it.row)).sum()
    }

    pub fn add(&mut self, uses: &[Use], units: f64) {
        for it in uses {
            self.rows[it.row].load += units * it.amount;
        }
    }

    /// The units of `uses`, up to `most`, at which their price meets a gain that starts at `gain` and falls by
    /// `decline` per unit.
    pub fn best_step(&self, uses: &[Use], gain: f64, decline: f64, most: f64) -> f64 {
        let loss_and_slope = |units: f64| {
            uses.iter().fold((decline * units - gain, decline), |(loss, slope), it| {
                let row = &self.rows[it.row];
                let pressure = row.pressure(self.stretch) + row.stiffness * it.amount * units;
                let rise = if pressure >= 0.0 { row.stiffness * it.amount * it.amount } else { 0.0 };
                (loss + it.amount * pressure.max(0.0), slope + rise)
            })
        };
        let (first, mut slope) = loss_and_slope(0.0);
        let (mut low, mut high, mut units, mut loss) = (0.0, f64::INFINITY, 0.0, first);
        if first < 0.0 {
            for _ in 0..SEARCH_STEPS {
                let newton = (units - loss / slope).min(most);
                units = if low < newton && newton < high { newton } else { f64::midpoint(low, high.min(most)) };
                (loss, slope) = loss_and_slope(units);
                if loss.abs() <= -0.05 * first || (units == most && loss < 0.0) {
                    return units;
                }
                if loss < 0.0 { low = units } else { high = units }
            }
        }
        low
    }

    /// Sets the stretch at which all limits together are worth 1, or `least` if they are worth less there.
    pub fn fit_stretch(&mut self, least: f64) {
        for _ in 0..4 * SEARCH_STEPS {
            let (mut worth, mut slope) = (0.0, 0.0);
            for row in self.active_rows() {
                let price = row.price(self.stretch);
                worth += price * row.amount;
                slope += if price > 0.0 { row.stiffness * row.amount * row.amount } else { 0.0 };
            }
            let last = self.stretch;
            self.stretch = least.max(if slope > 0.0 { last + (worth - 1.0) / slope } else { last / 2.0 });
            if self.stretch == last || (slope > 0.0 && (self.stretch - last).abs() <= 1e-3 * last) {
                return;
            }
        }
    }

    /// Moves each multiplier this part of the way to its row's pressure.
    pub fn learn(&mut self, rate: f64) {
        for &row in &self.active {
            let row = &mut self.rows[row];
            row.multiplier = (row.multiplier + rate * row.stiffness * row.excess(self.stretch)).max(0.0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two limits of 10 with these loads, whose prices rise by 1 per unit of excess.
    fn penalties(loads: [f64; 2]) -> Penalties {
        let rows = loads.map(|load| Penalty { load, amount: 10.0, multiplier: 0.0, stiffness: 1.0 }).to_vec();
        Penalties { rows, active: vec![0, 1], stretch: 1.0 }
    }

    const FIRST_TO_SECOND: [Use; 2] = [Use { row: 0, amount: -1.0 }, Use { row: 1, amount: 1.0 }];

    #[test]
    fn a_step_ends_where_prices_meet_also_past_a_kink() {
        for (loads, most, expected) in [([16.0, 12.0], 9.0, 2.0), ([20.0, 6.0], 9.0, 7.0), ([20.0, 6.0], 3.0, 3.0)] {
            assert_eq!(penalties(loads).best_step(&FIRST_TO_SECOND, 0.0, 0.0, most), expected);
        }
        assert_eq!(penalties([12.0, 16.0]).best_step(&FIRST_TO_SECOND, 0.0, 0.0, 9.0), 0.0);
    }

    #[test]
    fn the_stretch_settles_on_the_fullest_limit() {
        let mut penalties = penalties([40.0, 25.0]);
        for _ in 0..5 {
            penalties.fit_stretch(1.0);
            penalties.learn(1.0);
        }
        assert!((penalties.stretch - 4.0).abs() < 1e-9 && penalties.price(1) == 0.0, "{}", penalties.stretch);
    }
}
