//! The link budget: the signal between two antennas, and the rate that it allows.

use std::sync::Arc;

use super::{
    channel::Channel,
    path::{AntennaPair, directions},
    rounded,
    station::Station,
};
use crate::{
    api::{Fault, quote, v1},
    radio::{
        antenna::Pattern,
        terrain::{free_space_loss_db, free_space_range_m},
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

/// How two antennas would do on the channel that suits them best.
#[derive(Clone, Copy)]
pub struct Prospect {
    /// By how much the weaker direction passes the slowest rate and the fade margin. Negative if there is no link.
    pub spare_db: f64,
    /// On 20 MHz.
    pub phy_mbps: f64,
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

    fn lowest_mhz(&self) -> f64 {
        self.channels.iter().filter(|it| it.is_allowed()).map(|it| it.centre_mhz).fold(f64::MAX, f64::min)
    }

    /// Beyond this, none of these stations has a signal of `least_dbm` at another, even in free space.
    pub fn reach_m(&self, stations: &[Station], least_dbm: f64) -> f64 {
        let antennas = || stations.iter().flat_map(|station| &station.antennas);
        let eirp_dbm = antennas().map(|antenna| antenna.top_eirp_dbm()).fold(f64::NEG_INFINITY, f64::max);
        let gain_dbi = antennas().map(|antenna| antenna.gain_dbi).fold(f64::NEG_INFINITY, f64::max);
        free_space_range_m(eirp_dbm + gain_dbi + self.offset_db - least_dbm, self.lowest_mhz())
    }

    /// Whether either station would have a signal of `least_dbm` at the other in free space, as their antennas point. That is
    /// far quicker to tell than what the terrain leaves of it.
    pub fn may_reach(&self, [a, b]: [&Station; 2], least_dbm: f64) -> bool {
        let needed_db =
            least_dbm - self.offset_db + free_space_loss_db(a.horizon.distance_m(&b.horizon), self.lowest_mhz());
        a.antennas.iter().flat_map(|one| b.antennas.iter().map(move |other| [one, other])).any(|[one, other]| {
            let peak_db = f64::max(one.top_eirp_dbm() + other.gain_dbi, other.top_eirp_dbm() + one.gain_dbi);
            peak_db >= needed_db && {
                let [out, back] = directions([a, b], [one.height_m, other.height_m]);
                peak_db - one.beam.loss_db(one.pointing, out) - other.beam.loss_db(other.pointing, back) >= needed_db
            }
        })
    }

    /// What the antenna at the end `sender` brings about at the other. Nothing if it may not send on that channel.
    pub fn signal_dbm(&self, pair: &AntennaPair, sender: usize, channel: usize) -> Option<f64> {
        let losses_db = pair.path.losses_db[channel] + pair.pattern_losses_db[0] + pair.pattern_losses_db[1];
        Some(pair.antennas[sender].eirp_dbm[channel]? + pair.antennas[1 - sender].gain_dbi - losses_db + self.offset_db)
    }

    /// The SINR that is left of that signal after the fade margin, while nothing else sends.
    fn dependable_sinr_db(&self, pair: &AntennaPair, sender: usize, channel: usize) -> Option<f64> {
        let noise_dbm = self.noise_dbm() + self.channels[channel].widening_db();
        Some(self.signal_dbm(pair, sender, channel)? - noise_dbm - self.fade_margin_db)
    }

    /// In each direction. Both are 0 unless the channel works both ways, as acknowledgements need.
    pub fn rates_mbps(&self, pair: &AntennaPair, channel: usize) -> [f64; 2] {
        let phy = pair.antennas[0].phy.shared_with(pair.antennas[1].phy);
        let rate =
            |sender| Some(self.carried_mbps(phy.fastest_at(self.dependable_sinr_db(pair, sender, channel)?)?, channel));
        rate(0).zip(rate(1)).map_or([0.0; 2], Into::into)
    }

    /// What a channel carries at a rate of the table for 20 MHz.
    pub fn carried_mbps(&self, phy_mbps: f64, channel: usize) -> f64 {
        let narrow_mbps = rounded(if self.rates_are_goodput { goodput(phy_mbps) } else { phy_mbps }, 3);
        rounded(narrow_mbps * self.channels[channel].rate_factor, 6)
    }

    /// Nothing if the two have no channel in common on which they may send.
    pub fn prospect(&self, pair: &AntennaPair) -> Option<Prospect> {
        let weaker =
            |channel| Some(self.dependable_sinr_db(pair, 0, channel)?.min(self.dependable_sinr_db(pair, 1, channel)?));
        let sinr_db = pair.shared_channels().filter_map(weaker).reduce(f64::max)?;
        let phy = pair.antennas[0].phy.shared_with(pair.antennas[1].phy);
        Some(Prospect { spare_db: sinr_db - phy.least_sinr_db(), phy_mbps: phy.fastest_at(sinr_db).unwrap_or(0.0) })
    }
}
