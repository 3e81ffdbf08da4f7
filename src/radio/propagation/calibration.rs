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
                let residual = |real_dbm| Some((ends, real_dbm - modelled_dbm(survey, &paths, sender, real_dbm)?));
                residuals.extend(self.dbm(ends).and_then(residual));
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

/// The model's signal without any offset: the strongest between two antennas that are on the air. Until some are, it is not known
/// which ones have measured `real_dbm`, so those count that would come closest to it if they pointed along the path.
fn modelled_dbm(survey: &Survey, paths: &Paths, sender: usize, real_dbm: f64) -> Option<f64> {
    let (budget, mut on_air, mut open) = (&survey.budget, Vec::new(), Vec::new());
    for pair in paths.antenna_pairs(&survey.stations) {
        let bases = pair.shared_channels().filter(|&channel| budget.channels[channel].is_base());
        let strongest = bases.filter_map(|channel| budget.signal_dbm(&pair, sender, channel)).reduce(f64::max);
        let signals = if pair.antennas.iter().all(|antenna| antenna.is_aimed()) { &mut on_air } else { &mut open };
        signals.extend(strongest.map(|dbm| dbm - budget.offset_db));
    }
    let closest = || open.into_iter().min_by(|a, b| (a - real_dbm).abs().total_cmp(&(b - real_dbm).abs()));
    on_air.into_iter().reduce(f64::max).or_else(closest)
}
