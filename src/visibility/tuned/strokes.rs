//! Draws what has no area: points, lines, and the edges of a wireframe.

use fearless_simd::prelude::*;

use super::projection::{Containment, Intervals, ProjectedPacket, ScreenPoints, are_unclipped};
use super::tile::{Drawable, TileRasteriser};
use crate::camera::ScreenPoint;
use crate::geometry::PixelRect;
use crate::partition::{Nodes, Packet, World};
use crate::raster::{DrawState, Fragment, GeometryStage, SNAP_MARGIN, Stroke, line_samples};
use crate::scene::{Opacity, PrimitiveId};
use crate::simd::SetLanes;
use crate::visibility::buffer::Band;

#[derive(Clone, Copy)]
pub(in crate::visibility) struct Points;

impl Drawable<1> for Points {
    fn nodes(world: &World) -> Nodes<'_, 1> {
        world.points()
    }

    fn stroke(stage: &GeometryStage) -> Stroke {
        Stroke::for_points(stage)
    }

    #[inline(always)]
    fn draw<S: Simd>(self, simd: S, packet: &Packet<1>, containment: Containment, tile: &mut TileRasteriser) {
        let TileRasteriser { stage, merger, stroke, state, .. } = tile;
        let positions = packet.corner(simd, 0).plus(state.offset);
        let points = ScreenPoints::project(simd, positions, &stage.view.transform);
        let mut shows = packet.lanes_in_use(simd);
        if containment == Containment::MaybeCut {
            shows &= are_unclipped(simd, positions, stage);
        }
        for lane in SetLanes::of(shows) {
            draw_point(*stroke, points.in_lane(lane), packet.id(lane), state.opacity, &mut merger.band);
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::visibility) struct Lines;

impl Drawable<2> for Lines {
    fn nodes(world: &World) -> Nodes<'_, 2> {
        world.lines()
    }

    fn stroke(stage: &GeometryStage) -> Stroke {
        Stroke::for_lines(stage)
    }

    #[inline(never)]
    fn draw<S: Simd>(self, _: S, packet: &Packet<2>, _: Containment, tile: &mut TileRasteriser) {
        for (primitive, ends) in packet.primitives(tile.state.offset) {
            let Some(samples) = line_samples(tile.stage, ends) else { continue };
            for point in samples {
                draw_point(tile.stroke, point, primitive, tile.state.opacity, &mut tile.merger.band);
            }
        }
    }
}

/// No face hides an edge, but a nearer edge does. In a dense mesh that is so of nearly all of them.
#[derive(Clone, Copy)]
pub(in crate::visibility) struct Wireframe;

impl Drawable<3> for Wireframe {
    fn nodes(world: &World) -> Nodes<'_, 3> {
        world.triangles()
    }

    fn stroke(stage: &GeometryStage) -> Stroke {
        Stroke::for_wireframe(stage)
    }

    #[inline(always)]
    fn draw<S: Simd>(self, simd: S, packet: &Packet<3>, containment: Containment, tile: &mut TileRasteriser) {
        let ProjectedPacket { corners: [a, b, c], whole, cut } =
            ProjectedPacket::new(simd, packet, containment, tile.state.offset, tile.stage);
        let margin = tile.stroke.width as f32 / 2.0 + SNAP_MARGIN as f32;
        let columns = Intervals::around([a.x, b.x, c.x]).grown(margin).pixels(tile.rect().columns());
        let rows = Intervals::around([a.y, b.y, c.y]).grown(margin).pixels(tile.rect().rows());
        let nearest = a.depth.min(b.depth).min(c.depth);

        for lane in SetLanes::of(whole & columns.count.min(rows.count).simd_gt(0)) {
            let left = columns.first[lane];
            let top = rows.first[lane];
            let pixels = PixelRect { left, top, right: left + columns.count[lane], bottom: top + rows.count[lane] };
            if !tile.occludes(simd, pixels, nearest[lane]) {
                draw_edges(tile.stage, packet.id(lane), tile.state, &mut tile.merger.band);
            }
        }
        for lane in SetLanes::of(cut) {
            draw_edges(tile.stage, packet.id(lane), tile.state, &mut tile.merger.band);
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
