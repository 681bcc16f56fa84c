//! The tuned z-buffer against plainer ways of drawing the same thing.

use glam::DVec3;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;

use super::draw_by;
use super::strategies::{mixed_triangles, view_choices};
use crate::fixtures::{
    built_in, directions, draw, every_level, frame_request, looking, seeded, vectors, world_in_parts_of,
};
use crate::geometry::Pixel;
use crate::load::{Input, Progress, Request};
use crate::partition::{Packing, World};
use crate::pick::fragments_at;
use crate::raster::{Cull, Fragment, GeometryStage};
use crate::render::{Frame, FrameRequest, Model};
use crate::scene::PrimitiveId;
use crate::visibility::tuned::{Faces, Wireframe, draw_edges, draw_with};
use crate::visibility::{Method, VisibilityBuffer, disagreements};

/// One for each instruction set.
const BAND_COUNTS: [i32; 4] = [1, 7, 2, 3];

/// Everything in a buffer: at each pixel the opaque fragment, and then the translucent ones.
fn fragments(buffer: &VisibilityBuffer) -> Vec<(Pixel, Fragment)> {
    let mut all = Vec::new();
    for y in buffer.extent().rows() {
        let row = buffer.row(y);
        for (index, x) in buffer.extent().columns().enumerate() {
            let pixel = Pixel { x, y };
            let opaque = Fragment { depth: row.depths[index], primitive: PrimitiveId(row.primitives[index]) };
            if opaque.depth != f32::INFINITY {
                all.push((pixel, opaque));
            }
            for &translucent in row.translucent.get(index).into_iter().flatten() {
                all.push((pixel, translucent));
            }
        }
    }
    all
}

fn cleared_for(stage: &GeometryStage) -> VisibilityBuffer {
    let mut buffer = VisibilityBuffer::default();
    buffer.clear(stage);
    buffer
}

fn edge_by_edge(stage: &GeometryStage) -> VisibilityBuffer {
    let mut buffer = cleared_for(stage);
    for triangle in stage.triangles() {
        draw_edges(stage, triangle.primitive, triangle.state, &mut buffer.as_band());
    }
    buffer
}

fn draw_on_threads(threads: usize, world: &World, request: &FrameRequest) -> Frame {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    pool.install(|| draw(world, request))
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn it_equals_the_plain_one_on_every_instruction_set_and_in_any_number_of_bands(
        mut triangles in mixed_triangles(&[(600, 0.02), (200, 0.15), (12, 1.5)]),
        part_size in select(&[10_usize, 400][..]),
        has_glass in prop::bool::weighted(0.33),
        choices in view_choices(),
    ) {
        // Repeated triangles tie in depth.
        triangles.extend_from_within(700..);
        let world = world_in_parts_of(part_size, &triangles, |index| has_glass && index % 4 == 0);
        let request = choices.request(&world);
        let stage = request.geometry_stage(&world);
        let plain = fragments(&draw_by(Method::ZBuffer, &world, &request).buffer);
        for (level, bands) in every_level().into_iter().zip(BAND_COUNTS) {
            let mut buffer = cleared_for(&stage);
            let drawn = draw_with(level, bands, Faces, &stage, &mut buffer);
            prop_assert!(plain.iter().all(|&(pixel, _)| drawn.contains(pixel)));
            prop_assert!(fragments(&buffer) == plain, "{level:?}, {bands} bands");
        }
    }
}

#[test]
fn a_wireframe_has_all_that_drawing_each_edge_would_give() {
    let pixels_drawn = std::cell::Cell::new(0);
    proptest!(seeded(60), |(
        triangles in mixed_triangles(&[(2000, 0.03), (60, 0.4)]),
        has_glass in prop::bool::weighted(0.33),
        choices in view_choices(),
        frozen in option::weighted(0.2, view_choices()),
        line_width in 1..=2,
    )| {
        let world = world_in_parts_of(400, &triangles, |index| has_glass && index % 4 == 0);
        let mut request = choices.request(&world);
        request.view = request.view.magnified(line_width);
        request.settings.visibility.frozen = frozen.map(|frozen| frozen.request(&world).view);
        let stage = request.geometry_stage(&world);
        let plain = fragments(&edge_by_edge(&stage));
        pixels_drawn.set(pixels_drawn.get() + plain.len());
        for (level, bands) in every_level().into_iter().zip(BAND_COUNTS) {
            let mut buffer = cleared_for(&stage);
            draw_with(level, bands, Wireframe, &stage, &mut buffer);
            prop_assert!(fragments(&buffer) == plain, "{level:?}, {bands} bands");
        }
    });
    assert!(pixels_drawn.get() > 50_000);
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn triangles_of_every_size_match_the_plain_z_buffer_in_a_large_picture(
        triangles in mixed_triangles(&[(3000, 0.02), (300, 0.2), (20, 0.6), (3, 2.0)]),
        direction in directions(),
    ) {
        let world = world_in_parts_of(triangles.len(), &triangles, |_| false);
        let request = frame_request(&world, &looking(direction * 3.0, DVec3::ZERO), 500, 400);
        let plain = fragments(&draw_by(Method::ZBuffer, &world, &request).buffer);
        prop_assert!(plain.len() > 50_000);
        prop_assert!(fragments(&draw(&world, &request).buffer) == plain);
    }

    #[test]
    fn a_cloud_shows_its_nearest_point_at_each_pixel_however_it_is_packed(points in vec(vectors(1.0), 5000)) {
        let obj: String = points.iter().map(|point| format!("v {} {} {}\n", point.x, point.y, point.z)).collect();
        let input = Input::Memory { name: "cloud.obj".into(), bytes: obj.into_bytes().into(), companions: &[] };
        for packing in [Packing::Spatial, Packing::File] {
            let world = Model::load_in(packing, &Request::of(input.clone()), &Progress::default()).unwrap().world;
            let request = frame_request(&world, &looking(DVec3::Z * 4.0, DVec3::ZERO), 40, 30);
            let buffer = draw(&world, &request).buffer;
            prop_assert!(buffer.covered().count() > 300);
            for pixel in buffer.rect().pixels() {
                let nearest = fragments_at(&request.geometry_stage(&world), pixel).first().copied();
                prop_assert_eq!(buffer.front(pixel), nearest, "{:?} {:?}", packing, pixel);
            }
        }
    }

    #[test]
    fn auto_culling_and_the_thread_count_never_change_the_picture(eye in vectors(6.0)) {
        for name in ["showcase", "rooms", "mobius", "glass"] {
            let world = built_in(name).world;
            let mut request = frame_request(&world, &looking(eye, DVec3::Y), 300, 200);
            let culled = draw_on_threads(1, &world, &request);
            prop_assert!(culled.image == draw_on_threads(5, &world, &request).image, "{name}");

            request.settings.visibility.cull = Cull::None;
            let unculled = draw_on_threads(1, &world, &request);
            prop_assert_eq!(culled.buffer.covered().count(), unculled.buffer.covered().count(), "{}", name);
            // On an outline, snapping can leave a back face a hair in front of its neighbour.
            let both = [(Method::ZBuffer, &culled.buffer), (Method::ZBuffer, &unculled.buffer)];
            prop_assert!(disagreements(&request.geometry_stage(&world), both).len() <= 2, "{name}");
        }
    }
}
