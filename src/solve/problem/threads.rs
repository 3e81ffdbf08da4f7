//! The threads of one solve. Work is split the same way on any number of them, so plans do not depend on it.

use std::{
    sync::{Arc, mpsc},
    thread,
};

use rayon::{ThreadPool, ThreadPoolBuilder, prelude::*};

/// Stacks count towards a worker's memory cap, and neither the searches nor a small LP recurse deeply.
const STACK_BYTES: usize = 256 << 10;

#[derive(Clone)]
pub struct Threads(Option<Arc<ThreadPool>>);

impl Threads {
    /// Where no thread can be started, the caller's does the same work.
    pub fn new(count: usize) -> Self {
        let pool = |count| ThreadPoolBuilder::new().num_threads(count).stack_size(STACK_BYTES).build().ok();
        Self(Some(count).filter(|&count| count > 1).and_then(pool).map(Arc::new))
    }

    /// Within `work`, [`map`] and [`join`] use these threads. Elsewhere they do one thing after the other.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}

fn has_company() -> bool {
    rayon::current_thread_index().is_some()
}

/// The results of `work` for each number below `count`, in order.
pub fn map<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    if has_company() { (0..count).into_par_iter().map(work).collect() } else { (0..count).map(work).collect() }
}

pub fn join<A: Send, B: Send>(one: impl FnOnce() -> A + Send, other: impl FnOnce() -> B + Send) -> (A, B) {
    if has_company() { rayon::join(one, other) } else { (one(), other()) }
}

/// Runs `serve` on so many threads with full stacks, and shows `receive` on this one all that it sends. `serve` takes
/// its jobs from a queue until that is empty.
pub fn share_out<M: Send>(
    count: usize,
    serve: &(impl Fn(&mut dyn FnMut(usize, M)) + Sync),
    receive: &mut dyn FnMut(usize, M),
) {
    thread::scope(|scope| {
        let (sender, messages) = mpsc::channel();
        if count > 1 {
            for _ in 0..count {
                let sender = sender.clone();
                // What a thread that cannot be started leaves undone is done below.
                thread::Builder::new()
                    .spawn_scoped(scope, move || serve(&mut |job, it| _ = sender.send((job, it))))
                    .ok();
            }
        }
        drop(sender);
        for (job, message) in messages {
            receive(job, message);
        }
    });
    serve(receive);
}
