//! Binary space partitioning: choose a plane, keep the polygons that lie on it, and send the rest to either side.
//!
//! The textbook cuts only along the polygons' own planes. On a convex shape each of those has everything else behind
//! it, and the tree becomes a list. So the large sets of a large scene may also be cut across an axis.

use super::piece::{self, Piece, Sorted};
use super::tree::{Branch, Divider, Division, Node};
use crate::geometry::{Aabb, Placement, Plane};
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

struct Candidate {
    plane: Plane,
    triangle: Option<u32>,
}

pub(super) fn divide(pieces: Vec<Piece>, node: &Node, scene: &Scene) -> Division {
    let thickness = piece::thickness_within(node.bounds);
    let Some(Candidate { plane, triangle }) = choose(&pieces, thickness, scene) else { return Division::leaf(pieces) };
    // The polygon that gives the plane stays here whatever rounding says, so each child has less to do than its parent.
    let (mut kept, others): (Vec<_>, _) = pieces.into_iter().partition(|piece| Some(piece.triangle) == triangle);
    let Sorted { front, back, on, splits } = piece::sort(others, plane, thickness, scene);
    kept.extend(on);
    kept.sort_by_key(|piece| piece.triangle);
    kept.shrink_to_fit();
    let mut children = Vec::with_capacity(usize::from(!front.is_empty()) + usize::from(!back.is_empty()));
    for (branch, pieces) in
        [(Branch::Front, front), (Branch::Back, back)].into_iter().filter(|(_, side)| !side.is_empty())
    {
        let bounds = pieces.iter().fold(Aabb::EMPTY, |bounds, piece| bounds.union(piece.bounds(scene)));
        children.push((branch, Node::new(pieces, bounds, node.depth + 1)));
    }
    Division { divider: Divider::Plane { plane, triangle }, kept, children, splits }
}

/// None only if no piece has an area.
fn choose(pieces: &[Piece], thickness: f64, scene: &Scene) -> Option<Candidate> {
    let own_plane = |piece: &Piece| Some(Candidate { plane: piece.plane(scene)?, triangle: Some(piece.triangle) });
    let first = || pieces.iter().find_map(own_plane);
    if scene.triangles.len() <= PAPER_SCENE || pieces.len() <= 1 {
        return first();
    }
    let spread = |count: usize| pieces.iter().step_by(pieces.len().div_ceil(count));
    let sample: Vec<_> = spread(SAMPLE).collect();
    let may_cut_across = scene.triangles.len() > TEACHING_SCENE && pieces.len() > SMALL_SET;
    let across = (0..3)
        .filter(|_| may_cut_across)
        .map(|axis| Candidate { plane: median_plane(&sample, axis, scene), triangle: None });
    let candidates = across.chain(spread(POLYGONS_TRIED).filter_map(own_plane));
    let judged = candidates.filter_map(|candidate| Some((cost(&candidate, &sample, thickness, scene)?, candidate)));
    judged.min_by_key(|(cost, _)| *cost).map(|(_, best)| best).or_else(first)
}

/// Passes through a vertex, so that a mesh on a grid is parted along its edges.
fn median_plane(sample: &[&Piece], axis: usize, scene: &Scene) -> Plane {
    let mut places: Vec<_> = sample.iter().map(|piece| piece.with_outline(scene, |outline| outline[0][axis])).collect();
    Plane::across(axis, *places.select_nth_unstable_by(sample.len() / 2, f64::total_cmp).1)
}

/// None for an axis plane that might leave one side with all the work.
fn cost(candidate: &Candidate, sample: &[&Piece], thickness: f64, scene: &Scene) -> Option<usize> {
    let (mut front, mut back, mut crossing) = (0_usize, 0, 0);
    for piece in sample {
        match piece.with_outline(scene, |outline| candidate.plane.place(outline, thickness)) {
            Placement::Front => front += 1,
            Placement::Back => back += 1,
            Placement::Crossing => crossing += 1,
            Placement::On => {}
        }
    }
    // In a large set, balance comes first: a lopsided cut only puts the splitting off, and deepens the tree.
    let split_cost = if sample.len() > SMALL_SET { 1 } else { SPLIT_COST };
    (candidate.triangle.is_some() || front.min(back) > 0).then_some(crossing * split_cost + front.abs_diff(back))
}
