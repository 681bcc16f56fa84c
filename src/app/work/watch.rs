//! Notices when a model's files change. It polls, because on the network file systems of shared servers nothing else works.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::{Job, Outcome};
use crate::load::{Input, Request};
use crate::parallel::CancelToken;

/// A change counts once the files have stood still for this long.
const INTERVAL: Duration = Duration::from_millis(250);

/// None for a file that is not there.
type Stamp = Option<(u64, SystemTime)>;

#[derive(Clone, PartialEq)]
pub(in crate::app) struct WatchJob {
    stamps: BTreeMap<PathBuf, Stamp>,
}

impl WatchJob {
    /// Stamped before they are read, so that a change during the load is not missed.
    pub fn before_loading(request: &Request) -> Self {
        let paths =
            request.inputs.iter().filter_map(|input| if let Input::File(path) = input { Some(path) } else { None });
        Self { stamps: paths.map(|path| (path.clone(), stamp(path))).collect() }
    }

    pub fn include(&mut self, paths: &[PathBuf]) {
        for path in paths {
            self.stamps.entry(path.clone()).or_insert_with(|| stamp(path));
        }
    }
}

impl Job for WatchJob {
    fn run(&self, stop: &CancelToken, report: &dyn Fn(Outcome)) {
        let mut reported: Vec<_> = self.stamps.values().copied().collect();
        let mut last = reported.clone();
        while !stop.is_cancelled() {
            let now: Vec<_> = self.stamps.keys().map(|path| stamp(path)).collect();
            if now == last && now != reported {
                report(Outcome::FilesChanged);
                reported.clone_from(&now);
            }
            last = now;
            std::thread::sleep(INTERVAL);
        }
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = std::fs::metadata(path).ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}
