//! What a link budget needs to know of a channel: where it lies, and how much power it allows.

use crate::{
    api::{Fault, check::rate_factor_of, field, phrase, quote, v1},
    radio::wifi::{
        channel::WifiChannel,
        rules::{Country, PowerLimit},
    },
};

/// The limits of most countries at 2.4 and at 5 GHz.
const USUAL_EIRP_DBM: [f64; 2] = [20.0, 23.0];

/// Two channels are in one band if their frequencies differ by less than this fraction.
const BAND_SPREAD: f64 = 0.15;

#[derive(Clone)]
pub struct Channel {
    pub id: String,
    /// The ids of its base channels. A base channel lists itself.
    pub parts: Vec<String>,
    pub centre_mhz: f64,
    pub width_mhz: f64,
    /// What a scenario multiplies a link's capacity by.
    pub rate_factor: f64,
    /// Those of its parts. Empty if the country does not allow the channel.
    limits: Vec<PowerLimit>,
}

impl Channel {
    pub fn new(stated: &v1::Channel, terrain: &v1::Terrain, country: Option<&Country>) -> Result<Self, Fault> {
        let parts = if stated.combines.is_empty() { vec![stated.id.clone()] } else { stated.combines.clone() };
        let wifi_parts = parts.iter().map(|id| WifiChannel::named(id)).collect::<Option<Vec<_>>>();
        let listed =
            terrain.frequencies.iter().find(|it| it.channel == stated.id).map(|it| (it.centre_mhz, it.width_mhz));
        let (centre_mhz, width_mhz) = match &wifi_parts {
            Some(parts) => (
                parts.iter().map(|it| it.centre_mhz()).sum::<f64>() / parts.len() as f64,
                parts.iter().map(|it| it.width_mhz() as f64).sum(),
            ),
            None => listed
                .or_else(|| frequency_in_format_0_3(&stated.id))
                .filter(|&(centre, width)| centre >= 30.0 && width > 0.0)
                .ok_or_else(|| {
                    Fault::new(format!("the channel {} has no known frequency", quote(&stated.id)))
                        .remedy(phrase!("name Wi-Fi channels in ", field::CHANNELS))
                })?,
        };
        let limits = match country {
            None => vec![PowerLimit::Radiated(USUAL_EIRP_DBM[usize::from(centre_mhz > 3000.0)])],
            Some(country) => {
                let covered = |it: &WifiChannel| (it.centre_mhz() - centre_mhz).abs() < (width_mhz / 2.0).max(10.0);
                let parts = wifi_parts.unwrap_or_else(|| WifiChannel::narrow().filter(covered).collect());
                let limit = |part| Some(country.terms(part).filter(|_| country.allows(part, terrain.outdoor))?.power);
                parts.into_iter().map(limit).collect::<Option<_>>().unwrap_or_default()
            }
        };
        Ok(Self { id: stated.id.clone(), parts, centre_mhz, width_mhz, rate_factor: rate_factor_of(stated), limits })
    }

    pub fn is_base(&self) -> bool {
        self.parts.len() == 1
    }

    pub fn is_allowed(&self) -> bool {
        !self.limits.is_empty()
    }

    /// The most that may leave an antenna with this gain, in dBm. Nothing if the channel is not allowed.
    pub fn eirp_limit_dbm(&self, gain_dbi: f64, is_point_to_point: bool) -> Option<f64> {
        self.limits.iter().map(|limit| limit.eirp_dbm(gain_dbi, is_point_to_point)).reduce(f64::min)
    }

    /// How much more noise it lets in than 20 MHz do.
    pub fn widening_db(&self) -> f64 {
        10.0 * (self.width_mhz / 20.0).log10()
    }

    /// The unused spectrum between two channels. It is negative if they overlap.
    pub fn gap_mhz(&self, other: &Self) -> f64 {
        (self.centre_mhz - other.centre_mhz).abs() - (self.width_mhz + other.width_mhz) / 2.0
    }

    pub fn is_in_band_of(&self, other: &Self) -> bool {
        (self.centre_mhz / other.centre_mhz - 1.0).abs() < BAND_SPREAD
    }

    /// Whether any sender has about the same signal on both.
    pub fn is_like(&self, other: &Self) -> bool {
        self.is_in_band_of(other) && self.limits == other.limits && self.width_mhz == other.width_mhz
    }
}

/// Scenarios of format 0.3 have a channel's centre and width only in its id, as in "3420MHz/10".
fn frequency_in_format_0_3(id: &str) -> Option<(f64, f64)> {
    let (centre, width) = id.split_once("MHz/")?;
    centre.parse().ok().zip(width.parse().ok())
}
