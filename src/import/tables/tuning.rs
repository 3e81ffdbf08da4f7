//! The band, channel and width that a row of nodes or links states.

use super::{row::Row, sheet::Sheet};
use crate::{
    api::quote,
    files::simplified,
    import::{
        Notes,
        quantities::{
            frequencies,
            frequencies::{Stated, Tuning},
            units,
        },
    },
};

/// Whether the table gives its frequencies to the channel. Then 5.2 GHz is channel 40, and not just a band.
pub fn is_exact(sheet: &Sheet) -> bool {
    let is_fine = |row: &Row, field: &str| matches!(stated(row, field), Some(Stated::Megahertz(megahertz)) if megahertz % 100.0 != 0.0);
    sheet.rows().any(|row| is_fine(&row, "frequency") || is_fine(&row, "channel"))
}

fn stated(row: &Row, field: &str) -> Option<Stated> {
    // Routers report 0 for a channel that they choose themselves.
    frequencies::read(row.value(field).filter(|&text| text != "0")?, row.unit(field))
}

/// `usual_width` holds where no column gives one.
pub fn read(row: &Row, is_exact: bool, usual_width: Option<f64>) -> Tuning {
    let sharpened = |stated: Stated| match stated {
        Stated::Roughly(megahertz) if is_exact && frequencies::channel_at(megahertz).is_some() => {
            Stated::Megahertz(megahertz)
        }
        stated => stated,
    };
    let [channel, frequency] = ["channel", "frequency"].map(|field| stated(row, field).map(sharpened));
    let band_mhz = match frequency {
        Some(Stated::Megahertz(megahertz) | Stated::Roughly(megahertz)) => Some(megahertz),
        _ => band(row).and_then(frequencies::read_band),
    };
    Tuning::new(channel.or(frequency), band_mhz, width(row).or(usual_width))
}

/// Some maps give it as the type or the status.
fn band<'a>(row: &Row<'a>) -> Option<&'a str> {
    let in_gigahertz = |field: &str| row.meaning(field).filter(|text| simplified(text).contains("ghz"));
    row.meaning("band").or_else(|| in_gigahertz("type")).or_else(|| in_gigahertz("status"))
}

/// For a row of whose tuning nothing is used.
pub fn warn_if_stated(row: &Row, notes: &mut Notes) {
    let texts: Vec<&str> = [band(row), row.value("frequency"), row.value("channel")].into_iter().flatten().collect();
    if !texts.iter().all(|text| ["auto", "0"].contains(&text.to_lowercase().as_str())) {
        let warning = format!(
            "{} is no band or channel of Wi-Fi at 2.4 or 5 GHz, and cannot be planned; such radios share the others' \
             channels",
            quote(&texts.join(", "))
        );
        notes.warn(warning, row.place());
    }
}

/// Also as OpenWrt's modes name it, as in "VHT80" and "HT40+".
fn width(row: &Row) -> Option<f64> {
    let text = row.value("width")?.to_uppercase();
    let of_mode = ["HT", "VHT", "HE", "EHT"].iter().find_map(|mode| text.strip_prefix(mode));
    match of_mode {
        Some(rest) => units::split(rest.trim_end_matches(['+', '-'])).0.parse().ok(),
        None => row.amount("width").unwrap_or_else(|_| row.complain("width", "it is no width")).filter(|&it| it > 0.0),
    }
}
