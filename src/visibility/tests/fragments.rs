//! Tests what only the exact method promises: pieces that tile the picture, whatever its size.

use glam::{DQuat, DVec3, Vec3, dvec2, dvec3};
use proptest::collection::vec;
use proptest::prelude::*;

use super::{awkward_triangles, draw_by, view_choices};
use crate::data::Opacity;
use crate::fixtures::{Triangle, built_in, frame_request, looking, seeded, vectors, world_of};
use crate::geometry::ConvexPolygon;
use crate::parallel::NEVER_CANCELLED;
use crate::partition::World;
use crate::render::FrameRequest;
use crate::scene::PrimitiveId;
use crate::visibility::{Count, Counts, ExactView, Grid, GridTriangle, Method, PieceId};

/// Returns the visible area of each triangle as a fraction of the picture's, and last that of the background.
fn visible_shares(world: &World, request: &FrameRequest) -> Vec<f64> {
    let stage = request.geometry_stage(world);
    let grid = Grid::of(&request.view);
    let mut triangles: Vec<_> = stage.triangles().flat_map(|it| GridTriangle::project(&it, &stage, &grid)).collect();
    let half = grid.half_size.round();
    for third in [dvec2(1.0, -1.0), dvec2(-1.0, 1.0)] {
        let corners = [-half, half, half * third].map(|place| place.extend(1e3));
        let far_away = Vec3::AXES.map(|axis| axis * 1e3);
        triangles.extend(GridTriangle::new(PieceId::whole(PrimitiveId::NONE), Opacity::Opaque, corners, far_away));
    }
    let exact = ExactView::new(triangles, grid, 0.0, &NEVER_CANCELLED);
    let mut shares = vec![0.0; world.scene.triangles.len() + 1];
    for (index, triangle) in exact.triangles.iter().enumerate() {
        let area: f64 = exact.visible_pieces(index).iter().map(ConvexPolygon::area).sum();
        shares[triangle.id.primitive.index().min(world.scene.triangles.len())] += area / (4.0 * half.x * half.y);
    }
    shares
}

fn counts_from(eye: DVec3, world: &World, size: i32) -> Counts {
    draw_by(Method::Fragments, world, &frame_request(world, &looking(eye, DVec3::ZERO), size, size)).trace.counts
}

fn plate(z: f64) -> Triangle {
    [dvec3(-1.0, -1.0, z), dvec3(1.0, -1.0, z), dvec3(0.0, 1.0, z)]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_pieces_tile_the_picture_with_no_crack_and_no_overlap(
        triangles in awkward_triangles(0.125),
        choices in view_choices(),
    ) {
        let world = world_of(&triangles, |_| false);
        let request = choices.request(&world);
        let covered: f64 = visible_shares(&world, &request).iter().sum();
        prop_assert!((covered - 1.0).abs() < 1e-12, "{covered}");

        let trace = draw_by(Method::Fragments, &world, &request).trace;
        prop_assert!(request.view.rect().pixels().all(|pixel| trace.overdraw(pixel) <= Some(1)));
    }

    /// Each sheet may count as coplanar with its neighbours but not with theirs, so the order is no longer transitive.
    #[test]
    fn sheets_that_are_almost_coplanar_leave_no_hole(heights in vec(vectors(8e-6), 3..12), turn in vectors(0.5)) {
        let sheet = |(heights, number): (&DVec3, i32)| {
            let spun = DQuat::from_scaled_axis(turn) * DQuat::from_rotation_z(f64::from(number));
            [0, 1, 2].map(|corner| spun * plate(heights[corner])[corner])
        };
        let world = world_of(&Vec::from_iter(heights.iter().zip(0..).map(sheet)), |_| false);
        let request = frame_request(&world, &looking(DVec3::Z * 4.0, DVec3::ZERO), 40, 40);
        prop_assert!((visible_shares(&world, &request).iter().sum::<f64>() - 1.0).abs() < 1e-9);
    }

    #[test]
    fn of_two_coplanar_faces_the_earlier_shows_whole_however_they_are_turned(turn in vectors(0.8)) {
        let [wall, decal] = [1.0, 0.3].map(|size| plate(0.0).map(|it| DQuat::from_scaled_axis(turn) * (it * size)));
        let shares_of = |triangles: &[Triangle]| {
            let world = world_of(triangles, |_| false);
            visible_shares(&world, &frame_request(&world, &looking(DVec3::Z * 4.0, DVec3::ZERO), 40, 40))
        };
        prop_assert_eq!(shares_of(&[decal, wall])[0], shares_of(&[decal])[0]);
        prop_assert_eq!(shares_of(&[wall, decal])[1], 0.0);
    }
}

#[test]
fn the_pieces_are_the_same_at_any_resolution_and_when_enlarged() {
    let world = built_in("cycle").world;
    let [small, large] = [3, 300].map(|size| counts_from(DVec3::Z * 8.0, &world, size)[Count::Pieces]);
    let mut enlarged = frame_request(&world, &looking(DVec3::Z * 8.0, DVec3::ZERO), 300, 300);
    enlarged.view = enlarged.view.enlarged(27);
    assert_eq!([small, large, draw_by(Method::Fragments, &world, &enlarged).trace.counts[Count::Pieces]], [6; 3]);
}

#[test]
fn bars_that_cross_bars_make_a_quadratic_number_of_pieces() {
    for count in [5_u32, 20] {
        let bar = |number: u32| {
            let y = f64::from(number) / f64::from(count) - 0.5;
            [dvec3(-1.0, y, 0.0), dvec3(1.0, y, 0.0), dvec3(1.0, y + 0.01, 0.0)]
        };
        let across = (0..count).map(|number| bar(number).map(|corner| dvec3(corner.y, corner.x, 0.1)));
        let world = world_of(&Vec::from_iter((0..count).map(bar).chain(across)), |_| false);
        assert_eq!(counts_from(DVec3::Z * 4.0, &world, 8)[Count::Pieces], u64::from(count * (count + 1) + count));
    }
}

#[test]
fn a_hidden_triangle_is_tested_against_a_few_others_however_many_are_in_front() {
    let world = world_of(&Vec::from_iter((0..1000).map(|number| plate(f64::from(number) / 1000.0))), |_| false);
    let [head_on, aslant] = [DVec3::Z * 4.0, dvec3(3.0, 2.0, 4.0)].map(|eye| counts_from(eye, &world, 8));
    assert_eq!(head_on[Count::Pieces], 1);
    assert!(head_on[Count::PairsTested] < 20_000 && aslant[Count::PairsTested] < 50_000, "{head_on:?} {aslant:?}");
}
