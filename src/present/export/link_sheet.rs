//! The link sheet as CSV.

use std::io::{self, Write};

use crate::{
    files::table::{Cell, write_csv},
    present::link_sheet::{LinkSheet, Row},
    radio::propagation::{rounded, stored::Terms},
};

/// Its name, and what it has for a row.
type Column = (&'static str, fn(&Row) -> Cell);

fn figure(value: Option<f64>, places: i32) -> Cell {
    Cell::optional(value.map(|value| rounded(value, places)))
}

fn term(row: &Row, of: fn(&Terms) -> f64, places: i32) -> Cell {
    figure(row.terms.as_ref().map(of), places)
}

/// What is needed on site comes first, and then the terms that add up to the signal.
const COLUMNS: [Column; 25] = [
    ("source", |row| Cell::text(&row.ends[0])),
    ("target", |row| Cell::text(&row.ends[1])),
    ("source_radio", |row| Cell::number(row.radios[0])),
    ("target_radio", |row| Cell::number(row.radios[1])),
    ("distance_m", |row| figure(row.distance_m, 0)),
    ("source_azimuth_deg", |row| term(row, |it| it.pointing[0].azimuth_deg, 1)),
    ("source_tilt_deg", |row| term(row, |it| it.pointing[0].elevation_deg, 1)),
    ("target_azimuth_deg", |row| term(row, |it| it.pointing[1].azimuth_deg, 1)),
    ("target_tilt_deg", |row| term(row, |it| it.pointing[1].elevation_deg, 1)),
    ("clearance", |row| term(row, |it| it.clearance, 3)),
    ("signal_dbm", |row| figure(row.signal_dbm, 2)),
    ("measured_dbm", |row| figure(row.measured_dbm, 1)),
    ("sinr_db", |row| figure(row.sinr_db, 2)),
    ("margin_db", |row| figure(row.margin_db, 2)),
    ("rate_mbps", |row| figure(Some(row.rate_mbps), 2)),
    ("load_mbps", |row| figure(Some(row.load_mbps), 3)),
    ("channel", |row| Cell::text(&row.channel)),
    ("other_channels", |row| Cell::text(&Vec::from_iter(row.other_channels.iter().cloned()).join(" "))),
    ("power_dbm", |row| term(row, |it| it.power_dbm, 2)),
    ("source_gain_dbi", |row| term(row, |it| it.gains_dbi[0], 2)),
    ("source_pattern_loss_db", |row| term(row, |it| it.pattern_losses_db[0], 2)),
    ("free_space_loss_db", |row| term(row, |it| it.free_space_loss_db, 2)),
    ("diffraction_loss_db", |row| term(row, |it| it.diffraction_loss_db, 1)),
    ("target_gain_dbi", |row| term(row, |it| it.gains_dbi[1], 2)),
    ("target_pattern_loss_db", |row| term(row, |it| it.pattern_losses_db[1], 2)),
];

pub fn link_sheet_csv(sheet: &LinkSheet, out: &mut dyn Write) -> io::Result<()> {
    write_csv(out, COLUMNS.map(|(name, _)| name), sheet.rows.iter().map(|row| COLUMNS.map(|(_, cell)| cell(row))))
}
