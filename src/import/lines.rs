//! Finds the nodes that a line on a map joins.

use rstar::{RTree, primitives::GeomWithData};

use super::{
    Notes,
    budget::{Item, SizeBudget},
    survey::{self, Connection, Site, Survey},
};
use crate::{
    api::{Fault, v1},
    model::Point,
};

/// A line's end belongs to the nearest point within this many metres.
const SNAP_M: f64 = 30.0;

/// A cable along a street bends near many houses, and joins only those that it touches.
const TOUCH_M: f64 = 2.0;

/// A line joins the two nodes that it names. If it names none that exist, it joins the nodes along it, in turn.
pub fn join(survey: &mut Survey, budget: &SizeBudget, notes: &mut Notes) -> Result<(), Fault> {
    if survey.links.iter().flatten().all(|link| link.path.is_empty()) {
        return Ok(());
    }
    let (listed, mut links) = (survey.links.take().unwrap_or_default(), Vec::new());
    let (names, places) = (survey.index(), Places::new(&survey.sites));
    for mut link in listed {
        let path = std::mem::take(&mut link.path);
        let is_named = link.ends.each_ref().map(|end| names.contains_key(end.as_str()));
        if path.is_empty() || is_named == [true; 2] {
            links.push(link);
            continue;
        }
        let end = |side: usize, vertex: Option<v1::Position>| match places.nearest(vertex) {
            _ if is_named[side] => Some(link.ends[side].as_str()),
            Some((id, distance)) if distance <= SNAP_M => Some(id),
            _ => Some(link.ends[side].as_str()).filter(|name| !name.is_empty()),
        };
        let (Some(first), Some(last)) = (end(0, path[0]), end(1, path[path.len() - 1])) else {
            let name = format!("line number {}", link.record.row + 1);
            notes.account.leave_out(link.record, "lines that do not end within 30 m of a point", name);
            continue;
        };
        let mut stops = [vec![first], places.passed(&path[1..path.len() - 1]), vec![last]].concat();
        stops.dedup();
        if stops.len() == 1 {
            stops.push(first);
        }
        budget.spend(Item::Records, stops.len() - 2)?;
        links.extend(
            stops.windows(2).map(|pair| Connection { ends: [pair[0], pair[1]].map(str::to_owned), ..link.clone() }),
        );
    }
    survey.links = Some(links);
    Ok(())
}

struct Places<'a>(RTree<GeomWithData<[f64; 3], &'a str>>);

impl<'a> Places<'a> {
    fn new(sites: &'a [Site]) -> Self {
        let mut placed: Vec<_> =
            sites.iter().filter_map(|site| Some(GeomWithData::new(site.point()?.0, site.id.as_str()))).collect();
        // Among many points in one place, a search would look at each.
        placed.sort_by_key(|place| place.geom().map(f64::to_bits));
        placed.dedup_by_key(|place| *place.geom());
        Self(RTree::bulk_load(placed))
    }

    /// The id of the node, and its distance.
    fn nearest(&self, vertex: Option<v1::Position>) -> Option<(&'a str, f64)> {
        let point = survey::point(vertex?);
        self.0.nearest_neighbor(&point.0).map(|place| (place.data, Point(*place.geom()).distance(point)))
    }

    /// The nodes at a line's inner vertices. If all are near nodes, the line was drawn from node to node.
    fn passed(&self, vertices: &[Option<v1::Position>]) -> Vec<&'a str> {
        let nearest: Vec<_> = vertices.iter().map(|&vertex| self.nearest(vertex)).collect();
        let is_from_node_to_node = nearest.iter().all(|found| found.is_some_and(|(_, distance)| distance <= SNAP_M));
        let reach = if is_from_node_to_node { SNAP_M } else { TOUCH_M };
        nearest.into_iter().flatten().filter(|&(_, distance)| distance <= reach).map(|(id, _)| id).collect()
    }
}
