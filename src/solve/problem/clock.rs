//! The time and the work that a step of a search may take, and whether the time has cut it short.

use std::{
    sync::{
        Arc,
        atomic::{AtomicU8, AtomicU64, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use super::{Halt, Result};

/// The share of the time for a step that should leave the later ones only what they need to wind up.
pub const NEARLY_ALL: f64 = 0.9;

/// What the time limit has done to a step, from the best news to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Timing {
    /// Nothing met its deadline, so the result is repeatable.
    Repeatable,
    /// Some attempt was cut short, but no work is left undone.
    Disturbed,
    CutShort,
}

/// A step hands parts of its clock to the steps within it, and hears when one of them runs out. Clones are the same clock.
#[derive(Clone)]
pub struct Clock(Arc<Step>);

struct Step {
    started: Instant,
    deadline: Instant,
    timing: AtomicU8,
    /// The clock that this is a part of, and the worst timing that it passes on to that one.
    whole: Option<(Clock, Timing)>,
    /// Work is counted in estimated nanoseconds, so that a limit on it ends a step at the same point on any machine.
    work_left: Option<Arc<AtomicU64>>,
}

impl Clock {
    pub fn new(started: Instant, limit: Duration) -> Self {
        Self(Arc::new(Step { started, deadline: started + limit, timing: 0.into(), whole: None, work_left: None }))
    }

    /// This share of the time left. If it runs out, the whole step counts as cut short.
    pub fn part(&self, share: f64) -> Self {
        self.at_most(self.left().mul_f64(share))
    }

    /// The same for a length of time.
    pub fn at_most(&self, time: Duration) -> Self {
        self.child(time, Timing::CutShort, self.0.work_left.clone())
    }

    /// All of the time left, for a step whose caller can make up for it if it is cut short.
    pub fn attempt(&self) -> Self {
        self.child(self.left(), Timing::Disturbed, self.0.work_left.clone())
    }

    /// Once this much work is done, LPs end with [`Halt::Work`].
    pub fn with_work(&self, work: u64) -> Self {
        self.child(self.left(), Timing::CutShort, Some(Arc::new(work.into())))
    }

    fn child(&self, time: Duration, passes_on: Timing, work_left: Option<Arc<AtomicU64>>) -> Self {
        let started = Instant::now();
        let (deadline, whole) = (self.0.deadline.min(started + time), Some((self.clone(), passes_on)));
        Self(Arc::new(Step { started, deadline, timing: 0.into(), whole, work_left }))
    }

    pub fn left(&self) -> Duration {
        self.0.deadline.saturating_duration_since(Instant::now())
    }

    /// Ask only while there is work to do: if the time is over, the step counts as cut short.
    pub fn is_over(&self) -> bool {
        let is_over = self.left().is_zero();
        if is_over {
            self.note(Timing::CutShort);
        }
        is_over
    }

    pub fn check(&self) -> Result<()> {
        if self.is_over() { Err(Halt::Time) } else { Ok(()) }
    }

    /// Whether so little of the time is left that it is fair to blame the limit.
    pub fn is_nearly_over(&self) -> bool {
        self.left() <= (self.0.deadline.saturating_duration_since(self.0.started)).mul_f64(1.0 - NEARLY_ALL)
    }

    pub fn note(&self, timing: Timing) {
        self.0.timing.fetch_max(timing as u8, Relaxed);
        if let Some((whole, passes_on)) = &self.0.whole {
            whole.note(timing.min(*passes_on));
        }
    }

    pub fn timing(&self) -> Timing {
        [Timing::Repeatable, Timing::Disturbed, Timing::CutShort][usize::from(self.0.timing.load(Relaxed))]
    }

    pub fn was_cut_short(&self) -> bool {
        self.timing() == Timing::CutShort
    }

    pub fn is_repeatable(&self) -> bool {
        self.timing() == Timing::Repeatable
    }

    pub fn spend(&self, work: u64) {
        if let Some(left) = &self.0.work_left {
            left.update(Relaxed, Relaxed, |left| left.saturating_sub(work));
        }
    }

    /// Nothing if the work has no limit.
    pub fn work_left(&self) -> Option<u64> {
        self.0.work_left.as_ref().map(|left| left.load(Relaxed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_that_runs_out_cuts_the_whole_short_but_an_attempt_only_disturbs_it() {
        let whole = Clock::new(Instant::now(), Duration::from_secs(86_400));
        assert!(!whole.part(0.5).is_over() && whole.is_repeatable());
        let attempt = whole.attempt();
        assert!(attempt.part(0.0).is_over() && attempt.was_cut_short());
        assert_eq!(whole.timing(), Timing::Disturbed);
        assert!(whole.part(0.5).part(0.0).check().is_err() && whole.was_cut_short());
    }

    #[test]
    fn parts_spend_the_work_of_the_whole() {
        let unlimited = Clock::new(Instant::now(), Duration::from_secs(86_400));
        let limited = unlimited.with_work(10);
        limited.part(0.5).spend(7);
        assert_eq!((limited.work_left(), unlimited.work_left()), (Some(3), None));
        limited.spend(7);
        assert_eq!(limited.work_left(), Some(0));
    }
}
