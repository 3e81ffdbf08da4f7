//! A network for the unit tests of the checks on proofs.

use prost_reflect::DynamicMessage;

use crate::{
    api::{check::check, reflection::descriptor, v1},
    model::{Limits, LinkId, Scenario},
};

/// gw - a - b - c on one channel at 12 Mbit/s, where only links that share a node conflict. a and b ask for 12 Mbit/s
/// each, and b must get 2.
pub fn chain() -> Scenario {
    let node = |id: &str| serde_json::json!({"id": id, "radios": [{"channels": ["1"]}], "gateway": (id == "gw").then(|| serde_json::json!({}))});
    let link = |(source, target)| serde_json::json!({"source": source, "target": target, "capacity_mbps": 12});
    let (nodes, links) = (["gw", "a", "b", "c"].map(node), [("a", "gw"), ("b", "a"), ("c", "b")].map(link));
    let json = serde_json::json!({
        "topology": {"channels": [{"id": "1"}], "nodes": nodes, "links": links, "interference": {"explicit": {}}},
        "demands": [{"source": "a", "rate_mbps": 12}, {"source": "b", "rate_mbps": 12, "min_rate_mbps": 2}],
    });
    let scenario = DynamicMessage::deserialize(descriptor::<v1::Scenario>(), json).unwrap().transcode_to().unwrap();
    check(Some(&scenario), None, &Limits::default()).ok().unwrap().scenario
}

/// The link of [`chain`] between the nodes with these numbers.
pub fn link([source, target]: [usize; 2]) -> LinkId {
    chain().network.link_between(source.into(), target.into()).unwrap()
}
