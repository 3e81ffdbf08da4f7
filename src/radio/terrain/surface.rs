//! The heights along the paths between sites.

use std::collections::HashMap;

use rayon::prelude::*;

use super::{Elevation, Place, blocks::Blocks};
use crate::api::{Fault, field, phrase};

/// A great circle is followed in straight legs on the grid. Legs of this length, times the root of a cell's size in
/// metres, stray by a small part of a cell in any usual projection.
const LEG_M: f64 = 2000.0;

/// Sites closer than this stand on one spot, and are taken to be this far apart.
const LEAST_DISTANCE_M: f64 = 0.01;

pub struct Surface {
    sites: Vec<Place>,
    pairs: Vec<[usize; 2]>,
    blocks: Blocks,
    /// Of the sites, on the blocks. Absent for those that have no height.
    positions: Vec<Option<[f64; 2]>>,
    /// For long paths, by pair: the positions at which their legs meet.
    bends: HashMap<usize, Vec<[f64; 2]>>,
    pub warnings: Vec<String>,
}

/// The surface under a path.
#[derive(Default)]
pub struct Profile {
    pub distance_m: f64,
    /// The heights of the two sites' own cells.
    pub ends_m: [f32; 2],
    /// Of the way, ascending and strictly between 0 and 1. There is at least one.
    pub fractions: Vec<f32>,
    pub heights_m: Vec<f32>,
}

impl Surface {
    /// Reads what lies under `sites` and between their `pairs`.
    pub fn load(elevation: &Elevation, sites: Vec<Place>, pairs: Vec<[usize; 2]>) -> Result<Self, Fault> {
        let (grid, cell_m) = elevation.grid_for(&sites)?;
        let too_much = || {
            Fault::new(format!("the paths cross too many cells of {cell_m:.3} m")).remedy(phrase!(
                "lower ",
                field::MAX_DISTANCE_M,
                ", or use a coarser file or fewer sites"
            ))
        };
        let positions: Vec<_> =
            sites.iter().map(|&site| grid.position_of(site).filter(|_| elevation.may_hold(site))).collect();
        let mut bends = HashMap::new();
        for (pair, &[a, b]) in
            pairs.iter().enumerate().filter(|(_, ends)| ends.iter().all(|&end| positions[end].is_some()))
        {
            let legs = (sites[a].distance_m(sites[b]) / (LEG_M * cell_m.max(1.0).sqrt())).ceil() as usize;
            if legs > 1 {
                let along = (1..legs).map(|leg| grid.position_of(sites[a].toward(sites[b], leg as f64 / legs as f64)));
                bends.insert(pair, along.collect::<Option<Vec<_>>>().ok_or_else(too_much)?);
            }
        }
        let all = positions.iter().flatten().chain(bends.values().flatten()).copied();
        let blocks = Blocks::around(all).ok_or_else(too_much)?;
        let mut surface = Self { sites, pairs, blocks, positions, bends, warnings: Vec::new() };
        surface.want_paths();
        if surface.blocks.wants_too_much() {
            return Err(too_much());
        }
        surface.warnings = elevation.fill(&mut surface.blocks, grid, usize::MAX)?;

        // A site needs a real height, even where holes between sites are to be filled.
        for position in &mut surface.positions {
            position.take_if(|position| surface.blocks.height(cell_of(*position)).is_nan());
        }
        if surface.positions.iter().all(Option::is_none) {
            return Err("all sites are in holes of the elevation data, or outside it".into());
        }
        if let Some(height_m) = elevation.reading.hole_height_m {
            surface.blocks.fill_holes(height_m);
        }
        Ok(surface)
    }

    /// Makes all positions count from the blocks' origin, and asks for the blocks under sites and paths.
    fn want_paths(&mut self) {
        for position in self.positions.iter_mut().flatten().chain(self.bends.values_mut().flatten()) {
            *position = [0, 1].map(|axis| position[axis] - self.blocks.origin[axis]);
        }
        for &position in self.positions.iter().flatten() {
            self.blocks.want_line(position, position);
        }
        for pair in 0..self.pairs.len() {
            for leg in self.course(pair).unwrap_or_default().windows(2) {
                self.blocks.want_line(leg[0], leg[1]);
            }
        }
    }

    /// From end to end.
    fn course(&self, pair: usize) -> Option<Vec<[f64; 2]>> {
        let [from, to] = self.pairs[pair].map(|site| self.positions[site]);
        Some([&[from?][..], self.bends.get(&pair).map_or(&[][..], Vec::as_slice), &[to?]].concat())
    }

    /// Nothing in a hole, or outside the data.
    pub fn height_m(&self, site: usize) -> Option<f32> {
        Some(self.blocks.height(cell_of(self.positions[site]?)))
    }

    /// What `look` makes of each pair, in order. It gets no profile if any of the path has no height.
    pub fn map<T: Send>(&self, threads: usize, look: impl Fn([usize; 2], Option<&Profile>) -> T + Sync) -> Vec<T> {
        self.map_some(threads, |_| true, |ends, profile| Some(look(ends, profile)))
    }

    /// The same for the pairs that are `wanted`, and of which `look` makes anything. The others' paths are not traced.
    pub fn map_some<T: Send>(
        &self,
        threads: usize,
        wanted: impl Fn([usize; 2]) -> bool + Sync,
        look: impl Fn([usize; 2], Option<&Profile>) -> Option<T> + Sync,
    ) -> Vec<T> {
        let one = |profile: &mut Profile, pair: usize| {
            let ends = Some(self.pairs[pair]).filter(|&ends| wanted(ends))?;
            let is_whole = self.trace(pair, profile).is_some();
            look(ends, is_whole.then_some(profile))
        };
        let all = 0..self.pairs.len();
        match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
            Ok(pool) => pool.install(|| all.into_par_iter().map_init(Profile::default, one).flatten_iter().collect()),
            Err(_) => all.filter_map(|pair| one(&mut Profile::default(), pair)).collect(),
        }
    }

    fn trace(&self, pair: usize, profile: &mut Profile) -> Option<()> {
        let ([a, b], course) = (self.pairs[pair], self.course(pair)?);
        profile.distance_m = self.sites[a].distance_m(self.sites[b]).max(LEAST_DISTANCE_M);
        profile.ends_m = [self.height_m(a)?, self.height_m(b)?];
        profile.fractions.clear();
        profile.heights_m.clear();
        for leg in 0..course.len() - 1 {
            self.trace_leg(&course, leg, profile);
        }
        if profile.fractions.is_empty() {
            profile.fractions.push(0.5);
            profile
                .heights_m
                .push(self.blocks.height(cell_of([0, 1].map(|axis| course[0][axis].midpoint(course[1][axis])))));
        }
        // Without an early exit, the compiler tests many heights at once.
        let has_hole = profile.heights_m.iter().fold(false, |found, height| found | height.is_nan());
        (!has_hole).then_some(())
    }

    /// Takes one cell in each column that the leg crosses, or in each row if it is steep, but not those of the sites.
    fn trace_leg(&self, course: &[[f64; 2]], leg: usize, profile: &mut Profile) {
        let (from, to, legs) = (course[leg], course[leg + 1], course.len() - 1);
        let main = usize::from((to[1] - from[1]).abs() > (to[0] - from[0]).abs());
        let (side, direction) = (1 - main, (to[main] - from[main]).signum());
        // Mirrored if need be, so that the leg runs toward higher numbers.
        let (start, end) = (direction * from[main], direction * to[main]);
        let first = if leg == 0 { start.floor() + 1.5 } else { (start - 0.5).ceil() + 0.5 };
        let last = if leg == legs - 1 { end.floor() - 0.5 } else { (end - 0.5).ceil() - 0.5 };
        let steps = 0..(last - first + 1.0) as u32;

        let slope = (to[side] - from[side]) / (end - start);
        let (mut position, mut stride) = ([0.0; 2], [0.0; 2]);
        (position[main], position[side]) = (direction * first, from[side] + slope * (first - start));
        (stride[main], stride[side]) = (direction, slope);
        self.blocks.append_heights(position, stride, steps.len(), &mut profile.heights_m);

        let per_step = 1.0 / (end - start) / legs as f64;
        let first_fraction = leg as f64 / legs as f64 + (first - start) * per_step;
        profile.fractions.extend(steps.map(|step| (first_fraction + f64::from(step) * per_step) as f32));
    }
}

fn cell_of(position: [f64; 2]) -> [usize; 2] {
    position.map(|it| it as u32 as usize)
}
