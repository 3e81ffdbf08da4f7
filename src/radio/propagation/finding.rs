//! What the link budget says of two stations: their links, and how they disturb each other.

use super::{
    budget::LinkBudget,
    drawing::path_profile,
    path::{AntennaPair, Paths},
    rounded,
    station::Station,
};
use crate::{api::v1, radio::terrain::Profile};

/// Under the SINR model, signals are listed down to this far below the noise. Each weaker one adds less than a tenth to it.
pub const FAINTEST_DB: f64 = 10.0;

/// The numbers of a radio at each end. A number is absent if all radios of that node are alike.
pub type Radios = [Option<u32>; 2];

pub struct Finding {
    pub ends: [usize; 2],
    /// Whether the whole path has heights. If not, the pair gets no link, and disturbs as in free space.
    pub is_known: bool,
    /// Whether the first disturbs the second, and the reverse.
    pub disturbs: [bool; 2],
    /// Under the SINR model: how strongly their radios hear each other.
    pub signals: Vec<v1::Signal>,
    /// From the first to the second, which has the profile, and back.
    pub links: Option<Box<[v1::Link; 2]>>,
    /// For a pair that the map lists as linked: the radios that suit it best, and the path between their antennas.
    pub listed: Option<Box<(Radios, v1::PathProfile)>>,
}

/// Judges pairs of stations whose antennas have been aimed.
pub struct Judge<'a> {
    pub budget: &'a LinkBudget,
    pub stations: &'a [Station],
    pub lists_signals: bool,
}

/// By channel, the rate in each direction. Absent where the radios do not both have the channel.
type Rates = Vec<Option<[f64; 2]>>;

impl Judge<'_> {
    pub fn find(&self, ends: [usize; 2], profile: Option<&Profile>, is_listed: bool) -> Finding {
        let paths = Paths::new(self.stations, ends, profile, &self.budget.channels);
        let all = Vec::from_iter(paths.antenna_pairs(self.stations));
        let on_air = Vec::from_iter(all.iter().copied().filter(|pair| pair.antennas.iter().all(|it| it.is_aimed())));
        let signals = if self.lists_signals {
            on_air.iter().flat_map(|pair| self.signals(ends, pair)).collect()
        } else {
            Vec::new()
        };
        Finding {
            ends,
            is_known: profile.is_some(),
            disturbs: [0, 1].map(|sender| on_air.iter().any(|pair| self.disturbs(pair, sender))),
            signals,
            links: profile.and_then(|profile| self.links(ends, &all, profile)).map(Box::new),
            listed: profile.filter(|_| is_listed).and_then(|profile| self.listed(&all, profile)).map(Box::new),
        }
    }

    /// Any channel of the sender counts, since others may overlap it.
    fn disturbs(&self, pair: &AntennaPair, sender: usize) -> bool {
        let channels = (0..self.budget.channels.len()).filter(|&channel| pair.antennas[sender].has_channel[channel]);
        channels
            .filter_map(|channel| self.budget.signal_dbm(pair, sender, channel))
            .any(|dbm| dbm >= self.budget.noise_dbm())
    }

    /// In each direction, one for the sender's commonest kind of channel, and one more for each base channel of another kind.
    fn signals(&self, ends: [usize; 2], pair: &AntennaPair) -> Vec<v1::Signal> {
        let (channels, mut signals) = (&self.budget.channels, Vec::new());
        for sender in 0..2 {
            let is_sent_on = |base: &usize| {
                let mut own = channels.iter().zip(&pair.antennas[sender].has_channel).filter(|&(_, &has)| has);
                channels[*base].is_base() && own.any(|(channel, _)| channel.parts.contains(&channels[*base].id))
            };
            // The model has one noise for all base channels, so a narrow one's lower noise counts as a stronger signal.
            let signal_on =
                |base: usize| Some((base, self.budget.signal_dbm(pair, sender, base)? - channels[base].widening_db()));
            let bases = Vec::from_iter((0..channels.len()).filter(is_sent_on).filter_map(signal_on));
            if bases.iter().all(|&(_, dbm)| dbm < self.budget.noise_dbm() - FAINTEST_DB) {
                continue;
            }
            let likes = |&&(one, _): &&(usize, f64)| {
                bases.iter().filter(|&&(other, _)| channels[one].is_like(&channels[other])).count()
            };
            let Some(&(usual, usual_dbm)) = bases.iter().max_by_key(likes) else { continue };
            let signal = |channel: Option<String>, dbm: f64| v1::Signal {
                source: self.stations[ends[sender]].id.clone(),
                target: self.stations[ends[1 - sender]].id.clone(),
                // Rounding up keeps the rate that the link was given.
                dbm: Some(((dbm * 100.0).ceil() / 100.0).clamp(-250.0, 30.0)),
                source_radio: pair.antennas[sender].radio,
                target_radio: pair.antennas[1 - sender].radio,
                channel,
            };
            signals.push(signal(None, usual_dbm));
            let others = bases.iter().filter(|&&(base, _)| !channels[base].is_like(&channels[usual]));
            signals.extend(others.map(|&(base, dbm)| signal(Some(channels[base].id.clone()), dbm)));
        }
        signals
    }

    /// Two customers have nothing to send each other, and a customer's dish keeps to the peer that it has been given.
    fn may_link(&self, ends: [usize; 2], pair: &AntennaPair) -> bool {
        let accepts = |end: usize| {
            let (antenna, other) = (pair.antennas[end], (&self.stations[ends[1 - end]].id, pair.places[1 - end]));
            antenna.is_aimed() && antenna.peer.as_ref().is_none_or(|(id, place)| (id, *place) == other)
        };
        !ends.iter().all(|&end| self.stations[end].is_customer) && accepts(0) && accepts(1) && pair.face_each_other()
    }

    fn rates(&self, pair: &AntennaPair) -> Rates {
        let mut rates = vec![None; self.budget.channels.len()];
        for channel in pair.shared_channels() {
            rates[channel] = Some(self.budget.rates_mbps(pair, channel));
        }
        rates
    }

    /// A link has one rate on each channel, and one profile. So it takes the fastest pair of antennas, and each other pair that is
    /// at the same heights and as fast on the channels that they have in common.
    fn links(&self, ends: [usize; 2], pairs: &[AntennaPair], profile: &Profile) -> Option<[v1::Link; 2]> {
        let speed = |rates: &Rates| rates.iter().flatten().flatten().sum::<f64>();
        let mut working =
            Vec::from_iter(pairs.iter().filter(|pair| self.may_link(ends, pair)).map(|pair| (pair, self.rates(pair))));
        working.retain(|(_, rates)| speed(rates) > 0.0);
        working.sort_by(|a, b| speed(&b.1).total_cmp(&speed(&a.1)));
        let (heights_m, mut rates) = working.first().map(|(pair, rates)| (pair.path.heights_m, rates.clone()))?;
        let mut serving = Vec::new();
        for (pair, own) in working.iter().filter(|(pair, _)| pair.path.heights_m == heights_m) {
            if rates.iter().zip(own).all(|(known, own)| known.is_none() || own.is_none() || known == own) {
                rates = rates.iter().zip(own).map(|(known, own)| known.or(*own)).collect();
                serving.push(pair.antennas.map(|antenna| antenna.radio));
            }
        }

        let mut links = [0, 1].map(|sender| self.link(ends, sender, &rates));
        if serving.len() < pairs.iter().filter(|pair| pair.shared_channels().next().is_some()).count() {
            for (sender, link) in links.iter_mut().enumerate() {
                link.radio_pairs = serving.iter().flat_map(|&radios| self.radio_pairs(ends, radios, sender)).collect();
            }
        }
        let on_channel =
            self.budget.channels.iter().zip(&rates).filter_map(|(channel, rates)| Some((channel, (*rates)?[0])));
        let (fastest, _) = on_channel.max_by(|a, b| a.1.total_cmp(&b.1))?;
        links[0].profile = Some(path_profile(profile, heights_m, fastest.centre_mhz));
        Some(links)
    }

    /// Its capacity is its best rate on 20 MHz, and it lists the channels that differ from what that implies.
    fn link(&self, ends: [usize; 2], sender: usize, rates: &Rates) -> v1::Link {
        let shared =
            || self.budget.channels.iter().zip(rates).filter_map(|(channel, rates)| Some((channel, (*rates)?[sender])));
        let has_narrow = shared().any(|(channel, mbps)| channel.width_mhz <= 20.0 && mbps > 0.0);
        let narrow = shared().filter(|(channel, _)| channel.width_mhz <= 20.0 || !has_narrow);
        let capacity_mbps = rounded(narrow.map(|(channel, mbps)| mbps / channel.rate_factor).fold(0.0, f64::max), 3);
        let differing = shared().filter(|(channel, mbps)| (mbps - capacity_mbps * channel.rate_factor).abs() > 1e-6);
        v1::Link {
            source: self.stations[ends[sender]].id.clone(),
            target: self.stations[ends[1 - sender]].id.clone(),
            capacity_mbps,
            channel_rates: differing
                .map(|(it, rate_mbps)| v1::ChannelRate { channel: it.id.clone(), rate_mbps })
                .collect(),
            ..Default::default()
        }
    }

    /// The pairs that `radios` stand for, in the direction from the end `sender`.
    pub fn radio_pairs(&self, ends: [usize; 2], radios: Radios, sender: usize) -> Vec<v1::RadioPair> {
        let [sources, targets] =
            [sender, 1 - sender].map(|end| radios[end].map_or(0..self.stations[ends[end]].radios, |it| it..it + 1));
        let pair = |source_radio, target_radio| v1::RadioPair { source_radio, target_radio, ..Default::default() };
        sources.flat_map(|source| targets.clone().map(move |target| pair(source, target))).collect()
    }

    fn listed(&self, pairs: &[AntennaPair], profile: &Profile) -> Option<(Radios, v1::PathProfile)> {
        let spare_db = |pair: &AntennaPair| self.budget.prospect(pair).map_or(f64::NEG_INFINITY, |it| it.spare_db);
        let best = pairs.iter().max_by(|a, b| spare_db(a).total_cmp(&spare_db(b)))?;
        let channel = self.budget.channels.get(best.shared_channels().next().unwrap_or(0))?;
        Some((
            best.antennas.map(|antenna| antenna.radio),
            path_profile(profile, best.path.heights_m, channel.centre_mhz),
        ))
    }
}
