//! Boundaries and slices of cubes, whose right figures are known.

use glam::{DAffine3, DVec3, dvec3};
use proptest::prelude::*;

use super::*;
use crate::fixtures::seeded;
use crate::geometry::Side;
use crate::scene::{Array, Builder, Element, Scene, Section};

const CORNERS: [[f64; 3]; 8] =
    [[0., 0., 0.], [1., 0., 0.], [1., 1., 0.], [0., 1., 0.], [0., 0., 1.], [1., 0., 1.], [1., 1., 1.], [0., 1., 1.]];

/// A unit cube at each place, with nodes of its own.
fn cubes(places: &[[u8; 3]], transform: DAffine3) -> VolumeMesh {
    let mut nodes = Vec::new();
    let mut cells = Cells::default();
    for place in places {
        cells.push(CellShape::Hexahedron, &Vec::from_iter((nodes.len() as u32..).take(8)));
        nodes.extend(
            CORNERS.map(|corner| transform.transform_point3(DVec3::from(corner) + DVec3::from(place.map(f64::from)))),
        );
    }
    VolumeMesh::Unstructured { nodes, cells }
}

/// The area of its boundary, and the volume within, which is negative if that faces inwards.
fn measures(mesh: &VolumeMesh) -> [f64; 2] {
    let [mut area, mut volume] = [0.0; 2];
    for Facet { nodes, .. } in Boundary::of(mesh).facets {
        for pair in nodes[1..].windows(2) {
            let [a, b, c] = [nodes[0], pair[0], pair[1]].map(|node| mesh.node(node));
            area += (b - a).cross(c - a).length() / 2.0;
            volume += a.dot(b.cross(c)) / 6.0;
        }
    }
    [area, volume].map(|figure| (figure * 1e9).round() / 1e9)
}

/// With one field, on its nodes.
fn scene_of(mesh: VolumeMesh, field: impl Fn(DVec3) -> f64) -> Scene {
    let mut builder = Builder::new();
    let object = builder.begin_object("volume", None);
    let numbers = (0..mesh.node_count() as u32).map(|node| field(mesh.node(node))).collect();
    let vertex = builder.vertex(DVec3::ZERO).unwrap();
    builder.point(vertex.into());
    let volume = builder.add_volume(object, mesh);
    builder.add_field(Element::Node(volume).at(0), Array { numbers, ..Array::empty("a", 1) });
    builder.finish(DVec3::Y).into_shape()
}

fn value_at(point: DVec3, axis: usize, scene: &Scene) -> Option<f64> {
    let slice = Slice::new(0, Section { axis, at: point[axis] as f32, keeps: Side::Back }, scene);
    Some(slice.stencil_at(point, scene)?.values(&scene.fields.all[0])?[0])
}

#[test]
fn a_plane_between_cells_shows_the_one_that_is_kept() {
    let shrunk = DAffine3::from_scale(DVec3::splat(0.3));
    let planes = [vec![0.0, 1.0, 2.0], vec![0.0, 1.0], vec![0.0, 1.0]];
    for mesh in [cubes(&[[0, 0, 0], [1, 0, 0]], shrunk), VolumeMesh::Lattice(Lattice { planes, to_file_space: shrunk })]
    {
        let scene = scene_of(mesh, |_| 0.0);
        for (keeps, cell) in [(Side::Back, 0), (Side::Front, 1)] {
            let slice = Slice::new(0, Section { axis: 0, at: 0.3, keeps }, &scene);
            assert_eq!(slice.stencil_at(dvec3(0.3, 0.1, 0.1), &scene).unwrap().within.index, cell);
        }
    }
}

#[test]
fn a_linear_field_is_exact_in_a_polyhedron_that_is_not_convex() {
    let outline = [[0.0, 0.0], [3.0, 0.0], [3.0, 1.0], [1.0, 1.0], [1.0, 3.0], [0.0, 3.0]];
    let nodes = [0.0, 1.0].into_iter().flat_map(|z| outline.map(|[x, y]| dvec3(x, y, z))).collect();
    let mut faces = vec![6, 5, 4, 3, 2, 1, 0, 6, 6, 7, 8, 9, 10, 11];
    faces.extend((0..6).flat_map(|i| [4, i, (i + 1) % 6, (i + 1) % 6 + 6, i + 6]));
    let mut cells = Cells::default();
    cells.push(CellShape::Polyhedron, &faces);
    let scene = scene_of(VolumeMesh::Unstructured { nodes, cells }, |point| point.x + 10.0 * point.y);
    assert!((value_at(dvec3(2.5, 0.5, 0.5), 2, &scene).unwrap() - 7.5).abs() < 1e-9);
}

#[test]
fn cells_that_meet_have_no_face_between_them_though_they_share_no_node() {
    assert_eq!(measures(&cubes(&[[0, 0, 0], [1, 0, 0], [1, 1, 0]], DAffine3::IDENTITY)), [14.0, 3.0]);
}

#[test]
fn a_cell_that_is_there_twice_counts_once() {
    assert_eq!(measures(&cubes(&[[0, 0, 0], [0, 0, 0]], DAffine3::IDENTITY)), [6.0, 1.0]);
    let VolumeMesh::Unstructured { nodes, mut cells } = cubes(&[[0, 0, 0]], DAffine3::IDENTITY) else { unreachable!() };
    cells.push(CellShape::Hexahedron, &[0, 1, 2, 3, 4, 5, 6, 7]);
    assert_eq!(measures(&VolumeMesh::Unstructured { nodes, cells }), [6.0, 1.0]);
}

#[test]
fn rounding_leaves_no_wall_between_cells() {
    let VolumeMesh::Unstructured { mut nodes, cells } = cubes(&[[0, 0, 0], [1, 0, 0]], DAffine3::IDENTITY) else {
        unreachable!()
    };
    nodes[8..].iter_mut().for_each(|node| *node -= 1e-15);
    assert_eq!(measures(&VolumeMesh::Unstructured { nodes, cells }), [10.0, 2.0]);
}

#[test]
fn a_boundary_faces_outwards_however_its_cells_turn() {
    let mirror = DAffine3::from_scale(dvec3(1.0, -1.0, 1.0));
    assert_eq!(measures(&cubes(&[[0, 0, 0]], mirror)), [6.0, 1.0]);
    for (x, to_file_space) in
        [([0.0, 1.0, 2.0], DAffine3::IDENTITY), ([2.0, 1.0, 0.0], DAffine3::IDENTITY), ([0.0, 1.0, 2.0], mirror)]
    {
        let planes = [x.to_vec(), vec![0.0, 1.0], vec![0.0, 0.5, 1.0]];
        assert_eq!(measures(&VolumeMesh::Lattice(Lattice { planes, to_file_space })), [10.0, 2.0]);
    }

    let mut cells = Cells::default();
    cells.push(CellShape::Polyhedron, &[3, 0, 1, 3, 3, 0, 1, 4, 3, 0, 3, 4, 3, 1, 3, 4]);
    let tetrahedron = VolumeMesh::Unstructured { nodes: CORNERS.map(|corner| DVec3::from(corner) * 6.0).into(), cells };
    assert_eq!(measures(&tetrahedron)[1], 36.0);
}

#[test]
fn a_slice_has_no_value_outside_every_cell() {
    let scene = scene_of(cubes(&[[0, 0, 0], [2, 0, 0]], DAffine3::IDENTITY), |point| point.x);
    assert_eq!(value_at(dvec3(1.5, 0.5, 0.5), 2, &scene), None);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_linear_field_is_exact_on_any_slice(within in [0.0..1.0, 0.0..1.0, 0.0..1.0], angle in 0.0..6.0, axis in 0..3_usize) {
        let field = |point: DVec3| point.dot(dvec3(3.0, -5.0, 7.0));
        let turn = DAffine3::from_axis_angle(dvec3(0.6, 0.0, 0.8), angle);
        let scene = scene_of(cubes(&[[0, 0, 0], [1, 0, 0]], turn), field);
        let point = turn.transform_point3(DVec3::from(within) * dvec3(2.0, 1.0, 1.0));
        prop_assert!((value_at(point, axis, &scene).unwrap() - field(point)).abs() < 1e-5);
    }

    #[test]
    fn a_lattice_is_blended_trilinearly(within in [0.0..3.0, 0.0..1.0, 0.0..1.0]) {
        let planes = [vec![3.0, 1.0, 0.0], vec![0.0, 1.0], vec![0.0, 0.25, 1.0]];
        let scene = scene_of(VolumeMesh::Lattice(Lattice { planes, to_file_space: DAffine3::IDENTITY }), DVec3::element_product);
        let point = DVec3::from(within);
        prop_assert!((value_at(point, 0, &scene).unwrap() - point.element_product()).abs() < 1e-6);
    }
}
