//! Who is told how a long call is going.

/// Hears about a long call as it goes.
pub trait Observer<Event, Answer> {
    fn event(&mut self, event: Event);

    /// Whether [`Self::fallback`] should be called; checking each plan takes time.
    fn wants_fallbacks(&self) -> bool {
        false
    }

    /// What to return if the call were stopped now.
    fn fallback(&mut self, _answer: Answer) {}
}

impl<Event, Answer, F: FnMut(Event)> Observer<Event, Answer> for F {
    fn event(&mut self, event: Event) {
        self(event);
    }
}
