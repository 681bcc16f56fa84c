//! A subset of a scene's triangles, numbered from 0, and its half-edges.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::weld::weld_everywhere;
use crate::data::{ObjectId, Run};
use crate::geometry::Aabb;
use crate::memory::LargeVec;
use crate::scene::Scene;

pub(super) struct Submesh<'a> {
    pub scene: &'a Scene,
    /// The three lists hold each triangle's index in the scene, its object and its vertices.
    pub indices: Vec<u32>,
    pub objects: Vec<ObjectId>,
    pub vertices: Vec<[u32; 3]>,
}

impl<'a> Submesh<'a> {
    /// Keeps the vertices as loading welded them, so two closed parts that only touch stay separate.
    pub fn of(scene: &'a Scene, runs: &[Run]) -> Self {
        let mut mesh = Self { scene, indices: Vec::new(), objects: Vec::new(), vertices: Vec::new() };
        for run in runs {
            mesh.indices.extend(run.start..run.end);
            mesh.objects.resize(mesh.indices.len(), run.object);
            mesh.vertices.extend_from_slice(&scene.triangles.corners[run.range()]);
        }
        mesh
    }

    /// Merges all corners at the same position into one vertex.
    pub fn welded(scene: &'a Scene, runs: &[Run]) -> Self {
        let mut mesh = Self::of(scene, runs);
        weld_everywhere(&mut mesh.vertices, &scene.positions);
        mesh
    }

    pub fn len(&self) -> usize {
        self.indices.len()
    }

    #[inline]
    pub fn positions(&self, triangle: usize) -> [Vec3; 3] {
        self.scene.positions_of(self.vertices[triangle])
    }

    #[inline]
    pub fn corners(&self, triangle: usize) -> [DVec3; 3] {
        let [a, b, c] = self.positions(triangle);
        [a.into(), b.into(), c.into()]
    }

    #[inline]
    pub fn bounds(&self, triangle: usize) -> Aabb {
        Aabb::around(self.positions(triangle))
    }

    /// Returns the number of the file's face that a triangle came from.
    #[inline]
    pub fn face(&self, triangle: usize) -> u32 {
        self.scene.triangles.face_of(self.indices[triangle] as usize)
    }

    /// Returns a bit mask of the triangle's edges that are not edges of a face: a polygon's diagonals, or all three
    /// edges of a triangle that has collapsed to a line.
    #[inline]
    pub fn ignored_edges(&self, triangle: usize) -> u8 {
        let [a, b, c] = self.vertices[triangle];
        match self.scene.triangles.diagonals.get(self.indices[triangle] as usize) {
            None | Some(0) if a == b || b == c || c == a => 0b111,
            diagonals => diagonals.unwrap_or(0),
        }
    }
}

/// With this many buckets, filling them stays in the cache, and each one fits in the cache while it is sorted.
const MOST_BUCKETS: usize = 4096;
const FEWEST_TRIANGLES_PER_BUCKET: usize = 64;
const FEWEST_BUCKETS_PER_TASK: usize = 64;

/// One triangle's use of an edge.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct HalfEdge {
    pub from: u32,
    pub to: u32,
    pub triangle: u32,
}

impl HalfEdge {
    /// Compares the edges without regard to direction.
    #[inline]
    pub fn has_same_edge(&self, other: &Self) -> bool {
        self.edge() == other.edge()
    }

    #[inline]
    fn edge(&self) -> u64 {
        u64::from(self.from.min(self.to)) << 32 | u64::from(self.from.max(self.to))
    }
}

/// Returns whether an edge is traversed equally often in both directions.
pub(super) fn is_balanced(uses: &[HalfEdge]) -> bool {
    2 * uses.iter().filter(|half| half.from < half.to).count() == uses.len()
}

/// Returns the half-edges, sorted so that those of one edge are adjacent. `left_out` gives a bit mask of the edges to
/// skip in each triangle, where bit `i` is the edge opposite corner `i`.
pub(super) fn sorted_half_edges(triangles: &[[u32; 3]], left_out: impl Fn(usize) -> u8) -> LargeVec<HalfEdge> {
    // This is a bucket sort by the lower vertex index.
    let first = triangles.as_flattened().iter().copied().fold(u32::MAX, u32::min);
    let last = triangles.as_flattened().iter().copied().fold(0, u32::max);
    let bucket_count = (triangles.len() / FEWEST_TRIANGLES_PER_BUCKET).clamp(1, MOST_BUCKETS);
    let shift = (last.saturating_sub(first) as usize / bucket_count + 1).next_power_of_two().ilog2();
    let bucket_of = |half: HalfEdge| (half.from.min(half.to) - first) as usize >> shift;

    let mut sizes = vec![0; bucket_count];
    visit_half_edges(triangles, &left_out, |half| sizes[bucket_of(half)] += 1);
    let mut half_edges = LargeVec::zeroed(sizes.iter().sum());
    let mut rest = &mut half_edges[..];
    let mut buckets: Vec<_> = sizes.iter().map(|&size| rest.split_off_mut(..size).unwrap_or_default()).collect();
    visit_half_edges(triangles, &left_out, |half| {
        let bucket = bucket_of(half);
        sizes[bucket] -= 1;
        buckets[bucket][sizes[bucket]] = half;
    });
    let buckets = buckets.into_par_iter().with_min_len(FEWEST_BUCKETS_PER_TASK);
    buckets.for_each(|bucket| bucket.sort_unstable_by_key(HalfEdge::edge));
    half_edges
}

#[inline]
fn visit_half_edges(triangles: &[[u32; 3]], left_out: impl Fn(usize) -> u8, mut visit: impl FnMut(HalfEdge)) {
    for (&[a, b, c], triangle) in triangles.iter().zip(0..) {
        let left_out = left_out(triangle as usize);
        for (opposite, [from, to]) in [[b, c], [c, a], [a, b]].into_iter().enumerate() {
            if from != to && left_out & 1 << opposite == 0 {
                visit(HalfEdge { from, to, triangle });
            }
        }
    }
}
