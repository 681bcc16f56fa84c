//! Edges over the shading. The edges of faces are found from barycentric distances (a single-pass wireframe).
//! Silhouettes and creases are found by screen-space edge detection on the visibility buffer.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::{DVec3, Vec3};

use crate::camera::View;
use crate::data::ObjectId;
use crate::geometry::{Pixel, PixelRect, triangle_normal};
use crate::parallel;
use crate::raster::{Barycentrics, Batch, Channel, Chunk, Fragment, Planes, SurfaceInput, VectorChannels};
use crate::scene::{CREASE_DEGREES, PrimitiveId, Scene};
use crate::simd::{Floats, Ids, Vectors};
use crate::visibility::BufferView;

/// An edge reaches this many line widths into each of its two faces.
const HALF_AN_EDGE: f32 = 0.6;
/// An edge keeps this fraction of the surface's light. On a surface that is already dark, it is grey instead.
const EDGE_BRIGHTNESS: f32 = 0.07;
const DARK_SURFACE: f32 = 0.05;
const GREY_EDGE: Vec3 = Vec3::splat(0.25);

/// Finds the fragments that lie on an edge of one of the file's faces.
#[derive(Default)]
pub(super) struct EdgeStage {
    /// The distance to the edge opposite each corner, in units of the width that one face draws of an edge.
    planes: Planes<3>,
    distances: [Channel; 3],
    on_edge: Channel,
}

impl EdgeStage {
    #[simd]
    pub fn set_up<S: Simd>(&mut self, simd: S, chunk: &Chunk, barycentrics: &Barycentrics, input: &SurfaceInput) {
        let width = HALF_AN_EDGE * input.view.line_width as f32;
        let diagonals = &input.scene.triangles.diagonals;
        self.planes.restart(barycentrics);
        for (ids, eight) in chunk.primitives.iter().zip(&barycentrics.eights) {
            let diagonals = Ids::load_array(simd, ids.map(|id| diagonals.get(id.index()).unwrap_or(0).into()));
            let of_b = Vectors::load(simd, &eight.of_b);
            let of_c = Vectors::load(simd, &eight.of_c);
            let of_a = Vectors::load(simd, &eight.whole) - of_b - of_c;
            let mut planes = [eight.whole; 3];
            for (corner, barycentric) in [of_a, of_b, of_c].into_iter().enumerate() {
                let slope = (barycentric.x * barycentric.x + barycentric.y * barycentric.y).sqrt();
                // A triangle that is too thin to have a slope is all edge.
                let scale = slope.simd_gt(0.0).select((slope * width).recip(), Floats::splat(simd, 0.0));
                let is_diagonal = (diagonals & (1 << corner)).simd_ne(0);
                let far_away = Vectors::splat(simd, Vec3::Z * 2.0);
                planes[corner] = Vectors::select(is_diagonal, far_away, barycentric * scale).to_array();
            }
            self.planes.push(planes);
        }
    }

    /// Returns 1 for each fragment that is on an edge, and 0 for the others.
    #[simd]
    pub fn run<S: Simd>(&mut self, simd: S, batch: Batch) -> &Channel {
        self.planes.interpolate(simd, batch, &mut self.distances);
        let [a, b, c] = &self.distances;
        for start in batch.eights() {
            let nearest = a.load(simd, start).abs().min(b.load(simd, start).abs()).min(c.load(simd, start).abs());
            self.on_edge.store(start, nearest.simd_lt(1.0).select(Floats::splat(simd, 1.0), Floats::splat(simd, 0.0)));
        }
        &self.on_edge
    }
}

#[simd]
pub(super) fn draw_edges_over<S: Simd>(
    simd: S,
    batch: Batch,
    on_edge: &Channel,
    colours: &VectorChannels,
    light: &VectorChannels,
    result: &mut VectorChannels,
) {
    for start in batch.eights() {
        let colour = colours.load(simd, start);
        let light = light.load(simd, start);
        let is_dark = colour.x.max(colour.y).max(colour.z).simd_lt(DARK_SURFACE);
        let edge =
            Vectors::select(is_dark, Vectors::splat(simd, GREY_EDGE), light * Floats::splat(simd, EDGE_BRIGHTNESS));
        result.store(start, Vectors::select(on_edge.load(simd, start).simd_gt(0.0), edge, light));
    }
}

/// A depth step between two surfaces must be this many sample widths to count as an outline.
const LEAST_STEP: f64 = 0.75;
const ROWS_PER_TASK: usize = 16;

/// Says which of two adjacent samples the line between them is drawn on. At an outline it is the nearer one.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Owner {
    #[default]
    Neither,
    First,
    Second,
}

/// A sample's borders with its neighbours to the right and below.
#[derive(Clone, Copy, Default)]
struct Borders {
    right: Owner,
    below: Owner,
}

/// Marks the outlines, open edges and sharp folds: the places where two adjacent samples are not on one smooth surface.
pub(crate) struct CreaseMap {
    rect: PixelRect,
    line_width: i32,
    borders: Vec<Borders>,
}

#[derive(Clone, Copy)]
struct Sample {
    pixel: Pixel,
    fragment: Option<Fragment>,
    face: Option<Face>,
}

#[derive(Clone, Copy)]
struct Face {
    primitive: PrimitiveId,
    object: ObjectId,
    /// The normal on the side that faces the eye.
    normal: DVec3,
}

impl CreaseMap {
    pub fn find(scene: &Scene, view: &View, buffer: BufferView, crease_angle: Option<f64>) -> Self {
        let rect = view.rect();
        let width = rect.columns().len().max(1);
        let least_cosine = crease_angle.unwrap_or(CREASE_DEGREES.into()).to_radians().cos();
        let finder = Finder { scene, view, buffer, least_cosine };
        let mut borders = vec![Borders::default(); rect.area()];
        parallel::for_each(borders.chunks_mut(ROWS_PER_TASK * width).enumerate(), |(task, rows)| {
            let top = (task * ROWS_PER_TASK) as i32;
            let mut samples = finder.row(top);
            for (y, row) in (top..).zip(rows.chunks_mut(width)) {
                let below = finder.row(y + 1);
                for (x, borders) in row.iter_mut().enumerate() {
                    borders.right = finder.owner(&samples[x], samples.get(x + 1));
                    borders.below = finder.owner(&samples[x], below.get(x));
                }
                samples = below;
            }
        });
        Self { rect, line_width: view.line_width, borders }
    }

    /// Writes 1 for each fragment that is on a line, and 0 for the others.
    pub(super) fn look_up(&self, batch: Batch, on_line: &mut Channel) {
        for span in batch.spans {
            for (x, place) in (span.first.x..).zip(span.places()) {
                on_line.set(place, if self.is_on_a_line(Pixel { x, ..span.first }) { 1.0 } else { 0.0 });
            }
        }
    }

    fn is_on_a_line(&self, Pixel { x, y }: Pixel) -> bool {
        (0..self.line_width).any(|step| {
            self.borders_at(x + step, y).right == Owner::First
                || self.borders_at(x - step - 1, y).right == Owner::Second
                || self.borders_at(x, y + step).below == Owner::First
                || self.borders_at(x, y - step - 1).below == Owner::Second
        })
    }

    #[inline]
    fn borders_at(&self, x: i32, y: i32) -> Borders {
        if self.rect.contains(Pixel { x, y }) {
            self.borders[y as usize * self.rect.width() as usize + x as usize]
        } else {
            Borders::default()
        }
    }
}

struct Finder<'a> {
    scene: &'a Scene,
    view: &'a View,
    buffer: BufferView<'a>,
    /// The cosine of the widest angle between two faces of one smooth surface.
    least_cosine: f64,
}

impl Finder<'_> {
    /// Returns a row's samples, or none for a row below the picture.
    fn row(&self, y: i32) -> Vec<Sample> {
        let width = if y < self.view.height { self.view.width } else { 0 };
        let mut samples = Vec::with_capacity(width as usize);
        let mut face: Option<Face> = None;
        for x in 0..width {
            let pixel = Pixel { x, y };
            let fragment = self.buffer.front(pixel);
            let primitive = fragment.map(|fragment| fragment.primitive);
            if primitive != face.map(|face| face.primitive) {
                face = primitive.and_then(|primitive| self.face(primitive, pixel));
            }
            samples.push(Sample { pixel, fragment, face });
        }
        samples
    }

    /// Returns `None` for a line or a point.
    fn face(&self, primitive: PrimitiveId, pixel: Pixel) -> Option<Face> {
        if primitive.index() >= self.scene.triangles.len() {
            return None;
        }
        let normal = triangle_normal(self.scene.triangle(primitive.index()).map(DVec3::from)).normalize_or_zero();
        let faces_away = normal.dot(self.view.ray(pixel.centre()).direction) > 0.0;
        let object = self.scene.run_of(primitive).object;
        Some(Face { primitive, object, normal: if faces_away { -normal } else { normal } })
    }

    /// The border of the picture does not count as an outline.
    #[inline]
    fn owner(&self, first: &Sample, second: Option<&Sample>) -> Owner {
        let Some(second) = second else { return Owner::Neither };
        match (first.fragment, second.fragment) {
            (Some(_), None) => Owner::First,
            (None, Some(_)) => Owner::Second,
            (Some(one), Some(other)) if one.primitive != other.primitive => {
                let points =
                    [self.view.unproject(first.pixel, one.depth), self.view.unproject(second.pixel, other.depth)];
                let Some(faces) = first.face.zip(second.face) else { return Owner::Neither };
                self.owner_between(faces.into(), points, one.depth < other.depth)
            }
            _ => Owner::Neither,
        }
    }

    /// Tells a depth step from a fold. Across a fold, the angle alone explains each point's distance from the other's
    /// plane.
    fn owner_between(&self, [one, other]: [Face; 2], [from, to]: [DVec3; 2], first_is_nearer: bool) -> Owner {
        let gap = to - from;
        let step = one.normal.dot(gap).abs().max(other.normal.dot(gap).abs());
        let of_the_fold = gap.length() * one.normal.cross(other.normal).length();
        let sample_size =
            if self.view.is_perspective() { self.view.distance_to(from) } else { 1.0 } / self.view.scale.y;
        if step > of_the_fold + LEAST_STEP * sample_size {
            if first_is_nearer { Owner::First } else { Owner::Second }
        } else if one.normal.dot(other.normal) < self.least_cosine || one.object != other.object {
            // Along a fold the nearer sample changes at random, which would make the line ragged.
            Owner::First
        } else {
            Owner::Neither
        }
    }
}

/// Measures how closely a mesh's edges lie in a picture: the fraction of steps of one line width, across or down a
/// surface, that lead from one of the file's faces to another.
pub(crate) fn edge_density(scene: &Scene, view: &View, buffer: BufferView) -> f64 {
    let face_at = |x, y| {
        let triangle = buffer.front(Pixel { x, y })?.primitive.index();
        (triangle < scene.triangles.len()).then(|| scene.triangles.face_of(triangle))
    };
    let step = view.line_width;
    let mut pairs = 0_usize;
    let mut edges = 0_usize;
    for y in view.rect().rows().step_by(step as usize) {
        for x in buffer.drawn(y).step_by(step as usize) {
            let Some(here) = face_at(x, y) else { continue };
            for there in [face_at(x + step, y), face_at(x, y + step)].into_iter().flatten() {
                pairs += 1;
                edges += usize::from(there != here);
            }
        }
    }
    edges as f64 / pairs.max(1) as f64
}
