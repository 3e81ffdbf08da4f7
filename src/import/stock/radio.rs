//! One radio of a stock router.

use super::offer::Offer;
use crate::{
    api::v1,
    import::directions::Leg,
    radio::wifi::{
        channel::{Band, WifiChannel},
        models::Standard,
    },
};

pub struct StockRadio {
    pub band: Band,
    pub today: Option<WifiChannel>,
    pub is_guess: bool,
    pub standard: Option<Standard>,
    /// The 20 MHz channels that it reports it can use. Empty if it has not.
    pub usable: Vec<WifiChannel>,
    /// Only the user's or the file's count of radios says that it exists, so it may serve any link of its band.
    pub is_spare: bool,
    /// It must keep today's channel.
    pub is_pinned: bool,
}

impl StockRadio {
    pub fn new(band: Band, standard: Option<Standard>) -> Self {
        // 802.11ac exists only at 5 GHz.
        let standard = if band == Band::Ghz2 && standard == Some(Standard::Ac) { Some(Standard::N) } else { standard };
        Self { band, today: None, is_guess: false, standard, usable: Vec::new(), is_spare: false, is_pinned: false }
    }

    /// Its own primary channel stays on offer, for talking to narrower radios.
    pub fn message(&self, offer: &Offer) -> v1::Radio {
        let is_usable = |&channel: &WifiChannel| {
            let is_todays = |today: WifiChannel| {
                channel == today || (channel.primary() == today.primary() && channel.width_mhz() < today.width_mhz())
            };
            let has_parts = self.usable.is_empty() || channel.parts().all(|part| self.usable.contains(&part));
            self.today.is_some_and(is_todays) || (!self.is_pinned && has_parts && offer.suits(channel, self.standard))
        };
        v1::Radio {
            channels: offer.of_band(self.band).filter(is_usable).map(|channel| channel.to_string()).collect(),
            fixed: true,
            current_channel: self.today.map(|channel| channel.to_string()),
            current_channel_assumed: self.is_guess,
            unconfigured: self.today.is_none(),
            standard: self.standard.map(v1::WifiStandard::from).unwrap_or_default().into(),
            ..Default::default()
        }
    }
}

/// The number of the radio that a leg runs on: the one on its primary channel, or else the first of its band.
pub fn serving(radios: &[StockRadio], leg: &Leg) -> Option<usize> {
    let primary = leg.channel.map(WifiChannel::primary);
    let by_channel = radios.iter().position(|it| primary.is_some() && it.today.map(WifiChannel::primary) == primary);
    by_channel.or_else(|| radios.iter().position(|radio| Some(radio.band) == leg.band))
}
