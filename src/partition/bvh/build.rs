//! Builds the BVH: first the leaves, then the interior nodes of each part, and last the top level over the parts.
//!
//! The primitives are ordered by median splits (see [`spatial_order`]), and each run of eight becomes a node. This is
//! quicker to build than a tree chosen by the surface area heuristic (SAH), and it leaves nearly every SIMD lane full.

use std::f32::consts::{FRAC_PI_2, PI};
use std::ops::Range;

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::interior::{Child, InteriorNode, Link};
use super::leaf::{Leaf, LeafSource};
use super::{Bvh, Part};
use crate::data::{Primitives, Run};
use crate::geometry::{Aabb, Centroid, spatial_order};
use crate::memory::LargeVec;
use crate::parallel::{self, CancelToken};
use crate::scene::Scene;
use crate::simd::LANES;

/// A thread builds fewer nodes than this in the time that a second thread takes to wake.
const NODES_PER_TASK: usize = 64;
/// Vertices are prefetched this many primitives ahead of their use.
const PREFETCH_DISTANCE: u32 = 48;

impl<const N: usize> Bvh<N> {
    /// Builds the BVH of one kind of primitive. Returns `None` if it is cancelled.
    pub fn new(scene: &Scene, primitives: &Primitives<N>, packing: Packing, cancel: &CancelToken) -> Option<Self> {
        let source = LeafSource::new(scene, primitives);
        let part_of = |run: &Run| {
            let material = scene.material(run.material);
            (run.object, material.opacity(), material.sides, run.twin)
        };
        let mut runs = primitives.runs.clone();
        runs.sort_by_key(part_of);

        let mut bvh = Self::default();
        // Space is reserved in advance, because growing an array would hold two copies of it for a moment.
        let most_leaves = primitives.len() / LANES + runs.len();
        bvh.interiors.reserve(most_leaves / (LANES - 1) + runs.len());
        if packing == Packing::Spatial {
            bvh.leaves.reserve(most_leaves);
        }
        let mut parts = Vec::new();
        for runs in runs.chunk_by(|a, b| part_of(a) == part_of(b)) {
            let lowest = match packing {
                Packing::File => bvh.add_in_file_order(runs, &source),
                Packing::Spatial => {
                    let order = sort_runs(runs, |index| source.bounds([index]).centre(), cancel);
                    if cancel.is_cancelled() {
                        return None;
                    }
                    bvh.add_leaves(&order, &source)
                }
            };
            if let Some(whole) = add_interiors_over(&mut bvh.interiors, lowest) {
                parts.push(Summary { link: Link::Part(bvh.parts.len() as u32), ..whole });
                bvh.parts.push(Part { run: runs[0], root: whole.link });
            }
        }
        bvh.root = add_interiors_over(&mut bvh.interiors, in_spatial_order(&parts, cancel)).map(|whole| whole.link);
        Some(bvh)
    }

    /// Stores a leaf for every eight primitives. Returns the summaries of the interior nodes over those leaves, or the
    /// leaf's own summary if there is only one.
    fn add_leaves(&mut self, order: &[u32], source: &LeafSource<N>) -> Vec<Summary> {
        let first = self.leaves.len();
        let leaves = self.leaves.extend_zeroed(order.len().div_ceil(LANES));
        if let [only] = leaves {
            return vec![fill_leaf(only, order, source, first)];
        }
        let groups = leaves.par_chunks_mut(LANES).zip(order.par_chunks(LANES * LANES)).enumerate();
        add_interiors(&mut self.interiors, groups, |(number, (leaves, order)), children| {
            for ((leaf, indices), index) in leaves.iter_mut().zip(order.chunks(LANES)).zip(first + number * LANES..) {
                children.push(fill_leaf(leaf, indices, source, index));
            }
        })
    }

    /// Adds the lowest interior nodes for primitives in file order. No leaves are stored, and no normal cones are
    /// computed.
    fn add_in_file_order(&mut self, runs: &[Run], source: &LeafSource<N>) -> Vec<Summary> {
        let summarise = |indices: Range<u32>| {
            source.prefetch(indices.start + PREFETCH_DISTANCE..indices.end + PREFETCH_DISTANCE);
            let bounds = source.bounds(indices.clone());
            Summary { link: Link::to_leaf_of(indices), bounds, cone: NormalCone::EVERY_WAY }
        };
        let mut lowest = Vec::new();
        for joined in runs.chunk_by(|a, b| a.end == b.start) {
            let indices = joined[0].start..joined[joined.len() - 1].end;
            if indices.len() <= LANES {
                lowest.push(summarise(indices));
                continue;
            }
            let end = indices.end;
            let groups = indices.into_par_iter().step_by(LANES * LANES);
            lowest.extend(add_interiors(&mut self.interiors, groups, |start, children| {
                for first in (start..end).step_by(LANES).take(LANES) {
                    children.push(summarise(first..end.min(first + LANES as u32)));
                }
            }));
        }
        lowest
    }
}

/// Adds a parent for every eight nodes, level by level, and returns the root's summary.
fn add_interiors_over(interiors: &mut LargeVec<InteriorNode>, mut level: Vec<Summary>) -> Option<Summary> {
    while level.len() > 1 {
        level = add_interiors(interiors, level.par_chunks(LANES), |eight, children| children.extend_from_slice(eight));
    }
    level.pop()
}

/// Adds an interior node for each group, and returns their summaries. `list` supplies a group's children.
fn add_interiors<G>(
    interiors: &mut LargeVec<InteriorNode>,
    groups: impl IndexedParallelIterator<Item = G>,
    list: impl Fn(G, &mut Vec<Summary>) + Sync + Send,
) -> Vec<Summary> {
    let first = interiors.len();
    let places = interiors.extend_zeroed(groups.len()).par_iter_mut().enumerate();
    let made =
        places.zip(groups).with_min_len(NODES_PER_TASK).map_init(Vec::new, |children, ((number, interior), group)| {
            children.clear();
            list(group, children);
            let summary = Summary::of(children, Link::Interior((first + number) as u32));
            *interior = InteriorNode::new(summary.bounds, children.iter().map(Summary::as_child));
            summary
        });
    made.collect()
}

fn in_spatial_order(parts: &[Summary], cancel: &CancelToken) -> Vec<Summary> {
    let mut centroids: Vec<_> =
        parts.iter().zip(0..).map(|(part, index)| Centroid::new(part.bounds.centre(), index)).collect();
    spatial_order(&mut centroids, cancel).iter().map(|&index| parts[index as usize]).collect()
}

/// Fills the leaf that has this `index` with the primitives at `indices`, and returns its summary.
fn fill_leaf<const N: usize>(leaf: &mut Leaf<N>, indices: &[u32], source: &LeafSource<N>, index: usize) -> Summary {
    source.gather(indices.iter().copied(), leaf);
    let bounds = source.bounds(indices.iter().copied());
    let mut normals = [Vec3A::ZERO; LANES];
    for (normal, &primitive) in normals.iter_mut().zip(indices) {
        if let [a, b, c] = source.corners(primitive)[..] {
            *normal = (b - a).cross(c - a).normalize_or_zero();
        }
    }
    Summary { link: Link::Leaf(index as u32), bounds, cone: NormalCone::around(&normals[..indices.len()]) }
}

/// The facts about a node that its parent needs.
#[derive(Clone, Copy)]
struct Summary {
    link: Link,
    bounds: Aabb,
    cone: NormalCone,
}

impl Summary {
    #[inline]
    fn as_child(&self) -> Child {
        Child { link: self.link, bounds: self.bounds, cone_axis: self.cone.axis, cone_sine: self.cone.sine() }
    }

    fn of(children: &[Self], link: Link) -> Self {
        let axis = children.iter().map(|child| child.cone.axis).sum::<Vec3>().normalize_or_zero();
        let mut bounds = Aabb::EMPTY;
        let mut half_angle: f32 = 0.0;
        for child in children {
            bounds = bounds.union(child.bounds);
            let cosine = child.cone.axis.dot(axis).clamp(-1.0, 1.0);
            let between_axes = if child.cone.half_angle < PI { cosine.acos() } else { 0.0 };
            half_angle = half_angle.max(between_axes + child.cone.half_angle);
        }
        Self { link, bounds, cone: NormalCone { axis, half_angle } }
    }
}

#[derive(Clone, Copy)]
struct NormalCone {
    axis: Vec3,
    half_angle: f32,
}

impl NormalCone {
    /// The angle in radians by which a cone is widened. Snapping to the pixel grid can flip a triangle that is nearly
    /// edge-on, so such triangles are left to the exact back-face test.
    const MARGIN: f32 = 0.05;
    const EVERY_WAY: Self = Self { axis: Vec3::ZERO, half_angle: PI };

    #[inline]
    fn around(normals: &[Vec3A]) -> Self {
        let axis = normals.iter().sum::<Vec3A>().normalize_or_zero();
        let least_cosine = normals.iter().map(|normal| normal.dot(axis)).fold(1.0, f32::min);
        Self { axis: axis.into(), half_angle: least_cosine.max(-1.0).acos() }
    }

    fn sine(self) -> f32 {
        let widened = self.half_angle + Self::MARGIN;
        if widened < FRAC_PI_2 { widened.sin() } else { 2.0 }
    }
}

/// The order in which primitives are packed into the BVH's leaves. The picture is the same either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Packing {
    /// Neighbours in space share a leaf, which makes every frame and every ray quick.
    Spatial,
    /// Primitives stay in file order, and their corners are not copied. This is quick to build and takes little memory,
    /// which suits a picture or two, and the viewer's first frames.
    File,
}

/// Returns the indices of the runs' primitives in spatial order. If it is cancelled, they are only partly sorted.
fn sort_runs(runs: &[Run], centre: impl Fn(u32) -> Vec3 + Sync, cancel: &CancelToken) -> LargeVec<u32> {
    let mut centroids = LargeVec::default();
    centroids.reserve(runs.iter().map(|run| run.range().len()).sum());
    for run in runs {
        parallel::fill(centroids.extend_zeroed(run.range().len()), |place| {
            let index = run.start + place as u32;
            Centroid::new(centre(index), index)
        });
    }
    spatial_order(&mut centroids, cancel)
}
