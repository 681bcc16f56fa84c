//! Shares a frame's work among threads.

use std::sync::{Mutex, PoisonError};

/// Runs `work` on each task, here and on the pool's other threads.
///
/// Waking a thread can take as long as a small frame does. So unlike a parallel iterator, this keeps the calling thread
/// at work and does not put it to sleep, and a helper that wakes late merely finds less to do.
pub(crate) fn share<T: Send>(tasks: impl ExactSizeIterator<Item = T> + Send, work: impl Fn(T) + Sync) {
    let helpers = tasks.len().min(rayon::current_num_threads()).saturating_sub(1);
    let tasks = Mutex::new(tasks);
    let next = || tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
    let take_turns = || std::iter::from_fn(next).for_each(&work);
    rayon::in_place_scope(|scope| {
        (0..helpers).for_each(|_| scope.spawn(|_| take_turns()));
        take_turns();
    });
}
