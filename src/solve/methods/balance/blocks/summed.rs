//! Makes exchanges under SINR, where each also changes the rates of other members.
//!
//! There are no obstacles to heed, since the region then holds every arc that is in use.

use super::{Batch, Blocks, share_of};
use crate::solve::{
    methods::balance::penalties::Penalties,
    problem::ArcId,
    sets::{crossover::Exchange, graph::Member, rated::RatedSet},
};

impl Blocks<'_> {
    pub(super) fn apply_summed(
        &mut self,
        set: &mut RatedSet,
        (batch, found): (&Batch, &[Vec<Exchange>]),
        (most_repeats, firm_loads): (usize, Option<&[f64]>),
        penalties: &mut Penalties,
    ) {
        let mut loaded = None;
        for (&first, exchanges) in batch.places.iter().zip(found) {
            for wanted in exchanges {
                for place in (first..self.blocks.len()).take(most_repeats) {
                    if loaded.replace(place) != Some(place) {
                        set.load(
                            &self.blocks[place].members,
                            &batch.bids,
                            (self.installed_in(place), batch.change_price),
                        );
                    }
                    // Earlier exchanges may have been refused, so the rates are worked out anew.
                    set.imitate(wanted);
                    let exchange = set.exchange();
                    let is_refused =
                        firm_loads.is_some_and(|firm| self.adds_shortfall(place, &exchange, firm, penalties));
                    if is_refused || !self.make(place, &exchange, penalties) {
                        set.undo();
                        break;
                    }
                    set.commit();
                }
            }
        }
    }

    /// Whether the traffic that the floors guarantee would lack more capacity than before, weighted by the arcs' prices. Each
    /// exchange slows some bystanders, so prices alone would leave a few arcs short at any time.
    fn adds_shortfall(&self, place: usize, exchange: &Exchange, firm_loads: &[f64], penalties: &Penalties) -> bool {
        let (graph, share) = (self.graph, share_of(self.graph, &self.blocks[place]));
        let change = |member: &Member, sign: f64| {
            let option = graph.option(*member);
            (graph.instance.arc_of(option), sign * share * graph.instance.rate(option))
        };
        let mut changes = Vec::from_iter(exchange.leaving.iter().map(|it| change(it, -1.0)));
        changes.extend(exchange.coming.iter().map(|it| change(it, 1.0)));
        changes.sort_by_key(|&(arc, _)| arc);
        let added_shortfall = |same_arc: &[(ArcId, f64)]| {
            let (arc, added) = (same_arc[0].0, same_arc.iter().map(|it| it.1).sum::<f64>());
            let shortfall = |capacity: f64| (firm_loads[arc] - penalties.stretch * capacity).max(0.0);
            let row = &penalties.rows[arc];
            row.price(penalties.stretch).max(row.multiplier) * (shortfall(row.amount + added) - shortfall(row.amount))
        };
        changes.chunk_by(|a, b| a.0 == b.0).map(added_shortfall).sum::<f64>() > 0.0
    }
}
