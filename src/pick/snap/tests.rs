//! Measures a box of 100 × 60 × 40, in a picture whose pixels are about 3 units wide.

use glam::{DVec2, DVec3, dvec2, dvec3};

use super::{Aim, Feature, Reading, Snap, snap};
use crate::Model;
use crate::fixtures::shapes::{Face, changed, cube, inverted, model_of, triangulated};
use crate::fixtures::{draw, frame_request, looking};
use crate::geometry::{Pixel, Side};
use crate::pick::pick_by_id;
use crate::render::FrameRequest;
use crate::scene::Section;
use crate::words::estimate;

struct Bench {
    model: Model,
    request: FrameRequest,
}

fn block(size: DVec3) -> Vec<Face> {
    triangulated(&changed(&cube(1.0, DVec3::ZERO), |corner| corner * size))
}

impl Bench {
    fn of(faces: &[Face]) -> Self {
        let model = model_of(&[faces]);
        let request = frame_request(&model.world, &looking(dvec3(70.0, 60.0, 150.0), DVec3::ZERO), 50, 46);
        Self { model, request }
    }

    fn of_a_box() -> Self {
        Self::of(&block(dvec3(100.0, 60.0, 40.0)))
    }

    /// Aims at a point, and misses by some pixels.
    fn snap(&self, point: DVec3, miss: DVec2) -> Snap {
        let stage = self.request.geometry_stage(&self.model.world);
        let position = stage.view.project(point).unwrap() + miss;
        let buffer = draw(&self.model.world, &self.request).buffer;
        let record = pick_by_id(&stage, &buffer, Pixel::containing(position), 3).unwrap();
        snap(&stage, &record, Aim { position, error: 1.0, reach: 2.5 }).unwrap()
    }

    /// Returns the length, and then the differences along x, y and z.
    fn read(&self, from: DVec3, to: DVec3) -> [String; 4] {
        let reading = Reading::between(self.snap(from, dvec2(1.0, 0.8)), self.snap(to, dvec2(-1.0, 0.6))).unwrap();
        let [x, y, z] = DVec3::AXES.map(|axis| reading.along(axis));
        [reading.length(), x, y, z].map(|found| estimate(found, self.model.scene()))
    }
}

#[test]
fn from_corner_to_corner_is_exact() {
    let bench = Bench::of_a_box();
    assert_eq!(bench.read(dvec3(-50.0, 30.0, 20.0), dvec3(50.0, 30.0, 20.0)), ["100", "100", "0", "0"]);
    assert_eq!(bench.read(dvec3(-50.0, -30.0, 20.0), dvec3(50.0, 30.0, -20.0)), ["123.288", "100", "60", "-40"]);
}

#[test]
fn parallel_edges_are_measured_straight_across() {
    assert_eq!(Bench::of_a_box().read(dvec3(-50.0, 10.0, 20.0), dvec3(50.0, -12.0, 20.0)), ["100", "100", "0", "0"]);
}

#[test]
fn only_lengths_that_depend_on_the_aim_are_approximate() {
    let bench = Bench::of_a_box();
    let [length, x, y, z] = bench.read(dvec3(-50.0, 0.0, 20.0), dvec3(50.0, 30.0, 20.0));
    assert_eq!([x, z], ["100", "0"]);
    assert!(length.starts_with("≈10") && y.starts_with("≈3") && !length.contains('.'), "{length} {y}");

    let [length, _, _, z] = bench.read(dvec3(-25.0, 5.0, 20.0), dvec3(25.0, 0.0, 20.0));
    assert!(length.starts_with("≈4") && !length.contains('.') && z == "0", "{length} {z}");
}

#[test]
fn neither_a_diagonal_nor_a_hidden_corner_is_snapped_to() {
    let bench = Bench::of_a_box();
    for point in [dvec3(0.0, 0.0, 20.0), dvec3(-50.0, -30.0, -20.0)] {
        assert_eq!(bench.snap(point, DVec2::ZERO).feature, Feature::Face { normal: DVec3::Z }, "{point}");
    }
}

#[test]
fn the_rim_of_a_hole_comes_before_what_shows_through_it() {
    let mut bench = Bench::of(&changed(&cube(100.0, DVec3::ZERO)[..5], |corner| corner.with_z(corner.z * 0.5 - 25.0)));
    bench.request = frame_request(&bench.model.world, &looking(DVec3::Z * 200.0, DVec3::ZERO), 150, 150);
    assert_eq!(bench.snap(dvec3(-50.0, 50.0, -50.0), DVec2::ZERO - 0.4).point.z, -50.0, "the rim is out of reach");
    bench.request = frame_request(&bench.model.world, &looking(DVec3::Z * 1000.0, DVec3::ZERO).with_fov(8.0), 90, 90);
    assert_eq!(bench.snap(dvec3(-50.0, 0.0, -50.0), DVec2::ZERO).point.z, 0.0);
}

#[test]
fn a_thin_plate_has_an_exact_width_though_its_corners_cannot_be_told_apart() {
    let [_, x, y, z] = Bench::of(&block(dvec3(100.0, 60.0, 1.0))).read(dvec3(-50.0, 30.0, 0.5), dvec3(50.0, 30.0, 0.5));
    assert_eq!([x, y], ["100", "0"]);
    assert!(z.starts_with('≈'), "{z}");
}

#[test]
fn a_wall_is_measured_on_its_section() {
    let mut bench = Bench::of(&[block(dvec3(100.0, 60.0, 40.0)), inverted(&block(dvec3(55.0, 30.0, 20.0)))].concat());
    bench.request.pose.section = Some(Section { axis: 2, at: 3.0, keeps: Side::Back });
    assert_eq!(bench.read(dvec3(-50.0, 0.0, 3.0), dvec3(-27.5, 0.0, 3.0)), ["22.5", "22.5", "0", "0"]);
    assert_eq!(bench.snap(dvec3(27.5, 15.0, 3.0), DVec2::ONE).point, dvec3(27.5, 15.0, 3.0));
}
