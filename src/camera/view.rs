//! A camera set before a scene and a grid of pixels: the way from scene space to the screen and back.
//!
//! The *frustum* is what the view holds: the space between the hither and yon planes and within the four sides.

use glam::{DVec2, DVec3, Vec2, Vec3, dvec2};

use super::{Basis, Camera, Projection};
use crate::geometry::{Aabb, Pixel, PixelRect, Plane, Ray};
use crate::scene::Scene;

/// A point as the eye sees it. Divided by its [`ClipTransform::w`], `x` and `y` are pixels from the picture's middle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ClipPoint {
    pub x: f32,
    pub y: f32,
    /// Along the view axis.
    pub distance: f32,
}

/// A point on the screen, in pixels from the top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ScreenPoint {
    pub x: f32,
    pub y: f32,
    /// Grows with distance, and changes evenly across a flat surface's image: −1/distance under perspective.
    pub depth: f32,
}

/// The pixels of a picture, which on a terminal need not be square.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PixelGrid {
    pub rect: PixelRect,
    /// A pixel's width over its height.
    pub pixel_aspect: f64,
}

impl PixelGrid {
    pub fn square(rect: PixelRect) -> Self {
        Self { rect, pixel_aspect: 1.0 }
    }

    /// The picture's width over its height, as it looks.
    pub fn aspect(self) -> f64 {
        f64::from(self.rect.width()) * self.pixel_aspect / f64::from(self.rect.height())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct View {
    pub width: i32,
    pub height: i32,
    /// How many pixels wide a line or a point is drawn.
    pub line_width: i32,
    /// In scene space.
    pub eye: DVec3,
    pub basis: Basis,
    /// Pixels to a unit across and down; under perspective, at a distance of one.
    pub scale: DVec2,
    pub near: f64,
    pub far: f64,
    pub transform: ClipTransform,
}

/// The projection in `f32`. The tuned z-buffer repeats these sums in the same order, and so gets the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ClipTransform {
    pub projection: Projection,
    /// Taken away before anything is multiplied, which keeps a close-up precise.
    pub eye: Vec3,
    /// The weights that give a clip point's `x`, `y` and `distance`.
    pub rows: [Vec3; 3],
    /// Makes up for the rounding of `eye`.
    pub remainder: Vec3,
    pub half_size: Vec2,
    pub near: f32,
    pub far: f32,
}

impl ClipTransform {
    #[inline]
    pub fn to_clip(self, point: Vec3) -> ClipPoint {
        let from_eye = point - self.eye;
        let row = |i: usize| {
            self.rows[i].x * from_eye.x + self.rows[i].y * from_eye.y + self.rows[i].z * from_eye.z + self.remainder[i]
        };
        ClipPoint { x: row(0), y: row(1), distance: row(2) }
    }

    #[inline]
    pub fn is_perspective(&self) -> bool {
        self.projection == Projection::Perspective
    }

    /// The homogeneous coordinate, *w*.
    #[inline]
    pub fn w(&self, distance: f32) -> f32 {
        if self.is_perspective() { distance } else { 1.0 }
    }

    #[inline]
    pub fn to_screen(self, point: ClipPoint) -> ScreenPoint {
        let shrink = 1.0 / self.w(point.distance);
        let depth = if self.is_perspective() { -shrink } else { point.distance };
        ScreenPoint { x: point.x * shrink + self.half_size.x, y: point.y * shrink + self.half_size.y, depth }
    }

    /// One bit for each plane of the frustum that the point is beyond.
    #[inline]
    pub fn outcode(&self, point: ClipPoint) -> u8 {
        let ClipPoint { x, y, distance } = point;
        let reach = self.half_size * self.w(distance);
        let beyond = [distance < self.near, distance > self.far, x < -reach.x, x > reach.x, y < -reach.y, y > reach.y];
        beyond.iter().fold(0, |code, &is_beyond| code << 1 | u8::from(is_beyond))
    }
}

impl View {
    /// `bounds` holds all that may be drawn.
    pub fn new(camera: &Camera, scene: &Scene, bounds: Aabb, grid: PixelGrid) -> Self {
        let PixelGrid { rect: size, pixel_aspect } = grid;
        let (eye, basis) = (camera.eye - scene.origin, camera.basis());
        let distances = bounds.corners().map(|corner| (corner.as_dvec3() - eye).dot(basis.forward));
        let margin = scene.radius() * 0.02 + eye.length() * 1e-6;
        let nearest = distances.iter().copied().fold(f64::INFINITY, f64::min) - margin;
        let farthest = distances.iter().copied().fold(f64::NEG_INFINITY, f64::max) + margin;
        let (least_near, half_height) = match camera.projection {
            Projection::Perspective => ((camera.distance().min(scene.radius()) / 200.0).max(1e-30), camera.slope()),
            Projection::Orthographic => (f64::NEG_INFINITY, camera.height_at_target() / 2.0),
        };
        let near =
            camera.near.unwrap_or(nearest.max(least_near).min(camera.far.map_or(f64::INFINITY, |far| far / 2.0)));
        let far = camera.far.unwrap_or(farthest).max(near + near.abs() * 1e-6);
        let pixels_a_unit = f64::from(size.height()) / 2.0 / half_height.max(1e-30);
        let transform = ClipTransform { projection: camera.projection, ..ClipTransform::default() };
        let scale = dvec2(pixels_a_unit / pixel_aspect, pixels_a_unit);
        Self { width: size.width(), height: size.height(), line_width: 1, eye, basis, scale, near, far, transform }
            .focused()
    }

    /// The same view with `factor` × `factor` pixels in place of each one.
    pub fn magnified(&self, factor: i32) -> Self {
        let (width, height, line_width) = (self.width * factor, self.height * factor, self.line_width * factor);
        Self { width, height, line_width, scale: self.scale * f64::from(factor), ..self.clone() }.focused()
    }

    fn focused(mut self) -> Self {
        let rows = [self.basis.right * self.scale.x, -self.basis.up * self.scale.y, self.basis.forward];
        let eye = self.eye.as_vec3();
        self.transform = ClipTransform {
            projection: self.transform.projection,
            eye,
            rows: rows.map(DVec3::as_vec3),
            remainder: Vec3::from_array(rows.map(|row| row.dot(eye.as_dvec3() - self.eye) as f32)),
            half_size: self.middle().as_vec2(),
            near: self.near as f32,
            far: self.far as f32,
        };
        self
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

    /// The distance along the view axis that a [`ScreenPoint::depth`] stands for.
    pub fn distance_at(&self, depth: f32) -> f64 {
        if self.is_perspective() { -1.0 / f64::from(depth) } else { depth.into() }
    }

    pub fn depth_at(&self, distance: f64) -> f64 {
        if self.is_perspective() { -1.0 / distance } else { distance }
    }

    /// What a graphics card would store for a distance: 0 on the near plane, 1 on the far one.
    pub fn window_depth(&self, distance: f64) -> f64 {
        let (near, far) = (self.depth_at(self.near), self.depth_at(self.far));
        ((self.depth_at(distance) - near) / (far - near)).clamp(0.0, 1.0)
    }

    pub fn distance_at_window_depth(&self, share: f64) -> f64 {
        // `depth_at` is its own inverse.
        self.depth_at(self.depth_at(self.near) * (1.0 - share) + self.depth_at(self.far) * share)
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

    /// The point of scene space that shows at a pixel with this depth.
    pub fn unproject(&self, pixel: Pixel, depth: f32) -> DVec3 {
        self.ray(pixel.centre()).at(self.distance_at(depth))
    }

    /// Where a point of scene space shows, unless it is behind the eye.
    pub fn locate(&self, point: DVec3) -> Option<DVec2> {
        let clip = self.transform.to_clip(point.as_vec3());
        let ScreenPoint { x, y, .. } = self.transform.to_screen(clip);
        (self.transform.w(clip.distance) > 0.0).then_some(dvec2(x.into(), y.into()))
    }

    /// Positive if the eye is in front of a plane. An orthographic eye is infinitely far back.
    pub fn eye_height(&self, plane: Plane) -> f64 {
        if self.is_perspective() { plane.height(self.eye) } else { -plane.normal.dot(self.basis.forward) }
    }

    /// A plane of scene space, in screen space (x, y, depth). Projection keeps planes flat and keeps their sides.
    pub fn screen_plane(&self, plane: Plane) -> Plane {
        let aside = dvec2(plane.normal.dot(self.basis.right), -plane.normal.dot(self.basis.up)) / self.scale;
        let (ahead, at_eye) = (plane.normal.dot(self.basis.forward), plane.height(self.eye));
        let (per_depth, constant) = if self.is_perspective() { (-at_eye, ahead) } else { (ahead, at_eye) };
        Plane { normal: aside.extend(per_depth), offset: aside.dot(self.middle()) - constant }
    }

    /// The least distance of any point of a box.
    pub fn nearest_of(&self, bounds: Aabb) -> f64 {
        let forward = self.basis.forward;
        (bounds.centre().as_dvec3() - self.eye).dot(forward) - forward.abs().dot(bounds.size().as_dvec3()) / 2.0
    }

    /// The pixels whose centres are within `margin` of a box's image, or none if the box is outside the frustum.
    pub fn pixels_under(&self, bounds: Aabb, margin: f64) -> Option<PixelRect> {
        let corners = bounds.corners().map(|corner| self.transform.to_clip(corner));
        let transform = ClipTransform { half_size: self.transform.half_size + margin as f32, ..self.transform };
        if bounds.is_empty() || corners.iter().fold(u8::MAX, |all, &corner| all & transform.outcode(corner)) != 0 {
            return None;
        }
        if corners.iter().any(|corner| self.transform.w(corner.distance) <= 0.0) {
            return Some(self.rect());
        }
        let on_screen = corners.map(|corner| self.transform.to_screen(corner)).map(|at| Vec2::new(at.x, at.y));
        let low = on_screen.into_iter().fold(Vec2::INFINITY, Vec2::min).as_dvec2();
        let high = on_screen.into_iter().fold(Vec2::NEG_INFINITY, Vec2::max).as_dvec2();
        Some(PixelRect::of_centres_between(low - margin, high + margin).intersection(self.rect()))
    }
}
