//! Interference that adds up.

mod arithmetic;
mod exact;
mod operation;
mod validation;
mod verifying;

use meshplan::v1::{self, ViolationKind};
use serde_json::{Value, json};

use crate::support::{summed::*, *};

const SINR: &str = "/topology/interference/sinr";

fn with_model(mut scenario: Value, change: impl FnOnce(&mut Value)) -> Value {
    change(scenario.pointer_mut(SINR).unwrap());
    scenario
}

fn transmissions(plan: &v1::Plan) -> &[v1::Transmission] {
    &plan.schedule.as_ref().unwrap().transmissions
}

/// A generated network that is large enough for balancing.
fn medium(seed: u64) -> Request {
    Request::new(&generated(&format!("--nodes 36 --area 330 --channels 3 --interference sinr --seed {seed}"))).gap(0.03)
}
