//! The boundary of some cells: the faces that only one of them has.
//!
//! Faces are matched by a hash of their corners, first by number. Those that are left are matched by place, since the
//! pieces of a parallel run, and some solvers' cells, each have nodes of their own.

use glam::DVec3;
use rayon::prelude::*;

use super::cells::Cells;
use super::polygon::{CurvedPolygon, Nodes};
use crate::scene::topology::scramble;

/// One face of one cell.
#[derive(Clone, Copy)]
struct CellFace {
    hash: u64,
    cell: u32,
    number: u32,
}

pub(super) fn visit(nodes: &[DVec3], cells: &Cells, mut visit: impl FnMut(u32, &[u32])) {
    let mut faces = unmatched(all_faces(cells));
    faces.par_sort_unstable_by_key(|face| (face.cell, face.number));
    let mut faces = unmatched(hashed_by_place(&faces, nodes, cells));
    faces.par_sort_unstable_by_key(|face| (face.cell, face.number));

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

fn all_faces(cells: &Cells) -> Vec<CellFace> {
    const CELLS_PER_TASK: usize = 1 << 12;

    let tasks = (0..cells.len()).into_par_iter().step_by(CELLS_PER_TASK).flat_map_iter(|first| {
        let mut faces = Vec::new();
        for cell in first..cells.len().min(first + CELLS_PER_TASK) {
            let mut number = 0;
            cells.visit_faces(cell, |face| {
                faces.push(CellFace { hash: hash_of(&face, u64::from), cell: cell as u32, number });
                number += 1;
            });
        }
        faces
    });
    tasks.collect()
}

/// The faces come cell by cell. A cell that is there again, in another piece, is left out.
fn hashed_by_place(faces: &[CellFace], nodes: &[DVec3], cells: &Cells) -> Vec<CellFace> {
    // Adding zero turns −0 into 0.
    let place = |node: u32| (nodes[node as usize] + 0.0).to_array().iter().fold(0, |hash, x| mix(hash ^ x.to_bits()));
    let mut seen = std::collections::HashSet::new();
    let mut hashed = Vec::new();
    for of_one_cell in faces.chunk_by(|a, b| a.cell == b.cell) {
        let hashes: Vec<_> = faces_of(of_one_cell[0].cell, cells).iter().map(|face| hash_of(face, place)).collect();
        let of_the_cell = hashes.iter().copied().map(mix).fold(0, u64::wrapping_add);
        for &face in of_one_cell {
            let hash = hashes[face.number as usize];
            if seen.insert([of_the_cell, hash]) {
                hashed.push(CellFace { hash, ..face });
            }
        }
    }
    hashed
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

fn faces_of(cell: u32, cells: &Cells) -> Vec<CurvedPolygon> {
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
fn turn_alike(faces: &[CurvedPolygon]) -> bool {
    let mut balance = 0_u64;
    for CurvedPolygon { corners, .. } in faces {
        for (i, &from) in corners.iter().enumerate() {
            let [from, to] = [from, corners[(i + 1) % corners.len()]].map(u64::from);
            balance = balance.wrapping_add(mix(from << 32 | to)).wrapping_sub(mix(to << 32 | from));
        }
    }
    balance == 0
}
