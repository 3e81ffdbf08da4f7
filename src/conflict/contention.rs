//! What CSMA charges a link for the senders around it.

use std::collections::{BTreeMap, HashMap};

use super::reach::{PairRule, Reach};
use crate::model::{
    HEARD_CHARGE, HIDDEN_CHARGE, Indexed, Interference, LinkId, Network, NodeId, SENSING_SHARE, SpatialIndex,
};

pub struct Contention {
    /// For each node, the nodes whose sending carries to it, and whether it reliably hears them.
    audible: Vec<BTreeMap<NodeId, bool>>,
    outgoing: Vec<Vec<LinkId>>,
    listed: HashMap<LinkId, Vec<LinkId>>,
}

impl Contention {
    pub fn new(network: &Network) -> Self {
        let mut outgoing = vec![Vec::new(); network.nodes.len()];
        for (id, link) in network.radio_links() {
            outgoing[link.source].push(id);
        }
        let mut listed: HashMap<LinkId, Vec<LinkId>> = HashMap::new();
        for (one, other) in network.listed_conflicts.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            listed.entry(one).or_default().push(other);
        }
        let (mut reach, mut near, mut audible) =
            (Reach::new(network, PairRule::Certain), Vec::new(), vec![BTreeMap::new(); network.nodes.len()]);
        for node in (0..network.nodes.len()).map(NodeId::from) {
            let hops = if let Interference::HopCount { hops } = network.interference { hops.max(1) } else { 1 };
            reach.within_hops(&[node], hops, &mut near);
            audible[node].extend(near.iter().map(|&other| (other, true)));
            reach.within_hops(&[node], network.unplaced_hops.unwrap_or(0), &mut near);
            audible[node].extend(
                near.iter().filter(|&&other| network.distance(node, other).is_infinite()).map(|&other| (other, true)),
            );
        }
        let placed = || network.nodes.indexed::<NodeId>().filter_map(|(id, node)| Some((id, node.position?)));
        let index = SpatialIndex::new(placed());
        for (sender, point) in
            placed().filter(|&(id, _)| network.interference.is_geometric() && !outgoing[id].is_empty())
        {
            let range = network.nodes[sender].interference_range;
            for (node, distance) in index.within(point, range) {
                *audible[node].entry(sender).or_default() |= distance <= SENSING_SHARE * range;
            }
        }
        Self { audible, outgoing, listed }
    }

    /// The nodes whose sending `node` reliably hears, itself included, ascending.
    pub fn heard_by(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.audible[node].iter().filter(|&(_, &is_heard)| is_heard).map(|(&other, _)| other)
    }

    /// What each link's airtime on an overlapping channel takes of the time of `link`, itself included.
    pub fn rivals(&self, network: &Network, link: LinkId) -> BTreeMap<LinkId, f64> {
        let [sender, receiver] = network.links[link].ends();
        let mut charges = BTreeMap::new();
        // From the weakest rule to the strongest, since later ones replace earlier ones.
        charges.extend(self.sent_by(self.audible[sender].keys(), HEARD_CHARGE));
        charges.extend(self.sent_by(self.audible[receiver].keys(), HIDDEN_CHARGE));
        charges.extend(self.listed.get(&link).into_iter().flatten().map(|&other| (other, HIDDEN_CHARGE)));
        let heard = self.audible[sender].iter().filter(|&(_, &is_heard)| is_heard).map(|(node, _)| node);
        charges.extend(self.sent_by(heard, HEARD_CHARGE));
        charges.extend(self.sent_by([sender].iter(), 1.0));
        charges
    }

    fn sent_by<'a>(&self, nodes: impl Iterator<Item = &'a NodeId>, charge: f64) -> impl Iterator<Item = (LinkId, f64)> {
        nodes.flat_map(|&node| &self.outgoing[node]).map(move |&link| (link, charge))
    }
}
