//! Turns a priced region into limits that the verifier can check.

use std::collections::BTreeMap;

use super::{
    heaviest::{self, Choice, Sender},
    region::{Priced, Region, RegionSet, set_of},
};
use crate::{
    model::{AirtimeRule, Scarce, WeightedRates},
    solve::{
        bound::proof::PricedAirtime,
        problem::{LinkChannelId, TxOption, radios_in},
    },
};

/// A set may be this much heavier than the search's sum says, by the errors of that sum.
const SAFETY: f64 = 1.0 + 1e-9;

impl Priced<'_> {
    /// Limits that together cover the region, each with its heaviest set. There is only one, unless its search would take too
    /// long. Each then ignores the interference from the others.
    pub fn limits(&self, mut most_steps: i64) -> Vec<(PricedAirtime, RegionSet)> {
        let (mut senders, mut limits) = (Vec::from_iter(&self.senders), Vec::new());
        while !senders.is_empty() {
            let heaviest = heaviest::heaviest(&senders, most_steps);
            let set = set_of(&senders, &heaviest);
            limits.push((self.limit(&senders.split_off(heaviest.first), heaviest.weight * SAFETY, &set), set));
            // Halving keeps the work of all parts together within twice that of the first.
            most_steps /= 2;
        }
        limits
    }

    fn limit(&self, senders: &[&Sender<(usize, TxOption)>], most: f64, heaviest: &RegionSet) -> PricedAirtime {
        let Region { instance, part, .. } = *self.region;
        let mut weights = Vec::new();
        for sender in senders {
            let mut by_link_channel: BTreeMap<LinkChannelId, Vec<f64>> = BTreeMap::new();
            for &Choice { weight, tag: (_, option), .. } in &sender.choices {
                let row = instance.tuning(option).rate.map_or(0, usize::from);
                let by_rate = by_link_channel.entry(option.link_channel).or_default();
                by_rate.resize(by_rate.len().max(row + 1), 0.0);
                by_rate[row] = weight;
            }
            for (id, by_rate) in by_link_channel {
                let (link, channel) = (instance.link_channels[id].link, instance.link_channels[id].channel);
                let entry = |radios| WeightedRates { link, channel, radios, weights: by_rate.clone() };
                weights.extend(self.radios_to_name(id).into_iter().map(entry));
            }
        }
        let mut links =
            Vec::from_iter(heaviest.iter().map(|(_, option)| instance.link_channels[option.link_channel].link));
        links.sort_unstable();
        let scarce = Scarce::Neighbourhood { links, channels: vec![part] };
        PricedAirtime { scarce, rule: AirtimeRule::Summed { weights, part, most }, price: 1.0, amount: most }
    }

    /// Each pair of radios of a link-channel, or a single `None` if it stands for all radios of its link on its channel.
    fn radios_to_name(&self, id: LinkChannelId) -> Vec<Option<[u8; 2]>> {
        let Region { instance, sinr, .. } = *self.region;
        let own = &instance.link_channels[id];
        let has_all_radios =
            instance.link_channels_of(own.link).all(|it| it == id || instance.link_channels[it].channel != own.channel)
                && !sinr.names_radios()
                && instance.scenario.network.links[own.link].radio_pairs.is_empty()
                && instance.problem.layout().channels.is_empty();
        if has_all_radios {
            return vec![None];
        }
        radios_in(own.radios[0]).flat_map(|one| radios_in(own.radios[1]).map(move |other| Some([one, other]))).collect()
    }
}
