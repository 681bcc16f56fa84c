//! A height grid gives its empty cells a height such as −9999. They may be any share of it, even most.

use glam::DVec3;

use crate::geometry::Aabb;
use crate::scene::Scene;

/// Programs write these, with any fraction after them.
const MARKS: [f64; 6] = [-999.0, -9999.0, -99_999.0, -999_999.0, -32_767.0, -32_768.0];

pub(crate) fn means_no_data(coordinate: f64) -> bool {
    MARKS.contains(&coordinate.trunc())
}

/// The vertices that have no data are those below `limit` along `axis`, in file space.
#[derive(Clone, Copy)]
pub(in crate::scene::building) struct NoData {
    axis: usize,
    limit: f64,
}

impl NoData {
    /// None unless one of the `least` coordinates is such a mark, and lies further from all the others than those
    /// do from each other.
    pub fn of(least: DVec3, sample: impl Iterator<Item = DVec3> + Clone) -> Option<Self> {
        (0..3).filter(|&axis| means_no_data(least[axis])).find_map(|axis| {
            let others = sample.clone().map(|position| position[axis]).filter(|&other| other != least[axis]);
            let low = others.clone().reduce(f64::min)?;
            let high = others.reduce(f64::max)?;
            let is_apart = high > low && low - least[axis] > high - low;
            is_apart.then_some(Self { axis, limit: least[axis].midpoint(low) })
        })
    }

    pub fn marks(self, position: DVec3) -> bool {
        position[self.axis] < self.limit
    }

    pub(super) fn bounds_of_the_rest(self, scene: &Scene) -> Aabb {
        let has_data = |&position: &_| !self.marks(scene.to_file_space(position));
        Aabb::around(scene.positions.iter().copied().filter(has_data)).intersection(scene.bounds)
    }
}
