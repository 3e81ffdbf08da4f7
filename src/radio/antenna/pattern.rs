//! An antenna's gain in any direction, from the two cuts that its maker has measured.

use super::Direction;
use crate::api::v1;

/// Away from both cuts nothing is known, so adding them up is trusted only down to this loss.
const TRUSTED_LOSS_DB: f64 = 30.0;

/// A loss in dB for each degree.
type Cut = [f64; 360];

pub struct Pattern {
    horizontal: Cut,
    vertical: Cut,
    /// The degrees of each cut that are within 3 dB of its best.
    pub width_deg: f64,
    pub height_deg: f64,
}

impl Pattern {
    /// Nothing unless each cut has 360 losses of 0 or more.
    pub fn new(stated: &v1::AntennaPattern) -> Option<Self> {
        let cut =
            |losses: &[f64]| Cut::try_from(losses).ok().filter(|cut| cut.iter().all(|db| db.is_finite() && *db >= 0.0));
        let (horizontal, vertical) = (cut(&stated.horizontal_loss_db)?, cut(&stated.vertical_loss_db)?);
        let [width_deg, height_deg] = [horizontal, vertical].map(|cut| {
            let best = cut.into_iter().fold(f64::MAX, f64::min);
            cut.iter().filter(|&&loss| loss <= best + 3.0).count() as f64
        });
        Some(Self { horizontal, vertical, width_deg, height_deg })
    }

    /// The two cuts are added up. Makers scale each to its own best value, so where they meet at the front horizon, they
    /// differ for a beam that is tilted electrically. The vertical cut passes through the peak, and so is taken to be right.
    pub fn loss_db(&self, Direction { azimuth_deg, elevation_deg }: Direction) -> f64 {
        let on_horizon = at(&self.horizontal, azimuth_deg) + self.vertical[0] - self.horizontal[0];
        let (vertical, level) = if azimuth_deg.abs() <= 90.0 {
            (at(&self.vertical, -elevation_deg), self.vertical[0])
        } else {
            (at(&self.vertical, 180.0 + elevation_deg), self.vertical[180])
        };
        (on_horizon + vertical - level).clamp(0.0, TRUSTED_LOSS_DB.max(on_horizon).max(vertical))
    }
}

/// Between whole degrees it is interpolated.
fn at(cut: &Cut, degrees: f64) -> f64 {
    let degrees = degrees.rem_euclid(360.0);
    let (before, after) = (cut[degrees as usize % 360], cut[(degrees as usize + 1) % 360]);
    before + degrees.fract() * (after - before)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pattern(horizontal: impl Fn(f64) -> f64, vertical: impl Fn(f64) -> f64) -> Pattern {
        let degrees = || (0..360).map(f64::from);
        let (horizontal_loss_db, vertical_loss_db) =
            (degrees().map(horizontal).collect(), degrees().map(vertical).collect());
        Pattern::new(&v1::AntennaPattern { horizontal_loss_db, vertical_loss_db, ..Default::default() }).unwrap()
    }

    #[test]
    fn both_planes_have_the_files_loss_at_every_degree() {
        // Neither cut is symmetric, and both are 36 dB down at the back.
        let horizontal = |degree: f64| if degree <= 180.0 { degree / 5.0 } else { (360.0 - degree) / 4.0 };
        let vertical =
            |degree: f64| if degree <= 180.0 { degree.sqrt() * 36.0 / 180_f64.sqrt() } else { (360.0 - degree) / 3.0 };
        let pattern = pattern(horizontal, vertical);
        for degree in (0..360).map(f64::from) {
            let azimuth_deg = if degree > 180.0 { degree - 360.0 } else { degree };
            let level = pattern.loss_db(Direction { azimuth_deg, elevation_deg: 0.0 });
            assert!((level - horizontal(degree)).abs() < 1e-9, "{degree}");

            let is_behind = (91.0..270.0).contains(&degree);
            let (azimuth_deg, elevation_deg) = if is_behind { (180.0, degree - 180.0) } else { (0.0, -azimuth_deg) };
            assert!(
                (pattern.loss_db(Direction { azimuth_deg, elevation_deg }) - vertical(degree)).abs() < 1e-9,
                "{degree}"
            );
        }
    }

    #[test]
    fn an_electrical_downtilt_has_its_peak_below_the_horizon() {
        let tilted = pattern(|degree| degree.min(360.0 - degree) / 10.0, |degree| (degree - 3.0).abs().min(20.0));
        let loss = |azimuth_deg, elevation_deg| tilted.loss_db(Direction { azimuth_deg, elevation_deg });
        assert_eq!([loss(0.0, -3.0), loss(0.0, 0.0), loss(40.0, -3.0)], [0.0, 3.0, 4.0]);
        assert!((loss(40.5, 0.0) - 7.05).abs() < 1e-9);
        assert_eq!(tilted.width_deg, 61.0);
    }
}
