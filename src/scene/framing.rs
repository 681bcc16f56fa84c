//! Placing the camera so that a model fills the view.

use glam::{DVec2, DVec3};

use super::{Camera, ObjectId, Pose, Primitives, Projection, Scene, Viewpoint};

/// What the user has said about the first view. The rest follows from the scene.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Framing {
    pub eye: Option<DVec3>,
    pub target: Option<DVec3>,
    pub up: Option<DVec3>,
    pub fov: Option<f64>,
    pub projection: Projection,
    pub near: Option<f64>,
    pub far: Option<f64>,
}

impl Framing {
    /// The camera for a view of this width over height: from three quarters and filled, unless told otherwise.
    pub fn camera(&self, scene: &Scene, pose: &Pose, aspect: f64) -> Camera {
        let plain = Camera::new([0.0, 0.0, 1.0], [0.0; 3], self.up.unwrap_or(scene.up).into());
        let mut camera = Camera {
            fov: self.fov.unwrap_or(plain.fov),
            projection: self.projection,
            near: self.near,
            far: self.far,
            ..plain
        };
        if let Some(eye) = self.eye {
            let centre = scene.to_file_space(scene.bounds.centre());
            let target = self.target.unwrap_or(if centre == eye { eye + DVec3::X * scene.radius() } else { centre });
            return Camera { eye, target, ..camera };
        }
        camera.look_from(Viewpoint::ThreeQuarter);
        camera.fit(scene, pose, aspect, |_| true);
        camera.shift(self.target.map_or(DVec3::ZERO, |target| target - camera.target));
        camera
    }
}

impl Camera {
    /// Keeps the direction of view, and moves until the chosen objects fill a view of this width over height.
    pub(crate) fn fit(&mut self, scene: &Scene, pose: &Pose, aspect: f64, chosen: impl Fn(ObjectId) -> bool) {
        const FILLED: f64 = 0.92;
        let frame = self.frame();
        let slopes = DVec2::new(aspect, 1.0) * self.slope() * FILLED;
        let widening = if self.projection == Projection::Perspective { slopes } else { DVec2::ZERO };
        // Push each side of the view inwards until it touches a vertex.
        let (mut low, mut high) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
        let mut touch = |point: DVec3| {
            let (across, depth) = (DVec2::new(point.dot(frame.right), point.dot(frame.up)), point.dot(frame.forward));
            low = low.min((across + widening * depth).extend(depth));
            high = high.max((across - widening * depth).extend(depth));
        };
        let chosen = |object| pose.shows(object) && chosen(object);
        sample_vertices(scene, &scene.triangles, pose, &chosen, &mut touch);
        sample_vertices(scene, &scene.lines, pose, &chosen, &mut touch);
        sample_vertices(scene, &scene.points, pose, &chosen, &mut touch);
        if !low.is_finite() {
            return;
        }
        let middle = low.midpoint(high);
        let needed = ((high - low).truncate() / 2.0 / slopes).max_element();
        let distance = if self.projection == Projection::Perspective { middle.z + needed } else { needed };
        // The target lies at the model's middle depth, so that it turns in place; the eye stays clear of its front.
        let clear = if self.projection == Projection::Perspective { (high.z - low.z) * 0.55 } else { 0.0 };
        let distance =
            Some(distance.max(clear)).filter(|&distance| distance > scene.radius() * 1e-9).unwrap_or(scene.radius());
        self.target = scene.origin + frame.right * middle.x + frame.up * middle.y + frame.forward * middle.z;
        self.eye = self.target - frame.forward * distance;
    }
}

/// Visits the corners of the chosen objects: all of a small run, and enough of a huge one to find its outline.
fn sample_vertices<const N: usize>(
    scene: &Scene,
    primitives: &Primitives<N>,
    pose: &Pose,
    chosen: &impl Fn(ObjectId) -> bool,
    visit: &mut impl FnMut(DVec3),
) {
    const ENOUGH: usize = 100_000;
    for run in primitives.runs.iter().filter(|run| chosen(run.object)) {
        let offset = pose.offset(run.object);
        let stride = (primitives.len() / ENOUGH).min(run.range().len() / 1000) + 1;
        for &corners in primitives.corners[run.range()].iter().step_by(stride) {
            scene.positions_of(corners).iter().for_each(|&position| visit((position + offset).as_dvec3()));
        }
    }
}
