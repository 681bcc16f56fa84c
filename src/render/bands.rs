//! Shares a frame among threads, as bands of rows.
//!
//! A band is this renderer's *tile*: one thread clears, rasterises and shades it while it is in the cache. If the
//! method or the shader needs the whole picture, the whole picture is resolved before any band is shaded.

use std::sync::{Mutex, PoisonError};

use crate::geometry::PixelRect;
use crate::parallel;
use crate::shade::{CreaseMap, Edges, Image, ImageBand, Shader, ShaderInput};
use crate::visibility::{Resolver, Trace, VisibilityBuffer};

/// Working memory that is reused from frame to frame, and is not part of the result.
#[derive(Default)]
pub(super) struct Scratch {
    /// A thread borrows one of these workspaces while it works on a band.
    idle: Mutex<Vec<Box<Workspace>>>,
    /// The whole picture's samples, when they are all needed at once.
    samples: VisibilityBuffer,
}

#[derive(Default)]
struct Workspace {
    shader: Shader,
    /// One band's samples.
    samples: VisibilityBuffer,
}

impl Scratch {
    fn with_workspace(&self, work: impl FnOnce(&mut Workspace)) {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let taken = idle().pop();
        let mut workspace = taken.unwrap_or_default();
        work(&mut workspace);
        idle().push(workspace);
    }
}

pub(super) struct BandRenderer<'a> {
    /// The resolver of the shader's `sample_view`.
    pub resolver: Resolver<'a>,
    pub input: ShaderInput<'a>,
}

impl BandRenderer<'_> {
    /// Draws with one sample in each pixel, and leaves the samples in `buffer`.
    pub fn draw(&self, buffer: &mut VisibilityBuffer, image: &mut Image, scratch: &Scratch) -> Trace {
        if !self.bands_are_independent() {
            let trace = self.resolver.resolve(buffer);
            self.shade(buffer, image, scratch);
            return trace;
        }
        buffer.prepare(self.input.view.rect(), self.resolver.stage.extent());
        let height = self.band_height();
        let bands = buffer.bands(height).zip(self.bands_of(image, height));
        parallel::for_each(bands, |(mut band, mut pixels)| {
            self.resolver.resolve_band(&mut band);
            scratch.with_workspace(|workspace| workspace.shader.shade(&self.input, band.view(), &mut pixels));
        });
        Trace::default()
    }

    /// Draws with any number of samples in each pixel. Nothing else reads them, so each band's are dropped once shaded.
    pub fn draw_from_samples(&self, image: &mut Image, scratch: &mut Scratch) {
        if !self.bands_are_independent() {
            self.resolver.resolve(&mut scratch.samples);
            self.shade(&scratch.samples, image, scratch);
            return;
        }
        let extent = self.resolver.stage.extent();
        let height = self.band_height();
        parallel::for_each(self.bands_of(image, height), |mut pixels| {
            let top = pixels.rows().start;
            let rect = PixelRect { top, bottom: top + height as i32, ..self.input.view.rect() };
            scratch.with_workspace(|Workspace { shader, samples }| {
                samples.prepare(rect.magnified(self.input.samples()), extent);
                self.resolver.resolve_band(&mut samples.as_band());
                shader.shade(&self.input, samples.view(), &mut pixels);
            });
        });
    }

    /// Shades a buffer that is already resolved.
    pub fn shade(&self, buffer: &VisibilityBuffer, image: &mut Image, scratch: &Scratch) {
        let has_creases = self.input.settings.edges_drawn() == Edges::Creases && !self.input.cancel.is_cancelled();
        let ShaderInput { scene, sample_view, settings, .. } = self.input;
        let creases = has_creases.then(|| CreaseMap::find(scene, sample_view, buffer.view(), settings.crease_angle));
        let input = ShaderInput { creases: creases.as_ref(), ..self.input };
        parallel::for_each(self.bands_of(image, self.band_height()), |mut pixels| {
            scratch.with_workspace(|workspace| workspace.shader.shade(&input, buffer.view(), &mut pixels));
        });
    }

    fn bands_are_independent(&self) -> bool {
        self.resolver.works_by_bands() && !self.input.reads_neighbours()
    }

    /// Returns a band's height in image rows. A frame must ask only once, because the answer changes when another
    /// thread finishes building the BVH.
    fn band_height(&self) -> usize {
        self.resolver.band_height(self.resolver.stage.extent()).div_ceil(self.input.samples() as usize)
    }

    /// Divides the rows in which something may show into bands, and clears the other rows.
    fn bands_of<'a>(
        &self,
        image: &'a mut Image,
        height: usize,
    ) -> impl ExactSizeIterator<Item = ImageBand<'a>> + DoubleEndedIterator + use<'a> {
        let samples = self.input.samples();
        let extent = self.resolver.stage.extent();
        let rows = extent.top / samples..(extent.bottom + samples - 1) / samples;
        image.bands(self.input.view.rect(), self.input.settings.clear_colour(), rows, height)
    }
}
