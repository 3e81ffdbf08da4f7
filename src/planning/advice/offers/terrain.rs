//! The offers that depend on the terrain: checks them, and applies their aims and signals.

use std::collections::{BTreeMap, HashSet};

use super::{
    Catalogue, Change, OfferId, UpgradeSet,
    apply::derives_links,
    base::{Base, survey_first},
};
use crate::{
    api::{
        check::{Findings, check_unfinished},
        field, phrase, v1,
        v1::{interference::Model, upgrade::Kind},
    },
    model::Indexed,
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

pub fn add_disturbed(node: &mut v1::Node, ids: &[String]) {
    for id in ids {
        if !node.disturbs.contains(id) {
            node.disturbs.push(id.clone());
        }
    }
}

impl Catalogue {
    /// The signals and the aims of each site and each mast, with its offer.
    fn surveyed(&self) -> impl Iterator<Item = (OfferId, &[v1::Signal], &[v1::Aim])> {
        let sites = self.sites.iter().map(|site| (site.offer, &site.stated.signals[..], &site.stated.aims[..]));
        let masts = self.offers.indexed().filter_map(|(id, offer)| {
            let Change::Mast { number, .. } = offer.change else { return None };
            Some((id, &self.masts[number].stated.signals[..], &self.masts[number].stated.aims[..]))
        });
        sites.chain(masts)
    }

    /// Aims the antennas that `set` needs, and gives the SINR model its signals. `topology` has the new sites already.
    pub(super) fn apply_surveyed(&self, topology: &mut v1::Topology, set: &UpgradeSet) {
        let mut signals = Vec::new();
        for (_, own, aims) in self.surveyed().filter(|(offer, ..)| set.contains(offer)) {
            signals.extend(own.iter().chain(aims.iter().flat_map(|aim| &aim.signals)));
            for aim in aims {
                if let Some(node) = topology.nodes.iter_mut().find(|node| node.id == aim.node) {
                    node.aim(aim.radio, aim.azimuth_deg, aim.tilt_deg);
                    add_disturbed(node, &aim.disturbs);
                }
            }
        }
        let Some(Model::Sinr(sinr)) =
            topology.interference.as_mut().and_then(|it| it.model.as_mut()).filter(|_| !signals.is_empty())
        else {
            return;
        };
        let unbought = self.sites.iter().filter(|site| !set.contains(&site.offer));
        let unbought: HashSet<&String> = unbought.filter_map(|site| Some(&site.stated.node.as_ref()?.id)).collect();
        signals.retain(|signal| !unbought.contains(&signal.source) && !unbought.contains(&signal.target));
        // Where two offers state one signal, as masts at both its ends do, the stronger counts.
        signals.sort_by(|a, b| a.dbm().total_cmp(&b.dbm()));
        let new = BTreeMap::from_iter(signals.into_iter().map(|signal| (key_of(signal), signal)));
        sinr.signals.retain(|known| !new.contains_key(&key_of(known)));
        sinr.signals.extend(new.into_values().cloned());
    }
}

fn key_of(signal: &v1::Signal) -> ([&String; 2], [Option<u32>; 2], Option<&String>) {
    ([&signal.source, &signal.target], [signal.source_radio, signal.target_radio], signal.channel.as_ref())
}
