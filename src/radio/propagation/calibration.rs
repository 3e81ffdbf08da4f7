//! Fits the model to measured signals, by one offset.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{path::Paths, rounded, station::Station, survey::Survey};
use crate::api::v1;

/// Signals that miss the model by more than this are not of these antennas.
const LARGEST_OFFSET_DB: f64 = 60.0;

/// A signal that the map has measured.
pub struct Measured {
    /// The ids of the sender and the receiver.
    pub ends: [String; 2],
    pub dbm: f64,
}

/// Measured signals in dBm, by the stations that sent and received them.
pub struct Measurements(BTreeMap<[usize; 2], f64>);

/// By the same stations: what a measured signal has over the fitted model's, in dB.
pub type Residuals = BTreeMap<[usize; 2], f64>;

impl Measurements {
    pub fn new(measured: &[Measured], stations: &[Station]) -> Self {
        let numbers: HashMap<&String, usize> = stations.iter().map(|station| &station.id).zip(0..).collect();
        let entry = |it: &Measured| Some(([*numbers.get(&it.ends[0])?, *numbers.get(&it.ends[1])?], it.dbm));
        Self(measured.iter().filter_map(entry).collect())
    }

    pub fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        self.0.keys().copied()
    }

    pub fn dbm(&self, ends: [usize; 2]) -> Option<f64> {
        self.0.get(&ends).copied()
    }

    /// Nothing if the model has no signal for any of them.
    pub fn fit(&self, survey: &Survey) -> Option<(v1::Calibration, Residuals)> {
        self.0.first_key_value()?;
        let mut residuals = Residuals::new();
        for paths in survey.paths(|[a, b]| self.0.contains_key(&[a, b]) || self.0.contains_key(&[b, a])) {
            for sender in 0..2 {
                let ends = [paths.ends[sender], paths.ends[1 - sender]];
                residuals.extend(
                    self.dbm(ends).zip(modelled_dbm(survey, &paths, sender)).map(|(real, model)| (ends, real - model)),
                );
            }
        }
        let (count, pairs) =
            (residuals.len() as f64, BTreeSet::from_iter(residuals.keys().map(|&[a, b]| [a.min(b), a.max(b)])).len());
        let mean_db = Some(residuals.values().sum::<f64>() / count).filter(|_| pairs > 0)?;
        let offset_db = rounded(mean_db.clamp(-LARGEST_OFFSET_DB, LARGEST_OFFSET_DB), 1);
        for residual in residuals.values_mut() {
            *residual -= offset_db;
        }
        // The offset was fitted to these same pairs, which the last factor makes up for.
        let variance = residuals.values().map(|db| db * db).sum::<f64>() / count * pairs as f64 / (pairs as f64 - 1.0);
        let spread_db = (pairs > 1).then(|| rounded(variance.sqrt(), 1));
        Some((v1::Calibration { offset_db, spread_db, pairs: pairs as u32 }, residuals))
    }
}

/// The strongest on a base channel between any two antennas. One that is yet to be aimed counts as pointing along the path, since
/// the link exists.
fn modelled_dbm(survey: &Survey, paths: &Paths, sender: usize) -> Option<f64> {
    let mut signals = Vec::new();
    for pair in paths.antenna_pairs(&survey.stations) {
        let bases = pair.shared_channels().filter(|&channel| survey.budget.channels[channel].is_base());
        signals.extend(bases.filter_map(|channel| survey.budget.signal_dbm(&pair, sender, channel)));
    }
    signals.into_iter().reduce(f64::max)
}
