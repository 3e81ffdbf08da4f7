//! A node as the link budget sees it: a place with antennas.

use super::{
    AZIMUTHS_DEG, BEAMWIDTHS_DEG, GAIN_DBI, GAINS_DBI, HEIGHT_M, HEIGHTS_M, LEAST_DISH_GAIN_DBI, POWER_DBM, POWERS_DBM,
    TILTS_DEG, budget::LinkBudget, channel::Channel, place_of, rounded,
};
use crate::{
    api::{
        Fault, quote, v1,
        v1::{RateStandard, WifiStandard},
    },
    model::MAX_RADIOS,
    radio::{
        antenna::{Beam, Direction, Pointing},
        terrain::{Horizon, Place},
        wifi::{channel::PARTS_OF_N, rates::Phy},
    },
};

/// A dish links only within its half-power beam. The last bit makes up for an azimuth that is given in whole degrees.
const DISH_EDGE_DB: f64 = 3.05;

/// A sector serves out to this loss, by which makers state its width.
const SECTOR_EDGE_DB: f64 = 6.0;

#[derive(Clone)]
pub struct Station {
    pub id: String,
    pub place: Place,
    pub horizon: Horizon,
    /// The elevation file's value there, once it has been read, and if it has one.
    pub ground_m: Option<f64>,
    pub is_gateway: bool,
    pub is_customer: bool,
    /// What it costs to build. Antennas are aimed at stations that exist, if they can be.
    pub price: f64,
    /// The number of its radios.
    pub radios: u32,
    /// One for each radio, or a single one if the radios are all alike and send in all directions.
    pub antennas: Vec<Antenna>,
}

#[derive(Clone)]
pub struct Antenna {
    /// The number of its radio. Absent if it stands for all radios of the node.
    pub radio: Option<u32>,
    pub height_m: f64,
    pub gain_dbi: f64,
    pub beam: Beam,
    pub pointing: Pointing,
    pub phy: Phy,
    /// By the budget's channels: whether its radio has that one.
    pub has_channel: Vec<bool>,
    /// By the budget's channels: what it sends where its gain is highest. Absent if the country allows nothing.
    pub eirp_dbm: Vec<Option<f64>>,
    /// A customer's directional antenna joins one access point.
    pub has_one_peer: bool,
    /// That one, once it is chosen: the id of its node, and its place among that node's antennas.
    pub peer: Option<(String, usize)>,
}

impl Station {
    /// Nothing for a node without radios, or without a place on the globe.
    pub fn new(node: &v1::Node, budget: &LinkBudget) -> Result<Option<Self>, Fault> {
        let Some(place) = node.position.and_then(place_of).filter(|_| !node.radios.is_empty()) else { return Ok(None) };
        let unsound = || {
            format!(
                "{} has a position, or an antenna with a figure or a pattern, that is out of range",
                quote(&node.id)
            )
        };
        if node.radios.len() > MAX_RADIOS {
            return Err(format!("{} has more than the limit of {MAX_RADIOS} radios", quote(&node.id)).into());
        }
        let is_customer = node.role() == v1::Role::Cpe && node.gateway.is_none();
        let antenna = |(radio, number)| Antenna::new(node.antenna_of(number), radio, is_customer, budget);
        let antennas = node.radios.iter().zip(0..).map(antenna).collect::<Option<Vec<_>>>();
        let mut antennas =
            antennas.filter(|_| place.latitude.abs() <= 90.0 && place.longitude.abs() <= 180.0).ok_or_else(unsound)?;

        let is_like_first = |radio: &v1::Radio| {
            let first = &node.radios[0];
            (&radio.channels, radio.standard, radio.streams) == (&first.channels, first.standard, first.streams)
        };
        if antennas.len() == 1
            || (node.radio_antennas.is_empty()
                && node.radios.iter().all(is_like_first)
                && !antennas[0].beam.is_directional())
        {
            antennas.truncate(1);
            antennas[0].radio = None;
        }
        let (id, horizon, is_gateway) = (node.id.clone(), Horizon::at(place), node.gateway.is_some());
        Ok(Some(Self {
            id,
            place,
            horizon,
            ground_m: None,
            is_gateway,
            is_customer,
            price: 0.0,
            radios: node.radios.len() as u32,
            antennas,
        }))
    }

    /// Those nodes that are stations, by their indexes, and the stations.
    pub fn all_of(nodes: &[v1::Node], budget: &LinkBudget) -> Result<(Vec<usize>, Vec<Self>), Fault> {
        let mut found = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            found.extend(Self::new(node, budget)?.map(|station| (index, station)));
        }
        Ok(found.into_iter().unzip())
    }

    /// The place among its antennas of the one that a radio has.
    pub fn antenna_of_radio(&self, radio: u32) -> usize {
        if self.antennas.len() == 1 { 0 } else { radio as usize }
    }

    /// Writes the angles that have been chosen into its node, and returns the radios that got any.
    pub fn record_pointing(&self, node: &mut v1::Node) -> Vec<u32> {
        let mut aimed = Vec::new();
        for (radio, antenna) in (0..).zip(&self.antennas).filter(|(_, antenna)| antenna.beam.is_directional()) {
            let stated = node.antenna_of(radio);
            if let Some((azimuth_deg, tilt_deg)) = antenna.pointing.azimuth_deg.zip(antenna.pointing.tilt_deg)
                && stated.azimuth_deg.and(stated.tilt_deg).is_none()
            {
                node.aim(radio, azimuth_deg, tilt_deg);
                aimed.push(radio);
            }
        }
        aimed
    }

    /// That of its highest antenna.
    pub fn height_m(&self) -> f64 {
        self.antennas.iter().map(|antenna| antenna.height_m).fold(0.0, f64::max)
    }
}

impl Antenna {
    /// Nothing if a figure is out of range.
    fn new(stated: v1::Antenna, radio: &v1::Radio, is_customer: bool, budget: &LinkBudget) -> Option<Self> {
        let ranges = [
            (stated.height_m, HEIGHTS_M),
            (stated.power_dbm, POWERS_DBM),
            (stated.gain_dbi, GAINS_DBI),
            (stated.azimuth_deg, AZIMUTHS_DEG),
            (stated.tilt_deg, TILTS_DEG),
            (stated.beamwidth_deg, BEAMWIDTHS_DEG),
            (stated.vertical_beamwidth_deg, BEAMWIDTHS_DEG),
        ];
        if ranges.iter().any(|(figure, range)| figure.is_some_and(|it| !range.contains(&it))) {
            return None;
        }
        let (power_dbm, gain_dbi) = (stated.power_dbm.unwrap_or(POWER_DBM), stated.gain_dbi.unwrap_or(GAIN_DBI));
        let beam = match (stated.pattern, stated.beamwidth_deg) {
            (Some(index), _) => Beam::FromFile(budget.patterns.get(index as usize)?.clone()),
            (None, width_deg) => Beam::shaped(width_deg.unwrap_or(360.0), stated.vertical_beamwidth_deg, gain_dbi),
        };
        let level = (!beam.is_directional()).then_some(0.0);
        let pointing = Pointing { azimuth_deg: stated.azimuth_deg.or(level), tilt_deg: stated.tilt_deg.or(level) };

        let has_one_peer = is_customer && beam.is_directional();
        // A narrow beam with less gain is a horn, which serves several peers.
        let is_point_to_point =
            has_one_peer || (gain_dbi >= LEAST_DISH_GAIN_DBI && (beam.is_dish() || !beam.is_directional()));
        let eirp =
            |channel: &Channel| Some(channel.eirp_limit_dbm(gain_dbi, is_point_to_point)?.min(power_dbm + gain_dbi));
        let phy = radio.streams.map_or(budget.phy, |streams| Phy::new(rate_standard(radio.standard()), streams));
        let is_too_wide = |channel: &Channel| {
            radio.streams.is_some() && phy.standard == RateStandard::WifiN && channel.parts.len() > PARTS_OF_N
        };
        Some(Self {
            radio: Some(stated.radio),
            height_m: stated.height_m.unwrap_or(HEIGHT_M),
            has_channel: budget.channels.iter().map(|it| radio.channels.contains(&it.id)).collect(),
            eirp_dbm: budget.channels.iter().map(|it| eirp(it).filter(|_| !is_too_wide(it))).collect(),
            gain_dbi,
            beam,
            pointing,
            phy,
            has_one_peer,
            peer: None,
        })
    }

    /// A dish and a customer's antenna do. A sector is spread over several.
    pub fn points_at_one_peer(&self) -> bool {
        self.has_one_peer || self.beam.is_dish()
    }

    /// Whether it has been given all that it needs to go on the air.
    pub fn is_aimed(&self) -> bool {
        self.pointing.is_settled() && (!self.has_one_peer || self.peer.is_some())
    }

    /// Whether a peer in this direction is within its beam. A sector also serves those close below its mast.
    pub fn covers(&self, pointing: Pointing, direction: Direction) -> bool {
        let edge_db = if self.points_at_one_peer() { DISH_EDGE_DB } else { SECTOR_EDGE_DB };
        !self.beam.is_directional()
            || self.beam.pointing_loss_db(pointing, direction, !self.points_at_one_peer()) <= edge_db
    }

    /// Settles the angles that are open, to a tenth of a degree.
    pub fn point_at(&mut self, direction: Direction) {
        self.pointing.azimuth_deg.get_or_insert(rounded(direction.azimuth_deg, 1) % 360.0);
        self.pointing.tilt_deg.get_or_insert(rounded(direction.elevation_deg, 1));
    }

    /// The strongest that it sends on any of its channels.
    pub fn top_eirp_dbm(&self) -> f64 {
        let own = self.eirp_dbm.iter().zip(&self.has_channel).filter_map(|(eirp, &has)| eirp.filter(|_| has));
        own.fold(f64::NEG_INFINITY, f64::max)
    }
}

fn rate_standard(standard: WifiStandard) -> RateStandard {
    match standard {
        WifiStandard::Unspecified => RateStandard::WifiA,
        WifiStandard::N => RateStandard::WifiN,
        WifiStandard::Ac => RateStandard::WifiAc,
        WifiStandard::Ax => RateStandard::WifiAx,
    }
}
