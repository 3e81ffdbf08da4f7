//! Turns what a file says of a site's antennas into those of its radios.

use std::{cmp::Reverse, iter::repeat_n};

use super::{
    Notes, Options,
    spectrum::own_channel_id,
    survey::{Shape, Site, SiteAntenna},
};
use crate::{
    api::{Fault, changed_by, field, quote, v1},
    model::MAX_RADIOS,
    radio::{
        antenna::{gain_of_beam, width_of_dish},
        propagation,
        wifi::{channel::WifiChannel, models::Standard},
    },
};

/// The beamwidths of a sector and of a dish of which nothing else is known.
const USUAL_SECTOR_DEG: f64 = 90.0;
const USUAL_DISH_DEG: f64 = 10.0;

/// No sector's beam is lower than this, seen from the side.
const LOWEST_BEAM_DEG: f64 = 2.0;

/// A customer's antenna with this much gain is a panel or a dish.
const LEAST_PANEL_GAIN_DBI: f64 = 15.0;

impl SiteAntenna {
    pub fn is_directional(&self) -> bool {
        let v1::Antenna { azimuth_deg, beamwidth_deg, pattern, .. } = self.stated;
        match (beamwidth_deg, self.shape) {
            _ if pattern.is_some() => true,
            (Some(width_deg), _) => width_deg < 360.0,
            (None, Some(shape)) => shape != Shape::AllRound,
            (None, None) => azimuth_deg.is_some(),
        }
    }

    /// Whether its row is about an antenna at all, and not only about the site.
    pub fn is_described(&self) -> bool {
        self.is_directional()
            || self.shape.is_some()
            || self.stated.gain_dbi.or(self.stated.beamwidth_deg).is_some()
            || self.tuning.is_some()
    }

    /// Gives a directional antenna the beamwidth and the gain that it does not state.
    pub fn complete(&mut self, site: &str, is_cpe: bool, options: &Options, notes: &mut Notes) {
        let gain_dbi = self.stated.gain_dbi.or(options.gain_dbi);
        let least_dish_dbi = if is_cpe { LEAST_PANEL_GAIN_DBI } else { propagation::LEAST_DISH_GAIN_DBI };
        let has_dish_gain = gain_dbi.is_some_and(|dbi| dbi >= least_dish_dbi);
        if self.stated.beamwidth_deg.is_none() && self.stated.pattern.is_none() {
            let shape = self.shape.unwrap_or(match self.stated.azimuth_deg {
                Some(_) if is_cpe || has_dish_gain => Shape::Dish,
                Some(_) => Shape::Sector,
                None if is_cpe && has_dish_gain => Shape::Dish,
                None => Shape::AllRound,
            });
            self.stated.beamwidth_deg = match shape {
                Shape::AllRound => None,
                Shape::Sector => Some(USUAL_SECTOR_DEG),
                Shape::Dish => {
                    Some(gain_dbi.map_or(USUAL_DISH_DEG, |dbi| propagation::rounded(width_of_dish(dbi).min(360.0), 1)))
                }
            };
            match shape {
                Shape::Sector => notes.assume_for(format!("a sector without a beamwidth is {USUAL_SECTOR_DEG}° wide"), site),
                Shape::Dish if gain_dbi.is_some() => notes.assume_for("a dish without a beamwidth has the one that its gain implies", site),
                Shape::Dish => notes.assume_for(format!("a dish without a beamwidth or a gain is {USUAL_DISH_DEG}° wide"), site),
                Shape::AllRound if has_dish_gain => notes.warn(
                    "antennas that have a dish's gain, and are taken to have it in all directions for want of a beamwidth",
                    site,
                ),
                Shape::AllRound => {}
            }
        }
        if let Some(width_deg) = self.stated.beamwidth_deg.filter(|&it| it < 360.0 && self.stated.pattern.is_none()) {
            if self.shape == Some(Shape::AllRound) {
                notes.warn("antennas that are called omni and have a beamwidth, which counts", site);
            }
            if gain_dbi.is_some_and(|dbi| dbi > gain_of_beam(width_deg, Some(LOWEST_BEAM_DEG))) {
                notes.warn("antennas with more gain than their beamwidth allows; check both figures", site);
            }
        }
        if let (None, Some(width_deg)) = (gain_dbi, self.stated.beamwidth_deg.filter(|_| self.is_directional())) {
            notes.use_default(changed_by(
                "a directional antenna has the gain that its beamwidth implies",
                [field::GAIN_DBI],
            ));
            self.stated.gain_dbi =
                Some(propagation::rounded(gain_of_beam(width_deg, self.stated.vertical_beamwidth_deg).min(60.0), 1));
        }
    }

    /// With the options and the defaults for what it does not state.
    fn message(&self, options: &Options, notes: &mut Notes) -> v1::Antenna {
        let (power, gain) =
            (options.power_dbm.unwrap_or(propagation::POWER_DBM), options.gain_dbi.unwrap_or(propagation::GAIN_DBI));
        if self.stated.power_dbm.is_none() {
            notes.use_default(changed_by(format!("a radio sends with up to {power} dBm"), [field::POWER_DBM]));
        }
        if self.stated.gain_dbi.is_none() {
            let spread = if self.is_directional() { "" } else { " in all directions" };
            notes.use_default(changed_by(format!("an antenna has {gain} dBi{spread}"), [field::GAIN_DBI]));
        }
        let beam = if self.is_directional() { self.stated } else { v1::Antenna::default() };
        v1::Antenna {
            height_m: Some(height_m(self.stated.height_m, options, notes)),
            power_dbm: self.stated.power_dbm.or(Some(power)),
            gain_dbi: self.stated.gain_dbi.or(Some(gain)),
            ..beam
        }
    }

    fn state_rates(&self, radio: &mut v1::Radio, options: &Options) {
        if self.standard.is_none() && self.streams.is_none() {
            return;
        }
        let usual = match options.phy().standard {
            v1::RateStandard::WifiAc => Standard::Ac,
            v1::RateStandard::WifiAx => Standard::Ax,
            _ => Standard::N,
        };
        radio.set_standard(self.standard.unwrap_or(usual).into());
        radio.streams = Some(self.streams.unwrap_or(options.phy().streams));
    }

    /// How well a radio suits it: 2 if that is on its channel, 1 if in its band, and otherwise 0.
    fn fit(&self, radio: &v1::Radio) -> u8 {
        let (Some(tuning), current) = (self.tuning, radio.current_channel.as_deref().and_then(WifiChannel::named))
        else {
            return 0;
        };
        if tuning.centre_mhz.is_some_and(|centre| radio.channels == [own_channel_id(centre, tuning.width_mhz)]) {
            return 2;
        }
        let is_on_channel =
            tuning.wifi_channel().zip(current).is_some_and(|(own, theirs)| own.primary() == theirs.primary());
        let band = radio.channels.first().and_then(|id| WifiChannel::named(id)).map(WifiChannel::band);
        u8::from(is_on_channel) + u8::from(band == tuning.band)
    }
}

pub fn height_m(stated: Option<f64>, options: &Options, notes: &mut Notes) -> f64 {
    stated.unwrap_or_else(|| {
        let usual = options.height_m.unwrap_or(propagation::HEIGHT_M);
        notes.use_default(changed_by(
            format!("an antenna is {usual} m above the elevation file's value"),
            [field::HEIGHT_M],
        ));
        usual
    })
}

impl Site {
    /// Whether each of its radios has an antenna of its own. Otherwise they share one that sends in all directions.
    pub fn has_own_antennas(&self) -> bool {
        self.antennas.len() > 1 || self.antennas.iter().any(SiteAntenna::is_directional)
    }

    /// One for each radio if they have their own, and otherwise at most one.
    pub fn antenna_by_radio(&self) -> impl Iterator<Item = &SiteAntenna> {
        let has_own = self.has_own_antennas();
        self.antennas.iter().flat_map(move |antenna| repeat_n(antenna, antenna.count.filter(|_| has_own).unwrap_or(1)))
    }

    /// Takes the antenna of a further row with its id, unless that row only repeats what is known. Returns whether it did.
    pub fn take_antenna(&mut self, row: &Self) -> bool {
        let Some(mut antenna) = row.antennas.first().filter(|it| it.is_described() && row.is_up()).cloned() else {
            return false;
        };
        antenna.stated.height_m = antenna.stated.height_m.or(self.height_m);
        // Equal sectors that are yet to be aimed will point different ways.
        let is_open = antenna.is_directional() && antenna.stated.azimuth_deg.is_none();
        if self.antennas.contains(&antenna) && !is_open {
            return false;
        }
        self.antennas.retain(SiteAntenna::is_described);
        self.antennas.push(antenna);
        true
    }

    pub fn complete_antennas(&mut self, options: &Options, notes: &mut Notes) -> Result<(), Fault> {
        for antenna in &mut self.antennas {
            antenna.complete(&self.id, self.is_cpe, options, notes);
        }
        if self.has_own_antennas() {
            let count = self.antenna_by_radio().count();
            if count > MAX_RADIOS {
                return Err(format!(
                    "{} has {count} antennas, and the limit on one site is {MAX_RADIOS}",
                    quote(&self.id)
                )
                .into());
            }
            self.radios = Some(count);
        }
        Ok(())
    }
}

/// Gives a node with radios the antennas of its site.
pub fn mount(site: &Site, node: &mut v1::Node, options: &Options, notes: &mut Notes) {
    if !site.has_own_antennas() {
        let shared = site.antennas.first().cloned().unwrap_or_default();
        node.antenna = Some(shared.message(options, notes));
        for radio in &mut node.radios {
            shared.state_rates(radio, options);
        }
        return;
    }
    // Those that state a channel or a band have the first choice of the radios. Of equal radios, each takes that of its row.
    let mut antennas = Vec::from_iter(site.antenna_by_radio().zip(0..));
    antennas.sort_by_key(|(it, _)| (it.tuning.and_then(|it| it.centre_mhz).is_none(), it.tuning.is_none()));
    for (antenna, row) in antennas {
        let bare =
            (0..node.radios.len() as u32).filter(|&radio| node.radio_antennas.iter().all(|it| it.radio != radio));
        if let Some(radio) =
            bare.min_by_key(|&radio| (Reverse(antenna.fit(&node.radios[radio as usize])), radio != row))
        {
            node.mount(v1::Antenna { radio, ..antenna.message(options, notes) });
            antenna.state_rates(&mut node.radios[radio as usize], options);
        }
    }
    let height_m = node.radio_antennas.iter().filter_map(|antenna| antenna.height_m).reduce(f64::max);
    node.antenna = Some(v1::Antenna { height_m, ..Default::default() });
}
