//! Makes upgrades in a scenario, and leaves the rest of it as the user wrote it.

use std::collections::HashSet;

use super::{Catalogue, Change, UpgradeSet, surveyed::add_disturbed};
use crate::{
    api::v1::{self, interference::Model},
    model::{MAX_RADIOS, Network, NodeId},
};

/// Whether its radio links follow from the positions.
pub fn derives_links(topology: &v1::Topology) -> bool {
    topology.links.iter().all(|link| link.wired)
}

impl Catalogue {
    /// `network` is the model of `scenario`. New sites follow its nodes in the set's order.
    pub fn apply(&self, scenario: &v1::Scenario, network: &Network, set: &UpgradeSet) -> v1::Scenario {
        let mut upgraded = scenario.clone();
        let topology = upgraded.topology.get_or_insert_default();
        let changes = || set.iter().map(|&offer| self.offers[offer].change);
        self.add_sites(topology, network, set);
        self.apply_surveyed(topology, set);
        let was_derived = derives_links(topology);
        for change in changes() {
            match change {
                Change::Backhaul { node, mbps } => raise_backhaul(&mut topology.nodes[node], mbps),
                Change::Radio { node, like } => add_radio(topology, node, like.into()),
                Change::Cable { ends: [a, b], mbps } => {
                    lay_cable(topology, [a, b], mbps);
                    lay_cable(topology, [b, a], mbps);
                }
                Change::Mast { node, number } => raise_mast(topology, node, &self.masts[number].stated),
                Change::Site(_) => {}
            }
        }
        self.forget_unbought_sites(topology, set);
        // Once cables have replaced the last radio link, radios would make new ones appear.
        if derives_links(topology) && !was_derived {
            for node in &mut topology.nodes {
                node.radios.clear();
            }
        }
        upgraded
    }

    /// A site or a mast lists all that it would disturb, also candidates that are not bought.
    fn forget_unbought_sites(&self, topology: &mut v1::Topology, set: &UpgradeSet) {
        let unbought = self.sites.iter().filter(|site| !set.contains(&site.offer));
        let unbought: HashSet<&String> = unbought.filter_map(|site| Some(&site.stated.node.as_ref()?.id)).collect();
        for node in &mut topology.nodes {
            node.disturbs.retain(|id| !unbought.contains(id));
        }
    }

    fn add_sites(&self, topology: &mut v1::Topology, network: &Network, set: &UpgradeSet) {
        let bought = || self.sites.iter().filter(|site| set.contains(&site.offer));
        let exists = |&node: &NodeId| self.site(network, node).is_none_or(|site| set.contains(&site.offer));
        let lists_radio_links = bought().flat_map(|site| &site.stated.links).any(|link| !link.wired);
        let stays_derived = derives_links(topology) && !lists_radio_links;
        if derives_links(topology) && !stays_derived {
            topology.links.extend(network.radio_links().map(|(_, link)| {
                let [source, target] = link.ends().map(|end| network.nodes[end].name.clone());
                v1::Link { source, target, capacity_mbps: link.capacity, ..Default::default() }
            }));
        }
        topology.nodes.extend(bought().filter_map(|site| site.stated.node.clone()));
        let links = self.site_links.iter().filter(|it| it.ends.iter().all(exists) && (it.link.wired || !stays_derived));
        topology.links.extend(links.map(|it| it.link.clone()));
    }
}

fn raise_backhaul(node: &mut v1::Node, mbps: f64) {
    let mbps = node.gateway.map_or(mbps, |today| mbps.max(today.capacity_mbps.unwrap_or(f64::INFINITY)));
    node.gateway = Some(v1::Gateway { capacity_mbps: Some(mbps).filter(|it| it.is_finite()) });
}

/// A cable stays, and so does a link that is faster, as from a mast at its other end.
fn raise_mast(topology: &mut v1::Topology, node: NodeId, mast: &v1::NewMast) {
    let node = &mut topology.nodes[node];
    let heights_m = (0..node.radios.len().max(1) as u32).filter_map(|radio| node.antenna_of(radio).height_m);
    let rise_m = (mast.height_m - heights_m.fold(0.0, f64::max)).max(0.0);
    *node.antenna.get_or_insert_default().height_m.get_or_insert(0.0) += rise_m;
    for height_m in node.radio_antennas.iter_mut().filter_map(|antenna| antenna.height_m.as_mut()) {
        *height_m += rise_m;
    }
    add_disturbed(node, &mast.disturbs);
    for link in &mast.links {
        match topology.links.iter_mut().find(|known| known.source == link.source && known.target == link.target) {
            Some(known) if known.wired || known.capacity_mbps > link.capacity_mbps => {}
            Some(known) => known.clone_from(link),
            None => topology.links.push(link.clone()),
        }
    }
}

/// The new radio has an antenna like that of the copied one, and serves the same links.
fn add_radio(topology: &mut v1::Topology, node: NodeId, like: u32) {
    let v1::Node { id, radios, radio_antennas, .. } = &mut topology.nodes[node];
    if radios.len() == MAX_RADIOS {
        return;
    }
    let new = radios.len() as u32;
    let v1::Radio { channels, fixed, standard, streams, .. } = radios[like as usize].clone();
    radios.push(v1::Radio { channels, fixed, standard, streams, unconfigured: fixed, ..Default::default() });
    radio_antennas
        .extend(radio_antennas.iter().find(|it| it.radio == like).map(|&it| v1::Antenna { radio: new, ..it }));
    if let Some(Model::Sinr(sinr)) = topology.interference.as_mut().and_then(|it| it.model.as_mut()) {
        let copy = |signal: &v1::Signal| {
            let sends = signal.source == *id && signal.source_radio == Some(like);
            let receives = signal.target == *id && signal.target_radio == Some(like);
            let [source_radio, target_radio] = [(sends, signal.source_radio), (receives, signal.target_radio)]
                .map(|(is_it, radio)| if is_it { Some(new) } else { radio });
            (sends || receives).then(|| v1::Signal { source_radio, target_radio, ..signal.clone() })
        };
        let copies: Vec<_> = sinr.signals.iter().filter_map(copy).collect();
        sinr.signals.extend(copies);
    }
    for v1::Link { source, target, radio_pairs, .. } in &mut topology.links {
        let copy = |pair: &v1::RadioPair| {
            let sends =
                (source == id && pair.source_radio == like).then_some(v1::RadioPair { source_radio: new, ..*pair });
            sends
                .or((target == id && pair.target_radio == like).then_some(v1::RadioPair { target_radio: new, ..*pair }))
        };
        let copies: Vec<_> = radio_pairs.iter().filter_map(copy).collect();
        radio_pairs.extend(copies);
    }
}

/// In one direction.
fn lay_cable(topology: &mut v1::Topology, ends: [NodeId; 2], mbps: f64) {
    let [source, target] = ends.map(|end| topology.nodes[end].id.clone());
    let is_replaced =
        |ends: &Option<v1::LinkEnds>| ends.as_ref().is_some_and(|it| it.source == source && it.target == target);
    if let Some(v1::Interference { model, also, .. }) = &mut topology.interference {
        let explicit = if let Some(Model::Explicit(list)) = model { Some(list) } else { None };
        for list in explicit.into_iter().chain(also) {
            list.conflicts.retain(|pair| !is_replaced(&pair.first) && !is_replaced(&pair.second));
        }
    }
    let known = topology.links.iter().position(|link| link.source == source && link.target == target);
    let cable = v1::Link { source, target, capacity_mbps: mbps, wired: true, ..Default::default() };
    match known.map(|place| &mut topology.links[place]) {
        Some(link) if link.wired => link.capacity_mbps = link.capacity_mbps.max(mbps),
        Some(link) => *link = cable,
        None => topology.links.push(cable),
    }
}
