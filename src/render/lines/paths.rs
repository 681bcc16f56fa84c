//! Turns loose segments into few and long paths: the outlines of merged areas, or strokes.
//!
//! Segments are rounded to the paper's precision, and those on one line are combined by a sweep along it. What is left
//! is joined end to end.

use glam::DVec2;
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::geometry::{Line, join_segments, simplified};
use crate::visibility::Grid;

/// The paper's longer side has at least this many steps.
const FEWEST_STEPS: f64 = 50_000.0;
/// Simplifying may move a stroke by this many steps, which is little more than rounding has done.
const STROKE_TOLERANCE: f64 = 1.5;

/// The coordinates of a drawing: pixels from the top left corner, to a fixed number of decimals.
#[derive(Clone, Copy)]
pub(crate) struct Paper<'a> {
    pub grid: Grid<'a>,
    /// This is a power of ten.
    pub steps_per_pixel: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PaperPoint {
    pub x: i32,
    pub y: i32,
}

impl From<PaperPoint> for DVec2 {
    fn from(PaperPoint { x, y }: PaperPoint) -> Self {
        Self::new(x.into(), y.into())
    }
}

impl From<DVec2> for PaperPoint {
    fn from(point: DVec2) -> Self {
        Self { x: point.x.round() as i32, y: point.y.round() as i32 }
    }
}

impl<'a> Paper<'a> {
    pub fn over(grid: Grid<'a>) -> Self {
        let decimals = (FEWEST_STEPS / f64::from(grid.view.rect().longer_side().max(1))).log10().ceil();
        Self { grid, steps_per_pixel: 10_f64.powi(decimals as i32) }
    }

    /// Rounding to the grid comes first, so that a corner that was computed in two ways still lands on one point.
    pub fn point(&self, on_grid: DVec2) -> PaperPoint {
        (self.grid.to_pixels(on_grid.round()) * self.steps_per_pixel).into()
    }
}

/// A segment with a tag, which says how it is painted. Segments with equal tags make one path.
#[derive(Clone, Copy)]
pub(crate) struct Segment<T> {
    line: LineKey,
    ends: [PaperPoint; 2],
    tag: T,
}

/// A line's slope and intercept, which are the same for any multiple of its equation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LineKey {
    slope: u64,
    intercept: u64,
    is_steep: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Path<T> {
    pub tag: T,
    /// A closed polyline repeats its first point.
    pub polylines: Vec<Vec<PaperPoint>>,
}

impl<T> Segment<T> {
    /// Makes a segment whose ends were on an exact line before they were rounded.
    pub fn along(Line(line): Line, ends: [PaperPoint; 2], tag: T) -> Self {
        let is_steep = line.x.abs() > line.y.abs();
        let [across, along] = if is_steep { [line.x, line.y] } else { [line.y, line.x] };
        // Adding zero turns −0 into 0.
        let [slope, intercept] = [along, line.z].map(|coefficient| (coefficient / across + 0.0).to_bits());
        Self { line: LineKey { slope, intercept, is_steep }, ends, tag }
    }

    pub fn between(ends: [PaperPoint; 2], tag: T) -> Self {
        Self::along(Line::through(ends[0].into(), ends[1].into()), ends, tag)
    }
}

/// The tags of the segments that cover a place on a line. A tag is listed once for each segment.
type Tags<T> = SmallVec<[T; 4]>;

/// Merges areas that have the same tag, given their borders. A border between two such areas is there twice, and
/// cancels. The paths are closed, and are to be filled by the even-odd rule.
pub(crate) fn outlines<T: Copy + Ord + Send + Sync>(borders: Vec<Segment<T>>) -> Vec<Path<T>> {
    let odd = |tags: &[T]| tags.chunk_by(T::eq).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect();
    paths(borders, odd, |outline| (outline.len() > 3).then_some(outline))
}

/// Joins segments into strokes. Where several lie on each other, only the one with the least tag is drawn.
pub(crate) fn strokes<T: Copy + Ord + Send + Sync>(segments: Vec<Segment<T>>) -> Vec<Path<T>> {
    let least = |tags: &[T]| tags.first().copied().into_iter().collect();
    paths(segments, least, |stroke| Some(simplified(&stroke, STROKE_TOLERANCE)))
}

fn paths<T: Copy + Ord + Send + Sync>(
    mut segments: Vec<Segment<T>>,
    choose: impl Fn(&[T]) -> Tags<T> + Sync,
    finish: impl Fn(Vec<PaperPoint>) -> Option<Vec<PaperPoint>> + Sync,
) -> Vec<Path<T>> {
    segments.retain(|segment| segment.ends[0] != segment.ends[1]);
    segments.par_sort_unstable_by_key(|segment| segment.line);
    let lines = segments.par_chunk_by(|a, b| a.line == b.line);
    let mut combined: Vec<_> = lines.flat_map_iter(|collinear| sweep(collinear, &choose)).collect();
    drop(segments);

    combined.par_sort_unstable();
    let path_of = |alike: &[(T, [PaperPoint; 2])]| {
        let ends: Vec<_> = alike.iter().map(|&(_, ends)| ends).collect();
        Path { tag: alike[0].0, polylines: join_segments(&ends).into_iter().filter_map(&finish).collect() }
    };
    combined.par_chunk_by(|a, b| a.0 == b.0).map(path_of).filter(|path| !path.polylines.is_empty()).collect()
}

/// Walks along one line, and gives a segment for each tag that is chosen. All are broken wherever the choice changes,
/// so the areas on the two sides of a border have the same corners, and rounding opens no gap between them.
fn sweep<T: Copy + Ord>(
    collinear: &[Segment<T>],
    choose: &impl Fn(&[T]) -> Tags<T>,
) -> SmallVec<[(T, [PaperPoint; 2]); 2]> {
    let place = |point: PaperPoint| if collinear[0].line.is_steep { (point.y, point.x) } else { (point.x, point.y) };
    let mut events: SmallVec<[Event<T>; 8]> = SmallVec::new();
    for &Segment { ends: [from, to], tag, .. } in collinear {
        let runs_forward = place(from) < place(to);
        events.push(Event { point: from, tag, begins: runs_forward });
        events.push(Event { point: to, tag, begins: !runs_forward });
    }
    events.sort_unstable_by_key(|event| place(event.point));

    let mut segments = SmallVec::new();
    let mut covering = Tags::new();
    let mut chosen = Tags::new();
    let mut start = events[0].point;
    for together in events.chunk_by(|a, b| a.point == b.point) {
        for &Event { tag, begins, .. } in together {
            let index = covering.partition_point(|&other| other < tag);
            if begins { covering.insert(index, tag) } else { _ = covering.remove(index) }
        }
        let next = choose(&covering);
        if next != chosen {
            segments.extend(chosen.iter().map(|&tag| (tag, [start, together[0].point])));
            chosen = next;
            start = together[0].point;
        }
    }
    segments
}

/// One end of a segment, as the sweep meets it.
struct Event<T> {
    point: PaperPoint,
    tag: T,
    begins: bool,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::edges_of;

    fn points<const N: usize>(coordinates: [[i32; 2]; N]) -> [PaperPoint; N] {
        coordinates.map(|[x, y]| PaperPoint { x, y })
    }

    fn borders(corners: &[PaperPoint], tag: char) -> Vec<Segment<char>> {
        edges_of(corners).map(|ends| Segment::between(ends, tag)).collect()
    }

    #[test]
    fn neighbours_of_one_colour_merge_across_a_t_junction() {
        let left = points([[0, 0], [2, 0], [2, 4], [0, 4]]);
        let [upper, lower] = [0, 2].map(|top| points([[2, top], [4, top], [4, top + 2], [2, top + 2]]));
        let merged = outlines([borders(&left, 'a'), borders(&upper, 'a'), borders(&lower, 'a')].concat());
        assert_eq!(merged[0].polylines, [points([[0, 0], [0, 4], [4, 4], [4, 0], [0, 0]])]);

        let apart = outlines([borders(&left, 'a'), borders(&upper, 'b'), borders(&lower, 'c')].concat());
        assert!(apart[0].polylines[0].contains(&PaperPoint { x: 2, y: 2 }), "the long side gains the corner");
    }

    #[test]
    fn a_stroke_that_lies_under_another_is_left_out() {
        let segment = |from, to, tag| Segment::between(points([[from, 0], [to, 0]]), tag);
        let paths = strokes(vec![segment(0, 9, 'h'), segment(12, 2, 'h'), segment(0, 5, 'a')]);
        let lines: Vec<_> = paths.iter().map(|path| (path.tag, path.polylines.concat())).collect();
        assert_eq!(lines, [('a', points([[0, 0], [5, 0]]).into()), ('h', points([[5, 0], [12, 0]]).into())]);
    }
}
