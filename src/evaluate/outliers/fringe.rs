//! A scanner's points thin out with distance, so a street scan has a *fringe*: a few returns from many times as far as
//! the rest. No gap parts them from it, but they would shrink it as stray points do.

use glam::Vec3;

use super::median::{MedianBall, quantile};
use crate::geometry::Aabb;
use crate::scene::FLAT_SITE_THICKNESS;

/// The extent of the near fringe, in radii of the median ball. The far fringe lies beyond it.
const NEAR_FRINGE: std::ops::Range<f32> = 1.5..3.0;
const LEAST_FAR_SHARE: f32 = 0.01;
const FEWEST_FAR: usize = 10;
/// The least width of a fringe, in radii of the median ball. A mast, or a pair of wings, is narrower.
const NARROWEST_FRINGE: f32 = 1.2;

/// The bulk reaches `KEPT_REACH` times as far as the ball that holds `KEPT_SHARE` of the points.
const KEPT_REACH: f32 = 1.4;
const KEPT_SHARE: f64 = 0.9;
/// This share of the points at either end of each axis is left out too: they are echoes from under the ground, or
/// birds.
const STRAY_SHARE: f64 = 0.005;
/// The margin, as a share of the bulk's size, takes in the roughness of the ground.
const MARGIN: f32 = 0.01;

/// Returns the bounds of a cloud without its fringe, or `None` if the sample shows no fringe.
pub(super) fn bounds_without(sample: &[Vec3], most: MedianBall) -> Option<Aabb> {
    let centre = most.centre.as_vec3();
    // A scanner writes 0,0,0 where it saw nothing.
    let points = sample.iter().copied().filter(|&point| point != Vec3::ZERO);
    let reach = |point: &Vec3| point.distance(centre) / most.radius as f32;

    let near: Vec<_> = points.clone().filter(|point| NEAR_FRINGE.contains(&reach(point))).collect();
    let far = points.clone().filter(|point| reach(point) >= NEAR_FRINGE.end).count();
    let are_enough = far >= FEWEST_FAR && far as f32 >= LEAST_FAR_SHARE * points.clone().count() as f32;
    let thins_out = 2 * near.len() >= far;
    let sides = Aabb::around(near).size();
    let middle_side = sides.element_sum() - sides.min_element() - sides.max_element();
    let is_spread = middle_side > NARROWEST_FRINGE * most.radius as f32;
    if !(are_enough && thins_out && is_spread) {
        return None;
    }

    let furthest = KEPT_REACH * quantile(points.clone().map(|point| reach(&point).into()), KEPT_SHARE) as f32;
    let kept = points.filter(|point| reach(point) <= furthest);
    let corner = |share: f64| {
        Vec3::from_array([0, 1, 2].map(|axis| quantile(kept.clone().map(|point| point[axis].into()), share) as f32))
    };
    let bounds = Aabb { min: corner(STRAY_SHARE), max: corner(1.0 - STRAY_SHARE) };
    let size = bounds.size();
    (size.min_element() < FLAT_SITE_THICKNESS as f32 * size.max_element())
        .then(|| bounds.grown(MARGIN * size.max_element()))
}
