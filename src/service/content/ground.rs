//! The elevation files of a request.

use super::{ContentCall, ContentError};
use crate::{
    api::{Fault, Field, Phrase, field, phrase, v1, v1::HeightUnit},
    model::Limits,
    radio::{
        propagation::Ground,
        terrain::{Elevation, ElevationFile, FOOT_M, Reading},
    },
};

/// A call that reads terrain. The command line gives it files on disk, of which only the tiles needed are read.
pub trait TerrainCall: ContentCall {
    fn elevation(&mut self) -> &mut Option<v1::Elevation>;

    /// `files` take the place of the request's own.
    fn run_over(self, files: Vec<ElevationFile>, limits: &Limits) -> Result<Self::Output, ContentError>;

    fn run_over_own_files(mut self, limits: &Limits) -> Result<Self::Output, ContentError> {
        let sent = self.elevation().iter_mut().flat_map(|elevation| elevation.files.drain(..));
        let files = sent.map(|v1::File { name, content }| ElevationFile::InMemory { name, content }).collect();
        self.run_over(files, limits)
    }
}

/// `field` is that of `stated` in the request.
pub fn open(
    field: &str,
    stated: &v1::Elevation,
    files: Vec<ElevationFile>,
    limits: &Limits,
) -> Result<Ground, ContentError> {
    let bad_option = |name: &str, message: Phrase| ContentError::bad_option(&format!("{field}.{name}"), message);
    if files.is_empty() {
        return Err(bad_option(
            "files",
            phrase!("there is no elevation file; give one with ", Field::at(field.to_owned())),
        ));
    }
    let code = stated.crs.as_ref().map(|name| name.rsplit(':').next().unwrap_or(name).trim().parse());
    let reading = Reading {
        epsg_code: code
            .transpose()
            .map_err(|_| bad_option("crs", phrase!(field::TERRAIN_CRS, " takes a code such as EPSG:25832")))?,
        unit_m: match HeightUnit::try_from(stated.unit)
            .map_err(|_| bad_option("unit", phrase!(field::TERRAIN_UNIT, " has an unknown value")))?
        {
            HeightUnit::Unspecified => None,
            HeightUnit::Metres => Some(1.0),
            HeightUnit::Feet => Some(FOOT_M),
        },
        hole_height_m: stated.hole_height_m.map(|height| height as f32),
    };
    if reading.hole_height_m.is_some_and(|height| !(-500.0..=9000.0).contains(&height)) {
        return Err(bad_option("hole_height_m", phrase!(field::HOLE_HEIGHT_M, " must be from -500 to 9000")));
    }
    let elevation = Elevation::open(files, reading).map_err(|fault| refusal(field, fault))?;
    Ok(Ground { elevation, threads: u64::from(stated.threads).min(limits.max_threads).max(1) as usize })
}

/// For a fault in the files of the request's `field`.
pub fn refusal(field: &str, fault: Fault) -> ContentError {
    let [crs, unit, files] = ["crs", "unit", "files"].map(|name| format!("{field}.{name}"));
    ContentError::naming(fault, &[(field::TERRAIN_CRS, &crs), (field::TERRAIN_UNIT, &unit)], &files)
}
