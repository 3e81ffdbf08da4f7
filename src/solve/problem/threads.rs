//! The one pool of threads that a solve has. Work is split the same way on any number of them, so plans do not depend
//! on that number.

use std::{
    cell::Cell,
    panic::resume_unwind,
    sync::mpsc::{self, Receiver, Sender},
    thread,
};

use rayon::{ThreadPoolBuilder, prelude::*};
use tracing::{Span, dispatcher};

use super::{Halt, Result};

/// The size of each thread's stack.
pub const STACK_MB: usize = 4;

thread_local! {
    /// A program that uses the library may have a rayon pool of its own, which a solve must not spread over.
    static IS_IN_POOL: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` on a new pool of `count` threads, while this thread goes on to `receive` what it sends. Within a pool,
/// it uses that one, and the messages wait until `work` is done.
pub fn on_pool<M: Send, T: Send>(
    count: usize,
    work: impl FnOnce(&Sender<M>) -> T + Send,
    receive: impl FnOnce(Receiver<M>),
) -> Result<T> {
    let (sender, messages) = mpsc::channel();
    let work = traced(move || work(&sender));
    if IS_IN_POOL.get() {
        let result = work();
        receive(messages);
        return Ok(result);
    }
    let pool = ThreadPoolBuilder::new().num_threads(count).stack_size(STACK_MB << 20);
    // A thread fails to start when there is no memory for its stack.
    let pool = pool.start_handler(|_| IS_IN_POOL.set(true)).build().map_err(|_| Halt::Memory)?;
    // A plain thread waits for the pool. One of the caller's own rayon pool would take up other jobs meanwhile.
    thread::scope(|scope| {
        let waiter = thread::Builder::new().spawn_scoped(scope, || pool.install(work)).map_err(|_| Halt::Memory)?;
        receive(messages);
        Ok(waiter.join().unwrap_or_else(|panic| resume_unwind(panic)))
    })
}

/// The results of `work` for each number below `count`, in order.
pub fn map<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    if has_company() { (0..count).into_par_iter().map(work).collect() } else { (0..count).map(work).collect() }
}

/// Runs `other` beside `one` if a thread is free, and otherwise after it.
pub fn join<A: Send, B: Send>(one: impl FnOnce() -> A + Send, other: impl FnOnce() -> B + Send) -> (A, B) {
    if has_company() { rayon::join(one, other) } else { (one(), other()) }
}

/// Makes `work` log as it would here, on whichever thread it runs.
pub fn traced<T>(work: impl FnOnce() -> T + Send) -> impl FnOnce() -> T + Send {
    let (dispatch, span) = (dispatcher::get_default(Clone::clone), Span::current());
    move || dispatcher::with_default(&dispatch, || span.in_scope(work))
}

fn has_company() -> bool {
    IS_IN_POOL.get() && rayon::current_num_threads() > 1
}
