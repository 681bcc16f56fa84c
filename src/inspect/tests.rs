//! Twins, solids and volumes, on shapes whose answers are known.

use glam::{DVec3, Vec3, dvec3};
use strum::VariantArray;

use crate::Model;
use crate::fixtures::shapes::{Face, changed, cube, inverted, model_of, tilted, triangulated};
use crate::fixtures::{draw, frame_request, looking};
use crate::geometry::Pixel;
use crate::pick::{PickMethod, pick};
use crate::raster::Cull;
use crate::render::FrameRequest;
use crate::scene::ObjectId;
use crate::visibility::{DepthBits, Method};

fn volume(parts: &[&[Face]]) -> Option<f64> {
    Some((model_of(parts).scene().measures().volume.ok()? * 1e5).round() / 1e5)
}

/// The objects that show, each once.
fn objects_seen(model: &Model, request: &FrameRequest) -> Vec<u32> {
    let buffer = draw(&model.world, request).buffer;
    let mut seen: Vec<_> = buffer.covered().map(|(_, front)| model.scene().run_of(front.primitive).object.0).collect();
    seen.sort_unstable();
    seen.dedup();
    seen
}

#[test]
fn of_two_twins_the_one_that_faces_the_eye_shows_and_is_picked() {
    let outer = tilted(&cube(1.0, DVec3::ZERO));
    let inner = inverted(&outer);
    let halves = triangulated(&outer);
    for parts in [[&inner, &outer], [&inverted(&halves), &halves], [&triangulated(&inner), &halves], [&inner, &halves]]
    {
        let model = model_of(&parts.map(Vec::as_slice));
        assert!(model.scene().triangles.runs.iter().all(|run| run.twin == Some(ObjectId(1 - run.object.0))));
        // On the outline the far side meets the near one, so that is kept out of the picture.
        let close_up = looking(dvec3(1.0, 1.5, 2.5), DVec3::ZERO).with_fov(12.0);
        let mut request = frame_request(&model.world, &close_up, 60, 60);
        for &method in Method::VARIANTS {
            request.settings.visibility.method = method;
            for (cull, depth_bits) in [(Cull::Auto, DepthBits::Float), (Cull::None, DepthBits::TwentyFour)] {
                request.settings.visibility.cull = cull;
                request.settings.visibility.depth_bits = depth_bits;
                // The painter may still put a far face over a near one.
                assert!(method == Method::Painter || objects_seen(&model, &request) == [1], "{method}, {cull}");
            }
        }
        let buffer = draw(&model.world, &request).buffer;
        for way in [PickMethod::Id, PickMethod::Ray, PickMethod::Region] {
            let records = pick(way, &request.geometry_stage(&model.world), &buffer, Pixel { x: 27, y: 31 }, 0);
            assert_eq!(records[0].object, ObjectId(1), "{way}");
        }
    }
}

#[test]
fn twins_are_found_in_any_order() {
    let outer = tilted(&cube(1.0, DVec3::ZERO));
    let alternating = triangulated(&outer).into_iter().zip(triangulated(&inverted(&outer))).flat_map(<[Face; 2]>::from);
    let model = model_of(&[&Vec::from_iter(alternating)]);
    assert!(model.scene().triangles.runs.iter().all(|run| run.twin.is_some()));
}

#[test]
fn a_face_shows_its_back_once_its_twin_is_hidden_or_moved() {
    let front = &cube(1.0, DVec3::ZERO)[5..];
    let model = model_of(&[&inverted(front), front]);
    let mut request = frame_request(&model.world, &looking(DVec3::Z * 3.0, DVec3::ZERO), 60, 60);
    assert_eq!(objects_seen(&model, &request), [1]);
    request.pose.moved.insert(ObjectId(1), Vec3::X * 0.5);
    assert_eq!(objects_seen(&model, &request), [0, 1]);
    request.pose.moved.clear();
    request.pose.hidden.insert(ObjectId(1));
    assert_eq!(objects_seen(&model, &request), [0]);
}

#[test]
fn twins_in_one_smoothing_group_do_not_cancel_each_others_normals() {
    let squeezed = changed(&cube(1.0, DVec3::ZERO), |corner| corner.with_z(corner.z * (0.1 + corner.x.abs())));
    let roof = changed(&[squeezed[5].clone(), squeezed[1].clone()], |corner| corner + DVec3::X * corner.z * -2.0);
    let normals = |model: Model| [0, 1, 2, 3].map(|id| model.scene().corner_normals(crate::scene::PrimitiveId(id)));
    assert_eq!(normals(model_of(&[&roof, &inverted(&roof)])), normals(model_of(&[&roof])));
}

#[test]
fn a_closed_surface_is_solid_only_if_no_part_of_it_is_inside_out() {
    let is_solid = |parts: &[&[Face]]| model_of(&[&parts.concat()]).scene().objects[0].is_solid;
    let large = cube(2.0, DVec3::ZERO);
    assert!(is_solid(&[&tilted(&large)]));
    assert!(is_solid(&[&large, &cube(1.0, DVec3::X)]));

    let twisted = changed(&large, |corner| corner * dvec3(1.0, if corner.x < 0.0 { 2.0 } else { -1.0 }, 1.0));
    let dented_through = changed(&large, |corner| if corner == DVec3::ONE { dvec3(-1.5, 0.3, 0.2) } else { corner });
    assert!(!is_solid(&[&twisted]));
    assert!(!is_solid(&[&tilted(&triangulated(&twisted))]));
    assert!(!is_solid(&[&triangulated(&dented_through)]));
    for touching in [DVec3::splat(1.5), dvec3(2.0, 2.0, 0.0)] {
        let other = cube(2.0 * touching.x - 2.0, touching);
        assert!(!is_solid(&[&large, &inverted(&other)]), "{touching}");
    }
}

#[test]
fn a_sheet_with_two_sides_encloses_nothing() {
    let flat = tilted(&cube(1.0, DVec3::ZERO)[..1]);
    let warped = changed(&flat, |corner| corner + DVec3::X * corner.y * corner.z);
    assert_eq!(volume(&[&warped, &inverted(&warped)]), None);
    assert_eq!(volume(&[&triangulated(&flat), &triangulated(&inverted(&flat))]), None);
    assert_eq!(volume(&[&cube(3.0, DVec3::X * 9.0), &warped, &inverted(&warped)]), Some(27.0));

    let foil = changed(&cube(100.0, DVec3::ZERO), |corner| corner.with_z(corner.z * 1e-6));
    assert_eq!(volume(&[&foil]), Some(1.0));
}

#[test]
fn an_inverted_shell_is_subtracted_only_if_it_is_a_cavity() {
    let solid = cube(4.0, DVec3::ZERO);
    let cavity = inverted(&cube(2.0, DVec3::ZERO));
    let core = cube(1.0, DVec3::ZERO);
    assert_eq!(volume(&[&solid, &cavity]), Some(56.0));
    assert_eq!(volume(&[&inverted(&solid), &inverted(&cavity)]), Some(56.0));
    assert_eq!(volume(&[&solid, &cavity, &core]), Some(57.0));
    for centre in [DVec3::X * 9.0, DVec3::splat(2.5)] {
        assert_eq!(volume(&[&solid, &cavity, &inverted(&cube(1.0, centre))]), Some(57.0), "{centre}");
    }
    assert_eq!(volume(&[&solid, &inverted(&cube(4.0, dvec3(4.0, 4.0, 0.0)))]), Some(128.0));
    assert_eq!(volume(&[&solid, &cube(4.0, DVec3::X * 4.0)]), Some(128.0));

    // It lies within the other's box, and outside the other.
    let diamond = changed(&solid, |corner| dvec3(corner.x - corner.y, corner.x + corner.y, corner.z));
    assert_eq!(volume(&[&diamond, &inverted(&cube(1.0, dvec3(3.0, 3.0, 0.0)))]), Some(129.0));
}
