//! One primitive as the shader needs it, and its attributes at a pixel.
//!
//! Attributes change evenly across a triangle in space, but not across its image. Weights taken in clip space, before
//! the division by distance, are *perspective-correct*, and hold for a triangle that the frustum has cut too.

use glam::{Mat3A, Vec2, Vec3A, Vec4};

use crate::geometry::{Pixel, Side};
use crate::scene::colour::{Rgba, to_linear};
use crate::scene::{
    Alpha, Footprint, Material, NO_COLOUR, PackedNormal, Primitive, PrimitiveId, Primitives, Run, VertexColours,
};
use crate::visibility::Stage;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Triangle,
    Line,
    Point,
}

/// A line or a point is held as a triangle whose last corner is repeated.
pub(super) struct Surface<'a> {
    pub shape: Shape,
    pub material: &'a Material,
    pub facing: Side,
    /// The face's own normal, turned to the eye; of any length.
    pub flat_normal: Vec3A,
    /// A column for each corner, turned to the eye. Zero if a line or a point has none.
    pub normals: Mat3A,
    /// The three corners in clip space: their x, their y and their divisor.
    xs: Vec3A,
    ys: Vec3A,
    divisors: Vec3A,
    /// From a pixel's number to its centre, measured from the picture's middle.
    to_centre: Vec2,
    uvs: Option<&'a [Vec2]>,
    colours: Option<&'a [Rgba]>,
    diagonals: u8,
}

/// Keeps the last surface, since the next pixel often shows the same one.
pub(super) struct Cache<'a> {
    stage: &'a Stage<'a>,
    last: Option<(PrimitiveId, Surface<'a>)>,
}

impl<'a> Cache<'a> {
    pub fn new(stage: &'a Stage<'a>) -> Self {
        Self { stage, last: None }
    }

    #[inline(always)]
    pub fn get(&mut self, id: PrimitiveId) -> &Surface<'a> {
        self.last.take_if(|(last, _)| *last != id);
        &self.last.get_or_insert_with(|| (id, Surface::new(self.stage, id))).1
    }
}

impl<'a> Surface<'a> {
    #[inline]
    fn new(stage: &Stage<'a>, id: PrimitiveId) -> Self {
        let scene = stage.scene();
        match scene.primitive(id) {
            Primitive::Triangle(index) => Self::of(stage, &scene.triangles, index, Shape::Triangle),
            Primitive::Line(index) => Self::of(stage, &scene.lines, index, Shape::Line),
            Primitive::Point(index) => Self::of(stage, &scene.points, index, Shape::Point),
        }
    }

    #[inline]
    fn of<const N: usize>(stage: &Stage<'a>, primitives: &'a Primitives<N>, index: usize, shape: Shape) -> Self {
        let (scene, lens) = (stage.scene(), &stage.view.lens);
        let Run { object, material, .. } = primitives.run_of(index);
        let from_eye = Vec3A::from(stage.pose.offset(object) - lens.eye);
        let position =
            |i: usize| Vec3A::from(scene.positions[primitives.corners[index][i.min(N - 1)] as usize]) + from_eye;
        let (a, b, c) = (position(0), position(1), position(2));
        let by_axis = Mat3A::from_cols(a, b, c).transpose();
        let row = |i: usize| by_axis * Vec3A::from(lens.rows[i]) + lens.residue[i];

        let given = primitives.normals.get(index).unwrap_or([PackedNormal::NONE; N]);
        let normal = |i: usize| given[i.min(N - 1)].unpack();
        let normals = Mat3A::from_cols(normal(0), normal(1), normal(2));
        let mean_normal = normals * Vec3A::ONE;
        let own_normal = if shape == Shape::Triangle { (b - a).cross(c - a) } else { mean_normal };
        let line_of_sight = if lens.is_perspective() { a } else { lens.rows[2].into() };
        let facing = if own_normal.dot(line_of_sight) > 0.0 { Side::Back } else { Side::Front };
        let flat_normal = if facing == Side::Front { own_normal } else { -own_normal };
        Self {
            shape,
            material: scene.material(material),
            facing,
            flat_normal,
            // A file's normals may disagree with the order of its corners, so they are turned by their own direction.
            normals: normals * 1.0_f32.copysign(mean_normal.dot(flat_normal)),
            xs: row(0),
            ys: row(1),
            divisors: if lens.is_perspective() { row(2) } else { Vec3A::ONE },
            to_centre: 0.5 - lens.half_size,
            uvs: primitives.uvs.0.get(index).map(|uvs| &uvs[..]),
            colours: primitives.colours.0.get(index).map(|colours| &colours[..]),
            diagonals: primitives.diagonals.get(index).unwrap_or(0),
        }
    }

    /// The corners as seen from a pixel's centre: their x, and their y.
    #[inline(always)]
    fn seen_from(&self, pixel: Pixel) -> [Vec3A; 2] {
        let centre = Vec2::new(pixel.x as f32, pixel.y as f32) + self.to_centre;
        [self.xs - self.divisors * centre.x, self.ys - self.divisors * centre.y]
    }

    /// Each corner's weight is the area that the other two span with the pixel. They run on beyond the edges.
    #[inline(always)]
    fn unbounded_weights(&self, pixel: Pixel) -> Vec3A {
        let [xs, ys] = self.seen_from(pixel);
        let areas = xs.cross(ys);
        areas / areas.element_sum()
    }

    /// How much each corner counts at a pixel. They add up to one, or very nearly.
    #[inline(always)]
    pub fn weights(&self, pixel: Pixel) -> Vec3A {
        let weights = match self.shape {
            Shape::Triangle => self.unbounded_weights(pixel),
            Shape::Point => Vec3A::X,
            Shape::Line => {
                let [xs, ys] = self.seen_from(pixel);
                let (from, to) = (Vec2::new(xs.x, ys.x), Vec2::new(xs.y, ys.y));
                let share = from.dot(from - to) / from.distance_squared(to);
                Vec3A::new(1.0 - share, share, 0.0)
            }
        };
        if weights.cmpge(Vec3A::ZERO).all() { weights } else { just_outside(weights) }
    }

    /// How many pixels it is from a pixel's centre to the nearest edge that the file's face has.
    pub fn distance_to_edge(&self, pixel: Pixel) -> f32 {
        let [xs, ys] = self.seen_from(pixel);
        let slopes = (ys.cross(self.divisors).powf(2.0) + xs.cross(self.divisors).powf(2.0)).map(f32::sqrt);
        let distances = xs.cross(ys).abs() / slopes;
        (0..3).filter(|edge| self.diagonals >> edge & 1 == 0).map(|edge| distances[edge]).fold(f32::INFINITY, f32::min)
    }

    /// The surface's own colour: linear light, and an alpha that is not yet multiplied in.
    #[inline(always)]
    pub fn colour(&self, pixel: Pixel, weights: Vec3A) -> Vec4 {
        let colour = if self.colours.is_none() && self.material.colour_map.is_none() {
            self.material.colour
        } else {
            self.varying_colour(pixel, weights)
        };
        match self.material.alpha {
            Alpha::Opaque => colour.with_w(1.0),
            Alpha::Mask(cutoff) => colour.with_w(if colour.w >= cutoff { 1.0 } else { 0.0 }),
            Alpha::Blend => colour,
        }
    }

    #[inline(never)]
    fn varying_colour(&self, pixel: Pixel, weights: Vec3A) -> Vec4 {
        let material = self.material;
        let at_corner = |&colour: &Rgba| match material.vertex_colours {
            _ if colour == NO_COLOUR => material.colour,
            VertexColours::Replace => to_linear(colour).with_w(material.colour.w),
            VertexColours::Multiply => to_linear(colour) * material.colour,
        };
        let blended = |colours: &[Rgba]| {
            colours.iter().zip(weights.to_array()).map(|(colour, weight)| at_corner(colour) * weight).sum()
        };
        let colour = self.colours.map_or(material.colour, blended);
        material.colour_map.as_ref().map_or(colour, |map| colour * map.sample(self.footprint(pixel, weights)))
    }

    #[inline(always)]
    pub fn emission(&self, pixel: Pixel, weights: Vec3A) -> Vec3A {
        let emission = Vec3A::from(self.material.emission);
        self.material
            .emission_map
            .as_ref()
            .map_or(emission, |map| emission * Vec3A::from_vec4(map.sample(self.footprint(pixel, weights))))
    }

    pub fn is_present_at(&self, pixel: Pixel) -> bool {
        self.colour(pixel, self.weights(pixel)).w > 1.0 / 512.0
    }

    fn footprint(&self, pixel: Pixel, weights: Vec3A) -> Footprint {
        let uv = |weights: Vec3A| {
            self.uvs.unwrap_or_default().iter().zip(weights.to_array()).map(|(&uv, weight)| uv * weight).sum::<Vec2>()
        };
        let step = |x, y| {
            let change =
                self.unbounded_weights(Pixel { x: pixel.x + x, y: pixel.y + y }) - self.unbounded_weights(pixel);
            if self.shape == Shape::Triangle { uv(change) } else { Vec2::ZERO }
        };
        Footprint { centre: uv(weights), across: step(1, 0), down: step(0, 1) }
    }
}

/// Snapping lets a triangle cover a pixel that is a hair outside it, or cover one though it has no area.
#[cold]
fn just_outside(weights: Vec3A) -> Vec3A {
    let inside = weights.max(Vec3A::ZERO);
    Some(inside / inside.element_sum()).filter(|weights| weights.is_finite()).unwrap_or(Vec3A::X)
}
