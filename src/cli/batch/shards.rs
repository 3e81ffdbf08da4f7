//! Joins the summaries of a batch's shards, which run apart and share only the output folder.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use crate::files::{FileError, table, write_atomically};

/// `whole` is the path of the joined summary.
pub fn summary_of(whole: &Path, shard: usize, shards: usize) -> PathBuf {
    let stem = whole.file_stem().unwrap_or_default().display();
    if shards == 1 { whole.to_owned() } else { whole.with_file_name(format!("{stem}-{shard}-of-{shards}.csv")) }
}

/// Writes `whole` if every shard has its summary, and returns whether it did.
pub fn join(whole: &Path, shards: usize) -> Result<bool, FileError> {
    let mut joined = None;
    // A shard that ends meanwhile may write its join before this one does, so the work is checked afterwards.
    while let Some(parts) = read_all(whole, shards)? {
        if joined.as_ref() == Some(&parts) {
            return Ok(true);
        }
        write_atomically(whole, &table::join_csv(&parts).map_err(|error| FileError::new(whole.display(), error))?)?;
        joined = Some(parts);
    }
    Ok(false)
}

fn read_all(whole: &Path, shards: usize) -> Result<Option<Vec<Vec<u8>>>, FileError> {
    let mut parts = Vec::new();
    for shard in 0..shards {
        let path = summary_of(whole, shard, shards);
        match fs::read(&path) {
            Ok(part) => parts.push(part),
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            Err(error) => return Err(FileError::new(path.display(), error)),
        }
    }
    Ok(Some(parts))
}
