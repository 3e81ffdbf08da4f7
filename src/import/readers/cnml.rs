//! guifi.net's CNML. Its nodes hold devices, these radios and interfaces, and these links, which both ends list.

use std::collections::HashMap;

use crate::{
    api::Fault,
    import::{
        context::Context,
        coordinates::Axes,
        survey::Survey,
        tables::{
            binding::Dialect,
            links, nodes,
            table::{Cell, Table},
        },
        xml::Element,
    },
};

const NODES: Dialect =
    Dialect { columns: &[("id", "id", ""), ("title", "label", ""), ("status", "status", "")], is_closed: true };

const RADIOS: Dialect = Dialect {
    columns: &[
        ("node", "id", ""),
        ("antenna_gain", "gain", ""),
        ("antenna_angle", "beamwidth", ""),
        ("antenna_azimuth", "azimuth", ""),
        ("channel", "channel", ""),
    ],
    is_closed: true,
};

const LINKS: Dialect = Dialect {
    columns: &[
        ("node", "source", ""),
        ("linked_node_id", "target", ""),
        ("link_type", "type", ""),
        ("link_status", "status", ""),
        ("radio channel", "channel", ""),
    ],
    is_closed: true,
};

pub fn read(root: &Element, context: &mut Context) -> Result<Survey, Fault> {
    let (listed, channels) = (root.descendants("node"), channels(root));
    let (mut node_table, mut link_table) = (Table::exported("nodes"), Table::exported("links"));
    for node in listed {
        node_table.push(&record(node), context.budget)?;
        for link in node.descendants("link") {
            let mut record = record(link);
            record.push(("node", Cell::text(node.attribute("id").unwrap_or_default())));
            let channel = link.attribute("id").and_then(|id| channels.get(id));
            record.extend(channel.map(|channel| ("radio channel", Cell::text(channel))));
            link_table.push(&record, context.budget)?;
        }
    }
    let mut survey = nodes::read(node_table, NODES, Axes::EastNorth, context)?;
    if context.reads_antennas {
        nodes::add_antennas(&mut survey, radio_table(root, context)?, RADIOS, context)?;
    }
    survey.add_links(links::read(link_table, LINKS, context)?);
    let zone = root.descendants("zone").first().and_then(|zone| zone.attribute("title"));
    Ok(Survey { name: zone.unwrap_or_default().to_owned(), ..survey })
}

/// An azimuth of 360 is what a radio has until one is entered. It is left out, so that the antenna is aimed along its links.
fn radio_table(root: &Element, context: &Context) -> Result<Table, Fault> {
    let mut table = Table::exported("radios");
    for node in root.descendants("node") {
        for radio in node.descendants("radio") {
            let is_built_in = radio.attribute("antenna_angle") == Some("0");
            let mut record = record(radio);
            record.retain(|(name, cell)| match *name {
                "antenna_azimuth" => cell.text != "360" && !is_built_in,
                "channel" => !["0", "5000"].contains(&cell.text.as_str()),
                _ => true,
            });
            record.push(("node", Cell::text(node.attribute("id").unwrap_or_default())));
            table.push(&record, context.budget)?;
        }
    }
    Ok(table)
}

fn record(element: &Element) -> Vec<(&str, Cell)> {
    element.attributes().map(|(name, value)| (name, Cell::text(value))).collect()
}

/// By link. A client follows its access point, so that one's channel counts. 0 and 5000 mean that it chooses its own.
fn channels(root: &Element) -> HashMap<&str, &str> {
    let (mut radios, mut channels) = (root.descendants("radio"), HashMap::new());
    radios.sort_by_key(|radio| radio.attribute("mode") != Some("ap"));
    for radio in radios {
        let Some(channel) = radio.attribute("channel").filter(|it| !["", "0"].contains(it)) else { continue };
        for id in radio.descendants("link").into_iter().filter_map(|link| link.attribute("id")) {
            channels.entry(id).or_insert(if channel == "5000" { "5 GHz" } else { channel });
        }
    }
    channels
}
