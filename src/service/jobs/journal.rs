//! Collects an attempt's events and its best answer until they are stored.

use std::{
    marker::PhantomData,
    sync::{Mutex, MutexGuard, PoisonError},
    time::Instant,
};

use prost::Message;

use super::{JobCall, lease::News, record::seconds_between, resuming::Goal};
use crate::{api::v1, service::worker::Listener};

pub struct Journal<C: JobCall> {
    goal: Goal,
    /// The job's age when the attempt began.
    waited_s: f64,
    started: Instant,
    unsaved: Mutex<Unsaved<C::Answer>>,
    call: PhantomData<C>,
}

struct Unsaved<Answer> {
    news: News,
    event_count: u32,
    /// What an earlier attempt has saved, until this one does as well.
    inherited: Option<Answer>,
}

impl<C: JobCall> Journal<C> {
    pub fn new(job: &v1::Job, goal: Goal, inherited: Option<C::Answer>) -> Self {
        Self {
            goal,
            waited_s: seconds_between(job.create_time, job.start_time),
            started: Instant::now(),
            unsaved: Unsaved { news: News::default(), event_count: job.event_count, inherited }.into(),
            call: PhantomData,
        }
    }

    fn lock(&self) -> MutexGuard<'_, Unsaved<C::Answer>> {
        self.unsaved.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// It stays here until it is confirmed, since a write may fail.
    pub fn news(&self) -> News {
        self.lock().news.clone()
    }

    pub fn confirm(&self, stored: &News) {
        let news = &mut self.lock().news;
        news.events.drain(..stored.events.len());
        if news.answer == stored.answer {
            news.answer = None;
        }
    }

    /// The inherited answer, unless `own` or an interim answer of this attempt is as good.
    pub fn inherited_if_better(&self, own: Option<&C::Answer>) -> Option<C::Answer> {
        let inherited = self.lock().inherited.take()?;
        own.is_none_or(|own| C::is_better(&self.goal, &inherited, own)).then_some(inherited)
    }
}

impl<C: JobCall> Listener<C> for Journal<C> {
    fn progress(&self, mut response: C::Response) {
        C::set_elapsed(&mut response, self.waited_s + self.started.elapsed().as_secs_f64());
        let mut unsaved = self.lock();
        unsaved.event_count += 1;
        let event = (unsaved.event_count, response.encode_to_vec());
        unsaved.news.events.push(event);
    }

    fn fallback(&self, answer: &[u8]) {
        let mut unsaved = self.lock();
        if let Some(inherited) = &unsaved.inherited {
            let is_as_good = C::Answer::decode(answer).is_ok_and(|own| !C::is_better(&self.goal, inherited, &own));
            if !is_as_good {
                return;
            }
        }
        unsaved.inherited = None;
        unsaved.news.answer = Some(answer.to_vec());
    }
}
