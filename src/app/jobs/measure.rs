//! Works out a model's area and volume.

use super::worker::{Job, Shared};
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::scene::Measures;

#[derive(Clone, PartialEq)]
pub(crate) struct MeasureJob {
    pub world: Shared<World>,
}

pub(crate) struct Measurement {
    pub job: MeasureJob,
    pub measures: Measures,
}

impl Job for MeasureJob {
    type Output = Measurement;

    fn run(&self, _: &CancelToken, report: &dyn Fn(Measurement)) {
        report(Measurement { job: self.clone(), measures: self.world.scene.measures() });
    }
}
