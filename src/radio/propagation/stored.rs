//! Works out a link's budget again from what its scenario keeps, without the elevation files.

use std::collections::HashMap;

use super::{budget::LinkBudget, station::Station};
use crate::{
    api::{Fault, v1},
    radio::{
        antenna::Direction,
        terrain::{elevation_deg, free_space_loss_db},
    },
};

pub struct StoredBudgets<'a> {
    budget: LinkBudget,
    stations: HashMap<String, Station>,
    /// By the ends of the link that has it.
    profiles: HashMap<[&'a str; 2], &'a v1::PathProfile>,
}

/// The terms of one direction of a link on one channel. Each pair has the sender's first.
pub struct Terms {
    /// Where each antenna points. For one that sends in all directions, that is where the other stands.
    pub pointing: [Direction; 2],
    pub clearance: f64,
    /// What the radio may put into its antenna.
    pub power_dbm: f64,
    pub gains_dbi: [f64; 2],
    pub pattern_losses_db: [f64; 2],
    pub free_space_loss_db: f64,
    pub diffraction_loss_db: f64,
    pub signal_dbm: f64,
    /// Over the noise on that channel.
    pub snr_db: f64,
    /// The least SINR for the rate that was asked about.
    pub needed_db: f64,
}

/// Where a directional antenna points, and how wide its beam is.
pub struct Lobe {
    pub azimuth_deg: f64,
    pub width_deg: f64,
}

impl<'a> StoredBudgets<'a> {
    pub fn new(terrain: &v1::Terrain, topology: &'a v1::Topology) -> Result<Self, Fault> {
        let budget = LinkBudget::new(terrain, &topology.channels)?;
        let (_, stations) = Station::all_of(&topology.nodes, &budget)?;
        let profile = |link: &'a v1::Link| Some(([link.source.as_str(), link.target.as_str()], link.profile.as_ref()?));
        Ok(Self {
            budget,
            stations: stations.into_iter().map(|station| (station.id.clone(), station)).collect(),
            profiles: topology.links.iter().filter_map(profile).collect(),
        })
    }

    pub fn lobes(&self, node: &str) -> Vec<Lobe> {
        let antennas = self.stations.get(node).into_iter().flat_map(|station| &station.antennas);
        let directional = antennas.filter(|antenna| antenna.beam.is_directional());
        directional
            .filter_map(|it| Some(Lobe { azimuth_deg: it.pointing.azimuth_deg?, width_deg: it.beam.width_deg() }))
            .collect()
    }

    /// For a transmission that carries `rate_mbps`. Nothing if the scenario has no profile for its link.
    pub fn terms(&self, ends: [&str; 2], radios: [u32; 2], channel: &str, rate_mbps: f64) -> Option<Terms> {
        let (profile, sign) = self
            .profiles
            .get(&ends)
            .map(|it| (it, 1.0))
            .or_else(|| Some((self.profiles.get(&[ends[1], ends[0]])?, -1.0)))?;
        let stations = [self.stations.get(ends[0])?, self.stations.get(ends[1])?];
        let antenna = |end: usize| stations[end].antennas.get(stations[end].antenna_of_radio(radios[end]));
        let (antennas, place) =
            ([antenna(0)?, antenna(1)?], self.budget.channels.iter().position(|it| it.id == channel)?);

        let rise_m = sign * (profile.target_antenna_m - profile.source_antenna_m);
        let directions = [(0, rise_m), (1, -rise_m)].map(|(end, rise_m)| Direction {
            azimuth_deg: stations[end].horizon.bearing_deg(&stations[1 - end].horizon),
            elevation_deg: elevation_deg(profile.distance_m, rise_m),
        });
        let pointing =
            [0, 1].map(|end| match antennas[end].pointing.azimuth_deg.zip(antennas[end].pointing.tilt_deg) {
                Some((azimuth_deg, elevation_deg)) if antennas[end].beam.is_directional() => {
                    Direction { azimuth_deg, elevation_deg }
                }
                _ => directions[end],
            });
        let pattern_losses_db = [0, 1].map(|end| antennas[end].beam.loss_db(antennas[end].pointing, directions[end]));
        let (eirp_dbm, channel) = (antennas[0].eirp_dbm[place]?, &self.budget.channels[place]);
        let free_space_loss_db = free_space_loss_db(profile.distance_m, channel.centre_mhz);
        let losses_db = pattern_losses_db[0] + free_space_loss_db + profile.diffraction_loss_db + pattern_losses_db[1];
        let signal_dbm = eirp_dbm + antennas[1].gain_dbi - losses_db + self.budget.offset_db;

        let rates = Vec::from_iter(antennas[0].phy.shared_with(antennas[1].phy).rates());
        let enough =
            rates.iter().find(|&&(phy_mbps, _)| self.budget.carried_mbps(phy_mbps, place) >= rate_mbps * (1.0 - 1e-3));
        Some(Terms {
            pointing,
            clearance: profile.clearance,
            power_dbm: eirp_dbm - antennas[0].gain_dbi,
            gains_dbi: antennas.map(|antenna| antenna.gain_dbi),
            pattern_losses_db,
            free_space_loss_db,
            diffraction_loss_db: profile.diffraction_loss_db,
            signal_dbm,
            snr_db: signal_dbm - self.budget.noise_dbm() - channel.widening_db(),
            needed_db: enough.or(rates.last())?.1,
        })
    }
}
