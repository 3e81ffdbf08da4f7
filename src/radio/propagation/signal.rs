//! The signal between two antennas, and the rate that it allows.

use super::{
    budget::LinkBudget,
    path::{AntennaPair, directions},
    station::Station,
};
use crate::radio::terrain::{free_space_loss_db, free_space_range_m};

/// How two antennas would do on the channel that suits them best.
#[derive(Clone, Copy)]
pub struct Prospect {
    /// By how much the weaker direction passes the slowest rate and the fade margin. Negative if there is no link.
    pub spare_db: f64,
    /// On 20 MHz.
    pub phy_mbps: f64,
}

impl LinkBudget {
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

    /// Nothing if the two have no channel in common on which they may send.
    pub fn prospect(&self, pair: &AntennaPair) -> Option<Prospect> {
        let weaker =
            |channel| Some(self.dependable_sinr_db(pair, 0, channel)?.min(self.dependable_sinr_db(pair, 1, channel)?));
        let sinr_db = pair.shared_channels().filter_map(weaker).reduce(f64::max)?;
        let phy = pair.antennas[0].phy.shared_with(pair.antennas[1].phy);
        Some(Prospect { spare_db: sinr_db - phy.least_sinr_db(), phy_mbps: phy.fastest_at(sinr_db).unwrap_or(0.0) })
    }
}
