//! The heaviest conflict-free set of a cluster as an integer program. Only this proves anything about sets.

use std::{collections::BTreeMap, time::Instant};

use fixedbitset::FixedBitSet;

use super::cluster::Cluster;
use crate::{
    model::NodeId,
    solve::{
        bound::radios::{binding_sets, is_confined},
        problem::{CarrierId, Choice, Instance, Result, radios_in},
        routing::lp::{Col, Lp, UNBOUNDED},
        slots::frame::Pattern,
    },
};

/// The objective of the heaviest carrier. HiGHS's absolute tolerances are negligible beside it.
const TOP_GAIN: f64 = 1e4;

pub struct Heaviest {
    pub pattern: Pattern,
    /// No set of the cluster weighs more.
    pub bound: f64,
}

pub fn heaviest_set(instance: &Instance, cluster: &Cluster, node_limit: i32, deadline: Instant) -> Result<Heaviest> {
    let mut lp = Lp::new(deadline)?;
    let scale = TOP_GAIN / cluster.candidates.iter().map(|candidate| candidate.weight).fold(0.0, f64::max);
    let columns: Vec<Col> =
        cluster.candidates.iter().map(|candidate| lp.add_column(candidate.weight * scale, 1.0, [])).collect();

    let mut on_band = vec![vec![Vec::new(); cluster.links.len()]; instance.spectrum.bands.len()];
    let mut at_node: BTreeMap<NodeId, Vec<(u16, Col)>> = BTreeMap::new();
    for (candidate, &column) in cluster.candidates.iter().zip(&columns) {
        let carrier = &instance.carriers[candidate.carrier];
        instance.spectrum.bands_of[carrier.channel].iter().for_each(|&band| on_band[band][candidate.link].push(column));
        (0..2).for_each(|end| at_node.entry(carrier.ends[end]).or_default().push((carrier.radios[end], column)));
    }
    for clique in clique_cover(cluster) {
        for links in &on_band {
            lp.add_row(-UNBOUNDED, 1.0, clique.iter().flat_map(|&link| &links[link]).map(|&column| (column, 1.0)));
        }
    }
    for users in at_node.values() {
        for set in binding_sets(users.iter().map(|user| user.0)) {
            let confined = users.iter().filter(|user| is_confined(user.0, set)).map(|user| (user.1, 1.0));
            lp.add_row(-UNBOUNDED, set.count_ones().into(), confined);
        }
    }

    let bound = (lp.solve_whole(node_limit)? + 1e-5) * (1.0 + 1e-9) / scale;
    let chosen = cluster.candidates.iter().zip(&columns).filter(|&(_, &column)| lp.value(column) > 0.5);
    Ok(Heaviest {
        pattern: assign_radios(instance, &chosen.map(|(candidate, _)| candidate.carrier).collect::<Vec<_>>()),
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
            clique.iter().for_each(|&member| uncovered[member].difference_with(&members));
            cliques.push(clique);
        }
    }
    cliques
}

/// Matches the carriers to radios at each node, leaving out any that find none.
fn assign_radios(instance: &Instance, carriers: &[CarrierId]) -> Pattern {
    type Holders = BTreeMap<(NodeId, u8), (usize, usize)>;
    fn augment(
        instance: &Instance,
        carriers: &[CarrierId],
        user: (usize, usize),
        tried: &mut u16,
        holders: &mut Holders,
    ) -> bool {
        let carrier = &instance.carriers[carriers[user.0]];
        for radio in radios_in(carrier.radios[user.1]) {
            if *tried & 1 << radio == 0 {
                *tried |= 1 << radio;
                let key = (carrier.ends[user.1], radio);
                if holders.get(&key).copied().is_none_or(|holder| augment(instance, carriers, holder, tried, holders)) {
                    holders.insert(key, user);
                    return true;
                }
            }
        }
        false
    }
    let mut holders = Holders::new();
    for user in (0..carriers.len()).flat_map(|index| [(index, 0), (index, 1)]) {
        augment(instance, carriers, user, &mut 0, &mut holders);
    }
    let mut radios = vec![[None; 2]; carriers.len()];
    holders.into_iter().for_each(|((_, radio), (index, end))| radios[index][end] = Some(radio));
    carriers
        .iter()
        .zip(radios)
        .filter_map(|(&carrier, [one, other])| Some(Choice { carrier, radios: [one?, other?] }))
        .collect()
}
