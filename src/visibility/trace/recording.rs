//! One frame's making, write by write, so that it can be played forwards and backwards.

use strum::EnumCount;

use super::event::{Event, OverlapTest, PieceId};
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
    /// Those of the step that is under way.
    tests: Option<Box<OverlapTests>>,
}

#[derive(Clone, Debug)]
pub(crate) struct RecordedStep {
    pub event: Event,
    /// How many areas Warnock's method had divided when it ended.
    pub areas_divided: usize,
    /// Those that depth sorting made in it, if any.
    pub tests: Option<Box<OverlapTests>>,
    /// How many writes had been made by then.
    writes: usize,
}

/// How one polygon P fared against each Q.
#[derive(Clone, Debug, Default)]
pub(crate) struct OverlapTests {
    passes: [Option<Passes>; OverlapTest::COUNT],
    /// The Q against which it passed none.
    pub failed: Option<PieceId>,
}

/// The Qs that one test settled.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Passes {
    pub first: PieceId,
    pub count: usize,
}

impl OverlapTests {
    pub fn passes(&self, test: OverlapTest) -> Option<Passes> {
        self.passes[test as usize]
    }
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
    pub fn note_test(&mut self, against: PieceId, passed: Option<OverlapTest>) {
        let tests = self.tests.get_or_insert_default();
        match passed {
            Some(test) => tests.passes[test as usize].get_or_insert(Passes { first: against, count: 0 }).count += 1,
            None => tests.failed = Some(against),
        }
    }

    pub fn end_step(&mut self, event: Event, areas_divided: usize) {
        let tests = self.tests.take();
        if self.steps.len() < MOST_STEPS {
            self.steps.push(RecordedStep { event, areas_divided, tests, writes: self.writes.len() });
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
