//! Finds where most of a model is, by robust statistics that no outlier can move.

use glam::DVec3;

use crate::data::Primitives;

const MOST_SAMPLED: usize = 4096;
/// A sky begins at least this many times as far from the median as the model's last corner.
const GAP_BEFORE_A_SKY: f64 = 4.0;

/// The ball about a model's median that holds two thirds of its corners, not counting those of a sky.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::evaluate) struct MedianBall {
    pub centre: DVec3,
    pub radius: f64,
}

impl MedianBall {
    /// Points at 0,0,0 are not counted. A scanner writes those where it saw nothing, and may do so for most of its
    /// points.
    pub fn of(points: impl Iterator<Item = DVec3>) -> Self {
        let points: Vec<DVec3> = points.filter(|&point| point != DVec3::ZERO).collect();
        if points.is_empty() {
            return Self::default();
        }
        let points = without_sky(points);
        let centre = median(&points);
        Self { centre, radius: quantile(points.iter().map(|point| point.distance(centre)), 2.0 / 3.0) }
    }
}

fn median(points: &[DVec3]) -> DVec3 {
    DVec3::from_array([0, 1, 2].map(|axis| quantile(points.iter().map(|point| point[axis]), 0.5)))
}

/// Drops the points of a sky, which may outnumber the model's. A sky lies beyond a wide gap, and all around.
fn without_sky(mut points: Vec<DVec3>) -> Vec<DVec3> {
    let centre = median(&points);
    points.sort_by(|a, b| a.distance_squared(centre).total_cmp(&b.distance_squared(centre)));
    let is_gap_before =
        |&index: &usize| points[index].distance(centre) > GAP_BEFORE_A_SKY * points[index - 1].distance(centre);
    let fewest_in_a_model = (points.len() / 20).max(8);
    if let Some(first) = (fewest_in_a_model..points.len()).find(is_gap_before) {
        let directions = points[first..].iter().map(|&point| Directions::of(point - centre));
        if directions.fold(Directions::NONE, Directions::union).surround() {
            points.truncate(first);
        }
    }
    points
}

/// A set of the 26 directions from the middle of a cube to its faces, edges and corners.
#[derive(Clone, Copy)]
pub(super) struct Directions(u32);

impl Directions {
    pub const NONE: Self = Self(0);

    /// Makes the set of the one direction that is nearest to a vector.
    pub fn of(vector: DVec3) -> Self {
        let steps = (vector / vector.abs().max_element()).round().as_ivec3() + 1;
        Self(1 << (steps.x + 3 * steps.y + 9 * steps.z))
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Returns whether the directions lie all around. A dome has 17 of them, and a ring 8.
    pub fn surround(self) -> bool {
        self.0.count_ones() >= 14
    }
}

pub(in crate::evaluate) fn quantile(values: impl Iterator<Item = f64>, fraction: f64) -> f64 {
    let mut values: Vec<f64> = values.collect();
    let place = (values.len() as f64 * fraction) as usize;
    *values.select_nth_unstable_by(place, f64::total_cmp).1
}

/// Returns the vertices of an even sample of all the corners.
pub(in crate::evaluate) fn sample_vertices(
    triangles: &Primitives<3>,
    lines: &Primitives<2>,
    points: &Primitives<1>,
) -> Vec<usize> {
    let lists = [triangles.corners.as_flattened(), lines.corners.as_flattened(), points.corners.as_flattened()];
    let total: usize = lists.iter().map(|corners| corners.len()).sum();
    let mut sample = Vec::new();
    for corners in lists {
        let share = corners.len() * MOST_SAMPLED / total.max(1);
        sample.extend(evenly_spread(corners.len(), share).map(|corner| corners[corner] as usize));
    }
    sample
}

/// Returns at most `most` indices below `count`. They step by the golden ratio, so that they cannot alias with any
/// pattern in a file.
pub(in crate::evaluate) fn evenly_spread(count: usize, most: usize) -> impl Iterator<Item = usize> {
    const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

    let spread = move |step: usize| ((step as f64 * GOLDEN_RATIO).fract() * count as f64) as usize;
    (0..count.min(most)).map(move |step| if count <= most { step } else { spread(step) })
}
