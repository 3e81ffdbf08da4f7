//! How the multipliers of arcs and side limits follow the slots that a schedule gives.

use super::{
    flow::NO_CAPACITY,
    settings::{RESERVE, ROUNDING, SCHEDULING},
    traffic::Traffic,
};

/// What the rows' prices are measured against.
pub struct Multipliers {
    /// By row: the Mbit/s or other amount that stands for all of the time.
    wholes: Vec<f64>,
    /// A typical price of all of the time, among the rows that have one.
    pub typical: f64,
    /// By row; see [`Traffic::firm_loads`].
    firm_loads: Vec<f64>,
    /// By arc: the multiplier that it started with.
    first: Vec<f64>,
}

/// The rows at the bottleneck of fairness, each with a weight from 0 to 1.
#[derive(Default)]
pub struct TightRows(Vec<(usize, f64)>);

impl Multipliers {
    /// Starts each arc at the price of its cheapest link-channel.
    pub fn new(traffic: &mut Traffic, airtime_prices: &[f64]) -> Self {
        let (instance, rows) = (traffic.instance, &mut traffic.penalties.rows);
        for (row, arc) in rows.iter_mut().zip(&instance.arcs) {
            let per_mbit = arc.link_channels().map(|id| airtime_prices[id] / instance.link_channels[id].rate);
            row.multiplier = per_mbit.reduce(f64::min).unwrap_or(0.0);
        }
        Self::as_they_are(traffic)
    }

    /// Starts from the multipliers that the rows have.
    pub fn as_they_are(traffic: &Traffic) -> Self {
        let (instance, rows) = (traffic.instance, &traffic.penalties.rows);
        let arcs = instance.arcs.iter().map(|arc| if arc.needs_airtime() { arc.top_rate } else { 1.0 });
        let wholes: Vec<f64> = arcs.chain(instance.side_limits.iter().map(|it| it.amount)).collect();
        let paid = || rows.iter().map(|row| row.multiplier * row.load);
        let weighted = paid().zip(rows.iter().zip(&wholes)).map(|(paid, (row, whole))| paid * row.multiplier * whole);
        let typical = Some(weighted.sum::<f64>() / paid().sum::<f64>()).filter(|it| it.is_normal()).unwrap_or(1.0);
        let first = rows[..instance.arcs.len()].iter().map(|row| row.multiplier).collect();
        Self { firm_loads: vec![0.0; wholes.len()], wholes, typical, first }
    }

    /// An arc that has waited in vain for slots keeps the high multiplier that drove its traffic away, and would never be
    /// tried again. This takes it back to the first.
    pub fn reset_idle(&self, traffic: &mut Traffic) {
        for (row, &first) in traffic.penalties.rows.iter_mut().zip(&self.first) {
            if row.amount <= NO_CAPACITY && row.load <= NO_CAPACITY {
                row.multiplier = row.multiplier.min(first);
            }
        }
    }

    /// The multiplier of a row against the typical one.
    pub fn dearness(&self, traffic: &Traffic, row: usize) -> f64 {
        traffic.penalties.rows[row].multiplier * self.wholes[row] / self.typical
    }

    pub fn bottleneck(&self, traffic: &Traffic) -> TightRows {
        let weights =
            (0..self.wholes.len()).map(|row| (row, (self.dearness(traffic, row) / RESERVE.bottleneck_price).min(1.0)));
        TightRows(weights.filter(|&(_, weight)| weight > 0.0).collect())
    }

    /// Makes each active row's price rise by the fraction `stiffness` when it lacks `share` of the time.
    pub fn set_stiffness(&self, traffic: &mut Traffic, stiffness: f64, share: f64) {
        let penalties = &mut traffic.penalties;
        let (least, factor) = (SCHEDULING.least_price * self.typical, stiffness / (share * penalties.stretch));
        for &index in &penalties.active {
            let (row, per_whole) = (&mut penalties.rows[index], self.wholes[index].recip());
            row.stiffness = factor * (row.multiplier + least * per_whole) * per_whole;
        }
    }

    /// Raises the multipliers of the rows that lack anything that is firm, and lets the others sink. `share` is a
    /// block's part of the time. Counts the rows that lack anything.
    pub fn press(&mut self, traffic: &mut Traffic, share: f64, growth: f64, firmness: f64) -> usize {
        traffic.firm_loads(&mut self.firm_loads);
        let (is_stretched, penalties) = (traffic.is_stretched(), &mut traffic.penalties);
        let (stretch, mut short, mut worths) = (penalties.stretch, 0, [0.0; 2]);
        for &index in &penalties.active {
            let (row, firm, whole) = (&mut penalties.rows[index], self.firm_loads[index], self.wholes[index]);
            let blocks = row.excess(stretch) / (share * stretch * whole);
            let change = if exceeds(firm, stretch * row.amount, whole) {
                short += 1;
                1.0
            } else if row.amount <= NO_CAPACITY {
                -ROUNDING.sinking
            } else if row.load > firm + 1e-9 * whole {
                (blocks / ROUNDING.full_excess).clamp(-1.0, 1.0)
            } else if blocks < 0.0 {
                -ROUNDING.sinking / firmness
            } else {
                0.0
            };
            worths[0] += row.multiplier * row.amount;
            let scale = row.multiplier + SCHEDULING.least_price * self.typical / whole;
            row.multiplier = (row.multiplier + growth * firmness.sqrt() * scale * change).max(0.0);
            worths[1] += row.multiplier * row.amount;
        }
        // Only their ratios matter for fairness, and idle arcs must not come to look cheap.
        if is_stretched && worths[1] > worths[0] && worths[0] > 0.0 {
            for &index in penalties.active.iter() {
                let row = &mut penalties.rows[index];
                row.multiplier *= if row.amount > NO_CAPACITY { worths[0] / worths[1] } else { 1.0 };
            }
        }
        short
    }

    /// By row; see [`Traffic::firm_loads`].
    pub fn firm_loads(&mut self, traffic: &Traffic) -> &[f64] {
        traffic.firm_loads(&mut self.firm_loads);
        &self.firm_loads
    }

    /// Whether a cable, backhaul, budget or supply was among the rows that the last [`Self::press`] counted.
    pub fn is_side_limit_short(&self, traffic: &Traffic) -> bool {
        let penalties = &traffic.penalties;
        let mut side_limits = penalties.active.iter().filter(|&&row| row >= traffic.instance.arcs.len());
        side_limits
            .any(|&row| exceeds(self.firm_loads[row], penalties.stretch * penalties.rows[row].amount, self.wholes[row]))
    }
}

/// Whether `load` is above `amount` by more than the margin that traffic aims high by, and the noise of arithmetic.
fn exceeds(load: f64, amount: f64, whole: f64) -> bool {
    load > amount * (1.0 + ROUNDING.margin + 2e-8) + 1e-12 * whole
}

impl TightRows {
    /// Moves its prices so that the fraction `reserve` of its capacity tends to stay unused. Whole slots need that
    /// room, which traffic above the floors would otherwise take.
    pub fn keep_reserve(&self, traffic: &mut Traffic, reserve: f64) {
        let affordable = RESERVE.most_cost * traffic.value();
        let (rows, mut spare, mut all) = (&mut traffic.penalties.rows, 0.0, 0.0);
        for &(row, weight) in &self.0 {
            spare -= weight * rows[row].multiplier * rows[row].excess(1.0);
            all += weight * rows[row].multiplier * rows[row].amount;
        }
        let change = (RESERVE.gain * (reserve - spare / all)).clamp(-RESERVE.most_step, RESERVE.most_step);
        if all > 0.0 && (change < 0.0 || reserve * all < affordable) {
            for &(row, weight) in self.0.iter() {
                rows[row].multiplier *=
                    1.0 + if change > 0.0 || rows[row].amount > NO_CAPACITY { change * weight } else { 0.0 };
            }
        }
    }
}
