//! Moves slots between arcs until each has the capacity that it needs.
//!
//! An arc that is short takes the slots where it displaces least. Each time it finds none worth taking,
//! its weight grows, until it can push a neighbour out, who then looks for room in turn.

use std::time::Instant;

use rand::{Rng, seq::SliceRandom};
use rand_pcg::Pcg64Mcg;

use super::{
    frame::{Booking, Frame},
    timeline::{Stretch, Timeline},
};
use crate::{
    model::Slots,
    solve::problem::{ArcId, Carrier, CarrierId, Choice, Instance, Result, check_time},
};

const WEIGHT_GROWTH: f64 = 1.3;

/// What displacing a spare slot costs, as a fraction of a needed one: just enough to prefer free slots.
const SPARE_COST: f64 = 1e-3;

const UNTOUCHABLE: f64 = f64::INFINITY;

/// The carriers tried in one move. An arc with more has a random few tried.
const CARRIERS_PER_MOVE: usize = 8;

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
        deadline: Instant,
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
                check_time(deadline)?;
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

    fn expendable_slots(&self, carrier: &Carrier) -> f64 {
        ((self.spare[carrier.arc] + self.leeway[carrier.arc]) / carrier.rate).floor()
    }

    /// What losing one slot of a booking would cost its arc.
    fn displacement_cost(&self, booking: &Booking) -> f64 {
        let carrier = &self.instance.carriers[booking.choice.carrier];
        if self.expendable_slots(carrier) < 1.0 {
            return UNTOUCHABLE;
        }
        let missed = (carrier.rate - self.spare[carrier.arc].max(0.0)).max(SPARE_COST * carrier.rate);
        self.weights[carrier.arc] * missed
    }

    fn try_move(&mut self, frame: &mut Frame, arc: ArcId) -> bool {
        let instance = self.instance;
        let Some(link) = instance.arcs[arc].link else { return false };
        let timeline = Timeline::new(frame, link, |booking| self.displacement_cost(booking));
        let mut carriers: Vec<CarrierId> = instance.arcs[arc].carriers().collect();
        carriers.shuffle(&mut self.random);

        let (shortfall, mut best): (f64, Option<(f64, Stretch)>) = (-self.spare[arc], None);
        for &carrier in carriers.iter().take(CARRIERS_PER_MOVE) {
            let details = &instance.carriers[carrier];
            let (gain, wanted) = (self.weights[arc] * details.rate.min(shortfall), (shortfall / details.rate).ceil());
            timeline.scan(carrier, details.radios, frame.period(), |stretch| {
                if stretch.cost < gain * (1.0 - 1e-6) {
                    // Long stretches keep the frame from fragmenting; ties are left to chance.
                    let fit = ((stretch.slots.end - stretch.slots.start) as f64 / wanted).min(1.0);
                    let merit = (gain - stretch.cost) * (0.1 + fit + 1e-3 * self.random.random::<f64>());
                    if best.as_ref().is_none_or(|(most, _)| merit > *most) {
                        best = Some((merit, stretch));
                    }
                }
            });
        }
        best.map(|(_, stretch)| self.take(frame, stretch.choice, stretch.slots)).is_some()
    }

    fn take(&mut self, frame: &mut Frame, choice: Choice, stretch: Slots) {
        let instance = self.instance;
        let carrier = &instance.carriers[choice.carrier];
        let in_the_way =
            |booking: &&Booking| booking.slots.contains(&stretch.start) && instance.clash(choice, booking.choice);
        let displaced: Vec<Choice> = frame.bookings_near(carrier.link).filter(in_the_way).map(|it| it.choice).collect();

        // Take only as many slots as the price per slot holds for.
        let mut count =
            (-self.spare[carrier.arc] / carrier.rate).floor().max(1.0).min((stretch.end - stretch.start) as f64);
        for other in displaced.iter().map(|other| &instance.carriers[other.carrier]) {
            count = count.min(self.expendable_slots(other));
            let spare_slots = (self.spare[other.arc] / other.rate).floor();
            if self.spare[other.arc] > 0.0 {
                count = count.min(spare_slots.max(1.0));
            }
        }
        let slots = stretch.start..stretch.start + count as u64;
        for other in displaced {
            frame.release(other, &slots);
            self.spare[instance.carriers[other.carrier].arc] -= count * instance.carriers[other.carrier].rate;
        }
        frame.book(choice, slots);
        self.spare[carrier.arc] += count * carrier.rate;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::testing::{first_frame, has_no_conflicts, network, no_deadline};

    #[test]
    fn it_covers_needs_that_fit_and_says_when_they_do_not() {
        for seed in 0..6 {
            let checked = network(seed, 30);
            let instance = Instance::new(&checked.scenario, &checked.settings);
            let (known, arcs) = (first_frame(&instance), || (0..instance.arcs.len()).map(ArcId::from));
            for (factor, fits) in [(0.9, true), (50.0, false)] {
                let needs: Vec<f64> = arcs().map(|arc| factor * known.capacity(arc)).collect();
                let mut frame = Frame::new(&instance);
                let is_covered = Repair::new(&instance).cover(&mut frame, &needs, None, 3000, no_deadline()).unwrap();
                assert_eq!(is_covered, arcs().all(|arc| frame.capacity(arc) >= needs[arc] * (1.0 - 1e-8)));
                assert!(is_covered == fits && has_no_conflicts(&frame), "seed {seed}");
            }
        }
    }
}
