//! From the file's coordinates to scene space, in which an `f32` must be enough.

use glam::DVec3;

use super::outliers::MedianBall;
use super::positions::Positions;

/// In its own radii.
const FAR_FROM_ZERO: f64 = 16.0;
/// Rounding shows when it moves a vertex by this fraction of the way to the next.
const VISIBLE_ROUNDING: f64 = 0.01;

/// The middle of a model that lies far from zero. Any other keeps its coordinates to the last bit.
pub(super) fn choose_origin(most: MedianBall) -> DVec3 {
    if most.centre.length() > FAR_FROM_ZERO * most.radius { most.centre } else { DVec3::ZERO }
}

/// How far rounding moves a vertex, if it spoils the detail of a good part of the model. One origin cannot serve parts
/// that lie very far apart.
pub(super) fn harmful_rounding(sample: &[usize], positions: &Positions, origin: DVec3) -> Option<f64> {
    let mut errors = Vec::new();
    for &vertex in sample {
        let exact = positions.get(vertex) - origin;
        let error = exact.distance(exact.as_vec3().as_dvec3());
        let next_two = (vertex + 1..positions.len()).take(2);
        let spacing = next_two.map(|next| positions.get(next).distance(positions.get(vertex))).fold(0.0, f64::max);
        if spacing > 0.0 && error > spacing * VISIBLE_ROUNDING {
            errors.push(error);
        }
    }
    if errors.len() * 20 > sample.len() { errors.into_iter().reduce(f64::max) } else { None }
}
