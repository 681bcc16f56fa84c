//! Starts threads and pools, and makes do with fewer where a shared machine limits them.

use std::io;
use std::sync::mpsc::{Sender, channel};
use std::thread::Builder;

use memmap2::MmapMut;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// A stack, and as much again for what a thread needs as it starts.
const ROOM_TO_START: usize = 4 << 20;
const POOL_THREAD: &str = "draw";

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum ThreadRefused {
    #[error("out of memory: there is no room for a thread's stack")]
    NoMemory,
    #[error("cannot start a thread: the limit on processes and threads (ulimit -u) is reached")]
    TooMany,
}

/// The system gives one error for both causes, so the memory is tried first.
pub(crate) fn thread_builder(name: &str) -> Result<Builder, ThreadRefused> {
    MmapMut::map_anon(ROOM_TO_START).map_err(|_| ThreadRefused::NoMemory)?;
    Ok(Builder::new().name(name.to_owned()))
}

pub(crate) fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<(), ThreadRefused> {
    thread_builder(name)?.spawn(work).map(drop).map_err(|_| ThreadRefused::TooMany)
}

/// A thread that is started before its work is known, so that less needful ones cannot take its place.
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

/// Gives the global pool so many threads, or as many as can be had. If that is none, the calling thread does all the
/// work. So a program whose other threads use the pool must have reserved the `first`.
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

/// Gives this thread a pool of its own, for as long as the result is kept. It suits a thread that draws frame after
/// frame: no load can keep its pool busy, and it takes back the work of any thread that is slow to wake.
///
/// If no more threads can be had, it goes on using the global pool.
pub(crate) fn own_thread_pool() -> Option<ThreadPool> {
    ThreadPoolBuilder::new()
        .num_threads(rayon::current_num_threads())
        .use_current_thread()
        .spawn_handler(|member| spawn(POOL_THREAD, || member.run()).map_err(io::Error::other))
        .build()
        .ok()
}
