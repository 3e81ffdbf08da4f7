//! The way from one station's antennas to another's, and what a signal loses on it.

use super::{
    channel::Channel,
    station::{Antenna, Station},
};
use crate::radio::{
    antenna::Direction,
    terrain::{Diffraction, Profile, elevation_deg, free_space_loss_db},
};

/// The path between two antennas.
pub struct Path {
    pub heights_m: [f64; 2],
    /// From each end toward the other.
    pub directions: [Direction; 2],
    /// By channel: the loss in free space and by diffraction.
    pub losses_db: Vec<f64>,
    /// The part of that which diffraction takes on the first channel.
    pub diffraction_db: f64,
}

/// The paths between two stations: one for each two heights at which they have antennas.
pub struct Paths {
    pub ends: [usize; 2],
    all: Vec<Path>,
}

/// An antenna of each of two stations, and the path between them.
#[derive(Clone, Copy)]
pub struct AntennaPair<'a> {
    /// Their places among their stations' antennas.
    pub places: [usize; 2],
    pub antennas: [&'a Antenna; 2],
    pub path: &'a Path,
    /// By how much each one's gain toward the other is below its highest.
    pub pattern_losses_db: [f64; 2],
}

/// From each of two antennas at these heights toward the other. Without the ground's height at both, the ground counts as level.
pub fn directions([a, b]: [&Station; 2], heights_m: [f64; 2]) -> [Direction; 2] {
    let rise_m = b.ground_m.zip(a.ground_m).map_or(0.0, |(there, here)| there - here) + heights_m[1] - heights_m[0];
    let distance_m = a.horizon.distance_m(&b.horizon);
    [(a, b, rise_m), (b, a, -rise_m)].map(|(from, to, rise_m)| Direction {
        azimuth_deg: from.horizon.bearing_deg(&to.horizon),
        elevation_deg: elevation_deg(distance_m, rise_m),
    })
}

impl Paths {
    /// Without a profile, the paths are in free space.
    pub fn new(stations: &[Station], ends: [usize; 2], profile: Option<&Profile>, channels: &[Channel]) -> Self {
        let ([a, b], mut all) = (ends.map(|end| &stations[end]), Vec::<Path>::new());
        let distance_m = a.horizon.distance_m(&b.horizon);
        for heights_m in a.antennas.iter().flat_map(|one| b.antennas.iter().map(|other| [one.height_m, other.height_m]))
        {
            if all.iter().any(|known| known.heights_m == heights_m) {
                continue;
            }
            let diffraction = profile.map(|profile| Diffraction::of(profile, heights_m));
            let diffraction_db =
                |channel: &Channel| diffraction.as_ref().map_or(0.0, |it| it.loss_db(channel.centre_mhz));
            all.push(Path {
                heights_m,
                directions: directions([a, b], heights_m),
                losses_db: channels
                    .iter()
                    .map(|it| free_space_loss_db(distance_m, it.centre_mhz) + diffraction_db(it))
                    .collect(),
                diffraction_db: channels.first().map_or(0.0, diffraction_db),
            });
        }
        Self { ends, all }
    }

    /// Each antenna of the first station with each of the second, as they point now.
    pub fn antenna_pairs<'a>(&'a self, stations: &'a [Station]) -> impl Iterator<Item = AntennaPair<'a>> {
        let [here, there] = self.ends.map(|end| &stations[end].antennas);
        let places = (0..here.len()).flat_map(|one| (0..there.len()).map(move |other| [one, other]));
        places.filter_map(move |places| {
            let antennas = [&here[places[0]], &there[places[1]]];
            let path = self.all.iter().find(|path| path.heights_m == antennas.map(|it| it.height_m))?;
            let pattern_losses_db =
                [0, 1].map(|end| antennas[end].beam.loss_db(antennas[end].pointing, path.directions[end]));
            Some(AntennaPair { places, antennas, path, pattern_losses_db })
        })
    }
}

impl AntennaPair<'_> {
    /// Whether each is within the other's beam.
    pub fn face_each_other(&self) -> bool {
        (0..2).all(|end| self.antennas[end].covers(self.antennas[end].pointing, self.path.directions[end]))
    }

    /// The places of the channels that both radios have.
    pub fn shared_channels(&self) -> impl Iterator<Item = usize> + use<'_> {
        (0..self.path.losses_db.len()).filter(|&channel| self.antennas.iter().all(|it| it.has_channel[channel]))
    }
}
