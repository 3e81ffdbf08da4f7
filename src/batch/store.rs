//! A scenario's plan in the output folder, and the receipt that says what it was made from.

use std::{
    fs,
    path::{Path, PathBuf},
};

use prost::Message;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::summary::Figures;
use crate::{
    api::v1,
    formats::{FileError, message::json_file, write_atomically},
};

pub const PLAN_SUFFIX: &str = ".plan.json";

/// Stored output: later releases must still read it, so new fields need defaults.
#[derive(Serialize, Deserialize)]
struct Receipt {
    request_sha256: String,
    plan_sha256: String,
    figures: Figures,
}

pub struct Entry {
    plan: PathBuf,
    receipt: PathBuf,
}

pub fn digest(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// Stands for the content of a request, however its file was spelt.
pub fn fingerprint(request: &v1::SolveRequest) -> String {
    digest(&request.encode_to_vec())
}

impl Entry {
    pub fn new(folder: &Path, name: &str) -> Self {
        Self {
            plan: folder.join(format!("{name}{PLAN_SUFFIX}")),
            receipt: folder.join(".receipts").join(format!("{name}.json")),
        }
    }

    fn receipt(&self) -> Option<Receipt> {
        serde_json::from_slice(&fs::read(&self.receipt).ok()?).ok()
    }

    /// The figures of the plan that is there, if it is whole and was made from this request.
    pub fn finished(&self, fingerprint: &str) -> Option<Figures> {
        let receipt = self.receipt().filter(|receipt| receipt.request_sha256 == fingerprint)?;
        (digest(&fs::read(&self.plan).ok()?) == receipt.plan_sha256).then_some(receipt.figures)
    }

    pub fn save(&self, plan: &v1::Plan, fingerprint: String, figures: &Figures) -> Result<(), FileError> {
        let plan = json_file(plan);
        let receipt = Receipt { request_sha256: fingerprint, plan_sha256: digest(&plan), figures: figures.clone() };
        let receipt =
            serde_json::to_vec_pretty(&receipt).map_err(|error| FileError::new(self.receipt.display(), error))?;
        for (path, bytes) in [(&self.plan, plan), (&self.receipt, receipt)] {
            path.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| FileError::new(path.display(), error))?;
            write_atomically(path, &bytes)?;
        }
        Ok(())
    }

    /// Renames a plan that was made from another request, so that it is neither lost nor taken for current.
    pub fn retire_unless(&self, fingerprint: Option<&str>) {
        let is_outdated = self.plan.exists()
            && self.receipt().is_some_and(|receipt| Some(receipt.request_sha256.as_str()) != fingerprint);
        if is_outdated && let Err(error) = fs::rename(&self.plan, self.plan.with_extension("json.outdated")) {
            tracing::warn!(%error, "{} is outdated but could not be renamed", self.plan.display());
        }
    }
}
