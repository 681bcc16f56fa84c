//! Runs every method on one view.

use super::worker::Job;
use crate::compose::Shared;
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::render::{FrameRequest, MethodResult, compare};

#[derive(Clone, PartialEq)]
pub(crate) struct CompareJob {
    pub world: Shared<World>,
    pub request: FrameRequest,
}

pub(crate) struct Comparison {
    pub job: CompareJob,
    pub results: Vec<MethodResult>,
}

impl Job for CompareJob {
    type Output = Box<Comparison>;

    fn run(&self, cancel: &CancelToken, report: &dyn Fn(Self::Output)) {
        let results = compare(&self.world, &self.request, cancel);
        if !cancel.is_cancelled() {
            report(Box::new(Comparison { job: self.clone(), results }));
        }
    }
}
