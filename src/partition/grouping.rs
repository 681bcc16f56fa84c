//! Orders things so that each aligned run of 8, of 64, of 512 and so on lies close together in space.

use glam::Vec3;

use super::LANES;
use crate::geometry::Aabb;

/// Below this many, handing half of the work to another thread costs more than it saves.
const WORTH_SHARING: usize = 1 << 13;

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub centre: Vec3,
    pub index: u32,
}

/// Halves the items across their longest side, again and again. It recurses no deeper than log₂ of their number.
pub(super) fn group(items: &mut [Item]) {
    if items.len() <= LANES {
        return;
    }
    let run = LANES.pow((items.len() - 1).ilog(LANES));
    let middle = items.len().div_ceil(run).div_ceil(2) * run;
    let sample = items.iter().step_by((items.len() / 64) | 1).map(|item| item.centre);
    let axis = Aabb::around(sample).size().max_position();
    items.select_nth_unstable_by(middle, |a, b| a.centre[axis].total_cmp(&b.centre[axis]));
    let (low, high) = items.split_at_mut(middle);
    if middle < WORTH_SHARING {
        group(low);
        group(high);
    } else {
        rayon::join(|| group(low), || group(high));
    }
}
