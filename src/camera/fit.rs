//! Zoom to fit: moves the camera until a model fills the view, from one side or from every side of a turntable.
//!
//! Each side of the frustum is pushed inwards until it touches a vertex. The eye goes where opposite sides meet.

use std::f64::consts::TAU;

use glam::{DQuat, DVec2, DVec3, Vec3};

use super::{Basis, Camera, Projection};
use crate::data::{ObjectId, Primitives};
use crate::geometry::Aabb;
use crate::scene::{Pose, Scene};
use crate::simd::prefetch_at;

/// The model fills this fraction of the view's width or height.
const FRACTION_FILLED: f64 = 0.92;
/// Samples of these sizes are enough to find the outline of a scene, and of one run in it.
const ENOUGH_OF_A_SCENE: usize = 100_000;
const ENOUGH_OF_A_RUN: usize = 1000;
const PREFETCH_DISTANCE: usize = 16;
/// A sample may miss this fraction of the model's size, which the picture's margin absorbs.
const MISSED_BY_A_SAMPLE: f32 = 0.02;

/// Chooses how much of a model a view is fitted to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Fit {
    /// Frames the model without the stray points, tiny parts or sky that lie far from it.
    #[default]
    Bulk,
    /// Frames everything, however small that makes the model.
    All,
}

impl Fit {
    pub(crate) fn bounds_of(self, scene: &Scene) -> Aabb {
        match self {
            Self::Bulk => scene.bulk,
            Self::All => scene.bounds,
        }
    }
}

impl Camera {
    /// Moves the camera, without turning it, until the chosen objects fill a view. `aspect` is the view's width over
    /// its height.
    pub(crate) fn fit(&mut self, scene: &Scene, pose: &Pose, aspect: f64, fit: Fit, chosen: impl Fn(ObjectId) -> bool) {
        let basis = self.basis();
        let slopes = DVec2::new(aspect, 1.0) * self.tan_half_fov() * FRACTION_FILLED;
        let is_perspective = self.projection == Projection::Perspective;

        let mut frustum = BoundingFrustum::empty(basis, if is_perspective { slopes } else { DVec2::ZERO });
        let is_included = |object| pose.shows(object) && chosen(object);
        frustum.include_scene(scene, pose, fit.bounds_of(scene), &is_included);
        // The chosen objects may all be outliers.
        if frustum.is_empty() {
            frustum.include_scene(scene, pose, scene.bounds, &is_included);
        }
        if frustum.is_empty() {
            return;
        }

        let middle = frustum.low.midpoint(frustum.high);
        let size = frustum.high - frustum.low;
        let mut distance = (size.truncate() / 2.0 / slopes).max_element();
        if is_perspective {
            let clear_of_the_front = size.z * 0.55;
            distance = (middle.z + distance).max(clear_of_the_front);
        }
        // A lone point fits at any distance.
        let distance = if distance > scene.radius() * 1e-9 { distance } else { scene.radius() };

        // The target lies at the model's middle depth, so that it turns in place.
        self.target = scene.origin + basis.right * middle.x + basis.up * middle.y + basis.forward * middle.z;
        self.eye = self.target - basis.forward * distance;

        // A scan's bulk has an arbitrary outline, whose middle may lie far below the ground, so the scan's core is the
        // target.
        let is_as_read = |object| is_included(object) && pose.offset(object) == Vec3::ZERO;
        if let Some(core) = scene.core.filter(|_| fit == Fit::Bulk && scene.drawn_objects().all(is_as_read)) {
            self.shift(scene.to_file_space(core) - self.target);
        }
    }
}

/// The smallest frustum of a given direction and shape that holds some points.
struct BoundingFrustum {
    basis: Basis,
    /// The rates at which the sides move apart with depth, across and upwards.
    slopes: DVec2,
    /// The positions of the left and bottom sides at a depth of zero, and the least depth.
    low: DVec3,
    /// The positions of the right and top sides at a depth of zero, and the greatest depth.
    high: DVec3,
}

impl BoundingFrustum {
    fn empty(basis: Basis, slopes: DVec2) -> Self {
        Self { basis, slopes, low: DVec3::INFINITY, high: DVec3::NEG_INFINITY }
    }

    fn is_empty(&self) -> bool {
        !self.low.is_finite()
    }

    #[inline]
    fn include(&mut self, point: DVec3) {
        let across = DVec2::new(point.dot(self.basis.right), point.dot(self.basis.up));
        let depth = point.dot(self.basis.forward);
        self.low = self.low.min((across + self.slopes * depth).extend(depth));
        self.high = self.high.max((across - self.slopes * depth).extend(depth));
    }

    /// Grows to hold the included objects' corners, except those that lie outside `within` before the objects are
    /// moved.
    fn include_scene(&mut self, scene: &Scene, pose: &Pose, within: Aabb, is_included: &dyn Fn(ObjectId) -> bool) {
        let objects = scene.object_ids().filter(|&object| is_included(object));
        let whole = objects.fold(Aabb::EMPTY, |whole, object| whole.union(scene.object(object).bounds));
        for sampling in [Sampling::Even, Sampling::Every] {
            let mut reached = Aabb::EMPTY;
            let mut include = |object, position| {
                if within.contains(position) {
                    self.include((position + pose.offset(object)).as_dvec3());
                    reached = reached.union(Aabb::around([position]));
                }
            };
            sampling.visit(scene, &scene.triangles, is_included, &mut include);
            sampling.visit(scene, &scene.lines, is_included, &mut include);
            sampling.visit(scene, &scene.points, is_included, &mut include);

            // A sample may miss a thin mast or a few distant points, and then every corner is visited.
            let reached = reached.grown(reached.size().max_element() * MISSED_BY_A_SAMPLE);
            if reached.encloses(whole.intersection(within)) {
                return;
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Sampling {
    /// Visits every corner of a small run, and an even sample of a huge one.
    Even,
    Every,
}

impl Sampling {
    fn visit<const N: usize>(
        self,
        scene: &Scene,
        primitives: &Primitives<N>,
        is_included: impl Fn(ObjectId) -> bool,
        mut visit: impl FnMut(ObjectId, Vec3),
    ) {
        for run in primitives.runs.iter().filter(|run| is_included(run.object)) {
            let stride = match self {
                Self::Even => (primitives.len() / ENOUGH_OF_A_SCENE).min(run.range().len() / ENOUGH_OF_A_RUN) + 1,
                Self::Every => 1,
            };
            let mut later = primitives.corners[run.range()].iter().step_by(stride).skip(PREFETCH_DISTANCE);
            for &corners in primitives.corners[run.range()].iter().step_by(stride) {
                if let Some(&later) = later.next() {
                    prefetch_at(&scene.positions, later);
                }
                for position in scene.positions_of(corners) {
                    visit(run.object, position);
                }
            }
        }
    }
}

/// A model that will turn is fitted from this many sides.
const SIDES_FITTED: u32 = 12;

impl Camera {
    /// Returns cameras that circle the target about the up axis in equal steps, and end at this camera.
    pub(crate) fn circle(self, steps: u32) -> impl Iterator<Item = Self> {
        (0..steps).rev().map(move |steps_left| self.turned(TAU * f64::from(steps_left) / f64::from(steps)))
    }

    /// Turns the eye about the up axis. An angle of zero returns exactly the same camera, with no rounding.
    fn turned(self, radians: f64) -> Self {
        if radians == 0.0 {
            return self;
        }
        let turn = DQuat::from_axis_angle(self.up, radians);
        Self { eye: self.target + turn * (self.eye - self.target), ..self }
    }

    /// Returns a distance from the target at which the model stays in the picture from every side. It is never less
    /// than the present one.
    pub(super) fn distance_to_turn_at(&self, scene: &Scene, pose: &Pose, aspect: f64, fit: Fit) -> f64 {
        let mut distance = self.distance();
        for mut fitted in self.circle(SIDES_FITTED) {
            fitted.fit(scene, pose, aspect, fit, |_| true);
            distance = distance.max(fitted.distance_when_aimed_at(self.target, aspect));
        }
        distance
    }

    /// Returns how far from `point` the camera must be, once it is moved to aim at it, to see all that it sees now.
    fn distance_when_aimed_at(&self, point: DVec3, aspect: f64) -> f64 {
        let basis = self.basis();
        let off_centre = point - self.target;
        let across = off_centre.dot(basis.right).abs() / aspect;
        let upwards = off_centre.dot(basis.up).abs();
        let ahead = (point - self.eye).dot(basis.forward);
        ahead + across.max(upwards) / self.tan_half_fov()
    }
}
