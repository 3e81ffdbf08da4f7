//! What the columns of a table of sites or links mean, whatever format the table came from.

use super::{
    Notes,
    places::{self, Axes, on_globe},
    sheet::{Column, Row, Sheet},
    survey::{Connection, Medium, Site, State},
    vocabulary, words,
};
use crate::{
    api::{check::quote, v1},
    formats::{number::NumberError, simplified},
    model::MAX_RADIOS,
};

pub const SITE_COLUMNS: [Column; 20] = [
    ("id", &["id", "nodeid", "siteid", "node", "site", "name", "nodename", "sitename", "hostname", "title"]),
    ("label", &["label", "name", "nodename", "sitename", "hostname", "title"]),
    ("address", &["address", "ip", "ipv4", "ipaddress"]),
    ("latitude", &["latitude", "lat", "latitudedeg"]),
    ("longitude", &["longitude", "lon", "lng", "long", "longitudedeg"]),
    ("x_m", &["xm", "x"]),
    ("y_m", &["ym", "y"]),
    ("wkt", &["wkt", "geometry", "geom", "thegeom"]),
    ("gateway", &["gateway", "isgateway", "gw", "pop"]),
    ("role", &["role", "type", "kind", "sitetype", "nodetype"]),
    ("online", &["online", "isonline"]),
    ("status", &["status", "state", "statustype"]),
    ("backhaul_mbps", &["backhaulmbps", "backhaul", "gatewaymbps", "gatewaycapacitymbps"]),
    ("model", &["model", "hardware"]),
    ("clients", &["clients", "users"]),
    ("radios", &["radios", "radiocount"]),
    ("transmission_range_m", &["transmissionrangem", "transmissionrange", "rangem", "range"]),
    ("interference_range_m", &["interferencerangem", "interferencerange"]),
    ("uplink_mbps", &["uplinkmbps", "uplink", "demandmbps", "demand", "ratembps"]),
    ("downlink_mbps", &["downlinkmbps", "downlink"]),
];

pub const LINK_COLUMNS: [Column; 14] = [
    (
        "source",
        &[
            "source",
            "from",
            "src",
            "sourceid",
            "sitea",
            "nodea",
            "a",
            "txsite",
            "txsitename",
            "site1",
            "site1name",
            "node1",
        ],
    ),
    (
        "target",
        &[
            "target",
            "to",
            "dst",
            "destination",
            "targetid",
            "siteb",
            "nodeb",
            "b",
            "rxsite",
            "rxsitename",
            "site2",
            "site2name",
            "node2",
        ],
    ),
    ("capacity_mbps", &["capacitymbps", "capacity", "ratembps", "rate", "mbps", "speed", "bandwidth"]),
    ("bitrate", &["bitrate", "txbitrate", "txrate", "linkspeed"]),
    ("quality", &["quality", "tq", "linkquality", "sourcetq", "pdr", "deliveryratio", "lq"]),
    ("quality_back", &["qualityback", "targettq"]),
    ("etx", &["etx"]),
    ("type", &["type", "kind", "medium", "linktype"]),
    ("wired", &["wired", "iswired", "cable"]),
    ("status", &["status", "state", "statustype"]),
    ("online", &["online", "isonline", "up", "active", "isalive"]),
    ("band", &["band", "frequencyband"]),
    ("channel", &["channel", "frequency", "freq", "frequencymhz"]),
    ("width_mhz", &["widthmhz", "channelwidth", "channelwidthmhz"]),
];

/// No Wi-Fi link is faster than this many Mbit/s, so a larger bitrate without a unit is in a smaller one.
const FASTEST_BITRATE: f64 = 3000.0;

pub fn sites(sheet: Sheet, axes: Axes, notes: &mut Notes) -> Result<Vec<Site>, String> {
    let mut sites = sheet.rows().map(|row| site(&sheet, &row, notes)).collect::<Result<Vec<_>, _>>()?;
    if sheet.heading("x_m").is_none_or(|(name, unit)| name == "x" && !unit.starts_with('m')) {
        places::settle_unit(&mut sites, axes, notes);
    }
    if sheet.has("uplink_mbps") && !sheet.has("downlink_mbps") {
        notes.assume("the table's demands are uplinks (a downlink_mbps column adds the other direction)");
    }
    sheet.close(notes);
    Ok(sites)
}

fn site(sheet: &Sheet, row: &Row, notes: &mut Notes) -> Result<Site, String> {
    // A table with demands for one direction asks for nothing in the other.
    let unasked = |key: &str, other: &str| (!sheet.has(key) && sheet.has(other)).then_some(0.0);
    let (id, backhaul_mbps) = (row.id("id")?, row.amount("backhaul_mbps")?);
    let radios = match row.amount("radios")? {
        Some(count) if count.fract() != 0.0 || count > MAX_RADIOS as f64 => {
            row.reject("radios", format_args!("{count} is not a whole number up to {MAX_RADIOS}"))?
        }
        count => count,
    };
    let has_role = row.text("role").is_some_and(|role| ["gateway", "gw", "pop"].contains(&simplified(role).as_str()));
    Ok(Site {
        label: row.text("label").unwrap_or_default().to_owned(),
        addresses: row
            .text("address")
            .filter(|it| it.parse::<std::net::IpAddr>().is_ok())
            .map(str::to_owned)
            .into_iter()
            .collect(),
        position: position(sheet, row, &id, notes)?,
        state: row.value("online").and_then(vocabulary::state).or_else(|| status(row)).unwrap_or_default(),
        is_gateway: row.flag("gateway")?.unwrap_or(has_role || backhaul_mbps.is_some_and(|mbps| mbps > 0.0)),
        backhaul_mbps,
        models: row.value("model").map(str::to_owned).into_iter().collect(),
        clients: row.amount("clients").unwrap_or_else(|_| row.complain("clients", "it is no count")),
        radios: radios.map(|count| count as usize),
        transmission_range_m: row.amount("transmission_range_m")?,
        interference_range_m: row.amount("interference_range_m")?,
        uplink_mbps: row.amount("uplink_mbps")?.or(unasked("uplink_mbps", "downlink_mbps")),
        downlink_mbps: row.amount("downlink_mbps")?.or(unasked("downlink_mbps", "uplink_mbps")),
        id,
        ..Default::default()
    })
}

fn status(row: &Row) -> Option<State> {
    let word = row.value("status")?;
    vocabulary::state(word)
        .or(vocabulary::medium(word).map(|_| State::Up))
        .or_else(|| row.complain("status", format_args!("{} is neither up nor down", quote(word))))
}

pub fn position(sheet: &Sheet, row: &Row, id: &str, notes: &mut Notes) -> Result<Option<v1::Position>, String> {
    let plane = |key: &str| match row.signed(key) {
        Err(error @ NumberError::Ambiguous) => row.reject(key, error.describe(row.text(key).unwrap_or_default())),
        result => Ok(result.ok().flatten()),
    };
    let degrees = |key: &str| places::degrees(row.value(key)?);
    let position = if sheet.has("latitude") || sheet.has("longitude") {
        on_globe(degrees("latitude"), degrees("longitude"))
    } else {
        let point =
            plane("x_m")?.zip(plane("y_m")?).map(Into::into).or_else(|| places::well_known_point(row.value("wkt")?));
        point.map(|[x_m, y_m]| v1::Position { x_m, y_m, ..Default::default() })
    };
    if position.is_none() && ["latitude", "longitude", "x_m", "y_m", "wkt"].iter().any(|key| row.text(key).is_some()) {
        notes.drop("positions that are empty, incomplete or not a place", format_args!("{id} ({})", row.place()));
    }
    Ok(position)
}

/// One for each row.
pub fn links(sheet: Sheet, notes: &mut Notes) -> Result<Vec<Connection>, String> {
    let links = sheet.rows().map(|row| link(&row, notes)).collect();
    sheet.close(notes);
    links
}

fn link(row: &Row, notes: &mut Notes) -> Result<Connection, String> {
    let named = match row.value("type") {
        Some(kind) if vocabulary::medium(kind).is_none() => {
            row.reject("type", format_args!("{} is not wifi, cable or vpn", quote(kind)))?
        }
        kind => kind.and_then(vocabulary::medium),
    };
    // Some maps give the medium as the status.
    let medium = row.value("status").and_then(vocabulary::medium).filter(|&medium| medium != Medium::Radio).or(named);
    let medium = if row.flag("wired")? == Some(true) { Medium::Cable } else { medium.unwrap_or(Medium::Radio) };
    let fraction = |key: &str| match row.amount(key)? {
        Some(quality) if quality > 1.0 => {
            row.reject(key, format_args!("{quality} is above 1; write a fraction, or a percentage with its sign"))
        }
        quality => Ok(quality),
    };
    let by_etx = row.amount("etx")?.map(|etx| etx.max(1.0).recip());
    let width = row.signed("width_mhz").ok().flatten();
    let channel = row.value("channel").and_then(|text| words::channel(text, width));
    let in_gigahertz = |key: &str| row.value(key).filter(|text| simplified(text).contains("ghz"));
    let by_frequency = row.value("channel").filter(|text| channel.is_none() && text.len() > 2);
    let texts = [row.value("band"), by_frequency, in_gigahertz("type"), in_gigahertz("status")];
    let band = texts.into_iter().flatten().find_map(words::band);
    if let Some(text) = row
        .value("channel")
        .into_iter()
        .chain(texts.into_iter().flatten())
        .next()
        .filter(|_| band.is_none() && channel.is_none())
    {
        notes.warn_once(&format!(
            "{} is no band or channel of Wi-Fi at 2.4 or 5 GHz; such links share the others' channels",
            quote(text)
        ));
    }
    Ok(Connection {
        ends: [row.id("source")?, row.id("target")?],
        medium,
        state: row.value("online").and_then(vocabulary::state).or_else(|| status(row)).unwrap_or_default(),
        quality: [fraction("quality")?.or(by_etx), fraction("quality_back")?],
        rate_mbps: rate(row, notes)?,
        band: band.filter(|_| medium == Medium::Radio),
        channel: channel.filter(|_| medium == Medium::Radio),
        ..Default::default()
    })
}

fn rate(row: &Row, notes: &mut Notes) -> Result<Option<f64>, String> {
    let with_unit = |key: &str| row.value(key).and_then(words::rate_with_unit);
    if row.value("capacity_mbps").is_some() {
        return with_unit("capacity_mbps").map_or_else(|| row.amount("capacity_mbps"), |mbps| Ok(Some(mbps)));
    }
    if let Some(mbps) = with_unit("bitrate") {
        return Ok(Some(mbps));
    }
    Ok(row.amount("bitrate")?.map(|figure| {
        let (unit, mbps) = match figure {
            ..FASTEST_BITRATE => ("Mbit/s", 1.0),
            ..1e6 => ("kbit/s", 1e-3),
            _ => ("bit/s", 1e-6),
        };
        notes.assume(format!("some bitrates have no unit, and by their size are in {unit}"));
        figure * mbps
    }))
}
