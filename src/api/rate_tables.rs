//! The built-in rate tables of the SINR model.

use super::v1::RateStandard;

/// The noise on 20 MHz that IEEE 802.11 assumes for its least sensitivities: -101 dBm and a noise figure of 10 dB.
const WIFI_NOISE_DBM: f64 = -91.0;

/// Each rate in Mbit/s, with the least sensitivity that IEEE 802.11 demands for it, in dB above that noise.
const WIFI_A: [(f64, f64); 8] =
    [(6.0, 9.0), (9.0, 10.0), (12.0, 12.0), (18.0, 14.0), (24.0, 17.0), (36.0, 21.0), (48.0, 25.0), (54.0, 26.0)];

/// 802.11n has all but the last of these.
#[rustfmt::skip]
const WIFI_AC: [(f64, f64); 9] = [
    (6.5, 9.0), (13.0, 12.0), (19.5, 14.0), (26.0, 17.0), (39.0, 21.0), (52.0, 25.0), (58.5, 26.0), (65.0, 27.0),
    (78.0, 32.0),
];

#[rustfmt::skip]
const WIFI_AX: [(f64, f64); 12] = [
    (8.6, 9.0), (17.2, 12.0), (25.8, 14.0), (34.4, 17.0), (51.6, 21.0), (68.8, 25.0), (77.4, 26.0), (86.0, 27.0),
    (103.2, 32.0), (114.7, 34.0), (129.0, 37.0), (143.4, 39.0),
];

/// The standard demands a sensitivity of -85 dBm on a channel of 2 MHz. That is this far above this noise.
const IEEE802154_NOISE_DBM: f64 = -100.0;
const IEEE802154: [(f64, f64); 1] = [(0.25, 15.0)];

pub struct RateTable {
    pub noise_dbm: f64,
    /// Mbit/s, and the least SINR in dB.
    pub rates: &'static [(f64, f64)],
}

impl RateTable {
    pub const WIFI_A: Self = Self { noise_dbm: WIFI_NOISE_DBM, rates: &WIFI_A };
}

pub fn built_in(standard: RateStandard) -> Option<RateTable> {
    let (noise_dbm, rates): (_, &[_]) = match standard {
        RateStandard::Unspecified => return None,
        RateStandard::WifiA => return Some(RateTable::WIFI_A),
        RateStandard::WifiN => (WIFI_NOISE_DBM, &WIFI_AC[..8]),
        RateStandard::WifiAc => (WIFI_NOISE_DBM, &WIFI_AC),
        RateStandard::WifiAx => (WIFI_NOISE_DBM, &WIFI_AX),
        RateStandard::Ieee802154 => (IEEE802154_NOISE_DBM, &IEEE802154),
    };
    Some(RateTable { noise_dbm, rates })
}
