//! KML 2.2, and its zipped form KMZ. Descriptions are not read: they are free text, and often hold contacts.

use super::features::Features;
use crate::{
    api::v1,
    formats::import::{Notes, places::on_globe, sheet::Record, survey::Survey, xml::Element},
};

pub fn read(root: &Element, notes: &mut Notes) -> Result<Survey, String> {
    let name_of = |element: &Element| element.child("name").map_or("", Element::text).to_owned();
    let mut features = Features::default();
    for (number, placemark) in root.descendants("Placemark").into_iter().enumerate() {
        let record = [vec![("name".to_owned(), name_of(placemark))], extended_data(placemark)].concat();
        let (points, lines) = (placemark.descendants("Point"), placemark.descendants("LineString"));
        if points.is_empty() && lines.is_empty() {
            notes.drop("placemarks that are neither points nor lines", format_args!("number {}", number + 1));
        }
        // A point beside a line only carries its label.
        features
            .points
            .extend(points.iter().filter(|_| lines.is_empty()).map(|point| (record.clone(), ends(point)[0])));
        features.lines.extend(lines.iter().map(|line| (record.clone(), ends(line))));
    }
    let remote = root.descendants("NetworkLink");
    if features.points.is_empty() && !remote.is_empty() {
        return Err(
            "it only points to other files (NetworkLink), which meshplan does not fetch; save their content as KML"
                .to_owned(),
        );
    }
    for link in remote {
        notes.warn("network links, which are not fetched", name_of(link));
    }
    features.survey(root.child("Document").or(root.child("Folder")).map(name_of).unwrap_or_default(), notes)
}

fn extended_data(placemark: &Element) -> Record {
    let field = |data: &Element| {
        Some((data.attribute("name")?.to_owned(), data.child("value").unwrap_or(data).text().to_owned()))
    };
    ["Data", "SimpleData"].into_iter().flat_map(|kind| placemark.descendants(kind)).filter_map(field).collect()
}

/// The first and the last of a geometry's "longitude,latitude[,altitude]" tuples.
fn ends(geometry: &Element) -> [Option<v1::Position>; 2] {
    // Spaces separate tuples, but some writers also put them after commas.
    let text =
        geometry.child("coordinates").map_or("", Element::text).split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let position = |tuple: &str| {
        let mut figures = tuple.split(',').map(|figure| figure.parse().ok());
        let longitude = figures.next()?;
        on_globe(figures.next()?, longitude)
    };
    [text.split_whitespace().next(), text.split_whitespace().last()].map(|tuple| position(tuple?))
}
