//! Remembers which pairs of links conflict. The cliques of a proof overlap so much that most pairs come up many times.

use std::collections::BTreeMap;

use super::flaw::{Flaw, Steps};
use crate::{model::LinkId, verify::interference::Rules};

/// Asking the interference model about a pair takes about as long as this many other steps.
const STEPS_PER_PAIR: usize = 16;

/// One bit for each of 64 links with consecutive ids.
#[derive(Clone, Copy, Default)]
struct Word {
    tested: u64,
    compatible: u64,
}

/// By link: what is known about the links with lower ids.
#[derive(Clone)]
pub struct Pairs(Vec<BTreeMap<usize, Word>>);

fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}

impl Pairs {
    pub fn new(links: usize) -> Self {
        Self(vec![BTreeMap::new(); links])
    }

    /// Shows `visit` each pair of `links` that can send together on one channel. `links` must be strictly ascending.
    pub fn each_compatible(
        &mut self,
        (rules, steps): (&mut Rules, &mut Steps),
        links: &[LinkId],
        mut visit: impl FnMut(LinkId, LinkId) -> Result<(), Flaw>,
    ) -> Result<(), Flaw> {
        // The links before the present one, as words of bits with their numbers.
        let mut earlier: Vec<(usize, u64)> = Vec::new();
        for &link in links {
            for &(number, members) in &earlier {
                let (word, other) = (self.0[link].entry(number).or_default(), |bit| LinkId::from(64 * number + bit));
                let untested = members & !word.tested;
                steps.spend(1 + STEPS_PER_PAIR * untested.count_ones() as usize)?;
                for bit in ones(untested) {
                    word.compatible |= u64::from(!rules.always_conflict(link, other(bit))) << bit;
                }
                word.tested |= members;
                for bit in ones(members & word.compatible) {
                    visit(other(bit), link)?;
                }
            }
            let (number, bit) = (usize::from(link) / 64, 1 << (usize::from(link) % 64));
            match earlier.last_mut().filter(|(last, _)| *last == number) {
                Some((_, members)) => *members |= bit,
                None => earlier.push((number, bit)),
            }
        }
        Ok(())
    }
}
