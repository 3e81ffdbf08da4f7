//! Bands and channels, from the numbers and frequencies by which files name them.

use super::units::{self, Dimension, Unit};
use crate::{
    files::{number, number::DecimalMark},
    radio::wifi::channel::{Band, WifiChannel},
};

/// A figure without a unit is in MHz from here on, since no channel has so high a number.
const LOWEST_MHZ: f64 = 400.0;

/// What one cell says.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stated {
    Channel(WifiChannel),
    /// A channel number that 802.11 lacks at 2.4 and 5 GHz, such as the radio amateurs' -2 and 177.
    Number(i32),
    Megahertz(f64),
    /// A frequency in MHz that only names a band, such as 5.8 GHz.
    Roughly(f64),
}

/// What all cells of a link or a radio say together.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Tuning {
    /// Absent also if it is a band that cannot be planned.
    pub band: Option<Band>,
    pub channel: Option<WifiChannel>,
    /// Present whenever a channel is stated, even if it is not one of Wi-Fi.
    pub centre_mhz: Option<f64>,
    pub width_mhz: Option<f64>,
}

/// Reads a channel's id or a frequency. `unit` is that of a figure which has none.
pub fn read(text: &str, unit: Option<Unit>) -> Option<Stated> {
    let is_numbered = unit.is_none_or(|unit| unit.name == "channel");
    if let Some(channel) = WifiChannel::named(text.trim()).filter(|it| is_numbered || it.first != it.last) {
        return Some(Stated::Channel(channel));
    }
    let (figure, suffix) = units::split(text.trim_start_matches(|it: char| it.is_alphabetic() || it == '.'));
    let figure: f64 = number::parse(figure, DecimalMark::Unknown)
        .or_else(|_| figure.replace(',', ".").parse())
        .ok()
        .filter(|it: &f64| it.is_finite())?;
    // As in "5180 MHz (36)" and "5180/20/ac".
    let own_unit = match suffix.split(|it: char| !it.is_alphabetic()).next().unwrap_or_default() {
        "g" | "G" => Dimension::Frequency.unit("GHz"),
        word => Dimension::Frequency.unit(word),
    };
    let factor = match own_unit.or(unit).filter(|unit| unit.name != "channel") {
        // "2,437 MHz" has a thousands separator.
        Some(unit) if unit.factor == 1.0 && figure < 10.0 && figure.fract() != 0.0 => 1e3,
        Some(unit) => unit.factor,
        None if figure >= LOWEST_MHZ => 1.0,
        None if figure.fract() != 0.0 => 1e3,
        None => {
            return Some(
                WifiChannel::named(&figure.to_string()).map_or(Stated::Number(figure as i32), Stated::Channel),
            );
        }
    };
    let megahertz = (figure * factor * 1e3).round() / 1e3;
    Some(if factor == 1e3 && megahertz % 100.0 == 0.0 {
        Stated::Roughly(megahertz)
    } else {
        Stated::Megahertz(megahertz)
    })
}

/// The frequency in MHz by which a text such as "2.4", "5g" or "802.11ac 5 GHz" names a band.
pub fn read_band(text: &str) -> Option<f64> {
    let text = text.replace("802.11", "");
    let (figure, _) = units::split(text.trim_start_matches(|it: char| !it.is_ascii_digit()));
    let figure: f64 = figure.split([' ', '-']).next()?.replace(',', ".").parse().ok()?;
    Some(if figure < LOWEST_MHZ { figure * 1e3 } else { figure })
}

pub fn band_at(megahertz: f64) -> Option<Band> {
    match megahertz {
        2000.0..2500.0 => Some(Band::Ghz2),
        5000.0..5930.0 => Some(Band::Ghz5),
        _ => None,
    }
}

/// The 20 MHz channel with this centre.
pub fn channel_at(megahertz: f64) -> Option<WifiChannel> {
    WifiChannel::narrow().find(|&channel| centre_of(channel) == megahertz)
}

pub fn centre_of(channel: WifiChannel) -> f64 {
    (centre_of_number(channel.first.into()) + centre_of_number(channel.last.into())) / 2.0
}

fn centre_of_number(number: i32) -> f64 {
    5.0 * f64::from(number) + if number <= 14 { 2407.0 } else { 5000.0 }
}

impl Tuning {
    /// Its channel, if ordinary Wi-Fi can talk on it. Radio amateurs also use widths of 5 and 10 MHz.
    pub fn wifi_channel(self) -> Option<WifiChannel> {
        self.channel.filter(|_| self.width_mhz.is_none_or(|width| width >= 20.0))
    }

    /// Channel numbers start again in every band, so one that contradicts `band_mhz` is none of Wi-Fi's.
    pub fn new(stated: Option<Stated>, band_mhz: Option<f64>, width_mhz: Option<f64>) -> Self {
        let (channel, centre_mhz, band_mhz) = match stated {
            Some(Stated::Channel(channel)) => (Some(channel), Some(centre_of(channel)), band_mhz),
            Some(Stated::Number(number)) => (None, Some(centre_of_number(number)), band_mhz),
            Some(Stated::Megahertz(centre)) => (channel_at(centre), Some(centre), Some(centre)),
            Some(Stated::Roughly(frequency)) => (None, None, Some(frequency)),
            None => (None, None, band_mhz),
        };
        let band = band_mhz.map_or(channel.map(WifiChannel::band), band_at);
        let width = width_mhz.unwrap_or(0.0) as usize;
        let by_centre = WifiChannel::wide().find(|&it| Some(centre_of(it)) == centre_mhz && it.width_mhz() == width);
        let channel = channel.map(|channel| channel.widened(width).unwrap_or(channel)).or(by_centre);
        let channel = channel.filter(|channel| band_mhz.is_none() || Some(channel.band()) == band);
        let width_mhz = width_mhz.or(channel.map(|channel| channel.width_mhz() as f64));
        Self { band: channel.map(WifiChannel::band).or(band), channel, centre_mhz, width_mhz }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn described(text: &str, band: Option<&str>, width: Option<f64>) -> String {
        let tuning = Tuning::new(read(text, None), band.and_then(read_band), width);
        let band = tuning.band.map(|band| format!("{} GHz", band.gigahertz()));
        tuning.channel.map(|channel| channel.to_string()).or(band).unwrap_or("?".to_owned())
    }

    #[test]
    fn channels_are_read_from_numbers_and_frequencies() {
        let narrow = ["6", "6.0", "ch. 6", "2 437", "2,437 MHz", "5.18 GHz", "5180/20/ac", "38"]
            .map(|text| described(text, None, None));
        assert_eq!(narrow, ["6", "6", "6", "6", "6", "36", "36", "?"]);
        let wide =
            [("44", 80.0), ("5745", 40.0), ("5190", 40.0)].map(|(text, width)| described(text, None, Some(width)));
        assert_eq!(wide, ["36-48@44", "149-153", "36-40"]);
    }

    #[test]
    fn a_band_is_not_taken_for_a_channel() {
        let bands = ["5 GHz", "5.8", "5.2 GHz", "2,4 GHz", "6 GHz", "60 GHz"].map(|text| described(text, None, None));
        assert_eq!(bands, ["5 GHz", "5 GHz", "5 GHz", "2.4 GHz", "?", "?"]);
        assert_eq!(["6 GHz", "5g", "802.11n 2.4"].map(|band| described("5", Some(band), None)), ["?", "5 GHz", "5"]);
    }
}
