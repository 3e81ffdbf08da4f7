//! Adds offers at the bottlenecks of a set's plan. Estimates cannot tell where fixed channels fall short; plans can.

use super::{PlannedSet, UpgradeSearch};
use crate::{
    api::v1,
    model::{Indexed, Purpose, holds_floor},
    planning::advice::{
        offers::{OfferId, UpgradeSet},
        settings::SEARCH,
    },
    solve::Clock,
};

impl UpgradeSearch<'_, '_> {
    /// Plans `set`, which is cheaper than the best set, and extends it for as long as it stays so, gains, and is
    /// less fair than `wanted`. Returns whether it sufficed as it was.
    pub(super) fn extend(&mut self, set: &UpgradeSet, wanted: f64, clock: &Clock) -> bool {
        let (catalogue, suffices) = (self.variants.catalogue, |value: f64| holds_floor(value, wanted));
        let earlier = self.best.as_ref().map(|best| best.plan.clone());
        let Some(mut at) = self.reach(set, wanted, earlier.as_ref(), clock) else { return false };
        let sufficed = suffices(at.value);
        while !suffices(at.value) {
            let mut next: Option<(f64, PlannedSet)> = None;
            for offer in self.offers_at_bottlenecks(&at) {
                let extended = &at.set | &[offer].into();
                let is_cheaper =
                    self.best.as_ref().is_none_or(|best| catalogue.cost(&extended) < catalogue.cost(&best.set));

                let is_due = is_cheaper && !clock.is_over();
                let trial = is_due.then(|| self.reach(&extended, wanted, Some(&at.plan), clock)).flatten();
                let Some(trial) =
                    trial.filter(|it| suffices(it.value) || it.value > at.value * (1.0 + self.gap() / 2.0))
                else {
                    continue;
                };
                let merit = catalogue.offers[offer].per_cost(trial.value.min(wanted) - at.value);
                if next.as_ref().is_none_or(|(most, _)| merit > *most) {
                    next = Some((merit, trial));
                }
            }
            let Some((_, trial)) = next else { break };
            at = trial;
        }
        sufficed
    }

    /// Only a plan without the floor shows its bottlenecks, and the last bit below the floor takes a thorough search.
    fn reach(
        &mut self,
        set: &UpgradeSet,
        wanted: f64,
        earlier: Option<&v1::Plan>,
        clock: &Clock,
    ) -> Option<PlannedSet> {
        let suffices = |value: f64| holds_floor(value, wanted);
        let trial = self.attempt(set, 0.0, Purpose::Compare, earlier, suffices, clock)?;
        let is_close = !suffices(trial.value) && trial.value >= wanted * (1.0 - self.gap());
        is_close
            .then(|| self.attempt(set, wanted, Purpose::Deliver, Some(&trial.plan), suffices, clock))
            .flatten()
            .or(Some(trial))
    }

    fn offers_at_bottlenecks(&self, trial: &PlannedSet) -> Vec<OfferId> {
        let (hints, set) = (self.hints(&trial.plan), &trial.set);
        let mut ranked = Vec::new();
        for (id, offer) in self.variants.catalogue.offers.indexed::<OfferId>() {
            let is_open = !set.contains(&id) && offer.after.is_none_or(|first| set.contains(&first));
            let ranks = offer.change.nodes().iter().map(|node| hints.iter().position(|hint| hint == node));
            if is_open && let Some(rank) = ranks.flatten().min() {
                ranked.push((rank, id));
            }
        }
        ranked.sort_unstable();
        ranked.into_iter().take(SEARCH.most_extensions).map(|(_, offer)| offer).collect()
    }
}
