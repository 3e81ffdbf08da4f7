//! Zip archives, within a limit on what they unpack to.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

const MOST_UNPACKED_BYTES: u64 = 256 << 20;

pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    names: Vec<String>,
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("the zip archive cannot be read: {error}")
}

impl<'a> Archive<'a> {
    /// Unpacks everything once without keeping it, since the sizes that an archive states may be false.
    pub fn open(bytes: &'a [u8]) -> Result<Self, String> {
        let (mut zip, mut names, mut left) =
            (ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, Vec::new(), MOST_UNPACKED_BYTES);
        for index in 0..zip.len() {
            let entry = zip.by_index(index).map_err(damaged)?;
            names.push(String::from_utf8_lossy(entry.name_raw()).into_owned());
            let size = io::copy(&mut entry.take(left + 1), &mut io::sink()).map_err(damaged)?;
            left = left
                .checked_sub(size)
                .ok_or_else(|| format!("it unpacks to more than the limit of {} MiB", MOST_UNPACKED_BYTES >> 20))?;
        }
        Ok(Self { zip, names })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    /// The entry at this place among the names.
    pub fn read(&mut self, place: usize) -> Result<Vec<u8>, String> {
        let mut bytes = Vec::new();
        self.zip.by_index(place).map_err(damaged)?.read_to_end(&mut bytes).map_err(damaged)?;
        Ok(bytes)
    }
}
