//! The point of a line segment that is nearest to another point.

use glam::DVec3;

pub(crate) fn nearest_on_segment(point: DVec3, [from, to]: [DVec3; 2]) -> DVec3 {
    from.lerp(to, fraction_nearest(point, [from, to]))
}

/// How far along the segment it is, from 0 to 1.
pub(crate) fn fraction_nearest(point: DVec3, [from, to]: [DVec3; 2]) -> f64 {
    let t = (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
    t.clamp(0.0, 1.0)
}
