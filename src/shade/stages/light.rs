//! The lights. They follow the camera, so that a shape reads equally well from every side.
//!
//! A warm *key* from the upper left models the form, a cool *fill* from the right keeps its shadow side from going
//! flat, and a little ambient light keeps the darkest face apart from a black terminal. Together they stay below
//! white, so the brightest face stays apart from a white one.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::{DVec3, Vec3};

use crate::camera::Basis;
use crate::raster::{Batch, Channel, VectorChannels};
use crate::simd::Vectors;

/// To the right, upwards and towards the eye.
const KEY_FROM: DVec3 = DVec3::new(-0.52, 0.62, 0.58);
const FILL_FROM: DVec3 = DVec3::new(0.7, -0.3, 0.62);
const KEY: Vec3 = Vec3::new(0.84, 0.81, 0.76);
const FILL: Vec3 = Vec3::new(0.19, 0.21, 0.26);
const AMBIENT: Vec3 = Vec3::new(0.045, 0.05, 0.06);
const SPECULAR: f32 = 0.1;
/// The fraction of the light that any surface gives back white, so that a black model still has a shape.
const SHEEN: f32 = 0.022;

pub(in crate::shade) struct Lights {
    key: Vec3,
    fill: Vec3,
    /// The normal that mirrors the key into the eye.
    halfway: Vec3,
}

impl Lights {
    pub fn following(camera: Basis) -> Self {
        Self {
            key: in_scene(KEY_FROM, camera),
            fill: in_scene(FILL_FROM, camera),
            halfway: in_scene(KEY_FROM.normalize() + DVec3::Z, camera),
        }
    }

    /// Blinn and Phong's model. The normals are on the side of the surface that the eye sees.
    #[simd]
    pub fn shine_on<S: Simd>(
        &self,
        simd: S,
        batch: Batch,
        normals: &VectorChannels,
        colours: &VectorChannels,
        light: &mut VectorChannels,
    ) {
        for start in batch.eights() {
            let normal = normals.load(simd, start).normalised();
            let key = Vectors::splat(simd, KEY) * normal.dot_with(self.key).max(0.0);
            let fill = Vectors::splat(simd, FILL) * normal.dot_with(self.fill).max(0.0);
            let diffuse = (key + fill).plus(AMBIENT);
            // The cosine to the power of 32. The floor keeps it from sinking into the slow, subnormal numbers.
            let mut gloss = normal.dot_with(self.halfway).max(0.25);
            for _ in 0..5 {
                gloss *= gloss;
            }
            let specular = gloss * SPECULAR + diffuse.y * SHEEN;
            light.store(start, diffuse * colours.load(simd, start) + Vectors { x: specular, y: specular, z: specular });
        }
    }
}

/// Multiplies each fragment's light by its brightness.
#[simd]
pub(in crate::shade) fn darken<S: Simd>(simd: S, batch: Batch, brightness: &Channel, light: &mut VectorChannels) {
    for start in batch.eights() {
        light.store(start, light.load(simd, start) * brightness.load(simd, start));
    }
}

fn in_scene(direction: DVec3, camera: Basis) -> Vec3 {
    (camera.right * direction.x + camera.up * direction.y - camera.forward * direction.z).normalize().as_vec3()
}
