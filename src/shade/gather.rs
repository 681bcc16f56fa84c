//! Fetches the primitive behind each fragment of a batch, into strips that can be loaded eight at a time.
//!
//! A *stretch* is a few fragments side by side that show one primitive. It is read once, and spread over them.

use std::ops::Range;

use fearless_simd::prelude::*;
use glam::Vec3;

use crate::scene::{PackedNormal, Primitive, PrimitiveId};
use crate::simd::{Floats, Ids, Integers, LANES, LaneArray, Vectors, lane_indices, prefetch};
use crate::visibility::{GeometryStage, Row};

/// Enough that the reads of a large model's scattered vertices overlap, and few enough to stay in the first cache.
pub(super) const BATCH: usize = 128;
const ROOM: usize = BATCH + LANES;
/// So few triangles are not worth sending for.
const FIT_THE_CACHE: usize = 30_000;

/// Each fragment's primitive. A line or a point is held as a triangle.
#[derive(Default)]
pub(super) struct Gathered {
    corners: [[LaneArray<f32, ROOM>; 3]; 3],
    packed_normals: [LaneArray<i32, ROOM>; 3],
    stretches: Stretches,
}

#[derive(Default)]
struct Stretches {
    starts: LaneArray<i32, ROOM>,
    ids: LaneArray<u32, ROOM>,
}

impl Stretches {
    /// Returns how many there are. None is longer than eight.
    #[inline(always)]
    fn find<S: Simd>(&mut self, simd: S, row: &Row, batch: Range<usize>) -> usize {
        let mut count = 0;
        for start in (0..batch.len()).step_by(LANES) {
            let ids = Ids::from_slice(simd, &row.ids[batch.start + start..][..LANES]);
            let places = lane_indices(simd) + start as i32;
            let is_new = ids.simd_ne(ids.shift_elements_right::<1>(u32::MAX)) & places.simd_lt(batch.len() as i32);
            self.starts.store(count, places.compress(is_new));
            self.ids.store(count, ids.compress(is_new));
            count += is_new.to_bitmask().count_ones() as usize;
        }
        count
    }
}

impl Gathered {
    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, simd: S, stage: &GeometryStage, row: &Row, batch: Range<usize>) {
        let (scene, count) = (stage.scene(), self.stretches.find(simd, row, batch).min(BATCH));
        let (positions, triangles) = (&scene.positions[..], &scene.triangles);
        let unmoved = if stage.pose.moved.is_empty() { triangles.len() } else { 0 };
        let (corners, normals) = (&triangles.corners[..unmoved], &triangles.normals.0[..unmoved]);
        if unmoved > FIT_THE_CACHE {
            // Nothing in either loop waits for anything else in it, so its reads from far apart in memory overlap.
            let indices = self.stretches.ids[..count].iter().map(|&id| id as usize).filter(|&index| index < unmoved);
            for index in indices.clone() {
                prefetch(&corners[index]);
                prefetch(&normals[index]);
            }
            indices.flat_map(|index| &corners[index]).for_each(|&vertex| prefetch(&positions[vertex as usize]));
        }
        for stretch in 0..count {
            let (start, id) = (self.stretches.starts[stretch] as usize, PrimitiveId(self.stretches.ids[stretch]));
            if let Some(&[a, b, c]) = corners.get(id.index()) {
                let corners = [&positions[a as usize], &positions[b as usize], &positions[c as usize]];
                self.spread(simd, start, corners, &normals[id.index()]);
            } else {
                let (corners, normals) = as_triangle(stage, id);
                self.spread(simd, start, corners.each_ref(), &normals);
            }
        }
    }

    /// Fills eight places. Those beyond the stretch are overwritten by the next one.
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

    #[inline(always)]
    pub fn corner<S: Simd>(&self, simd: S, corner: usize, start: usize) -> Vectors<S> {
        let [x, y, z] = &self.corners[corner];
        Vectors { x: x.load(simd, start % BATCH), y: y.load(simd, start % BATCH), z: z.load(simd, start % BATCH) }
    }

    /// Not of unit length, but all are equally long.
    #[inline(always)]
    pub fn normal<S: Simd>(&self, simd: S, corner: usize, start: usize) -> Vectors<S> {
        const SPARE: u32 = 32 - PackedNormal::BITS;
        let bits: Integers<S> = self.packed_normals[corner].load(simd, start % BATCH);
        let (x, y, z) = (bits << SPARE, bits << (SPARE - PackedNormal::BITS), bits << (SPARE - 2 * PackedNormal::BITS));
        Vectors { x: x.to_float(), y: (y & (-1 << SPARE)).to_float(), z: (z & (-1 << SPARE)).to_float() }
    }
}

/// Any primitive, where its object has been moved to.
///
/// A line gains a third corner beside its first, so that its second corner's weight says how far along it a pixel is.
#[inline(never)]
fn as_triangle(stage: &GeometryStage, id: PrimitiveId) -> ([Vec3; 3], [PackedNormal; 3]) {
    let scene = stage.scene();
    let (corners, normals) = match scene.primitive(id) {
        Primitive::Triangle(index) => (scene.triangle(index), scene.triangles.normals.get(index).unwrap_or_default()),
        Primitive::Line(index) => {
            let ([from, to], [first, second]) =
                (scene.positions_of(scene.lines.corners[index]), scene.lines.normals.get(index).unwrap_or_default());
            ([from, to, from + (to - from).cross(stage.view.transform.rows[2])], [first, second, first])
        }
        Primitive::Point(index) => {
            let ([at], [normal]) =
                (scene.positions_of(scene.points.corners[index]), scene.points.normals.get(index).unwrap_or_default());
            ([at; 3], [normal; 3])
        }
    };
    let offset = if stage.pose.moved.is_empty() { Vec3::ZERO } else { stage.pose.offset(scene.run_of(id).object) };
    (corners.map(|corner| corner + offset), normals)
}
