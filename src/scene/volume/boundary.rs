//! The boundary of some cells: the faces that only one of them has.
//!
//! Faces are matched by a hash of their corners, first by number. Those that are left are matched by place, since the
//! pieces of a parallel run, and some solvers' cells, each have nodes of their own.

use glam::DVec3;
use rayon::prelude::*;

use super::cells::Cells;
use super::polygon::{CurvedPolygon, Nodes};
use crate::geometry::bits_of;
use crate::scene::topology::scramble;

const CELLS_PER_TASK: usize = 1 << 12;

/// One face of one cell.
#[derive(Clone, Copy)]
struct CellFace {
    hash: u64,
    cell: u32,
    number: u32,
}

pub(super) fn visit(nodes: &[DVec3], cells: &Cells, mut visit: impl FnMut(u32, &[u32])) {
    let mut faces = unmatched(all_faces(&distinct_cells(nodes, cells), cells));
    sort_by_cell(&mut faces);
    hash_by_place(&mut faces, nodes, cells);
    let mut faces = unmatched(faces);
    sort_by_cell(&mut faces);

    for of_one_cell in faces.chunk_by(|a, b| a.cell == b.cell) {
        let cell = of_one_cell[0].cell;
        let polygons = faces_of(cell, cells);
        let inward = which_face_inward(&polygons, nodes);
        for number in of_one_cell.iter().map(|face| face.number as usize) {
            polygons[number].visit_pieces(|piece| {
                let mut piece = Nodes::from(piece);
                if inward[number] {
                    piece.reverse();
                }
                visit(cell, &piece);
            });
        }
    }
}

/// The pieces of a parallel run may overlap. Of cells with their nodes in the very same places, this gives the first.
fn distinct_cells(nodes: &[DVec3], cells: &Cells) -> Vec<u32> {
    let places: Vec<_> = nodes.par_iter().map(|&node| hash_of_place(node)).collect();
    let hashed = |cell: u32| {
        let mut hash = 0_u64;
        cells.visit_nodes(cell as usize, |node| hash = hash.wrapping_add(places[node as usize]));
        (hash, cell)
    };
    let mut all: Vec<_> = (0..cells.len() as u32).into_par_iter().with_min_len(CELLS_PER_TASK).map(hashed).collect();
    all.par_sort_unstable();
    all.dedup_by_key(|&mut (hash, _)| hash);
    let mut distinct: Vec<_> = all.into_iter().map(|(_, cell)| cell).collect();
    distinct.par_sort_unstable();
    distinct
}

fn all_faces(distinct: &[u32], cells: &Cells) -> Vec<CellFace> {
    let tasks = distinct.par_chunks(CELLS_PER_TASK).flat_map_iter(|some| {
        let mut faces = Vec::new();
        for &cell in some {
            let mut number = 0;
            cells.visit_faces(cell as usize, |face| {
                faces.push(CellFace { hash: hash_of(&face, u64::from), cell, number });
                number += 1;
            });
        }
        faces
    });
    tasks.collect()
}

fn sort_by_cell(faces: &mut [CellFace]) {
    faces.par_sort_unstable_by_key(|face| (face.cell, face.number));
}

/// The faces come cell by cell.
fn hash_by_place(faces: &mut [CellFace], nodes: &[DVec3], cells: &Cells) {
    /// As a fraction of the greatest coordinate: far more than rounding an `f64` loses, and far less than any cell.
    const FINEST_STEP: f64 = 1e-11;

    let finite = nodes.iter().map(|node| node.abs().max_element()).filter(|magnitude| magnitude.is_finite());
    // A power of two, so that round coordinates lie in the middles of steps.
    let step = (finite.fold(f64::MIN_POSITIVE, f64::max) * FINEST_STEP).log2().floor().exp2();
    let place = |node: u32| hash_of_place((nodes[node as usize] / step).round());
    for of_one_cell in faces.chunk_by_mut(|a, b| a.cell == b.cell) {
        let polygons = faces_of(of_one_cell[0].cell, cells);
        for face in of_one_cell {
            face.hash = hash_of(&polygons[face.number as usize], place);
        }
    }
}

fn hash_of_place(point: DVec3) -> u64 {
    bits_of(point).into_iter().fold(0, |hash, bits| mix(hash ^ bits))
}

fn unmatched(mut faces: Vec<CellFace>) -> Vec<CellFace> {
    faces.par_sort_unstable_by_key(|face| face.hash);
    faces.chunk_by(|a, b| a.hash == b.hash).filter(|alike| alike.len() == 1).map(|alike| alike[0]).collect()
}

/// It is the same whichever corner comes first, and whichever way they run. One that is repeated counts once.
fn hash_of(face: &CurvedPolygon, identity: impl Fn(u32) -> u64) -> u64 {
    let corners = &face.corners;
    let mut hash = 0_u64;
    for (i, &corner) in corners.iter().enumerate() {
        if corner != corners[(i + 1) % corners.len()] {
            hash = hash.wrapping_add(mix(identity(corner)));
        }
    }
    hash
}

/// One round leaves neighbouring numbers too alike for their sums to differ.
fn mix(bits: u64) -> u64 {
    scramble(scramble(bits))
}

pub(super) fn faces_of(cell: u32, cells: &Cells) -> Vec<CurvedPolygon> {
    let mut faces = Vec::new();
    cells.visit_faces(cell as usize, |face| faces.push(face));
    faces
}

/// Writers disagree on which way a cell turns, and a polyhedron's faces may each turn their own way.
fn which_face_inward(faces: &[CurvedPolygon], nodes: &[DVec3]) -> Vec<bool> {
    let corners = || faces.iter().flat_map(|face| &face.corners).map(|&node| nodes[node as usize]);
    let centre = corners().sum::<DVec3>() / corners().count() as f64;
    let mut volumes = Vec::new();
    for face in faces {
        let points: Vec<_> = face.corners.iter().map(|&node| nodes[node as usize] - centre).collect();
        let normal: DVec3 = (0..points.len()).map(|i| points[i].cross(points[(i + 1) % points.len()])).sum();
        volumes.push(normal.dot(points.iter().sum::<DVec3>()) / points.len().max(1) as f64);
    }
    // Then the cell need not be convex.
    if turn_alike(faces) {
        return vec![volumes.iter().sum::<f64>() < 0.0; faces.len()];
    }
    volumes.into_iter().map(|volume| volume < 0.0).collect()
}

/// Whether each edge is run once in each direction.
pub(super) fn turn_alike(faces: &[CurvedPolygon]) -> bool {
    let mut balance = 0_u64;
    for CurvedPolygon { corners, .. } in faces {
        for (i, &from) in corners.iter().enumerate() {
            let [from, to] = [from, corners[(i + 1) % corners.len()]].map(u64::from);
            balance = balance.wrapping_add(mix(from << 32 | to)).wrapping_sub(mix(to << 32 | from));
        }
    }
    balance == 0
}
