//! Finds the faces that belong to an odd number of cells. That number is usually one, but where a writer has split
//! polyhedra into pyramids, a face may belong to three or four cells.
//!
//! Faces are matched by a hash of their corners' indices. The unmatched ones are then matched by position, since the
//! pieces of a parallel run, and some solvers' cells, each have their own nodes.

use glam::DVec3;
use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::skin::FINEST_STEP;
use crate::data::{CellList, CellShape, scramble};
use crate::derive::faces::{CurvedPolygon, Facet, faces_of, visit_faces};
use crate::geometry::{Polygon, bits_of, edges_of};

const CELLS_PER_TASK: usize = 1 << 12;
/// The shapes whose orientation follows from the order of their nodes.
const ORDERED_SHAPES: [CellShape; 4] =
    [CellShape::Tetrahedron, CellShape::Pyramid, CellShape::Wedge, CellShape::Hexahedron];

/// One face of one cell.
#[derive(Clone, Copy)]
struct CellFace {
    hash: u64,
    cell: u32,
    number: u32,
}

/// Returns the unshared faces as outward facets, sorted by cell.
pub(super) fn facets(nodes: &[DVec3], cells: &CellList) -> Vec<Facet> {
    let places = hashes_of_places(nodes);
    let place = |node: u32| places[node as usize];
    let mut faces = unmatched(all_faces(&distinct_cells(nodes, cells), cells), cells, place);
    faces.par_chunk_by_mut(|a, b| a.cell == b.cell).for_each(|of_one_cell| {
        let polygons = faces_of(of_one_cell[0].cell, cells);
        for face in of_one_cell {
            face.hash = hash_of(&polygons[face.number as usize], place);
        }
    });
    let faces = unmatched(faces, cells, place);

    let of_cells = faces.par_chunk_by(|a, b| a.cell == b.cell);
    let (mut facets, mut inward): (Vec<_>, Vec<_>) =
        of_cells.flat_map_iter(|faces| pieces_of(faces, nodes, cells)).unzip();
    let is_closed = |inward: &[bool]| {
        let rim = |(facet, &is_inward): (&Facet, &bool)| {
            let hash = directed_hash(&facet.nodes, place);
            if is_inward { hash.wrapping_neg() } else { hash }
        };
        facets.par_iter().zip(inward).map(rim).reduce(|| 0, u64::wrapping_add) == 0
    };
    if inward.contains(&true) && !is_closed(&inward) {
        inward = Some(majority_orientation(&facets, &inward, cells)).filter(|usual| is_closed(usual)).unwrap_or(inward);
    }
    for (facet, _) in facets.iter_mut().zip(inward).filter(|&(_, is_inward)| is_inward) {
        facet.nodes.reverse();
    }
    facets
}

/// Splits some faces of one cell into facets, and says whether each points into the cell.
fn pieces_of(faces: &[CellFace], nodes: &[DVec3], cells: &CellList) -> SmallVec<[(Facet, bool); 2]> {
    let cell = faces[0].cell;
    let polygons = faces_of(cell, cells);
    let inward = which_face_inward(&polygons, nodes);
    let mut pieces = SmallVec::new();
    for number in faces.iter().map(|face| face.number as usize) {
        polygons[number].visit_pieces(|piece| pieces.push((Facet { cell, nodes: piece.into() }, inward[number])));
    }
    pieces
}

/// Orients each facet like the majority of the facets from cells of the same shape. A concave polyhedron splits into
/// pyramids of which some are inverted. Those must stay inverted, or their faces would not match their neighbours'.
fn majority_orientation(facets: &[Facet], inward: &[bool], cells: &CellList) -> Vec<bool> {
    let mut usual = inward.to_vec();
    for shape in ORDERED_SHAPES {
        let own: Vec<_> =
            (0..facets.len()).filter(|&facet| cells.shape(facets[facet].cell as usize) == shape).collect();
        let most_are_inward = 2 * own.iter().filter(|&&facet| inward[facet]).count() > own.len();
        for facet in own {
            usual[facet] = most_are_inward;
        }
    }
    usual
}

/// Returns the cells without duplicates, which arise where the pieces of a parallel run overlap. Of cells whose nodes
/// coincide exactly, the first is kept. But a cell and its mirror image on the same nodes are both kept, since they are
/// meant to cancel.
fn distinct_cells(nodes: &[DVec3], cells: &CellList) -> Vec<u32> {
    let places: Vec<_> = nodes.par_iter().map(|&node| hash_of_place(node)).collect();
    let hashed = |cell: u32| {
        let mut hash = 0_u64;
        cells.visit_nodes(cell as usize, |node| hash = hash.wrapping_add(places[node as usize]));
        (hash, cell)
    };
    let mut all: Vec<_> = (0..cells.len() as u32).into_par_iter().with_min_len(CELLS_PER_TASK).map(hashed).collect();
    all.par_sort_unstable();
    all.dedup_by(|later, first| later.0 == first.0 && !are_mirror_images(later.1, first.1, cells));
    let mut distinct: Vec<_> = all.into_iter().map(|(_, cell)| cell).collect();
    distinct.par_sort_unstable();
    distinct
}

fn are_mirror_images(one: u32, other: u32, cells: &CellList) -> bool {
    let rims_of = |cell| faces_of(cell, cells).into_iter().map(|face| directed_hash(&face.corners, u64::from));
    let turned = rims_of(other).map(u64::wrapping_neg);
    rims_of(one).map(mix).fold(0, u64::wrapping_add) == turned.map(mix).fold(0, u64::wrapping_add)
}

fn all_faces(distinct: &[u32], cells: &CellList) -> Vec<CellFace> {
    let tasks = distinct.par_chunks(CELLS_PER_TASK).flat_map_iter(|some| {
        let mut faces = Vec::new();
        for &cell in some {
            let mut number = 0;
            visit_faces(cell as usize, cells, |face| {
                faces.push(CellFace { hash: hash_of(&face, u64::from), cell, number });
                number += 1;
            });
        }
        faces
    });
    tasks.collect()
}

/// Hashes the nodes' positions on a fine grid, so that nodes which differ only by `f64` rounding get the same hash.
fn hashes_of_places(nodes: &[DVec3]) -> Vec<u64> {
    let finite = nodes.iter().map(|node| node.abs().max_element()).filter(|magnitude| magnitude.is_finite());
    // The step is a power of two, so that round coordinates lie in the middle of a step.
    let step = (finite.fold(f64::MIN_POSITIVE, f64::max) * FINEST_STEP).log2().floor().exp2();
    nodes.par_iter().with_min_len(CELLS_PER_TASK).map(|&node| hash_of_place((node / step).round())).collect()
}

fn hash_of_place(point: DVec3) -> u64 {
    bits_of(point).into_iter().fold(0, |hash, bits| mix(hash ^ bits))
}

/// Returns one face for each hash that occurs an odd number of times, sorted by cell. Among several such faces, it
/// chooses one with the majority's winding.
fn unmatched(mut faces: Vec<CellFace>, cells: &CellList, place: impl Fn(u32) -> u64) -> Vec<CellFace> {
    let is_wound_forwards = |face: &CellFace| {
        directed_hash(&faces_of(face.cell, cells)[face.number as usize].corners, &place).cast_signed() > 0
    };
    let survivor = |alike: &[CellFace]| {
        if let [only] = alike {
            return Some(*only);
        }
        let most_are_forwards = 2 * alike.iter().filter(|face| is_wound_forwards(face)).count() > alike.len();
        alike
            .iter()
            .copied()
            .filter(|face| is_wound_forwards(face) == most_are_forwards)
            .min_by_key(|face| (face.cell, face.number))
    };
    faces.par_sort_unstable_by_key(|face| face.hash);
    let odd = faces.chunk_by(|a, b| a.hash == b.hash).filter(|alike| alike.len() % 2 == 1);
    let mut left: Vec<_> = odd.filter_map(survivor).collect();
    left.par_sort_unstable_by_key(|face| (face.cell, face.number));
    left
}

/// Hashes an outline's directed edges. Reversing the outline negates the hash, so the hashes of a closed surface add up
/// to 0.
fn directed_hash(outline: &[u32], identity: impl Fn(u32) -> u64) -> u64 {
    let one_way = |from: u32, to: u32| mix(identity(from).rotate_left(32) ^ identity(to));
    edges_of(outline).map(|[from, to]| one_way(from, to).wrapping_sub(one_way(to, from))).fold(0, u64::wrapping_add)
}

/// Hashes a face's corners, regardless of their order. A repeated corner counts once.
fn hash_of(face: &CurvedPolygon, identity: impl Fn(u32) -> u64) -> u64 {
    let mut hash = 0_u64;
    for [corner, next] in edges_of(&face.corners) {
        if corner != next {
            hash = hash.wrapping_add(mix(identity(corner)));
        }
    }
    hash
}

/// Scrambles twice, because one round leaves consecutive numbers so alike that their sums collide.
fn mix(bits: u64) -> u64 {
    scramble(scramble(bits))
}

/// Says for each face of a cell whether it points inwards. Writers disagree on the winding of cells, and each face of a
/// polyhedron may have its own.
fn which_face_inward(faces: &[CurvedPolygon], nodes: &[DVec3]) -> SmallVec<[bool; 6]> {
    let corners = || faces.iter().flat_map(|face| &face.corners).map(|&node| nodes[node as usize]);
    let centre = corners().sum::<DVec3>() / corners().count() as f64;
    let mut volumes = SmallVec::<[f64; 6]>::new();
    for face in faces {
        let points: Polygon = face.corners.iter().map(|&node| nodes[node as usize] - centre).collect();
        let normal: DVec3 = edges_of(&points).map(|[from, to]| from.cross(to)).sum();
        volumes.push(normal.dot(points.iter().sum::<DVec3>()) / points.len().max(1) as f64);
    }
    // With consistent winding, the sign of the total volume decides, even for a concave cell.
    if are_consistently_wound(faces) {
        return smallvec![volumes.iter().sum::<f64>() < 0.0; faces.len()];
    }
    volumes.into_iter().map(|volume| volume < 0.0).collect()
}

/// Returns whether the faces traverse each edge once in each direction.
pub(in crate::derive) fn are_consistently_wound(faces: &[CurvedPolygon]) -> bool {
    faces.iter().map(|face| directed_hash(&face.corners, u64::from)).fold(0, u64::wrapping_add) == 0
}
