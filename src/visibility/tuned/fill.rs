//! Rasterises triangles with edge functions, and hands their fragments to the output merger. See Pineda, "A Parallel
//! Algorithm for Polygon Rasterization" (1988).
//!
//! There is one loop for each size of triangle: [`draw_tiny`], [`draw_small`] and [`draw_large`].

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::merger::{Deferred, Immediate, OutputMerger, RowWriter};
use super::occlusion::{BLOCK, HierarchicalZ};
use super::setup::TriangleSetup;
use crate::geometry::{Pixel, PixelRect};
use crate::raster::{DepthPlane, EdgeFunction, ScreenTriangle};
use crate::scene::PrimitiveId;
use crate::simd::{Floats, Ids, Integers, LANES, Lanes, Mask, SetLanes, lane_indices};

/// A tiny triangle spans at most this many pixel centres, both across and down.
pub(super) const MAX_TINY_SIZE: i32 = 5;

/// Draws eight tiny triangles, one in each lane, by stepping through their bounding boxes together. The fragments are
/// listed without a branch, because coverage is unpredictable.
#[inline(always)]
pub(super) fn draw_tiny<S: Simd>(simd: S, triangles: &TriangleSetup<S>, merger: &mut OutputMerger) {
    let TriangleSetup { ids, left, top, columns, rows, edges: [a, b, c], depths } = triangles;
    merger.make_room(simd, LANES * (MAX_TINY_SIZE * MAX_TINY_SIZE) as usize);
    let stride = merger.band.stride as i32;
    let first_index = (*top - merger.band.rect.top) * stride + *left;
    let most_columns = columns.reduce_max();
    for row in 0..rows.reduce_max() {
        for column in 0..most_columns {
            let is_inside = (a.at(column, row) | b.at(column, row) | c.at(column, row)).simd_ge(0);
            let covers = is_inside & columns.simd_gt(column) & rows.simd_gt(row);
            merger.list(first_index + (row * stride + column), depths.at(*left + column, *top + row), *ids, covers);
        }
    }
}

/// A small triangle spans at most this many columns of pixel centres.
pub(super) const MAX_SMALL_WIDTH: i32 = 32;

/// Draws the small triangles in `lanes`, by testing each pixel of their bounding boxes in strips eight pixels wide.
#[inline(always)]
pub(super) fn draw_small<S: Simd>(simd: S, triangles: &TriangleSetup<S>, lanes: SetLanes, merger: &mut OutputMerger) {
    let band = merger.band.rect;
    let stride = merger.band.stride;
    if merger.tests_only_depth() {
        draw_strips(simd, triangles, lanes, band, stride, Immediate::new(merger));
    } else {
        draw_strips(simd, triangles, lanes, band, stride, Deferred(merger));
    }
}

#[inline(always)]
fn draw_strips<S: Simd>(
    simd: S,
    triangles: &TriangleSetup<S>,
    lanes: SetLanes,
    band: PixelRect,
    stride: usize,
    mut writer: impl RowWriter,
) {
    let [a, b, c] = &triangles.edges;
    for lane in lanes {
        let plane = triangles.depths.in_lane(lane);
        let ids = Ids::splat(simd, triangles.ids[lane]);
        let first = Pixel { x: triangles.left[lane], y: triangles.top[lane] };
        let mut column = 0;
        while column < triangles.columns[lane] {
            let columns = lane_indices(simd) + column;
            let mut at_a = a.along_first_row(lane, columns);
            let mut at_b = b.along_first_row(lane, columns);
            let mut at_c = c.along_first_row(lane, columns);
            let across = ((columns + first.x).to_float::<Floats<S>>() + 0.5 - plane.anchor.x) * plane.per_x;
            let mut y = Floats::splat(simd, first.y as f32 + 0.5);
            let mut index = (first.y - band.top) as usize * stride + (first.x + column) as usize;
            for _ in 0..triangles.rows[lane] {
                let depths = (y - plane.anchor.y) * plane.per_y + plane.anchor.depth + across;
                // The sign bit of the OR is clear only if the pixel is inside all three edges.
                let is_inside = (at_a | at_b | at_c).simd_gt(-1);
                writer.write(index, depths.max(plane.nearest).min(plane.farthest), ids, is_inside);
                at_a += a.per_y[lane];
                at_b += b.per_y[lane];
                at_c += c.per_y[lane];
                y += 1.0;
                index += stride;
            }
            column += LANES as i32;
        }
    }
}

/// An edge function changes by far less than this within a block, so a greater value can be clamped to it.
const FAR_FROM_THE_EDGE: i64 = 1 << 30;

pub(super) struct LargeTriangle {
    primitive: PrimitiveId,
    edges: [EdgeFunction; 3],
    bounds: PixelRect,
    depth: DepthPlane,
}

impl LargeTriangle {
    pub fn of(&ScreenTriangle { primitive, edges, bounds, depth, .. }: &ScreenTriangle) -> Self {
        Self { primitive, edges, bounds, depth }
    }

    #[inline(always)]
    pub fn in_lane<S: Simd>(triangles: &TriangleSetup<S>, lane: usize) -> Self {
        let first = Pixel { x: triangles.left[lane], y: triangles.top[lane] };
        let right = first.x + triangles.columns[lane];
        let [a, b, c] = &triangles.edges;
        Self {
            primitive: PrimitiveId(triangles.ids[lane]),
            edges: [a.in_lane(lane, first), b.in_lane(lane, first), c.in_lane(lane, first)],
            bounds: PixelRect { left: first.x, top: first.y, right, bottom: first.y + triangles.rows[lane] },
            depth: triangles.depths.in_lane(lane),
        }
    }
}

/// Draws a large triangle in blocks of 8×8 pixels.
///
/// An edge function is least and greatest at two of a block's corners. Those two values tell whether the whole block is
/// outside the triangle (trivial reject) or inside it (trivial accept). See Greene, "Hierarchical Polygon Tiling with
/// Coverage Masks" (1996).
#[simd]
pub(super) fn draw_large<S: Simd>(
    simd: S,
    triangle: &LargeTriangle,
    merger: &mut OutputMerger,
    hi_z: &mut HierarchicalZ,
) {
    let blocks =
        Blocks { triangle, top: merger.band.rect.top, stride: merger.band.stride, hides: merger.tests_only_depth() };
    if blocks.hides {
        blocks.draw(simd, hi_z, Immediate::new(merger));
    } else {
        blocks.draw(simd, hi_z, Deferred(merger));
    }
}

/// The blocks of a band that a triangle's bounding box reaches into.
struct Blocks<'a> {
    triangle: &'a LargeTriangle,
    /// The band's first row.
    top: i32,
    stride: usize,
    /// True if the triangle is sure to hide what is behind it, so that it may update the hierarchical z-buffer.
    hides: bool,
}

impl Blocks<'_> {
    #[inline(always)]
    fn draw<S: Simd>(&self, simd: S, hi_z: &mut HierarchicalZ, mut writer: impl RowWriter) {
        let LargeTriangle { primitive, edges, bounds, depth: plane } = self.triangle;
        let ids = Ids::splat(simd, primitive.0);
        let centres = lane_indices(simd).to_float::<Floats<S>>() + 0.5;
        let first_x = bounds.left / BLOCK * BLOCK;

        let mut top = bounds.top;
        while top < bounds.bottom {
            let block_top = top - (top - self.top) % BLOCK;
            let rows = (bounds.bottom.min(block_top + BLOCK) - top) as usize;
            let down: Lanes<f32> =
                ((centres + top as f32 - plane.anchor.y) * plane.per_y + plane.anchor.depth).to_array();
            let down = &down[..rows.clamp(1, LANES)];
            let is_whole = top == block_top && rows == LANES;
            let mut edges = edges.map(|edge| BlockEdge::new(edge, Pixel { x: first_x, y: top }, rows));

            let mut x = first_x;
            while x < bounds.right {
                let [a, b, c] = &edges;
                // The sign bit of the OR is set if the block is wholly outside any one edge.
                if (a.greatest() | b.greatest() | c.greatest()) >= 0 {
                    let across = (centres + x as f32 - plane.anchor.x) * plane.per_x;
                    let depths = BlockDepths { down, across, plane };
                    let farthest = hi_z.farthest_mut(Pixel { x, y: top });
                    let index = (top - self.top) as usize * self.stride + x as usize;
                    if depths.nearest() > *farthest {
                        // The hierarchical z-buffer shows that the triangle is hidden in this block.
                    } else if (a.least() | b.least() | c.least()) >= 0 {
                        self.fill(&depths, index, ids, &mut writer);
                        if self.hides && is_whole {
                            *farthest = farthest.min(depths.farthest());
                        }
                    } else {
                        self.fill_within(&edges, &depths, index, ids, &mut writer);
                    }
                }
                for edge in &mut edges {
                    edge.at_first += edge.per_x * i64::from(BLOCK);
                }
                x += BLOCK;
            }
            top = block_top + BLOCK;
        }
    }

    #[inline(always)]
    fn fill<S: Simd>(&self, depths: &BlockDepths<S>, mut index: usize, ids: Ids<S>, writer: &mut impl RowWriter) {
        for &down in depths.down {
            writer.write(index, depths.in_row(down), ids, Mask::splat(ids.simd, true));
            index += self.stride;
        }
    }

    #[inline(always)]
    fn fill_within<S: Simd>(
        &self,
        [a, b, c]: &[BlockEdge; 3],
        depths: &BlockDepths<S>,
        mut index: usize,
        ids: Ids<S>,
        writer: &mut impl RowWriter,
    ) {
        let mut at_a = a.along_first_row(ids.simd);
        let mut at_b = b.along_first_row(ids.simd);
        let mut at_c = c.along_first_row(ids.simd);
        for &down in depths.down {
            writer.write(index, depths.in_row(down), ids, (at_a | at_b | at_c).simd_gt(-1));
            at_a += a.per_y as i32;
            at_b += b.per_y as i32;
            at_c += c.per_y as i32;
            index += self.stride;
        }
    }
}

/// An edge function within one block.
struct BlockEdge {
    per_x: i64,
    per_y: i64,
    at_first: i64,
    /// The change in the function from the block's first pixel to the corners where it is least and greatest.
    to_least: i64,
    to_greatest: i64,
}

impl BlockEdge {
    #[inline(always)]
    fn new(edge: EdgeFunction, first: Pixel, rows: usize) -> Self {
        let across = edge.per_x * i64::from(BLOCK - 1);
        let down = edge.per_y * (rows as i64 - 1);
        Self {
            per_x: edge.per_x,
            per_y: edge.per_y,
            at_first: edge.at(first),
            to_least: across.min(0) + down.min(0),
            to_greatest: across.max(0) + down.max(0),
        }
    }

    #[inline(always)]
    fn least(&self) -> i64 {
        self.at_first + self.to_least
    }

    #[inline(always)]
    fn greatest(&self) -> i64 {
        self.at_first + self.to_greatest
    }

    #[inline(always)]
    fn along_first_row<S: Simd>(&self, simd: S) -> Integers<S> {
        lane_indices(simd) * self.per_x as i32 + self.at_first.min(FAR_FROM_THE_EDGE) as i32
    }
}

/// A triangle's depths within one block. Each is the sum of a term for its row and a term for its column.
struct BlockDepths<'a, S: Simd> {
    down: &'a [f32],
    across: Floats<S>,
    plane: &'a DepthPlane,
}

impl<S: Simd> BlockDepths<'_, S> {
    #[inline(always)]
    fn in_row(&self, down: f32) -> Floats<S> {
        (self.across + down).max(self.plane.nearest).min(self.plane.farthest)
    }

    /// Returns a lower bound on the block's depths. Each term is least at one end, and rounding keeps the order of
    /// sums.
    #[inline(always)]
    fn nearest(&self) -> f32 {
        let (row, column) = self.corner(|slope| slope < 0.0);
        lesser(row + column, self.plane.farthest)
    }

    /// Returns an upper bound on the block's depths.
    #[inline(always)]
    fn farthest(&self) -> f32 {
        let (row, column) = self.corner(|slope| slope > 0.0);
        (row + column).max(self.plane.nearest)
    }

    #[inline(always)]
    fn corner(&self, takes_last: impl Fn(f32) -> bool) -> (f32, f32) {
        let row = if takes_last(self.plane.per_y) { self.down.len() - 1 } else { 0 };
        let column = if takes_last(self.plane.per_x) { LANES - 1 } else { 0 };
        (self.down[row], self.across[column])
    }
}

#[inline(always)]
fn lesser(one: f32, other: f32) -> f32 {
    if one < other { one } else { other }
}
