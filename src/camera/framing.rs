//! Placing the camera so that a model fills the view.

use glam::{DVec2, DVec3};

use super::{Camera, Projection, Viewpoint};
use crate::scene::{ObjectId, Pose, Primitives, Scene};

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
        // A part with a flat back would show as a blank outline, so that one is seen from behind.
        let mut behind = camera;
        behind.orbit(180.0, 0.0);
        if blankness(scene, &camera) > 0.7 && blankness(scene, &behind) < 0.5 {
            camera = behind;
        }
        camera.fit(scene, pose, aspect, |_| true);
        camera.shift(self.target.map_or(DVec3::ZERO, |target| target - camera.target));
        camera
    }
}

impl Camera {
    /// Keeps the direction of view, and moves until the chosen objects fill a view of this width over height.
    pub(crate) fn fit(&mut self, scene: &Scene, pose: &Pose, aspect: f64, chosen: impl Fn(ObjectId) -> bool) {
        const FILLED: f64 = 0.92;
        let basis = self.basis();
        let slopes = DVec2::new(aspect, 1.0) * self.slope() * FILLED;
        let widening = if self.projection == Projection::Perspective { slopes } else { DVec2::ZERO };
        // Push each side of the view inwards until it touches a vertex.
        let (mut low, mut high) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
        let mut touch = |point: DVec3| {
            let (across, depth) = (DVec2::new(point.dot(basis.right), point.dot(basis.up)), point.dot(basis.forward));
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
        self.target = scene.origin + basis.right * middle.x + basis.up * middle.y + basis.forward * middle.z;
        self.eye = self.target - basis.forward * distance;
    }
}

/// How much of what is turned to a camera faces along one and the same axis, from 0 to 1.
fn blankness(scene: &Scene, camera: &Camera) -> f64 {
    const ENOUGH: usize = 20_000;
    let (forward, mut along_axes, mut total) = (camera.basis().forward, DVec3::ZERO, 0.0);
    for index in (0..scene.triangles.len()).step_by(scene.triangles.len() / ENOUGH + 1) {
        let [a, b, c] = scene.triangle(index).map(DVec3::from);
        let normal = (b - a).cross(c - a);
        let (seen, axis) = ((-normal.dot(forward)).max(0.0), normal.abs().max_position());
        along_axes[axis] += if normal[axis].abs() > 0.999 * normal.length() { seen } else { 0.0 };
        total += seen;
    }
    if total > 0.0 { along_axes.max_element() / total } else { 1.0 }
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

#[cfg(all(test, feature = "obj"))]
mod tests {
    use crate::Model;

    #[test]
    fn a_flat_back_is_turned_away_but_a_flat_model_is_seen_from_the_front() {
        let base = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nv 0 0 -0.3\nf 1 2 3 4\n";
        let side_seen = |text: String| Model::from_bytes("m.obj", text).unwrap().camera(1, 1).eye()[2].signum();
        assert_eq!(side_seen(base.to_owned()), 1.0);
        assert_eq!(side_seen(format!("{base}f 2 1 5\nf 3 2 5\nf 4 3 5\nf 1 4 5\n")), -1.0);
    }
}
