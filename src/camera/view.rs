//! A camera set before a scene and a grid of pixels: the way from scene space to the screen and back.
//!
//! The *frustum* is what the view holds: the space between the hither and yon planes and within the four sides.

use glam::{DVec2, DVec3, Vec2, Vec3, dvec2};

use super::grid::PixelGrid;
use super::point_size::point_size;
use super::transform::{ClipPoint, ClipTransform};
use super::{Basis, Camera, Projection};
use crate::geometry::{Aabb, Pixel, PixelRect, Plane, Ray};
use crate::scene::Scene;

/// Of a plane under perspective. Its reciprocal must fit in an `f32`.
const LEAST_DISTANCE: f64 = 1e-30;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct View {
    pub width: i32,
    pub height: i32,
    /// How many pixels wide a line is drawn, and a point.
    pub line_width: i32,
    pub point_size: i32,
    /// In scene space.
    pub eye: DVec3,
    pub basis: Basis,
    /// Pixels to a unit across and down; under perspective, at a distance of one.
    pub scale: DVec2,
    pub near: f64,
    pub far: f64,
    pub transform: ClipTransform,
}

impl View {
    /// `bounds` holds all that may be drawn.
    pub fn new(camera: &Camera, scene: &Scene, bounds: Aabb, grid: PixelGrid) -> Self {
        let (near, far) = near_and_far(camera, scene, bounds);
        let half_height = match camera.projection {
            Projection::Perspective => camera.tan_half_fov(),
            Projection::Orthographic => camera.height_at_target() / 2.0,
        };
        let pixels_per_unit = f64::from(grid.rect.height()) / 2.0 / half_height.max(1e-30);
        let mut view = Self {
            width: grid.rect.width(),
            height: grid.rect.height(),
            line_width: grid.line_width,
            point_size: 1,
            eye: camera.eye - scene.origin,
            basis: camera.basis(),
            scale: dvec2(pixels_per_unit / grid.pixel_aspect, pixels_per_unit),
            near,
            far,
            transform: ClipTransform::default(),
        };
        view.transform = view.clip_transform(camera.projection);
        view.point_size = point_size(scene, grid, view.scale_at_bulk(scene));
        view
    }

    /// Pixels to a unit, at the scene's middle. From within it, most of the scene is still some way off.
    pub fn scale_at_bulk(&self, scene: &Scene) -> f64 {
        let distance = self.eye.distance(scene.bulk.centre().as_dvec3()).max(scene.radius() / 2.0);
        if self.is_perspective() { self.scale.y / distance } else { self.scale.y }
    }

    /// The same view with `factor` × `factor` pixels in place of each one.
    pub fn magnified(&self, factor: i32) -> Self {
        let view = self.resized(self.rect().magnified(factor));
        Self { line_width: self.line_width * factor, point_size: self.point_size * factor, ..view }
    }

    /// The same view in another number of pixels, with lines and points as thin as can be.
    pub fn resized(&self, rect: PixelRect) -> Self {
        let mut view = Self { width: rect.width(), height: rect.height(), line_width: 1, point_size: 1, ..*self };
        view.scale *= view.middle() / self.middle().max(DVec2::splat(0.5));
        view.transform = view.clip_transform(self.transform.projection);
        view
    }

    /// Narrows the other fields to `f32`.
    fn clip_transform(&self, projection: Projection) -> ClipTransform {
        let rows = [self.basis.right * self.scale.x, -self.basis.up * self.scale.y, self.basis.forward];
        let eye = self.eye.as_vec3();
        let rounding_error = eye.as_dvec3() - self.eye;
        ClipTransform {
            projection,
            eye,
            rows: rows.map(DVec3::as_vec3),
            remainder: Vec3::from_array(rows.map(|row| row.dot(rounding_error) as f32)),
            half_size: self.middle().as_vec2(),
            near: self.near as f32,
            far: self.far as f32,
        }
    }

    pub fn rect(&self) -> PixelRect {
        PixelRect::sized(self.width, self.height)
    }

    pub fn middle(&self) -> DVec2 {
        dvec2(self.width.into(), self.height.into()) / 2.0
    }

    pub fn is_perspective(&self) -> bool {
        self.transform.is_perspective()
    }

    /// The distance along the view axis that a [`ScreenPoint::depth`](super::ScreenPoint::depth) stands for.
    pub fn distance_at(&self, depth: f32) -> f64 {
        if self.is_perspective() { -1.0 / f64::from(depth) } else { depth.into() }
    }

    pub fn depth_at(&self, distance: f64) -> f64 {
        if self.is_perspective() { -1.0 / distance } else { distance }
    }

    /// What a graphics card would store for a distance: 0 on the near plane, 1 on the far one.
    pub fn window_depth(&self, distance: f64) -> f64 {
        let near = self.depth_at(self.near);
        let far = self.depth_at(self.far);
        ((self.depth_at(distance) - near) / (far - near)).clamp(0.0, 1.0)
    }

    pub fn distance_at_window_depth(&self, window_depth: f64) -> f64 {
        let depth = self.depth_at(self.near) * (1.0 - window_depth) + self.depth_at(self.far) * window_depth;
        // `depth_at` is its own inverse.
        self.depth_at(depth)
    }

    /// The line of sight through a point of the screen. Its parameter is the distance along the view axis.
    pub fn ray(&self, through: DVec2) -> Ray {
        let aside = (through - self.middle()) / self.scale;
        let aside = self.basis.right * aside.x - self.basis.up * aside.y;
        match self.transform.projection {
            Projection::Perspective => Ray { origin: self.eye, direction: self.basis.forward + aside },
            Projection::Orthographic => Ray { origin: self.eye + aside, direction: self.basis.forward },
        }
    }

    /// The corners of the frustum where it is so far along the view axis, clockwise from the picture's top left.
    pub fn section(&self, distance: f64) -> [DVec3; 4] {
        let size = self.middle() * 2.0;
        [DVec2::ZERO, size.with_y(0.0), size, size.with_x(0.0)].map(|corner| self.ray(corner).at(distance))
    }

    /// The point of scene space that shows at a pixel with this depth.
    pub fn unproject(&self, pixel: Pixel, depth: f32) -> DVec3 {
        self.ray(pixel.centre()).at(self.distance_at(depth))
    }

    /// Where a point of scene space shows, unless it is behind the eye.
    pub fn project(&self, point: DVec3) -> Option<DVec2> {
        let clip = self.transform.to_clip(point.as_vec3());
        let is_ahead = self.transform.w(clip.distance) > 0.0;
        if is_ahead { Some(self.screen_position(clip).as_dvec2()) } else { None }
    }

    /// The same, unless it is off the picture.
    pub fn project_in_picture(&self, point: DVec3) -> Option<DVec2> {
        self.project(point).filter(|at| at.cmpge(DVec2::ZERO).all() && at.cmplt(self.middle() * 2.0).all())
    }

    /// Along the view axis.
    pub fn distance_to(&self, point: DVec3) -> f64 {
        (point - self.eye).dot(self.basis.forward)
    }

    /// How much of the scene a pixel's height takes in, at a point.
    pub fn pixel_size_at(&self, point: DVec3) -> f64 {
        let w = if self.is_perspective() { self.distance_to(point).abs() } else { 1.0 };
        w / self.scale.y
    }

    #[inline]
    fn screen_position(&self, point: ClipPoint) -> Vec2 {
        let point = self.transform.to_screen(point);
        Vec2::new(point.x, point.y)
    }

    /// Positive if the eye is in front of a plane. An orthographic eye is infinitely far back.
    pub fn eye_height(&self, plane: Plane) -> f64 {
        if self.is_perspective() { plane.height(self.eye) } else { -plane.normal.dot(self.basis.forward) }
    }

    /// A plane of scene space, in screen space (x, y, depth). Projection keeps planes flat and keeps their sides.
    pub fn screen_plane(&self, plane: Plane) -> Plane {
        let aside = dvec2(plane.normal.dot(self.basis.right), -plane.normal.dot(self.basis.up)) / self.scale;
        let ahead = plane.normal.dot(self.basis.forward);
        let at_eye = plane.height(self.eye);
        let (per_depth, constant) = if self.is_perspective() { (-at_eye, ahead) } else { (ahead, at_eye) };
        Plane { normal: aside.extend(per_depth), offset: aside.dot(self.middle()) - constant }
    }

    /// The least distance of any point of a box.
    pub fn nearest_distance(&self, bounds: Aabb) -> f64 {
        let forward = self.basis.forward;
        let to_centre = (bounds.centre().as_dvec3() - self.eye).dot(forward);
        let thickness = forward.abs().dot(bounds.size().as_dvec3());
        to_centre - thickness / 2.0
    }

    /// The pixels whose centres are within `margin` of a box's image, or none if the box is outside the frustum.
    pub fn pixels_under(&self, bounds: Aabb, margin: f64) -> Option<PixelRect> {
        let corners = bounds.corners().map(|corner| self.transform.to_clip(corner));
        if bounds.is_empty() || self.is_outside_frustum(&corners, margin) {
            return None;
        }
        let reaches_behind_eye = corners.iter().any(|corner| self.transform.w(corner.distance) <= 0.0);
        if reaches_behind_eye {
            return Some(self.rect());
        }
        let mut low = Vec2::INFINITY;
        let mut high = Vec2::NEG_INFINITY;
        for corner in corners {
            let position = self.screen_position(corner);
            low = low.min(position);
            high = high.max(position);
        }
        let pixels = PixelRect::of_centres_between(low.as_dvec2() - margin, high.as_dvec2() + margin);
        Some(pixels.intersection(self.rect()))
    }

    /// Whether all the corners are beyond one plane of a frustum that is `margin` pixels wider on each side.
    #[inline]
    fn is_outside_frustum(&self, corners: &[ClipPoint; 8], margin: f64) -> bool {
        let widened = ClipTransform { half_size: self.transform.half_size + margin as f32, ..self.transform };
        let mut common_outcode = u8::MAX;
        for &corner in corners {
            common_outcode &= widened.outcode(corner);
        }
        common_outcode != 0
    }
}

/// The distances of the hither and yon planes. Unless the camera fixes them, they just hold `bounds` between them.
fn near_and_far(camera: &Camera, scene: &Scene, bounds: Aabb) -> (f64, f64) {
    let eye = camera.eye - scene.origin;
    let forward = camera.basis().forward;
    let mut nearest = f64::INFINITY;
    let mut farthest = f64::NEG_INFINITY;
    for corner in bounds.corners() {
        let distance = (corner.as_dvec3() - eye).dot(forward);
        nearest = nearest.min(distance);
        farthest = farthest.max(distance);
    }
    let margin = scene.radius() * 0.02 + (eye.length() + bounds.radius()) * 1e-6;

    // Perspective divides by distance, so its near plane must stay in front of the eye.
    let least_near = match camera.projection {
        Projection::Perspective => (camera.distance().min(scene.radius()) / 200.0).max(LEAST_DISTANCE),
        Projection::Orthographic => f64::NEG_INFINITY,
    };
    let is_usable = |distance: &f64| camera.projection == Projection::Orthographic || *distance >= LEAST_DISTANCE;
    let given_near = camera.near.filter(is_usable);
    let given_far = camera.far.filter(is_usable);
    let most_near = given_far.map_or(f64::INFINITY, |far| far / 2.0);
    let near = given_near.unwrap_or((nearest - margin).max(least_near).min(most_near));

    let least_far = near + near.abs() * 1e-6;
    let far = given_far.unwrap_or(farthest + margin).max(least_far);
    (near, far)
}
