//! How an antenna's gain falls off around the direction in which it points.

pub mod file;
mod pattern;

use std::sync::Arc;

pub use self::pattern::Pattern;
use crate::model::{decibels, from_decibels};

/// A narrower beam is that of a dish.
const WIDEST_DISH_DEG: f64 = 30.0;

/// A sector's side and back lobes are at least this far down. That is the median of one maker's sectors.
const SECTOR_LOBES_DB: f64 = 17.0;

/// The same for a dish: its first side lobes, and its back.
const DISH_LOBES_DB: [f64; 2] = [15.0, 27.0];

/// Gain times the two beamwidths in degrees is about this for a sector, by ITU-R F.1336.
const SECTOR_APERTURE: f64 = 31_000.0;

/// The same for a dish, which loses more at its feed.
const DISH_APERTURE: f64 = 27_000.0;

/// That of a sector whose gain is not known either.
const USUAL_SECTOR_HEIGHT_DEG: f64 = 10.0;

/// In degrees: clockwise from north or from an antenna's front, and above the horizontal.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Direction {
    pub azimuth_deg: f64,
    pub elevation_deg: f64,
}

/// Where an antenna points. An angle that is still open counts as being just right for any direction.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Pointing {
    pub azimuth_deg: Option<f64>,
    pub tilt_deg: Option<f64>,
}

impl Pointing {
    pub fn is_settled(self) -> bool {
        self.azimuth_deg.is_some() && self.tilt_deg.is_some()
    }

    /// `direction` as the antenna sees it. Tilting the front down lifts the back.
    fn relative(self, direction: Direction) -> Direction {
        let turn = (direction.azimuth_deg - self.azimuth_deg.unwrap_or(direction.azimuth_deg)).to_radians();
        let (tilt, elevation) = (self.tilt_deg.unwrap_or(direction.elevation_deg), direction.elevation_deg);
        let [(sin_turn, cos_turn), (sin_up, cos_up), (sin_tilt, cos_tilt)] =
            [turn, elevation.to_radians(), tilt.to_radians()].map(f64::sin_cos);
        let ahead = cos_up * cos_turn * cos_tilt + sin_up * sin_tilt;
        let above = sin_up * cos_tilt - cos_up * cos_turn * sin_tilt;
        Direction {
            azimuth_deg: (cos_up * sin_turn).atan2(ahead).to_degrees(),
            elevation_deg: above.clamp(-1.0, 1.0).asin().to_degrees(),
        }
    }
}

#[derive(Clone)]
pub enum Beam {
    /// The same gain in all directions.
    AllRound,
    /// A dish or a sector, by the degrees between its 3 dB points.
    Shaped {
        width_deg: f64,
        height_deg: f64,
    },
    FromFile(Arc<Pattern>),
}

impl Beam {
    pub fn shaped(width_deg: f64, height_deg: Option<f64>, gain_dbi: f64) -> Self {
        if width_deg >= 360.0 {
            return Self::AllRound;
        }
        let by_gain = (SECTOR_APERTURE / from_decibels(gain_dbi) / width_deg).min(90.0);
        let height_deg = height_deg.unwrap_or(if width_deg < WIDEST_DISH_DEG { width_deg } else { by_gain });
        Self::Shaped { width_deg, height_deg }
    }

    pub fn width_deg(&self) -> f64 {
        match self {
            Self::AllRound => 360.0,
            Self::Shaped { width_deg, .. } => *width_deg,
            Self::FromFile(pattern) => pattern.width_deg,
        }
    }

    pub fn is_directional(&self) -> bool {
        self.width_deg() < 360.0
    }

    pub fn is_dish(&self) -> bool {
        self.width_deg() < WIDEST_DISH_DEG
    }

    /// By how much the gain toward `direction` is below the highest.
    pub fn loss_db(&self, pointing: Pointing, direction: Direction) -> f64 {
        match self {
            Self::AllRound => 0.0,
            _ => self.loss_toward(pointing.relative(direction)),
        }
    }

    /// The part of that loss which comes of not facing `direction`. With `sideways_only`, looking too high or too low does
    /// not count.
    pub fn pointing_loss_db(&self, pointing: Pointing, direction: Direction, sideways_only: bool) -> f64 {
        let mut seen = pointing.relative(direction);
        if sideways_only {
            seen.elevation_deg = 0.0;
        }
        self.loss_toward(seen) - self.loss_toward(Direction { azimuth_deg: 0.0, elevation_deg: 0.0 })
    }

    fn loss_toward(&self, seen: Direction) -> f64 {
        let (width_deg, height_deg) = match self {
            Self::AllRound => return 0.0,
            Self::FromFile(pattern) => return pattern.loss_db(seen),
            Self::Shaped { width_deg, height_deg } => (width_deg, height_deg),
        };
        let main_lobe = 12.0 * ((seen.azimuth_deg / width_deg).powi(2) + (seen.elevation_deg / height_deg).powi(2));
        if !self.is_dish() {
            return main_lobe.min(SECTOR_LOBES_DB);
        }
        // From twice the beamwidth on, the side lobes fall as in ITU-R F.699.
        let off_axis_deg =
            (seen.azimuth_deg.to_radians().cos() * seen.elevation_deg.to_radians().cos()).acos().to_degrees();
        let [first, back] = DISH_LOBES_DB;
        main_lobe.min((first + 25.0 * (off_axis_deg / (2.0 * width_deg)).log10()).clamp(first, back))
    }
}

/// The usual gain of an antenna with this beam, in dBi.
pub fn gain_of_beam(width_deg: f64, height_deg: Option<f64>) -> f64 {
    decibels(if width_deg < WIDEST_DISH_DEG {
        DISH_APERTURE / (width_deg * height_deg.unwrap_or(width_deg))
    } else {
        SECTOR_APERTURE / (width_deg * height_deg.unwrap_or(USUAL_SECTOR_HEIGHT_DEG))
    })
}

/// The usual beamwidth of a dish or a panel with this gain.
pub fn width_of_dish(gain_dbi: f64) -> f64 {
    (DISH_APERTURE / from_decibels(gain_dbi)).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn loss(beam: &Beam, [azimuth, tilt]: [f64; 2], [azimuth_deg, elevation_deg]: [f64; 2]) -> f64 {
        let pointing = Pointing { azimuth_deg: Some(azimuth), tilt_deg: Some(tilt) };
        (beam.loss_db(pointing, Direction { azimuth_deg, elevation_deg }) * 100.0).round() / 100.0
    }

    #[test]
    fn a_beam_is_3_db_down_at_its_edges_and_keeps_its_lobes() {
        let (sector, dish) = (Beam::shaped(90.0, Some(8.0), 16.0), Beam::shaped(10.0, None, 24.0));
        let around = |beam, offsets: [f64; 5]| offsets.map(|offset| loss(beam, [350.0, 0.0], [350.0 + offset, 0.0]));
        assert_eq!(around(&sector, [0.0, 45.0, -45.0, 90.0, 180.0]), [0.0, 3.0, 3.0, 12.0, 17.0]);
        assert_eq!(around(&dish, [0.0, 5.0, 20.0, 40.0, 180.0]), [0.0, 3.0, 15.0, 22.53, 27.0]);
        assert_eq!([4.0, -4.0].map(|up| loss(&sector, [0.0; 2], [0.0, up])), [3.0; 2]);
    }

    #[test]
    fn a_tilt_lowers_the_front_and_leaves_the_sides() {
        let sector = Beam::shaped(180.0, Some(8.0), 16.0);
        assert_eq!(loss(&sector, [0.0, -4.0], [0.0, -4.0]), 0.0);
        assert_eq!(loss(&sector, [0.0, -4.0], [0.0, 0.0]), 3.0);
        assert_eq!(loss(&sector, [0.0, -4.0], [90.0, 0.0]), loss(&sector, [0.0; 2], [90.0, 0.0]));
    }
}
