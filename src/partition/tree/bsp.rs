//! Binary space partitioning: choose a plane, keep the polygons that lie on it, and send the rest to either side.
//!
//! The textbook cuts only along the polygons' own planes. On a convex shape each of those has everything else behind
//! it, and the tree becomes a list. So the large sets of a large scene may also be cut across an axis.

use super::node::{Branch, Divider, Division, Node};
use super::piece::{self, Classified, Piece, PieceList};
use crate::geometry::{Aabb, Placement, Plane, Polygon};
use crate::scene::Scene;

/// A scene this small takes its planes in file order, so that its tree can be worked out on paper.
const PAPER_SCENE: usize = 32;
/// A scene this small is cut only along its polygons.
const TEACHING_SCENE: usize = 500;
/// A set this small is cut only along its polygons.
const SMALL_SET: usize = 64;
const POLYGONS_TRIED: usize = 8;
/// A plane is judged by what it does to this many of the polygons.
const SAMPLE: usize = 200;
/// One split is as bad as this much imbalance.
const SPLIT_COST: usize = 8;

struct SplittingPlane {
    plane: Plane,
    /// The one whose plane it is. None for a plane across an axis.
    triangle: Option<u32>,
}

pub(super) fn divide(pieces: &PieceList, node: &Node, scene: &Scene) -> Division {
    let thickness = piece::thickness_within(node.bounds);
    let Some(SplittingPlane { plane, triangle }) = choose_plane(pieces, thickness, scene) else {
        return Division::leaf(node, pieces, scene);
    };
    // The polygon that gives the plane stays here whatever rounding says, so each child has less to do than its parent.
    let gives_the_plane = |piece: &Piece| Some(piece.triangle) == triangle;
    let mut kept: Vec<_> = pieces.iter().filter(gives_the_plane).collect();
    let others = pieces.iter().filter(|piece| !gives_the_plane(piece));
    let Classified { front, back, on } = piece::classify(others, plane, thickness, scene);
    kept.extend(on);
    kept.sort_by_key(|piece| piece.triangle);
    kept.shrink_to_fit();

    // A large tree has millions of these lists, so they get no spare room.
    let mut children = Vec::with_capacity(usize::from(!front.is_empty()) + usize::from(!back.is_empty()));
    for (branch, pieces) in [(Branch::Front, front), (Branch::Back, back)] {
        if !pieces.is_empty() {
            let bounds = pieces.iter().map(|piece| piece.bounds(scene)).fold(Aabb::EMPTY, Aabb::union);
            children.push((branch, Node::new(pieces, bounds, node.depth + 1, scene)));
        }
    }
    Division::new(node, Divider::Plane { plane, triangle }, kept, children, scene)
}

/// None only if no piece has an area.
fn choose_plane(pieces: &PieceList, thickness: f64, scene: &Scene) -> Option<SplittingPlane> {
    if scene.triangles.len() > PAPER_SCENE
        && pieces.len() > 1
        && let Some(best) = cheapest_plane(pieces, thickness, scene)
    {
        return Some(best);
    }
    pieces.iter().find_map(|piece| own_plane(&piece, scene))
}

fn cheapest_plane(pieces: &PieceList, thickness: f64, scene: &Scene) -> Option<SplittingPlane> {
    let outline_of = |piece: Piece| piece.with_outline(scene, Polygon::from_slice);
    let sample: Vec<_> = pieces.evenly_spread(SAMPLE).map(outline_of).collect();
    let mut candidates = Vec::with_capacity(3 + POLYGONS_TRIED);
    if scene.triangles.len() > TEACHING_SCENE && pieces.len() > SMALL_SET {
        candidates.extend((0..3).map(|axis| median_plane(&sample, axis)));
    }
    candidates.extend(pieces.evenly_spread(POLYGONS_TRIED).filter_map(|piece| own_plane(&piece, scene)));

    let mut cheapest = None;
    let mut least_cost = usize::MAX;
    for candidate in candidates {
        if let Some(cost) = cost(&candidate, &sample, thickness)
            && cost < least_cost
        {
            least_cost = cost;
            cheapest = Some(candidate);
        }
    }
    cheapest
}

fn own_plane(piece: &Piece, scene: &Scene) -> Option<SplittingPlane> {
    Some(SplittingPlane { plane: piece.plane(scene)?, triangle: Some(piece.triangle) })
}

/// Passes through a vertex, so that a mesh on a grid is parted along its edges.
fn median_plane(sample: &[Polygon], axis: usize) -> SplittingPlane {
    let mut places: Vec<_> = sample.iter().map(|outline| outline[0][axis]).collect();
    let (_, &mut median, _) = places.select_nth_unstable_by(sample.len() / 2, f64::total_cmp);
    SplittingPlane { plane: Plane::across(axis, median), triangle: None }
}

/// None for an axis plane that might leave one side with all the work.
fn cost(candidate: &SplittingPlane, sample: &[Polygon], thickness: f64) -> Option<usize> {
    let mut front: usize = 0;
    let mut back = 0;
    let mut crossing = 0;
    for outline in sample {
        match candidate.plane.place(outline, thickness) {
            Placement::Front => front += 1,
            Placement::Back => back += 1,
            Placement::Crossing => crossing += 1,
            Placement::On => {}
        }
    }
    if candidate.triangle.is_none() && (front == 0 || back == 0) {
        return None;
    }
    // In a large set, balance comes first: a lopsided cut only puts the splitting off, and deepens the tree.
    let split_cost = if sample.len() > SMALL_SET { 1 } else { SPLIT_COST };
    Some(crossing * split_cost + front.abs_diff(back))
}
