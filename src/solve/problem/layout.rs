//! The discrete choices that turn a network into one that the LP methods can solve.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{Assignment, ChannelId, Commodity, DemandId, LinkId, NodeId, Scenario, Tuning};

/// Traffic that must agree on its next hops: a commodity's hub, and whether traffic leaves it.
pub type Destination = (NodeId, bool);

/// What has been decided. Whatever it leaves open is free, so the empty layout is that of hopping radios.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Layout {
    pub channels: Assignment,
    /// The vertex that comes next on the way to the hub.
    pub next_hops: BTreeMap<(Destination, NodeId), NodeId>,
    /// Under CSMA, once all is decided: the only links and channels that send. They are charged for contention.
    pub senders: Option<BTreeSet<(LinkId, ChannelId)>>,
    /// For each demand that is held to one path: its links. Where a link has several arcs, a tuning tells which.
    pub paths: BTreeMap<DemandId, Vec<(LinkId, Option<Tuning>)>>,
    /// The cells that are reserved for those paths, and must stay.
    pub reserved: BTreeSet<(LinkId, Tuning, u64)>,
}

impl Layout {
    pub fn of_channels(channels: Assignment) -> Self {
        Self { channels, ..Default::default() }
    }

    /// Whether `other` has made all of these decisions too.
    pub fn allows(&self, other: &Self) -> bool {
        self.channels.iter().all(|(radio, channel)| other.channels.get(radio) == Some(channel))
            && self.next_hops.iter().all(|(at, next)| other.next_hops.get(at) == Some(next))
            && (self.senders.is_none() || self.senders == other.senders)
            && self.paths.iter().all(|(demand, path)| other.paths.get(demand) == Some(path))
            && self.reserved.is_subset(&other.reserved)
    }

    /// [`Commodity::orient`], for the hops that this layout allows.
    pub fn orient(&self, scenario: &Scenario, commodity: &Commodity, ends: [NodeId; 2]) -> Option<[NodeId; 2]> {
        commodity.orient(scenario, ends).filter(|&ends| self.allows_hop((commodity.hub, commodity.outward), ends))
    }

    pub fn allows_hop(&self, destination: Destination, [from, to]: [NodeId; 2]) -> bool {
        self.next_hops.get(&(destination, from)).is_none_or(|&next| next == to)
    }

    pub fn allows_sender(&self, link: LinkId, channel: ChannelId) -> bool {
        self.senders.as_ref().is_none_or(|senders| senders.contains(&(link, channel)))
    }
}
