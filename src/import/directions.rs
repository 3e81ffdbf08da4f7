//! From links as listed to one entry for each direction between two sites.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::{
    Notes, Options,
    account::{Reason, RecordId},
    survey::{Connection, Medium, State, Survey},
};
use crate::{
    api::{changed_by, field, v1::OtherLinks},
    files::simplified,
    radio::wifi::channel::{Band, WifiChannel},
};

/// No two routers have more radio links between them; of more, the fastest stay.
const MOST_LEGS: usize = 64;

/// One way from one site to another. Two routers may have several by radio, as on two bands.
pub struct Leg {
    pub record: RecordId,
    /// Not so if the routers turn out to have no radios left for it.
    pub is_in_scenario: bool,
    pub rate_mbps: f64,
    /// From 0 to 1. The rate has it counted in.
    pub quality: f64,
    pub band: Option<Band>,
    pub channel: Option<WifiChannel>,
    pub interfaces: [Option<String>; 2],
    /// It is only the way back of a listed one.
    is_implied: bool,
}

impl Leg {
    /// Its quality, rounded for a scenario.
    pub fn stated_quality(&self) -> f64 {
        ((self.quality * 1e3).round() / 1e3).clamp(1e-3, 1.0)
    }
}

pub struct Direction {
    /// Radio or cable.
    pub medium: Medium,
    /// The fastest first.
    pub legs: Vec<Leg>,
}

/// By the places of the ends in [`Survey::sites`].
pub type Directions = BTreeMap<[usize; 2], Direction>;

impl Direction {
    /// A cable replaces radios. Of two legs between the same radios, the listed or faster one stays.
    fn add(&mut self, medium: Medium, leg: Leg) {
        let is_same = |known: &Leg| {
            medium == Medium::Cable
                || (&known.interfaces, known.band, known.channel) == (&leg.interfaces, leg.band, leg.channel)
        };
        if medium > self.medium {
            *self = Self { medium, legs: Vec::new() };
        }
        let rank = |it: &Leg| (!it.is_implied, it.rate_mbps);
        match self.legs.iter_mut().find(|known| is_same(known)) {
            _ if medium < self.medium => {}
            Some(known) if rank(&leg) > rank(known) => *known = leg,
            Some(_) => {}
            None => self.legs.push(leg),
        }
        self.legs.sort_by(|a, b| b.rate_mbps.total_cmp(&a.rate_mbps));
        self.legs.truncate(MOST_LEGS);
    }
}

/// Finds the site that a link or a measurement names.
pub struct SiteFinder<'a> {
    survey: &'a Survey,
    exactly: HashMap<&'a str, Option<usize>>,
    loosely: HashMap<String, Option<usize>>,
}

impl<'a> SiteFinder<'a> {
    pub fn new(survey: &'a Survey) -> Self {
        let (exactly, mut loosely) = (survey.index(), HashMap::<String, Option<usize>>::new());
        for (name, &place) in &exactly {
            loosely
                .entry(simplified(name))
                .and_modify(|known| *known = known.filter(|&it| Some(it) == place))
                .or_insert(place);
        }
        Self { survey, exactly, loosely }
    }

    /// Its place in [`Survey::sites`].
    pub fn find(&self, name: &str, notes: &mut Notes) -> Option<usize> {
        match self.exactly.get(name) {
            Some(&place) => place,
            // In an address, the dots matter.
            None if !name.contains(char::is_alphabetic) => None,
            None => {
                let place = (*self.loosely.get(&simplified(name))?)?;
                notes.assume_for(
                    "names that differ only in case or punctuation mean the same node",
                    format_args!("{name} for {}", self.survey.sites[place].id),
                );
                Some(place)
            }
        }
    }
}

/// The links that work. Tunnels are not links of the mesh: they mark their ends as gateways.
pub fn of(survey: &mut Survey, options: &Options, notes: &mut Notes) -> Directions {
    let (min_quality, finder) = (options.least_quality(), SiteFinder::new(survey));
    let (mut directions, mut uplinks, mut added) = (Directions::new(), BTreeSet::new(), Vec::new());
    for link in survey.links.iter().flatten() {
        let best_quality = link.quality[0].unwrap_or(1.0).max(link.quality[1].unwrap_or(0.0));
        let reason: Reason = match link.ends.each_ref().map(|end| finder.find(end, notes)) {
            [None, _] | [_, None] => "links to a node that is not listed".into(),
            [a, b] if a == b => "links from a node to itself".into(),
            _ if link.state == State::Down => "links that are down".into(),
            _ if link.state == State::Planned => ("links that are only planned", field::INCLUDE_PLANNED).into(),
            [Some(a), Some(b)] if !survey.sites[a].is_up() || !survey.sites[b].is_up() => {
                "links to a node that is offline or only planned".into()
            }
            [Some(a), Some(b)] if link.medium == Medium::Tunnel => {
                uplinks.extend([a, b]);
                "VPN links, which only mark their nodes as gateways".into()
            }
            _ if options.links_by_distance == Some(true) => "links that those by distance replace".into(),
            _ if best_quality < min_quality || best_quality == 0.0 || link.rate_mbps == Some(0.0) => {
                ("broken links", field::MIN_QUALITY).into()
            }
            [Some(a), Some(b)] => {
                add(&mut directions, [a, b], link, options, min_quality, notes);
                added.push(link);
                continue;
            }
        };
        notes.account.leave_out(link.record, reason, link.ends.join(" - "));
    }
    let kept: HashSet<RecordId> =
        directions.values().flat_map(|direction| &direction.legs).map(|leg| leg.record).collect();
    for link in added.into_iter().filter(|link| !kept.contains(&link.record)) {
        notes.account.leave_out(link.record, "repeated links, of which the best is kept", link.ends.join(" - "));
    }
    for (place, site) in survey.sites.iter().enumerate().filter(|(_, site)| site.is_up()) {
        let Some(server) = &site.server_hop else { continue };
        let server = finder.exactly.get(server.as_str()).copied().flatten();
        if server.is_none_or(|server| !directions.contains_key(&[place, server])) && uplinks.insert(place) {
            notes
                .assume_for("nodes whose gateway_nexthop is a VPN server, or no listed router, are gateways", &site.id);
        }
    }
    for site in uplinks {
        survey.sites[site].is_gateway = true;
    }
    directions
}

fn add(
    directions: &mut Directions,
    [a, b]: [usize; 2],
    link: &Connection,
    options: &Options,
    min_quality: f64,
    notes: &mut Notes,
) {
    let medium = match (link.medium, options.other_links()) {
        (Medium::Other, OtherLinks::Radio) => Medium::Radio,
        (Medium::Other, _) => {
            notes.assume(changed_by("links of the type \"other\" are cables", [field::OTHER_LINKS]));
            Medium::Cable
        }
        (medium, _) => medium,
    };
    if !link.states_medium {
        notes.use_default("a link of no known type is a radio link");
    }
    if link.rate_mbps.is_none() && link.quality[0].is_none() {
        notes.use_default("a link that states neither rate nor quality is perfect");
    }
    if link.rate_mbps.is_none() && medium == Medium::Cable {
        notes.use_default(changed_by(
            format!("a cable's rate is its quality times {} Mbit/s", options.wired_rate()),
            [field::WIRED_MBPS],
        ));
    } else if link.rate_mbps.is_none() {
        notes.use_default(changed_by(
            format!("a radio link's rate is its quality times {} Mbit/s", options.radio_rate()),
            [field::RATE_MBPS],
        ));
    }
    if link.rate_mbps.is_some() && link.width_mhz.is_some_and(|width| width > 20.0) {
        notes.assume("a rate on a wide channel is that of the whole channel; the scenario has the part of 20 MHz");
    }
    let perfect = match medium {
        Medium::Cable => link.rate_mbps.unwrap_or(options.wired_rate()),
        // A scenario's rates are those on one base channel.
        _ => link.rate_mbps.map_or(options.carried(options.radio_rate()), |rate| {
            options.carried(rate) / link.width_mhz.map_or(1.0, |width| options.gain_of(width as usize))
        }),
    };
    let (along, [here, there]) = (link.quality[0].unwrap_or(1.0), link.interfaces.clone());
    let mut add = |ends, quality: f64, interfaces, is_implied| {
        let (band, channel) = (link.channel.map(WifiChannel::band).or(link.band), link.channel);
        let quality = quality.max(min_quality);
        let leg = Leg {
            record: link.record,
            is_in_scenario: true,
            rate_mbps: perfect * quality,
            quality,
            band,
            channel,
            interfaces,
            is_implied,
        };
        directions.entry(ends).or_insert(Direction { medium, legs: Vec::new() }).add(medium, leg);
    };
    add([b, a], link.quality[1].unwrap_or(along), [there.clone(), here.clone()], link.quality[1].is_none());
    add([a, b], along, [here, there], false);
}
