//! The cheapest upgrades that make a failure harmless.

use crate::{
    api::{Error, v1},
    planning::advice::{
        offers::UpgradeSet,
        search::{Estimator, PlannedSet, UpgradeSearch},
        settings::TIME,
        variants::Variants,
    },
    solve::{Clock, Goal},
};

/// The `variants` suffer the failure. Returns the remedy if any is found.
pub fn find(variants: &Variants, wanted: f64, cuts_off: bool, clock: &Clock) -> Result<Option<v1::Remedy>, Error> {
    let mut unheard = |_: &UpgradeSet, _, _: Option<&PlannedSet>| {};
    let fall_back = (cuts_off && wanted > 0.0).then_some((0.0, 1.0));
    for (fairness, share) in
        [(wanted, if fall_back.is_some() { TIME.choosing } else { 1.0 })].into_iter().chain(fall_back)
    {
        let mut estimator = Estimator::new(variants, Goal::FAIRNESS, UpgradeSet::new())?;
        let mut search = UpgradeSearch::new(&mut estimator, None, &mut unheard);
        search.cheapest_reaching(fairness, &clock.part(share));
        if let Some(PlannedSet { set, value, .. }) = search.best {
            let remedy = v1::Remedy {
                steps: variants.catalogue.steps(variants.network(), set.iter().copied()),
                cost: variants.catalogue.cost(&set),
                island_fairness: value,
                only_connects: value < wanted * (1.0 - 1e-6),
            };
            return Ok((!set.is_empty()).then_some(remedy));
        }
    }
    Ok(None)
}
