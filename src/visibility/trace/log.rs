//! Takes in a method's events and writes, and keeps as much of them as was asked for.

use std::time::Duration;

use super::counts::{Count, Counts};
use super::event::{AreaVerdict, Event};
use super::recording::{RecordedStep, Recording, Write};
use crate::geometry::{Pixel, PixelRect};
use crate::raster::GeometryStage;
use crate::visibility::buffer::VisibilityBuffer;

/// How much is kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Detail {
    /// Only the picture is wanted, so the z-buffer may take its short cuts.
    #[default]
    Picture,
    /// What the method does is counted, and every write.
    Work,
    /// So is each triangle that the geometry stage drops, which takes a pass of its own.
    Counts,
    /// Each step is recorded too, for slow motion.
    Steps,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub counts: Counts,
    /// What the method itself took, unless it was the tuned z-buffer.
    pub time: Duration,
    /// The areas that Warnock's method divided, in its order.
    pub quadtree: Vec<PixelRect>,
    /// How often each pixel was written, row by row. Empty under [`Detail::Picture`].
    overdraw: Vec<u16>,
    width: i32,
    recording: Option<Recording>,
}

impl Trace {
    pub(in crate::visibility) fn new(detail: Detail, picture: PixelRect) -> Self {
        let mut trace = Self { width: picture.width(), ..Self::default() };
        if detail >= Detail::Work {
            trace.overdraw = vec![0; picture.area()];
        }
        if detail == Detail::Steps {
            trace.recording = Some(Recording::default());
        }
        trace
    }

    /// Inlined where the kind of event is known, this comes down to adding to a count.
    #[inline(always)]
    pub(in crate::visibility) fn record(&mut self, event: Event) {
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
    pub(in crate::visibility) fn record_write(&mut self, write: Write) {
        self.counts.add(Count::Writes, 1);
        let index = self.index(write.pixel);
        if let Some(times) = self.overdraw.get_mut(index) {
            *times = times.saturating_add(1);
        }
        if let Some(recording) = &mut self.recording {
            recording.writes.push(write);
        }
    }

    pub fn has_overdraw(&self) -> bool {
        !self.overdraw.is_empty()
    }

    /// How often a pixel was written, if that was counted.
    pub fn overdraw(&self, pixel: Pixel) -> Option<u16> {
        self.overdraw.get(self.index(pixel)).copied()
    }

    /// None unless they were recorded.
    pub fn steps(&self) -> Option<&[RecordedStep]> {
        Some(&self.recording.as_ref()?.steps)
    }

    /// Makes the writes of so many steps in `buffer`. The trace that it returns has the overdraw of that moment, and
    /// the counts of the whole frame.
    pub(in crate::visibility) fn replay(
        &self,
        steps: usize,
        stage: &GeometryStage,
        buffer: &mut VisibilityBuffer,
    ) -> Option<Self> {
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
