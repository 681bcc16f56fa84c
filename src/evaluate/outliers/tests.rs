//! Outliers, and what they must not cost the rest of a model.

use glam::{DVec3, dvec3};

use crate::{Camera, Model, Renderer};

/// Writes OBJ vertices that are spread evenly over a sphere.
fn ball(count: usize, radius: f64, centre: DVec3) -> String {
    let points = (0..count).map(|i| {
        let y = 1.0 - 2.0 * (i as f64 + 0.5) / count as f64;
        let (sine, cosine) = (i as f64 * 2.399_963).sin_cos();
        let around = (1.0 - y * y).sqrt();
        centre + dvec3(around * cosine, y, around * sine) * radius
    });
    points.map(vertex).collect()
}

fn vertex(DVec3 { x, y, z }: DVec3) -> String {
    format!("v {x} {y} {z}\n")
}

fn vertices(count: i32, position: impl Fn(f64) -> DVec3) -> String {
    (0..count).map(|index| vertex(position(index.into()))).collect()
}

fn scan() -> String {
    ball(4000, 1.0, DVec3::ZERO)
}

fn octahedron(radii: DVec3, centre: DVec3) -> String {
    let corners = DVec3::AXES.into_iter().flat_map(|axis| [centre + axis * radii, centre - axis * radii]);
    let faces = "f -6 -4 -2\nf -4 -5 -2\nf -5 -3 -2\nf -3 -6 -2\nf -4 -6 -1\nf -5 -4 -1\nf -3 -5 -1\nf -6 -3 -1\n";
    corners.map(vertex).collect::<String>() + faces
}

/// Writes a mesh of 800 triangles, within about 1 of zero.
fn mesh() -> String {
    let centres = (0..100).map(|i| dvec3(f64::from(i).sin(), f64::from(i * 7).sin(), f64::from(i * 3).cos()) * 0.6);
    centres.map(|centre| octahedron(DVec3::splat(0.4), centre)).collect()
}

fn read(text: &str) -> Model {
    Model::from_bytes("m.obj", text).unwrap()
}

#[test]
fn stray_points_tiny_parts_and_a_sky_are_left_out_of_the_first_view() {
    let scatter: String =
        (3..200).map(|i| ball(1, 0.0, DVec3::from([i * 7 % 41, i * 11 % 37, i % 31].map(f64::from)) + 4.0)).collect();
    for (name, model, outliers) in [
        ("far points", scan(), ball(5, 700.0, DVec3::X * 50.0)),
        ("noise", scan(), scatter),
        ("a sparse sky", scan(), ball(300, 100.0, DVec3::ZERO)),
        ("a dense sky", scan(), ball(1500, 6.0, DVec3::X)),
        ("a sky of most of the points", scan(), ball(9000, 100.0, DVec3::ZERO)),
        ("a floater", scan(), ball(30, 0.2, DVec3::X * 25.0)),
        ("no-data heights", scan(), ball(100, 1.0, DVec3::Z * -9999.0)),
        ("a small part", mesh(), octahedron(DVec3::splat(0.1), DVec3::X * 12.0)),
        ("a stray face", mesh(), "v 30 0 0\nv 32 0 0\nv 30 2 0\nf -3 -2 -1\n".to_owned()),
        ("a spike", mesh(), "v 200 50 0\nf 1 3 -1\n".to_owned()),
        ("a tiny cloud", scan(), ball(400, 0.01, DVec3::Y * 30.0)),
        ("a tiny part", mesh(), octahedron(DVec3::splat(0.01), DVec3::Y * 30.0)),
        ("a far part", mesh(), octahedron(DVec3::ONE, DVec3::Y * 5000.0)),
        ("a sky box", mesh(), octahedron(DVec3::splat(60.0), DVec3::Y)),
        ("a vertex gone astray", mesh(), "v 1e7 0 0\nf 1 2 -1\n".to_owned()),
    ] {
        let with_outliers = read(&(model.clone() + &outliers));
        assert_eq!(with_outliers.scene().bulk, read(&model).scene().bounds, "{name}");
        let distance = |model: &Model| model.camera(4, 3).distance();
        assert!((distance(&with_outliers) / distance(&read(&model)) - 1.0).abs() < 0.1, "{name}");
    }
}

#[test]
fn a_mast_a_second_cluster_and_the_ground_are_no_outliers() {
    let mast = vertices(100, |i| DVec3::Y * i * 0.2);
    let ring = vertices(900, |i| dvec3(i.cos(), 0.0, i.sin()) * 7.0);
    let wings = vertices(800, |i| dvec3(i / 66.0 - 6.0, 0.0, i.sin() * 0.4));
    let legs = vertices(1300, |i| dvec3(i % 2.0, i / -260.0, (i / 2.0).floor() % 2.0) * 1.4 - 0.7);
    for (name, text) in [
        ("a mast of points", scan() + &mast),
        ("a mast", mesh() + &octahedron(dvec3(0.02, 15.0, 0.02), DVec3::Y * 15.5)),
        ("an equal cluster", scan() + &ball(4000, 1.0, DVec3::X * 500.0)),
        ("a lesser cluster", scan() + &ball(400, 1.0, DVec3::X * 500.0)),
        ("a small cluster", scan() + &ball(160, 0.3, DVec3::X * 20.0)),
        ("a coarse part", mesh() + &octahedron(DVec3::ONE, DVec3::X * 20.0)),
        ("a housing", mesh() + &octahedron(DVec3::splat(12.0), DVec3::ZERO)),
        ("wings", scan() + &wings),
        ("legs", scan() + &legs),
        ("a ring", scan() + &ring),
        ("the ground", mesh() + &octahedron(dvec3(40.0, 0.01, 40.0), DVec3::NEG_Y)),
    ] {
        assert!(!read(&text).scene().has_outliers(), "{name}");
    }
}

#[test]
fn a_view_holds_a_mast_that_an_even_sample_would_miss() {
    let mast: String = (1..40).map(|i| vertex(DVec3::Y * f64::from(i) * 0.2) + "v 0 0 0\nv 0 0 0\n").collect();
    let model = read(&(ball(210_001, 1.0, DVec3::ZERO) + &mast));
    assert!((model.camera(1, 1).target()[1] - 3.4).abs() < 0.6, "{:?}", model.camera(1, 1));
}

#[test]
fn no_returns_at_zero_cost_a_survey_neither_its_precision_nor_its_bounds() {
    let site = dvec3(500_000.123, 5_400_000.456, 100.0);
    for zeros in [1, 9000] {
        let model = read(&("v 0 0 0\n".repeat(zeros) + &ball(4000, 1.0, site)));
        assert_eq!(model.bounds()[0], [0.0; 3]);
        assert_eq!(model.warnings(), [""; 0]);
        let mut renderer = Renderer::new();
        renderer.render(&model, &model.camera(21, 21), 21, 21);
        let picked = DVec3::from(renderer.pick(10, 10).unwrap().point);
        assert!((picked.distance(site) - 1.0).abs() < 1e-6, "{picked}");
    }
}

#[test]
fn parts_too_far_apart_for_one_origin_give_a_warning() {
    let model = read(&(scan() + &ball(3000, 1.0, DVec3::splat(5e6))));
    assert!(model.warnings()[0].starts_with("m.obj: parts lie so far apart"), "{:?}", model.warnings());
}

#[test]
fn a_cloud_is_about_as_solid_in_a_large_picture_as_in_a_small_one() {
    let model = read(&ball(20_000, 1.0, DVec3::ZERO));
    let covered = |camera: &Camera, side: u32| {
        let image = Renderer::new().with_samples(1).render(&model, camera, side, side).clone();
        image.as_rgba().iter().skip(3).step_by(4).filter(|&&alpha| alpha > 0).count() as f64 / f64::from(side * side)
    };
    let mut camera = model.camera(1, 1);
    for _ in 0..2 {
        let ratio = covered(&camera, 700) / covered(&camera, 100);
        assert!((0.85..1.15).contains(&ratio), "{ratio}");
        camera.zoom(0.3);
    }
}

#[test]
fn cells_with_no_data_are_left_out_of_the_first_view_however_many_they_are() {
    for (mark, empty_rows) in [(-9999.0, 1), (-9999.0, 12), (-32768.0, 32), (-999.9, 5)] {
        let cell = |row: i32, column: i32| {
            let height = if row < empty_rows { mark } else { f64::from(20 + (row * column) % 7) };
            vertex(dvec3(f64::from(row) * 100.0, f64::from(column) * 100.0, height))
        };
        let model = read(&(0..1600).map(|index| cell(index / 40, index % 40)).collect::<String>());
        assert_eq!((model.scene().bulk.min.z, model.scene().outliers.points), (20.0, 40 * empty_rows as usize));
    }
}

#[test]
fn a_street_scan_is_framed_and_turned_about_its_dense_part() {
    for (beams, wall, turn) in [(64, 10.0, 1.0), (16, 25.0, 1.0), (32, 6.0, 0.4)] {
        let mut text = vertex(dvec3(5.0, 5.0, -20.0));
        for (beam, step) in (0..beams).flat_map(|beam| (0..200).map(move |step| (beam, step))) {
            let down = (1.0 + 24.0 * f64::from(beam) / f64::from(beams)).to_radians();
            let (sine, cosine) = ((f64::from(step) / 200.0 - 0.5) * turn * std::f64::consts::TAU).sin_cos();
            let ray = dvec3(cosine, sine, -down.tan());
            text += &vertex(ray * (1.7 / down.tan()).min(wall / sine.abs()));
        }
        let model = read(&text);
        let target = DVec3::from(model.camera(8, 5).target());
        assert!(model.scene().bulk.max.x < 0.5 * model.scene().bounds.max.x, "{beams}: {:?}", model.scene().bulk);
        assert!(target.truncate().length() < 8.0 && (target.z + 1.7).abs() < 0.5, "{beams}: {target}");
    }
}
