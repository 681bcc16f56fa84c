//! Checks splats against the Gaussian's formula, against each other and against faces.

use std::collections::HashSet;

use glam::{DVec3, DVec4, Vec3, dvec3, dvec4};
use proptest::prelude::*;

use crate::colour::{Rgb, Rgba, opaque};
use crate::data::{Dataset, Splat, Splats};
use crate::fixtures::{Builder, draw, every_level, frame_request, image_by, looking, seeded, vectors};
use crate::geometry::Pixel;
use crate::partition::{Packing, World};
use crate::render::Frame;
use crate::scene::{PassKind, PrimitiveId};
use crate::shade::{Occlusion, Shading};

const UPRIGHT: [f32; 4] = [1.0, 0.0, 0.0, 0.0];
const MIDDLE: Pixel = Pixel { x: 50, y: 50 };

fn ball(deviation: f32, colour: Rgba) -> Splat {
    Splat::new(Vec3::splat(deviation), UPRIGHT, colour.map(f64::from).into()).unwrap()
}

fn add_cloud(splats: &[(DVec3, Splat)], builder: &mut Builder) {
    let mut cloud = Splats::default();
    for &(centre, splat) in splats {
        cloud.push(centre, splat).unwrap();
    }
    let node = builder.begin_object("splats");
    builder.asset.attach(node, Dataset::Splats(cloud));
}

fn world_of(splats: &[(DVec3, Splat)]) -> World {
    with_walls(&[], splats)
}

/// Draws from a point on the z axis, at 50 pixels to a unit in the plane z = 0.
fn from_z(world: &World, z: f64) -> Frame {
    let camera = looking(dvec3(0.0, 0.0, z), DVec3::ZERO).with_fov(2.0 * (1.01 / z.abs()).atan().to_degrees());
    draw(world, &frame_request(world, &camera, 101, 101))
}

#[test]
fn a_splat_falls_off_as_a_gaussian_along_its_own_axes() {
    let eighth_of_a_turn = [22.5_f32.to_radians().cos(), 0.0, 0.0, 22.5_f32.to_radians().sin()];
    let splat = Splat::new(Vec3::new(0.4, 0.1, 0.1), eighth_of_a_turn, dvec4(200.0, 40.0, 40.0, 204.0)).unwrap();
    let image = from_z(&world_of(&[(DVec3::ZERO, splat)]), 10.0).image;
    for (right, up) in [(0, 0), (14, 14), (-20, -20), (4, -4), (9, 2)] {
        let [along, across] = [right + up, up - right].map(|sum| f64::from(sum) / 2_f64.sqrt() / 50.0);
        let alpha = 204.0 * (-0.5 * ((along / 0.4).powi(2) + (across / 0.1).powi(2))).exp();
        let shown = image.get(Pixel { x: 50 + right, y: 50 - up }).unwrap();
        assert!((f64::from(shown[3]) - alpha).abs() < 2.5, "{shown:?}, not {alpha}");
        assert_eq!(shown[..3], [200, 40, 40]);
    }
}

#[test]
fn the_nearer_splat_is_laid_over_the_farther_and_is_picked() {
    let splats = [(DVec3::Z, ball(0.5, [250, 0, 0, 153])), (-DVec3::Z, ball(0.5, [0, 0, 250, 153]))];
    let world = world_of(&splats);
    // The pixel takes 0.6 of the nearer splat and 0.24 of the farther one, for an alpha of 0.84.
    for (z, colour, splat) in [(10.0, [179, 0, 71, 214], 0), (-10.0, [71, 0, 179, 214], 1)] {
        let frame = from_z(&world, z);
        assert!(frame.image.get(MIDDLE).unwrap().iter().zip(colour).all(|(a, b)| a.abs_diff(b) <= 1));
        assert_eq!(frame.buffer.front(MIDDLE).unwrap().primitive, PrimitiveId(splat));
    }
}

#[test]
fn a_thin_splat_keeps_its_opacity_at_the_size_it_was_trained_at_and_its_share_of_a_smaller_picture() {
    let needle = Splat::new(Vec3::new(0.4, 1e-5, 1e-5), UPRIGHT, DVec4::splat(250.0)).unwrap();
    let world = world_of(&[(DVec3::ZERO, needle)]);
    let column = |side: i32| {
        let image = draw(&world, &frame_request(&world, &looking(DVec3::Z * 3.0, DVec3::ZERO), side, side)).image;
        Vec::from_iter((0..side).map(|y| f64::from(image.get(Pixel { x: side / 2, y }).unwrap()[3])))
    };
    let [large, small] = [1001, 101].map(column);
    assert_eq!(large[500], 250.0);
    let [large, small] = [large, small].map(|alphas| alphas.iter().sum::<f64>() / alphas.len() as f64);
    assert!((small / large - 1.0).abs() < 0.1, "{small}, {large}");
}

#[test]
fn a_colour_is_clipped_only_after_blending() {
    let bright = Splat::new(Vec3::splat(0.5), UPRIGHT, dvec4(510.0, 255.0, 128.0, 102.0)).unwrap();
    let splats = [(DVec3::Z, bright), (DVec3::ZERO, ball(9.0, [0, 0, 0, 255]))];
    let shown = from_z(&world_of(&splats), 10.0).image.get(MIDDLE).unwrap();
    assert!(shown.iter().zip([204, 102, 51]).all(|(a, b)| a.abs_diff(b) <= 2), "{shown:?}");
}

#[test]
fn more_clouds_than_a_sort_key_has_lists_are_blended_in_order() {
    const COUNT: u32 = (1 << 17) + 1;
    let mut builder = Builder::default();
    for number in 1..=COUNT {
        let centre = DVec3::Z * f64::from(number) / f64::from(COUNT);
        add_cloud(&[(centre, ball(0.02, [255; 4]))], &mut builder);
    }
    let frame = from_z(&builder.into_world(Packing::File), 10.0);
    assert_eq!(frame.buffer.front(MIDDLE).unwrap().primitive, PrimitiveId(COUNT - 1));
}

#[test]
fn a_pick_passes_through_a_faint_splat() {
    let splats = [(DVec3::Z, ball(0.5, [0, 0, 0, 50])), (DVec3::ZERO, ball(0.5, [9, 9, 9, 255]))];
    assert_eq!(from_z(&world_of(&splats), 10.0).buffer.front(MIDDLE).unwrap().primitive, PrimitiveId(1));
}

/// Builds a scene of splats, and of a triangle at each of these depths and of each of these sizes.
fn with_walls(walls: &[(f64, f64)], splats: &[(DVec3, Splat)]) -> World {
    let mut builder = Builder::default();
    builder.begin_object("walls");
    for &(z, size) in walls {
        let corners =
            [[-size, -size], [size, -0.8 * size], [0.0, size]].map(|[x, y]| builder.vertex(dvec3(x, y, z)).unwrap());
        builder.face(&corners.map(Into::into));
    }
    add_cloud(splats, &mut builder);
    builder.into_world(Packing::Spatial)
}

#[test]
fn a_face_hides_the_splats_behind_it() {
    let world = with_walls(&[(0.0, 3.0)], &[(DVec3::Z, ball(0.5, [0, 255, 0, 255]))]);
    assert!(from_z(&world, 10.0).image.get(MIDDLE).unwrap()[0] < 5);
    assert!(from_z(&world, -10.0).image.get(MIDDLE).unwrap()[0] > 100);
}

fn anti_aliased(world: &World, background: Option<Rgb>) -> Frame {
    let mut request = frame_request(world, &looking(DVec3::Z * 4.0, DVec3::ZERO), 101, 101);
    request.settings.samples = Some(3);
    request.settings.shading.mode = Shading::Unlit;
    request.settings.shading.background = background;
    draw(world, &request)
}

#[test]
fn a_face_before_splats_is_anti_aliased_with_no_halo_of_what_they_hide() {
    const GREEN: Rgb = [0, 200, 0];
    let backdrop = [(-DVec3::Z, ball(500.0, opaque(GREEN))); 3];
    let expected = anti_aliased(&with_walls(&[(0.0, 1.0)], &[]), Some(GREEN)).image;
    let shades: HashSet<_> = expected.as_rgba().chunks(4).collect();
    assert!(shades.len() > 5);

    for (hidden_wall, background) in [(None, None), (None, Some([255, 0, 255])), (Some((-2.0, 30.0)), None)] {
        let faces = Vec::from_iter([(0.0, 1.0)].into_iter().chain(hidden_wall));
        let world = with_walls(&faces, &backdrop);
        let frame = anti_aliased(&world, background);
        let worst = frame.image.as_rgba().iter().zip(expected.as_rgba()).map(|(a, b)| a.abs_diff(*b)).max();
        assert!(worst <= Some(2), "{worst:?} with {hidden_wall:?} and {background:?}");

        let pass_at =
            |pixel| world.scene.pass_of(world.scene.run_of(frame.buffer.front(pixel).unwrap().primitive).object);
        assert_eq!([MIDDLE, Pixel { x: 3, y: 3 }].map(pass_at), [None, Some(PassKind::Splats)]);
    }
}

#[test]
fn faces_beside_splats_keep_their_ambient_occlusion() {
    let world = with_walls(&[(0.0, 2.0), (0.1, 0.5)], &[(DVec3::ONE, ball(0.01, [255; 4]))]);
    let [auto, on, off] = [Occlusion::Auto, Occlusion::On, Occlusion::Off].map(|occlusion| {
        let mut request = frame_request(&world, &looking(DVec3::Z * 4.0, DVec3::ZERO), 60, 60);
        request.settings.samples = Some(2);
        request.settings.shading.occlusion = occlusion;
        draw(&world, &request).image
    });
    assert!(auto == on && auto != off);
}

#[test]
fn splats_alone_take_one_sample() {
    let world = world_of(&[(DVec3::ZERO, ball(0.5, [255; 4]))]);
    let mut request = frame_request(&world, &looking(DVec3::Z * 4.0, DVec3::ZERO), 60, 60);
    request.settings.samples = Some(3);
    assert!(request.is_shaded_at_centres(&world.scene));
}

proptest! {
    #![proptest_config(seeded(4))]

    /// There are enough splats for pixels to become opaque early, so that the splats behind them are skipped.
    #[test]
    fn dense_splats_look_the_same_on_any_instruction_set_and_without_the_hidden_ones(centres in prop::collection::vec(vectors(0.5), 6000)) {
        let colour = |centre: DVec3| (centre * 250.0 + 128.0).extend(255.0).to_array().map(|channel| channel as u8);
        let mut splats: Vec<_> = centres.iter().map(|&centre| (centre, ball(0.1, colour(centre)))).collect();
        let world = world_of(&splats);
        let request = frame_request(&world, &looking(DVec3::Z * 2.0, DVec3::ZERO), 70, 30);
        let whole = draw(&world, &request).image;
        for level in every_level() {
            prop_assert_eq!(&image_by(level, &world, &request), &whole);
        }
        splats.retain(|(centre, _)| centre.z > 0.3);
        let middle = Pixel { x: 35, y: 15 };
        prop_assert_eq!(draw(&world_of(&splats), &request).image.get(middle), whole.get(middle));
    }
}
