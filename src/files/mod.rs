//! Reading and writing users' files.

pub mod decoding;
#[cfg(feature = "cli")]
pub mod layers;
mod lenient;
pub mod message;
pub mod number;
mod output;
pub mod source;
#[cfg(feature = "cli")]
pub mod table;

use std::{
    fmt, fs,
    path::{Path, PathBuf},
};

pub use output::{check_writable, file_in, write_atomically};

use crate::api::{Fault, Phrase};

/// A file that cannot be read or written. The message names the file, the line if known, and the cause.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.phrase().with_fields())]
pub struct FileError {
    pub(crate) file: String,
    pub(crate) fault: Fault,
}

impl FileError {
    pub(crate) fn new(file: impl fmt::Display, fault: impl Into<Fault>) -> Self {
        Self { file: file.to_string(), fault: fault.into() }
    }

    pub(crate) fn phrase(&self) -> Phrase {
        self.fault.clone().within(&self.file).phrase().map_words(printable)
    }
}

/// Escapes control characters, so that text from a file cannot steer a terminal or forge a log line.
pub fn printable(text: &str) -> String {
    text.chars().map(|it| if it.is_control() { it.escape_default().collect() } else { String::from(it) }).collect()
}

/// `paths`, with each folder replaced by its files that have one of these extensions.
pub fn files_among(paths: &[PathBuf], extensions: &[&str]) -> Result<Vec<PathBuf>, FileError> {
    let mut files = Vec::new();
    for given in paths {
        if !given.is_dir() {
            files.push(given.clone());
            continue;
        }
        let entries = fs::read_dir(given).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut found: Vec<PathBuf> = entries.map_err(|error| FileError::new(given.display(), error))?;
        found.retain(|path| extensions.contains(&extension_of(path).as_str()));
        if found.is_empty() {
            let endings = extensions.join(" or .");
            return Err(FileError::new(given.display(), format!("it holds no file that ends in .{endings}")));
        }
        found.sort();
        files.extend(found);
    }
    Ok(files)
}

/// `-` stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// In lower case; empty if there is none.
pub fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A name reduced to what matters when people type it: its letters and digits, in lower case.
pub fn simplified(name: &str) -> String {
    letters(name).collect()
}

/// The characters of [`simplified`], for comparing names without making a text.
pub fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase)
}

/// A yes or a no, as people and spreadsheets write them.
pub fn truth(text: &str) -> Option<bool> {
    match text.trim().to_lowercase().as_str() {
        "true" | "yes" | "y" | "on" | "1" | "1.0" | "x" | "ja" | "wahr" | "oui" | "vrai" => Some(true),
        "false" | "no" | "n" | "off" | "0" | "0.0" | "nein" | "falsch" | "non" | "faux" => Some(false),
        _ => None,
    }
}

/// The candidate most like `name`.
pub fn nearest<S: AsRef<str>>(name: &str, candidates: impl Iterator<Item = S>) -> Option<S> {
    let name: String = simplified(name).chars().take(64).collect();
    let likeness = |candidate: &S| strsim::jaro_winkler(&name, &simplified(candidate.as_ref()));
    candidates.max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}
