//! The CSV tables of sites and of links.

use super::{
    Notes,
    sheet::{Column, Row, Sheet},
    survey::{Connection, Medium, Site, Survey, on_globe},
};
use crate::{
    api::{check::quote, v1},
    formats::{number::NumberError, simplified},
    model::MAX_RADIOS,
};

const SITE_COLUMNS: [Column; 16] = [
    ("id", &["id", "nodeid", "siteid", "node", "site", "name", "nodename", "sitename", "hostname"]),
    ("label", &["label", "name", "nodename", "sitename", "hostname"]),
    ("address", &["address", "ip", "ipv4", "ipaddress"]),
    ("latitude", &["latitude", "lat", "latitudedeg"]),
    ("longitude", &["longitude", "lon", "lng", "long", "longitudedeg"]),
    ("x_m", &["xm", "x"]),
    ("y_m", &["ym", "y"]),
    ("gateway", &["gateway", "isgateway", "gw"]),
    ("role", &["role", "type", "kind"]),
    ("online", &["online", "isonline"]),
    ("backhaul_mbps", &["backhaulmbps", "backhaul", "gatewaymbps", "gatewaycapacitymbps"]),
    ("radios", &["radios", "radiocount"]),
    ("transmission_range_m", &["transmissionrangem", "transmissionrange", "rangem", "range"]),
    ("interference_range_m", &["interferencerangem", "interferencerange"]),
    ("uplink_mbps", &["uplinkmbps", "uplink", "demandmbps", "demand", "ratembps"]),
    ("downlink_mbps", &["downlinkmbps", "downlink"]),
];

const LINK_COLUMNS: [Column; 6] = [
    ("source", &["source", "from", "src", "sourceid", "sitea", "nodea", "a"]),
    ("target", &["target", "to", "dst", "destination", "targetid", "siteb", "nodeb", "b"]),
    ("capacity_mbps", &["capacitymbps", "capacity", "ratembps", "rate", "mbps", "speed", "bandwidth"]),
    ("quality", &["quality", "tq", "linkquality"]),
    ("type", &["type", "kind", "medium"]),
    ("wired", &["wired", "iswired", "cable"]),
];

pub fn read_sites(text: &str, notes: &mut Notes) -> Result<Survey, String> {
    let sheet = Sheet::read(text, &SITE_COLUMNS, 1, notes)?;
    // A table with demands for one direction asks for nothing in the other.
    let unasked = |key: &str, other: &str| (!sheet.has(key) && sheet.has(other)).then_some(0.0);
    let mut sites = Vec::new();
    for row in sheet.rows() {
        let id = row.id("id")?;
        let radios = row.amount("radios")?;
        if let Some(count) = radios.filter(|&count| count.fract() != 0.0 || count > MAX_RADIOS as f64) {
            return Err(row.error("radios", format_args!("{count} is not a whole number up to {MAX_RADIOS}")));
        }
        let backhaul_mbps = row.amount("backhaul_mbps")?;
        let has_role = row.text("role").is_some_and(|role| ["gateway", "gw"].contains(&simplified(role).as_str()));
        sites.push(Site {
            label: row.text("label").unwrap_or_default().to_owned(),
            addresses: row.text("address").map(str::to_owned).into_iter().collect(),
            position: position(&sheet, &row, &id, notes)?,
            is_offline: row.flag("online")? == Some(false),
            is_gateway: row.flag("gateway")?.unwrap_or(has_role || backhaul_mbps.is_some_and(|mbps| mbps > 0.0)),
            backhaul_mbps,
            radios: radios.map(|count| count as usize),
            transmission_range_m: row.amount("transmission_range_m")?,
            interference_range_m: row.amount("interference_range_m")?,
            uplink_mbps: row.amount("uplink_mbps")?.or(unasked("uplink_mbps", "downlink_mbps")),
            downlink_mbps: row.amount("downlink_mbps")?.or(unasked("downlink_mbps", "uplink_mbps")),
            id,
            ..Default::default()
        });
    }
    if sheet.has("uplink_mbps") && !sheet.has("downlink_mbps") {
        notes.assume("the table's demands are uplinks (a downlink_mbps column adds the other direction)");
    }
    Ok(Survey { name: "CSV import".to_owned(), sites, links: None })
}

fn position(sheet: &Sheet, row: &Row, id: &str, notes: &mut Notes) -> Result<Option<v1::Position>, String> {
    let metres = |key: &str| match row.signed(key) {
        Err(error @ NumberError::Ambiguous) => Err(row.error(key, error.describe(row.text(key).unwrap_or_default()))),
        result => Ok(result.ok().flatten()),
    };
    let (keys, position) = if sheet.has("latitude") || sheet.has("longitude") {
        (["latitude", "longitude"], on_globe(row.degrees("latitude"), row.degrees("longitude")))
    } else {
        (
            ["x_m", "y_m"],
            metres("x_m")?.zip(metres("y_m")?).map(|(x_m, y_m)| v1::Position { x_m, y_m, ..Default::default() }),
        )
    };
    if position.is_none() && keys.iter().any(|key| row.text(key).is_some()) {
        notes.drop("positions that are empty, incomplete or not a place", format_args!("{id} (line {})", row.line));
    }
    Ok(position)
}

pub fn read_links(text: &str, notes: &mut Notes) -> Result<Vec<Connection>, String> {
    let connection = |row: Row| {
        let named = row.text("type").map(|kind| {
            Medium::named(kind)
                .ok_or_else(|| row.error("type", format_args!("{} is not wifi, cable or vpn", quote(kind))))
        });
        let medium =
            if row.flag("wired")? == Some(true) { Medium::Cable } else { named.transpose()?.unwrap_or(Medium::Radio) };
        let quality = row.amount("quality")?.unwrap_or(1.0);
        if quality > 1.0 {
            return Err(row.error(
                "quality",
                format_args!("{quality} is above 1; write a fraction, or a percentage with its sign"),
            ));
        }
        Ok(Connection {
            ends: [row.id("source")?, row.id("target")?],
            medium,
            quality: (quality, None),
            rate_mbps: row.amount("capacity_mbps")?,
        })
    };
    Sheet::read(text, &LINK_COLUMNS, 2, notes)?.rows().map(connection).collect()
}
