//! yanic's raw output: what each Gluon router has answered, with its neighbours and its radios' airtime.

use std::collections::HashMap;

use serde_json::Value;

use super::hopglass;
use crate::{
    api::{Fault, v1::Routing},
    import::{
        budget::Item,
        context::Context,
        json,
        survey::{Medium, Survey},
        tables::{
            binding::Dialect,
            links,
            records::Flattener,
            table::{Cell, Table},
        },
    },
};

/// BATMAN_V reports a link's throughput in place of its TQ.
const NEIGHBOURS: Dialect = Dialect {
    columns: &[
        ("node", "source", ""),
        ("neighbour", "target", ""),
        ("interface", "type", ""),
        ("tq", "quality", "/255"),
        ("throughput", "rate", "kbit/s"),
    ],
    is_closed: true,
};

pub fn recognises(document: &Value) -> bool {
    hopglass::has_nodes(document)
        && json::items(document, "nodes").iter().any(|node| json::member(node, "neighbours").is_some())
}

pub fn read(document: &Value, context: &mut Context) -> Result<Survey, Fault> {
    let (mut survey, nodes) = (hopglass::read_nodes(document, context)?, json::items(document, "nodes"));
    let mut owners: HashMap<String, (&str, &str)> = HashMap::new();
    for site in &survey.sites {
        owners.extend(
            hopglass::interfaces(nodes[site.record.row])
                .into_iter()
                .map(|(address, kind)| (address, (site.id.as_str(), kind))),
        );
    }
    let (flattener, mut table, mut origins) =
        (Flattener::new(NEIGHBOURS, context.options), Table::exported("neighbours"), Vec::new());
    for (place, site) in survey.sites.iter().enumerate() {
        for (own, neighbours) in entries(nodes[site.record.row], "neighbours.batadv") {
            let own = own.to_lowercase();
            for (other, figures) in entries(neighbours, "neighbours") {
                let other = other.to_lowercase();
                let [here, there] = [&own, &other].map(|address| owners.get(address).map(|&(_, kind)| kind));
                let kind = if there == Some("tunnel") { there } else { here.or(there) };
                let neighbour = owners.get(&other).map_or(other.as_str(), |&(id, _)| id);
                let named =
                    [("node", site.id.as_str()), ("neighbour", neighbour), ("interface", kind.unwrap_or_default())];
                let record =
                    [named.map(|(name, text)| (name.to_owned(), Cell::text(text))).to_vec(), flattener.record(figures)]
                        .concat();
                table.push(&record, context.budget)?;
                context.budget.spend(Item::Text, own.len())?;
                origins.push((place, [own.clone(), other]));
            }
        }
    }
    let mut links = links::read(table, NEIGHBOURS, context)?;
    for link in &mut links {
        let (place, addresses) = &origins[link.record.row];
        // The server at the other end of a tunnel often does not answer, and then is not listed.
        survey.sites[*place].is_gateway |= link.medium == Medium::Tunnel;
        if link.states_medium && link.medium == Medium::Radio {
            link.interfaces = addresses.clone().map(Some);
        }
        if link.rate_mbps.is_some() {
            survey.routing = Some(Routing::BatmanV);
        }
    }
    Ok(Survey { links: Some(links), ..survey })
}

fn entries<'a>(holder: &'a Value, path: &str) -> impl Iterator<Item = (&'a String, &'a Value)> + use<'a> {
    json::at(holder, path).and_then(Value::as_object).into_iter().flatten()
}
