//! What the options of an import say of radios and rates, with their defaults.

pub use crate::api::v1::ImportOptions as Options;
use crate::{
    api::v1::{ImportedInterference, Preset},
    radio::wifi::{channel::goodput, rates::Phy},
};

/// What doubling a stock radio's width multiplies its goodput by. It is below 2 because the same power is spread
/// over twice the noise, and because preambles and pauses do not shrink.
pub const GAIN_PER_DOUBLING: f64 = 1.6;

impl Options {
    /// Whether the user has chosen a model of interference.
    pub(crate) fn has_interference_model(&self) -> bool {
        self.interference != 0
    }

    pub(crate) fn adds_up_signals(&self) -> bool {
        self.interference() == ImportedInterference::Sinr
    }

    pub(crate) fn transmission_range(&self) -> f64 {
        self.transmission_range_m.unwrap_or(if self.preset() == Preset::Wifi5 { 100.0 } else { 150.0 })
    }

    pub(crate) fn phy(&self) -> Phy {
        Phy::fitting(self.rate_standard(), self.streams, self.rate_mbps)
    }

    pub(crate) fn radio_rate(&self) -> f64 {
        self.rate_mbps.unwrap_or_else(|| self.phy().top_mbps())
    }

    pub(crate) fn least_quality(&self) -> f64 {
        self.min_quality.unwrap_or(0.01)
    }

    pub(crate) fn wired_rate(&self) -> f64 {
        self.wired_mbps.unwrap_or(100.0)
    }

    pub(crate) fn is_for_stock_routers(&self) -> bool {
        self.preset() == Preset::Openwrt
    }

    /// How many times as much a channel of this width carries as one of 20 MHz.
    pub(crate) fn gain_of(&self, width_mhz: usize) -> f64 {
        let doublings = (width_mhz / 20).max(1).ilog2();
        if self.is_for_stock_routers() {
            GAIN_PER_DOUBLING.powi(doublings as i32)
        } else {
            self.phy().width_factor(1 << doublings)
        }
    }

    pub(crate) fn is_outdoor(&self) -> bool {
        self.outdoor == Some(true)
    }

    /// What a radio link carries at this PHY rate: its goodput on stock routers, and all of it on ideal radios.
    pub(crate) fn carried(&self, phy_mbps: f64) -> f64 {
        if self.is_for_stock_routers() { goodput(phy_mbps) } else { phy_mbps }
    }
}
