//! Channels, nodes, links and the interference model.

use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

use super::{ChannelId, Extent, Indexed, LinkId, Node, NodeId, Radio, RateId, Sinr};

/// The most radios on one node: sets of radios are 16-bit masks.
pub const MAX_RADIOS: usize = 16;

#[derive(Debug, Clone)]
pub struct Channel {
    pub name: String,
    /// Its base channels; a base channel lists itself.
    pub parts: Vec<ChannelId>,
    pub rate_factor: f64,
    /// As listed, in one direction only.
    pub interferes_with: Vec<ChannelId>,
    /// The same for the channels that only one node's radios cannot use beside this one.
    pub adjacent_to: Vec<ChannelId>,
    /// The part by which radios find each other. Only a combined channel has one.
    pub primary: Option<ChannelId>,
}

#[derive(Debug, Clone)]
pub struct Link {
    pub source: NodeId,
    pub target: NodeId,
    /// Mbit/s.
    pub capacity: f64,
    pub channel_rates: Vec<(ChannelId, f64)>,
    pub wired: bool,
    /// The only radios that can serve it. Empty if any can.
    pub radio_pairs: Vec<RadioPair>,
    /// The share of its packets that arrive, as a routing protocol measures it.
    pub quality: f64,
    /// It has failed: it carries nothing, but its ends are as near to each other as ever.
    pub is_down: bool,
}

#[derive(Debug, Clone)]
pub struct RadioPair {
    /// The numbers of the sending and the receiving radio.
    pub radios: [u8; 2],
    pub rate_factor: f64,
    pub quality: f64,
}

impl Link {
    /// A radio link with nothing but a capacity.
    pub fn over_the_air([source, target]: [NodeId; 2], capacity: f64) -> Self {
        let (channel_rates, radio_pairs) = Default::default();
        Self { source, target, capacity, channel_rates, wired: false, radio_pairs, quality: 1.0, is_down: false }
    }

    pub fn ends(&self) -> [NodeId; 2] {
        [self.source, self.target]
    }

    /// The factor on its rate between these radios; 0 if they cannot serve it.
    pub fn radio_factor(&self, radios: [u8; 2]) -> f64 {
        let listed = self.radio_pairs.iter().find(|pair| pair.radios == radios);
        listed.map_or(f64::from(self.radio_pairs.is_empty()), |pair| pair.rate_factor)
    }

    pub fn quality_between(&self, radios: [u8; 2]) -> f64 {
        self.radio_pairs.iter().find(|pair| pair.radios == radios).map_or(self.quality, |pair| pair.quality)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Interference {
    RtsCts,
    FixedPowerProtocol,
    Protocol {
        eta: f64,
    },
    Transmitter {
        eta: f64,
    },
    HopCount {
        hops: u32,
    },
    /// Only [`Network::listed_conflicts`].
    Explicit,
    /// No rule for pairs, but [`Network::sinr`].
    Sinr,
}

impl Interference {
    pub fn is_geometric(self) -> bool {
        !matches!(self, Self::HopCount { .. } | Self::Explicit | Self::Sinr)
    }
}

#[derive(Debug, Clone)]
pub struct Network {
    pub channels: Vec<Channel>,
    pub nodes: Vec<Node>,
    /// Ordered along the network's longest axis, so that links that conflict have close ids.
    pub links: Vec<Link>,
    pub interference: Interference,
    /// Links this few hops apart conflict too, if one of their ends has no position.
    pub unplaced_hops: Option<u32>,
    /// Pairs of links that conflict whatever the model says.
    pub listed_conflicts: Vec<(LinkId, LinkId)>,
    /// Under the hop-count model: pairs of nodes that are one hop apart whether or not they have a link.
    pub audible_pairs: Vec<[NodeId; 2]>,
    /// Present under that model.
    pub sinr: Option<Arc<Sinr>>,
    link_by_ends: HashMap<[NodeId; 2], LinkId>,
}

impl Network {
    /// Without signals and audible pairs, and without listed conflicts, which refer to links by the ids that they get here.
    pub fn new(
        channels: Vec<Channel>,
        nodes: Vec<Node>,
        mut links: Vec<Link>,
        interference: Interference,
        unplaced_hops: Option<u32>,
    ) -> Self {
        let axis = Extent::around(nodes.iter().filter_map(|node| node.position)).longest_axis();
        let along = |link: &Link| {
            nodes[link.source].position.or(nodes[link.target].position).map_or(0.0, |point| point.0[axis])
        };
        links.sort_by(|a, b| along(a).total_cmp(&along(b)).then(a.ends().cmp(&b.ends())));
        let link_by_ends = links.indexed().map(|(id, link)| (link.ends(), id)).collect();
        Self {
            channels,
            nodes,
            links,
            interference,
            unplaced_hops,
            listed_conflicts: Vec::new(),
            audible_pairs: Vec::new(),
            sinr: None,
            link_by_ends,
        }
    }

    pub fn has_unplaced_end(&self, link: &Link) -> bool {
        link.ends().iter().any(|&node| self.nodes[node].position.is_none())
    }

    /// Whether conflicts have another source beside the interference model.
    pub fn combines_models(&self) -> bool {
        self.unplaced_hops.is_some()
            || (self.interference != Interference::Explicit && !self.listed_conflicts.is_empty())
    }

    pub fn link_between(&self, source: NodeId, target: NodeId) -> Option<LinkId> {
        self.link_by_ends.get(&[source, target]).copied()
    }

    pub fn radio_links(&self) -> impl Iterator<Item = (LinkId, &Link)> {
        self.links.indexed().filter(|(_, link)| !link.wired)
    }

    /// A radio link's rate on a channel in Mbit/s, before any allowance for uncertainty.
    pub fn stated_rate(&self, link: LinkId, channel: ChannelId) -> f64 {
        let link = &self.links[link];
        let own = link.channel_rates.iter().find(|(listed, _)| *listed == channel);
        let rate = own.map_or(link.capacity * self.channels[channel].rate_factor, |&(_, rate)| rate);
        if link.is_down { 0.0 } else { rate }
    }

    /// The same between two radios.
    pub fn capacity(&self, link: LinkId, tuning: Tuning) -> f64 {
        self.links[link].radio_factor([tuning.source_radio, tuning.target_radio])
            * self.stated_rate(link, tuning.channel)
    }

    /// The Mbit/s of a transmission, before any allowance for uncertainty. 0 if it cannot work.
    pub fn rate(&self, link: LinkId, tuning: Tuning) -> f64 {
        let Some(sinr) = &self.sinr else { return self.capacity(link, tuning) };
        let row = tuning.rate.or_else(|| self.top_rate(sinr, link, tuning));
        row.map_or(0.0, |row| sinr.rates[row].mbps * self.channels[tuning.channel].rate_factor)
    }

    /// Infinite if either node has no position.
    pub fn distance(&self, a: NodeId, b: NodeId) -> f64 {
        self.nodes[a].position.zip(self.nodes[b].position).map_or(f64::INFINITY, |(a, b)| a.distance(b))
    }

    /// The box around those of these nodes that have a position.
    pub fn extent(&self, nodes: impl Iterator<Item = NodeId> + Clone) -> Extent {
        Extent::around(nodes.filter_map(|node| self.nodes[node].position))
    }

    /// Halves some items along their longest axis, again and again, so that each run of `size` lies close together.
    pub fn sort_into_clusters<T>(&self, items: &mut [T], size: usize, node_of: &impl Fn(&T) -> NodeId) {
        if items.len() > size {
            let axis = self.extent(items.iter().map(node_of)).longest_axis();
            let along = |item: &T| self.nodes[node_of(item)].position.map_or(0.0, |point| point.0[axis]);
            items.sort_by(|a, b| along(a).total_cmp(&along(b)));
            let (near, far) = items.split_at_mut(items.len().div_ceil(size) / 2 * size);
            self.sort_into_clusters(near, size, node_of);
            self.sort_into_clusters(far, size, node_of);
        }
    }

    pub fn link_name(&self, link: LinkId) -> String {
        let [source, target] = self.links[link].ends().map(|node| &self.nodes[node].name);
        format!("{source:?} -> {target:?}")
    }

    /// Whether two channels share a part, or are listed as interfering themselves or through their parts.
    pub fn overlap(&self, a: ChannelId, b: ChannelId) -> bool {
        self.are_related(a, b, |channel| &channel.interferes_with)
    }

    /// Whether one node cannot use two channels at once, since they overlap or are adjacent.
    pub fn clash_on_mast(&self, a: ChannelId, b: ChannelId) -> bool {
        self.overlap(a, b) || self.are_related(a, b, |channel| &channel.adjacent_to)
    }

    fn are_related(&self, a: ChannelId, b: ChannelId, list_of: impl Fn(&Channel) -> &[ChannelId]) -> bool {
        let with_parts = |id: ChannelId| self.channels[id].parts.iter().copied().chain([id]);
        let lists = |x: ChannelId, y: ChannelId| list_of(&self.channels[x]).contains(&y);
        with_parts(a).any(|x| with_parts(b).any(|y| x == y || lists(x, y) || lists(y, x)))
    }

    /// The channel over which fixed radios on these two channels talk, if they do.
    pub fn common_channel(&self, a: ChannelId, b: ChannelId) -> Option<ChannelId> {
        let narrows_to = |wide: ChannelId, narrow: ChannelId| {
            let (Channel { parts, primary, .. }, other) = (&self.channels[wide], &self.channels[narrow]);
            *primary == Some(other.primary.unwrap_or(narrow))
                && other.parts.len() < parts.len()
                && other.parts.iter().all(|part| parts.contains(part))
        };
        if a == b || narrows_to(b, a) { Some(a) } else { narrows_to(a, b).then_some(b) }
    }

    /// Whether fixed radios on different channels may talk.
    pub fn has_primaries(&self) -> bool {
        self.channels.iter().any(|channel| channel.primary.is_some())
    }

    /// Whether a radio can send and receive on `channel`, while it is `tuned` to one or else free to choose.
    fn can_use(&self, radio: &Radio, tuned: Option<ChannelId>, channel: ChannelId) -> bool {
        match tuned {
            Some(own) => own == channel || (self.common_channel(own, channel) == Some(channel) && radio.has(channel)),
            None => radio.has(channel),
        }
    }

    /// The ways to send over a radio link, with the radios of `assignment` held to their channels.
    pub fn tunings<'a>(&'a self, id: LinkId, assignment: &'a Assignment) -> impl Iterator<Item = Tuning> + 'a {
        let link = &self.links[id];
        let radios_of = move |node: NodeId| {
            let radios = (0..).zip(&self.nodes[node].radios);
            radios.map(move |(number, radio)| (number, radio, assignment.get(&(node, number)).copied()))
        };
        let pairs =
            radios_of(link.source).flat_map(move |sender| radios_of(link.target).map(move |other| (sender, other)));
        pairs.flat_map(move |((source_radio, sender, sends_on), (target_radio, receiver, receives_on))| {
            let (common, open): (_, &[ChannelId]) = match (sends_on, receives_on) {
                _ if link.radio_factor([source_radio, target_radio]) == 0.0 => (None, &[]),
                (Some(a), Some(b)) => (self.common_channel(a, b), &[]),
                _ => (None, &sender.channels),
            };
            let works = move |&channel: &ChannelId| {
                self.can_use(sender, sends_on, channel)
                    && self.can_use(receiver, receives_on, channel)
                    && self.rate(id, Tuning::new([source_radio, target_radio], channel)) > 0.0
            };
            let channels = common.into_iter().chain(open.iter().copied()).filter(works);
            channels.map(move |channel| Tuning::new([source_radio, target_radio], channel))
        })
    }

    /// For each node and channel, the radios that can use the channel, as a bit mask.
    pub fn radio_masks(&self) -> Vec<Vec<u16>> {
        self.radio_masks_under(&Assignment::new())
    }

    /// The same, with the radios of `assignment` held to their channels.
    pub fn radio_masks_under(&self, assignment: &Assignment) -> Vec<Vec<u16>> {
        let masks_of = |(id, node): (NodeId, &Node)| {
            let mut masks = vec![0; self.channels.len()];
            for (number, radio) in (0..).zip(&node.radios) {
                let tuned = assignment.get(&(id, number)).copied();
                for &channel in radio.channels.iter().chain(&tuned) {
                    if self.can_use(radio, tuned, channel) {
                        masks[channel] |= 1 << number;
                    }
                }
            }
            masks
        };
        self.nodes.indexed().map(masks_of).collect()
    }

    /// The cables, and the radio links whose ends can talk under `assignment`.
    pub fn working_links(&self, assignment: &Assignment) -> impl Iterator<Item = (LinkId, &Link)> + use<'_> {
        let works = |&(id, link): &(LinkId, &Link)| {
            !link.is_down && (link.wired || self.tunings(id, assignment).next().is_some())
        };
        self.links.indexed().filter(works).collect::<Vec<_>>().into_iter()
    }

    /// The number of ways to send over a radio link, given [`Self::radio_masks`].
    pub fn option_count(&self, masks: &[Vec<u16>], link: LinkId) -> u64 {
        let [senders, receivers] = self.links[link].ends().map(|node| &masks[node]);
        let listed = &self.links[link].radio_pairs;
        let count = |(one, other): (&u16, &u16)| match listed.len() {
            0 => one.count_ones() * other.count_ones(),
            _ => listed.iter().filter(|pair| one >> pair.radios[0] & other >> pair.radios[1] & 1 == 1).count() as u32,
        };
        let pairs = senders.iter().zip(receivers).map(count).enumerate();
        pairs
            .filter(|&(channel, pairs)| pairs > 0 && self.stated_rate(link, channel.into()) > 0.0)
            .map(|it| u64::from(it.1))
            .sum()
    }
}

/// The radios, the channel and the rate of a transmission. With its link, it is one of the paper's options.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tuning {
    pub source_radio: u8,
    pub target_radio: u8,
    pub channel: ChannelId,
    /// Only under SINR, where a transmission has one. Without it, the tuning stands for the link's top rate.
    pub rate: Option<RateId>,
}

impl Tuning {
    pub fn new([source_radio, target_radio]: [u8; 2], channel: ChannelId) -> Self {
        Self { source_radio, target_radio, channel, rate: None }
    }
}

/// A channel for some fixed radios, by node and radio number.
pub type Assignment = BTreeMap<(NodeId, u8), ChannelId>;
