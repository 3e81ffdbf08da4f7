//! Which channels a country allows, and with how much power.

use super::channel::{Band, WifiChannel};

const TABLE: &str = include_str!("radio_rules.txt");

/// Below 50 mW, links that work on other channels would fail.
const WEAK_DBM: f64 = 17.0;

/// The United States and its territories. Their rules limit the power that goes into the antenna, and not what leaves it.
const UNDER_FCC: [&str; 6] = ["US", "AS", "GU", "MP", "PR", "VI"];

/// The gain that 47 CFR 15.247 and 15.407 allow without any cut in power.
const FREE_GAIN_DBI: f64 = 6.0;

/// The same for a point-to-point link on channels 36 to 48.
const FREE_DISH_GAIN_DBI: f64 = 23.0;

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
    power_dbm: f64,
}

/// The conditions on a channel that is allowed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Terms {
    pub is_indoor_only: bool,
    /// A radio must listen for radar, and leave the channel when it hears one.
    pub has_radar: bool,
    /// Less than 50 mW are allowed.
    pub is_weak: bool,
    pub power: PowerLimit,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum PowerLimit {
    /// The most power in dBm, with the antenna's gain counted in.
    Radiated(f64),
    /// The most power into the antenna. It falls by 1 dB for each dB of gain above [`FREE_GAIN_DBI`], except on
    /// point-to-point links.
    Conducted { dbm: f64, point_to_point: GainAllowance },
}

/// The power must fall by `cut` dB for each dB of gain above `free_dbi`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GainAllowance {
    free_dbi: f64,
    cut: f64,
}

impl GainAllowance {
    const USUAL: Self = Self { free_dbi: FREE_GAIN_DBI, cut: 1.0 };

    fn point_to_point(channel: WifiChannel) -> Self {
        match channel.first {
            1..=13 => Self { cut: 1.0 / 3.0, ..Self::USUAL },
            36..=48 => Self { free_dbi: FREE_DISH_GAIN_DBI, ..Self::USUAL },
            149.. => Self { cut: 0.0, ..Self::USUAL },
            _ => Self::USUAL,
        }
    }
}

impl PowerLimit {
    /// The most that may leave an antenna with this gain, in dBm.
    pub fn eirp_dbm(self, gain_dbi: f64, is_point_to_point: bool) -> f64 {
        match self {
            Self::Radiated(dbm) => dbm,
            Self::Conducted { dbm, point_to_point } => {
                let GainAllowance { free_dbi, cut } =
                    if is_point_to_point { point_to_point } else { GainAllowance::USUAL };
                dbm + gain_dbi - cut * (gain_dbi - free_dbi).max(0.0)
            }
        }
    }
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
                power_dbm: fields.next()?.parse().ok()?,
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
        let dbm = runs.iter().map(|run| run.power_dbm).fold(f64::INFINITY, f64::min);
        Some(Terms {
            is_indoor_only: is_marked('i'),
            has_radar: is_marked('r') || is_radar_band,
            is_weak: dbm < WEAK_DBM,
            power: if self.limits_conducted_power() {
                PowerLimit::Conducted { dbm, point_to_point: GainAllowance::point_to_point(channel) }
            } else {
                PowerLimit::Radiated(dbm)
            },
        })
    }

    pub fn limits_conducted_power(&self) -> bool {
        UNDER_FCC.contains(&self.code.as_str())
    }

    pub fn allows(&self, channel: WifiChannel, is_outdoor: bool) -> bool {
        self.terms(channel).is_some_and(|terms| !(terms.is_indoor_only && is_outdoor))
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
    fn europe_limits_what_leaves_the_antenna_and_the_us_what_goes_into_it() {
        let eirp = |country: &str, id: &str, gain_dbi: f64| {
            let limit = Country::named(country).unwrap().terms(WifiChannel::named(id).unwrap()).unwrap().power;
            [false, true].map(|is_point_to_point| limit.eirp_dbm(gain_dbi, is_point_to_point))
        };
        assert_eq!(eirp("DE", "6", 24.0), [20.0, 20.0]);
        assert_eq!(eirp("US", "6", 3.0), [33.0, 33.0]);
        assert_eq!(eirp("US", "6", 24.0), [36.0, 48.0]);
        assert_eq!(eirp("US", "100", 24.0), [30.0, 30.0]);
        assert_eq!(eirp("US", "149", 24.0), [36.0, 54.0]);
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
        assert_eq!([terms("DE", "144"), terms("US", "13"), terms("JP", "149")], [None; 3]);
    }
}
