//! The jobs that read a model, and then sort its BVH while the model is already on the screen.

use super::watch::WatchJob;
use super::worker::Job;
use crate::api::Model;
use crate::compose::Shared;
use crate::load::{Error, Progress, Request};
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
