//! Tests that every exact method agrees with the z-buffer.

use glam::{DVec3, dvec3};
use proptest::collection::vec;
use proptest::prelude::*;

use super::{awkward_triangles, draw_by, view_choices, wrong_pixels};
use crate::fixtures::{Triangle, directions, draw, frame_request, looking, seeded, triangles, vectors, world_of};
use crate::geometry::Pixel;
use crate::partition::World;
use crate::render::FrameRequest;
use crate::visibility::disagreement::{is_too_close_to_call, snapping_matters};
use crate::visibility::{BlendOrder, Method};

const RASTERISING: [Method; 4] = [Method::Bsp, Method::DepthSort, Method::Scanline, Method::Warnock];

const EYE_X: f64 = 0.125;
/// The number of tiles along each side of a tiled square.
const TILES: usize = 12;
const TILE_CORNERS: usize = (TILES + 1) * (TILES + 1);

fn assert_all_agree(world: &World, request: &FrameRequest) {
    for method in [Method::Scanline, Method::Warnock, Method::Raycast, Method::Fragments] {
        assert_eq!(wrong_pixels(method, world, request), [], "{method}");
    }
    // These two order the polygons as they are before snapping. In a rare picture, that shows at one pixel.
    for method in [Method::Bsp, Method::DepthSort] {
        let wrong = wrong_pixels(method, world, request);
        assert!(wrong.len() <= 1, "{method}: {wrong:?}");
        for pixel in wrong {
            let fronts = [method, Method::ZBuffer].map(|method| draw_by(method, world, request).buffer.front(pixel));
            assert!(is_too_close_to_call(&request.geometry_stage(world), pixel, fronts), "{method}: {pixel:?}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn all_agree_on_awkward_scenes_from_anywhere(triangles in awkward_triangles(EYE_X), choices in view_choices()) {
        let world = world_of(&triangles, |_| false);
        let request = choices.request(&world);
        assert_all_agree(&world, &request);
    }

    #[test]
    fn all_agree_when_the_eye_is_in_a_polygons_plane(
        triangles in awkward_triangles(EYE_X),
        eye_y in -0.5..0.5,
        eye_z in prop_oneof![Just(3.5), Just(0.75)],
    ) {
        let world = world_of(&triangles, |_| false);
        // An odd width puts a column of pixel centres exactly on the plane through the eye.
        let request = frame_request(&world, &looking(dvec3(EYE_X, eye_y, eye_z), DVec3::X * EYE_X), 47, 36);
        assert_all_agree(&world, &request);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn piercing_glass_blends_alike_under_every_exact_method_and_differently_in_file_order(
        triangles in triangles(30, 0.9),
        direction in directions(),
    ) {
        let world = world_of(&triangles, |index| index % 3 != 0);
        let mut request = frame_request(&world, &looking(direction * 4.0, DVec3::ZERO), 48, 36);
        let reference = draw(&world, &request).image;
        for method in RASTERISING {
            prop_assert!(draw_by(method, &world, &request).image == reference, "{method}");
        }

        // The ray caster does not snap corners, so it may differ where snapping has moved an edge across a pixel.
        let stage = request.geometry_stage(&world);
        let cast = draw_by(Method::Raycast, &world, &request).image;
        for pixel in reference.rect().pixels().filter(|&pixel| cast.get(pixel) != reference.get(pixel)) {
            let mut triangles = stage.triangles();
            prop_assert!(triangles.any(|triangle| snapping_matters(&stage, pixel, &triangle)), "{pixel:?}");
        }

        request.settings.visibility.blend_order = BlendOrder::File;
        prop_assert!(draw(&world, &request).image != reference);
    }

    #[test]
    fn shared_edges_leave_no_crack_and_no_double_hit(jitter in vec(vectors(0.2), TILE_CORNERS)) {
        assert_each_pixel_is_drawn_once(&tiled_square(&jitter));
    }
}

#[test]
fn edges_through_pixel_centres_leave_no_crack_and_no_double_hit() {
    assert_each_pixel_is_drawn_once(&tiled_square(&[DVec3::ZERO; TILE_CORNERS]));
}

/// Makes a square of tiles, with each corner moved within the plane by its own jitter.
fn tiled_square(jitter: &[DVec3]) -> Vec<Triangle> {
    let middle = TILES as f64 / 2.0;
    let corner =
        |x: usize, y: usize| dvec3(x as f64 - middle, y as f64 - middle, 0.0) + jitter[y * (TILES + 1) + x].with_z(0.0);
    let mut triangles = Vec::new();
    for y in 0..TILES {
        for x in 0..TILES {
            triangles.push([corner(x, y), corner(x + 1, y), corner(x + 1, y + 1)]);
            triangles.push([corner(x, y), corner(x + 1, y + 1), corner(x, y + 1)]);
        }
    }
    triangles
}

fn assert_each_pixel_is_drawn_once(triangles: &[Triangle]) {
    // The triangles are glass, so no method may stop at its first hit, and a double hit would be written twice.
    let world = world_of(triangles, |_| true);
    let request = frame_request(&world, &looking(DVec3::Z * 4.125, DVec3::ZERO).with_fov(90.0), 33, 33);
    for method in [Method::Painter, Method::Bsp, Method::Scanline, Method::Raycast, Method::Fragments] {
        let trace = draw_by(method, &world, &request).trace;
        let wrong: Vec<Pixel> =
            request.view.rect().pixels().filter(|&pixel| trace.overdraw(pixel) != Some(1)).collect();
        assert_eq!(wrong, [], "{method}");
    }
}
