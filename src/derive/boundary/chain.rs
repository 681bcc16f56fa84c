//! Closes T-junction cracks. It uses a 1-*chain*: a sum of directed edges in which an edge and its reverse cancel. The
//! edges of a closed surface add up to the empty chain.

use std::collections::{BTreeMap, HashMap};

use glam::DVec3;
use smallvec::SmallVec;

use crate::derive::faces::FacetNodes;
use crate::geometry::edges_of;

/// The two sides of a crack leave a node at an angle whose cosine is above one of these. The straightest cracks are
/// closed first, so that none is mistaken for the side of another. The last angle is 25°, which allows for a curved
/// mesh.
const ALONG_A_CRACK: [f64; 4] = [0.999_999, 0.999, 0.99, 0.9];
const MOST_EDGES_COMPARED: usize = 32;
/// Zipping a crack takes one split for each of its edges.
const MOST_SPLITS_PER_EDGE: usize = 4;

#[derive(Clone, Default)]
pub(super) struct Chain {
    /// The non-zero count of each directed edge. Its reverse is stored too, with the negated count.
    counts: BTreeMap<[u32; 2], i32>,
}

/// Maps an edge, with its lower node first, to the node at which it is split.
#[derive(Debug, Default)]
pub(super) struct Splits(HashMap<[u32; 2], u32>);

impl Chain {
    pub fn add(&mut self, outline: &[u32]) {
        for edge in edges_of(outline) {
            self.add_edge(edge, 1);
        }
    }

    pub fn subtract(&mut self, outline: &[u32]) {
        for edge in edges_of(outline) {
            self.add_edge(edge, -1);
        }
    }

    pub fn add_edge(&mut self, [from, to]: [u32; 2], count: i32) {
        for (edge, count) in [([from, to], count), ([to, from], -count)] {
            let sum = self.counts.entry(edge).or_default();
            *sum += count;
            if *sum == 0 {
                self.counts.remove(&edge);
            }
        }
    }

    /// Returns the edges that have a positive count, with that count.
    pub fn edges(&self) -> impl Iterator<Item = ([u32; 2], i32)> {
        self.counts.iter().map(|(&edge, &count)| (edge, count)).filter(|&(_, count)| count > 0)
    }

    /// Returns the far end and the count of each edge at a node. The count is negative for an edge towards the node.
    fn edges_at(&self, node: u32) -> impl Iterator<Item = (u32, i32)> {
        self.counts.range([node, 0]..=[node, u32::MAX]).map(|(&[_, end], &count)| (end, count))
    }

    /// Closes cracks like a zipper. Where two opposite edges meet a node side by side, the longer is split at the end
    /// of the shorter, which then cancels. Returns `None` unless that empties the chain.
    pub fn zip(mut self, nodes: &[DVec3]) -> Option<Splits> {
        let mut splits = Splits::default();
        let most_splits = MOST_SPLITS_PER_EDGE * self.edges().count();
        for least_cosine in ALONG_A_CRACK {
            let mut pending: Vec<_> = self.edges().map(|([from, _], _)| from).collect();
            while let Some(node) = pending.pop() {
                let Some([near, far]) = self.crack_at(node, least_cosine, nodes) else { continue };
                let count = self.counts[&[node, far]];
                splits.0.insert([node.min(far), node.max(far)], near);
                if splits.0.len() > most_splits {
                    return None;
                }
                self.add_edge([node, far], -count);
                splits.visit_parts([node, far], |part| {
                    self.add_edge(part, count);
                    pending.push(part[0]);
                });
            }
        }
        self.counts.is_empty().then_some(splits)
    }

    /// Returns the far ends of the two opposite edges at `node` that are most nearly parallel, with the nearer end
    /// first.
    fn crack_at(&self, node: u32, least_cosine: f64, nodes: &[DVec3]) -> Option<[u32; 2]> {
        let spoke = |end: u32| nodes[end as usize] - nodes[node as usize];
        let edges = || self.edges_at(node).take(MOST_EDGES_COMPARED);
        let mut best = None;
        let mut best_cosine = least_cosine;
        for (near, near_count) in edges() {
            for (far, _) in edges().filter(|&(_, far_count)| (near_count > 0) != (far_count > 0)) {
                let cosine = spoke(near).normalize_or_zero().dot(spoke(far).normalize_or_zero());
                if cosine > best_cosine && spoke(near).length_squared() < spoke(far).length_squared() {
                    best = Some([near, far]);
                    best_cosine = cosine;
                }
            }
        }
        best
    }
}

impl Splits {
    /// Inserts the splitting nodes into an outline, and rotates it to begin with one, so that a triangle fan has no
    /// degenerate triangle along that edge. `place_of` maps the outline's nodes to those that the splits use.
    pub fn apply_to(&self, outline: &mut FacetNodes, place_of: impl Fn(u32) -> u32) {
        if self.0.is_empty() {
            return;
        }
        let mut nodes = FacetNodes::new();
        for [from, to] in edges_of(outline) {
            let start = place_of(from);
            self.visit_parts([start, place_of(to)], |[node, _]| nodes.push(if node == start { from } else { node }));
        }
        let first_added = nodes.iter().zip(&*outline).take_while(|(node, own)| node == own).count();
        nodes.rotate_left(first_added);
        *outline = nodes;
    }

    /// Visits the parts of an edge in order. The loop ends because each part is shorter than the edge that it came
    /// from.
    fn visit_parts(&self, edge: [u32; 2], mut visit: impl FnMut([u32; 2])) {
        let mut pending = SmallVec::<[_; 8]>::from_slice(&[edge]);
        while let Some([from, to]) = pending.pop() {
            match self.0.get(&[from.min(to), from.max(to)]) {
                Some(&middle) => pending.extend([[middle, to], [from, middle]]),
                None => visit([from, to]),
            }
        }
    }
}
