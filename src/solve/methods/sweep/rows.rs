//! The rows of the paper's LP on airtime, and the search for those that a solution violates.

use std::{collections::HashSet, ops::Range};

use fixedbitset::FixedBitSet;

use crate::{
    conflict::Precedence,
    model::{Indexed, LinkId, NodeId},
    solve::problem::{Instance, TxOption, radios_in},
};

/// A row counts as violated beyond this much airtime.
pub const SLACK: f64 = 1e-7;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PaperRow {
    Link(LinkId),
    Radio(NodeId, u8),
    /// α(v) + Σ α(w) over I(v) ≤ C, for the option with this number.
    Interference(usize),
}

pub struct PaperRows<'a> {
    instance: &'a Instance<'a>,
    precedence: &'a Precedence,
    pub options: Vec<TxOption>,
    /// For each link, the numbers of its options.
    options_of: Vec<Range<usize>>,
}

impl<'a> PaperRows<'a> {
    pub fn new(instance: &'a Instance<'a>, precedence: &'a Precedence) -> Self {
        let (mut options, mut options_of) = (Vec::new(), Vec::new());
        for link in (0..instance.link_count()).map(LinkId::from) {
            let first = options.len();
            for link_channel in instance.link_channels_of(link) {
                let [senders, receivers] = instance.link_channels[link_channel].radios.map(radios_in);
                options.extend(senders.flat_map(|one| {
                    receivers.clone().map(move |other| TxOption { link_channel, radios: [one, other] })
                }));
            }
            options_of.push(first..options.len());
        }
        Self { instance, precedence, options, options_of }
    }

    pub fn overused_links_and_radios(&self, shares: &[(TxOption, f64)]) -> Vec<PaperRow> {
        let nodes = &self.instance.scenario.network.nodes;
        let mut on_link = vec![0.0; self.options_of.len()];
        let mut on_radio: Vec<_> = nodes.iter().map(|node| vec![0.0; node.radios.len()]).collect();
        for &(option, share) in shares {
            let link_channel = &self.instance.link_channels[option.link_channel];
            on_link[link_channel.link] += share;
            for end in 0..2 {
                on_radio[link_channel.ends[end]][usize::from(option.radios[end])] += share;
            }
        }
        let links = on_link.indexed().map(|(link, &share)| (PaperRow::Link(link), share));
        let radios = on_radio
            .indexed()
            .flat_map(|(node, shares)| (0..).zip(shares).map(move |(radio, &it)| (PaperRow::Radio(node, radio), it)));
        links.chain(radios).filter(|&(_, share)| share > 1.0 + SLACK).map(|(limit, _)| limit).collect()
    }

    /// Of these options with their loads, the worst at each node and channel. Rows of links that meet are nearly alike,
    /// so one usually settles them all.
    pub fn worst_of(&self, mut loads: Vec<(usize, f64)>) -> Vec<PaperRow> {
        loads.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (mut settled, mut worst) = (HashSet::new(), Vec::new());
        for (option, _) in loads {
            let link_channel = &self.instance.link_channels[self.options[option].link_channel];
            let places = link_channel.ends.map(|node| (node, link_channel.channel));
            if !places.iter().any(|place| settled.contains(place)) {
                settled.extend(places);
                worst.push(PaperRow::Interference(option));
            }
        }
        worst
    }

    /// For each link-channel, its option with the largest left-hand side, and that sum.
    pub fn row_loads(&self, shares: &[(TxOption, f64)]) -> Vec<(usize, f64)> {
        let (instance, network) = (self.instance, &self.instance.scenario.network);
        let mut sending = FixedBitSet::with_capacity(instance.link_count());
        let mut shares_of = vec![Vec::new(); instance.link_count()];
        for &(option, share) in shares {
            sending.insert(instance.link_channels[option.link_channel].link.into());
            shares_of[instance.link_channels[option.link_channel].link].push((option, share));
        }
        let (mut loads, mut adjacent, mut by_channel) = (Vec::new(), Vec::new(), vec![0.0; network.channels.len()]);
        for (link, options) in self.options_of.indexed::<LinkId>().filter(|(_, options)| !options.is_empty()) {
            by_channel.fill(0.0);
            adjacent.clear();
            for other in instance
                .conflicts
                .neighbours_among(link, &sending)
                .filter(|&it| self.precedence.counts(network, it, link))
            {
                for &(option, share) in &shares_of[other] {
                    by_channel[instance.link_channels[option.link_channel].channel] += share;
                }
                if network.links[other].ends().iter().any(|end| network.links[link].ends().contains(end)) {
                    adjacent.extend_from_slice(&shares_of[other]);
                }
            }
            let mut first = options.start;
            for alike in self.options[options.clone()].chunk_by(|a, b| a.link_channel == b.link_channel) {
                let overlapping = instance.spectrum.overlapping(instance.link_channels[alike[0].link_channel].channel);
                let on_channel: f64 = by_channel.iter().zip(overlapping).filter(|it| *it.1).map(|it| it.0).sum();
                let on_radios = |option: TxOption| {
                    let elsewhere = adjacent
                        .iter()
                        .filter(|(other, _)| !overlapping[instance.link_channels[other.link_channel].channel]);
                    elsewhere.filter(|(other, _)| instance.share_radio(option, *other)).map(|it| it.1).sum::<f64>()
                };
                let sums = (first..).zip(alike).map(|(number, &option)| (number, on_channel + on_radios(option)));
                loads.extend(sums.max_by(|a, b| a.1.total_cmp(&b.1)));
                first += alike.len();
            }
        }
        loads
    }

    pub fn members(&self, limit: PaperRow) -> Vec<u32> {
        let instance = self.instance;
        let options_of = |link: LinkId| self.options_of[link].clone();
        let numbers: Vec<usize> = match limit {
            PaperRow::Link(link) => options_of(link).collect(),
            PaperRow::Radio(node, radio) => {
                let mut links: Vec<_> =
                    instance.arcs_at[node].iter().filter_map(|&arc| instance.arcs[arc].link).collect();
                links.dedup();
                let uses_radio = |option: TxOption| instance.radios_of(option).contains(&(node, radio));
                links.into_iter().flat_map(options_of).filter(|&number| uses_radio(self.options[number])).collect()
            }
            PaperRow::Interference(own) => {
                let (own, network) = (self.options[own], &instance.scenario.network);
                let link = instance.link_channels[own.link_channel].link;
                let counted =
                    instance.conflicts.neighbours(link).filter(|&other| self.precedence.counts(network, other, link));
                counted.flat_map(options_of).filter(|&number| instance.clash(own, self.options[number])).collect()
            }
        };
        numbers.into_iter().map(|number| number as u32).collect()
    }
}
