//! Units as people and programs spell them.

use super::costs::Metric;
use crate::files::simplified;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Dimension {
    Rate,
    Length,
    Frequency,
    /// Of a channel.
    Width,
    Quality,
    /// A routing protocol's, whose units are its [`Metric`]s.
    Cost,
    /// A power as received.
    Signal,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Unit {
    pub name: &'static str,
    /// Turns a figure into Mbit/s, metres, MHz, dBm or a fraction.
    pub factor: f64,
}

/// Each unit's name and factor, and its spellings, simplified and separated by spaces.
type Units = [(&'static str, f64, &'static str)];

const LENGTHS: &Units = &[
    ("m", 1.0, "m metre metres meter meters"),
    ("km", 1e3, "km kilometre kilometres kilometer kilometers"),
    ("cm", 0.01, "cm"),
    ("ft", 0.3048, "ft foot feet"),
    ("yd", 0.9144, "yd yard yards"),
    ("mi", 1609.344, "mi mile miles"),
];

const FREQUENCIES: &Units =
    &[("MHz", 1.0, "mhz megahertz"), ("GHz", 1e3, "ghz gigahertz"), ("kHz", 1e-3, "khz"), ("Hz", 1e-6, "hz hertz")];

const QUALITIES: &Units =
    &[("fraction", 1.0, "fraction ratio 01"), ("%", 0.01, "percent pct 0100"), ("/255", 1.0 / 255.0, "255 0255")];

/// A prefix's spellings, its factor to mega, and the names of the rates in bits and in bytes.
const RATE_PREFIXES: [(&str, f64, [&str; 2]); 6] = [
    ("", 1e-6, ["bit/s", "B/s"]),
    ("k kilo", 1e-3, ["kbit/s", "kB/s"]),
    ("m mega", 1.0, ["Mbit/s", "MB/s"]),
    ("g giga", 1e3, ["Gbit/s", "GB/s"]),
    ("ki", 1024e-6, ["Kibit/s", "KiB/s"]),
    ("mi", 1.048_576, ["Mibit/s", "MiB/s"]),
];

const PER_SECOND: [&str; 6] = ["s", "ps", "sec", "second", "persec", "persecond"];

/// No link or backhaul of a mesh is faster, so a larger figure without a unit is hardly in Mbit/s.
const FASTEST_MBPS: f64 = 10_000.0;

impl Dimension {
    pub const ALL: [Self; 7] =
        [Self::Rate, Self::Length, Self::Frequency, Self::Width, Self::Quality, Self::Cost, Self::Signal];

    pub fn unit(self, text: &str) -> Option<Unit> {
        match self {
            Self::Rate => rate_unit(text),
            Self::Length => look_up(text, LENGTHS),
            Self::Frequency if simplified(text) == "channel" => Some(Unit { name: "channel", factor: 1.0 }),
            Self::Frequency | Self::Width => look_up(text, FREQUENCIES),
            Self::Quality => look_up(&text.replace('%', "percent"), QUALITIES),
            Self::Cost => Metric::named(text).map(|metric| Unit { name: metric.name(), factor: 1.0 }),
            Self::Signal => look_up(text, &[("dBm", 1.0, "dbm")]),
        }
    }

    /// The units to offer in a question. Figures are turned into the first.
    pub fn choices(self) -> Vec<&'static str> {
        match self {
            Self::Rate => vec!["Mbit/s", "kbit/s", "bit/s", "Gbit/s", "MB/s"],
            Self::Length => vec!["m", "km", "ft", "mi"],
            Self::Frequency => vec!["MHz", "GHz", "kHz", "channel"],
            Self::Width => vec!["MHz", "Hz", "kHz"],
            Self::Quality => vec!["fraction", "%", "/255"],
            Self::Cost => Metric::ALL.map(Metric::name).to_vec(),
            Self::Signal => vec!["dBm"],
        }
    }

    /// Whether a column with this as its largest figure can be in the first of the [`Self::choices`].
    pub fn is_plausible(self, largest: f64) -> bool {
        match self {
            Self::Rate => largest <= FASTEST_MBPS,
            Self::Length => largest == 0.0 || (5.0..=500_000.0).contains(&largest),
            Self::Frequency => largest <= 100_000.0,
            Self::Width => largest == 0.0 || (1.0..=2160.0).contains(&largest),
            Self::Quality => largest <= 1.0,
            // Any figure can be a cost; the highest mark a broken link.
            Self::Cost => true,
            // Each cell is checked, so that the message can name its row.
            Self::Signal => true,
        }
    }
}

fn look_up(text: &str, units: &Units) -> Option<Unit> {
    let text = simplified(text);
    let (name, factor, _) = units.iter().find(|(_, _, spellings)| spellings.split(' ').any(|it| it == text))?;
    Some(Unit { name, factor: *factor })
}

fn rate_unit(text: &str) -> Option<Unit> {
    let letters: String = text.chars().filter(|it| it.is_alphanumeric()).collect();
    for (prefixes, factor, [bits, bytes]) in RATE_PREFIXES {
        for prefix in prefixes.split(' ') {
            let Some((head, rest)) = letters.split_at_checked(prefix.len()) else { continue };
            // As in "10G". A small m on its own is a length.
            let is_bare_prefix = rest.is_empty() && prefix.len() == 1 && head != "m";
            if !head.eq_ignore_ascii_case(prefix) {
                continue;
            } else if is_bare_prefix || (!prefix.is_empty() && rest == "b") || is_of_bits(rest) {
                return Some(Unit { name: bits, factor });
            } else if is_of_bytes(rest) {
                return Some(Unit { name: bytes, factor: 8.0 * factor });
            }
        }
    }
    None
}

/// A capital B means bytes, so "MB/S" in capitals throughout could be either, and is neither.
fn is_of_bits(text: &str) -> bool {
    let is_short = text.strip_prefix('b').is_some_and(|rest| PER_SECOND.contains(&rest.to_lowercase().as_str()));
    is_short || text == "BPS" || is_spelt_out(text, "bit")
}

fn is_of_bytes(text: &str) -> bool {
    text.strip_prefix('B').is_some_and(|rest| PER_SECOND.contains(&rest)) || is_spelt_out(text, "byte")
}

fn is_spelt_out(text: &str, word: &str) -> bool {
    let text = text.to_lowercase();
    let Some(rest) = text.strip_prefix(word) else { return false };
    rest.is_empty() || PER_SECOND.contains(&rest) || rest.strip_prefix('s').is_some_and(|it| PER_SECOND.contains(&it))
}

/// Rounded to twelve digits, so that 500 ft are 152.4 m and not a hair more.
pub fn convert(figure: f64, unit: Unit) -> f64 {
    if unit.factor == 1.0 {
        return figure;
    }
    let product = figure * unit.factor;
    format!("{product:.11e}").parse().unwrap_or(product)
}

/// The figure at the start of a cell, and what follows it.
pub fn split(cell: &str) -> (&str, &str) {
    let is_in_figure = |place: usize, character: char| match character {
        'e' | 'E' => place > 0 && cell[place + 1..].starts_with(|it: char| it.is_ascii_digit() || "+-".contains(it)),
        // Word processors turn a minus sign into a dash.
        '\u{2013}' => place == 0 && cell[character.len_utf8()..].starts_with(|it: char| it.is_ascii_digit()),
        _ => character.is_ascii_digit() || character.is_whitespace() || ".,+-'\u{2212}\u{2019}".contains(character),
    };
    let end = cell.char_indices().find(|&(place, character)| !is_in_figure(place, character));
    let (figure, rest) = cell.split_at(end.map_or(cell.len(), |(place, _)| place));
    (figure.trim(), rest.trim())
}

/// Routers print the modulation after a rate's unit, as in "Mbps-40MHz/2S/SGI" or "MBit/s VHT-MCS 9 80MHz". Returns
/// the unit without it, and the width in MHz that it names.
pub fn without_modulation(suffix: &str) -> (&str, Option<f64>) {
    let Some((unit, modulation)) = suffix.split_once([' ', '-', ',', '(']) else { return (suffix, None) };
    let modulation = modulation.to_lowercase();
    match modulation.split_once("mhz") {
        Some((before, _)) => {
            (unit, before.trim_end().rsplit(|it: char| !it.is_ascii_digit()).next().and_then(|it| it.parse().ok()))
        }
        None if modulation.contains("mcs") => (unit, None),
        None => (suffix, None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_and_bytes_are_told_apart_or_not_guessed() {
        for (expected, spellings) in [
            (Some("Mbit/s"), &["Mbps", "MBPS", "Mb/s", "mb_s", "MBit/s", "Mbits/sec", "megabits per second", "M"][..]),
            (Some("MB/s"), &["MB/s", "MBps", "MByte/s", "megabytes per second"]),
            (Some("bit/s"), &["bps", "b/s", "bit/s", "bits/s"]),
            (Some("kbit/s"), &["kbps", "Kb/s", "kBit"]),
            (Some("KiB/s"), &["KiB/s"]),
            (None, &["MB/S", "MB", "m", "MHz", "baud", "pps", "b", ""]),
        ] {
            for text in spellings {
                assert_eq!(Dimension::Rate.unit(text).map(|unit| unit.name), expected, "{text}");
            }
        }
    }

    #[test]
    fn every_unit_that_a_question_offers_is_understood() {
        for dimension in Dimension::ALL {
            for name in dimension.choices() {
                assert_eq!(dimension.unit(name).map(|unit| unit.name), Some(name));
            }
            assert_eq!(dimension.unit(dimension.choices()[0]).unwrap().factor, 1.0);
        }
    }

    #[test]
    fn a_cell_splits_into_figure_unit_and_modulation() {
        assert_eq!(
            ["1 234,5 kb/s", "1.5E+3ft", "5e", "lots"].map(split),
            [("1 234,5", "kb/s"), ("1.5E+3", "ft"), ("5", "e"), ("", "lots")]
        );
        assert_eq!(
            ["Mbps-40MHz/2S", "MBit/s VHT-MCS 9 80MHz", "MBit/s MCS 7", "Mbps / 9 Mbps"].map(without_modulation),
            [("Mbps", Some(40.0)), ("MBit/s", Some(80.0)), ("MBit/s", None), ("Mbps / 9 Mbps", None)]
        );
    }
}
