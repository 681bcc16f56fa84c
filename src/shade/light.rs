//! The lights. They follow the camera, so that a shape reads equally well from every side.
//!
//! A warm *key* from the upper left models the form, a cool *fill* from the right keeps its shadow side from going
//! flat, and a little ambient light keeps the darkest face apart from a black terminal. Together they stay below
//! white, so the brightest face stays apart from a white one.

use glam::{DVec3, Mat3A, Vec3A};

use crate::scene::Frame;

/// To the right, upwards and towards the eye.
const KEY_FROM: DVec3 = DVec3::new(-0.52, 0.62, 0.58);
const FILL_FROM: DVec3 = DVec3::new(0.8, -0.12, 0.58);
const KEY: Vec3A = Vec3A::new(0.86, 0.83, 0.78);
const FILL: Vec3A = Vec3A::new(0.15, 0.18, 0.24);
const AMBIENT: Vec3A = Vec3A::new(0.045, 0.05, 0.06);
const HIGHLIGHT: f32 = 0.1;

pub(super) struct Lights {
    /// Takes a normal to its cosines with the key, the fill, and the direction that mirrors the key into the eye.
    cosines: Mat3A,
}

impl Lights {
    pub fn following(frame: Frame) -> Self {
        let in_scene =
            |from: DVec3| (frame.right * from.x + frame.up * from.y - frame.forward * from.z).normalize().as_vec3a();
        let halfway = KEY_FROM.normalize() + DVec3::Z;
        Self { cosines: Mat3A::from_cols(in_scene(KEY_FROM), in_scene(FILL_FROM), in_scene(halfway)).transpose() }
    }

    /// `normal` has unit length, and is on the side of the surface that the eye sees.
    #[inline]
    pub fn shine_on(&self, colour: Vec3A, normal: Vec3A) -> Vec3A {
        let cosines = (self.cosines * normal).max(Vec3A::ZERO);
        colour * (AMBIENT + KEY * cosines.x + FILL * cosines.y) + HIGHLIGHT * cosines.z.powi(32)
    }
}
