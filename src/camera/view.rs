//! A *view* is a camera applied to a scene and a grid of pixels. It projects scene space to the screen, and back.
//!
//! The view *frustum* is the space between the near and far (hither and yon) planes and within the four sides.

use glam::{DVec2, DVec3, Vec2, Vec3, dvec2};

use super::{Basis, Camera, Projection};
use crate::geometry::{Aabb, Pixel, PixelRect, Plane, Ray};
use crate::medium::Medium;
use crate::scene::Scene;

/// The least distance of a clipping plane under perspective. Its reciprocal must fit in an `f32`.
const LEAST_DISTANCE: f64 = 1e-30;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct View {
    pub width: i32,
    pub height: i32,
    /// The widths in pixels at which lines and points are drawn.
    pub line_width: i32,
    pub point_size: i32,
    /// The factor by which the middle of a picture has been [enlarged](Self::enlarged) to fill this view.
    pub enlargement: i32,
    /// The eye's position in scene space.
    pub eye: DVec3,
    pub basis: Basis,
    /// The number of pixels to a unit, across and down. Under perspective it is measured at a distance of one.
    pub scale: DVec2,
    pub near: f64,
    pub far: f64,
    pub transform: ClipTransform,
}

impl View {
    /// Makes the view of a scene. `bounds` must hold everything that may be drawn.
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
            enlargement: 1,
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

    /// Returns the pixels to a unit at the scene's middle. From inside, most of the scene still counts as some way off.
    pub fn scale_at_bulk(&self, scene: &Scene) -> f64 {
        let distance = self.eye.distance(scene.bulk.centre().as_dvec3()).max(scene.radius() / 2.0);
        if self.is_perspective() { self.scale.y / distance } else { self.scale.y }
    }

    /// Returns the same view with `factor` × `factor` pixels in place of each pixel, for supersampling.
    pub fn magnified(&self, factor: i32) -> Self {
        let view = self.resized(self.rect().magnified(factor));
        Self { line_width: self.line_width * factor, point_size: self.point_size * factor, ..view }
    }

    /// Returns a view of the same size, which the middle of this one fills when it is enlarged `factor` times.
    pub fn enlarged(&self, factor: i32) -> Self {
        let mut view = Self { scale: self.scale * f64::from(factor), enlargement: self.enlargement * factor, ..*self };
        view.transform = view.clip_transform(self.transform.projection);
        view
    }

    /// Returns the middle pixel of the block that one pixel has become in an enlarged view, given any pixel of it.
    pub fn block_centre(&self, pixel: Pixel) -> Pixel {
        let factor = f64::from(self.enlargement);
        let original = Pixel::containing((pixel.centre() - self.middle()) / factor + self.middle());
        let centre = (original.centre() - self.middle()) * factor + self.middle();
        Pixel::containing(centre.min(self.middle() * 2.0 - 0.5).max(DVec2::ZERO))
    }

    /// Returns the same view at another resolution, with lines and points one pixel wide.
    pub fn resized(&self, rect: PixelRect) -> Self {
        let mut view = Self { width: rect.width(), height: rect.height(), line_width: 1, point_size: 1, ..*self };
        view.scale *= view.middle() / self.middle().max(DVec2::splat(0.5));
        view.transform = view.clip_transform(self.transform.projection);
        view
    }

    /// Builds the `f32` transform from the other fields.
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

    /// Converts a [`ScreenPoint::depth`] to a distance along the view axis.
    pub fn distance_at(&self, depth: f32) -> f64 {
        if self.is_perspective() { -1.0 / f64::from(depth) } else { depth.into() }
    }

    pub fn depth_at(&self, distance: f64) -> f64 {
        if self.is_perspective() { -1.0 / distance } else { distance }
    }

    /// Returns the depth that a graphics card would store for a distance: 0 on the near plane, and 1 on the far plane.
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

    /// Returns the ray through a point of the screen. Its parameter is the distance along the view axis.
    pub fn ray(&self, through: DVec2) -> Ray {
        let aside = (through - self.middle()) / self.scale;
        let aside = self.basis.right * aside.x - self.basis.up * aside.y;
        match self.transform.projection {
            Projection::Perspective => Ray { origin: self.eye, direction: self.basis.forward + aside },
            Projection::Orthographic => Ray { origin: self.eye + aside, direction: self.basis.forward },
        }
    }

    /// Returns the frustum's corners at a distance along the view axis, clockwise from the picture's top left.
    pub fn section(&self, distance: f64) -> [DVec3; 4] {
        let size = self.middle() * 2.0;
        [DVec2::ZERO, size.with_y(0.0), size, size.with_x(0.0)].map(|corner| self.ray(corner).at(distance))
    }

    /// Returns the scene-space point that shows at a pixel with this depth.
    pub fn unproject(&self, pixel: Pixel, depth: f32) -> DVec3 {
        self.ray(pixel.centre()).at(self.distance_at(depth))
    }

    /// Projects a scene-space point to the screen, unless it is behind the eye.
    pub fn project(&self, point: DVec3) -> Option<DVec2> {
        let clip = self.transform.to_clip(point.as_vec3());
        let is_ahead = self.transform.w(clip.distance) > 0.0;
        if is_ahead { Some(self.screen_position(clip).as_dvec2()) } else { None }
    }

    /// Projects a point to the screen, unless it falls outside the picture.
    pub fn project_in_picture(&self, point: DVec3) -> Option<DVec2> {
        self.project(point).filter(|at| at.cmpge(DVec2::ZERO).all() && at.cmplt(self.middle() * 2.0).all())
    }

    /// Returns a point's distance along the view axis.
    pub fn distance_to(&self, point: DVec3) -> f64 {
        (point - self.eye).dot(self.basis.forward)
    }

    /// Returns a pixel's height in scene units, at a point.
    pub fn pixel_size_at(&self, point: DVec3) -> f64 {
        let w = if self.is_perspective() { self.distance_to(point).abs() } else { 1.0 };
        w / self.scale.y
    }

    #[inline]
    fn screen_position(&self, point: ClipPoint) -> Vec2 {
        let point = self.transform.to_screen(point);
        Vec2::new(point.x, point.y)
    }

    /// Returns a positive number if the eye is in front of a plane. An orthographic eye is infinitely far back.
    pub fn eye_height(&self, plane: Plane) -> f64 {
        if self.is_perspective() { plane.height(self.eye) } else { -plane.normal.dot(self.basis.forward) }
    }

    /// Takes a plane from scene space to screen space (x, y, depth). Projection keeps a plane flat, and keeps its
    /// sides.
    pub fn screen_plane(&self, plane: Plane) -> Plane {
        let aside = dvec2(plane.normal.dot(self.basis.right), -plane.normal.dot(self.basis.up)) / self.scale;
        let ahead = plane.normal.dot(self.basis.forward);
        let at_eye = plane.height(self.eye);
        let (per_depth, constant) = if self.is_perspective() { (-at_eye, ahead) } else { (ahead, at_eye) };
        Plane { normal: aside.extend(per_depth), offset: aside.dot(self.middle()) - constant }
    }

    /// Returns the least distance along the view axis of any point of a box.
    pub fn nearest_distance(&self, bounds: Aabb) -> f64 {
        let forward = self.basis.forward;
        let to_centre = (bounds.centre().as_dvec3() - self.eye).dot(forward);
        let thickness = forward.abs().dot(bounds.size().as_dvec3());
        to_centre - thickness / 2.0
    }

    /// Returns the pixels whose centres are within `margin` of a box's image, or `None` if the box is outside the
    /// frustum.
    pub fn pixels_under(&self, bounds: Aabb, margin: f64) -> Option<PixelRect> {
        let corners = bounds.corners().map(|corner| self.transform.to_clip(corner));
        if bounds.is_empty() || self.is_outside_frustum(&corners, margin) {
            return None;
        }
        let reaches_behind_eye = corners.iter().any(|corner| self.transform.w(corner.distance) <= 0.0);
        if reaches_behind_eye {
            return Some(self.rect());
        }
        let positions = corners.map(|corner| self.screen_position(corner));
        let low = positions.into_iter().fold(Vec2::INFINITY, Vec2::min);
        let high = positions.into_iter().fold(Vec2::NEG_INFINITY, Vec2::max);
        let pixels = PixelRect::of_centres_between(low.as_dvec2() - margin, high.as_dvec2() + margin);
        Some(pixels.intersection(self.rect()))
    }

    /// Returns true if all the corners are beyond one plane of a frustum that is `margin` pixels wider on each side.
    #[inline]
    fn is_outside_frustum(&self, corners: &[ClipPoint; 8], margin: f64) -> bool {
        let widened = ClipTransform { half_size: self.transform.half_size + margin as f32, ..self.transform };
        corners.iter().fold(u8::MAX, |common, &corner| common & widened.outcode(corner)) != 0
    }
}

/// Returns the distances of the near and far planes. Unless the camera fixes them, they just enclose `bounds`.
fn near_and_far(camera: &Camera, scene: &Scene, bounds: Aabb) -> (f64, f64) {
    let eye = camera.eye - scene.origin;
    let forward = camera.basis().forward;
    let distances = bounds.corners().map(|corner| (corner.as_dvec3() - eye).dot(forward));
    let nearest = distances.into_iter().fold(f64::INFINITY, f64::min);
    let farthest = distances.into_iter().fold(f64::NEG_INFINITY, f64::max);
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

/// A cloud with more pixels than this for each point is sparse, and points of a single pixel would be lost.
const SPARSE_CLOUD: usize = 40;
/// The points could cover the square on the cloud's diagonal this many times, because scattered points overlap.
const COVERINGS: f64 = 3.0;
/// A point is never much coarser than a terminal's pixels, of which there are about this many along a side.
const POINTS_ALONG_A_SIDE: f64 = 100.0;

/// Returns the point size, in pixels, that makes a cloud look solid. `scale` is the number of pixels to a unit at the
/// cloud.
fn point_size(scene: &Scene, grid: PixelGrid, scale: f64) -> i32 {
    let count = scene.points.len() - scene.outliers.points;
    if count == 0 {
        return 1;
    }
    let pixels = grid.rect.area();
    let least = if pixels / count > SPARSE_CLOUD { 2 } else { 1 };

    let diagonal = 2.0 * scene.radius() * scale;
    let solid = diagonal * (COVERINGS / count as f64).sqrt();
    let most = (pixels as f64).sqrt() / POINTS_ALONG_A_SIDE;
    (solid.round().min(most) as i32).max(least).max(grid.line_width)
}

/// The size and shape of a picture's pixels, which on a terminal need not be square.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PixelGrid {
    pub rect: PixelRect,
    /// A pixel's width over its height.
    pub pixel_aspect: f64,
    /// The width in pixels of the thinnest line that shows well.
    pub line_width: i32,
    pub medium: Medium,
}

impl PixelGrid {
    pub fn square(rect: PixelRect) -> Self {
        Self { rect, pixel_aspect: 1.0, line_width: 1, medium: Medium::Image }
    }

    /// Returns the picture's width over its height, as it appears.
    pub fn aspect(self) -> f64 {
        f64::from(self.rect.width()) * self.pixel_aspect / f64::from(self.rect.height())
    }
}

/// A point in clip space. Divided by [`ClipTransform::w`], its `x` and `y` are pixels from the picture's middle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ClipPoint {
    pub x: f32,
    pub y: f32,
    /// The distance along the view axis.
    pub distance: f32,
}

/// A point on the screen, in pixels from the top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ScreenPoint {
    pub x: f32,
    pub y: f32,
    /// The depth grows with distance, and is linear across a flat surface's image. Under perspective it is −1/distance.
    pub depth: f32,
}

/// The vertex transform, in `f32`. The tuned z-buffer repeats these sums in the same order, and so gets the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ClipTransform {
    pub projection: Projection,
    /// The eye is subtracted before anything is multiplied, which keeps a close-up precise.
    pub eye: Vec3,
    /// The rows of the matrix that gives a clip point's `x`, `y` and `distance`.
    pub rows: [Vec3; 3],
    /// The correction for rounding `eye` to `f32`.
    pub remainder: Vec3,
    /// Half the picture's size, in pixels.
    pub half_size: Vec2,
    pub near: f32,
    pub far: f32,
}

impl ClipTransform {
    #[inline]
    pub fn to_clip(self, point: Vec3) -> ClipPoint {
        let from_eye = point - self.eye;
        let coordinate = |i: usize| {
            let row = self.rows[i];
            row.x * from_eye.x + row.y * from_eye.y + row.z * from_eye.z + self.remainder[i]
        };
        ClipPoint { x: coordinate(0), y: coordinate(1), distance: coordinate(2) }
    }

    #[inline]
    pub fn is_perspective(&self) -> bool {
        self.projection == Projection::Perspective
    }

    /// Returns the homogeneous coordinate, *w*.
    #[inline]
    pub fn w(&self, distance: f32) -> f32 {
        if self.is_perspective() { distance } else { 1.0 }
    }

    #[inline]
    pub fn to_screen(self, point: ClipPoint) -> ScreenPoint {
        let inverse_w = 1.0 / self.w(point.distance);
        let depth = if self.is_perspective() { -inverse_w } else { point.distance };
        ScreenPoint { x: point.x * inverse_w + self.half_size.x, y: point.y * inverse_w + self.half_size.y, depth }
    }

    /// Returns the Cohen–Sutherland outcode: one bit for each plane of the frustum that the point is beyond.
    #[inline]
    pub fn outcode(&self, point: ClipPoint) -> u8 {
        let ClipPoint { x, y, distance } = point;
        let edge = self.half_size * self.w(distance);
        let beyond = [distance < self.near, distance > self.far, x < -edge.x, x > edge.x, y < -edge.y, y > edge.y];
        beyond.iter().fold(0, |code, &is_beyond| code << 1 | u8::from(is_beyond))
    }
}

/// The rays through a view's pixels, in `f32`. Under perspective they share an origin, and otherwise a direction.
#[derive(Clone, Copy)]
pub(crate) struct PrimaryRays {
    pub is_perspective: bool,
    pub eye: Vec3,
    /// The error of rounding `eye` to `f32`.
    pub eye_remainder: Vec3,
    pub forward: Vec3,
    /// How far the direction or the origin moves from one pixel to the next.
    pub per_x: Vec3,
    pub per_y: Vec3,
    /// Half the picture's size, in pixels.
    pub half_size: Vec2,
}

impl PrimaryRays {
    pub fn of(view: &View) -> Self {
        Self {
            is_perspective: view.is_perspective(),
            eye: view.transform.eye,
            eye_remainder: (view.eye - view.transform.eye.as_dvec3()).as_vec3(),
            forward: view.basis.forward.as_vec3(),
            per_x: (view.basis.right / view.scale.x).as_vec3(),
            per_y: (-view.basis.up / view.scale.y).as_vec3(),
            half_size: view.transform.half_size,
        }
    }
}
