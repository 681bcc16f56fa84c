//! The bounding volume hierarchy (BVH): a tree of nested boxes, eight wide and laid out for SIMD. See Pharr, Jakob and
//! Humphreys, *Physically Based Rendering*, "Bounding Volume Hierarchies".
//!
//! A [`Leaf`] holds eight primitives, and an [`InteriorNode`] holds the boxes of eight children. Each box has a *normal
//! cone* that contains the normals of all its triangles, so one test can cull them all as back faces (Shirman and
//! Abi-Ezzi, 1993).
//!
//! The tree has two levels. A [`Part`] is the subtree of primitives that are hidden, moved, culled and blended
//! together, like a ray tracer's bottom-level acceleration structure (BLAS). The nodes above the parts are the top
//! level (TLAS). It is not rebuilt when an object moves: see [`Bvh::moved_parts`].

mod build;
mod interior;
mod leaf;

use std::borrow::Cow;

use bytemuck::Zeroable;
use glam::Vec3;

use crate::data::{Primitives, Run};
use crate::geometry::Aabb;
use crate::memory::LargeVec;
use crate::scene::{Pose, PrimitiveId, Scene};
use crate::simd::prefetch;
use leaf::LeafSource;

pub(crate) use build::Packing;
pub(crate) use interior::{Boxes, Children, Cones, InteriorNode, Link};
pub(crate) use leaf::Leaf;

/// The BVH of the primitives that have `N` corners: points, lines or triangles.
#[derive(Default)]
pub(crate) struct Bvh<const N: usize> {
    pub root: Option<Link>,
    pub parts: Vec<Part>,
    interiors: LargeVec<InteriorNode>,
    /// No leaves are stored under [`Packing::File`]. Each is gathered from the scene when it is needed.
    leaves: LargeVec<Leaf<N>>,
}

impl<const N: usize> Bvh<N> {
    /// Returns the visible parts whose objects have been moved. The top level still has their old boxes, so a traversal
    /// must skip them there, and start again from each one's own root.
    pub fn moved_parts<'a>(&'a self, pose: &'a Pose) -> impl Iterator<Item = &'a Part> {
        let candidates = if pose.moved.is_empty() { &[] } else { &self.parts[..] };
        candidates.iter().filter(|part| pose.has_moved(part.run.object) && pose.shows(part.run.object))
    }
}

/// A BVH together with its scene's primitives, in which a [`Link`] can be looked up.
#[derive(Clone, Copy)]
pub(crate) struct BvhNodes<'a, const N: usize> {
    pub bvh: &'a Bvh<N>,
    interiors: &'a [InteriorNode],
    leaves: &'a [Leaf<N>],
    source: LeafSource<'a, N>,
}

impl<'a, const N: usize> BvhNodes<'a, N> {
    pub(super) fn new(bvh: &'a Bvh<N>, scene: &'a Scene, primitives: &'a Primitives<N>) -> Self {
        let source = LeafSource::new(scene, primitives);
        Self { bvh, interiors: &bvh.interiors, leaves: &bvh.leaves, source }
    }

    #[inline(always)]
    pub fn interior(&self, index: u32) -> &'a InteriorNode {
        &self.interiors[index as usize]
    }

    /// Returns `None` if the BVH stores no leaves.
    #[inline(always)]
    pub fn stored_leaf(&self, index: u32) -> Option<&'a Leaf<N>> {
        self.leaves.get(index as usize)
    }

    #[inline(always)]
    pub fn prefetch_leaf(&self, index: u32) {
        match self.stored_leaf(index) {
            Some(leaf) => prefetch(leaf),
            None => self.source.prefetch(Link::primitives_of_leaf(index)),
        }
    }

    /// Fills `leaf` from the scene, for a BVH that stores no leaves.
    pub fn gather_leaf(&self, index: u32, leaf: &mut Leaf<N>) {
        self.source.gather(Link::primitives_of_leaf(index), leaf);
    }

    pub fn leaf(&self, index: u32) -> Cow<'a, Leaf<N>> {
        if let Some(stored) = self.stored_leaf(index) {
            return Cow::Borrowed(stored);
        }
        let mut leaf = Leaf::zeroed();
        self.gather_leaf(index, &mut leaf);
        Cow::Owned(leaf)
    }
}

/// The subtree of primitives that share an object and are drawn in the same way: a BLAS.
pub(crate) struct Part {
    /// The part's first run of primitives. The others have the same object, and are culled and blended alike.
    pub run: Run,
    pub root: Link,
}

/// A node that is waiting to be visited, and the offset by which its object has been moved.
struct Subtree {
    link: Link,
    offset: Vec3,
}

impl<const N: usize> BvhNodes<'_, N> {
    /// Visits every primitive whose enclosing boxes all pass a test. This is the plain traversal, one box at a time.
    pub fn visit_within(&self, pose: &Pose, passes: &dyn Fn(Aabb) -> bool, visit: &mut dyn FnMut(PrimitiveId)) {
        let mut stack = Vec::from_iter(self.bvh.root.map(|link| Subtree { link, offset: Vec3::ZERO }));
        for part in self.bvh.moved_parts(pose) {
            stack.push(Subtree { link: part.root, offset: pose.offset(part.run.object) });
        }

        while let Some(Subtree { link, offset }) = stack.pop() {
            match link {
                Link::Part(index) => {
                    let part = &self.bvh.parts[index as usize];
                    if pose.shows(part.run.object) && !pose.has_moved(part.run.object) {
                        stack.push(Subtree { link: part.root, offset });
                    }
                }
                Link::Interior(index) => {
                    let interior = self.interior(index);
                    for lane in interior.lanes() {
                        if passes(interior.bounds(lane).shifted(offset)) {
                            stack.push(Subtree { link: interior.child(lane), offset });
                        }
                    }
                }
                Link::Leaf(index) => {
                    for (primitive, _) in self.leaf(index).primitives(offset) {
                        visit(primitive);
                    }
                }
            }
        }
    }
}
