//! Tests that the tuned z-buffer matches plainer ways of drawing the same thing.

use glam::DVec3;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use strum::VariantArray;

use super::{draw_by, mixed_triangles, view_choices};
use crate::api::Model;
use crate::fixtures::{
    Builder, built_in, directions, draw, every_level, frame_request, looking, on_threads, seeded,
    triangles_of_every_material, vectors, world_in_parts_of,
};
use crate::geometry::Pixel;
use crate::load::{Input, Progress, Request};
use crate::parallel::{CancelToken, NEVER_CANCELLED};
use crate::partition::Packing;
use crate::pick::fragments_at;
use crate::raster::{Cull, Fragment, GeometryStage};
use crate::scene::PrimitiveId;
use crate::visibility::tuned::draw_edges;
use crate::visibility::{DepthBits, Method, PolygonMode, Resolver, VisibilityBuffer, disagreements};

/// Each instruction set is tested with a different band height.
const BAND_HEIGHTS: [usize; 4] = [1000, 3, 16, 21];

/// Lists everything in a buffer: at each pixel the opaque fragment, and then the translucent ones.
fn fragments(buffer: &VisibilityBuffer) -> Vec<(Pixel, Fragment)> {
    let view = buffer.view();
    let mut all = Vec::new();
    for pixel @ Pixel { x, y } in buffer.rect().pixels() {
        let row = view.row(y).unwrap();
        let primitive = PrimitiveId(view.primitives(y)[x as usize]);
        let opaque = Fragment { depth: view.depths(y)[x as usize], primitive };
        if opaque != Fragment::BACKGROUND {
            assert!(row.drawn.contains(&x), "{pixel:?} would never be cleared");
            all.push((pixel, opaque));
        }
        all.extend(row.layers(x).iter().map(|&layer| (pixel, layer)));
    }
    all
}

fn prepared_for(stage: &GeometryStage) -> VisibilityBuffer {
    let mut buffer = VisibilityBuffer::default();
    buffer.prepare(stage.view.rect(), stage.extent());
    buffer
}

fn in_bands(resolver: &Resolver, height: usize) -> Vec<(Pixel, Fragment)> {
    let mut buffer = prepared_for(&resolver.stage);
    for mut band in buffer.bands(height) {
        resolver.resolve_band(&mut band);
    }
    fragments(&buffer)
}

#[track_caller]
fn assert_every_level_gives(expected: &[(Pixel, Fragment)], resolver: Resolver) {
    for (level, height) in every_level().into_iter().zip(BAND_HEIGHTS) {
        assert!(in_bands(&Resolver { level, ..resolver }, height) == expected, "{level:?}, {height} rows");
    }
}

fn edge_by_edge(stage: &GeometryStage) -> VisibilityBuffer {
    let mut buffer = prepared_for(stage);
    buffer.as_band().mark_drawn(stage.extent());
    for triangle in stage.triangles() {
        draw_edges(stage, triangle.primitive, triangle.state, &mut buffer.as_band());
    }
    buffer
}

/// Builds a rippled ball of 80,000 triangles.
fn fine_ball() -> Builder {
    const STEPS: usize = 200;

    let mut builder = Builder::default();
    builder.begin_object("ball");
    let mut corner = |row: usize, column: usize| {
        let [down, round] = [row, 2 * column].map(|step| step as f64 * std::f64::consts::PI / STEPS as f64);
        let direction = DVec3::new(down.sin() * round.cos(), down.cos(), down.sin() * round.sin());
        builder.vertex(direction * (1.0 + 0.05 * (20.0 * down).sin())).unwrap().into()
    };
    let mut quads = Vec::new();
    for (row, column) in (0..STEPS).flat_map(|row| (0..STEPS).map(move |column| (row, column))) {
        quads.push([(0, 0), (0, 1), (1, 1), (1, 0)].map(|(down, across)| corner(row + down, column + across)));
    }
    for quad in quads {
        builder.face(&quad);
    }
    builder
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_tuned_z_buffer_equals_the_plain_one_on_every_instruction_set_and_in_any_number_of_bands(
        mut triangles in mixed_triangles(&[(600, 0.02), (200, 0.15), (12, 1.5)]),
        part_size in select(&[10_usize, 400][..]),
        has_glass in prop::bool::weighted(0.33),
        depth_bits in prop_oneof![Just(DepthBits::Float), select(DepthBits::VARIANTS)],
        choices in view_choices(),
    ) {
        // Repeated triangles tie in depth.
        triangles.extend_from_within(700..);
        let world = world_in_parts_of(part_size, &triangles, |index| has_glass && index % 4 == 0);
        let mut request = choices.request(&world);
        request.settings.visibility.depth_bits = depth_bits;
        let plain = fragments(&draw_by(Method::ZBuffer, &world, &request).buffer);
        assert_every_level_gives(&plain, request.resolver(&world, &NEVER_CANCELLED));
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
        if request.settings.visibility.cull == Cull::Auto {
            request.settings.visibility.cull = Cull::None;
        }
        let stage = request.geometry_stage(&world);
        let plain = fragments(&edge_by_edge(&stage));
        pixels_drawn.set(pixels_drawn.get() + plain.len());
        let resolver = Resolver { polygon_mode: PolygonMode::Line, ..request.resolver(&world, &NEVER_CANCELLED) };
        assert_every_level_gives(&plain, resolver);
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
    fn a_mesh_far_finer_than_the_pixels_matches_the_plain_z_buffer_sorted_or_not(direction in directions()) {
        let world = fine_ball().into_world(Packing::File);
        // The camera is so near that the picture's edges cut the ball.
        let request = frame_request(&world, &looking(direction * 2.2, DVec3::ZERO), 16, 12);
        let plain = fragments(&draw_by(Method::ZBuffer, &world, &request).buffer);
        prop_assert!(plain.len() > 100);
        assert_every_level_gives(&plain, request.resolver(&world, &NEVER_CANCELLED));
        world.sort(&NEVER_CANCELLED);
        assert_every_level_gives(&plain, request.resolver(&world, &NEVER_CANCELLED));
    }

    #[test]
    fn testing_cut_outs_while_rasterising_leaves_what_testing_them_afterwards_does(direction in directions()) {
        let world = triangles_of_every_material().into_world(Packing::Spatial);
        let request = frame_request(&world, &looking(direction * 4.0, DVec3::ZERO), 200, 150);
        let plain = fragments(&draw_by(Method::ZBuffer, &world, &request).buffer);
        prop_assert!(plain.len() > 3000);
        prop_assert!(fragments(&draw(&world, &request).buffer) == plain);
    }

    #[test]
    fn a_cancelled_frame_draws_nothing_and_leaves_its_buffers_fit_for_the_next(direction in directions()) {
        let world = built_in("showcase").world;
        let request = frame_request(&world, &looking(direction * 6.0, DVec3::Y), 200, 150);
        let mut frame = draw(&world, &frame_request(&world, &looking(direction * -5.0, DVec3::Y), 200, 150));
        let cancel = CancelToken::default();
        cancel.cancel();
        frame.draw(&world, &request, &cancel);
        prop_assert_eq!(frame.buffer.covered().count(), 0);
        frame.draw(&world, &request, &NEVER_CANCELLED);
        prop_assert!(frame.image == draw(&world, &request).image);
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
            let culled = on_threads(1, || draw(&world, &request));
            prop_assert!(culled.image == on_threads(5, || draw(&world, &request)).image, "{name}");

            request.settings.visibility.cull = Cull::None;
            let unculled = on_threads(1, || draw(&world, &request));
            prop_assert_eq!(culled.buffer.covered().count(), unculled.buffer.covered().count(), "{}", name);
            // On an outline, snapping can leave a back face a hair in front of its neighbour.
            let both = [(Method::ZBuffer, &culled.buffer), (Method::ZBuffer, &unculled.buffer)];
            prop_assert!(disagreements(&request.geometry_stage(&world), both).len() <= 2, "{name}");
        }
    }
}
