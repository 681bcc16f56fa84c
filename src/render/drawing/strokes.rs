//! The strokes of a drawing: the faces' edges, the outline of a section, and the file's own lines.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::caps::DrawnCaps;
use super::colours::{BLACK_INK, Palette, Sample, ink_for};
use super::document::{PathKind, Tag};
use crate::colour::{Rgb, opaque, to_srgb};
use crate::partition::CutEdge;
use crate::render::lines::{FoundLine, LineFinder, Paper, Path, Segment, strokes};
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
    pub fn paths(&self) -> Vec<Path<Tag>> {
        let settings = self.finder.settings;
        // Over faces, edges are black. Without faces they are ink, unless they have a field's values to show.
        let ink = if settings.has_fills() { BLACK_INK } else { ink_for(settings) };
        let has_field = |primitive| self.palette.colouring_of(primitive).is_some();
        let ink_of_edge = |primitive| (settings.has_fills() || !has_field(primitive)).then_some(ink);
        let ink_of_line = |primitive| (!settings.has_fills() && !has_field(primitive)).then_some(ink);
        let kind_of_edges = if settings.edges_drawn() == Edges::All { PathKind::Edges } else { PathKind::Lines };

        let mut segments = self.segments(&self.finder.edges(), kind_of_edges, ink_of_edge);
        segments.append(&mut self.segments(&self.outline_of_section(), PathKind::Lines, |_| Some(ink)));
        segments.append(&mut self.segments(&self.lines_of_file(), PathKind::Lines, ink_of_line));
        strokes(segments)
    }

    fn outline_of_section(&self) -> Vec<FoundLine> {
        let stage = self.finder.stage;
        let is_drawn = self.caps.are_seen() || self.finder.settings.edges_drawn() != Edges::None;
        let Some(cross_section) = stage.world.cross_section(stage.pose).filter(|_| is_drawn) else { return Vec::new() };
        cross_section.edges().flat_map(|&CutEdge { ends, triangle }| self.finder.divide(triangle, ends)).collect()
    }

    fn lines_of_file(&self) -> Vec<FoundLine> {
        let stage = self.finder.stage;
        let scene = stage.scene();
        let of_line = |index: usize| {
            let object = scene.lines.run_of(index).object;
            let ends = scene.line(index).map(|end| DVec3::from(end + stage.pose.offset(object)));
            let primitive = PrimitiveId((scene.triangles.len() + index) as u32);
            stage.pose.shows(object).then(|| self.finder.divide(primitive, ends))
        };
        (0..scene.lines.len()).into_par_iter().filter_map(of_line).flatten_iter().collect()
    }

    /// Tags the lines. Those that `ink_of` gives no ink for are drawn in their primitives' own colours.
    fn segments(
        &self,
        lines: &[FoundLine],
        kind: PathKind,
        ink_of: impl Fn(PrimitiveId) -> Option<Rgb> + Sync,
    ) -> Vec<Segment<Tag>> {
        let segment = |FoundLine { primitive, stretch }, colour| {
            let kind = if stretch.sight == Sight::Hidden { PathKind::HiddenLines } else { kind };
            let tag = Tag { kind, object: self.palette.scene.run_of(primitive).object, colour };
            Segment::between(stretch.ends.map(|end| self.paper.point(end)), tag)
        };
        let segments_of = |lines: &[FoundLine]| {
            let mut segments = Vec::new();
            let mut coloured = Vec::new();
            for &line in lines {
                match ink_of(line.primitive) {
                    Some(ink) => segments.push(segment(line, opaque(ink))),
                    None if self.palette.is_graded(line.primitive) => coloured.extend(in_short_parts(line)),
                    None => coloured.push(line),
                }
            }
            let middle = |&FoundLine { primitive, stretch }: &_| Sample { primitive, at: middle_of(stretch) };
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
