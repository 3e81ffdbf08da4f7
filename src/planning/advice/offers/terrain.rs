//! Checks the offers that depend on the terrain.

use super::{
    Catalogue, Change, OfferId, UpgradeSet,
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
    for (index, candidate) in offers.candidates.iter().enumerate() {
        if let Some(Kind::Site(v1::NewSite { aims, .. }) | Kind::Mast(v1::NewMast { aims, .. })) = &candidate.kind
            && !aims.iter().all(|aim| is_sound(aim, base.topology))
        {
            let cause = "it aims a radio that the network lacks, or at an angle that is out of range";
            findings.problem(format_args!("offers.candidates[{index}]"), cause, survey_first());
        }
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

fn is_sound(aim: &v1::Aim, topology: &v1::Topology) -> bool {
    let has_radio = |node: &v1::Node| node.id == aim.node && (aim.radio as usize) < node.radios.len();
    aim.azimuth_deg.abs() <= 360.0 && aim.tilt_deg.abs() <= 90.0 && topology.nodes.iter().any(has_radio)
}

/// Checks the network with all masts at once, and with all sites that bring signals or aims.
pub fn check_masts(catalogue: &Catalogue, base: Base, findings: &mut Findings) {
    let needs_check = |&(offer, signals, aims): &(OfferId, &[v1::Signal], &[v1::Aim])| {
        matches!(catalogue.offers[offer].change, Change::Mast { .. }) || !signals.is_empty() || !aims.is_empty()
    };
    let all = UpgradeSet::from_iter(catalogue.surveyed().filter(needs_check).map(|(offer, ..)| offer));
    if all.is_empty() {
        return;
    }
    if derives_links(base.topology) && !catalogue.masts.is_empty() {
        return findings.problem(
            "offers.candidates",
            "a mast needs a network that lists its links",
            phrase!("import it with ", field::TERRAIN),
        );
    }
    let raised = catalogue.apply(base.scenario, base.network, &all);
    for problem in
        check_unfinished(Some(&raised), Default::default(), base.limits).err().into_iter().flat_map(|it| it.problems)
    {
        findings.problems.push(v1::Problem { field: "offers.candidates".to_owned(), ..problem });
    }
}
