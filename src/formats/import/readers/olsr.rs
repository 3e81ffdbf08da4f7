//! The topology, MID and HNA tables of olsrd's jsoninfo and txtinfo plugins.

use std::collections::HashMap;

use serde_json::Value;

use crate::formats::{
    import::{
        Notes, Routing, json,
        survey::{Connection, Medium, State, Survey},
    },
    simplified,
};

#[derive(Default)]
struct Tables {
    links: Vec<Connection>,
    /// Each further address with its router's main one.
    aliases: HashMap<String, String>,
    /// The routers that announce the default route.
    gateways: Vec<String>,
}

impl Tables {
    /// `cost` is the ETX. A packet and its acknowledgement must both arrive, so the two qualities multiply.
    fn add_link(&mut self, ends: [String; 2], qualities: [Option<f64>; 2], cost: Option<f64>) {
        let quality = qualities[0].zip(qualities[1]).map(|(one, other)| one * other).or(cost.map(f64::recip));
        // Under etx_ffeth, Ethernet costs 0.1.
        let medium = if cost.is_some_and(|cost| cost < 0.5) { Medium::Cable } else { Medium::Radio };
        let is_down = cost.is_some_and(f64::is_infinite);
        self.links.push(Connection {
            ends,
            medium,
            state: if is_down { State::Down } else { State::Up },
            quality: [quality.map(|it| it.clamp(0.0, 1.0)), None],
            ..Default::default()
        });
    }

    fn survey(mut self, notes: &mut Notes) -> Survey {
        for address in self.links.iter_mut().flat_map(|link| &mut link.ends).chain(&mut self.gateways) {
            *address = self.aliases.get(address).unwrap_or(address).clone();
        }
        notes.assume("a link's quality is LQ times NLQ, and it is a radio link unless its cost is that of Ethernet");
        let mut survey = Survey { routing: Some(Routing::Etx), ..Survey::of_links(self.links) };
        let mut further: HashMap<_, Vec<_>> = HashMap::new();
        for (alias, main) in self.aliases {
            further.entry(main).or_default().push(alias);
        }
        for site in &mut survey.sites {
            site.addresses = further.remove(&site.id).unwrap_or_default();
            site.is_gateway = self.gateways.contains(&site.id);
            site.is_gateway.then(|| notes.assume_for("nodes that announce the default route are gateways", &site.id));
        }
        survey
    }
}

pub fn is_jsoninfo(document: &Value) -> bool {
    json::items(document, "topology").iter().any(|entry| json::member(entry, "lastHopIP").is_some())
}

pub fn read_jsoninfo(document: &Value, notes: &mut Notes) -> Survey {
    /// Older releases give costs times this, and a broken link the second figure.
    const SCALE: f64 = 1024.0;
    const BROKEN: f64 = 4096.0 * SCALE;
    let (mut tables, entries) = (Tables::default(), json::items(document, "topology"));
    let costs = || entries.iter().map(|entry| json::number(entry, "tcEdgeCost"));
    let is_scaled = costs().flatten().all(|cost| cost >= 0.09 * SCALE);
    for (place, (entry, cost)) in entries.iter().zip(costs()).enumerate() {
        let [Some(source), Some(target)] = ["lastHopIP", "destinationIP"].map(|name| json::text(entry, name)) else {
            notes.drop("links without both ends", format_args!("topology[{place}]"));
            continue;
        };
        let cost =
            cost.map(|cost| if cost >= BROKEN { f64::INFINITY } else { cost / if is_scaled { SCALE } else { 1.0 } });
        tables.add_link(
            [source, target],
            ["linkQuality", "neighborLinkQuality"].map(|name| json::number(entry, name)),
            cost,
        );
    }
    for entry in json::items(document, "mid") {
        let Some(main) = json::text(json::member(entry, "main").unwrap_or(entry), "ipAddress") else { continue };
        let aliases = json::items(entry, "aliases").into_iter().filter_map(|alias| json::text(alias, "ipAddress"));
        tables.aliases.extend(aliases.map(|alias| (alias, main.clone())));
    }
    let default_routes =
        json::items(document, "hna").into_iter().filter(|entry| json::number(entry, "genmask") == Some(0.0));
    tables.gateways.extend(default_routes.filter_map(|entry| json::text(entry, "gateway")));
    tables.survey(notes)
}

pub fn is_txtinfo(text: &str) -> bool {
    text.lines().any(|line| simplified(line) == "tabletopology")
}

pub fn read_txtinfo(text: &str, notes: &mut Notes) -> Survey {
    let (mut tables, mut table) = (Tables::default(), String::new());
    let figure = |word: &str| word.replace(',', ".").parse::<f64>().ok().filter(|it| it.is_finite());
    for (line, number) in text.lines().zip(1..) {
        let words: Vec<&str> =
            line.split(|it: char| it.is_whitespace() || it == ';').filter(|word| !word.is_empty()).collect();
        // Headers start with a word, and rows with an address.
        let is_row = words
            .first()
            .is_some_and(|first| first.split('/').next().is_some_and(|it| it.parse::<std::net::IpAddr>().is_ok()));
        match (table.as_str(), &words[..]) {
            (_, [first, name, ..]) if simplified(first) == "table" => table = simplified(name),
            _ if !is_row => {}
            ("topology", [target, source, along, against, cost, ..])
                if figure(along).and(figure(against)).is_some() =>
            {
                let cost = figure(cost).unwrap_or(f64::INFINITY);
                tables.add_link(
                    [source, target].map(ToString::to_string),
                    [along, against].map(|it| figure(it)),
                    Some(cost),
                );
            }
            ("topology", _) => {
                notes.warn("lines of the topology table that cannot be read", format_args!("line {number}"))
            }
            ("mid", [main, aliases @ ..]) => {
                let addresses = aliases
                    .iter()
                    .map(|alias| alias.split_once(':').filter(|it| it.0.contains('.')).map_or(*alias, |it| it.0));
                tables.aliases.extend(addresses.map(|alias| (alias.to_owned(), (*main).to_owned())));
            }
            ("hna", [network, gateway, ..]) if network.ends_with("/0") => tables.gateways.push((*gateway).to_owned()),
            _ => {}
        }
    }
    tables.survey(notes)
}
