//! Spells out the offers of a kind at one cost.

use std::collections::{BTreeSet, HashSet};

use super::{
    Catalogue, Change, OfferId,
    base::{Base, backhaul, cost},
    sites,
};
use crate::{
    api::{check::Findings, v1},
    model::{Indexed, MAX_RADIOS, NodeId},
    planning::advice::settings::OFFERS,
};

/// Leaves out each place for which the catalogue has an offer of that kind already.
pub fn add(catalogue: &mut Catalogue, offers: &v1::Offers, cable_mbps: f64, base: Base, findings: &mut Findings) {
    let place = |change: Change| (std::mem::discriminant(&change), BTreeSet::from_iter(change.nodes().iter().copied()));
    let listed: HashSet<_> = catalogue.offers.iter().map(|offer| place(offer.change)).collect();
    let is_new = |change: &Change| !listed.contains(&place(*change));
    let gateway_mbps = backhaul("offers.gateway_capacity_mbps", offers.gateway_capacity_mbps, findings);
    let raised_mbps = backhaul("offers.backhaul_capacity_mbps", offers.backhaul_capacity_mbps, findings);

    let nodes = || base.network.nodes.indexed::<NodeId>();
    let pairs: BTreeSet<[NodeId; 2]> =
        base.network.radio_links().map(|(_, it)| [it.source.min(it.target), it.source.max(it.target)]).collect();
    let gateways =
        nodes().filter(|(_, it)| !it.is_gateway()).map(|(node, _)| Change::Backhaul { node, mbps: gateway_mbps });
    let backhauls = nodes().filter(|(_, it)| it.backhaul.is_some_and(|mbps| mbps < raised_mbps));
    let backhauls = backhauls.map(|(node, _)| Change::Backhaul { node, mbps: raised_mbps });
    let radios = nodes().filter(|(_, it)| !it.radios.is_empty()).flat_map(|(node, it)| {
        std::iter::repeat_n(Change::Radio { node, like: 0 }, OFFERS.most_new_radios.min(MAX_RADIOS - it.radios.len()))
    });
    let cables = pairs.iter().map(|&ends| Change::Cable { ends, mbps: cable_mbps });

    let kinds: [(_, _, Vec<Change>, _); 4] = [
        ("gateway", offers.gateway_cost, gateways.collect(), "every node is a gateway"),
        ("backhaul", offers.backhaul_cost, backhauls.collect(), "no gateway has a slower backhaul"),
        ("radio", offers.radio_cost, radios.collect(), "no node has a radio to copy"),
        ("cable", offers.cable_cost, cables.collect(), "there is no radio link to replace"),
    ];
    for (kind, price, changes, why_none) in kinds {
        let Some(price) = checked(kind, price, changes.is_empty().then_some(why_none), findings) else { continue };
        let mut last: Option<OfferId> = None;
        for change in changes.into_iter().filter(is_new) {
            let after = last.filter(|&offer| catalogue.offers[offer].change == change);
            last = Some(catalogue.push(price, change, after));
        }
    }
    let relays = offers.site_cost.map(|_| sites::halfway(&pairs, catalogue, base)).unwrap_or_default();
    let why_none = relays.is_empty().then_some("no radio link has positions at both ends");
    if let Some(price) = checked("site", offers.site_cost, why_none, findings) {
        for (site, between) in relays {
            catalogue.push_site(price, site, Some(between), base.network);
        }
    }
}

fn checked(kind: &str, price: Option<f64>, why_none: Option<&str>, findings: &mut Findings) -> Option<f64> {
    let field = format!("offers.{kind}_cost");
    let price = cost(&field, price?, findings);
    if let Some(why) = why_none {
        findings.warn(field, format_args!("it offers nothing: {why}"), "list candidates instead");
    }
    Some(price)
}
