//! The channels that 802.11 has at 2.4 and 5 GHz, and what its rates carry.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Band {
    Ghz2,
    Ghz5,
}

impl Band {
    pub const ALL: [Self; 2] = [Self::Ghz2, Self::Ghz5];

    pub fn other(self) -> Self {
        if self == Self::Ghz2 { Self::Ghz5 } else { Self::Ghz2 }
    }

    pub fn gigahertz(self) -> &'static str {
        if self == Self::Ghz2 { "2.4" } else { "5" }
    }
}

/// 802.11n has at most 40 MHz.
pub const PARTS_OF_N: usize = 2;

/// The lowest channel of each wide channel at 5 GHz, by its number of parts.
const WIDE_STARTS: [(usize, &[u8]); 3] = [
    (2, &[36, 44, 52, 60, 100, 108, 116, 124, 132, 140, 149, 157]),
    (4, &[36, 52, 100, 116, 132, 149]),
    (8, &[36, 100]),
];

/// One 20 MHz channel, or several bonded ones. Its id is its number, or "FIRST-LAST", or "FIRST-LAST@PRIMARY" where the
/// primary channel is not the usual one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct WifiChannel {
    pub first: u8,
    pub last: u8,
    primary: u8,
}

impl WifiChannel {
    /// At 2.4 GHz, OpenWrt bonds downward from channel 7 on, so there the upper channel is the primary.
    fn spanning(first: u8, last: u8) -> Self {
        Self { first, last, primary: if (7..36).contains(&first) { last } else { first } }
    }

    /// The 20 MHz channels, ascending. Channel 14 has no OFDM, and few radios have those above 165.
    pub fn narrow() -> impl Iterator<Item = Self> {
        let five = [36..=64, 100..=144, 149..=165].into_iter().flat_map(|range| range.step_by(4));
        (1..=13).chain(five).map(|number| Self::spanning(number, number))
    }

    /// The bonded channels at 5 GHz with their usual primaries, narrowest first.
    pub fn wide() -> impl Iterator<Item = Self> {
        let bonded = |(parts, starts): (usize, &'static [u8])| {
            starts.iter().map(move |&first| Self::spanning(first, first + 4 * (parts as u8 - 1)))
        };
        WIDE_STARTS.into_iter().flat_map(bonded)
    }

    /// Nothing if 802.11 has no such channel. At 2.4 GHz, two channels four apart can be bonded.
    pub fn named(id: &str) -> Option<Self> {
        if let Some((span, primary)) = id.split_once('@') {
            let (span, primary) = (Self::spanned_by(span)?, Self::spanned_by(primary)?);
            return primary.widened(span.width_mhz()).filter(|wide| wide.first == span.first);
        }
        Self::spanned_by(id)
    }

    fn spanned_by(id: &str) -> Option<Self> {
        let (first, last) = id.split_once('-').unwrap_or((id, id));
        let channel = Self::spanning(first.parse().ok()?, last.parse().ok()?);
        let is_low_pair = (1..=9).contains(&channel.first) && channel.last == channel.first + 4;
        (is_low_pair || Self::narrow().chain(Self::wide()).any(|known| known == channel)).then_some(channel)
    }

    /// The bonded channel of this width at 5 GHz that has the same primary.
    pub fn widened(self, width_mhz: usize) -> Option<Self> {
        let is_around = |wide: &Self| wide.width_mhz() == width_mhz && (wide.first..=wide.last).contains(&self.primary);
        Self::wide().find(is_around).map(|wide| Self { primary: self.primary, ..wide })
    }

    pub fn with_usual_primary(self) -> Self {
        Self::spanning(self.first, self.last)
    }

    pub fn band(self) -> Band {
        if self.first < 36 { Band::Ghz2 } else { Band::Ghz5 }
    }

    /// The 20 MHz channel that a router is told, and by which radios find each other.
    pub fn primary(self) -> Self {
        Self::spanning(self.primary, self.primary)
    }

    pub fn parts(self) -> impl ExactSizeIterator<Item = Self> {
        (self.first..=self.last).step_by(4).map(|number| Self::spanning(number, number))
    }

    pub fn width_mhz(self) -> usize {
        20 * self.parts().len()
    }

    pub fn centre_mhz(self) -> f64 {
        let base_mhz = if self.band() == Band::Ghz2 { 2407.0 } else { 5000.0 };
        base_mhz + 2.5 * (f64::from(self.first) + f64::from(self.last))
    }

    /// At 2.4 GHz, channels less than five apart overlap.
    pub fn overlaps(self, other: Self) -> bool {
        let reach = if self.band() == Band::Ghz2 { 4 } else { 0 };
        self.first <= other.last + reach && other.first <= self.last + reach
    }
}

impl fmt::Display for WifiChannel {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { first, last, primary } = self;
        if first == last {
            write!(formatter, "{first}")
        } else if *self == self.with_usual_primary() {
            write!(formatter, "{first}-{last}")
        } else {
            write!(formatter, "{first}-{last}@{primary}")
        }
    }
}

/// Whether 802.11a, b, g, n, ac or ax has this rate, to the tenth of a Mbit/s that drivers report.
pub fn is_phy_rate(mbps: f64) -> bool {
    const LEGACY_MBPS: [f64; 12] = [1.0, 2.0, 5.5, 11.0, 6.0, 9.0, 12.0, 18.0, 24.0, 36.0, 48.0, 54.0];
    /// The data bits on one subcarrier, by MCS.
    const BITS: [f64; 12] = [0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 4.5, 5.0, 6.0, 20.0 / 3.0, 7.5, 25.0 / 3.0];
    // The data subcarriers by width, the symbols' microseconds by guard interval, and the number of MCS.
    let standards: [([f64; 4], &[f64], usize); 2] =
        [([52.0, 108.0, 234.0, 468.0], &[4.0, 3.6], 10), ([234.0, 468.0, 980.0, 1960.0], &[13.6, 14.4, 16.0], 12)];
    let mut rates = LEGACY_MBPS.to_vec();
    for (subcarriers, symbols, schemes) in standards {
        for per_symbol in subcarriers.iter().flat_map(|count| BITS[..schemes].iter().map(move |bits| count * bits)) {
            rates.extend(
                symbols.iter().flat_map(|time| (1..=4).map(move |streams| f64::from(streams) * per_symbol / time)),
            );
        }
    }
    rates.iter().any(|rate| (rate - mbps).abs() <= 0.1)
}

/// The Mbit/s of 1,472-byte UDP packets that a link carries alone at this PHY rate, timed as in 802.11a. Faster
/// standards aggregate frames, and are taken to keep the efficiency of 54 Mbit/s.
pub fn goodput(phy_mbps: f64) -> f64 {
    const PAYLOAD_BYTES: f64 = 1472.0;
    const FRAME_BYTES: f64 = PAYLOAD_BYTES + 64.0;
    const ACKNOWLEDGEMENT_BYTES: f64 = 14.0;
    /// DIFS, the mean backoff and SIFS.
    const IDLE_MICROSECONDS: f64 = 34.0 + 67.5 + 16.0;
    let microseconds = |bytes: f64, mbps: f64| 20.0 + 4.0 * ((22.0 + 8.0 * bytes) / (4.0 * mbps)).ceil();
    let timed = phy_mbps.min(54.0);
    let basic = [24.0, 12.0, 6.0].into_iter().find(|&basic| basic <= timed).unwrap_or(timed);
    let exchange = IDLE_MICROSECONDS + microseconds(FRAME_BYTES, timed) + microseconds(ACKNOWLEDGEMENT_BYTES, basic);
    if phy_mbps > 0.0 { 8.0 * PAYLOAD_BYTES / exchange * phy_mbps / timed } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rates_that_drivers_report_are_those_of_802_11() {
        assert!([5.5, 54.0, 144.4, 300.0, 866.7, 1200.9].into_iter().all(is_phy_rate));
        assert!(![0.054, 50.0, 100.0, 250.0, 54_000.0].into_iter().any(is_phy_rate));
    }

    #[test]
    fn goodput_is_that_of_802_11a() {
        for (phy, expected) in
            [(54.0, 29.9), (48.0, 27.7), (36.0, 23.1), (24.0, 17.3), (12.0, 9.8), (6.0, 5.3), (108.0, 59.9)]
        {
            assert!((goodput(phy) - expected).abs() < 0.06, "{phy}: {}", goodput(phy));
        }
    }

    #[test]
    fn a_wide_channel_keeps_its_primary() {
        let primary = |id: &str| WifiChannel::named(id).map(|channel| (channel.to_string(), channel.primary().first));
        for (id, number) in [("36-48", 36), ("36-48@44", 44), ("1-5", 1), ("7-11", 11), ("6", 6)] {
            assert_eq!(primary(id), Some((id.to_owned(), number)));
        }
        assert_eq!(["36-48@52", "1-5@5", "36@36", "36-48@"].map(primary), [None, None, None, None]);
    }

    #[test]
    fn only_aligned_neighbours_bond() {
        let width = |id: &str| WifiChannel::named(id).map(WifiChannel::width_mhz);
        assert_eq!(["36-40", "149-161", "100-128", "1-5", "13"].map(width), [40, 80, 160, 40, 20].map(Some));
        assert_eq!(["40-44", "44-153", "1-6", "38", "14", "165-169", "255-3", "x"].map(width), [None; 8]);
    }
}
