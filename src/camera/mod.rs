//! The camera, the ways in which a user moves it, and the projection from a scene to the screen.
//!
//! A [`View`] takes a point from scene space through two more spaces:
//!
//! - *clip space*, [`ClipPoint`]: seen from the eye, before the division by distance;
//! - *screen space*, [`ScreenPoint`]: pixels across and down, and a depth.

mod fit;
mod framing;
mod view;

pub use fit::Fit;
pub(crate) use framing::Framing;
use glam::{DQuat, DVec2, DVec3};
pub(crate) use view::{ClipPoint, ClipTransform, PixelGrid, PrimaryRays, ScreenPoint, View};

use crate::data::LARGEST_COORDINATE;

/// A view straight up or down has no right-hand direction, so orbiting stops just short of it.
const STEEPEST_DEGREES: f64 = 89.999;

/// The way in which lines of sight leave the camera.
///
/// ```
/// use hither::{Camera, Projection};
///
/// let plan = Camera::new([0.0, 0.0, 9.0], [0.0; 3], [0.0, 1.0, 0.0]).with_projection(Projection::Orthographic);
/// assert_eq!(plan.projection().to_string(), "orthographic");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Projection {
    /// Lines of sight leave from one point, so distant things look smaller.
    #[default]
    Perspective,
    /// Lines of sight are parallel. The view is as large as the perspective view is at the target.
    Orthographic,
}

/// A point of view, in the model's own right-handed coordinates.
///
/// A change by an amount that is not finite is ignored.
///
/// ```
/// let mut camera = hither::Camera::new([0.0, -8.0, 0.0], [0.0; 3], [0.0, 0.0, 1.0]).with_fov(30.0).with_near(Some(0.5));
/// camera.zoom(2.0);
/// assert_eq!(camera.eye(), [0.0, -4.0, 0.0]);
/// assert_eq!((camera.up(), camera.fov(), camera.near(), camera.far()), ([0.0, 0.0, 1.0], 30.0, Some(0.5), None));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub(crate) eye: DVec3,
    pub(crate) target: DVec3,
    pub(crate) up: DVec3,
    /// The vertical field of view, in degrees.
    pub(crate) fov: f64,
    pub(crate) projection: Projection,
    /// The near and far (hither and yon) planes. Each follows the scene unless it is given.
    pub(crate) near: Option<f64>,
    pub(crate) far: Option<f64>,
}

/// The camera's own axes, of unit length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Basis {
    pub right: DVec3,
    pub up: DVec3,
    pub forward: DVec3,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Viewpoint {
    ThreeQuarter,
    Front,
    Back,
    Side,
    OtherSide,
    Top,
    Bottom,
}

impl Camera {
    pub(crate) const NARROWEST_FOV: f64 = 0.01;
    pub(crate) const WIDEST_FOV: f64 = 179.0;

    /// Makes a perspective camera at `eye` that looks at `target`, with a vertical field of view of 45°.
    pub fn new(eye: [f64; 3], target: [f64; 3], up: [f64; 3]) -> Self {
        Self {
            eye: eye.into(),
            target: target.into(),
            up: DVec3::from(up).normalize_or(DVec3::Y),
            fov: 45.0,
            projection: Projection::Perspective,
            near: None,
            far: None,
        }
    }

    /// Sets the vertical field of view, which is kept between 0.01° and 179°.
    #[must_use]
    pub fn with_fov(self, degrees: f64) -> Self {
        if degrees.is_finite() {
            Self { fov: degrees.clamp(Self::NARROWEST_FOV, Self::WIDEST_FOV), ..self }
        } else {
            self
        }
    }

    /// Sets the projection.
    #[must_use]
    pub fn with_projection(self, projection: Projection) -> Self {
        Self { projection, ..self }
    }

    /// Sets the up direction, which is also the axis that the camera orbits. The eye and the target do not move.
    #[must_use]
    pub fn with_up(self, up: [f64; 3]) -> Self {
        Self { up: DVec3::from(up).normalize_or(self.up), ..self }
    }

    /// Sets the near plane: the distance along the view axis before which nothing is drawn. With `None`, or under
    /// perspective with a distance that is not above 0, the plane follows the model.
    #[must_use]
    pub fn with_near(self, near: Option<f64>) -> Self {
        if near.is_none_or(is_usable) { Self { near, ..self } } else { self }
    }

    /// Sets the far plane: the distance beyond which nothing is drawn. It follows the model as [the near
    /// plane](Self::with_near) does.
    #[must_use]
    pub fn with_far(self, far: Option<f64>) -> Self {
        if far.is_none_or(is_usable) { Self { far, ..self } } else { self }
    }

    /// Returns the camera's position.
    pub fn eye(&self) -> [f64; 3] {
        self.eye.into()
    }

    /// Returns the point that the camera looks at and orbits.
    pub fn target(&self) -> [f64; 3] {
        self.target.into()
    }

    /// Returns the up direction, as a unit vector.
    pub fn up(&self) -> [f64; 3] {
        self.up.into()
    }

    /// Returns the vertical field of view, in degrees.
    pub fn fov(&self) -> f64 {
        self.fov
    }

    /// Returns the projection.
    pub fn projection(&self) -> Projection {
        self.projection
    }

    /// Returns the distance of the near plane, if it was set.
    pub fn near(&self) -> Option<f64> {
        self.near
    }

    /// Returns the distance of the far plane, if it was set.
    pub fn far(&self) -> Option<f64> {
        self.far
    }

    /// Moves the eye around the target, by these angles in degrees to the right and upwards.
    pub fn orbit(&mut self, right: f64, up: f64) {
        let degrees = DVec2::new(right, up);
        if degrees.is_finite() {
            self.orbit_about(self.target, degrees);
        }
    }

    /// Makes the model look `factor` times as large, by moving the eye towards the target. The factor must be above 0.
    pub fn zoom(&mut self, factor: f64) {
        if factor > 0.0 {
            self.zoom_towards(self.target, factor);
        }
    }

    /// Slides the camera to the right and upwards, by these fractions of the view's height.
    pub fn pan(&mut self, right: f64, up: f64) {
        let basis = self.basis();
        let offset = (basis.right * right + basis.up * up) * self.height_at_target();
        if offset.is_finite() {
            self.shift(offset);
        }
    }

    pub(crate) fn basis(&self) -> Basis {
        let forward = (self.target - self.eye).normalize_or(DVec3::NEG_Z);
        let right = forward.cross(self.up).try_normalize().unwrap_or_else(|| ground_axes(self.up).right);
        Basis { right, up: right.cross(forward), forward }
    }

    pub(crate) fn distance(&self) -> f64 {
        self.eye.distance(self.target)
    }

    /// Returns the angle of the eye above the target, in degrees.
    fn elevation(&self) -> f64 {
        (-self.basis().forward.dot(self.up)).clamp(-1.0, 1.0).asin().to_degrees()
    }

    /// Returns half the view's height at one unit from the eye.
    pub(crate) fn tan_half_fov(&self) -> f64 {
        (self.fov / 2.0).to_radians().tan()
    }

    pub(crate) fn height_at_target(&self) -> f64 {
        2.0 * self.distance() * self.tan_half_fov()
    }

    pub(crate) fn shift(&mut self, offset: DVec3) {
        self.eye += offset;
        self.target += offset;
    }

    /// Turns the whole camera about a point, which stays where it is on the screen.
    pub(crate) fn orbit_about(&mut self, pivot: DVec3, degrees: DVec2) {
        let basis = self.basis();
        let elevation = self.elevation();
        let rise = (elevation + degrees.y).clamp(-STEEPEST_DEGREES, STEEPEST_DEGREES) - elevation;
        let yaw = DQuat::from_axis_angle(self.up, degrees.x.to_radians());
        let pitch = DQuat::from_axis_angle(basis.right, -rise.to_radians());
        let turn = yaw * pitch;
        self.eye = pivot + turn * (self.eye - pivot);
        self.target = pivot + turn * (self.target - pivot);
    }

    /// Zooms so that `point` stays where it is on the screen.
    pub(crate) fn zoom_towards(&mut self, point: DVec3, factor: f64) {
        let eye = point + (self.eye - point) / factor;
        let target = point + (self.target - point) / factor;
        // Any nearer, rounding would lose the direction from the eye to the target.
        let least_distance = target.length() * 1e-12 + 1e-25;
        if (least_distance..1e20).contains(&eye.distance(target)) {
            self.eye = eye;
            self.target = target;
        }
    }

    /// Moves to a standard side of the target, at the same distance.
    pub(crate) fn look_from(&mut self, viewpoint: Viewpoint) {
        let degrees = match viewpoint {
            Viewpoint::ThreeQuarter => DVec2::new(30.0, 22.0),
            Viewpoint::Front => DVec2::ZERO,
            Viewpoint::Side => DVec2::new(90.0, 0.0),
            Viewpoint::Top => DVec2::new(0.0, 90.0),
            Viewpoint::Back => DVec2::new(180.0, 0.0),
            Viewpoint::OtherSide => DVec2::new(-90.0, 0.0),
            Viewpoint::Bottom => DVec2::new(0.0, -90.0),
        };
        self.eye = self.target - ground_axes(self.up).forward * self.distance();
        self.orbit_about(self.target, degrees);
    }
}

fn is_usable(distance: f64) -> bool {
    distance.abs() < LARGEST_COORDINATE
}

/// Returns the axes of the front view. With Y up it looks along −Z; with Z up it looks along +Y, as in CAD.
fn ground_axes(up: DVec3) -> Basis {
    let right = DVec3::X.reject_from_normalized(up).try_normalize().unwrap_or(DVec3::Y);
    Basis { right, up, forward: up.cross(right) }
}
