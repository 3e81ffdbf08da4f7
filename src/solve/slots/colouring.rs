//! Turns shares of airtime into a frame without any LP.

use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;

use super::{
    frame::Frame,
    greedy::{self, Claim},
};
use crate::{
    model::Indexed,
    solve::problem::{ArcId, Instance, LinkChannelId},
};

/// The airtime that these Mbit/s by arc take, with each arc on its fastest and least used channel.
pub fn shares_for(instance: &Instance, loads: &[f64]) -> Vec<(LinkChannelId, f64)> {
    let mut arcs: Vec<_> =
        instance.arcs.indexed::<ArcId>().filter(|&(id, arc)| arc.needs_airtime() && loads[id] > 0.0).collect();
    arcs.sort_by(|a, b| loads[b.0].total_cmp(&loads[a.0]));
    let mut sending = FixedBitSet::with_capacity(instance.link_count());
    let mut placed: Vec<Vec<(LinkChannelId, f64)>> = vec![Vec::new(); instance.link_count()];
    for (id, arc) in arcs {
        let Some(link) = arc.link else { continue };
        let near: Vec<_> =
            instance.likely_conflicts.neighbours_among(link, &sending).flat_map(|other| &placed[other]).collect();
        let finish = |link_channel: LinkChannelId| {
            let own = &instance.link_channels[link_channel];
            let in_the_way = near.iter().filter(|&&&(other, _)| {
                instance.spectrum.overlap(own.channel, instance.link_channels[other].channel)
                    || instance.are_adjacent(link_channel, other)
            });
            in_the_way.map(|it| it.1).sum::<f64>() + 2.0 * loads[id] / own.rate
        };
        if let Some((_, link_channel)) =
            arc.link_channels().map(|it| (finish(it), it)).min_by(|a, b| a.0.total_cmp(&b.0))
        {
            sending.insert(link.into());
            placed[link].push((link_channel, loads[id] / instance.link_channels[link_channel].rate));
        }
    }
    placed.concat()
}

/// A relaxation's airtime, placed greedily as far as it fits, starting where its price by link-channel is highest.
pub fn dearest_first<'a>(instance: &'a Instance<'a>, shares: &[(LinkChannelId, f64)], prices: &[f64]) -> Frame<'a> {
    let dearest = prices.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let mut frame = Frame::new(instance);
    fill(&mut frame, shares, |link_channel| prices[link_channel] / dearest, f64::round);
    frame
}

/// Adds as much of these shares as fits between what `frame` holds. `round` makes whole slots of each.
pub fn fill(
    frame: &mut Frame,
    shares: &[(LinkChannelId, f64)],
    urgency: impl Fn(LinkChannelId) -> f64,
    round: fn(f64) -> f64,
) {
    let (claims, period) = (claims(frame.instance, shares, urgency), frame.period());
    greedy::place(frame, &claims, period, |share| round(share * period as f64) as u64);
}

/// Orders shares for greedy placement: next is always the one most hemmed in by those before it. On a
/// chordal conflict graph that order is optimal, and meshes are locally close to one. `urgency` says
/// where to begin.
pub fn claims(
    instance: &Instance,
    shares: &[(LinkChannelId, f64)],
    urgency: impl Fn(LinkChannelId) -> f64,
) -> Vec<Claim> {
    let mut sending = FixedBitSet::with_capacity(instance.link_count());
    let mut shares_of = vec![Vec::new(); instance.link_count()];
    for (index, &(link_channel, _)) in shares.iter().enumerate() {
        sending.insert(instance.link_channels[link_channel].link.into());
        shares_of[instance.link_channels[link_channel].link].push(index);
    }
    let mut pressure: Vec<f64> = shares.iter().map(|&(link_channel, share)| share + urgency(link_channel)).collect();
    // Floats that are not negative order like their bits.
    let mut queue: BinaryHeap<_> = pressure.iter().map(|it| it.to_bits()).zip(0_usize..).collect();
    let (mut done, mut claims) = (vec![false; shares.len()], Vec::new());
    while let Some((_, index)) = queue.pop() {
        if std::mem::replace(&mut done[index], true) {
            continue;
        }
        let (link_channel, share) = shares[index];
        let own = &instance.link_channels[link_channel];
        claims.push(Claim { link_channel, radios: own.radios, share });
        for &other in instance.likely_conflicts.neighbours_among(own.link, &sending).flat_map(|link| &shares_of[link]) {
            let theirs = &instance.link_channels[shares[other].0];
            let hindrance = if instance.spectrum.overlap(own.channel, theirs.channel)
                || instance.are_adjacent(link_channel, shares[other].0)
            {
                1.0
            } else {
                let same_node =
                    (0..2).flat_map(|a| (0..2).map(move |b| (a, b))).filter(|&(a, b)| own.ends[a] == theirs.ends[b]);
                let contested = same_node.filter(|&(a, b)| own.radios[a] & theirs.radios[b] != 0);
                contested.map(|(_, b)| f64::from(theirs.radios[b].count_ones()).recip()).fold(0.0, f64::max)
            };
            if hindrance > 0.0 && !done[other] {
                pressure[other] += share * hindrance;
                queue.push((pressure[other].to_bits(), other));
            }
        }
    }
    claims
}
