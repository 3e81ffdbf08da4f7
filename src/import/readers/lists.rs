//! JSON with lists of nodes and links, wherever they are in it. That covers networkx, D3, meshnet-lab, Freifunk's
//! nodelist, NYC Mesh and OpenWiFiMap, and with a mapping any other export.

use std::borrow::Cow;

use serde_json::Value;

use super::adjacency;
use crate::{
    api::{Fault, field, phrase, quote},
    files::simplified,
    import::{
        Options,
        account::Kind,
        budget::Item,
        context::Context,
        coordinates::Axes,
        json,
        mapping::IGNORE,
        survey::{Connection, Site, Survey},
        tables::{
            binding::{Dialect, bind},
            fields::{LINKS, NODES, Schema},
            links, nodes,
            records::Flattener,
            table::Table,
            unread,
        },
    },
};

const NAMES_OF_NODES: [&str; 5] = ["nodes", "vertices", "sites", "routers", "devices"];
const NAMES_OF_LINKS: [&str; 3] = ["links", "edges", "connections"];

/// The name of a list that is the whole document.
const TOP: &str = "top";

/// Lists are looked for within this many objects.
const MOST_DEPTH: usize = 4;

/// A link may be an array of its ends. networkx numbers parallel links by a key.
const LINK_DIALECT: Dialect =
    Dialect { columns: &[("1", "source", ""), ("2", "target", ""), ("key", IGNORE, "")], is_closed: false };

/// NYC Mesh lists its sectors apart from its nodes.
const SECTORS: Dialect = Dialect {
    columns: &[("nodeId", "id", ""), ("azimuth", "azimuth", ""), ("width", "beamwidth", ""), ("status", "status", "")],
    is_closed: true,
};

/// An array, or an object whose keys are the ids of its members.
struct List<'a> {
    name: String,
    value: &'a Value,
    /// What the user or its name says.
    kind: Option<Kind>,
}

fn lists<'a>(document: &'a Value, options: &Options) -> Vec<List<'a>> {
    let (mut found, mut open) = (Vec::new(), vec![(Cow::from(TOP), document, 0)]);
    while let Some((name, value, depth)) = open.pop() {
        let last = simplified(name.rsplit('.').next().unwrap_or_default());
        let by_name = [(&NAMES_OF_NODES[..], Kind::Nodes), (&NAMES_OF_LINKS[..], Kind::Links)];
        let by_name = by_name.into_iter().find(|(names, _)| names.contains(&last.as_str())).map(|(_, kind)| kind);
        let kind = if options.table(&name).is_some() { options.kind_of(&name) } else { by_name };
        let is_list = match value {
            Value::Array(items) => kind.is_some() || items.iter().any(Value::is_object),
            Value::Object(members) => kind.is_some() && members.values().all(Value::is_object),
            _ => false,
        };
        if is_list {
            found.push(List { name: name.into_owned(), value, kind });
        } else if let Some(members) = value.as_object().filter(|_| depth < MOST_DEPTH) {
            // A long key would be copied into the names of all that it holds.
            let prefix = if depth == 0 { String::new() } else { format!("{name:.64}.") };
            open.extend(members.iter().rev().map(|(key, member)| (format!("{prefix}{key}").into(), member, depth + 1)));
        }
    }
    if found.is_empty() && document.as_object().is_some_and(|members| members.values().all(Value::is_object)) {
        found.push(List { name: TOP.to_owned(), value: document, kind: None });
    }
    found
}

pub fn is_by_lines(text: &str) -> bool {
    text.lines().map(str::trim).filter(|line| !line.is_empty()).all(|line| line.starts_with('{'))
}

/// An object a line is a list too.
pub fn read_lines(text: &str, context: &mut Context) -> Result<Survey, Fault> {
    read(&Value::Array(json::parse_all(text, context.budget)?), context)
}

pub fn recognises(document: &Value) -> bool {
    let is_filled = |list: &List| !json::members(list.value).is_empty();
    lists(document, &Options::default()).iter().any(is_filled)
}

pub fn has_nodes_or_links(document: &Value) -> bool {
    let is_of_a_map = |list: &List| {
        list.name == TOP || list.name.ends_with("rows") || (list.kind.is_some() && !list.name.contains('.'))
    };
    lists(document, &Options::default())
        .iter()
        .any(|list| is_of_a_map(list) && (list.value.is_array() || list.kind.is_some()))
}

/// Whether the user has said what one of its lists holds, which overrules its format.
pub fn is_mapped(document: &Value, options: &Options) -> bool {
    !options.tables.is_empty() && lists(document, options).iter().any(|list| options.kind_of(&list.name).is_some())
}

impl List<'_> {
    fn table(&self, context: &Context) -> Result<Table, Fault> {
        let (flattener, mut table) = (Flattener::new(Dialect::default(), context.options), Table::exported(&self.name));
        for record in flattener.records(self.value) {
            table.push(&record, context.budget)?;
        }
        Ok(table)
    }
}

pub fn read(document: &Value, context: &mut Context) -> Result<Survey, Fault> {
    let mut lists = lists(document, context.options);
    context.budget.spend(Item::Tables, lists.len())?;
    let tables = lists.iter().map(|list| list.table(context)).collect::<Result<Vec<_>, _>>()?;
    settle_kinds(&mut lists, &tables, context)?;
    // Only meshnet-lab has these qualities, and its x is the latitude.
    let is_meshnet_lab = tables.iter().any(|table| table.header.iter().any(|name| name == "source_tq"));
    let axes = if is_meshnet_lab { Axes::NorthEast } else { Axes::EastNorth };

    let (mut survey, mut unread_tables, mut listed_links) = (Survey::default(), Vec::new(), None::<Vec<Connection>>);
    let (mut have_ids, mut adjacency) = (false, json::items(document, "adjacency"));
    for (list, table) in lists.iter().zip(tables) {
        match list.kind {
            Some(Kind::Nodes) => {
                have_ids |= table.header.iter().any(|name| name.eq_ignore_ascii_case("id"));
                survey.absorb(adjacency::nodes_with_links(
                    table,
                    &json::members(list.value),
                    &std::mem::take(&mut adjacency),
                    axes,
                    context,
                )?);
            }
            Some(Kind::Links) => {
                listed_links.get_or_insert_default().extend(links::read(table, LINK_DIALECT, context)?)
            }
            _ => unread_tables.push(table),
        }
    }
    if let Some(mut links) = listed_links {
        name_ends_by_place(&mut links, &survey.sites, have_ids, context);
        for quality in links.iter_mut().flat_map(|link| &mut link.quality) {
            // As in meshviewer.json, a quality of 0 was not reported.
            quality.take_if(|quality| is_meshnet_lab && *quality == 0.0);
        }
        survey.add_links(links);
    }
    let is_of_sectors = |table: &mut Table| {
        table.name == "sectors"
            && context.reads_antennas
            && context.options.table("sectors").is_none()
            && table.header.iter().any(|it| it == "nodeId")
    };
    let sectors = Vec::from_iter(unread_tables.extract_if(.., is_of_sectors));
    for table in sectors {
        nodes::add_antennas(&mut survey, table, SECTORS, context)?;
    }
    let names = unread::Names::of(&survey.sites);
    for table in unread_tables {
        context.notes.account.enter_unread(
            &table.name,
            table.rows.len(),
            ("records of a list that is not read", field::TABLES),
        );
        if survey.unread_links.is_none() && context.options.table(&table.name).is_none() {
            survey.unread_links = names.in_rows(&table.header, &table.rows, &table.name);
        }
    }
    if json::flag(document, "directed") == Some(true) {
        context.notes.assume(links::BOTH_WAYS);
    }
    let name = json::member(document, "graph").and_then(|graph| json::text(graph, "name"));
    Ok(Survey { name: name.or(json::text(document, "label")).unwrap_or_default(), ..survey })
}

/// Where no list has the name of a kind, the one list with that kind's fields is it.
fn settle_kinds(lists: &mut [List], tables: &[Table], context: &Context) -> Result<(), Fault> {
    let options = context.options;
    let fits = |table: &Table, schema: &Schema| {
        schema.is_complete(&bind(&table.header, schema, Dialect::default(), false, options))
    };
    let is_open = |list: &List| list.kind.is_none() && options.table(&list.name).is_none();
    for schema in [LINKS, NODES] {
        let fitting: Vec<usize> =
            (0..lists.len()).filter(|&it| is_open(&lists[it]) && fits(&tables[it], &schema)).collect();
        if let [only] = fitting[..]
            && lists.iter().all(|list| list.kind != Some(schema.kind))
        {
            lists[only].kind = Some(schema.kind);
        }
    }
    if lists.iter().any(|list| list.kind.is_some()) {
        return Ok(());
    }
    let (example, names) =
        (lists.first().map_or(TOP, |list| &list.name), lists.iter().take(8).map(|it| quote(&it.name)));
    let cause =
        format!("nothing tells which of its lists hold nodes or links: {}", names.collect::<Vec<_>>().join(", "));
    Err(Fault::new(cause).remedy(phrase!(
        "say so, as with ",
        [field::TABLES.entry(example, "nodes"), field::COLUMNS.entry("Serial", "id")]
    )))
}

/// D3 gives a link's ends by their places in the list of nodes. That is meant if they can be no ids.
fn name_ends_by_place(links: &mut [Connection], sites: &[Site], have_ids: bool, context: &mut Context) {
    let place_of = |end: &String| end.parse::<usize>().ok();
    if sites.is_empty() || (have_ids && sites.iter().any(|site| place_of(&site.id).is_some())) {
        return;
    }
    for end in links.iter_mut().flat_map(|link| &mut link.ends) {
        if let Some(found) =
            place_of(end).and_then(|place| sites.binary_search_by_key(&place, |site| site.record.row).ok())
        {
            context.notes.assume("links give their ends by their places in the list of nodes, counted from 0");
            end.clone_from(&sites[found].id);
        }
    }
}
