//! Notices when a model's files change. It polls, because nothing else works on a network file system.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::worker::Job;
use crate::load::{Input, Request};
use crate::parallel::CancelToken;

/// A change counts once the files have stood still for this long.
const INTERVAL: Duration = Duration::from_millis(250);

#[derive(Clone, PartialEq)]
pub(crate) struct WatchJob {
    /// None for a file that is not there.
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
    type Output = ();

    fn run(&self, cancel: &CancelToken, report: &dyn Fn(())) {
        let mut reported: Vec<_> = self.stamps.values().copied().collect();
        let mut last = reported.clone();
        while !cancel.is_cancelled() {
            let now: Vec<_> = self.stamps.keys().map(|path| FileStamp::of(path)).collect();
            if now == last && now != reported {
                report(());
                reported.clone_from(&now);
            }
            last = now;
            std::thread::sleep(INTERVAL);
        }
    }
}

impl FileStamp {
    fn of(path: &Path) -> Option<Self> {
        let metadata = std::fs::metadata(path).ok()?;
        Some(Self { length: metadata.len(), modified: metadata.modified().ok()? })
    }
}
