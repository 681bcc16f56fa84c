//! A worker runs the newest job that it is given, and cancels a stale one. It has a thread to itself, if one can be had.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::parallel::{self, CancelToken, ThreadRefused};

pub(crate) trait Job: Clone + PartialEq + Send + 'static {
    type Output;

    /// Does the work, and gives up soon after it is cancelled. It may report any number of times.
    fn run(&self, cancel: &CancelToken, report: &dyn Fn(Self::Output));

    /// Returns the function that runs a worker's jobs, and may keep buffers between them. It is made on their thread.
    fn runner() -> impl FnMut(&Self, &CancelToken, &dyn Fn(Self::Output)) + 'static {
        Self::run
    }

    /// Returns whether the job needs a rayon pool of its own, apart from the global one that a load fills. The worker
    /// makes the pool for the first such job, and keeps it.
    fn needs_own_pool(&self) -> bool {
        false
    }

    /// Returns whether this job is worth finishing although `newer` is waiting.
    fn outlasts(&self, _newer: &Self) -> bool {
        false
    }
}

pub(super) struct Worker<J> {
    wanted: Option<J>,
    queue: Arc<Queue<J>>,
    /// This channel wakes the thread. The thread ends when all its workers are dropped.
    thread: Sender<Call>,
    /// The worker's index among the workers of its thread.
    index: usize,
}

/// A thread whose workers take turns, one job at a time.
pub(super) struct WorkerThread {
    calls: Sender<Call>,
    worker_count: usize,
}

/// Runs a worker's waiting job, if it has one.
type Turn = Box<dyn FnMut()>;

enum Call {
    /// Adds a worker. Its runner is made on the thread that will use it.
    Add(Box<dyn FnOnce() -> Turn + Send>),
    /// Gives a turn to the worker with this index.
    Wake(usize),
}

impl WorkerThread {
    pub fn start(name: &str) -> Result<Self, ThreadRefused> {
        let (calls, received) = channel();
        parallel::spawn(name, move || serve(&received))?;
        Ok(Self { calls, worker_count: 0 })
    }

    pub fn add_worker<J: Job>(&mut self, report: impl Fn(J::Output) + Send + 'static) -> Worker<J> {
        let jobs = Mutex::new(Jobs { running: None, waiting: None });
        let queue = Arc::new(Queue { jobs, cancel: CancelToken::default() });
        let worker =
            Worker { wanted: None, queue: queue.clone(), thread: self.calls.clone(), index: self.worker_count };
        self.worker_count += 1;
        self.calls.send(Call::Add(Box::new(move || queue.turn(report)))).ok();
        worker
    }
}

fn serve(calls: &Receiver<Call>) {
    let mut turns = Vec::new();
    for call in calls {
        match call {
            Call::Add(make_turn) => turns.push(make_turn()),
            Call::Wake(index) => turns[index](),
        }
    }
}

struct Queue<J> {
    jobs: Mutex<Jobs<J>>,
    cancel: CancelToken,
}

struct Jobs<J> {
    running: Option<J>,
    waiting: Option<J>,
}

impl<J: Job> Worker<J> {
    /// Says what is wanted now, and returns whether that is new. A job that is no longer wanted is dropped.
    pub fn want(&mut self, job: Option<J>) -> bool {
        if job == self.wanted {
            return false;
        }
        let mut jobs = self.queue.lock();
        if !jobs.running.as_ref().zip(job.as_ref()).is_some_and(|(running, newer)| running.outlasts(newer)) {
            self.queue.cancel.cancel();
        }
        jobs.waiting.clone_from(&job);
        self.wanted = job;
        self.thread.send(Call::Wake(self.index)).ok();
        true
    }
}

impl<J: Job> Queue<J> {
    fn turn(self: Arc<Self>, report: impl Fn(J::Output) + 'static) -> Turn {
        let mut run = J::runner();
        let mut pool = None;
        Box::new(move || {
            if let Some(job) = self.begin_waiting_job() {
                if job.needs_own_pool() {
                    pool.get_or_insert_with(parallel::own_thread_pool);
                }
                run(&job, &self.cancel, &report);
                self.lock().running = None;
            }
        })
    }

    /// Takes the waiting job. The lock ensures that a newer job is either taken here, or finds this one running.
    fn begin_waiting_job(&self) -> Option<J> {
        let mut jobs = self.lock();
        jobs.running = jobs.waiting.take();
        self.cancel.reset();
        jobs.running.clone()
    }

    fn lock(&self) -> MutexGuard<'_, Jobs<J>> {
        self.jobs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
