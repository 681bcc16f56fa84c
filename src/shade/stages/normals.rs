//! Which way the surface faces at each fragment, in scene space.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::raster::{Barycentrics, Batch, Chunk, Planes, VectorChannels};
use crate::scene::{PackedNormal, PrimitiveKind, Scene};
use crate::simd::{Floats, Integers, LANES, Lanes, Vectors};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::shade) enum Normals {
    /// Between those of the corners, and on the eye's side of the surface.
    Interpolated,
    /// The face's own, on the eye's side.
    Flat,
    /// Between those of the corners, and on the surface's front.
    Outward,
}

#[derive(Default)]
pub(in crate::shade) struct NormalStage {
    planes: Planes<3>,
    normals: VectorChannels,
}

impl NormalStage {
    #[simd]
    pub fn set_up<S: Simd>(
        &mut self,
        simd: S,
        normals: Normals,
        chunk: &Chunk,
        barycentrics: &Barycentrics,
        scene: &Scene,
    ) {
        self.planes.restart(barycentrics);
        let tables = scene.triangle_tables();
        let are_faces = chunk.kind.primitive == PrimitiveKind::Triangle;
        for (ids, eight) in chunk.primitives.iter().zip(&barycentrics.eights) {
            let eye_side = Vectors::load(simd, &eight.normal);
            let mut corners = [eye_side; 3];
            if normals != Normals::Flat {
                let mut packed = [[0; LANES]; 3];
                for (lane, &id) in ids.iter().enumerate() {
                    let at_corners = if are_faces { tables.normals(id) } else { scene.corner_normals(id) };
                    for (bits, normal) in packed.iter_mut().zip(at_corners) {
                        bits[lane] = normal.bits();
                    }
                }
                let [a, b, c] = [unpack(simd, &packed[0]), unpack(simd, &packed[1]), unpack(simd, &packed[2])];
                // A file's normals may disagree with the order of its corners, so they are turned by their own direction.
                let mut sign = Floats::splat(simd, 1.0).copysign((a + b + c).dot(eye_side));
                if normals == Normals::Outward {
                    sign *= Floats::load_array_ref(simd, &eight.facing);
                }
                corners = [a * sign, b * sign, c * sign];
            }
            let [a, b, c] = corners;
            self.planes.push([
                eight.plane_through([a.x, b.x, c.x]),
                eight.plane_through([a.y, b.y, c.y]),
                eight.plane_through([a.z, b.z, c.z]),
            ]);
        }
    }

    /// They have any length, so they need no division for perspective. That of a line or a point may be zero.
    pub fn run<S: Simd>(&mut self, simd: S, batch: Batch) -> &VectorChannels {
        self.planes.interpolate(simd, batch, &mut self.normals.0);
        &self.normals
    }
}

/// Not of unit length, but all are equally long.
#[inline(always)]
fn unpack<S: Simd>(simd: S, packed: &Lanes<i32>) -> Vectors<S> {
    const SPARE_BITS: u32 = 32 - PackedNormal::BITS;
    // Each field goes by way of the top of an integer, where it gets its sign.
    let packed = Integers::load_array_ref(simd, packed);
    let x = (packed << SPARE_BITS) >> SPARE_BITS;
    let y = (packed << (SPARE_BITS - PackedNormal::BITS)) >> SPARE_BITS;
    let z = (packed << (SPARE_BITS - 2 * PackedNormal::BITS)) >> SPARE_BITS;
    Vectors { x: x.to_float(), y: y.to_float(), z: z.to_float() }
}

/// Gives each fragment the colour whose sRGB values are its normal's x, y and z.
#[simd]
pub(in crate::shade) fn show_normals<S: Simd>(
    simd: S,
    batch: Batch,
    normals: &VectorChannels,
    light: &mut VectorChannels,
) {
    for start in batch.eights() {
        let Vectors { x, y, z } = normals.load(simd, start).normalised();
        light.store(start, Vectors { x: as_light(x), y: as_light(y), z: as_light(z) });
    }
}

/// Beyond its toe, sRGB is decoded by a minimax polynomial, which is within a tenth of a step.
#[inline(always)]
fn as_light<S: Simd>(component: Floats<S>) -> Floats<S> {
    let srgb = (component * 0.5 + 0.5).max(0.0);
    let curve = (((srgb * -0.116_780 + 0.526_494) * srgb + 0.560_381) * srgb + 0.028_403) * srgb + 0.001_046;
    srgb.simd_le(0.04045).select(srgb / 12.92, curve)
}
