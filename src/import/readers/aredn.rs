//! AREDN's sysinfo: that of one node, or a map's list of them.

use serde_json::Value;

use crate::{
    api::Fault,
    import::{
        context::Context,
        foreign, json,
        survey::Survey,
        tables::{
            binding::Dialect,
            links, records,
            table::{Cell, Table},
        },
    },
};

const NODES: Dialect = Dialect {
    columns: &[
        ("node", "id", ""),
        ("node_details.model", "model", ""),
        ("meshrf.height", "height", "m"),
        ("meshrf.azimuth", "azimuth", ""),
        ("meshrf.elevation", "tilt", ""),
        ("meshrf.antenna.gain", "gain", ""),
        ("meshrf.antenna.beamwidth", "beamwidth", ""),
        ("meshrf.freq", "links", ""),
        ("meshrf.chanbw", "links", ""),
        ("link_info", "links", ""),
    ],
    is_closed: true,
};

const LINKS: Dialect = Dialect {
    columns: &[
        ("source", "source", ""),
        ("target", "target", ""),
        ("type", "type", ""),
        ("linkQuality", "quality", "fraction"),
        ("rx_rate", "rate", "Mbit/s"),
        ("signal", "signal", ""),
        ("freq", "frequency", "MHz"),
        ("chanbw", "width", "MHz"),
    ],
    is_closed: true,
};

fn nodes(document: &Value) -> Vec<&Value> {
    let listed = json::items(document, "nodeInfo").into_iter().filter_map(|entry| json::member(entry, "data"));
    let is_sysinfo = |node: &&Value| {
        json::text(node, "node").is_some()
            && ["meshrf", "link_info"].iter().any(|key| json::member(node, key).is_some())
    };
    listed.chain([document]).filter(is_sysinfo).collect()
}

pub fn recognises(document: &Value) -> bool {
    let is_map = json::items(document, "nodeInfo").iter().any(|entry| json::member(entry, "data").is_some());
    is_map || json::member(document, "link_info").is_some() || !nodes(document).is_empty()
}

pub fn read(document: &Value, context: &mut Context) -> Result<Survey, Fault> {
    let nodes = nodes(document);
    if nodes.is_empty() {
        return Err(foreign::refusal_of_json("an AREDN map without its nodes' sysinfo"));
    }
    let (mut survey, mut table) = (records::nodes("nodeInfo", &nodes, NODES, context)?, Table::exported("link_info"));
    for site in &mut survey.sites {
        // Neighbours name a node by its host name, in any case.
        site.addresses.push(site.id.to_lowercase());
        let node = nodes[site.record.row];
        for link in json::member(node, "link_info").map(json::members).unwrap_or_default() {
            let cell = |object: &Value, path: &str| json::at(object, path).map(records::cell).unwrap_or_default();
            let kind = match json::text(link, "linkType").as_deref() {
                Some("RF") => "wifi",
                Some("DTD" | "XLINK") => "cable",
                _ => "vpn",
            };
            // A node reports what it receives, so the neighbour is the source.
            let source = Cell::text(node_of(&json::text(link, "hostname").unwrap_or_default()));
            let mut record = vec![("source", source), ("target", Cell::text(&site.id)), ("type", Cell::text(kind))];
            record.push(("linkQuality", cell(link, "linkQuality")));
            if kind == "wifi" {
                record.extend([
                    ("rx_rate", cell(link, "rx_rate")),
                    ("freq", cell(node, "meshrf.freq")),
                    ("chanbw", cell(node, "meshrf.chanbw")),
                ]);
                record.extend(context.options.adds_up_signals().then(|| ("signal", cell(link, "signal"))));
            }
            table.push(&record, context.budget)?;
        }
    }
    survey.add_links(links::read(table, LINKS, context)?);
    Ok(survey)
}

/// A host name may have an interface before the node's name and the domain after it, as in "dtdlink.NODE.local.mesh".
fn node_of(hostname: &str) -> String {
    let name = hostname.to_lowercase();
    name.trim_end_matches(".local.mesh").rsplit('.').next().unwrap_or_default().to_owned()
}
