//! Finds the boxes that overlap, without trying them all.

use std::ops::{ControlFlow, Range};

use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::{Aabb, Site, spatial_order};
use crate::memory::LargeVec;
use crate::parallel::CancelToken;
use crate::simd::LANES;

const LEAST_PER_TASK: usize = 1 << 13;
/// The level of the nodes that hold the things' own boxes.
const LEAVES: usize = 1;

/// It needs no links: node `i` of a level holds the eight from `8 × i` of the level below.
pub(crate) struct BoxTree {
    things: LargeVec<u32>,
    /// The things' own boxes come first, and the root last.
    levels: Vec<Vec<Aabb>>,
}

#[derive(Clone, Copy)]
pub(crate) struct BoxNode {
    pub level: usize,
    pub index: usize,
}

impl BoxTree {
    pub fn new(things: &[u32], bounds_of: impl Fn(u32) -> Aabb + Sync, cancel: &CancelToken) -> Self {
        let site_of = |&thing: &u32| Site::new(bounds_of(thing).centre(), thing);
        let mut sites: Vec<_> = things.par_iter().with_min_len(LEAST_PER_TASK).map(site_of).collect();
        let things = spatial_order(&mut sites, cancel);
        drop(sites);

        let boxes: Vec<_> = things.par_iter().with_min_len(LEAST_PER_TASK).map(|&thing| bounds_of(thing)).collect();
        let mut levels = vec![boxes];
        while let Some(highest) = levels.last().filter(|highest| highest.len() > 1 || levels.len() == LEAVES) {
            let around = |eight: &[Aabb]| eight.iter().copied().fold(Aabb::EMPTY, Aabb::union);
            levels.push(highest.chunks(LANES).map(around).collect());
        }
        Self { things, levels }
    }

    /// In the tree's order.
    pub fn things(&self) -> &[u32] {
        &self.things
    }

    /// How many things a node holds, at each level from the leaves up.
    pub fn node_sizes(&self) -> impl Iterator<Item = usize> {
        (LEAVES..self.levels.len()).map(|level| LANES.pow(level as u32))
    }

    pub fn leaves(&self) -> Range<usize> {
        0..self.levels[LEAVES].len()
    }

    /// Visits the pairs of which one thing is in this leaf, and the other comes later in the tree. A node that
    /// does not pass `may_meet` is left out.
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
        let mut stack: SmallVec<[BoxNode; 64]> = smallvec![BoxNode { level: self.levels.len() - 1, index: 0 }];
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
                    visit(self.things[one] as usize, self.things[index] as usize)?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Visits the things whose boxes overlap this one.
    pub fn visit_overlapping(&self, bounds: Aabb, mut visit: impl FnMut(usize)) {
        let mut stack: SmallVec<[BoxNode; 64]> = smallvec![BoxNode { level: self.levels.len() - 1, index: 0 }];
        while let Some(node) = stack.pop() {
            let level = node.level - 1;
            for index in self.children(node).filter(|&index| self.levels[level][index].overlaps(bounds)) {
                if node.level > LEAVES {
                    stack.push(BoxNode { level, index });
                } else {
                    visit(self.things[index] as usize);
                }
            }
        }
    }

    #[inline]
    fn children(&self, BoxNode { level, index }: BoxNode) -> Range<usize> {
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
            let tree = BoxTree::new(&Vec::from_iter(0..boxes.len() as u32), |thing| boxes[thing as usize], &NEVER_CANCELLED);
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
