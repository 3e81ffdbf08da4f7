//! Prices on arcs, side limits and radios. With the heaviest set of each region at them, they prove a bound.

use super::{radios::RadioLimits, region::width};
use crate::{
    model::Indexed,
    solve::{
        problem::{ArcId, Instance, TxOption},
        routing::paths,
    },
};

#[derive(Clone)]
pub struct DualPrices {
    /// By arc, per Mbit/s.
    pub arcs: Vec<f64>,
    pub sides: Vec<f64>,
    /// In the order of [`RadioLimits::limits`].
    pub radios: Vec<f64>,
}

impl DualPrices {
    /// What an option adds on each part of its channel: the worth of its rate, less the price of its radios.
    pub fn weight(&self, instance: &Instance, radios: &RadioLimits, option: TxOption) -> f64 {
        let toll: f64 = radios.of_link_channel[option.link_channel].iter().map(|&limit| self.radios[limit]).sum();
        (self.arcs[instance.arc_of(option)] * instance.rate(option) - toll)
            / width(instance, option.link_channel) as f64
    }

    /// What all radios are worth.
    pub fn radios_worth(&self, radios: &RadioLimits) -> f64 {
        self.radios.iter().zip(&radios.limits).map(|(price, limit)| price * limit.amount()).sum()
    }

    /// What all limits are worth, if the regions' time is worth `time`.
    pub fn worth(&self, instance: &Instance, radios: &RadioLimits, time: f64) -> f64 {
        let sides: f64 = self.sides.iter().zip(&instance.side_limits).map(|(price, limit)| price * limit.amount).sum();
        time + sides + self.radios_worth(radios)
    }

    pub fn scaled(&self, factor: f64) -> Self {
        self.mixed(factor, self, 0.0)
    }

    /// `own` times these prices, plus `theirs` times the `other` ones.
    pub fn mixed(&self, own: f64, other: &Self, theirs: f64) -> Self {
        let mix = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| own * a + theirs * b).collect();
        Self {
            arcs: mix(&self.arcs, &other.arcs),
            sides: mix(&self.sides, &other.sides),
            radios: mix(&self.radios, &other.radios),
        }
    }

    /// Lowers each arc's price as far as it can go before any node's cheapest path gets cheaper.
    pub fn lowered(self, instance: &Instance) -> Self {
        let mut arcs = vec![0.0; self.arcs.len()];
        for commodity in 0..instance.commodities.len() {
            let charged =
                |arc| instance.charges(commodity, arc).map(|(limit, rate)| rate * self.sides[limit]).sum::<f64>();
            let costs = paths::cheapest(instance, commodity, |arc| self.arcs[arc] + charged(arc)).cost;
            // What costs more than every demand's own path cannot make one cheaper.
            let ends = instance.commodities[commodity].members.iter().map(|&(_, end)| costs[end]);
            let dearest = ends.filter(|cost| cost.is_finite()).fold(0.0, f64::max);
            for (id, _) in instance.arcs.indexed::<ArcId>().filter(|(_, arc)| arc.needs_airtime()) {
                if let Some([from, to]) = instance.orient(commodity, id) {
                    arcs[id] = f64::max(arcs[id], costs[from].min(dearest) - costs[to].min(dearest) - charged(id));
                }
            }
        }
        Self { arcs, ..self }
    }
}
