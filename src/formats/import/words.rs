//! The figures with which maps describe a link's band, channel and rate.

use crate::{
    formats::simplified,
    wifi::channel::{Band, WifiChannel},
};

/// The number at the start of a text, and the rest of it, simplified.
fn quantity(text: &str) -> Option<(f64, String)> {
    let text = text.trim();
    let (digits, unit) =
        text.split_at(text.find(|it: char| !it.is_ascii_digit() && !".,".contains(it)).unwrap_or(text.len()));
    Some((digits.replace(',', ".").parse().ok()?, simplified(unit)))
}

/// From "2.4", "5 GHz", "5g", "wifi 5GHz" or a frequency in MHz.
pub fn band(text: &str) -> Option<Band> {
    let (figure, _) = quantity(text.trim_start_matches(|it: char| !it.is_ascii_digit()))?;
    match if figure > 1000.0 { figure / 1000.0 } else { figure } {
        2.0..2.5 => Some(Band::Ghz2),
        5.0..5.93 => Some(Band::Ghz5),
        _ => None,
    }
}

/// The bands in which a Gluon router has clients, given its count for "wifi24" and for "wifi5".
pub fn client_bands(count: impl Fn(&str) -> Option<f64>) -> Vec<Band> {
    let names = [(Band::Ghz2, "wifi24"), (Band::Ghz5, "wifi5")];
    names.into_iter().filter(|(_, name)| count(name).is_some_and(|it| it > 0.0)).map(|(band, _)| band).collect()
}

/// From a channel's id, or its frequency in MHz or GHz. With a `width_mhz`, it is the wide channel around it.
pub fn channel(text: &str, width_mhz: Option<f64>) -> Option<WifiChannel> {
    let by_frequency = || {
        let (figure, _) = quantity(text)?;
        let megahertz = if figure < 10.0 && figure.fract() != 0.0 { figure * 1000.0 } else { figure };
        let number = match megahertz {
            ..1000.0 => figure,
            ..3000.0 => (megahertz - 2407.0) / 5.0,
            _ => (megahertz - 5000.0) / 5.0,
        };
        WifiChannel::named(&((number * 1e3).round() / 1e3).to_string())
    };
    let channel = WifiChannel::named(text.trim()).or_else(by_frequency)?;
    width_mhz.and_then(|width| channel.widened(width as usize)).or(Some(channel))
}

/// In Mbit/s, from a figure with a unit such as "65 Mbit/s" or "1.5Gbps".
pub fn rate_with_unit(text: &str) -> Option<f64> {
    let (figure, unit) = quantity(text)?;
    let prefix = ["bits", "bps", "bit", "bs"].into_iter().find_map(|suffix| unit.strip_suffix(suffix))?;
    [("", 1e-6), ("k", 1e-3), ("m", 1.0), ("g", 1e3)]
        .into_iter()
        .find(|(known, _)| *known == prefix)
        .map(|(_, mbps)| figure * mbps)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn channels_are_read_from_numbers_and_frequencies() {
        let read = |(text, width)| channel(text, width).map_or("?".to_owned(), |it| it.to_string());
        let texts = [
            ("6", None),
            ("6.0", None),
            ("2437", None),
            ("5.18 GHz", None),
            ("44", Some(80.0)),
            ("5745", Some(40.0)),
            ("38", None),
            ("5.8", None),
        ];
        assert_eq!(texts.map(read), ["6", "6", "6", "36", "36-48@44", "149-153", "?", "?"]);
    }

    #[test]
    fn bands_and_rates_are_read_with_their_units() {
        let (low, high) = (Some(Band::Ghz2), Some(Band::Ghz5));
        assert_eq!(
            ["2,4 GHz", "2g", "wifi-5GHz", "5180", "60 GHz", "fibre"].map(band),
            [low, low, high, high, None, None]
        );
        assert_eq!(
            ["65 Mbit/s", "1.5Gbps", "500 kb/s", "7", "7 m"].map(rate_with_unit),
            [Some(65.0), Some(1500.0), Some(0.5), None, None]
        );
    }
}
