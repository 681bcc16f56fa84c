//! Finds the *bulk* of a model: all of it but the outliers, which would shrink it to a dot if they were framed with it.
//!
//! The outliers are the vertices that stand for "no data", a scan's sparse `fringe`, and the stray points, tiny parts
//! and sky among the model's `components`. All are judged from the `median`, which no outlier can move.

mod components;
mod fringe;
mod median;
#[cfg(all(test, feature = "cli"))]
mod tests;

use glam::{DVec3, Vec3};
pub(super) use median::{MedianBall, evenly_spread, quantile, sample_vertices};

use crate::data::Primitives;
use crate::geometry::Aabb;
use crate::scene::{Outliers, Scene};

/// Stray parts are left in unless they would make the picture this many times smaller.
const LEAST_SHRINKING: f64 = 2.5;

/// Sets the scene's bulk, and counts the primitives outside it. `most` is in scene space.
pub(super) fn mark_outliers(scene: &mut Scene, most: MedianBall, no_data: Option<NoData>, sample: &[usize]) {
    let whole = no_data.map_or(scene.bounds, |no_data| no_data.bounds_of_the_rest(scene));
    let sampled: Vec<_> = sample.iter().map(|&vertex| scene.positions[vertex]).collect();
    let is_cloud = scene.points.len() > scene.triangles.len() + scene.lines.len();
    let without_fringe = if is_cloud { fringe::bounds_without(&sampled, most) } else { None };
    scene.core = without_fringe.map(|_| most.centre.as_vec3());
    scene.bulk = match without_fringe {
        Some(bounds) => bounds.intersection(whole),
        None => without_stray_parts(scene, whole, most, &sampled),
    };
    if scene.has_outliers() {
        scene.outliers = Outliers {
            triangles: count_outside_bulk(scene, &scene.triangles),
            lines: count_outside_bulk(scene, &scene.lines),
            points: count_outside_bulk(scene, &scene.points),
        };
    }
}

fn count_outside_bulk<const N: usize>(scene: &Scene, primitives: &Primitives<N>) -> usize {
    let is_outside = |&vertex: &u32| !scene.bulk.contains(scene.position(vertex));
    primitives.corners.iter().filter(|vertices| vertices.iter().any(is_outside)).count()
}

/// Returns the bounds without the stray parts, or `whole` if there are none.
fn without_stray_parts(scene: &Scene, whole: Aabb, most: MedianBall, sampled: &[Vec3]) -> Aabb {
    let centre = most.centre.as_vec3();
    let radius = most.radius as f32;
    let is_worth_framing = |bulk: Aabb| !bulk.is_empty() && whole.radius() > LEAST_SHRINKING * bulk.radius();

    // The bulk is at least this large, which settles the question for nearly every model.
    let least_bulk =
        Aabb::around(sampled.iter().copied().filter(|position| position.distance(centre) <= radius * 1.001));
    if !radius.is_normal() || !is_worth_framing(least_bulk) {
        return whole;
    }
    let bulk = components::bounds_of_parts(scene, whole, centre, radius);
    if is_worth_framing(bulk) { bulk } else { whole }
}

/// Programs write these values for "no data", with any fraction after them.
const MARKS: [f64; 6] = [-999.0, -9999.0, -99_999.0, -999_999.0, -32_767.0, -32_768.0];

pub(super) fn means_no_data(coordinate: f64) -> bool {
    MARKS.contains(&coordinate.trunc())
}

/// A height grid gives its empty cells a height such as −9999, and they may be any share of it, even most. The vertices
/// that have no data are those below `limit` along `axis`, in file space.
#[derive(Clone, Copy)]
pub(super) struct NoData {
    axis: usize,
    limit: f64,
}

impl NoData {
    /// Returns `None` unless one of the `least` coordinates is such a mark, and a gap separates the marks from all
    /// other values. A mesh may have long faces, so there the gap must be wider than the other values' range, which
    /// must not be empty.
    pub fn of(least: DVec3, sample: impl Iterator<Item = DVec3> + Clone, is_cloud: bool) -> Option<Self> {
        (0..3).filter(|&axis| means_no_data(least[axis])).find_map(|axis| {
            let coordinates = sample.clone().map(|position| position[axis]);
            let (marks, others): (Vec<_>, Vec<_>) = coordinates.partition(|&coordinate| means_no_data(coordinate));
            let greatest_mark = marks.into_iter().fold(least[axis], f64::max);
            let low = others.iter().copied().reduce(f64::min)?;
            let width = others.into_iter().fold(low, f64::max) - low;
            let gap = low - greatest_mark;
            let is_apart = if is_cloud { gap > width / 4.0 } else { gap > width && width > 0.0 };
            is_apart.then_some(Self { axis, limit: greatest_mark.midpoint(low) })
        })
    }

    pub fn marks(self, position: DVec3) -> bool {
        position[self.axis] < self.limit
    }

    fn bounds_of_the_rest(self, scene: &Scene) -> Aabb {
        let has_data = |&position: &_| !self.marks(scene.to_file_space(position));
        Aabb::around(scene.positions.iter().copied().filter(has_data)).intersection(scene.bounds)
    }
}
