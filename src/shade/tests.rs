//! Tests texture filtering, anti-aliasing, SSAO and creases on scenes whose answers are known.

use glam::{DVec2, DVec3, Vec3Swizzles, Vec4, dvec3};
use proptest::prelude::*;
use proptest::sample::select;
use strum::VariantArray;

use super::{BackFaces, Edges, Image, Occlusion, Shading};
use crate::camera::{Camera, Projection};
use crate::colour::{to_linear, to_srgb};
use crate::data::{Corner, Material, Texture, TextureMap};
use crate::fixtures::{
    Builder, Triangle, built_in, directions, draw, every_kind_of_surface, every_level, frame_request, image_by,
    looking, on_threads, seeded, world_in_parts_of,
};
use crate::geometry::{Pixel, PixelRect};
use crate::parallel::NEVER_CANCELLED;
use crate::partition::{Packing, World};
use crate::raster::Cull;
use crate::render::{Frame, FrameRequest};
use crate::visibility::Method;

fn painted(image: &Image) -> usize {
    image.rect().pixels().filter(|&pixel| image.get(pixel) != Some([0; 4])).count()
}

/// Returns each pixel's greatest difference in any channel.
fn differences(one: &Image, other: &Image) -> impl Iterator<Item = u8> {
    let pixels = one.as_rgba().chunks(4).zip(other.as_rgba().chunks(4));
    pixels.map(|(one, other)| one.iter().zip(other).map(|(one, &other)| one.abs_diff(other)).max().unwrap())
}

/// Builds a square of `cells` × `cells` quads, textured with black and white stripes one texel wide.
fn striped_square(size: f64, cells: u32, stripes: usize) -> World {
    let texels = (0..stripes).map(|column| if column % 2 == 0 { [0, 0, 0, 255] } else { [255; 4] });
    let colour_map = Some(TextureMap::upright(Texture::new(stripes, 1, texels.collect()).into()));
    let mut builder = Builder::default();
    builder.begin_object("square");
    builder.material = builder.asset.add_material(Material { colour: Vec4::ONE, colour_map, ..Material::default() });
    for cell in (0..cells * cells).map(|cell| DVec2::new((cell % cells).into(), (cell / cells).into())) {
        let corners = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|corner| {
            let uv = (cell + corner) / f64::from(cells);
            Corner { uv: Some(uv.as_vec2()), ..builder.vertex((uv - 0.5).extend(0.0) * size).unwrap().into() }
        });
        builder.face(&corners);
    }
    builder.into_world(Packing::Spatial)
}

fn unlit(world: &World, camera: &Camera, side: i32) -> Image {
    let mut request = frame_request(world, camera, side, side);
    request.settings.shading.mode = Shading::Unlit;
    draw(world, &request).image
}

#[test]
fn a_texture_is_filtered_as_much_on_triangles_far_smaller_than_a_pixel() {
    let camera = looking(DVec3::new(0.1, 0.1, 1.3), DVec3::ZERO);
    let [coarse, fine] = [1, 300].map(|cells| unlit(&striped_square(1.0, cells, 64), &camera, 4));
    assert!(painted(&coarse) >= 9);
    assert!(differences(&coarse, &fine).all(|difference| difference <= 1));
}

#[test]
fn a_texture_looks_the_same_on_a_model_of_any_size() {
    for projection in [Projection::Perspective, Projection::Orthographic] {
        let [usual, huge, tiny] = [0, 52, -56].map(|power| {
            let size = f64::from(power).exp2();
            let camera = Camera { projection, ..looking(DVec3::new(0.5, 0.3, 1.5) * size, DVec3::ZERO) };
            unlit(&striped_square(size, 1, 8), &camera, 40)
        });
        assert!(painted(&usual) > 500);
        assert!(huge == usual && tiny == usual, "{projection:?}");
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_picture_is_the_same_on_every_instruction_set_and_any_number_of_threads(
        direction in directions(),
        mode in prop_oneof![Just(Shading::Smooth), select(Shading::VARIANTS)],
        back_faces in select(BackFaces::VARIANTS),
        samples in 1..=3,
    ) {
        let world = every_kind_of_surface();
        let mut request = frame_request(&world, &looking(direction * 4.0, DVec3::ZERO), 150, 110);
        request.settings.samples = Some(samples);
        request.settings.shading.mode = mode;
        request.settings.shading.back_faces = back_faces;
        let expected = draw(&world, &request).image;
        prop_assert!(painted(&expected) > 1000);
        for (level, threads) in every_level().into_iter().zip([1, 5, 2, 3]) {
            prop_assert!(on_threads(threads, || image_by(level, &world, &request)) == expected, "{level:?}, {threads} threads");
        }
    }

    #[test]
    fn a_reused_frame_keeps_nothing_of_the_last_one(
        views in prop::collection::vec((directions(), 2.0..12.0, 1..=2, 90..=91), 4),
        has_points in any::<bool>(),
    ) {
        let world = if has_points { every_kind_of_surface().into() } else { built_in("glass").world };
        let mut frame = Frame::default();
        for (direction, distance, samples, width) in views {
            let mut request = frame_request(&world, &looking(direction * distance, direction.yzx()), width, 70);
            request.settings.samples = Some(samples);
            frame.draw(&world, &request, &NEVER_CANCELLED);
            let fresh = draw(&world, &request);
            prop_assert!(frame.image == fresh.image);
            prop_assert!(frame.buffer.covered().eq(fresh.buffer.covered()));
        }
    }
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn shading_whole_pixels_once_gives_the_mean_of_their_samples(direction in directions(), samples in 2..=3) {
        let world = built_in("snowmen").world;
        let camera = crate::camera::Framing::default().camera(&world.scene, &Default::default(), 1.0);
        let eye = camera.target + direction * camera.distance();
        let mut request = frame_request(&world, &looking(eye, camera.target), 120, 120);
        request.settings.shading.occlusion = Occlusion::Off;
        let large = draw(&world, &FrameRequest { view: request.view.magnified(samples), ..request.clone() }).image;
        let mean = Image::from_fn(request.view.rect(), |pixel| {
            let colours = PixelRect::around(pixel, 0).magnified(samples).pixels().map(|at| to_linear(large.get(at).unwrap()));
            let sum: Vec4 = colours.sum();
            to_srgb((sum / sum.w.max(1.0)).with_w(sum.w / samples.pow(2) as f32))
        });
        request.settings.samples = Some(samples);
        let smooth = draw(&world, &request).image;
        prop_assert!(painted(&smooth) > 500);
        let worst = differences(&smooth, &mean).max().unwrap();
        prop_assert!(worst <= 3, "{worst}");
    }

    #[test]
    fn a_flat_face_that_is_filled_with_one_colour_is_as_if_each_pixel_were_lit(direction in directions()) {
        let world = built_in("rooms").world;
        let mut request = frame_request(&world, &looking(direction * 6.0, DVec3::Y), 300, 200);
        request.settings.visibility.cull = Cull::Back;
        let filled = draw(&world, &request);
        // A picture two pixels wide has no span long enough to be filled.
        let mut by_pixel = Image::from_fn(filled.image.rect(), |pixel| filled.image.get(pixel).unwrap());
        let column = PixelRect { left: 149, right: 151, ..request.view.rect() };
        let narrow = frame_request(&world, &looking(direction * 6.0, DVec3::Y), 2, 200);
        let lit = draw(&world, &FrameRequest { settings: request.settings.clone(), ..narrow }).image;
        for pixel in column.pixels() {
            *by_pixel.get_mut(pixel).unwrap() = lit.get(Pixel { x: pixel.x - column.left, ..pixel }).unwrap();
        }
        prop_assert!(painted(&lit) > 50);
        prop_assert!(differences(&filled.image, &by_pixel).filter(|&difference| difference > 1).count() <= 2);
    }
}

/// Builds a quad of `cells` × `cells` squares.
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

/// Returns the green at each point with occlusion, as a fraction of the green without it.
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
fn a_surface_far_in_front_casts_no_dark_halo() {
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
    fn a_plane_does_not_occlude_itself(direction in directions()) {
        let world = one_object(&floor());
        let camera = looking(direction * 3.0, DVec3::ZERO);
        let [on, off] = [Occlusion::On, Occlusion::Off].map(|when| draw(&world, &request(&world, &camera, 100, when)).image);
        let darkened = on.as_rgba().iter().zip(off.as_rgba()).filter(|(on, off)| on.abs_diff(**off) > 2).count();
        prop_assert_eq!(darkened, 0);
    }

    #[test]
    fn occlusion_and_creases_depend_on_neither_the_instruction_set_nor_the_method(direction in directions(), side in 1..70) {
        let world = built_in("piercing").world;
        let mut request = request(&world, &looking(direction * 5.0, DVec3::ZERO), side, Occlusion::On);
        request.settings.shading.edges = Edges::Creases;
        let expected = draw(&world, &request).image;
        for level in every_level() {
            prop_assert!(image_by(level, &world, &request) == expected);
        }
        request.settings.visibility.method = Method::Scanline;
        prop_assert!(draw(&world, &request).image == expected);
    }
}
