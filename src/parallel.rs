//! Divides work among threads, and cancels work that is no longer wanted. Where a shared machine limits threads, hither
//! makes do with fewer.
//!
//! Waking a thread can take as long as drawing a small frame. So the thread that asks for a frame works on it too, and
//! never waits for another to wake.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread::Builder;

use memmap2::MmapMut;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// A flag that one thread sets, to ask another to give up soon.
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

/// Works like `OnceLock::get_or_init`, except that two threads may both make the value.
///
/// Use it when `make` runs on the thread pool. A thread that waits for the pool steals other tasks meanwhile, and with
/// `get_or_init` a stolen task that asked for the same cell would deadlock.
pub(crate) fn get_or_make<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    if let Some(value) = cell.get() {
        return value;
    }
    let made = make();
    cell.get_or_init(|| made)
}

/// Runs `work` on each task, on this thread and on the pool's other threads.
///
/// This thread starts from the first task and the others from the last, so that the same rows tend to stay in the same
/// core's cache from one stage of a frame to the next.
pub(crate) fn for_each<I>(tasks: I, work: impl Fn(I::Item) + Sync)
where
    I: ExactSizeIterator<Item: Send> + DoubleEndedIterator + Send,
{
    let threads = tasks.len().min(rayon::current_num_threads());
    if threads <= 1 {
        return tasks.for_each(work);
    }
    let tasks = Mutex::new(tasks);
    let take_tasks = |next: fn(&mut I) -> Option<I::Item>| loop {
        let Some(task) = next(&mut tasks.lock().unwrap_or_else(PoisonError::into_inner)) else { return };
        work(task);
    };
    rayon::in_place_scope(|scope| {
        for _ in 1..threads {
            scope.spawn(|_| take_tasks(I::next_back));
        }
        take_tasks(I::next);
    });
}

/// Sets each element of a large table from its index, in parallel.
pub(crate) fn fill<T: Send>(table: &mut [T], value_at: impl Fn(usize) -> T + Sync) {
    const ELEMENTS_PER_TASK: usize = 1 << 14;

    for_each(table.chunks_mut(ELEMENTS_PER_TASK).enumerate(), |(task, places)| {
        for (place, index) in places.iter_mut().zip(task * ELEMENTS_PER_TASK..) {
            *place = value_at(index);
        }
    });
}

/// The memory that a new thread needs: its stack, and as much again for starting up.
const ROOM_TO_START: usize = 4 << 20;
const POOL_THREAD: &str = "draw";

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum ThreadRefused {
    #[error("out of memory: there is no room for a thread's stack")]
    NoMemory,
    #[error("cannot start a thread: the limit on processes and threads (ulimit -u) is reached")]
    TooMany,
}

/// Returns a builder for a named thread, after checking that there is memory for it. The system gives the same error
/// for too little memory and too many threads, and this check tells them apart.
pub(crate) fn thread_builder(name: &str) -> Result<Builder, ThreadRefused> {
    MmapMut::map_anon(ROOM_TO_START).map_err(|_| ThreadRefused::NoMemory)?;
    Ok(Builder::new().name(name.to_owned()))
}

pub(crate) fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<(), ThreadRefused> {
    thread_builder(name)?.spawn(work).map(drop).map_err(|_| ThreadRefused::TooMany)
}

/// A thread that is started before its work is known, so that less important threads cannot use up the limit first.
pub(crate) struct ReservedThread(Sender<Box<dyn FnOnce() + Send>>);

impl ReservedThread {
    pub fn start(name: &str) -> Result<Self, ThreadRefused> {
        let (sender, receiver) = channel::<Box<dyn FnOnce() + Send>>();
        spawn(name, move || {
            if let Ok(work) = receiver.recv() {
                work();
            }
        })?;
        Ok(Self(sender))
    }

    pub fn for_the_pool() -> Result<Self, ThreadRefused> {
        Self::start(POOL_THREAD)
    }

    pub fn run(self, work: impl FnOnce() + Send + 'static) {
        self.0.send(Box::new(work)).ok();
    }
}

/// Starts the global pool with `wanted` threads, or as many as the system allows. If it allows none, the calling thread
/// does all the work. So a program whose other threads use the pool must reserve one, and pass it as `first`.
pub(crate) fn start_global_pool(wanted: usize, first: Option<ReservedThread>) {
    let more = std::iter::from_fn(|| ReservedThread::for_the_pool().ok());
    let mut threads: Vec<_> = first.into_iter().chain(more).take(wanted).collect();
    let pool = match threads.len() {
        0 => ThreadPoolBuilder::new().num_threads(1).use_current_thread(),
        count => ThreadPoolBuilder::new().num_threads(count),
    };
    let hand_over = |member: rayon::ThreadBuilder| {
        threads.pop().expect("each member has a thread").run(|| member.run());
        Ok(())
    };
    pool.spawn_handler(hand_over).build_global().expect("nothing has used the pool yet");
}

/// Gives this thread a pool of its own, for as long as the result is kept. This suits a thread that draws frame after
/// frame: no load can keep its pool busy, and it takes back the work of any thread that is slow to wake.
///
/// Returns `None` if no more threads can be started. The thread then goes on using the global pool.
pub(crate) fn own_thread_pool() -> Option<ThreadPool> {
    ThreadPoolBuilder::new()
        .num_threads(rayon::current_num_threads())
        .use_current_thread()
        .spawn_handler(|member| spawn(POOL_THREAD, || member.run()).map_err(io::Error::other))
        .build()
        .ok()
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
