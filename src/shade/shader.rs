//! The colour of one sample.

use glam::{Vec3A, Vec4};

use super::light::Lights;
use super::surface::{Cache, Shape};
use super::{BackFaces, Look, Shading, over};
use crate::geometry::{Pixel, Side};
use crate::scene::colour::linear_from_fractions;
use crate::scene::{Finish, View};
use crate::visibility::{Fragment, Stage, VisibilityBuffer};

const MARKED_BACK: Vec3A = Vec3A::new(0.9, 0.03, 0.35);
/// In pens: a hidden-line edge is drawn this far into each of its two faces.
const HALF_AN_EDGE: f32 = 0.6;

pub(super) struct Shader<'a> {
    stage: &'a Stage<'a>,
    buffer: &'a VisibilityBuffer,
    look: Look,
    lights: Lights,
    surfaces: Cache<'a>,
}

impl<'a> Shader<'a> {
    pub fn new(stage: &'a Stage<'a>, buffer: &'a VisibilityBuffer, look: Look) -> Self {
        Self { stage, buffer, look, lights: Lights::following(stage.view.frame), surfaces: Cache::new(stage) }
    }

    /// The opaque surface at a pixel, with each veil laid over it from far to near.
    #[inline(always)]
    pub fn colour(&mut self, pixel: Pixel) -> Vec4 {
        let surface = self.buffer.surface(pixel).map_or(Vec4::ZERO, |fragment| self.fragment(pixel, fragment));
        match self.buffer.veils(pixel) {
            [] => surface,
            veils => self.veiled(pixel, surface, veils),
        }
    }

    #[inline(never)]
    fn veiled(&mut self, pixel: Pixel, surface: Vec4, veils: &[Fragment]) -> Vec4 {
        veils.iter().fold(surface, |behind, &veil| over(self.fragment(pixel, veil), behind))
    }

    #[inline(always)]
    fn fragment(&mut self, pixel: Pixel, fragment: Fragment) -> Vec4 {
        let surface = self.surfaces.get(fragment.primitive);
        let weights = surface.weights(pixel);
        let own = surface.colour(pixel, weights);
        let is_marked = self.look.back_faces == BackFaces::Marked && surface.facing == Side::Back;
        let (colour, mut alpha) = (if is_marked { MARKED_BACK } else { Vec3A::from_vec4(own) }, own.w);
        let normal = if self.look.shading == Shading::Flat { surface.flat_normal } else { surface.normals * weights };

        if self.look.shading == Shading::HiddenLine && surface.shape == Shape::Triangle {
            alpha = if surface.distance_to_edge(pixel) < HALF_AN_EDGE * self.stage.view.pen as f32 { 1.0 } else { 0.0 };
        }
        let light = match (self.look.shading, normal.try_normalize()) {
            (Shading::Wire, _) => {
                alpha = 1.0;
                colour * fading(self.stage.view, fragment)
            }
            (Shading::Normals, Some(normal)) => {
                let outward = if surface.facing == Side::Front { normal } else { -normal };
                linear_from_fractions((outward * 0.5 + 0.5).into()).into()
            }
            (Shading::Unlit, _) => colour + surface.emission(pixel, weights),
            _ if surface.material.finish == Finish::Unlit => colour,
            (_, Some(normal)) => self.lights.shine_on(colour, normal) + surface.emission(pixel, weights),
            (_, None) if surface.shape == Shape::Point => colour * eye_dome(self.stage, self.buffer, pixel, fragment),
            (_, None) => colour,
        };
        (light * alpha).extend(alpha)
    }
}

/// A wireframe hides nothing, so distance is shown by dimming.
fn fading(view: &View, fragment: Fragment) -> f32 {
    let share = ((view.distance_at(fragment.depth) - view.near) / (view.far - view.near)).clamp(0.0, 1.0) as f32;
    0.06 + 1.3 * (1.0 - share).powi(2)
}

/// Eye-dome lighting (Boucheny, 2009), for points without normals: darkens a point that lies behind its neighbours.
#[inline(never)]
fn eye_dome(stage: &Stage, buffer: &VisibilityBuffer, pixel: Pixel, fragment: Fragment) -> f32 {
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
