//! Occlusion and creases, on scenes whose answer is known.

use glam::{DVec3, dvec3};
use proptest::prelude::*;

use crate::camera::{Camera, Projection};
use crate::fixtures::{
    Triangle, built_in, directions, draw, every_level, frame_request, looking, seeded, world_in_parts_of,
};
use crate::geometry::Pixel;
use crate::parallel::NEVER_CANCELLED;
use crate::partition::World;
use crate::render::{Frame, FrameRequest};
use crate::shade::{Edges, Image, Occlusion, Shading};
use crate::visibility::Method;

/// In `cells` × `cells` squares.
fn quad(corner: DVec3, across: DVec3, up: DVec3, cells: u32) -> Vec<Triangle> {
    let at = |column: u32, row: u32| corner + (across * f64::from(column) + up * f64::from(row)) / f64::from(cells);
    let square = |(x, y)| [[at(x, y), at(x + 1, y), at(x + 1, y + 1)], [at(x, y), at(x + 1, y + 1), at(x, y + 1)]];
    (0..cells * cells).map(|cell| (cell % cells, cell / cells)).flat_map(square).collect()
}

fn one_object(triangles: &[Triangle]) -> World {
    world_in_parts_of(usize::MAX, triangles, |_| false)
}

fn floor() -> Vec<Triangle> {
    quad(dvec3(-1.0, 0.0, 1.0), DVec3::X * 2.0, DVec3::NEG_Z * 2.0, 6)
}

fn floor_and_wall() -> World {
    one_object(&[floor(), quad(dvec3(-1.0, 0.0, -1.0), DVec3::X * 2.0, DVec3::Y * 2.0, 6)].concat())
}

fn request(world: &World, camera: &Camera, side: i32, occlusion: Occlusion) -> FrameRequest {
    let mut request = frame_request(world, camera, side, side);
    request.settings.shading.occlusion = occlusion;
    request
}

/// The green of each point of the scene with occlusion, over that without.
fn brightness<const N: usize>(world: &World, camera: &Camera, side: i32, points: [DVec3; N]) -> [f32; N] {
    let [on, off] = [Occlusion::On, Occlusion::Off].map(|occlusion| request(world, camera, side, occlusion));
    let images = [&on, &off].map(|request| draw(world, request).image);
    points.map(|point| {
        let pixel = Pixel::containing(on.view.project(point - world.scene.origin).unwrap());
        let [on, off] = images.each_ref().map(|image| f32::from(image.get(pixel).unwrap()[1]));
        on / off
    })
}

#[test]
fn a_corner_darkens_steadily_and_alike_at_any_size_and_in_either_projection() {
    let world = floor_and_wall();
    let camera = looking(dvec3(0.0, 2.5, 3.0), dvec3(0.0, 0.3, -0.5));
    let points = [-0.96, -0.85, -0.7, 0.3].map(|z| dvec3(0.0, 0.0, z));
    for camera in [camera, camera.with_projection(Projection::Orthographic)] {
        let large = brightness(&world, &camera, 700, points);
        assert!(large[0] < 0.75 && large[0] < large[1] && large[1] < large[2] && large[3] == 1.0, "{large:?}");
        let small = brightness(&world, &camera, 120, points);
        assert!(large.iter().zip(small).all(|(large, small)| (large - small).abs() < 0.05), "{large:?} {small:?}");
    }
}

#[test]
fn what_floats_far_in_front_casts_no_halo() {
    let wall = quad(dvec3(-1.0, -1.0, 0.0), DVec3::X * 2.0, DVec3::Y * 2.0, 1);
    let plate = quad(dvec3(-0.2, -0.2, 1.5), DVec3::X * 0.4, DVec3::Y * 0.4, 1);
    let world = one_object(&[wall, plate].concat());
    let camera = looking(dvec3(0.2, 0.1, 4.0), DVec3::ZERO);
    let [on, off] =
        [Occlusion::On, Occlusion::Off].map(|when| draw(&world, &request(&world, &camera, 200, when)).image);
    assert_eq!(on, off);
}

#[test]
fn auto_occlusion_comes_with_anti_aliasing() {
    let world = floor_and_wall();
    let camera = looking(dvec3(0.0, 2.5, 3.0), DVec3::ZERO);
    for (samples, same_as) in [(1, Occlusion::Off), (2, Occlusion::On)] {
        let [auto, expected] = [Occlusion::Auto, same_as].map(|when| {
            let mut request = request(&world, &camera, 60, when);
            request.settings.samples = Some(samples);
            draw(&world, &request).image
        });
        assert_eq!(auto, expected);
    }
}

fn creases(world: &World, camera: &Camera) -> Image {
    let mut request = frame_request(world, camera, 200, 200);
    request.settings.shading.mode = Shading::HiddenLine;
    request.settings.shading.edges = Edges::Creases;
    draw(world, &request).image
}

fn lines_down_the_middle(image: &Image) -> usize {
    (0..image.height()).filter(|&y| image.pixel(image.width() / 2, y).unwrap()[3] > 0).count()
}

#[test]
fn creases_are_outlines_folds_and_steps_but_not_the_edges_within_a_surface() {
    let camera = looking(dvec3(0.0, 3.5, 4.5), dvec3(0.0, 0.5, 0.0));
    assert_eq!(lines_down_the_middle(&creases(&one_object(&floor()), &camera)), 2);
    assert_eq!(lines_down_the_middle(&creases(&floor_and_wall(), &camera)), 3);

    let shelf = quad(dvec3(-0.5, 0.1, 0.3), DVec3::X, DVec3::NEG_Z * 0.6, 3);
    assert_eq!(lines_down_the_middle(&creases(&one_object(&[floor(), shelf].concat()), &camera)), 4);

    let gentle_slope = quad(dvec3(-1.0, 0.0, -1.0), DVec3::X * 2.0, dvec3(0.0, 0.4, -1.0), 3);
    assert_eq!(lines_down_the_middle(&creases(&one_object(&[floor(), gentle_slope].concat()), &camera)), 2);
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn a_plane_hides_none_of_its_own_sky(direction in directions()) {
        let world = one_object(&floor());
        let camera = looking(direction * 3.0, DVec3::ZERO);
        let [on, off] = [Occlusion::On, Occlusion::Off].map(|when| draw(&world, &request(&world, &camera, 100, when)).image);
        let darkened = on.as_rgba().iter().zip(off.as_rgba()).filter(|(on, off)| on.abs_diff(**off) > 2).count();
        prop_assert_eq!(darkened, 0);
    }

    #[test]
    fn neither_depends_on_the_instruction_set_or_the_method(direction in directions(), side in 1..70) {
        let world = built_in("piercing").world;
        let mut request = request(&world, &looking(direction * 5.0, DVec3::ZERO), side, Occlusion::On);
        request.settings.shading.edges = Edges::Creases;
        let expected = draw(&world, &request).image;
        for level in every_level() {
            let mut frame = Frame::default();
            frame.draw_image_with(level, &world, &request, &NEVER_CANCELLED);
            prop_assert!(frame.image == expected);
        }
        request.settings.visibility.method = Method::Scanline;
        prop_assert!(draw(&world, &request).image == expected);
    }
}
