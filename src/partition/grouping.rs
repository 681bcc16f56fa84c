//! Orders things so that each aligned run of 8, of 64, of 512 and so on lies close together in space.

use glam::{IVec3, Vec3};
use rayon::prelude::*;

use crate::scene::Run;
use crate::simd::LANES;

/// Below this many, handing half of the work to another thread costs more than it saves.
const WORTH_SHARING: usize = 1 << 13;

/// How primitives are put into packets. The picture is the same either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Packing {
    /// Neighbours together, which makes each frame and each ray quick.
    Spatial,
    /// As they come. For a picture or two, sorting them would cost more than it saves.
    File,
}

impl Packing {
    /// The numbers of the runs' primitives, in this order.
    pub(super) fn arrange(self, runs: &[Run], centre: impl Fn(u32) -> Vec3 + Sync) -> Vec<u32> {
        if self == Self::File {
            return runs.iter().flat_map(|run| run.start..run.end).collect();
        }
        let mut items = Vec::new();
        for run in runs {
            items.par_extend(
                (run.start..run.end)
                    .into_par_iter()
                    .with_min_len(WORTH_SHARING)
                    .map(|index| Item::new(centre(index), index)),
            );
        }
        grouped(items)
    }
}

pub(super) fn grouped(mut items: Vec<Item>) -> Vec<u32> {
    group(&mut items);
    items.iter().map(|item| item.index).collect()
}

#[derive(Clone, Copy)]
pub(super) struct Item {
    /// The centre's bits, changed so that they sort as integers, which is quicker.
    keys: [i32; 3],
    index: u32,
}

impl Item {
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

fn longest_axis(items: &[Item]) -> usize {
    let (mut low, mut high) = (IVec3::MAX, IVec3::MIN);
    for item in items.iter().step_by((items.len() / 48) | 1) {
        (low, high) = (low.min(item.keys.into()), high.max(item.keys.into()));
    }
    let length = |axis: usize| f32::from_bits(sortable(high[axis]) as u32) - f32::from_bits(sortable(low[axis]) as u32);
    Vec3::new(length(0), length(1), length(2)).max_position()
}

/// Halves the items across their longest side, again and again. It recurses no deeper than log₂ of their number.
fn group(items: &mut [Item]) {
    if items.len() <= LANES {
        return;
    }
    let run = LANES.pow((items.len() - 1).ilog(LANES));
    let middle = items.len().div_ceil(run).div_ceil(2) * run;
    match longest_axis(items) {
        0 => items.select_nth_unstable_by_key(middle, |item| item.keys[0]),
        1 => items.select_nth_unstable_by_key(middle, |item| item.keys[1]),
        _ => items.select_nth_unstable_by_key(middle, |item| item.keys[2]),
    };
    let (low, high) = items.split_at_mut(middle);
    if middle < WORTH_SHARING {
        group(low);
        group(high);
    } else {
        rayon::join(|| group(low), || group(high));
    }
}
