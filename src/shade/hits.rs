//! Works out where eight lines of sight meet their primitives, and which way the surface faces there.
//!
//! Attributes change evenly across a triangle in space, but not across its image. Weights taken from where the line of
//! sight meets the triangle (Möller and Trumbore, 1997) are *perspective-correct*, and hold for one that the frustum
//! has cut too.

use fearless_simd::prelude::*;
use glam::{DVec2, Vec3};

use super::gather::Gathered;
use crate::camera::View;
use crate::simd::{Floats, Integers, Mask, Vectors};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Normals {
    Blended,
    Flat,
}

/// The lines of sight through a view's pixels. Under perspective they share an origin, and otherwise a direction.
#[derive(Clone, Copy)]
pub(super) struct Sights {
    is_perspective: bool,
    eye: Vec3,
    /// Makes up for the rounding of `eye`.
    remainder: Vec3,
    forward: Vec3,
    /// How far the direction or the origin moves from one pixel to the next.
    pub across: Vec3,
    pub down: Vec3,
    /// From the picture's middle to the centre of pixel (0, 0).
    first: glam::Vec2,
}

impl Sights {
    pub fn of(view: &View) -> Self {
        Self {
            is_perspective: view.is_perspective(),
            eye: view.transform.eye,
            remainder: (view.eye - view.transform.eye.as_dvec3()).as_vec3(),
            forward: view.basis.forward.as_vec3(),
            across: (view.basis.right / view.scale.x).as_vec3(),
            down: (-view.basis.up / view.scale.y).as_vec3(),
            first: (DVec2::splat(0.5) - view.middle()).as_vec2(),
        }
    }
}

pub(super) struct Hits<S: Simd> {
    /// From the first corner to the other two, and to the origin of the line of sight.
    to_b: Vectors<S>,
    to_c: Vectors<S>,
    to_origin: Vectors<S>,
    direction: Vectors<S>,
    /// For each corner, in proportion to the area that the other two span with the pixel.
    pub areas: Vectors<S>,
    /// How much each corner counts.
    pub weights: Vectors<S>,
    /// On the eye's side of the surface, and of any length. It is zero for a line or a point that has none.
    pub normal: Vectors<S>,
    pub is_back: Mask<S>,
}

impl<S: Simd> Hits<S> {
    /// Of the eight fragments from `start` on, which are at columns `xs` of row `y`.
    #[inline(always)]
    pub fn new(gathered: &Gathered, start: usize, xs: Integers<S>, y: i32, sights: &Sights, normals: Normals) -> Self {
        let simd = xs.simd;
        let (zero, one) = (Floats::splat(simd, 0.0), Floats::splat(simd, 1.0));
        let a = gathered.corner(simd, 0, start);
        let (to_b, to_c) = (gathered.corner(simd, 1, start) - a, gathered.corner(simd, 2, start) - a);
        let to_eye = (Vectors::splat(simd, sights.eye) - a).plus(sights.remainder);
        let across = Vectors::splat(simd, sights.across) * (xs.to_float::<Floats<S>>() + sights.first.x);
        let down = sights.down * (y as f32 + sights.first.y);
        let (to_origin, direction, towards_eye) = if sights.is_perspective {
            (to_eye, across.plus(down + sights.forward), to_eye)
        } else {
            (to_eye + across.plus(down), Vectors::splat(simd, sights.forward), Vectors::splat(simd, -sights.forward))
        };

        // Snapping lets a triangle cover a pixel that is a hair outside it, or cover one though it has no area.
        let own = to_b.cross(to_c);
        let (whole, moment) = (own.dot(direction), to_origin.cross(direction));
        let areas = areas(to_b, to_c, moment, whole);
        let per_whole = one / (whole + Floats::splat(simd, f32::MIN_POSITIVE).copysign(whole));
        let of_b = (areas.y * per_whole).max(zero).min(one);
        let of_c = (areas.z * per_whole).max(zero).min(one - of_b);
        let weights = Vectors { x: one - of_b - of_c, y: of_b, z: of_c };

        let facing = own.dot(towards_eye);
        let (flat, has_area) = (own * one.copysign(facing), facing.simd_ne(zero));
        let blended = gathered.normal(simd, 0, start) * weights.x
            + gathered.normal(simd, 1, start) * weights.y
            + gathered.normal(simd, 2, start) * weights.z;
        // A file's normals may disagree with the order of its corners, so they are turned by their own direction.
        let blended = blended * one.copysign(blended.dot(Vectors::select(has_area, flat, towards_eye)));
        let normal = match normals {
            Normals::Blended => blended,
            Normals::Flat => {
                let (flat, has_length) = (flat.normalised(), flat.has_direction());
                Vectors::select(has_length, flat, blended)
            }
        };
        Self { to_b, to_c, to_origin, direction, areas, weights, normal, is_back: facing.simd_lt(zero) }
    }

    /// How much [`areas`](Self::areas) change when the line of sight takes a step.
    #[inline(always)]
    pub fn change_in_areas(&self, simd: S, step: Vec3, sights: &Sights) -> Vectors<S> {
        let Self { to_b, to_c, to_origin, direction, .. } = *self;
        let step = Vectors::splat(simd, step);
        if sights.is_perspective {
            areas(to_b, to_c, to_origin.cross(step), to_b.cross(to_c).dot(step))
        } else {
            areas(to_b, to_c, step.cross(direction), Floats::splat(simd, 0.0))
        }
    }
}

#[inline(always)]
fn areas<S: Simd>(to_b: Vectors<S>, to_c: Vectors<S>, moment: Vectors<S>, whole: Floats<S>) -> Vectors<S> {
    let (of_b, of_c) = (-to_c.dot(moment), to_b.dot(moment));
    Vectors { x: whole - of_b - of_c, y: of_b, z: of_c }
}
