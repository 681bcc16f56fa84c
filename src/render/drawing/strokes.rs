//! The strokes of a drawing: the faces' edges, the outline of a section, and the file's own lines.

use glam::DVec2;
use rayon::prelude::*;

use super::caps::DrawnCaps;
use super::colours::{BLACK_INK, Palette, Sample, ink_for};
use super::document::{DrawingError, PathKind, Tag};
use crate::colour::{opaque, to_srgb};
use crate::render::lines::{FoundLine, LineFinder, Paper, Path, Segment, Weight, strokes};
use crate::scene::PrimitiveId;
use crate::shade::Edges;
use crate::visibility::{Grid, Sight, Stretch};

/// A stroke whose colour varies is drawn in parts no longer than this, in steps of the grid.
const LONGEST_OF_ONE_COLOUR: f64 = Grid::SIDE / 128.0;
const LINES_PER_TASK: usize = 4096;

pub(super) struct Strokes<'a> {
    pub finder: LineFinder<'a>,
    pub palette: &'a Palette<'a>,
    pub caps: &'a DrawnCaps<'a>,
    pub paper: Paper<'a>,
}

impl Strokes<'_> {
    pub fn paths(&self) -> Result<Vec<Path<Tag>>, DrawingError> {
        let settings = self.finder.settings;
        let is_in_ink = |primitive| !settings.has_fills() && self.palette.colouring_of(primitive).is_none();
        let mut segments =
            self.segments(&self.finder.edges(), |primitive| settings.has_fills() || is_in_ink(primitive));
        if self.caps.are_seen() || settings.edges_drawn() != Edges::None {
            segments.append(&mut self.segments(&self.finder.outline_of_section(), |_| true));
        }
        segments.append(&mut self.segments(&self.finder.lines_of_file(), is_in_ink));
        if self.finder.has_found_too_many() { Err(DrawingError::TooManyPieces) } else { Ok(strokes(segments)) }
    }

    /// Tags the lines. A visible line that is not in ink has its primitive's own colours, or its field's.
    fn segments(&self, lines: &[FoundLine], is_in_ink: impl Fn(PrimitiveId) -> bool + Sync) -> Vec<Segment<Tag>> {
        let settings = self.finder.settings;
        let ink = opaque(if settings.has_fills() { BLACK_INK } else { ink_for(settings) });
        let segment = |FoundLine { primitive, stretch, weight }, colour| {
            let kind = match (stretch.sight, weight) {
                (Sight::Hidden, _) => PathKind::HiddenLines,
                (Sight::Visible, Weight::Heavy) => PathKind::Lines,
                (Sight::Visible, Weight::Light) => PathKind::Edges,
            };
            let tag = Tag { kind, object: self.palette.scene.run_of(primitive).object, colour };
            Segment::between(stretch.ends.map(|end| self.paper.point(end)), tag)
        };
        let segments_of = |lines: &[FoundLine]| {
            let mut segments = Vec::new();
            let mut coloured = Vec::new();
            for &line in lines {
                // Dashes start anew on each path, so a hidden line must have one colour.
                if line.stretch.sight == Sight::Hidden || is_in_ink(line.primitive) {
                    segments.push(segment(line, ink));
                } else if self.palette.is_graded(line.primitive) {
                    coloured.extend(in_short_parts(line));
                } else {
                    coloured.push(line);
                }
            }
            let middle = |&FoundLine { primitive, stretch, .. }: &_| Sample { primitive, at: middle_of(stretch) };
            let colours = self.palette.shade(&Vec::from_iter(coloured.iter().map(middle)));
            for (line, light) in coloured.into_iter().zip(colours) {
                segments.push(segment(line, to_srgb((light / light.w.max(f32::MIN_POSITIVE)).with_w(1.0))));
            }
            segments
        };
        lines.par_chunks(LINES_PER_TASK).flat_map_iter(segments_of).collect()
    }
}

fn middle_of(Stretch { ends: [from, to], .. }: Stretch) -> DVec2 {
    from.midpoint(to)
}

fn in_short_parts(line: FoundLine) -> impl Iterator<Item = FoundLine> {
    let [from, to] = line.stretch.ends;
    let count = (from.distance(to) / LONGEST_OF_ONE_COLOUR).ceil();
    (0..count as u32).map(move |part| {
        let ends = [part, part + 1].map(|end| from.lerp(to, f64::from(end) / count));
        FoundLine { stretch: Stretch { ends, ..line.stretch }, ..line }
    })
}
