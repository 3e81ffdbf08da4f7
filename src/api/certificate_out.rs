//! Writes the proofs that the verifier has passed as a certificate.

use std::{collections::HashMap, sync::Arc};

use super::v1::{self, branch::Kind, priced_limit::Limit};
use crate::{
    model::{AirtimeRule, Branch, ChannelId, Claim, LinkId, Network, NodeId, PriceList, Proof, Scarce},
    verify::Island,
};

pub fn certificate(islands: &[Island]) -> v1::Certificate {
    v1::Certificate { islands: islands.iter().filter(|it| !it.proven.is_empty()).map(island).collect() }
}

pub fn island(island: &Island) -> v1::IslandCertificate {
    let network = &island.checker.scenario.network;
    let mut writer = Writer { island, network, links: Vec::new(), indices: HashMap::new() };
    let proofs = island.proven.iter().map(|(&claim, proven)| writer.proof(claim, &proven.proof)).collect();
    v1::IslandCertificate {
        nodes: network.nodes.iter().map(|node| node.name.clone()).collect(),
        links: writer.links,
        proofs,
    }
}

pub fn link_ends(network: &Network, link: LinkId) -> v1::LinkEnds {
    let [source, target] = network.links[link].ends().map(|node| network.nodes[node].name.clone());
    v1::LinkEnds { source, target }
}

struct Writer<'a> {
    island: &'a Island,
    network: &'a Network,
    /// The links that have been named so far, and the index of each.
    links: Vec<v1::LinkEnds>,
    indices: HashMap<LinkId, u32>,
}

impl Writer<'_> {
    fn link(&mut self, link: LinkId) -> u32 {
        *self.indices.entry(link).or_insert_with(|| {
            self.links.push(link_ends(self.network, link));
            self.links.len() as u32 - 1
        })
    }

    fn node(&self, node: NodeId) -> String {
        self.network.nodes[node].name.clone()
    }

    fn channel(&self, channel: ChannelId) -> String {
        self.network.channels[channel].name.clone()
    }

    fn channels(&self, channels: &[ChannelId]) -> Vec<String> {
        channels.iter().map(|&channel| self.channel(channel)).collect()
    }

    fn proof(&mut self, claim: Claim, proof: &Proof) -> v1::Proof {
        let (claim, level) = match claim {
            Claim::Fairness => (v1::Claim::Fairness, 0),
            Claim::Throughput => (v1::Claim::Throughput, 0),
            Claim::ProportionalMean => (v1::Claim::ProportionalMean, 0),
            Claim::TradedThroughput => (v1::Claim::TradedThroughput, 0),
            Claim::HoppingFairness => (v1::Claim::HoppingFairness, 0),
            Claim::HoppingThroughput => (v1::Claim::HoppingThroughput, 0),
            Claim::Level(level) => (v1::Claim::Level, level as u32),
        };
        let lists = proof.price_lists();
        let indices: HashMap<_, u32> = lists.iter().map(|list| Arc::as_ptr(list)).zip(0..).collect();
        let case = |choice: Option<String>, branch: usize| v1::Case { choice, branch: branch as u32 };
        let kind = |branch: &Branch| match branch {
            Branch::Priced(list) => Kind::PriceList(indices[&Arc::as_ptr(list)]),
            Branch::Channel { radio: (node, radio), cases } => Kind::Channel(v1::ChannelCases {
                node: self.node(*node),
                radio: (*radio).into(),
                cases: cases.iter().map(|&(channel, branch)| case(Some(self.channel(channel)), branch)).collect(),
            }),
            Branch::NextHop { hub, node, cases } => Kind::NextHop(v1::NextHopCases {
                node: self.node(*node),
                target: hub.node.map(|node| self.node(node)),
                from_internet: hub.is_source,
                cases: cases.iter().map(|&(next, branch)| case(next.map(|node| self.node(node)), branch)).collect(),
            }),
        };
        let branches = if proof.sole_prices().is_some() { &[] } else { &proof.branches[..] };
        let branches = branches.iter().map(|branch| v1::Branch { kind: Some(kind(branch)) }).collect();
        v1::Proof {
            claim: claim.into(),
            level,
            branches,
            price_lists: lists.iter().map(|list| self.price_list(list)).collect(),
        }
    }

    fn price_list(&mut self, list: &PriceList) -> v1::PriceList {
        let priced = |limit: Option<Limit>, price: f64| v1::PricedLimit { price, limit };
        let mut limits =
            Vec::from_iter(list.airtime.iter().map(|(rule, price)| priced(Some(self.airtime(rule)), *price)));
        limits.extend(list.sides.iter().map(|(scarce, price)| priced(self.side(scarce), *price)));
        v1::PriceList { limits }
    }

    fn airtime(&mut self, rule: &AirtimeRule) -> Limit {
        match rule {
            AirtimeRule::Radios { node, radios } => Limit::Radios(v1::RadioLimit {
                node: self.node(*node),
                radios: radios.iter().map(|&it| it.into()).collect(),
            }),
            AirtimeRule::Mast { node, channels, radio, radio_channels } => Limit::Mast(v1::MastLimit {
                node: self.node(*node),
                channels: self.channels(channels),
                radio: (*radio).into(),
                radio_channels: self.channels(radio_channels),
            }),
            AirtimeRule::Senders(nodes) => {
                Limit::Senders(v1::SenderLimit { nodes: nodes.iter().map(|&node| self.node(node)).collect() })
            }
            AirtimeRule::Clique { links, channels } => Limit::Clique(v1::CliqueLimit {
                links: links.iter().map(|&link| self.link(link)).collect(),
                channels: self.channels(channels),
            }),
            AirtimeRule::StableSets { weights, channels, most } => {
                let (links, weights) = weights.iter().map(|&(link, weight)| (self.link(link), weight)).unzip();
                Limit::StableSets(v1::StableSetLimit { links, weights, channels: self.channels(channels), most: *most })
            }
            AirtimeRule::OptionWeights { weights, most } => {
                let options = weights.iter().map(|&(link, tuning, weight)| v1::WeightedOption {
                    link: self.link(link),
                    source_radio: tuning.source_radio.into(),
                    target_radio: tuning.target_radio.into(),
                    channel: self.channel(tuning.channel),
                    weight,
                });
                Limit::Options(v1::OptionLimit { options: options.collect(), most: *most })
            }
            AirtimeRule::Summed { weights, part, most } => {
                let transmissions = weights.iter().map(|it| v1::WeightedRates {
                    link: self.link(it.link),
                    channel: self.channel(it.channel),
                    radios: it.radios.into_iter().flatten().map(u32::from).collect(),
                    weights: it.weights.clone(),
                });
                Limit::Sinr(v1::SinrLimit {
                    transmissions: transmissions.collect(),
                    base_channel: self.channel(*part),
                    most: *most,
                })
            }
        }
    }

    /// The verifier passes no proof with a price on anything else.
    fn side(&mut self, scarce: &Scarce) -> Option<Limit> {
        Some(match *scarce {
            Scarce::Wire(link) => Limit::Cable(self.link(link)),
            Scarce::Backhaul(node) => Limit::Backhaul(self.node(node)),
            Scarce::Budget => Limit::Budget(v1::BudgetLimit { demand: None }),
            Scarce::DemandBudget(own) => {
                Limit::Budget(v1::BudgetLimit { demand: Some(usize::from(self.island.demands[own]) as u32) })
            }
            Scarce::Supply { resource, node } => {
                let resource = self.island.checker.scenario.constraints.resources[resource].name.clone();
                Limit::Supply(v1::SupplyLimit { resource, node: self.node(node) })
            }
            _ => return None,
        })
    }
}
