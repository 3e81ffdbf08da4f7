//! Checks the offers that depend on the terrain.

use super::{
    Catalogue, Change, OfferId,
    apply::derives_links,
    base::{Base, survey_first},
};
use crate::api::{
    check::{Findings, check_unfinished},
    field, phrase, v1,
    v1::upgrade::Kind,
};

/// Refuses what would be linked by distance, in a network where the terrain is known to decide.
pub fn check_surveyed(offers: &v1::Offers, base: Base, findings: &mut Findings) {
    if offers.mast_cost.is_some() {
        findings.problem("offers.mast_cost", "what a higher mast brings depends on the terrain", survey_first());
    }
    if base.scenario.terrain.is_none() {
        return;
    }
    let cause = "this network was imported with its terrain, which decides the links of a new site";
    if offers.site_cost.is_some() {
        findings.problem("offers.site_cost", cause, survey_first());
    }
    for (index, candidate) in offers.candidates.iter().enumerate() {
        if matches!(&candidate.kind, Some(Kind::Site(site)) if site.links.is_empty()) {
            findings.problem(format_args!("offers.candidates[{index}].site"), cause, survey_first());
        }
    }
}

/// Checks the network with all masts at once.
pub fn check_masts(catalogue: &Catalogue, base: Base, findings: &mut Findings) {
    if catalogue.masts.is_empty() {
        return;
    }
    if derives_links(base.topology) {
        return findings.problem(
            "offers.candidates",
            "a mast needs a network that lists its links",
            phrase!("import it with ", field::TERRAIN),
        );
    }
    let is_mast = |&offer: &OfferId| matches!(catalogue.offers[offer].change, Change::Mast { .. });
    let masts = (0..catalogue.offers.len()).map(OfferId::from).filter(is_mast).collect();
    let raised = catalogue.apply(base.scenario, base.network, &masts);
    for problem in
        check_unfinished(Some(&raised), Default::default(), base.limits).err().into_iter().flat_map(|it| it.problems)
    {
        findings.problems.push(v1::Problem { field: "offers.candidates".to_owned(), ..problem });
    }
}
