//! The trace: a record of what a method did.
//!
//! A method only records typed [`Event`]s. The counts, Warnock's quadtree and slow motion are all derived from those
//! events, and from the method's writes to the buffer.

mod counts;
mod event;

use std::time::Duration;

use strum::EnumCount;

use super::buffer::{Band, VisibilityBuffer};
use crate::data::Opacity;
use crate::geometry::{Pixel, PixelRect};
use crate::raster::{Fragment, GeometryStage};

pub(crate) use counts::{Count, Counts};
pub(crate) use event::{ActiveEdge, AreaVerdict, Event, Face, Outlines, Overlap, OverlapTest, PieceId, ScreenPiece};

/// The amount of detail that a trace keeps. Each level includes the ones before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Detail {
    /// Only the picture is wanted, so the tuned z-buffer may draw it.
    #[default]
    Picture,
    /// The method's work is counted, and so are the writes to each pixel.
    Work,
    /// The triangles that the geometry stage drops are counted too, which takes an extra pass.
    Counts,
    /// Each step is recorded too, for slow motion.
    Steps,
}

/// Receives a method's events and writes, and keeps as much of them as its [`Detail`] asks for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub counts: Counts,
    /// The time that the method itself took. It is not measured for the tuned z-buffer.
    pub time: Duration,
    /// The areas that Warnock's method divided, in the order in which it did so.
    pub quadtree: Vec<PixelRect>,
    /// The number of writes to each pixel, row by row. The list is empty under [`Detail::Picture`].
    overdraw: Vec<u16>,
    width: i32,
    recording: Option<Recording>,
}

impl Trace {
    pub(super) fn new(detail: Detail, picture: PixelRect) -> Self {
        let overdraw = if detail >= Detail::Work { vec![0; picture.area()] } else { Vec::new() };
        let recording = (detail == Detail::Steps).then(Recording::default);
        Self { overdraw, width: picture.width(), recording, ..Self::default() }
    }

    /// Records an event. Once this is inlined where the kind of event is known, it comes down to adding to a count.
    #[inline(always)]
    pub(super) fn record(&mut self, event: Event) {
        self.counts.add_event(&event);
        if let Event::AreaExamined { area, verdict: AreaVerdict::Divided { .. }, .. } = event {
            self.quadtree.push(area);
        }
        let Some(recording) = &mut self.recording else { return };
        if let Event::OverlapTested { against, passed } = event {
            recording.note_test(against, passed);
        } else if event.is_a_step() {
            recording.end_step(event, self.quadtree.len());
        }
    }

    #[inline]
    pub(super) fn record_write(&mut self, write: Write) {
        self.counts.add(Count::Writes, 1);
        let index = self.index(write.pixel);
        if let Some(times) = self.overdraw.get_mut(index) {
            *times = times.saturating_add(1);
        }
        if let Some(recording) = &mut self.recording {
            recording.writes.push(write);
        }
    }

    #[inline]
    pub(super) fn keeps_steps(&self) -> bool {
        self.recording.as_ref().is_some_and(|recording| recording.steps.len() < MOST_STEPS)
    }

    pub fn has_overdraw(&self) -> bool {
        !self.overdraw.is_empty()
    }

    /// Returns the number of writes to a pixel, if they were counted.
    pub fn overdraw(&self, pixel: Pixel) -> Option<u16> {
        self.overdraw.get(self.index(pixel)).copied()
    }

    /// Returns the steps of slow motion, if they were recorded.
    pub fn steps(&self) -> Option<&[RecordedStep]> {
        Some(&self.recording.as_ref()?.steps)
    }

    /// Repeats the writes of the first `steps` steps in `buffer`. Returns a trace with the overdraw of that moment and
    /// the counts of the whole frame.
    pub(super) fn replay(&self, steps: usize, stage: &GeometryStage, buffer: &mut VisibilityBuffer) -> Option<Self> {
        let writes = self.recording.as_ref()?.writes_of(steps);
        buffer.prepare(stage.view.rect(), stage.extent());
        let mut band = buffer.as_band();
        band.clear();
        band.mark_drawn(stage.extent());
        let mut so_far = Self::new(Detail::Counts, stage.view.rect());
        for &write in writes {
            write.apply(&mut band);
            so_far.record_write(write);
        }
        so_far.counts = self.counts;
        Some(so_far)
    }

    #[inline]
    fn index(&self, pixel: Pixel) -> usize {
        (pixel.y * self.width + pixel.x) as usize
    }
}

/// Nobody will watch more steps than this. Any later writes join the last step.
const MOST_STEPS: usize = 300_000;

/// Every step and write of one frame, so that its drawing can be played forwards and backwards.
#[derive(Clone, Debug, Default)]
struct Recording {
    steps: Vec<RecordedStep>,
    writes: Vec<Write>,
    /// The overlap tests of the step that is under way.
    tests: Option<Box<OverlapTests>>,
}

#[derive(Clone, Debug)]
pub(crate) struct RecordedStep {
    pub event: Event,
    /// The number of areas that Warnock's method had divided by the end of this step.
    pub areas_divided: usize,
    /// The overlap tests that depth sorting made in this step, if any.
    pub tests: Option<Box<OverlapTests>>,
    /// The number of writes made by the end of this step.
    writes: usize,
}

/// The results of depth sorting's tests of one polygon P against each polygon Q.
#[derive(Clone, Debug, Default)]
pub(crate) struct OverlapTests {
    passes: [Option<Passes>; OverlapTest::COUNT],
    /// The Q against which P passed no test.
    pub failed: Option<PieceId>,
}

/// The polygons Q against which P passed one particular test.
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
pub(super) struct Write {
    pub pixel: Pixel,
    pub fragment: Fragment,
    pub opacity: Opacity,
    pub rule: WriteRule,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum WriteRule {
    /// The fragment goes over whatever is there.
    Paint,
    /// The fragment is placed by its depth among the translucent fragments that are there.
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
    fn note_test(&mut self, against: PieceId, passed: Option<OverlapTest>) {
        let tests = self.tests.get_or_insert_default();
        match passed {
            Some(test) => tests.passes[test as usize].get_or_insert(Passes { first: against, count: 0 }).count += 1,
            None => tests.failed = Some(against),
        }
    }

    fn end_step(&mut self, event: Event, areas_divided: usize) {
        let tests = self.tests.take();
        if self.steps.len() < MOST_STEPS {
            self.steps.push(RecordedStep { event, areas_divided, tests, writes: self.writes.len() });
        }
    }

    /// Returns the writes of the first `steps` steps.
    fn writes_of(&self, steps: usize) -> &[Write] {
        if steps >= self.steps.len() {
            return &self.writes;
        }
        let count = self.steps[..steps].last().map_or(0, |last| last.writes);
        &self.writes[..count]
    }
}
