//! Makes a scenario of a survey and a profile.

use std::collections::HashSet;

use super::{
    Notes, Options,
    account::Kind,
    antennas,
    budget::SizeBudget,
    demands,
    directions::{self, Direction, Directions},
    distance_rates, measurements, over_terrain, radios, selection,
    signals::{self, Measurements},
    stock::{self, model_tables::ModelTables},
    survey::{Medium, Site, State, Survey},
};
use crate::{
    api::{
        Fault, Phrase, changed_by, field, phrase,
        reflection::word_of_choice,
        v1,
        v1::{Routing, interference::Model},
    },
    radio::{propagation::Ground, wifi::models::Models},
};

const HOPS: u32 = 2;
const GLUON_HOP_PENALTY: u32 = 15;

pub fn scenario(
    mut survey: Survey,
    options: &Options,
    own_models: Models,
    budget: &SizeBudget,
    ground: Option<&Ground>,
    notes: &mut Notes,
) -> Result<v1::Scenario, Fault> {
    prepare(&mut survey, options, ground.is_some(), notes)?;
    if let Some(ground) = ground {
        over_terrain::check_positions(&survey.sites, &ground.elevation)?;
        for site in survey.sites.iter_mut().filter(|site| site.is_up()) {
            site.complete_antennas(options, notes)?;
        }
    }
    // With terrain, ranges say who disturbs only if the user asks for a model of interference.
    let has_ranges = (ground.is_none() || options.has_interference_model()) && !options.adds_up_signals();
    if options.adds_up_signals() {
        signals::leave_rates_to_signals(&mut survey, options, notes);
    }
    let signals = (options.adds_up_signals() && ground.is_none()).then(|| Measurements::of(&survey, notes));
    let measured = ground.map(|_| Measurements::of(&survey, notes).means(&survey)).unwrap_or_default();
    let mut directions = directions::of(&mut survey, options, notes);
    if options.links_by_distance == Some(true) {
        survey.links = None;
    }
    measurements::adopt_tunings(&mut survey.sites);
    measurements::apply(&survey.sites, &mut directions, options);
    note_rates(&survey, &directions, options, notes);
    let by_radio = directions.iter().filter(|(_, direction)| direction.medium == Medium::Radio);
    survey.doubt_positions(by_radio.map(|(&ends, _)| ends), notes);
    let interference = has_ranges.then(|| interference(&survey, &mut directions, options, notes));
    if let Some(signals) = &signals {
        signals.keep_measured(&survey, &mut directions, options, notes)?;
    }
    if survey.links.is_some() && directions.is_empty() {
        return Err(no_link_left(notes));
    }
    let is_kept = selection::choose_sites(&mut survey, &directions, options, notes)?;

    let mut equipment = if options.is_for_stock_routers() {
        stock::equip(
            &survey,
            (&is_kept, ground.is_some()),
            &mut directions,
            (options, &ModelTables::new(own_models)),
            notes,
        )?
    } else {
        radios::equip(&survey, &mut directions, options, notes)?
    };

    let mut topology = v1::Topology {
        interference,
        access: if options.is_for_stock_routers() { v1::Access::Csma } else { v1::Access::Unspecified }.into(),
        country: equipment.country.unwrap_or_default(),
        channels: equipment.channels,
        ..Default::default()
    };
    if options.is_for_stock_routers() {
        set_routing(&mut topology, &survey, options, notes);
    }
    let mut all_demands = Vec::new();
    for ((site, radios), is_kept) in survey.sites.iter().zip(equipment.radios).zip(is_kept) {
        if is_kept {
            notes.account.use_record(site.record);
            let mut node = node(site, radios, options, notes);
            if !node.radios.is_empty() {
                if ground.is_some() {
                    antennas::mount(site, &mut node, options, notes);
                }
                node.transmission_range_m = site.transmission_range_m.or(options.transmission_range_m);
                if has_ranges {
                    set_ranges(&mut node, site, options, notes);
                }
            }
            topology.nodes.push(node);
            all_demands.extend(demands::of(site, options, notes));
        }
    }
    if all_demands.is_empty() {
        return Err("no node asks for any traffic: each is a gateway, or has demands of 0".into());
    }
    for (ends, direction) in &directions {
        let link = link(ends.map(|end| &survey.sites[end]), direction, &topology.channels, options, notes);
        topology.links.push(v1::Link { radio_pairs: equipment.pairs.remove(ends).unwrap_or_default(), ..link });
    }
    if let Some(signals) = signals {
        let model = Some(Model::Sinr(signals.model(&survey, &topology, options, notes)));
        topology.interference = Some(v1::Interference { model, ..Default::default() });
    }
    if survey.links.is_none() {
        if survey.sites.iter().flat_map(|site| &site.antennas).any(|antenna| antenna.tuning.is_some()) {
            notes.assume(changed_by(
                "a site's radio keeps its stated channel or band, and is linked only within it",
                [field::COLUMNS.entry("NAME", "ignore")],
            ));
        }
        if ground.is_none() {
            topology.rate_table = distance_rates::table(&topology.nodes, options, notes);
        }
    }
    let terrain = ground.map(|ground| {
        over_terrain::apply(
            &mut topology,
            (&survey, &measured),
            equipment.frequencies,
            (ground, options, budget),
            notes,
        )
    });
    let (terrain, reasons) = terrain.transpose()?.unzip();
    let mut scenario =
        v1::Scenario { name: survey.name, topology: Some(topology), demands: all_demands, constraints: None, terrain };
    let stranded = demands::stranded(&scenario, budget)?;
    if survey.links.is_some() && ground.is_none() {
        demands::drop(&mut scenario, &stranded, notes);
    } else {
        demands::excuse(&mut scenario, &stranded, &reasons.unwrap_or_default(), notes);
    }
    Ok(scenario)
}

/// Repairs the list of sites, and refuses a survey of which nothing can come.
fn prepare(survey: &mut Survey, options: &Options, has_terrain: bool, notes: &mut Notes) -> Result<(), Fault> {
    if options.include_planned == Some(true) {
        survey.include_planned();
    }
    survey.merge_duplicates(has_terrain, notes);
    survey.fold_prefixes(notes);
    if survey.sites.is_empty() {
        return Err("it lists no nodes".into());
    }
    if let (None, Some(fault), false) = (&survey.links, &survey.unread_links, options.links_by_distance()) {
        return Err(fault
            .clone()
            .remedy(phrase!("link the nodes in range of each other with ", field::LINKS_BY_DISTANCE)));
    }
    if !survey.sites.iter().any(Site::is_up) && survey.sites.iter().any(|site| site.state == State::Planned) {
        return Err(Fault::new("none of its nodes works today")
            .remedy(phrase!("plan those that are only planned with ", field::INCLUDE_PLANNED)));
    }
    if options.demand_by_clients == Some(true) && survey.sites.iter().all(|site| site.clients.is_none()) {
        return Err(Fault::new("no node states its clients").remedy(phrase!("leave out ", field::DEMAND_BY_CLIENTS)));
    }
    Ok(())
}

fn no_link_left(notes: &Notes) -> Fault {
    let losses = notes.account.left_out(Kind::Links).map(|(_, it)| phrase!(format!("{} are ", it.count), it.phrase()));
    let cause = match notes.account.listed(Kind::Links) {
        0 => "its list of links is empty".into(),
        listed => phrase!(format!("none of its {listed} links is left: "), Phrase::joined(losses, "; ")),
    };
    Fault::new(cause)
        .remedy(phrase!("to link the nodes in range of each other instead, give ", field::LINKS_BY_DISTANCE))
}

fn set_routing(topology: &mut v1::Topology, survey: &Survey, options: &Options, notes: &mut Notes) {
    let given = Some(options.routing()).filter(|&it| it != Routing::Unspecified);
    let Some(routing) = given.or(survey.routing) else {
        notes.warn_once(changed_by(
            "nothing tells who chooses the routes, so the plan will; if the mesh does, name its protocol",
            [field::ROUTING],
        ));
        return;
    };
    if given.is_none() {
        notes.assume(changed_by(
            format!("the mesh chooses its own routes, by {}", word_of_choice(routing.as_str_name())),
            [field::ROUTING],
        ));
    }
    topology.set_routing(routing);
    if survey.is_gluon && matches!(routing, Routing::BatmanIv | Routing::BatmanV) {
        notes.assume(format!("batman-adv's hop penalty is {GLUON_HOP_PENALTY}, as in Gluon"));
        topology.hop_penalty = Some(GLUON_HOP_PENALTY);
    }
}

fn note_rates(survey: &Survey, directions: &Directions, options: &Options, notes: &mut Notes) {
    let (rate, links) = (options.radio_rate(), || survey.links.iter().flatten());
    if options.is_for_stock_routers() {
        notes.assume(format!(
            "radio rates are PHY rates, and become goodput: {rate} Mbit/s carry {:.1}",
            options.carried(rate)
        ));
    }
    if !options.adds_up_signals() && links().any(|link| link.rate_mbps.is_some() && link.quality != [None; 2]) {
        notes.assume("where a link states a rate and a quality, they are multiplied");
    }
    if !directions.is_empty() && directions.values().all(|direction| direction.medium != Medium::Radio) {
        let mut warning = Phrase::from("there is no radio link, so there are no channels to plan");
        if links().any(|link| link.medium == Medium::Other) {
            let as_radio = field::OTHER_LINKS.choice(v1::OtherLinks::Radio.as_str_name());
            warning = phrase!(warning, "; ", as_radio, " reads links of the type \"other\" as radio");
        }
        notes.warn_once(warning);
    }
}

fn interference(
    survey: &Survey,
    directions: &mut Directions,
    options: &Options,
    notes: &mut Notes,
) -> v1::Interference {
    let is_unplaced = |site: &usize| survey.sites[*site].position.is_none();
    let radio_ends = directions.iter().filter(|(_, it)| it.medium == Medium::Radio).flat_map(|(&ends, _)| ends);
    let (unplaced, placed): (HashSet<_>, HashSet<_>) = radio_ends.partition(is_unplaced);
    let by_hops = v1::HopCount { hops: options.hops.unwrap_or(HOPS) };
    let rule =
        changed_by(format!("links up to {} hops apart conflict", by_hops.hops), [field::HOPS, field::INTERFERENCE]);
    let mut interference = v1::Interference { model: Some(Model::RtsCts(v1::RtsCts {})), ..Default::default() };
    let has_no_positions = !options.has_interference_model() && placed.is_empty() && !unplaced.is_empty();
    if has_no_positions || options.interference() == v1::ImportedInterference::HopCount {
        notes.assume(phrase!(
            "hop-count interference: ",
            rule,
            format!("; {} wireless nodes have no position", unplaced.len())
        ));
        interference.model = Some(Model::HopCount(by_hops));
        return interference;
    }
    notes.assume(changed_by("RTS/CTS interference, by distance", [field::INTERFERENCE]));
    if !options.has_interference_model() && !unplaced.is_empty() {
        notes.assume(phrase!(format!("around the {} wireless nodes without a position, ", unplaced.len()), rule));
        interference.where_unplaced = Some(by_hops);
        return interference;
    }
    directions.retain(|ends, direction| {
        let is_lost = direction.medium == Medium::Radio && ends.iter().any(is_unplaced);
        if is_lost {
            let name = ends.map(|end| survey.sites[end].id.as_str()).join(" - ");
            for leg in &direction.legs {
                notes.account.leave_out(leg.record, "radio links of nodes without a position", &name);
            }
        }
        !is_lost
    });
    interference
}

fn node(site: &Site, radios: Vec<v1::Radio>, options: &Options, notes: &mut Notes) -> v1::Node {
    let mut node = v1::Node {
        id: site.id.clone(),
        label: site.label.clone(),
        position: site.position,
        address: site.ipv4_address(),
        radios,
        ..Default::default()
    };
    if site.is_cpe && !site.is_gateway {
        notes.assume_for("a customer's device does not relay", &site.id);
        node.set_role(v1::Role::Cpe);
    }
    if site.is_gateway {
        let capacity_mbps = site.backhaul_mbps.or(options.backhaul_mbps);
        if site.backhaul_mbps.is_none() {
            notes.use_default(changed_by(
                format!(
                    "a gateway's backhaul is {}",
                    capacity_mbps.map_or("unlimited".to_owned(), |it| format!("{it} Mbit/s"))
                ),
                [field::BACKHAUL_MBPS],
            ));
        }
        node.gateway = Some(v1::Gateway { capacity_mbps });
    }
    node
}

fn set_ranges(node: &mut v1::Node, site: &Site, options: &Options, notes: &mut Notes) {
    let sends = site.transmission_range_m.unwrap_or(options.transmission_range());
    if site.transmission_range_m.is_none() {
        notes.use_default(changed_by(format!("nodes send {sends} m far"), [field::TRANSMISSION_RANGE_M]));
    }
    if site.interference_range_m.is_none() {
        let reach =
            options.interference_range_m.map_or("twice as far as they send".to_owned(), |it| format!("{it} m far"));
        notes.use_default(changed_by(format!("nodes disturb {reach}"), [field::INTERFERENCE_RANGE_M]));
    }
    node.transmission_range_m = Some(sends);
    node.interference_range_m = site.interference_range_m.or(options.interference_range_m).or(Some(2.0 * sends));
}

fn link(
    ends: [&Site; 2],
    direction: &Direction,
    channels: &[v1::Channel],
    options: &Options,
    notes: &mut Notes,
) -> v1::Link {
    let [source, target] = ends.map(|site| site.id.clone());
    for leg in &direction.legs {
        if leg.is_in_scenario {
            notes.account.use_record(leg.record);
        } else {
            let reason = ("further links between two nodes that have no radios left for them", field::RADIOS);
            notes.account.leave_out(leg.record, reason, format_args!("{source} - {target}"));
        }
    }
    let capacity_mbps = ((direction.legs[0].rate_mbps * 1e3).round() / 1e3).max(1e-3);
    let wired = direction.medium == Medium::Cable;
    v1::Link {
        source,
        target,
        capacity_mbps,
        channel_rates: measurements::busy_rates(ends, capacity_mbps, if wired { &[] } else { channels }, notes),
        wired,
        quality: options.is_for_stock_routers().then(|| direction.legs[0].stated_quality()),
        ..Default::default()
    }
}
