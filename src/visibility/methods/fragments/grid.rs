//! The space that the exact method works in: the picture's plane with a very fine grid on it, and a depth.
//!
//! Corners are rounded to whole numbers once, when they are projected. The picture's longer side is 2²⁶ steps at any
//! resolution, which is finer than an `f32` coordinate, and coarse enough that the line through two corners is exact.

use glam::{DVec2, DVec3, DVec4, dvec2};

use crate::camera::View;
use crate::geometry::{Line, Polygon, Ray};
use crate::raster::{FrustumSides, clip_to_frustum};
use crate::scene::Section;

#[derive(Clone, Copy)]
pub(crate) struct Grid<'a> {
    pub view: &'a View,
    /// The picture reaches this far from its middle, in steps.
    pub half_size: DVec2,
    steps_per_pixel: f64,
}

impl<'a> Grid<'a> {
    /// The number of steps along the picture's longer side.
    pub const SIDE: f64 = (1 << 26) as f64;

    /// An enlarged view has the same grid as the view that it enlarges, and so gets the same pieces.
    pub fn of(view: &'a View) -> Self {
        let half_size = view.middle() * f64::from(view.enlargement);
        let steps_per_pixel = Self::SIDE / 2.0 / half_size.max_element().max(0.5);
        Self { view, half_size: half_size * steps_per_pixel, steps_per_pixel }
    }

    /// Returns the steps to a unit of the scene, across and down. Under perspective it is at a distance of one.
    pub fn steps_per_unit(&self) -> DVec2 {
        self.view.scale * self.steps_per_pixel
    }

    /// Clips a polygon or a line of scene space to the frustum and a section, and projects what is left.
    #[inline]
    pub fn project(&self, corners: impl IntoIterator<Item = DVec3>, section: Option<Section>) -> Polygon {
        let View { eye, basis, .. } = *self.view;
        let scale = self.steps_per_unit();
        let to_clip = |corner: DVec3| {
            let from_eye = corner - eye;
            let aside = dvec2(from_eye.dot(basis.right), -from_eye.dot(basis.up)) * scale;
            let height = section.map_or(0.0, |section| -section.plane().height(corner));
            DVec4::new(aside.x, aside.y, from_eye.dot(basis.forward), height)
        };
        let mut outline = corners.into_iter().map(to_clip).collect();
        clip_to_frustum(&mut outline, FrustumSides { low: -self.half_size, high: self.half_size }, self.view);
        outline.iter().map(|&point| self.to_grid(point)).collect()
    }

    #[inline]
    fn to_grid(self, point: DVec4) -> DVec3 {
        let distance = point.z.max(self.view.near);
        let w = if self.view.is_perspective() { distance } else { 1.0 };
        let place = (dvec2(point.x, point.y) / w).clamp(-self.half_size, self.half_size);
        place.round().extend(self.view.depth_at(distance))
    }

    /// Converts a point of the grid to pixels from the picture's top left corner.
    pub fn to_pixels(self, point: DVec2) -> DVec2 {
        point / self.steps_per_pixel + self.view.middle()
    }

    pub fn point_at(self, in_pixels: DVec2) -> DVec2 {
        (in_pixels - self.view.middle()) * self.steps_per_pixel
    }

    /// Converts a line of the grid to pixels. The two sides of one cut still get exactly opposite lines.
    pub fn line_in_pixels(self, line: Line) -> Line {
        let slopes = line.0.truncate() * self.steps_per_pixel;
        Line(slopes.extend(line.height(self.point_at(DVec2::ZERO))))
    }

    /// Returns the scene-space ray through a point of the grid.
    pub fn ray(self, through: DVec2) -> Ray {
        self.view.ray(self.to_pixels(through))
    }
}
