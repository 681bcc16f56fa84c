//! The exact method, which works in object space: it finds the *fragments* of each polygon that can be seen, for no
//! particular resolution. See Weiler and Atherton, "Hidden Surface Removal Using Polygon Area Sorting" (1977).
//!
//! From each triangle, cut away what every nearer triangle covers. Where two pierce each other, each is cut only on its
//! own side of the line in which they meet. The pieces that are left do not overlap, so they can be drawn in any order
//! and at any size. In the worst case there are about n² of them, as when n/2 bars cross n/2 others.
//!
//! `pieces` is the algorithm, and `hidden_lines` is the same for edges. Pixels come into it only in this file.

mod bounds;
mod grid;
mod hidden_lines;
mod layers;
mod pieces;
mod search;
mod triangle;

use std::ops::Range;

use glam::DVec2;

use super::target::{Layer, RenderTarget};
use crate::geometry::{ConvexPolygon, Pixel, PixelRect, Polygon};
use crate::raster::{Fragment, GeometryStage, HalfPlane, SNAP_MARGIN};
use crate::visibility::trace::{Event, Outlines, ScreenPiece};

pub(crate) use grid::Grid;
pub(crate) use hidden_lines::{Sight, Stretch};
pub(crate) use layers::Patch;
pub(crate) use pieces::ExactView;
use pieces::Test;
pub(crate) use triangle::GridTriangle;

pub(super) fn draw(stage: &GeometryStage, target: &mut RenderTarget) {
    let grid = Grid::of(stage.view);
    let posed = stage.triangles().take_while(|_| !target.is_cancelled());
    let triangles = posed.flat_map(|triangle| GridTriangle::project(&triangle, stage, &grid)).collect();
    let exact = ExactView::new(triangles, grid, stage.scene().file_precision, target.cancel);

    for (index, triangle) in exact.triangles.iter().enumerate() {
        if target.is_cancelled() {
            return;
        }
        // Unless the pieces are counted, there is no need for those that fall between the pixels' centres.
        if !target.counts_work() && spans(&triangle.shape(), grid, target.rect()).all(|(_, span)| span.is_empty()) {
            continue;
        }
        let pieces = exact.find_pieces(index, |test| record(test, triangle, grid, target));
        for piece in &pieces {
            fill(piece, triangle, grid, target);
        }
        let outlines = outlines_of(&pieces, grid, target);
        target.record(Event::PiecesDrawn { whole: on_screen(triangle, grid, target), pieces: outlines });
    }
}

fn record(Test { other, overlap, left }: Test, triangle: &GridTriangle, grid: Grid, target: &mut RenderTarget) {
    target.record(Event::PairTested { overlap });
    if let Some((overlap, left)) = overlap.zip(left) {
        let by = on_screen(other, grid, target);
        target.record(Event::CutAway { from: triangle.id, by, overlap, left: outlines_of(left, grid, target) });
    }
}

/// Fills the pixels whose centres are in a piece. No other opaque piece has any of them, so there is no depth test.
fn fill(piece: &ConvexPolygon, triangle: &GridTriangle, grid: Grid, target: &mut RenderTarget) {
    let depth_plane = triangle.depth_plane();
    let [nearest, farthest] = triangle.depth_range();
    for (y, span) in spans(piece, grid, target.rect()) {
        for x in span {
            let pixel = Pixel { x, y };
            let depth = depth_plane.dot(grid.point_at(pixel.centre()).extend(1.0)).clamp(nearest, farthest);
            let fragment = Fragment { depth: depth as f32, primitive: triangle.id.primitive };
            target.place(pixel, Layer { fragment, opacity: triangle.opacity });
        }
    }
}

/// Lists the rows that a piece reaches, each with the columns whose centres it covers.
fn spans(piece: &ConvexPolygon, grid: Grid, picture: PixelRect) -> impl Iterator<Item = (i32, Range<i32>)> + use<> {
    let [low, high] = piece.bounds().map(|corner| grid.to_pixels(corner));
    let bounds = PixelRect::of_centres_between(low - SNAP_MARGIN, high + SNAP_MARGIN).intersection(picture);
    let sides: Polygon<_> = piece.lines().map(|edge| HalfPlane::in_front_of(grid.line_in_pixels(edge))).collect();
    bounds.rows().map(move |y| (y, sides.iter().fold(bounds.columns(), |span, side| side.trim(span, y))))
}

/// Only slow motion needs the outlines, so they are otherwise left empty.
fn on_screen(triangle: &GridTriangle, grid: Grid, target: &RenderTarget) -> ScreenPiece {
    let corners = triangle.places().into_iter().filter(|_| target.keeps_steps());
    ScreenPiece { id: triangle.id, outline: corners.map(|corner| grid.to_pixels(corner)).collect() }
}

fn outlines_of(pieces: &[ConvexPolygon], grid: Grid, target: &RenderTarget) -> Outlines {
    let kept = if target.keeps_steps() { Outlines::MOST_KEPT } else { 0 };
    let outline =
        |piece: &ConvexPolygon| piece.corners().map(|corner| grid.to_pixels(corner)).collect::<Box<[DVec2]>>();
    Outlines { count: pieces.len(), kept: pieces.iter().rev().take(kept).map(outline).collect() }
}
