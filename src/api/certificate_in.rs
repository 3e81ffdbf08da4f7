//! Reads anybody's certificate, and has the verifier check its proofs.

use std::sync::Arc;

use super::{
    plan_in::Resolver,
    v1::{self, branch::Kind, priced_limit::Limit},
};
use crate::{
    model::{
        AirtimeRule, Branch, ChannelId, Claim, DemandId, Hub, LinkId, PriceList, Proof, Scarce, Scenario, Tuning,
        WeightedRates,
    },
    verify::{self, Flaw, Island, Steps},
};

/// The islands with what their proofs show. An error has the path of the field at fault within `listed`, and the cause.
pub fn check(scenario: &Scenario, listed: &[v1::IslandCertificate]) -> Result<Vec<Island>, (String, String)> {
    let (resolver, mut steps) = (Resolver::new(scenario), Steps::default());
    let nodes = |island: &v1::IslandCertificate| island.nodes.iter().map(|name| resolver.node(name)).collect();
    let groups = listed.iter().map(nodes).collect::<Result<_, String>>().map_err(|cause| (String::new(), cause))?;
    let mut islands = verify::islands(scenario, groups).map_err(|flaw| (String::new(), flaw.to_string()))?;
    for (index, (island, listed)) in islands.iter_mut().zip(listed).enumerate() {
        let at = |place: usize| format!("[{index}].proofs[{place}]");
        let reader = Reader::new(island, listed).map_err(|cause| (format!("[{index}].links"), cause))?;
        let read = |(place, proof)| reader.proof(proof).map_err(|cause| (at(place), cause));
        let proofs = listed.proofs.iter().enumerate().map(read).collect::<Result<Vec<_>, _>>()?;
        for (place, (claim, proof)) in proofs.into_iter().enumerate() {
            let checked = Flaw::unless(!island.proven.contains_key(&claim), "an earlier proof is for the same claim")
                .and_then(|()| island.checker.check(&Arc::new(proof), &mut steps));
            island.proven.insert(claim, checked.map_err(|flaw| (at(place), flaw.to_string()))?);
        }
    }
    Ok(islands)
}

/// Finds what one island's proofs name.
struct Reader<'a> {
    resolver: Resolver<'a>,
    demands: &'a [DemandId],
    links: Vec<LinkId>,
}

/// A number that no radio has stands for any that is too large.
fn radio(number: u32) -> u8 {
    number.try_into().unwrap_or(u8::MAX)
}

fn all<Listed, Found>(
    listed: &[Listed],
    find: impl FnMut(&Listed) -> Result<Found, String>,
) -> Result<Vec<Found>, String> {
    listed.iter().map(find).collect()
}

impl<'a> Reader<'a> {
    fn new(island: &'a Island, listed: &v1::IslandCertificate) -> Result<Self, String> {
        let resolver = Resolver::new(&island.checker.scenario);
        let links = all(&listed.links, |ends| resolver.link(&ends.source, &ends.target))?;
        Ok(Self { resolver, demands: &island.demands, links })
    }

    fn link(&self, index: u32) -> Result<LinkId, String> {
        self.links.get(index as usize).copied().ok_or_else(|| format!("the island lists no link {index}"))
    }

    fn channels(&self, names: &[String]) -> Result<Vec<ChannelId>, String> {
        all(names, |name| self.resolver.channel(name))
    }

    fn proof(&self, listed: &v1::Proof) -> Result<(Claim, Proof), String> {
        let claim = match listed.claim() {
            v1::Claim::Unspecified => return Err("its claim is missing or unknown".to_owned()),
            v1::Claim::Fairness => Claim::Fairness,
            v1::Claim::Throughput => Claim::Throughput,
            v1::Claim::ProportionalMean => Claim::ProportionalMean,
            v1::Claim::TradedThroughput => Claim::TradedThroughput,
            v1::Claim::HoppingFairness => Claim::HoppingFairness,
            v1::Claim::HoppingThroughput => Claim::HoppingThroughput,
            v1::Claim::Level => Claim::Level(listed.level as usize),
        };
        let lists = all(&listed.price_lists, |list| self.price_list(list).map(Arc::new))?;
        let branches = match (&listed.branches[..], &lists[..]) {
            ([], [list]) => vec![Branch::Priced(list.clone())],
            ([], _) => return Err("without branches it needs exactly one price list".to_owned()),
            (branches, _) => all(branches, |branch| self.branch(branch, &lists))?,
        };
        Ok((claim, Proof { branches }))
    }

    fn branch(&self, listed: &v1::Branch, lists: &[Arc<PriceList>]) -> Result<Branch, String> {
        let node = |name: &Option<String>| name.as_deref().map(|name| self.resolver.node(name)).transpose();
        Ok(match listed.kind.as_ref().ok_or("a branch has neither a price list nor cases")? {
            Kind::PriceList(index) => Branch::Priced(
                lists.get(*index as usize).ok_or_else(|| format!("there is no price list {index}"))?.clone(),
            ),
            Kind::Channel(it) => Branch::Channel {
                radio: (self.resolver.node(&it.node)?, radio(it.radio)),
                cases: all(&it.cases, |case| Ok((self.resolver.channel(case.choice())?, case.branch as usize)))?,
            },
            Kind::NextHop(it) => Branch::NextHop {
                hub: Hub { node: node(&it.target)?, is_source: it.from_internet },
                node: self.resolver.node(&it.node)?,
                cases: all(&it.cases, |case| Ok((node(&case.choice)?, case.branch as usize)))?,
            },
        })
    }

    fn price_list(&self, listed: &v1::PriceList) -> Result<PriceList, String> {
        let (resolver, mut list) = (&self.resolver, PriceList { airtime: Vec::new(), sides: Vec::new() });
        for v1::PricedLimit { price, limit } in &listed.limits {
            let (mut airtime, mut side) =
                (|rule| list.airtime.push((rule, *price)), |scarce| list.sides.push((scarce, *price)));
            match limit.as_ref().ok_or("a price has no limit, or one of an unknown kind")? {
                Limit::Radios(it) => airtime(AirtimeRule::Radios {
                    node: resolver.node(&it.node)?,
                    radios: it.radios.iter().copied().map(radio).collect(),
                }),
                Limit::Mast(it) => airtime(AirtimeRule::Mast {
                    node: resolver.node(&it.node)?,
                    channels: self.channels(&it.channels)?,
                    radio: radio(it.radio),
                    radio_channels: self.channels(&it.radio_channels)?,
                }),
                Limit::Senders(it) => airtime(AirtimeRule::Senders(all(&it.nodes, |name| resolver.node(name))?)),
                Limit::Clique(it) => airtime(AirtimeRule::Clique {
                    links: all(&it.links, |&index| self.link(index))?,
                    channels: self.channels(&it.channels)?,
                }),
                Limit::StableSets(it) => airtime(self.stable_sets(it)?),
                Limit::Options(it) => airtime(AirtimeRule::OptionWeights {
                    weights: all(&it.options, |it| self.option(it))?,
                    most: it.most,
                }),
                Limit::Sinr(it) => airtime(AirtimeRule::Summed {
                    weights: all(&it.transmissions, |it| self.weighted_rates(it))?,
                    part: resolver.channel(&it.base_channel)?,
                    most: it.most,
                }),
                Limit::Cable(index) => side(Scarce::Wire(self.link(*index)?)),
                Limit::Backhaul(name) => side(Scarce::Backhaul(resolver.node(name)?)),
                Limit::Budget(it) => side(self.budget(it.demand)?),
                Limit::Supply(it) => {
                    side(Scarce::Supply { resource: resolver.resource(&it.resource)?, node: resolver.node(&it.node)? })
                }
            }
        }
        Ok(list)
    }

    fn stable_sets(&self, listed: &v1::StableSetLimit) -> Result<AirtimeRule, String> {
        if listed.links.len() != listed.weights.len() {
            return Err(format!("a limit has {} links and {} weights", listed.links.len(), listed.weights.len()));
        }
        let links = all(&listed.links, |&index| self.link(index))?;
        let weights = links.into_iter().zip(listed.weights.iter().copied()).collect();
        Ok(AirtimeRule::StableSets { weights, channels: self.channels(&listed.channels)?, most: listed.most })
    }

    fn option(&self, listed: &v1::WeightedOption) -> Result<(LinkId, Tuning, f64), String> {
        let tuning =
            Tuning::new([listed.source_radio, listed.target_radio].map(radio), self.resolver.channel(&listed.channel)?);
        Ok((self.link(listed.link)?, tuning, listed.weight))
    }

    fn weighted_rates(&self, listed: &v1::WeightedRates) -> Result<WeightedRates, String> {
        let radios = match listed.radios[..] {
            [] => None,
            [sender, receiver] => Some([sender, receiver].map(radio)),
            _ => return Err(format!("a transmission names {} radios", listed.radios.len())),
        };
        let (link, channel) = (self.link(listed.link)?, self.resolver.channel(&listed.channel)?);
        Ok(WeightedRates { link, channel, radios, weights: listed.weights.clone() })
    }

    fn budget(&self, demand: Option<u32>) -> Result<Scarce, String> {
        let Some(index) = demand else { return Ok(Scarce::Budget) };
        let own = self.demands.binary_search(&(index as usize).into());
        own.map(|own| Scarce::DemandBudget(own.into())).map_err(|_| format!("the island has no demand {index}"))
    }
}
