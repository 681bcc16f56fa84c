//! Shares a frame's work among threads. Waking a thread can take as long as a small frame does, so the thread that
//! asks for the frame stays at work, and never waits for a helper to wake.

use std::sync::{Mutex, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Gives this thread helpers of its own, for as long as the result is kept. It suits a thread that draws frame after
/// frame: no load can keep its helpers busy, and it takes back the work of any that is slow to wake.
///
/// Without them, which is so if no more threads can be had, it shares the global pool.
pub(crate) fn hire_helpers() -> Option<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).use_current_thread();
    pool.thread_name(|_| "draw".to_owned()).build().ok()
}

/// Runs `work` on each task, here and on the pool's other threads.
///
/// The caller starts from the first task and its helpers from the last, so that from one stage of a frame to the next
/// the same rows tend to stay in the same core's cache.
pub(crate) fn share<T: Send>(
    tasks: impl ExactSizeIterator<Item = T> + DoubleEndedIterator + Send,
    work: impl Fn(T) + Sync,
) {
    let helpers = tasks.len().min(rayon::current_num_threads()).saturating_sub(1);
    if helpers == 0 {
        return tasks.for_each(work);
    }
    let tasks = Mutex::new(tasks);
    let take_turns = |next: fn(&mut _) -> Option<T>| {
        std::iter::from_fn(|| next(&mut *tasks.lock().unwrap_or_else(PoisonError::into_inner))).for_each(&work);
    };
    rayon::in_place_scope(|scope| {
        (0..helpers).for_each(|_| scope.spawn(|_| take_turns(DoubleEndedIterator::next_back)));
        take_turns(Iterator::next);
    });
}
