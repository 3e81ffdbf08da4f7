//! Connectivity traces in the k7 format: a line of JSON, then a table of measurements.

use std::collections::BTreeMap;

use crate::formats::import::{
    Notes,
    sheet::{Column, Page, Sheet},
    survey::Connection,
};

const COLUMNS: [Column; 7] = [
    ("src", &["src"]),
    ("dst", &["dst"]),
    ("pdr", &["pdr"]),
    ("tx_count", &["txcount"]),
    ("channel", &["channel"]),
    ("datetime", &["datetime"]),
    ("mean_rssi", &["meanrssi"]),
];

pub fn recognises(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let (first, second) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default().to_lowercase());
    first.starts_with('{') && first.ends_with('}') && !second.starts_with('{') && second.contains("pdr")
}

pub fn read(text: &str, notes: &mut Notes) -> Result<Vec<Connection>, String> {
    let sheet = Sheet::read(Page::Text(text), &COLUMNS, 3, notes)?;
    let mut packets: BTreeMap<[String; 2], (f64, f64)> = BTreeMap::new();
    for row in sheet.rows() {
        let (ratio, count) = (row.amount("pdr")?.unwrap_or(0.0), row.amount("tx_count")?.unwrap_or(1.0));
        if ratio > 1.0 {
            return Err(row.error("pdr", format_args!("{ratio} is above 1")));
        }
        let (arrived, sent) = packets.entry([row.id("src")?, row.id("dst")?]).or_default();
        (*arrived, *sent) = (*arrived + ratio * count, *sent + count);
    }
    notes.assume("a link's quality is its delivery ratio over the whole trace and all its channels");
    let ratio =
        |ends: &[String; 2]| packets.get(ends).map(|&(arrived, sent)| if sent > 0.0 { arrived / sent } else { 0.0 });
    let link = |ends: &[String; 2]| {
        let back = [ends[1].clone(), ends[0].clone()];
        (ends < &back || !packets.contains_key(&back)).then(|| Connection {
            ends: ends.clone(),
            quality: [ratio(ends), ratio(&back)],
            ..Default::default()
        })
    };
    Ok(packets.keys().filter_map(link).collect())
}
