//! Which primitives share a packet.

use glam::Vec3;

use crate::geometry::{Site, spatial_order};
use crate::memory::LargeVec;
use crate::parallel::{self, CancelToken};
use crate::scene::Run;

/// How primitives are put into packets. The picture is the same either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Packing {
    /// Neighbours together, which makes each frame and each ray quick.
    Spatial,
    /// As they come, and with no copy of their corners. That is quick to make and takes little memory, which suits a
    /// picture or two, and the viewer's first ones.
    File,
}

/// The numbers of the runs' primitives, in spatial order. If it is cancelled, they are only partly sorted.
pub(super) fn sort_runs(runs: &[Run], centre: impl Fn(u32) -> Vec3 + Sync, cancel: &CancelToken) -> LargeVec<u32> {
    let mut sites = LargeVec::default();
    sites.reserve(runs.iter().map(|run| run.range().len()).sum());
    for run in runs {
        parallel::fill(sites.extend_zeroed(run.range().len()), |place| {
            let index = run.start + place as u32;
            Site::new(centre(index), index)
        });
    }
    spatial_order(&mut sites, cancel)
}
