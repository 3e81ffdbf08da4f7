//! NetJSON NetworkGraph, alone or in a NetworkCollection.

use serde_json::Value;

use super::node_link;
use crate::{
    api::check::quote,
    formats::{
        import::{
            Notes, Routing,
            columns::{self, LINK_COLUMNS},
            json,
            places::Axes,
            sheet::{Record, Sheet},
            survey::{Connection, Medium, Survey},
        },
        simplified,
    },
};

/// RFC 7779's metric is this many Mbit/s over a link's rate, with its losses counted in.
const AIRTIME_METRIC_MBPS: f64 = 2097.152;

/// Babel's cost of a perfect radio link. A cable costs less.
const BABEL_RADIO_COST: f64 = 256.0;

fn is_a(object: &Value, kind: &str) -> bool {
    json::text(object, "type").is_some_and(|named| simplified(&named) == kind)
}

pub fn recognises(document: &Value) -> bool {
    let has_metric = json::member(document, "metric").is_some() && !json::items(document, "nodes").is_empty();
    is_a(document, "networkgraph") || is_a(document, "networkcollection") || has_metric
}

pub fn read(document: &Value, notes: &mut Notes) -> Result<Survey, String> {
    let mut graphs = vec![document];
    if is_a(document, "networkcollection") {
        graphs.clear();
        for (place, member) in json::items(document, "collection").into_iter().enumerate() {
            if is_a(member, "networkgraph") {
                graphs.push(member);
            } else {
                notes.drop("members of the collection that are no NetworkGraph", format_args!("collection[{place}]"));
            }
        }
    }
    let first = graphs.first().ok_or("the NetworkCollection holds no NetworkGraph")?;
    if graphs.len() > 1 {
        notes.assume(format!("the collection's {} graphs describe one network", graphs.len()));
    }
    let nodes: Vec<_> = graphs.iter().flat_map(|graph| json::items(graph, "nodes")).collect();
    let (name, sites) =
        (json::text(first, "label").unwrap_or_default(), node_link::sites(&nodes, Axes::EastNorth, notes)?);
    let links = graphs.iter().map(|graph| read_links(graph, notes)).collect::<Result<Vec<_>, _>>()?;
    Ok(Survey {
        name,
        sites,
        links: Some(links.into_iter().flatten().collect()),
        routing: routing(first),
        ..Default::default()
    })
}

fn routing(graph: &Value) -> Option<Routing> {
    let [protocol, metric] =
        ["protocol", "metric"].map(|name| simplified(&json::text(graph, name).unwrap_or_default()));
    if metric == "tq" {
        Some(Routing::BatmanIv)
    } else if metric.contains("ffdat") || metric == "dat" {
        Some(Routing::Airtime)
    } else if metric.contains("etx") || protocol.starts_with("babel") {
        Some(Routing::Etx)
    } else {
        None
    }
}

/// What a link's cost means.
#[derive(Clone, Copy, PartialEq)]
enum Metric {
    /// The expected number of transmissions. batman-adv's 255 / TQ is read alike.
    Etx,
    /// The same, but OLSR gives Ethernet a cost of 0.1.
    EtxWithEthernet,
    /// batman-adv's TQ itself, over this perfect value.
    Quality(f64),
    Airtime,
    Babel,
    Unknown,
}

impl Metric {
    fn of(graph: &Value, costs: &[f64], notes: &mut Notes) -> Self {
        let [metric, protocol] = ["metric", "protocol"].map(|name| json::text(graph, name).unwrap_or_default());
        let (name, is_usual) = (simplified(&metric), |usual: fn(&f64) -> bool| {
            2 * costs.iter().filter(|it| usual(it)).count() > costs.len()
        });
        let (metric, meaning) = match name.as_str() {
            _ if name.contains("ffeth") => {
                (Self::EtxWithEthernet, "a link's quality is 1 / ETX, and a cost of 0.1 means a cable")
            }
            _ if name.contains("etx") && simplified(&protocol) != "babel" => (Self::Etx, "a link's quality is 1 / ETX"),
            "tq" if costs.iter().all(|&cost| cost <= 1.0) => (Self::Quality(1.0), "a link's cost is its quality"),
            "tq" if is_usual(|cost| (100.0..=255.0).contains(cost)) => {
                (Self::Quality(255.0), "a link's cost is its TQ, out of 255")
            }
            "tq" => (Self::Etx, "a link's cost is 255 / TQ, so its quality is 1 / cost"),
            _ if name.contains("ffdat") || name == "dat" => {
                (Self::Airtime, "a link's cost gives its rate, as in RFC 7779")
            }
            _ if simplified(&protocol).starts_with("babel") => {
                (Self::Babel, "a link's quality is 256 / cost, and a lower cost means a cable")
            }
            _ => (Self::Unknown, "links are perfect, unless they state a rate or a quality"),
        };
        notes.assume(meaning);
        if metric == Self::Unknown && costs.iter().any(|&cost| cost != costs[0]) {
            notes.warn_once(&format!(
                "the links' costs differ, but are not used: the metric {} is not known",
                quote(&name)
            ));
        }
        metric
    }

    /// What the link states itself comes first.
    fn apply(self, cost: f64, link: &mut Connection) {
        let is_cable =
            (self == Self::EtxWithEthernet && cost < 0.5) || (self == Self::Babel && cost < BABEL_RADIO_COST);
        if is_cable && link.medium == Medium::Radio {
            link.medium = Medium::Cable;
        }
        let quality = match self {
            Self::Etx | Self::EtxWithEthernet => cost.max(1.0).recip(),
            Self::Quality(perfect) => (cost / perfect).clamp(0.0, 1.0),
            Self::Babel => BABEL_RADIO_COST / cost.max(BABEL_RADIO_COST),
            Self::Airtime if link.rate_mbps.is_none() && link.quality[0].is_none() => {
                return link.rate_mbps = Some(AIRTIME_METRIC_MBPS / cost.max(1.0));
            }
            Self::Airtime | Self::Unknown => return,
        };
        link.quality[0].get_or_insert(quality);
    }
}

fn read_links(graph: &Value, notes: &mut Notes) -> Result<Vec<Connection>, String> {
    notes.assume("links are radio links, unless properties.type says otherwise");
    let (mut records, mut costs) = (Vec::<Record>::new(), Vec::new());
    for (place, link) in json::items(graph, "links").into_iter().enumerate() {
        let Some(ends) = json::ends(link, place, notes) else { continue };
        let mut record =
            json::record(link, &["source", "target", "cost", "costtext", "linkquality", "neighborlinkquality"]);
        // OLSRv2 puts the kinds of the two ends here.
        record.retain(|(name, value)| {
            name != "type" || !["node", "local", "attached", "lan"].contains(&value.as_str()) || !is_olsrv2(graph)
        });
        records.push(["source", "target"].map(String::from).into_iter().zip(ends).chain(record).collect());
        costs.push(json::number(link, "cost"));
    }
    let metric = Metric::of(graph, &costs.iter().flatten().copied().collect::<Vec<_>>(), notes);
    let mut links = columns::links(Sheet::of_records(records, "link", &LINK_COLUMNS, notes)?, notes)?;
    for (link, cost) in links.iter_mut().zip(costs) {
        match cost {
            Some(cost) => metric.apply(cost, link),
            None if metric != Metric::Unknown => {
                notes.assume_for("links without a cost are perfect", link.ends.join(" - "))
            }
            None => {}
        }
    }
    Ok(links)
}

fn is_olsrv2(graph: &Value) -> bool {
    json::text(graph, "protocol").is_some_and(|protocol| simplified(&protocol) == "olsrv2")
}
