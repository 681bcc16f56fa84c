//! Draws Gaussian splats over a shaded picture.
//!
//! Each splat is projected to a `footprint`, which goes to the bands of rows that it touches. A `band` sorts its own,
//! and blends them from near to far into each `block` of pixels until that is opaque. They are blended as sRGB,
//! since they were trained so.

mod band;
mod block;
mod footprint;
#[cfg(all(test, feature = "cli"))]
mod tests;

use fearless_simd::{Level, dispatch};

use self::band::SplatBand;
use self::footprint::{Footprint, Projector};
use super::request::FrameRequest;
use crate::geometry::PixelRect;
use crate::parallel::{self, CancelToken};
use crate::partition::World;
use crate::shade::Image;
use crate::visibility::VisibilityBuffer;

const SPLATS_PER_TASK: usize = band::LONGEST_LIST;

/// All of a frame's splats, blended. It keeps its memory for the next frame.
#[derive(Default)]
pub(super) struct SplatLayer {
    /// For each task, and then for each band.
    footprints: Vec<Vec<Vec<Footprint>>>,
    bands: Vec<SplatBand>,
}

impl SplatLayer {
    /// `opaque` holds what may hide them.
    pub fn blend(
        &mut self,
        level: Level,
        world: &World,
        request: &FrameRequest,
        opaque: Option<&VisibilityBuffer>,
        cancel: &CancelToken,
    ) {
        let rect = request.view.rect();
        if world.scene.splat_clouds.is_empty() || rect.is_empty() || cancel.is_cancelled() {
            self.bands.clear();
            return;
        }
        self.bands.resize_with(rect.rows().len().div_ceil(band::ROWS), SplatBand::default);
        self.project(level, world, request, cancel);

        parallel::for_each(self.bands.iter_mut().enumerate(), |(number, band)| {
            let top = (number * band::ROWS) as i32;
            band.clear(PixelRect { top, bottom: rect.bottom.min(top + band::ROWS as i32), ..rect }, opaque);
            if !cancel.is_cancelled() {
                let lists: Vec<_> = self.footprints.iter().map(|of_task| &of_task[number][..]).collect();
                dispatch!(level, simd => band.blend(simd, &lists));
            }
        });
    }

    fn project(&mut self, level: Level, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        let mut tasks = Vec::new();
        for cloud in world.scene.splat_clouds.iter().filter(|cloud| request.pose.shows(cloud.object)) {
            tasks.extend((0..cloud.splats.len()).step_by(SPLATS_PER_TASK).map(|first| (cloud, first)));
        }
        self.footprints.resize_with(tasks.len(), Vec::new);
        let band_count = self.bands.len();
        parallel::for_each(tasks.into_iter().zip(&mut self.footprints), |((cloud, first), bands)| {
            bands.resize_with(band_count, Vec::new);
            bands.iter_mut().for_each(Vec::clear);
            if cancel.is_cancelled() {
                return;
            }
            let projector = Projector::new(cloud, &world.scene, request);
            let indices = first..cloud.splats.len().min(first + SPLATS_PER_TASK);
            dispatch!(level, simd => projector.project(simd, indices, |footprint| {
                let [top, bottom] = footprint.rows;
                for band in &mut bands[usize::from(top) / band::ROWS..usize::from(bottom).div_ceil(band::ROWS)] {
                    band.push(footprint);
                }
            }));
        });
    }

    pub fn lay_over(&self, image: &mut Image) {
        for band in &self.bands {
            band.lay_over(image);
        }
    }

    /// Puts in each pixel the splat that shows there, for picks and depths.
    pub fn store_in(&self, buffer: &mut VisibilityBuffer) {
        for band in &self.bands {
            band.store_in(buffer);
        }
    }
}

impl std::fmt::Debug for SplatLayer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("SplatLayer").finish_non_exhaustive()
    }
}
