//! The colours of a drawing's faces. They come from the same shader as a picture's pixels, run at single points.

use glam::{DVec2, DVec3, Vec4, dvec3};
use rayon::prelude::*;

use super::contours::Contours;
use crate::camera::View;
use crate::colour::{Rgb, to_srgb};
use crate::data::Opacity;
use crate::geometry::{ConvexPolygon, Pixel};
use crate::parallel::NEVER_CANCELLED;
use crate::partition::World;
use crate::raster::corner_colours;
use crate::render::request::FrameRequest;
use crate::scene::{Colouring, CornerValues, PrimitiveId, Scene};
use crate::shade::{Edges, Shader, ShaderInput, Shading, ShadingSettings};
use crate::visibility::{Grid, GridTriangle, opacity_of};

pub(super) const BLACK_INK: Rgb = [0; 3];
const WHITE_INK: Rgb = [240; 3];
/// A field's range is drawn in this many steps of colour.
pub(crate) const BANDS: u8 = 64;
/// Vertex colours are drawn in steps of this many sRGB values, and in strips no narrower than this fraction of the
/// picture.
const COLOUR_STEP: u8 = 8;
const NARROWEST_STRIP: f64 = 1.0 / 200.0;
/// The points that are shaded are the pixels of a picture with about this many along its longer side.
const SAMPLES_ALONG: i32 = 1 << 15;
/// A textured face's colour is the mean of a triangle of points, with at most this many along each side.
const MOST_ROWS_OF_SAMPLES: usize = 8;
const TRIANGLES_PER_TASK: usize = 2048;

/// Returns the colour of a line drawing's strokes. With no background, the drawing is meant for white paper.
pub(super) fn ink_for(settings: ShadingSettings) -> Rgb {
    if settings.is_on_paper() == Some(false) { WHITE_INK } else { BLACK_INK }
}

/// How a triangle is coloured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Paint {
    /// The triangle has one colour, in linear light and premultiplied by its alpha.
    Flat(Vec4),
    /// A field or the corners' colours vary across the triangle.
    Graded,
    /// The triangle is a part of the cap that has this number.
    Cap(usize),
}

/// A point of the grid at which a primitive is to be shaded.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub primitive: PrimitiveId,
    pub at: DVec2,
}

pub(super) struct Palette<'a> {
    pub scene: &'a Scene,
    /// The request, with flat shading and no edges.
    request: FrameRequest,
    fine_view: View,
    grid: Grid<'a>,
}

impl<'a> Palette<'a> {
    pub fn new(world: &'a World, request: &FrameRequest, grid: Grid<'a>) -> Self {
        let mut request = request.clone();
        let shading = request.settings.shading;
        let mode = match shading.mode {
            Shading::Smooth | Shading::Flat => Shading::Flat,
            Shading::Normals => Shading::Normals,
            Shading::Unlit | Shading::Wire | Shading::HiddenLine => Shading::Unlit,
        };
        request.settings.shading = ShadingSettings { mode, edges: Edges::None, ..shading };
        let fine_view = request.view.magnified((SAMPLES_ALONG / request.view.rect().longer_side().max(1)).max(1));
        Self { scene: &world.scene, request, fine_view, grid }
    }

    /// Returns the colour of each sample, in linear light and premultiplied by its alpha.
    pub fn shade(&self, samples: &[Sample]) -> Vec<Vec4> {
        let input =
            ShaderInput { sample_view: &self.fine_view, ..self.request.shader_input(self.scene, &NEVER_CANCELLED) };
        let pixel_of = |at| Pixel::containing(self.grid.to_pixels(at) * f64::from(input.samples()));
        Shader::shade_points(&input, samples.iter().map(|sample| (sample.primitive, pixel_of(sample.at))))
    }

    pub fn colouring_of(&self, primitive: PrimitiveId) -> Option<Colouring> {
        let colouring = self.request.styles.of_object(self.scene.run_of(primitive).object, self.scene).colouring;
        colouring.filter(|_| self.request.settings.shading.mode != Shading::Normals)
    }

    /// Finds each triangle's paint, whose alpha then decides whether the triangle is glass.
    pub fn paint(&self, triangles: &mut [GridTriangle]) -> Vec<Paint> {
        let paint_some = |triangles: &mut [GridTriangle]| {
            let points: Vec<_> = triangles.iter().flat_map(|triangle| self.points_on(triangle)).collect();
            let mut colours = self.shade(&points).into_iter();
            let paint_one = |triangle: &mut GridTriangle| {
                let count = self.points_on(triangle).count();
                let mean = colours.by_ref().take(count).sum::<Vec4>() / count as f32;
                triangle.opacity = opacity_of(mean.w).unwrap_or(Opacity::Translucent);
                if self.is_graded(triangle.id.primitive) { Paint::Graded } else { Paint::Flat(mean) }
            };
            Vec::from_iter(triangles.iter_mut().map(paint_one))
        };
        triangles.par_chunks_mut(TRIANGLES_PER_TASK).flat_map_iter(paint_some).collect()
    }

    pub fn flattens_textures(&self) -> bool {
        let mut runs = self.scene.triangles.runs.iter().filter(|run| self.request.pose.shows(run.object));
        runs.any(|run| self.shows_a_texture(PrimitiveId(run.start)))
    }

    fn shows_a_texture(&self, primitive: PrimitiveId) -> bool {
        self.scene.material(self.scene.run_of(primitive).material).is_textured()
            && self.request.settings.shading.mode != Shading::Normals
            && self.colouring_of(primitive).is_none()
    }

    /// Spreads points evenly over a triangle. Unless it has a texture, its middle is enough.
    fn points_on(&self, triangle: &GridTriangle) -> impl Iterator<Item = Sample> + use<> {
        let primitive = triangle.id.primitive;
        let across = (triangle.area().sqrt() / Grid::SIDE * 500.0) as usize;
        let rows = if self.shows_a_texture(primitive) { across.clamp(1, MOST_ROWS_OF_SAMPLES) } else { 1 };
        let [a, b, c] = triangle.places();
        let fraction = move |step: usize| (step as f64 + 1.0 / 3.0) / rows as f64;
        let sample =
            move |row, column| Sample { primitive, at: a + (b - a) * fraction(row) + (c - a) * fraction(column) };
        (0..rows).flat_map(move |row| (0..rows - row).map(move |column| sample(row, column)))
    }

    pub fn is_graded(&self, primitive: PrimitiveId) -> bool {
        match self.colouring_of(primitive) {
            Some(colouring) => !matches!(colouring.corner_values(primitive, self.scene), CornerValues::Constant(_)),
            None => {
                let [a, b, c] = self.scene.corner_colours(primitive);
                (a != b || b != c) && !self.shows_a_texture(primitive)
            }
        }
    }

    /// Divides a part of a [graded](Paint::Graded) triangle into areas that can each have one colour.
    pub fn divide(&self, shape: ConvexPolygon, triangle: &GridTriangle) -> Vec<ConvexPolygon> {
        let primitive = triangle.id.primitive;
        let barycentrics_at = |point| {
            let areas = self.grid.ray(point).barycentric_areas(triangle.in_scene.map(DVec3::from));
            areas / areas.element_sum()
        };
        if let Some(colouring) = self.colouring_of(primitive) {
            let values = colouring.corner_values(primitive, self.scene);
            let contours =
                if matches!(values, CornerValues::Scalars(_)) { Contours::STRAIGHT } else { Contours::CURVED };
            return contours.divide(shape, |point| colouring.band(values.at(barycentrics_at(point)), self.scene));
        }
        let [a, b, c] =
            corner_colours(primitive, self.scene.material(self.scene.run_of(primitive).material), self.scene);
        let contours = Contours { narrowest: NARROWEST_STRIP * Grid::SIDE, ..Contours::STRAIGHT };
        (0..3).fold(vec![shape], |shapes, channel| {
            let corners = dvec3(a[channel].into(), b[channel].into(), c[channel].into());
            let band_at = |point| to_srgb(Vec4::splat(corners.dot(barycentrics_at(point)) as f32))[0] / COLOUR_STEP;
            shapes.into_iter().flat_map(|shape| contours.divide(shape, |point| band_at(point).into())).collect()
        })
    }
}
