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
    queue: Sender<Option<J>>,
    running: Arc<RunningJob<J>>,
}

struct RunningJob<J> {
    job: Mutex<Option<J>>,
    cancel: CancelToken,
}

impl<J: Job> Worker<J> {
    pub fn spawn(name: &str, report: impl Fn(J::Output) + Send + 'static) -> io::Result<Self> {
        let (queue, jobs) = channel();
        let running = Arc::new(RunningJob { job: Mutex::new(None), cancel: CancelToken::default() });
        let worker = Self { wanted: None, queue, running: running.clone() };
        std::thread::Builder::new().name(name.to_owned()).spawn(move || running.serve(&jobs, &report))?;
        Ok(worker)
    }

    /// Says what is wanted now, and returns whether that is new. A job that is no longer wanted is dropped.
    pub fn want(&mut self, job: Option<J>) -> bool {
        if job == self.wanted {
            return false;
        }
        let running = self.running.lock();
        let is_worth_finishing = match (&*running, &job) {
            (Some(running), Some(newer)) => running.outlasts(newer),
            _ => false,
        };
        if !is_worth_finishing {
            self.running.cancel.cancel();
        }
        self.queue.send(job.clone()).ok();
        self.wanted = job;
        true
    }
}

impl<J: Job> RunningJob<J> {
    fn serve(&self, jobs: &Receiver<Option<J>>, report: &dyn Fn(J::Output)) {
        let mut run = J::runner();
        for next in jobs {
            if let Some(job) = self.begin_newest(next, jobs) {
                run(&job, &self.cancel, report);
                *self.lock() = None;
            }
        }
    }

    /// Under the lock, a newer job either is taken here or finds this one running and can cancel it.
    fn begin_newest(&self, next: Option<J>, waiting: &Receiver<Option<J>>) -> Option<J> {
        let mut running = self.lock();
        *running = waiting.try_iter().last().unwrap_or(next);
        self.cancel.reset();
        running.clone()
    }

    fn lock(&self) -> MutexGuard<'_, Option<J>> {
        self.job.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
