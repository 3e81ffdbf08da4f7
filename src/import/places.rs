//! Positions as files write them.

use crate::api::v1;

/// A position from what a file gives as latitude and longitude.
pub fn on_globe(latitude: Option<f64>, longitude: Option<f64>) -> Option<v1::Position> {
    let (latitude, longitude) = latitude.zip(longitude)?;
    // Firmware without a position often reports 0, 0.
    let is_real = latitude.abs() <= 90.0 && longitude.abs() <= 180.0 && (latitude, longitude) != (0.0, 0.0);
    is_real.then_some(v1::Position {
        latitude_deg: Some(latitude),
        longitude_deg: Some(longitude),
        ..Default::default()
    })
}

/// Decimal degrees, or degrees with minutes and seconds, with a sign or a letter for the hemisphere. Degrees are
/// below 1000, so any mark in them is a decimal mark.
pub fn degrees(text: &str) -> Option<f64> {
    let text = text.trim().replace(',', ".").replace('\u{2212}', "-").to_uppercase();
    if let Ok(degrees) = text.parse() {
        return Some(degrees);
    }
    let body = text.trim_matches(['N', 'S', 'E', 'W']).trim();
    let is_negative = body.starts_with('-') || text.starts_with(['S', 'W']) || text.ends_with(['S', 'W']);
    let marks = |it: char| it.is_whitespace() || "°º˚:'\"′″’”".contains(it);
    let parts = body.trim_start_matches(['-', '+']).split(marks).filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let is_sound = (1..=3).contains(&parts.len()) && parts[1..].iter().all(|part| (0.0..=60.0).contains(part));
    let sum: f64 = parts.iter().zip([1.0, 60.0, 3600.0]).map(|(part, per_degree)| part / per_degree).sum();
    is_sound.then_some(if is_negative { -sum } else { sum })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn degrees_are_read_with_minutes_seconds_and_hemispheres() {
        let read = ["-8,25", "8.25°", "8° 15' 0.0\" W", "S 8 15", "8°15′N", "8:14:60 E"].map(degrees);
        assert_eq!(read, [-8.25, 8.25, -8.25, -8.25, 8.25, 8.25].map(Some));
        assert_eq!(["TODO", "8° 75'", "1 2 3 4", "N"].map(degrees), [None; 4]);
    }
}
