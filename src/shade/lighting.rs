//! The fragment shader's lighting stages: Blinn–Phong lights, the normals that they need, and shading by depth alone
//! for what has no normals (depth cueing for wires, and eye-dome lighting for points).

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::{DVec3, Vec3};

use crate::camera::{Basis, View};
use crate::data::PackedNormal;
use crate::geometry::Pixel;
use crate::raster::{Barycentrics, Batch, Channel, Chunk, Planes, VectorChannels};
use crate::scene::{PrimitiveKind, Scene};
use crate::simd::{Floats, Integers, LANES, Lanes, Vectors, exp};
use crate::visibility::BufferView;

/// The lights' directions are given as right, up and towards the eye.
const KEY_FROM: DVec3 = DVec3::new(-0.52, 0.62, 0.58);
const FILL_FROM: DVec3 = DVec3::new(0.7, -0.3, 0.62);
const KEY: Vec3 = Vec3::new(0.84, 0.81, 0.76);
const FILL: Vec3 = Vec3::new(0.19, 0.21, 0.26);
const AMBIENT: Vec3 = Vec3::new(0.045, 0.05, 0.06);
const SPECULAR: f32 = 0.1;
/// Every surface reflects this fraction of the light as white, so that a black model still has a shape.
const SHEEN: f32 = 0.022;

/// The lights follow the camera, so that a shape reads equally well from every side.
///
/// A warm *key* light from the upper left models the form. A cool *fill* light from the right keeps the shadow side
/// from going flat, and a little ambient light keeps the darkest face distinct from a black terminal. Together they
/// stay below white, so the brightest face is distinct from a white terminal.
pub(super) struct Lights {
    key: Vec3,
    fill: Vec3,
    /// The half vector: the normal that mirrors the key light into the eye.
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

    /// Applies the Blinn–Phong model. The normals must be on the side of the surface that faces the eye.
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
            // This raises the cosine to the power of 32. The lower limit avoids subnormal numbers, which are slow.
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
pub(super) fn darken<S: Simd>(simd: S, batch: Batch, brightness: &Channel, light: &mut VectorChannels) {
    for start in batch.eights() {
        light.store(start, light.load(simd, start) * brightness.load(simd, start));
    }
}

fn in_scene(direction: DVec3, camera: Basis) -> Vec3 {
    (camera.right * direction.x + camera.up * direction.y - camera.forward * direction.z).normalize().as_vec3()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Normals {
    /// The corners' normals are interpolated (Phong shading), and flipped to face the eye.
    Interpolated,
    /// The face's own normal is used, flipped to face the eye.
    Flat,
    /// The corners' normals are interpolated, and point out of the surface's front.
    Outward,
}

#[derive(Default)]
pub(super) struct NormalStage {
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
                // A file's normals may disagree with its winding order, so they are flipped by their own direction.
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

    /// Returns scene-space normals of any length, which therefore need no perspective division. A line's or a point's
    /// may be zero.
    pub fn run<S: Simd>(&mut self, simd: S, batch: Batch) -> &VectorChannels {
        self.planes.interpolate(simd, batch, &mut self.normals.0);
        &self.normals
    }
}

/// Unpacks eight normals. They all have the same length, which is not 1.
#[inline(always)]
fn unpack<S: Simd>(simd: S, packed: &Lanes<i32>) -> Vectors<S> {
    const SPARE_BITS: u32 = 32 - PackedNormal::BITS;
    // Each component is shifted to the top of the integer and back, which extends its sign.
    let packed = Integers::load_array_ref(simd, packed);
    let x = (packed << SPARE_BITS) >> SPARE_BITS;
    let y = (packed << (SPARE_BITS - PackedNormal::BITS)) >> SPARE_BITS;
    let z = (packed << (SPARE_BITS - 2 * PackedNormal::BITS)) >> SPARE_BITS;
    Vectors { x: x.to_float(), y: y.to_float(), z: z.to_float() }
}

/// Gives each fragment the colour whose sRGB values are its normal's x, y and z.
#[simd]
pub(super) fn show_normals<S: Simd>(simd: S, batch: Batch, normals: &VectorChannels, light: &mut VectorChannels) {
    for start in batch.eights() {
        let Vectors { x, y, z } = normals.load(simd, start).normalised();
        light.store(start, Vectors { x: as_light(x), y: as_light(y), z: as_light(z) });
    }
}

/// Maps a component to sRGB and decodes it. Beyond the linear toe it uses a minimax polynomial, good to a tenth of a
/// step.
#[inline(always)]
fn as_light<S: Simd>(component: Floats<S>) -> Floats<S> {
    let srgb = (component * 0.5 + 0.5).max(0.0);
    let curve = (((srgb * -0.116_780 + 0.526_494) * srgb + 0.560_381) * srgb + 0.028_403) * srgb + 0.001_046;
    srgb.simd_le(0.04045).select(srgb / 12.92, curve)
}

/// Applies depth cueing. A wireframe hides nothing, so distance is shown by dimming.
#[simd]
pub(super) fn dim_by_depth<'a, S: Simd>(
    simd: S,
    view: &View,
    batch: Batch,
    colours: &VectorChannels,
    light: &'a mut VectorChannels,
) -> &'a VectorChannels {
    let mut depths = Channel::default();
    fill_with_depths(simd, batch, &mut depths);
    let per_distance = (view.far - view.near).recip() as f32;
    for start in batch.eights() {
        let way_back = (distances_at(depths.load(simd, start), view) - view.transform.near) * per_distance;
        let nearness = -way_back.max(0.0).min(1.0) + 1.0;
        light.store(start, colours.load(simd, start) * (nearness * nearness * 1.3 + 0.06));
    }
    light
}

/// Eye-dome lighting (EDL; Boucheny, 2009) darkens a point that lies behind its neighbours. It shades points that have
/// no normals.
#[derive(Default)]
pub(super) struct EyeDome {
    depths: Channel,
    neighbours: [Channel; 4],
    brightness: Channel,
}

impl EyeDome {
    /// Each neighbour's step across, step down and weight. The upper left weighs more, as if the light came from there.
    const NEIGHBOURS: [(i32, i32, f32); 4] = [(-1, 0, 1.5), (0, -1, 1.5), (1, 0, 0.5), (0, 1, 0.5)];

    /// Computes each fragment's brightness. Lines are not darkened.
    #[simd]
    pub fn find<S: Simd>(&mut self, simd: S, kind: PrimitiveKind, view: &View, buffer: BufferView, batch: Batch) {
        if kind != PrimitiveKind::Point {
            self.brightness.fill(1.0);
            return;
        }
        fill_with_depths(simd, batch, &mut self.depths);
        self.read_neighbours(view.point_size, buffer, batch);
        let per_spacing = (view.scale.y / f64::from(view.point_size)) as f32;
        for start in batch.eights() {
            let distance = distances_at(self.depths.load(simd, start), view);
            let w = if view.is_perspective() { distance } else { Floats::splat(simd, 1.0) };
            let mut obscurance = Floats::splat(simd, 0.0);
            for (depths, (.., weight)) in self.neighbours.iter().zip(Self::NEIGHBOURS) {
                let slope = (distance - distances_at(depths.load(simd, start), view)) * per_spacing / w;
                obscurance += slope.max(0.0).min(3.0) * weight;
            }
            self.brightness.store(start, exp(obscurance * -0.4) * 0.88 + 0.12);
        }
    }

    /// Reads the neighbours' depths. Where a neighbour is background, the point's own depth is used.
    fn read_neighbours(&mut self, spacing: i32, buffer: BufferView, batch: Batch) {
        for span in batch.spans {
            for (depths, (across, down, _)) in self.neighbours.iter_mut().zip(Self::NEIGHBOURS) {
                let y = span.first.y + down * spacing;
                for (x, place) in (span.first.x + across * spacing..).zip(span.places()) {
                    depths.set(place, buffer.front(Pixel { x, y }).map_or(span.depth, |neighbour| neighbour.depth));
                }
            }
        }
    }

    #[simd]
    pub fn apply_where_normals_are_missing<S: Simd>(
        &self,
        simd: S,
        batch: Batch,
        normals: &VectorChannels,
        colours: &VectorChannels,
        light: &mut VectorChannels,
    ) {
        for start in batch.eights() {
            let has_normal = normals.load(simd, start).has_direction();
            let dimmed = colours.load(simd, start) * self.brightness.load(simd, start);
            light.store(start, Vectors::select(has_normal, light.load(simd, start), dimmed));
        }
    }
}

/// Gives each fragment the depth of its span.
#[inline(always)]
fn fill_with_depths<S: Simd>(simd: S, batch: Batch, depths: &mut Channel) {
    for span in batch.spans {
        for start in span.places().step_by(LANES) {
            depths.store(start, Floats::splat(simd, span.depth));
        }
    }
}

/// This is [`View::distance_at`] for eight depths.
#[inline(always)]
fn distances_at<S: Simd>(depths: Floats<S>, view: &View) -> Floats<S> {
    if view.is_perspective() { -depths.recip() } else { depths }
}
