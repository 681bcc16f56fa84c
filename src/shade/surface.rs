//! The colour of one fragment: its material, its textures and vertex colours, and what the shading mode makes of them.

use glam::{Vec2, Vec3A, Vec4};

use super::{BackFaces, Shading, ShadingSettings};
use crate::camera::View;
use crate::colour::{Rgba, linear_from_fractions, to_linear};
use crate::geometry::{Pixel, Side};
use crate::scene::{Alpha, Finish, Footprint, Material, NO_COLOUR, Primitive, Primitives, Run, VertexColours};
use crate::visibility::{Fragment, GeometryStage, VisibilityBuffer};

const MARKED_BACK: Vec3A = Vec3A::new(0.9, 0.03, 0.35);
/// In pens: a hidden-line edge is drawn this far into each of its two faces.
const HALF_AN_EDGE: f32 = 0.6;

/// One fragment, with where it lies on its primitive and how it is lit.
pub(super) struct Sample {
    pub pixel: Pixel,
    pub fragment: Fragment,
    pub run: Run,
    pub facing: Side,
    /// How much each corner counts.
    pub weights: Vec3A,
    /// In proportion to the weights, but they run on beyond the triangle's edges, and change evenly on the screen.
    pub areas: Vec3A,
    /// How they change from this pixel to the next.
    pub areas_across: Vec3A,
    pub areas_down: Vec3A,
    /// On the eye's side of the surface. A line or a point may have none.
    pub normal: Option<Vec3A>,
    pub diffuse: Vec3A,
    pub highlight: f32,
}

pub(super) struct Surface<'a> {
    sample: &'a Sample,
    primitive: Primitive,
    material: &'a Material,
    uvs: &'a [Vec2],
    colours: &'a [Rgba],
}

impl<'a> Surface<'a> {
    #[inline]
    pub fn of(stage: &GeometryStage<'a>, sample: &'a Sample) -> Self {
        fn attributes<const N: usize>(primitives: &Primitives<N>, index: usize) -> (&[Vec2], &[Rgba]) {
            (
                primitives.uvs.0.get(index).map_or(&[], |uvs| uvs),
                primitives.colours.0.get(index).map_or(&[], |colours| colours),
            )
        }
        let (scene, primitive) = (stage.scene(), stage.scene().primitive(sample.fragment.primitive));
        let (uvs, colours) = match primitive {
            Primitive::Triangle(index) => attributes(&scene.triangles, index),
            Primitive::Line(index) => attributes(&scene.lines, index),
            Primitive::Point(index) => attributes(&scene.points, index),
        };
        Self { sample, primitive, material: scene.material(sample.run.material), uvs, colours }
    }

    /// Linear light, with alpha multiplied in.
    pub fn shaded(&self, stage: &GeometryStage, buffer: &VisibilityBuffer, look: ShadingSettings) -> Vec4 {
        let (sample, own) = (self.sample, self.own_colour());
        let is_marked = look.back_faces == BackFaces::Marked && sample.facing == Side::Back;
        let colour = if is_marked { MARKED_BACK } else { Vec3A::from_vec4(own) };
        let alpha = match (look.mode, self.primitive) {
            (Shading::Wire, _) => 1.0,
            (Shading::HiddenLine, Primitive::Triangle(index)) => {
                let diagonals = stage.scene().triangles.diagonals.get(index).unwrap_or(0);
                if self.distance_to_edge(diagonals) < HALF_AN_EDGE * stage.view.line_width as f32 { 1.0 } else { 0.0 }
            }
            _ => own.w,
        };
        let light = match (look.mode, sample.normal) {
            (Shading::Wire, _) => colour * fading(stage.view, sample.fragment),
            (Shading::Normals, Some(normal)) => {
                let outward = if sample.facing == Side::Front { normal } else { -normal };
                linear_from_fractions((outward * 0.5 + 0.5).into()).into()
            }
            (Shading::Unlit, _) => colour + self.emission(),
            _ if self.material.finish == Finish::Unlit => colour,
            (_, Some(_)) => colour * sample.diffuse + sample.highlight + self.emission(),
            (_, None) if matches!(self.primitive, Primitive::Point(_)) => colour * eye_dome(stage, buffer, sample),
            (_, None) => colour,
        };
        (light * alpha).extend(alpha)
    }

    /// Linear light, and an alpha that is not yet multiplied in.
    fn own_colour(&self) -> Vec4 {
        let material = self.material;
        let at_corner = |&colour: &Rgba| match material.vertex_colours {
            _ if colour == NO_COLOUR => material.colour,
            VertexColours::Replace => to_linear(colour).with_w(material.colour.w),
            VertexColours::Multiply => to_linear(colour) * material.colour,
        };
        let colour = if self.colours.is_empty() {
            material.colour
        } else {
            blend(self.colours.iter().map(at_corner), self.sample.weights)
        };
        let colour = material.colour_map.as_ref().map_or(colour, |map| colour * map.sample(self.footprint()));
        match material.alpha {
            Alpha::Opaque => colour.with_w(1.0),
            Alpha::Mask(cutoff) => colour.with_w(if colour.w >= cutoff { 1.0 } else { 0.0 }),
            Alpha::Blend => colour,
        }
    }

    fn emission(&self) -> Vec3A {
        let emission = Vec3A::from(self.material.emission);
        self.material
            .emission_map
            .as_ref()
            .map_or(emission, |map| emission * Vec3A::from_vec4(map.sample(self.footprint())))
    }

    fn footprint(&self) -> Footprint {
        let Sample { weights, areas, areas_across, areas_down, .. } = *self.sample;
        let uv = |weights| blend(self.uvs.iter().copied(), weights);
        let change = |by: Vec3A| uv((areas + by) / (areas + by).element_sum()) - uv(areas / areas.element_sum());
        Footprint { centre: uv(weights), across: change(areas_across), down: change(areas_down) }
    }

    /// How many pixels it is from the pixel's centre to the nearest edge that the file's face has.
    fn distance_to_edge(&self, diagonals: u8) -> f32 {
        let Sample { areas, areas_across, areas_down, .. } = *self.sample;
        let distance = |edge: usize| areas[edge].abs() / areas_across[edge].hypot(areas_down[edge]);
        (0..3).filter(|edge| diagonals >> edge & 1 == 0).map(distance).fold(f32::INFINITY, f32::min)
    }
}

/// The weighted mean of one, two or three corners' values. The first corner stands in for those that are missing.
fn blend<T>(mut corners: impl Iterator<Item = T>, weights: Vec3A) -> T
where
    T: Copy + Default + std::ops::Add<Output = T> + std::ops::Sub<Output = T> + std::ops::Mul<f32, Output = T>,
{
    let first = corners.next().unwrap_or_default();
    corners.zip([weights.y, weights.z]).fold(first, |sum, (value, weight)| sum + (value - first) * weight)
}

/// A wireframe hides nothing, so distance is shown by dimming.
fn fading(view: &View, fragment: Fragment) -> f32 {
    let share = ((view.distance_at(fragment.depth) - view.near) / (view.far - view.near)).clamp(0.0, 1.0) as f32;
    0.06 + 1.3 * (1.0 - share).powi(2)
}

/// Eye-dome lighting (Boucheny, 2009), for points without normals: darkens a point that lies behind its neighbours.
fn eye_dome(stage: &GeometryStage, buffer: &VisibilityBuffer, &Sample { pixel, fragment, .. }: &Sample) -> f32 {
    let (view, reach) = (stage.view, stage.dot_size());
    let distance = view.distance_at(fragment.depth);
    let step = f64::from(reach) * if view.is_perspective() { distance } else { 1.0 } / view.scale.y;
    // Those above and to the left count for more, as if the light came from there.
    let neighbours = [(-1, 0, 1.5), (0, -1, 1.5), (1, 0, 0.5), (0, 1, 0.5)].into_iter().filter_map(|(x, y, weight)| {
        let neighbour = buffer.front(Pixel { x: pixel.x + x * reach, y: pixel.y + y * reach })?;
        Some(weight * ((distance - view.distance_at(neighbour.depth)) / step).clamp(0.0, 3.0))
    });
    (0.12 + 0.88 * (-0.4 * neighbours.sum::<f64>()).exp()) as f32
}
