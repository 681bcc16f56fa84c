//! Works out the size, area and volume of a model, or of a part of it.

use super::worker::Job;
use crate::compose::Shared;
use crate::inspect::Measures;
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::scene::ObjectId;

#[derive(Clone, PartialEq)]
pub(crate) struct MeasureJob {
    pub world: Shared<World>,
    /// None for the whole model.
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
