//! Checks by exhaustive search that no conflict-free set of weighted options is heavier than claimed.

use fixedbitset::FixedBitSet;

use crate::{
    model::{LinkId, Network, Tuning},
    verify::interference::Rules,
};

/// The check fails on more options than this, and after comparing this many options with a clique.
const MOST_OPTIONS: usize = 2000;
const MOST_STEPS: usize = 50_000_000;

/// Whether no conflict-free set of these options weighs more than `most`. False also if the search is too large to finish.
pub fn options_weigh_at_most(
    network: &Network,
    rules: &mut Rules,
    options: &[(LinkId, Tuning, f64)],
    most: f64,
) -> bool {
    let radios = |link: LinkId, it: Tuning| {
        [(network.links[link].source, it.source_radio), (network.links[link].target, it.target_radio)]
    };
    let conflict = |(link, tuning): (LinkId, Tuning), (other, other_tuning): (LinkId, Tuning)| {
        let shares_radio = radios(link, tuning).iter().any(|radio| radios(other, other_tuning).contains(radio));
        shares_radio || (network.overlap(tuning.channel, other_tuning.channel) && rules.conflict(link, other))
    };
    is_at_most(options.iter().map(|&(link, tuning, weight)| ((link, tuning), weight)).collect(), conflict, most)
}

/// The same for links on one channel.
pub fn links_weigh_at_most(rules: &mut Rules, links: &[(LinkId, f64)], most: f64) -> bool {
    is_at_most(links.to_vec(), |link, other| rules.conflict(link, other), most)
}

fn is_at_most<T: Copy>(mut options: Vec<(T, f64)>, mut conflict: impl FnMut(T, T) -> bool, most: f64) -> bool {
    if options.len() > MOST_OPTIONS {
        return false;
    }
    options.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut conflicts = vec![FixedBitSet::with_capacity(options.len()); options.len()];
    for a in 0..options.len() {
        for b in 0..a {
            if conflict(options[a].0, options[b].0) {
                conflicts[a].insert(b);
                conflicts[b].insert(a);
            }
        }
    }
    let mut search = SetSearch { weights: options.iter().map(|it| it.1).collect(), conflicts, steps: 0 };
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
