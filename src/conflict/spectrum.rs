//! Channel overlap.

use crate::model::{Channel, ChannelId, Indexed};

/// Overlap as a cover by *bands*: sets of channels that all overlap each other, such that any two
/// overlapping channels share a band. Without partial overlap, there is one band per base channel.
pub struct Spectrum {
    pub bands: Vec<Vec<ChannelId>>,
    /// For each channel, its bands.
    pub bands_of: Vec<Vec<usize>>,
    overlap: Vec<Vec<bool>>,
}

impl Spectrum {
    pub fn new(channels: &[Channel]) -> Self {
        let ids = || (0..channels.len()).map(ChannelId::from);
        let containing = |part: ChannelId| -> Vec<ChannelId> {
            ids().filter(|&id| id == part || channels[id].parts.contains(&part)).collect()
        };
        let holders: Vec<_> = ids().map(containing).collect();
        let mut seeds = Vec::new();
        for (id, channel) in channels.indexed::<ChannelId>() {
            seeds.extend((channel.parts.len() == 1).then(|| holders[id].clone()));
            seeds.extend(channel.interferes_with.iter().map(|&other| [&holders[id][..], &holders[other]].concat()));
        }

        let mut overlap = vec![vec![false; channels.len()]; channels.len()];
        seeds.iter().for_each(|seed| mark_pairs(&mut overlap, seed));

        let mut covered = vec![vec![false; channels.len()]; channels.len()];
        let mut bands = Vec::new();
        for mut band in seeds {
            if band.iter().all(|&a| band.iter().all(|&b| covered[a][b])) {
                continue;
            }
            for candidate in ids() {
                if band.iter().all(|&member| overlap[member][candidate]) {
                    band.push(candidate);
                }
            }
            band.sort_unstable();
            band.dedup();
            mark_pairs(&mut covered, &band);
            bands.push(band);
        }
        let bands_of = ids().map(|id| (0..bands.len()).filter(|&band| bands[band].contains(&id)).collect()).collect();
        Self { bands, bands_of, overlap }
    }

    pub fn overlap(&self, a: ChannelId, b: ChannelId) -> bool {
        self.overlap[a][b]
    }

    /// For each channel, whether it overlaps `channel`.
    pub fn overlapping(&self, channel: ChannelId) -> &[bool] {
        &self.overlap[channel]
    }
}

fn mark_pairs(table: &mut [Vec<bool>], members: &[ChannelId]) {
    for &a in members {
        members.iter().for_each(|&b| table[a][b] = true);
    }
}
