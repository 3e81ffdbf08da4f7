//! Checks by exhaustive search that no set of transmissions on one base channel is heavier than claimed, under SINR.
//!
//! Each sender of a set takes its heaviest transmission that has enough SINR. No sender helps another, so a set weighs at
//! most what any two parts of it weigh apart. The search goes through the senders from the last to the first, and uses
//! that to prune with what it has found for the later ones.

use std::collections::{HashMap, HashSet};

use super::flaw::{Flaw, Steps, check_price};
use crate::model::{ChannelId, Network, NodeId, TOLERANCE, WeightedRates};

/// The search of one limit is given up beyond this many senders or receivers, or this many steps.
const MOST_PORTS: usize = 2000;
const MOST_SEARCH_STEPS: u64 = 200_000_000;

/// It covers the errors of the sums of signals.
const ROUNDING: f64 = 1e-9;

/// A sender's own signal is taken out of a sum that holds it, which leaves an error of less than this part of that signal.
const CANCELLATION: f64 = 1e-12;

/// Going through this many transmissions of a sender, or receivers of a sum, counts as one step.
const ENTRIES_PER_STEP: usize = 128;

/// A radio that spreads its power over channels of one width.
struct Sender {
    node: NodeId,
    /// By receiver. A node cannot receive while it sends, so its signal at its own receivers is infinite.
    signals: Vec<f64>,
    /// The heaviest first.
    transmissions: Vec<Weighted>,
}

#[derive(Clone, Copy)]
struct Weighted {
    weight: f64,
    receiver: usize,
    /// The most interference that its rate bears.
    max_interference: f64,
}

/// A sender, and its transmissions from the first that still has enough SINR.
type Open<'a> = (usize, &'a [Weighted]);

pub fn check(
    network: &Network,
    (weights, part, most): (&[WeightedRates], ChannelId, f64),
    steps: &mut Steps,
) -> Result<(), Flaw> {
    check_price(most)?;
    let senders = senders(network, weights, part, steps)?;
    let silence = vec![0.0; senders.first().map_or(0, |sender| sender.signals.len())];
    let steps_per_sender = senders
        .iter()
        .map(|sender| sender.transmissions.len())
        .sum::<usize>()
        .div_ceil(ENTRIES_PER_STEP * senders.len().max(1));
    let mut search = Search {
        senders: &senders,
        suffix_weights: vec![0.0; senders.len()],
        heaviest: 0.0,
        steps_per_sender,
        steps: Steps(MOST_SEARCH_STEPS),
    };
    let alone: Vec<Open> = senders.iter().map(|sender| &sender.transmissions[..]).enumerate().collect();
    for first in (0..senders.len()).rev() {
        search.extend(&[], &silence, &alone[first..], search.heaviest)?;
        search.suffix_weights[first] = search.heaviest;
        Flaw::unless(
            search.heaviest <= most,
            format_args!("a set with enough SINR weighs more than the {most} that a limit states"),
        )?;
    }
    steps.spend((MOST_SEARCH_STEPS - search.steps.0) as usize)
}

/// In the order in which they are first listed.
fn senders(
    network: &Network,
    listed: &[WeightedRates],
    part: ChannelId,
    steps: &mut Steps,
) -> Result<Vec<Sender>, Flaw> {
    let sinr = network
        .sinr
        .as_ref()
        .ok_or(Flaw::False("a limit adds up interference, and the scenario does not".to_owned()))?;
    let (mut senders, mut sources, mut receivers, mut seen) =
        (Vec::new(), HashMap::new(), HashMap::new(), HashMap::new());
    for WeightedRates { link, channel, radios, weights } in listed {
        let (parts, ends) = (&network.channels[*channel].parts, network.links[*link].ends());
        let others: &mut HashSet<_> = seen.entry((link, channel)).or_default();
        let is_new = others.insert(radios) && (others.len() == 1 || !others.contains(&None));
        Flaw::unless(is_new, "a limit lists a transmission twice")?;
        Flaw::unless(parts.contains(&part), "a limit has a transmission that does not use its base channel")?;
        Flaw::unless(
            radios.is_some() || !sinr.names_radios(),
            "a limit leaves out the radios, and signals differ by radio",
        )?;
        Flaw::unless(weights.len() <= sinr.rates.len(), "a limit has more weights than there are rates")?;

        let ports =
            [0, 1].map(|end| (ends[end], radios.filter(|_| sinr.names_radios()).map_or(0, |radios| radios[end])));
        let counts = (sources.len(), receivers.len());
        let (sender, receiver) = (
            *sources.entry((ports[0], parts.len())).or_insert(counts.0),
            *receivers.entry(ports[1]).or_insert(counts.1),
        );
        if sender == senders.len() {
            senders.push(Sender { node: ends[0], signals: Vec::new(), transmissions: Vec::new() });
        }
        let signal = sinr.signal(&network.nodes, ports, part) / parts.len() as f64;
        for (&weight, rate) in weights.iter().zip(&sinr.rates) {
            check_price(weight)?;
            let max_interference = signal * (1.0 + TOLERANCE + ROUNDING) / rate.min_sinr - 1.0 + CANCELLATION * signal;
            senders[sender].transmissions.extend((weight > 0.0 && max_interference >= 0.0).then_some(Weighted {
                weight,
                receiver,
                max_interference,
            }));
        }
    }
    if senders.len().max(receivers.len()) > MOST_PORTS {
        return Err(Flaw::TooLarge);
    }
    steps.spend(16 * senders.len() * receivers.len())?;
    for (&(port, width), &place) in &sources {
        let Sender { signals, transmissions, .. } = &mut senders[place];
        transmissions.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        signals.resize(receivers.len(), f64::INFINITY);
        for (&other, &receiver) in receivers.iter().filter(|(other, _)| other.0 != port.0) {
            signals[receiver] = sinr.signal(&network.nodes, [port, other], part) / width as f64;
        }
    }
    senders.retain(|sender| !sender.transmissions.is_empty());
    Ok(senders)
}

struct Search<'a> {
    senders: &'a [Sender],
    /// By sender: no set of it and the later ones weighs more.
    suffix_weights: Vec<f64>,
    heaviest: f64,
    steps: Steps,
    steps_per_sender: usize,
}

impl<'a> Search<'a> {
    /// Goes through the sets that have the `members`, the first of the `candidates`, and any of the others. Those others
    /// add at most `later`. `heard` is the sum of the members' signals at each receiver.
    fn extend(&mut self, members: &[Open<'a>], heard: &[f64], candidates: &[Open<'a>], later: f64) -> Result<(), Flaw> {
        let newcomer = &self.senders[candidates[0].0];
        let mut members: Vec<Open> = members.iter().filter_map(|&it| self.beside(it, heard, newcomer)).collect();
        members.push(candidates[0]);
        let weight: f64 = members.iter().map(|(_, open)| open[0].weight).sum();
        self.heaviest = self.heaviest.max(weight);
        self.steps.spend(members.len() * self.steps_per_sender)?;
        if weight + later <= self.heaviest {
            return Ok(());
        }
        self.steps
            .spend((candidates.len() - 1) * members.len() * self.steps_per_sender + heard.len() / ENTRIES_PER_STEP)?;
        let heard: Vec<f64> = heard.iter().zip(&newcomer.signals).map(|(heard, signal)| heard + signal).collect();
        // A sender that would leave a member nothing is tried in the set without that member.
        let may_join = |&(place, open): &Open<'a>| {
            let (sender, first) =
                (&self.senders[place], open.iter().position(|it| heard[it.receiver] <= it.max_interference)?);
            let is_harmless = || members.iter().rev().all(|&member| self.beside(member, &heard, sender).is_some());
            (sender.node != newcomer.node && is_harmless()).then(|| (place, &open[first..]))
        };
        let candidates: Vec<Open> = candidates[1..].iter().filter_map(may_join).collect();
        let mut most = vec![0.0; candidates.len() + 1];
        for (place, &(sender, open)) in candidates.iter().enumerate().rev() {
            most[place] = self.suffix_weights[sender].min(open[0].weight + most[place + 1]);
        }
        for place in 0..candidates.len() {
            if weight + most[place] > self.heaviest {
                self.extend(&members, &heard, &candidates[place..], most[place + 1])?;
            }
        }
        Ok(())
    }

    /// What is left open to a member if `newcomer` sends too.
    fn beside(&self, (place, open): Open<'a>, heard: &[f64], newcomer: &Sender) -> Option<Open<'a>> {
        let own = &self.senders[place].signals;
        let is_borne = |it: &Weighted| {
            heard[it.receiver] - own[it.receiver] + newcomer.signals[it.receiver] <= it.max_interference
        };
        Some((place, &open[open.iter().position(is_borne)?..]))
    }
}
