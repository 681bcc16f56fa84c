//! Looks for a model's defects.

use super::worker::Job;
use crate::compose::Shared;
use crate::inspect::Inspection;
use crate::load::Progress;
use crate::parallel::{CancelToken, own_thread_pool};
use crate::partition::World;

#[derive(Clone, PartialEq)]
pub(crate) struct CheckJob {
    pub world: Shared<World>,
    pub progress: Shared<Progress>,
}

pub(crate) struct CheckResult {
    pub job: CheckJob,
    pub inspection: Shared<Inspection>,
}

impl Job for CheckJob {
    type Output = CheckResult;

    fn run(&self, cancel: &CancelToken, report: &dyn Fn(CheckResult)) {
        self.progress.begin("Checking");
        if let Some(inspection) = Inspection::of(&self.world.scene, cancel, &|fraction| self.progress.reach(fraction)) {
            report(CheckResult { job: self.clone(), inspection: Shared::new(inspection) });
        }
    }

    fn runner() -> impl FnMut(&Self, &CancelToken, &dyn Fn(CheckResult)) + 'static {
        // So that it keeps no load or measurement waiting. It is made at the first check.
        let mut pool = None;
        move |job, cancel, report| {
            pool.get_or_insert_with(own_thread_pool);
            job.run(cancel, report);
        }
    }
}
