//! What maps do not say: radios, channels, rates, ranges, demands and gateways.

use std::path::Path;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::{api::v1, formats::layers::Layers};

/// The flags of `meshplan import`, and the keys of a profile file.
#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize)]
#[command(next_help_heading = "What the file lacks")]
pub struct Profile {
    /// Channels, rate and ranges of a Wi-Fi band [default: wifi-2.4]
    #[arg(long)]
    pub preset: Option<Preset>,
    /// A node that reaches the Internet, by id, name or address, beside those in the file; repeatable
    #[arg(long = "gateway", visible_alias = "gateways", value_name = "NODE", value_delimiter = ',')]
    #[serde(default)]
    pub gateways: Vec<String>,
    /// Each gateway's backhaul [default: unlimited]
    #[arg(long, value_name = "MBPS")]
    pub backhaul_mbps: Option<f64>,
    /// Radios on each wireless node, unless the file shows more [default: 1]
    #[arg(long, value_name = "COUNT")]
    pub radios: Option<u8>,
    /// Base channels, in order of frequency, instead of the preset's
    #[arg(long, value_name = "ID,...", value_delimiter = ',')]
    #[serde(default)]
    pub channels: Vec<String>,
    /// The most base channels in one combined channel; 1 turns combining off [default: the preset's, or 1 with --channels]
    #[arg(long, value_name = "COUNT")]
    pub max_combined_width: Option<u8>,
    /// A perfect radio link's rate on one base channel [default: 54]
    #[arg(long, value_name = "MBPS")]
    pub rate_mbps: Option<f64>,
    /// A cable's rate [default: 100]
    #[arg(long, value_name = "MBPS")]
    pub wired_mbps: Option<f64>,
    /// How far nodes send [default: the preset's]
    #[arg(long, value_name = "METRES")]
    pub transmission_range_m: Option<f64>,
    /// How far nodes disturb [default: twice the transmission range]
    #[arg(long, value_name = "METRES")]
    pub interference_range_m: Option<f64>,
    /// Each node's demand toward the Internet [default: 1]
    #[arg(long, value_name = "MBPS")]
    pub uplink_mbps: Option<f64>,
    /// Each node's demand from the Internet [default: 4]
    #[arg(long, value_name = "MBPS")]
    pub downlink_mbps: Option<f64>,
    /// The interference model [default: rts-cts if every wireless node has a position, else hop-count]
    #[arg(long)]
    pub interference: Option<InterferenceChoice>,
    /// The reach of the hop-count model [default: 2]
    #[arg(long, value_name = "COUNT")]
    pub hops: Option<u8>,
    /// Links of a lower quality, from 0 to 1, count as broken [default: 0.01]
    #[arg(long, value_name = "FRACTION")]
    pub min_quality: Option<f64>,
}

#[derive(Debug, Clone, Copy, ValueEnum, Serialize, Deserialize)]
pub enum Preset {
    /// Channels 1, 6 and 11, and the two 40 MHz channels over them; 150 m
    #[value(name = "wifi-2.4")]
    #[serde(rename = "wifi-2.4")]
    Wifi24,
    /// Channels 36 to 48, as 20, 40 and 80 MHz; 100 m
    #[value(name = "wifi-5")]
    #[serde(rename = "wifi-5")]
    Wifi5,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum InterferenceChoice {
    /// By distance; drops the radio links of nodes without a position
    RtsCts,
    /// By hops; needs no positions
    HopCount,
}

impl Profile {
    /// These flags, with what they leave out taken from a profile file.
    pub fn over(&self, file: Option<&Path>) -> Result<Self> {
        let mut layers = Layers::<Self>::new()?;
        file.map_or(Ok(()), |path| layers.add_file(path))?;
        for (key, value) in config::Source::collect(&config::Config::try_from(self)?)? {
            if !matches!(value.kind, config::ValueKind::Nil) {
                layers.set("the command line", &key, value)?;
            }
        }
        let profile = layers.settings;
        for (key, value) in [
            ("backhaul_mbps", profile.backhaul_mbps),
            ("rate_mbps", profile.rate_mbps),
            ("wired_mbps", profile.wired_mbps),
            ("transmission_range_m", profile.transmission_range_m),
            ("interference_range_m", profile.interference_range_m),
            ("uplink_mbps", profile.uplink_mbps),
            ("downlink_mbps", profile.downlink_mbps),
            ("min_quality", profile.min_quality),
        ] {
            ensure!(value.is_none_or(|value| value.is_finite() && value >= 0.0), "{key} must be a number, 0 or more");
        }
        Ok(profile)
    }

    pub fn transmission_range(&self) -> f64 {
        self.transmission_range_m.unwrap_or(if matches!(self.preset, Some(Preset::Wifi5)) { 100.0 } else { 150.0 })
    }

    /// The base channels, then the combined ones.
    pub fn channel_plan(&self) -> Vec<v1::Channel> {
        let own: Vec<&str> = self.channels.iter().map(|id| id.trim()).collect();
        // At 5 GHz, wide channels are aligned; at 2.4 GHz, 40 MHz cover any two neighbours.
        let (bases, widths, is_aligned): (&[&str], Vec<usize>, _) = match self.preset {
            _ if !own.is_empty() => (&own, (2..=self.max_combined_width.unwrap_or(1).into()).collect(), false),
            None | Some(Preset::Wifi24) => (&["1", "6", "11"], vec![2], false),
            Some(Preset::Wifi5) => (&["36", "40", "44", "48"], vec![2, 4], true),
        };
        let widths =
            widths.into_iter().filter(|&width| self.max_combined_width.is_none_or(|most| width <= most.into()));
        let runs = widths.flat_map(|width| bases.windows(width).step_by(if is_aligned { width } else { 1 }));
        let combined = runs.map(|run| v1::Channel {
            id: format!("{}-{}", run[0], run[run.len() - 1]),
            combines: run.iter().map(ToString::to_string).collect(),
            ..Default::default()
        });
        bases.iter().map(|id| v1::Channel { id: id.to_string(), ..Default::default() }).chain(combined).collect()
    }
}
