//! The transmissions of some nodes on one base channel, with their exact signals.

use std::collections::BTreeMap;

use rand::{Rng, seq::IndexedRandom};
use rand_pcg::Pcg64Mcg;

use super::{
    heaviest::{self, Choice, Heaviest, Sender},
    settings::SUMMED_BOUND,
};
use crate::{
    model::{ChannelId, NodeId, Sinr, loosened},
    solve::problem::{Instance, LinkChannelId, TxOption},
};

/// A node, with one of its radios if signals name radios.
type Port = (NodeId, u8);

/// A port that spreads its power over channels of one width.
struct Source {
    node: NodeId,
    /// By receiver.
    signals: Vec<f64>,
    /// Each with its receiver.
    link_channels: Vec<(LinkChannelId, usize)>,
}

pub struct Region<'a> {
    pub instance: &'a Instance<'a>,
    pub sinr: &'a Sinr,
    pub part: ChannelId,
    /// Along the network's longest axis.
    sources: Vec<Source>,
}

/// Transmissions that can share a region's channel, each with the place of its source.
pub type RegionSet = Vec<(usize, TxOption)>;

/// A region's sources that weigh anything at some prices.
pub struct Priced<'r> {
    pub region: &'r Region<'r>,
    pub senders: Vec<Sender<'r, (usize, TxOption)>>,
    /// By source: its place in `senders`.
    places: Vec<Option<usize>>,
}

/// A region for each base channel and each group of senders. `group_of` is by node.
pub fn regions<'a>(instance: &'a Instance<'a>, sinr: &'a Sinr, group_of: &[usize]) -> Vec<Region<'a>> {
    let network = &instance.scenario.network;
    let mut members: BTreeMap<(usize, ChannelId), Vec<LinkChannelId>> = BTreeMap::new();
    for (id, link_channel) in instance.link_channels.iter().enumerate().filter(|it| !instance.arcs[it.1.arc].is_down) {
        for &part in &network.channels[link_channel.channel].parts {
            members.entry((group_of[link_channel.ends[0]], part)).or_default().push(id.into());
        }
    }
    members.into_iter().map(|((_, part), link_channels)| Region::new(instance, sinr, part, &link_channels)).collect()
}

/// The number of base channels over which a link-channel spreads its power, its rate and its use of radios.
pub fn width(instance: &Instance, id: LinkChannelId) -> usize {
    instance.scenario.network.channels[instance.link_channels[id].channel].parts.len()
}

impl<'a> Region<'a> {
    fn new(instance: &'a Instance<'a>, sinr: &'a Sinr, part: ChannelId, link_channels: &[LinkChannelId]) -> Self {
        let port = |id: LinkChannelId, end: usize| {
            let (node, radio) = instance.radios_of(instance.first_option(id))[end];
            (node, if sinr.names_radios() { radio } else { 0 })
        };
        let mut receivers: Vec<Port> = link_channels.iter().map(|&id| port(id, 1)).collect();
        receivers.sort_unstable();
        receivers.dedup();
        let (mut sources, mut places) = (Vec::new(), BTreeMap::new());
        for &id in link_channels {
            let (sender, width) = (port(id, 0), width(instance, id));
            let place = *places.entry((sender, width)).or_insert_with(|| {
                let signal = |&receiver: &Port| match receiver.0 == sender.0 {
                    true => f64::INFINITY,
                    false => sinr.signal(&instance.scenario.network.nodes, [sender, receiver], part) / width as f64,
                };
                sources.push(Source {
                    node: sender.0,
                    signals: receivers.iter().map(signal).collect(),
                    link_channels: Vec::new(),
                });
                sources.len() - 1
            });
            sources[place].link_channels.push((id, receivers.partition_point(|&it| it < port(id, 1))));
        }
        Self { instance, sinr, part, sources }
    }

    /// What it has of a set of the whole network.
    pub fn share_of(&self, set: &[TxOption]) -> RegionSet {
        let own = |(place, source): (usize, &Source)| {
            let is_own =
                |option: &&TxOption| source.link_channels.binary_search_by_key(&option.link_channel, |it| it.0).is_ok();
            let first = set.partition_point(|it| it.link_channel < source.link_channels[0].0);
            let last = source.link_channels[source.link_channels.len() - 1].0;
            let option = set[first..].iter().take_while(|it| it.link_channel <= last).find(is_own)?;
            Some((place, TxOption { slowdown: option.slowdown, ..self.instance.first_option(option.link_channel) }))
        };
        self.sources.iter().enumerate().filter_map(own).collect()
    }

    /// `weight_of` gives what an option weighs on each part of its channel.
    pub fn priced(&self, weight_of: impl Fn(TxOption) -> f64) -> Priced<'_> {
        let mut priced = Priced { region: self, senders: Vec::new(), places: vec![None; self.sources.len()] };
        for (place, source) in self.sources.iter().enumerate() {
            let mut choices = Vec::new();
            for &(id, receiver) in &source.link_channels {
                for (option, row) in self.rates(id) {
                    let weight = weight_of(option);
                    if weight <= 0.0 {
                        break;
                    }
                    // A valid plan may fall short of the threshold by one part in a million.
                    let max_interference = source.signals[receiver] / loosened(self.sinr.rates[row].min_sinr) - 1.0;
                    choices.push(Choice { receiver, max_interference, weight, tag: (place, option) });
                }
            }
            choices.sort_by(|a, b| b.weight.total_cmp(&a.weight));
            if !choices.is_empty() {
                priced.places[place] = Some(priced.senders.len());
                priced.senders.push(Sender { node: source.node, signals: &source.signals, choices });
            }
        }
        priced
    }

    /// A link-channel's options from the fastest down, each with its row of the rate table.
    fn rates(&self, id: LinkChannelId) -> impl Iterator<Item = (TxOption, usize)> + use<> {
        let top = self.instance.signals.as_ref().map_or(0, |signals| signals.links[id].top);
        let first = self.instance.first_option(id);
        (0..=top).map(move |slowdown| (TxOption { slowdown, ..first }, usize::from(top - slowdown)))
    }
}

impl<'r> Priced<'r> {
    /// Heavy sets with their weights, found by solving small parts of the region exactly. Each part has the sources of the
    /// heaviest set so far, some of one that is `known`, and a few more.
    pub fn heavy_sets(&self, known: &[&RegionSet], random: &mut Pcg64Mcg) -> Vec<(f64, RegionSet)> {
        let mut found: Vec<(f64, RegionSet)> = Vec::new();
        let all: Vec<usize> = (0..self.senders.len()).collect();
        for turn in 0..SUMMED_BOUND.searches {
            let heaviest =
                found.iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, set)| set).filter(|_| turn % 2 == 1);
            let parents = heaviest.into_iter().chain(known.choose_multiple(random, 2).copied()).take(2);
            let mut chosen: Vec<usize> = parents.flatten().filter_map(|&(source, _)| self.places[source]).collect();
            for _ in 0..SUMMED_BOUND.fresh_senders {
                let heavier = |a: &&usize, b: &&usize| {
                    self.senders[**a].choices[0].weight.total_cmp(&self.senders[**b].choices[0].weight)
                };
                let draws = random.random_range(1..=2);
                chosen.extend(all.choose_multiple(random, draws).max_by(heavier));
            }
            chosen.sort_unstable();
            chosen.dedup();
            let senders: Vec<_> = chosen.iter().map(|&place| &self.senders[place]).collect();
            let heaviest = heaviest::heaviest(&senders, SUMMED_BOUND.search_steps);
            found.push((heaviest.weight, set_of(&senders, &heaviest)));
        }
        found
    }
}

pub fn set_of(senders: &[&Sender<(usize, TxOption)>], heaviest: &Heaviest) -> RegionSet {
    let mut set = Vec::from_iter(heaviest.set.iter().map(|pick| senders[pick.sender].choices[pick.choice].tag));
    set.sort_unstable();
    set
}
