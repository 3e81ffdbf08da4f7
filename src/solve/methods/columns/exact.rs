//! The heaviest conflict-free set of a cluster as an integer program. Only this proves anything about sets.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;

use super::cluster::Cluster;
use crate::{
    model::{ChannelId, NodeId},
    solve::{
        bound::radios::{binding_sets, is_confined},
        problem::{Clock, Instance, LinkChannelId, Result, TxOption, radios_in},
        routing::lp::{Col, Lp, UNBOUNDED},
        slots::frame::IndependentSet,
    },
};

/// The objective of the heaviest link-channel. HiGHS's absolute tolerances are negligible beside it.
const TOP_GAIN: f64 = 1e4;

pub struct Heaviest {
    pub set: IndependentSet,
    /// No set of the cluster weighs more.
    pub bound: f64,
}

pub fn heaviest_set(instance: &Instance, cluster: &Cluster, node_limit: i32, clock: &Clock) -> Result<Heaviest> {
    let mut lp = Lp::new(clock)?;
    let scale = TOP_GAIN / cluster.candidates.iter().map(|candidate| candidate.weight).fold(0.0, f64::max);
    let columns: Vec<Col> =
        cluster.candidates.iter().map(|candidate| lp.add_column(candidate.weight * scale, 1.0, [])).collect();

    let mut in_group = vec![vec![Vec::new(); cluster.links.len()]; instance.spectrum.groups.len()];
    let mut at_node: BTreeMap<NodeId, Vec<(u16, Col, ChannelId)>> = BTreeMap::new();
    for (candidate, &column) in cluster.candidates.iter().zip(&columns) {
        let link_channel = &instance.link_channels[candidate.link_channel];
        for &channel_group in &instance.spectrum.groups_of[link_channel.channel] {
            in_group[channel_group][candidate.link].push(column);
        }
        for end in 0..2 {
            at_node.entry(link_channel.ends[end]).or_default().push((
                link_channel.radios[end],
                column,
                link_channel.channel,
            ));
        }
    }
    for clique in clique_cover(cluster) {
        for links in &in_group {
            lp.add_row(-UNBOUNDED, 1.0, clique.iter().flat_map(|&link| &links[link]).map(|&column| (column, 1.0)));
        }
    }
    for users in at_node.values() {
        for set in binding_sets(users.iter().map(|user| user.0)) {
            let confined = users.iter().filter(|user| is_confined(user.0, set)).map(|user| (user.1, 1.0));
            lp.add_row(-UNBOUNDED, set.count_ones().into(), confined);
        }
        for group in &instance.spectrum.mast_groups {
            lp.add_row(-UNBOUNDED, 1.0, users.iter().filter(|user| group.contains(&user.2)).map(|user| (user.1, 1.0)));
        }
    }

    let bound = (lp.solve_whole(node_limit)? + 1e-5) * (1.0 + 1e-9) / scale;
    let chosen = cluster.candidates.iter().zip(&columns).filter(|&(_, &column)| lp.value(column) > 0.5);
    Ok(Heaviest {
        set: assign_radios(instance, &chosen.map(|(candidate, _)| candidate.link_channel).collect::<Vec<_>>()),
        bound,
    })
}

/// Maximal cliques that together hold every link and every conflict.
fn clique_cover(cluster: &Cluster) -> Vec<Vec<usize>> {
    let set_of = |links: &Vec<usize>| {
        let mut set = FixedBitSet::with_capacity(cluster.links.len());
        set.extend(links.iter().copied());
        set
    };
    let adjacent: Vec<FixedBitSet> = cluster.neighbours.iter().map(set_of).collect();
    let (mut uncovered, mut cliques) = (adjacent.clone(), Vec::new());
    for link in 0..adjacent.len() {
        while !uncovered[link].is_clear() {
            let (mut clique, mut candidates) = (vec![link], adjacent[link].clone());
            candidates.remove(link);
            while let Some(next) = candidates.intersection(&uncovered[link]).next().or_else(|| candidates.minimum()) {
                candidates.intersect_with(&adjacent[next]);
                candidates.remove(next);
                clique.push(next);
            }
            let members = set_of(&clique);
            for &member in &clique {
                uncovered[member].difference_with(&members);
            }
            cliques.push(clique);
        }
    }
    cliques
}

/// Matches the link-channels to radios at each node, leaving out any that find none.
fn assign_radios(instance: &Instance, link_channels: &[LinkChannelId]) -> IndependentSet {
    type Holders = BTreeMap<(NodeId, u8), (usize, usize)>;
    fn augment(
        instance: &Instance,
        link_channels: &[LinkChannelId],
        user: (usize, usize),
        tried: &mut u16,
        holders: &mut Holders,
    ) -> bool {
        let link_channel = &instance.link_channels[link_channels[user.0]];
        for radio in radios_in(link_channel.radios[user.1]) {
            if *tried & 1 << radio == 0 {
                *tried |= 1 << radio;
                let key = (link_channel.ends[user.1], radio);
                if holders
                    .get(&key)
                    .copied()
                    .is_none_or(|holder| augment(instance, link_channels, holder, tried, holders))
                {
                    holders.insert(key, user);
                    return true;
                }
            }
        }
        false
    }
    let mut holders = Holders::new();
    for user in (0..link_channels.len()).flat_map(|index| [(index, 0), (index, 1)]) {
        augment(instance, link_channels, user, &mut 0, &mut holders);
    }
    let mut radios = vec![[None; 2]; link_channels.len()];
    for ((_, radio), (index, end)) in holders {
        radios[index][end] = Some(radio);
    }
    link_channels
        .iter()
        .zip(radios)
        .filter_map(|(&link_channel, [one, other])| Some(TxOption::at_top_rate(link_channel, [one?, other?])))
        .collect()
}
