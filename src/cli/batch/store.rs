//! A scenario's result in the output folder, and the receipt that says what it was made from.

use std::{
    fs,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{digest::digest, summary::Figures, task::Task};
use crate::{
    api::v1,
    files::{FileError, check_writable, write_atomically},
};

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
    /// A plan, or another task's answer.
    plan: PathBuf,
    extract: Option<PathBuf>,
    receipt: PathBuf,
}

/// Stands for the content of a request, however its file was spelt and on however many threads it is solved.
pub struct Fingerprint<'a, T> {
    /// The state after the scenario. A message's encoding is that of its fields, one after the other.
    scenario: Sha256,
    task: &'a T,
}

impl<'a, T: Task> Fingerprint<'a, T> {
    pub fn new(task: &'a T, scenario: &v1::Scenario) -> Self {
        let mut alone = T::default();
        *alone.scenario() = Some(scenario.clone());
        Self { scenario: Sha256::new_with_prefix(alone.encode_to_vec()), task }
    }

    fn with_threads(&self, threads: u32) -> String {
        let mut rest = self.task.clone();
        rest.options().threads = threads;
        format!("{:x}", self.scenario.clone().chain_update(rest.encode_to_vec()).finalize())
    }

    /// Release 0.1 counted the threads in.
    fn matches(&self, receipt: &Receipt) -> bool {
        (0..=MOST_THREADS).any(|threads| self.with_threads(threads) == receipt.request_sha256)
    }
}

fn outdated(path: &Path) -> PathBuf {
    path.with_added_extension("outdated")
}

impl Entry {
    pub fn new<T: Task>(folder: &Path, name: &str) -> Self {
        Self {
            plan: folder.join(format!("{name}{}", T::SUFFIX)),
            extract: T::EXTRACT_SUFFIX.map(|suffix| folder.join(format!("{name}{suffix}"))),
            receipt: folder.join(".receipts").join(format!("{name}{}", T::RECEIPT_SUFFIX)),
        }
    }

    fn receipt(&self) -> Option<Receipt> {
        serde_json::from_slice(&fs::read(&self.receipt).ok()?).ok()
    }

    /// The figures of `plan`, if it is whole and was made from this request.
    fn vouch_for(&self, plan: &Path, fingerprint: &Fingerprint<impl Task>) -> Option<Figures> {
        let receipt = self.receipt().filter(|receipt| fingerprint.matches(receipt))?;
        (digest(&fs::read(plan).ok()?) == receipt.plan_sha256).then_some(receipt.figures)
    }

    pub fn finished(&self, fingerprint: &Fingerprint<impl Task>) -> Option<Figures> {
        self.vouch_for(&self.plan, fingerprint).filter(|_| self.extract.as_ref().is_none_or(|extract| extract.exists()))
    }

    /// Takes over what `other` has, if that was made from this request. A namesake may have retired it already.
    pub fn adopt(&self, other: &Self, fingerprint: &Fingerprint<impl Task>) -> Option<Figures> {
        let (plan, figures) = [other.plan.clone(), outdated(&other.plan)]
            .into_iter()
            .find_map(|plan| other.vouch_for(&plan, fingerprint).map(|figures| (plan, figures)))?;
        if let Some((theirs, own)) = other.extract.as_ref().zip(self.extract.as_ref()) {
            fs::rename(theirs, own).or_else(|_| fs::rename(outdated(theirs), own)).ok()?;
        }
        fs::rename(plan, &self.plan).and_then(|()| fs::rename(&other.receipt, &self.receipt)).ok()?;
        Some(figures)
    }

    /// Fails before the solve if its result could not be kept.
    pub fn prepare(&self) -> Result<(), FileError> {
        for path in [&self.plan, &self.receipt].into_iter().chain(&self.extract) {
            path.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| FileError::new(path.display(), error))?;
            check_writable(path, &[])?;
        }
        Ok(())
    }

    pub fn save(
        &self,
        plan: &[u8],
        extract: &[u8],
        fingerprint: &Fingerprint<impl Task>,
        figures: &Figures,
    ) -> Result<(), FileError> {
        let receipt = Receipt {
            request_sha256: fingerprint.with_threads(0),
            plan_sha256: digest(plan),
            figures: figures.clone(),
        };
        let receipt = serde_json::to_vec_pretty(&receipt)
            .map_err(|error| FileError::new(self.receipt.display(), error.to_string()))?;
        // The answer goes first: once it is new, the old receipt no longer vouches for the extract.
        write_atomically(&self.plan, plan)?;
        if let Some(path) = &self.extract {
            write_atomically(path, extract)?;
        }
        write_atomically(&self.receipt, &receipt)
    }

    /// Renames a plan that was made from another request, so that it is neither lost nor taken for current.
    pub fn retire_unless(&self, fingerprint: Option<&Fingerprint<impl Task>>) {
        let is_outdated = self.plan.exists()
            && self.receipt().is_some_and(|receipt| fingerprint.is_none_or(|it| !it.matches(&receipt)));
        for path in [&self.plan].into_iter().chain(&self.extract).filter(|path| is_outdated && path.exists()) {
            if let Err(error) = fs::rename(path, outdated(path)) {
                tracing::warn!(%error, "{path:?} is outdated but could not be renamed");
            }
        }
    }
}
