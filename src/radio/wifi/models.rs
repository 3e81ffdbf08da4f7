//! The radios of router models, and finding a model by the free text that maps have for it.

use std::collections::{BTreeSet, HashMap};

use super::channel::Band;

/// Common mesh routers, in the format that users can also give.
pub const COMMON_MODELS: &str = include_str!("models.csv");

/// Text after this many words and numbers is no longer a model's name.
const MOST_TOKENS: usize = 24;

/// People shorten a name to its brand and its number, as in "tplink 850".
const BRANDS: [&str; 7] = ["tp", "link", "tplink", "ubiquiti", "ubnt", "avm", "netgear"];

/// The newest 802.11 standard that a radio has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standard {
    N,
    Ac,
    Ax,
}

impl From<Standard> for crate::api::v1::WifiStandard {
    fn from(standard: Standard) -> Self {
        match standard {
            Standard::N => Self::N,
            Standard::Ac => Self::Ac,
            Standard::Ax => Self::Ax,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Hardware {
    pub bands: BTreeSet<Band>,
    pub standard: Option<Standard>,
    /// Of a dual-band router: the band of the radio that OpenWrt calls radio0.
    pub radio0: Option<Band>,
}

impl Hardware {
    /// What both are sure to have.
    fn shared_with(&self, other: &Self) -> Self {
        Self {
            bands: &self.bands & &other.bands,
            standard: self.standard.min(other.standard),
            radio0: if self.radio0 == other.radio0 { self.radio0 } else { None },
        }
    }
}

#[derive(Default)]
pub struct Models {
    /// By a model's tokens, run together.
    by_name: HashMap<String, Hardware>,
    /// By each run of tokens within a name, such as "841": what all those models have in common.
    by_part: HashMap<String, Hardware>,
}

impl Models {
    /// A name that is added twice, as for two versions of a model, keeps only what both have.
    pub fn add(&mut self, name: &str, hardware: &Hardware) {
        let add_to = |table: &mut HashMap<String, Hardware>, key: String| {
            table.entry(key).and_modify(|known| *known = known.shared_with(hardware)).or_insert(hardware.clone());
        };
        let tokens = tokens(name);
        add_to(&mut self.by_name, tokens.concat());
        for run in runs(&tokens).filter(|run| run.len() >= 2 && run.contains(|it: char| it.is_ascii_digit())) {
            add_to(&mut self.by_part, run);
        }
    }

    /// The longest name that `text` holds; or else, if `text` is only a part of some names, what those have in common.
    pub fn find(&self, text: &str) -> Option<&Hardware> {
        let tokens = tokens(text);
        let longest = runs(&tokens).filter(|run| self.by_name.contains_key(run)).max_by_key(String::len);
        let part: String = tokens.iter().map(String::as_str).filter(|token| !BRANDS.contains(token)).collect();
        let found = longest.map_or_else(|| self.by_part.get(&part), |name| self.by_name.get(&name));
        found.filter(|hardware| !hardware.bands.is_empty())
    }
}

/// The words and numbers of a name in lower case, so that "WR841N" holds "WR 841", but "C25" does not hold "C2".
fn tokens(text: &str) -> Vec<String> {
    let characters: Vec<char> = text.to_lowercase().chars().collect();
    let kind = |character: &char| (character.is_alphabetic(), character.is_numeric());
    let pieces = characters.chunk_by(|a, b| kind(a) == kind(b)).filter(|piece| piece[0].is_alphanumeric());
    pieces.take(MOST_TOKENS).map(String::from_iter).collect()
}

/// Every run of consecutive tokens, run together.
fn runs(tokens: &[String]) -> impl Iterator<Item = String> {
    (1..=tokens.len()).flat_map(|length| tokens.windows(length)).map(<[String]>::concat)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_model_is_found_by_its_longest_name_or_by_a_part_that_leaves_no_doubt() {
        let mut models = Models::default();
        let (low, high, both) = (&[Band::Ghz2][..], &[Band::Ghz5][..], &[Band::Ghz2, Band::Ghz5][..]);
        for (name, bands) in [("WR841", low), ("UniFi", low), ("UniFi AC", both), ("CPE 10", low), ("WBS 10", high)] {
            models.add(name, &Hardware { bands: bands.iter().copied().collect(), standard: None, radio0: None });
        }
        let bands = |text: &str| models.find(text).map(|it| it.bands.len());
        assert_eq!(
            ["TP-Link TL-WR841N/ND v9", "wr 841", "841", "TP-Link 841", "Ubiquiti UniFi"].map(bands),
            [Some(1); 5]
        );
        assert_eq!(["UniFi-AC-LITE", "ubiquiti-unifiac-mesh"].map(bands), [Some(2); 2]);
        assert_eq!(["WR8410", "10", "wr", ""].map(bands), [None; 4]);
    }
}
