//! The terms that the budgets of all links share: channels, patterns, noise and margins.

use std::sync::Arc;

use super::{channel::Channel, rounded};
use crate::{
    api::{Fault, quote, v1},
    radio::{
        antenna::Pattern,
        wifi::{channel::goodput, rates::Phy, rules::Country},
    },
};

#[derive(Clone)]
pub struct LinkBudget {
    pub channels: Vec<Channel>,
    pub patterns: Vec<Arc<Pattern>>,
    /// That of the radios which do not state their own.
    pub phy: Phy,
    pub fade_margin_db: f64,
    /// What is added to every modelled signal.
    pub offset_db: f64,
    rates_are_goodput: bool,
}

impl LinkBudget {
    pub fn new(terrain: &v1::Terrain, channels: &[v1::Channel]) -> Result<Self, Fault> {
        let country = (!terrain.country.is_empty()).then(|| Country::named(&terrain.country)).transpose()?;
        let pattern = |stated: &v1::AntennaPattern| {
            let unsound = || format!("the pattern {} needs 360 losses of 0 or more in each cut", quote(&stated.name));
            Pattern::new(stated).map(Arc::new).ok_or_else(unsound)
        };
        Ok(Self {
            channels: channels
                .iter()
                .map(|it| Channel::new(it, terrain, country.as_ref()))
                .collect::<Result<_, _>>()?,
            patterns: terrain.patterns.iter().map(pattern).collect::<Result<_, _>>()?,
            phy: Phy::fitting(terrain.rate_standard(), terrain.streams, Some(terrain.top_rate_mbps)),
            fade_margin_db: terrain.fade_margin_db,
            offset_db: terrain.calibration.map_or(0.0, |it| it.offset_db),
            rates_are_goodput: terrain.rates_are_goodput,
        })
    }

    /// Moves each channel to the highest frequency of its band, so that one signal holds for all channels with the same terms.
    /// That is safe under the SINR model: on a lower channel, a signal and its interferers are all stronger by as much.
    pub fn level_bands(&mut self) {
        let stated = self.channels.clone();
        for channel in &mut self.channels {
            let in_band = stated.iter().filter(|other| other.is_in_band_of(channel));
            channel.centre_mhz = in_band.map(|other| other.centre_mhz).fold(channel.centre_mhz, f64::max);
        }
    }

    /// On 20 MHz, with the noise figure of 10 dB that the standard assumes. A signal as strong doubles it.
    pub fn noise_dbm(&self) -> f64 {
        self.phy.noise_dbm()
    }

    /// The weakest signal that makes a link on any channel.
    pub fn least_link_dbm(&self) -> f64 {
        let narrowest_db = self.channels.iter().map(Channel::widening_db).fold(0.0, f64::min);
        self.noise_dbm() + narrowest_db + self.phy.least_sinr_db() + self.fade_margin_db
    }

    /// What a channel carries at a rate of the table for 20 MHz.
    pub fn carried_mbps(&self, phy_mbps: f64, channel: usize) -> f64 {
        let narrow_mbps = rounded(if self.rates_are_goodput { goodput(phy_mbps) } else { phy_mbps }, 3);
        rounded(narrow_mbps * self.channels[channel].rate_factor, 6)
    }
}
