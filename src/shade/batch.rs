//! Colours a row's fragments, eight at a time.
//!
//! Most of most pictures is one plain colour under the lights, and stays in vectors from start to finish. Any other
//! fragment is handed to the fragment shader, which looks at its material and its textures.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::{Vec3, Vec4};

use super::barycentrics::{Intersections, Normals, PrimaryRays};
use super::fragment_shader::{Varyings, shade_fragment};
use super::gather::{BATCH, GatheredTriangles};
use super::input::{BackFaces, ShaderInput, Shading};
use super::light::Lights;
use super::row::FragmentRow;
use crate::geometry::Side;
use crate::raster::Barycentrics;
use crate::scene::{MaterialId, Primitive, PrimitiveId};
use crate::simd::{Ids, Integers, LANES, Lanes, Vectors, lane_indices};

/// Eight fragments' red, green, blue and alpha.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct EightColours(pub [Lanes<f32>; 4]);

impl EightColours {
    #[inline(always)]
    pub fn in_lane(&self, lane: usize) -> Vec4 {
        let [red, green, blue, alpha] = &self.0;
        Vec4::new(red[lane], green[lane], blue[lane], alpha[lane])
    }

    #[inline(always)]
    fn set_lane(&mut self, lane: usize, colour: Vec4) {
        for (channel, value) in self.0.iter_mut().zip(colour.to_array()) {
            channel[lane] = value;
        }
    }
}

pub(super) struct RowShader<'a> {
    input: &'a ShaderInput<'a>,
    lights: Lights,
    rays: PrimaryRays,
    triangles: GatheredTriangles,
    /// The next fragment is nearly always of the same run as the last.
    run: CurrentRun,
    /// Of the last row's fragments, and some more that fill the last eight.
    pub colours: Vec<EightColours>,
}

#[derive(Default)]
struct CurrentRun {
    ids: Range<u32>,
    material: MaterialId,
    /// If it is one opaque colour under the lights, and nothing more.
    plain_colour: Option<Vec3>,
}

impl CurrentRun {
    #[inline(never)]
    fn of(id: PrimitiveId, input: &ShaderInput) -> Self {
        let ShaderInput { scene, settings, .. } = input;
        let primitive = scene.primitive(id);
        let run = scene.run_of(id);
        let material = scene.material(run.material);

        let is_lit =
            matches!(settings.mode, Shading::Smooth | Shading::Flat) && settings.back_faces == BackFaces::Alike;
        let is_triangle = matches!(primitive, Primitive::Triangle(_));
        let may_have_vertex_colours = run.range().start < scene.triangles.colours.values.len();
        let is_plain = is_lit && is_triangle && !may_have_vertex_colours && material.is_plain();

        let first_of_its_kind = id.0 - primitive.index() as u32;
        Self {
            ids: first_of_its_kind + run.start..first_of_its_kind + run.end,
            material: run.material,
            plain_colour: is_plain.then_some(material.colour.truncate()),
        }
    }
}

impl<'a> RowShader<'a> {
    pub fn new(input: &'a ShaderInput<'a>) -> Self {
        Self {
            input,
            lights: Lights::following(input.view.basis),
            rays: PrimaryRays::of(input.view),
            triangles: GatheredTriangles::default(),
            run: CurrentRun::default(),
            colours: Vec::new(),
        }
    }

    pub fn each_colour(&self) -> impl Iterator<Item = Vec4> {
        self.colours.iter().flat_map(|eight| (0..LANES).map(|lane| eight.in_lane(lane)))
    }

    #[inline(always)]
    fn enter_run_of(&mut self, id: u32) {
        if !self.run.ids.contains(&id) {
            self.run = CurrentRun::of(PrimitiveId(id), self.input);
        }
    }

    /// The colour of the eight fragments from `first` on, if they are all of one plain run.
    #[inline(always)]
    fn plain_colour<S: Simd>(&mut self, simd: S, row: &FragmentRow, first: usize) -> Option<Vec3> {
        self.enter_run_of(row.ids[first]);
        let ids = Ids::from_slice(simd, &row.ids[first..first + LANES]);
        let Range { start, end } = self.run.ids;
        // An id below the start wraps round, and so is beyond the end too.
        let is_of_another_run = (ids - start).simd_ge(end - start);
        let is_in_row = lane_indices(simd).simd_lt((row.count - first) as i32);
        if (is_of_another_run & is_in_row).any_true() { None } else { self.run.plain_colour }
    }

    #[inline(always)]
    fn intersect<S: Simd>(&self, simd: S, row: &FragmentRow, first: usize) -> Intersections<S> {
        let normals = if self.input.settings.mode == Shading::Flat { Normals::Flat } else { Normals::Interpolated };
        let xs = Integers::from_slice(simd, &row.xs[first..first + LANES]);
        Intersections::new(&self.triangles, first, xs, row.y, &self.rays, normals)
    }
}

/// Fills `shader.colours`, with linear light that has alpha multiplied in.
#[simd]
pub(super) fn shade_row<S: Simd>(simd: S, shader: &mut RowShader, row: &FragmentRow) {
    shader.colours.resize(row.count.div_ceil(LANES), EightColours::default());
    for start in (0..row.count).step_by(BATCH) {
        let batch = start..row.count.min(start + BATCH);
        shader.triangles.fill(simd, shader.input, row, batch.clone());

        // Each step of the sums waits for the one before. In two shorter loops, more eights are under way at once.
        let mut plain_colours = [None; BATCH / LANES];
        let mut normals = [Vectors::splat(simd, Vec3::ZERO); BATCH / LANES];
        for (eight, first) in batch.step_by(LANES).enumerate() {
            plain_colours[eight] = shader.plain_colour(simd, row, first);
            if plain_colours[eight].is_some() {
                normals[eight] = shader.intersect(simd, row, first).normal;
            } else {
                shader.colours[first / LANES] = shade_one_by_one(simd, shader, row, first);
            }
        }
        for (eight, plain_colour) in plain_colours.into_iter().enumerate() {
            let Some(colour) = plain_colour else { continue };
            let light = shader.lights.shine_on(simd, normals[eight].normalised());
            let red = (light.diffuse.x * colour.x + light.specular).to_array();
            let green = (light.diffuse.y * colour.y + light.specular).to_array();
            let blue = (light.diffuse.z * colour.z + light.specular).to_array();
            shader.colours[start / LANES + eight] = EightColours([red, green, blue, [1.0; LANES]]);
        }
    }
}

#[simd]
fn shade_one_by_one<S: Simd>(simd: S, shader: &mut RowShader, row: &FragmentRow, first: usize) -> EightColours {
    let rays = shader.rays;
    let hits = shader.intersect(simd, row, first);
    let areas_per_x = hits.change_in_areas(simd, rays.per_x, &rays);
    let areas_per_y = hits.change_in_areas(simd, rays.per_y, &rays);
    let normal = hits.normal.normalised();
    let light = shader.lights.shine_on(simd, normal);
    let has_normal = hits.normal.has_direction().to_bitmask();
    let is_back = hits.is_back.to_bitmask();

    let mut colours = EightColours::default();
    for lane in 0..LANES.min(row.count - first) {
        let fragment = row.fragment(first + lane);
        shader.enter_run_of(fragment.primitive.0);
        let varyings = Varyings {
            pixel: row.pixel(first + lane),
            fragment,
            material: shader.run.material,
            facing: if is_back >> lane & 1 == 1 { Side::Back } else { Side::Front },
            barycentrics: Barycentrics {
                normalised: hits.barycentrics.in_lane(lane),
                areas: hits.areas.in_lane(lane),
                areas_per_x: areas_per_x.in_lane(lane),
                areas_per_y: areas_per_y.in_lane(lane),
            },
            normal: if has_normal >> lane & 1 == 1 { Some(normal.in_lane(lane)) } else { None },
            diffuse: light.diffuse.in_lane(lane),
            specular: light.specular[lane],
        };
        colours.set_lane(lane, shade_fragment(shader.input, &varyings));
    }
    colours
}
