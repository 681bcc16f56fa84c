//! Works out where fragments lie on their primitives and how they are lit, eight at a time.
//!
//! Attributes change evenly across a triangle in space, but not across its image. Weights taken in clip space, before
//! the division by distance, are *perspective-correct*, and hold for a triangle that the frustum has cut too.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use fearless_simd_macros::simd;
use glam::{Vec3, Vec3A};

use super::light::Lights;
use crate::geometry::{Pixel, Side};
use crate::partition::{LANES, Lanes};
use crate::scene::{PackedNormal, Primitive, PrimitiveId, Run};
use crate::visibility::lanes::{Floats, Integers, Vectors};
use crate::visibility::{Fragment, Stage};

/// Enough that the reads of a large model's scattered vertices overlap, and few enough to stay in the first cache.
const SIZE: usize = 128;

/// A value for each fragment of a batch, and room for a vector to be stored at the last of them.
type Column<T> = [T; SIZE + LANES];

#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub pixel: Pixel,
    pub fragment: Fragment,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Normals {
    Blended,
    Flat,
}

pub(super) struct Batch<'a> {
    stage: &'a Stage<'a>,
    lights: Lights,
    normals: Normals,
    gathered: Gathered,
    groups: [Group; SIZE / LANES],
    runs: RunCache,
}

/// Each fragment's primitive. A line or a point is held as a triangle.
#[repr(align(32))]
struct Gathered {
    corners: [[Column<f32>; 3]; 3],
    packed_normals: [Column<i32>; 3],
}

/// What is worked out for eight fragments.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Group {
    /// The corners in clip space as seen from the pixel: their x, their y, and their divisors.
    seen: [[Lanes<f32>; 3]; 3],
    weights: [Lanes<f32>; 3],
    normal: [Lanes<f32>; 3],
    diffuse: [Lanes<f32>; 3],
    highlight: Lanes<f32>,
    backs: u8,
    have_normals: u8,
}

impl Group {
    #[inline(always)]
    fn lit(&self, lane: usize, colour: Vec3A) -> Vec3A {
        let [red, green, blue] = &self.diffuse;
        colour * Vec3A::new(red[lane], green[lane], blue[lane]) + self.highlight[lane]
    }
}

/// One fragment of a finished batch.
#[derive(Clone, Copy)]
pub(super) struct Sample<'a> {
    pub pixel: Pixel,
    pub fragment: Fragment,
    pub run: Run,
    group: &'a Group,
    lane: usize,
}

impl Sample<'_> {
    #[inline(always)]
    fn vector(&self, [x, y, z]: &[Lanes<f32>; 3]) -> Vec3A {
        Vec3A::new(x[self.lane], y[self.lane], z[self.lane])
    }

    /// How much each corner counts.
    pub fn weights(&self) -> Vec3A {
        self.vector(&self.group.weights)
    }

    pub fn corners_seen(&self) -> [Vec3A; 3] {
        self.group.seen.each_ref().map(|values| self.vector(values))
    }

    pub fn facing(&self) -> Side {
        if self.group.backs >> self.lane & 1 == 1 { Side::Back } else { Side::Front }
    }

    /// On the eye's side of the surface. A line or a point may have none.
    #[inline(always)]
    pub fn normal(&self) -> Option<Vec3A> {
        (self.group.have_normals >> self.lane & 1 == 1).then(|| self.vector(&self.group.normal))
    }

    /// How a surface of this colour looks under the lights.
    #[inline(always)]
    pub fn lit(&self, colour: Vec3A) -> Vec3A {
        self.group.lit(self.lane, colour)
    }
}

/// The next fragment is nearly always of the same run as the last.
#[derive(Default)]
struct RunCache {
    ids: std::ops::Range<u32>,
    run: Run,
    offset: Vec3,
    plain_colour: Option<Vec3A>,
}

impl RunCache {
    #[inline(always)]
    fn follow(&mut self, stage: &Stage, id: PrimitiveId) {
        if !self.ids.contains(&id.0) {
            *self = Self::of(stage, id);
        }
    }

    #[inline(never)]
    fn of(stage: &Stage, id: PrimitiveId) -> Self {
        let (scene, run) = (stage.scene(), stage.scene().run_of(id));
        let (primitive, material) = (scene.primitive(id), scene.material(run.material));
        let first_of_its_kind = id.0 - primitive.index() as u32;
        let is_bare =
            matches!(primitive, Primitive::Triangle(_)) && run.range().start >= scene.triangles.colours.0.len();
        let plain_colour = (is_bare && material.is_plain()).then(|| Vec3A::from_vec4(material.colour));
        Self {
            ids: first_of_its_kind + run.start..first_of_its_kind + run.end,
            run,
            offset: stage.pose.offset(run.object),
            plain_colour,
        }
    }
}

impl<'a> Batch<'a> {
    pub fn new(stage: &'a Stage<'a>, normals: Normals) -> Self {
        let gathered = Gathered { corners: [[[0.0; SIZE + LANES]; 3]; 3], packed_normals: [[0; SIZE + LANES]; 3] };
        let (lights, groups) = (Lights::following(stage.view.frame), [Group::default(); SIZE / LANES]);
        Self { stage, lights, normals, gathered, groups, runs: RunCache::default() }
    }

    /// Hands each fragment to `finish`, in order.
    pub fn run(&mut self, fragments: &[Placed], mut finish: impl FnMut(Sample)) {
        for fragments in fragments.chunks(SIZE) {
            self.work_out(fragments);
            for (group, fragments) in self.groups.iter().zip(fragments.chunks(LANES)) {
                for (lane, &Placed { pixel, fragment }) in (0..LANES).zip(fragments) {
                    self.runs.follow(self.stage, fragment.primitive);
                    finish(Sample { pixel, fragment, run: self.runs.run, group, lane });
                }
            }
        }
    }

    /// Most of most pictures is one plain colour under the lights, which needs no look at materials or textures.
    /// This lights the fragments for as long as that holds, and returns the rest.
    #[inline(always)]
    pub fn run_while_plain<'f>(
        &mut self,
        mut fragments: &'f [Placed],
        mut put: impl FnMut(Pixel, Vec3A),
    ) -> &'f [Placed] {
        while let Some(first) = fragments.first() {
            self.runs.follow(self.stage, first.fragment.primitive);
            let (next, rest) = fragments.split_at(fragments.len().min(SIZE));
            let is_one_run =
                next.iter().fold(true, |all, placed| all & self.runs.ids.contains(&placed.fragment.primitive.0));
            let Some(colour) = self.runs.plain_colour.filter(|_| is_one_run) else { break };
            self.work_out(next);
            for (group, next) in self.groups.iter().zip(next.chunks(LANES)) {
                (0..LANES).zip(next).for_each(|(lane, placed)| put(placed.pixel, group.lit(lane, colour)));
            }
            fragments = rest;
        }
        fragments
    }

    fn work_out(&mut self, fragments: &[Placed]) {
        dispatch!(Level::new(), simd => {
            gather(simd, self, fragments);
            solve(simd, self, fragments);
        });
    }
}

/// Reads each *stretch* of fragments' primitive once, and spreads it over the stretch.
#[simd]
fn gather<S: Simd>(simd: S, batch: &mut Batch, fragments: &[Placed]) {
    let (stage, scene) = (batch.stage, batch.stage.scene());
    let (mut starts, mut stretches, mut last) = ([0; SIZE + 1], 0, None);
    for (index, placed) in fragments.iter().enumerate() {
        starts[stretches] = index;
        let is_new = last.replace(placed.fragment.primitive) != Some(placed.fragment.primitive);
        stretches += usize::from(is_new || index % LANES == 0);
    }
    // Nothing in this loop waits for anything else in it, so its reads from far apart in memory overlap.
    let (triangles, mut read) = (&scene.triangles, [([0; 3], [PackedNormal::NONE; 3]); SIZE]);
    for (read, &start) in read.iter_mut().zip(&starts[..stretches]) {
        let index = fragments[start].fragment.primitive.index();
        if let (Some(vertices), Some(normals)) = (triangles.corners.get(index), triangles.normals.0.get(index)) {
            *read = (*vertices, *normals);
        }
    }
    let unmoved_triangles = if stage.pose.moved.is_empty() { triangles.len() } else { 0 };
    for (&([a, b, c], ref normals), &start) in read.iter().zip(&starts[..stretches]) {
        let id = fragments[start].fragment.primitive;
        if id.index() < unmoved_triangles {
            let positions = &scene.positions;
            batch.gathered.spread(
                simd,
                start,
                [&positions[a as usize], &positions[b as usize], &positions[c as usize]],
                normals,
            );
        } else {
            batch.runs.follow(stage, id);
            let (corners, normals) = as_triangle(stage, id);
            batch.gathered.spread(simd, start, corners.map(|corner| corner + batch.runs.offset).each_ref(), &normals);
        }
    }
}

impl Gathered {
    /// Fills eight places. Those beyond the stretch are overwritten by the next one.
    #[inline(always)]
    fn spread<S: Simd>(&mut self, simd: S, start: usize, corners: [&Vec3; 3], normals: &[PackedNormal; 3]) {
        let places = start % SIZE..start % SIZE + LANES;
        for corner in 0..3 {
            let [x, y, z] = &mut self.corners[corner];
            Floats::splat(simd, corners[corner].x).store_slice(&mut x[places.clone()]);
            Floats::splat(simd, corners[corner].y).store_slice(&mut y[places.clone()]);
            Floats::splat(simd, corners[corner].z).store_slice(&mut z[places.clone()]);
            Integers::splat(simd, normals[corner].bits()).store_slice(&mut self.packed_normals[corner][places.clone()]);
        }
    }

    #[inline(always)]
    fn corner<S: Simd>(&self, simd: S, corner: usize, group: usize) -> Vectors<S> {
        let ([x, y, z], places) = (&self.corners[corner], group * LANES..(group + 1) * LANES);
        Vectors {
            x: Floats::from_slice(simd, &x[places.clone()]),
            y: Floats::from_slice(simd, &y[places.clone()]),
            z: Floats::from_slice(simd, &z[places]),
        }
    }

    #[inline(always)]
    fn normal<S: Simd>(&self, simd: S, corner: usize, group: usize) -> Vectors<S> {
        const SPARE: u32 = 32 - PackedNormal::BITS;
        let bits = Integers::from_slice(simd, &self.packed_normals[corner][group * LANES..(group + 1) * LANES]);
        let (x, y, z) = (bits << SPARE, bits << (SPARE - PackedNormal::BITS), bits << (SPARE - 2 * PackedNormal::BITS));
        Vectors { x: (x >> SPARE).to_float(), y: (y >> SPARE).to_float(), z: (z >> SPARE).to_float() }
    }
}

/// A line gains a third corner beside its first, so that its second corner's weight says how far along it a pixel is.
#[inline(never)]
fn as_triangle(stage: &Stage, id: PrimitiveId) -> ([Vec3; 3], [PackedNormal; 3]) {
    let scene = stage.scene();
    match scene.primitive(id) {
        Primitive::Triangle(index) => (scene.triangle(index), scene.triangles.normals.get(index).unwrap_or_default()),
        Primitive::Line(index) => {
            let ([from, to], [first, second]) =
                (scene.positions_of(scene.lines.corners[index]), scene.lines.normals.get(index).unwrap_or_default());
            ([from, to, from + (to - from).cross(stage.view.lens.rows[2])], [first, second, first])
        }
        Primitive::Point(index) => {
            let ([at], [normal]) =
                (scene.positions_of(scene.points.corners[index]), scene.points.normals.get(index).unwrap_or_default());
            ([at; 3], [normal; 3])
        }
    }
}

#[simd]
fn solve<S: Simd>(simd: S, batch: &mut Batch, fragments: &[Placed]) {
    let (lens, zero, one) = (&batch.stage.view.lens, Floats::splat(simd, 0.0), Floats::splat(simd, 1.0));
    let (gathered, lights, normals) = (&batch.gathered, &batch.lights, batch.normals);
    let mut pixels = [[[0; LANES]; SIZE / LANES]; 2];
    let [columns, rows] = &mut pixels;
    for ((x, y), placed) in columns.as_flattened_mut().iter_mut().zip(rows.as_flattened_mut()).zip(fragments) {
        (*x, *y) = (placed.pixel.x, placed.pixel.y);
    }
    for (index, group) in batch.groups.iter_mut().enumerate().take(fragments.len().div_ceil(LANES)) {
        let [a, b, c] =
            [gathered.corner(simd, 0, index), gathered.corner(simd, 1, index), gathered.corner(simd, 2, index)];
        let [clip_a, clip_b, clip_c] = [a.to_clip(lens), b.to_clip(lens), c.to_clip(lens)];
        let divisors = if lens.is_perspective() {
            Vectors { x: clip_a.z, y: clip_b.z, z: clip_c.z }
        } else {
            Vectors { x: one, y: one, z: one }
        };
        let centre_x =
            Integers::load_array_ref(simd, &columns[index]).to_float::<Floats<S>>() + (0.5 - lens.half_size.x);
        let centre_y = Integers::load_array_ref(simd, &rows[index]).to_float::<Floats<S>>() + (0.5 - lens.half_size.y);
        let xs = Vectors { x: clip_a.x, y: clip_b.x, z: clip_c.x } - divisors * centre_x;
        let ys = Vectors { x: clip_a.y, y: clip_b.y, z: clip_c.y } - divisors * centre_y;

        // Each corner's weight is the area that the other two span with the pixel. Snapping lets a triangle cover a
        // pixel that is a hair outside it, or cover one though it has no area, hence the care.
        let areas = xs.cross(ys);
        let areas = areas * one.copysign(areas.x + areas.y + areas.z);
        let areas = Vectors { x: areas.x.max(zero) + f32::MIN_POSITIVE, y: areas.y.max(zero), z: areas.z.max(zero) };
        let weights = areas * (one / (areas.x + areas.y + areas.z));

        let sight = if lens.is_perspective() { a.plus(-lens.eye) } else { Vectors::splat(simd, lens.rows[2]) };
        let own = (b - a).cross(c - a);
        let is_back = own.dot(sight).simd_gt(0.0);
        let (flat, has_area) = (own * is_back.select(-one, one)).normalised();
        let blended = gathered.normal(simd, 0, index) * weights.x
            + gathered.normal(simd, 1, index) * weights.y
            + gathered.normal(simd, 2, index) * weights.z;
        // A file's normals may disagree with the order of its corners, so they are turned by their own direction.
        let (blended, has_normal) =
            (blended * one.copysign(has_area.select(blended.dot(flat), -blended.dot(sight)))).normalised();
        let normal = if normals == Normals::Flat { Vectors::select(has_area, flat, blended) } else { blended };

        let (diffuse, highlight) = lights.shine_on(simd, normal);
        group.seen = [xs.to_lanes(), ys.to_lanes(), divisors.to_lanes()];
        (group.weights, group.normal, group.diffuse) = (weights.to_lanes(), normal.to_lanes(), diffuse.to_lanes());
        (group.highlight, group.backs, group.have_normals) =
            (highlight.to_array(), is_back.to_bitmask() as u8, has_normal.to_bitmask() as u8);
    }
}
