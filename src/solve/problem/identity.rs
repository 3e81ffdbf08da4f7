//! Tells the user's problem from the variants of it that the methods solve on the side.

use std::sync::Arc;

use super::Layout;
use crate::model::Rates;

/// The plans that are allowed on a network: those that meet these minimum rates and keep to this layout. The period is
/// no part of it, because every bound allows time to be divided freely, and so holds for all periods.
#[derive(Debug, Clone)]
pub struct Problem {
    pub rates: Rates,
    layout: Arc<Layout>,
}

impl Problem {
    /// The problem as a user states it, with every choice of channels and paths still open.
    pub fn stated(rates: Rates) -> Self {
        Self { rates, layout: Arc::default() }
    }

    /// The same demands, held to `layout` in place of this problem's.
    pub fn held_to(&self, layout: Layout) -> Self {
        Self { rates: self.rates.clone(), layout: Arc::new(layout) }
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// Whether it allows every plan that `other` allows, and gives it the same value.
    pub fn relaxes(&self, other: &Self) -> bool {
        self.rates == other.rates && (Arc::ptr_eq(&self.layout, &other.layout) || self.layout.allows(&other.layout))
    }
}
