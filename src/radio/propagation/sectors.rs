//! Turns the sectors of one site, so that together they cover what they should.

use super::station::Antenna;
use crate::radio::antenna::{Direction, Pointing};

/// A covered target is worth 1, less this for each dB that the pattern loses. So sectors spread out over their targets.
const WORTH_PER_DB: f64 = 0.02;

/// A further sector must be this much better for a target that is covered, or two would point the same way.
const LEAST_IMPROVEMENT_DB: f64 = 2.0;

/// Brackets tilt a sector by about this much at most.
const STEEPEST_DEG: i32 = 30;

/// Each sector is turned this often, in view of where the others point by then.
const ROUNDS: usize = 3;

/// A peer that the sectors could serve.
pub struct Target {
    pub direction: Direction,
    pub weight: f64,
    /// By antenna: how much more its pattern may lose before the link fails. Negative for one that cannot serve it.
    pub spare_db: Vec<f64>,
}

impl Target {
    fn worth(&self, (place, antenna): (usize, &Antenna), pointing: Pointing) -> f64 {
        // What is to spare has been worked out with the antenna's open angles just right.
        let [loss_db, least_db] = [pointing, antenna.pointing].map(|it| antenna.beam.loss_db(it, self.direction));
        let is_served = loss_db - least_db <= self.spare_db[place] && antenna.covers(pointing, self.direction);
        if is_served { self.weight * (1.0 - WORTH_PER_DB * loss_db).max(0.1) } else { 0.0 }
    }
}

/// Settles the open angles of the sectors, in whole degrees. A sector that would add nothing stays open.
pub fn turn(antennas: &mut [Antenna], targets: &[Target]) {
    let open = Vec::from_iter(
        (0..antennas.len()).filter(|&place| !antennas[place].points_at_one_peer() && !antennas[place].is_aimed()),
    );
    let mut chosen: Vec<Option<Pointing>> = vec![None; antennas.len()];
    for _ in 0..ROUNDS {
        let before = chosen.clone();
        for &place in &open {
            let by_others = |target: &Target| {
                let others = open.iter().filter(|&&other| other != place);
                others
                    .filter_map(|&other| Some(target.worth((other, &antennas[other]), chosen[other]?)))
                    .fold(0.0, f64::max)
            };
            let covered = Vec::from_iter(targets.iter().map(by_others));
            let gain = |pointing: Pointing| -> f64 {
                let added = |(target, had): (&Target, &f64)| {
                    let added = target.worth((place, &antennas[place]), pointing) - had;
                    (added > LEAST_IMPROVEMENT_DB * WORTH_PER_DB * target.weight).then_some(added)
                };
                targets.iter().zip(&covered).filter_map(added).sum()
            };
            chosen[place] = best_pointing(antennas[place].pointing, gain).or(chosen[place]);
        }
        if chosen == before {
            break;
        }
    }
    for (antenna, chosen) in antennas.iter_mut().zip(chosen) {
        antenna.pointing = chosen.unwrap_or(antenna.pointing);
    }
}

/// The azimuth first, and then the tilt, as far as `stated` leaves them open. Nothing if none gains anything.
fn best_pointing(stated: Pointing, gain: impl Fn(Pointing) -> f64) -> Option<Pointing> {
    let best = |choices: Vec<Pointing>| {
        let gains = choices.into_iter().map(|pointing| (gain(pointing), pointing));
        gains.filter(|&(gain, _)| gain > 0.0).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, pointing)| pointing)
    };
    let azimuths = stated.azimuth_deg.map_or_else(|| (0..360).map(f64::from).collect(), |azimuth| vec![azimuth]);
    let turned = best(azimuths.into_iter().map(|azimuth| Pointing { azimuth_deg: Some(azimuth), ..stated }).collect())?;
    // Of equally good ones the last is taken, so the flattest come last.
    let all_tilts = || (0..=STEEPEST_DEG).rev().flat_map(|tilt| [tilt, -tilt]).map(f64::from).collect();
    let tilts = stated.tilt_deg.map_or_else(all_tilts, |tilt| vec![tilt]);
    best(tilts.into_iter().map(|tilt| Pointing { tilt_deg: Some(tilt), ..turned }).collect())
}
