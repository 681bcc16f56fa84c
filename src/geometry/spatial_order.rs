//! Orders items for building a BVH, so that each aligned run of 8, 64, 512 and so on lies close together in space.
//!
//! The order comes from median splits along the longest axis, as in a balanced k-d tree. It serves the same purpose as
//! Morton order, but adapts to where the items are.

use bytemuck::{Pod, Zeroable};
use glam::{IVec3, Vec3};

use crate::memory::LargeVec;
use crate::parallel::CancelToken;
use crate::simd::LANES;

/// Below this many items, handing half of the work to another thread costs more than it saves.
const WORTH_SHARING: usize = 1 << 13;
/// The longest axis of a set is estimated from a sample of about this many items.
const CENTROIDS_SAMPLED: usize = 48;

/// The centre of one item, with the item's index.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Centroid {
    /// The bits of the coordinates, changed so that they sort as integers, which is quicker.
    keys: [i32; 3],
    index: u32,
}

impl Centroid {
    #[inline]
    pub fn new(centre: Vec3, index: u32) -> Self {
        let key = |coordinate: f32| sortable(coordinate.to_bits() as i32);
        Self { keys: [key(centre.x), key(centre.y), key(centre.z)], index }
    }
}

/// Maps a float's bits to an integer that sorts as the float does. The function is its own inverse.
#[inline]
fn sortable(bits: i32) -> i32 {
    bits ^ (bits >> 31 & i32::MAX)
}

/// Returns the items' indices in spatial order. If it is cancelled, they are only partly sorted.
pub(crate) fn spatial_order(centroids: &mut [Centroid], cancel: &CancelToken) -> LargeVec<u32> {
    median_split(centroids, cancel);
    let mut order = LargeVec::zeroed(centroids.len());
    for (index, centroid) in order.iter_mut().zip(centroids) {
        *index = centroid.index;
    }
    order
}

/// Halves the items across their longest axis, recursively. The depth is at most log₂ of their number.
fn median_split(centroids: &mut [Centroid], cancel: &CancelToken) {
    if centroids.len() <= LANES || cancel.is_cancelled() {
        return;
    }
    // The cut falls between whole subtrees, so that every node but the last is full.
    let subtree_size = LANES.pow((centroids.len() - 1).ilog(LANES));
    let subtrees = centroids.len().div_ceil(subtree_size);
    let middle = subtrees.div_ceil(2) * subtree_size;
    match longest_axis(centroids) {
        0 => centroids.select_nth_unstable_by_key(middle, |centroid| centroid.keys[0]),
        1 => centroids.select_nth_unstable_by_key(middle, |centroid| centroid.keys[1]),
        _ => centroids.select_nth_unstable_by_key(middle, |centroid| centroid.keys[2]),
    };
    let (low, high) = centroids.split_at_mut(middle);
    if middle < WORTH_SHARING {
        median_split(low, cancel);
        median_split(high, cancel);
    } else {
        rayon::join(|| median_split(low, cancel), || median_split(high, cancel));
    }
}

fn longest_axis(centroids: &[Centroid]) -> usize {
    let mut low = IVec3::MAX;
    let mut high = IVec3::MIN;
    for centroid in centroids.iter().step_by((centroids.len() / CENTROIDS_SAMPLED) | 1) {
        low = low.min(centroid.keys.into());
        high = high.max(centroid.keys.into());
    }
    let position = |keys: IVec3| Vec3::from_array(keys.to_array().map(|key| f32::from_bits(sortable(key) as u32)));
    (position(high) - position(low)).max_position()
}
