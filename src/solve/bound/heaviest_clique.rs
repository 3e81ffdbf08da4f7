//! Branch and bound for the heaviest clique of a small graph.

/// Vertices, as many as fit a word.
pub type Set = u128;

pub fn members_of(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

pub struct Heaviest {
    /// The heaviest clique found, if it beats the given weight.
    pub members: Option<Set>,
    /// No clique weighs more. Absent if the branches ran out.
    pub bound: Option<f64>,
}

/// Searches in at most so many `branches`. `weights` must fall, and be no more than a [`Set`] holds.
pub fn heaviest_clique(
    weights: Vec<f64>,
    are_adjacent: impl Fn(usize, usize) -> bool,
    to_beat: f64,
    branches: usize,
) -> Heaviest {
    let mut adjacent = vec![0; weights.len()];
    for a in 0..weights.len() {
        for b in (0..a).filter(|&b| are_adjacent(a, b)) {
            adjacent[a] |= 1 << b;
            adjacent[b] |= 1 << a;
        }
    }
    let all = (0..weights.len()).fold(0, |all, vertex| all | 1 << vertex);
    let mut search = CliqueSearch { adjacent, weights, best: None, to_beat, branches_left: branches };
    search.extend(0, 0.0, all);
    Heaviest { members: search.best, bound: (search.branches_left > 0).then_some(search.to_beat) }
}

struct CliqueSearch {
    adjacent: Vec<Set>,
    weights: Vec<f64>,
    best: Option<Set>,
    to_beat: f64,
    branches_left: usize,
}

impl CliqueSearch {
    fn extend(&mut self, clique: Set, weight: f64, mut candidates: Set) {
        if candidates == 0 && weight > self.to_beat {
            (self.best, self.to_beat) = (Some(clique), weight);
        }
        while candidates != 0 && self.branches_left > 0 && weight + self.colour_bound(candidates) > self.to_beat {
            self.branches_left -= 1;
            let vertex = candidates.trailing_zeros() as usize;
            candidates &= candidates - 1;
            self.extend(clique | 1 << vertex, weight + self.weights[vertex], candidates & self.adjacent[vertex]);
        }
    }

    /// A clique has at most one vertex of each independent set, at best its first.
    fn colour_bound(&self, mut uncoloured: Set) -> f64 {
        let mut bound = 0.0;
        while uncoloured != 0 {
            bound += self.weights[uncoloured.trailing_zeros() as usize];
            let mut compatible = uncoloured;
            while compatible != 0 {
                let vertex = compatible.trailing_zeros() as usize;
                uncoloured &= !(1 << vertex);
                compatible &= !(self.adjacent[vertex] | 1 << vertex);
            }
        }
        bound
    }
}
