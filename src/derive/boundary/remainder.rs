//! Finds what is left of an interface when its two sides cancel: nothing, or the uncovered part of the larger side.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};

use super::chain::Chain;
use super::skin::Skin;
use crate::derive::faces::Facet;
use crate::geometry::area_vector;

/// Two sides that differ by more than this fraction of their area do not cover each other, even in a curved mesh.
const GREATEST_MISMATCH: f64 = 0.1;
/// A node is on an edge if its distance is below this fraction of its distance to the nearest other node.
const FARTHEST_FROM_EDGE: f64 = 0.2;
/// The number of edges is limited because the triangulation takes cubic time.
const MOST_EDGES: usize = 500;
/// A node that sees an edge under a smaller angle than this, in radians, is collinear with it.
const NARROWEST_TRIANGLE: f64 = 1e-3;

/// Returns the uncovered facets, whose nodes are the skin's places. Returns `None` if outlining the overlap would need
/// new nodes.
pub(super) fn remainder(interface: &[usize], skin: &Skin) -> Option<Vec<Facet>> {
    let mut chain = Chain::default();
    for &facet in interface {
        chain.add(&skin.outline(facet));
    }
    let area_of = |&facet: &usize| area_vector(&skin.corners(facet));
    let mismatch: DVec3 = interface.iter().map(area_of).sum();
    let one_side = interface.iter().map(|facet| area_of(facet).length()).sum::<f64>() / 2.0;
    if mismatch.length() <= one_side * GREATEST_MISMATCH && chain.clone().zip(skin.nodes).is_some() {
        return Some(Vec::new());
    }

    let normal = mismatch.try_normalize()?;
    if chain.edges().count() > MOST_EDGES {
        return None;
    }
    let projection = Projection { skin, axes: normal.any_orthonormal_pair() };
    let larger_side: Vec<_> = interface.iter().copied().filter(|facet| area_of(facet).dot(normal) > 0.0).collect();
    let facet_of = |nodes: [u32; 3]| Facet { cell: skin.cell_nearest(&nodes, &larger_side), nodes: nodes[..].into() };
    Some(projection.triangulate(projection.split_at_nodes(&chain))?.into_iter().map(facet_of).collect())
}

/// Projects nodes along an interface's normal.
struct Projection<'a> {
    skin: &'a Skin<'a>,
    axes: (DVec3, DVec3),
}

impl Projection<'_> {
    fn point(&self, node: u32) -> DVec2 {
        let position = self.skin.nodes[node as usize] - self.skin.centre;
        DVec2::new(position.dot(self.axes.0), position.dot(self.axes.1))
    }

    /// Returns, for each node of a chain, the distance within which it counts as lying on an edge.
    fn margins(&self, chain: &Chain) -> BTreeMap<u32, f64> {
        let margin_at = |node: u32| {
            let others = chain.edges().map(|([other, _], _)| other).filter(|&other| other != node);
            let distances = others.map(|other| self.point(other).distance(self.point(node)));
            distances.fold(f64::INFINITY, f64::min) * FARTHEST_FROM_EDGE
        };
        chain.edges().map(|([from, _], _)| (from, margin_at(from))).collect()
    }

    fn split_at_nodes(&self, chain: &Chain) -> Chain {
        let margins = self.margins(chain);
        let mut split = Chain::default();
        for (edge, count) in chain.edges() {
            let [from, to] = edge.map(|end| self.point(end));
            let mut stops = vec![(0.0, edge[0]), (1.0, edge[1])];
            for (&node, &margin) in margins.iter().filter(|(node, _)| !edge.contains(node)) {
                let fraction = (self.point(node) - from).dot(to - from) / from.distance_squared(to);
                if 0.0 < fraction && fraction < 1.0 && from.lerp(to, fraction).distance(self.point(node)) <= margin {
                    stops.push((fraction, node));
                }
            }
            stops.sort_by(|a, b| a.0.total_cmp(&b.0));
            for pair in stops.windows(2) {
                split.add_edge([pair[0].1, pair[1].1], count);
            }
        }
        split
    }

    /// Builds the constrained Delaunay triangulation of the region to the left of a chain, by gift wrapping. Unlike ear
    /// clipping, this keeps every node and allows holes that touch. Returns `None` if the chain crosses itself, or runs
    /// clockwise somewhere.
    fn triangulate(&self, mut chain: Chain) -> Option<Vec<[u32; 3]>> {
        let mut triangles = Vec::new();
        // Each node of a triangulation adds at most two triangles.
        for _ in 0..=2 * chain.edges().count() {
            let Some(([from, to], _)) = chain.edges().next() else { return Some(triangles) };
            let triangle = [from, to, self.apex([from, to], &chain)?];
            chain.subtract(&triangle);
            triangles.push(triangle);
        }
        None
    }

    /// Returns the node that sees an edge under the widest angle, among the nodes to its left that can see both of its
    /// ends.
    fn apex(&self, edge: [u32; 2], chain: &Chain) -> Option<u32> {
        let [from, to] = edge.map(|end| self.point(end));
        let others = chain.edges().map(|([node, _], _)| node).filter(|node| !edge.contains(node));
        let angle_at = |node: u32| {
            let [first, second] = [from, to].map(|end| end - self.point(node));
            first.perp_dot(second).atan2(first.dot(second))
        };
        let mut candidates: Vec<_> = others.map(|node| (angle_at(node), node)).collect();
        candidates.retain(|&(angle, _)| angle > NARROWEST_TRIANGLE);
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let is_in_view =
            |&node: &u32| chain.edges().all(|(wall, _)| edge.iter().all(|&end| !self.cross([end, node], wall)));
        candidates.into_iter().map(|(_, node)| node).find(is_in_view)
    }

    /// Returns whether two edges cross. Collinear edges do not.
    fn cross(&self, one: [u32; 2], other: [u32; 2]) -> bool {
        let straddles = |ends: [u32; 2], line: [u32; 2]| {
            let [from, to] = line.map(|end| self.point(end));
            let [start, end] = ends.map(|end| (to - from).perp_dot(self.point(end) - from) / from.distance_squared(to));
            start.min(end) < -NARROWEST_TRIANGLE && start.max(end) > NARROWEST_TRIANGLE
        };
        straddles(one, other) && straddles(other, one)
    }
}
