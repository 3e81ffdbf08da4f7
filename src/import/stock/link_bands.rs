//! Works out the band of each radio link, which most maps do not state.
//!
//! Both ends of a link are in one band, an interface has one band, and the two interfaces of a dual-band router have
//! different ones. So each band that is settled settles others, and stronger evidence gets to go first.

use std::collections::{BTreeMap, BTreeSet};

use super::gluon;
use crate::{
    api::{changed_by, field},
    files::simplified,
    import::{
        Notes,
        directions::Directions,
        survey::{Medium, Site},
    },
    radio::wifi::{channel::Band, models::Hardware},
};

/// What tells one of a router's interfaces from the others.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum InterfaceName {
    GluonRadio(u8),
    Address(String),
    /// The map names none, so this stands for whichever one leads to this site.
    Toward(usize),
}

struct Interface {
    site: usize,
    name: InterfaceName,
    links: Vec<usize>,
    band: Option<Band>,
}

/// One leg of a direction.
struct RadioLink {
    ends: [usize; 2],
    leg: usize,
    interfaces: Vec<usize>,
    /// Those that the hardware at both ends may have.
    possible: Vec<Band>,
    band: Option<Band>,
}

struct Inference<'a> {
    sites: &'a [Site],
    /// By site; absent if it is not known.
    hardware: &'a [Option<Hardware>],
    links: Vec<RadioLink>,
    interfaces: Vec<Interface>,
    /// By site: its interfaces that the map names.
    named: Vec<Vec<usize>>,
    /// By site: the bands that it is known to have.
    bands: Vec<BTreeSet<Band>>,
}

/// Gives every radio link a band, which is `usual` where nothing tells, and makes cables of those that can have none. Returns
/// the sites whose radios must stay as they are, since the map and their models do not fit together.
pub fn settle(
    sites: &[Site],
    hardware: &[Option<Hardware>],
    usual: Band,
    directions: &mut Directions,
    notes: &mut Notes,
) -> BTreeSet<(usize, Band)> {
    let mut inference = Inference::new(sites, hardware, directions);
    let certain = (0..inference.links.len()).filter_map(|link| match inference.links[link].possible[..] {
        [only] => Some((link, only)),
        _ => None,
    });
    inference.settle_links(certain.collect());
    let learnt = inference.radio0_by_model();
    inference.settle_gluon_radios(|site| learnt.get(&simplified(sites[site].models.first()?)).copied());
    inference.settle_gluon_radios(|site| hardware[site].as_ref()?.radio0);

    let name = |ends: [usize; 2]| ends.map(|end| sites[end].id.as_str()).join(" - ");
    for index in 0..inference.links.len() {
        let RadioLink { ends, ref possible, band, .. } = inference.links[index];
        if band.is_none() && !possible.is_empty() {
            let holders = |band: Band| ends.iter().filter(|&&end| inference.bands[end].contains(&band)).count();
            let band = if holders(usual.other()) > holders(usual) { usual.other() } else { usual };
            notes.assume_for(
                changed_by(
                    format!("links whose band nothing tells are at {} GHz", band.gigahertz()),
                    [field::SURVEYS, field::ANY_BAND],
                ),
                name(ends),
            );
            inference.settle_links(vec![(index, band)]);
        }
    }

    let mut doubtful = inference.with_several_interfaces_in_a_band();
    for link in &inference.links {
        let Some(direction) = directions.get_mut(&link.ends) else { continue };
        direction.legs[link.leg].band = link.band;
        // A link that loses packets may well be a radio link, and one of the models wrong.
        if link.band.is_none() && direction.legs[link.leg].quality < 1.0 {
            doubtful.extend(link.ends.into_iter().flat_map(|end| Band::ALL.map(|band| (end, band))));
        }
    }
    for (&ends, direction) in directions.iter_mut().filter(|(_, direction)| direction.medium == Medium::Radio) {
        if direction.legs.iter().any(|leg| leg.band.is_some()) {
            for leg in direction.legs.extract_if(.., |leg| leg.band.is_none()) {
                notes.account.leave_out(leg.record, "further links in a band that a router's model lacks", name(ends));
            }
            continue;
        }
        direction.medium = Medium::Cable;
        if ends[0] < ends[1] {
            notes.assume_for(
                changed_by("links between models that share no band are cables, at the same rate", [field::MODELS]),
                name(ends),
            );
        }
    }
    doubtful
}

impl<'a> Inference<'a> {
    fn new(sites: &'a [Site], hardware: &'a [Option<Hardware>], directions: &Directions) -> Self {
        let known_bands = |(site, known): (&Site, &Option<Hardware>)| {
            site.client_bands.iter().chain(known.iter().flat_map(|it| &it.bands)).copied().collect()
        };
        let bands = sites.iter().zip(hardware).map(known_bands).collect();
        let named = vec![Vec::new(); sites.len()];
        let mut inference = Self { sites, hardware, links: Vec::new(), interfaces: Vec::new(), named, bands };
        let mut places = BTreeMap::new();
        for (&ends, direction) in directions.iter().filter(|(_, direction)| direction.medium == Medium::Radio) {
            for (place, leg) in direction.legs.iter().enumerate() {
                let mut interfaces = Vec::new();
                for (end, site) in ends.into_iter().enumerate() {
                    let name = match &leg.interfaces[end] {
                        Some(address) => inference.name_of(site, address),
                        None if leg.band.is_none() => InterfaceName::Toward(ends[1 - end]),
                        None => continue,
                    };
                    let interface =
                        *places.entry((site, name.clone())).or_insert_with(|| inference.add_interface(site, name));
                    inference.interfaces[interface].links.push(inference.links.len());
                    interfaces.push(interface);
                }
                let is_possible = |&band: &Band| match leg.band {
                    Some(stated) => band == stated,
                    None => ends.iter().all(|&end| inference.may_have(end, band)),
                };
                let possible = Band::ALL.into_iter().filter(is_possible).collect();
                inference.links.push(RadioLink { ends, leg: place, interfaces, possible, band: None });
            }
        }
        inference
    }

    fn name_of(&self, site: usize, address: &str) -> InterfaceName {
        let number = self.sites[site].mac.as_ref().and_then(|mac| gluon::radio_number(mac, address));
        number.map_or_else(|| InterfaceName::Address(address.to_lowercase()), InterfaceName::GluonRadio)
    }

    fn add_interface(&mut self, site: usize, name: InterfaceName) -> usize {
        if !matches!(name, InterfaceName::Toward(_)) {
            self.named[site].push(self.interfaces.len());
        }
        self.interfaces.push(Interface { site, name, links: Vec::new(), band: None });
        self.interfaces.len() - 1
    }

    fn may_have(&self, site: usize, band: Band) -> bool {
        self.hardware[site].is_none() || self.bands[site].contains(&band)
    }

    /// Settles these links, and then all that follows from them.
    fn settle_links(&mut self, mut news: Vec<(usize, Band)>) {
        while !news.is_empty() {
            let mut interfaces = Vec::new();
            for (index, band) in news {
                let link = &mut self.links[index];
                if link.band.is_none() && link.possible.contains(&band) {
                    link.band = Some(band);
                    interfaces.extend(link.interfaces.iter().map(|&interface| (interface, band)));
                    for end in link.ends {
                        self.bands[end].insert(band);
                    }
                }
            }
            news = self.settle_interfaces(interfaces);
        }
    }

    /// Returns the links that these interfaces, and the other ones of their routers, would settle.
    fn settle_interfaces(&mut self, mut news: Vec<(usize, Band)>) -> Vec<(usize, Band)> {
        let (mut links, mut next) = (Vec::new(), 0);
        while let Some(&(index, band)) = news.get(next) {
            next += 1;
            let site = self.interfaces[index].site;
            if self.interfaces[index].band.is_some() || !self.may_have(site, band) {
                continue;
            }
            self.interfaces[index].band = Some(band);
            links.extend(self.interfaces[index].links.iter().map(|&link| (link, band)));
            if let [one, other] = self.named[site][..]
                && [one, other].contains(&index)
            {
                news.push((if index == one { other } else { one }, band.other()));
            }
        }
        links
    }

    /// The band of radio0, by model, as most of the settled interfaces have it.
    fn radio0_by_model(&self) -> BTreeMap<String, Band> {
        let mut votes: BTreeMap<String, i64> = BTreeMap::new();
        for Interface { site, name, band, .. } in &self.interfaces {
            if let (InterfaceName::GluonRadio(number @ 0..2), Some(band), Some(model)) =
                (name, band, self.sites[*site].models.first())
            {
                let is_radio0_low = (*band == Band::Ghz2) == (*number == 0);
                *votes.entry(simplified(model)).or_default() += if is_radio0_low { 1 } else { -1 };
            }
        }
        let decided = votes.into_iter().filter(|&(_, lead)| lead != 0);
        decided.map(|(model, lead)| (model, if lead > 0 { Band::Ghz2 } else { Band::Ghz5 })).collect()
    }

    fn settle_gluon_radios(&mut self, radio0_of: impl Fn(usize) -> Option<Band>) {
        let band_of = |(index, interface): (usize, &Interface)| match interface.name {
            InterfaceName::GluonRadio(0) => Some((index, radio0_of(interface.site)?)),
            InterfaceName::GluonRadio(1) => Some((index, radio0_of(interface.site)?.other())),
            _ => None,
        };
        let interfaces = self.interfaces.iter().enumerate().filter_map(band_of).collect();
        let links = self.settle_interfaces(interfaces);
        self.settle_links(links);
    }

    /// A script could not tell such radios apart. Of a known model they are taken for one radio with two interfaces,
    /// unless Gluon numbers them apart.
    fn with_several_interfaces_in_a_band(&self) -> BTreeSet<(usize, Band)> {
        let (mut seen, mut found) = (BTreeSet::new(), BTreeSet::new());
        for interface in self.named.iter().flatten().map(|&index| &self.interfaces[index]) {
            let is_radio =
                self.hardware[interface.site].is_none() || matches!(interface.name, InterfaceName::GluonRadio(_));
            if let Some(band) = interface.band
                && is_radio
                && !seen.insert((interface.site, band))
            {
                found.insert((interface.site, band));
            }
        }
        found
    }
}
