//! Sight: which sites can see each other.

use std::ops::RangeInclusive;

use super::{ContentCall, ContentError, TerrainCall, ground, import, required, source};
use crate::{
    api::{Phrase, list_to_proto, phrase, v1},
    files::printable,
    import::{Inputs, Notes, PlacedSite, account_of, placed_sites, summary},
    model::Limits,
    present::export::paths,
    radio::{
        propagation,
        propagation::{clearance_of, rounded},
        terrain::{ElevationFile, Sight, Surface, pairs_within},
    },
    service::status::reason,
};

const FREQUENCY_MHZ: f64 = 5500.0;
const FREQUENCIES_MHZ: RangeInclusive<f64> = 30.0..=100_000.0;

impl ContentCall for v1::SightRequest {
    const METHOD: &str = "Sight";
    type Response = v1::SightResponse;
    type Output = v1::SightResult;

    fn run(self, limits: &Limits) -> Result<Self::Output, ContentError> {
        self.run_over_own_files(limits)
    }
}

impl TerrainCall for v1::SightRequest {
    fn elevation(&mut self) -> &mut Option<v1::Elevation> {
        &mut self.elevation
    }

    fn run_over(self, files: Vec<ElevationFile>, limits: &Limits) -> Result<Self::Output, ContentError> {
        let frequency_mhz = within("frequency_mhz", self.frequency_mhz.unwrap_or(FREQUENCY_MHZ), FREQUENCIES_MHZ)?;
        let max_distance_m = self.max_distance_m.unwrap_or(propagation::MAX_DISTANCE_M);
        let max_distance_m = within("max_distance_m", max_distance_m, propagation::MAX_DISTANCES_M)?;
        let options = self.options.unwrap_or_default();
        let inputs = Inputs {
            patterns: Vec::new(),
            map: source("sites", required("sites", self.sites)?),
            links: None,
            surveys: Vec::new(),
            models: None,
            encoding: options.encoding.as_deref().map(import::encoding).transpose()?,
        };
        let options = import::complete(options, self.mapping.map(|it| source("mapping", it)).as_ref(), None, true)?;
        let ground = ground::open("elevation", &self.elevation.unwrap_or_default(), files, limits)?;
        let mut notes = Notes::default();
        let sites = placed_sites(&inputs, &options, &ground.elevation, &mut notes)
            .map_err(|error| import::refusal(reason::INVALID_REQUEST, error.phrase(), "sites"))?;

        let places: Vec<_> = sites.iter().map(|site| site.place).collect();
        let pairs =
            pairs_within(&places, max_distance_m).map_err(|cause| ContentError::bad_option("max_distance_m", cause))?;
        let surface = Surface::load(&ground.elevation, places.clone(), pairs.clone())
            .map_err(|it| ground::refusal("elevation", it))?;
        let sights = surface.map(ground.threads, |ends, profile| {
            profile.map(|profile| Sight::of(profile, ends.map(|end| sites[end].height_m), frequency_mhz))
        });

        let ends = || pairs.iter().map(|ends| ends.map(|end| &sites[end]));
        let found = || ends().zip(&sights).map(|(ends, sight)| path(ends, sight.as_ref()));
        let drawn = || found().zip(pairs.iter().map(|ends| ends.map(|end| (places[end], sites[end].height_m))));
        let unknown = pairs.iter().zip(&sights).filter(|(_, sight)| sight.is_none()).map(|(&ends, _)| ends);
        let warnings = propagation::warnings(&surface, &Vec::from_iter(sites.iter().map(|it| it.id.as_str())), unknown);
        let mut lines = vec![summary(&account_of(&notes, None), false)];
        lines.extend(warnings.iter().map(|warning| phrase!("warning: ", warning.clone()).map_words(printable)));
        lines.push(verdict(&sights, frequency_mhz).into());
        let (summary, summary_wording) = Phrase::joined(lines, "\n").to_proto();
        let (warnings, warnings_wording) = list_to_proto(&warnings);
        Ok(v1::SightResult {
            paths: if self.omit_paths { Vec::new() } else { found().collect() },
            csv: if self.csv { paths::csv(found()) } else { Vec::new() },
            geojson: if self.geojson { paths::geojson(drawn()) } else { Vec::new() },
            kml: if self.kml { paths::kml(drawn()) } else { Vec::new() },
            summary,
            summary_wording,
            warnings,
            warnings_wording,
        })
    }
}

fn within(field: &str, value: f64, allowed: RangeInclusive<f64>) -> Result<f64, ContentError> {
    if !allowed.contains(&value) {
        return Err(ContentError::bad_option(
            field,
            format!("{field} must be from {} to {}", allowed.start(), allowed.end()),
        ));
    }
    Ok(value)
}

fn path([source, target]: [&PlacedSite; 2], sight: Option<&Sight>) -> v1::SightPath {
    let distance_m = source.place.distance_m(target.place);
    let known = v1::SightPath {
        source: source.id.clone(),
        target: target.id.clone(),
        distance_m: rounded(distance_m, 1),
        ..Default::default()
    };
    let Some(sight) = sight else { return known };
    let obstacle = source.place.toward(target.place, sight.obstacle_fraction.into());
    // Rounded up, so that the height shown is enough.
    let raised =
        |from_m: f64, way: usize| Some(rounded(from_m + (f64::from(sight.raise_m[way]) * 10.0).ceil() / 10.0, 2));
    v1::SightPath {
        clearance: Some(clearance_of(sight)),
        obstacle_distance_m: Some(rounded(distance_m * f64::from(sight.obstacle_fraction), 1)),
        obstacle_latitude_deg: Some(rounded(obstacle.latitude, 6)),
        obstacle_longitude_deg: Some(rounded(obstacle.longitude, 6)),
        obstacle_height_m: Some(rounded(sight.obstacle_height_m.into(), 1)),
        source_mast_m: raised(source.height_m, 0),
        target_mast_m: raised(target.height_m, 1),
        raise_both_m: raised(0.0, 2),
        ..known
    }
}

fn verdict(sights: &[Option<Sight>], frequency_mhz: f64) -> String {
    let count =
        |word: &str| sights.iter().filter(|sight| paths::word_for(sight.as_ref().map(clearance_of)) == word).count();
    let counts = paths::WORDS.map(|word| format!("{} {word}", count(word)));
    format!("Of {} paths at {frequency_mhz} MHz: {}.", sights.len(), counts.join(", "))
}
