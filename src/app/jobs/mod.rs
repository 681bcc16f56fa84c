//! Whatever takes time, on threads of its own: a worker for each kind of job, which runs only the newest.

mod check;
mod compare;
mod frame;
mod load;
mod measure;
mod picture;
mod save;
mod sort;
#[cfg(test)]
mod tests;
mod tree;
mod watch;
mod worker;

use std::io;
use std::sync::Arc;

pub(super) use check::{CheckJob, CheckResult, MarkedDefects};
pub(super) use compare::{CompareJob, Comparison};
pub(super) use frame::{Beside, DrawnFrame, FrameJob};
pub(super) use load::{LoadJob, LoadResult};
pub(super) use measure::{MeasureJob, Measurement};
pub(super) use picture::{Overlays, Picture, PictureJob, PolygonNames};
pub(super) use save::{Redrawing, SaveJob, SaveResult};
pub(super) use sort::SortJob;
pub(super) use tree::{Attention, Folds, GrownTree, TreeJob, TreeRow};
pub(super) use watch::{FileChange, WatchJob};
use worker::Worker;
pub(super) use worker::{Job, Shared};

/// The one job of each kind that is wanted now.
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
    pub fn spawn(report: impl Fn(Outcome) + Clone + Send + 'static) -> io::Result<Self> {
        Ok(Self {
            load: spawn("load", Outcome::Loaded, &report)?,
            watch: spawn("watch", Outcome::FilesChanged, &report)?,
            sort: Worker::spawn("sort", drop)?,
            frame: spawn("frame", Outcome::Drawn, &report)?,
            picture: spawn("picture", Outcome::Painted, &report)?,
            tree: spawn("tree", Outcome::Grown, &report)?,
            compare: spawn("compare", Outcome::Compared, &report)?,
            measure: spawn("measure", Outcome::Measured, &report)?,
            check: spawn("check", Outcome::Checked, &report)?,
            save: spawn("save", Outcome::Saved, &report)?,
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

impl WantedJobs {
    pub const NONE: Self = Self {
        load: None,
        watch: None,
        sort: None,
        frame: None,
        picture: None,
        tree: None,
        compare: None,
        measure: None,
        check: None,
        save: None,
    };
}

fn spawn<J: Job>(
    name: &str,
    outcome: fn(J::Output) -> Outcome,
    report: &(impl Fn(Outcome) + Clone + Send + 'static),
) -> io::Result<Worker<J>> {
    let report = report.clone();
    Worker::spawn(name, move |output| report(outcome(output)))
}
