//! Makes a Benders cut from the prices of one set of upgrades, by pricing the arcs that other offers would add.

use super::{
    cut::BendersCut,
    graph::{ArcKind, GraphArc, OfferGraph},
    slack::CutSlack,
};
use crate::{
    model::{Indexed, Network, NodeId, Scarce, Stage},
    planning::advice::{
        offers::{Change, OfferId, UpgradeSet},
        variants::Variants,
    },
    solve::{Appraisal, Goal},
};

/// Shortcuts that take a look at more arcs than this would take too much memory.
const MOST_SHORTCUT_WORK: usize = 2_000_000;

/// A vertex without a path costs this many times what all limits are worth.
const UNREACHABLE: f64 = 1e7;

/// A set of upgrades with its network.
pub struct Appraised<'a> {
    pub set: &'a UpgradeSet,
    pub network: &'a Network,
    pub appraisal: &'a Appraisal,
}

impl BendersCut {
    /// Only those sets pass it that give every demand a path.
    pub fn of_paths(graph: &OfferGraph, today: &Network) -> Self {
        let mut is_dead = vec![true; today.links.len()];
        for (link, _) in today.working_links(&Default::default()) {
            is_dead[link] = false;
        }
        let price = |arc: &GraphArc| match arc.kind {
            ArcKind::Link { .. } if today.link_between(arc.ends[0], arc.ends[1]).is_some_and(|it| is_dead[it]) => {
                f64::INFINITY
            }
            _ => 0.0,
        };
        let (goal, added_worth) = (Goal { stage: Stage::Fairness, floor: 1.0 }, vec![0.0; graph.new_arcs.len()]);
        let prices = graph.arcs.iter().map(price).collect();
        Self { goal, is_fixed: true, prices, worth: 1.0, added_worth, costs: Vec::new(), shortcuts: None }
            .with_costs(graph)
            .with_shortcuts(graph)
    }

    pub fn new(graph: &OfferGraph, variants: &Variants, appraised: &Appraised, goal: Goal) -> Self {
        let Appraised { set, appraisal, .. } = *appraised;
        let (worth, added_worth) = worths(variants, appraised);
        // Prices in the unit of the stage's own gain tell how much of it each demand should get.
        let asked: f64 = graph.demands.iter().flatten().map(|demand| demand.asked).sum();
        let scale = match goal.stage {
            Stage::Fairness | Stage::Leximin => worth.recip(),
            Stage::Throughput => appraisal.slope,
            Stage::Proportional => appraisal.slope * asked / appraisal.bound,
        };
        let scale = if scale.is_finite() { scale } else { 1.0 };
        let scaled =
            |values: Vec<f64>| values.into_iter().map(|it| if it.is_finite() { it * scale } else { it }).collect();
        let (prices, added_worth) = (scaled(arc_prices(graph, variants, appraised)), scaled(added_worth));
        let cut = Self {
            goal,
            is_fixed: false,
            prices,
            worth: worth * scale,
            added_worth,
            costs: Vec::new(),
            shortcuts: None,
        };
        cut.with_costs(graph).pricing_new_gateways(graph, set, appraisal.bound).with_shortcuts(graph)
    }

    fn with_costs(mut self, graph: &OfferGraph) -> Self {
        self.costs = vec![UNREACHABLE * self.worth.max(1.0); graph.demands.len()];
        self.costs = CutSlack::todays_costs(graph, &self);
        self
    }

    fn with_shortcuts(self, graph: &OfferGraph) -> Self {
        let offers = (0..graph.new_arcs.len()).map(OfferId::from);
        if offers.clone().any(|offer| graph.adds_links(offer)) {
            return self;
        }
        let mut slack = CutSlack::new(graph, &self, 1.0);
        let nothing = vec![false; graph.new_arcs.len()];
        let mut shortcuts = Vec::new();
        for offer in offers {
            shortcuts.push(slack.lowered_by(offer, &nothing));
            if slack.work >= MOST_SHORTCUT_WORK {
                return self;
            }
        }
        Self { shortcuts: Some(shortcuts), ..self }
    }

    /// Any price on a backhaul that was not appraised gives a valid cut. For a slow one, charging what its node's traffic
    /// costs today gives a tighter cut than charging nothing.
    fn pricing_new_gateways(mut self, graph: &OfferGraph, set: &UpgradeSet, target: f64) -> Self {
        let (mut slack, mut is_bought) = (CutSlack::new(graph, &self, target), vec![false; graph.new_arcs.len()]);
        for &offer in set {
            is_bought[offer] = true;
            slack.buy(offer, &is_bought);
        }
        let mut priced = Vec::new();
        for (offer, arcs) in graph.new_arcs.indexed::<OfferId>().filter(|(offer, _)| !set.contains(offer)) {
            let [up, down] = arcs[..] else { continue };
            let ArcKind::Backhaul { node, mbps } = graph.arcs[up].kind else { continue };
            if mbps.is_finite() && self.prices[up] == 0.0 && !graph.is_gateway[node] {
                let price = slack.cost_to_internet(node);
                if slack.gain(offer, &mut is_bought).is_some_and(|gain| gain > price * mbps) {
                    priced.push((offer, [up, down], price, price * mbps));
                }
            }
        }
        for (offer, arcs, price, worth) in priced {
            for arc in arcs {
                self.prices[arc] = price;
            }
            self.added_worth[offer] = worth;
        }
        self
    }
}

/// What today's limits are worth at the appraisal's prices, and what each offer would add.
fn worths(variants: &Variants, appraised: &Appraised) -> (f64, Vec<f64>) {
    let (today, limits) = (&variants.network().nodes, &appraised.appraisal.limits);
    let backhaul = |node: NodeId| today[node].backhaul.filter(|mbps| mbps.is_finite()).unwrap_or(0.0);
    let is_todays = |node: NodeId| usize::from(node) < today.len();
    let is_new = |node: NodeId, radio: u8| usize::from(radio) >= today[node].radios.len();
    let mut at_node = vec![Vec::new(); today.len()];
    let mut worth = 0.0;
    for (scarce, price, amount) in limits {
        let (node, amount) = match scarce {
            &Scarce::Backhaul(node) if is_todays(node) => (Some(node), backhaul(node)),
            Scarce::Radios { node, radios } if is_todays(*node) => {
                (Some(*node), radios.iter().filter(|&&radio| !is_new(*node, radio)).count() as f64)
            }
            _ => (None, *amount),
        };
        if let Some(node) = node {
            at_node[node].push((scarce, *price));
        }
        worth += price * amount;
    }
    let added = |change: Change, scarce: &Scarce| match (change, scarce) {
        (Change::Backhaul { node, mbps }, Scarce::Backhaul(_)) if mbps.is_finite() => mbps - backhaul(node),
        (Change::Radio { node, like }, Scarce::Radios { radios, .. }) => {
            f64::from(radios.iter().any(|&radio| radio == like || is_new(node, radio)))
        }
        _ => 0.0,
    };
    let added_worth = variants.catalogue.offers.iter().map(|offer| {
        let limits = at_node.get(usize::from(offer.change.nodes()[0])).into_iter().flatten();
        limits.map(|&(scarce, price)| price * added(offer.change, scarce)).sum()
    });
    (worth, added_worth.collect())
}

/// What was not appraised is free, which is always valid. Only the links of sites and masts are guessed, from those around them.
fn arc_prices(graph: &OfferGraph, variants: &Variants, appraised: &Appraised) -> Vec<f64> {
    let Appraised { set, network, appraisal } = *appraised;
    let known = variants.network().nodes.len();
    let mut ids: Vec<Option<NodeId>> = (0..known).map(|node| Some(node.into())).collect();
    let mut next = (known..).map(NodeId::from);
    ids.extend(variants.catalogue.sites.iter().map(|site| set.contains(&site.offer).then(|| next.next()).flatten()));

    let mut time_prices = vec![f64::INFINITY; network.nodes.len()];
    for (id, link) in network.radio_links().filter(|(_, link)| link.capacity > 0.0) {
        for end in link.ends() {
            time_prices[end] = f64::min(time_prices[end], appraisal.link_prices[id] * link.capacity);
        }
    }
    let appraised = |ends: [NodeId; 2], wired: bool| {
        let link = network.link_between(ids[ends[0]]?, ids[ends[1]]?)?;
        (network.links[link].wired == wired).then(|| appraisal.link_prices[link])
    };
    let guessed = |ends: [NodeId; 2], mbps: f64| {
        let around = ends.into_iter().filter_map(|end| Some(time_prices[ids[end]?] / mbps));
        around.filter(|price| price.is_finite()).fold(0.0, f64::max)
    };
    let mut backhaul_prices = vec![0.0; network.nodes.len()];
    for (scarce, price, _) in &appraisal.limits {
        if let Scarce::Backhaul(node) = *scarce {
            backhaul_prices[node] = *price;
        }
    }
    let offers = &variants.catalogue.offers;
    let changes: Vec<Change> = set.iter().map(|&offer| offers[offer].change).collect();
    let price = |arc: &GraphArc| match arc.kind {
        ArcKind::Link { wired } => appraised(arc.ends, wired).unwrap_or(0.0),
        ArcKind::Cable if arc.offer.is_some_and(|offer| set.contains(&offer)) => {
            appraised(arc.ends, true).unwrap_or(0.0)
        }
        ArcKind::SiteLink { wired: false, mbps } => {
            appraised(arc.ends, false).unwrap_or_else(|| guessed(arc.ends, mbps))
        }
        ArcKind::MastLink { mbps } => {
            let is_bought = arc.offer.is_some_and(|offer| set.contains(&offer));
            appraised(arc.ends, false).filter(|_| is_bought).unwrap_or_else(|| guessed(arc.ends, mbps))
        }
        ArcKind::SiteLink { wired: true, .. } => appraised(arc.ends, true).unwrap_or(0.0),
        ArcKind::Backhaul { node, mbps } if mbps.is_finite() => ids[node].map_or(0.0, |node| backhaul_prices[node]),
        ArcKind::Retuned if arc.offer.is_some_and(|offer| changes.contains(&offers[offer].change)) => {
            appraised(arc.ends, false).unwrap_or(0.0)
        }
        ArcKind::Cable | ArcKind::Backhaul { .. } | ArcKind::Retuned => 0.0,
    };
    graph.arcs.iter().map(price).collect()
}
