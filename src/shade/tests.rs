use fearless_simd::Level;
use glam::{DVec2, DVec3, Vec3Swizzles, Vec4};
use proptest::prelude::*;
use proptest::sample::select;
use strum::VariantArray;

use super::{BackFaces, Image, Occlusion, Shading};
use crate::camera::{Camera, Projection};
use crate::colour::{to_linear, to_srgb};
use crate::fixtures::{built_in, directions, draw, every_kind_of_surface, every_level, frame_request, looking, seeded};
use crate::geometry::{Pixel, PixelRect};
use crate::parallel::NEVER_CANCELLED;
use crate::partition::{Packing, World};
use crate::raster::Cull;
use crate::render::{Frame, FrameRequest};
use crate::scene::{Builder, Corner, Material, Texture, TextureMap};

fn image_by(level: Level, threads: usize, world: &World, request: &FrameRequest) -> Image {
    let mut frame = Frame::default();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    pool.install(|| frame.draw_image_with(level, world, request, &NEVER_CANCELLED));
    frame.image
}

fn painted(image: &Image) -> usize {
    image.rect().pixels().filter(|&pixel| image.get(pixel) != Some([0; 4])).count()
}

/// The greatest difference in any channel, at each pixel.
fn differences(one: &Image, other: &Image) -> impl Iterator<Item = u8> {
    let pixels = one.as_rgba().chunks(4).zip(other.as_rgba().chunks(4));
    pixels.map(|(one, other)| one.iter().zip(other).map(|(one, &other)| one.abs_diff(other)).max().unwrap())
}

/// The unit square, `size` times as large and in `cells` × `cells` quads, under black and white stripes a texel wide.
fn striped_square(size: f64, cells: u32, stripes: usize) -> World {
    let texels = (0..stripes).map(|column| if column % 2 == 0 { [0, 0, 0, 255] } else { [255; 4] });
    let colour_map = Some(TextureMap::upright(Texture::new(stripes, 1, texels.collect()).into()));
    let mut builder = Builder::new();
    builder.begin_object("square", None);
    builder.material = builder.add_material(Material { colour: Vec4::ONE, colour_map, ..Material::default() });
    for cell in (0..cells * cells).map(|cell| DVec2::new((cell % cells).into(), (cell / cells).into())) {
        let corners = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|corner| {
            let uv = (cell + corner) / f64::from(cells);
            Corner { uv: Some(uv.as_vec2()), ..builder.vertex((uv - 0.5).extend(0.0) * size).unwrap().into() }
        });
        builder.face(&corners);
    }
    World::new(builder.finish(DVec3::Y), Packing::Spatial)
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
            prop_assert!(image_by(level, threads, &world, &request) == expected, "{level:?}, {threads} threads");
        }
    }

    #[test]
    fn a_frame_that_is_used_again_keeps_nothing_of_the_last(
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
        // A single column has no span long enough to be filled.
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
