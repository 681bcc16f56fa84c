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
pub(in crate::evaluate) struct NoData {
    axis: usize,
    limit: f64,
}

impl NoData {
    /// None unless one of the `least` coordinates is such a mark, and a gap parts the marks from all the others. A
    /// mesh may have long faces, so its gap must be wider than the rest, and that must have some width.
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

    pub(super) fn bounds_of_the_rest(self, scene: &Scene) -> Aabb {
        let has_data = |&position: &_| !self.marks(scene.to_file_space(position));
        Aabb::around(scene.positions.iter().copied().filter(has_data)).intersection(scene.bounds)
    }
}
