//! `meshplan import`.

mod account;
mod formats;
mod hardware;
mod layers;
mod limits;
mod lists;
mod mapping;
mod meaning;
mod measured;
mod repairs;
mod round_trip;
mod signals;
mod tables;
mod units;

use serde_json::{Value, json};

use crate::support::{cli::*, *};

/// An imported scenario, and what the import said.
struct Imported(Value, String);

impl Imported {
    /// The scenario must also be one that can be planned as it is.
    fn of(sandbox: &Sandbox, arguments: &str) -> Self {
        let run = sandbox.run(&format!("import {arguments}")).succeeds();
        assert!(!run.stderr.contains("a fault of meshplan"), "{}", run.stderr);
        assert!(Request::new(&run.json()).solve().fairness > 0.0);
        Self(run.json(), run.stderr)
    }

    fn json(export: &Value, flags: &str) -> Self {
        Self::of(Sandbox::new().put("export.json", export), &format!("export.json {flags}"))
    }

    fn file(name: &str, content: impl AsRef<[u8]>, flags: &str) -> Self {
        Self::of(Sandbox::new().write(name, content), &format!("{name} {flags}"))
    }

    fn tables(sites: &str, links: &str, flags: &str) -> Self {
        Self::of(
            Sandbox::new().write("sites.csv", sites).write("links", links),
            &format!("sites.csv --links links {flags}"),
        )
    }

    fn plan(&self) -> meshplan::v1::Plan {
        Request::new(&self.0).exact().solve()
    }

    fn gateways(&self) -> Vec<&str> {
        self.nodes().into_iter().filter(|id| self.node(id)["gateway"].is_object()).collect()
    }

    /// Latitude and longitude.
    fn place(&self, id: &str) -> [f64; 2] {
        ["latitude_deg", "longitude_deg"].map(|axis| self.node(id)["position"][axis].as_f64().unwrap())
    }

    fn nodes(&self) -> Vec<&str> {
        self.0["topology"]["nodes"].as_array().unwrap().iter().map(|node| node["id"].as_str().unwrap()).collect()
    }

    fn node(&self, id: &str) -> &Value {
        &self.0["topology"]["nodes"][self.nodes().iter().position(|&it| it == id).unwrap()]
    }

    /// As "a>b 54", with "=" for a cable.
    fn links(&self) -> Vec<String> {
        let link = |it: &Value| {
            let (sign, rate) = (if it["wired"] == true { "=" } else { ">" }, it["capacity_mbps"].as_f64().unwrap());
            format!("{}{sign}{} {rate}", it["source"].as_str().unwrap(), it["target"].as_str().unwrap())
        };
        self.0["topology"]["links"].as_array().unwrap().iter().map(link).collect()
    }
}

/// The import must fail as bad input, with a message that says all this.
#[track_caller]
fn assert_asks(name: &str, content: impl AsRef<[u8]>, flags: &str, saying: &[&str]) {
    Sandbox::new().write(name, content).run(&format!("import {name} {flags}")).fails(3, saying);
}

fn router(id: &str, step: u32) -> Value {
    json!({"node_id": id, "hostname": format!("host-{id}"), "is_online": true, "is_gateway": false,
           "location": {"latitude": 48.0, "longitude": 11.0 + 0.001 * f64::from(step)}, "owner": "someone@example.org"})
}

fn wifi(source: &str, target: &str) -> Value {
    json!({"type": "wifi", "source": source, "target": target, "source_tq": 1, "target_tq": 0.5})
}

/// server ~ a - b, with more nodes and links.
fn meshviewer(nodes: &[Value], links: &[Value]) -> Value {
    let server = json!({"node_id": "server", "is_online": true, "is_gateway": true});
    let tunnel = json!({"type": "vpn-l2tp", "source": "a", "target": "server", "source_tq": 1, "target_tq": 1});
    json!({"nodes": ([&[server, router("a", 0), router("b", 1)], nodes].concat()), "links": ([&[tunnel, wifi("a", "b")], links].concat())})
}

fn netjson() -> Value {
    json!({"type": "NetworkGraph", "protocol": "OLSR", "version": "0.8", "metric": "ETX",
           "nodes": [{"id": "a", "local_addresses": ["a2"]}, {"id": "b", "label": "barn"}],
           "links": [{"source": "a", "target": "b", "cost": 2}]})
}

const SITES: &str =
    "id,latitude,longitude,gateway,demand_mbps,owner\n1,48.5,11.25,yes,,Ann\nCafé,48.5,11.2505,no,2.5,Bob\n";
const LINKS: &str = "source,target,capacity_mbps,type\nCafé,1,12.5,wifi\n";
