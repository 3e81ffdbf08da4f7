//! Report: a plan as one HTML page.

use super::{ContentCall, ContentError, FileContent, planned::Planned, required};
use crate::{
    api::v1,
    model::Limits,
    present::{report, report::Extras},
};

impl ContentCall for v1::ReportRequest {
    const METHOD: &str = "Report";
    type Response = v1::ReportResponse;
    type Output = FileContent;

    fn run(self, limits: &Limits) -> Result<Self::Output, ContentError> {
        let scenario = required("scenario", self.scenario)?;
        let planned = Planned::check(&scenario, self.plan, limits)?;
        let extras = Extras { advice: self.advice.as_ref(), ranking: self.ranking.as_ref() };
        let sheet = if scenario.terrain.is_some() { planned.link_sheet()? } else { Default::default() };
        Ok(FileContent(report::render(&scenario, &planned.model.network, (&planned.plan, &sheet), extras).into_bytes()))
    }
}
