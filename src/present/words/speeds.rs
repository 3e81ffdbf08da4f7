//! Today against proposed, router by router: who gains, who loses, and how many routers must be changed for it.

use std::collections::{HashMap, HashSet};

use super::shares::Shares;
use crate::{
    api::{
        Phrase,
        explain::{listing, plural, significant},
        field, phrase, quote, v1,
    },
    model::geometric_mean,
};

/// A router whose speed changes by less than this part neither gains nor loses.
const SAME_SPEED: f64 = 0.05;

/// A router's demands together, in Mbit/s.
pub struct RouterSpeed<'a> {
    /// Its place among the scenario's nodes.
    pub node: usize,
    pub name: &'a str,
    pub today: f64,
    pub proposed: f64,
}

impl RouterSpeed<'_> {
    pub fn loses(&self) -> bool {
        self.proposed < self.today * (1.0 - SAME_SPEED)
    }

    fn gains(&self) -> bool {
        self.proposed > self.today * (1.0 + SAME_SPEED)
    }

    pub fn change(&self) -> String {
        format!("{} to {}", speed(self.today), speed(self.proposed))
    }
}

pub struct Speeds<'a> {
    plan: &'a v1::Plan,
    /// The routers with a radio that was bought and has yet to be set up. Today's figures count it as running.
    unconfigured: Vec<&'a String>,
    /// Those that lose come first, the largest loss first, and then the others from the largest gain down.
    pub routers: Vec<RouterSpeed<'a>>,
}

/// Mbit/s, with the digits that an estimate deserves.
pub fn speed(mbps: f64) -> String {
    significant(mbps, 2)
}

impl<'a> Speeds<'a> {
    /// Nothing unless the plan has today's figures.
    pub fn new(scenario: &'a v1::Scenario, plan: &'a v1::Plan, shares: &Shares<'a>) -> Option<Self> {
        let mut sums: HashMap<&str, [f64; 2]> = HashMap::new();
        for (demand, service) in scenario.demands.iter().zip(&plan.demands) {
            if !service.skipped && service.asked_mbps > 0.0 {
                let sum = sums.entry(demand.source.as_deref().unwrap_or(demand.target())).or_default();
                *sum = [sum[0] + service.today_mbps?, sum[1] + service.served_mbps];
            }
        }
        let router = |(place, node): (usize, &'a v1::Node)| {
            let &[today, proposed] = sums.get(node.id.as_str())?;
            Some(RouterSpeed { node: place, name: shares.name(&node.id), today, proposed })
        };
        let nodes = &scenario.topology.as_ref()?.nodes;
        let unconfigured = nodes.iter().filter(|node| node.radios.iter().any(|radio| radio.unconfigured));
        let unconfigured = unconfigured.map(|node| &node.id).collect();
        let mut routers: Vec<_> = nodes.iter().enumerate().filter_map(router).collect();
        let rank = |it: &RouterSpeed| {
            if it.loses() { it.proposed / it.today } else { 1.0 + it.today / it.proposed.max(1e-12) }
        };
        routers.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        (!routers.is_empty()).then_some(Self { plan, unconfigured, routers })
    }

    /// Whether any radio moves to another channel.
    pub fn retunes(&self) -> bool {
        self.plan.radios.iter().any(|radio| radio.channel != radio.current_channel)
    }

    /// How many routers have a radio that moves or is new.
    fn changed_routers(&self) -> usize {
        let moved = self.plan.radios.iter().filter(|radio| radio.channel != radio.current_channel);
        moved.map(|radio| &radio.node).chain(self.unconfigured.iter().copied()).collect::<HashSet<_>>().len()
    }

    /// The answer to whether the plan is worth installing.
    pub fn verdict(&self) -> String {
        let today: Vec<f64> = self.routers.iter().map(|router| router.today).collect();
        let proposed: Vec<f64> = self.routers.iter().map(|router| router.proposed).collect();
        let typical = |speeds: &[f64]| speed(geometric_mean(speeds.iter().map(|&mbps| (mbps, 1.0))));
        let least = |speeds: &[f64]| speed(speeds.iter().copied().fold(f64::INFINITY, f64::min));
        let ran_out = self.plan.termination.as_ref().is_some_and(|it| it.limit() == v1::Limit::Time);
        match self.changed_routers() {
            0 if self.plan.options.is_some_and(|options| options.max_retunes == Some(0)) => {
                format!(
                    "On today's channels the typical router gets {} Mbit/s, and the slowest {}",
                    typical(&proposed),
                    least(&proposed)
                )
            }
            0 => format!(
                "No change of channels was found that gains anything{}, so {}. The typical router gets {} Mbit/s",
                if ran_out { " before the time ran out" } else { "" },
                if self.plan.changes.is_some() { "no radio needs retuning" } else { "there is nothing to install" },
                typical(&proposed)
            ),
            count if !self.retunes() => format!(
                "No radio changes its channel, but new ones must be set up on {count} router{}. The typical router then gets {} Mbit/s",
                plural(count),
                typical(&proposed)
            ),
            count => format!(
                "Changing {count} router{} should take the typical one from {} to {} Mbit/s, and the slowest from {} to {}",
                plural(count),
                typical(&today),
                typical(&proposed),
                least(&today),
                least(&proposed)
            ),
        }
    }

    pub fn winners_and_losers(&self) -> String {
        let losers: Vec<_> = self.routers.iter().filter(|it| it.loses()).collect();
        let gaining = self.routers.iter().filter(|it| it.gains()).count();
        let same = self.routers.len() - gaining - losers.len();
        let counts = format!("faster: {gaining}; about the same: {same}; slower: {}", losers.len());
        if losers.is_empty() {
            return counts;
        }
        format!("{counts}, namely {}", listing(losers.iter().map(|it| format!("{} ({})", quote(it.name), it.change()))))
    }

    /// The part of the gain in the mean share that each of the plan's steps has brought so far.
    pub fn parts_of_gain(&self) -> Vec<(&'a v1::ChangeStep, f64)> {
        let today = self.plan.comparison.map_or(0.0, |it| it.today_proportional_mean());
        let whole = self.plan.proportional_mean() - today;
        if whole <= 0.0 {
            return Vec::new();
        }
        self.plan.steps.iter().map(|step| (step, (step.proportional_mean - today) / whole)).collect()
    }

    /// Where to stop for half of the gain, and for most of it. Nothing if that takes all the changes.
    pub fn shortcuts(&self) -> Option<Phrase> {
        let parts = self.parts_of_gain();
        let first_with = |least: f64| parts[..parts.len().saturating_sub(1)].iter().find(|(_, part)| *part >= least);
        let mut stops: Vec<_> = [0.5, 0.8].into_iter().filter_map(first_with).collect();
        stops.dedup_by_key(|(step, _)| step.retunes);
        let words = |(step, part): &(&v1::ChangeStep, f64)| {
            let (count, retunes) = (step.changed_nodes as usize, step.retunes);
            let gain = format!("{:.0}% of the gain with {count} router{}", 100.0 * part, plural(count));
            phrase!(gain, " (", field::MAX_RETUNES.number(retunes), ")")
        };
        (!stops.is_empty()).then(|| Phrase::joined(stops.into_iter().map(words), "; "))
    }
}

/// What the figures of a CSMA plan rest on. Nothing for a plan whose schedule is run.
pub fn basis(plan: &v1::Plan) -> Option<&'static str> {
    let options = plan.options.filter(|options| options.access() == v1::Access::Csma)?;
    Some(match options.routing() {
        v1::Routing::Unspecified | v1::Routing::Planned => {
            "these rates are estimates, and need the planned routes and each source held to its limit"
        }
        _ => {
            "predicted for TCP on the mesh's own routes, with everyone busy at once; in simulation about four in \
             five users got between half and twice their prediction, and three in five on crowded channels"
        }
    })
}
