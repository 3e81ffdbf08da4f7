//! The offers that can be bought, and their descriptions.

use std::collections::BTreeSet;

use crate::{
    api::{explain::plain, quote, v1, v1::upgrade::Kind},
    model::{Network, NodeId, index_type},
};

index_type!(
    /// A place in [`Catalogue::offers`].
    OfferId
);

/// Offers that are bought together.
pub type UpgradeSet = BTreeSet<OfferId>;

/// What an offer does. Rates are in Mbit/s, and may be infinite for a backhaul.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Change {
    /// A new gateway, or a faster one.
    Backhaul {
        node: NodeId,
        mbps: f64,
    },
    Radio {
        node: NodeId,
        like: u8,
    },
    Cable {
        ends: [NodeId; 2],
        mbps: f64,
    },
    /// Sites are numbered on from the network's nodes.
    Site(NodeId),
    /// `number` is its place in [`Catalogue::masts`].
    Mast {
        node: NodeId,
        number: usize,
    },
}

impl Change {
    pub fn nodes(&self) -> &[NodeId] {
        match self {
            Self::Backhaul { node, .. } | Self::Radio { node, .. } | Self::Site(node) | Self::Mast { node, .. } => {
                std::slice::from_ref(node)
            }
            Self::Cable { ends, .. } => ends,
        }
    }
}

pub struct Offer {
    pub cost: f64,
    pub change: Change,
    /// An equal offer that is always bought first.
    pub after: Option<OfferId>,
}

impl Offer {
    pub fn per_cost(&self, gain: f64) -> f64 {
        gain / self.cost.max(f64::MIN_POSITIVE)
    }
}

pub struct Site {
    /// With its radios and ranges filled in, and the links that the user listed.
    pub stated: v1::NewSite,
    pub offer: OfferId,
    /// It stands halfway between these nodes, as one of many.
    pub between: Option<[NodeId; 2]>,
}

/// A link with a site at one end or both.
pub struct SiteLink {
    pub ends: [NodeId; 2],
    pub link: v1::Link,
}

pub struct Mast {
    pub stated: v1::NewMast,
    /// Of each of its links.
    pub ends: Vec<[NodeId; 2]>,
}

#[derive(Default)]
pub struct Catalogue {
    pub offers: Vec<Offer>,
    pub sites: Vec<Site>,
    pub site_links: Vec<SiteLink>,
    pub masts: Vec<Mast>,
}

impl Catalogue {
    pub(super) fn push(&mut self, cost: f64, change: Change, after: Option<OfferId>) -> OfferId {
        self.offers.push(Offer { cost, change, after });
        (self.offers.len() - 1).into()
    }

    pub(super) fn push_site(
        &mut self,
        cost: f64,
        stated: v1::NewSite,
        between: Option<[NodeId; 2]>,
        network: &Network,
    ) {
        let offer = self.push(cost, Change::Site((network.nodes.len() + self.sites.len()).into()), None);
        self.sites.push(Site { stated, offer, between });
    }

    pub fn cost(&self, set: &UpgradeSet) -> f64 {
        set.iter().fold(0.0, |sum, &offer| sum + self.offers[offer].cost)
    }

    /// Nothing for one of the network's own nodes.
    pub fn site(&self, network: &Network, node: NodeId) -> Option<&Site> {
        self.sites.get(usize::from(node).checked_sub(network.nodes.len())?)
    }

    /// A step without figures.
    pub fn step(&self, network: &Network, offer: OfferId, total_cost: f64) -> v1::UpgradeStep {
        let Offer { cost, change, .. } = self.offers[offer];
        let stated = |node: NodeId| self.site(network, node).map(|site| site.stated.clone());
        let id = |node: NodeId| match stated(node) {
            Some(site) => site.node.unwrap_or_default().id,
            None => network.nodes[node].name.clone(),
        };
        let kind = match change {
            Change::Backhaul { node, mbps } => {
                let kind = if network.nodes[node].is_gateway() { Kind::Backhaul } else { Kind::Gateway };
                Some(kind(v1::NewBackhaul { node: id(node), capacity_mbps: Some(mbps).filter(|it| it.is_finite()) }))
            }
            Change::Radio { node, like } => Some(Kind::Radio(v1::NewRadio { node: id(node), like_radio: like.into() })),
            Change::Cable { ends: [node, peer], mbps } => {
                Some(Kind::Cable(v1::NewCable { node: id(node), peer: id(peer), capacity_mbps: Some(mbps) }))
            }
            Change::Site(node) => stated(node).map(Kind::Site),
            Change::Mast { node, number } => {
                Some(Kind::Mast(v1::NewMast { node: id(node), ..self.masts[number].stated.clone() }))
            }
        };
        v1::UpgradeStep {
            upgrade: Some(v1::Upgrade { cost: Some(cost), kind }),
            description: self.describe(network, offer),
            nodes: change.nodes().iter().map(|&node| id(node)).collect(),
            total_cost,
            ..Default::default()
        }
    }

    /// The steps of these offers, in this order.
    pub fn steps(&self, network: &Network, offers: impl Iterator<Item = OfferId>) -> Vec<v1::UpgradeStep> {
        let step = |total_cost: &mut f64, offer: OfferId| {
            *total_cost += self.offers[offer].cost;
            Some(self.step(network, offer, *total_cost))
        };
        offers.scan(0.0, step).collect()
    }

    pub fn describe(&self, network: &Network, offer: OfferId) -> String {
        let title = |node: NodeId| quote(network.nodes[node].title());
        match self.offers[offer].change {
            Change::Backhaul { node, mbps } => match (network.nodes[node].is_gateway(), mbps.is_finite()) {
                (false, false) => format!("make {} a gateway", title(node)),
                (false, true) => format!("make {} a gateway of {} Mbit/s", title(node), plain(mbps)),
                (true, false) => format!("lift the limit on the backhaul of {}", title(node)),
                (true, true) => format!("raise the backhaul of {} to {} Mbit/s", title(node), plain(mbps)),
            },
            Change::Radio { node, like: 0 } => format!("add a radio to {}", title(node)),
            Change::Radio { node, like } => format!("add a radio like radio {like} to {}", title(node)),
            Change::Cable { ends: [node, peer], .. } => format!("lay a cable from {} to {}", title(node), title(peer)),
            Change::Mast { node, number } => {
                format!("raise the antenna of {} to {} m", title(node), plain(self.masts[number].stated.height_m))
            }
            Change::Site(node) => match &self.sites[usize::from(node) - network.nodes.len()] {
                Site { between: Some([a, b]), .. } => {
                    format!("add a relay halfway from {} to {}", title(*a), title(*b))
                }
                Site { stated, .. } => {
                    let node = stated.node.clone().unwrap_or_default();
                    let name = quote(if node.label.is_empty() { &node.id } else { &node.label });
                    format!("add the site {name}{}", if node.gateway.is_some() { " as a gateway" } else { "" })
                }
            },
        }
    }
}
