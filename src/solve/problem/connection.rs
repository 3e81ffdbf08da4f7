//! An exhaustive search for fixed channels that give every demand a path, for when annealing has found none.

use super::kept_paths::{self, KeptPaths};
use crate::model::{Assignment, NodeId, Scenario, unreachable_demands};

/// The search tries at most this many channels, divided by the number of links and nodes, which keeps a refusal quick.
const MOST_WORK: usize = 2_000_000;

/// A channel for every fixed radio, within the limit on retunes and without cutting a path of today. Nothing if there
/// is no such choice, or if the network is too large to find out.
pub fn connecting_channels(scenario: &Scenario) -> Option<Assignment> {
    let size = scenario.network.links.len() + scenario.network.nodes.len();
    let mut search = Search {
        scenario,
        kept_paths: kept_paths::today(scenario),
        tries_left: MOST_WORK / size,
        chosen: Assignment::new(),
    };
    search.complete().then_some(search.chosen)
}

struct Search<'a> {
    scenario: &'a Scenario,
    kept_paths: Vec<KeptPaths>,
    tries_left: usize,
    chosen: Assignment,
}

impl Search<'_> {
    /// The radios without a channel count as able to hop. If even that leaves someone out, so does every choice for them.
    fn is_possible(&mut self) -> bool {
        self.tries_left = self.tries_left.saturating_sub(1);
        self.tries_left > 0
            && self.scenario.operation.allows_retunes(&self.chosen)
            && unreachable_demands(self.scenario, &self.chosen).is_empty()
            && kept_paths::cut(self.scenario, &self.kept_paths, &self.chosen).is_empty()
    }

    /// Chooses for the radio with the fewest possible channels first, which meets a dead end soonest.
    fn complete(&mut self) -> bool {
        let (network, today) = (&self.scenario.network, &self.scenario.operation.today);
        let mut tightest: Option<((NodeId, u8), Vec<_>)> = None;
        for (&radio, current) in today {
            if self.chosen.contains_key(&radio) {
                continue;
            }
            let mut channels = network.nodes[radio.0].radios[usize::from(radio.1)].channels.clone();
            channels.sort_by_key(|channel| channel != current);
            channels.retain(|&channel| {
                self.chosen.insert(radio, channel);
                self.is_possible()
            });
            self.chosen.remove(&radio);
            let is_forced = channels.len() <= 1;
            if tightest.as_ref().is_none_or(|(_, fewest)| channels.len() < fewest.len()) {
                tightest = Some((radio, channels));
            }
            if is_forced {
                break;
            }
        }
        let Some((radio, channels)) = tightest else { return true };
        for channel in channels {
            self.chosen.insert(radio, channel);
            if self.complete() {
                return true;
            }
        }
        self.chosen.remove(&radio);
        false
    }
}
