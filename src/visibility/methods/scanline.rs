//! The scan-line method (Wylie and others, 1967; Watkins, 1970).
//!
//! The picture is made a row at a time. An *edge table* says at which row each polygon begins; the *active edges* are
//! those that cross the present row, sorted by x. Passing an edge turns its polygon on or off, and between two edges
//! lies a *span*. Depths are compared only in spans where several polygons are on, and then only at the span's ends.

use std::ops::Range;

use crate::geometry::Pixel;
use crate::scene::Opacity;
use crate::visibility::canvas::{Canvas, Layer};
use crate::visibility::triangle::ScreenTriangle;
use crate::visibility::{Count, Focus, GeometryStage};

struct ActiveEdge {
    x: i32,
    polygon: usize,
    is_left: bool,
}

pub(super) fn draw(_: &GeometryStage, canvas: &mut Canvas) {
    let mut polygons = canvas.gather();
    polygons.sort_by_key(|polygon| polygon.bounds.top);
    let mut edge_table = (0..polygons.len()).peekable();
    let (mut active, mut on) = (Vec::<ActiveEdge>::new(), Vec::<&ScreenTriangle>::new());
    let mut is_on = vec![false; polygons.len()];

    for y in canvas.rect().rows() {
        active.retain(|edge| y < polygons[edge.polygon].bounds.bottom);
        while let Some(polygon) = edge_table.next_if(|&next| polygons[next].bounds.top <= y) {
            active.extend([true, false].map(|is_left| ActiveEdge { x: 0, polygon, is_left }));
        }
        for edge in &mut active {
            let span = polygons[edge.polygon].span(y);
            edge.x = if edge.is_left { span.start } else { span.end };
        }
        // The order hardly changes from one row to the next, and this sort is quick on what is nearly sorted.
        active.sort_by_key(|edge| edge.x);

        let before = canvas.counts;
        for (index, edge) in active.iter().enumerate() {
            let polygon = &polygons[edge.polygon];
            is_on[edge.polygon] ^= true;
            if is_on[edge.polygon] {
                on.push(polygon);
            } else {
                on.retain(|&other| !std::ptr::eq(other, polygon));
            }
            let span = edge.x..active.get(index + 1).map_or(edge.x, |next| next.x);
            if !span.is_empty() && !on.is_empty() {
                fill(y, span, &on, canvas);
            }
        }
        if !active.is_empty() {
            let [spans, compared] =
                [Count::Spans, Count::DepthComparisons].map(|count| canvas.counts[count] - before[count]);
            let note = || {
                format!(
                    "row {y}: {} active edges make {spans} spans; where polygons overlap, {compared} depth comparisons settle them",
                    active.len()
                )
            };
            canvas.step(|| {
                (Focus::Row { y, edges: active.iter().map(|edge| edge.x).filter(|&x| x > 0).collect() }, note())
            });
        }
        if !canvas.is_wanted() {
            return;
        }
    }
}

/// Depth is linear along a row, so a polygon that is nearest at both ends of a span is nearest all the way.
/// If two differ, they pierce, and the span is divided.
fn fill(y: i32, mut span: Range<i32>, on: &[&ScreenTriangle], canvas: &mut Canvas) {
    while !span.is_empty() {
        let first = nearest(Pixel { x: span.start, y }, on, canvas);
        let mut end = span.end;
        while end > span.start + 1 && nearest(Pixel { x: end - 1, y }, on, canvas) != first {
            end = span.start.midpoint(end);
        }
        canvas.counts.add(Count::Spans, 1);
        for pixel in (span.start..end).map(|x| Pixel { x, y }) {
            match on[first].opacity {
                Opacity::Opaque => canvas.paint(pixel, Layer::of(on[first], pixel)),
                Opacity::Translucent => canvas
                    .paint_nearest(pixel, &mut on.iter().map(|polygon| Layer::of(polygon, pixel)).collect::<Vec<_>>()),
            }
        }
        span.start = end;
    }
}

fn nearest(pixel: Pixel, on: &[&ScreenTriangle], canvas: &mut Canvas) -> usize {
    canvas.counts.add(Count::DepthComparisons, on.len() - 1);
    (0..on.len()).min_by(|&a, &b| on[a].fragment(pixel).near_to_far(&on[b].fragment(pixel))).unwrap_or(0)
}
