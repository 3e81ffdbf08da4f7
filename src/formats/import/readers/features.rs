//! Points and lines on a map, as KML and GeoJSON have them.

use std::collections::HashMap;

use rstar::{RTree, primitives::GeomWithData};

use crate::{
    api::v1,
    formats::{
        import::{
            Notes,
            columns::{self, LINK_COLUMNS, SITE_COLUMNS},
            places::Axes,
            sheet::{Record, Sheet},
            survey::{self, Connection, Site, Survey},
        },
        simplified,
    },
    model::Point,
};

/// A line's end belongs to the nearest point within this many metres.
const SNAP_M: f64 = 30.0;

#[derive(Default)]
pub struct Features {
    pub points: Vec<(Record, Option<v1::Position>)>,
    /// With their first and last vertices.
    pub lines: Vec<(Record, [Option<v1::Position>; 2])>,
}

fn value_of<'a>(record: &'a Record, spellings: &[&str]) -> Option<&'a String> {
    let find =
        |spelling: &&str| record.iter().find(|(name, value)| simplified(name) == *spelling && !value.trim().is_empty());
    spellings.iter().find_map(find).map(|(_, value)| value)
}

impl Features {
    /// Without lines, links are left to be derived.
    pub fn survey(mut self, name: String, notes: &mut Notes) -> Result<Survey, String> {
        let (mut records, mut positions, mut taken) = (Vec::new(), Vec::new(), HashMap::new());
        for (number, (mut record, position)) in std::mem::take(&mut self.points).into_iter().enumerate() {
            let mut id =
                value_of(&record, SITE_COLUMNS[0].1).map_or(format!("site {}", number + 1), |id| id.trim().to_owned());
            if *taken.entry(id.clone()).or_insert(position) != position {
                id = format!("{id} ({})", number + 1);
                notes.assume_for("points with one name in different places are different nodes", &id);
            }
            record.retain(|(name, value)| {
                !(value.trim() == id && SITE_COLUMNS[0].1.contains(&simplified(name).as_str()))
            });
            record.insert(0, ("id".to_owned(), id));
            records.push(record);
            positions.push(position);
        }
        let mut sites =
            columns::sites(Sheet::of_records(records, "point", &SITE_COLUMNS, notes)?, Axes::EastNorth, notes)?;
        if positions.iter().any(Option::is_some) {
            for (site, position) in sites.iter_mut().zip(positions) {
                site.position = position;
            }
        }
        let links = if self.lines.is_empty() { None } else { Some(self.links(&sites, notes)?) };
        Ok(Survey { name, sites, links, ..Default::default() })
    }

    /// A line joins the sites that it names, or else those at its ends.
    pub fn links(self, sites: &[Site], notes: &mut Notes) -> Result<Vec<Connection>, String> {
        let placed = sites.iter().filter_map(|site| Some(GeomWithData::new(site.point()?.0, &site.id)));
        let index = RTree::bulk_load(placed.collect());
        let site_at = |position: Option<v1::Position>| {
            let end = survey::point(position?);
            index
                .nearest_neighbor(&end.0)
                .filter(|site| Point(*site.geom()).distance(end) <= SNAP_M)
                .map(|site| site.data.clone())
        };
        let mut records = Vec::new();
        for (number, (mut record, ends)) in self.lines.into_iter().enumerate() {
            let named =
                [0, 1].map(|end| value_of(&record, LINK_COLUMNS[end].1).cloned().or_else(|| site_at(ends[end])));
            let [Some(source), Some(target)] = named else {
                let name = value_of(&record, &["name"]).map_or(format!("line {}", number + 1), String::clone);
                notes.warn(&format!("lines that do not end within {SNAP_M} m of a point, and are left out"), name);
                continue;
            };
            record.retain(|(name, _)| {
                !["name", "id"]
                    .iter()
                    .chain(LINK_COLUMNS[0].1)
                    .chain(LINK_COLUMNS[1].1)
                    .any(|it| *it == simplified(name))
            });
            record.extend([("source".to_owned(), source), ("target".to_owned(), target)]);
            records.push(record);
        }
        columns::links(Sheet::of_records(records, "link", &LINK_COLUMNS, notes)?, notes)
    }
}
