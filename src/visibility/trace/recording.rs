//! One frame's making, write by write, so that it can be played forwards and backwards.

use super::event::Event;
use crate::geometry::Pixel;
use crate::raster::Fragment;
use crate::scene::Opacity;
use crate::visibility::buffer::Band;

/// More than anyone will watch. Later writes join the last step.
const MOST_STEPS: usize = 300_000;

#[derive(Clone, Debug, Default)]
pub(super) struct Recording {
    pub steps: Vec<RecordedStep>,
    pub writes: Vec<Write>,
}

#[derive(Clone, Debug)]
pub(crate) struct RecordedStep {
    pub event: Event,
    /// How many areas Warnock's method had divided when it ended.
    pub areas_divided: usize,
    /// How many writes had been made by then.
    writes: usize,
}

/// One change to the buffer.
#[derive(Clone, Copy, Debug)]
pub(in crate::visibility) struct Write {
    pub pixel: Pixel,
    pub fragment: Fragment,
    pub opacity: Opacity,
    pub rule: WriteRule,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::visibility) enum WriteRule {
    /// Over whatever is there.
    Paint,
    /// By its depth, among the translucent fragments that are there.
    Insert,
}

impl Write {
    #[inline]
    pub fn apply(self, band: &mut Band) {
        match self.rule {
            WriteRule::Paint => band.paint(self.pixel, self.fragment, self.opacity),
            WriteRule::Insert => band.insert(self.pixel, self.fragment, self.opacity),
        }
    }
}

impl Recording {
    pub fn end_step(&mut self, event: Event, areas_divided: usize) {
        if self.steps.len() < MOST_STEPS {
            self.steps.push(RecordedStep { event, areas_divided, writes: self.writes.len() });
        }
    }

    /// The writes of the first so many steps.
    pub fn writes_of(&self, steps: usize) -> &[Write] {
        if steps >= self.steps.len() {
            return &self.writes;
        }
        let count = self.steps[..steps].last().map_or(0, |last| last.writes);
        &self.writes[..count]
    }
}
