//! What can be bought: the offers of a request, checked and spelt out.

mod apply;
mod base;
mod catalogue;
mod everywhere;
mod listed;
mod sites;
mod surveyed;
mod terrain;

pub use catalogue::{Catalogue, Change, Offer, OfferId, Site, UpgradeSet};

use self::base::Base;
use crate::{
    api::{
        check::{Checked, Findings, RATE_MBPS},
        v1,
    },
    model::{Limits, Objective},
};

const CABLE_MBPS: f64 = 1000.0;

impl Catalogue {
    /// `today` is the model of `scenario`.
    pub fn check(
        offers: &v1::Offers,
        scenario: &v1::Scenario,
        today: &Checked,
        limits: &Limits,
        findings: &mut Findings,
    ) -> Option<Self> {
        let base = Base { scenario, topology: scenario.topology.as_ref()?, network: &today.scenario.network, limits };
        let count = offers.candidates.len() as u64;
        findings.within_limit("offers.candidates", count, "candidates", ("max_links", limits.max_links))?;
        let cable_mbps = offers.cable_capacity_mbps.unwrap_or(CABLE_MBPS);
        let cable_mbps = findings.number("offers.cable_capacity_mbps", cable_mbps, RATE_MBPS);

        terrain::check_surveyed(offers, base, findings);
        let mut catalogue = Self::default();
        listed::add(&mut catalogue, &offers.candidates, cable_mbps, base, findings);
        everywhere::add(&mut catalogue, offers, cable_mbps, base, findings);
        if findings.problems.is_empty() {
            sites::complete(&mut catalogue, base, findings);
            terrain::check_masts(&catalogue, base, findings);
        }
        let is_unlimited = |offer: &Offer| matches!(offer.change, Change::Backhaul { mbps: f64::INFINITY, .. });
        if today.settings.allow_oversupply
            && today.settings.objective != Objective::Fairness
            && catalogue.offers.iter().any(is_unlimited)
        {
            let cause = "with oversupply, a demand on a gateway without a capacity could get any rate";
            findings.problem("offers", cause, "give each new backhaul a capacity");
        }
        findings.problems.is_empty().then_some(catalogue)
    }
}
