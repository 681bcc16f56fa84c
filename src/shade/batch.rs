//! Colours a row's fragments, eight at a time.
//!
//! Most of most pictures is one plain colour under the lights, and stays in vectors from start to finish. Any other
//! fragment is handed to a [`Surface`], which looks at its material and its textures.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::{Vec3, Vec3A, Vec4};

use super::gather::{BATCH, Gathered};
use super::hits::{Hits, Normals, Sights};
use super::light::Lights;
use super::surface::{Sample, Surface};
use super::{BackFaces, Shading, ShadingSettings};
use crate::geometry::Side;
use crate::scene::{Primitive, PrimitiveId, Run};
use crate::simd::{Ids, Integers, LANES, Lanes, Vectors, lane_indices};
use crate::visibility::{GeometryStage, Row, VisibilityBuffer};

/// Eight fragments' red, green, blue and alpha.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Colours(pub [Lanes<f32>; 4]);

impl Colours {
    #[inline(always)]
    pub fn in_lane(&self, lane: usize) -> Vec4 {
        let [red, green, blue, alpha] = &self.0;
        Vec4::new(red[lane], green[lane], blue[lane], alpha[lane])
    }
}

pub(super) struct Batch<'a> {
    stage: &'a GeometryStage<'a>,
    look: ShadingSettings,
    lights: Lights,
    sights: Sights,
    gathered: Gathered,
    /// The next fragment is nearly always of the same run as the last.
    current: CurrentRun,
    pub colours: Vec<Colours>,
}

#[derive(Default)]
struct CurrentRun {
    ids: Range<u32>,
    run: Run,
    plain_colour: Option<Vec3>,
}

impl<'a> Batch<'a> {
    pub fn new(stage: &'a GeometryStage<'a>, look: ShadingSettings) -> Self {
        let (lights, sights) = (Lights::following(stage.view.basis), Sights::of(stage.view));
        let (gathered, current, colours) = Default::default();
        Self { stage, look, lights, sights, gathered, current, colours }
    }

    /// The colours of the last row's fragments, and some more that fill the last eight.
    pub fn each_colour(&self) -> impl Iterator<Item = Vec4> {
        self.colours.iter().flat_map(|eight| (0..LANES).map(|lane| eight.in_lane(lane)))
    }

    #[inline(always)]
    fn follow(&mut self, id: u32) {
        if !self.current.ids.contains(&id) {
            self.current = self.run_of(PrimitiveId(id));
        }
    }

    #[inline(never)]
    fn run_of(&self, id: PrimitiveId) -> CurrentRun {
        let (scene, ShadingSettings { mode: shading, back_faces, .. }) = (self.stage.scene(), self.look);
        let (primitive, run) = (scene.primitive(id), scene.run_of(id));
        let (material, first_of_its_kind) = (scene.material(run.material), id.0 - primitive.index() as u32);
        let is_lit = matches!(shading, Shading::Smooth | Shading::Flat) && back_faces == BackFaces::Alike;
        let is_bare =
            matches!(primitive, Primitive::Triangle(_)) && run.range().start >= scene.triangles.colours.0.len();
        CurrentRun {
            ids: first_of_its_kind + run.start..first_of_its_kind + run.end,
            run,
            plain_colour: (is_lit && is_bare && material.is_plain()).then(|| material.colour.truncate()),
        }
    }

    /// The colour of eight fragments, if they are all of one plain run.
    #[inline(always)]
    fn plain_colour<S: Simd>(&mut self, simd: S, row: &Row, first: usize) -> Option<Vec3> {
        self.follow(row.ids[first]);
        let (ids, run) = (Ids::from_slice(simd, &row.ids[first..first + LANES]), &self.current.ids);
        let strays =
            (ids - run.start).simd_ge(run.end - run.start) & lane_indices(simd).simd_lt((row.count - first) as i32);
        self.current.plain_colour.filter(|_| !strays.any_true())
    }

    #[inline(always)]
    fn hits<S: Simd>(&self, simd: S, row: &Row, first: usize) -> Hits<S> {
        let normals = if self.look.mode == Shading::Flat { Normals::Flat } else { Normals::Blended };
        let xs = Integers::from_slice(simd, &row.xs[first..first + LANES]);
        Hits::new(&self.gathered, first, xs, row.y, &self.sights, normals)
    }
}

/// Fills `batch.colours`, with linear light that has alpha multiplied in.
#[simd]
pub(super) fn colour<S: Simd>(simd: S, batch: &mut Batch, row: &Row, buffer: &VisibilityBuffer) {
    batch.colours.resize(row.count.div_ceil(LANES), Colours::default());
    for start in (0..row.count).step_by(BATCH) {
        let fragments = start..row.count.min(start + BATCH);
        batch.gathered.fill(simd, batch.stage, row, fragments.clone());
        // Each step of the sums waits for the one before. In two shorter loops, more eights are under way at once.
        let (mut plain, mut normals) = ([None; BATCH / LANES], [Vectors::splat(simd, Vec3::ZERO); BATCH / LANES]);
        for (first, (plain, normal)) in fragments.step_by(LANES).zip(plain.iter_mut().zip(&mut normals)) {
            *plain = batch.plain_colour(simd, row, first);
            match plain {
                Some(_) => *normal = batch.hits(simd, row, first).normal,
                None => batch.colours[first / LANES] = colour_one_by_one(simd, batch, row, first, buffer),
            }
        }
        for (colours, (plain, normal)) in batch.colours[start / LANES..].iter_mut().zip(plain.iter().zip(&normals)) {
            if let Some(colour) = plain {
                let (diffuse, highlight) = batch.lights.shine_on(simd, normal.normalised());
                let red = (diffuse.x * colour.x + highlight).to_array();
                let green = (diffuse.y * colour.y + highlight).to_array();
                let blue = (diffuse.z * colour.z + highlight).to_array();
                *colours = Colours([red, green, blue, [1.0; LANES]]);
            }
        }
    }
}

#[simd]
fn colour_one_by_one<S: Simd>(
    simd: S,
    batch: &mut Batch,
    row: &Row,
    first: usize,
    buffer: &VisibilityBuffer,
) -> Colours {
    let (hits, sights, mut colours) = (batch.hits(simd, row, first), batch.sights, Colours::default());
    let (normal, has_normal) = (hits.normal.normalised(), hits.normal.has_direction());
    let (diffuse, highlight) = batch.lights.shine_on(simd, normal);
    let (across, down) =
        (hits.change_in_areas(simd, sights.across, &sights), hits.change_in_areas(simd, sights.down, &sights));
    let (backs, have_normals) = (hits.is_back.to_bitmask(), has_normal.to_bitmask());
    for lane in 0..LANES.min(row.count - first) {
        let (pixel, fragment) = row.get(first + lane);
        batch.follow(fragment.primitive.0);
        let pick = |vectors: &Vectors<S>| Vec3A::new(vectors.x[lane], vectors.y[lane], vectors.z[lane]);
        let sample = Sample {
            pixel,
            fragment,
            run: batch.current.run,
            facing: if backs >> lane & 1 == 1 { Side::Back } else { Side::Front },
            weights: pick(&hits.weights),
            areas: pick(&hits.areas),
            areas_across: pick(&across),
            areas_down: pick(&down),
            normal: (have_normals >> lane & 1 == 1).then(|| pick(&normal)),
            diffuse: pick(&diffuse),
            highlight: highlight[lane],
        };
        let colour = Surface::of(batch.stage, &sample).shaded(batch.stage, buffer, batch.look);
        for (channel, value) in colours.0.iter_mut().zip(colour.to_array()) {
            channel[lane] = value;
        }
    }
    colours
}
