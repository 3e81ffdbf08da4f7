//! Checks that every schedule keeps the limits on airtime that a proof has put prices on.

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;

use super::{
    flaw::{Flaw, Steps, check_price},
    heaviest_set::SetSearch,
    pairs::Pairs,
    summed_sets,
};
use crate::{
    model::{AirtimeRule, ChannelId, LinkId, Network, Tuning},
    verify::interference::Rules,
};

/// The search for the heaviest set of one limit is given up beyond this many members, or this many steps.
const MOST_MEMBERS: usize = 1000;
const MOST_SEARCH_STEPS: u64 = 20_000_000;

pub struct LimitChecker<'a> {
    pub network: &'a Network,
    pub rules: Rules<'a>,
    pub pairs: &'a mut Pairs,
    pub steps: &'a mut Steps,
}

impl LimitChecker<'_> {
    pub fn check(&mut self, rule: &AirtimeRule) -> Result<(), Flaw> {
        let network = self.network;
        match rule {
            AirtimeRule::Radios { node, radios } => {
                let node = &network.nodes[*node];
                let exist = radios.iter().all(|&radio| usize::from(radio) < node.radios.len());
                Flaw::unless(exist, format_args!("{:?} lacks a radio that has a price", node.name))
            }
            AirtimeRule::Senders(_) => Ok(()),
            AirtimeRule::Mast { channels, radio_channels, .. } => {
                // One radio's own transmissions exclude each other on any channels.
                let all = sorted_without_repeats([&channels[..], radio_channels].concat().into_iter())?;
                self.steps.spend(all.len().pow(2))?;
                let clash = channels.iter().all(|&one| all.iter().all(|&other| network.clash_on_mast(one, other)));
                Flaw::unless(clash, "a limit on a mast has channels that its node can use at once")
            }
            AirtimeRule::Clique { links, channels } => {
                self.check_overlap(channels)?;
                self.pairs.each_compatible(
                    (&mut self.rules, self.steps),
                    &sorted_without_repeats(links.iter().copied())?,
                    |a, b| {
                        let [a, b] = [a, b].map(|link| network.link_name(link));
                        Err(Flaw::False(format!("{a} and {b} are in one clique, but do not conflict")))
                    },
                )
            }
            AirtimeRule::StableSets { weights, channels, most } => {
                self.check_overlap(channels)?;
                sorted_without_repeats(weights.iter().map(|&(link, _)| link))?;
                self.check_heaviest(weights.iter().map(|&(link, weight)| (link, None, weight)).collect(), *most)
            }
            AirtimeRule::OptionWeights { weights, most } => {
                sorted_without_repeats(weights.iter().map(|&(link, tuning, _)| (link, tuning)))?;
                self.check_heaviest(weights.iter().map(|&(link, it, weight)| (link, Some(it), weight)).collect(), *most)
            }
            AirtimeRule::Summed { weights, part, most } => {
                summed_sets::check(network, (weights, *part, *most), self.steps)
            }
        }
    }

    pub fn check_overlap(&mut self, channels: &[ChannelId]) -> Result<(), Flaw> {
        let channels = sorted_without_repeats(channels.iter().copied())?;
        self.steps.spend(channels.len().pow(2))?;
        for (place, &one) in channels.iter().enumerate() {
            if let Some(&other) = channels[..place].iter().find(|&&other| !self.network.overlap(one, other)) {
                let [one, other] = [one, other].map(|channel| &self.network.channels[channel].name);
                return Err(Flaw::False(format!("channels {other:?} and {one:?} share a limit, but do not overlap")));
            }
        }
        Ok(())
    }

    /// Each member is a link with a weight. Members without a tuning are all on one channel.
    fn check_heaviest(&mut self, mut members: Vec<(LinkId, Option<Tuning>, f64)>, most: f64) -> Result<(), Flaw> {
        for weight in members.iter().map(|&(.., weight)| weight).chain([most]) {
            check_price(weight)?;
        }
        if members.len() > MOST_MEMBERS {
            return Err(Flaw::TooLarge);
        }
        members.sort_by(|a, b| b.2.total_cmp(&a.2));
        let (compatible, weights) = (self.compatible(&members)?, members.iter().map(|&(.., weight)| weight).collect());
        let mut steps = Steps(MOST_SEARCH_STEPS);
        let holds = SetSearch { weights, compatible, steps: &mut steps }.all_sets_weigh_at_most(most)?;
        self.steps.spend((MOST_SEARCH_STEPS - steps.0) as usize)?;
        Flaw::unless(holds, format_args!("a conflict-free set weighs more than the {most} that a limit states"))
    }

    /// For each member, the others that can send beside it.
    fn compatible(&mut self, members: &[(LinkId, Option<Tuning>, f64)]) -> Result<Vec<FixedBitSet>, Flaw> {
        self.steps.spend(members.len().pow(2))?;
        let mut compatible = vec![FixedBitSet::with_capacity(members.len()); members.len()];
        let mut allow = |a: usize, b: usize| {
            compatible[a].insert(b);
            compatible[b].insert(a);
        };
        let mut of_link: BTreeMap<LinkId, Vec<usize>> = BTreeMap::new();
        for (place, &(link, ..)) in members.iter().enumerate() {
            of_link.entry(link).or_default().push(place);
        }
        // Links that do not conflict have no node in common, and so no radio either.
        let links = Vec::from_iter(of_link.keys().copied());
        self.pairs.each_compatible((&mut self.rules, self.steps), &links, |one, other| {
            for &a in of_link[&one].iter() {
                for &b in of_link[&other].iter() {
                    allow(a, b);
                }
            }
            Ok(())
        })?;
        // Any links can send together on channels that do not overlap, if their radios differ and no node has adjacent ones.
        let network = self.network;
        let option = |(place, &(link, tuning, _)): (usize, &(LinkId, Option<Tuning>, f64))| {
            let ([source, target], tuning) = (network.links[link].ends(), tuning?);
            Some((place, tuning.channel, [(source, tuning.source_radio), (target, tuning.target_radio)]))
        };
        let options: Vec<_> = members.iter().enumerate().filter_map(option).collect();
        for (count, &(a, channel, radios)) in options.iter().enumerate() {
            for &(b, other_channel, other_radios) in &options[..count] {
                let share_node = radios.iter().any(|(node, _)| other_radios.iter().any(|(other, _)| node == other));
                let clash = if share_node { Network::clash_on_mast } else { Network::overlap };
                if !radios.iter().any(|it| other_radios.contains(it)) && !clash(network, channel, other_channel) {
                    allow(a, b);
                }
            }
        }
        Ok(compatible)
    }
}

/// Anything that a limit listed twice would be charged twice.
fn sorted_without_repeats<T: Ord>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, Flaw> {
    let (count, distinct) = (items.len(), BTreeSet::from_iter(items));
    Flaw::unless(distinct.len() == count, "a limit lists a link or a channel twice")?;
    Ok(Vec::from_iter(distinct))
}
