//! Scenes and views for the tests.

use glam::{DVec3, Vec4};
use proptest::collection::{SizeRange, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::camera::{Camera, PixelGrid};
use crate::geometry::PixelRect;
use crate::load::{Progress, Request};
use crate::parallel::NEVER_CANCELLED;
use crate::partition::{Packing, World};
use crate::render::{Frame, FrameRequest, Model, RenderSettings};
use crate::scene::{Alpha, Builder, Material, MaterialId, Pose};

pub(crate) type Triangle = [DVec3; 3];

pub(crate) fn built_in(name: &str) -> Model {
    Model::load(&Request::of(crate::builtin::named(name).unwrap()), &Progress::default()).unwrap()
}

/// Every ten triangles are an object, and those that `is_glass` names are translucent.
pub(crate) fn world_of(triangles: &[Triangle], is_glass: impl Fn(usize) -> bool) -> World {
    world_in_parts_of(10, triangles, is_glass)
}

pub(crate) fn world_in_parts_of(size: usize, triangles: &[Triangle], is_glass: impl Fn(usize) -> bool) -> World {
    let mut builder = Builder::new();
    let glass = builder.add_material(Material {
        colour: Vec4::new(0.2, 0.4, 1.0, 0.5),
        alpha: Alpha::Blend,
        ..Material::default()
    });
    for (index, corners) in triangles.iter().enumerate() {
        if index % size == 0 {
            builder.begin_object(&format!("part {}", index / size), None);
        }
        builder.material = if is_glass(index) { glass } else { MaterialId::DEFAULT };
        let corners = corners.map(|corner| builder.vertex(corner).unwrap().into());
        builder.face(&corners);
    }
    World::new(builder.finish(DVec3::Y), Packing::Spatial)
}

pub(crate) fn random_vector(random: &mut fastrand::Rng) -> DVec3 {
    DVec3::from_array([(); 3].map(|()| random.f64() * 2.0 - 1.0))
}

pub(crate) fn random_triangles(random: &mut fastrand::Rng, count: usize, size: f64) -> Vec<Triangle> {
    let triangle = |_| {
        let centre = random_vector(random);
        [(); 3].map(|()| centre + random_vector(random) * size)
    };
    (0..count).map(triangle).collect()
}

pub(crate) fn looking(eye: DVec3, target: DVec3) -> Camera {
    Camera::new(eye.into(), target.into(), [0.0, 1.0, 0.0])
}

pub(crate) fn shot(world: &World, camera: &Camera, width: i32, height: i32) -> FrameRequest {
    let settings = RenderSettings { samples: Some(1), ..RenderSettings::default() };
    FrameRequest::new(
        &world.scene,
        camera,
        Pose::default(),
        PixelGrid::square(PixelRect::sized(width, height)),
        settings,
    )
}

pub(crate) fn draw(world: &World, shot: &FrameRequest) -> Frame {
    let mut rendering = Frame::default();
    rendering.draw(world, shot, &NEVER_CANCELLED);
    rendering
}

/// A property's cases are the same on every run, and a failure is shrunk and printed, never stored.
pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..ProptestConfig::default() }
}

/// Vectors within `reach` of zero along each axis.
pub(crate) fn vectors(reach: f64) -> impl Strategy<Value = DVec3> + Clone {
    [-reach..reach, -reach..reach, -reach..reach].prop_map(DVec3::from_array)
}

/// Triangles about the unit cube, whose corners are within `size` of a centre.
pub(crate) fn triangles(count: impl Into<SizeRange>, size: f64) -> impl Strategy<Value = Vec<Triangle>> {
    let offsets = [vectors(size), vectors(size), vectors(size)];
    let triangle = (vectors(1.0), offsets).prop_map(|(centre, offsets)| offsets.map(|offset| centre + offset));
    vec(triangle, count)
}
