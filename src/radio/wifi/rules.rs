//! Which channels a country allows.

use super::channel::{Band, WifiChannel};

const TABLE: &str = include_str!("radio_rules.txt");

/// Below 50 mW, links that work on other channels would fail.
const WEAK_DBM: f64 = 17.0;

pub struct Country {
    /// ISO 3166-1, in capitals.
    pub code: String,
    runs: Vec<Run>,
}

/// Channels that share their terms.
struct Run {
    first: u8,
    last: u8,
    widest_mhz: usize,
    marks: &'static str,
    eirp_dbm: f64,
}

/// The conditions on a channel that is allowed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Terms {
    pub is_indoor_only: bool,
    /// A radio must listen for radar, and leave the channel when it hears one.
    pub has_radar: bool,
    /// Less than 50 mW are allowed.
    pub is_weak: bool,
    /// The most power, with the antenna's gain counted in.
    pub eirp_dbm: f64,
}

impl Country {
    pub fn named(code: &str) -> Result<Self, String> {
        let code = code.trim().to_ascii_uppercase();
        let line = TABLE.lines().find(|line| code.len() == 2 && line.split(' ').next() == Some(&code));
        let hint = if code == "UK" { "GB" } else { "DE or US" };
        let line = line
            .ok_or_else(|| format!("no radio rules are known for the country {code:?}; give a code such as {hint}"))?;
        let run = |text: &'static str| {
            let mut fields = text.split(['-', ':']);
            let (first, last) = (fields.next()?.parse().ok()?, fields.next()?.parse().ok()?);
            Some(Run {
                first,
                last,
                widest_mhz: fields.next()?.parse().ok()?,
                marks: fields.next()?,
                eirp_dbm: fields.next()?.parse().ok()?,
            })
        };
        Ok(Self { runs: line.split(' ').filter_map(run).collect(), code })
    }

    /// Nothing if the channel is not allowed at all.
    pub fn terms(&self, channel: WifiChannel) -> Option<Terms> {
        let run_of = |part: WifiChannel| {
            self.runs
                .iter()
                .find(|run| (run.first..=run.last).contains(&part.first) && run.widest_mhz >= channel.width_mhz())
        };
        let runs: Vec<_> = channel.parts().map(run_of).collect::<Option<_>>()?;
        let is_marked = |mark: char| runs.iter().any(|run| run.marks.contains(mark));
        // Radios look for radar here even where the country's entry does not ask for it.
        let is_radar_band = channel.band() == Band::Ghz5 && channel.last >= 52 && channel.first <= 144;
        let eirp_dbm = runs.iter().map(|run| run.eirp_dbm).fold(f64::INFINITY, f64::min);
        Some(Terms {
            is_indoor_only: is_marked('i'),
            has_radar: is_marked('r') || is_radar_band,
            is_weak: eirp_dbm < WEAK_DBM,
            eirp_dbm,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_of_the_table_is_read_whole() {
        for line in TABLE.lines().filter(|line| !line.starts_with('#')) {
            assert_eq!(Country::named(&line[..2]).unwrap().runs.len(), line.split(' ').count() - 1, "{line}");
        }
    }

    #[test]
    fn terms_differ_by_country() {
        let terms = |country: &str, id: &str| {
            let terms = Country::named(country).unwrap().terms(WifiChannel::named(id).unwrap());
            terms.map(|it| (it.is_indoor_only, it.has_radar, it.is_weak))
        };
        assert_eq!(terms("de", "36-48"), Some((true, false, false)));
        assert_eq!(terms("DE", "100"), Some((false, true, false)));
        assert_eq!(terms("DE", "149"), Some((false, false, true)));
        assert_eq!(terms("US", "149-161"), Some((false, false, false)));
        let power = |country: &str, id: &str| {
            Country::named(country).unwrap().terms(WifiChannel::named(id).unwrap()).unwrap().eirp_dbm
        };
        assert_eq!([power("DE", "6"), power("US", "6")], [20.0, 30.0]);
        assert_eq!([terms("DE", "144"), terms("US", "13"), terms("JP", "149")], [None; 3]);
    }
}
