//! Cuts a scenario into parts that are scenarios of their own, and carries plans and findings across.

use super::{
    Assignment, Bottleneck, Budget, Constraints, Demand, DemandId, Hop, Indexed, Link, LinkId, Network, NodeId,
    Operation, Plan, Resource, Route, Scarce, Scenario, Schedule, Transmission,
};
use crate::model::{SlotCount, Stage, geometric_mean};

pub struct Part {
    pub scenario: Scenario,
    /// By the part's own ids: those in the whole scenario.
    pub nodes: Vec<NodeId>,
    pub demands: Vec<DemandId>,
    links: Vec<LinkId>,
}

/// For each id in the whole scenario: its part, and its id there.
fn places<'a, Id: Copy + From<usize> + Into<usize> + 'a>(
    count: usize,
    lists: impl Iterator<Item = &'a Vec<Id>>,
) -> Vec<Option<(usize, Id)>> {
    let mut places = vec![None; count];
    for (part, ids) in lists.enumerate() {
        for (own, &id) in ids.indexed() {
            places[id.into()] = Some((part, own));
        }
    }
    places
}

/// Sorts items into the parts that they name.
fn deal<T>(parts: usize, items: impl Iterator<Item = Option<(usize, T)>>) -> Vec<Vec<T>> {
    let mut dealt: Vec<Vec<T>> = (0..parts).map(|_| Vec::new()).collect();
    for (part, item) in items.flatten() {
        dealt[part].push(item);
    }
    dealt
}

fn deal_channels(parts: usize, place: &[Option<(usize, NodeId)>], channels: &Assignment) -> Vec<Assignment> {
    let radios = channels
        .iter()
        .map(|(&(node, radio), &channel)| place[node].map(|(part, own)| (part, ((own, radio), channel))));
    deal(parts, radios).into_iter().map(Assignment::from_iter).collect()
}

impl Scenario {
    /// A part for each group of nodes, with the planned demands, the links and the limits within it.
    pub fn split(&self, groups: Vec<Vec<NodeId>>) -> Vec<Part> {
        let (network, count) = (&self.network, groups.len());
        let place = places(network.nodes.len(), groups.iter());
        let within =
            |[a, b]: [NodeId; 2]| place[a].zip(place[b]).filter(|(a, b)| a.0 == b.0).map(|(a, b)| (a.0, [a.1, b.1]));
        let own_link = |link: &Link| {
            within(link.ends()).map(|(part, [source, target])| (part, Link { source, target, ..link.clone() }))
        };
        let own_pair = |&(a, b): &(LinkId, LinkId)| {
            let ((part, one), (other_part, other)) =
                (within(network.links[a].ends())?, within(network.links[b].ends())?);
            (part == other_part).then_some((part, [one, other]))
        };
        let own_demand = |(id, demand): (DemandId, &Demand)| {
            let (part, _) = place[demand.source.or(demand.target)?]?;
            let [source, target] = [demand.source, demand.target].map(|end| place[end?].map(|(_, own)| own));
            Some((part, (id, Demand { source, target, ..demand.clone() })))
        };
        let mut links = deal(count, network.links.iter().map(own_link)).into_iter();
        let mut pairs = deal(count, network.listed_conflicts.iter().map(own_pair)).into_iter();
        let mut audible = deal(count, network.audible_pairs.iter().map(|&ends| within(ends))).into_iter();
        let mut demands = deal(count, self.planned_demands().map(own_demand)).into_iter();
        let mut today = deal_channels(count, &place, &self.operation.today).into_iter();
        let mut constraints = self.constraints.split(count, &place).into_iter();
        let mut signals = network.sinr.iter().flat_map(|sinr| sinr.split(count, &place));
        let part = |nodes: Vec<NodeId>| {
            let own_nodes = nodes.iter().map(|&node| network.nodes[node].clone()).collect();
            let mut own = Network::new(
                network.channels.clone(),
                own_nodes,
                links.next()?,
                network.interference,
                network.unplaced_hops,
            );
            (own.audible_pairs, own.sinr) = (audible.next()?, signals.next().map(Into::into));
            let link = |[source, target]: [NodeId; 2]| own.link_between(source, target);
            own.listed_conflicts =
                pairs.next()?.into_iter().filter_map(|[one, other]| link(one).zip(link(other))).collect();
            let links = own
                .links
                .iter()
                .filter_map(|link| network.link_between(nodes[link.source], nodes[link.target]))
                .collect();
            let (ids, demands) = demands.next()?.into_iter().unzip();
            let Operation { max_retunes, single_path, is_csma, protocol, slot_ms, .. } = self.operation;
            let operation = Operation {
                replaces_sinr: self.operation.replaces_sinr,
                today: today.next()?,
                is_unbuilt: self.operation.is_unbuilt,
                max_retunes,
                single_path,
                is_csma,
                protocol,
                slot_ms,
                installed: None,
            };
            let scenario = Self { network: own, demands, constraints: constraints.next()?, operation };
            Some(Part { scenario, nodes, demands: ids, links })
        };
        let mut parts: Vec<Part> = groups.into_iter().filter_map(part).collect();
        if let Some(whole) = &self.operation.installed {
            let plans = self.split_plan(&parts, &Plan::installed(self, whole));
            for (part, plan) in parts.iter_mut().zip(plans) {
                part.scenario.operation.installed = Some(plan.into_installed(whole.is_valid, whole.max_changes).into());
            }
        }
        parts
    }

    /// Each part's share of a plan for this scenario. What lies in no part is dropped.
    pub fn split_plan(&self, parts: &[Part], plan: &Plan) -> Vec<Plan> {
        let nodes = places(self.network.nodes.len(), parts.iter().map(|part| &part.nodes));
        let links = places(self.network.links.len(), parts.iter().map(|part| &part.links));
        let demands = places(self.demands.len(), parts.iter().map(|part| &part.demands));
        let (mut transmissions, mut numbers) = (vec![Vec::new(); parts.len()], Vec::new());
        for transmission in &plan.schedule.transmissions {
            numbers.push(links[transmission.link].map(|(part, link)| {
                transmissions[part].push(Transmission { link, ..transmission.clone() });
                transmissions[part].len() - 1
            }));
        }
        let own_route = |route: &Route| {
            let (part, demand) = demands[route.demand]?;
            let hop = |hop: &Hop| {
                let transmissions = hop.transmissions.iter().filter_map(|&index| *numbers.get(index)?).collect();
                Some(Hop { link: links[hop.link].filter(|it| it.0 == part)?.1, transmissions })
            };
            let (start, hops) =
                (nodes[route.start].filter(|it| it.0 == part)?.1, route.hops.iter().map(hop).collect::<Option<_>>()?);
            Some((part, Route { demand, start, hops, rate: route.rate }))
        };
        let pieces = transmissions.into_iter().zip(deal(parts.len(), plan.routes.iter().map(own_route)));
        let own = |((part, channels), (transmissions, routes)): ((&Part, _), _)| {
            Plan::new(&part.scenario, channels, Schedule { period: plan.schedule.period, transmissions }, routes)
        };
        parts.iter().zip(deal_channels(parts.len(), &nodes, &plan.channels)).zip(pieces).map(own).collect()
    }

    /// One plan of the parts' plans. Radios in no part stay as they are today.
    pub fn join_plans<'a>(&self, period: u32, plans: impl Iterator<Item = (&'a Part, &'a Plan)>) -> Plan {
        let (mut channels, mut transmissions, mut routes) = (self.operation.today.clone(), Vec::new(), Vec::new());
        for (part, plan) in plans {
            let first = transmissions.len();
            channels.extend(part.whole_channels(&plan.channels));
            transmissions.extend(
                plan.schedule.transmissions.iter().map(|it| Transmission { link: part.links[it.link], ..it.clone() }),
            );
            let hop = |hop: &Hop| Hop {
                link: part.links[hop.link],
                transmissions: hop.transmissions.iter().map(|it| first + it).collect(),
            };
            routes.extend(plan.routes.iter().map(|route| Route {
                demand: part.demands[route.demand],
                start: part.nodes[route.start],
                hops: route.hops.iter().map(hop).collect(),
                rate: route.rate,
            }));
        }
        routes.sort_by_key(|route| route.demand);
        Plan::new(self, channels, Schedule { period, transmissions }, routes)
    }
}

impl Constraints {
    fn split(&self, parts: usize, place: &[Option<(usize, NodeId)>]) -> Vec<Self> {
        let mut own = vec![Self { budget: None, resources: Vec::new(), ..*self }; parts];
        if let Some(Budget { limit, prices }) = &self.budget {
            for (own, prices) in own.iter_mut().zip(prices.split(parts, place)) {
                own.budget = Some(Budget { limit: *limit, prices });
            }
        }
        for Resource { name, lifetime, costs, supplies } in &self.resources {
            let supplies = deal(
                parts,
                supplies.iter().map(|(&node, &amount)| place[node].map(|(part, own)| (part, (own, amount)))),
            );
            for (own, (costs, supplies)) in own.iter_mut().zip(costs.split(parts, place).into_iter().zip(supplies)) {
                own.resources.push(Resource {
                    name: name.clone(),
                    lifetime: *lifetime,
                    costs,
                    supplies: supplies.into_iter().collect(),
                });
            }
        }
        own
    }
}

impl Part {
    pub fn whole_channels(&self, channels: &Assignment) -> Assignment {
        channels.iter().map(|(&(node, radio), &channel)| ((self.nodes[node], radio), channel)).collect()
    }

    pub fn whole_bottleneck(&self, bottleneck: &Bottleneck) -> Bottleneck {
        Bottleneck { scarce: self.whole_scarce(&bottleneck.scarce), ..*bottleneck }
    }

    pub fn whole_slot_count(&self, count: &SlotCount) -> SlotCount {
        SlotCount {
            cuts: count.cuts.iter().map(|(demand, cut)| (self.demands[*demand], self.whole_links(cut))).collect(),
        }
    }

    fn whole_links(&self, links: &[LinkId]) -> Vec<LinkId> {
        links.iter().map(|&link| self.links[link]).collect()
    }

    fn whole_scarce(&self, scarce: &Scarce) -> Scarce {
        let mut scarce = scarce.clone();
        match &mut scarce {
            Scarce::Radios { node, .. } | Scarce::Backhaul(node) | Scarce::Supply { node, .. } => {
                *node = self.nodes[*node]
            }
            Scarce::Neighbourhood { links, .. } => *links = self.whole_links(links),
            Scarce::Wire(link) | Scarce::Contention { link, .. } | Scarce::WeakLink { link, .. } => {
                *link = self.links[*link]
            }
            Scarce::DemandBudget(demand) => *demand = self.demands[*demand],
            Scarce::Budget => {}
        }
        scarce
    }
}

/// A stage's quantity for the whole network from each island's. Fairness needs only some of them to be known.
pub fn combine(parts: &[Part], stage: Stage, values: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    let asked = |part: &Part| part.scenario.demands.iter().map(|demand| demand.rate).sum::<f64>();
    let demands = |part: &Part| part.demands.len() as f64;
    if stage == Stage::Fairness || parts.len() == 1 {
        return values.flatten().reduce(f64::min);
    }
    let values = values.collect::<Option<Vec<_>>>()?.into_iter();
    Some(match stage {
        Stage::Proportional => geometric_mean(values.zip(parts.iter().map(asked))),
        Stage::Leximin => {
            values.zip(parts).map(|(mean, part)| mean * demands(part)).sum::<f64>()
                / parts.iter().map(demands).sum::<f64>()
        }
        _ => values.sum(),
    })
}
