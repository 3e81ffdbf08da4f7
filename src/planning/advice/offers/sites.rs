//! Equips candidate sites, checks them, and finds their links.

use std::collections::{BTreeSet, HashSet};

use super::{Catalogue, apply::derives_links, base::Base, catalogue::SiteLink};
use crate::{
    api::{
        check::{Findings, Names, check_unfinished, derived_links, place_of, rate_table},
        quote, v1,
        v1::interference::Model,
    },
    model::{Interference, Link, Network, NodeId, SpatialIndex},
    planning::advice::settings::OFFERS,
};

/// A relay in the middle of each pair that has positions, equipped like the end with more radios.
pub fn halfway(pairs: &BTreeSet<[NodeId; 2]>, catalogue: &Catalogue, base: Base) -> Vec<(v1::NewSite, [NodeId; 2])> {
    let listed = catalogue.sites.iter().filter_map(|site| site.stated.node.as_ref());
    let taken: HashSet<&str> = base.topology.nodes.iter().chain(listed).map(|node| node.id.as_str()).collect();
    let mut ids = (1..).map(|number| format!("relay-{number}")).filter(|id| !taken.contains(id.as_str()));
    let relay = |&ends: &[NodeId; 2]| {
        let [a, b] = ends.map(|end| &base.topology.nodes[end]);
        let mut node =
            v1::Node { position: Some(middle(a.position?, b.position?)), id: ids.next()?, ..Default::default() };
        equip(&mut node, if b.radios.len() > a.radios.len() { b } else { a });
        Some((v1::NewSite { node: Some(node), ..Default::default() }, ends))
    };
    pairs.iter().filter_map(relay).collect()
}

fn middle(a: v1::Position, b: v1::Position) -> v1::Position {
    let across_the_date_line = |(a, b): (f64, f64)| {
        let middle = a.midpoint(b);
        if (a - b).abs() > 180.0 { middle - 180_f64.copysign(middle) } else { middle }
    };
    v1::Position {
        x_m: a.x_m.midpoint(b.x_m),
        y_m: a.y_m.midpoint(b.y_m),
        latitude_deg: a.latitude_deg.zip(b.latitude_deg).map(|(a, b)| a.midpoint(b)),
        longitude_deg: a.longitude_deg.zip(b.longitude_deg).map(across_the_date_line),
    }
}

/// Fills in what `node` does not state.
fn equip(node: &mut v1::Node, like: &v1::Node) {
    node.take_radios_of(like);
    node.transmission_range_m = node.transmission_range_m.or(like.transmission_range_m);
    node.interference_range_m = node.interference_range_m.or(like.interference_range_m);
}

/// Equips and checks the listed sites, and gives all sites their links.
pub fn complete(catalogue: &mut Catalogue, base: Base, findings: &mut Findings) {
    if catalogue.sites.is_empty() {
        return;
    }
    equip_listed(catalogue, base, findings);
    if findings.problems.is_empty() {
        check_listed(catalogue, base, findings);
    }
    if !findings.problems.is_empty() {
        return;
    }
    let sites = || catalogue.sites.iter().filter_map(|site| site.stated.node.as_ref());
    let nodes: Vec<&v1::Node> = base.topology.nodes.iter().chain(sites()).collect();
    let names = Names::<NodeId>::of("node", nodes.iter().map(|node| &node.id));
    let listed = catalogue.sites.iter().flat_map(|site| &site.stated.links);
    let with_ends = |link: &v1::Link| {
        Some(SiteLink { ends: [names.get(&link.source)?, names.get(&link.target)?], link: link.clone() })
    };
    let mut links: Vec<_> = listed.filter_map(with_ends).collect();
    links.extend(links_in_range(catalogue, &nodes, base, findings));
    catalogue.site_links = links;
}

fn equip_listed(catalogue: &mut Catalogue, base: Base, findings: &mut Findings) {
    let nodes = &base.topology.nodes;
    let placed = base.network.nodes.iter().enumerate().filter(|(_, node)| !node.radios.is_empty());
    let index = SpatialIndex::new(placed.filter_map(|(id, node)| Some((id.into(), node.position?))));
    let names = Names::<NodeId>::of("node", nodes.iter().map(|node| &node.id));
    for site in catalogue.sites.iter_mut().filter(|site| site.between.is_none()) {
        let field = format!("offers.candidates[{}].site", usize::from(site.offer));
        let v1::NewSite { node, links, .. } = &mut site.stated;
        let Some(node) = findings.require(node.as_mut(), format_args!("{field}.node"), "describe the router") else {
            continue;
        };
        if links.is_empty() && node.position.is_none() {
            findings.problem(
                &field,
                format_args!("{} has neither a position nor links", quote(&node.id)),
                "give one or the other",
            );
        }
        for (place, _) in links.iter().enumerate().filter(|(_, link)| link.source != node.id && link.target != node.id)
        {
            findings.problem(
                format_args!("{field}.links[{place}]"),
                "neither of its ends is this site",
                "list it elsewhere",
            );
        }
        let linked = links
            .iter()
            .filter(|link| !link.wired)
            .find_map(|link| names.get(&link.source).or(names.get(&link.target)));
        let nearest = || if links.is_empty() { index.nearest(place_of(node.position?)?) } else { None };
        if let Some(like) = linked.or_else(nearest) {
            equip(node, &nodes[like]);
        }
    }
}

/// Checks the network with all listed sites at once, and traces its problems back to them.
fn check_listed(catalogue: &Catalogue, base: Base, findings: &mut Findings) {
    let listed = || catalogue.sites.iter().filter(|site| site.between.is_none());
    let (mut scenario, mut origins) = (base.scenario.clone(), Vec::new());
    let topology = scenario.topology.get_or_insert_default();
    for site in listed() {
        let field = format!("offers.candidates[{}].site", usize::from(site.offer));
        origins.push((format!("scenario.topology.nodes[{}]", topology.nodes.len()), format!("{field}.node")));
        topology.nodes.extend(site.stated.node.clone());
        for (place, link) in site.stated.links.iter().enumerate() {
            origins.push((
                format!("scenario.topology.links[{}]", topology.links.len()),
                format!("{field}.links[{place}]"),
            ));
            topology.links.push(link.clone());
        }
    }
    // Conflicts may be listed for derived links, which are not derived once a site lists a radio link.
    if let Some(it) = &mut topology.interference {
        it.also = None;
        if let Some(Model::Explicit(list)) = &mut it.model {
            list.conflicts.clear();
        };
    }
    let refusal = check_unfinished(Some(&scenario), Default::default(), base.limits).err();
    for mut problem in refusal.into_iter().flat_map(|refusal| refusal.problems) {
        let traced =
            origins.iter().find_map(|(whole, own)| Some(format!("{own}{}", problem.field.strip_prefix(whole)?)));
        problem.field = traced.unwrap_or_else(|| "offers.candidates".to_owned());
        findings.problems.push(problem);
    }
}

/// The links of the sites that list none. `nodes` are the network's, and then the sites.
fn links_in_range(catalogue: &Catalogue, nodes: &[&v1::Node], base: Base, findings: &mut Findings) -> Vec<SiteLink> {
    let Base { topology, network, limits, .. } = base;
    let is_derived = derives_links(topology);
    let table = if is_derived || !topology.rate_table.is_empty() {
        rate_table(topology, findings)
    } else {
        typical_rates(network)
    };
    let site = |node: NodeId| catalogue.site(network, node);
    let sender = |(id, node): (usize, &&v1::Node)| {
        let is_open =
            !node.radios.is_empty() && site(id.into()).is_none_or(|it| is_derived || it.stated.links.is_empty());
        if !is_open {
            return None;
        }
        place_of(node.position?).zip(Some(node.transmission_range_m.unwrap_or(f64::INFINITY)))
    };
    let senders: Vec<_> = nodes.iter().enumerate().map(sender).collect();
    if senders[network.nodes.len()..].iter().all(Option::is_none) {
        return Vec::new();
    }
    if network.interference == Interference::Explicit {
        findings.problem(
            "offers",
            "the explicit model does not say what a new site's links conflict with",
            "list its links",
        );
    } else if !is_derived && topology.rate_table.is_empty() {
        let cause = "a new site's links are given the median rate of today's links of about their length";
        findings.warn("offers", cause, "check the line of sight, or list the links of each candidate site");
    }
    let Some(derived) = derived_links(&senders, &table, limits.max_links as usize) else {
        findings.over_limit("offers", "the links of the candidate sites", ("max_links", limits.max_links));
        return Vec::new();
    };
    let pairs: HashSet<_> =
        catalogue.sites.iter().flat_map(|it| &it.stated.links).map(|it| [&it.source, &it.target]).collect();
    let link = |link: Link| {
        let [source, target] = link.ends().map(|end| nodes[usize::from(end)]);
        let ends = link.ends().map(site);
        // Links among the many relays would outnumber all others, and seldom be bought.
        let matters =
            ends.iter().any(Option::is_some) && !ends.iter().all(|end| end.is_some_and(|it| it.between.is_some()));
        let channels =
            |node: &'_ v1::Node| node.radios.iter().flat_map(|radio| radio.channels.clone()).collect::<HashSet<_>>();
        (matters && !pairs.contains(&[&source.id, &target.id]) && !channels(source).is_disjoint(&channels(target)))
            .then(|| SiteLink {
                ends: link.ends(),
                link: v1::Link {
                    source: source.id.clone(),
                    target: target.id.clone(),
                    capacity_mbps: link.capacity,
                    ..Default::default()
                },
            })
    };
    derived.into_iter().filter_map(link).collect()
}

/// A rate table made of the network's own radio links.
fn typical_rates(network: &Network) -> Vec<(f64, f64)> {
    let measured = network.radio_links().map(|(_, link)| (network.distance(link.source, link.target), link.capacity));
    let mut measured: Vec<_> = measured.filter(|&(length, rate)| length.is_finite() && rate > 0.0).collect();
    measured.sort_by(|a, b| a.0.total_cmp(&b.0));
    let count = OFFERS.similar_links.min(measured.len());
    let step = |(place, &(length, _)): (usize, &(f64, f64))| {
        let first = place.saturating_sub(count / 2).min(measured.len() - count);
        let mut rates: Vec<f64> = measured[first..first + count].iter().map(|it| it.1).collect();
        rates.sort_by(f64::total_cmp);
        (length, rates[(count - 1) / 2])
    };
    measured.iter().enumerate().map(step).collect()
}
