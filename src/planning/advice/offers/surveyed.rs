//! Applies the aims and the signals that a survey of the terrain has given offers.

use std::collections::{BTreeMap, HashSet};

use super::{Catalogue, Change, OfferId, UpgradeSet};
use crate::{
    api::{v1, v1::interference::Model},
    model::Indexed,
};

pub fn add_disturbed(node: &mut v1::Node, ids: &[String]) {
    for id in ids {
        if !node.disturbs.contains(id) {
            node.disturbs.push(id.clone());
        }
    }
}

impl Catalogue {
    /// The signals and the aims of each site and each mast, with its offer.
    pub(super) fn surveyed(&self) -> impl Iterator<Item = (OfferId, &[v1::Signal], &[v1::Aim])> {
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
