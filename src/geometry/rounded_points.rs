//! Finds the points that differ only by floating-point rounding.

use glam::DVec3;
use rayon::prelude::*;

use super::disjoint_sets::DisjointSets;

/// The relative error of a few steps of `f32` arithmetic.
const ROUNDING: f64 = 4.0 * f32::EPSILON as f64;
/// A gap wider than this fraction of the adjacent faces is a real feature, however coarse the coordinates are.
const WIDEST_SEAM: f64 = 0.05;
/// No row of a regular mesh is perpendicular to this direction. Its components add up to 1.
const SWEEP_DIRECTION: DVec3 = DVec3::new(0.453_397_651_5, 0.342_259_846_3, 0.204_342_502_2);
const MOST_NEIGHBOURS_TRIED: usize = 256;
const LEAST_PER_TASK: usize = 1 << 12;

/// A point that may be off by `error` along each axis.
#[derive(Clone, Copy)]
pub(crate) struct RoundedPoint {
    pub position: DVec3,
    pub error: f64,
}

impl RoundedPoint {
    /// Makes a point. `rounding` comes from [`rounding_error`], and `face_size` is the size of a face at the point.
    pub fn new(position: DVec3, rounding: f64, face_size: f64) -> Self {
        Self { position, error: rounding.min(face_size * WIDEST_SEAM) }
    }

    fn may_equal(self, other: Self) -> bool {
        (self.position - other.position).abs().max_element() <= self.error.min(other.error)
    }
}

/// Returns how far apart two copies of a vertex may be, in a shape whose coordinates reach `magnitude`.
/// `file_precision` is the spacing of the numbers that the file can hold there.
pub(crate) fn rounding_error(magnitude: f64, file_precision: f64) -> f64 {
    magnitude * ROUNDING + 2.0 * file_precision
}

/// Returns, for each point, the index of the first point that equals it up to rounding. The search is sweep and prune.
pub(crate) fn first_at_each_place(points: &[RoundedPoint]) -> Vec<u32> {
    let mut sorted: Vec<_> = points.iter().map(|point| point.position.dot(SWEEP_DIRECTION)).zip(0_u32..).collect();
    sorted.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let pair_at = |place: usize| {
        let (distance, index) = sorted[place];
        let point = points[index as usize];
        let earlier = sorted[..place].iter().rev().take(MOST_NEIGHBOURS_TRIED);
        let mut in_reach = earlier.take_while(|&&(other_distance, _)| distance - other_distance <= point.error);
        in_reach.find(|&&(_, other)| point.may_equal(points[other as usize])).map(|&(_, other)| [index, other])
    };
    let pairs: Vec<_> = (0..sorted.len()).into_par_iter().with_min_len(LEAST_PER_TASK).filter_map(pair_at).collect();
    let mut sets = DisjointSets::new(points.len());
    for [one, other] in pairs {
        sets.unite(one as usize, other as usize);
    }
    (0..points.len()).map(|index| sets.root(index) as u32).collect()
}
