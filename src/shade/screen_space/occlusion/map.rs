//! How much light reaches each pixel of a view. Light changes slowly, so the map may be coarser than the picture.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use fearless_simd_macros::simd;
use glam::{BVec4A, IVec2, Vec2, Vec4, ivec2};

use super::disc::Disc;
use super::padded::Padded;
use super::surroundings::Surroundings;
use crate::camera::View;
use crate::geometry::PixelRect;
use crate::parallel;
use crate::raster::{Batch, Channel};
use crate::scene::{PrimitiveId, Scene};
use crate::simd::{Floats, LANES};
use crate::visibility::BufferView;

/// The distance of the background.
const FAR: f32 = f32::MAX;
/// How much more a pixel of a fragment's own face counts than one of another, which may lie beyond a fold.
const WEIGHT_OF_OWN_FACE: f32 = 30.0;

pub(crate) struct OcclusionMap {
    primitives: Padded<u32>,
    distances: Padded<f32>,
    /// From 0 to 1.
    brightness: Padded<f32>,
}

/// One pass over the map.
#[derive(Clone, Copy)]
enum Pass<'a> {
    Gather,
    Blur { values: &'a Padded<f32>, step: IVec2 },
}

/// What all the passes read.
struct Depths<'a> {
    level: Level,
    view: &'a View,
    buffer: BufferView<'a>,
    disc: &'a Disc,
    distances: &'a Padded<f32>,
}

impl OcclusionMap {
    /// The view to make a map from, for a picture of this one.
    pub fn view_for(picture: &View) -> View {
        const FEWEST_PIXELS: f64 = 20_000.0;
        const MOST_PIXELS: f64 = 300_000.0;
        const MOST_MAGNIFIED: f64 = 3.0;

        let pixels = picture.rect().area() as f64;
        let factor = (pixels.clamp(FEWEST_PIXELS, MOST_PIXELS) / pixels).sqrt().min(MOST_MAGNIFIED);
        let size = (picture.middle() * 2.0 * factor).ceil().as_ivec2();
        picture.resized(PixelRect::sized(size.x, size.y))
    }

    /// Only opaque faces hide the sky.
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
        depths.run(Pass::Gather, &mut map.brightness);
        depths.run(Pass::Blur { values: &map.brightness, step: IVec2::X }, &mut half_blurred);
        depths.run(Pass::Blur { values: &half_blurred, step: IVec2::Y }, &mut map.brightness);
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

    /// For each fragment of a batch of this view. `samples` of the buffer lie along the side of one.
    pub(in crate::shade) fn look_up(
        &self,
        batch: Batch,
        view: &View,
        buffer: BufferView,
        samples: i32,
        brightness: &mut Channel,
    ) {
        let scale = self.distances.size().as_vec2() / ivec2(view.width, view.height).as_vec2();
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

    /// Blends the four nearest pixels, but hardly those that are of another surface. So an outline stays sharp.
    #[inline]
    fn brightness_at(&self, position: Vec2, primitive: PrimitiveId, distance: f32, pixel_size: f32) -> f32 {
        // Rounding towards zero is quicker, and with 1 added it is rounding down.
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
    fn run(&self, pass: Pass, results: &mut Padded<f32>) {
        parallel::for_each(results.rows_mut().enumerate(), |(y, row)| {
            dispatch!(self.level, simd => self.run_along_row(simd, pass, y as i32, row));
        });
    }

    #[simd]
    fn run_along_row<S: Simd>(&self, simd: S, pass: Pass, y: i32, results: &mut [f32]) {
        for x in self.buffer.drawn(y).step_by(LANES) {
            let around = Surroundings::of(simd, ivec2(x, y), self.distances, self.disc, self.view);
            let is_covered = around.distance.simd_lt(FAR);
            if is_covered.to_bitmask() == 0 {
                continue;
            }
            let eight = match pass {
                Pass::Gather => around.brightness(),
                Pass::Blur { values, step } => around.blurred(values, step),
            };
            // In a view that is too narrow for `f32`, the sums are not numbers.
            let is_sound = is_covered & eight.simd_le(1.0);
            is_sound.select(eight, Floats::splat(simd, 1.0)).store_slice(&mut results[x as usize..][..LANES]);
        }
    }
}
