//! The rays through a view's pixels, in `f32`. Under perspective they share an origin, and otherwise a direction.

use glam::{Vec2, Vec3};

use super::view::View;

#[derive(Clone, Copy)]
pub(crate) struct PrimaryRays {
    pub is_perspective: bool,
    pub eye: Vec3,
    /// Makes up for the rounding of `eye`.
    pub eye_remainder: Vec3,
    pub forward: Vec3,
    /// How far the direction or the origin moves from one pixel to the next.
    pub per_x: Vec3,
    pub per_y: Vec3,
    /// Of the picture, in pixels.
    pub half_size: Vec2,
}

impl PrimaryRays {
    pub fn of(view: &View) -> Self {
        Self {
            is_perspective: view.is_perspective(),
            eye: view.transform.eye,
            eye_remainder: (view.eye - view.transform.eye.as_dvec3()).as_vec3(),
            forward: view.basis.forward.as_vec3(),
            per_x: (view.basis.right / view.scale.x).as_vec3(),
            per_y: (-view.basis.up / view.scale.y).as_vec3(),
            half_size: view.transform.half_size,
        }
    }
}
