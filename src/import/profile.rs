//! What maps do not say: radios, channels, rates, ranges, demands and gateways.

use anyhow::{Result, ensure};
use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::{
    api::v1,
    files::{layers::Layers, source::Source},
    radio::{
        propagation,
        wifi::{channel::goodput, rules::Country},
    },
};

/// What doubling a stock radio's width multiplies its goodput by. It is below 2 because the same power is spread
/// over twice the noise, and because preambles and pauses do not shrink.
pub const GAIN_PER_DOUBLING: f64 = 1.6;

/// The flags of `meshplan import`, and the keys of a profile file.
#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize)]
#[command(next_help_heading = "What the file lacks")]
pub struct Profile {
    /// The kind of radios, with their channels and ranges [default: wifi-2.4]
    #[arg(long)]
    pub preset: Option<Preset>,
    /// With --preset openwrt or --terrain: the country whose radio rules apply, as in DE
    #[arg(long, value_name = "CC")]
    pub country: Option<String>,
    /// With --preset openwrt: only channels that are allowed outdoors
    #[arg(long, num_args = 0, default_missing_value = "true")]
    pub outdoor: Option<bool>,
    /// With --preset openwrt: also the channels that a radio must leave when it hears radar (DFS)
    #[arg(long, visible_alias = "dfs", num_args = 0, default_missing_value = "true")]
    pub radar: Option<bool>,
    /// With --preset openwrt: the channels that the routers are on today, as in 9,44
    #[arg(long, value_name = "ID,...", value_delimiter = ',')]
    #[serde(default)]
    pub current_channels: Vec<String>,
    /// With --preset openwrt: who chooses the routes [default: the protocol that the file comes from, else planned]
    #[arg(long)]
    pub routing: Option<Routing>,
    /// With --preset openwrt: let each link work in every band that both its routers have, not only where it was seen
    #[arg(long, num_args = 0, default_missing_value = "true")]
    pub any_band: Option<bool>,
    /// A node that reaches the Internet, by id, name or address, beside those in the file; repeatable
    #[arg(long = "gateway", visible_alias = "gateways", value_name = "NODE", value_delimiter = ',')]
    #[serde(default)]
    pub gateways: Vec<String>,
    /// Each gateway's backhaul [default: unlimited]
    #[arg(long, value_name = "MBPS")]
    pub backhaul_mbps: Option<f64>,
    /// Radios on each wireless node whose model is not known, unless the file shows more [default: 1]
    #[arg(long, value_name = "COUNT")]
    pub radios: Option<u8>,
    /// Base channels, in order of frequency, instead of the preset's
    #[arg(long, value_name = "ID,...", value_delimiter = ',')]
    #[serde(default)]
    pub channels: Vec<String>,
    /// The most base channels in one combined channel; 1 turns combining off [default: the preset's, or 1 with --channels]
    #[arg(long, value_name = "COUNT")]
    pub max_combined_width: Option<u8>,
    /// A perfect radio link's PHY rate on one base channel [default: 54]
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
    /// Multiply those two demands by each node's clients, counting at least one
    #[arg(long, num_args = 0, default_missing_value = "true")]
    pub demand_by_clients: Option<bool>,
    /// The interference model [default: rts-cts where nodes have positions, and hop-count where they have none]
    #[arg(long)]
    pub interference: Option<InterferenceChoice>,
    /// The reach of the hop-count model [default: 2]
    #[arg(long, value_name = "COUNT")]
    pub hops: Option<u8>,
    /// What links of the type "other" are [default: cable]
    #[arg(long)]
    pub other_links: Option<OtherLinks>,
    /// Links of a lower quality, from 0 to 1, count as broken [default: 0.01]
    #[arg(long, value_name = "FRACTION")]
    pub min_quality: Option<f64>,
    /// Count the nodes and links that are only planned, as if they were built
    #[arg(long, num_args = 0, default_missing_value = "true")]
    pub include_planned: Option<bool>,
    /// Link the nodes that are in range of each other, in place of any links that the file lists
    #[arg(long, num_args = 0, default_missing_value = "true")]
    pub links_by_distance: Option<bool>,
    /// An antenna's height above the elevation file's value [default: 4]
    #[arg(long, value_name = "METRES", help_heading = "With --terrain")]
    pub height_m: Option<f64>,
    /// A radio's power, unless the country's limit is lower [default: 20]
    #[arg(long, value_name = "DBM", allow_negative_numbers = true, help_heading = "With --terrain")]
    pub power_dbm: Option<f64>,
    /// An antenna's gain [default: 8]
    #[arg(long, value_name = "DBI", allow_negative_numbers = true, help_heading = "With --terrain")]
    pub gain_dbi: Option<f64>,
    /// By how much a signal must pass what its rate needs [default: 10]
    #[arg(long, value_name = "DB", help_heading = "With --terrain")]
    pub fade_margin_db: Option<f64>,
    /// Sites further apart neither link nor disturb [default: 100000]
    #[arg(long, value_name = "METRES", help_heading = "With --terrain")]
    pub max_distance_m: Option<f64>,
    /// The most memory that the files may expand to, by an estimate [default: 1024]
    #[arg(long, value_name = "MIB", help_heading = "Limits")]
    pub max_expanded_mb: Option<u64>,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum, Serialize, Deserialize)]
pub enum Preset {
    /// Hopping radios on channels 1, 6 and 11, and the two 40 MHz channels over them; 150 m
    #[value(name = "wifi-2.4")]
    #[serde(rename = "wifi-2.4")]
    Wifi24,
    /// Hopping radios on channels 36 to 48, as 20, 40 and 80 MHz; 100 m
    #[value(name = "wifi-5")]
    #[serde(rename = "wifi-5")]
    Wifi5,
    /// Ordinary Wi-Fi routers with the fixed radios of their models; needs --country; 150 m
    #[serde(rename = "openwrt")]
    Openwrt,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum InterferenceChoice {
    /// By distance; drops the radio links of nodes without a position
    RtsCts,
    /// By hops; needs no positions
    HopCount,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum OtherLinks {
    Cable,
    Radio,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Routing {
    /// The plan does, and each source must be held to its rate
    Planned,
    /// batman-adv's BATMAN_IV, as on most Gluon and LibreMesh networks
    BatmanIv,
    /// batman-adv's BATMAN_V
    BatmanV,
    /// Babel or OLSRv1
    Etx,
    /// 802.11s forwarding or OLSRv2
    Airtime,
}

impl From<Routing> for v1::Routing {
    fn from(routing: Routing) -> Self {
        match routing {
            Routing::Planned => Self::Planned,
            Routing::BatmanIv => Self::BatmanIv,
            Routing::BatmanV => Self::BatmanV,
            Routing::Etx => Self::Etx,
            Routing::Airtime => Self::Airtime,
        }
    }
}

impl Profile {
    /// These flags, with what they leave out taken from a profile file.
    pub fn over(&self, file: Option<&Source>, has_terrain: bool) -> Result<Self> {
        let mut layers = Layers::<Self>::new()?;
        file.map_or(Ok(()), |file| layers.add_file(file))?;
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
        for (key, value, allowed) in [
            ("height_m", profile.height_m, propagation::HEIGHTS_M),
            ("power_dbm", profile.power_dbm, propagation::POWERS_DBM),
            ("gain_dbi", profile.gain_dbi, propagation::GAINS_DBI),
            ("fade_margin_db", profile.fade_margin_db, propagation::FADE_MARGINS_DB),
            ("max_distance_m", profile.max_distance_m, propagation::MAX_DISTANCES_M),
        ] {
            let Some(value) = value else { continue };
            ensure!(has_terrain, "{key} goes with --terrain");
            ensure!(allowed.contains(&value), "{key} must be from {} to {}", allowed.start(), allowed.end());
        }
        if let Some(country) = &profile.country {
            Country::named(country).map_err(anyhow::Error::msg)?;
        }
        if profile.is_for_stock_routers() {
            ensure!(profile.country.is_some(), "--preset openwrt needs --country, as in --country DE");
        } else {
            let is_unused = (profile.country.is_none() || has_terrain)
                && profile.routing.is_none()
                && profile.outdoor.or(profile.radar).or(profile.any_band).is_none()
                && profile.current_channels.is_empty();
            ensure!(
                is_unused,
                "--country, --outdoor, --radar, --routing, --any-band and --current-channels go with --preset openwrt"
            );
        }
        Ok(profile)
    }

    pub fn transmission_range(&self) -> f64 {
        self.transmission_range_m.unwrap_or(if matches!(self.preset, Some(Preset::Wifi5)) { 100.0 } else { 150.0 })
    }

    pub fn radio_rate(&self) -> f64 {
        self.rate_mbps.unwrap_or(54.0)
    }

    pub fn wired_rate(&self) -> f64 {
        self.wired_mbps.unwrap_or(100.0)
    }

    pub fn is_for_stock_routers(&self) -> bool {
        self.preset == Some(Preset::Openwrt)
    }

    /// How many times as much a channel of this width carries as one of 20 MHz.
    pub fn gain_of(&self, width_mhz: usize) -> f64 {
        let per_doubling = if self.is_for_stock_routers() { GAIN_PER_DOUBLING } else { 2.0 };
        per_doubling.powi((width_mhz / 20).max(1).ilog2() as i32)
    }

    pub fn is_outdoor(&self) -> bool {
        self.outdoor == Some(true)
    }

    /// What a radio link carries at this PHY rate: its goodput on stock routers, and all of it on ideal radios.
    pub fn carried(&self, phy_mbps: f64) -> f64 {
        if self.is_for_stock_routers() { goodput(phy_mbps) } else { phy_mbps }
    }
}
