//! Moves slots between arcs until each has the capacity that it needs.
//!
//! An arc that is short takes the slots where it displaces least. Each time it finds none worth taking,
//! its weight grows, until it can push a neighbour out, who then looks for room in turn.

use rand::{Rng, seq::SliceRandom};
use rand_pcg::Pcg64Mcg;

use super::{
    frame::{Booking, Frame},
    timeline::{Stretch, Timeline},
};
use crate::{
    model::Slots,
    solve::problem::{ArcId, Clock, Instance, LinkChannelId, Result, TxOption},
};

const WEIGHT_GROWTH: f64 = 1.3;

/// What displacing a spare slot costs, as a fraction of a needed one: just enough to prefer free slots.
const SPARE_COST: f64 = 1e-3;

const UNTOUCHABLE: f64 = f64::INFINITY;

/// The link-channels tried in one move. An arc with more has a random few tried.
const LINK_CHANNELS_PER_MOVE: usize = 8;

pub struct Repair<'a> {
    instance: &'a Instance<'a>,
    /// By arc, per Mbit/s that it is short.
    pub weights: Vec<f64>,
    /// By arc: capacity minus need, in Mbit/s times slots.
    spare: Vec<f64>,
    /// By arc: how far below its need it may fall, in Mbit/s times slots.
    leeway: Vec<f64>,
    random: Pcg64Mcg,
}

impl<'a> Repair<'a> {
    pub fn new(instance: &'a Instance<'a>) -> Self {
        let mut repair =
            Self { instance, weights: Vec::new(), spare: Vec::new(), leeway: Vec::new(), random: Pcg64Mcg::new(1) };
        repair.forget();
        repair
    }

    /// Back to equal weights for equal airtime.
    pub fn forget(&mut self) {
        self.weights = self.instance.arcs.iter().map(|arc| arc.top_rate.recip()).collect();
    }

    /// Tries at most `moves` moves to give each arc its `needs` in Mbit/s. Returns whether all have them.
    /// No arc is pushed below the Mbit/s that it has `kept`.
    pub fn cover(
        &mut self,
        frame: &mut Frame,
        needs: &[f64],
        kept: Option<&[f64]>,
        mut moves: usize,
        clock: &Clock,
    ) -> Result<bool> {
        let period = frame.period() as f64;
        let arcs = || (0..needs.len()).map(ArcId::from);
        let spare = |arc: ArcId| (frame.capacity(arc) - needs[arc] * (1.0 - 1e-9)) * period;
        self.spare = arcs().map(|arc| if self.instance.arcs[arc].needs_airtime() { spare(arc) } else { 0.0 }).collect();
        let leeway = |arc: ArcId| kept.map_or(f64::INFINITY, |kept| (needs[arc] - kept[arc]) * (1.0 - 1e-9) * period);
        self.leeway = arcs().map(leeway).collect();
        loop {
            let mut short: Vec<_> = arcs().filter(|&arc| self.is_short(arc)).collect();
            if short.is_empty() || moves == 0 {
                return Ok(short.is_empty());
            }
            short.shuffle(&mut self.random);
            for arc in short {
                clock.check()?;
                while moves > 0 && self.is_short(arc) {
                    moves -= 1;
                    if !self.try_move(frame, arc) {
                        self.weights[arc] = (self.weights[arc] * WEIGHT_GROWTH).min(1e100);
                        break;
                    }
                }
            }
        }
    }

    fn is_short(&self, arc: ArcId) -> bool {
        self.spare[arc] < -1e-9
    }

    fn expendable_slots(&self, option: TxOption) -> f64 {
        let arc = self.instance.arc_of(option);
        ((self.spare[arc] + self.leeway[arc]) / self.instance.rate(option)).floor()
    }

    /// What losing one slot of a booking would cost its arc.
    fn displacement_cost(&self, &Booking { option, is_reserved, .. }: &Booking) -> f64 {
        if is_reserved || self.expendable_slots(option) < 1.0 {
            return UNTOUCHABLE;
        }
        let (arc, rate) = (self.instance.arc_of(option), self.instance.rate(option));
        self.weights[arc] * (rate - self.spare[arc].max(0.0)).max(SPARE_COST * rate)
    }

    fn try_move(&mut self, frame: &mut Frame, arc: ArcId) -> bool {
        let instance = self.instance;
        let Some(link) = instance.arcs[arc].link else { return false };
        let mut random = self.random.clone();
        let timeline = Timeline::sampled(frame, link, &mut random, |booking| self.displacement_cost(booking));
        self.random = random;
        let mut link_channels: Vec<LinkChannelId> = instance.arcs[arc].link_channels().collect();
        link_channels.shuffle(&mut self.random);

        let (shortfall, mut best): (f64, Option<(f64, Stretch)>) = (-self.spare[arc], None);
        for &link_channel in link_channels.iter().take(LINK_CHANNELS_PER_MOVE) {
            timeline.scan(link_channel, |stretch| {
                let rate = instance.rate(stretch.option);
                let gain = self.weights[arc] * rate.min(shortfall);
                if stretch.cost < gain * (1.0 - 1e-6) {
                    // Long stretches keep the frame from fragmenting; ties are left to chance.
                    let fit = ((stretch.slots.end - stretch.slots.start) as f64 / (shortfall / rate).ceil()).min(1.0);
                    let merit = (gain - stretch.cost) * (0.1 + fit + 1e-3 * self.random.random::<f64>());
                    if best.as_ref().is_none_or(|(most, _)| merit > *most) {
                        best = Some((merit, stretch));
                    }
                }
            });
        }
        best.map(|(_, stretch)| self.take(frame, stretch.option, stretch.slots)).is_some()
    }

    fn take(&mut self, frame: &mut Frame, option: TxOption, stretch: Slots) {
        let instance = self.instance;
        let (arc, rate) = (instance.arc_of(option), instance.rate(option));
        let displaced = frame.in_the_way(option, stretch.start);

        // Take only as many slots as the price per slot holds for.
        let mut count = (-self.spare[arc] / rate).floor().max(1.0).min((stretch.end - stretch.start) as f64);
        for &other in &displaced {
            count = count.min(self.expendable_slots(other));
            let spare = self.spare[instance.arc_of(other)];
            if spare > 0.0 {
                count = count.min((spare / instance.rate(other)).floor().max(1.0));
            }
        }
        let slots = stretch.start..stretch.start + count as u64;
        for other in displaced {
            frame.release(other, &slots);
            self.spare[instance.arc_of(other)] -= count * instance.rate(other);
        }
        frame.book(option, slots);
        self.spare[arc] += count * rate;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::testing::{first_frame, has_no_conflicts, network, no_time_limit};

    #[test]
    fn it_covers_needs_that_fit_and_says_when_they_do_not() {
        for seed in 0..6 {
            let checked = network(seed, 30);
            let instance = Instance::new(&checked.scenario, &checked.settings);
            let (known, arcs) = (first_frame(&instance), || (0..instance.arcs.len()).map(ArcId::from));
            for (factor, fits) in [(0.9, true), (50.0, false)] {
                let needs: Vec<f64> = arcs().map(|arc| factor * known.capacity(arc)).collect();
                let mut frame = Frame::new(&instance);
                let is_covered =
                    Repair::new(&instance).cover(&mut frame, &needs, None, 3000, &no_time_limit()).unwrap();
                assert_eq!(is_covered, arcs().all(|arc| frame.capacity(arc) >= needs[arc] * (1.0 - 1e-8)));
                assert!(is_covered == fits && has_no_conflicts(&frame), "seed {seed}");
            }
        }
    }
}
