//! The model's stages as those of the API.

use super::v1;
use crate::model::Stage;

/// The number that stands for it in messages.
pub fn number(stage: Stage) -> i32 {
    match stage {
        Stage::Fairness => v1::Stage::Fairness.into(),
        Stage::Throughput => v1::Stage::Throughput.into(),
        Stage::Leximin => v1::Stage::Leximin.into(),
        Stage::Proportional => v1::Stage::Proportional.into(),
    }
}
