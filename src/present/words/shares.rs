//! Who gets how much of what they ask, who is worst off and why, in words.

use std::collections::{HashMap, HashSet};

use crate::api::{
    Phrase,
    explain::{percent, plural},
    field, phrase, quote, v1,
};

/// A replan that stays below this part of its bound on fairness has been stopped by its limit on changes.
const FAR_BELOW: f64 = 0.9;

/// Shares within this part of each other count as the same.
const SAME_SHARE: f64 = 0.01;

/// Whole slots leave shares this far above a floor that they are held at.
const NEAR_THE_FLOOR: f64 = 1.1;

/// The lower ends of the bands that shares are counted in. The first is "in full".
pub const BANDS: [f64; 5] = [0.999, 0.5, 0.25, 0.1, 0.0];

pub struct Shares<'a> {
    plan: &'a v1::Plan,
    /// Each node's label, or else its id.
    names: HashMap<&'a str, &'a str>,
    /// The planned demands that ask for something.
    demands: Vec<Served<'a>>,
    /// For each node with a demand: the least share of its demands.
    by_node: HashMap<&'a str, f64>,
    /// The number of sites that an import has found no path for.
    cut_off: usize,
}

struct Served<'a> {
    index: u32,
    demand: &'a v1::Demand,
    share: f64,
}

impl<'a> Shares<'a> {
    pub fn new(scenario: &'a v1::Scenario, plan: &'a v1::Plan) -> Self {
        let nodes = scenario.topology.iter().flat_map(|topology| &topology.nodes);
        let names = nodes.map(|it| (&*it.id, if it.label.is_empty() { &*it.id } else { &*it.label })).collect();
        let demands: Vec<_> = (0..)
            .zip(scenario.demands.iter().zip(&plan.demands))
            .filter(|(_, (_, service))| !service.skipped && service.asked_mbps > 0.0)
            .map(|(index, (demand, it))| Served { index, demand, share: it.served_mbps / it.asked_mbps })
            .collect();
        let mut by_node = HashMap::new();
        for Served { demand, share, .. } in &demands {
            let node = demand.source.as_deref().unwrap_or(demand.target());
            by_node.entry(node).and_modify(|least: &mut f64| *least = least.min(*share)).or_insert(*share);
        }
        let skipped = scenario
            .demands
            .iter()
            .zip(&plan.demands)
            .filter(|(it, service)| service.skipped && it.no_path_reason.is_some());
        let cut_off: HashSet<&str> = skipped.map(|(it, _)| it.source.as_deref().unwrap_or(it.target())).collect();
        Self { plan, names, demands, by_node, cut_off: cut_off.len() }
    }

    pub fn name(&self, id: &'a str) -> &'a str {
        self.names.get(id).copied().unwrap_or(id)
    }

    /// The least share of the demands that a node sends, or gets from the Internet.
    pub fn of_node(&self, id: &str) -> Option<f64> {
        self.by_node.get(id).copied()
    }

    /// The number of nodes in each of `BANDS`.
    pub fn counts(&self) -> [usize; BANDS.len()] {
        let mut counts = [0; BANDS.len()];
        for &share in self.by_node.values() {
            counts[band(share)] += 1;
        }
        counts
    }

    pub fn spread(&self) -> String {
        let mut short: Vec<f64> = self.by_node.values().copied().filter(|&share| band(share) > 0).collect();
        short.sort_by(f64::total_cmp);
        let all = self.by_node.len();
        let full = all - short.len();
        let verb = if full == 1 || all == 1 { "is" } else { "are" };
        let rest = match short[..] {
            [] => String::new(),
            [only] => format!("; 1 gets {}", percent(only)),
            [least, .., most] if percent(least) == percent(most) => format!("; {} get {}", short.len(), percent(least)),
            [least, .., most] => {
                let median = percent(short[(short.len() - 1) / 2]);
                format!("; {} get {} to {}, median {median}", short.len(), percent(least), percent(most))
            }
        };
        let lost = match self.cut_off {
            0 => String::new(),
            1 => "; 1 more has no path".to_owned(),
            count => format!("; {count} more have no path"),
        };
        format!("{full} of {all} node{} {verb} served in full{rest}{lost}", plural(all))
    }

    /// Nothing if everyone is served in full.
    pub fn worst_off(&self) -> Option<String> {
        let least = self.demands.iter().map(|it| it.share).reduce(f64::min).filter(|&least| band(least) > 0)?;
        let tied = || self.demands.iter().filter(|it| it.share <= least * (1.0 + SAME_SHARE) && band(it.share) > 0);
        // Of islands that share a floor, the one that cannot do better is the cause.
        let alone = |island: &v1::Island| island.fairness_alone.unwrap_or(island.fairness);
        let island = (self.plan.islands.iter())
            .filter(|island| island.fairness <= least * (1.0 + SAME_SHARE))
            .min_by(|a, b| alone(a).total_cmp(&alone(b)));
        let on_island: Option<HashSet<u32>> = island.map(|island| island.demands.iter().copied().collect());
        let mut suspects: Vec<_> =
            tied().filter(|it| on_island.as_ref().is_none_or(|on| on.contains(&it.index))).collect();
        suspects.sort_by(|a, b| b.demand.rate_mbps.total_cmp(&a.demand.rate_mbps));
        let bottlenecks = island.map_or(&self.plan.bottlenecks, |island| &island.bottlenecks);
        let blamed = bottlenecks.iter().find_map(|bottleneck| {
            let passing = self.passing(bottleneck);
            let behind = suspects.iter().find(|it| passing.contains(&it.index));
            let limits_the_least = bottleneck.stage() == v1::Stage::Fairness;
            behind.or(suspects.first().filter(|_| limits_the_least)).map(|worst| (*worst, bottleneck))
        });
        let worst = blamed.map(|(worst, _)| worst).or(suspects.first().copied())?;
        let end = |id: &'a Option<String>| id.as_ref().map_or("Internet".to_owned(), |id| quote(self.name(id)));
        let is_restrained = self.plan.termination.as_ref().is_some_and(|it| it.limit() == v1::Limit::Changes);
        // The bottlenecks are those of the best plan, which say nothing of a share that is far below it.
        let why = if is_restrained && least < FAR_BELOW * self.plan.fairness_upper_bound() && self.puts_fairness_first()
        {
            ", held back by the installed slots".to_owned()
        } else {
            blamed.map(|(_, it)| format!(", held back by {}", it.description)).unwrap_or_default()
        };
        let others = match tied().count() - 1 {
            0 => String::new(),
            1 => "; 1 more demand gets as little".to_owned(),
            count => format!("; {count} more demands get as little"),
        };
        let (source, target) = (end(&worst.demand.source), end(&worst.demand.target));
        Some(format!("{source} -> {target} gets {}{why}{others}", percent(worst.share)))
    }

    fn puts_fairness_first(&self) -> bool {
        !matches!(
            self.plan.options.unwrap_or_default().objective(),
            v1::Objective::Throughput | v1::Objective::Proportional
        )
    }

    /// The demands with a route through a bottleneck.
    fn passing(&self, bottleneck: &v1::Bottleneck) -> HashSet<u32> {
        let is_link = bottleneck.kind() == v1::BottleneckKind::WeakLink;
        let passes = |route: &&v1::Route| {
            route.nodes.iter().filter(|node| bottleneck.nodes.contains(node)).count() > usize::from(is_link)
        };
        self.plan.routes.iter().filter(passes).map(|route| route.demand).collect()
    }

    /// Points to leximin and proportional where the objective has left people at a floor that is not theirs.
    pub fn advice(&self) -> Option<Phrase> {
        use v1::Objective::{Leximin, Proportional};
        // Where a protocol routes, TCP shares out the capacity whatever the objective.
        let options = self.plan.options?;
        if matches!(options.objective(), Leximin | Proportional) || options.routing() > v1::Routing::Planned {
            return None;
        }
        let is_pushed_down =
            |it: &&v1::Island| it.fairness_alone.is_some_and(|alone| alone > NEAR_THE_FLOOR * it.fairness);
        let pushed_down = self.plan.islands.iter().filter(is_pushed_down).count();
        let floor = NEAR_THE_FLOOR * self.plan.fairness;
        let at_floor = self.demands.iter().filter(|it| it.share <= floor && band(it.share) > 0).count();
        let is_uneven = self.demands.iter().any(|it| it.share > 2.0 * floor);
        let finding = if pushed_down > 0 {
            format!("{pushed_down} island{} could guarantee more than this plan gives", plural(pushed_down))
        } else if is_uneven && at_floor > 2 && 4 * at_floor >= self.demands.len() {
            format!("{at_floor} of {} demands sit at the floor while others get far more", self.demands.len())
        } else {
            return None;
        };
        let objectives = [Leximin, Proportional].map(|it| field::OBJECTIVE.choice(it.as_str_name()));
        Some(phrase!(finding, ": try ", Phrase::joined(objectives, " or ")))
    }
}

/// The place of a share in `BANDS`.
pub fn band(share: f64) -> usize {
    BANDS.iter().position(|&least| share >= least).unwrap_or(BANDS.len() - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_demand_that_is_served_in_full_is_never_the_worst_off() {
        let (mut scenario, mut plan) = (v1::Scenario::default(), v1::Plan::default());
        for (source, rate_mbps, served_mbps) in [("full", 4.0, 4.0), ("short", 1.0, 0.995)] {
            scenario.demands.push(v1::Demand { source: Some(source.to_owned()), rate_mbps, ..Default::default() });
            plan.demands.push(v1::DemandService { asked_mbps: rate_mbps, served_mbps, ..Default::default() });
        }
        assert_eq!(Shares::new(&scenario, &plan).worst_off().unwrap(), "\"short\" -> Internet gets 99.5%");
    }
}
