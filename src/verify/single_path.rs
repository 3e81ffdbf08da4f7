//! Checks that each node has one next hop for each destination, and one previous hop from the Internet.

use std::collections::{HashMap, HashSet};

use super::{Rule, Violations};
use crate::model::{Plan, Scenario};

pub fn check(scenario: &Scenario, plan: &Plan, violations: &mut Violations) {
    let network = &scenario.network;
    let (mut taken, mut reported) = (HashMap::new(), HashSet::new());
    for (index, route) in plan.routes.iter().enumerate().filter(|(_, route)| route.rate > 0.0) {
        let (demand, mut nodes) = (&scenario.demands[route.demand], route.nodes(network));
        let is_downlink = demand.source.is_none();
        if is_downlink {
            nodes.reverse();
        }
        let target = demand.target.filter(|_| !is_downlink);
        for (place, &node) in nodes.iter().enumerate() {
            let (key, next) = ((is_downlink, target, node), nodes.get(place + 1).copied());
            if *taken.entry(key).or_insert(next) != next && reported.insert(key) {
                let what = match target {
                    Some(target) => format!("next hops toward {:?}", network.nodes[target].name),
                    None if is_downlink => "previous hops from the Internet".to_owned(),
                    None => "next hops toward the Internet".to_owned(),
                };
                let description = format!("{:?} has several {what}", network.nodes[node].name);
                violations.add(Rule::SplitPath, format!("routes[{index}]"), description);
            }
        }
    }
}
