//! Helpers for the tests of the methods, and proptest strategies for arbitrary scenes and views.

mod agreement;
mod fragments;
mod textbook;
mod trace;
mod tuned;

use glam::DVec3;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;

use super::{Detail, Method, disagreements};
use crate::camera::{Camera, PixelGrid, Projection};
use crate::data::ObjectId;
use crate::fixtures::{Triangle, draw, looking, triangles, vectors};
use crate::geometry::{Pixel, PixelRect, Side};
use crate::partition::World;
use crate::raster::Cull;
use crate::render::{Frame, FrameRequest, RenderSettings};
use crate::scene::{Pose, Section};

/// Draws by a method's plain form, never the tuned z-buffer, and counts all its work.
fn draw_by(method: Method, world: &World, request: &FrameRequest) -> Frame {
    draw(world, &request.by(method, Detail::Counts))
}

/// Returns the pixels at which a method disagrees with the z-buffer.
fn wrong_pixels(method: Method, world: &World, request: &FrameRequest) -> Vec<Pixel> {
    let reference = draw(world, request);
    let frame = draw_by(method, world, request);
    disagreements(&request.geometry_stage(world), [(method, &frame.buffer), (Method::ZBuffer, &reference.buffer)])
}

/// A frame request that has no scene yet.
#[derive(Clone, Debug)]
struct ViewChoices {
    camera: Camera,
    pose: Pose,
    cull: Cull,
    picture: PixelRect,
}

impl ViewChoices {
    pub fn request(&self, world: &World) -> FrameRequest {
        let mut settings = RenderSettings { samples: Some(1), ..RenderSettings::default() };
        settings.visibility.cull = self.cull;
        FrameRequest::new(&world.scene, &self.camera, self.pose.clone(), PixelGrid::square(self.picture), settings)
    }
}

prop_compose! {
    /// Generates views from inside or outside the scene, with any culling. The scene must have at least two objects.
    fn view_choices()(
        camera in cameras(),
        pose in poses(),
        cull in select(&[Cull::None, Cull::Back, Cull::Front, Cull::Auto][..]),
        width in 1..90,
        height in 1..70,
    ) -> ViewChoices {
        ViewChoices { camera, pose, cull, picture: PixelRect::sized(width, height) }
    }
}

prop_compose! {
    fn cameras()(
        eye in vectors(4.0),
        target in vectors(0.5),
        fov in 10.0..100.0,
        projection in prop_oneof![3 => Just(Projection::Perspective), 1 => Just(Projection::Orthographic)],
    ) -> Camera {
        looking(eye, target).with_fov(fov).with_projection(projection)
    }
}

prop_compose! {
    /// Generates poses, of which some move one object and hide another, and some have a section.
    fn poses()(
        offset in option::weighted(0.33, vectors(1.0)),
        section in option::weighted(0.25, (0..3_usize, -0.5..0.5_f32)),
    ) -> Pose {
        let mut pose = Pose::default();
        if let Some(offset) = offset {
            pose.moved.insert(ObjectId(0), offset.as_vec3());
            pose.hidden.insert(ObjectId(1));
        }
        pose.section = section.map(|(axis, at)| Section { axis, at, keeps: Side::Back });
        pose
    }
}

/// Generates `count` triangles of each `size`.
fn mixed_triangles(counts_and_sizes: &[(usize, f64)]) -> impl Strategy<Value = Vec<Triangle>> + use<> {
    let groups: Vec<_> = counts_and_sizes.iter().map(|&(count, size)| triangles(count, size)).collect();
    groups.prop_map(|groups| groups.concat())
}

/// Generates piercing, coplanar, repeated and degenerate triangles. The first lies in the plane x = `eye_x`. It gives a
/// small scene's BSP tree its root, so an eye in that plane is on a splitting plane.
fn awkward_triangles(eye_x: f64) -> impl Strategy<Value = Vec<Triangle>> {
    let piercing = prop_oneof![triangles(6, 0.9), triangles(25, 0.9), triangles(60, 0.9)];
    let mixed = (piercing, triangles(3, 0.9)).prop_map(|(mut all, others)| {
        let [a, b, _] = all[0];
        let repeated = all[1];
        let coplanar = others.into_iter().map(|triangle| triangle.map(|corner| corner.with_z(0.25)));
        all.extend(coplanar);
        all.extend([repeated, [a, a, b], [a, b, a.midpoint(b)], [a; 3]]);
        all
    });
    (triangles(1, 0.9), mixed.prop_shuffle()).prop_map(move |(first, mut all)| {
        all[0] = first[0].map(|corner: DVec3| corner.with_x(eye_x));
        all
    })
}
