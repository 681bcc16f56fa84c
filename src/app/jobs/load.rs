//! Reads a model.

use super::watch::WatchJob;
use super::worker::Job;
use crate::api::Model;
use crate::compose::Shared;
use crate::load::{Error, Progress, Request};
use crate::parallel::CancelToken;
use crate::partition::Packing;

#[derive(Clone, PartialEq)]
pub(crate) struct LoadJob {
    pub request: Request,
    /// Also tells one load of a file from the next.
    pub progress: Shared<Progress>,
}

pub(crate) struct LoadResult {
    pub job: LoadJob,
    pub model: Result<Model, Error>,
    /// Of the inputs and, if it loaded, the files that they name.
    pub watch: WatchJob,
}

impl Job for LoadJob {
    type Output = LoadResult;

    /// It is stopped through its [`Progress`], which the readers already report to.
    fn run(&self, _: &CancelToken, report: &dyn Fn(LoadResult)) {
        let mut watch = WatchJob::before_loading(&self.request);
        let model = Model::load_in(Packing::File, &self.request, &self.progress);
        if let Ok(model) = &model {
            watch.include(&model.files);
        }
        report(LoadResult { job: self.clone(), model, watch });
    }
}
