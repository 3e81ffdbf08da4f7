//! A number for each vertex, laid out for vector instructions.
//!
//! The widest instructions that the processor has are chosen at run time. Each vertex gets the same arithmetic under all
//! of them, and nothing is summed across vertices, so plans do not depend on the processor.

use std::ops::{Index, IndexMut};

use fearless_simd::{Level, dispatch, f32x16, mask32x16, prelude::*};

use super::subset::{Mask, Subset, WIDTH, vertices_in};

/// The vertices in one vector.
const LANES: usize = 16;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Group([[f32; LANES]; WIDTH / LANES]);

/// The places after the last vertex, up to a whole group, count as vertices that weigh nothing.
#[derive(Clone)]
pub struct Weights {
    groups: Vec<Group>,
    instructions: Level,
}

impl Weights {
    pub fn zeros(groups: usize) -> Self {
        Self { groups: vec![Group([[0.0; LANES]; WIDTH / LANES]); groups], instructions: Level::new() }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.groups.copy_from_slice(&other.groups);
    }

    /// Becomes `factor` times `other` where that is positive, and minus infinity elsewhere.
    pub fn scale_positive(&mut self, other: &Self, factor: f32) {
        dispatch!(self.instructions, simd => {
            let never = f32x16::splat(simd, f32::NEG_INFINITY);
            for (group, other) in self.groups.iter_mut().zip(&other.groups) {
                for (lanes, weights) in group.0.iter_mut().zip(&other.0) {
                    let weights = f32x16::from_slice(simd, weights);
                    weights.simd_gt(0.0).select(weights * factor, never).store_slice(lanes);
                }
            }
        });
    }

    /// Sets to 0 the vertices in these masks, one for each group.
    pub fn clear(&mut self, masks: &[Mask]) {
        dispatch!(self.instructions, simd => {
            for (group, &mask) in self.groups.iter_mut().zip(masks) {
                for (vector, lanes) in group.0.iter_mut().enumerate() {
                    let chosen = mask32x16::from_bitmask(simd, u64::from(mask >> (vector * LANES)));
                    chosen.select(f32x16::splat(simd, 0.0), f32x16::from_slice(simd, lanes)).store_slice(lanes);
                }
            }
        });
    }

    pub fn subtract(&mut self, set: &[Subset], amount: f32) {
        let groups = self.groups.as_mut_slice();
        dispatch!(self.instructions, simd => {
            for subset in set {
                for (vector, lanes) in groups[subset.group()].0.iter_mut().enumerate() {
                    let chosen = mask32x16::from_bitmask(simd, u64::from(subset.mask >> (vector * LANES)));
                    let before = f32x16::from_slice(simd, lanes);
                    chosen.select(before - amount, before).store_slice(lanes);
                }
            }
        });
    }

    /// Sets the masks, one for each group, to the vertices with a positive number.
    pub fn mark_positive(&self, masks: &mut [Mask]) {
        dispatch!(self.instructions, simd => {
            for (group, mask) in self.groups.iter().zip(masks) {
                *mask = 0;
                for (vector, lanes) in group.0.iter().enumerate() {
                    *mask |= (f32x16::from_slice(simd, lanes).simd_gt(0.0).to_bitmask() << (vector * LANES)) as Mask;
                }
            }
        });
    }

    /// Adds the vertices of `set` with a positive number to `found` and to the masks `seen`, unless those have them.
    pub fn find_positive(&self, set: &[Subset], seen: &mut [Mask], found: &mut Vec<usize>) {
        let groups = self.groups.as_slice();
        dispatch!(self.instructions, simd => {
            for subset in set {
                let mut positive = 0;
                for (vector, lanes) in groups[subset.group()].0.iter().enumerate() {
                    positive |= f32x16::from_slice(simd, lanes).simd_gt(0.0).to_bitmask() << (vector * LANES);
                }
                let new = positive as Mask & subset.mask & !seen[subset.group()];
                if new != 0 {
                    seen[subset.group()] |= new;
                    for vertex in vertices_in(subset.group(), new) {
                        found.push(vertex);
                    }
                }
            }
        });
    }
}

impl Index<usize> for Weights {
    type Output = f32;

    fn index(&self, vertex: usize) -> &f32 {
        &self.groups[vertex / WIDTH].0.as_flattened()[vertex % WIDTH]
    }
}

impl IndexMut<usize> for Weights {
    fn index_mut(&mut self, vertex: usize) -> &mut f32 {
        &mut self.groups[vertex / WIDTH].0.as_flattened_mut()[vertex % WIDTH]
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use rand_pcg::Pcg64Mcg;

    use super::{super::subset::insert, *};

    #[test]
    fn the_oldest_and_the_widest_instructions_give_what_plain_arithmetic_does() {
        for instructions in [Level::baseline(), Level::new()] {
            agrees_with_plain_arithmetic(instructions);
        }
    }

    fn agrees_with_plain_arithmetic(instructions: Level) {
        let (random, count) = (&mut Pcg64Mcg::new(1), 5 * WIDTH);
        let mut plain: Vec<f32> = (0..count).map(|_| random.random()).collect();
        let mut weights = Weights { instructions, ..Weights::zeros(5) };
        for (vertex, &weight) in plain.iter().enumerate() {
            weights[vertex] = weight;
        }
        for _ in 0..20 {
            let members: Vec<usize> = (0..count).filter(|_| random.random_bool(0.4)).collect();
            let (mut set, amount) = (Vec::new(), random.random_range(-0.2..0.3));
            for &vertex in &members {
                insert(&mut set, vertex);
                plain[vertex] -= amount;
            }
            weights.subtract(&set, amount);
            assert!((0..count).all(|vertex| weights[vertex].to_bits() == plain[vertex].to_bits()));

            let (mut seen, mut found) = ([0; 5], Vec::new());
            weights.find_positive(&set, &mut seen, &mut found);
            weights.find_positive(&set, &mut seen, &mut found);
            assert_eq!(found, Vec::from_iter(members.into_iter().filter(|&vertex| plain[vertex] > 0.0)));
        }

        let (masks, mut scaled): ([Mask; 5], _) = (random.random(), weights.clone());
        weights.clear(&masks);
        scaled.scale_positive(&weights, 0.7);
        for (vertex, &weight) in plain.iter().enumerate() {
            let stays = weight > 0.0 && masks[vertex / WIDTH] >> (vertex % WIDTH) & 1 == 0;
            assert_eq!(scaled[vertex], if stays { 0.7 * weight } else { f32::NEG_INFINITY });
        }
    }
}
