//! Greedy scheduling (the paper's Algorithm 1), and shrinking airtime until it fits.

use super::{
    frame::Frame,
    timeline::{END_OF_TIME, Stretch, free_stretches, free_summed_stretches},
};
use crate::solve::problem::{Clock, Instance, LinkChannelId, Result, TxOption};

/// The resolution at which [`periods_needed`] stands in for continuous time.
const TICKS: f64 = (1 << 24) as f64;

const SHRINK_STEPS: usize = 6;

/// A share of time to place: a link-channel, on any of the given radios at each end.
#[derive(Clone, Copy)]
pub struct Claim {
    pub link_channel: LinkChannelId,
    pub radios: [u16; 2],
    /// α.
    pub share: f64,
}

/// Gives each claim in turn the earliest free slots before `end`, as many as `slots_for` its share or
/// as are left. Returns one past the last slot given.
pub fn place(frame: &mut Frame, claims: &[Claim], end: u64, slots_for: impl Fn(f64) -> u64) -> u64 {
    let mut length = 0;
    for claim in claims {
        let (mut wanted, free) = candidates(frame, claim, end, &slots_for);
        // One consecutive run is better than an earlier patchwork, unless it lengthens the schedule.
        let whole = free.iter().position(|it| it.slots.start + wanted <= it.slots.end.min(length));
        for stretch in &free[whole.unwrap_or(0)..] {
            let taken = wanted.min(stretch.slots.end - stretch.slots.start);
            if taken == 0 {
                break;
            }
            frame.book(stretch.option, stretch.slots.start..stretch.slots.start + taken);
            length = length.max(stretch.slots.start + taken);
            wanted -= taken;
        }
    }
    length
}

/// The number of slots that a claim wants, and the stretches that it may take them from.
fn candidates(frame: &Frame, claim: &Claim, end: u64, slots_for: impl Fn(f64) -> u64) -> (u64, Vec<Stretch>) {
    let &Claim { link_channel, radios, share } = claim;
    let Some((signals, free)) =
        frame.instance.signals.as_ref().zip(free_summed_stretches(frame, link_channel, radios, end))
    else {
        return (slots_for(share), free_stretches(frame, link_channel, radios, end));
    };
    // At the fastest rate that fits, a claim would leave no room for the interference of later ones.
    let slowdown = signals.steady_slowdown(&signals.links[link_channel]);
    let (wanted, mut found) = (slots_for(share / signals.rate_fraction(&signals.links[link_channel], slowdown)), 0);
    let steady = free
        .filter(|it| it.option.slowdown <= slowdown)
        .map(|it| Stretch { option: TxOption { slowdown, ..it.option }, ..it });
    let is_needed = |it: &Stretch| {
        let found_before = found;
        found += it.slots.end - it.slots.start;
        found_before < wanted
    };
    (wanted, steady.take_while(is_needed).collect())
}

/// How many periods the claims take if time can be divided at will.
pub fn periods_needed(instance: &Instance, claims: &[Claim]) -> f64 {
    place(&mut Frame::new(instance), claims, END_OF_TIME, |share| (share * TICKS) as u64) as f64 / TICKS
}

/// The slots for a share of `period`, rounded up but for numerical noise.
pub fn whole_slots(share: f64, period: f64) -> u64 {
    (share * period - 1e-6).ceil().max(0.0) as u64
}

/// Scales the claims by the largest factor found, up to `most`, at which their whole slots fit the
/// period. If even a slot each is too much, the claims that come last go without.
pub fn shrink_to_fit<'a>(instance: &'a Instance<'a>, claims: &[Claim], most: f64, clock: &Clock) -> Result<Frame<'a>> {
    let period = f64::from(instance.settings.period);
    let attempt = |scale: f64, end: u64| {
        let mut frame = Frame::new(instance);
        let length =
            place(&mut frame, claims, end, |share| whole_slots(share, scale * period).max(u64::from(share > 1e-9)));
        (frame, length as f64)
    };
    let (mut scale, mut too_large, mut fitting) = (most, most, None);
    for step in 0..4 * SHRINK_STEPS {
        clock.check()?;
        let (frame, length) = attempt(scale, END_OF_TIME);
        if length <= period {
            fitting = Some((scale, frame));
        } else {
            too_large = scale;
        }
        scale = match &fitting {
            Some((fits, _)) if step >= SHRINK_STEPS || too_large <= fits * 1.0005 => break,
            Some((fits, _)) => f64::midpoint(*fits, too_large),
            None => scale * (period / length).powi(2 + step as i32),
        };
    }
    Ok(fitting.map_or_else(|| attempt(scale, period as u64).0, |(_, frame)| frame))
}
