//! A table of the upgrades on offer, one to a row.

use super::{
    Notes, Options,
    account::Kind as TableKind,
    budget::SizeBudget,
    container::{self, Content},
    context::Context,
    coordinates::{Axes, CoordinateSystem},
    patterns,
    quantities::units::Dimension,
    survey::SiteAntenna,
    tables::{
        antenna,
        binding::Dialect,
        fields::{
            AZIMUTH, BEAMWIDTH, DOWNTILT, GAIN, HEIGHT, LATITUDE, LONGITUDE, PATTERN, POWER, RADIOS, Schema, TILT,
            VERTICAL_BEAMWIDTH, Value, X, Y, field,
        },
        pages::Page,
        positions,
        row::Row,
        sheet::Sheet,
    },
};
use crate::{
    api::{Fault, quote, v1, v1::upgrade::Kind},
    files::{FileError, number, number::DecimalMark, simplified, source::Source},
};

const CANDIDATES: Schema = Schema {
    kind: TableKind::Other,
    required: 3,
    fields: &[
        field("kind", Value::Name, "kind type upgrade what"),
        field("node", Value::Name, "node nodeid id site source from name"),
        field("cost", Value::Number, "cost price"),
        field("peer", Value::Name, "peer target to"),
        field("capacity", Value::Quantity(Dimension::Rate), "capacity mbps backhaul rate"),
        field("like_radio", Value::Number, "likeradio radio"),
        LATITUDE,
        LONGITUDE,
        X,
        Y,
        field("gateway", Value::Word, "gateway isgateway"),
        field("label", Value::Name, "label"),
        HEIGHT,
        RADIOS,
        POWER,
        GAIN,
        AZIMUTH,
        TILT,
        DOWNTILT,
        BEAMWIDTH,
        VERTICAL_BEAMWIDTH,
        PATTERN,
    ],
};

/// Each candidate with its place in the file.
pub fn candidates(source: &Source, notes: &mut Notes) -> Result<Vec<(v1::Upgrade, String)>, FileError> {
    let (options, budget) = (Options::default(), SizeBudget::default());
    let mut context = Context::new(&options, &budget, notes);
    let content = container::open_one(source, &mut context)?;
    context.notes.account.begin_file(&source.name, "a table");
    read(&content, &mut context).map_err(|fault| source.error(fault))
}

fn read(content: &Content, context: &mut Context) -> Result<Vec<(v1::Upgrade, String)>, Fault> {
    let page = match content {
        Content::Text(text) => Some(Page::of_text(text, context.budget)?),
        Content::Workbook(sheets) => {
            let pages = || sheets.iter().filter(|sheet| !sheet.is_hidden).map(|sheet| Page::Cells(&sheet.rows));
            pages().find(|page| page.header(&CANDIDATES, context.options).is_some()).or(pages().next())
        }
        Content::Json(_) | Content::Xml(_) => None,
    };
    let page = page.ok_or("it is no table; give CSV, a workbook, or a file that ends in .json or .yaml")?;
    let sheet =
        Sheet::new(page.table_of("candidates", &CANDIDATES, context)?, &CANDIDATES, Dialect::default(), context)?;
    let positions = positions::read(&sheet, Axes::EastNorth, Some(CoordinateSystem::Metres), context)?;
    let mut listed: Vec<(v1::Upgrade, String)> = Vec::new();
    for (row, position) in sheet.rows().zip(positions) {
        let (mut antenna, id) = (antenna::read(&row)?, row.id("node")?);
        if let Some(name) = antenna.pattern_name.take() {
            if patterns::is_file_name(&name) {
                return Err(row
                    .error("pattern", "a candidate takes no pattern file; give its gain and its beamwidth")
                    .into());
            }
            antenna.shape = patterns::shape_of(&name, &row.place(), context)?;
        }
        // A further row of the site just listed adds an antenna, and any price that it has.
        match listed.last_mut() {
            Some((
                v1::Upgrade { cost: Some(cost), kind: Some(Kind::Site(v1::NewSite { node: Some(node), .. })) },
                _,
            )) if id.as_ref() == Some(&node.id) && antenna.is_directional() => {
                *cost += if row.value("cost").is_some() { price(&row)? } else { 0.0 };
                equip(node, antenna, context);
            }
            _ => {
                let mut upgrade = candidate(&row, position)?;
                if let Some(Kind::Site(v1::NewSite { node: Some(node), .. })) = &mut upgrade.kind {
                    equip(node, antenna, context);
                }
                listed.push((upgrade, row.place()));
            }
        }
    }
    context.notes.account.use_all(sheet.id);
    sheet.close(context.notes)?;
    if listed.is_empty() { Err("the table has no rows".into()) } else { Ok(listed) }
}

/// Gives a site the antenna of one row. Its radios list no channels, and so get those of its neighbour.
fn equip(node: &mut v1::Node, mut antenna: SiteAntenna, context: &mut Context) {
    let is_directional = antenna.is_directional();
    if is_directional {
        antenna.complete(&node.id, false, context.options, context.notes);
    }
    let v1::Antenna { height_m, power_dbm, gain_dbi, .. } = antenna.stated;
    let shared =
        v1::Antenna { height_m, power_dbm, gain_dbi: gain_dbi.filter(|_| !is_directional), ..Default::default() };
    node.antenna = node.antenna.or(Some(shared).filter(|it| *it != v1::Antenna::default()));
    for _ in 0..antenna.count.unwrap_or(is_directional.into()) {
        if is_directional {
            node.mount(v1::Antenna { radio: node.radios.len() as u32, ..antenna.stated });
        }
        node.radios.push(v1::Radio::default());
    }
}

/// A sum of money, with any currency before or after it. Three digits after a lone mark are never cents.
fn price(row: &Row) -> Result<f64, Fault> {
    let cell = row.value("cost").ok_or_else(|| row.error("cost", "it is empty"))?;
    let is_currency = |it: char| it.is_whitespace() || "$€£¥₹".contains(it) || it.is_ascii_uppercase();
    let digits = cell.trim_matches(is_currency);
    // A single letter may well stand for thousands or millions.
    let capitals = |text: &str| text.chars().filter(char::is_ascii_uppercase).count();
    let mark = if digits.contains('.') { DecimalMark::Comma } else { DecimalMark::Point };
    match number::parse(if capitals(cell) - capitals(digits) == 1 { cell } else { digits }, mark) {
        Ok(number) if number >= 0.0 && number.is_finite() => Ok(number),
        Ok(number) => Err(row.error("cost", format_args!("{number} is no price")).into()),
        Err(error) => Err(row.error("cost", error.describe(cell)).into()),
    }
}

fn candidate(row: &Row, position: Option<v1::Position>) -> Result<v1::Upgrade, Fault> {
    let (word, node, capacity_mbps) = (row.required_id("kind")?, row.required_id("node")?, row.amount("capacity")?);
    let kind = match simplified(&word).as_str() {
        "gateway" | "gw" => Kind::Gateway(v1::NewBackhaul { node, capacity_mbps }),
        "backhaul" | "uplink" => Kind::Backhaul(v1::NewBackhaul { node, capacity_mbps }),
        "radio" => match row.amount("like_radio")?.unwrap_or(0.0) {
            number if number.fract() == 0.0 => Kind::Radio(v1::NewRadio { node, like_radio: number as u32 }),
            number => return Err(row.error("like_radio", format_args!("{number} is not a whole number")).into()),
        },
        "cable" | "wire" | "fibre" | "fiber" => {
            Kind::Cable(v1::NewCable { node, peer: row.required_id("peer")?, capacity_mbps })
        }
        "mast" => {
            let lacking = || format!("{}: a mast needs its height_m", row.place());
            Kind::Mast(v1::NewMast { node, height_m: row.amount("height")?.ok_or_else(lacking)?, ..Default::default() })
        }
        "site" | "relay" => {
            let lacking = || format!("{}: a site needs a latitude and a longitude, or x_m and y_m", row.place());
            let position = Some(position.ok_or_else(lacking)?);
            let gateway =
                row.flag("gateway").unwrap_or(capacity_mbps.is_some()).then_some(v1::Gateway { capacity_mbps });
            let label = row.text("label").unwrap_or_default().to_owned();
            Kind::Site(v1::NewSite {
                node: Some(v1::Node { id: node, position, gateway, label, ..Default::default() }),
                ..Default::default()
            })
        }
        _ => {
            return Err(row
                .error(
                    "kind",
                    format_args!("{} is none of gateway, radio, backhaul, cable, site and mast", quote(&word)),
                )
                .into());
        }
    };
    Ok(v1::Upgrade { cost: Some(price(row)?), kind: Some(kind) })
}
