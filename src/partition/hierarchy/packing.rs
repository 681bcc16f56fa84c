//! Which primitives share a packet.

use glam::Vec3;
use rayon::prelude::*;

use crate::geometry::{Site, spatial_order};
use crate::memory::LargeVec;
use crate::parallel::CancelToken;
use crate::scene::Run;

const LEAST_PER_TASK: usize = 1 << 13;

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
        let places = sites.extend_zeroed(run.range().len()).par_iter_mut().zip(run.start..run.end);
        places.with_min_len(LEAST_PER_TASK).for_each(|(site, index)| *site = Site::new(centre(index), index));
    }
    spatial_order(&mut sites, cancel)
}
