//! A plan to start from.

use crate::model::Plan;

/// An earlier plan.
pub struct WarmStart {
    pub plan: Plan,
    /// It breaks no rule of the present request, so it can be given back as it is.
    pub is_valid: bool,
}
