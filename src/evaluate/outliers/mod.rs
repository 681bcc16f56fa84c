//! Finds the *bulk* of a model: all but what would shrink it to a dot if it were framed with it.
//!
//! That is the vertices that stand for `no_data`, a scan's sparse `fringe`, and the stray points, tiny parts and sky
//! among its `components`. All are judged from the `median`, which no outlier can move.

mod components;
mod fringe;
mod median;
mod no_data;
#[cfg(all(test, feature = "cli"))]
mod tests;

use glam::Vec3;
pub(super) use median::{MedianBall, evenly_spread, sample_vertices};
pub(super) use no_data::{NoData, means_no_data};

use crate::geometry::Aabb;
use crate::scene::{Outliers, Primitives, Scene};

/// A scan of a site is at most this thick, as a fraction of its width. An object is thicker.
pub(super) const FLAT_SITE_THICKNESS: f64 = 1.0 / 3.0;
/// Stray parts are left in unless they would make the picture this many times smaller.
const LEAST_SHRINKING: f64 = 2.5;

/// Sets the scene's bulk, and counts what is outside it. `most` is in scene space.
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

/// If there are none, it is `whole`.
fn without_stray_parts(scene: &Scene, whole: Aabb, most: MedianBall, sampled: &[Vec3]) -> Aabb {
    let centre = most.centre.as_vec3();
    let radius = most.radius as f32;
    let is_worth_framing = |bulk: Aabb| !bulk.is_empty() && whole.radius() > LEAST_SHRINKING * bulk.radius();

    // The bulk is at least this, which settles nearly every model.
    let least_bulk =
        Aabb::around(sampled.iter().copied().filter(|position| position.distance(centre) <= radius * 1.001));
    if !radius.is_normal() || !is_worth_framing(least_bulk) {
        return whole;
    }
    let bulk = components::bounds_of_parts(scene, whole, centre, radius);
    if is_worth_framing(bulk) { bulk } else { whole }
}
