//! Screen-space ambient occlusion (SSAO), computed from depths alone.
//!
//! Each pixel is compared with others in a disc around it. One that rises above the pixel's tangent plane occludes it,
//! and more so the more steeply it rises. One that is far in front does not occlude, so nothing gets a dark halo. Every
//! pixel uses the same taps, so there is no noise, and a depth-aware blur smooths the banding between the taps.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use fearless_simd_macros::simd;
use glam::{BVec4A, DVec2, IVec2, Vec2, Vec3, Vec4, ivec2};

use crate::camera::View;
use crate::geometry::PixelRect;
use crate::parallel;
use crate::raster::{Batch, Channel};
use crate::scene::{PrimitiveId, Scene};
use crate::simd::{Floats, LANES, Vectors, lane_indices};
use crate::visibility::BufferView;

/// The distance of the background.
const FAR: f32 = f32::MAX;
/// When the map is upsampled, a pixel of the fragment's own face weighs this much more than one of another face, which
/// may lie beyond a fold.
const WEIGHT_OF_OWN_FACE: f32 = 30.0;

pub(crate) struct OcclusionMap {
    primitives: Padded<u32>,
    distances: Padded<f32>,
    /// The fraction of the light that reaches each pixel, from 0 to 1.
    brightness: Padded<f32>,
}

#[derive(Clone, Copy)]
enum Sweep<'a> {
    Gather,
    Blur { values: &'a Padded<f32>, step: IVec2 },
}

/// The inputs that all sweeps over the map share.
struct Depths<'a> {
    level: Level,
    view: &'a View,
    buffer: BufferView<'a>,
    disc: &'a Disc,
    distances: &'a Padded<f32>,
}

impl OcclusionMap {
    /// Returns the view from which to make the map for a picture. Occlusion changes slowly, so a large picture's map is
    /// coarser.
    pub fn view_for(picture: &View) -> View {
        const FEWEST_PIXELS: f64 = 20_000.0;
        const MOST_PIXELS: f64 = 300_000.0;
        const MOST_MAGNIFIED: f64 = 3.0;

        let pixels = picture.rect().area() as f64;
        let factor = (pixels.clamp(FEWEST_PIXELS, MOST_PIXELS) / pixels).sqrt().min(MOST_MAGNIFIED);
        let size = (picture.middle() * 2.0 * factor).ceil().as_ivec2();
        picture.resized(PixelRect::sized(size.x, size.y))
    }

    /// Computes the map. Only opaque faces occlude.
    pub fn find(level: Level, scene: &Scene, view: &View, buffer: BufferView) -> Self {
        let disc = Disc::new(view, scene);
        let size = ivec2(view.width, view.height);
        let margin = disc.radius.ceil().as_ivec2() + ivec2(LANES as i32, 1);
        let mut map = Self {
            primitives: Padded::filled(size, IVec2::ONE, PrimitiveId::NONE.0),
            distances: Padded::filled(size, margin, FAR),
            brightness: Padded::filled(size, margin, 1.0),
        };
        map.read_faces(scene, view, buffer);

        let depths = Depths { level, view, buffer, disc: &disc, distances: &map.distances };
        let mut half_blurred = Padded::filled(size, margin, 1.0);
        depths.run(Sweep::Gather, &mut map.brightness);
        depths.run(Sweep::Blur { values: &map.brightness, step: IVec2::X }, &mut half_blurred);
        depths.run(Sweep::Blur { values: &half_blurred, step: IVec2::Y }, &mut map.brightness);
        map
    }

    fn read_faces(&mut self, scene: &Scene, view: &View, buffer: BufferView) {
        for (y, (primitives, distances)) in (0..).zip(self.primitives.rows_mut().zip(self.distances.rows_mut())) {
            for x in buffer.drawn(y).map(|x| x as usize) {
                let primitive = buffer.primitives(y)[x];
                if (primitive as usize) < scene.triangles.len() {
                    primitives[x] = primitive;
                    distances[x] = view.distance_at(buffer.depths(y)[x]) as f32;
                }
            }
        }
    }

    /// Looks up the brightness of each fragment in a batch. `buffer` has `samples` samples along each side of a pixel
    /// of `view`.
    pub(super) fn look_up(
        &self,
        batch: Batch,
        view: &View,
        buffer: BufferView,
        samples: i32,
        brightness: &mut Channel,
    ) {
        let scale = self.distances.size.as_vec2() / ivec2(view.width, view.height).as_vec2();
        let pixel_size = (view.scale.y as f32 * scale.y).recip();
        for span in batch.spans {
            let depths = buffer.depths(span.first.y * samples);
            for (x, place) in (span.first.x..).zip(span.places()) {
                let distance = view.distance_at(depths[(x * samples) as usize]) as f32;
                let position = (ivec2(x, span.first.y).as_vec2() + 0.5) * scale;
                let pixel_size = pixel_size * view.transform.w(distance);
                brightness.set(place, self.brightness_at(position, span.primitive, distance, pixel_size));
            }
        }
    }

    /// Upsamples bilaterally: it blends the four nearest pixels, with little weight for other surfaces, so outlines
    /// stay sharp.
    #[inline]
    fn brightness_at(&self, position: Vec2, primitive: PrimitiveId, distance: f32, pixel_size: f32) -> f32 {
        // Truncating is quicker than `floor`, and gives the same result once 1 has been added.
        let first = (position + 0.5).as_ivec2() - 1;
        let brightness = Vec4::from_array(self.brightness.four_at(first));
        if brightness == Vec4::ONE {
            return 1.0;
        }
        let Vec2 { x: right, y: down } = position - 0.5 - first.as_vec2();
        let bilinear =
            Vec4::new(1.0 - right, right, 1.0 - right, right) * Vec4::new(1.0 - down, 1.0 - down, down, down);

        let gaps = (Vec4::from_array(self.distances.four_at(first)) - distance).abs() / (2.0 * pixel_size);
        let gaps = gaps.min(Vec4::splat(1e6));
        let is_own = BVec4A::from_array(self.primitives.four_at(first).map(|id| id == primitive.0));
        let likeness = Vec4::select(is_own, Vec4::splat(WEIGHT_OF_OWN_FACE), (gaps * gaps + 1.0).recip());
        let weights = (bilinear + 0.01) * likeness;
        weights.dot(brightness) / weights.element_sum()
    }
}

impl Depths<'_> {
    fn run(&self, sweep: Sweep, results: &mut Padded<f32>) {
        parallel::for_each(results.rows_mut().enumerate(), |(y, row)| {
            dispatch!(self.level, simd => self.run_along_row(simd, sweep, y as i32, row));
        });
    }

    #[simd]
    fn run_along_row<S: Simd>(&self, simd: S, sweep: Sweep, y: i32, results: &mut [f32]) {
        for x in self.buffer.drawn(y).step_by(LANES) {
            let around = Surroundings::of(simd, ivec2(x, y), self.distances, self.disc, self.view);
            let is_covered = around.distance.simd_lt(FAR);
            if is_covered.to_bitmask() == 0 {
                continue;
            }
            let eight = match sweep {
                Sweep::Gather => around.brightness(),
                Sweep::Blur { values, step } => around.blurred(values, step),
            };
            // In a view that is too narrow for `f32`, the sums are NaN.
            let is_sound = is_covered & eight.simd_le(1.0);
            is_sound.select(eight, Floats::splat(simd, 1.0)).store_slice(&mut results[x as usize..][..LANES]);
        }
    }
}

const TAPS: usize = 64;
/// The disc's radius is the lesser of these fractions of the picture's height and of the model's radius.
const RADIUS_OF_PICTURE: f64 = 0.11;
const RADIUS_OF_MODEL: f64 = 0.22;
/// The radius is never less than this many pixels.
const LEAST_RADIUS: f64 = 2.0;

/// The sampling kernel: the offsets of the pixels that each pixel is compared with.
struct Disc {
    /// The radius in pixels, across and down.
    radius: Vec2,
    /// The radius in scene units. Under perspective it is measured at a distance of one.
    size: f32,
    taps: [IVec2; TAPS],
}

impl Disc {
    /// The taps lie on a golden-angle spiral. They crowd towards the middle, to find narrow cavities.
    fn new(view: &View, scene: &Scene) -> Self {
        let of_model = scene.radius() * view.scale_at_bulk(scene) * RADIUS_OF_MODEL;
        let down = (f64::from(view.height) * RADIUS_OF_PICTURE).min(of_model).max(LEAST_RADIUS);
        let across = (down * view.scale.x / view.scale.y).min(view.width.into()).max(LEAST_RADIUS);
        let radius = DVec2::new(across, down);

        let golden_angle = std::f64::consts::PI * (3.0 - 5.0_f64.sqrt());
        let taps = std::array::from_fn(|number| {
            let length = 1.0 + (radius - 1.0) * (number + 1) as f64 / TAPS as f64;
            (DVec2::from_angle(number as f64 * golden_angle) * length).round().as_ivec2()
        });
        Self { radius: radius.as_vec2(), size: (down / view.scale.y) as f32, taps }
    }
}

/// A surface that is this many disc radii away occludes nothing.
const REACH: f32 = 1.7;
/// The angle bias: the sine of the least rise that occludes. The facets of a smooth hollow stay below it.
const LEAST_RISE: f32 = 0.15;
const STRENGTH: f32 = 9.5;
/// The blur reaches this fraction of the disc's radius, and stops where the surface bends away by more than
/// `MOST_BEND`.
const BLUR_RADIUS: f32 = 0.16;
const MOST_BEND: f32 = 0.6;
/// The cost of a jump in depth, relative to a bend. It only breaks ties, because more would give a fold a ragged edge.
const COST_OF_A_JUMP: f32 = 0.1;

/// The surface around eight pixels of a row. Its vectors point right, down and away from the eye, in disc radii.
struct Surroundings<'a, S: Simd> {
    simd: S,
    distances: &'a Padded<f32>,
    disc: &'a Disc,
    first: IVec2,
    distance: Floats<S>,
    per_distance: Floats<S>,
    per_pixel: Vec2,
    /// Each pixel's line of sight, for one step away from the eye.
    sight: Vectors<S>,
    /// How far two lines of sight diverge in that step.
    spread: f32,
}

impl<'a, S: Simd> Surroundings<'a, S> {
    #[inline(always)]
    fn of(simd: S, first: IVec2, distances: &'a Padded<f32>, disc: &'a Disc, view: &View) -> Self {
        let mut surroundings = Self {
            simd,
            distances,
            disc,
            first,
            distance: distances.eight_at(simd, first),
            per_distance: Floats::splat(simd, disc.size.recip()),
            per_pixel: disc.radius.recip(),
            sight: Vectors::splat(simd, Vec3::Z),
            spread: 0.0,
        };
        if view.is_perspective() {
            let slope = ((first.as_dvec2() + 0.5 - view.middle()) / view.scale).as_vec2();
            surroundings.per_distance /= surroundings.distance;
            surroundings.sight.x = lane_indices(simd).to_float::<Floats<S>>() / view.scale.x as f32 + slope.x;
            surroundings.sight.y = Floats::splat(simd, slope.y);
            surroundings.spread = disc.size;
        }
        surroundings
    }

    /// Returns the fraction of the light that reaches each pixel.
    #[inline(always)]
    fn brightness(&self) -> Floats<S> {
        let down = self.tangent(IVec2::Y);
        let across = self.tangent(IVec2::X);
        // A surface that is one pixel wide has no known plane, so it is not darkened.
        let has_plane = down.z.abs().max(across.z.abs()).simd_lt(REACH);
        let normal = down.cross(across).normalised();
        let mut hidden = Floats::splat(self.simd, 0.0);
        for &tap in &self.disc.taps {
            let to_tap = self.vector_to(tap);
            let length_squared = to_tap.dot(to_tap);
            let rise = normal.dot(to_tap) / length_squared.sqrt() - LEAST_RISE;
            let nearness = length_squared * -(REACH * REACH).recip() + 1.0;
            hidden += rise.max(0.0) * nearness.max(0.0);
        }
        has_plane.select((hidden * (STRENGTH / TAPS as f32) + 1.0).recip(), Floats::splat(self.simd, 1.0))
    }

    /// Blurs the values along one axis, as far as the surface runs straight (a depth-aware blur).
    #[inline(always)]
    fn blurred(&self, values: &Padded<f32>, step: IVec2) -> Floats<S> {
        let radius = (self.disc.radius.dot(step.as_vec2()) * BLUR_RADIUS) as i32;
        let tangent = self.tangent(step);
        let per_bend = (tangent.length() * MOST_BEND).recip();
        let mut sum = values.eight_at(self.simd, self.first);
        let mut weights = Floats::splat(self.simd, 1.0);
        for steps in (-radius..=radius).filter(|&steps| steps != 0) {
            let bend = (self.ahead_at(step * steps) * (steps as f32).recip() - tangent.z).abs() * per_bend;
            let weight = (-bend + 1.0).max(0.0) * (1.0 - steps.abs() as f32 / (radius + 1) as f32);
            sum += values.eight_at(self.simd, self.first + step * steps) * weight;
            weights += weight;
        }
        sum / weights
    }

    /// Returns a tangent of the surface. It is taken on the side that jumps and bends less, so it does not cross an
    /// edge.
    #[inline(always)]
    fn tangent(&self, step: IVec2) -> Vectors<S> {
        let forwards = self.vector_to(step);
        let backwards = self.vector_to(-step);
        let cost_forwards = (self.ahead_at(2 * step) - forwards.z * 2.0).abs() + forwards.z.abs() * COST_OF_A_JUMP;
        let cost_backwards = (self.ahead_at(-2 * step) - backwards.z * 2.0).abs() + backwards.z.abs() * COST_OF_A_JUMP;
        Vectors::select(cost_forwards.simd_lt(cost_backwards), forwards, backwards * Floats::splat(self.simd, -1.0))
    }

    /// Returns the vector to the surface that shows at a pixel offset.
    #[inline(always)]
    fn vector_to(&self, offset: IVec2) -> Vectors<S> {
        let ahead = self.ahead_at(offset);
        let widening = ahead * self.spread + 1.0;
        let aside = offset.as_vec2() * self.per_pixel;
        Vectors { x: self.sight.x * ahead + widening * aside.x, y: self.sight.y * ahead + widening * aside.y, z: ahead }
    }

    /// Returns how much farther from the eye the surface at an offset is, clamped to [`REACH`].
    #[inline(always)]
    fn ahead_at(&self, offset: IVec2) -> Floats<S> {
        let ahead = (self.distances.eight_at(self.simd, self.first + offset) - self.distance) * self.per_distance;
        ahead.min(REACH).max(-REACH)
    }
}

/// A value for each pixel of a picture and of a margin around it, so that no tap needs a bounds test.
struct Padded<T> {
    size: IVec2,
    margin: IVec2,
    values: Vec<T>,
}

impl<T: Copy> Padded<T> {
    fn filled(size: IVec2, margin: IVec2, value: T) -> Self {
        Self { size, margin, values: vec![value; (size + 2 * margin).element_product() as usize] }
    }

    /// Returns the picture's rows. Each starts at its first pixel, and runs on through the margins.
    fn rows_mut(&mut self) -> std::slice::ChunksMut<'_, T> {
        let (first, stride) = (self.index(IVec2::ZERO), self.stride());
        self.values[first..][..self.size.y as usize * stride].chunks_mut(stride)
    }

    /// Returns the 2×2 square whose top left is `pixel`, in reading order.
    #[inline(always)]
    fn four_at(&self, pixel: IVec2) -> [T; 4] {
        let top = self.index(pixel);
        let bottom = top + self.stride();
        [self.values[top], self.values[top + 1], self.values[bottom], self.values[bottom + 1]]
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        (self.size.x + 2 * self.margin.x) as usize
    }

    #[inline(always)]
    fn index(&self, pixel: IVec2) -> usize {
        (pixel.y + self.margin.y) as usize * self.stride() + (pixel.x + self.margin.x) as usize
    }
}

impl Padded<f32> {
    #[inline(always)]
    fn eight_at<S: Simd>(&self, simd: S, first: IVec2) -> Floats<S> {
        Floats::from_slice(simd, &self.values[self.index(first)..][..LANES])
    }
}
