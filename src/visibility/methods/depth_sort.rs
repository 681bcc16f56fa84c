//! Depth sorting, or Newell's algorithm: the painter's algorithm with its errors corrected. See Newell, Newell and
//! Sancha, "A Solution to the Hidden Surface Problem" (1972).
//!
//! Before the farthest polygon P is painted, it is tested against each polygon Q whose depth range overlaps its own. If
//! P may hide Q, then Q must go first, and P waits. If Q is already waiting, the polygons overlap in a cycle, and one
//! of them is split. All of this happens in screen space, where the eye looks down the depth axis from infinitely far
//! away.

use std::ops::Range;

use super::target::{RenderTarget, project_all};
use crate::geometry::{Halves, PixelRect, Placement, Plane, Polygon, Side, split};
use crate::partition::Cut;
use crate::raster::{GeometryStage, HalfPlane, ScreenTriangle, widen};
use crate::visibility::trace::{Event, OverlapTest, PieceId, ScreenPiece};

/// Two depths count as equal if they differ by less than this fraction of their size.
const THICKNESS: f64 = 1e-6;

/// The polygons are boxed, because they are large and move from list to list.
type PolygonList = Vec<Box<ScreenPolygon>>;

pub(super) fn draw(stage: &GeometryStage, target: &mut RenderTarget) {
    // The farthest polygon is last.
    let mut sorted = whole_polygons(&project_all(stage, target));
    sorted.sort_by(|a, b| {
        target.record(Event::DepthsCompared { times: 1 });
        a.farthest.total_cmp(&b.farthest)
    });
    // Each polygon in this list waits for the one after it to be painted.
    let mut waiting = PolygonList::new();

    while !target.is_cancelled() {
        let next = if waiting.is_empty() { sorted.pop() } else { waiting.pop() };
        let Some(p) = next else { return };

        if let Some(start) = waiting.iter().rposition(|q| may_hide(&p, q, target)) {
            let mut cycle = waiting.split_off(start);
            cycle.push(p);
            break_cycle(&mut cycle, target);
            for polygon in cycle {
                let place = sorted.partition_point(|other| other.farthest < polygon.farthest);
                sorted.insert(place, polygon);
            }
        } else if let Some(index) = farthest_hidden_by(&p, &sorted, target) {
            let q = sorted.remove(index);
            target.record(Event::Swapped { piece: p.piece(), with: q.piece() });
            waiting.push(p);
            waiting.push(q);
        } else {
            target.paint_triangle(&p.triangle, &p.kept_sides);
            target.record(Event::PaintedAfterTests { piece: p.piece() });
        }
    }
}

fn whole_polygons(triangles: &[ScreenTriangle]) -> PolygonList {
    let mut polygons = PolygonList::new();
    for fan in triangles.chunk_by(|one, next| one.primitive == next.primitive) {
        for (&triangle, number) in fan.iter().zip(1..) {
            let id = PieceId::of_fan(triangle.primitive, (fan.len() > 1).then_some(number));
            let outline = Polygon::from_slice(&triangle.corners.map(widen));
            polygons.extend(ScreenPolygon::new(id, triangle, Vec::new(), outline));
        }
    }
    polygons
}

/// Returns the index of the farthest of the sorted polygons that `p` may hide.
fn farthest_hidden_by(p: &ScreenPolygon, sorted: &PolygonList, target: &mut RenderTarget) -> Option<usize> {
    let mut overlapping = sorted.iter().enumerate().rev().take_while(|(_, q)| q.farthest > p.nearest);
    overlapping.find(|(_, q)| may_hide(p, q, target)).map(|(index, _)| index)
}

#[inline(always)]
fn may_hide(p: &ScreenPolygon, q: &ScreenPolygon, target: &mut RenderTarget) -> bool {
    let passed = first_test_passed(p, q);
    target.record(Event::OverlapTested { against: q.id, passed });
    passed.is_none()
}

/// Runs Newell's tests, cheapest first. Passing any one of them shows that `p` can be painted before `q`.
#[inline(always)]
fn first_test_passed(p: &ScreenPolygon, q: &ScreenPolygon) -> Option<OverlapTest> {
    if q.farthest <= p.nearest {
        Some(OverlapTest::ApartInDepth)
    } else if !overlap(p.pixels.columns(), q.pixels.columns()) {
        Some(OverlapTest::ApartInX)
    } else if !overlap(p.pixels.rows(), q.pixels.rows()) {
        Some(OverlapTest::ApartInY)
    } else if matches!(p.placement(q.plane), Placement::Back | Placement::On) {
        Some(OverlapTest::BehindPlane)
    } else if matches!(q.placement(p.plane), Placement::Front | Placement::On) {
        Some(OverlapTest::InFrontOfPlane)
    } else if !p.shares_a_pixel_with(q) {
        Some(OverlapTest::ApartOnScreen)
    } else {
        None
    }
}

fn overlap(one: Range<i32>, other: Range<i32>) -> bool {
    one.start.max(other.start) < one.end.min(other.end)
}

/// Splits one polygon of a cycle by another's plane. Neither half can cross that plane again, so splitting terminates.
fn break_cycle(cycle: &mut PolygonList, target: &mut RenderTarget) {
    let last = cycle[cycle.len() - 1].id;
    for index in (0..cycle.len()).rev() {
        for other in 0..cycle.len() {
            let plane = cycle[other].plane;
            if other != index && cycle[index].placement(plane) == Placement::Crossing {
                let by = cycle[other].piece();
                let polygon = cycle.swap_remove(index);
                let Halves { front, back } = split(&polygon.outline, plane, polygon.thickness());
                let halves = [(Side::Back, &back), (Side::Front, &front)];
                let halves = halves.map(|(side, outline)| piece_of(polygon.id.cut_to(side), outline));
                target.record(Event::Split { last, piece: polygon.id, by, halves: Box::new(halves) });
                cycle.extend(polygon.cut_down_to(front, Cut { plane, keeps: Side::Front }));
                cycle.extend(polygon.cut_down_to(back, Cut { plane, keeps: Side::Back }));
                return;
            }
        }
    }
    // Polygons that cross no plane can form a cycle only through rounding, so their order does not matter.
    if let Some(polygon) = cycle.pop() {
        target.paint_triangle(&polygon.triangle, &polygon.kept_sides);
    }
}

/// A triangle on the screen, or a piece of one.
struct ScreenPolygon {
    id: PieceId,
    triangle: ScreenTriangle,
    /// The half-planes that trim the triangle to this piece, one for each cut.
    kept_sides: Vec<HalfPlane>,
    outline: Polygon,
    /// The polygon's plane, whose front faces the eye.
    plane: Plane,
    pixels: PixelRect,
    nearest: f64,
    farthest: f64,
}

impl ScreenPolygon {
    /// Returns `None` if the polygon covers no pixel.
    fn new(id: PieceId, triangle: ScreenTriangle, kept_sides: Vec<HalfPlane>, outline: Polygon) -> Option<Box<Self>> {
        let mut pixels = PixelRect::NOWHERE;
        for y in triangle.bounds.rows() {
            let span = triangle.span_within(&kept_sides, y);
            if !span.is_empty() {
                pixels = pixels.union(PixelRect { left: span.start, top: y, right: span.end, bottom: y + 1 });
            }
        }
        if pixels.is_empty() {
            return None;
        }
        let nearest = outline.iter().map(|corner| corner.z).reduce(f64::min)?;
        let farthest = outline.iter().map(|corner| corner.z).reduce(f64::max)?;
        let plane = triangle.depth.plane();
        Some(Box::new(Self { id, triangle, kept_sides, outline, plane, pixels, nearest, farthest }))
    }

    fn piece(&self) -> ScreenPiece {
        piece_of(self.id, &self.outline)
    }

    fn span(&self, y: i32) -> Range<i32> {
        self.triangle.span_within(&self.kept_sides, y)
    }

    fn shares_a_pixel_with(&self, other: &Self) -> bool {
        self.pixels.intersection(other.pixels).rows().any(|y| overlap(self.span(y), other.span(y)))
    }

    fn thickness(&self) -> f64 {
        let depth = &self.triangle.depth;
        f64::from(depth.nearest.abs().max(depth.farthest.abs())) * THICKNESS
    }

    fn placement(&self, plane: Plane) -> Placement {
        plane.place(&self.outline, self.thickness())
    }

    /// Returns one half of a split, or `None` if that half covers no pixel.
    fn cut_down_to(&self, outline: Polygon, cut: Cut) -> Option<Box<Self>> {
        let mut kept_sides = self.kept_sides.clone();
        kept_sides.push(HalfPlane::of(&self.triangle, cut));
        Self::new(self.id.cut_to(cut.keeps), self.triangle, kept_sides, outline)
    }
}

fn piece_of(id: PieceId, outline: &Polygon) -> ScreenPiece {
    ScreenPiece { id, outline: outline.iter().map(|corner| corner.truncate()).collect() }
}
