//! The viewer's slow work runs on background threads. Each kind of job has a worker, which runs only the newest job.

mod analysis;
mod drawing;
mod load;
mod save;
#[cfg(test)]
mod tests;
mod tree;
mod worker;

use std::sync::Arc;

pub(super) use analysis::{CheckJob, CheckResult, CompareJob, Comparison, MeasureJob, Measurement};
pub(super) use load::{FileChange, LoadJob, LoadResult, SortJob, WatchJob};
pub(super) use save::{Redrawing, SaveJob, SaveResult, Saved, SavedFile, Screenshot};
pub(super) use tree::{Attention, Folds, GrownTree, TreeJob, TreeRow};
#[cfg(test)]
pub(super) use worker::Job;
use worker::{Worker, WorkerThread};

use crate::compose::{DrawnFrame, FrameJob, Picture, PictureJob};
use crate::parallel::ThreadRefused;

/// The one job of each kind that is wanted now.
#[derive(Default)]
pub(super) struct WantedJobs {
    pub load: Option<LoadJob>,
    pub watch: Option<WatchJob>,
    pub sort: Option<SortJob>,
    pub frame: Option<FrameJob>,
    pub picture: Option<PictureJob>,
    pub tree: Option<TreeJob>,
    pub compare: Option<CompareJob>,
    pub measure: Option<MeasureJob>,
    pub check: Option<CheckJob>,
    pub save: Option<SaveJob>,
}

/// What comes back from a worker.
pub(super) enum Outcome {
    Loaded(LoadResult),
    FilesChanged(FileChange),
    Drawn(Arc<DrawnFrame>),
    Painted(Box<Picture>),
    Grown(GrownTree),
    Compared(Box<Comparison>),
    Measured(Measurement),
    Checked(CheckResult),
    Saved(Box<SaveResult>),
}

pub(super) struct Workers {
    load: Worker<LoadJob>,
    watch: Worker<WatchJob>,
    sort: Worker<SortJob>,
    frame: Worker<FrameJob>,
    picture: Worker<PictureJob>,
    tree: Worker<TreeJob>,
    compare: Worker<CompareJob>,
    measure: Worker<MeasureJob>,
    check: Worker<CheckJob>,
    save: Worker<SaveJob>,
}

impl Workers {
    /// Starts the workers. Once no more threads can be had, the remaining workers share the last thread, so the most
    /// urgent workers are started first.
    pub fn spawn(report: impl Fn(Outcome) + Clone + Send + 'static) -> Result<Self, ThreadRefused> {
        // A watch never ends, so its thread cannot be shared.
        let watch = WorkerThread::start("watch")?.add_worker(reporting(Outcome::FilesChanged, &report));
        let last = &mut WorkerThread::start("frame")?;
        Ok(Self {
            watch,
            frame: last.add_worker(reporting(Outcome::Drawn, &report)),
            picture: next_thread("picture", last).add_worker(reporting(Outcome::Painted, &report)),
            load: next_thread("load", last).add_worker(reporting(Outcome::Loaded, &report)),
            sort: next_thread("sort", last).add_worker(drop),
            tree: next_thread("tree", last).add_worker(reporting(Outcome::Grown, &report)),
            save: next_thread("save", last).add_worker(reporting(Outcome::Saved, &report)),
            measure: next_thread("measure", last).add_worker(reporting(Outcome::Measured, &report)),
            check: next_thread("check", last).add_worker(reporting(Outcome::Checked, &report)),
            compare: next_thread("compare", last).add_worker(reporting(Outcome::Compared, &report)),
        })
    }

    /// Gives each worker what is wanted of it. Returns whether a new frame or picture was asked for.
    pub fn want(&mut self, jobs: WantedJobs) -> bool {
        self.load.want(jobs.load);
        self.watch.want(jobs.watch);
        self.tree.want(jobs.tree);
        self.compare.want(jobs.compare);
        self.measure.want(jobs.measure);
        self.check.want(jobs.check);
        self.save.want(jobs.save);
        self.sort.want(jobs.sort);
        let is_new_frame = self.frame.want(jobs.frame);
        let is_new_picture = self.picture.want(jobs.picture);
        is_new_frame || is_new_picture
    }
}

/// Starts a new thread, or else returns the last one that could be started.
fn next_thread<'a>(name: &str, last: &'a mut WorkerThread) -> &'a mut WorkerThread {
    if let Ok(thread) = WorkerThread::start(name) {
        *last = thread;
    }
    last
}

fn reporting<T, Report: Fn(Outcome) + Clone>(
    outcome: fn(T) -> Outcome,
    report: &Report,
) -> impl Fn(T) + use<T, Report> {
    let report = report.clone();
    move |output| report(outcome(output))
}
