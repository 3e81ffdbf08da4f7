//! Checks by exhaustive search that no conflict-free set is heavier than claimed.

use fixedbitset::FixedBitSet;

use super::flaw::{Flaw, Steps};

/// Branch and bound over some links or options. They are numbered by falling weight.
pub struct SetSearch<'a> {
    pub weights: Vec<f64>,
    /// For each, the others that can send beside it.
    pub compatible: Vec<FixedBitSet>,
    pub steps: &'a mut Steps,
}

impl SetSearch<'_> {
    pub fn all_sets_weigh_at_most(&mut self, most: f64) -> Result<bool, Flaw> {
        let mut all = FixedBitSet::with_capacity(self.weights.len());
        all.insert_range(..);
        self.stays_within(all, most)
    }

    /// Whether every conflict-free set within `open` weighs at most `room`.
    fn stays_within(&mut self, mut open: FixedBitSet, room: f64) -> Result<bool, Flaw> {
        self.steps.spend(open.count_ones(..) * open.as_slice().len())?;
        // A set that is too heavy has one of these, so each is tried in turn.
        for member in self.uncovered(&open, room).ones() {
            open.remove(member);
            let left = room - self.weights[member];
            if left < 0.0 || !self.stays_within(&open & &self.compatible[member], left)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What is left of `open` after taking out cliques whose heaviest members weigh at most `room` together. A set has
    /// at most one member of each clique.
    fn uncovered(&self, open: &FixedBitSet, mut room: f64) -> FixedBitSet {
        let (mut uncovered, mut joinable) = (open.clone(), open.clone());
        for heaviest in open.ones() {
            if !uncovered[heaviest] || self.weights[heaviest] > room {
                continue;
            }
            room -= self.weights[heaviest];
            joinable.clone_from(&uncovered);
            joinable.remove_range(..heaviest);
            while let Some(member) = joinable.minimum() {
                uncovered.remove(member);
                joinable.remove(member);
                joinable.difference_with(&self.compatible[member]);
            }
        }
        uncovered
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;

    #[test]
    fn it_agrees_with_trying_every_set() {
        const COUNT: usize = 10;
        for seed in 0..300 {
            let mut random = Pcg64Mcg::seed_from_u64(seed);
            let mut weights: Vec<f64> = (0..COUNT).map(|_| random.random_range(1..9).into()).collect();
            weights.sort_by(|a, b| b.total_cmp(a));
            let (mut compatible, density) = (vec![FixedBitSet::with_capacity(COUNT); COUNT], random.random());
            for (a, b) in (0..COUNT).flat_map(|a| (0..a).map(move |b| (a, b))).filter(|_| random.random_bool(density)) {
                compatible[a].insert(b);
                compatible[b].insert(a);
            }
            let members = |set: usize| (0..COUNT).filter(move |member| set >> member & 1 == 1);
            let is_free = |&set: &usize| members(set).all(|a| members(set).all(|b| a == b || compatible[a][b]));
            let weight = |set: usize| members(set).map(|member| weights[member]).sum();
            let most = (0..1 << COUNT).filter(is_free).map(weight).fold(0.0, f64::max);
            let mut search = SetSearch { weights, compatible, steps: &mut Steps(u64::MAX) };
            assert_eq!([most, most - 0.5].map(|it| search.all_sets_weigh_at_most(it)), [Ok(true), Ok(false)], "{seed}");
        }
    }
}
