//! Makes the SINR model of the signals that a file has measured.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    ops::RangeInclusive,
};

use super::{
    Notes, Options,
    directions::{Directions, SiteFinder},
    survey::{Medium, Survey},
};
use crate::{
    api::{Fault, changed_by, field, phrase, v1, v1::RateStandard},
    radio::{propagation::Measured, wifi::rates::Phy},
};

/// What a radio can report of a signal.
pub const RECEIVED_DBM: RangeInclusive<f64> = -150.0..=-1e-9;

/// By the places of a sender and a receiver in [`Survey::sites`], and by channel if that is known: each measurement in dBm.
pub struct Measurements(BTreeMap<[usize; 2], BTreeMap<Option<String>, Vec<f64>>>);

/// The user's rate is only a limit here, and does not tell the standard.
fn phy(survey: &Survey, options: &Options) -> Phy {
    let has_surveyed_radios = survey.sites.iter().flat_map(|site| &site.measured).any(|radio| !radio.heard.is_empty());
    let usual = survey.standard.or(has_surveyed_radios.then_some(RateStandard::WifiN));
    let stated = Some(options.rate_standard()).filter(|&it| it != RateStandard::Unspecified);
    Phy::fitting(stated.or(usual).unwrap_or_default(), options.streams, None)
}

/// The same options, with the channels of a trace unless the user has named others. Wi-Fi's would make no sense for it.
pub fn with_measured_channels(survey: &Survey, options: &Options) -> Options {
    let channels = BTreeSet::from_iter(survey.signals.iter().filter_map(|heard| heard.channel.as_ref()));
    let mut options = options.clone();
    if options.channels.is_empty() {
        options.channels = channels.into_iter().cloned().collect();
        // They are numbers, which then stand in their order.
        options.channels.sort_by_key(String::len);
    }
    options
}

/// Lets the signals choose the rates. A link's stated rate is then only a limit, and its quality only says whether it works.
pub fn leave_rates_to_signals(survey: &mut Survey, options: &Options, notes: &mut Notes) {
    let fastest = Some(phy(survey, options).top_mbps());
    notes.assume(
        "a radio link's signal sets its rate, up to any that the file states; its quality only says whether it works",
    );
    for link in survey.links.iter_mut().flatten().filter(|link| link.medium == Medium::Radio) {
        let works = |quality: f64| quality > 0.0 && quality >= options.least_quality();
        link.quality = link.quality.map(|quality| quality.map(|it| if works(it) { 1.0 } else { it }));
        if link.rate_mbps.is_none() {
            (link.rate_mbps, link.width_mhz) = (options.rate_mbps.or(fastest), None);
        }
    }
}

/// To a tenth of a dB.
fn mean(dbm: &[f64]) -> f64 {
    (dbm.iter().sum::<f64>() / dbm.len() as f64 * 10.0).round() / 10.0
}

impl Measurements {
    /// Also those of links that do not work, since their senders are still heard.
    pub fn of(survey: &Survey, notes: &mut Notes) -> Self {
        let (finder, mut all) = (SiteFinder::new(survey), Self(BTreeMap::new()));
        let mut find = |ends: &[String; 2]| Some([finder.find(&ends[0], notes)?, finder.find(&ends[1], notes)?]);
        for heard in &survey.signals {
            all.add(find(&heard.ends), heard.channel.clone(), heard.dbm);
        }
        let mut ways_back = Vec::new();
        for link in survey.links.iter().flatten().filter(|link| link.medium != Medium::Cable) {
            let Some([a, b]) = find(&link.ends) else { continue };
            let channel = link.channel.map(|channel| channel.primary().to_string());
            for (ends, dbm) in [[a, b], [b, a]].into_iter().zip(link.signals_dbm) {
                let Some(dbm) = dbm else { continue };
                all.add(Some(ends), channel.clone(), dbm);
                ways_back.push(([ends[1], ends[0]], channel.clone(), dbm));
            }
        }
        let radios = || {
            survey.sites.iter().enumerate().flat_map(|(place, it)| it.measured.iter().map(move |radio| (place, radio)))
        };
        let owners: HashMap<&String, usize> =
            radios().filter_map(|(place, radio)| Some((radio.interface.as_ref()?, place))).collect();
        for (receiver, radio) in radios() {
            for (address, dbm) in &radio.heard {
                let channel = Some(radio.channel.primary().to_string());
                let Some(sender) = owners.get(address).copied().or_else(|| finder.find(address, notes)) else {
                    notes.drop("signals of stations that are no router of the network", address);
                    continue;
                };
                all.add(Some([sender, receiver]), channel.clone(), *dbm);
                ways_back.push(([receiver, sender], channel, *dbm));
            }
        }
        ways_back.retain(|(ends, ..)| !all.0.contains_key(ends));
        for (ends, channel, dbm) in ways_back {
            notes.use_default("a signal that is given in one direction only is as strong in the other");
            all.add(Some(ends), channel, dbm);
        }
        all
    }

    fn add(&mut self, ends: Option<[usize; 2]>, channel: Option<String>, dbm: f64) {
        if let Some(ends) = ends.filter(|[a, b]| a != b) {
            self.0.entry(ends).or_default().entry(channel).or_default().push(dbm);
        }
    }

    /// The mean of each direction, over all channels.
    pub fn means(&self, survey: &Survey) -> Vec<Measured> {
        let of_direction = |(ends, by_channel): (&[usize; 2], &BTreeMap<_, Vec<f64>>)| Measured {
            ends: ends.map(|end| survey.sites[end].id.clone()),
            dbm: mean(&Vec::from_iter(by_channel.values().flatten().copied())),
        };
        self.0.iter().map(of_direction).collect()
    }

    /// Leaves out the radio links that have no signal, or too weak a one.
    pub fn keep_measured(
        &self,
        survey: &Survey,
        directions: &mut Directions,
        options: &Options,
        notes: &mut Notes,
    ) -> Result<(), Fault> {
        if self.0.is_empty() {
            let column = field::COLUMNS.entry("NAME", "signal");
            let remedy =
                phrase!("name the column of signals in dBm with ", column, ", or leave out ", field::INTERFERENCE);
            return Err(Fault::new("it has no signals between its nodes").remedy(remedy));
        }
        let phy = phy(survey, options);
        let needed =
            options.noise_dbm.unwrap_or(phy.noise_dbm()) + phy.least_sinr_db() + options.fade_margin_db.unwrap_or(0.0);
        directions.retain(|ends, direction| {
            let reason = match self.0.get(ends) {
                _ if direction.medium != Medium::Radio => return true,
                Some(by_channel) if by_channel.values().any(|dbm| mean(dbm) >= needed) => return true,
                Some(_) => "radio links that are too weak for any rate, and only interfere",
                None => "radio links without a signal",
            };
            let name = ends.map(|end| survey.sites[end].id.as_str()).join(" - ");
            for leg in &direction.legs {
                notes.account.leave_out(leg.record, reason, &name);
            }
            false
        });
        Ok(())
    }

    /// The model for the nodes and channels of `topology`.
    pub fn model(&self, survey: &Survey, topology: &v1::Topology, options: &Options, notes: &mut Notes) -> v1::Sinr {
        let on_air =
            BTreeSet::from_iter(topology.nodes.iter().filter(|node| !node.radios.is_empty()).map(|node| &node.id));
        let bases = BTreeSet::from_iter(topology.channels.iter().filter(|it| it.combines.is_empty()).map(|it| &it.id));
        let (mut signals, mut pairs) = (Vec::new(), 0);
        for (ends, by_channel) in &self.0 {
            let [source, target] = ends.map(|end| &survey.sites[end].id);
            if !on_air.contains(source) || !on_air.contains(target) {
                continue;
            }
            let signal = |channel: Option<String>, dbm: Vec<f64>| v1::Signal {
                source: source.clone(),
                target: target.clone(),
                dbm: Some(mean(&dbm)),
                channel,
                ..Default::default()
            };
            pairs += 1;
            signals.push(signal(None, by_channel.values().flatten().copied().collect()));
            for (channel, dbm) in by_channel.iter().filter(|_| by_channel.len() > 1) {
                signals.extend(
                    channel.as_ref().filter(|it| bases.contains(it)).map(|it| signal(Some(it.clone()), dbm.clone())),
                );
            }
        }

        let phy = phy(survey, options);
        notes.assume(changed_by(
            format!("interference adds up, with the rates of {}", phy.name()),
            [field::RATE_STANDARD, field::FADE_MARGIN_DB],
        ));
        notes.assume(
            "a signal is the mean of its measurements in dBm: on their own channel, and over all channels elsewhere",
        );
        let all_pairs = on_air.len() * on_air.len().saturating_sub(1);
        if pairs < all_pairs && options.unlisted_dbm.is_none() {
            notes.warn_once(phrase!(
                format!(
                    "only {pairs} of the {all_pairs} directions between nodes have a signal. A survey lists only the neighbours \
                     that it can decode, so weaker interferers are unknown and count as silent; to be safe, give the weakest \
                     signal that it would have recorded with "
                ),
                field::UNLISTED_DBM
            ));
        }
        let model = phy.sinr_model();
        v1::Sinr {
            noise_dbm: options.noise_dbm.or(model.noise_dbm),
            margin_db: options.fade_margin_db.unwrap_or(0.0),
            unlisted: options.unlisted_dbm.map(v1::sinr::Unlisted::UnlistedDbm),
            signals,
            ..model
        }
    }
}
