//! GraphML 1.0, as networkx, Gephi, yEd and the Internet Topology Zoo write it.

use std::collections::HashMap;

use crate::{
    api::Fault,
    import::{
        budget::SizeBudget,
        context::Context,
        coordinates::Axes,
        survey::Survey,
        tables::{
            binding::Dialect,
            links, nodes,
            table::{Cell, CellKind, Table},
        },
        xml::Element,
    },
};

pub fn read(root: &Element, context: &mut Context) -> Result<Survey, Fault> {
    let table = table_of(root, "node", &["id"], context.budget)?;
    let mut survey = nodes::read(table, Dialect::default(), Axes::EastNorth, context)?;
    let edges = table_of(root, "edge", &["source", "target"], context.budget)?;
    survey.add_links(links::read(edges, Dialect::default(), context)?);

    let hyperedges = root.descendants("hyperedge").len();
    if hyperedges > 0 {
        context.notes.account.enter_unread(
            "hyperedges",
            hyperedges,
            "hyperedges, which are no links between two nodes",
        );
    }
    let is_directed =
        |it: &&Element| it.attribute("edgedefault") == Some("directed") || it.attribute("directed") == Some("true");
    if ["graph", "edge"].into_iter().any(|kind| root.descendants(kind).iter().any(is_directed)) {
        context.notes.assume(links::BOTH_WAYS);
    }
    let graphs = table_of(root, "graph", &[], context.budget)?;
    let place = graphs.header.iter().position(|name| name == "name" || name == "label");
    let name = place.and_then(|place| graphs.rows[0].cells.get(place)).map(|cell| cell.text.clone());
    Ok(Survey { name: name.unwrap_or_default(), ..survey })
}

/// A row for each element of a kind: its own attributes, then its data, then the keys' defaults.
fn table_of(root: &Element, kind: &str, attributes: &[&str], budget: &SizeBudget) -> Result<Table, Fault> {
    let (mut names, mut defaults) = (HashMap::new(), Vec::new());
    for key in root.children.iter().filter(|child| child.name == "key") {
        let Some(id) = key.attribute("id").filter(|_| key.attribute("for").is_none_or(|it| it == "all" || it == kind))
        else {
            continue;
        };
        let name = key.attribute("attr.name").unwrap_or(id);
        names.insert(id, name);
        defaults.extend(key.child("default").map(|default| (name, Cell::text(default.text()))));
    }
    let mut table = Table::exported(&format!("{kind}s"));
    for element in root.descendants(kind) {
        let own = attributes.iter().filter_map(|&name| Some((name, Cell::text(element.attribute(name)?))));
        let mut record: Vec<(&str, Cell)> = own.collect();
        for data in element.children.iter().filter(|child| child.name == "data") {
            let key = data.attribute("key").unwrap_or_default();
            let name = names.get(key).copied().unwrap_or(key);
            // yEd keeps a node's label in its picture.
            record.push(match data.descendants("NodeLabel").into_iter().find(|label| !label.text().is_empty()) {
                Some(label) => ("label", Cell::text(label.text())),
                None if data.children.is_empty() => (name, Cell::text(data.text())),
                None => (name, Cell { kind: CellKind::Nested, ..Default::default() }),
            });
        }
        record.extend(defaults.iter().cloned());
        table.push(&record, budget)?;
    }
    Ok(table)
}
