//! The rows of the paper's LP on airtime, and the search for those that a solution violates.

use std::{cell::OnceCell, collections::HashSet, ops::Range};

use crate::{
    conflict::Precedence,
    model::{ChannelId, Indexed, LinkId, NodeId},
    solve::problem::{Instance, LinkChannelId, TxOption, radios_in},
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
    /// For each link that has sent, the links in whose rows it counts.
    counted_by: Vec<OnceCell<Box<[LinkId]>>>,
}

impl<'a> PaperRows<'a> {
    pub fn new(instance: &'a Instance<'a>, precedence: &'a Precedence) -> Self {
        let (mut options, mut options_of) = (Vec::new(), Vec::new());
        for link in (0..instance.link_count()).map(LinkId::from) {
            let first = options.len();
            for link_channel in instance.link_channels_of(link) {
                let [senders, receivers] = instance.link_channels[link_channel].radios.map(radios_in);
                options.extend(senders.flat_map(|one| {
                    receivers.clone().map(move |other| TxOption::at_top_rate(link_channel, [one, other]))
                }));
            }
            options_of.push(first..options.len());
        }
        Self { instance, precedence, options, options_of, counted_by: vec![OnceCell::new(); instance.link_count()] }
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

    /// For each link-channel, its option with the largest left-hand side, and that sum. It leaves out some that are
    /// neither above `c` nor the largest of all.
    pub fn row_loads(&self, shares: &[(TxOption, f64)], c: f64) -> Vec<(usize, f64)> {
        let instance = self.instance;
        let on_channel = self.channel_loads(shares);
        let of_interest = on_channel.iter().copied().fold(0.0, f64::max).min(c);
        let mut at_node = vec![Vec::new(); instance.scenario.network.nodes.len()];
        for &(option, share) in shares {
            for node in instance.link_channels[option.link_channel].ends {
                at_node[node].push((option, share));
            }
        }
        let totals: Vec<f64> = at_node.iter().map(|shares| shares.iter().map(|it| it.1).sum()).collect();

        let (mut loads, mut first, mut adjacent) = (Vec::new(), 0, Vec::new());
        for alike in self.options.chunk_by(|a, b| a.link_channel == b.link_channel) {
            let (numbers, id) = (first..first + alike.len(), alike[0].link_channel);
            first = numbers.end;
            let [source, target] = instance.link_channels[id].ends;
            if on_channel[id] + totals[source] + totals[target] < of_interest {
                continue;
            }
            // What is sent on other channels counts only if it takes one of the option's radios, or is on an adjacent channel.
            let avoids_source =
                |(other, _): &&(TxOption, f64)| !instance.link_channels[other.link_channel].ends.contains(&source);
            adjacent.clear();
            adjacent.extend(at_node[source].iter().chain(at_node[target].iter().filter(avoids_source)));
            adjacent.retain(|&(other, _): &(TxOption, f64)| self.counts_at_node_alone(other.link_channel, id));
            let load = |number: usize| {
                let on_radios = adjacent.iter().filter(|(other, _)| instance.clash(self.options[number], *other));
                (number, on_channel[id] + on_radios.map(|it| it.1).sum::<f64>())
            };
            loads.extend(numbers.map(load).max_by(|a, b| a.1.total_cmp(&b.1)));
        }
        loads
    }

    /// Whether `other`, which has a node in common with `own`, counts in its rows only where they clash at that node.
    fn counts_at_node_alone(&self, other: LinkChannelId, own: LinkChannelId) -> bool {
        let (instance, [other, own]) = (self.instance, [other, own].map(|id| &self.instance.link_channels[id]));
        !instance.spectrum.overlap(other.channel, own.channel)
            && self.precedence.counts(&instance.scenario.network, other.link, own.link)
    }

    /// By link-channel, what its rows count on the channels that overlap its own.
    fn channel_loads(&self, shares: &[(TxOption, f64)]) -> Vec<f64> {
        let instance = self.instance;
        let (mut loads, mut by_link) = (vec![0.0; instance.link_channels.len()], vec![0.0; instance.link_count()]);
        for channel in (0..instance.scenario.network.channels.len()).map(ChannelId::from) {
            by_link.fill(0.0);
            for &(option, share) in shares {
                let sender = &instance.link_channels[option.link_channel];
                if instance.spectrum.overlap(channel, sender.channel) {
                    for &link in self.counted_by(sender.link) {
                        by_link[link] += share;
                    }
                }
            }
            for (load, link_channel) in loads.iter_mut().zip(&instance.link_channels) {
                if link_channel.channel == channel {
                    *load = by_link[link_channel.link];
                }
            }
        }
        loads
    }

    fn counted_by(&self, sender: LinkId) -> &[LinkId] {
        let counts = |&link: &LinkId| self.precedence.counts(&self.instance.scenario.network, sender, link);
        self.counted_by[sender]
            .get_or_init(|| self.instance.likely_conflicts.neighbours(sender).filter(counts).collect())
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
                let counted = instance
                    .likely_conflicts
                    .neighbours(link)
                    .filter(|&other| self.precedence.counts(network, other, link));
                counted.flat_map(options_of).filter(|&number| instance.clash(own, self.options[number])).collect()
            }
        };
        numbers.into_iter().map(|number| number as u32).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::testing::network;

    #[test]
    fn the_loads_are_those_of_the_rows_written_out() {
        for seed in 0..4 {
            let checked = network(seed, 16);
            let instance = Instance::new(&checked.scenario, &checked.settings);
            let precedence = Precedence::new(&checked.scenario.network, &instance.likely_conflicts);
            let rows = PaperRows::new(&instance, &precedence);
            let share_of = |number: usize| if number.is_multiple_of(7) { 1.0 / (5 + number % 9) as f64 } else { 0.0 };
            let all = rows.options.iter().enumerate().map(|(number, &option)| (option, share_of(number)));
            let shares: Vec<_> = all.filter(|&(_, share)| share > 0.0).collect();
            let written_out: Vec<f64> = (0..rows.options.len())
                .map(|own| rows.members(PaperRow::Interference(own)).iter().map(|&it| share_of(it as usize)).sum())
                .collect();

            let c = 0.8 * written_out.iter().copied().fold(0.0, f64::max);
            let loads = rows.row_loads(&shares, c);
            assert!(loads.iter().all(|&(number, load)| (load - written_out[number]).abs() < 1e-9));
            for (option, &expected) in rows.options.iter().zip(&written_out).filter(|it| *it.1 > c) {
                let found = loads.iter().find(|it| rows.options[it.0].link_channel == option.link_channel);
                assert!(found.unwrap().1 > expected - 1e-9, "seed {seed}");
            }
        }
    }
}
