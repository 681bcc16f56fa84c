//! Compares whole pictures with the golden ones in `pictures/`, to catch wrong lighting, texturing, blending and
//! anti-aliasing.
//!
//! After an intended change, `UPDATE_GOLDEN=1 cargo test --test golden` rewrites them. Look at each new one.

mod scenes;

use std::path::Path;

use hither::{Camera, Model, Projection, Renderer, Shading};
use image::RgbaImage;

const WIDTH: u32 = 128;
const HEIGHT: u32 = 96;
/// The tolerance is out of 255. It allows for sums in another order, and for another system's `powf`.
const TOLERANCE: u8 = 2;
const BACKGROUND: [u8; 3] = [24, 28, 36];

#[track_caller]
fn assert_golden(name: &str, mut renderer: Renderer, model: &Model, camera: &Camera) {
    let bytes = renderer.render(model, camera, WIDTH, HEIGHT).as_rgba().to_vec();
    let drawn = RgbaImage::from_raw(WIDTH, HEIGHT, bytes).unwrap();
    let file = format!("{name}.png");
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden/pictures").join(&file);
    if std::env::var_os("UPDATE_GOLDEN").is_some() {
        drawn.save(&path).unwrap();
    }
    let golden = image::open(&path).unwrap().into_rgba8();
    assert_eq!(golden.dimensions(), drawn.dimensions());

    let pairs = drawn.pixels().zip(golden.pixels());
    let wrong = pairs.filter(|(drawn, golden)| !are_alike(drawn.0, golden.0)).count();
    if wrong > 0 {
        let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(&file);
        drawn.save(&kept).unwrap();
        panic!("{wrong} pixels differ from {}; see {}", path.display(), kept.display());
    }
}

fn are_alike(one: [u8; 4], other: [u8; 4]) -> bool {
    one.into_iter().zip(other).all(|(one, other)| one.abs_diff(other) <= TOLERANCE)
}

fn renderer(samples: u8) -> Renderer {
    Renderer::new().with_samples(samples).with_background(BACKGROUND)
}

fn looking(eye: [f64; 3], target: [f64; 3]) -> Camera {
    Camera::new(eye, target, [0.0, 1.0, 0.0])
}

#[test]
fn each_shading() {
    let model = scenes::ball_and_box();
    let camera = looking([1.4, 1.9, 3.9], [0.1, -0.1, 0.0]);
    for (name, shading) in [
        ("smooth", Shading::Smooth),
        ("flat", Shading::Flat),
        ("unlit", Shading::Unlit),
        ("normals", Shading::Normals),
        ("wire", Shading::Wire),
        ("hidden-line", Shading::HiddenLine),
    ] {
        assert_golden(name, renderer(1).with_shading(shading), &model, &camera);
    }
}

#[test]
fn anti_aliased_edges_over_a_transparent_background() {
    let model = scenes::from_models("showcase");
    assert_golden("anti-aliased", Renderer::new().with_samples(3), &model, &model.camera(WIDTH, HEIGHT));
}

#[test]
fn a_textured_floor_in_perspective_and_in_parallel() {
    let model = scenes::textured_floor();
    let camera = looking([0.6, 1.2, 5.0], [0.0, 0.0, 1.0]);
    assert_golden("floor", renderer(1), &model, &camera);
    assert_golden("floor-orthographic", renderer(1), &model, &camera.with_projection(Projection::Orthographic));
}

#[test]
fn glass() {
    let model = scenes::from_models("glass");
    assert_golden("glass", renderer(2), &model, &model.camera(WIDTH, HEIGHT));
}

#[test]
fn a_cut_out_shows_and_picks_what_is_behind_its_holes() {
    let model = scenes::cut_out();
    let camera = looking([1.2, 0.5, 3.0], [0.0; 3]);
    assert_golden("cut-out", renderer(1), &model, &camera);

    let mut renderer = Renderer::new().with_samples(1).with_shading(Shading::Unlit);
    let image = renderer.render(&model, &camera, WIDTH, HEIGHT).clone();
    for y in 0..HEIGHT {
        for x in 0..WIDTH {
            let shown = match image.pixel(x, y).unwrap() {
                [.., 0] => None,
                [255, 0, 0, _] => Some("wall"),
                _ => Some("fence"),
            };
            let hit = renderer.pick(x, y);
            assert_eq!(hit.as_ref().and_then(|hit| hit.names.last()).map(String::as_str), shown, "at {x},{y}");
        }
    }
}

#[test]
fn vertex_colours() {
    let model = scenes::coloured_triangle();
    assert_golden("vertex-colours", renderer(1), &model, &looking([0.0, 0.8, 2.2], [0.0, 0.0, 0.0]));
}

#[test]
fn points() {
    let model = scenes::point_cloud();
    assert_golden("points", renderer(1), &model, &model.camera(WIDTH, HEIGHT));
}

#[test]
fn lines_in_front_of_a_face_on_it_and_behind_it() {
    let model = scenes::lines();
    assert_golden("lines", renderer(1), &model, &looking([1.6, 1.0, 3.2], [0.0; 3]));
}
