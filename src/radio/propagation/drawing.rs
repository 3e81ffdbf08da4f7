//! What a scenario keeps of the terrain, so that a report can draw it without the elevation files.

use super::rounded;
use crate::{
    api::v1,
    radio::terrain::{Diffraction, Elevation, Place, Profile, Sight},
};

/// About one for every two pixels of the report's drawing.
const MOST_STRETCHES: usize = 120;

pub fn path_profile(profile: &Profile, masts_m: [f64; 2], frequency_mhz: f64) -> v1::PathProfile {
    // With two points to a stretch, none is left empty.
    let mut peaks = vec![f32::MIN; (profile.fractions.len() / 2).clamp(1, MOST_STRETCHES)];
    let count = peaks.len();
    for (&fraction, &height) in profile.fractions.iter().zip(&profile.heights_m) {
        let peak = &mut peaks[((fraction * count as f32) as usize).min(count - 1)];
        *peak = peak.max(height);
    }
    let lowest_m = profile.heights_m.iter().chain(&profile.ends_m).copied().fold(f32::MAX, f32::min).floor();
    let highest_m = peaks.iter().copied().fold(lowest_m + 1.0, f32::max).ceil();
    let antenna_m = |end: usize| rounded(f64::from(profile.ends_m[end]) + masts_m[end], 2);
    v1::PathProfile {
        distance_m: rounded(profile.distance_m, 2),
        frequency_mhz,
        clearance: clearance_of(&Sight::of(profile, masts_m, frequency_mhz)),
        diffraction_loss_db: rounded(Diffraction::of(profile, masts_m).loss_db(frequency_mhz), 1),
        source_antenna_m: antenna_m(0),
        target_antenna_m: antenna_m(1),
        lowest_m: lowest_m.into(),
        highest_m: highest_m.into(),
        heights: peaks.iter().map(|peak| (255.0 * (peak - lowest_m) / (highest_m - lowest_m)).round() as u8).collect(),
    }
}

/// Rounded down, so that a path never looks clear when it is not.
pub fn clearance_of(sight: &Sight) -> f64 {
    (f64::from(sight.clearance) * 1e3).floor() / 1e3
}

pub fn relief(elevation: &Elevation, sites: &[Place]) -> Option<v1::Relief> {
    let picture = elevation.picture(sites)?;
    Some(v1::Relief {
        north_deg: rounded(picture.north_west.latitude, 7),
        west_deg: rounded(picture.north_west.longitude, 7),
        south_deg: rounded(picture.south_east.latitude, 7),
        east_deg: rounded(picture.south_east.longitude, 7),
        columns: picture.columns,
        shades: picture.shades,
    })
}
