//! EWA splatting (Zwicker and others, 2001): a splat's 3D Gaussian is projected to a 2D Gaussian, its *footprint*.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::{DVec3, Vec2, Vec3};

use crate::camera::ClipTransform;
use crate::data::Splat;
use crate::raster::Fragment;
use crate::render::request::FrameRequest;
use crate::scene::{Colouring, PrimitiveId, Scene, Section, SplatCloud};
use crate::simd::{Floats, Integers, LANES, Lanes, Mask, SetLanes, Vectors};

/// A footprint is cut off at this many standard deviations.
pub(super) const REACH: f32 = 3.0;
/// The 3DGS training rasteriser adds this variance to each footprint, in square pixels, and trained scenes rely on it.
const TRAINED_VARIANCE: f32 = 0.3;
/// Training pictures usually have at least this many pixels along their longer side.
const TRAINED_SIDE: f32 = 1000.0;
/// The variance of the low-pass filter, in square pixels. It keeps a splat from falling between a small picture's
/// pixels.
const FILTER_VARIANCE: f32 = 0.2;
/// The Jacobian is clamped at this many half pictures from the middle. Further out it would smear a splat over
/// everything.
const STEEPEST_VIEW: f32 = 1.3;
const FAINTEST: f32 = 1.0 / 8192.0;

#[derive(Clone, Copy)]
pub(super) struct Footprint {
    pub centre: Vec2,
    /// The Gaussian's exponent is x·dx² + y·dx·dy + z·dy².
    pub exponent: Vec3,
    /// The alpha at the centre.
    pub alpha: f32,
    pub fragment: Fragment,
    /// The colour, in the units of [`Splat::colour`].
    pub colour: [u16; 3],
    /// The first column that the footprint covers, and the one after the last.
    pub columns: [u16; 2],
    pub rows: [u16; 2],
}

pub(super) struct Projector<'a> {
    cloud: &'a SplatCloud,
    centres: &'a [Vec3],
    first_id: u32,
    offset: Vec3,
    section: Option<Section>,
    transform: ClipTransform,
    /// Both variances are in this picture's square pixels. The filter's is zero in a picture as large as a training
    /// one.
    trained_variance: f32,
    filter_variance: f32,
    colouring: Option<Colouring>,
    scene: &'a Scene,
}

impl<'a> Projector<'a> {
    pub fn new(cloud: &'a SplatCloud, scene: &'a Scene, request: &FrameRequest) -> Self {
        let longer_side = request.view.width.max(request.view.height) as f32;
        let area_of_a_trained_pixel = (longer_side / TRAINED_SIDE).min(1.0).powi(2);
        Self {
            cloud,
            centres: &scene.positions[cloud.first_vertex..],
            first_id: (scene.triangles.len() + scene.lines.len() + cloud.first_point) as u32,
            offset: request.pose.offset(cloud.object),
            section: request.pose.section,
            transform: request.view.transform,
            trained_variance: TRAINED_VARIANCE * area_of_a_trained_pixel,
            filter_variance: FILTER_VARIANCE * (1.0 - area_of_a_trained_pixel),
            colouring: request.styles.of_object(cloud.object, scene).colouring,
            scene,
        }
    }

    /// Projects a range of splats, and passes each footprint that covers a pixel to `take`.
    #[simd]
    pub fn project<S: Simd>(&self, simd: S, indices: Range<usize>, mut take: impl FnMut(Footprint)) {
        for first in indices.clone().step_by(LANES) {
            let splats = &self.cloud.splats[first..indices.end.min(first + LANES)];
            let mut gathered = EightSplats::default();
            for (lane, (splat, &centre)) in splats.iter().zip(&self.centres[first..]).enumerate() {
                gathered.set(lane, centre, splat);
            }
            let eight = self.project_eight(simd, &gathered);
            for lane in SetLanes::of(eight.shows) {
                let primitive = PrimitiveId(self.first_id + (first + lane) as u32);
                take(Footprint {
                    centre: Vec2::new(eight.x[lane], eight.y[lane]),
                    exponent: Vec3::new(eight.exponent.x[lane], eight.exponent.y[lane], eight.exponent.z[lane]),
                    alpha: eight.alpha[lane],
                    fragment: Fragment { depth: eight.depth[lane], primitive },
                    colour: self.colouring.as_ref().map_or(splats[lane].colour, |by| self.colour_by(by, primitive)),
                    columns: [eight.columns[0][lane] as u16, eight.columns[1][lane] as u16],
                    rows: [eight.rows[0][lane] as u16, eight.rows[1][lane] as u16],
                });
            }
        }
    }

    /// Projects eight splats. Each is clipped as a whole, by its centre.
    #[inline(always)]
    fn project_eight<S: Simd>(&self, simd: S, splats: &EightSplats) -> EightFootprints<S> {
        let ClipTransform { eye, rows, remainder, half_size, near, far, .. } = self.transform;
        let position = Vectors::load(simd, &splats.centres).plus(self.offset);
        let from_eye = position.plus(-eye);
        let distance = from_eye.dot_with(rows[2]) + remainder.z;
        let mut shows = distance.simd_ge(near) & distance.simd_le(far);
        if let Some(section) = self.section {
            shows &= ((position.axis(section.axis) - section.at) * section.sign()).simd_ge(0.0);
        }
        let is_perspective = self.transform.is_perspective();
        let per_w = if is_perspective { distance.recip() } else { Floats::splat(simd, 1.0) };
        let x = (from_eye.dot_with(rows[0]) + remainder.x) * per_w;
        let y = (from_eye.dot_with(rows[1]) + remainder.y) * per_w;

        // These are the rows of the projection's Jacobian: how fast the image moves as the point moves.
        let limit = if is_perspective { half_size * STEEPEST_VIEW } else { Vec2::ZERO };
        let forward = Vectors::splat(simd, rows[2]);
        let across = (Vectors::splat(simd, rows[0]) - forward * x.max(-limit.x).min(limit.x)) * per_w;
        let down = (Vectors::splat(simd, rows[1]) - forward * y.max(-limit.y).min(limit.y)) * per_w;
        let spread_across = splats.covariance_times(simd, across);
        let covariance = spread_across.dot(down);
        let own_across = spread_across.dot(across).max(0.0) + self.trained_variance;
        let own_down = splats.covariance_times(simd, down).dot(down).max(0.0) + self.trained_variance;
        let own_determinant = (own_across * own_down - covariance * covariance).max(0.0);

        // The filter widens a splat, so its alpha is lowered to keep the total (Mip-Splatting: Yu and others, 2024).
        let variance_across = own_across + self.filter_variance;
        let variance_down = own_down + self.filter_variance;
        let per_determinant = (own_determinant + (own_across + variance_down) * self.filter_variance).recip();
        let alpha =
            Floats::load_array_ref(simd, &splats.opacities) / 255.0 * (own_determinant * per_determinant).sqrt();
        let x = x + half_size.x;
        let y = y + half_size.y;
        let columns = centres_within(x, variance_across.sqrt() * REACH, 2.0 * half_size.x);
        let rows = centres_within(y, variance_down.sqrt() * REACH, 2.0 * half_size.y);
        shows &= alpha.simd_ge(FAINTEST) & columns[0].simd_lt(columns[1]) & rows[0].simd_lt(rows[1]);

        let exponent = Vectors { x: variance_down * -0.5, y: covariance, z: variance_across * -0.5 } * per_determinant;
        let depth = if is_perspective { -per_w } else { distance };
        EightFootprints { shows, x, y, depth, exponent, alpha, columns, rows }
    }

    #[inline(never)]
    fn colour_by(&self, colouring: &Colouring, id: PrimitiveId) -> [u16; 3] {
        colouring.colour(colouring.corner_values(id, self.scene).at(DVec3::X), self.scene).map(u16::from)
    }
}

/// Eight splats, one in each SIMD lane. An unused lane has zero opacity, so it is not drawn.
#[derive(Default)]
struct EightSplats {
    centres: [Lanes<f32>; 3],
    /// These are laid out like [`Splat::covariance`].
    covariances: [[Lanes<f32>; 3]; 2],
    opacities: Lanes<f32>,
}

struct EightFootprints<S: Simd> {
    shows: Mask<S>,
    x: Floats<S>,
    y: Floats<S>,
    depth: Floats<S>,
    exponent: Vectors<S>,
    alpha: Floats<S>,
    columns: [Integers<S>; 2],
    rows: [Integers<S>; 2],
}

impl EightSplats {
    #[inline(always)]
    fn set(&mut self, lane: usize, centre: Vec3, splat: &Splat) {
        for axis in 0..3 {
            self.centres[axis][lane] = centre[axis];
            self.covariances[0][axis][lane] = splat.covariance[0][axis];
            self.covariances[1][axis][lane] = splat.covariance[1][axis];
        }
        self.opacities[lane] = splat.opacity.into();
    }

    #[inline(always)]
    fn covariance_times<S: Simd>(&self, simd: S, Vectors { x, y, z }: Vectors<S>) -> Vectors<S> {
        let Vectors { x: xx, y: yy, z: zz } = Vectors::load(simd, &self.covariances[0]);
        let Vectors { x: xy, y: yz, z: zx } = Vectors::load(simd, &self.covariances[1]);
        Vectors { x: xx * x + xy * y + zx * z, y: xy * x + yy * y + yz * z, z: zx * x + yz * y + zz * z }
    }
}

/// Returns the first pixel whose centre is within `radius`, and the one after the last, along one side of the picture.
#[inline(always)]
fn centres_within<S: Simd>(centre: Floats<S>, radius: Floats<S>, side: f32) -> [Integers<S>; 2] {
    // A footprint with a NaN or an infinity covers nothing.
    let is_usable = (centre + radius).is_finite();
    let zero = Floats::splat(centre.simd, 0.0);
    let first = is_usable.select(centre - radius + 0.5, zero);
    let end = is_usable.select(centre + radius + 0.5, zero);
    [first.max(0.0).min(side).to_int(), end.max(0.0).min(side).to_int()]
}
