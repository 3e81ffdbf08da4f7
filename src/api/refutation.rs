//! Builds the proof that a request has no plan from a failed solve, and checks such a proof from anybody.

use super::{
    certificate_in, certificate_out,
    plan_in::Resolver,
    v1::{self, refutation::Claim as Refuted},
};
use crate::{
    model::{Claim, IslandProofs, Objective, Scenario, Settings, SlotCount, exceeds, loosened},
    solve::Failure,
    verify::{self, Island, Quantity, Rule, Steps, Violations},
};

/// What the verifier confirms of a failure's proofs, without the request's options. Nothing unless that rules out a plan.
pub fn of(failure: &Failure, scenario: &Scenario, settings: &Settings) -> Option<v1::Refutation> {
    let by_prices = |found: &IslandProofs, quantity: Quantity, claim: fn(f64) -> Refuted| {
        let mut island = verify::islands(scenario, vec![found.nodes.clone()]).ok()?.remove(0);
        let proven = found.proofs.iter().find_map(|proof| island.checker.check(proof, &mut Steps::default()).ok())?;
        island.proven.insert(Claim::Fairness, proven);
        let claim = Some(claim(bound(&island, quantity)));
        Some(v1::Refutation { claim, island: Some(certificate_out::island(&island)), ..Default::default() })
    };
    let refutation = match failure {
        Failure::FairnessUnreached { refutation: Some(found), .. } => {
            by_prices(found, Quantity::Fairness, Refuted::FairnessUpperBound)?
        }
        Failure::MinRatesUnmet { refutation: Some(found), .. } => {
            by_prices(found, Quantity::MinRates, Refuted::MinRatesUpperBound)?
        }
        Failure::TooFewSlots(Some(count)) => {
            let cuts = count.cuts.iter().map(|(demand, links)| v1::Cut {
                demand: usize::from(*demand) as u32,
                links: links.iter().map(|&link| certificate_out::link_ends(&scenario.network, link)).collect(),
            });
            let claim = Some(Refuted::SlotsNeeded(verify::slots_needed(scenario, count) as u32));
            v1::Refutation { claim, cuts: cuts.collect(), ..Default::default() }
        }
        Failure::DelaysUnmet(demands) => {
            let mut claims = demands.iter().map(|&id| Refuted::DemandWithTooManyHops(usize::from(id) as u32));
            v1::Refutation { claim: claims.find(|&claim| rules_out(claim, scenario, settings)), ..Default::default() }
        }
        _ => return None,
    };
    Some(refutation).filter(|it| it.claim.is_some_and(|claim| rules_out(claim, scenario, settings)))
}

fn bound(island: &Island, quantity: Quantity) -> f64 {
    let proven = island.proven.get(&Claim::Fairness);
    proven.map_or(f64::INFINITY, |proven| proven.bound(&island.checker.scenario, quantity, f64::INFINITY))
}

/// Whether a request with these settings has no plan if `claim` is true.
fn rules_out(claim: Refuted, scenario: &Scenario, settings: &Settings) -> bool {
    match claim {
        Refuted::FairnessUpperBound(bound) => bound < loosened(settings.min_fairness),
        Refuted::MinRatesUpperBound(bound) => bound < loosened(1.0),
        Refuted::SlotsNeeded(slots) => {
            slots > settings.period && (settings.objective != Objective::Throughput || settings.min_fairness > 0.0)
        }
        Refuted::DemandWithTooManyHops(index) => scenario.planned_demands().any(|(id, demand)| {
            let is_too_far =
                || demand.max_delay.is_some_and(|most| verify::least_delay(scenario, demand) > most as f64);
            usize::from(id) == index as usize && settings.must_serve(demand) && is_too_far()
        }),
    }
}

/// Adds a violation unless the refutation's proof shows its claim, and that rules out every plan.
pub fn check(listed: &v1::Refutation, scenario: &Scenario, settings: &Settings, violations: &mut Violations) {
    let by_prices = |quantity: Quantity| {
        let islands = certificate_in::check(scenario, listed.island.as_slice());
        let islands =
            islands.map_err(|(field, cause)| (format!("island{}", field.trim_start_matches("[0]")), cause))?;
        Ok(islands.first().map_or(f64::INFINITY, |island| bound(island, quantity)))
    };
    let verdict = match listed.claim {
        None => Err(("claim".to_owned(), "it is missing".to_owned())),
        Some(Refuted::FairnessUpperBound(stated)) => by_prices(Quantity::Fairness).map(|proven| {
            ("fairness_upper_bound", Refuted::FairnessUpperBound(proven), !exceeds(proven, stated), proven)
        }),
        Some(Refuted::MinRatesUpperBound(stated)) => by_prices(Quantity::MinRates).map(|proven| {
            ("min_rates_upper_bound", Refuted::MinRatesUpperBound(proven), !exceeds(proven, stated), proven)
        }),
        Some(Refuted::SlotsNeeded(stated)) => slots_needed(listed, scenario)
            .map(|proven| ("slots_needed", Refuted::SlotsNeeded(proven), proven >= stated, proven.into())),
        Some(claim @ Refuted::DemandWithTooManyHops(_)) if rules_out(claim, scenario, settings) => return,
        Some(Refuted::DemandWithTooManyHops(_)) => Err((
            "demand_with_too_many_hops".to_owned(),
            "that demand has a path with few enough hops, or need not be served".to_owned(),
        )),
    };
    match verdict {
        Err((field, cause)) => violations.add(Rule::Unproven, field, cause),
        Ok((field, _, false, proven)) => {
            violations.add(Rule::Unproven, field, format!("the proof shows only {proven}"))
        }
        Ok((field, claim, true, _)) if !rules_out(claim, scenario, settings) => {
            violations.add(
                Rule::Unproven,
                field,
                "it is true, but does not rule out a plan with these options".to_owned(),
            );
        }
        Ok(_) => {}
    }
}

fn slots_needed(listed: &v1::Refutation, scenario: &Scenario) -> Result<u32, (String, String)> {
    let resolver = Resolver::new(scenario);
    let read = |cut: &v1::Cut| {
        let demand = Some(cut.demand as usize).filter(|&index| index < scenario.demands.len());
        let links = cut.links.iter().map(|ends| resolver.link(&ends.source, &ends.target)).collect::<Result<_, _>>()?;
        Ok((demand.ok_or_else(|| format!("there is no demand {}", cut.demand))?.into(), links))
    };
    let cuts =
        listed.cuts.iter().map(read).collect::<Result<_, String>>().map_err(|cause| ("cuts".to_owned(), cause))?;
    Ok(verify::slots_needed(scenario, &SlotCount { cuts }) as u32)
}
