//! The list of devices of Ubiquiti's UISP. Each station names its access point.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use crate::{
    api::Fault,
    import::{
        context::Context,
        json,
        survey::{Site, Survey},
        tables::{
            binding::Dialect,
            links, records,
            table::{Cell, Table},
        },
    },
};

const DEVICES: Dialect = Dialect {
    columns: &[
        ("identification.id", "id", ""),
        ("identification.name", "label", ""),
        ("identification.role", "role", ""),
        ("identification.modelName", "model", ""),
        ("identification.site", "cables", ""),
        ("overview.status", "status", ""),
        ("overview.antenna.gain", "gain", ""),
        ("overview.transmitPower", "power", ""),
        ("location.heading", "azimuth", ""),
        ("overview.signal", "links", ""),
        ("overview.frequency", "links", ""),
        ("overview.channelWidth", "links", ""),
        ("overview.downlinkCapacity", "links", ""),
        ("overview.uplinkCapacity", "links", ""),
        ("attributes.apDevice", "links", ""),
    ],
    is_closed: true,
};

const LINKS: Dialect = Dialect {
    columns: &[
        ("source", "source", ""),
        ("target", "target", ""),
        ("type", "type", ""),
        ("capacity", "rate", "bit/s"),
        ("frequency", "frequency", "MHz"),
        ("channelWidth", "width", "MHz"),
        ("signal", "signal", ""),
    ],
    is_closed: true,
};

pub fn recognises(document: &Value) -> bool {
    document.as_array().is_some_and(|devices| devices.iter().any(|it| json::at(it, "identification.id").is_some()))
}

pub fn read(document: &Value, context: &mut Context) -> Result<Survey, Fault> {
    let devices = json::members(document);
    let mut survey = records::nodes("devices", &devices, DEVICES, context)?;
    let (mut table, mut first_at_site) = (Table::exported("links"), HashMap::new());
    for site in &survey.sites {
        let device = devices[site.record.row];
        let overview =
            |name: &str| json::at(device, &format!("overview.{name}")).map(records::cell).unwrap_or_default();
        let ends = |source: &str, target: &str, kind: &str| {
            [("source", Cell::text(source)), ("target", Cell::text(target)), ("type", Cell::text(kind))].to_vec()
        };
        if let Some(access_point) = json::text(device, "attributes.apDevice.id") {
            let mut directions = vec![(&access_point, &site.id, overview("downlinkCapacity"))];
            directions.push((&site.id, &access_point, overview("uplinkCapacity")));
            // A direction without a capacity takes the other's, and an idle device reports 0.
            directions.retain(|(_, _, capacity)| capacity.has_value() && capacity.text != "0");
            if directions.is_empty() {
                directions.push((&access_point, &site.id, Cell::default()));
            }
            for (source, target, capacity) in directions {
                let mut record = ends(source, target, "wifi");
                record.extend([
                    ("capacity", capacity),
                    ("frequency", overview("frequency")),
                    ("channelWidth", overview("channelWidth")),
                ]);
                // A station reports what it receives from its access point.
                if *target == site.id && context.options.adds_up_signals() {
                    record.push(("signal", overview("signal")));
                }
                table.push(&record, context.budget)?;
            }
        }
        if let Some(place) = site_of(device).filter(|_| site.is_up()) {
            let first: &String = first_at_site.entry(place).or_insert(&site.id);
            if *first != site.id {
                context.notes.assume("the devices of one site are joined by cables");
                table.push(&ends(first, &site.id, "cable"), context.budget)?;
            }
        }
    }
    mark_tops(&mut survey.sites, &devices);
    survey.add_links(links::read(table, LINKS, context)?);
    Ok(survey)
}

fn site_of(device: &Value) -> Option<String> {
    json::text(device, "identification.site.id").or_else(|| json::text(device, "identification.site.name"))
}

/// A provider's network is a tree, whose top is an access point at a site without a station.
fn mark_tops(sites: &mut [Site], devices: &[&Value]) {
    let access_point_of = |device: &Value| json::text(device, "attributes.apDevice.id");
    let access_points: HashSet<String> = devices.iter().filter_map(|device| access_point_of(device)).collect();
    let stations = devices.iter().filter(|device| access_point_of(device).is_some());
    let fed: HashSet<String> = stations.filter_map(|device| site_of(device)).collect();
    for site in sites {
        let device = devices[site.record.row];
        let is_fed = access_point_of(device).is_some() || site_of(device).is_some_and(|place| fed.contains(&place));
        site.is_likely_gateway = access_points.contains(&site.id) && !is_fed;
    }
}
