//! Orders the runs of a schedule by the nearest-neighbour rule for a travelling salesman.

use super::runs::{Run, Tunings};
use crate::solve::problem::Instance;

/// The rule takes time in proportion to runs² × radios. Beyond this, which is about 40 ms, the runs keep their order.
const MOST_WORK: usize = 2_000_000_000;

/// Marks an idle radio. Channels are told apart by a byte, which is exact enough for choosing an order.
const IDLE: u8 = u8::MAX;

/// Always goes on with the run that makes the fewest radios switch.
pub fn nearest_first(instance: &Instance, runs: &mut Vec<Run>) {
    let tunings = Tunings::after(instance, runs);
    if runs.len().pow(2).saturating_mul(tunings.radio_count()) > MOST_WORK {
        return;
    }
    let mut left = Vec::new();
    let mut tuned = vec![0; tunings.radio_count()];
    for run in std::mem::take(runs) {
        let mut channels = vec![IDLE; tuned.len()];
        for &option in &run.0 {
            let channel = usize::from(instance.link_channels[option.link_channel].channel);
            for radio in instance.radios_of(option) {
                channels[tunings.place(radio)] = (channel % usize::from(IDLE)) as u8;
            }
        }
        tune(&mut tuned, &channels);
        left.push((channels, run));
    }
    // No radio is tuned to `IDLE`, so a run's busy radios either agree with `tuned` or switch.
    let switches = |tuned: &[u8], (channels, (set, _)): &(Vec<u8>, Run)| 2 * set.len() - agreements(tuned, channels);
    while let Some(place) = (0..left.len()).min_by_key(|&place| switches(&tuned, &left[place])) {
        let (channels, run) = left.remove(place);
        tune(&mut tuned, &channels);
        runs.push(run);
    }
}

fn tune(tuned: &mut [u8], channels: &[u8]) {
    for (now, &then) in tuned.iter_mut().zip(channels) {
        *now = if then == IDLE { *now } else { then };
    }
}

fn agreements(one: &[u8], other: &[u8]) -> usize {
    // Sums that fit a byte let the compiler compare a whole vector at a time.
    const CHUNK: usize = 224;
    let in_chunk = |(one, other): (&[u8], &[u8])| one.iter().zip(other).map(|(a, b)| u8::from(a == b)).sum::<u8>();
    one.chunks(CHUNK).zip(other.chunks(CHUNK)).map(in_chunk).map(usize::from).sum()
}
