//! Connectivity traces in the k7 format: a line of JSON, then a table with a row for each burst of packets.

use std::collections::BTreeMap;

use crate::{
    api::{Fault, v1::RateStandard},
    import::{
        account::Kind,
        context::Context,
        quantities::units::Dimension,
        survey::{Heard, Survey},
        tables::{
            binding::Dialect,
            fields::{Schema, Value, field},
            links,
            pages::Page,
            sheet::Sheet,
            table::{Cell, Table},
        },
    },
};

const BURSTS: Schema = Schema {
    kind: Kind::Other,
    required: 3,
    fields: &[
        field("src", Value::Name, "src"),
        field("dst", Value::Name, "dst"),
        field("pdr", Value::Quantity(Dimension::Quality), "pdr"),
        field("tx_count", Value::Number, "txcount"),
        field("mean_rssi", Value::Quantity(Dimension::Signal), "meanrssi"),
        field("channel", Value::Name, "channel"),
    ],
};

pub fn recognises(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let (first, second) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default().to_lowercase());
    first.starts_with('{') && first.ends_with('}') && !second.starts_with('{') && second.contains("pdr")
}

pub fn read(text: &str, context: &mut Context) -> Result<Survey, Fault> {
    let (ratios, signals) = bursts(text, context)?;
    context.notes.assume("a link's quality is its delivery ratio over the whole trace and all its channels");
    let mut table = Table::exported("pairs of nodes");
    for ([source, target], &ratio) in &ratios {
        let back = ratios.get(&[target.clone(), source.clone()]);
        if source <= target || back.is_none() {
            let record = [
                ("source", Cell::text(source)),
                ("target", Cell::text(target)),
                ("quality", Cell::number(ratio)),
                ("quality_back", back.map(|&ratio| Cell::number(ratio)).unwrap_or_default()),
            ];
            table.push(&record, context.budget)?;
        }
    }
    let links = links::read(table, Dialect::default(), context)?;
    Ok(Survey { signals, standard: Some(RateStandard::Ieee802154), ..Survey::with_links(links) })
}

/// By sender and receiver.
type DeliveryRatios = BTreeMap<[String; 2], f64>;

fn bursts(text: &str, context: &mut Context) -> Result<(DeliveryRatios, Vec<Heard>), Fault> {
    let table = Page::of_text(text, context.budget)?.table_of("bursts", &BURSTS, context)?;
    let unused = ["channel", "mean_rssi"].map(|name| (name, "ignore", ""));
    let columns: &[_] = if context.options.adds_up_signals() { &[] } else { &unused };
    let sheet = Sheet::new(table, &BURSTS, Dialect { columns, is_closed: false }, context)?;
    let counts = sheet.rows().map(|row| row.amount("tx_count")).collect::<Result<Vec<_>, _>>()?;
    // The receiver writes the count, so a burst that was lost whole has none. It was as long as the others.
    let mut stated: Vec<f64> = counts.iter().flatten().copied().filter(|&count| count > 0.0).collect();
    stated.sort_by(f64::total_cmp);
    let usual_count = stated.get(stated.len() / 2).copied().unwrap_or(1.0);

    let mut packets: BTreeMap<[String; 2], (f64, f64)> = BTreeMap::new();
    let mut signals = Vec::new();
    for (row, count) in sheet.rows().zip(counts) {
        let ratio = row.amount("pdr")?.unwrap_or(0.0);
        if ratio > 1.0 {
            return Err(row.error("pdr", format_args!("{ratio} is above 1")).into());
        }
        let count = count.filter(|&count| count > 0.0).unwrap_or_else(|| {
            context.notes.use_default(format!("a burst without a count had {usual_count} packets, like most"));
            usual_count
        });
        let ends = [row.required_id("src")?, row.required_id("dst")?];
        if ratio > 0.0
            && let Some(dbm) = links::signal(&row, "mean_rssi")?
        {
            signals.push(Heard { ends: ends.clone(), channel: row.id("channel")?, dbm });
        }
        let (arrived, sent) = packets.entry(ends).or_default();
        (*arrived, *sent) = (*arrived + ratio * count, *sent + count);
    }
    context.notes.account.use_all(sheet.id);
    sheet.close(context.notes)?;
    Ok((packets.into_iter().map(|(ends, (arrived, sent))| (ends, arrived / sent)).collect(), signals))
}
