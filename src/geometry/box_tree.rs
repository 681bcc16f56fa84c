//! An AABB tree: a simple BVH that finds overlapping boxes without testing every pair, as in the broad phase of
//! collision detection. The BVH that frames are drawn with is in `partition`.

use std::ops::{ControlFlow, Range};

use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::{Aabb, Centroid, spatial_order};
use crate::memory::LargeVec;
use crate::parallel::CancelToken;
use crate::simd::LANES;

const LEAST_PER_TASK: usize = 1 << 13;
/// The level of the leaves, whose children are the items' own boxes.
const LEAVES: usize = 1;

/// An implicit tree of numbered items, with no links: node `i` of a level has the eight children from `8 × i` in the
/// level below.
pub(crate) struct BoxTree {
    items: LargeVec<u32>,
    /// The boxes of each level. The items' own boxes come first, and the root last.
    levels: Vec<Vec<Aabb>>,
}

#[derive(Clone, Copy)]
pub(crate) struct BoxNode {
    pub level: usize,
    pub index: usize,
}

impl BoxTree {
    pub fn new(items: &[u32], bounds_of: impl Fn(u32) -> Aabb + Sync, cancel: &CancelToken) -> Self {
        let centroid_of = |&item: &u32| Centroid::new(bounds_of(item).centre(), item);
        let mut centroids: Vec<_> = items.par_iter().with_min_len(LEAST_PER_TASK).map(centroid_of).collect();
        let items = spatial_order(&mut centroids, cancel);
        drop(centroids);

        let boxes: Vec<_> = items.par_iter().with_min_len(LEAST_PER_TASK).map(|&item| bounds_of(item)).collect();
        let mut levels = vec![boxes];
        while let Some(highest) = levels.last().filter(|highest| highest.len() > 1 || levels.len() == LEAVES) {
            let around = |eight: &[Aabb]| eight.iter().copied().fold(Aabb::EMPTY, Aabb::union);
            levels.push(highest.chunks(LANES).map(around).collect());
        }
        Self { items, levels }
    }

    /// Returns the items in the tree's order.
    pub fn items(&self) -> &[u32] {
        &self.items
    }

    /// Returns the number of items under a full node, for each level from the leaves up.
    pub fn node_sizes(&self) -> impl Iterator<Item = usize> {
        (LEAVES..self.levels.len()).map(|level| LANES.pow(level as u32))
    }

    pub fn leaves(&self) -> Range<usize> {
        0..self.levels[LEAVES].len()
    }

    /// Visits each pair of items with overlapping boxes, of which one is in `leaf` and the other comes later in the
    /// tree. Any node for which `may_meet` returns false is skipped.
    #[inline]
    pub fn visit_pairs(
        &self,
        leaf: usize,
        may_meet: impl Fn(BoxNode) -> bool,
        visit: &mut impl FnMut(usize, usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let bounds = self.levels[LEAVES][leaf];
        let own = self.children(BoxNode { level: LEAVES, index: leaf });
        let boxes = &self.levels[0];
        let mut stack: SmallVec<[BoxNode; 64]> = smallvec![self.root()];
        while let Some(node) = stack.pop() {
            if !may_meet(node) {
                continue;
            }
            let level = node.level - 1;
            let earliest = own.start / LANES.pow(level as u32);
            let children = self.children(node).filter(|&index| index >= earliest);
            for index in children.filter(|&index| self.levels[level][index].overlaps(bounds)) {
                if node.level > LEAVES {
                    stack.push(BoxNode { level, index });
                    continue;
                }
                for one in (own.start..own.end.min(index)).filter(|&one| boxes[one].overlaps(boxes[index])) {
                    visit(self.items[one] as usize, self.items[index] as usize)?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Visits the items whose boxes overlap `bounds`.
    pub fn visit_overlapping(&self, bounds: Aabb, mut visit: impl FnMut(usize)) {
        let mut stack: SmallVec<[BoxNode; 64]> = smallvec![self.root()];
        while let Some(node) = stack.pop() {
            for child in self.overlapping_children(node, bounds) {
                match self.item(child) {
                    Some(item) => visit(item),
                    None => stack.push(child),
                }
            }
        }
    }

    pub fn root(&self) -> BoxNode {
        BoxNode { level: self.levels.len() - 1, index: 0 }
    }

    #[inline]
    pub fn bounds(&self, node: BoxNode) -> Aabb {
        self.levels[node.level][node.index]
    }

    /// Returns the item that a leaf's child stands for, or `None` for any other node.
    #[inline]
    pub fn item(&self, node: BoxNode) -> Option<usize> {
        (node.level < LEAVES).then(|| self.items[node.index] as usize)
    }

    #[inline]
    pub fn overlapping_children(&self, node: BoxNode, bounds: Aabb) -> impl Iterator<Item = BoxNode> {
        let level = node.level - 1;
        let children = self.children(node);
        // The boxes are tested with no branch, because which of them overlap is unpredictable.
        let boxes = self.levels[level][children.clone()].iter().rev();
        let mut hits = boxes.fold(0_u32, |hits, child| hits << 1 | u32::from(child.overlaps(bounds)));
        std::iter::from_fn(move || {
            let lane = (hits != 0).then(|| hits.trailing_zeros())?;
            hits &= hits - 1;
            Some(BoxNode { level, index: children.start + lane as usize })
        })
    }

    /// Returns the indices of a node's children, in the level below it.
    #[inline]
    pub fn children(&self, BoxNode { level, index }: BoxNode) -> Range<usize> {
        index * LANES..self.levels[level - 1].len().min((index + 1) * LANES)
    }
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::fixtures::{seeded, triangles};
    use crate::parallel::NEVER_CANCELLED;

    proptest! {
        #![proptest_config(seeded(30))]

        #[test]
        fn each_pair_that_overlaps_is_visited_once(triangles in triangles(0..200, 0.3)) {
            let boxes: Vec<_> = triangles.iter().map(|corners| Aabb::around(corners.map(|corner| corner.as_vec3()))).collect();
            let tree = BoxTree::new(&Vec::from_iter(0..boxes.len() as u32), |item| boxes[item as usize], &NEVER_CANCELLED);
            let mut visited = Vec::new();
            for leaf in tree.leaves() {
                let flow = tree.visit_pairs(leaf, |_| true, &mut |one, other| {
                    visited.push([one.max(other), one.min(other)]);
                    ControlFlow::Continue(())
                });
                prop_assert!(flow.is_continue());
            }
            visited.sort_unstable();
            let all = (0..boxes.len()).flat_map(|one| (0..one).map(move |other| [one, other]));
            prop_assert_eq!(visited, Vec::from_iter(all.filter(|&[one, other]| boxes[one].overlaps(boxes[other]))));
        }
    }
}
