//! One frame's making, write by write, so that it can be played forwards and backwards.

use super::triangle::ScreenTriangle;
use super::{Fragment, GeometryStage, VisibilityBuffer};
use crate::camera::ScreenPoint;
use crate::geometry::{Pixel, PixelRect};
use crate::partition::Branch;
use crate::scene::Opacity;

/// More than anyone will watch. Later writes join the last step.
const MOST_STEPS: usize = 300_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Recording {
    pub steps: Vec<Step>,
    pub(super) writes: Vec<Write>,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub focus: Focus,
    /// What was decided, and why.
    pub note: String,
    /// How many writes had been made when it ended.
    writes: usize,
}

/// What a step was working on.
#[derive(Clone, Debug)]
pub(crate) enum Focus {
    Triangles(Vec<[ScreenPoint; 3]>),
    Node(Vec<Branch>),
    /// A scan line, and the columns of its active edges.
    Row {
        y: i32,
        edges: Vec<i32>,
    },
    /// An area, and how many had been divided by then.
    Area {
        rect: PixelRect,
        divided: usize,
    },
    Ray(Pixel),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Write {
    pub pixel: Pixel,
    pub fragment: Fragment,
    pub opacity: Opacity,
    pub rule: Rule,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Rule {
    Paint,
    Merge,
}

impl Focus {
    pub(super) fn on(triangles: &[&ScreenTriangle]) -> Self {
        Self::Triangles(triangles.iter().map(|triangle| triangle.corners).collect())
    }
}

impl Recording {
    pub(super) fn end_step(&mut self, describe: impl FnOnce() -> (Focus, String)) {
        if self.steps.len() < MOST_STEPS {
            let (focus, note) = describe();
            self.steps.push(Step { focus, note, writes: self.writes.len() });
        }
    }

    /// Leaves `buffer` as it was after `steps` steps. Returns how often each pixel had been written by then.
    pub fn replay(&self, steps: usize, stage: &GeometryStage, buffer: &mut VisibilityBuffer) -> Vec<u16> {
        let made = match steps.checked_sub(1) {
            _ if steps >= self.steps.len() => self.writes.len(),
            Some(last) => self.steps[last].writes,
            None => 0,
        };
        buffer.clear(stage);
        let (mut band, mut overdraw) = (buffer.whole(), vec![0_u16; stage.view.rect().area()]);
        for &Write { pixel, fragment, opacity, rule } in &self.writes[..made] {
            match rule {
                Rule::Paint => band.paint(pixel, fragment, opacity),
                Rule::Merge => drop(band.merge(band.index(pixel), fragment, opacity)),
            }
            let times = &mut overdraw[(pixel.y * stage.view.width + pixel.x) as usize];
            *times = times.saturating_add(1);
        }
        overdraw
    }
}
