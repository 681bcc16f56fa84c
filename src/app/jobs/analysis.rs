//! The jobs that analyse a model for a panel: finding its defects, measuring it, and comparing the methods on it.

use super::worker::Job;
use crate::compose::Shared;
use crate::data::ObjectId;
use crate::inspect::{Inspection, Measures};
use crate::load::Progress;
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::render::{FrameRequest, MethodResult, compare};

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

    /// A check must keep no load or measurement waiting.
    fn needs_own_pool(&self) -> bool {
        true
    }
}

#[derive(Clone, PartialEq)]
pub(crate) struct MeasureJob {
    pub world: Shared<World>,
    /// The object to measure, or `None` for the whole model.
    pub part: Option<ObjectId>,
}

pub(crate) struct Measurement {
    pub job: MeasureJob,
    pub measures: Measures,
}

impl Job for MeasureJob {
    type Output = Measurement;

    fn run(&self, _: &CancelToken, report: &dyn Fn(Measurement)) {
        let measures = match self.part {
            Some(part) => self.world.scene.measures_of(part),
            None => self.world.scene.measures(),
        };
        report(Measurement { job: self.clone(), measures });
    }
}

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
