//! The scan-line method. See Wylie, Romney, Evans and Erdahl, "Half-tone Perspective Drawings by Computer" (1967), and
//! Watkins, "A Real-Time Visible Surface Algorithm" (1970).
//!
//! The picture is made one row at a time. The *edge table* lists each edge under the row at which it begins. The
//! *active edge list* holds the edges that cross the current row, sorted by x, and each is stepped from one row to the
//! next. Passing an edge turns its polygon on or off, and between two edges lies a *span*. Depths are compared only in
//! spans where several polygons are on, and then only at the span's ends.

use std::ops::Range;

use glam::I64Vec2;

use super::target::{Layer, RenderTarget, project_all};
use crate::data::Opacity;
use crate::geometry::Pixel;
use crate::raster::{GeometryStage, SUBPIXELS, ScreenTriangle};
use crate::scene::PrimitiveId;
use crate::visibility::trace::{ActiveEdge, Event};

pub(super) fn draw(stage: &GeometryStage, target: &mut RenderTarget) {
    let polygons = project_all(stage, target);
    let rows = target.rect().rows();
    let edge_table = edge_table(&polygons, rows.clone());
    let mut active_edges: Vec<Edge> = Vec::new();

    for (y, beginning) in rows.zip(edge_table) {
        if target.is_cancelled() {
            return;
        }
        active_edges.retain(|edge| y < edge.rows.end);
        active_edges.extend(beginning);
        // The order hardly changes from one row to the next, and this sort is quick on a list that is nearly sorted.
        active_edges.sort_by_key(|edge| edge.x);

        if !active_edges.is_empty() {
            scan(y, &active_edges, &polygons, target);
        }
        for edge in &mut active_edges {
            edge.step_down();
        }
    }
}

/// Lists, for each row, the edges that begin there.
fn edge_table(polygons: &[ScreenTriangle], rows: Range<i32>) -> Vec<Vec<Edge>> {
    let mut table = vec![Vec::new(); rows.len()];
    for (index, polygon) in polygons.iter().enumerate() {
        let mut corners = polygon.snapped_corners();
        corners.sort_by_key(|corner| corner.y);
        let [top, middle, bottom] = corners;
        for [upper, lower] in [[top, bottom], [top, middle], [middle, bottom]] {
            let first_row = row_below(upper).max(rows.start);
            let end_row = row_below(lower).min(rows.end);
            // A horizontal edge crosses no row.
            if first_row < end_row {
                table[(first_row - rows.start) as usize].push(Edge::new(index, upper, lower, first_row..end_row));
            }
        }
    }
    table
}

/// Returns the first row below a corner. By the fill rule, a row that runs exactly through the corner belongs to the
/// edge above it.
fn row_below(corner: I64Vec2) -> i32 {
    corner.y.div_euclid(SUBPIXELS.into()) as i32 + 1
}

/// An edge, which crosses the current row at `x − remainder / denominator`. As in Bresenham's line algorithm, the
/// fraction is kept exactly, so stepping never drifts.
#[derive(Clone)]
struct Edge {
    polygon: usize,
    rows: Range<i32>,
    /// The first column whose centre is not left of the edge.
    x: i64,
    remainder: i64,
    denominator: i64,
    /// The slope dx/dy is `whole_step + fraction_step / denominator`.
    whole_step: i64,
    fraction_step: i64,
}

impl Edge {
    /// Makes the edge between two corners, which are in units of 1/256 pixel.
    fn new(polygon: usize, upper: I64Vec2, lower: I64Vec2, rows: Range<i32>) -> Self {
        let subpixels = i64::from(SUBPIXELS);
        let delta = lower - upper;
        let denominator = delta.y * subpixels;
        let numerator = upper.x * delta.y + (i64::from(rows.start) * subpixels - upper.y) * delta.x;
        let x = (numerator + denominator - 1).div_euclid(denominator);
        Self {
            polygon,
            rows,
            x,
            remainder: x * denominator - numerator,
            denominator,
            whole_step: delta.x.div_euclid(delta.y),
            fraction_step: delta.x.rem_euclid(delta.y) * subpixels,
        }
    }

    /// Describes the edge for the trace, with its x clamped to the picture's columns.
    fn crossing(&self, primitive: PrimitiveId, columns: &Range<i32>) -> ActiveEdge {
        ActiveEdge {
            primitive,
            x: (self.x as i32).clamp(columns.start, columns.end),
            slope: self.whole_step as f32 + self.fraction_step as f32 / self.denominator as f32,
            first_row: self.rows.start,
            last_row: self.rows.end - 1,
            shows: None,
        }
    }

    fn step_down(&mut self) {
        self.x += self.whole_step;
        self.remainder -= self.fraction_step;
        if self.remainder < 0 {
            self.x += 1;
            self.remainder += self.denominator;
        }
    }
}

/// Goes along one row from left to right, and fills the span after each edge.
fn scan(y: i32, active_edges: &[Edge], polygons: &[ScreenTriangle], target: &mut RenderTarget) {
    let columns = target.rect().columns();
    let crossing_of = |edge: &Edge| edge.crossing(polygons[edge.polygon].primitive, &columns);
    let mut crossings: Vec<_> = active_edges.iter().map(crossing_of).collect();
    let mut line = ScanLine { y, polygons, on: Vec::new(), spans: 0, comparisons: 0 };
    for left in 0..active_edges.len() - 1 {
        line.toggle(active_edges[left].polygon);
        if !line.on.is_empty() {
            crossings[left].shows = line.fill(crossings[left].x..crossings[left + 1].x, target);
        }
    }
    target.record(Event::RowScanned { y, edges: crossings, spans: line.spans, comparisons: line.comparisons });
}

struct ScanLine<'a> {
    y: i32,
    polygons: &'a [ScreenTriangle],
    /// The polygons that the scan is inside.
    on: Vec<usize>,
    spans: usize,
    comparisons: usize,
}

impl ScanLine<'_> {
    fn toggle(&mut self, polygon: usize) {
        match self.on.iter().position(|&other| other == polygon) {
            Some(place) => _ = self.on.remove(place),
            None => self.on.push(polygon),
        }
    }

    /// Fills a span, and returns the primitive that shows at its start.
    ///
    /// Depth is linear along a row, so a polygon that is nearest at both ends of a span is nearest all the way. If the
    /// two ends differ, polygons pierce each other within the span, and it is divided.
    fn fill(&mut self, span: Range<i32>, target: &mut RenderTarget) -> Option<PrimitiveId> {
        let mut first = None;
        let mut start = span.start;
        while start < span.end {
            let nearest = self.nearest_at(start);
            first.get_or_insert(self.polygons[nearest].primitive);
            let mut end = span.end;
            while end > start + 1 && self.nearest_at(end - 1) != nearest {
                end = start.midpoint(end);
            }
            self.spans += 1;
            for x in start..end {
                self.paint(Pixel { x, y: self.y }, nearest, target);
            }
            start = end;
        }
        first
    }

    fn nearest_at(&mut self, x: i32) -> usize {
        let fragment_of = |polygon: usize| self.polygons[polygon].fragment(Pixel { x, y: self.y });
        let mut nearest = self.on[0];
        for &polygon in &self.on[1..] {
            if fragment_of(polygon).is_nearer_than(fragment_of(nearest)) {
                nearest = polygon;
            }
        }
        self.comparisons += self.on.len() - 1;
        nearest
    }

    fn paint(&mut self, pixel: Pixel, nearest: usize, target: &mut RenderTarget) {
        let nearest = &self.polygons[nearest];
        if nearest.opacity == Opacity::Opaque {
            target.paint(pixel, Layer::of(nearest, pixel));
            return;
        }
        // The nearest polygon is translucent, so all the polygons at this pixel must be sorted.
        let mut layers: Vec<_> = self.on.iter().map(|&polygon| Layer::of(&self.polygons[polygon], pixel)).collect();
        self.comparisons += layers.len() - 1;
        target.paint_nearest(pixel, &mut layers);
    }
}
