//! Tests twins, solids, volumes and defects, on shapes whose answers are known.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use glam::{DQuat, DVec3, IVec3, Vec3, dvec3};
use proptest::prelude::*;
use strum::VariantArray;

use super::intersection::{line_of_crossing, passes_through};
use super::{DefectKind, Inspection, Leak};
use crate::data::ObjectId;
use crate::fixtures::shapes::{Face, changed, cube, inverted, model_of, tilted, triangulated};
use crate::fixtures::{draw, frame_request, looking, on_threads, seeded, triangles, vectors};
use crate::geometry::Pixel;
use crate::parallel::{CancelToken, NEVER_CANCELLED};
use crate::pick::{PickMethod, pick};
use crate::raster::Cull;
use crate::render::FrameRequest;
use crate::visibility::{DepthBits, Method};
use crate::{Model, words};

fn volume(parts: &[&[Face]]) -> Option<f64> {
    Some((model_of(parts).scene().measures().volume.ok()? * 1e5).round() / 1e5)
}

/// Returns each visible object once.
fn objects_seen(model: &Model, request: &FrameRequest) -> Vec<u32> {
    let buffer = draw(&model.world, request).buffer;
    let mut seen: Vec<_> = buffer.covered().map(|(_, front)| model.scene().run_of(front.primitive).object.0).collect();
    seen.sort_unstable();
    seen.dedup();
    seen
}

#[test]
fn the_twin_that_faces_the_eye_is_drawn_and_picked() {
    let outer = tilted(&cube(1.0, DVec3::ZERO));
    let inner = inverted(&outer);
    let halves = triangulated(&outer);
    for parts in [[&inner, &outer], [&inverted(&halves), &halves], [&triangulated(&inner), &halves], [&inner, &halves]]
    {
        let model = model_of(&parts.map(Vec::as_slice));
        assert!(model.scene().triangles.runs.iter().all(|run| run.twin == Some(ObjectId(1 - run.object.0))));
        // The silhouette is kept out of the picture, because the far side meets the near side there.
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

    // The small cube lies inside the diamond's bounding box, but outside the diamond.
    let diamond = changed(&solid, |corner| dvec3(corner.x - corner.y, corner.x + corner.y, corner.z));
    assert_eq!(volume(&[&diamond, &inverted(&cube(1.0, dvec3(3.0, 3.0, 0.0)))]), Some(129.0));
}

fn inspect(parts: &[&[Face]]) -> Inspection {
    Inspection::of(model_of(parts).scene(), &NEVER_CANCELLED, &|_| {}).unwrap()
}

/// Describes the defects of each part.
fn defects(parts: &[&[Face]]) -> Vec<String> {
    let inspection = inspect(parts);
    (0..parts.len() as u32).map(|part| words::defect_counts(inspection.counts([ObjectId(part)]))).collect()
}

fn unit_cube() -> Vec<Face> {
    cube(1.0, DVec3::ZERO)
}

/// Returns a tetrahedron that starts inside the unit cube and reaches up to `top`.
fn spike(top: f64) -> Vec<Face> {
    let corners = [dvec3(0.3, -0.3, 0.2), dvec3(0.4, -0.3, 0.2), dvec3(0.35, -0.2, 0.2), dvec3(0.35, -0.27, top)];
    [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]].map(|face| face.map(|corner| corners[corner]).to_vec()).to_vec()
}

/// Returns pairs of one object's faces and its expected defects.
fn cases() -> Vec<(Vec<Face>, &'static str)> {
    let quads = unit_cube();
    let halves = triangulated(&quads);
    let with = |more: &[Face]| [&halves, more].concat();
    let hollow = with(&inverted(&cube(0.5, DVec3::ZERO)));
    let [a, b, c] = halves[0][..] else { unreachable!() };
    let on_edge = a.lerp(b, 0.3);
    let split_face = [vec![a, on_edge, c], vec![on_edge, b, c]];
    let waist = [dvec3(0.3, -0.3, 0.5), dvec3(0.4, -0.3, 0.5), dvec3(0.4, -0.2, 0.5), dvec3(0.3, -0.2, 0.5)];
    let pyramid = |top| (0..4).map(|i| vec![waist[i], waist[(i + 1) % 4], dvec3(0.35, -0.25, top)]).collect::<Vec<_>>();
    let sunk_to_its_waist = [pyramid(0.7), inverted(&pyramid(0.3))].concat();
    let resting_on_an_edge =
        changed(&cube(0.2, DVec3::ZERO), |corner| dvec3(corner.x - corner.z, corner.y, corner.x + corner.z + 0.7));
    vec![
        (quads.clone(), ""),
        (quads[1..].to_vec(), "1 hole"),
        (quads[2..].to_vec(), "2 holes"),
        ([&inverted(&quads[..1]), &quads[1..]].concat(), "4 misoriented edges"),
        ([&quads, &quads[..1]].concat(), "4 non-manifold edges, 1 duplicate face"),
        (with(&inverted(&halves[..1])), "3 non-manifold edges, 1 duplicate face"),
        (with(&[vec![a, a, b]]), "1 degenerate face"),
        ([&halves[1..], &split_face].concat(), "1 hole"),
        ([&halves[1..], &split_face, &[vec![a, b, on_edge]]].concat(), "1 degenerate face"),
        (with(&cube(1.0, dvec3(1.0, 1.0, 0.0))), "1 non-manifold edge"),
        (with(&cube(1.0, DVec3::ONE)), ""),
        (with(&cube(0.4, dvec3(0.1, 0.2, 0.7))), ""),
        (with(&spike(0.5)), ""),
        (with(&spike(0.9)), "4 intersecting faces"),
        (with(&spike(0.501)), "4 intersecting faces"),
        ([quads.clone(), cube(1.0, dvec3(0.5, 0.4, 0.3))].concat(), "6 intersecting faces"),
        (with(&sunk_to_its_waist), "9 intersecting faces"),
        (with(&resting_on_an_edge), ""),
        (inverted(&quads), "1 inverted shell"),
        (with(&inverted(&cube(1.0, DVec3::X * 3.0))), "1 inverted shell"),
        ([&inverted(&quads), &cube(1.0, DVec3::X * 3.0)[1..]].concat(), "1 hole, 1 inverted shell"),
        (hollow.clone(), ""),
        (inverted(&hollow), "1 inverted shell"),
        ([hollow.clone(), inverted(&cube(0.2, DVec3::ZERO))].concat(), "1 inverted shell"),
        ([&hollow[..10], &hollow[12..]].concat(), "1 hole"),
    ]
}

#[test]
fn each_kind_of_defect_is_counted() {
    for (number, (faces, expected)) in cases().into_iter().enumerate() {
        assert_eq!(defects(&[&faces]), [expected], "case {number}");
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_counts_are_the_same_at_any_scale_and_place(
        turn in vectors(3.0),
        shift in vectors(1.0),
        distance in prop::sample::select(&[0.0, 10.0, 1e3, 1e7][..]),
        scale in -12..10,
    ) {
        let place = |corner: DVec3| (DQuat::from_scaled_axis(turn) * corner + shift * distance) * 10_f64.powi(scale);
        for (number, (faces, expected)) in cases().into_iter().enumerate() {
            prop_assert_eq!(defects(&[&changed(&faces, place)]), [expected], "case {}", number);
        }
    }
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn self_intersections_match_brute_force_on_any_number_of_threads(tangle in triangles(150..200, 1.0)) {
        let faces: Vec<Face> = tangle.iter().map(|corners| corners.to_vec()).collect();
        let crossing = |inspection: Inspection| {
            let found = inspection.defects.into_iter().filter(|defect| defect.kind == DefectKind::IntersectingFace);
            found.map(|defect| (defect.faces, defect.lines)).collect::<Vec<_>>()
        };
        let found = crossing(inspect(&[&faces]));
        prop_assert_eq!(&on_threads(1, || crossing(inspect(&[&faces]))), &found);
        for (one, number) in tangle.iter().zip(0..) {
            let crosses = |other| line_of_crossing(*one, other).is_some();
            let crosses_any = tangle.iter().any(|other| other != one && crosses(*other));
            prop_assert_eq!(found.iter().any(|(faces, _)| faces.contains(&number)), crosses_any);
        }
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    /// The mesh is a cone with one rim vertex pulled below the base, and a triangle that cuts the base from its centre.
    #[test]
    fn crossings_among_slivers_and_within_a_fan_are_all_found(turn in vectors(3.0), moved in 0..1200_usize, to in vectors(0.6)) {
        let on_rim = |i: usize| glam::DVec2::from_angle(i as f64 / 1200.0 * TAU).extend(0.0);
        let corner = |i: usize| if i % 1200 == moved { to - DVec3::Z } else { on_rim(i % 1200) };
        let sides = (0..1200).map(|i| vec![corner(i), corner(i + 1), DVec3::Z]);
        let base = (0..1200).map(|i| vec![corner(i + 1), corner(i), DVec3::ZERO]);
        let blade = vec![DVec3::ZERO, dvec3(0.5, 0.1, 0.05), dvec3(0.4, 0.3, -0.07)];
        let faces = changed(&Vec::from_iter(sides.chain(base).chain([blade])), |corner| DQuat::from_scaled_axis(turn) * corner);

        let model = model_of(&[&faces]);
        let triangle = |index: usize| model.scene().triangle(index).map(DVec3::from);
        let mut expected = BTreeSet::new();
        for one in [moved + 1199, moved].map(|i| i % 1200).into_iter().flat_map(|i| [i, i + 1200]).chain([2400]) {
            for other in (0..faces.len()).filter(|&other| passes_through(triangle(one), triangle(other), 0.0)) {
                expected.extend([one as u32, other as u32]);
            }
        }
        let defects = inspect(&[&faces]).defects.into_iter().filter(|defect| defect.kind == DefectKind::IntersectingFace);
        prop_assert!(expected.len() > 2);
        prop_assert_eq!(BTreeSet::from_iter(defects.flat_map(|defect| defect.faces)), expected);
    }
}

#[test]
fn objects_may_touch_and_overlap_each_other() {
    for centre in [DVec3::ZERO, DVec3::X, dvec3(1.0, 1.0, 0.0), dvec3(0.5, 0.4, 0.3)] {
        assert_eq!(defects(&[&unit_cube(), &cube(1.0, centre)]), ["", ""], "{centre}");
    }
    assert_eq!(defects(&[&unit_cube(), &inverted(&cube(0.5, DVec3::ZERO))]), ["", ""], "a cavity");
    assert_eq!(defects(&[&unit_cube(), &inverted(&unit_cube())]), ["", "1 inverted shell"]);
    assert_eq!(defects(&[&unit_cube()[1..], &unit_cube()[1..]]), ["1 hole", "1 hole"]);
}

#[test]
fn a_surface_that_is_split_among_objects_is_not_open_at_its_seams() {
    let faces = unit_cube();
    assert_eq!(defects(&[&faces[..2], &faces[2..]]), ["", ""]);
    assert_eq!(defects(&[&inverted(&faces[..2]), &inverted(&faces[2..])]), ["1 inverted shell", ""]);
    let mut with_a_hole = defects(&[&faces[..2], &faces[3..]]);
    with_a_hole.sort();
    assert_eq!(with_a_hole, ["1 hole", "2 open edges"]);
}

#[test]
fn a_sliver_has_an_area() {
    let sliver = vec![DVec3::ZERO, DVec3::X, dvec3(0.5, 1e-9, 0.0)];
    assert_eq!(defects(&[&[sliver]]), ["1 hole"]);
}

#[test]
fn a_defect_says_where_it_is_and_which_way_it_faces() {
    let [hole] = &inspect(&[&cube(2.0, DVec3::Y)[..5]]).defects[..] else { panic!("not one defect") };
    assert_eq!((hole.point, hole.normal, hole.lines.len()), (Vec3::new(0.0, 1.0, 1.0), Vec3::Z, 4));
    assert_eq!(hole.faces, [0, 1, 2, 3]);

    let [crossing] = &inspect(&[&[unit_cube(), spike(0.9)].concat()]).defects[..] else { panic!("not one defect") };
    assert_eq!(crossing.faces, [5, 7, 8, 9]);
    assert!(crossing.lines.as_flattened().iter().chain([&crossing.point]).all(|end| (end.z - 0.5).abs() < 1e-6));
}

#[test]
fn a_check_that_is_cancelled_gives_nothing() {
    let cancel = CancelToken::default();
    assert!(Inspection::of(model_of(&[&unit_cube()]).scene(), &cancel, &|_| cancel.cancel()).is_none());
}

#[test]
fn a_surface_that_is_not_watertight_says_why() {
    let leak = |faces: &[Face]| model_of(&[faces]).scene().measures().volume.unwrap_err();
    let faces = tilted(&unit_cube());
    assert_eq!(words::leak(leak(&faces[2..])), "2 holes");
    assert_eq!(words::leak(leak(&[&inverted(&faces[..1]), &faces[1..]].concat())), "4 misoriented edges");
    assert_eq!(words::leak(leak(&[&faces, &faces[..1]].concat())), "4 non-manifold edges");
    assert_eq!(leak(&[&faces[..1], &inverted(&faces[..1])].concat()), Leak::NoThickness);
}

#[test]
fn a_part_has_its_own_measures_though_it_touches_another() {
    let model = model_of(&[&cube(2.0, DVec3::ZERO), &cube(2.0, DVec3::X * 2.0), &cube(1.0, DVec3::Y * 9.0)[1..]]);
    let part = model.scene().measures_of(ObjectId(1));
    assert_eq!((part.size, part.triangles, part.area), (DVec3::splat(2.0), 12, 24.0));
    assert!((part.volume.unwrap() - 8.0).abs() < 1e-9);
    assert!(model.scene().measures().volume.is_err());
}

#[track_caller]
fn assert_volume(parts: &[&[Face]], wanted: f64) {
    let volume = model_of(parts).scene().measures().volume.unwrap();
    assert!((volume / wanted - 1.0).abs() < 1e-5, "{volume}, not {wanted}");
}

proptest! {
    #![proptest_config(seeded(40))]

    /// On so coarse a grid, boxes are often flush, nested, touching or the same.
    #[test]
    fn the_overlap_of_boxes_counts_once(
        boxes in prop::collection::vec(([0..3, 0..3, 0..3], [1..3, 1..3, 1..3]), 2..7),
        turn in vectors(3.0),
    ) {
        let boxes: Vec<_> = boxes.into_iter().map(|(corner, size)| [corner, size].map(IVec3::from)).collect();
        let is_filled = |cell: &IVec3| boxes.iter().any(|&[corner, size]| cell.cmpge(corner).all() && cell.cmplt(corner + size).all());
        let wanted = (0..64).map(|i| IVec3::new(i % 4, i / 4 % 4, i / 16)).filter(is_filled).count() as f64;
        for turn in [DQuat::IDENTITY, DQuat::from_scaled_axis(turn)] {
            let faces_of = |&[corner, size]: &[IVec3; 2]| {
                triangulated(&changed(&unit_cube(), |it| turn * ((it + 0.5) * size.as_dvec3() + corner.as_dvec3())))
            };
            let parts: Vec<_> = boxes.iter().map(faces_of).collect();
            assert_volume(&Vec::from_iter(parts.iter().map(Vec::as_slice)), wanted);
            assert_volume(&[&parts.concat()], wanted);
        }
    }
}

#[test]
fn a_shell_within_another_or_a_copy_of_it_adds_nothing() {
    let solid = cube(4.0, DVec3::ZERO);
    let hollow = [solid.clone(), inverted(&cube(2.0, DVec3::ZERO))].concat();
    assert_volume(&[&solid, &tilted(&unit_cube())], 64.0);
    assert_volume(&[&[solid.clone(), solid.clone()].concat()], 64.0);
    assert_volume(&[&hollow, &hollow], 56.0);
    assert_volume(&[&hollow, &cube(1.0, DVec3::X)], 56.5);
    assert_volume(&[&solid, &inverted(&cube(2.0, DVec3::X * 2.0))], 68.0);
}

#[test]
fn the_overlap_of_a_shell_with_itself_counts_once() {
    // A bar of unit section winds once round a square, and its end runs on through its start.
    let outer = [[0.0, 0.0], [5.0, 0.0], [5.0, 4.0], [1.0, 4.0], [1.0, -1.0]];
    let inner = [[0.0, 1.0], [4.0, 1.0], [4.0, 3.0], [2.0, 3.0], [2.0, -1.0]];
    let ring = |i: usize| {
        [(outer[i], 0.0), (inner[i], 0.0), (inner[i], 1.0), (outer[i], 1.0)].map(|([x, y], z)| dvec3(x, y, z))
    };
    let wall = |i: usize, j: usize| vec![ring(i)[j], ring(i)[(j + 1) % 4], ring(i + 1)[(j + 1) % 4], ring(i + 1)[j]];
    let mut faces: Vec<Face> = (0..16).map(|n| wall(n / 4, n % 4)).collect();
    faces.extend([ring(0).into_iter().rev().collect(), ring(4).to_vec()]);
    assert_volume(&[&faces], 14.0);
}

#[test]
fn a_pile_of_shells_too_tangled_to_measure_has_a_reason_and_no_volume() {
    let turned =
        |i: i32| changed(&unit_cube(), |corner| DQuat::from_scaled_axis(dvec3(0.3, 0.5, 0.7) * f64::from(i)) * corner);
    let pile: Vec<_> = (0..150).flat_map(turned).collect();
    assert_eq!(model_of(&[&pile]).scene().measures().volume, Err(Leak::Tangled));
}

/// Returns a closed cylinder of 24 sides, whose wall spans `angle`. `rounded` is applied to each corner.
fn cylinder(angle: f64, rounded: impl Fn(DVec3) -> DVec3) -> Vec<Face> {
    let rim = |i: i32, z: f64| glam::DVec2::from_angle(angle * f64::from(i) / 24.0).extend(z);
    let slice = |i: i32| {
        let wall = vec![rim(i, 0.0), rim(i + 1, 0.0), rim(i + 1, 1.0), rim(i, 1.0)];
        [wall, vec![DVec3::ZERO, rim(i + 1, 0.0), rim(i, 0.0)], vec![DVec3::Z, rim(i, 1.0), rim(i + 1, 1.0)]]
    };
    changed(&Vec::from_iter((0..24).flat_map(slice)), rounded)
}

#[test]
fn a_seam_of_rounding_is_no_hole_but_a_narrow_gap_is() {
    let in_single_precision = f64::from(std::f32::consts::TAU);
    for scale in [1e-9, 1.0, 1e6] {
        for shift in [DVec3::ZERO, DVec3::NEG_X, DVec3::splat(3.0)] {
            let place = |corner| (corner + shift) * scale;
            for angle in [TAU, in_single_precision] {
                assert_eq!(defects(&[&cylinder(angle, place)]), [""]);
                assert_volume(&[&cylinder(angle, place)], 12.0 * (TAU / 24.0).sin() * scale.powi(3));
            }
            assert_eq!(defects(&[&cylinder(TAU - 1e-5, place)]), ["1 hole"]);
        }
    }
    // The seam's two sides round to neighbouring numbers.
    let far_away = |corner: DVec3| (corner + 1000.0).as_vec3().as_dvec3();
    assert_eq!(defects(&[&cylinder(TAU - 5e-5, far_away)]), [""]);
    assert_eq!(defects(&[&cylinder(TAU - 1e-3, far_away)]), ["1 hole"]);
}

#[test]
fn a_cavity_is_found_though_it_is_in_line_with_the_edges_around_it() {
    let cells = (0..27).map(|i| IVec3::new(i % 3, i / 3 % 3, i / 9) - 1);
    let sides = cells.flat_map(|cell| cube(1.0, cell.as_dvec3()));
    let is_outermost = |face: &Face| (face.iter().sum::<DVec3>() / 4.0).abs().max_element() == 1.5;
    let hollow: Vec<_> = sides.filter(is_outermost).chain(inverted(&unit_cube())).collect();
    assert_eq!(defects(&[&hollow]), [""]);
    assert_volume(&[&hollow], 26.0);
}
