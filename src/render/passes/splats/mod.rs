//! 3D Gaussian splatting (Kerbl and others, 2023), as a pass over the shaded picture.
//!
//! Each splat is projected to a `footprint`, which is binned into the bands of rows that it touches. Each `band` sorts
//! its footprints by depth, and alpha-blends them front to back into each block of pixels until the block is opaque.
//! Splats are blended in sRGB, not in linear light, because they were trained that way.

mod band;
mod footprint;
#[cfg(all(test, feature = "cli"))]
mod tests;

use std::ops::Range;

use fearless_simd::dispatch;

use self::band::SplatBand;
use self::footprint::{Footprint, Projector};
use super::pass::{Pass, PassInput};
use crate::geometry::PixelRect;
use crate::parallel;
use crate::scene::SplatCloud;
use crate::shade::Image;
use crate::visibility::VisibilityBuffer;

const SPLATS_PER_TASK: usize = band::LONGEST_LIST;

#[derive(Default)]
pub(super) struct SplatPass {
    /// The binned footprints, indexed by task and then by band.
    footprints: Vec<Vec<Vec<Footprint>>>,
    bands: Vec<SplatBand>,
}

impl Pass for SplatPass {
    fn render(&mut self, input: &PassInput) {
        let rect = input.request.view.rect();
        if input.scene.splat_clouds.is_empty() || rect.is_empty() || input.cancel.is_cancelled() {
            self.bands.clear();
            return;
        }
        self.bands.resize_with(rect.rows().len().div_ceil(band::ROWS), SplatBand::default);
        self.project(input);

        parallel::for_each(self.bands.iter_mut().enumerate(), |(number, band)| {
            let top = (number * band::ROWS) as i32;
            band.clear(PixelRect { top, bottom: rect.bottom.min(top + band::ROWS as i32), ..rect }, input);
            if !input.cancel.is_cancelled() {
                let lists: Vec<_> = self.footprints.iter().map(|of_task| &of_task[number][..]).collect();
                dispatch!(input.level, simd => band.blend(simd, &lists));
            }
        });
    }

    fn lay_over(&self, image: &mut Image, input: &PassInput) {
        if !self.bands.is_empty() {
            let samples = image.rows_mut(band::ROWS * input.samples as usize);
            parallel::for_each(self.bands.iter().zip(samples), |(band, samples)| band.lay_over(samples, input));
        }
    }

    fn store_in(&self, buffer: &mut VisibilityBuffer) {
        for band in &self.bands {
            band.store_in(buffer);
        }
    }
}

impl SplatPass {
    fn project(&mut self, &PassInput { scene, request, level, cancel, .. }: &PassInput) {
        let tasks = tasks_of(scene.splat_clouds.iter().filter(|cloud| request.pose.shows(cloud.object)));
        self.footprints.resize_with(tasks.len(), Vec::new);
        let band_count = self.bands.len();
        parallel::for_each(tasks.into_iter().zip(&mut self.footprints), |(task, bands)| {
            bands.resize_with(band_count, Vec::new);
            bands.iter_mut().for_each(Vec::clear);
            if cancel.is_cancelled() {
                return;
            }
            for (cloud, indices) in task {
                let projector = Projector::new(cloud, scene, request);
                dispatch!(level, simd => projector.project(simd, indices, |footprint| {
                    let [top, bottom] = footprint.rows;
                    for band in &mut bands[usize::from(top) / band::ROWS..usize::from(bottom).div_ceil(band::ROWS)] {
                        band.push(footprint);
                    }
                }));
            }
        });
    }
}

/// Divides the splats into tasks, in order. Small clouds share a task, because each task has a list for every band, and
/// a sort key has room for only 2¹⁷ lists.
fn tasks_of<'a>(clouds: impl Iterator<Item = &'a SplatCloud>) -> Vec<Vec<(&'a SplatCloud, Range<usize>)>> {
    let mut tasks: Vec<Vec<_>> = Vec::new();
    let mut room = 0;
    for cloud in clouds {
        for first in (0..cloud.splats.len()).step_by(SPLATS_PER_TASK) {
            let count = SPLATS_PER_TASK.min(cloud.splats.len() - first);
            if count > room {
                tasks.push(Vec::new());
                room = SPLATS_PER_TASK;
            }
            room -= count;
            tasks.last_mut().expect("there is room only in a task").push((cloud, first..first + count));
        }
    }
    tasks
}
