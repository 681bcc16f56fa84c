//! Scenes and views for the tests.

use fearless_simd::Level;
use glam::{DVec3, Vec3, Vec4};
use proptest::collection::{SizeRange, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::camera::{Camera, PixelGrid};
use crate::geometry::PixelRect;
use crate::load::{Progress, Request};
use crate::parallel::NEVER_CANCELLED;
use crate::partition::{Packing, World};
use crate::render::{Frame, FrameRequest, Model, RenderSettings};
use crate::scene::{Alpha, Builder, Corner, Finish, Material, MaterialId, Pose, Texture, TextureMap, VertexColours};

pub(crate) type Triangle = [DVec3; 3];

pub(crate) fn built_in(name: &str) -> Model {
    Model::load(&Request::of(crate::load::builtin::named(name).unwrap()), &Progress::default()).unwrap()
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

/// Triangles, lines and points about the unit cube, with materials and attributes that between them take every stage.
pub(crate) fn every_kind_of_surface() -> World {
    let mut builder = triangles_of_every_material();
    let mut corner = |step: u32| {
        let position = DVec3::from_array([3, 5, 7].map(|rate| f64::from(step * rate).sin()));
        Corner { colour: Some([step as u8, 200, 90, 255]), ..builder.vertex(position).unwrap().into() }
    };
    let corners: Vec<_> = (0..60).map(&mut corner).collect();
    builder.material = MaterialId::DEFAULT;
    builder.polyline(&corners[..10]);
    for &corner in &corners[10..] {
        builder.point(corner);
    }
    World::new(builder.finish(DVec3::Y), Packing::Spatial)
}

/// Among them are glass, cut-outs, textures that are magnified and minified, and vertex colours.
pub(crate) fn triangles_of_every_material() -> Builder {
    let texel =
        |i: usize| [(i * 7) as u8, (i * 3) as u8, (i / 5) as u8, if (i / 3).is_multiple_of(4) { 0 } else { 255 }];
    let texels = || (0..48 * 40).map(texel).collect();
    let map = Some(TextureMap::upright(Texture::new(48, 40, texels()).into()));
    let cut_out = Some(TextureMap::upright(Texture::cut_out(48, 40, texels(), 0.5).into()));
    let plain = Material::default;
    let materials = [
        plain(),
        Material { colour_map: map.clone(), ..plain() },
        Material { colour: Vec4::splat(0.6), alpha: Alpha::Blend, vertex_colours: VertexColours::Multiply, ..plain() },
        Material { colour_map: map.clone(), alpha: Alpha::Blend, ..plain() },
        Material { colour_map: cut_out, alpha: Alpha::Mask(0.5), ..plain() },
        Material {
            emission: Vec3::splat(0.3),
            emission_map: map.clone(),
            alpha_map: map,
            alpha_factor: 0.7,
            ..plain()
        },
        Material { finish: Finish::Unlit, ..plain() },
    ];

    let mut builder = Builder::new();
    builder.begin_object("all", None);
    let materials = materials.map(|material| builder.add_material(material));
    for index in 0..140_u32 {
        let wave = |step: u32, rates: [f64; 3]| DVec3::from_array(rates.map(|rate| (f64::from(step) * rate).sin()));
        let size = if index % 5 == 0 { 0.7 } else { 0.15 };
        let corners = [0, 1, 2].map(|corner| {
            let offset = wave(3 * index + corner, [1.9, 4.3, 8.9]);
            let vertex = builder.vertex(wave(index, [1.3, 2.9, 4.7]) + offset * size).unwrap();
            let colour = (index % 3 == 0).then_some([(index * 50 * corner) as u8, 128, 40, 200]);
            Corner { uv: (index % 9 != 0).then_some(offset.truncate().as_vec2()), colour, ..vertex.into() }
        });
        builder.material = materials[index as usize % materials.len()];
        builder.face(&corners);
    }
    builder
}

pub(crate) fn looking(eye: DVec3, target: DVec3) -> Camera {
    Camera::new(eye.into(), target.into(), [0.0, 1.0, 0.0])
}

pub(crate) fn frame_request(world: &World, camera: &Camera, width: i32, height: i32) -> FrameRequest {
    let settings = RenderSettings { samples: Some(1), ..RenderSettings::default() };
    FrameRequest::new(
        &world.scene,
        camera,
        Pose::default(),
        PixelGrid::square(PixelRect::sized(width, height)),
        settings,
    )
}

pub(crate) fn draw(world: &World, request: &FrameRequest) -> Frame {
    let mut frame = Frame::default();
    frame.draw(world, request, &NEVER_CANCELLED);
    frame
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

/// Vectors of unit length.
pub(crate) fn directions() -> impl Strategy<Value = DVec3> {
    vectors(1.0).prop_filter_map("zero has no direction", DVec3::try_normalize)
}

/// The instruction sets that this processor has.
pub(crate) fn every_level() -> Vec<Level> {
    let best = Level::new();
    let mut levels = vec![Level::baseline()];
    #[cfg(target_arch = "x86_64")]
    {
        levels.extend(best.as_sse4_2().map(Level::Sse4_2));
        levels.extend(best.as_avx2().map(Level::Avx2));
    }
    levels.push(best);
    levels
}
