//! The edges of some triangles, sorted so that the triangles around each come together.

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;

use crate::memory::LargeVec;

/// So many buckets can be filled at once without leaving the cache, and then each fits in it while it is sorted.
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
    /// Whether they are of one edge, in either direction.
    #[inline]
    pub fn is_beside(&self, other: &Self) -> bool {
        self.edge() == other.edge()
    }

    #[inline]
    fn edge(&self) -> u64 {
        u64::from(self.from.min(self.to)) << 32 | u64::from(self.from.max(self.to))
    }
}

/// Whether an edge is run as often in one direction as in the other.
pub(super) fn is_balanced(uses: &[HalfEdge]) -> bool {
    2 * uses.iter().filter(|half| half.from < half.to).count() == uses.len()
}

/// `left_out` has a bit for each of a triangle's edges that is not wanted, by the corner opposite.
pub(super) fn sorted_half_edges(triangles: &[[u32; 3]], left_out: impl Fn(usize) -> u8) -> LargeVec<HalfEdge> {
    // A bucket sort, by the lesser vertex.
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
