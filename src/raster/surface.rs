//! A primitive's own colour at a fragment: its material, with its corners' colours and texture coordinates
//! interpolated. The alpha test and the shader both start from it.

use std::ops::{Add, Mul, Sub};

use glam::{DVec3, Vec2, Vec3, Vec3A, Vec4};

use crate::camera::View;
use crate::colour::{Rgba, to_linear};
use crate::geometry::Pixel;
use crate::scene::{
    Alpha, CutOutSample, Footprint, Material, NO_COLOUR, Pose, Primitive, PrimitiveId, Primitives, Scene, TextureMap,
    UvSet, VertexColours,
};

/// Where a pixel's ray meets a triangle. They are taken in space and not on the screen, so they are
/// *perspective-correct*.
#[derive(Clone, Copy)]
pub(crate) struct Barycentrics {
    /// How much each corner counts. They are kept within the triangle, and sum to 1.
    pub normalised: Vec3A,
    /// In proportion to those, but they run on beyond the triangle's edges, and change evenly on the screen.
    pub areas: Vec3A,
    /// How the areas change from this pixel to the next.
    pub areas_per_x: Vec3A,
    pub areas_per_y: Vec3A,
}

impl Barycentrics {
    /// Of one pixel. The shader finds eight at once.
    pub fn at(pixel: Pixel, corners: [Vec3; 3], view: &View) -> Self {
        let areas_at = |x, y| view.ray(Pixel { x, y }.centre()).barycentric_areas(corners.map(DVec3::from));
        let areas = areas_at(pixel.x, pixel.y);
        let per_x = areas_at(pixel.x + 1, pixel.y) - areas;
        let per_y = areas_at(pixel.x, pixel.y + 1) - areas;

        let whole = areas.element_sum();
        let fractions = if whole == 0.0 { DVec3::X } else { areas / whole };
        let of_b = fractions.y.clamp(0.0, 1.0);
        let of_c = fractions.z.max(0.0).min(1.0 - of_b);
        Self {
            normalised: DVec3::new(1.0 - of_b - of_c, of_b, of_c).as_vec3a(),
            areas: areas.as_vec3a(),
            areas_per_x: per_x.as_vec3a(),
            areas_per_y: per_y.as_vec3a(),
        }
    }
}

/// Any primitive as three corners, where its object has been moved to.
///
/// A line gains a third corner beside its first, so that its second barycentric says how far along it a pixel is.
pub(crate) fn as_triangle(id: PrimitiveId, scene: &Scene, pose: &Pose, view: &View) -> [Vec3; 3] {
    let corners = match scene.primitive(id) {
        Primitive::Triangle(index) => scene.triangle(index),
        Primitive::Line(index) => {
            let [from, to] = scene.positions_of(scene.lines.corners[index]);
            let sideways = (to - from).cross(view.transform.rows[2]);
            [from, to, from + sideways]
        }
        Primitive::Point(index) => {
            let [point] = scene.positions_of(scene.points.corners[index]);
            [point; 3]
        }
    };
    if pose.moved.is_empty() {
        return corners;
    }
    let offset = pose.offset(scene.run_of(id).object);
    corners.map(|corner| corner + offset)
}

pub(crate) struct Surface<'a> {
    material: &'a Material,
    colour_map: Option<&'a TextureMap>,
    /// One for each corner, or none.
    uvs: &'a [Vec2],
    second_uvs: &'a [Vec2],
    colours: &'a [Rgba],
}

impl<'a> Surface<'a> {
    #[inline]
    pub fn new(scene: &'a Scene, primitive: Primitive, material: &'a Material) -> Self {
        match primitive {
            Primitive::Triangle(index) => Self::among(&scene.triangles, index, material),
            Primitive::Line(index) => Self::among(&scene.lines, index, material),
            Primitive::Point(index) => Self::among(&scene.points, index, material),
        }
    }

    #[inline]
    fn among<const N: usize>(primitives: &'a Primitives<N>, index: usize, material: &'a Material) -> Self {
        let mut surface = Self {
            material,
            colour_map: material.colour_map.as_ref(),
            uvs: primitives.uvs.at_corners(index),
            second_uvs: primitives.second_uvs.at_corners(index),
            colours: primitives.colours.at_corners(index),
        };
        if material.vertex_colours == VertexColours::Replace && surface.colour_map.is_some() {
            surface.keep_texture_or_colours();
        }
        surface
    }

    /// A scan that has both has the same colours twice. The texture is the finer, wherever it has been laid.
    fn keep_texture_or_colours(&mut self) {
        if self.uvs.iter().any(|&uv| uv != Vec2::ZERO) {
            self.colours = &[];
        } else if self.colours.iter().any(|&colour| colour != NO_COLOUR) {
            self.colour_map = None;
        }
    }

    /// Linear light, and an alpha that is not yet multiplied in. A cut-out's holes are left to [`Self::is_cut_out`].
    pub fn colour(&self, at: &Barycentrics) -> Vec4 {
        let mut colour = self.untextured_colour(at);
        if let Some(map) = self.colour_map {
            colour *= map.sample(self.footprint(map, at));
        }
        let own_alpha = if self.material.alpha == Alpha::Blend { colour.w } else { 1.0 };
        colour.with_w(self.scaled_alpha(own_alpha, at))
    }

    /// That of [`Self::colour`]. It samples the colour map only if that has a say.
    pub fn alpha(&self, at: &Barycentrics) -> f32 {
        if self.material.alpha == Alpha::Blend { self.colour(at).w } else { self.scaled_alpha(1.0, at) }
    }

    fn scaled_alpha(&self, own_alpha: f32, at: &Barycentrics) -> f32 {
        let mut alpha = self.material.alpha_factor * own_alpha;
        if let Some(map) = &self.material.alpha_map {
            alpha *= map.sample(self.footprint(map, at)).w;
        }
        alpha
    }

    /// Whether a mask takes the surface away here. A pixel that spans many texels is kept if the fraction of them that
    /// pass is above `threshold`.
    pub fn is_cut_out(&self, at: &Barycentrics, threshold: f32) -> bool {
        let Alpha::Mask(cutoff) = self.material.alpha else { return false };
        let own_alpha = self.untextured_colour(at).w;
        match self.colour_map.map(|map| map.sample_cut_out(self.footprint(map, at))) {
            None => own_alpha < cutoff,
            Some(CutOutSample::Alpha(alpha)) => own_alpha * alpha < cutoff,
            Some(CutOutSample::Coverage(coverage)) => own_alpha < cutoff || coverage <= threshold,
        }
    }

    fn untextured_colour(&self, at: &Barycentrics) -> Vec4 {
        if self.colours.is_empty() {
            return self.material.colour;
        }
        interpolate(self.colours.iter().map(|&colour| self.corner_colour(colour)), at.normalised)
    }

    pub fn emission(&self, at: &Barycentrics) -> Vec3A {
        let mut emission = Vec3A::from(self.material.emission);
        if let Some(map) = &self.material.emission_map {
            emission *= Vec3A::from_vec4(map.sample(self.footprint(map, at)));
        }
        emission
    }

    fn corner_colour(&self, colour: Rgba) -> Vec4 {
        if colour == NO_COLOUR {
            return self.material.colour;
        }
        match self.material.vertex_colours {
            VertexColours::Replace => to_linear(colour).with_w(self.material.colour.w),
            VertexColours::Multiply => to_linear(colour) * self.material.colour,
        }
    }

    fn footprint(&self, map: &TextureMap, at: &Barycentrics) -> Footprint {
        let uvs = match map.uv_set {
            UvSet::First => self.uvs,
            UvSet::Second => self.second_uvs,
        };
        let uv_at = |areas: Vec3A| interpolate(uvs.iter().copied(), areas / areas.element_sum());
        let here = uv_at(at.areas);
        Footprint {
            centre: interpolate(uvs.iter().copied(), at.normalised),
            across: uv_at(at.areas + at.areas_per_x) - here,
            down: uv_at(at.areas + at.areas_per_y) - here,
        }
    }
}

/// Between one, two or three corners' values. The first corner stands in for those that are missing.
fn interpolate<T>(mut corners: impl Iterator<Item = T>, barycentrics: Vec3A) -> T
where
    T: Copy + Default + Add<Output = T> + Sub<Output = T> + Mul<f32, Output = T>,
{
    let first = corners.next().unwrap_or_default();
    let mut sum = first;
    for (value, barycentric) in corners.zip([barycentrics.y, barycentrics.z]) {
        sum = sum + (value - first) * barycentric;
    }
    sum
}
