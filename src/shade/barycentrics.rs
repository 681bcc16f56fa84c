//! Works out where eight pixels' rays meet their primitives, and which way the surface faces there.
//!
//! Attributes change evenly across a triangle in space, but not across its image. Barycentrics taken from where the ray
//! meets the triangle (Möller and Trumbore, 1997) are *perspective-correct*, and hold for one that the frustum has cut
//! too.

use fearless_simd::prelude::*;
use glam::{DVec2, Vec2, Vec3};

use super::gather::GatheredTriangles;
use crate::camera::View;
use crate::simd::{Floats, Integers, Mask, Vectors};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Normals {
    Interpolated,
    Flat,
}

/// The rays through a view's pixels. Under perspective they share an origin, and otherwise a direction.
#[derive(Clone, Copy)]
pub(super) struct PrimaryRays {
    is_perspective: bool,
    eye: Vec3,
    /// Makes up for the rounding of `eye`.
    eye_remainder: Vec3,
    forward: Vec3,
    /// How far the direction or the origin moves from one pixel to the next.
    pub per_x: Vec3,
    pub per_y: Vec3,
    /// From the picture's middle to the centre of pixel (0, 0).
    first: Vec2,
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
            first: (DVec2::splat(0.5) - view.middle()).as_vec2(),
        }
    }
}

pub(super) struct Intersections<S: Simd> {
    /// From the first corner to the other two, and to the ray's origin.
    to_b: Vectors<S>,
    to_c: Vectors<S>,
    to_origin: Vectors<S>,
    direction: Vectors<S>,
    /// As in [`Barycentrics`](crate::raster::Barycentrics).
    pub areas: Vectors<S>,
    pub barycentrics: Vectors<S>,
    /// On the eye's side of the surface, and of any length. It is zero for a line or a point that has none.
    pub normal: Vectors<S>,
    pub is_back: Mask<S>,
}

impl<S: Simd> Intersections<S> {
    /// Of the eight fragments from `start` on, which are at columns `xs` of row `y`.
    #[inline(always)]
    pub fn new(
        triangles: &GatheredTriangles,
        start: usize,
        xs: Integers<S>,
        y: i32,
        rays: &PrimaryRays,
        normals: Normals,
    ) -> Self {
        let simd = xs.simd;
        let one = Floats::splat(simd, 1.0);
        let a = triangles.corner(simd, 0, start);
        let to_b = triangles.corner(simd, 1, start) - a;
        let to_c = triangles.corner(simd, 2, start) - a;

        let to_eye = (Vectors::splat(simd, rays.eye) - a).plus(rays.eye_remainder);
        let across = Vectors::splat(simd, rays.per_x) * (xs.to_float::<Floats<S>>() + rays.first.x);
        let down = rays.per_y * (y as f32 + rays.first.y);
        let (to_origin, direction, towards_eye);
        if rays.is_perspective {
            to_origin = to_eye;
            direction = across.plus(down + rays.forward);
            towards_eye = to_eye;
        } else {
            to_origin = to_eye + across.plus(down);
            direction = Vectors::splat(simd, rays.forward);
            towards_eye = Vectors::splat(simd, -rays.forward);
        }

        let face_normal = to_b.cross(to_c);
        let whole = face_normal.dot(direction);
        let areas = areas(to_b, to_c, to_origin.cross(direction), whole);
        let barycentrics = normalise(simd, areas, whole);

        let facing = face_normal.dot(towards_eye);
        let flat = face_normal * one.copysign(facing);
        let interpolated = triangles.normal(simd, 0, start) * barycentrics.x
            + triangles.normal(simd, 1, start) * barycentrics.y
            + triangles.normal(simd, 2, start) * barycentrics.z;
        // A file's normals may disagree with the order of its corners, so they are turned by their own direction.
        let eye_side = Vectors::select(facing.simd_ne(0.0), flat, towards_eye);
        let interpolated = interpolated * one.copysign(interpolated.dot(eye_side));
        let normal = match normals {
            Normals::Interpolated => interpolated,
            Normals::Flat => Vectors::select(flat.has_direction(), flat.normalised(), interpolated),
        };
        Self { to_b, to_c, to_origin, direction, areas, barycentrics, normal, is_back: facing.simd_lt(0.0) }
    }

    /// How much the areas change when the ray takes a step.
    #[inline(always)]
    pub fn change_in_areas(&self, simd: S, step: Vec3, rays: &PrimaryRays) -> Vectors<S> {
        let Self { to_b, to_c, to_origin, direction, .. } = *self;
        let step = Vectors::splat(simd, step);
        if rays.is_perspective {
            areas(to_b, to_c, to_origin.cross(step), to_b.cross(to_c).dot(step))
        } else {
            areas(to_b, to_c, step.cross(direction), Floats::splat(simd, 0.0))
        }
    }
}

/// As [`Ray::barycentric_areas`](crate::geometry::Ray::barycentric_areas).
#[inline(always)]
fn areas<S: Simd>(to_b: Vectors<S>, to_c: Vectors<S>, moment: Vectors<S>, whole: Floats<S>) -> Vectors<S> {
    let of_b = -to_c.dot(moment);
    let of_c = to_b.dot(moment);
    Vectors { x: whole - of_b - of_c, y: of_b, z: of_c }
}

/// Snapping lets a triangle cover a pixel that is a hair outside it, or cover one though it has no area.
#[inline(always)]
fn normalise<S: Simd>(simd: S, areas: Vectors<S>, whole: Floats<S>) -> Vectors<S> {
    let one = Floats::splat(simd, 1.0);
    let never_zero = whole + Floats::splat(simd, f32::MIN_POSITIVE).copysign(whole);
    let per_whole = one / never_zero;
    let of_b = (areas.y * per_whole).max(0.0).min(one);
    let of_c = (areas.z * per_whole).max(0.0).min(one - of_b);
    Vectors { x: one - of_b - of_c, y: of_b, z: of_c }
}
