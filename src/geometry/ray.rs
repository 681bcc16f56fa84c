//! Rays, and where they meet boxes.

use glam::DVec3;

use super::Aabb;

/// The points `origin + t · direction`. The direction need not have unit length.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    pub origin: DVec3,
    pub direction: DVec3,
}

impl Ray {
    pub fn at(self, t: f64) -> DVec3 {
        self.origin + self.direction * t
    }

    /// The `t` at which the line enters the box: the latest of its entries into the three slabs that bound it.
    pub fn enters(self, bounds: Aabb) -> Option<f64> {
        let pace = self.direction.recip().clamp(DVec3::splat(-1e100), DVec3::splat(1e100));
        let (low, high) = ((bounds.min.as_dvec3() - self.origin) * pace, (bounds.max.as_dvec3() - self.origin) * pace);
        let (entry, exit) = (low.min(high).max_element(), low.max(high).min_element());
        (entry <= exit && exit >= 0.0).then_some(entry)
    }
}
