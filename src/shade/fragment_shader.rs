//! The colour of one fragment: what the shading mode makes of its surface and its lighting.

use glam::{Vec3A, Vec4};

use super::input::{BackFaces, ShaderInput, Shading};
use crate::camera::View;
use crate::colour::linear_from_fractions;
use crate::geometry::{Pixel, Side};
use crate::raster::{Barycentrics, Fragment, Surface};
use crate::scene::{Finish, MaterialId, Primitive};

const MARKED_BACK: Vec3A = Vec3A::new(0.9, 0.03, 0.35);
/// In line widths: a hidden-line edge is drawn this far into each of its two faces.
const HALF_AN_EDGE: f32 = 0.6;

/// One fragment, with where it lies on its primitive and how it is lit.
pub(super) struct Varyings {
    pub pixel: Pixel,
    pub fragment: Fragment,
    pub material: MaterialId,
    pub facing: Side,
    pub barycentrics: Barycentrics,
    /// On the eye's side of the surface. A line or a point may have none.
    pub normal: Option<Vec3A>,
    pub diffuse: Vec3A,
    pub specular: f32,
}

/// Linear light, with alpha multiplied in.
pub(super) fn shade_fragment(input: &ShaderInput, varyings: &Varyings) -> Vec4 {
    let ShaderInput { scene, view, settings, .. } = *input;
    let at = &varyings.barycentrics;
    let primitive = scene.primitive(varyings.fragment.primitive);
    let material = scene.material(varyings.material);
    let surface = Surface::new(scene, primitive, material);
    let own_colour = surface.colour(at);

    let is_marked = settings.back_faces == BackFaces::Marked && varyings.facing == Side::Back;
    let colour = if is_marked { MARKED_BACK } else { Vec3A::from_vec4(own_colour) };
    let light = match (settings.mode, varyings.normal) {
        (Shading::Wire, _) => colour * depth_cue(view, varyings.fragment),
        (Shading::Normals, Some(normal)) => normal_as_colour(normal, varyings.facing),
        (Shading::Unlit, _) => colour + surface.emission(at),
        _ if material.finish == Finish::Unlit => colour,
        (_, Some(_)) => colour * varyings.diffuse + varyings.specular + surface.emission(at),
        (_, None) if matches!(primitive, Primitive::Point(_)) => {
            colour * eye_dome(input, varyings) + surface.emission(at)
        }
        (_, None) => colour + surface.emission(at),
    };
    let alpha = match (settings.mode, primitive) {
        (Shading::Wire, _) => 1.0,
        (Shading::HiddenLine, Primitive::Triangle(index)) => {
            let diagonals = scene.triangles.diagonals.get(index).unwrap_or(0);
            let is_on_edge = distance_to_edge(at, diagonals) < HALF_AN_EDGE * view.line_width as f32;
            if is_on_edge { 1.0 } else { 0.0 }
        }
        _ => own_colour.w,
    };
    (light * alpha).extend(alpha)
}

fn normal_as_colour(normal: Vec3A, facing: Side) -> Vec3A {
    let outward = if facing == Side::Front { normal } else { -normal };
    linear_from_fractions((outward * 0.5 + 0.5).into()).into()
}

/// How many pixels it is from the pixel's centre to the nearest edge that the file's face has.
fn distance_to_edge(at: &Barycentrics, diagonals: u8) -> f32 {
    let mut nearest = f32::INFINITY;
    for edge in 0..3 {
        let is_diagonal = diagonals >> edge & 1 == 1;
        if !is_diagonal {
            let area_per_pixel = at.areas_per_x[edge].hypot(at.areas_per_y[edge]);
            nearest = nearest.min(at.areas[edge].abs() / area_per_pixel);
        }
    }
    nearest
}

/// A wireframe hides nothing, so distance is shown by dimming.
fn depth_cue(view: &View, fragment: Fragment) -> f32 {
    let way_back = (view.distance_at(fragment.depth) - view.near) / (view.far - view.near);
    let nearness = 1.0 - way_back.clamp(0.0, 1.0) as f32;
    0.06 + 1.3 * nearness.powi(2)
}

/// Eye-dome lighting (Boucheny, 2009), for points without normals: darkens a point that lies behind its neighbours.
fn eye_dome(input: &ShaderInput, varyings: &Varyings) -> f32 {
    /// A step across, a step down and a weight. The upper left counts for more, as if the light came from there.
    const NEIGHBOURS: [(i32, i32, f64); 4] = [(-1, 0, 1.5), (0, -1, 1.5), (1, 0, 0.5), (0, 1, 0.5)];

    let view = input.view;
    let spacing = view.point_size;
    let distance = view.distance_at(varyings.fragment.depth);
    let w = if view.is_perspective() { distance } else { 1.0 };
    let spacing_in_scene = f64::from(spacing) * w / view.scale.y;

    let mut obscurance = 0.0;
    for (across, down, weight) in NEIGHBOURS {
        let pixel = Pixel { x: varyings.pixel.x + across * spacing, y: varyings.pixel.y + down * spacing };
        if let Some(neighbour) = input.buffer.front(pixel) {
            let slope = (distance - view.distance_at(neighbour.depth)) / spacing_in_scene;
            obscurance += weight * slope.clamp(0.0, 3.0);
        }
    }
    (0.12 + 0.88 * (-0.4 * obscurance).exp()) as f32
}
