//! SurveyOffers: the links that offers would have over the terrain.

use super::{ContentCall, ContentError, TerrainCall, ground, required};
use crate::{
    api::{Error, check::check_unfinished, list_to_proto, v1},
    model::Limits,
    radio::{propagation::offers::spell_out, terrain::ElevationFile},
};

impl ContentCall for v1::SurveyOffersRequest {
    const METHOD: &str = "SurveyOffers";
    type Response = v1::SurveyOffersResponse;
    type Output = v1::SurveyOffersResult;

    fn run(self, limits: &Limits) -> Result<Self::Output, ContentError> {
        self.run_over_own_files(limits)
    }
}

impl TerrainCall for v1::SurveyOffersRequest {
    fn elevation(&mut self) -> &mut Option<v1::Elevation> {
        &mut self.elevation
    }

    fn run_over(self, files: Vec<ElevationFile>, limits: &Limits) -> Result<Self::Output, ContentError> {
        let (scenario, mut offers) = (required("scenario", self.scenario)?, required("offers", self.offers)?);
        check_unfinished(Some(&scenario), Default::default(), limits).map_err(Error::from)?;
        let ground = ground::open("elevation", &self.elevation.unwrap_or_default(), files, limits)?;
        let field = if scenario.terrain.is_some() { "offers" } else { "scenario.terrain" };
        let warnings =
            spell_out(&scenario, &mut offers, &ground).map_err(|cause| ContentError::bad_input(field, cause))?;
        let (warnings, warnings_wording) = list_to_proto(&warnings);
        Ok(v1::SurveyOffersResult { offers: Some(offers), warnings, warnings_wording })
    }
}
