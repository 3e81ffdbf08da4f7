//! Generate: a seeded random scenario.

use super::{ContentCall, ContentError};
use crate::{api::v1, model::Limits, planning::generate::generate};

impl ContentCall for v1::GenerateRequest {
    const METHOD: &str = "Generate";
    type Response = v1::GenerateResponse;
    type Output = v1::Scenario;

    fn run(self, _: &Limits) -> Result<Self::Output, ContentError> {
        generate(self).map_err(|problem| ContentError::bad_option(&problem.field, problem.phrase()))
    }
}
