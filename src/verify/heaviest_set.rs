//! Checks by exhaustive search that no conflict-free set of weighted options is heavier than claimed.

use fixedbitset::FixedBitSet;

use super::interference::Rules;
use crate::model::{LinkId, Network, Tuning};

/// The check fails on more options than this, and after comparing this many options with a clique.
const MOST_OPTIONS: usize = 2000;
const MOST_STEPS: usize = 50_000_000;

/// False if a heavier set exists, and also if the search is too large to finish.
pub fn is_at_most(network: &Network, rules: &mut Rules, options: &[(LinkId, Tuning, f64)], most: f64) -> bool {
    if options.len() > MOST_OPTIONS {
        return false;
    }
    let mut options = options.to_vec();
    options.sort_by(|a, b| b.2.total_cmp(&a.2));
    let radios = |link: LinkId, it: Tuning| {
        [(network.links[link].source, it.source_radio), (network.links[link].target, it.target_radio)]
    };
    let mut conflicts = vec![FixedBitSet::with_capacity(options.len()); options.len()];
    for (a, &(link, tuning, _)) in options.iter().enumerate() {
        for (b, &(other, other_tuning, _)) in options[..a].iter().enumerate() {
            let shares_radio = radios(link, tuning).iter().any(|radio| radios(other, other_tuning).contains(radio));
            if shares_radio || (network.overlap(tuning.channel, other_tuning.channel) && rules.conflict(link, other)) {
                conflicts[a].insert(b);
                conflicts[b].insert(a);
            }
        }
    }
    let mut search = SetSearch { weights: options.iter().map(|it| it.2).collect(), conflicts, steps: 0 };
    search.stays_within(&(0..options.len()).collect::<Vec<_>>(), most)
}

/// Branch and bound over options numbered by falling weight.
struct SetSearch {
    weights: Vec<f64>,
    conflicts: Vec<FixedBitSet>,
    steps: usize,
}

impl SetSearch {
    /// Whether every conflict-free set of the `open` options weighs at most `room`.
    fn stays_within(&mut self, open: &[usize], room: f64) -> bool {
        for (place, &first) in open.iter().enumerate() {
            if self.clique_bound(&open[place..]) <= room {
                return true;
            }
            let rest: Vec<usize> = open[place + 1..].iter().copied().filter(|&it| !self.conflicts[first][it]).collect();
            if self.weights[first] > room
                || self.steps > MOST_STEPS
                || !self.stays_within(&rest, room - self.weights[first])
            {
                return false;
            }
        }
        true
    }

    /// Covers the options by cliques. A set has at most one option of each, at best its first.
    fn clique_bound(&mut self, open: &[usize]) -> f64 {
        // For each clique, the options that conflict with all of its members.
        let (mut joinable, mut bound) = (Vec::<FixedBitSet>::new(), 0.0);
        for &option in open {
            self.steps += joinable.len() + 1;
            match joinable.iter_mut().find(|it| it[option]) {
                Some(clique) => clique.intersect_with(&self.conflicts[option]),
                None => {
                    joinable.push(self.conflicts[option].clone());
                    bound += self.weights[option];
                }
            }
        }
        bound
    }
}
