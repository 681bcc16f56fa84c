//! The faces that an odd number of cells have. That is usually one, but where a writer has split polyhedra into pyramids,
//! a face may belong to three or four.
//!
//! Faces are matched by a hash of their corners, first by number. Those that are left are matched by place, since the
//! pieces of a parallel run, and some solvers' cells, each have nodes of their own.

use glam::DVec3;
use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::skin::FINEST_STEP;
use crate::data::scramble;
use crate::geometry::{Polygon, bits_of, edges_of};
use crate::scene::volume::cells::{CellShape, Cells};
use crate::scene::volume::polygon::{CurvedPolygon, Facet};

const CELLS_PER_TASK: usize = 1 << 12;
/// The shapes whose order of nodes says which way they turn.
const ORDERED_SHAPES: [CellShape; 4] =
    [CellShape::Tetrahedron, CellShape::Pyramid, CellShape::Wedge, CellShape::Hexahedron];

/// One face of one cell.
#[derive(Clone, Copy)]
struct CellFace {
    hash: u64,
    cell: u32,
    number: u32,
}

/// They face outwards, and come cell by cell.
pub(super) fn facets(nodes: &[DVec3], cells: &Cells) -> Vec<Facet> {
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
        inward =
            Some(as_most_of_their_shape(&facets, &inward, cells)).filter(|usual| is_closed(usual)).unwrap_or(inward);
    }
    for (facet, _) in facets.iter_mut().zip(inward).filter(|&(_, is_inward)| is_inward) {
        facet.nodes.reverse();
    }
    facets
}

/// The flat pieces of some faces of one cell, each with whether it faces into the cell.
fn pieces_of(faces: &[CellFace], nodes: &[DVec3], cells: &Cells) -> SmallVec<[(Facet, bool); 2]> {
    let cell = faces[0].cell;
    let polygons = faces_of(cell, cells);
    let inward = which_face_inward(&polygons, nodes);
    let mut pieces = SmallVec::new();
    for number in faces.iter().map(|face| face.number as usize) {
        polygons[number].visit_pieces(|piece| pieces.push((Facet { cell, nodes: piece.into() }, inward[number])));
    }
    pieces
}

/// A concave polyhedron splits into pyramids of which some are inside out. Those must stay so, or their faces would not
/// fit their neighbours'. So this turns each facet as most of those from cells of its shape are turned.
fn as_most_of_their_shape(facets: &[Facet], inward: &[bool], cells: &Cells) -> Vec<bool> {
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

/// The pieces of a parallel run may overlap. Of cells with their nodes in the very same places, this gives the first.
/// But a cell and its mirror image on the very same nodes are both kept, since they are there to cancel.
fn distinct_cells(nodes: &[DVec3], cells: &Cells) -> Vec<u32> {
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

fn are_mirror_images(one: u32, other: u32, cells: &Cells) -> bool {
    let rims_of = |cell| faces_of(cell, cells).into_iter().map(|face| directed_hash(&face.corners, u64::from));
    let turned = rims_of(other).map(u64::wrapping_neg);
    rims_of(one).map(mix).fold(0, u64::wrapping_add) == turned.map(mix).fold(0, u64::wrapping_add)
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

/// They are the same for nodes that only the rounding of an `f64` sets apart.
fn hashes_of_places(nodes: &[DVec3]) -> Vec<u64> {
    let finite = nodes.iter().map(|node| node.abs().max_element()).filter(|magnitude| magnitude.is_finite());
    // A power of two, so that round coordinates lie in the middles of steps.
    let step = (finite.fold(f64::MIN_POSITIVE, f64::max) * FINEST_STEP).log2().floor().exp2();
    nodes.par_iter().with_min_len(CELLS_PER_TASK).map(|&node| hash_of_place((node / step).round())).collect()
}

fn hash_of_place(point: DVec3) -> u64 {
    bits_of(point).into_iter().fold(0, |hash, bits| mix(hash ^ bits))
}

/// One face for each hash that an odd number have, sorted by cell. Of several, it is one that runs as most of them do.
fn unmatched(mut faces: Vec<CellFace>, cells: &Cells, place: impl Fn(u32) -> u64) -> Vec<CellFace> {
    let runs_forwards = |face: &CellFace| {
        directed_hash(&faces_of(face.cell, cells)[face.number as usize].corners, &place).cast_signed() > 0
    };
    let survivor = |alike: &[CellFace]| {
        if let [only] = alike {
            return Some(*only);
        }
        let most_run_forwards = 2 * alike.iter().filter(|face| runs_forwards(face)).count() > alike.len();
        alike
            .iter()
            .copied()
            .filter(|face| runs_forwards(face) == most_run_forwards)
            .min_by_key(|face| (face.cell, face.number))
    };
    faces.par_sort_unstable_by_key(|face| face.hash);
    let odd = faces.chunk_by(|a, b| a.hash == b.hash).filter(|alike| alike.len() % 2 == 1);
    let mut left: Vec<_> = odd.filter_map(survivor).collect();
    left.par_sort_unstable_by_key(|face| (face.cell, face.number));
    left
}

/// A hash of an outline's edges. That of the reversed outline is the negative, so those of a closed surface add up to 0.
fn directed_hash(outline: &[u32], identity: impl Fn(u32) -> u64) -> u64 {
    let one_way = |from: u32, to: u32| mix(identity(from).rotate_left(32) ^ identity(to));
    edges_of(outline).map(|[from, to]| one_way(from, to).wrapping_sub(one_way(to, from))).fold(0, u64::wrapping_add)
}

/// It is the same whichever corner comes first, and whichever way they run. One that is repeated counts once.
fn hash_of(face: &CurvedPolygon, identity: impl Fn(u32) -> u64) -> u64 {
    let mut hash = 0_u64;
    for [corner, next] in edges_of(&face.corners) {
        if corner != next {
            hash = hash.wrapping_add(mix(identity(corner)));
        }
    }
    hash
}

/// One round leaves neighbouring numbers too alike for their sums to differ.
fn mix(bits: u64) -> u64 {
    scramble(scramble(bits))
}

pub(in crate::scene::volume) fn faces_of(cell: u32, cells: &Cells) -> Vec<CurvedPolygon> {
    let mut faces = Vec::with_capacity(6);
    cells.visit_faces(cell as usize, |face| faces.push(face));
    faces
}

/// Writers disagree on which way a cell turns, and a polyhedron's faces may each turn their own way.
fn which_face_inward(faces: &[CurvedPolygon], nodes: &[DVec3]) -> SmallVec<[bool; 6]> {
    let corners = || faces.iter().flat_map(|face| &face.corners).map(|&node| nodes[node as usize]);
    let centre = corners().sum::<DVec3>() / corners().count() as f64;
    let mut volumes = SmallVec::<[f64; 6]>::new();
    for face in faces {
        let points: Polygon = face.corners.iter().map(|&node| nodes[node as usize] - centre).collect();
        let normal: DVec3 = edges_of(&points).map(|[from, to]| from.cross(to)).sum();
        volumes.push(normal.dot(points.iter().sum::<DVec3>()) / points.len().max(1) as f64);
    }
    // Then the cell need not be convex.
    if turn_alike(faces) {
        return smallvec![volumes.iter().sum::<f64>() < 0.0; faces.len()];
    }
    volumes.into_iter().map(|volume| volume < 0.0).collect()
}

/// Whether each edge is run once in each direction.
pub(in crate::scene::volume) fn turn_alike(faces: &[CurvedPolygon]) -> bool {
    faces.iter().map(|face| directed_hash(&face.corners, u64::from)).fold(0, u64::wrapping_add) == 0
}
