//! Reading and writing users' files.

pub mod export;
pub mod import;
pub mod layers;
mod lenient;
pub mod message;
pub mod number;
pub mod source;
pub mod table;

use std::{
    fmt, fs,
    io::{self, Write},
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

/// A file that cannot be read or written. The message names the file, the line if known, and the cause.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{file}: {cause}")]
pub struct FileError {
    file: String,
    cause: String,
}

impl FileError {
    pub(crate) fn new(file: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self { file: file.to_string(), cause: printable(&cause.to_string()) }
    }
}

/// Escapes control characters, so that text from a file cannot steer a terminal or forge a log line.
pub fn printable(text: &str) -> String {
    text.chars().map(|it| if it.is_control() { it.escape_default().collect() } else { String::from(it) }).collect()
}

/// `-` stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Writes a file so that readers see all of it or none, even if this process is killed.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let write = || -> io::Result<()> {
        if is_standard_stream(path) {
            let mut out = io::stdout().lock();
            return out.write_all(bytes).and_then(|()| out.flush());
        }
        if is_written_through(path) {
            return fs::write(path, bytes);
        }
        let permissions = fs::metadata(path).map_or_else(|_| fs::Permissions::from_mode(0o666), |it| it.permissions());
        let mut file =
            tempfile::Builder::new().prefix(".meshplan-").permissions(permissions).tempfile_in(folder_of(path))?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| FileError::new(path.display(), error))
}

/// Fails now, rather than after a long solve, if `path` cannot be written or is one of the `inputs`.
pub fn check_writable(path: &Path, inputs: &[&PathBuf]) -> Result<(), FileError> {
    let fail = |cause: &dyn fmt::Display| FileError::new(path.display(), format_args!("cannot be written: {cause}"));
    if path.is_dir() {
        return Err(fail(&"it is a folder"));
    }
    if path.is_file() && inputs.iter().any(|input| input.canonicalize().ok() == path.canonicalize().ok()) {
        return Err(fail(&"it is an input, and would be lost"));
    }
    if is_standard_stream(path) || is_written_through(path) {
        return Ok(());
    }
    tempfile::tempfile_in(folder_of(path)).map(drop).map_err(|error| fail(&error))
}

/// Devices, pipes and links must be written through, not replaced.
fn is_written_through(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|found| !found.is_file())
}

/// In lower case; empty if there is none.
fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A name reduced to what matters when people type it: its letters and digits, in lower case.
pub fn simplified(name: &str) -> String {
    name.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase).collect()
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
