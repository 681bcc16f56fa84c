//! The methods against each other, and against the textbook's worked examples.

use fastrand::Rng;
use fearless_simd::Level;
use glam::{DVec3, dvec3};

use super::*;
use crate::camera::Projection;
use crate::fixtures::{
    Triangle, built_in, draw, looking, random_triangles, random_vector, shot, world_in_parts_of, world_of,
};
use crate::geometry::{Pixel, Side};
use crate::load::{Input, Progress, Request};
use crate::partition::{Packing, World};
use crate::render::FrameRequest;
use crate::scene::{ObjectId, PrimitiveId, Section};
use crate::shade::{BackFaces, Image, ShadingSettings, shade_with};

const EXACT: [Method; 5] = [Method::Bsp, Method::DepthSort, Method::Scanline, Method::Warnock, Method::Raycast];

fn by(method: Method, shot: &FrameRequest) -> FrameRequest {
    let mut shot = shot.clone();
    shot.settings.visibility.method = method;
    shot.settings.visibility.detail = Detail::Counts;
    shot
}

fn fragments(buffer: &VisibilityBuffer) -> Vec<(Pixel, Fragment)> {
    let (mut all, mut row) = (Vec::new(), Row::default());
    for y in buffer.extent.rows() {
        row.begin(y);
        fearless_simd::dispatch!(Level::new(), simd => buffer.list_surfaces(simd, &mut row));
        buffer.list_veils(&mut row);
        all.extend((0..row.count).map(|index| row.get(index)));
    }
    all
}

fn every_level() -> Vec<Level> {
    let (best, mut levels) = (Level::new(), vec![Level::baseline()]);
    #[cfg(target_arch = "x86_64")]
    levels.extend([best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)].into_iter().flatten());
    levels.push(best);
    levels
}

/// Any camera, from inside the scene or outside it, with any culling, a moved object, a hidden one and a section.
fn random_shot(random: &mut Rng, world: &World) -> FrameRequest {
    let projection = if random.u8(..4) == 0 { Projection::Orthographic } else { Projection::Perspective };
    let camera = looking(random_vector(random) * 4.0, random_vector(random) * 0.5)
        .with_fov(random.f64() * 90.0 + 10.0)
        .with_projection(projection);
    let mut pose = crate::scene::Pose::default();
    if random.u8(..3) == 0 {
        pose.moved.insert(ObjectId(0), random_vector(random).as_vec3());
        pose.hidden.insert(ObjectId(1));
    }
    pose.section =
        (random.u8(..4) == 0).then(|| Section { axis: random.usize(..3), at: random.f32() - 0.5, keeps: Side::Back });
    let options = VisibilitySettings {
        cull: [Cull::None, Cull::Back, Cull::Front, Cull::Auto][random.usize(..4)],
        ..VisibilitySettings::default()
    };
    let settings = crate::render::RenderSettings { visibility: options, samples: Some(1), ..Default::default() };
    FrameRequest::new(
        &world.scene,
        &camera,
        pose,
        crate::camera::PixelGrid::square(PixelRect::sized(random.i32(1..90), random.i32(1..70))),
        settings,
    )
}

#[test]
fn the_tuned_z_buffer_equals_the_plain_one_on_every_instruction_set_and_in_any_number_of_bands() {
    for seed in 0..150 {
        let mut random = Rng::with_seed(seed);
        let mut triangles = [(600, 0.02), (200, 0.15), (12, 1.5)]
            .map(|(count, size)| random_triangles(&mut random, count, size))
            .concat();
        triangles.extend_from_within(700..);
        let world =
            world_in_parts_of([10, 400][seed as usize % 2], &triangles, |index| seed % 3 == 0 && index % 4 == 0);
        let shot = random_shot(&mut random, &world);
        let (stage, plain) = (shot.stage(&world), fragments(&draw(&world, &by(Method::ZBuffer, &shot)).buffer));
        for (level, bands) in every_level().into_iter().zip([1, 7, 2, 3]) {
            let mut buffer = VisibilityBuffer::default();
            buffer.clear(&stage);
            let reached = tuned::draw_with(level, bands, Faces, &stage, &mut buffer).reached;
            assert!(plain.iter().all(|&(pixel, _)| reached.contains(pixel)), "seed {seed}");
            assert!(fragments(&buffer) == plain, "seed {seed}, {level:?}, {bands} bands");
        }
    }
}

#[test]
fn a_wireframe_has_all_that_drawing_each_edge_would_give() {
    let mut drawn = 0;
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let triangles = [(2000, 0.03), (60, 0.4)].map(|(count, size)| random_triangles(&mut random, count, size));
        let world = world_in_parts_of(400, &triangles.concat(), |index| seed % 3 == 0 && index % 4 == 0);
        let mut shot = random_shot(&mut random, &world);
        shot.view = shot.view.magnified(1 + seed as i32 % 2);
        shot.settings.visibility.frozen = (seed % 5 == 0).then(|| random_shot(&mut random, &world).view);
        let (stage, mut plain) = (shot.stage(&world), VisibilityBuffer::default());
        plain.clear(&stage);
        for (run, treatment) in world.scene.triangles.runs.iter().filter_map(|&run| Some((run, stage.treatment(run)?)))
        {
            run.range()
                .for_each(|index| marks::outline(&stage, PrimitiveId(index as u32), treatment, &mut plain.whole()));
        }
        drawn += plain.covered().count();
        for (level, bands) in every_level().into_iter().zip([1, 7, 2, 3]) {
            let mut buffer = VisibilityBuffer::default();
            buffer.clear(&stage);
            tuned::draw_with(level, bands, Wires, &stage, &mut buffer);
            assert!(fragments(&buffer) == fragments(&plain), "seed {seed}, {level:?}, {bands} bands");
        }
    }
    assert!(drawn > 50_000);
}

#[test]
fn specks_chips_and_wide_triangles_all_match_the_plain_z_buffer_in_a_large_picture() {
    for seed in 0..6 {
        let mut random = Rng::with_seed(seed);
        let sizes = [(3000, 0.02), (300, 0.2), (20, 0.6), (3, 2.0)];
        let triangles = sizes.map(|(count, size)| random_triangles(&mut random, count, size)).concat();
        let world = world_in_parts_of(triangles.len(), &triangles, |_| false);
        let shot = shot(&world, &looking(random_vector(&mut random).normalize() * 3.0, DVec3::ZERO), 500, 400);
        let [tuned, plain] = [&shot, &by(Method::ZBuffer, &shot)].map(|shot| fragments(&draw(&world, shot).buffer));
        assert!(plain.len() > 50_000 && tuned == plain, "seed {seed}");
    }
}

#[test]
fn shading_is_the_same_on_every_instruction_set_and_whether_eight_at_once_or_one_by_one() {
    let mut random = Rng::with_seed(4);
    for (name, samples) in [("showcase", 1), ("showcase", 2), ("glass", 1), ("rooms", 1)] {
        let world = built_in(name).world;
        let mut shot = shot(&world, &looking(random_vector(&mut random).normalize() * 6.0, DVec3::Y), 300, 120);
        shot.settings.visibility.cull = Cull::Back;
        let buffer = draw(&world, &shot).buffer;
        let shaded = |level, back_faces| {
            let mut image = Image::default();
            shade_with(
                level,
                &shot.stage(&world),
                &buffer,
                ShadingSettings { back_faces, ..shot.settings.shading },
                samples,
                &mut image,
            );
            image
        };
        let expected = shaded(Level::new(), BackFaces::Alike);
        assert!(expected.as_rgba().iter().filter(|&&byte| byte > 0).count() > 2000, "{name}");
        for level in every_level() {
            assert_eq!(shaded(level, BackFaces::Alike), expected, "{name}, {level:?}");
            // No back shows, but marking them sends every fragment the long way.
            assert_eq!(shaded(level, BackFaces::Marked), expected, "{name}, {level:?}");
        }
    }
}

#[test]
fn a_cloud_shows_its_nearest_point_at_each_pixel_however_it_is_packed() {
    let mut random = Rng::with_seed(3);
    let points: String =
        (0..5000).map(|_| random_vector(&mut random)).map(|at| format!("v {} {} {}\n", at.x, at.y, at.z)).collect();
    let input = Input::Memory { name: "cloud.obj".into(), bytes: points.into_bytes().into(), companions: &[] };
    for order in [Packing::Spatial, Packing::File] {
        let world = crate::Model::load_in(order, &Request::of(input.clone()), &Progress::default()).unwrap().world;
        let shot = shot(&world, &looking(DVec3::Z * 4.0, DVec3::ZERO), 40, 30);
        let buffer = draw(&world, &shot).buffer;
        assert!(buffer.covered().count() > 300);
        for pixel in buffer.rect.pixels() {
            assert_eq!(
                buffer.front(pixel),
                fragments_at(&shot.stage(&world), pixel).first().copied(),
                "{order:?} {pixel:?}"
            );
        }
    }
}

#[test]
fn auto_culling_and_the_thread_count_never_change_the_picture() {
    let mut random = Rng::with_seed(2);
    for name in ["showcase", "rooms", "mobius", "glass"] {
        let world = built_in(name).world;
        for _ in 0..6 {
            let auto = shot(&world, &looking(random_vector(&mut random) * 6.0, DVec3::Y), 300, 200);
            let mut none = auto.clone();
            none.settings.visibility.cull = Cull::None;
            let with_threads = |threads, shot: &FrameRequest| {
                rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| draw(&world, shot))
            };
            let alone = with_threads(1, &auto);
            assert_eq!(alone.image, with_threads(5, &auto).image, "{name}");
            // On an outline, snapping can leave a back face a hair in front of its neighbour.
            let unculled = with_threads(1, &none).buffer;
            assert_eq!(alone.buffer.covered().count(), unculled.covered().count(), "{name}");
            assert!(alone.buffer.differences(&unculled).count() <= 2, "{name}");
        }
    }
}

/// Piercing, coplanar, repeated and degenerate triangles, and some in a plane through the eye.
fn awkward_triangles(random: &mut Rng, eye: DVec3) -> Vec<Triangle> {
    let count = [6, 25, 60][random.usize(..3)];
    let mut triangles = random_triangles(random, count, 0.9);
    let flattened = |triangle: Triangle, plane: fn(DVec3, DVec3) -> DVec3| triangle.map(|corner| plane(corner, eye));
    triangles.extend(
        random_triangles(random, 3, 0.9)
            .into_iter()
            .map(|triangle| flattened(triangle, |corner, _| corner.with_z(0.25))),
    );
    let [a, b, _] = triangles[0];
    triangles.extend([triangles[1], [a, a, b], [a, b, a.midpoint(b)], [a; 3]]);
    random.shuffle(&mut triangles);
    // The first triangle gives a small scene's tree its root, so the eye is on a splitting plane.
    triangles[0] = flattened(random_triangles(random, 1, 0.9)[0], |corner, eye| corner.with_x(eye.x));
    triangles
}

#[test]
fn all_exact_methods_agree_on_awkward_scenes() {
    for seed in 0..200 {
        let mut random = Rng::with_seed(seed);
        let eye = dvec3(0.125, random.f64() - 0.5, if seed % 4 == 0 { 0.75 } else { 3.5 });
        let world = world_of(&awkward_triangles(&mut random, eye), |_| false);
        // An odd width puts a column of pixel centres exactly on the plane through the eye.
        let shot = if seed % 2 == 0 {
            shot(&world, &looking(eye, dvec3(eye.x, 0.0, 0.0)), 47, 36)
        } else {
            random_shot(&mut random, &world)
        };
        let reference = draw(&world, &shot).buffer;
        for method in EXACT {
            let wrong: Vec<_> = draw(&world, &by(method, &shot)).buffer.differences(&reference).collect();
            assert_eq!(wrong, [], "seed {seed}, {method:?}");
        }
    }
}

#[test]
fn piercing_glass_blends_alike_under_every_exact_method_and_differently_in_file_order() {
    let mut file_order_differs = 0;
    for seed in 0..40 {
        let mut random = Rng::with_seed(seed);
        let world = world_of(&random_triangles(&mut random, 30, 0.9), |index| index % 3 != 0);
        let mut shot = shot(&world, &looking(random_vector(&mut random).normalize() * 4.0, DVec3::ZERO), 48, 36);
        let reference = draw(&world, &shot).image;
        for method in EXACT {
            assert_eq!(draw(&world, &by(method, &shot)).image, reference, "seed {seed}, {method:?}");
        }
        shot.settings.visibility.blend_order = BlendOrder::File;
        file_order_differs += usize::from(draw(&world, &shot).image != reference);
    }
    assert_eq!(file_order_differs, 40);
}

#[test]
fn the_painter_is_wrong_on_a_cycle_and_depth_sort_splits_it() {
    let world = built_in("cycle").world;
    let shot = shot(&world, &looking(DVec3::Z * 6.5, DVec3::ZERO), 80, 80);
    let [exact, painted, sorted] =
        [Method::ZBuffer, Method::Painter, Method::DepthSort].map(|method| draw(&world, &by(method, &shot)));
    assert!(painted.buffer.differences(&exact.buffer).count() > 20);
    assert_eq!(sorted.buffer.differences(&exact.buffer).count(), 0);
    assert!(sorted.report.counts[Count::Splits] > 0);
    assert_eq!(draw(&world, &by(Method::Bsp, &shot)).report.counts[Count::DepthComparisons], 0);
}

#[test]
fn shared_edges_leave_no_crack_and_no_double_hit() {
    let mut random = Rng::with_seed(5);
    for jitter in [0.0, 0.2] {
        // Without jitter, every edge runs through pixel centres.
        let grid: Vec<Vec<_>> = (0..=12)
            .map(|y| {
                (0..=12)
                    .map(|x| {
                        dvec3(f64::from(x) - 6.0, f64::from(y) - 6.0, 0.0)
                            + random_vector(&mut random).with_z(0.0) * jitter
                    })
                    .collect()
            })
            .collect();
        let squares = (0..12).flat_map(|y| (0..12).map(move |x| (x, y)));
        let triangles: Vec<_> = squares
            .flat_map(|(x, y)| {
                [[grid[y][x], grid[y][x + 1], grid[y + 1][x + 1]], [grid[y][x], grid[y + 1][x + 1], grid[y + 1][x]]]
            })
            .collect();
        let world = world_of(&triangles, |_| false);
        let shot = shot(&world, &looking(DVec3::Z * 4.125, DVec3::ZERO).with_fov(90.0), 33, 33);
        for method in [Method::Painter, Method::Bsp] {
            assert_eq!(draw(&world, &by(method, &shot)).report.overdraw, [1; 33 * 33], "{method:?}");
        }
    }
}

#[test]
fn the_five_by_five_example_is_the_same_in_either_order() {
    let at = |x: f64, y: f64, depth: f64| dvec3(x - 2.5, 2.5 - y, -depth);
    let triangle = vec![[at(5.0, -0.4, 0.1), at(0.6, 4.0, 0.1), at(5.0, 4.0, 0.1)]];
    let rectangle = vec![
        [at(0.0, 2.0, 0.2), at(0.0, 5.0, 0.2), at(3.0, 5.0, 0.2)],
        [at(0.0, 2.0, 0.2), at(3.0, 5.0, 0.2), at(3.0, 2.0, 0.2)],
    ];
    for triangles in [[triangle.clone(), rectangle.clone()], [rectangle, triangle]] {
        let world = world_of(&triangles.concat(), |_| false);
        let camera = looking(DVec3::ZERO, DVec3::NEG_Z * 2.5).with_fov(90.0).with_projection(Projection::Orthographic);
        let buffer = draw(&world, &by(Method::ZBuffer, &shot(&world, &camera, 5, 5))).buffer;
        let letter =
            |x, y| buffer.front(Pixel { x, y }).map_or('.', |fragment| if fragment.depth < 0.15 { 't' } else { 'r' });
        let rows: Vec<String> = (0..5).map(|y| (0..5).map(|x| letter(x, y)).collect()).collect();
        assert_eq!(rows, ["....t", "...tt", "rrttt", "rtttt", "rrr.."]);
    }
}

#[test]
fn an_integer_depth_stands_for_the_textbooks_distance() {
    let world = built_in("poster").world;
    let table = [
        (
            DepthBits::Sixteen,
            0.01,
            [(1.0, 0.010_000_153), (65533.0, 76.619_550_35), (65534.0, 86.762_252_76), (65535.0, 100.0)],
        ),
        (DepthBits::Eight, 0.01, [(1.0, 0.010_039_366), (253.0, 1.259_072_73), (254.0, 2.486_834_406), (255.0, 100.0)]),
        (
            DepthBits::Sixteen,
            1.0,
            [(1.0, 1.000_015_107), (65533.0, 99.698_781_43), (65534.0, 99.849_163_54), (65535.0, 100.0)],
        ),
    ];
    for (bits, near, rows) in table {
        let camera = crate::Camera { near: Some(near), far: Some(100.0), ..looking(DVec3::Z, DVec3::ZERO) };
        let view = shot(&world, &camera, 4, 4).view;
        for (stored, distance) in rows {
            let kept = bits.round_trip(view.depth_at(distance * 1.000_003) as f32, &view);
            assert_eq!(bits.stored(kept, &view), Some(stored));
            assert!((view.distance_at(kept) / distance - 1.0).abs() < 2e-7, "{stored}: {}", view.distance_at(kept));
        }
    }
}

#[test]
fn a_recording_replays_to_the_frame_that_was_drawn() {
    let world = built_in("glass").world;
    for method in Method::ALL {
        let mut shot = by(method, &shot(&world, &looking(dvec3(1.0, 1.0, 4.0), DVec3::ZERO), 40, 30));
        shot.settings.visibility.detail = Detail::Steps;
        let rendering = draw(&world, &shot);
        let steps = rendering.report.recording.as_ref().unwrap().steps.len();
        let covered = |steps| rendering.after_steps(steps, &world, &shot).unwrap().buffer.covered().count();
        assert_eq!(rendering.after_steps(steps, &world, &shot).unwrap().image, rendering.image, "{method:?}");
        assert!(covered(0) == 0 && (1..covered(steps)).contains(&covered(steps / 2)), "{method:?}");
    }
}

#[test]
fn frozen_culling_keeps_only_what_the_frozen_view_faced() {
    let world = built_in("poster").world;
    let [front, behind] = [1.0, -1.0].map(|side| shot(&world, &looking(DVec3::Z * 5.0 * side, DVec3::ZERO), 20, 20));
    let covered = |live: &FrameRequest, frozen: &FrameRequest| {
        let options =
            VisibilitySettings { cull: Cull::Back, frozen: Some(frozen.view.clone()), ..VisibilitySettings::default() };
        let mut live = live.clone();
        live.settings.visibility = options;
        draw(&world, &live).buffer.covered().count()
    };
    assert!(covered(&behind, &front) > 100);
    assert_eq!(covered(&front, &behind), 0);
}
