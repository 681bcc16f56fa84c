//! Meshes with hanging nodes, cut from a grid so that their area and volume are known.

use glam::{DQuat, DVec3, IVec3, dvec3, ivec3};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::Boundary;
use crate::data::{CellList, CellShape, Grid};
use crate::derive::tests::grid_of;
use crate::fixtures::shapes::{Face, model_of};
use crate::fixtures::{seeded, vectors};
use crate::inspect::{DefectKind, Inspection};
use crate::parallel::NEVER_CANCELLED;

/// The width of a coarse cell in steps of the grid. It can be halved twice, or cut in three.
const STEPS: i32 = 12;
pub const CORNERS: [[i32; 3]; 8] =
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];
const FIVE_TETRAHEDRA: [[usize; 4]; 5] = [[0, 1, 3, 4], [1, 2, 3, 6], [1, 4, 5, 6], [3, 4, 6, 7], [1, 3, 4, 6]];

#[derive(Clone, Copy, Debug)]
pub struct Cube {
    pub corner: IVec3,
    pub side: i32,
}

impl Cube {
    fn split(self, count: i32) -> Vec<Self> {
        let side = self.side / count;
        let part =
            |i| Self { corner: self.corner + ivec3(i % count, i / count % count, i / count / count) * side, side };
        (0..count.pow(3)).map(part).collect()
    }

    /// Returns the area of contact with another cube.
    fn contact(self, other: Self) -> i32 {
        let shared = (self.corner + self.side).min(other.corner + other.side) - self.corner.max(other.corner);
        let is_face = shared.min_element() == 0 && shared.cmpeq(IVec3::ZERO).bitmask().count_ones() == 1;
        if is_face { shared.max(IVec3::ONE).element_product() } else { 0 }
    }
}

/// Generates eight coarse cubes, some of which are refined once or twice.
fn refined_blocks() -> impl Strategy<Value = Vec<Cube>> {
    vec((any::<Index>(), 2..=3), 1..8).prop_map(|splits| {
        let mut cubes = Cube { corner: IVec3::ZERO, side: 2 * STEPS }.split(2);
        for (which, count) in splits {
            let which = which.index(cubes.len());
            if cubes[which].side % count == 0 && cubes[which].side / count >= 3 {
                let parts = cubes.swap_remove(which).split(count);
                cubes.extend(parts);
            }
        }
        cubes
    })
}

/// Gives each cube its own nodes.
pub fn mesh_of(cubes: &[Cube], shape: CellShape, place: impl Fn(DVec3) -> DVec3) -> Grid {
    let mut nodes = Vec::new();
    let mut cells = CellList::default();
    for cube in cubes {
        let own: [u32; 8] = std::array::from_fn(|i| (nodes.len() + i) as u32);
        nodes.extend(CORNERS.map(|corner| place((cube.corner + IVec3::from(corner) * cube.side).as_dvec3())));
        match shape {
            CellShape::Tetrahedron => FIVE_TETRAHEDRA.iter().for_each(|four| cells.push(shape, &four.map(|i| own[i]))),
            _ => cells.push(shape, &own),
        }
    }
    grid_of(nodes, cells)
}

/// Asserts the boundary's area and volume, and that its only defects are non-manifold edges where cells meet.
#[track_caller]
fn assert_bounds(grid: &Grid, wanted: [f64; 2], tolerance: f64) {
    let boundary = Boundary::of(grid);
    assert!(!boundary.has_inner_faces);
    let faces: Vec<Face> =
        boundary.facets.iter().map(|it| it.nodes.iter().map(|&node| grid.node(node)).collect()).collect();
    let model = model_of(&[&faces]);
    let measures = model.scene().measures();
    for (got, wanted) in [measures.area, measures.volume.unwrap()].into_iter().zip(wanted) {
        assert!((got / wanted - 1.0).abs() < tolerance, "{got}, not {wanted}");
    }
    let counts = Inspection::of(model.scene(), &NEVER_CANCELLED, &|_| {}).unwrap().total;
    assert!(counts.kinds().all(|kind| kind == DefectKind::NonManifoldEdge), "{counts:?}");
}

fn figures_of(cubes: &[Cube]) -> [f64; 2] {
    let bare_area = |cube: &Cube| 6 * cube.side.pow(2) - cubes.iter().map(|&other| cube.contact(other)).sum::<i32>();
    [cubes.iter().map(bare_area).sum::<i32>(), cubes.iter().map(|cube| cube.side.pow(3)).sum()].map(f64::from)
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn hanging_nodes_leave_no_wall_and_no_hole(cubes in refined_blocks(), turn in vectors(3.0)) {
        let in_single_precision = |node: DVec3| (DQuat::from_scaled_axis(turn) * node + 100.0).as_vec3().as_dvec3();
        for shape in [CellShape::Hexahedron, CellShape::Tetrahedron] {
            assert_bounds(&mesh_of(&cubes, shape, |node| node), figures_of(&cubes), 1e-9);
            assert_bounds(&mesh_of(&cubes, shape, in_single_precision), figures_of(&cubes), 1e-4);
        }
    }

    #[test]
    fn hanging_nodes_may_bulge_from_their_coarse_face(cubes in refined_blocks()) {
        let warped = |node: DVec3| node + dvec3(node.y, node.z, node.x).map(|it| (it / 10.0).sin()) * 0.5;
        assert_bounds(&mesh_of(&cubes, CellShape::Hexahedron, warped), figures_of(&cubes), 0.01);
    }

    #[test]
    fn a_coarse_face_keeps_the_part_that_no_cell_covers(
        mut cubes in refined_blocks(),
        left_out in vec(any::<Index>(), 1..7),
        turn in vectors(3.0),
    ) {
        for which in left_out {
            cubes.swap_remove(which.index(cubes.len()));
        }
        let turned = |node: DVec3| DQuat::from_scaled_axis(turn) * node;
        let boundary = Boundary::of(&mesh_of(&cubes, CellShape::Hexahedron, turned));
        // Halves and thirds may overlap in a way that no existing nodes outline, which must then be reported.
        let has_thirds = cubes.iter().any(|cube| cube.side == STEPS / 3);
        if !(has_thirds && boundary.has_inner_faces) {
            assert_bounds(&mesh_of(&cubes, CellShape::Hexahedron, turned), figures_of(&cubes), 1e-5);
        }
    }
}

#[test]
fn a_true_gap_between_cells_stays() {
    let coarse = Cube { corner: IVec3::ZERO, side: 1000 };
    let mut cubes = Cube { corner: IVec3::X * 1001, ..coarse }.split(2);
    cubes.push(coarse);
    assert_bounds(&mesh_of(&cubes, CellShape::Hexahedron, |node| node), [12e6, 2e9], 1e-9);
}

#[test]
fn a_thin_part_keeps_both_its_sides() {
    let cubes = Cube { corner: IVec3::ZERO, side: 2 }.split(2);
    for shape in [CellShape::Hexahedron, CellShape::Tetrahedron] {
        assert_bounds(&mesh_of(&cubes, shape, |node| node * dvec3(1.0, 1.0, 1e-3)), [8.016, 8e-3], 1e-6);
    }
}

#[test]
fn faces_that_overlap_askew_are_kept_and_reported() {
    let cubes = [IVec3::ZERO, ivec3(4, 1, 2)].map(|corner| Cube { corner, side: 4 });
    let boundary = Boundary::of(&mesh_of(&cubes, CellShape::Hexahedron, |node| node));
    assert_eq!((boundary.facets.len(), boundary.has_inner_faces), (12, true));
}

/// Joins each face to the apex, as a writer does when it splits a polyhedron.
fn add_pyramids(faces: &[&[u32]], apex: u32, cells: &mut CellList) {
    for face in faces {
        let nodes: Vec<_> = face.iter().rev().copied().chain([apex]).collect();
        cells.push(if face.len() == 3 { CellShape::Tetrahedron } else { CellShape::Pyramid }, &nodes);
    }
}

#[test]
fn pyramids_that_cancel_or_are_inside_out_leave_their_polyhedron_s_faces() {
    let sides: [&[u32]; 6] = [&[0, 4, 7, 3], &[1, 2, 6, 5], &[0, 1, 5, 4], &[3, 7, 6, 2], &[0, 3, 2, 1], &[4, 5, 6, 7]];
    for apex in [DVec3::splat(0.5), dvec3(0.5, 0.5, 1.2)] {
        let mut nodes = CORNERS.map(|corner| IVec3::from(corner).as_dvec3()).to_vec();
        nodes.extend([apex, dvec3(1.1, 0.5, 1.0)]);
        let mut cells = CellList::default();
        add_pyramids(&sides, 8, &mut cells);
        add_pyramids(&[&[5, 9, 6], &[6, 9, 5]], 8, &mut cells);
        assert_bounds(&grid_of(nodes, cells), [6.0, 1.0], 1e-9);
    }
}
