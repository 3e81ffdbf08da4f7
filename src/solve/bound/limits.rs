//! The limits on airtime that every schedule keeps: a node's radios and its adjacent channels, cliques of conflicting
//! links, and the other inequalities of stable sets.

use std::collections::BTreeSet;

use super::{
    cliques, masts,
    proof::{PricedAirtime, Prices},
    radios::{binding_sets, is_confined},
    stable_sets::Inequality,
};
use crate::{
    model::{AirtimeRule, ChannelId, Indexed, LinkId, NodeId, Scarce},
    solve::problem::{ArcId, Instance, LinkChannelId, radios_in, threads},
};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum AirtimeLimit {
    Radios { node: NodeId, set: u16 },
    Mast { node: NodeId, clique: usize, radio: u8 },
    Clique { channel_group: usize, links: Vec<LinkId> },
    StableSets { channel_group: usize, inequality: Inequality },
}

impl AirtimeLimit {
    pub fn of_mast((node, clique, radio): (NodeId, usize, u8)) -> Self {
        Self::Mast { node, clique, radio }
    }

    /// What its members' weighted shares of the time may sum to.
    pub fn amount(&self) -> f64 {
        match self {
            Self::Radios { set, .. } => set.count_ones().into(),
            Self::Mast { .. } | Self::Clique { .. } => 1.0,
            Self::StableSets { inequality, .. } => inequality.most(),
        }
    }

    /// Each with its weight, which single precision holds exactly.
    pub fn members(&self, instance: &Instance) -> Vec<(LinkChannelId, f32)> {
        match self {
            Self::Radios { node, set } => instance
                .link_channels_at(*node)
                .filter(|&(_, mask)| is_confined(mask, *set))
                .map(|(link_channel, _)| (link_channel, 1.0))
                .collect(),
            Self::Mast { node, clique, radio } => instance
                .link_channels_at(*node)
                .filter(|&(id, mask)| masts::counts(instance, (*clique, *radio), (id, mask)))
                .map(|(link_channel, _)| (link_channel, 1.0))
                .collect(),
            Self::Clique { channel_group, links } => {
                in_group(instance, *channel_group, links.iter().map(|&link| (link, 1.0)))
            }
            Self::StableSets { channel_group, inequality } => in_group(instance, *channel_group, inequality.terms()),
        }
    }

    /// Users are told only of the link-channels for which `sends` holds.
    pub fn priced(&self, instance: &Instance, price: f64, sends: impl Fn(LinkChannelId) -> bool) -> PricedAirtime {
        PricedAirtime {
            scarce: self.describe(instance, sends),
            rule: self.rule(instance),
            price,
            amount: self.amount(),
        }
    }

    fn rule(&self, instance: &Instance) -> AirtimeRule {
        match self {
            Self::Radios { node, set } => AirtimeRule::Radios { node: *node, radios: radios_in(*set).collect() },
            Self::Mast { node, clique, radio } => {
                let clique = &instance.spectrum.mast_cliques[*clique];
                let (channels, radio_channels) = (clique.channels.clone(), clique.radio_channels.clone());
                AirtimeRule::Mast { node: *node, channels, radio: *radio, radio_channels }
            }
            Self::Clique { channel_group, links } => {
                AirtimeRule::Clique { links: links.clone(), channels: instance.spectrum.groups[*channel_group].clone() }
            }
            Self::StableSets { channel_group, inequality } => AirtimeRule::StableSets {
                weights: inequality.terms().collect(),
                channels: instance.spectrum.groups[*channel_group].clone(),
                most: inequality.most(),
            },
        }
    }

    fn describe(&self, instance: &Instance, sends: impl Fn(LinkChannelId) -> bool) -> Scarce {
        match self {
            Self::Radios { node, set } => Scarce::Radios { node: *node, radios: radios_in(*set).collect() },
            Self::Mast { node, clique, .. } => {
                let links = BTreeSet::from_iter(
                    instance.link_channels_at(*node).map(|(id, _)| instance.link_channels[id].link),
                );
                let clique = &instance.spectrum.mast_cliques[*clique];
                let channels = BTreeSet::from_iter(clique.channels.iter().chain(&clique.radio_channels).copied());
                neighbourhood(instance, &Vec::from_iter(channels), Vec::from_iter(links), sends)
            }
            Self::Clique { channel_group, links } => {
                neighbourhood(instance, &instance.spectrum.groups[*channel_group], links.clone(), sends)
            }
            Self::StableSets { channel_group, inequality } => {
                let links = inequality.terms().map(|(link, _)| link).collect();
                neighbourhood(instance, &instance.spectrum.groups[*channel_group], links, sends)
            }
        }
    }
}

/// The link-channels that these links have in a channel group, each with its link's weight.
fn in_group(
    instance: &Instance,
    group: usize,
    links: impl Iterator<Item = (LinkId, f64)>,
) -> Vec<(LinkChannelId, f32)> {
    let mut members = Vec::new();
    for (link, weight) in links {
        for id in instance.link_channels_of(link) {
            if instance.spectrum.groups_of[instance.link_channels[id].channel].contains(&group) {
                members.push((id, weight as f32));
            }
        }
    }
    members
}

/// It names only the links that send, and the channels that are no combination of others.
fn neighbourhood(
    instance: &Instance,
    group: &[ChannelId],
    mut links: Vec<LinkId>,
    sends: impl Fn(LinkChannelId) -> bool,
) -> Scarce {
    let is_base = |channel: &ChannelId| instance.scenario.network.channels[*channel].parts.len() == 1;
    let channels = group.iter().copied().filter(is_base).collect();
    links.retain(|&link| instance.link_channels_of(link).any(&sends));
    links.sort_unstable();
    Scarce::Neighbourhood { links, channels }
}

/// The limits that these shares exceed by more than the fraction `precision`. Cliques are grown to maximal ones,
/// first by links that send and then by the `likely` arcs, which would violate a clique next.
pub fn violated(
    instance: &Instance,
    shares: &[(LinkChannelId, f64)],
    likely: impl Iterator<Item = ArcId>,
    precision: f64,
) -> Vec<AirtimeLimit> {
    let mut wanted = vec![0.0; instance.link_count()];
    for link in likely.filter_map(|arc| instance.arcs[arc].link) {
        wanted[link] = 1e-6;
    }
    for &(link_channel, share) in shares {
        wanted[instance.link_channels[link_channel].link] += share;
    }
    let cliques_of = |channel_group: usize| {
        let mut weights = vec![0.0; instance.link_count()];
        for (link_channel, share) in shares.iter().map(|&(id, share)| (&instance.link_channels[id], share)) {
            if instance.spectrum.groups_of[link_channel.channel].contains(&channel_group) {
                weights[link_channel.link] += share;
            }
        }
        let grown = |mut links: Vec<LinkId>| {
            cliques::grow(&instance.conflicts, &mut links, |link| wanted[link] + 1e3 * weights[link]);
            AirtimeLimit::Clique { channel_group, links }
        };
        cliques::heavy_cliques(&instance.conflicts, &weights, 1.0 + precision).into_iter().map(grown).collect()
    };
    let cliques: Vec<Vec<AirtimeLimit>> = threads::map(instance.spectrum.groups.len(), cliques_of);
    let at_nodes = overused_radios(instance, shares, precision)
        .into_iter()
        .chain(masts::overused(instance, shares, precision).into_iter().map(AirtimeLimit::of_mast));
    at_nodes.chain(cliques.into_iter().flatten()).collect()
}

fn overused_radios(instance: &Instance, shares: &[(LinkChannelId, f64)], precision: f64) -> Vec<AirtimeLimit> {
    let mut asked = vec![Vec::new(); instance.scenario.network.nodes.len()];
    for &(link_channel, share) in shares {
        let link_channel = &instance.link_channels[link_channel];
        for end in 0..2 {
            asked[link_channel.ends[end]].push((link_channel.radios[end], share));
        }
    }
    let mut violated = Vec::new();
    for (node, asked) in asked.indexed().filter(|(_, asked)| asked.iter().map(|it| it.1).sum::<f64>() > 1.0) {
        let load = |set: u16| asked.iter().filter(|it| is_confined(it.0, set)).map(|it| it.1).sum::<f64>();
        let sets = binding_sets(asked.iter().map(|it| it.0)).into_iter();
        violated.extend(
            sets.filter(|&set| load(set) > f64::from(set.count_ones()) * (1.0 + precision))
                .map(|set| AirtimeLimit::Radios { node, set }),
        );
    }
    violated
}

/// The prices that follow from those of some limits. `airtime_prices` holds their sums by link-channel.
pub fn prices<'l>(
    instance: &Instance,
    limits: impl Iterator<Item = (&'l AirtimeLimit, f64)>,
    airtime_prices: &[f64],
    sides: Vec<f64>,
    sends: impl Fn(LinkChannelId) -> bool,
) -> Prices {
    let per_mbit =
        |link_channel: LinkChannelId| airtime_prices[link_channel] / instance.link_channels[link_channel].rate;
    let arcs = instance.arcs.iter().map(|arc| arc.link_channels().map(per_mbit).reduce(f64::min).unwrap_or(0.0));
    let priced = |(limit, price): (&AirtimeLimit, f64)| limit.priced(instance, price, &sends);
    Prices { arcs: arcs.collect(), sides, airtime: limits.filter(|&(_, price)| price > 0.0).map(priced).collect() }
}
