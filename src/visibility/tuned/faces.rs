//! Projects a packet's eight triangles at once, drops those that cannot show, and hands each of the rest to the stage
//! that suits its size.

use fearless_simd::prelude::*;

use super::fill::{EightTriangles, MOST_SUBPIXELS, tiny};
use super::projection::{Containment, Intervals, ProjectedPacket, ScreenPoints};
use super::tile::{Drawable, TileRasteriser};
use crate::partition::{Nodes, Packet, World};
use crate::raster::{GeometryStage, Stroke};
use crate::scene::PrimitiveId;
use crate::simd::{Mask, SetLanes};

#[derive(Clone, Copy)]
pub(in crate::visibility) struct Faces;

impl Drawable<3> for Faces {
    fn nodes(world: &World) -> Nodes<'_, 3> {
        world.triangles()
    }

    fn stroke(_: &GeometryStage) -> Stroke {
        Stroke::NONE
    }

    #[inline(always)]
    fn draw<S: Simd>(self, simd: S, packet: &Packet<3>, containment: Containment, tile: &mut TileRasteriser) {
        let ProjectedPacket { corners, whole, cut } =
            ProjectedPacket::new(simd, packet, containment, tile.state.offset, tile.stage);
        if containment == Containment::MaybeCut && cut.any_true() {
            for lane in SetLanes::of(cut & !miss_every_pixel(corners, tile)) {
                draw_one(simd, packet.id(lane), tile);
            }
        }

        let [a, b, c] = corners;
        let columns = Intervals::around([a.x, b.x, c.x]).pixels(tile.rect().columns());
        let rows = Intervals::around([a.y, b.y, c.y]).pixels(tile.rect().rows());
        let may_show = whole & columns.count.min(rows.count).simd_gt(0);
        let fits_setup = columns.subpixels.max(rows.subpixels).simd_lt(MOST_SUBPIXELS);
        let ids = packet.ids(simd);

        let is_tiny = fits_setup & columns.count.max(rows.count).simd_le(tiny::LARGEST);
        tile.queue_tiny(simd, EightTriangles { in_use: may_show & is_tiny, corners, ids });

        let larger = may_show & !is_tiny;
        if larger.any_true() {
            tile.queue_larger(simd, EightTriangles { in_use: larger & fits_setup, corners, ids });
            for lane in SetLanes::of(larger & !fits_setup) {
                draw_one(simd, packet.id(lane), tile);
            }
        }
    }
}

/// Which triangles would cover no pixel of the tile even if they were not clipped.
#[inline(always)]
fn miss_every_pixel<S: Simd>([a, b, c]: [ScreenPoints<S>; 3], tile: &TileRasteriser) -> Mask<S> {
    /// In pixels: more than clipping and snapping can move a corner.
    const MARGIN: f32 = 1.0 / 32.0;

    let transform = &tile.stage.view.transform;
    let are_before_eye = a.are_before_eye(transform) & b.are_before_eye(transform) & c.are_before_eye(transform);
    let [left, right] = Intervals::around([a.x, b.x, c.x]).grown(MARGIN).centres(0.0, tile.rect().columns());
    let [top, bottom] = Intervals::around([a.y, b.y, c.y]).grown(MARGIN).centres(0.0, tile.rect().rows());
    are_before_eye & (left.simd_ge(right) | top.simd_ge(bottom))
}

/// The few triangles that are huge, or that the frustum or the section cuts, are set up as the plain z-buffer does it.
#[inline(never)]
fn draw_one<S: Simd>(simd: S, id: PrimitiveId, tile: &mut TileRasteriser) {
    let triangle = tile.stage.posed(id.index(), tile.state);
    if let Ok(pieces) = &tile.stage.project(&triangle, tile.rect()) {
        for piece in pieces {
            tile.draw_triangle(simd, piece);
        }
    }
}
