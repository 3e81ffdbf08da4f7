//! A table of the upgrades on offer, one to a row.

use super::{
    Notes,
    budget::Budget,
    columns,
    container::{self, Content},
    sheet::{Column, Page, Row, Sheet},
};
use crate::{
    api::{
        check::quote,
        v1::{self, upgrade::Kind},
    },
    formats::{FileError, simplified, source::Source},
};

const COLUMNS: [Column; 12] = [
    ("kind", &["kind", "type", "upgrade", "what"]),
    ("node", &["node", "nodeid", "id", "site", "source", "from", "name"]),
    ("cost", &["cost", "price"]),
    ("peer", &["peer", "target", "to"]),
    ("capacity_mbps", &["capacitymbps", "capacity", "mbps", "backhaulmbps", "ratembps"]),
    ("like_radio", &["likeradio", "radio"]),
    ("latitude", &["latitude", "lat", "latitudedeg"]),
    ("longitude", &["longitude", "lon", "lng", "long", "longitudedeg"]),
    ("x_m", &["xm", "x"]),
    ("y_m", &["ym", "y"]),
    ("gateway", &["gateway", "isgateway"]),
    ("label", &["label"]),
];
const REQUIRED: usize = 3;

/// Each candidate with its place in the file.
pub fn candidates(source: &Source, notes: &mut Notes) -> Result<Vec<(v1::Upgrade, String)>, FileError> {
    let content = container::open_one(source, None, &Budget::default(), notes)?;
    let page = match &content {
        Content::Text(text) => Some(Page::Text(text)),
        Content::Workbook(sheets) => {
            let pages = || sheets.iter().map(Page::Cells);
            pages().find(|page| page.known_columns(&COLUMNS, REQUIRED).is_some()).or(pages().next())
        }
        Content::Json(_) | Content::Xml(_) => None,
    };
    let mut read = || {
        let page = page.ok_or("it is no table; give CSV, a workbook, or a file that ends in .json or .yaml")?;
        let sheet = Sheet::read(page, &COLUMNS, REQUIRED, notes)?;
        let listed = sheet
            .rows()
            .map(|row| Ok((candidate(&sheet, &row, notes)?, row.place())))
            .collect::<Result<Vec<_>, String>>()?;
        if listed.is_empty() { Err("the table has no rows".to_owned()) } else { Ok(listed) }
    };
    read().map_err(|cause| source.error(cause))
}

fn candidate(sheet: &Sheet, row: &Row, notes: &mut Notes) -> Result<v1::Upgrade, String> {
    let (word, node, capacity_mbps) = (row.id("kind")?, row.id("node")?, row.amount("capacity_mbps")?);
    let kind = match simplified(&word).as_str() {
        "gateway" | "gw" => Kind::Gateway(v1::NewBackhaul { node, capacity_mbps }),
        "backhaul" | "uplink" => Kind::Backhaul(v1::NewBackhaul { node, capacity_mbps }),
        "radio" => match row.amount("like_radio")?.unwrap_or(0.0) {
            number if number.fract() == 0.0 => Kind::Radio(v1::NewRadio { node, like_radio: number as u32 }),
            number => return Err(row.error("like_radio", format_args!("{number} is not a whole number"))),
        },
        "cable" | "wire" | "fibre" | "fiber" => {
            Kind::Cable(v1::NewCable { node, peer: row.id("peer")?, capacity_mbps })
        }
        "site" | "relay" => {
            let lacking = || format!("{}: a site needs a latitude and a longitude, or x_m and y_m", row.place());
            let position = Some(columns::position(sheet, row, &node, notes)?.ok_or_else(lacking)?);
            let gateway =
                row.flag("gateway")?.unwrap_or(capacity_mbps.is_some()).then_some(v1::Gateway { capacity_mbps });
            let label = row.text("label").unwrap_or_default().to_owned();
            Kind::Site(v1::NewSite {
                node: Some(v1::Node { id: node, position, gateway, label, ..Default::default() }),
                links: Vec::new(),
            })
        }
        _ => {
            return Err(
                row.error("kind", format_args!("{} is none of gateway, radio, backhaul, cable and site", quote(&word)))
            );
        }
    };
    Ok(v1::Upgrade { cost: Some(row.price("cost")?), kind: Some(kind) })
}
