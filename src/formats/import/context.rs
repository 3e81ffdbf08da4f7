//! What every reader is given beside the file.

use super::{budget::Budget, mapping::Mapping, notes::Notes};

pub struct Context<'a> {
    pub mapping: &'a Mapping,
    pub budget: &'a Budget,
    pub notes: &'a mut Notes,
    /// The file was given with `--links`.
    pub wants_links: bool,
}
