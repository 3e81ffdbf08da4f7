//! Tables of nodes and of links, in CSV or in a workbook.

use super::edge_list;
use crate::{
    api::{Fault, changed_by, field, phrase, quote},
    import::{
        Options,
        account::Kind,
        context::Context,
        coordinates::Axes,
        survey::Survey,
        tables::{
            binding::Dialect,
            fields::{LINKS, NODES, SHAPES, Schema, Value},
            links, nodes,
            pages::{Header, Page},
            unread, wkt,
        },
        workbook::Worksheet,
    },
};

fn no_header() -> Fault {
    let ends = [field::COLUMNS.entry("Here", "source"), field::COLUMNS.entry("There", "target")];
    let numbers = [field::COLUMNS.entry("1", "id"), field::COLUMNS.entry("2", "x"), field::COLUMNS.entry("3", "y")];
    Fault::new("no header found: a table needs a column for the nodes' id, or two for the links' source and target")
        .remedy(phrase!("name them as in ", field::COLUMNS.entry("Serial", "id"), " or ", ends))
        .remedy(phrase!("without a header give their numbers, as in ", numbers))
}

/// What a page holds, and its header. `expected` settles a doubt.
pub fn recognise(page: Page, expected: Option<Kind>, options: &Options) -> Option<(Kind, Header)> {
    // Links have ids, names and types too, so only the other fields tell a table of nodes.
    let own_fields = |header: &Header, schema: &Schema, other: &Schema| {
        let is_own = |field: &str| other.field(field).is_none() && !["id", "label", "role"].contains(&field);
        header.bindings(schema, options).iter().filter(|binding| is_own(binding.field)).count()
    };
    let of_nodes = page.header(&NODES, options).or_else(|| page.header(&SHAPES, options));
    match (of_nodes, page.header(&LINKS, options)) {
        (Some(nodes), Some(links)) => {
            let are_links = own_fields(&links, &LINKS, &NODES) > own_fields(&nodes, &NODES, &LINKS);
            let are_links = expected.map_or(are_links, |kind| kind == Kind::Links);
            Some(if are_links { (Kind::Links, links) } else { (Kind::Nodes, nodes) })
        }
        (nodes, links) => nodes.map(|it| (Kind::Nodes, it)).or(links.map(|it| (Kind::Links, it))),
    }
}

fn read(page: Page, name: &str, (kind, header): (Kind, Header), context: &mut Context) -> Result<Survey, Fault> {
    let table = page.table(name, header, context)?;
    if kind == Kind::Links && !wkt::has_points(&table, context.options) {
        return Ok(Survey::with_links(links::read(table, Dialect::default(), context)?));
    }
    nodes::read(table, Dialect::default(), Axes::EastNorth, context)
}

pub fn read_text(text: &str, name: &str, extension: &str, context: &mut Context) -> Result<Survey, Fault> {
    let page = Page::of_text(text, context.budget)?;
    let expected = context.options.kind_of(name).or(context.expected);
    let found = recognise(page, expected, context.options);
    let is_expected = found.as_ref().is_some_and(|(kind, _)| expected.is_none_or(|it| it == *kind));
    if (!is_expected || edge_list::begins_with_an_edge(text))
        && let Some(table) = edge_list::table(text, name, extension, context)?
    {
        return Ok(Survey::with_links(links::read(table, Dialect::default(), context)?));
    }
    read(page, name, found.ok_or_else(no_header)?, context)
}

/// Every visible sheet of links, and one of nodes: further ones are mostly older copies, or lists of contacts.
pub fn read_workbook(sheets: &[Worksheet], context: &mut Context) -> Result<Survey, Fault> {
    let options = context.options;
    let recognised = |sheet: &Worksheet| recognise(Page::Cells(&sheet.rows), options.kind_of(&sheet.name), options);
    let found: Vec<Option<(Kind, Header)>> = sheets.iter().map(recognised).collect();
    let chosen = sheet_of_nodes(sheets, &found, context);
    let (mut survey, mut unread_sheets) = (Survey::default(), Vec::new());
    for (place, (sheet, found)) in sheets.iter().zip(found).enumerate() {
        let (given, in_sheet) =
            (options.kind_of(&sheet.name), |fault: Fault| fault.within(format_args!("sheet {}", quote(&sheet.name))));
        let reason = match found {
            _ if context.skips(&sheet.name, sheet.rows.len()) => continue,
            found if given.is_some() && found.as_ref().map(|(kind, _)| *kind) != given => {
                return Err(in_sheet(no_header()));
            }
            Some(found) if given.is_some() || Some(place) == chosen || (found.0 == Kind::Links && !sheet.is_hidden) => {
                survey.absorb(read(Page::Cells(&sheet.rows), &sheet.name, found, context).map_err(in_sheet)?);
                continue;
            }
            _ if sheet.is_hidden => "rows of a hidden sheet",
            Some(_) => "rows of a further sheet of nodes",
            None => "rows under no header of nodes or links",
        };
        context.notes.account.enter_unread(&sheet.name, sheet.rows.len(), reason);
        let kinds = ["nodes", "links", "ignore"].map(|kind| field::TABLES.entry("NAME", kind));
        context.notes.warn(changed_by("sheets that are not read", kinds), quote(&sheet.name));
        unread_sheets.push(sheet);
    }
    if survey.sites.is_empty() && survey.links.is_none() {
        let hidden = sheets.iter().find(|sheet| sheet.is_hidden).map(|sheet| field::TABLES.entry(&sheet.name, "nodes"));
        return Err(hidden.map_or(no_header(), |entry| no_header().remedy(phrase!("read a hidden sheet with ", entry))));
    }
    if survey.links.is_none() && survey.unread_links.is_none() {
        let names = unread::Names::of(&survey.sites);
        survey.unread_links = unread_sheets.into_iter().find_map(|sheet| names.in_page(&sheet.rows, &sheet.name));
    }
    Ok(survey)
}

/// The first visible one, preferring one with positions. There is none if the user has chosen.
fn sheet_of_nodes(sheets: &[Worksheet], found: &[Option<(Kind, Header)>], context: &Context) -> Option<usize> {
    let options = context.options;
    if context.expected == Some(Kind::Links) || sheets.iter().any(|it| options.kind_of(&it.name) == Some(Kind::Nodes)) {
        return None;
    }
    let lacks_positions = |place: usize| {
        let (_, header) = found[place].as_ref().filter(|(kind, _)| *kind == Kind::Nodes)?;
        let is_coordinate = |field: &str| NODES.field(field).is_some_and(|field| field.value == Value::Coordinate);
        Some((!header.bindings(&NODES, options).iter().any(|binding| is_coordinate(binding.field)), place))
    };
    let visible =
        (0..sheets.len()).filter(|&place| !sheets[place].is_hidden && options.table(&sheets[place].name).is_none());
    visible.filter_map(lacks_positions).min().map(|(_, place)| place)
}
