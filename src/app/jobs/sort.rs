//! Sorts a model's hierarchy, while it is already being shown.

use super::worker::Job;
use crate::compose::Shared;
use crate::parallel::CancelToken;
use crate::partition::World;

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
