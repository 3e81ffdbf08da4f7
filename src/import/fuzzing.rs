//! Imports any bytes, for `scripts/fuzz`. It exists only in that build and in the tests.

use std::io::{Cursor, Write};

use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use crate::{
    api::v1::Preset,
    files::{FileError, source::Source},
    import::{Inputs, Notes, Options, account_of, has_forgotten_records, import, summary},
};

/// It separates a map from its file of links, or the files of an archive.
const DIVIDER: &str = "\n=====\n";

/// A checksum would stop any change to an archive, so one that starts like this is packed only here.
const UNPACKED: &str = "zip";

/// Small, so that a file that takes much more memory than this stands out.
const BUDGET_MB: u32 = 16;

/// What became of an input.
pub struct Reading {
    /// What it was read as.
    pub format: Option<String>,
    /// Why it made no scenario.
    pub error: Option<String>,
}

/// Panics if the importer does, or if it loses a record. The input's length chooses among the presets.
pub fn run(bytes: &[u8]) -> Reading {
    let text = std::str::from_utf8(bytes).unwrap_or_default();
    let source = |bytes: &[u8]| Source { name: "input".to_owned(), extension: String::new(), bytes: bytes.to_vec() };
    let (map, links) = match text.split_once(DIVIDER) {
        Some((UNPACKED, files)) => (source(&packed(files).unwrap_or_default()), None),
        Some((map, links)) => (source(map.as_bytes()), Some(source(links.as_bytes()))),
        None => (source(bytes), None),
    };
    let mut options =
        Options { gateways: vec!["10.7.0.1".into()], max_expanded_mb: Some(BUDGET_MB), ..Default::default() };
    match bytes.len() % 3 {
        0 => (options.preset, options.country) = (Preset::Openwrt.into(), Some("DE".to_owned())),
        1 => (options.radios, options.include_planned) = (Some(2), Some(true)),
        _ => {}
    }
    let (inputs, mut notes) = (
        Inputs { map, links, surveys: Vec::new(), models: None, patterns: Vec::new(), encoding: None },
        Notes::default(),
    );
    let error = import(&inputs, &options, None, &mut notes).err();
    let account = account_of(&notes, error.as_ref().map(FileError::phrase));
    assert!(!has_forgotten_records(&account), "{}", summary(&account, true).with_fields());
    std::hint::black_box(summary(&account, false));
    Reading { format: notes.account.files.first().map(|file| file.format.to_owned()), error: account.error }
}

/// Each file's first line is its name.
fn packed(files: &str) -> Option<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files.split(DIVIDER).filter_map(|file| file.split_once('\n')) {
        archive.start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored)).ok()?;
        archive.write_all(content.as_bytes()).ok()?;
    }
    Some(archive.finish().ok()?.into_inner())
}

#[cfg(test)]
mod tests {
    use std::fs;

    /// A seed that is refused would keep the fuzzer out of its reader.
    #[test]
    fn every_seed_makes_a_scenario() {
        let seeds: Vec<_> = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/fuzz/seeds")).unwrap().collect();
        assert!(!seeds.is_empty());
        for path in seeds.into_iter().map(|entry| entry.unwrap().path()) {
            let outcome = super::run(&fs::read(&path).unwrap());
            assert!(outcome.format.is_some() && outcome.error.is_none(), "{}: {:?}", path.display(), outcome.error);
        }
    }
}
