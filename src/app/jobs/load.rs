//! The jobs that read a model, sort its BVH while the model is already on the screen, and watch its files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::worker::Job;
use crate::api::Model;
use crate::compose::Shared;
use crate::load::{Error, Input, Progress, Request};
use crate::parallel::CancelToken;
use crate::partition::{Packing, World};

#[derive(Clone, PartialEq)]
pub(crate) struct LoadJob {
    pub request: Request,
    /// The progress's identity also tells one load of a file from the next.
    pub progress: Shared<Progress>,
}

pub(crate) struct LoadResult {
    pub job: LoadJob,
    pub model: Result<Model, Error>,
    /// Watches the inputs and, if the model loaded, the files that they refer to.
    pub watch: WatchJob,
}

impl Job for LoadJob {
    type Output = LoadResult;

    /// A load is cancelled through its [`Progress`], which the readers already report to.
    fn run(&self, _: &CancelToken, report: &dyn Fn(LoadResult)) {
        let mut watch = WatchJob::before_loading(&self.request);
        let model = Model::load_in(Packing::File, &self.request, &self.progress);
        if let Ok(model) = &model {
            watch.include(&model.files);
        }
        report(LoadResult { job: self.clone(), model, watch });
    }
}

#[derive(Clone, PartialEq)]
pub(crate) struct SortJob {
    pub world: Shared<World>,
}

impl Job for SortJob {
    /// The picture stays the same, so there is nothing to report.
    type Output = ();

    fn run(&self, cancel: &CancelToken, _: &dyn Fn(())) {
        self.world.sort(cancel);
    }
}

const INTERVAL: Duration = Duration::from_millis(250);
/// Files that have stood still for this many intervals are finished.
const INTERVALS_TO_SETTLE: u32 = 6;

/// How long the files have stood still since they changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileChange {
    /// The files have stood still for a moment, which may be only a pause in saving.
    Paused,
    Settled,
}

/// Notices when a model's files change. It polls, because nothing else works on a network file system.
#[derive(Clone, PartialEq)]
pub(crate) struct WatchJob {
    /// A file that does not exist has no stamp.
    stamps: BTreeMap<PathBuf, Option<FileStamp>>,
}

#[derive(Clone, Copy, PartialEq)]
struct FileStamp {
    length: u64,
    modified: SystemTime,
}

impl WatchJob {
    /// The files are stamped before they are read, so that a change during the load is not missed.
    pub fn before_loading(request: &Request) -> Self {
        let mut stamps = BTreeMap::new();
        for input in &request.inputs {
            if let Input::File(path) = input {
                stamps.insert(path.clone(), FileStamp::of(path));
            }
        }
        Self { stamps }
    }

    pub fn include(&mut self, paths: &[PathBuf]) {
        for path in paths {
            self.stamps.entry(path.clone()).or_insert_with(|| FileStamp::of(path));
        }
    }
}

impl Job for WatchJob {
    type Output = FileChange;

    fn run(&self, cancel: &CancelToken, report: &dyn Fn(FileChange)) {
        let mut history = History { last: self.stamps.values().copied().collect(), intervals_still: None };
        while !cancel.is_cancelled() {
            let stamps = self.stamps.keys().map(|path| FileStamp::of(path)).collect();
            if let Some(change) = history.observe(stamps) {
                report(change);
            }
            std::thread::sleep(INTERVAL);
        }
    }
}

struct History {
    last: Vec<Option<FileStamp>>,
    /// The number of intervals since the last change, if there has been one.
    intervals_still: Option<u32>,
}

impl History {
    fn observe(&mut self, stamps: Vec<Option<FileStamp>>) -> Option<FileChange> {
        if stamps != self.last {
            self.last = stamps;
            self.intervals_still = Some(0);
            return None;
        }
        self.intervals_still = self.intervals_still.map(|count| count.saturating_add(1));
        match self.intervals_still? {
            1 => Some(FileChange::Paused),
            INTERVALS_TO_SETTLE => Some(FileChange::Settled),
            _ => None,
        }
    }
}

impl FileStamp {
    fn of(path: &Path) -> Option<Self> {
        let metadata = std::fs::metadata(path).ok()?;
        Some(Self { length: metadata.len(), modified: metadata.modified().ok()? })
    }
}

#[cfg(test)]
mod tests {
    use super::FileChange::{Paused, Settled};
    use super::*;

    #[test]
    fn a_change_is_reported_when_it_pauses_and_once_more_when_it_has_settled() {
        let stamps = |length| vec![Some(FileStamp { length, modified: SystemTime::UNIX_EPOCH })];
        let mut history = History { last: stamps(0), intervals_still: None };
        let lengths = [[0; 10], [1, 2, 3, 3, 3, 3, 4, 4, 4, 4], [4; 10]].concat().into_iter().enumerate();
        let reports = lengths.filter_map(|(time, length)| Some((time, history.observe(stamps(length))?)));
        assert_eq!(Vec::from_iter(reports), [(13, Paused), (17, Paused), (22, Settled)]);
    }
}
