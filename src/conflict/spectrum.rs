//! Channel overlap.

use crate::model::{Channel, ChannelId, Indexed};

/// Overlap as a cover by *channel groups*: sets of channels that all overlap each other, such that any two
/// overlapping channels share a channel group. Without partial overlap, there is one channel group per base channel.
pub struct Spectrum {
    pub groups: Vec<Vec<ChannelId>>,
    /// For each channel, its channel groups.
    pub groups_of: Vec<Vec<usize>>,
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
        for seed in &seeds {
            mark_pairs(&mut overlap, seed);
        }

        let mut covered = vec![vec![false; channels.len()]; channels.len()];
        let mut groups = Vec::new();
        for mut group in seeds {
            if group.iter().all(|&a| group.iter().all(|&b| covered[a][b])) {
                continue;
            }
            for candidate in ids() {
                if group.iter().all(|&member| overlap[member][candidate]) {
                    group.push(candidate);
                }
            }
            group.sort_unstable();
            group.dedup();
            mark_pairs(&mut covered, &group);
            groups.push(group);
        }
        let groups_of =
            ids().map(|id| (0..groups.len()).filter(|&group| groups[group].contains(&id)).collect()).collect();
        Self { groups, groups_of, overlap }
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
        for &b in members {
            table[a][b] = true;
        }
    }
}
