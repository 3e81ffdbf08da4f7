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
    formats::{FileError, check_writable, message::json_file, write_atomically},
};

pub const PLAN_SUFFIX: &str = ".plan.json";

/// More than any machine gives one solve.
const MOST_THREADS: u32 = 256;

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

/// Stands for the content of a request, however its file was spelt and on however many threads it is solved.
pub struct Fingerprint {
    /// The state after the scenario. A message's encoding is that of its fields, one after the other.
    scenario: Sha256,
    options: v1::SolveOptions,
}

impl Fingerprint {
    pub fn new(request: &v1::SolveRequest) -> Self {
        let scenario = v1::SolveRequest { scenario: request.scenario.clone(), ..Default::default() };
        Self {
            scenario: Sha256::new_with_prefix(scenario.encode_to_vec()),
            options: request.options.unwrap_or_default(),
        }
    }

    fn with_threads(&self, threads: u32) -> String {
        let options =
            v1::SolveRequest { options: Some(v1::SolveOptions { threads, ..self.options }), ..Default::default() };
        format!("{:x}", self.scenario.clone().chain_update(options.encode_to_vec()).finalize())
    }

    /// Release 0.1 counted the threads in.
    fn matches(&self, receipt: &Receipt) -> bool {
        (0..=MOST_THREADS).any(|threads| self.with_threads(threads) == receipt.request_sha256)
    }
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

    fn outdated(&self) -> PathBuf {
        self.plan.with_extension("json.outdated")
    }

    /// The figures of `plan`, if it is whole and was made from this request.
    fn vouch_for(&self, plan: &Path, fingerprint: &Fingerprint) -> Option<Figures> {
        let receipt = self.receipt().filter(|receipt| fingerprint.matches(receipt))?;
        (digest(&fs::read(plan).ok()?) == receipt.plan_sha256).then_some(receipt.figures)
    }

    pub fn finished(&self, fingerprint: &Fingerprint) -> Option<Figures> {
        self.vouch_for(&self.plan, fingerprint)
    }

    /// Takes over what `other` has, if that was made from this request. A namesake may have retired it already.
    pub fn adopt(&self, other: &Self, fingerprint: &Fingerprint) -> Option<Figures> {
        let (plan, figures) = [other.plan.clone(), other.outdated()]
            .into_iter()
            .find_map(|plan| other.vouch_for(&plan, fingerprint).map(|figures| (plan, figures)))?;
        fs::rename(plan, &self.plan).and_then(|()| fs::rename(&other.receipt, &self.receipt)).ok()?;
        Some(figures)
    }

    /// Fails before the solve if its result could not be kept.
    pub fn prepare(&self) -> Result<(), FileError> {
        [&self.plan, &self.receipt].into_iter().try_for_each(|path| {
            path.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| FileError::new(path.display(), error))?;
            check_writable(path, &[])
        })
    }

    pub fn save(&self, plan: &v1::Plan, fingerprint: &Fingerprint, figures: &Figures) -> Result<(), FileError> {
        let (plan, request_sha256) = (json_file(plan), fingerprint.with_threads(0));
        let receipt = Receipt { request_sha256, plan_sha256: digest(&plan), figures: figures.clone() };
        let receipt =
            serde_json::to_vec_pretty(&receipt).map_err(|error| FileError::new(self.receipt.display(), error))?;
        write_atomically(&self.plan, &plan).and_then(|()| write_atomically(&self.receipt, &receipt))
    }

    /// Renames a plan that was made from another request, so that it is neither lost nor taken for current.
    pub fn retire_unless(&self, fingerprint: Option<&Fingerprint>) {
        let is_outdated = self.plan.exists()
            && self.receipt().is_some_and(|receipt| fingerprint.is_none_or(|it| !it.matches(&receipt)));
        if is_outdated && let Err(error) = fs::rename(&self.plan, self.outdated()) {
            tracing::warn!(%error, "{:?} is outdated but could not be renamed", self.plan);
        }
    }
}
