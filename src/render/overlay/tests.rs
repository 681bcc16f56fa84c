//! Tests caps, outlines and the marks of defects, on shapes whose answers are known.

use glam::{DVec3, dvec3};
use proptest::prelude::*;

use super::colour_of_defect;
use crate::Model;
use crate::camera::{Camera, Projection};
use crate::data::ObjectId;
use crate::fixtures::shapes::{Face, changed, cube, inverted, layers_of, model_of, ply_of, tilted, triangulated};
use crate::fixtures::{directions, draw, frame_request, looking, seeded, vectors};
use crate::geometry::{Pixel, Side};
use crate::inspect::{DefectKind, Inspection};
use crate::parallel::NEVER_CANCELLED;
use crate::pick::{PickMethod, pick};
use crate::raster::Caps;
use crate::render::{Frame, FrameRequest};
use crate::scene::Section;

const SIDE: i32 = 40;

/// Returns a request with a section that keeps z ≤ 0.
fn cut_open(model: &Model, camera: &Camera) -> FrameRequest {
    let mut request = frame_request(&model.world, camera, SIDE, SIDE);
    request.pose.section = Some(Section { axis: 2, at: 0.0, keeps: Side::Back });
    request
}

/// Returns a camera for which the square from −2 to 2 fills the frame.
fn from_the_front() -> Camera {
    looking(DVec3::Z * 2.0, DVec3::ZERO).with_fov(90.0).with_projection(Projection::Orthographic)
}

/// Returns the objects whose caps show along the middle row, at each half unit from x = 0.25.
fn caps_along_x(model: &Model, request: &FrameRequest) -> [Option<u32>; 4] {
    let caps = Caps::of(&request.geometry_stage(&model.world)).unwrap();
    let object_at = |x| Some(model.scene().run_of(caps.fragment_at(Pixel { x, y: 20 })?.primitive).object.0);
    [22, 27, 32, 37].map(object_at)
}

fn capped(parts: &[&[Face]]) -> [Option<u32>; 4] {
    let model = model_of(parts);
    caps_along_x(&model, &cut_open(&model, &from_the_front()))
}

#[test]
fn material_is_capped_and_a_cavity_is_not() {
    let solid = cube(3.0, DVec3::ZERO);
    let hollow = [solid.clone(), inverted(&cube(2.0, DVec3::ZERO))].concat();
    assert_eq!(capped(&[&solid]), [Some(0), Some(0), Some(0), None]);
    assert_eq!(capped(&[&hollow]), [None, None, Some(0), None]);
    assert_eq!(capped(&[&inverted(&hollow)]), [None, None, Some(0), None]);
    assert_eq!(capped(&[&[solid.clone(), cube(2.0, DVec3::X)].concat()]), [Some(0); 4]);
    assert_eq!(capped(&[&cube(1.0, DVec3::ZERO), &solid]), [Some(0), Some(1), Some(1), None]);
}

#[test]
fn a_cavity_is_never_hatched_in_place_of_its_wall() {
    let (wall, cavity) = (cube(3.0, DVec3::ZERO), inverted(&cube(2.0, DVec3::ZERO)));
    assert_eq!(capped(&[&wall, &cavity]), [None, None, Some(0), None]);
    assert_eq!(capped(&[&[&wall[..5], &cavity].concat()]), [None; 4]);
}

#[test]
fn a_flipped_or_a_duplicate_face_leaves_the_cap() {
    let faces = cube(3.0, DVec3::ZERO);
    for flawed in [[&inverted(&faces[..1]), &faces[1..]].concat(), [&faces, &faces[..1]].concat()] {
        assert_eq!(capped(&[&flawed]), [Some(0), Some(0), Some(0), None]);
    }
}

#[test]
fn corners_in_the_plane_leave_the_cap_whole() {
    let stacked = [cube(2.0, DVec3::Z), cube(2.0, DVec3::NEG_Z)].concat();
    assert_eq!(capped(&[&stacked]), [Some(0), Some(0), None, None]);
    let diamond = changed(&cube(1.5, DVec3::ZERO), |corner| dvec3(corner.x - corner.z, corner.y, corner.x + corner.z));
    assert_eq!(capped(&[&triangulated(&diamond)]), [Some(0), Some(0), Some(0), None]);
}

#[test]
fn an_open_surface_gets_only_the_outline() {
    let model = model_of(&[&cube(3.0, DVec3::ZERO)[..5]]);
    let mut request = cut_open(&model, &from_the_front());
    assert_eq!(caps_along_x(&model, &request), [None; 4]);
    let cut = draw(&model.world, &request).image;
    request.pose.section = None;
    let whole = draw(&model.world, &request).image;
    let changed = whole.rect().pixels().filter(|&pixel| cut.get(pixel) != whole.get(pixel));
    assert!((4 * 29..4 * 33).contains(&changed.count()));
}

#[test]
fn a_crack_does_not_take_the_cap_away() {
    let mut faces = cube(3.0, DVec3::ZERO);
    let crooked = faces[1][1].midpoint(faces[1][2]) - DVec3::Y * 1e-3;
    faces[1].insert(2, crooked);
    assert!(model_of(&[&faces]).scene().measures().volume.is_err());
    assert_eq!(capped(&[&faces]), [Some(0), Some(0), Some(0), None]);

    let mut faces = cube(3.0, DVec3::ZERO);
    let loose_lid = changed(&faces.split_off(5), |corner| corner * 1.0001);
    assert_eq!(capped(&[&[faces, loose_lid].concat()]), [Some(0), Some(0), Some(0), None]);
}

#[test]
fn a_body_of_two_objects_is_capped_only_while_it_is_whole() {
    let faces = cube(3.0, DVec3::ZERO);
    let model = model_of(&[&faces[..1], &faces[1..]]);
    let mut request = cut_open(&model, &from_the_front());
    assert!(caps_along_x(&model, &request)[0].is_some());
    request.pose.hidden.insert(ObjectId(0));
    assert_eq!(caps_along_x(&model, &request), [None; 4]);
}

#[test]
fn a_cap_is_hatched_and_is_what_depths_and_picks_find() {
    let model = model_of(&[&cube(3.0, DVec3::ZERO)]);
    let request = cut_open(&model, &from_the_front());
    let Frame { image, buffer, .. } = draw(&model.world, &request);
    let along = |step: [i32; 2]| [0, 1, 2, 3].map(|i| image.get(Pixel { x: 20 + i * step[0], y: 20 + i * step[1] }));
    assert!(along([1, -1]).iter().all(|&colour| colour == along([0, 0])[0]));
    assert!(along([1, 0]).iter().any(|&colour| colour != along([0, 0])[0]));

    let pixel = Pixel { x: 20, y: 20 };
    assert_eq!(request.view.distance_at(buffer.front(pixel).unwrap().depth), 2.0);
    for way in [PickMethod::Id, PickMethod::Ray] {
        let surface = pick(way, &request.geometry_stage(&model.world), &buffer, pixel, 0)[0].surface.unwrap();
        assert_eq!((surface.point.z, surface.normal), (0.0, Some(DVec3::Z)));
    }
}

#[test]
fn a_cap_takes_the_style_of_its_own_layer() {
    let red = ply_of(&cube(1.5, DVec3::NEG_X), &["uchar red", "uchar green", "uchar blue"], |_| "255 0 0".to_owned());
    let with_a_field = ply_of(&cube(1.5, DVec3::X), &["float heat"], |vertex| vertex.to_string());
    let model = layers_of(vec![red, with_a_field]);
    let image = draw(&model.world, &cut_open(&model, &from_the_front())).image;
    let [on_red, on_field] = [10, 30].map(|x| image.get(Pixel { x, y: 20 }).unwrap());
    assert!(on_red[0] > 2 * on_red[1], "{on_red:?}");
    assert!(on_field[3] == 255 && on_field[..3] == [on_field[0]; 3], "{on_field:?} is not grey");
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_cap_covers_the_pixels_whose_rays_meet_the_cut_from_any_camera(eye in vectors(2.0), ahead in directions()) {
        let model = model_of(&[&cube(3.0, DVec3::ZERO)]);
        let request = cut_open(&model, &looking(eye, eye + ahead).with_fov(100.0));
        let view = &request.view;
        let Some(caps) = Caps::of(&request.geometry_stage(&model.world)) else {
            prop_assert!(eye.z < 0.0);
            return Ok(());
        };
        for pixel in view.rect().pixels() {
            let ray = view.ray(crate::raster::sample_point(pixel));
            let distance = -ray.origin.z / ray.direction.z;
            let meets_the_cut = distance > view.near && ray.at(distance).abs().max_element() < 1.5;
            prop_assert_eq!(caps.fragment_at(pixel).is_some(), meets_the_cut, "{:?}", pixel);
        }
    }
}

#[test]
fn a_defect_is_marked_through_the_model_but_more_darkly() {
    let pixels_marked = |faces: &[Face]| {
        let model = model_of(&[faces]);
        let request = frame_request(&model.world, &looking(DVec3::Z * 6.0, DVec3::ZERO), SIDE, SIDE);
        let inspection = Inspection::of(model.scene(), &NEVER_CANCELLED, &|_| {}).unwrap();
        let plain = draw(&model.world, &request).image;
        let mut marked = draw(&model.world, &request);
        super::mark_defects(&mut marked.image, &inspection.defects, &request, &marked.buffer);
        let changed = plain.rect().pixels().filter(|&pixel| marked.image.get(pixel) != plain.get(pixel));
        changed.map(|pixel| marked.image.get(pixel).unwrap()[0]).collect::<Vec<_>>()
    };
    let faces = cube(3.0, DVec3::ZERO);
    let full = colour_of_defect(DefectKind::Hole)[0];
    assert!(pixels_marked(&tilted(&faces)).is_empty());
    let in_front = pixels_marked(&faces[..5]);
    assert!(in_front.len() > 100 && in_front.iter().all(|&red| red == full));
    let behind = pixels_marked(&[&faces[..4], &faces[5..]].concat());
    assert!(behind.len() > 60 && behind.iter().all(|&red| red < full));
}
