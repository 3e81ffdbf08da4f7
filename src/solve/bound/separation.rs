//! Chooses where to look for violated stable-set inequalities: on each channel, around the links whose airtime costs most.

use fixedbitset::FixedBitSet;

use super::{limits::AirtimeLimit, stable_sets::Inequality};
use crate::{
    model::{Indexed, LinkId},
    solve::{
        problem::{ArcId, Clock, Instance, LinkChannelId, Result, threads},
        tuning::settings,
    },
};

settings! {
    /// A *region* is some links that send near each other on one channel.
    SEPARATION: SeparationSettings {
        /// A region has at most this many links. Branch and bound proves those quickly.
        region_links: usize = 48,
        /// One pass looks at this many regions of a channel, since the prices move before more would matter.
        regions: usize = 10,
        /// A region counts if it pays this part of what the channel's first does.
        least_paid: f64 = 0.02,
        /// Smaller violations are noise of the relaxation, which keeps its own limits only about this well.
        precision: f64 = 0.005,
        /// An inequality is also put on the channels that fill this part of it, where the traffic would go next.
        nearly_full: f64 = 0.9,
    }
}

/// The airtime of each link in one channel group.
struct ChannelUse {
    shares: Vec<f64>,
    /// The links that pay for their airtime, each with what it pays, the most first.
    payers: Vec<(LinkId, f64)>,
}

/// Limits that `shares` violate, though they keep every clique. The `likely` arcs are the first to be lifted in.
pub fn violated(
    instance: &Instance,
    shares: &[(LinkChannelId, f64)],
    airtime_prices: &[f64],
    likely: &[ArcId],
    clock: &Clock,
) -> Result<Vec<AirtimeLimit>> {
    let groups = 0..instance.spectrum.groups.len();
    let uses: Vec<_> = groups.map(|group| ChannelUse::new(instance, group, shares, airtime_prices)).collect();
    let mut wanted = vec![0.0; instance.link_count()];
    for link in likely.iter().filter_map(|&arc| instance.arcs[arc].link) {
        wanted[link] = 1e-6 + uses.iter().map(|it| it.shares[link]).sum::<f64>();
    }

    let mut inequalities = Vec::new();
    for channel in &uses {
        let regions = channel.regions(instance, &inequalities);
        let search = |place: usize| {
            let mut found =
                Inequality::violated(instance, &regions[place], &channel.shares, SEPARATION.precision, clock)?;
            if let Some(inequality) = &mut found {
                inequality.lift(&instance.conflicts, neighbours(instance, inequality, &wanted));
            }
            Ok(found)
        };
        for found in threads::map::<Result<_>>(regions.len(), search) {
            inequalities.extend(found?);
        }
    }

    // Links conflict in the same way on every channel.
    let mut limits = Vec::new();
    for inequality in inequalities {
        for (channel_group, channel) in uses.iter().enumerate() {
            if inequality.load(&channel.shares) >= SEPARATION.nearly_full {
                limits.push(AirtimeLimit::StableSets { channel_group, inequality: inequality.clone() });
            }
        }
    }
    Ok(limits)
}

/// The links that conflict with one of the inequality's, the most `wanted` first.
fn neighbours(instance: &Instance, inequality: &Inequality, wanted: &[f64]) -> Vec<LinkId> {
    let mut near = FixedBitSet::with_capacity(instance.link_count());
    for (link, _) in inequality.terms() {
        instance.conflicts.mark_neighbours(link, &mut near);
    }
    let mut links: Vec<LinkId> = near.ones().map(LinkId::from).collect();
    links.sort_by(|&a, &b| wanted[b].total_cmp(&wanted[a]));
    links
}

impl ChannelUse {
    fn new(instance: &Instance, group: usize, all_shares: &[(LinkChannelId, f64)], airtime_prices: &[f64]) -> Self {
        let (mut shares, mut paid) = (vec![0.0; instance.link_count()], vec![0.0; instance.link_count()]);
        for &(id, share) in all_shares {
            let link_channel = &instance.link_channels[id];
            if instance.spectrum.groups_of[link_channel.channel].contains(&group) {
                shares[link_channel.link] += share;
                paid[link_channel.link] += share * airtime_prices[id];
            }
        }
        let mut payers: Vec<(LinkId, f64)> =
            paid.indexed().filter(|&(_, &paid)| paid > 0.0).map(|(link, &paid)| (link, paid)).collect();
        payers.sort_by(|a, b| b.1.total_cmp(&a.1));
        Self { shares, payers }
    }

    /// Each region lies around the dearest link that is in no earlier one, and in no violated inequality that is `known`.
    fn regions(&self, instance: &Instance, known: &[Inequality]) -> Vec<Vec<LinkId>> {
        let mut covered = FixedBitSet::with_capacity(instance.link_count());
        for inequality in known.iter().filter(|it| it.load(&self.shares) > 1.0 + SEPARATION.precision) {
            covered.extend(inequality.terms().map(|(link, _)| usize::from(link)));
        }
        let mut regions = Vec::new();
        for &(seed, paid) in &self.payers {
            if regions.len() == SEPARATION.regions || paid < SEPARATION.least_paid * self.payers[0].1 {
                break;
            }
            if !covered[usize::from(seed)] {
                let region = self.region_around(instance, seed);
                covered.extend(region.iter().map(|&link| usize::from(link)));
                regions.push(region);
            }
        }
        regions
    }

    /// The links that have most neighbours in common with `seed`, by airtime. One that sends little itself counts less.
    fn region_around(&self, instance: &Instance, seed: LinkId) -> Vec<LinkId> {
        let (graph, payers) = (&instance.conflicts, || self.payers.iter().map(|&(link, _)| link));
        let neighbours: Vec<LinkId> = payers().filter(|&link| graph.conflict(seed, link)).collect();
        let closeness = |link: LinkId| -> f64 {
            let common = neighbours.iter().filter(|&&other| graph.conflict(link, other));
            self.shares[link].sqrt() * common.map(|&other| self.shares[other]).sum::<f64>()
        };
        let mut near: Vec<(LinkId, f64)> =
            payers().map(|link| (link, closeness(link))).filter(|it| it.1 > 0.0).collect();
        near.sort_by(|a, b| b.1.total_cmp(&a.1));
        near.into_iter().take(SEPARATION.region_links).map(|(link, _)| link).collect()
    }
}
