//! Writes files so that readers see all of one or none, even if this process is killed.

use std::{
    collections::BTreeSet,
    fmt, fs,
    io::{self, BufWriter, Write},
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
    sync::Mutex,
    time::Duration,
};

use super::{FileError, is_standard_stream};

const TEMPORARY_PREFIX: &str = ".meshplan-";
const RANDOM_LETTERS: usize = 6;

/// A temporary file is locked within this time of its creation, and before its first byte.
const TIME_TO_LOCK: Duration = Duration::from_secs(60);

pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    stream_atomically(path, |out| out.write_all(bytes))
}

fn stream_atomically(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), FileError> {
    let buffered = |out: &mut dyn Write| {
        let mut out = BufWriter::new(out);
        fill(&mut out).and_then(|()| out.flush())
    };
    let write = || {
        if is_standard_stream(path) {
            return buffered(&mut io::stdout().lock());
        }
        if is_written_through(path) {
            return buffered(&mut fs::File::create(path)?);
        }
        remove_leftovers(folder_of(path));
        let permissions = fs::metadata(path).map_or_else(|_| fs::Permissions::from_mode(0o666), |it| it.permissions());
        let mut file = (tempfile::Builder::new().prefix(TEMPORARY_PREFIX).rand_bytes(RANDOM_LETTERS))
            .permissions(permissions)
            .tempfile_in(folder_of(path))?;
        // Where a file system has no locks, nothing counts as left over either.
        file.as_file().lock().ok();
        buffered(&mut file)?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| FileError::new(path.display(), error))
}

/// Removes the temporary files of writers that were killed. Each folder is searched once.
fn remove_leftovers(folder: &Path) {
    static SEARCHED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    if !SEARCHED.lock().is_ok_and(|mut searched| searched.insert(folder.to_owned())) {
        return;
    }
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let random = name.to_str().and_then(|name| name.strip_prefix(TEMPORARY_PREFIX));
        let is_ours =
            random.is_some_and(|it| it.len() == RANDOM_LETTERS && it.bytes().all(|it| it.is_ascii_alphanumeric()));
        let has_had_its_lock = |file: fs::Metadata| {
            let age = file.modified().ok().and_then(|time| time.elapsed().ok());
            file.is_file() && (file.len() > 0 || age > Some(TIME_TO_LOCK))
        };
        if is_ours
            && entry.metadata().is_ok_and(has_had_its_lock)
            && fs::File::open(entry.path()).is_ok_and(|file| file.try_lock_shared().is_ok())
        {
            fs::remove_file(entry.path()).ok();
        }
    }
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

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// For a name that a server has given, which must not lead out of the folder.
pub fn file_in(folder: &Path, name: &str) -> Result<PathBuf, FileError> {
    if Path::new(name).file_name().is_none_or(|own| own != name) {
        return Err(FileError::new(folder.display(), format_args!("{name:?} is no name for a file in it")));
    }
    Ok(folder.join(name))
}
