//! KML 2.2. Descriptions are not read: they are free text, and often hold contacts.

use super::features::{Features, Vertex};
use crate::{
    api::{Fault, changed_by, field, quote},
    import::{
        budget::{Item, shortened},
        context::Context,
        coordinates::{Axes, CoordinateSystem},
        survey::Survey,
        tables::{
            binding::Dialect,
            table::{Cell, CellKind, Record},
        },
        xml::Element,
    },
};

fn name_of(element: &Element) -> &str {
    element.child("name").map_or("", Element::text)
}

pub fn read(root: &Element, context: &mut Context) -> Result<Survey, Fault> {
    let mut features = Features::new("placemarks", CoordinateSystem::Degrees(Axes::EastNorth));
    let mut other_shapes = 0;
    for (layer, placemarks) in layers(root, "", context) {
        for placemark in placemarks {
            other_shapes += usize::from(!add(&mut features, placemark, layer, context)?);
        }
    }
    if other_shapes > 0 {
        context.notes.account.enter_unread(
            "placemarks (others)",
            other_shapes,
            "placemarks that are neither points nor lines",
        );
    }
    let remote: Vec<_> =
        root.descendants("NetworkLink").into_iter().filter(|link| !is_archived(link, context)).collect();
    if !remote.is_empty() && root.descendants("Point").is_empty() && context.archived.len() == 1 {
        return Err(
            "it only points to other files (NetworkLink), which meshplan does not fetch; save their content as KML"
                .into(),
        );
    }
    for link in remote {
        context.notes.warn("network links, which are not fetched", name_of(link));
    }
    let name = root.child("Document").or(root.child("Folder")).map_or("", name_of);
    features.survey(name.to_owned(), Dialect::default(), context)
}

/// Each folder's name and own placemarks, but for the folders that the user wants ignored. The XML parser has bounded
/// the depth.
fn layers<'a>(folder: &'a Element, name: &'a str, context: &mut Context) -> Vec<(&'a str, Vec<&'a Element>)> {
    let mut found: Vec<(&str, Vec<&Element>)> = Vec::new();
    for child in &folder.children {
        match found.last_mut() {
            Some((last, placemarks)) if child.name == "Placemark" && *last == name => placemarks.push(child),
            _ if child.name == "Placemark" => found.push((name, vec![child])),
            _ if !["Folder", "Document"].contains(&child.name.as_str()) => {}
            _ => {
                let (own, count) = (shortened(name_of(child)), child.descendants("Placemark").len());
                if !context.skips(own, count) {
                    if child.name == "Folder" && count > 0 {
                        context.notes.assume_for(
                            changed_by("all folders are layers of one map", [field::TABLES.entry("NAME", "ignore")]),
                            quote(own),
                        );
                    }
                    found.extend(layers(child, if own.is_empty() { name } else { own }, context));
                }
            }
        }
    }
    found
}

/// Returns whether it is a point or a line.
fn add(features: &mut Features, placemark: &Element, layer: &str, context: &Context) -> Result<bool, Fault> {
    let mut record: Record = vec![("name".to_owned(), Cell::text(name_of(placemark)))];
    for data in ["Data", "SimpleData"].into_iter().flat_map(|kind| placemark.descendants(kind)) {
        let value = Cell::text(data.child("value").unwrap_or(data).text());
        record.extend(data.attribute("name").map(|name| (name.to_owned(), value)));
    }
    record.push(("layer".to_owned(), Cell::text(layer)));
    if placemark.child("description").is_some() {
        record.push(("description".to_owned(), Cell { kind: CellKind::Nested, ..Default::default() }));
    }
    let (points, lines) = (placemark.descendants("Point"), placemark.descendants("LineString"));
    for line in &lines {
        features.add_line(&record, &vertices(line, context)?, context.budget)?;
    }
    // A point beside a line only carries its label.
    for point in points.iter().filter(|_| lines.is_empty()) {
        features.add_point(&record, vertices(point, context)?.first().copied().flatten(), context.budget)?;
    }
    Ok(!points.is_empty() || !lines.is_empty())
}

/// A geometry's "longitude,latitude[,altitude]" tuples.
fn vertices(geometry: &Element, context: &Context) -> Result<Vec<Vertex>, Fault> {
    let text = geometry.child("coordinates").map_or("", Element::text);
    context.budget.spend(Item::Points, text.split_whitespace().count() + text.matches(',').count() / 2)?;
    // Spaces separate tuples, but some writers also put them after commas.
    let text = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let is_point = geometry.name == "Point";
    let vertex = |tuple: &str| {
        if (tuple.matches(',').count() > 2 || (is_point && tuple != text)) && !tuple.contains('.') {
            return Err(format!(
                "the coordinates {} have decimal commas; KML needs points, so export it again",
                quote(if is_point { &text } else { tuple })
            ));
        }
        let mut figures = tuple.split(',').map(|figure| figure.parse().ok());
        Ok(figures.next().flatten().zip(figures.next().flatten()).map(Into::into))
    };
    Ok(text.split_whitespace().map(vertex).collect::<Result<_, String>>()?)
}

/// GDAL writes a KMZ's layers as files of their own, which are all read.
fn is_archived(link: &Element, context: &Context) -> bool {
    let address = link.descendants("href").first().map_or("", |href| href.text()).trim_start_matches("./");
    context.archived.contains(address) && !address.is_empty()
}
