//! Groups demands into as few separately routed flows as keeps them from cancelling.

use std::collections::BTreeMap;

use super::{Demand, DemandId, NodeId, Scenario};

/// Demands that share one end, the *hub*. Everything that handles flow looks at it as running from
/// the other ends, the *terminals*, toward the hub.
#[derive(Clone)]
pub struct Commodity {
    /// A node, or the Internet.
    pub hub: NodeId,
    /// The real traffic leaves the hub.
    pub outward: bool,
    /// Each demand with its terminal.
    pub members: Vec<(DemandId, NodeId)>,
    /// The terminals that are gateways.
    gateway_terminals: Vec<NodeId>,
}

/// The vertex that stands for the Internet: one past the last node.
pub fn internet(scenario: &Scenario) -> NodeId {
    scenario.network.nodes.len().into()
}

/// Whether traffic on its way to `hub` may go on from `from` to `to`, unless it is a gateway's own.
///
/// Traffic may enter a customer's device only where that is its `hub`. So whatever leaves such a device has started there.
pub fn may_forward(scenario: &Scenario, hub: NodeId, [from, to]: [NodeId; 2]) -> bool {
    let (nodes, internet) = (&scenario.network.nodes, internet(scenario));
    from != internet && (to == internet || (!nodes[from].is_gateway() && (to == hub || !nodes[to].is_customer())))
}

pub fn commodities(scenario: &Scenario) -> Vec<Commodity> {
    let (nodes, internet) = (&scenario.network.nodes, internet(scenario));
    let mut unicasts_at = vec![[0_usize; 2]; nodes.len()];
    for (source, target) in scenario.planned_demands().filter_map(|(_, demand)| demand.source.zip(demand.target)) {
        unicasts_at[source][0] += 1;
        unicasts_at[target][1] += 1;
    }
    // Routers forward by destination, so single paths must agree for each target.
    let groups_by_source = |source: NodeId, target: NodeId| {
        !scenario.operation.single_path && unicasts_at[source][0] >= unicasts_at[target][1]
    };
    let orient = |demand: &Demand| match (demand.source, demand.target) {
        (Some(source), Some(target)) if groups_by_source(source, target) => (source, true, target),
        (Some(source), target) => (target.unwrap_or(internet), false, source),
        (None, target) => (internet, true, target.unwrap_or(internet)),
    };

    let mut groups = BTreeMap::new();
    for (id, demand) in scenario.planned_demands() {
        let (hub, outward, terminal) = orient(demand);
        let backhaul = nodes[terminal].backhaul;
        // A gateway may send its own traffic to other gateways, but must not relay anyone else's.
        let spills_over = hub == internet && backhaul.is_some_and(f64::is_finite);
        let alone = (demand.budget.is_some() || demand.max_delay.is_some() || spills_over).then_some(id);
        let commodity = groups.entry((hub, outward, alone)).or_insert_with(|| Commodity {
            hub,
            outward,
            members: Vec::new(),
            gateway_terminals: Vec::new(),
        });
        commodity.members.push((id, terminal));
        if spills_over || (hub != internet && backhaul.is_some()) {
            commodity.gateway_terminals.push(terminal);
        }
    }
    groups.into_values().collect()
}

impl Commodity {
    /// Whether it is a gateway's own traffic, which may leave through other gateways too.
    pub fn spills_over(&self, scenario: &Scenario) -> bool {
        self.hub == internet(scenario) && !self.gateway_terminals.is_empty()
    }

    /// Turns a path from a terminal to the hub into one in the traffic's direction, or the other way round.
    pub fn turn<Hop>(&self, mut path: Vec<Hop>) -> Vec<Hop> {
        if self.outward {
            path.reverse();
        }
        path
    }

    /// The ends of a real hop as this commodity sees them, or nothing if it may not take the hop.
    pub fn orient(&self, scenario: &Scenario, [tail, head]: [NodeId; 2]) -> Option<[NodeId; 2]> {
        let [from, to] = if self.outward { [head, tail] } else { [tail, head] };
        let internet = internet(scenario);
        let allowed = if from == internet || to == internet {
            to == internet && self.hub == internet
        } else {
            let may_leave = may_forward(scenario, self.hub, [from, to]) || self.gateway_terminals.contains(&from);
            let next = &scenario.network.nodes[to];
            let goes_online = self.hub == internet && next.is_gateway() && !self.gateway_terminals.contains(&to);
            may_leave && (next.relays() || to == self.hub || goes_online)
        };
        allowed.then_some([from, to])
    }
}
