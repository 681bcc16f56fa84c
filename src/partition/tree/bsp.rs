//! Builds a binary space partitioning (BSP) tree. See Fuchs, Kedem and Naylor, "On Visible Surface Generation by A
//! Priori Tree Structures" (1980).
//!
//! Each node chooses a plane, keeps the polygons that lie in it, and sends the rest to its front and back children.
//!
//! The textbook splits only along the polygons' own planes (an *auto-partition*). On a convex shape every such plane
//! has all the other polygons behind it, and the tree degenerates into a list. So the large nodes of a large scene may
//! also be split by an axis-aligned plane, as in a k-d tree.

use super::node::{Branch, Divider, Division, Node};
use super::piece::{self, Classified, Piece, PieceList};
use crate::geometry::{Aabb, Placement, Plane, Polygon};
use crate::scene::Scene;

/// A scene of up to this many triangles takes its planes in file order, so that its tree can be worked out on paper.
const PAPER_SCENE: usize = 32;
/// A scene of up to this many triangles is split only along its polygons' planes.
const TEACHING_SCENE: usize = 500;
/// A node of up to this many triangles is split only along its polygons' planes.
const SMALL_SET: usize = 64;
const POLYGONS_TRIED: usize = 8;
/// A candidate plane is scored on a sample of at most this many polygons.
const SAMPLE: usize = 200;
/// Splitting one polygon costs as much as an imbalance of this many polygons between the two sides.
const SPLIT_COST: usize = 8;

struct SplittingPlane {
    plane: Plane,
    /// The triangle that gives the plane, or `None` for an axis-aligned plane.
    triangle: Option<u32>,
}

pub(super) fn divide(pieces: &PieceList, node: &Node, scene: &Scene) -> Division {
    let thickness = piece::thickness_within(node.bounds);
    let Some(SplittingPlane { plane, triangle }) = choose_plane(pieces, thickness, scene) else {
        return Division::leaf(node, pieces, scene);
    };
    // The polygon that gives the plane stays here even if rounding puts it off the plane. Each child therefore has
    // fewer polygons than its parent.
    let gives_the_plane = |piece: &Piece| Some(piece.triangle) == triangle;
    let mut kept: Vec<_> = pieces.iter().filter(gives_the_plane).collect();
    let others = pieces.iter().filter(|piece| !gives_the_plane(piece));
    let Classified { front, back, on } = piece::classify(others, plane, thickness, scene);
    kept.extend(on);
    kept.sort_by_key(|piece| piece.triangle);
    kept.shrink_to_fit();

    // A large tree has millions of these lists, so they get no spare capacity.
    let mut children = Vec::with_capacity(usize::from(!front.is_empty()) + usize::from(!back.is_empty()));
    for (branch, pieces) in [(Branch::Front, front), (Branch::Back, back)] {
        if !pieces.is_empty() {
            let bounds = pieces.iter().map(|piece| piece.bounds(scene)).fold(Aabb::EMPTY, Aabb::union);
            children.push((branch, Node::new(pieces, bounds, node.depth + 1, scene)));
        }
    }
    Division::new(node, Divider::Plane { plane, triangle }, kept, children, scene)
}

/// Chooses a node's splitting plane. Returns `None` only if every piece is degenerate.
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

    let costs = candidates.into_iter().filter_map(|candidate| Some((cost(&candidate, &sample, thickness)?, candidate)));
    costs.min_by_key(|&(cost, _)| cost).map(|(_, cheapest)| cheapest)
}

fn own_plane(piece: &Piece, scene: &Scene) -> Option<SplittingPlane> {
    Some(SplittingPlane { plane: piece.plane(scene)?, triangle: Some(piece.triangle) })
}

/// Returns an axis-aligned plane through the sample's median vertex. Passing through a vertex divides a mesh on a
/// regular grid along its edges.
fn median_plane(sample: &[Polygon], axis: usize) -> SplittingPlane {
    let mut places: Vec<_> = sample.iter().map(|outline| outline[0][axis]).collect();
    let (_, &mut median, _) = places.select_nth_unstable_by(sample.len() / 2, f64::total_cmp);
    SplittingPlane { plane: Plane::across(axis, median), triangle: None }
}

/// Scores a plane by its splits and its imbalance. Returns `None` for an axis-aligned plane that might leave all the
/// polygons on one side.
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
    // In a large node, balance matters most: a lopsided plane only postpones the splits, and deepens the tree.
    let split_cost = if sample.len() > SMALL_SET { 1 } else { SPLIT_COST };
    Some(crossing * split_cost + front.abs_diff(back))
}
