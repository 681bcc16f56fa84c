//! Divides work among threads, and calls off work that is no longer wanted.
//!
//! Waking a thread can take as long as a small frame does. So the thread that asks for the frame stays at work, and
//! never waits for another to wake.

mod threads;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

pub(crate) use threads::{ReservedThread, ThreadRefused, own_thread_pool, spawn, start_global_pool, thread_builder};

/// Set by one thread, to ask another to give up soon.
#[derive(Debug, Default)]
pub(crate) struct CancelToken(AtomicBool);

pub(crate) static NEVER_CANCELLED: CancelToken = CancelToken(AtomicBool::new(false));

impl CancelToken {
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

/// As `get_or_init`, for work that uses the pool. A thread that waits for the pool is given other tasks meanwhile, and
/// one that asked for the same cell would wait for itself. So here two threads may both make the value.
pub(crate) fn get_or_make<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    if let Some(value) = cell.get() {
        return value;
    }
    let made = make();
    cell.get_or_init(|| made)
}

/// Runs `work` on each task, here and on the pool's other threads.
///
/// This thread starts from the first task and the others from the last, so that from one stage of a frame to the next
/// the same rows tend to stay in the same core's cache.
pub(crate) fn for_each<T: Send>(
    tasks: impl ExactSizeIterator<Item = T> + DoubleEndedIterator + Send,
    work: impl Fn(T) + Sync,
) {
    let threads = tasks.len().min(rayon::current_num_threads());
    let tasks = Mutex::new(tasks);
    share(threads, &|end| {
        loop {
            let mut rest = tasks.lock().unwrap_or_else(PoisonError::into_inner);
            let next = if end == End::First { rest.next() } else { rest.next_back() };
            drop(rest);
            let Some(task) = next else { return };
            work(task);
        }
    });
}

/// Sets each element of a large table from its index.
pub(crate) fn fill<T: Send>(table: &mut [T], value_at: impl Fn(usize) -> T + Sync) {
    const ELEMENTS_PER_TASK: usize = 1 << 14;

    for_each(table.chunks_mut(ELEMENTS_PER_TASK).enumerate(), |(task, places)| {
        for (place, index) in places.iter_mut().zip(task * ELEMENTS_PER_TASK..) {
            *place = value_at(index);
        }
    });
}

/// Where a thread takes its tasks from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    First,
    Last,
}

/// It is not generic, so rayon's scope is compiled only once.
fn share(threads: usize, take_tasks: &(dyn Fn(End) + Sync)) {
    if threads <= 1 {
        take_tasks(End::First);
        return;
    }
    rayon::in_place_scope(|scope| {
        for _ in 1..threads {
            scope.spawn(|_| take_tasks(End::Last));
        }
        take_tasks(End::First);
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_may_be_asked_for_while_it_is_being_made() {
        let cell = OnceLock::new();
        assert_eq!(*get_or_make(&cell, || get_or_make(&cell, || 1) + 1), 1);
    }
}
