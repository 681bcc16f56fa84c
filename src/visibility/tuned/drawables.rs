//! Draws one leaf of the BVH, as filled faces, points, lines or a wireframe.

use fearless_simd::prelude::*;

use super::fill::MAX_TINY_SIZE;
use super::projection::{Containment, Intervals, ProjectedLeaf, ScreenPoints, are_unclipped};
use super::setup::{EightTriangles, MOST_SUBPIXELS};
use super::tile::{Drawable, TileRasteriser};
use crate::camera::ScreenPoint;
use crate::data::Opacity;
use crate::geometry::PixelRect;
use crate::partition::{BvhNodes, Leaf, World};
use crate::raster::{DrawState, Fragment, GeometryStage, SNAP_MARGIN, Stroke, line_samples};
use crate::scene::PrimitiveId;
use crate::simd::{Mask, SetLanes};
use crate::visibility::buffer::Band;

/// Draws filled triangles. It projects a leaf's eight at once, drops those that cannot show, and queues the rest by
/// size.
#[derive(Clone, Copy)]
pub(in crate::visibility) struct Faces;

impl Drawable<3> for Faces {
    fn nodes(world: &World) -> BvhNodes<'_, 3> {
        world.triangles()
    }

    fn stroke(_: &GeometryStage) -> Stroke {
        Stroke::NONE
    }

    #[inline(always)]
    fn draw<S: Simd>(self, simd: S, leaf: &Leaf<3>, containment: Containment, tile: &mut TileRasteriser) {
        let ProjectedLeaf { corners, whole, cut } =
            ProjectedLeaf::new(simd, leaf, containment, tile.state.offset, tile.stage);
        if containment == Containment::MaybeCut && cut.any_true() {
            for lane in SetLanes::of(cut & !miss_every_pixel(corners, tile)) {
                draw_one(simd, leaf.id(lane), tile);
            }
        }

        let [a, b, c] = corners;
        let columns = Intervals::around([a.x, b.x, c.x]).pixels(tile.rect().columns());
        let rows = Intervals::around([a.y, b.y, c.y]).pixels(tile.rect().rows());
        let may_show = whole & columns.count.min(rows.count).simd_gt(0);
        let fits_setup = columns.subpixels.max(rows.subpixels).simd_lt(MOST_SUBPIXELS);
        let ids = leaf.ids(simd);

        let is_tiny = fits_setup & columns.count.max(rows.count).simd_le(MAX_TINY_SIZE);
        tile.queue_tiny(simd, EightTriangles { in_use: may_show & is_tiny, corners, ids });

        let larger = may_show & !is_tiny;
        if larger.any_true() {
            tile.queue_larger(simd, EightTriangles { in_use: larger & fits_setup, corners, ids });
            for lane in SetLanes::of(larger & !fits_setup) {
                draw_one(simd, leaf.id(lane), tile);
            }
        }
    }
}

/// Returns the triangles that would cover no pixel of the tile even if they were not clipped.
#[inline(always)]
fn miss_every_pixel<S: Simd>([a, b, c]: [ScreenPoints<S>; 3], tile: &TileRasteriser) -> Mask<S> {
    /// A bound, in pixels, on how far clipping and snapping can move a corner.
    const MARGIN: f32 = 1.0 / 32.0;

    let transform = &tile.stage.view.transform;
    let are_before_eye = a.are_before_eye(transform) & b.are_before_eye(transform) & c.are_before_eye(transform);
    let [left, right] = Intervals::around([a.x, b.x, c.x]).grown(MARGIN).centres(0.0, tile.rect().columns());
    let [top, bottom] = Intervals::around([a.y, b.y, c.y]).grown(MARGIN).centres(0.0, tile.rect().rows());
    are_before_eye & (left.simd_ge(right) | top.simd_ge(bottom))
}

/// Sets up and draws one triangle as the plain z-buffer does. This is for the few that are huge, or that the frustum or
/// the section cuts.
#[inline(never)]
fn draw_one<S: Simd>(simd: S, id: PrimitiveId, tile: &mut TileRasteriser) {
    let triangle = tile.stage.posed(id.index(), tile.state);
    if let Ok(pieces) = &tile.stage.project(&triangle, tile.rect()) {
        for piece in pieces {
            tile.draw_triangle(simd, piece);
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::visibility) struct Points;

impl Drawable<1> for Points {
    fn nodes(world: &World) -> BvhNodes<'_, 1> {
        world.points()
    }

    fn stroke(stage: &GeometryStage) -> Stroke {
        Stroke::for_points(stage)
    }

    #[inline(always)]
    fn draw<S: Simd>(self, simd: S, leaf: &Leaf<1>, containment: Containment, tile: &mut TileRasteriser) {
        let TileRasteriser { stage, merger, stroke, state, .. } = tile;
        let positions = leaf.corner(simd, 0).plus(state.offset);
        let points = ScreenPoints::project(simd, positions, &stage.view.transform);
        let mut shows = leaf.lanes_in_use(simd);
        if containment == Containment::MaybeCut {
            shows &= are_unclipped(simd, positions, stage);
        }
        for lane in SetLanes::of(shows) {
            draw_point(*stroke, points.in_lane(lane), leaf.id(lane), state.opacity, &mut merger.band);
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::visibility) struct Lines;

impl Drawable<2> for Lines {
    fn nodes(world: &World) -> BvhNodes<'_, 2> {
        world.lines()
    }

    fn stroke(stage: &GeometryStage) -> Stroke {
        Stroke::for_lines(stage)
    }

    #[inline(never)]
    fn draw<S: Simd>(self, _: S, leaf: &Leaf<2>, _: Containment, tile: &mut TileRasteriser) {
        for (primitive, ends) in leaf.primitives(tile.state.offset) {
            let Some(samples) = line_samples(tile.stage, ends) else { continue };
            for point in samples {
                draw_point(tile.stroke, point, primitive, tile.state.opacity, &mut tile.merger.band);
            }
        }
    }
}

/// Draws the edges of faces. No face hides an edge, but a nearer edge does, and in a dense mesh that culls nearly all
/// of them.
#[derive(Clone, Copy)]
pub(in crate::visibility) struct Wireframe;

impl Drawable<3> for Wireframe {
    fn nodes(world: &World) -> BvhNodes<'_, 3> {
        world.triangles()
    }

    fn stroke(stage: &GeometryStage) -> Stroke {
        Stroke::for_wireframe(stage)
    }

    #[inline(always)]
    fn draw<S: Simd>(self, simd: S, leaf: &Leaf<3>, containment: Containment, tile: &mut TileRasteriser) {
        let ProjectedLeaf { corners: [a, b, c], whole, cut } =
            ProjectedLeaf::new(simd, leaf, containment, tile.state.offset, tile.stage);
        let margin = tile.stroke.width as f32 / 2.0 + SNAP_MARGIN as f32;
        let columns = Intervals::around([a.x, b.x, c.x]).grown(margin).pixels(tile.rect().columns());
        let rows = Intervals::around([a.y, b.y, c.y]).grown(margin).pixels(tile.rect().rows());
        let nearest = a.depth.min(b.depth).min(c.depth);

        for lane in SetLanes::of(whole & columns.count.min(rows.count).simd_gt(0)) {
            let left = columns.first[lane];
            let top = rows.first[lane];
            let pixels = PixelRect { left, top, right: left + columns.count[lane], bottom: top + rows.count[lane] };
            if !tile.occludes(simd, pixels, nearest[lane]) {
                draw_edges(tile.stage, leaf.id(lane), tile.state, &mut tile.merger.band);
            }
        }
        for lane in SetLanes::of(cut) {
            draw_edges(tile.stage, leaf.id(lane), tile.state, &mut tile.merger.band);
        }
    }
}

/// Draws the edges of a triangle's face, unless it is culled.
#[inline(never)]
pub(in crate::visibility) fn draw_edges(
    stage: &GeometryStage,
    triangle: PrimitiveId,
    state: DrawState,
    band: &mut Band,
) {
    if stage.is_culled(&stage.posed(triangle.index(), state)) {
        return;
    }
    let stroke = Stroke::for_wireframe(stage);
    for ends in stage.scene().edges(triangle.index()) {
        let Some(samples) = line_samples(stage, ends.map(|end| end + state.offset)) else { continue };
        for point in samples {
            draw_point(stroke, point, triangle, Opacity::Opaque, band);
        }
    }
}

#[inline(always)]
fn draw_point(stroke: Stroke, point: ScreenPoint, primitive: PrimitiveId, opacity: Opacity, band: &mut Band) {
    for pixel in stroke.pixels_at(point).intersection(band.rect).pixels() {
        // The squares along a wide line overlap, and a translucent one must be blended only once.
        if opacity == Opacity::Translucent && band.layers(pixel).iter().any(|other| other.primitive == primitive) {
            continue;
        }
        let stored = band.stored(band.index(pixel));
        let biased = Fragment { depth: stroke.depth_against(stored.primitive, point.depth), primitive };
        if biased.is_nearer_than(stored) {
            band.insert(pixel, Fragment { depth: point.depth, primitive }, opacity);
        }
    }
}
