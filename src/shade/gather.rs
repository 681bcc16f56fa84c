//! Fetches the primitive behind each fragment of a batch, into arrays that can be loaded eight at a time.
//!
//! A *span* is a few fragments side by side that show one primitive. It is read once, and spread over them.

use std::ops::Range;

use fearless_simd::prelude::*;
use glam::Vec3;

use super::input::ShaderInput;
use super::row::FragmentRow;
use crate::raster::as_triangle;
use crate::scene::{PackedNormal, Primitive, PrimitiveId, Scene};
use crate::simd::{Floats, Ids, Integers, LANES, LaneArray, Vectors, count_set, lane_indices, prefetch};

/// Enough that the reads of a large model's scattered vertices overlap, and few enough to stay in the first cache.
pub(super) const BATCH: usize = 128;
const CAPACITY: usize = BATCH + LANES;
/// So few triangles are not worth prefetching.
const FIT_THE_CACHE: usize = 30_000;

/// Each fragment's primitive. A line or a point is held as a triangle.
#[derive(Default)]
pub(super) struct GatheredTriangles {
    /// By corner, then by axis.
    corners: [[LaneArray<f32, CAPACITY>; 3]; 3],
    packed_normals: [LaneArray<i32, CAPACITY>; 3],
    spans: Spans,
}

#[derive(Default)]
struct Spans {
    starts: LaneArray<i32, CAPACITY>,
    ids: LaneArray<u32, CAPACITY>,
}

impl Spans {
    /// Returns how many there are. None is longer than eight.
    #[inline(always)]
    fn find<S: Simd>(&mut self, simd: S, row: &FragmentRow, batch: Range<usize>) -> usize {
        let mut count = 0;
        for start in (0..batch.len()).step_by(LANES) {
            let ids = Ids::from_slice(simd, &row.ids[batch.start + start..][..LANES]);
            let ids_to_the_left = ids.shift_elements_right::<1>(u32::MAX);
            let indices = lane_indices(simd) + start as i32;
            let begins_a_span = ids.simd_ne(ids_to_the_left) & indices.simd_lt(batch.len() as i32);
            self.starts.store(count, indices.compress(begins_a_span));
            self.ids.store(count, ids.compress(begins_a_span));
            count += count_set(begins_a_span);
        }
        count
    }
}

impl GatheredTriangles {
    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, simd: S, input: &ShaderInput, row: &FragmentRow, batch: Range<usize>) {
        let scene = input.scene;
        let count = self.spans.find(simd, row, batch).min(BATCH);
        // Triangles can be read straight from the mesh, unless some have moved.
        let direct = if input.pose.moved.is_empty() { scene.triangles.len() } else { 0 };
        let positions = &scene.positions[..];
        let triangles = &scene.triangles.corners[..direct];
        let normals = &scene.triangles.normals.values[..direct];
        if direct > FIT_THE_CACHE {
            prefetch_triangles(&self.spans.ids[..count], triangles, normals, positions);
        }
        for span in 0..count {
            let start = self.spans.starts[span] as usize;
            let id = PrimitiveId(self.spans.ids[span]);
            if let Some(&[a, b, c]) = triangles.get(id.index()) {
                let corners = [&positions[a as usize], &positions[b as usize], &positions[c as usize]];
                self.spread(simd, start, corners, &normals[id.index()]);
            } else {
                let corners = as_triangle(id, scene, input.pose, input.view);
                self.spread(simd, start, corners.each_ref(), &corner_normals(id, scene));
            }
        }
    }

    /// Fills eight places. Those beyond the span are overwritten by the next one.
    #[inline(always)]
    fn spread<S: Simd>(&mut self, simd: S, start: usize, corners: [&Vec3; 3], normals: &[PackedNormal; 3]) {
        let start = start % BATCH;
        for corner in 0..3 {
            let [x, y, z] = &mut self.corners[corner];
            x.store(start, Floats::splat(simd, corners[corner].x));
            y.store(start, Floats::splat(simd, corners[corner].y));
            z.store(start, Floats::splat(simd, corners[corner].z));
            self.packed_normals[corner].store(start, Integers::splat(simd, normals[corner].bits()));
        }
    }

    /// Of the eight fragments from `start` on, counted along the row.
    #[inline(always)]
    pub fn corner<S: Simd>(&self, simd: S, corner: usize, start: usize) -> Vectors<S> {
        let [x, y, z] = &self.corners[corner];
        Vectors { x: x.load(simd, start % BATCH), y: y.load(simd, start % BATCH), z: z.load(simd, start % BATCH) }
    }

    /// Not of unit length, but all are equally long.
    #[inline(always)]
    pub fn normal<S: Simd>(&self, simd: S, corner: usize, start: usize) -> Vectors<S> {
        const SPARE_BITS: u32 = 32 - PackedNormal::BITS;
        const TOP_FIELD: i32 = -1 << SPARE_BITS;
        // Each field is moved to the top of an integer, where it has its sign.
        let packed: Integers<S> = self.packed_normals[corner].load(simd, start % BATCH);
        let x = packed << SPARE_BITS;
        let y = (packed << (SPARE_BITS - PackedNormal::BITS)) & TOP_FIELD;
        let z = (packed << (SPARE_BITS - 2 * PackedNormal::BITS)) & TOP_FIELD;
        Vectors { x: x.to_float(), y: y.to_float(), z: z.to_float() }
    }
}

/// Nothing in either loop waits for anything else in it, so its reads from far apart in memory overlap.
#[inline(always)]
fn prefetch_triangles(ids: &[u32], triangles: &[[u32; 3]], normals: &[[PackedNormal; 3]], positions: &[Vec3]) {
    let indices = ids.iter().map(|&id| id as usize).filter(|&index| index < triangles.len());
    for index in indices.clone() {
        prefetch(&triangles[index]);
        prefetch(&normals[index]);
    }
    for index in indices {
        for vertex in triangles[index] {
            prefetch(&positions[vertex as usize]);
        }
    }
}

/// To go with the corners of [`as_triangle`].
#[inline(never)]
fn corner_normals(id: PrimitiveId, scene: &Scene) -> [PackedNormal; 3] {
    match scene.primitive(id) {
        Primitive::Triangle(index) => scene.triangles.normals.get(index).unwrap_or_default(),
        Primitive::Line(index) => {
            let [from, to] = scene.lines.normals.get(index).unwrap_or_default();
            [from, to, from]
        }
        Primitive::Point(index) => {
            let [normal] = scene.points.normals.get(index).unwrap_or_default();
            [normal; 3]
        }
    }
}
