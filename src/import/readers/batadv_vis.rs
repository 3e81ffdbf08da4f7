//! The output of `batadv-vis -f jsondoc`, and of `-f json`, which has an object a line.

use std::collections::HashMap;

use serde_json::Value;

use crate::{
    api::{Fault, v1::Routing},
    import::{
        context::Context,
        json,
        survey::Survey,
        tables::{binding::Dialect, records},
    },
};

const NODES: Dialect = Dialect {
    columns: &[("primary", "id", ""), ("secondary", "aliases", ""), ("neighbors", "links", "")],
    is_closed: true,
};

const LINKS: Dialect = Dialect {
    columns: &[("router", "source", ""), ("neighbor", "target", ""), ("metric", "cost", "tq"), ("label", "cost", "tq")],
    is_closed: true,
};

pub fn recognises(document: &Value) -> bool {
    json::member(document, "vis").is_some()
}

pub fn is_by_lines(text: &str) -> bool {
    let first = text.trim_start().lines().next().unwrap_or_default();
    first.starts_with('{') && first.to_lowercase().contains("\"primary\"")
}

pub fn read(document: &Value, context: &mut Context) -> Result<Survey, Fault> {
    let nodes = json::items(document, "vis");
    let links: Vec<&Value> = nodes.iter().flat_map(|node| json::items(node, "neighbors")).collect();
    survey("vis", &nodes, &links, context)
}

pub fn read_lines(text: &str, context: &mut Context) -> Result<Survey, Fault> {
    let entries = json::parse_all(text, context.budget)?;
    let [mut nodes, mut links, mut aliases, mut clients]: [Vec<&Value>; 4] = Default::default();
    for entry in &entries {
        let has = |name: &str| json::member(entry, name).is_some();
        if has("primary") {
            nodes.push(entry);
        } else if has("neighbor") {
            links.push(entry);
        } else if has("secondary") {
            aliases.push(entry);
        } else {
            clients.push(entry);
        }
    }
    let mut survey = survey("routers", &nodes, &links, context)?;
    context.notes.account.enter_used("secondary addresses", aliases.len());
    context.notes.account.enter_unread("clients", clients.len(), "entries of clients");
    let mut further: HashMap<String, Vec<String>> = HashMap::new();
    for entry in aliases {
        further.entry(json::text(entry, "of").unwrap_or_default()).or_default().extend(json::text(entry, "secondary"));
    }
    for site in &mut survey.sites {
        site.addresses.extend(further.remove(&site.id).unwrap_or_default());
    }
    Ok(survey)
}

fn survey(name: &str, nodes: &[&Value], links: &[&Value], context: &mut Context) -> Result<Survey, Fault> {
    context
        .notes
        .warn_once("batadv-vis does not tell Wi-Fi from cables and VPN tunnels; all links are taken for radio links");
    let mut survey = records::nodes(name, nodes, NODES, context)?;
    survey.add_links(records::links("neighbors", links, LINKS, context)?);
    Ok(Survey { routing: Some(Routing::BatmanIv), ..survey })
}
