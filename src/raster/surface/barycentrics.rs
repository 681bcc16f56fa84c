//! Perspective-correct barycentric coordinates, as three planes over the screen.
//!
//! Attributes vary linearly across a triangle in space, but not across its image. Barycentrics taken where the pixel's
//! ray meets the triangle (Möller and Trumbore, 1997) are perspective-correct, and also hold for a clipped triangle.
//! Each is a ratio of two volumes, and both volumes do vary linearly on the screen.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::{Vec2, Vec3};

use super::batch::Chunk;
use crate::camera::{PrimaryRays, View};
use crate::scene::{Pose, Primitive, PrimitiveId, PrimitiveKind, Scene};
use crate::simd::{Floats, LANES, Lanes, Vectors};

/// A triangle that is thinner than this, in pixels, is not interpolated. Snapping lets it cover a pixel just outside
/// it, where its attributes would be extrapolated far.
const THINNEST_INTERPOLATED: f32 = 1.0 / 64.0;
/// A scene with no more triangles than this needs no prefetching.
const MOST_TRIANGLES_IN_CACHE: usize = 20_000;
/// Vertices are prefetched this many groups of eight primitives ahead.
const PREFETCH_DISTANCE: usize = 3;

/// The scene that some fragments come from, and how they were rasterised.
#[derive(Clone, Copy)]
pub(crate) struct SurfaceInput<'a> {
    pub scene: &'a Scene,
    pub pose: &'a Pose,
    /// The view that the fragments are pixels of.
    pub view: &'a View,
    /// The width in those pixels over which a texture is filtered.
    pub filter_width: f32,
    /// True if triangles were drawn as their edges, which may be wider than a thin triangle.
    pub is_wireframe: bool,
}

/// The barycentrics of a chunk's primitives.
#[derive(Default)]
pub(crate) struct Barycentrics {
    pub eights: Vec<EightBarycentrics>,
    /// The offset from the picture's middle, which is the planes' origin, to the centre of pixel (0, 0).
    pub(super) first_pixel: Vec2,
}

/// The barycentrics of eight primitives. Each plane is its slope across, its slope down, and its value in the picture's
/// middle.
pub(crate) struct EightBarycentrics {
    /// The second and third corners' barycentrics are these two planes divided by `whole`, which is positive on the
    /// primitive.
    pub of_b: [Lanes<f32>; 3],
    pub of_c: [Lanes<f32>; 3],
    pub whole: [Lanes<f32>; 3],
    /// The face's normal on the eye's side, of about unit length. For a line or a point, it points at the eye.
    pub normal: [Lanes<f32>; 3],
    /// This is −1 where the back shows, and otherwise 1.
    pub facing: Lanes<f32>,
    /// The slopes of a thin primitive's two barycentrics, across and then down, which its constant planes leave out.
    /// They are zero for other primitives.
    pub thin_slopes: [[Lanes<f32>; 2]; 2],
}

impl Barycentrics {
    pub fn set_up<S: Simd>(&mut self, simd: S, chunk: &Chunk, input: &SurfaceInput) {
        self.first_pixel = 0.5 - input.view.transform.half_size;
        self.eights.clear();
        set_up_eights(simd, &mut self.eights, chunk, input);
    }
}

#[simd]
fn set_up_eights<S: Simd>(simd: S, eights: &mut Vec<EightBarycentrics>, chunk: &Chunk, input: &SurfaceInput) {
    let scale = unit_scale(input.scene);
    let mut rays = PrimaryRays::of(input.view);
    if !rays.is_perspective {
        rays.per_x *= scale;
        rays.per_y *= scale;
    }
    let are_faces = chunk.kind.primitive == PrimitiveKind::Triangle;
    let thinnest = if are_faces && !input.is_wireframe { THINNEST_INTERPOLATED } else { input.view.line_width as f32 };
    let are_as_stored = are_faces && input.pose.moved.is_empty();
    let prefetches = are_faces && input.scene.triangles.len() > MOST_TRIANGLES_IN_CACHE;
    let tables = input.scene.triangle_tables();
    if prefetches {
        tables.prefetch_triangles(chunk.primitives.as_flattened());
    }
    for (number, ids) in chunk.primitives.iter().enumerate() {
        if prefetches && let Some(later) = chunk.primitives.get(number + PREFETCH_DISTANCE) {
            tables.prefetch_vertices(later);
        }
        let mut corners = [[[0.0; LANES]; 3]; 3];
        if are_as_stored {
            for (lane, &id) in ids.iter().enumerate() {
                put_in_lane(&mut corners, lane, tables.positions(id));
            }
        } else {
            for (lane, &id) in ids.iter().enumerate() {
                put_in_lane(&mut corners, lane, as_triangle(id, input).each_ref());
            }
        }
        eights.push(EightBarycentrics::new(simd, &corners, &rays, scale, thinnest));
    }
}

/// Returns a factor that brings the scene to about unit size, so that volumes neither overflow nor underflow. It is a
/// power of two, so it adds no rounding error.
fn unit_scale(scene: &Scene) -> f32 {
    const EXPONENT: u32 = f32::INFINITY.to_bits();
    f32::from_bits((scene.radius().recip() as f32).to_bits() & EXPONENT)
}

#[inline(always)]
fn put_in_lane(corners: &mut [[Lanes<f32>; 3]; 3], lane: usize, triangle: [&Vec3; 3]) {
    for corner in 0..3 {
        for axis in 0..3 {
            corners[corner][axis][lane] = triangle[corner][axis];
        }
    }
}

impl EightBarycentrics {
    #[inline(always)]
    fn new<S: Simd>(simd: S, corners: &[[Lanes<f32>; 3]; 3], rays: &PrimaryRays, scale: f32, thinnest: f32) -> Self {
        let one = Floats::splat(simd, 1.0);
        let a = Vectors::load(simd, &corners[0]);
        let scale = Floats::splat(simd, scale);
        let to_b = (Vectors::load(simd, &corners[1]) - a) * scale;
        let to_c = (Vectors::load(simd, &corners[2]) - a) * scale;
        let to_eye = (Vectors::splat(simd, rays.eye) - a).plus(rays.eye_remainder) * scale;
        let forward = Vectors::splat(simd, rays.forward);
        let normal = to_b.cross(to_c);

        let (of_b, of_c, whole, towards_eye, least_w);
        if rays.is_perspective {
            of_b = plane_of(rays, to_eye.cross(to_c), forward);
            of_c = plane_of(rays, to_b.cross(to_eye), forward);
            whole = plane_of(rays, normal, forward);
            towards_eye = to_eye;
            least_w = to_b.dot(forward).min(to_c.dot(forward)).min(0.0) - to_eye.dot(forward);
        } else {
            of_b = plane_of(rays, to_c.cross(forward), to_eye);
            of_c = plane_of(rays, forward.cross(to_b), to_eye);
            whole = Vectors { z: normal.dot(forward), ..Vectors::splat(simd, Vec3::ZERO) };
            towards_eye = Vectors::splat(simd, -rays.forward);
            least_w = one;
        }
        let height = normal.dot(towards_eye);
        let facing = height.simd_lt(0.0).select(-one, one);

        // A primitive that is too thin gets its centroid's values everywhere.
        let steepest = (of_b.x.abs() + of_b.y.abs()).max(of_c.x.abs() + of_c.y.abs());
        let greatest = whole.x.abs() * rays.half_size.x + whole.y.abs() * rays.half_size.y + whole.z.abs();
        let is_wide = height.abs().simd_gt(steepest * least_w.max(0.0) * thinnest) & greatest.is_normal();
        let per_greatest = -facing / greatest;
        let per_whole_if_thin = is_wide.select(Floats::splat(simd, 0.0), least_w / height);
        let third = Vectors::splat(simd, Vec3::Z / 3.0);

        let normal = Vectors::select(height.abs().simd_gt(0.0), normal * facing, towards_eye);
        Self {
            of_b: Vectors::select(is_wide, of_b * per_greatest, third).to_array(),
            of_c: Vectors::select(is_wide, of_c * per_greatest, third).to_array(),
            whole: Vectors::select(is_wide, whole * per_greatest, Vectors::splat(simd, Vec3::Z)).to_array(),
            normal: (normal * (normal.manhattan_length() + f32::MIN_POSITIVE).recip()).to_array(),
            facing: facing.to_array(),
            thin_slopes: [
                [(of_b.x * per_whole_if_thin).to_array(), (of_c.x * per_whole_if_thin).to_array()],
                [(of_b.y * per_whole_if_thin).to_array(), (of_c.y * per_whole_if_thin).to_array()],
            ],
        }
    }

    #[inline]
    pub fn has_thin_primitives(&self) -> bool {
        self.thin_slopes != [[[0.0; LANES]; 2]; 2]
    }

    /// Returns the plane of an attribute that has these values at the corners. Divided by `whole`, it gives the
    /// attribute.
    #[inline(always)]
    pub fn plane_through<S: Simd>(&self, [a, b, c]: [Floats<S>; 3]) -> [Lanes<f32>; 3] {
        let whole = Vectors::load(a.simd, &self.whole);
        let of_b = Vectors::load(a.simd, &self.of_b);
        let of_c = Vectors::load(a.simd, &self.of_c);
        (whole * a + of_b * (b - a) + of_c * (c - a)).to_array()
    }
}

/// Returns the plane of the dot product of `vector` with the rays' direction or origin, which is `in_middle` in the
/// picture's middle.
#[inline(always)]
fn plane_of<S: Simd>(rays: &PrimaryRays, vector: Vectors<S>, in_middle: Vectors<S>) -> Vectors<S> {
    Vectors { x: vector.dot_with(rays.per_x), y: vector.dot_with(rays.per_y), z: vector.dot(in_middle) }
}

/// Returns any primitive as three corners, moved by its object's offset.
///
/// A line gains a third corner beside its first, so that its second barycentric says how far along the line a pixel is.
#[inline(never)]
fn as_triangle(id: PrimitiveId, SurfaceInput { scene, pose, view, .. }: &SurfaceInput) -> [Vec3; 3] {
    let corners = match scene.primitive(id) {
        Primitive::Triangle(index) => scene.triangle(index),
        Primitive::Line(index) => {
            let [from, to] = scene.line(index);
            let sideways = (to - from).cross(view.transform.rows[2]);
            [from, to, from + sideways]
        }
        Primitive::Point(index) => [scene.point(index); 3],
    };
    if pose.moved.is_empty() {
        return corners;
    }
    let offset = pose.offset(scene.run_of(id).object);
    corners.map(|corner| corner + offset)
}
