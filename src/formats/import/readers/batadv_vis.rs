//! The output of `batadv-vis -f jsondoc`, and of `-f json`, which has an object a line.

use serde_json::Value;

use crate::formats::import::{
    Notes, Routing, json,
    survey::{Connection, Site, Survey},
};

pub fn recognises(document: &Value) -> bool {
    json::member(document, "vis").is_some()
}

pub fn is_by_lines(text: &str) -> bool {
    let first = text.trim_start().lines().next().and_then(|line| serde_json::from_str::<Value>(line).ok());
    first.is_some_and(|object| json::member(&object, "primary").is_some())
}

fn site(entry: &Value) -> Option<Site> {
    let addresses = json::items(entry, "secondary").into_iter().filter_map(json::as_text).collect();
    Some(Site { id: json::text(entry, "primary")?, addresses, ..Default::default() })
}

/// Its figure is 255 / TQ. Entries for clients have none.
fn link(entry: &Value) -> Option<Connection> {
    let ends = [json::text(entry, "router")?, json::text(entry, "neighbor")?];
    let cost = json::number(entry, "metric").or_else(|| json::number(entry, "label"))?;
    Some(Connection { ends, quality: [Some(cost.max(1.0).recip()), None], ..Default::default() })
}

fn survey(sites: Vec<Site>, links: Vec<Connection>, notes: &mut Notes) -> Survey {
    notes.warn_once("batadv-vis does not tell Wi-Fi from cables and VPN tunnels; all links are taken for radio links");
    Survey { sites, links: Some(links), routing: Some(Routing::BatmanIv), ..Default::default() }
}

pub fn read(document: &Value, notes: &mut Notes) -> Survey {
    let entries = json::items(document, "vis");
    let links = entries.iter().flat_map(|entry| json::items(entry, "neighbors")).filter_map(link).collect();
    survey(entries.into_iter().filter_map(site).collect(), links, notes)
}

pub fn read_lines(text: &str, notes: &mut Notes) -> Result<Survey, String> {
    let (mut sites, mut links) = (Vec::<Site>::new(), Vec::new());
    for entry in serde_json::Deserializer::from_str(text).into_iter::<Value>() {
        let entry = entry.map_err(|error| error.to_string())?;
        sites.extend(site(&entry));
        links.extend(link(&entry));
        if let Some(owner) = json::text(&entry, "of").and_then(|id| sites.iter_mut().rfind(|site| site.id == id)) {
            owner.addresses.extend(json::text(&entry, "secondary"));
        }
    }
    Ok(survey(sites, links, notes))
}
