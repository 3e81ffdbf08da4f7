//! Carries an earlier schedule over into today's network.

use rangemap::RangeSet;

use super::{frame::Frame, summed_slot::Newcomer};
use crate::{
    model::{Schedule, Transmission},
    solve::problem::{Clock, Instance, Result},
};

/// Stretches `earlier` to the present period, and drops what is now impossible or in conflict.
pub fn adopt<'a>(instance: &'a Instance<'a>, earlier: &Schedule, clock: &Clock) -> Result<Frame<'a>> {
    let mut frame = Frame::new(instance);
    for transmission in &earlier.transmissions {
        clock.check()?;
        book_where_free(&mut frame, transmission, earlier.period);
    }
    Ok(frame)
}

/// Books those slots of `transmission` that nothing in `frame` is in the way of.
pub fn book_where_free(frame: &mut Frame, transmission: &Transmission, earlier_period: u32) {
    let Some(option) = frame.instance.option(transmission.link, transmission.tuning) else { return };
    let (period, earlier_period) = (frame.period(), u64::from(earlier_period.max(1)));
    let stretch = |slot: u64| slot.min(earlier_period) * period / earlier_period;
    let runs = transmission.slots.iter().map(|run| stretch(run.start)..stretch(run.end));
    let mut free: RangeSet<u64> = runs.filter(|run| !run.is_empty()).collect();
    if let Some((runs, newcomer)) = frame.summed().zip(Newcomer::new(frame.instance, option.link_channel)) {
        let asked = free.into_iter().flat_map(|slots| runs.within(slots));
        let admitting = asked.filter(|(_, slot)| slot.admits(newcomer, option)).map(|(slots, _)| slots).collect();
        return frame.book_all(option, admitting);
    }
    for other in frame.bookings_near(transmission.link).filter(|other| frame.instance.clash(option, other.option)) {
        if free.overlaps(&other.slots) {
            free.remove(other.slots.clone());
        }
    }
    frame.book_all(option, free);
}
