//! Links from a table.

use super::{
    binding::{Dialect, bind},
    fields::LINKS,
    row::Row,
    sheet::Sheet,
    table::Table,
    tuning, wkt, words,
};
use crate::{
    api::{Fault, field, phrase, quote, v1::ImportedInterference},
    files::simplified,
    import::{
        Notes, Options,
        context::Context,
        quantities::{
            costs::{Costed, Metric},
            units,
        },
        signals::RECEIVED_DBM,
        survey::{Connection, Medium},
    },
};

/// The widths of Wi-Fi channels, in MHz.
const WIDTHS: [f64; 6] = [5.0, 10.0, 20.0, 40.0, 80.0, 160.0];

/// For a file that calls its links directed.
pub const BOTH_WAYS: &str =
    "the graph is directed, but a link that is listed one way holds both ways, as a radio link must";

pub fn read(mut table: Table, dialect: Dialect, context: &mut Context) -> Result<Vec<Connection>, Fault> {
    if context.skips(&table.name, table.rows.len()) {
        return Ok(Vec::new());
    }
    let mut columns = dialect.columns.to_vec();
    let geometry = wkt::draw(&mut table, context)?;
    columns.extend(geometry.as_deref().map(|name| (name, "wkt", "")));
    if bandwidth_is_a_width(&table, dialect, context.options)? {
        columns.push(("bandwidth", "width", ""));
    }
    let sheet = Sheet::new(table, &LINKS, Dialect { columns: &columns, ..dialect }, context)?;
    if sheet.rows().any(|row| row.value("type").is_some_and(|word| word.eq_ignore_ascii_case("directed"))) {
        context.notes.assume(BOTH_WAYS);
    }
    let (mut links, is_exact) = (Vec::new(), tuning::is_exact(&sheet));
    for row in sheet.rows() {
        let ends = match (row.id("source")?, row.id("target")?) {
            (Some(source), Some(target)) => [source, target],
            (source, target) if row.content.shape.len() > 1 => [source, target].map(Option::unwrap_or_default),
            _ if sheet.table.is_typed() => [row.required_id("source")?, row.required_id("target")?],
            _ => {
                context.notes.account.leave_out(row.record, "links without both ends", row.place());
                continue;
            }
        };
        links.push(link(&row, ends, is_exact, context.notes)?);
    }
    if !context.options.adds_up_signals() && links.iter().any(|link| link.signals_dbm != [None; 2]) {
        let sinr = field::INTERFERENCE.choice(ImportedInterference::Sinr.as_str_name());
        context.notes.warn_once(phrase!("signals are used only with ", sinr, " or ", field::TERRAIN));
    }
    sheet.close(context.notes)?;
    Ok(links)
}

/// Network engineers mean a rate by "bandwidth", and radio engineers a channel's width.
fn bandwidth_is_a_width(table: &Table, dialect: Dialect, options: &Options) -> Result<bool, Fault> {
    let Some(place) = table.header.iter().position(|name| simplified(name) == "bandwidth") else { return Ok(false) };
    let name = &table.header[place];
    if dialect.is_closed || options.columns.iter().any(|entry| LINKS.is_meant(&entry.name, name)) {
        return Ok(false);
    }
    let is_width = |unit: &str| units::Dimension::Width.unit(unit).is_some();
    let cells = || table.values(place).map(|cell| units::split(&cell.text));
    if options.unit(name).is_some_and(is_width) || cells().any(|(_, unit)| is_width(unit)) {
        return Ok(true);
    }
    let bindings = bind(&table.header, &LINKS, dialect, table.is_typed(), options);
    let has = |fields: [&str; 2]| bindings.iter().any(|it| it.place != place && fields.contains(&it.field));
    let could_be =
        |(figure, unit): (&str, &str)| unit.is_empty() && figure.parse().is_ok_and(|it| WIDTHS.contains(&it));
    if options.unit(name).is_some()
        || !has(["channel", "frequency"])
        || cells().next().is_none()
        || !cells().all(could_be)
    {
        Ok(false)
    } else if has(["rate", "bitrate"]) {
        Ok(true)
    } else {
        let [rate, width] = ["rate", "width"].map(|field| field::COLUMNS.entry(name, field));
        let fault = Fault::new(format!("column {} may be the links' rate or their channels' width", quote(name)));
        Err(fault.remedy(phrase!("say which with ", rate, " or ", width)))
    }
}

fn link(row: &Row, ends: [String; 2], is_exact: bool, notes: &mut Notes) -> Result<Connection, Fault> {
    let by_cost = cost(row, notes)?;
    let medium = match words::medium(row) {
        None | Some(Medium::Radio) if by_cost.is_cable => Some(Medium::Cable),
        medium => medium,
    };
    let along = fraction(row, "quality")?.or(fraction(row, "loss")?.map(|loss| 1.0 - loss));
    // A packet and its acknowledgement must both arrive, so OLSR's two qualities multiply.
    let along = along.zip(fraction(row, "nlq")?).map(|(lq, nlq)| lq * nlq).or(along);
    let is_broken = by_cost.quality == Some(0.0);
    let rate_field = if row.value("rate").is_some() { "rate" } else { "bitrate" };
    let mut link = Connection {
        medium: medium.unwrap_or_default(),
        states_medium: medium.is_some(),
        state: words::state(row),
        quality: if is_broken {
            [Some(0.0), None]
        } else {
            [along.or(by_cost.quality), fraction(row, "quality_back")?]
        },
        // The rate in a cost has the losses counted in.
        rate_mbps: row.amount(rate_field)?.or(by_cost.rate_mbps.filter(|_| along.is_none())),
        signals_dbm: [signal(row, "signal")?, signal(row, "signal_back")?],
        path: row.content.shape.clone(),
        ..Connection::new(ends, row.record)
    };
    if link.medium == Medium::Radio {
        let printed_width = row.value(rate_field).and_then(|text| units::without_modulation(units::split(text).1).1);
        let tuning = tuning::read(row, is_exact, printed_width);
        if tuning.band.is_none() {
            tuning::warn_if_stated(row, notes);
        }
        (link.band, link.channel) = (tuning.band, tuning.channel);
        link.width_mhz = printed_width.or(tuning.width_mhz).filter(|width| WIDTHS.contains(width));
    }
    Ok(link)
}

fn cost(row: &Row, notes: &mut Notes) -> Result<Costed, Fault> {
    let Some(metric) = row.unit("cost").and_then(|unit| Metric::named(unit.name)) else { return Ok(Costed::default()) };
    notes.assume(metric.meaning());
    let is_infinite = |text: &str| ["inf", "infinite", "infinity"].contains(&simplified(text).as_str());
    let cost = if row.value("cost").is_some_and(is_infinite) { Some(f64::INFINITY) } else { row.amount("cost")? };
    Ok(cost.map(|cost| metric.read(cost)).unwrap_or_default())
}

/// Some drivers count dB above the noise, or percent, and call that RSSI too. Others write 0 or -128 where they measured nothing.
pub fn signal(row: &Row, field: &str) -> Result<Option<f64>, Fault> {
    match row.signed(field)? {
        Some(dbm @ (0.0 | -128.0)) => {
            Ok(row.complain(field, format_args!("{dbm} is taken to mean that nothing was measured")))
        }
        Some(dbm) if !RECEIVED_DBM.contains(&dbm) => {
            row.reject(field, format_args!("{dbm} is no signal in dBm, which lies from -150 to below 0, as in -67"))
        }
        dbm => Ok(dbm),
    }
}

/// In an export, a quality above 1 counts as perfect.
fn fraction(row: &Row, field: &str) -> Result<Option<f64>, Fault> {
    match row.amount(field)? {
        Some(quality) if quality > 1.0 => Ok(row.reject(field, format_args!("{quality} is above 1"))?.or(Some(1.0))),
        quality => Ok(quality),
    }
}
