//! Chooses which of a node's radios serves each transmission, so that they seldom switch channel.
//!
//! The searches for a schedule take any free radio. Which channel to give up for a new one is a paging problem with
//! restricted caches, and a beam search over the node's tunings solves it nearly exactly.

use super::runs::Run;
use crate::{
    model::MAX_RADIOS,
    solve::{
        problem::{Instance, radios_in},
        tuning::settings,
    },
};

settings! {
    /// The beam search for one node.
    BEAM: BeamSettings {
        /// It follows this many tunings at once, which for two radios is nearly all that are worth it.
        width: usize = 6,
        /// It tries this many ways to go on from each, since a node with many radios has countless ways.
        most_successors: usize = 12,
    }
}

/// The channel of each of a node's radios.
type Tuning = [u16; MAX_RADIOS];

const NEVER_TUNED: u16 = u16::MAX;

/// One end of a transmission in one run of like slots.
#[derive(Clone, Copy)]
struct Need {
    run: u32,
    member: u32,
    end: u8,
    channel: u16,
    /// The radios that can serve it, and the one that does.
    radios: u16,
    radio: u8,
}

impl Need {
    fn radio_in(&self, tuning: &Tuning) -> Option<u8> {
        radios_in(self.radios).find(|&radio| tuning[usize::from(radio)] == self.channel)
    }
}

#[derive(Clone, Copy)]
struct State {
    tuning: Tuning,
    switches: usize,
    /// The first need that it serves, and the place of the state that serves those before.
    first_need: usize,
    parent: usize,
}

/// Every transmission keeps its link, channel, slots and costs. Only the nodes that `may_retune` are changed.
pub fn reassign(instance: &Instance, runs: &mut [Run], may_retune: &[bool]) {
    let nodes = &instance.scenario.network.nodes;
    let has_choice: Vec<bool> = nodes.iter().zip(may_retune).map(|(node, &may)| may && node.radios.len() > 1).collect();
    let mut needs_by_node = vec![Vec::new(); nodes.len()];
    for (run, (set, _)) in (0..).zip(runs.iter()) {
        for (member, option) in (0..).zip(set) {
            let link_channel = &instance.link_channels[option.link_channel];
            let channel = usize::from(link_channel.channel) as u16;
            for end in (0..2).filter(|&end| has_choice[link_channel.ends[end]]) {
                let (radios, radio) = (link_channel.radios[end], option.radios[end]);
                needs_by_node[link_channel.ends[end]].push(Need {
                    run,
                    member,
                    end: end as u8,
                    channel,
                    radios,
                    radio,
                });
            }
        }
    }
    for needs in needs_by_node {
        let before = switches(&needs);
        if before == 0 {
            continue;
        }
        let reassigned = search(needs);
        if switches(&reassigned) < before {
            for need in reassigned {
                runs[need.run as usize].0[need.member as usize].radios[usize::from(need.end)] = need.radio;
            }
        }
    }
}

/// What the radios are left on at the end of a period, and so begin the next with.
fn last_tuning(needs: &[Need]) -> Tuning {
    let mut tuning = [NEVER_TUNED; MAX_RADIOS];
    for need in needs {
        tuning[usize::from(need.radio)] = need.channel;
    }
    tuning
}

fn switches(needs: &[Need]) -> usize {
    let (mut tuning, mut count) = (last_tuning(needs), 0);
    for need in needs {
        count += usize::from(std::mem::replace(&mut tuning[usize::from(need.radio)], need.channel) != need.channel);
    }
    count
}

fn differences(one: &Tuning, other: &Tuning) -> usize {
    one.iter().zip(other).filter(|(one, other)| one != other).count()
}

/// One node's needs in the order of time, with the radios of the best way that is found.
fn search(mut needs: Vec<Need>) -> Vec<Need> {
    let start = last_tuning(&needs);
    let mut states = vec![State { tuning: start, switches: 0, first_need: 0, parent: 0 }];
    let (mut beam, mut first_need) = (0..1, 0);
    let (mut candidates, mut tunings) = (Vec::new(), Vec::new());
    for at_once in needs.chunk_by(|a, b| a.run == b.run) {
        if !states[beam.clone()].iter().all(|state| serves(&state.tuning, at_once)) {
            for (parent, state) in beam.clone().zip(&states[beam.clone()]) {
                add_successors(&state.tuning, at_once, &mut tunings);
                for tuning in tunings.drain(..) {
                    let switches = state.switches + differences(&state.tuning, &tuning);
                    candidates.push(State { tuning, switches, first_need, parent });
                }
            }
            candidates.sort_by_key(|state| state.switches);
            beam = states.len()..states.len();
            for candidate in candidates.drain(..) {
                if beam.len() < BEAM.width && states[beam.clone()].iter().all(|it| it.tuning != candidate.tuning) {
                    states.push(candidate);
                    beam.end += 1;
                }
            }
        }
        first_need += at_once.len();
    }

    let best = beam.min_by_key(|&place| states[place].switches + differences(&states[place].tuning, &start));
    let mut state = &states[best.unwrap_or(0)];
    for (place, need) in needs.iter_mut().enumerate().rev() {
        while place < state.first_need {
            state = &states[state.parent];
        }
        need.radio = need.radio_in(&state.tuning).expect("a state serves all needs from its first to its child's");
    }
    needs
}

/// A node's transmissions at one time all have different channels, so no radio is counted twice.
fn serves(tuning: &Tuning, at_once: &[Need]) -> bool {
    at_once.iter().all(|need| need.radio_in(tuning).is_some())
}

/// Adds some tunings that serve these needs and differ little from `tuning`. There is always one.
fn add_successors(tuning: &Tuning, at_once: &[Need], found: &mut Vec<Tuning>) {
    let kept = at_once.iter().filter_map(|need| need.radio_in(tuning)).fold(0, |mask, radio| mask | 1 << radio);
    let mut tries = BEAM.most_successors * at_once.len();
    place(*tuning, at_once, kept, &mut tries, found);
    if found.is_empty() {
        // The present radios can serve the needs even where one that is tuned has to make way.
        let mut present = *tuning;
        for need in at_once {
            present[usize::from(need.radio)] = need.channel;
        }
        found.push(present);
    }
}

/// Tunes a radio that is not `taken` for each need that has none, in every way that `tries` allows.
fn place(tuning: Tuning, needs: &[Need], taken: u16, tries: &mut usize, found: &mut Vec<Tuning>) {
    let Some((need, rest)) = needs.split_first() else { return found.push(tuning) };
    if need.radio_in(&tuning).is_some() {
        return place(tuning, rest, taken, tries, found);
    }
    for radio in radios_in(need.radios & !taken) {
        if *tries == 0 {
            return;
        }
        *tries -= 1;
        let mut retuned = tuning;
        retuned[usize::from(radio)] = need.channel;
        place(retuned, rest, taken | 1 << radio, tries, found);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each run's channels, with the radios that can serve each. The first free one does.
    fn needs(runs: &[&[(u16, u16)]]) -> Vec<Need> {
        let mut needs = Vec::new();
        for (run, channels) in (0..).zip(runs) {
            let mut taken = 0;
            for &(channel, radios) in *channels {
                let radio = radios_in(radios & !taken).next().unwrap();
                taken |= 1 << radio;
                needs.push(Need { run, member: 0, end: 0, channel, radios, radio });
            }
        }
        needs
    }

    #[test]
    fn two_channels_get_a_radio_each() {
        let given = needs(&[&[(1, 0b11)], &[(2, 0b11)], &[(1, 0b11), (2, 0b11)], &[(2, 0b11), (1, 0b11)]]);
        assert_eq!((switches(&given), switches(&search(given))), (6, 0));
    }

    #[test]
    fn the_channel_that_is_needed_most_often_keeps_its_radio() {
        let given = needs(&[&[(1, 0b11)], &[(2, 0b11)], &[(1, 0b11)], &[(3, 0b11)], &[(1, 0b11)], &[(2, 0b11)]]);
        assert_eq!(switches(&search(given)), 2);
    }

    #[test]
    fn a_tuned_radio_makes_way_for_a_channel_that_only_it_has() {
        let found = search(needs(&[&[(1, 0b01)], &[(2, 0b01), (1, 0b11)], &[(3, 0b10)], &[(1, 0b01)]]));
        assert_eq!(Vec::from_iter(found.iter().map(|need| need.radio)), [0, 0, 1, 1, 0]);
    }
}
