//! Line segments: the point of one that is nearest to another point, and clipping.

use glam::DVec3;

pub(crate) fn nearest_on_segment(point: DVec3, [from, to]: [DVec3; 2]) -> DVec3 {
    from.lerp(to, fraction_nearest(point, [from, to]))
}

/// How far along the segment it is, from 0 to 1.
pub(crate) fn fraction_nearest(point: DVec3, [from, to]: [DVec3; 2]) -> f64 {
    let t = (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
    t.clamp(0.0, 1.0)
}

/// Keeps the part of a segment where `height` is not negative. None unless some of it is higher than `thickness`.
pub(crate) fn clip_segment(
    [from, to]: [DVec3; 2],
    height: impl Fn(DVec3) -> f64,
    thickness: f64,
) -> Option<[DVec3; 2]> {
    let [start, end] = [from, to].map(height);
    let crossing = || from.lerp(to, start / (start - end));
    let kept = [if start < 0.0 { crossing() } else { from }, if end < 0.0 { crossing() } else { to }];
    (start.max(end) > thickness).then_some(kept)
}
