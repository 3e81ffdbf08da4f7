//! The limits of a network that a price or a bottleneck can name.

use super::{ChannelId, DemandId, LinkId, NodeId};

/// Something whose scarcity limits the objective.
#[derive(Debug, Clone, PartialEq)]
pub enum Scarce {
    Radios {
        node: NodeId,
        radios: Vec<u8>,
    },
    /// The airtime of some links on some channels.
    Neighbourhood {
        links: Vec<LinkId>,
        channels: Vec<ChannelId>,
    },
    Backhaul(NodeId),
    Budget,
    DemandBudget(DemandId),
    Supply {
        resource: usize,
        node: NodeId,
    },
    Wire(LinkId),
    /// A slow link that takes most of the time of some other limit, and its Mbit/s.
    WeakLink {
        link: LinkId,
        rate: f64,
    },
    /// The time that CSMA leaves a link on a channel.
    Contention {
        link: LinkId,
        channel: ChannelId,
    },
}

impl Scarce {
    /// The links whose time or capacity it is.
    pub fn links(&self) -> &[LinkId] {
        match self {
            Self::Neighbourhood { links, .. } => links,
            Self::Wire(link) | Self::WeakLink { link, .. } | Self::Contention { link, .. } => {
                std::slice::from_ref(link)
            }
            _ => &[],
        }
    }
}
