//! The bounds of a whole network from the proofs of its islands.
//!
//! A proof for an island ignores all other traffic and all conflicts with other islands, which can only raise its
//! bound. So all that must be checked is that no route can leave an island.

use std::collections::BTreeMap;

use super::{
    bounds::{Proven, Quantity},
    checker::ProofChecker,
    flaw::Flaw,
};
use crate::model::{Claim, DemandId, Indexed, NodeId, Part, Scenario, Stage, geometric_mean, holds_floor};

pub struct Island {
    /// Ascending, by their ids in the whole scenario. The checker and the proofs have ids of their own.
    pub demands: Vec<DemandId>,
    pub checker: ProofChecker,
    /// What has been proven for each claim.
    pub proven: BTreeMap<Claim, Proven>,
}

/// What the bounds of one plan depend on, beside their proofs.
pub struct Terms<'a> {
    /// By demand, in Mbit/s.
    served: &'a [f64],
    fairness_floor: f64,
    traded_floor: f64,
    /// 1, or infinite with oversupply.
    most_share: f64,
}

impl<'a> Terms<'a> {
    /// A plan may miss its floor by the tolerance. Its bounds are then for its own `fairness`, so that they cover it.
    pub fn new(served: &'a [f64], fairness: f64, [floor, traded_floor]: [f64; 2], most_share: f64) -> Self {
        let fairness_floor = if holds_floor(fairness, floor) { floor.min(fairness) } else { floor };
        Self { served, fairness_floor, traded_floor, most_share }
    }
}

/// An island for each group of nodes, without proofs yet.
pub fn islands(scenario: &Scenario, mut groups: Vec<Vec<NodeId>>) -> Result<Vec<Island>, Flaw> {
    let (network, mut home) = (&scenario.network, vec![None; scenario.network.nodes.len()]);
    for (place, group) in groups.iter_mut().enumerate() {
        group.sort_unstable();
        Flaw::unless(!group.is_empty(), "an island has no nodes")?;
        for &node in group.iter() {
            let is_new = home[node].replace(place).is_none();
            Flaw::unless(is_new, format_args!("{:?} is listed twice", network.nodes[node].name))?;
        }
    }
    if let Some((link, _)) = network.links.indexed().find(|(_, link)| home[link.source] != home[link.target]) {
        return Err(Flaw::False(format!("the link {} leaves an island", network.link_name(link))));
    }
    let island = |Part { scenario, demands, .. }| Island {
        demands,
        checker: ProofChecker::new(scenario),
        proven: BTreeMap::new(),
    };
    Ok(scenario.split(groups).into_iter().map(island).collect())
}

impl Island {
    /// What its proof for `claim` shows, or else what the demands' own rates do. `lower` has the demands of the levels
    /// below, for a claim about a leximin level.
    pub fn bound(&self, claim: Claim, terms: &Terms, lower: &[DemandId]) -> f64 {
        let claim = if claim == Claim::Level(0) { Claim::Fairness } else { claim };
        let unproven = terms.most_share * if claim.stage() == Some(Stage::Throughput) { self.asked() } else { 1.0 };
        self.proven.get(&claim).map_or(unproven, |proven| self.bound_by(proven, claim, terms, lower).min(unproven))
    }

    /// The bound that `proven` gives for `claim`.
    pub fn bound_by(&self, proven: &Proven, claim: Claim, terms: &Terms, lower: &[DemandId]) -> f64 {
        let own = |id: &DemandId| Some((self.demands.binary_search(id).ok()?.into(), terms.served[*id]));
        let (kept, fairness_floor) = (Vec::from_iter(lower.iter().filter_map(own)), terms.fairness_floor);
        let quantity = match claim {
            // Radios that hop keep to none of the cases.
            Claim::HoppingFairness | Claim::HoppingThroughput if proven.proof.sole_prices().is_none() => {
                return f64::INFINITY;
            }
            Claim::Fairness | Claim::HoppingFairness => Quantity::Fairness,
            Claim::Throughput | Claim::HoppingThroughput => Quantity::Throughput { fairness_floor },
            Claim::TradedThroughput => Quantity::Throughput { fairness_floor: terms.traded_floor },
            Claim::ProportionalMean => Quantity::ProportionalMean { fairness_floor },
            Claim::Level(_) => Quantity::LeastShareBeside(&kept),
        };
        proven.bound(&self.checker.scenario, quantity, terms.most_share)
    }

    /// In Mbit/s.
    fn asked(&self) -> f64 {
        self.checker.scenario.demands.iter().map(|demand| demand.rate).sum()
    }
}

/// The whole network's bound, given that of each of the `islands`. Infinite if they do not settle it.
pub fn whole_bound(scenario: &Scenario, islands: &[Island], claim: Claim, terms: &Terms) -> f64 {
    let bounds = islands.iter().map(|island| island.bound(claim, terms, &[]));
    let has_all_demands =
        islands.iter().map(|it| it.demands.len()).sum::<usize>() == scenario.planned_demands().count();
    match claim.stage() {
        Some(Stage::Fairness) => bounds.fold(terms.most_share, f64::min),
        Some(Stage::Throughput) if has_all_demands => bounds.sum(),
        Some(Stage::Proportional) if has_all_demands => geometric_mean(bounds.zip(islands.iter().map(Island::asked))),
        _ => f64::INFINITY,
    }
}
