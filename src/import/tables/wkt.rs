//! Points and lines in a column of well-known text, as QGIS and Google My Maps export them.

use std::str::FromStr;

use ::wkt::{Wkt, types::Coord};

use super::{
    binding::{Dialect, bind},
    fields::SHAPES,
    table::{Table, TableRow},
};
use crate::{
    api::Fault,
    import::{
        Options,
        budget::Item,
        context::Context,
        coordinates::{Axes, CoordinateSystem},
    },
};

/// The parser recurses into collections.
const MOST_COLLECTIONS: usize = 16;

fn column(table: &Table, options: &Options) -> Option<usize> {
    let bindings = bind(&table.header, &SHAPES, Dialect::default(), true, options);
    bindings.iter().find(|binding| binding.field == "wkt").map(|binding| binding.place)
}

pub fn has_points(table: &Table, options: &Options) -> bool {
    column(table, options)
        .is_some_and(|place| table.values(place).any(|cell| cell.text.to_uppercase().contains("POINT")))
}

/// Gives the rows their shapes, with a row for each part of a geometry. Returns the column's name if there is one.
pub fn draw(table: &mut Table, context: &mut Context) -> Result<Option<String>, Fault> {
    let Some(place) = column(table, context.options) else { return Ok(None) };
    let name = table.header[place].clone();
    if table.rows.iter().any(|row| !row.shape.is_empty()) {
        return Ok(Some(name));
    }
    let (mut geometries, mut system_name) = (Vec::new(), None);
    for row in &table.rows {
        let mut text = row.cells.get(place).map_or("", |cell| cell.text.as_str());
        // PostGIS puts the system first, as in "SRID=25832;POINT(...)".
        if let Some((code, rest)) = text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')) {
            (system_name, text) = (Some(code), rest);
        }
        context.budget.spend(Item::Points, text.matches(',').count())?;
        let mut parts = Vec::new();
        if let Some(geometry) = parse(text) {
            add_parts(&geometry, &mut parts);
        }
        if parts.is_empty() && !text.is_empty() {
            context.notes.drop("geometries that are neither points nor lines", table.place_of(row));
        }
        geometries.push(parts);
    }
    let vertices: Vec<[f64; 2]> = geometries.iter().flatten().flatten().copied().collect();
    let system = match context.options.crs.as_deref().or(system_name) {
        Some(name) => CoordinateSystem::named(name)?,
        None => CoordinateSystem::guess(&vertices, Axes::EastNorth, context.notes),
    };
    for (mut row, parts) in std::mem::take(&mut table.rows).into_iter().zip(geometries) {
        if parts.len() > 1 {
            // The geometry's text is not worth a copy in every part.
            row.cells[place].text = row.cells[place].text.chars().take(64).collect();
            context.budget.spend(Item::Cells, parts.len() * row.cells.len())?;
            context
                .budget
                .spend(Item::Text, parts.len() * row.cells.iter().map(|cell| cell.text.len()).sum::<usize>())?;
        }
        for part in &parts {
            table.rows.push(TableRow { shape: part.iter().map(|&it| system.position(it)).collect(), ..row.clone() });
        }
        if parts.is_empty() {
            table.rows.push(row);
        }
    }
    Ok(Some(name))
}

fn parse(text: &str) -> Option<Wkt<f64>> {
    if text.to_uppercase().matches("COLLECTION").count() > MOST_COLLECTIONS {
        return None;
    }
    // Older writers give heights without saying so.
    Wkt::from_str(text).or_else(|_| Wkt::from_str(&text.replacen('(', " Z (", 1))).ok()
}

fn add_parts(geometry: &Wkt<f64>, parts: &mut Vec<Vec<[f64; 2]>>) {
    let vertices = |coords: &[Coord<f64>]| coords.iter().map(|it| [it.x, it.y]).collect::<Vec<_>>();
    let point = |coord: &Coord<f64>| vec![[coord.x, coord.y]];
    let is_line = |vertices: &Vec<[f64; 2]>| vertices.len() > 1;
    match geometry {
        Wkt::Point(one) => parts.extend(one.coord().map(point)),
        Wkt::MultiPoint(many) => parts.extend(many.points().iter().filter_map(|one| one.coord().map(point))),
        Wkt::LineString(one) => parts.extend(Some(vertices(one.coords())).filter(is_line)),
        Wkt::MultiLineString(many) => {
            parts.extend(many.line_strings().iter().map(|one| vertices(one.coords())).filter(is_line))
        }
        Wkt::GeometryCollection(collection) => {
            for member in collection.geometries() {
                add_parts(member, parts);
            }
        }
        Wkt::Polygon(_) | Wkt::MultiPolygon(_) => {}
    }
}
