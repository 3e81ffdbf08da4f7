//! The load on each row, and what a move would make of it.

use super::{
    rows::{RowBlock, Rows, WIDTH, highest_of},
    space::WayId,
    trees::Change,
};

/// Loads count as no less and no more than this, which keeps their powers within the normal range of `f32`.
const LEAST_LOAD: f32 = 0.15;
const MOST_LOAD: f32 = 8.0;

/// A load to the power 2^`squarings`.
pub fn power(load: f32, squarings: u32) -> f32 {
    (0..squarings).fold(load.clamp(LEAST_LOAD, MOST_LOAD), |power, _| power * power)
}

#[derive(Default)]
pub struct Loads {
    pub blocks: Vec<RowBlock>,
    /// By way: the hops that use it.
    users: Vec<i32>,
    /// By block: what the staged changes add.
    staged: Vec<RowBlock>,
    is_touched: Vec<bool>,
    touched: Vec<usize>,
}

impl Loads {
    /// Starts again from the loads that `changes` put on idle rows.
    pub fn reset(&mut self, rows: &Rows, ways: usize, changes: &[Change], mbps: impl Fn(&Change) -> f64) {
        self.blocks.clone_from(&rows.idle);
        self.users = vec![0; ways];
        self.staged = vec![[0.0; WIDTH]; rows.idle.len()];
        self.is_touched = vec![false; rows.idle.len()];
        self.touched.clear();
        for change in changes.chunks(1) {
            self.stage(rows, change, &mbps);
            self.commit(change);
        }
    }

    /// `changes` name each way once, unless radios hop.
    pub fn stage(&mut self, rows: &Rows, changes: &[Change], mbps: impl Fn(&Change) -> f64) {
        for change in changes {
            let (mbps, users) = (mbps(change), self.users[change.way]);
            if mbps != 0.0 {
                rows.visit(change.way, change.hops, |block, own, factor| self.add(block, own, (factor * mbps) as f32));
            }
            if (users > 0) != (users + change.users > 0) {
                rows.wake(change.way, |block, rise| self.add(block, rise, change.users.signum() as f32));
            }
        }
    }

    fn add(&mut self, block: usize, own: &RowBlock, factor: f32) {
        if !std::mem::replace(&mut self.is_touched[block], true) {
            self.touched.push(block);
        }
        let staged = &mut self.staged[block];
        for cell in 0..WIDTH {
            staged[cell] += factor * own[cell];
        }
    }

    /// What the staged changes add to the sum of the loads' powers.
    pub fn energy_change(&self, squarings: u32) -> f64 {
        match squarings {
            ..=2 => self.energy_change_at::<2>(),
            3 => self.energy_change_at::<3>(),
            4 => self.energy_change_at::<4>(),
            _ => self.energy_change_at::<5>(),
        }
    }

    fn energy_change_at<const SQUARINGS: u32>(&self) -> f64 {
        let mut sums = [0.0; WIDTH];
        for &block in &self.touched {
            let (old, added) = (&self.blocks[block], &self.staged[block]);
            for cell in 0..WIDTH {
                sums[cell] += power(old[cell] + added[cell], SQUARINGS) - power(old[cell], SQUARINGS);
            }
        }
        sums.iter().sum::<f32>().into()
    }

    /// Whether the staged changes raise a row, and leave it above `most`.
    pub fn raises_above(&self, most: f32) -> bool {
        let cells = self.touched.iter().flat_map(|&block| self.blocks[block].iter().zip(&self.staged[block]));
        cells.into_iter().any(|(old, &added)| added > 1e-6 && old + added > most)
    }

    pub fn commit(&mut self, changes: &[Change]) {
        for change in changes {
            self.users[change.way] += change.users;
        }
        for &block in &self.touched {
            for cell in 0..WIDTH {
                self.blocks[block][cell] += self.staged[block][cell];
            }
        }
        self.discard();
    }

    pub fn discard(&mut self) {
        for block in self.touched.drain(..) {
            (self.staged[block], self.is_touched[block]) = ([0.0; WIDTH], false);
        }
    }

    pub fn highest(&self) -> f64 {
        self.blocks.as_flattened().iter().copied().fold(0.0, f32::max).into()
    }

    /// The highest load among the rows of a way.
    pub fn heat(&self, rows: &Rows, way: WayId, hops: [bool; 2]) -> f32 {
        let mut heat = 0.0_f32;
        rows.visit(way, hops, |block, own, _| heat = heat.max(highest_of(&self.blocks[block], own)));
        heat
    }
}
