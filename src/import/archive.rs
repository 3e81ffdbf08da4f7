//! Zip and gzip, unpacked within the budget. The sizes that they state may be false, so the bytes are counted.

use std::io::{Cursor, Read};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::budget::{Item, SizeBudget, shortened};
use crate::api::Fault;

pub struct Entry {
    pub name: String,
    pub bytes: Vec<u8>,
}

pub fn unzip(bytes: &[u8], budget: &SizeBudget) -> Result<Vec<Entry>, Fault> {
    let damaged = |error: zip::result::ZipError| format!("the zip archive cannot be read: {error}");
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    budget.spend(Item::Tables, archive.len())?;
    let mut entries = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        if !entry.is_dir() {
            let name = shortened(&String::from_utf8_lossy(entry.name_raw())).to_owned();
            entries.push(Entry { name, bytes: unpack(entry, "zip archive", budget)? });
        }
    }
    Ok(entries)
}

pub fn gunzip(bytes: &[u8], budget: &SizeBudget) -> Result<Vec<u8>, Fault> {
    unpack(MultiGzDecoder::new(bytes), "gzip file", budget)
}

fn unpack(packed: impl Read, kind: &str, budget: &SizeBudget) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    let mut within_budget = packed.take(budget.room_for(Item::Bytes) + 1);
    within_budget.read_to_end(&mut bytes).map_err(|error| format!("the {kind} cannot be read: {error}"))?;
    budget.spend(Item::Bytes, bytes.len())?;
    Ok(bytes)
}
