//! Holds the bounds that a plan states against what its certificate proves.

use std::collections::{BTreeMap, HashMap};

use super::{
    certificate_in,
    claims::{Claims, StatedBound},
};
use crate::{
    model::{Claim, DemandId, exceeds},
    verify::{self, Island, Rule, Terms, Violations},
};

/// Returns the number of bounds that are proven. A plan without a certificate has none, and that is no violation.
pub fn confirm_bounds(claims: &Claims, violations: &mut Violations) -> u32 {
    let Claims { scenario, listed, delivery } = *claims;
    let Some(certificate) = &listed.certificate else { return 0 };
    // Islands that repeat are a violation already, and would each take the time of a proof.
    if listed.islands.iter().map(|island| island.demands.len()).sum::<usize>() > scenario.demands.len() {
        return 0;
    }
    let islands = match certificate_in::check(scenario, &certificate.islands) {
        Ok(islands) => islands,
        Err((field, cause)) => {
            violations.add(Rule::Unproven, format_args!("certificate.islands{field}"), cause);
            return 0;
        }
    };
    let most_share = if listed.options.unwrap_or_default().allow_oversupply { f64::INFINITY } else { 1.0 };
    let floors = [listed.fairness_floor, listed.fairness_trade.unwrap_or_default().min_fairness];
    let terms = Terms::new(&delivery.served, delivery.fairness, floors, most_share);
    let whole =
        BTreeMap::from(Claim::OF_NETWORK.map(|claim| (claim, verify::whole_bound(scenario, &islands, claim, &terms))));

    // An island's figures are about its demands, so its proofs are those of the island with the same ones.
    let by_demands: HashMap<&[DemandId], &Island> =
        islands.iter().map(|island| (&island.demands[..], island)).collect();
    let ids = |demands: &[u32]| Vec::from_iter(demands.iter().map(|&index| DemandId::from(index as usize)));
    let of_island = |index: usize, claim: Claim| {
        let (stated, mut demands) = (&listed.islands[index], ids(&listed.islands[index].demands));
        demands.sort_unstable();
        let below = if let Claim::Level(count) = claim { &stated.levels[..count] } else { &[] };
        let lower = Vec::from_iter(below.iter().flat_map(|level| ids(&level.demands)));
        // No proof is needed that a share is at most 1.
        let unproven = if matches!(claim, Claim::Throughput) { f64::INFINITY } else { most_share };
        by_demands.get(&demands[..]).map_or(unproven, |island| island.bound(claim, &terms, &lower))
    };

    let mut confirms = |StatedBound { field, island, claim, bound, .. }| {
        let proven = island.map_or_else(|| whole[&claim], |index| of_island(index, claim));
        if exceeds(proven, bound) {
            let shown = if proven.is_finite() { format!("only {proven}") } else { "no bound".to_owned() };
            violations.add(
                Rule::Unproven,
                field,
                format!("the plan states {bound}, but its certificate proves {shown}"),
            );
        }
        !exceeds(proven, bound)
    };
    let confirmed = claims.bounds().into_iter().map(&mut confirms).filter(|&is_proven| is_proven).count();
    for bound in claims.earlier_bounds() {
        confirms(bound);
    }
    confirmed as u32
}
