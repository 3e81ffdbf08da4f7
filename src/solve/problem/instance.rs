//! A scenario in the form that the algorithms use: arcs, link-channels and side limits.

use std::{ops::Range, sync::Arc};

use super::{Problem, Signals};
use crate::{
    conflict::{ConflictGraph, Contention, Spectrum},
    model::{ChannelId, Commodity, Demand, LinkId, MAX_RADIOS, NodeId, Scarce, Scenario, Settings, Tuning, index_type},
};

index_type!(
    /// A place in [`Instance::arcs`].
    ArcId
);
index_type!(
    /// A place in [`Instance::link_channels`].
    LinkChannelId
);

/// An arc of the flow network: a gateway's backhaul, a cable, or those options of a radio link that
/// cost the same. A radio link is one arc unless its costs depend on radios or channels.
#[derive(Clone)]
pub struct FlowArc {
    pub ends: [NodeId; 2],
    /// Absent for a backhaul.
    pub link: Option<LinkId>,
    /// Empty unless the arc needs airtime.
    pub(super) link_channels: Range<usize>,
    /// The fastest link-channel's Mbit/s; infinite without link-channels.
    pub top_rate: f64,
    /// Per Mbit.
    pub price: f64,
    /// What one Mbit/s takes of each side limit, by its place in [`Instance::side_limits`].
    pub charges: Vec<(usize, f64)>,
    /// It failed after the arcs were numbered.
    pub is_down: bool,
}

impl FlowArc {
    pub fn link_channels(&self) -> impl ExactSizeIterator<Item = LinkChannelId> + use<> {
        self.link_channels.clone().map(LinkChannelId::from)
    }

    pub fn needs_airtime(&self) -> bool {
        !self.link_channels.is_empty()
    }
}

/// An arc on one channel: all of the paper's options that differ only in interchangeable radios.
#[derive(Clone)]
pub struct LinkChannel {
    pub arc: ArcId,
    pub link: LinkId,
    pub ends: [NodeId; 2],
    pub channel: ChannelId,
    /// Mbit/s. Under SINR, this is its top rate.
    pub rate: f64,
    /// The radios that can serve it at each end, as bit masks.
    pub radios: [u16; 2],
}

/// One of the paper's options: a link-channel with a radio at each end, and under SINR with a rate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TxOption {
    pub link_channel: LinkChannelId,
    pub radios: [u8; 2],
    /// The rows of the rate table by which it is slower than the link-channel's top rate.
    pub slowdown: u8,
}

impl TxOption {
    pub fn at_top_rate(link_channel: LinkChannelId, radios: [u8; 2]) -> Self {
        Self { link_channel, radios, slowdown: 0 }
    }

    /// Its radios as masks, like [`LinkChannel::radios`].
    pub fn masks(self) -> [u16; 2] {
        self.radios.map(|radio| 1 << radio)
    }
}

/// A linear limit on traffic.
#[derive(Clone)]
pub struct SideLimit {
    pub scarce: Scarce,
    pub amount: f64,
}

#[derive(Clone)]
pub struct Instance<'a> {
    pub scenario: &'a Scenario,
    pub settings: &'a Settings,
    pub commodities: Vec<Commodity>,
    /// For each commodity, the side limit that is its own budget.
    pub own_budgets: Vec<Option<usize>>,
    pub arcs: Vec<FlowArc>,
    pub link_channels: Vec<LinkChannel>,
    pub side_limits: Vec<SideLimit>,
    /// For each link, its link-channels.
    pub(super) link_link_channels: Vec<Range<usize>>,
    /// For each node and the Internet, the arcs that start or end there.
    pub arcs_at: Vec<Vec<ArcId>>,
    /// Under SINR, a slot without these conflicts must still pass the sums of [`Self::signals`].
    pub conflicts: Arc<ConflictGraph>,
    /// The same graph, but under SINR that of the likely conflicts. Searches may be guided by it, and no bound.
    pub likely_conflicts: Arc<ConflictGraph>,
    /// Present under SINR.
    pub signals: Option<Signals>,
    pub spectrum: Arc<Spectrum>,
    /// Present under CSMA.
    pub contention: Option<Arc<Contention>>,
    pub problem: Problem,
}

/// The numbers of the radios in a mask, ascending.
pub fn radios_in(mut mask: u16) -> impl Iterator<Item = u8> + Clone {
    std::iter::from_fn(move || {
        let radio = (mask != 0).then(|| mask.trailing_zeros() as u8)?;
        mask &= mask - 1;
        Some(radio)
    })
}

impl Instance<'_> {
    pub fn link_count(&self) -> usize {
        self.link_link_channels.len()
    }

    pub fn link_channels_of(&self, link: LinkId) -> impl Iterator<Item = LinkChannelId> + use<> {
        self.link_channel_range(link).map(LinkChannelId::from)
    }

    pub fn link_channel_range(&self, link: LinkId) -> Range<usize> {
        self.link_link_channels[link].clone()
    }

    /// The link-channels that start or end at a node, each with the radios that can serve it there.
    pub fn link_channels_at(&self, node: NodeId) -> impl Iterator<Item = (LinkChannelId, u16)> {
        self.arcs_at[node].iter().flat_map(move |&arc| {
            let end = usize::from(self.arcs[arc].ends[1] == node);
            self.arcs[arc]
                .link_channels()
                .map(move |link_channel| (link_channel, self.link_channels[link_channel].radios[end]))
        })
    }

    /// By demand: the place of its commodity. One that is skipped has none.
    pub fn commodity_places(&self) -> Vec<Option<usize>> {
        let mut places = vec![None; self.scenario.demands.len()];
        for (place, commodity) in self.commodities.iter().enumerate() {
            for &(demand, _) in &commodity.members {
                places[demand] = Some(place);
            }
        }
        places
    }

    /// The ends of an arc as a commodity sees them, or nothing if it may not take the arc.
    pub fn orient(&self, commodity: usize, arc: ArcId) -> Option<[NodeId; 2]> {
        let arc = Some(&self.arcs[arc]).filter(|it| !it.is_down && self.is_on_path(commodity, arc))?;
        self.problem.layout().orient(self.scenario, &self.commodities[commodity], arc.ends)
    }

    /// True of every arc, unless the commodity is a demand that is held to one path.
    fn is_on_path(&self, commodity: usize, arc: ArcId) -> bool {
        let path = self.commodities[commodity].members.first().and_then(|(id, _)| self.problem.layout().paths.get(id));
        let Some((path, own)) = path.zip(self.arcs[arc].link) else { return true };
        let is_own = |tuning| self.option(own, tuning).is_some_and(|it| self.link_channels[it.link_channel].arc == arc);
        path.iter().any(|&(link, tuning)| link == own && tuning.is_none_or(is_own))
    }

    /// What one Mbit/s of a commodity on an arc takes of each side limit.
    pub fn charges(&self, commodity: usize, arc: ArcId) -> impl Iterator<Item = (usize, f64)> {
        let arc = &self.arcs[arc];
        let own = match self.own_budgets[commodity] {
            Some(limit) if arc.price > 0.0 => Some((limit, arc.price)),
            _ => None,
        };
        arc.charges.iter().copied().chain(own)
    }

    /// The Mbit/s that the links at a demand's own end could carry at most.
    pub fn most_into(&self, demand: &Demand) -> f64 {
        let most_on = |arc: &FlowArc| {
            let limited = arc.charges.iter().map(|&(limit, charge)| self.side_limits[limit].amount / charge);
            limited.fold(MAX_RADIOS as f64 * arc.top_rate, f64::min)
        };
        let arcs = demand.source.or(demand.target).into_iter().flat_map(|node| &self.arcs_at[node]);
        arcs.map(|&arc| most_on(&self.arcs[arc])).filter(|most| most.is_finite()).sum()
    }

    pub fn first_option(&self, link_channel: LinkChannelId) -> TxOption {
        TxOption::at_top_rate(
            link_channel,
            self.link_channels[link_channel].radios.map(|mask| mask.trailing_zeros() as u8),
        )
    }

    pub fn tuning(&self, TxOption { link_channel, radios, slowdown }: TxOption) -> Tuning {
        let rate = self.signals.as_ref().map(|signals| usize::from(signals.links[link_channel].top - slowdown).into());
        Tuning { rate, ..Tuning::new(radios, self.link_channels[link_channel].channel) }
    }

    /// Nothing if the radios cannot do it, the signal is too weak for its rate, or no demand may use the link.
    pub fn option(&self, link: LinkId, tuning: Tuning) -> Option<TxOption> {
        let radios = [tuning.source_radio, tuning.target_radio];
        let serves = |link_channel: &LinkChannel| {
            link_channel.channel == tuning.channel
                && (0..2).all(|end| radios_in(link_channel.radios[end]).any(|it| it == radios[end]))
        };
        let link_channel = self.link_channels_of(link).find(|&id| serves(&self.link_channels[id]))?;
        let slowdown = match self.signals.as_ref().zip(tuning.rate) {
            Some((signals, row)) => signals.links[link_channel].top.checked_sub(usize::from(row) as u8)?,
            None => 0,
        };
        Some(TxOption { link_channel, radios, slowdown })
    }

    /// An option's rate as a part of its link-channel's.
    pub fn rate_fraction(&self, option: TxOption) -> f64 {
        self.signals.as_ref().map_or(1.0, |it| it.rate_fraction(&it.links[option.link_channel], option.slowdown))
    }

    /// Mbit/s.
    pub fn rate(&self, option: TxOption) -> f64 {
        self.link_channels[option.link_channel].rate * self.rate_fraction(option)
    }

    pub fn arc_of(&self, option: TxOption) -> ArcId {
        self.link_channels[option.link_channel].arc
    }

    /// The node and the radio at each end.
    pub fn radios_of(&self, option: TxOption) -> [(NodeId, u8); 2] {
        [0, 1].map(|end| (self.link_channels[option.link_channel].ends[end], option.radios[end]))
    }

    pub fn share_radio(&self, a: TxOption, b: TxOption) -> bool {
        self.radios_of(a).iter().any(|radio| self.radios_of(b).contains(radio))
    }

    /// Whether two link-channels use adjacent channels at a node that they have in common.
    #[inline]
    pub fn are_adjacent(&self, a: LinkChannelId, b: LinkChannelId) -> bool {
        let [a, b] = [a, b].map(|id| &self.link_channels[id]);
        self.spectrum.are_adjacent(a.channel, b.channel) && a.ends.iter().any(|node| b.ends.contains(node))
    }

    /// Whether two options of links that disturb each other conflict.
    pub fn clash(&self, a: TxOption, b: TxOption) -> bool {
        self.spectrum.overlap(self.link_channels[a.link_channel].channel, self.link_channels[b.link_channel].channel)
            || self.share_radio(a, b)
            || self.are_adjacent(a.link_channel, b.link_channel)
    }
}
