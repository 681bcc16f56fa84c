//! Orders things so that each aligned run of 8, of 64, of 512 and so on lies close together in space.

use bytemuck::{Pod, Zeroable};
use glam::{IVec3, Vec3};

use crate::memory::LargeVec;
use crate::parallel::CancelToken;
use crate::simd::LANES;

/// Below this many, handing half of the work to another thread costs more than it saves.
const WORTH_SHARING: usize = 1 << 13;
/// About this many sites show which way a set is longest.
const SITES_SAMPLED: usize = 48;

/// Where one numbered thing is.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Site {
    /// Its centre's bits, changed so that they sort as integers, which is quicker.
    keys: [i32; 3],
    index: u32,
}

impl Site {
    #[inline]
    pub fn new(centre: Vec3, index: u32) -> Self {
        let key = |coordinate: f32| sortable(coordinate.to_bits() as i32);
        Self { keys: [key(centre.x), key(centre.y), key(centre.z)], index }
    }
}

/// Its own inverse.
#[inline]
fn sortable(bits: i32) -> i32 {
    bits ^ (bits >> 31 & i32::MAX)
}

/// If it is cancelled, they are only partly sorted.
pub(crate) fn spatial_order(sites: &mut [Site], cancel: &CancelToken) -> LargeVec<u32> {
    median_split(sites, cancel);
    let mut order = LargeVec::zeroed(sites.len());
    for (index, site) in order.iter_mut().zip(sites) {
        *index = site.index;
    }
    order
}

/// Halves the sites across their longest side, again and again. It recurses no deeper than log₂ of their number.
fn median_split(sites: &mut [Site], cancel: &CancelToken) {
    if sites.len() <= LANES || cancel.is_cancelled() {
        return;
    }
    // The cut falls between whole subtrees, so that every node but the last is full.
    let subtree_size = LANES.pow((sites.len() - 1).ilog(LANES));
    let subtrees = sites.len().div_ceil(subtree_size);
    let middle = subtrees.div_ceil(2) * subtree_size;
    match longest_axis(sites) {
        0 => sites.select_nth_unstable_by_key(middle, |site| site.keys[0]),
        1 => sites.select_nth_unstable_by_key(middle, |site| site.keys[1]),
        _ => sites.select_nth_unstable_by_key(middle, |site| site.keys[2]),
    };
    let (low, high) = sites.split_at_mut(middle);
    if middle < WORTH_SHARING {
        median_split(low, cancel);
        median_split(high, cancel);
    } else {
        rayon::join(|| median_split(low, cancel), || median_split(high, cancel));
    }
}

fn longest_axis(sites: &[Site]) -> usize {
    let mut low = IVec3::MAX;
    let mut high = IVec3::MIN;
    for site in sites.iter().step_by((sites.len() / SITES_SAMPLED) | 1) {
        low = low.min(site.keys.into());
        high = high.max(site.keys.into());
    }
    let position = |keys: IVec3| Vec3::from_array(keys.to_array().map(|key| f32::from_bits(sortable(key) as u32)));
    (position(high) - position(low)).max_position()
}
