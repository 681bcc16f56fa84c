//! A thread that runs the newest job that it is given, and cancels a stale one.

use std::io;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::parallel::CancelToken;

pub(crate) trait Job: Clone + PartialEq + Send + 'static {
    type Output;

    /// Does the work, and gives up soon after it is cancelled. It may report any number of times.
    fn run(&self, cancel: &CancelToken, report: &dyn Fn(Self::Output));

    /// What a worker runs its jobs with. It is made on the worker's thread, and may keep things from job to job.
    fn runner() -> impl FnMut(&Self, &CancelToken, &dyn Fn(Self::Output)) {
        Self::run
    }

    /// Whether it is worth finishing although `newer` is waiting.
    fn outlasts(&self, _newer: &Self) -> bool {
        false
    }
}

pub(in crate::app::jobs) struct Worker<J> {
    wanted: Option<J>,
    queue: Arc<Queue<J>>,
    /// Wakes the thread, which ends when this is dropped.
    wake: Sender<()>,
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
    pub fn spawn(name: &str, report: impl Fn(J::Output) + Send + 'static) -> io::Result<Self> {
        let (wake, wakings) = channel();
        let jobs = Mutex::new(Jobs { running: None, waiting: None });
        let queue = Arc::new(Queue { jobs, cancel: CancelToken::default() });
        let worker = Self { wanted: None, queue: queue.clone(), wake };
        std::thread::Builder::new().name(name.to_owned()).spawn(move || queue.serve(&wakings, &report))?;
        Ok(worker)
    }

    /// Says what is wanted now, and returns whether that is new. A job that is no longer wanted is dropped.
    pub fn want(&mut self, job: Option<J>) -> bool {
        if job == self.wanted {
            return false;
        }
        let mut jobs = self.queue.lock();
        let is_worth_finishing = match (&jobs.running, &job) {
            (Some(running), Some(newer)) => running.outlasts(newer),
            _ => false,
        };
        if !is_worth_finishing {
            self.queue.cancel.cancel();
        }
        jobs.waiting.clone_from(&job);
        self.wanted = job;
        self.wake.send(()).ok();
        true
    }
}

impl<J: Job> Queue<J> {
    fn serve(&self, wakings: &Receiver<()>, report: &dyn Fn(J::Output)) {
        let mut run = J::runner();
        for () in wakings {
            if let Some(job) = self.begin_waiting_job() {
                run(&job, &self.cancel, report);
                self.lock().running = None;
            }
        }
    }

    /// Under the lock, a newer job either is taken here or finds this one running and can cancel it.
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
