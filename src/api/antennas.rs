//! Which antenna each radio of a node has.

use super::v1;

impl v1::Node {
    /// The radio's own, with what that leaves out taken from the node's. Without one of its own, it has the node's.
    pub(crate) fn antenna_of(&self, radio: u32) -> v1::Antenna {
        let usual = v1::Antenna { radio, ..self.antenna.unwrap_or_default() };
        self.radio_antennas.iter().find(|own| own.radio == radio).map_or(usual, |own| v1::Antenna {
            height_m: own.height_m.or(usual.height_m),
            power_dbm: own.power_dbm.or(usual.power_dbm),
            gain_dbi: own.gain_dbi.or(usual.gain_dbi),
            ..*own
        })
    }

    /// Gives the radio that `antenna` names this antenna, in place of any that it has.
    pub(crate) fn mount(&mut self, antenna: v1::Antenna) {
        self.radio_antennas.retain(|own| own.radio != antenna.radio);
        let place = self.radio_antennas.partition_point(|own| own.radio < antenna.radio);
        self.radio_antennas.insert(place, antenna);
    }

    /// Gives it the radios of `like` if it has none, and makes each that lists no channels like the first of those.
    pub(crate) fn take_radios_of(&mut self, like: &Self) {
        if self.radios.is_empty() {
            self.radios.clone_from(&like.radios);
        }
        let Some(first) = like.radios.first() else { return };
        for radio in self.radios.iter_mut().filter(|radio| radio.channels.is_empty()) {
            *radio = v1::Radio {
                current_channel: None,
                current_channel_assumed: false,
                unconfigured: first.fixed,
                ..first.clone()
            };
        }
    }

    /// Records where meshplan has pointed a radio's antenna.
    pub(crate) fn aim(&mut self, radio: u32, azimuth_deg: f64, tilt_deg: f64) {
        self.mount(v1::Antenna {
            azimuth_deg: Some(azimuth_deg),
            tilt_deg: Some(tilt_deg),
            aimed: true,
            ..self.antenna_of(radio)
        });
    }
}

impl v1::Antenna {
    /// Whether it has less gain in some directions than in others.
    pub(crate) fn has_beam(&self) -> bool {
        self.pattern.is_some() || self.beamwidth_deg.is_some_and(|width_deg| width_deg < 360.0)
    }
}
