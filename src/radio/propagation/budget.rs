//! The link budget: the rate that a signal allows on each channel, and whether it disturbs.

use super::{GAIN_DBI, GAINS_DBI, HEIGHT_M, HEIGHTS_M, POWER_DBM, POWERS_DBM, place_of, rounded};
use crate::{
    api::{Fault, field, phrase, quote, v1},
    radio::{
        terrain::{Place, free_space_range_m},
        wifi::{
            channel::{WifiChannel, goodput},
            rates::Phy,
            rules::{Country, PowerLimit},
        },
    },
};

/// Thermal noise on 20 MHz, with the noise figure of 10 dB that those figures assume. A signal as strong doubles it.
const NOISE_DBM: f64 = -91.0;

/// The limits of most countries at 2.4 and at 5 GHz.
const USUAL_EIRP_DBM: [f64; 2] = [20.0, 23.0];

/// No antenna for all directions has this much gain, so one that has is a dish on a point-to-point link.
const LEAST_DISH_GAIN_DBI: f64 = 20.0;

pub struct Channel {
    pub id: String,
    pub centre_mhz: f64,
    width_mhz: f64,
    /// What a scenario multiplies a link's capacity by.
    rate_factor: f64,
    /// Those of its parts. Empty if the country does not allow the channel.
    limits: Vec<PowerLimit>,
}

pub struct LinkBudget {
    pub channels: Vec<Channel>,
    fade_margin_db: f64,
    phy: Phy,
    rates_are_goodput: bool,
}

/// An antenna with its radios.
#[derive(Clone)]
pub struct Station {
    pub id: String,
    pub place: Place,
    pub height_m: f64,
    power_dbm: f64,
    gain_dbi: f64,
    /// By the budget's channels.
    can_use: Vec<bool>,
}

impl Channel {
    pub fn is_allowed(&self) -> bool {
        !self.limits.is_empty()
    }
}

impl LinkBudget {
    pub fn new(terrain: &v1::Terrain, channels: &[v1::Channel]) -> Result<Self, Fault> {
        let country = (!terrain.country.is_empty()).then(|| Country::named(&terrain.country)).transpose()?;
        Ok(Self {
            channels: channels.iter().map(|it| channel(it, terrain, country.as_ref())).collect::<Result<_, _>>()?,
            fade_margin_db: terrain.fade_margin_db,
            phy: Phy::fitting(terrain.rate_standard(), terrain.streams, Some(terrain.top_rate_mbps)),
            rates_are_goodput: terrain.rates_are_goodput,
        })
    }

    /// Nothing for a node without radios, or without a place on the globe.
    pub fn station(&self, node: &v1::Node) -> Result<Option<Station>, Fault> {
        let Some(place) = node.position.and_then(place_of).filter(|_| !node.radios.is_empty()) else { return Ok(None) };
        let antenna = node.antenna.unwrap_or_default();
        let [height_m, power_dbm, gain_dbi] = [
            antenna.height_m.unwrap_or(HEIGHT_M),
            antenna.power_dbm.unwrap_or(POWER_DBM),
            antenna.gain_dbi.unwrap_or(GAIN_DBI),
        ];
        let is_sound =
            HEIGHTS_M.contains(&height_m) && POWERS_DBM.contains(&power_dbm) && GAINS_DBI.contains(&gain_dbi);
        if !(is_sound && place.latitude.abs() <= 90.0 && place.longitude.abs() <= 180.0) {
            return Err(
                format!("{} has a position, a height, a power or a gain that no antenna has", quote(&node.id)).into()
            );
        }
        let has = |channel: &Channel| node.radios.iter().any(|radio| radio.channels.contains(&channel.id));
        let can_use = self.channels.iter().map(has).collect();
        Ok(Some(Station { id: node.id.clone(), place, height_m, power_dbm, gain_dbi, can_use }))
    }

    /// Beyond this, none of these stations disturbs another even in free space.
    pub fn reach_m(&self, stations: &[Station]) -> f64 {
        let best_gain_dbi = stations.iter().map(|station| station.gain_dbi).fold(f64::MIN, f64::max);
        let mut reach_m = 0.0_f64;
        for channel in &self.channels {
            for eirp_dbm in stations.iter().filter_map(|station| station.eirp_dbm(channel)) {
                reach_m = reach_m.max(free_space_range_m(eirp_dbm + best_gain_dbi - NOISE_DBM, channel.centre_mhz));
            }
        }
        reach_m
    }

    /// `losses_db` are the path's, by channel. Any channel of the sender counts, since others may overlap it.
    pub fn disturbs(&self, sender: &Station, receiver: &Station, losses_db: &[f64]) -> bool {
        let signal =
            |number: usize| Some(sender.eirp_dbm(&self.channels[number])? + receiver.gain_dbi - losses_db[number]);
        (0..self.channels.len())
            .any(|number| sender.can_use[number] && signal(number).is_some_and(|it| it >= NOISE_DBM))
    }

    /// Both directions, and the frequency of their fastest channel. Nothing if no channel works both ways, as
    /// acknowledgements need.
    pub fn links(&self, a: &Station, b: &Station, losses_db: &[f64]) -> Option<([v1::Link; 2], f64)> {
        let mut rates = Vec::new();
        for (number, channel) in self.channels.iter().enumerate().filter(|&(it, _)| a.can_use[it] && b.can_use[it]) {
            let both = [(a, b), (b, a)].map(|(sender, receiver)| {
                let signal_dbm = sender.eirp_dbm(channel).map(|eirp| eirp + receiver.gain_dbi - losses_db[number]);
                signal_dbm.map_or(0.0, |signal_dbm| self.rate_mbps(signal_dbm, channel))
            });
            rates.push((channel, if both.contains(&0.0) { [0.0; 2] } else { both }));
        }
        let (fastest, _) = rates.iter().filter(|(_, both)| both[0] > 0.0).max_by(|x, y| x.1[0].total_cmp(&y.1[0]))?;
        let has_narrow = rates.iter().any(|(channel, both)| channel.width_mhz <= 20.0 && both[0] > 0.0);
        let link = |direction: usize, source: &Station, target: &Station| {
            let narrow = rates.iter().filter(|(channel, _)| channel.width_mhz <= 20.0 || !has_narrow);
            let capacity_mbps =
                rounded(narrow.map(|(channel, both)| both[direction] / channel.rate_factor).fold(0.0, f64::max), 3);
            let differing = rates
                .iter()
                .filter(|(channel, both)| (both[direction] - capacity_mbps * channel.rate_factor).abs() > 1e-6);
            let own_rate = |(channel, both): &(&Channel, [f64; 2])| v1::ChannelRate {
                channel: channel.id.clone(),
                rate_mbps: both[direction],
            };
            let (source, target) = (source.id.clone(), target.id.clone());
            v1::Link {
                source,
                target,
                capacity_mbps,
                channel_rates: differing.map(own_rate).collect(),
                ..Default::default()
            }
        };
        Some(([link(0, a, b), link(1, b, a)], fastest.centre_mhz))
    }

    /// A wider channel carries more at each modulation, and lets in as much more noise.
    fn rate_mbps(&self, signal_dbm: f64, channel: &Channel) -> f64 {
        let spare_db = signal_dbm - self.fade_margin_db - NOISE_DBM - 10.0 * (channel.width_mhz / 20.0).log10();
        let Some((phy_mbps, _)) = self.phy.rates().rfind(|&(_, needed_db)| spare_db >= needed_db) else { return 0.0 };
        rounded(rounded(if self.rates_are_goodput { goodput(phy_mbps) } else { phy_mbps }, 3) * channel.rate_factor, 6)
    }
}

impl Station {
    fn eirp_dbm(&self, channel: &Channel) -> Option<f64> {
        let allowed =
            channel.limits.iter().map(|limit| limit.eirp_dbm(self.gain_dbi, self.gain_dbi >= LEAST_DISH_GAIN_DBI));
        Some(allowed.reduce(f64::min)?.min(self.power_dbm + self.gain_dbi))
    }
}

/// Scenarios of format 0.3 have a channel's centre and width only in its id, as in "3420MHz/10".
fn frequency_in_format_0_3(id: &str) -> Option<(f64, f64)> {
    let (centre, width) = id.split_once("MHz/")?;
    centre.parse().ok().zip(width.parse().ok())
}

fn channel(stated: &v1::Channel, terrain: &v1::Terrain, country: Option<&Country>) -> Result<Channel, Fault> {
    let ids = if stated.combines.is_empty() { std::slice::from_ref(&stated.id) } else { &stated.combines };
    let parts = ids.iter().map(|id| WifiChannel::named(id)).collect::<Option<Vec<_>>>();
    let listed = terrain.frequencies.iter().find(|it| it.channel == stated.id).map(|it| (it.centre_mhz, it.width_mhz));
    let (centre_mhz, width_mhz) = match &parts {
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
            let parts = parts.unwrap_or_else(|| WifiChannel::narrow().filter(covered).collect());
            let limit = |part| Some(country.terms(part).filter(|_| country.allows(part, terrain.outdoor))?.power);
            parts.into_iter().map(limit).collect::<Option<_>>().unwrap_or_default()
        }
    };
    let rate_factor = stated.rate_factor.unwrap_or(ids.len() as f64);
    Ok(Channel { id: stated.id.clone(), centre_mhz, width_mhz, rate_factor, limits })
}
