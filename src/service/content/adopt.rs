//! Adopt: the scenario once a plan has been installed.

use super::{ContentCall, ContentError, required};
use crate::{
    api::{field, v1},
    model::Limits,
    planning::planner,
    present::routers::installed::adopt,
};

impl ContentCall for v1::AdoptRequest {
    const METHOD: &str = "Adopt";
    type Response = v1::AdoptResponse;
    type Output = v1::AdoptResult;

    fn run(self, limits: &Limits) -> Result<Self::Output, ContentError> {
        let (mut scenario, plan) = (required("scenario", self.scenario)?, required("plan", self.plan)?);
        let adoption = adopt(scenario.topology.get_or_insert_default(), &plan, &self.except_nodes)
            .map_err(|fault| ContentError::naming(fault, &[(field::EXCEPT_NODES, field::EXCEPT_NODES.0)], "plan"))?;
        // This refuses a channel that its radio does not have.
        planner::model_for(Some(&scenario), &plan, limits)?;
        Ok(v1::AdoptResult {
            scenario: Some(scenario),
            changed_radios: adoption.changed as u32,
            assumed_radios: adoption.assumed as u32,
            missing_nodes: adoption.missing_nodes,
        })
    }
}
