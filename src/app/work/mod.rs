//! Whatever takes time, on threads of its own: a worker for each kind of job, which runs only the newest.

mod jobs;
#[cfg(test)]
mod tests;
mod watch;

use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};

pub(super) use jobs::{
    Drawn, FrameJob, LoadJob, MOST_TRIANGLES_GROWN_WHOLE, MeasureJob, Opened, Outcome, SaveJob, TableJob, TreeJob,
};
pub(super) use watch::WatchJob;

use crate::parallel::CancelToken;
pub(super) trait Job: Clone + PartialEq + Send + 'static {
    /// Does the work, and gives up soon after `stop` is set.
    fn run(&self, stop: &CancelToken, report: &dyn Fn(Outcome));

    /// Runs once on the worker's thread, which keeps the result for as long as it lives.
    fn prepare() -> impl Sized {}

    /// Whether it is worth finishing although `newer` is waiting.
    fn outlasts(&self, _newer: &Self) -> bool {
        false
    }
}

/// Equal only to itself, which is quick to tell however large it is.
#[derive(Debug)]
pub(super) struct Shared<T>(pub Arc<T>);

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

pub(super) struct Worker<J> {
    wanted: Option<J>,
    queue: Sender<Option<J>>,
    running: Arc<Running<J>>,
}

struct Running<J> {
    job: Mutex<Option<J>>,
    stop: CancelToken,
}

impl<J: Job> Worker<J> {
    pub fn spawn(name: &str, report: impl Fn(Outcome) + Send + 'static) -> std::io::Result<Self> {
        let (queue, jobs) = channel::<Option<J>>();
        let running = Arc::new(Running { job: Mutex::new(None), stop: CancelToken::default() });
        let worker = Self { wanted: None, queue, running: running.clone() };
        std::thread::Builder::new().name(name.to_owned()).spawn(move || {
            let _prepared = J::prepare();
            while let Ok(next) = jobs.recv() {
                // Under the lock, a newer job either is taken here or finds this one running and can stop it.
                let mut current = running.job.lock().unwrap_or_else(PoisonError::into_inner);
                *current = jobs.try_iter().last().unwrap_or(next);
                running.stop.reset();
                let Some(job) = current.clone() else { continue };
                drop(current);
                job.run(&running.stop, &report);
                *running.job.lock().unwrap_or_else(PoisonError::into_inner) = None;
            }
        })?;
        Ok(worker)
    }

    /// Says what is wanted now, and returns whether that is new. A job that is no longer wanted is dropped.
    pub fn want(&mut self, job: Option<J>) -> bool {
        if job == self.wanted {
            return false;
        }
        let current = self.running.job.lock().unwrap_or_else(PoisonError::into_inner);
        if !current.as_ref().zip(job.as_ref()).is_some_and(|(current, newer)| current.outlasts(newer)) {
            self.running.stop.cancel();
        }
        self.queue.send(job.clone()).ok();
        self.wanted = job;
        true
    }
}
