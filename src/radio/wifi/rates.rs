//! A radio's rates, by its standard, its streams and its channel's width.

use crate::api::{
    rate_tables::{RateTable, built_in},
    v1::{self, RateStandard},
};

pub const MOST_STREAMS: u32 = 8;

/// 802.11n and ac are this much faster with their short guard interval.
const SHORT_GUARD: f64 = 4.0 / 3.6;

/// A stated rate is taken for a standard's top rate if it differs by at most this fraction, as 144 does from 144.4.
const SAME_RATE: f64 = 0.004;

/// A physical layer: what decides the rate that a signal allows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Phy {
    pub standard: RateStandard,
    pub streams: u32,
    /// The factor on the standard's rates: for a short guard interval, or for a top rate that no standard has.
    scale: f64,
}

impl Phy {
    pub fn new(standard: RateStandard, streams: u32) -> Self {
        let has_streams = matches!(standard, RateStandard::WifiN | RateStandard::WifiAc | RateStandard::WifiAx);
        Self { standard, streams: if has_streams { streams.clamp(1, MOST_STREAMS) } else { 1 }, scale: 1.0 }
    }

    /// The one that fits whatever is known of a radio. Without a standard, the top rate on 20 MHz tells which it is.
    pub fn fitting(standard: RateStandard, streams: Option<u32>, top_mbps: Option<f64>) -> Self {
        use RateStandard::{Unspecified, WifiA, WifiAc, WifiAx, WifiN};
        let standards = match standard {
            Unspecified if streams.is_some_and(|count| count > 1) => vec![WifiN, WifiAc, WifiAx],
            Unspecified => vec![WifiA, WifiN, WifiAc, WifiAx],
            stated => vec![stated],
        };
        let plainest = Self::new(standards[0], streams.unwrap_or(1));
        let Some(top_mbps) = top_mbps.filter(|&mbps| mbps > 0.0) else { return plainest };
        let counts = streams.map_or(1..=4, |count| count..=count);
        let known = counts.flat_map(|count| standards.iter().map(move |&standard| Self::new(standard, count)));
        let scaled = known.map(|phy| Self { scale: top_mbps / phy.top_mbps(), ..phy });
        scaled.min_by(|a, b| a.misfit().total_cmp(&b.misfit())).unwrap_or(plainest)
    }

    /// Whether a standard has just these rates.
    pub fn is_standard(self) -> bool {
        self.misfit() == 0.0
    }

    fn misfit(self) -> f64 {
        let has_short_guard = matches!(self.standard, RateStandard::WifiN | RateStandard::WifiAc);
        let scales = [1.0, if has_short_guard { SHORT_GUARD } else { 1.0 }];
        scales.map(|scale| ((self.scale / scale).ln().abs() - SAME_RATE).max(0.0)).into_iter().fold(f64::MAX, f64::min)
    }

    /// What two radios have in common.
    pub fn shared_with(self, other: Self) -> Self {
        let common = Self::new(self.standard.min(other.standard), self.streams.min(other.streams));
        Self { scale: self.scale.min(other.scale), ..common }
    }

    fn table(self) -> RateTable {
        built_in(self.standard).unwrap_or(RateTable::WIFI_A)
    }

    /// On 20 MHz.
    pub fn noise_dbm(self) -> f64 {
        self.table().noise_dbm
    }

    /// Each rate on 20 MHz in Mbit/s, ascending, with the least SINR in dB that it needs.
    pub fn rates(self) -> impl DoubleEndedIterator<Item = (f64, f64)> {
        let factor = f64::from(self.streams) * self.scale;
        self.table().rates.iter().map(move |&(mbps, db)| ((mbps * factor * 1e3).round() / 1e3, db))
    }

    pub fn top_mbps(self) -> f64 {
        self.rates().next_back().map_or(0.0, |(mbps, _)| mbps)
    }

    /// The fastest rate on 20 MHz that works at this SINR.
    pub fn fastest_at(self, sinr_db: f64) -> Option<f64> {
        self.rates().rfind(|&(_, needed_db)| sinr_db >= needed_db).map(|(mbps, _)| mbps)
    }

    /// The SINR in dB that the slowest rate needs.
    pub fn least_sinr_db(self) -> f64 {
        self.table().rates[0].1
    }

    /// How many times as fast each rate is on a channel of this many parts. Wide channels waste less on their edges.
    pub fn width_factor(self, parts: usize) -> f64 {
        let subcarriers: [f64; 4] = match self.standard {
            RateStandard::WifiN | RateStandard::WifiAc => [52.0, 108.0, 234.0, 468.0],
            RateStandard::WifiAx => [234.0, 468.0, 980.0, 1960.0],
            _ => return parts as f64,
        };
        let listed = subcarriers.get(parts.max(1).ilog2() as usize).filter(|_| parts.is_power_of_two());
        listed.map_or(parts as f64, |count| (count / subcarriers[0] * 1e3).round() / 1e3)
    }

    /// The SINR model with these rates, and as yet without signals.
    pub fn sinr_model(self) -> v1::Sinr {
        if self == Self::new(self.standard, 1) {
            return v1::Sinr { standard: self.standard.into(), ..Default::default() };
        }
        let rates = self.rates().map(|(rate_mbps, db)| v1::SinrRate { rate_mbps, min_sinr_db: Some(db) }).collect();
        v1::Sinr { rates, noise_dbm: Some(self.noise_dbm()), ..Default::default() }
    }

    /// As in "802.11ac with 2 streams".
    pub fn name(self) -> String {
        let standard = match self.standard {
            RateStandard::Unspecified | RateStandard::WifiA => "802.11a",
            RateStandard::WifiN => "802.11n",
            RateStandard::WifiAc => "802.11ac",
            RateStandard::WifiAx => "802.11ax",
            RateStandard::Ieee802154 => "802.15.4",
        };
        if self.streams > 1 { format!("{standard} with {} streams", self.streams) } else { standard.to_owned() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_top_rate_tells_the_standard_and_the_streams() {
        let known = [
            (54.0, "802.11a"),
            (72.2, "802.11n"),
            (130.0, "802.11n with 2 streams"),
            (144.0, "802.11n with 2 streams"),
            (143.4, "802.11ax"),
            (173.3, "802.11ac with 2 streams"),
            (286.8, "802.11ax with 2 streams"),
        ];
        for (top_mbps, name) in known {
            let phy = Phy::fitting(RateStandard::Unspecified, None, Some(top_mbps));
            assert_eq!((phy.name().as_str(), phy.top_mbps(), phy.is_standard()), (name, top_mbps, true));
        }
        let slow = Phy::fitting(RateStandard::Unspecified, None, Some(27.0));
        assert_eq!((slow.rates().next(), slow.is_standard()), (Some((3.0, 9.0)), false));
    }

    #[test]
    fn wide_channels_have_the_rates_of_the_standards_tables() {
        let top = |standard, streams, parts| {
            let phy = Phy::new(standard, streams);
            (phy.top_mbps() * phy.width_factor(parts)).round()
        };
        assert_eq!(top(RateStandard::WifiN, 2, 2), 270.0);
        assert_eq!(top(RateStandard::WifiAc, 2, 4), 702.0);
        assert_eq!(top(RateStandard::WifiAx, 1, 4), 601.0);
        assert_eq!(top(RateStandard::WifiA, 2, 4), 216.0);
    }
}
