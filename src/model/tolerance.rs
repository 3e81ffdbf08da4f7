//! The one tolerance of plans, bounds and the verifier.

/// A plan may pass a limit, or miss a floor, by this fraction.
pub const TOLERANCE: f64 = 1e-6;

/// Whether `value` is above `limit` by more than the tolerance. NaN exceeds everything.
pub fn exceeds(value: f64, limit: f64) -> bool {
    let within = value <= limit + TOLERANCE * limit.abs() + 1e-12;
    !within
}

/// Whether a fairness or a rate counts as holding `floor`.
pub fn holds_floor(value: f64, floor: f64) -> bool {
    value * (1.0 + TOLERANCE) >= floor
}

/// What a proof must take `floor` to be. A valid plan may use the tolerance twice: on the limits, and on the floor.
pub fn loosened(floor: f64) -> f64 {
    floor / (1.0 + TOLERANCE).powi(2)
}
