//! Finds a batch's scenarios and gives each a name of its own.

use std::{
    collections::{BTreeMap, HashSet},
    fs, io,
    path::{Path, PathBuf},
};

use super::digest::digest;
use crate::files::{FileError, message::has_known_extension, source::Source};

pub struct Input {
    pub path: PathBuf,
    /// Where its plan goes within the output folder, without the suffix.
    pub name: String,
    /// The names that it has had, or would have, among other inputs. No input has them now.
    pub other_names: Vec<String>,
}

/// The paths in a list file: one a line, relative to the list, with `#` for comments.
pub fn listed_in(list: &Path) -> Result<Vec<PathBuf>, FileError> {
    let text = Source::open(list)?.logged_text()?;
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    Ok(lines.map(|line| list.parent().unwrap_or(Path::new("")).join(line)).collect())
}

/// The given files and the scenarios below the given folders, in an order that every shard agrees on. Files in
/// folders are passed over if they end like the `results`.
pub fn find(given: &[PathBuf], output: &Path, results: &[&str]) -> Result<Vec<Input>, FileError> {
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    seen.extend(
        output
            .canonicalize()
            .ok()
            .filter(|output| given.iter().all(|path| path.canonicalize().ok().as_ref() != Some(output))),
    );
    for path in given {
        let root = if path.is_dir() { path } else { path.parent().unwrap_or(path) };
        walk(path, (root, results), &mut seen, &mut found).map_err(|error| FileError::new(path.display(), error))?;
    }
    // Some file systems ignore case.
    let mut by_name: BTreeMap<String, Vec<Input>> = BTreeMap::new();
    for input in found {
        by_name.entry(input.name.to_lowercase()).or_default().push(input);
    }
    for namesakes in by_name.values_mut() {
        let is_alone = namesakes.len() == 1;
        for input in namesakes.iter_mut() {
            let suffixed =
                |path: &Path| format!("{}-{}", input.name, &digest(path.as_os_str().as_encoded_bytes())[..8]);
            // Release 0.1 took the path as it was spelt.
            input.other_names = vec![input.name.clone(), suffixed(&normalised(&input.path)), suffixed(&input.path)];
            input.name = input.other_names[usize::from(!is_alone)].clone();
        }
        namesakes.sort_by_cached_key(|input| normalised(&input.path));
    }
    let mut inputs: Vec<_> = by_name.into_values().flatten().collect();
    let in_use: HashSet<_> = inputs.iter().map(|input| input.name.to_lowercase()).collect();
    for input in &mut inputs {
        input.other_names.retain(|name| !in_use.contains(&name.to_lowercase()));
    }
    Ok(inputs)
}

/// The same for every spelling of a path: from the current folder if it lies below that, and else from the root.
fn normalised(path: &Path) -> PathBuf {
    let whole = path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.to_owned());
    let below = std::env::current_dir().ok().and_then(|here| whole.strip_prefix(here).ok().map(Path::to_owned));
    below.unwrap_or(whole)
}

fn walk(
    path: &Path,
    (root, results): (&Path, &[&str]),
    seen: &mut HashSet<PathBuf>,
    found: &mut Vec<Input>,
) -> io::Result<()> {
    // A missing file stays in the batch, to fail alone.
    if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.to_owned())) {
        return Ok(());
    }
    if !path.is_dir() {
        let name = path.strip_prefix(root).unwrap_or(path).with_extension("").to_string_lossy().into_owned();
        found.push(Input { path: path.to_owned(), name, other_names: Vec::new() });
        return Ok(());
    }
    let mut children =
        fs::read_dir(path)?.map(|entry| entry.map(|entry| entry.path())).collect::<io::Result<Vec<_>>>()?;
    children.sort();
    for child in children {
        let name = child.file_name().unwrap_or_default().to_string_lossy();
        if !name.starts_with('.')
            && (child.is_dir() || (has_known_extension(&child) && !results.iter().any(|it| name.ends_with(it))))
        {
            walk(&child, (root, results), seen, found)?;
        }
    }
    Ok(())
}
