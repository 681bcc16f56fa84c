//! Boundaries and slices of cubes, whose exact answers are known.

use glam::{DAffine3, DVec3, dvec3};
use proptest::prelude::*;

use super::boundary::Boundary;
use super::boundary::tests::{CORNERS, Cube, mesh_of};
use super::faces::Facet;
use super::{Sample, Slice, SlicePlane};
use crate::data::{CellList, CellShape, Cells, Grid, GridFields, Lattice};
use crate::fixtures::seeded;

/// Makes a unit cube at each place, with its own nodes.
fn cubes(places: &[[i32; 3]], transform: DAffine3) -> Grid {
    let cubes = Vec::from_iter(places.iter().map(|&place| Cube { corner: place.into(), side: 1 }));
    mesh_of(&cubes, CellShape::Hexahedron, |node| transform.transform_point3(node))
}

/// Returns the boundary's area and signed volume.
fn measures(grid: &Grid) -> [f64; 2] {
    let [mut area, mut volume] = [0.0; 2];
    for Facet { nodes, .. } in Boundary::of(grid).facets {
        for pair in nodes[1..].windows(2) {
            let [a, b, c] = [nodes[0], pair[0], pair[1]].map(|node| grid.node(node));
            area += (b - a).cross(c - a).length() / 2.0;
            volume += a.dot(b.cross(c)) / 6.0;
        }
    }
    [area, volume].map(|figure| (figure * 1e9).round() / 1e9)
}

pub(super) fn grid_of(nodes: Vec<DVec3>, list: CellList) -> Grid {
    Grid::Cells(Cells { nodes, list, fields: GridFields::default() })
}

fn lattice_of(planes: [Vec<f64>; 3], to_file_space: DAffine3) -> Grid {
    Grid::Lattice(Lattice { planes, to_file_space, fields: GridFields::default() })
}

/// Slices through a point, at a position that is rounded to `f32` as a section's is.
fn sample_at(point: DVec3, axis: usize, sign: f64, grid: &Grid) -> Option<Sample> {
    let at = f64::from(point[axis] as f32);
    let rounding = at.abs() * f64::from(f32::EPSILON);
    Slice::new(grid, SlicePlane { origin: DVec3::ZERO, axis, at, sign, rounding }).sample(point, grid)
}

/// Interpolates a field from its values at the nodes.
fn value_at(point: DVec3, axis: usize, grid: &Grid, field: impl Fn(DVec3) -> f64) -> Option<f64> {
    let weights = sample_at(point, axis, -1.0, grid)?.weights;
    Some(weights.into_iter().map(|(node, weight)| field(grid.node(node)) * weight).sum())
}

#[test]
fn a_plane_between_cells_shows_the_one_that_is_kept() {
    let shrunk = DAffine3::from_scale(DVec3::splat(0.3));
    let planes = [vec![0.0, 1.0, 2.0], vec![0.0, 1.0], vec![0.0, 1.0]];
    for grid in [cubes(&[[0, 0, 0], [1, 0, 0]], shrunk), lattice_of(planes, shrunk)] {
        for (sign, cell) in [(-1.0, 0), (1.0, 1)] {
            assert_eq!(sample_at(dvec3(0.3, 0.1, 0.1), 0, sign, &grid).unwrap().cell, cell);
        }
    }
}

#[test]
fn a_linear_field_is_exact_in_a_polyhedron_that_is_not_convex() {
    let outline = [[0.0, 0.0], [3.0, 0.0], [3.0, 1.0], [1.0, 1.0], [1.0, 3.0], [0.0, 3.0]];
    let nodes = [0.0, 1.0].into_iter().flat_map(|z| outline.map(|[x, y]| dvec3(x, y, z))).collect();
    let mut faces = vec![6, 5, 4, 3, 2, 1, 0, 6, 6, 7, 8, 9, 10, 11];
    faces.extend((0..6).flat_map(|i| [4, i, (i + 1) % 6, (i + 1) % 6 + 6, i + 6]));
    let mut cells = CellList::default();
    cells.push(CellShape::Polyhedron, &faces);
    let value = value_at(dvec3(2.5, 0.5, 0.5), 2, &grid_of(nodes, cells), |point| point.x + 10.0 * point.y);
    assert!((value.unwrap() - 7.5).abs() < 1e-9);
}

#[test]
fn cells_that_meet_have_no_face_between_them_though_they_share_no_node() {
    assert_eq!(measures(&cubes(&[[0, 0, 0], [1, 0, 0], [1, 1, 0]], DAffine3::IDENTITY)), [14.0, 3.0]);
}

#[test]
fn a_cell_that_is_there_twice_counts_once() {
    assert_eq!(measures(&cubes(&[[0, 0, 0], [0, 0, 0]], DAffine3::IDENTITY)), [6.0, 1.0]);
    let Cells { nodes, list: mut cells, .. } = cubes(&[[0, 0, 0]], DAffine3::IDENTITY).into_cells();
    cells.push(CellShape::Hexahedron, &[0, 1, 2, 3, 4, 5, 6, 7]);
    assert_eq!(measures(&grid_of(nodes, cells)), [6.0, 1.0]);
}

#[test]
fn rounding_leaves_no_wall_between_cells() {
    let Cells { mut nodes, list: cells, .. } = cubes(&[[0, 0, 0], [1, 0, 0]], DAffine3::IDENTITY).into_cells();
    nodes[8..].iter_mut().for_each(|node| *node -= 1e-15);
    assert_eq!(measures(&grid_of(nodes, cells)), [10.0, 2.0]);
}

#[test]
fn a_boundary_faces_outwards_however_its_cells_are_wound() {
    let mirror = DAffine3::from_scale(dvec3(1.0, -1.0, 1.0));
    assert_eq!(measures(&cubes(&[[0, 0, 0]], mirror)), [6.0, 1.0]);
    for (x, to_file_space) in
        [([0.0, 1.0, 2.0], DAffine3::IDENTITY), ([2.0, 1.0, 0.0], DAffine3::IDENTITY), ([0.0, 1.0, 2.0], mirror)]
    {
        let planes = [x.to_vec(), vec![0.0, 1.0], vec![0.0, 0.5, 1.0]];
        assert_eq!(measures(&lattice_of(planes, to_file_space)), [10.0, 2.0]);
    }

    let mut cells = CellList::default();
    cells.push(CellShape::Polyhedron, &[3, 0, 1, 3, 3, 0, 1, 4, 3, 0, 3, 4, 3, 1, 3, 4]);
    let tetrahedron = grid_of(CORNERS.map(|corner| DVec3::from(corner.map(f64::from)) * 6.0).into(), cells);
    assert_eq!(measures(&tetrahedron)[1], 36.0);
}

#[test]
fn a_slice_has_no_value_outside_every_cell() {
    let grid = cubes(&[[0, 0, 0], [2, 0, 0]], DAffine3::IDENTITY);
    assert_eq!(value_at(dvec3(1.5, 0.5, 0.5), 2, &grid, |point| point.x), None);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_linear_field_is_exact_on_any_slice(within in [0.0..1.0, 0.0..1.0, 0.0..1.0], angle in 0.0..6.0, axis in 0..3_usize) {
        let field = |point: DVec3| point.dot(dvec3(3.0, -5.0, 7.0));
        let turn = DAffine3::from_axis_angle(dvec3(0.6, 0.0, 0.8), angle);
        let grid = cubes(&[[0, 0, 0], [1, 0, 0]], turn);
        let point = turn.transform_point3(DVec3::from(within) * dvec3(2.0, 1.0, 1.0));
        prop_assert!((value_at(point, axis, &grid, field).unwrap() - field(point)).abs() < 1e-5);
    }

    #[test]
    fn a_lattice_is_blended_trilinearly(within in [0.0..3.0, 0.0..1.0, 0.0..1.0]) {
        let planes = [vec![3.0, 1.0, 0.0], vec![0.0, 1.0], vec![0.0, 0.25, 1.0]];
        let grid = lattice_of(planes, DAffine3::IDENTITY);
        let point = DVec3::from(within);
        prop_assert!((value_at(point, 0, &grid, DVec3::element_product).unwrap() - point.element_product()).abs() < 1e-6);
    }
}
