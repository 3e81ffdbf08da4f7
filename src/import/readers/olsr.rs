//! The topology, MID and HNA tables of olsrd's jsoninfo and txtinfo plugins.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use crate::{
    api::{Fault, check::LONGEST_ID, v1::Routing},
    files::simplified,
    import::{
        budget::Item,
        context::Context,
        json,
        quantities::costs::Metric,
        survey::{Connection, Survey},
        tables::{
            binding::Dialect,
            links, records,
            table::{Cell, Table},
        },
    },
};

/// Those of the topology, in txtinfo's order and by jsoninfo's names.
const COLUMNS: [&str; 5] = ["destinationIP", "lastHopIP", "linkQuality", "neighborLinkQuality", "tcEdgeCost"];

#[derive(Default)]
struct Addresses {
    /// Each further address with its router's main one.
    aliases: Vec<(String, String)>,
    /// The routers that announce the default route.
    gateways: Vec<String>,
}

fn columns(metric: Metric) -> Vec<(&'static str, &'static str, &'static str)> {
    let meanings =
        [("target", ""), ("source", ""), ("quality", "fraction"), ("nlq", "fraction"), ("cost", metric.name())];
    COLUMNS.into_iter().zip(meanings).map(|(name, (field, unit))| (name, field, unit)).collect()
}

fn survey(mut links: Vec<Connection>, mut addresses: Addresses, context: &mut Context) -> Survey {
    addresses.aliases.retain(|(_, main)| main.len() <= LONGEST_ID);
    let mains: HashMap<&String, &String> = addresses.aliases.iter().map(|(alias, main)| (alias, main)).collect();
    let main_of = |address: &String| mains.get(address).copied().unwrap_or(address).clone();
    for link in &mut links {
        link.ends = link.ends.each_ref().map(main_of);
    }
    let gateways: HashSet<String> = addresses.gateways.iter().map(main_of).collect();
    let mut further: HashMap<&String, Vec<String>> = HashMap::new();
    for (alias, main) in &addresses.aliases {
        further.entry(main).or_default().push(alias.clone());
    }
    context.notes.assume("where a link has LQ and NLQ, its quality is their product");
    let mut survey = Survey { routing: Some(Routing::Etx), ..Survey::with_links(links) };
    survey.add_sites_of_links(&mut context.notes.account);
    for site in &mut survey.sites {
        site.addresses = further.remove(&site.id).unwrap_or_default();
        if gateways.contains(&site.id) {
            site.is_gateway = true;
            context.notes.assume_for("nodes that announce the default route are gateways", &site.id);
        }
    }
    survey
}

pub fn is_jsoninfo(document: &Value) -> bool {
    json::items(document, "topology").iter().any(|entry| json::member(entry, "lastHopIP").is_some())
}

pub fn read_jsoninfo(document: &Value, context: &mut Context) -> Result<Survey, Fault> {
    let [topology, mid, hna] = ["topology", "mid", "hna"].map(|name| json::items(document, name));
    let costs: Vec<f64> = topology.iter().filter_map(|entry| json::number(entry, "tcEdgeCost")).collect();
    let dialect = Dialect { columns: &columns(Metric::EtxWithEthernet.of_etx(&costs)), is_closed: true };
    let links = records::links("topology", &topology, dialect, context)?;
    let mut addresses = Addresses::default();
    for entry in &mid {
        let main = json::text(entry, "main.ipAddress").or_else(|| json::text(entry, "ipAddress")).unwrap_or_default();
        for alias in json::items(entry, "aliases").into_iter().filter_map(|alias| json::text(alias, "ipAddress")) {
            context.budget.spend(Item::Text, main.len())?;
            addresses.aliases.push((alias, main.clone()));
        }
    }
    addresses.aliases.retain(|(_, main)| !main.is_empty());
    let default_routes = hna.iter().filter(|entry| json::number(entry, "genmask") == Some(0.0));
    addresses.gateways.extend(default_routes.filter_map(|entry| json::text(entry, "gateway")));
    context.notes.account.enter_used("mid", mid.len());
    context.notes.account.enter_used("hna", hna.len());
    Ok(survey(links, addresses, context))
}

pub fn is_txtinfo(text: &str) -> bool {
    text.lines().any(|line| line.len() < 40 && simplified(line) == "tabletopology")
}

pub fn read_txtinfo(text: &str, context: &mut Context) -> Result<Survey, Fault> {
    let (mut topology, mut addresses) = (Table::exported("topology"), Addresses::default());
    let (mut section, mut counts) = (String::new(), [0; 3]);
    for line in text.lines() {
        let words = line.split(|it: char| it.is_whitespace() || it == ';').filter(|word| !word.is_empty());
        context.budget.spend(Item::Cells, words.clone().count())?;
        let words: Vec<&str> = words.collect();
        // Headers start with a word, and rows with an address.
        let is_row = words
            .first()
            .and_then(|first| first.split('/').next())
            .is_some_and(|it| it.parse::<std::net::IpAddr>().is_ok());
        match (section.as_str(), &words[..]) {
            (_, [first, name, ..]) if simplified(first) == "table" => section = simplified(name),
            _ if !is_row => {}
            ("topology", _) => {
                let record: Vec<_> = COLUMNS.into_iter().zip(words.iter().map(Cell::text)).collect();
                // A row that was cut short has no cost, and would pass for a perfect link.
                topology.push(if record.len() == COLUMNS.len() { &record } else { &record[..1] }, context.budget)?;
            }
            ("mid", [main, aliases @ ..]) => {
                // An alias may be followed by how long it is valid.
                let address = |alias: &str| {
                    alias.split_once(':').filter(|it| it.0.contains('.')).map_or(alias, |it| it.0).to_owned()
                };
                addresses.aliases.extend(aliases.iter().map(|alias| (address(alias), format!("{main:.64}"))));
                counts[0] += 1;
            }
            ("hna", [network, gateway, ..]) => {
                addresses.gateways.extend(network.ends_with("/0").then(|| (*gateway).to_owned()));
                counts[1] += 1;
            }
            _ => counts[2] += 1,
        }
    }
    let links =
        links::read(topology, Dialect { columns: &columns(Metric::EtxWithEthernet), is_closed: true }, context)?;
    let [in_mid, in_hna, in_others] = counts;
    context.notes.account.enter_used("mid", in_mid);
    context.notes.account.enter_used("hna", in_hna);
    context.notes.account.enter_unread("other tables", in_others, "rows about the router that was asked");
    Ok(survey(links, addresses, context))
}
