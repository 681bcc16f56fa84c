//! Hidden-line removal, as Roberts first did it (1963): a segment is divided into the stretches that can be seen and
//! those that triangles hide. Also finds the segments in which triangles pierce each other, which no mesh lists.

use std::ops::Range;

use glam::{DVec2, DVec3};

use super::pieces::ExactView;
use super::search::{Fate, Part};
use super::triangle::GridTriangle;
use crate::geometry::{Line, Piercing, edges_of, lie_in_plane_of, piercing};
use crate::scene::Section;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sight {
    Visible,
    Hidden,
}

/// A part of a segment, on the grid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub ends: [DVec2; 2],
    pub sight: Sight,
}

/// A part of a segment that nothing has hidden so far.
struct Interval {
    ends: [DVec2; 2],
    /// The fractions of the way along the whole segment.
    fractions: Range<f64>,
}

impl ExactView<'_> {
    /// Divides a segment of scene space into stretches, in order along it. Glass hides nothing.
    pub fn stretches_of(&self, in_scene: [DVec3; 2], section: Option<Section>) -> Vec<Stretch> {
        // As a polygon, a segment goes there and back, so the clipper gives some ends twice.
        let outline = self.grid.project(in_scene, section);
        let Some(&to) = outline.iter().find(|end| end.truncate() != outline[0].truncate()) else { return Vec::new() };
        let from = outline[0];
        let is_in_its_plane =
            |it: &GridTriangle| lie_in_plane_of(&in_scene, it.in_scene.map(DVec3::from), self.file_precision);
        let mut visible = self.visible_intervals([from, to], is_in_its_plane);
        visible.sort_by(|a, b| a.fractions.start.total_cmp(&b.fractions.start));
        let turns = visible.iter().flat_map(|interval| interval.ends);
        let points: Vec<_> = [from.truncate()].into_iter().chain(turns).chain([to.truncate()]).collect();
        let stretches = points.windows(2).zip([Sight::Hidden, Sight::Visible].into_iter().cycle());
        let stretches = stretches.map(|(ends, sight)| Stretch { ends: [ends[0], ends[1]], sight });
        stretches.filter(|stretch| stretch.ends[0] != stretch.ends[1]).collect()
    }

    /// Returns the visible parts of a segment on the grid. A triangle that the segment `lies_on` hides none of it.
    fn visible_intervals(&self, [from, to]: [DVec3; 2], lies_on: impl Fn(&GridTriangle) -> bool) -> Vec<Interval> {
        let at = |fraction: f64| from.truncate().lerp(to.truncate(), fraction);
        let interval = |fractions: Range<f64>| Interval { ends: [at(fractions.start), at(fractions.end)], fractions };

        let reach = self.gauge.reach_of_segment([from, to]).towards_the_eye();
        let mut visible = vec![interval(0.0..1.0)];
        self.opaque.run(&reach, &mut visible, &mut |index, mut visible| {
            let triangle = &self.triangles[index];
            let Some(hidden) = fractions_behind(triangle, [from, to]).filter(|_| !lies_on(triangle)) else { return };
            visible.replace(|Interval { fractions, .. }, rest| {
                if hidden.end <= fractions.start || fractions.end <= hidden.start {
                    return Fate::Kept;
                }
                let sides = [fractions.start..hidden.start, hidden.end..fractions.end];
                rest.extend(sides.into_iter().filter(|side| !side.is_empty()).map(interval));
                Fate::Replaced
            });
        });
        visible
    }

    /// Says if any of a triangle is seen. Its edges are tried first, which is far quicker than finding the pieces
    /// of a floor under a scan.
    fn shows(&self, index: usize) -> bool {
        let GridTriangle { id, corners, .. } = self.triangles[index];
        let is_seen = |edge| !self.visible_intervals(edge, |other| other.id.primitive == id.primitive).is_empty();
        edges_of(&corners).any(is_seen) || !self.visible_pieces(index).is_empty()
    }

    /// Lists where later triangles pierce this one. Unless hidden lines are `wanted`, a hidden triangle may get an
    /// empty list: in a tangle nearly all the piercing is hidden, and searching for it would take quadratic time.
    pub fn piercings_of(&self, index: usize, wanted: &[Sight]) -> Vec<(&GridTriangle, Piercing)> {
        /// When the search has cost this much, it stops to ask whether the triangle is hidden. Each triangle that is
        /// tried costs 1, and each that pierces costs `PER_PIERCING`.
        const PATIENCE: usize = 1024;
        const PER_PIERCING: usize = 128;

        let triangle = &self.triangles[index];
        let mut found = Vec::new();
        let mut tried = 0;
        let mut is_worth_it = wanted.contains(&Sight::Hidden);
        let mut whole = vec![triangle.shape()];
        for search in [&self.opaque, &self.glass] {
            search.run(&self.gauge.reach_of(triangle), &mut whole, &mut |other, mut whole| {
                tried += 1;
                if other > index {
                    let other = &self.triangles[other];
                    let meeting = piercing(triangle.in_scene, other.in_scene, self.file_precision);
                    found.extend(meeting.map(|meeting| (other, meeting)));
                }
                if !is_worth_it && tried + found.len() * PER_PIERCING > PATIENCE {
                    is_worth_it = self.shows(index);
                    if !is_worth_it {
                        found.clear();
                        whole.clear();
                    }
                }
            });
        }
        found
    }
}

/// Returns the part of a segment that is within a triangle's edges and behind its plane.
///
/// Two triangles that share an edge find exactly the same fraction at it, so no dot shows between them.
#[inline]
fn fractions_behind(triangle: &GridTriangle, ends: [DVec3; 2]) -> Option<Range<f64>> {
    let mut fractions = 0.0..1.0;
    for edge in triangle.edges() {
        fractions = not_negative(fractions, ends.map(|end| edge.height(end.truncate())))?;
    }
    let plane = triangle.depth_plane();
    not_negative(fractions, ends.map(|end| end.z - plane.dot(end.with_z(1.0))))
}

/// Narrows a range of fractions to where a linear function is not negative, given its values at 0 and 1.
#[inline]
fn not_negative(fractions: Range<f64>, [start, end]: [f64; 2]) -> Option<Range<f64>> {
    let zero = || start / (start - end);
    let narrowed = match (start < 0.0, end < 0.0) {
        (false, false) => fractions,
        (true, false) => fractions.start.max(zero())..fractions.end,
        (false, true) => fractions.start..fractions.end.min(zero()),
        (true, true) => return None,
    };
    (!narrowed.is_empty()).then_some(narrowed)
}

impl Part for Interval {
    #[inline]
    fn may_meet(&self, low: DVec2, high: DVec2) -> bool {
        let [from, to] = self.ends;
        // The line is taken about its own end, where its constant is zero and so is not rounded.
        let line = Line::through(DVec2::ZERO, to - from);
        let reaches = |line: Line| line.greatest_height(low - from, high - from) >= 0.0;
        from.min(to).cmple(high).all() && low.cmple(from.max(to)).all() && reaches(line) && reaches(line.flipped())
    }

    /// A triangle hides a segment that runs exactly along its edge, so one end at least must be off the line.
    #[inline]
    fn is_behind(&self, line: Line) -> bool {
        let [start, end] = self.ends.map(|end| line.height(end));
        start.max(end) <= 0.0 && start.min(end) < 0.0
    }
}
