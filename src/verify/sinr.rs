//! Adds up the interference at each receiver in each slot, straight from the definition of the SINR model.

use std::collections::{BTreeMap, BTreeSet};

use super::{Rule, Violations};
use crate::model::{ChannelId, Network, NodeId, RateId, Scenario, Sinr, Slots, Transmission, decibels, holds_floor};

/// Slots are judged in batches with about this many transmissions in all, which bounds the memory.
const BATCH: usize = 1 << 20;

/// A schedule is not checked if that would add up more signals than this.
const MOST_SIGNALS: u64 = 20_000_000_000;

/// How one transmission arrives.
#[derive(Debug, Clone, Copy)]
pub struct Reception {
    pub rate: RateId,
    /// Its least SINR, and that as a multiple of what its rate needs.
    pub sinr: f64,
    pub margin: f64,
    /// The first slot with that SINR, and the other sender that is strongest then.
    pub slot: u64,
    pub interferer: Option<NodeId>,
    pub slots: u64,
    pub failing_slots: u64,
    /// The part of its capacity that is left if it falls back to the fastest rate that holds in each slot.
    pub part_left: f64,
}

/// A node's radio on a channel.
type Antenna = ((NodeId, u8), ChannelId);

/// Consecutive slots with the same transmissions.
struct Stretch {
    slots: Slots,
    active: Vec<usize>,
}

struct Judge<'a> {
    network: &'a Network,
    sinr: &'a Sinr,
    all: &'a [Transmission],
    senders: Vec<Antenna>,
    /// By transmission: its place in `senders`.
    sender_of: Vec<usize>,
    receptions: Vec<Option<Reception>>,
}

/// By transmission, how it arrives in its `runs`. Nothing for one without slots.
pub fn check(
    scenario: &Scenario,
    sinr: &Sinr,
    (all, runs): (&[Transmission], &[Vec<Slots>]),
    violations: &mut Violations,
) -> Vec<Option<Reception>> {
    let mut judge = Judge::new(&scenario.network, sinr, all);
    let mut events = Vec::new();
    for (index, runs) in runs.iter().enumerate() {
        events.extend(runs.iter().flat_map(|run| [(run.start, true, index), (run.end, false, index)]));
    }
    events.sort_unstable();

    let (mut active, mut batch, mut members, mut signals) = (BTreeSet::new(), Vec::new(), 0, 0);
    for (place, &(slot, begins, index)) in events.iter().enumerate() {
        _ = if begins { active.insert(index) } else { active.remove(&index) };
        if let Some(&(next, ..)) = events.get(place + 1).filter(|event| event.0 > slot) {
            let parts: usize =
                active.iter().map(|&it: &usize| scenario.network.channels[all[it].tuning.channel].parts.len()).sum();
            batch.push(Stretch { slots: slot..next, active: Vec::from_iter(active.iter().copied()) });
            (members, signals) = (members + active.len(), signals + (active.len() * parts) as u64);
        }
        if signals > MOST_SIGNALS {
            violations.add(Rule::Unproven, "schedule", "it is too large to add up its interference".to_owned());
            return vec![None; all.len()];
        }
        if members >= BATCH || place + 1 == events.len() {
            judge.judge(&std::mem::take(&mut batch));
            members = 0;
        }
    }
    judge.report(violations);
    judge.receptions
}

impl<'a> Judge<'a> {
    fn new(network: &'a Network, sinr: &'a Sinr, all: &'a [Transmission]) -> Self {
        let sender = |it: &Transmission| (it.radios(network)[0], it.tuning.channel);
        let senders = Vec::from_iter(BTreeSet::from_iter(all.iter().map(sender)));
        let sender_of = all.iter().map(|it| senders.partition_point(|&known| known < sender(it))).collect();
        Self { network, sinr, all, senders, sender_of, receptions: vec![None; all.len()] }
    }

    /// It goes receiver by receiver, so that each signal is worked out once and no table over all pairs is needed.
    fn judge(&mut self, batch: &[Stretch]) {
        let mut by_receiver: BTreeMap<Antenna, Vec<(usize, &Stretch)>> = BTreeMap::new();
        for stretch in batch {
            for &index in &stretch.active {
                let receiver = (self.all[index].radios(self.network)[1], self.all[index].tuning.channel);
                by_receiver.entry(receiver).or_default().push((index, stretch));
            }
        }
        for (receiver, duties) in by_receiver {
            let parts = &self.network.channels[receiver.1].parts;
            let mut heard = vec![vec![None; self.senders.len()]; parts.len()];
            for (index, stretch) in duties {
                let on_part =
                    |(&part, heard): (&ChannelId, &mut Vec<_>)| self.sinr_on(index, stretch, (receiver, part), heard);
                let worst = parts.iter().zip(&mut heard).map(on_part).min_by(|a, b| a.0.total_cmp(&b.0));
                if let Some((sinr, interferer)) = worst {
                    self.note(index, &stretch.slots, sinr, interferer);
                }
            }
        }
    }

    /// A transmission's SINR on one part of its channel, and the strongest other sender. `heard` keeps what this receiver
    /// gets from each sender on that part.
    fn sinr_on(
        &self,
        index: usize,
        stretch: &Stretch,
        ((receiver, channel), part): (Antenna, ChannelId),
        heard: &mut [Option<f64>],
    ) -> (f64, Option<NodeId>) {
        let mut power_of = |transmission: usize| {
            let (sender, sent) = self.senders[self.sender_of[transmission]];
            *heard[self.sender_of[transmission]].get_or_insert_with(|| {
                let share = self.network.share_on_part(sent, (channel, part));
                // A node that sends and receives on overlapping channels breaks another rule.
                let counts = share > 0.0 && sender.0 != receiver.0;
                if counts { share * self.sinr.signal(&self.network.nodes, [sender, receiver], part) } else { 0.0 }
            })
        };
        let (mut noise_and_interference, mut strongest) = (1.0, (0.0, None));
        for &other in stretch.active.iter().filter(|&&other| other != index) {
            let power = power_of(other);
            noise_and_interference += power;
            if power > strongest.0 {
                strongest = (power, Some(self.network.links[self.all[other].link].source));
            }
        }
        let (sender, parts) = (self.senders[self.sender_of[index]].0, self.network.channels[channel].parts.len());
        let signal = self.sinr.signal(&self.network.nodes, [sender, receiver], part) / parts as f64;
        (signal / noise_and_interference, strongest.1)
    }

    fn note(&mut self, index: usize, slots: &Slots, sinr: f64, interferer: Option<NodeId>) {
        let (rate, count) = (self.all[index].tuning.rate.unwrap_or(0.into()), slots.end - slots.start);
        let own = self.sinr.rates[rate];
        let now = Reception {
            rate,
            sinr,
            margin: sinr / own.min_sinr,
            slot: slots.start,
            interferer,
            slots: 0,
            failing_slots: 0,
            part_left: 1.0,
        };
        let known = self.receptions[index].get_or_insert(now);
        if sinr < known.sinr {
            (known.sinr, known.margin, known.slot, known.interferer) = (sinr, now.margin, now.slot, interferer);
        }
        let holds = holds_floor(sinr, own.min_sinr);
        let fallback = || self.sinr.fastest_at(sinr).map_or(0.0, |slower| self.sinr.rates[slower].mbps / own.mbps);
        known.slots += count;
        known.failing_slots += if holds { 0 } else { count };
        known.part_left += (if holds { 1.0 } else { fallback() } - known.part_left) * count as f64 / known.slots as f64;
    }

    fn report(&self, violations: &mut Violations) {
        let network = self.network;
        for (index, (transmission, reception)) in self.all.iter().zip(&self.receptions).enumerate() {
            let Some(worst) = reception.filter(|it| it.failing_slots > 0) else { continue };
            let (name, channel) =
                (network.link_name(transmission.link), &network.channels[transmission.tuning.channel].name);
            let lack = if worst.sinr > 0.0 {
                format!("lacks {:.2} dB", -decibels(worst.margin))
            } else {
                "has no signal".to_owned()
            };
            let cause = worst.interferer.map_or(String::new(), |node| {
                format!(", where {:?} is the strongest interferer", network.nodes[node].name)
            });
            let description = format!(
                "{name} on channel {channel:?} {lack} for {} Mbit/s in slot {}{cause}; it fails in {} of its {} slots",
                self.sinr.rates[worst.rate].mbps, worst.slot, worst.failing_slots, worst.slots
            );
            violations.add(Rule::RateTooHigh, format_args!("schedule.transmissions[{index}]"), description);
        }
    }
}
