//! The position of each row, from whichever columns the table has for it.

use super::{row::Row, sheet::Sheet};
use crate::{
    api::{Fault, changed_by, field, phrase, quote, v1},
    import::{
        context::Context,
        coordinates::{Axes, CoordinateSystem},
        places::{degrees, on_globe},
        quantities::units,
    },
};

const FIELDS: [&str; 8] = ["latitude", "longitude", "lat_lon", "lon_lat", "coordinates", "x", "y", "x_y"];

/// Figures beyond this are no mistyped degrees, but projected coordinates.
const FAR_BEYOND_DEGREES: f64 = 1000.0;

/// `unstated` is what X and Y are if neither the user nor their names tell. Without it, their figures do.
pub fn read(
    sheet: &Sheet,
    axes: Axes,
    unstated: Option<CoordinateSystem>,
    context: &mut Context,
) -> Result<Vec<Option<v1::Position>>, Fault> {
    let given = context.options.crs.as_deref().map(CoordinateSystem::named).transpose()?;
    let order = order_of_coordinates(sheet, context)?;
    let geographic: Vec<Option<[f64; 2]>> = sheet.rows().map(|row| longitude_and_latitude(&row, order)).collect();
    if given.is_none() {
        refuse_projected(geographic.iter().flatten())?;
    }
    let place = |[x, y]: [f64; 2]| match &given {
        Some(system @ CoordinateSystem::Projected { .. }) => {
            on_globe(Some(y), Some(x)).or_else(|| system.position([x, y]))
        }
        Some(system @ CoordinateSystem::Metres) if !sheet.has("x") && !sheet.has("latitude") => system.position([x, y]),
        _ => on_globe(Some(y), Some(x)),
    };
    let mut positions: Vec<_> = geographic.into_iter().map(|point| place(point?)).collect();

    // A scenario's positions are all on the globe or all on a plane.
    if positions.iter().all(Option::is_none) {
        let points = sheet.rows().map(|row| x_and_y(&row)).collect::<Result<Vec<_>, _>>()?;
        let by_name = sheet.column("x").and_then(|column| column.unit).map(|_| CoordinateSystem::Metres);
        let known: Vec<[f64; 2]> = points.iter().flatten().copied().collect();
        let system =
            given.or(by_name).or(unstated).unwrap_or_else(|| CoordinateSystem::guess(&known, axes, context.notes));
        positions = points.into_iter().map(|point| system.position(point?)).collect();
    }
    for (row, _) in sheet.rows().zip(&positions).filter(|(_, position)| position.is_none()) {
        if FIELDS.iter().any(|field| row.text(field).is_some()) {
            let name = format_args!("{} ({})", quote(row.text("id").unwrap_or_default()), row.place());
            context.notes.drop("positions that are empty, incomplete or not a place", name);
        }
    }
    Ok(positions)
}

/// For coordinates that should be degrees.
pub fn refuse_projected<'a>(points: impl Iterator<Item = &'a [f64; 2]> + Clone) -> Result<(), Fault> {
    let is_far = |point: &[f64; 2]| point.iter().any(|figure| figure.abs() > FAR_BEYOND_DEGREES);
    match points.clone().find(|point| is_far(point)) {
        Some([x, y]) if points.into_iter().all(|&[x, y]| on_globe(Some(y), Some(x)).is_none()) => {
            Err(Fault::new(format!("coordinates such as {x}, {y} are not degrees"))
                .remedy(phrase!("name their system, as in ", field::CRS.text("EPSG:25832")))
                .remedy(phrase!("give ", field::CRS.text("metres"))))
        }
        _ => Ok(()),
    }
}

/// GeoJSON and KML have the longitude first, and so do exports. People copy positions with the latitude first.
fn order_of_coordinates(sheet: &Sheet, context: &mut Context) -> Result<Axes, Fault> {
    let Some(column) = sheet.column("coordinates") else { return Ok(Axes::EastNorth) };
    let pairs = || sheet.rows().filter_map(|row| pair(row.value("coordinates")?));
    let is_longitude = |axis: usize| pairs().any(|pair| pair[axis].abs() > 90.0);
    let [lon_lat, lat_lon] =
        ["lon_lat", "lat_lon"].map(|field| field::COLUMNS.entry(&sheet.table.header[column.place], field));
    if is_longitude(0) || pairs().next().is_none() || sheet.has("latitude") {
        Ok(Axes::EastNorth)
    } else if is_longitude(1) {
        Ok(Axes::NorthEast)
    } else if sheet.table.is_typed() {
        Err(Fault::new("nothing tells whether the coordinates have the latitude first").remedy(phrase!(
            "say so with ",
            lat_lon,
            " or ",
            lon_lat
        )))
    } else {
        context.notes.assume(changed_by("coordinates have the longitude first, as in GeoJSON", [lat_lon]));
        Ok(Axes::EastNorth)
    }
}

fn longitude_and_latitude(row: &Row, order: Axes) -> Option<[f64; 2]> {
    let of = |field: &str, axes: Axes| {
        let [first, second] = pair(row.value(field)?)?;
        Some(if axes == Axes::EastNorth { [first, second] } else { [second, first] })
    };
    let apart = ["longitude", "latitude"].map(|field| degrees(row.value(field)?));
    let apart = apart[0].zip(apart[1]).map(Into::into);
    apart
        .or_else(|| of("lat_lon", Axes::NorthEast))
        .or_else(|| of("lon_lat", Axes::EastNorth))
        .or_else(|| of("coordinates", order))
}

fn x_and_y(row: &Row) -> Result<Option<[f64; 2]>, Fault> {
    // A remark in place of a figure only means that the position is not known.
    let figure = |field: &str| match row.value(field).map(units::split) {
        None | Some(("", _)) => Ok(None),
        Some(_) => row.signed(field),
    };
    Ok(figure("x")?.zip(figure("y")?).map(Into::into).or_else(|| pair(row.value("x_y")?)))
}

/// The first two of two or three figures. A third is a height.
fn pair(text: &str) -> Option<[f64; 2]> {
    let text = text.trim_matches(|it: char| "()[]".contains(it));
    // Where the comma is the decimal mark, something else separates.
    let mut splits = [";", ", ", " ", ","].into_iter().map(|separator| text.split(separator).collect::<Vec<_>>());
    let parts = splits.find(|parts| (2..=3).contains(&parts.len()))?;
    Some([degrees(parts[0])?, degrees(parts[1])?])
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_pair_is_read_with_any_separator_and_decimal_mark() {
        for text in ["8.5,-50.25", "(8.5, -50.25)", "8,5 -50,25", "8,5; -50,25; 12", "8.5,-50.25,0", "8°30'E, 50°15'S"]
        {
            assert_eq!(super::pair(text), Some([8.5, -50.25]), "{text}");
        }
        assert_eq!(["8,5,50,25", "8.5", "Main Street 4"].map(super::pair), [None; 3]);
    }
}
