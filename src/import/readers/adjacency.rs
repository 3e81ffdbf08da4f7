//! Nodes in JSON that each list their own links, as in OpenWiFiMap and in networkx's adjacency format.

use serde_json::Value;

use crate::{
    api::Fault,
    import::{
        account::Kind,
        context::Context,
        coordinates::Axes,
        json,
        survey::{Connection, Site, Survey},
        tables::{
            binding::{Dialect, bind},
            fields::LINKS,
            headings::Heading,
            links, nodes,
            records::Flattener,
            table::{Cell, CellKind, Table},
        },
    },
};

const NAMES_OF_LINKS: [&str; 6] = ["links", "edges", "connections", "neighbors", "neighbours", "peers"];

/// The column for the node that lists a link.
const OWNER: &str = "listed by";

/// What a node calls the other end, if not its target.
const OTHER_END: [&str; 6] = ["id", "node_id", "node", "neighbor", "peer", "name"];

/// `items` are the table's rows as the file has them. `adjacency` is empty, or has each one's links.
pub fn nodes_with_links(
    table: Table,
    items: &[&Value],
    adjacency: &[&Value],
    axes: Axes,
    context: &mut Context,
) -> Result<Survey, Fault> {
    let (list_name, columns_of_links) = (table.name.clone(), columns_of_links(&table, context));
    let mut columns: Vec<_> = columns_of_links.iter().map(|name| (name.as_str(), "links", "")).collect();
    // A node may be no more than its name.
    columns.push(("1", "id", ""));
    let mut survey = nodes::read(table, Dialect { columns: &columns, is_closed: false }, axes, context)?;
    for column in &columns_of_links {
        let lists: Vec<_> = items.iter().map(|item| json::at(item, column).unwrap_or(&Value::Null)).collect();
        survey.add_links(read_links(&format!("{list_name}.{column}"), &survey.sites, &lists, context)?);
    }
    if !adjacency.is_empty() {
        survey.add_links(read_links("adjacency", &survey.sites, adjacency, context)?);
    }
    Ok(survey)
}

fn columns_of_links(table: &Table, context: &Context) -> Vec<String> {
    let holds_links = |&(place, name): &(usize, &String)| {
        let list_name = format!("{}.{name}", table.name);
        let is_named = match context.options.table(&list_name) {
            Some(_) => context.options.kind_of(&list_name) == Some(Kind::Links),
            None => NAMES_OF_LINKS.contains(&Heading::new(name).simple_name.as_str()),
        };
        is_named && table.rows.iter().any(|row| row.cells.get(place).is_some_and(|cell| cell.kind == CellKind::Nested))
    };
    table.header.iter().enumerate().filter(holds_links).map(|(_, name)| name.clone()).collect()
}

/// `lists` has one for each row of the nodes. It is an array, or an object whose keys are the other ends.
fn read_links(name: &str, sites: &[Site], lists: &[&Value], context: &mut Context) -> Result<Vec<Connection>, Fault> {
    let (flattener, mut table) = (Flattener::new(Dialect::default(), context.options), Table::exported(name));
    let mut owners = vec![""; lists.len()];
    for site in sites.iter().filter(|site| site.record.row < lists.len()) {
        owners[site.record.row] = &site.id;
    }
    for (owner, list) in owners.into_iter().zip(lists) {
        for mut record in flattener.records(list) {
            record.push((OWNER.to_owned(), Cell::text(owner)));
            table.push(&record, context.budget)?;
        }
    }
    let bindings = bind(&table.header, &LINKS, Dialect::default(), false, context.options);
    let lacks = |field: &str| bindings.iter().all(|binding| binding.field != field);
    let other_end = OTHER_END.into_iter().find(|name| table.header.iter().any(|it| it.eq_ignore_ascii_case(name)));
    let mut columns = Vec::new();
    columns.extend(lacks("source").then_some((OWNER, "source", "")));
    columns.extend(other_end.filter(|_| lacks("target")).map(|name| (name, "target", "")));
    links::read(table, Dialect { columns: &columns, is_closed: false }, context)
}
