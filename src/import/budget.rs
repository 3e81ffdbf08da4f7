//! The limit on what the files of one import may expand to.
//!
//! A few kilobytes can unpack to gigabytes, or repeat one long text in a million cells. So everything is paid for
//! before it is made, by an estimate of the memory that it takes. Time follows, since all work is on what was paid for.

use std::cell::Cell;

use super::Options;
use crate::api::{Fault, field, phrase};

const DEFAULT_MB: u64 = 1024;

const LONGEST_NAME: usize = 200;

/// What a file expands to.
#[derive(Clone, Copy)]
pub enum Item {
    /// Of a file as unpacked. Decoding holds several copies at once.
    Bytes,
    /// Of text in cells and properties.
    Text,
    JsonValues,
    /// Elements and attributes.
    XmlElements,
    /// Also the properties of a node or a link.
    Cells,
    /// Of a typed table.
    Rows,
    /// Cells that are tried as a table's header, which takes time rather than memory.
    Headings,
    /// Also sheets, layers and the files of an archive.
    Tables,
    Points,
    /// Nodes and links as listed.
    Records,
    LinksByDistance,
    /// Between two radios, over terrain.
    Signals,
}

impl Item {
    fn name_and_bytes(self) -> (&'static str, u64) {
        match self {
            Self::Bytes => ("bytes", 4),
            Self::Text => ("texts", 2),
            Self::JsonValues => ("JSON values", 128),
            Self::XmlElements => ("XML elements", 256),
            Self::Cells => ("cells", 64),
            Self::Rows => ("rows", 256),
            Self::Headings => ("headers", 1024),
            Self::Tables => ("tables", 65_536),
            Self::Points => ("points", 128),
            Self::Records => ("nodes and links", 2048),
            Self::LinksByDistance => ("links by distance", 512),
            Self::Signals => ("signals", 256),
        }
    }
}

pub struct SizeBudget {
    limit_mb: u64,
    bytes_left: Cell<u64>,
}

impl Default for SizeBudget {
    fn default() -> Self {
        Self::new(DEFAULT_MB)
    }
}

impl SizeBudget {
    pub fn new(limit_mb: u64) -> Self {
        Self { limit_mb, bytes_left: Cell::new(limit_mb.saturating_mul(1 << 20)) }
    }

    pub fn of(options: &Options) -> Self {
        Self::new(options.max_expanded_mb.map_or(DEFAULT_MB, u64::from))
    }

    /// How many more of these it can pay for.
    pub fn room_for(&self, item: Item) -> u64 {
        self.bytes_left.get() / item.name_and_bytes().1
    }

    /// After one failure, nothing is left.
    pub fn spend(&self, item: Item, count: usize) -> Result<(), Fault> {
        let cost = item.name_and_bytes().1.saturating_mul(count as u64);
        let left = self.bytes_left.get().checked_sub(cost);
        self.bytes_left.set(left.unwrap_or(0));
        if left.is_some() { Ok(()) } else { Err(self.refusal(item)) }
    }

    pub fn refusal(&self, item: Item) -> Fault {
        let (items, limit) = (item.name_and_bytes().0, self.limit_mb);
        Fault::new(format!("its {items} take it past the limit of {limit} MiB on what an import may expand to"))
            .remedy(phrase!(field::MAX_EXPANDED_MB, " raises that"))
    }
}

/// For the name of a table, a layer or a file, which is copied into every note on it.
pub fn shortened(name: &str) -> &str {
    &name[..name.floor_char_boundary(LONGEST_NAME)]
}
