//! Proves, with a checked certificate for each set of upgrades, that none reaches the wanted fairness.

use crate::{
    model::{Indexed, loosened},
    planning::advice::{
        offers::{OfferId, UpgradeSet},
        variants::Variants,
    },
    solve::{Clock, Goal, appraise, quietly},
    verify::{ProofChecker, Quantity, Steps},
};

/// The sets to go through, times the network's links, may be at most this.
const MOST_WORK: usize = 100_000;

/// The highest fairness that the verifier leaves possible for any set within `budget`, if that is below `wanted`.
/// Nothing also if there are too many sets, or time runs out.
pub fn bound_below(variants: &Variants, budget: f64, wanted: f64, clock: &Clock) -> Option<f64> {
    let mut highest: f64 = 0.0;
    for set in affordable_sets(variants, budget)? {
        // A set that makes no valid scenario, or leaves a demand without a path, has no plan.
        let Ok((checked, cut_off)) = variants.model(&set, variants.aiming_for(Goal::FAIRNESS)) else { continue };
        if cut_off.is_empty() {
            let (scenario, settings) = (&checked.scenario, &checked.settings);
            let appraisal = quietly(|| appraise(scenario, settings, Goal::FAIRNESS, 0.0, clock)).ok()?;
            let proven = ProofChecker::new(scenario.clone()).check(&appraisal.proof, &mut Steps::default()).ok()?;
            highest = highest.max(proven.bound(scenario, Quantity::Fairness, settings.most_share()));
        }
        if highest >= loosened(wanted) {
            return None;
        }
    }
    Some(highest)
}

fn affordable_sets(variants: &Variants, budget: f64) -> Option<Vec<UpgradeSet>> {
    let (catalogue, mut sets) = (variants.catalogue, vec![UpgradeSet::new()]);
    for (id, offer) in catalogue.offers.indexed::<OfferId>() {
        for place in 0..sets.len() {
            let extended = &sets[place] | &[id].into();
            if offer.after.is_none_or(|first| extended.contains(&first))
                && catalogue.cost(&extended) <= budget * (1.0 + 1e-9)
            {
                sets.push(extended);
            }
        }
        if sets.len() * variants.network().links.len().max(1) > MOST_WORK {
            return None;
        }
    }
    Some(sets)
}
