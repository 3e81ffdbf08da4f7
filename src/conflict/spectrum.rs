//! Channel overlap, and adjacency on one mast.

use crate::model::{Channel, ChannelId, Indexed};

/// Overlap as a cover by *channel groups*: sets of channels that all overlap each other, such that any two
/// overlapping channels share a channel group. Without partial overlap, there is one channel group per base channel.
pub struct Spectrum {
    pub groups: Vec<Vec<ChannelId>>,
    /// For each channel, its channel groups.
    pub groups_of: Vec<Vec<usize>>,
    /// Sets of channels of which one node can use only one at a time, such that any two adjacent channels share a set.
    /// Empty if no channels are adjacent.
    pub mast_groups: Vec<Vec<ChannelId>>,
    /// Those sets, and larger ones that hold for a single radio. With channels 1, 2 and 3 in a row, one radio's turns on 1 and on 3
    /// exclude each other, and both exclude any radio's on 2.
    pub mast_cliques: Vec<MastClique>,
    overlap: Relation,
    clash_on_mast: Relation,
}

/// Transmissions at one node that all exclude each other: any on `channels`, and those of any one radio on `radio_channels`.
#[derive(PartialEq)]
pub struct MastClique {
    pub channels: Vec<ChannelId>,
    pub radio_channels: Vec<ChannelId>,
}

/// By two channels.
type Relation = Vec<Vec<bool>>;

impl Spectrum {
    pub fn new(channels: &[Channel]) -> Self {
        let ids = || (0..channels.len()).map(ChannelId::from);
        let containing = |part: ChannelId| -> Vec<ChannelId> {
            ids().filter(|&id| id == part || channels[id].parts.contains(&part)).collect()
        };
        let holders: Vec<_> = ids().map(containing).collect();
        let (mut overlapping, mut adjacent) = (Vec::new(), Vec::new());
        for (id, channel) in channels.indexed::<ChannelId>() {
            let joined = |&other: &ChannelId| [&holders[id][..], &holders[other]].concat();
            overlapping.extend((channel.parts.len() == 1).then(|| holders[id].clone()));
            overlapping.extend(channel.interferes_with.iter().map(joined));
            adjacent.extend(channel.adjacent_to.iter().map(joined));
        }

        let mut overlap = vec![vec![false; channels.len()]; channels.len()];
        for seed in &overlapping {
            mark_pairs(&mut overlap, seed);
        }
        let mut clash_on_mast = overlap.clone();
        for seed in &adjacent {
            mark_pairs(&mut clash_on_mast, seed);
        }
        let groups = cover(overlapping, &overlap, vec![vec![false; channels.len()]; channels.len()]);
        let mast_groups = cover(adjacent, &clash_on_mast, overlap.clone());
        let groups_of =
            ids().map(|id| (0..groups.len()).filter(|&group| groups[group].contains(&id)).collect()).collect();
        let mast_cliques = mast_cliques(&mast_groups, &clash_on_mast);
        Self { groups, groups_of, mast_groups, mast_cliques, overlap, clash_on_mast }
    }

    pub fn overlap(&self, a: ChannelId, b: ChannelId) -> bool {
        self.overlap[a][b]
    }

    /// For each channel, whether it overlaps `channel`.
    pub fn overlapping(&self, channel: ChannelId) -> &[bool] {
        &self.overlap[channel]
    }

    pub fn has_adjacent_channels(&self) -> bool {
        !self.mast_groups.is_empty()
    }

    /// Whether one node cannot use both at once.
    pub fn clash_on_mast(&self, a: ChannelId, b: ChannelId) -> bool {
        self.clash_on_mast[a][b]
    }

    /// Whether two nodes can use them at once, and one node cannot.
    pub fn are_adjacent(&self, a: ChannelId, b: ChannelId) -> bool {
        self.has_adjacent_channels() && self.clash_on_mast[a][b] && !self.overlap[a][b]
    }
}

/// Grows each seed to a maximal set of `related` channels, unless all of its pairs are `covered` already.
fn cover(seeds: Vec<Vec<ChannelId>>, related: &Relation, mut covered: Relation) -> Vec<Vec<ChannelId>> {
    let mut groups = Vec::new();
    for mut group in seeds {
        if group.iter().all(|&a| group.iter().all(|&b| covered[a][b])) {
            continue;
        }
        for candidate in (0..related.len()).map(ChannelId::from) {
            if group.iter().all(|&member| related[member][candidate]) {
                group.push(candidate);
            }
        }
        group.sort_unstable();
        group.dedup();
        mark_pairs(&mut covered, &group);
        groups.push(group);
    }
    groups
}

/// While one radio is on a middle channel, another is kept off both its neighbours, which the groups alone do not say.
fn mast_cliques(groups: &[Vec<ChannelId>], clash: &Relation) -> Vec<MastClique> {
    let ids = || (0..clash.len()).map(ChannelId::from);
    let mut cliques =
        Vec::from_iter(groups.iter().map(|group| MastClique { channels: group.clone(), radio_channels: Vec::new() }));
    for middle in ids().filter(|_| !groups.is_empty()) {
        let around = Vec::from_iter(ids().filter(|&other| clash[middle][other]));
        let is_central = |&one: &ChannelId| around.iter().all(|&other| clash[one][other]);
        let (channels, radio_channels): (Vec<_>, Vec<_>) = around.iter().copied().partition(is_central);
        let clique = MastClique { channels, radio_channels };
        if !clique.radio_channels.is_empty() && !cliques.contains(&clique) {
            cliques.push(clique);
        }
    }
    cliques
}

fn mark_pairs(table: &mut [Vec<bool>], members: &[ChannelId]) {
    for &a in members {
        for &b in members {
            table[a][b] = true;
        }
    }
}
