//! Nodes from a table, and the links that it holds beside them.

use std::{
    collections::{HashMap, HashSet},
    net::IpAddr,
};

use super::{
    antenna,
    binding::{Authority, Binding, Dialect, bind},
    fields::{NODES, Value},
    links, positions,
    row::Row,
    sheet::Sheet,
    table::{Cell, Table},
    tuning, unread, wkt, words,
};
use crate::{
    api::{Fault, changed_by, field, phrase, v1},
    import::{
        Notes,
        budget::{Item, SizeBudget},
        context::Context,
        coordinates::Axes,
        mapping::IGNORE,
        quantities::frequencies::Tuning,
        survey::{Site, SiteAntenna, State, Survey},
        vocabulary,
    },
};

pub fn read(mut table: Table, dialect: Dialect, axes: Axes, context: &mut Context) -> Result<Survey, Fault> {
    if context.skips(&table.name, table.rows.len()) {
        return Ok(Survey::default());
    }
    if !dialect.is_closed {
        wkt::draw(&mut table, context)?;
    }
    let mut lines = Table::new(&format!("{} (lines)", table.name), table.origin, table.header.clone());
    lines.rows.extend(table.rows.extract_if(.., |row| row.shape.len() > 1));
    if table.rows.is_empty() && !lines.rows.is_empty() {
        return Ok(Survey::with_links(links::read(lines, Dialect::default(), context)?));
    }

    let is_drawn = table.rows.iter().any(|row| matches!(row.shape[..], [Some(_)]));
    let ignored = misleading_columns(&table, dialect, is_drawn, context);
    let columns: Vec<_> =
        ignored.iter().map(|name| (name.as_str(), IGNORE, "")).chain(dialect.columns.iter().copied()).collect();
    let sheet = Sheet::new(table, &NODES, Dialect { columns: &columns, ..dialect }, context)?;
    let positions = if is_drawn {
        sheet.table.rows.iter().map(|row| row.shape.first().copied().flatten()).collect()
    } else {
        positions::read(&sheet, axes, None, context)?
    };

    let mut survey = Survey { sites: sites(&sheet, positions, context)?, ..Default::default() };
    if sheet.has("uplink") && !sheet.has("downlink") {
        context.notes.assume("the table's demands are uplinks (a downlink_mbps column adds the other direction)");
    }
    let peers = peers(&sheet, &survey.sites, context.budget)?;
    survey.unread_links = unread::Names::of(&survey.sites).in_nodes(&sheet);
    sheet.close(context.notes)?;
    if let Some(peers) = peers {
        survey.add_links(links::read(peers, Dialect::default(), context)?);
    }
    if !lines.rows.is_empty() {
        survey.add_links(links::read(lines, Dialect::default(), context)?);
    }
    Ok(survey)
}

/// Reads a map's own list of antennas. Each becomes a further entry of the node that it names.
pub fn add_antennas(survey: &mut Survey, table: Table, dialect: Dialect, context: &mut Context) -> Result<(), Fault> {
    let known = HashSet::<String>::from_iter(survey.sites.iter().map(|site| site.id.clone()));
    for entry in read(table, dialect, Axes::EastNorth, context)?.sites {
        if !known.contains(&entry.id) {
            context.notes.account.leave_out(entry.record, "antennas of unknown nodes", entry.id);
        } else if entry.is_up() || (entry.state == State::Planned && context.options.include_planned()) {
            survey.sites.push(Site { is_antenna_only: true, ..entry });
        } else {
            context.notes.account.leave_out(entry.record, "antennas that are not in service", entry.id);
        }
    }
    Ok(())
}

/// Those that have a field's name but not its meaning: coordinates that only copy a point's own, and street addresses.
/// Also those about antennas, unless there is terrain.
fn misleading_columns(table: &Table, dialect: Dialect, is_drawn: bool, context: &mut Context) -> Vec<String> {
    let mut names = Vec::new();
    for Binding { place, field, authority, .. } in
        bind(&table.header, &NODES, dialect, table.is_typed(), context.options)
    {
        let is_copy = is_drawn && field != "wkt" && NODES.field(field).is_some_and(|it| it.value == Value::Coordinate);
        let has_ip = |cell: &Cell| unread::items(&cell.text).any(|item| item.parse::<IpAddr>().is_ok());
        let is_street = field == "address" && authority == Authority::Name && !table.values(place).any(has_ip);
        let is_idle =
            !context.reads_antennas && (antenna::OF_BEAM.contains(&field) || antenna::OF_BUDGET.contains(&field));
        if is_idle && ["azimuth", "beamwidth"].contains(&field) && !dialect.is_closed {
            context.notes.warn_once(phrase!("azimuths and beamwidths are read only with ", field::TERRAIN));
        }
        if is_copy || is_street || is_idle {
            names.push(table.header[place].clone());
        }
    }
    names
}

fn sites(sheet: &Sheet, positions: Vec<Option<v1::Position>>, context: &mut Context) -> Result<Vec<Site>, Fault> {
    let (mut sites, mut places, is_exact) = (Vec::new(), HashMap::new(), tuning::is_exact(sheet));
    let mut unplaced = Vec::new();
    for (row, position) in sheet.rows().zip(positions) {
        let (is_point, number) = (!row.content.shape.is_empty(), row.record.row + 1);
        let antenna = antenna::read(&row)?;
        let is_antenna = antenna.is_described() || antenna.pattern_name.is_some();
        // A customer's row without a name is more likely a mistake than the second antenna of the one before.
        let continues = position.is_none() && is_antenna && !row.meaning("role").is_some_and(vocabulary::is_customer);
        let (mut id, label) = match (row.id("id")?, row.text("label").unwrap_or_default()) {
            (Some(id), label) => (id, label),
            // People name a site only in the first row of its antennas.
            (None, "") if continues && let Some(Site { id, .. }) = sites.last() => (id.clone(), ""),
            _ if sheet.table.is_typed() && !is_point && !sheet.has("wkt") => (row.required_id("id")?, ""),
            (None, "") if is_point => (format!("site {number}"), ""),
            (None, "") => {
                context.notes.account.leave_out(row.record, "nodes without an id", row.place());
                continue;
            }
            (None, _) => (row.required_id("label")?, ""),
        };
        if is_point && *places.entry(id.clone()).or_insert(position) != position {
            id = format!("{id} ({number})");
            context.notes.assume_for("points with one name in different places are different nodes", &id);
        }
        let tuning = Some(tuning::read(&row, is_exact, None));
        if context.reads_antennas && sheet.table.is_typed() {
            warn_of_unread_cells(&row, &id, tuning, context.notes);
        }
        if is_antenna && position.is_none() {
            unplaced.push(id.clone());
        }
        let tuning = tuning.filter(|it: &Tuning| it.band.is_some() || it.centre_mhz.is_some());
        if tuning.is_none() {
            tuning::warn_if_stated(&row, context.notes);
        }
        let label = if is_point && label == id { "" } else { label };
        let antenna = SiteAntenna { tuning, ..antenna };
        sites.push(Site { label: label.to_owned(), position, ..site(sheet, &row, id, antenna, context.budget)? });
    }
    let placed: HashSet<&String> = sites.iter().filter(|site| site.position.is_some()).map(|site| &site.id).collect();
    for id in unplaced.iter().filter(|id| sheet.table.is_typed() && !placed.is_empty() && !placed.contains(id)) {
        context.notes.warn("antennas of sites that have no position in any row; check how the ids are spelt", id);
    }
    Ok(sites)
}

fn warn_of_unread_cells(row: &Row, id: &str, tuning: Option<Tuning>, notes: &mut Notes) {
    if let Some(role) = row.meaning("role").filter(|role| !vocabulary::is_known_role(role)) {
        let warning = changed_by("roles that are none of pop, relay and cpe, and whose sites relay", [field::WORDS]);
        notes.warn(warning, format_args!("{role:.64} at {id}"));
    }
    if tuning.is_some_and(|it| it.width_mhz.is_some() && it.centre_mhz.is_none()) {
        notes.warn(changed_by("widths that are not kept, for want of a channel", [field::MAX_COMBINED_WIDTH]), id);
    }
}

fn site(sheet: &Sheet, row: &Row, id: String, antenna: SiteAntenna, budget: &SizeBudget) -> Result<Site, Fault> {
    // A table with demands for one direction asks for nothing in the other.
    let unasked = |field: &str, other: &str| (!sheet.has(field) && sheet.has(other)).then_some(0.0);
    let backhaul_mbps = row.amount("backhaul")?;
    let has_role = row.meaning("role").is_some_and(vocabulary::is_gateway);
    let mut addresses = items(row, "address", budget)?;
    addresses.retain(|address| address.parse::<IpAddr>().is_ok());
    addresses.extend(items(row, "aliases", budget)?);
    Ok(Site {
        addresses,
        state: words::state(row),
        is_gateway: row.flag("gateway").unwrap_or(has_role || backhaul_mbps.is_some_and(|mbps| mbps > 0.0)),
        is_cpe: row.meaning("role").is_some_and(vocabulary::is_customer),
        backhaul_mbps,
        models: row.value("model").map(str::to_owned).into_iter().collect(),
        clients: row.amount("clients").unwrap_or_else(|_| row.complain("clients", "it is no count")),
        radios: antenna.count,
        height_m: antenna.stated.height_m,
        antennas: vec![antenna],
        transmission_range_m: row.amount("transmission_range")?,
        interference_range_m: row.amount("interference_range")?,
        uplink_mbps: row.amount("uplink")?.or(unasked("uplink", "downlink")),
        downlink_mbps: row.amount("downlink")?.or(unasked("downlink", "uplink")),
        ..Site::new(id, row.record)
    })
}

/// Of a cell that holds a list.
fn items(row: &Row, field: &str, budget: &SizeBudget) -> Result<Vec<String>, Fault> {
    let items = unread::items(row.value(field).unwrap_or_default());
    budget.spend(Item::Cells, items.clone().count())?;
    Ok(items.map(str::to_owned).collect())
}

/// The links to the nodes that each row names as its peers.
fn peers(sheet: &Sheet, sites: &[Site], budget: &SizeBudget) -> Result<Option<Table>, Fault> {
    let Some(column) = sheet.column("peers") else { return Ok(None) };
    let mut table = Table::exported(&format!("{} ({})", sheet.table.name, sheet.table.header[column.place]));
    for site in sites {
        for peer in items(&sheet.row(site.record), "peers", budget)? {
            table.push(&[("source", Cell::text(&site.id)), ("target", Cell::text(peer))], budget)?;
        }
    }
    Ok(Some(table))
}
