//! The report's link sheet.

use super::html::escape;
use crate::{
    api::{explain::plain, v1},
    present::{
        link_sheet::{LinkSheet, Row},
        words::shares::Shares,
    },
    radio::propagation::rounded,
};

const HEADINGS: [&str; 10] =
    ["link", "length", "sender points", "receiver points", "clearance", "signal", "SINR", "margin", "rate", "channel"];

/// Empty without terrain.
pub fn html(sheet: &LinkSheet, terrain: Option<&v1::Terrain>, shares: &Shares) -> String {
    let Some(terrain) = terrain.filter(|_| !sheet.rows.is_empty()) else { return String::new() };
    let trust = match terrain.calibration {
        Some(v1::Calibration { spread_db: Some(spread_db), pairs, .. }) => {
            format!(
                "They are fitted to the measurements of {pairs} pairs of sites, which they still miss by about {spread_db} dB."
            )
        }
        _ => "Such signals miss real ones by 7 to 20 dB, so measure a link before you depend on it.".to_owned(),
    };
    let headings = String::from_iter(HEADINGS.map(|heading| format!("<th>{heading}</th>")));
    let rows = String::from_iter(sheet.rows.iter().map(|it| row(it, shares)));
    format!(
        "<section id=\"link-sheet\"><h2>Link sheet</h2><p>Each antenna has its azimuth from true north, and then its tilt, which is \
         negative downward. A clearance of 0.6 or more is a clear path. The margin is the fading that a link bears at its rate. \
         Signals are modelled. {trust}</p><div class=\"scroll\" tabindex=\"0\"><table><thead><tr>{headings}</tr></thead>\
         <tbody>{rows}</tbody></table></div></section>"
    )
}

fn row(row: &Row, shares: &Shares) -> String {
    let with_unit = |value: Option<f64>, places: usize, unit: &str| {
        value.map(|it| format!("{it:.places$} {unit}")).unwrap_or_default()
    };
    let points = |end: usize| {
        let angles = row
            .terms
            .as_ref()
            .map(|terms| [terms.pointing[end].azimuth_deg, terms.pointing[end].elevation_deg].map(|it| rounded(it, 1)));
        angles.map(|[azimuth, tilt]| format!("{azimuth}°, {tilt}°")).unwrap_or_default()
    };
    let measured = row.measured_dbm.map(|dbm| format!(" ({dbm} measured)")).unwrap_or_default();
    let others =
        if row.other_channels.is_empty() { String::new() } else { format!(" and {} more", row.other_channels.len()) };
    let cells = [
        row.ends.each_ref().map(|node| shares.name(node)).join(" → "),
        with_unit(row.distance_m, 0, "m"),
        points(0),
        points(1),
        with_unit(row.terms.as_ref().map(|terms| terms.clearance), 2, ""),
        with_unit(row.signal_dbm, 1, "dBm") + &measured,
        with_unit(row.sinr_db, 1, "dB"),
        with_unit(row.margin_db, 1, "dB"),
        format!("{} Mbit/s", plain(rounded(row.rate_mbps, 1))),
        format!("{}{others}", row.channel),
    ];
    format!("<tr>{}</tr>", String::from_iter(cells.map(|cell| format!("<td>{}</td>", escape(&cell)))))
}
