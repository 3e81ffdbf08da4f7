//! Carries an earlier schedule over into today's network.

use super::{frame::Frame, timeline::free_stretches};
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
    let mut runs: Vec<_> = transmission.slots.iter().map(|run| stretch(run.start)..stretch(run.end)).collect();
    runs.sort_by_key(|run| run.start);
    for free in free_stretches(frame, option.link_channel, option.masks(), period) {
        let mut earliest = free.slots.start;
        for run in &runs {
            let slots = run.start.max(earliest)..run.end.min(free.slots.end);
            if !slots.is_empty() {
                earliest = slots.end;
                frame.book(option, slots);
            }
        }
    }
}
