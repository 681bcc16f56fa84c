//! What the methods draw on: the buffer, with a tally of the work and, for slow motion, a record of it.

use super::buffer::Band;
use super::recording::{Focus, Recording, Rule, Write};
use super::triangle::{ScreenTriangle, Trim};
use super::{Count, Counts, Detail, Fragment, GeometryStage, Report, VisibilityBuffer};
use crate::geometry::{Pixel, PixelRect};
use crate::parallel::CancelToken;
use crate::scene::Opacity;

pub(super) struct Canvas<'a> {
    pub counts: Counts,
    pub quadtree: Vec<PixelRect>,
    stage: &'a GeometryStage<'a>,
    band: Band<'a>,
    overdraw: Vec<u16>,
    recording: Option<Recording>,
    stop: &'a CancelToken,
}

/// A fragment that is one of several at a pixel.
#[derive(Clone, Copy)]
pub(super) struct Layer {
    pub fragment: Fragment,
    pub opacity: Opacity,
}

impl Layer {
    pub fn of(triangle: &ScreenTriangle, pixel: Pixel) -> Self {
        Self { fragment: triangle.fragment(pixel), opacity: triangle.opacity }
    }
}

impl<'a> Canvas<'a> {
    pub fn new(stage: &'a GeometryStage, buffer: &'a mut VisibilityBuffer, stop: &'a CancelToken) -> Self {
        let detail = stage.options.detail;
        let overdraw = vec![0; if detail >= Detail::Counts { stage.view.rect().area() } else { 0 }];
        let recording = (detail == Detail::Steps).then(Recording::default);
        Self { counts: Counts::default(), quadtree: Vec::new(), stage, band: buffer.whole(), overdraw, recording, stop }
    }

    pub fn finish(self) -> Report {
        Report { counts: self.counts, overdraw: self.overdraw, quadtree: self.quadtree, recording: self.recording }
    }

    /// The part of the view in which there may be something to draw.
    pub fn rect(&self) -> PixelRect {
        self.band.rect
    }

    /// False once nobody is waiting for this frame any more.
    #[inline]
    pub fn is_wanted(&self) -> bool {
        !self.stop.is_cancelled()
    }

    /// The triangles that cover a pixel centre. No other can change the picture.
    pub fn gather(&mut self) -> Vec<ScreenTriangle> {
        let (mut triangles, mut between_pixels) = (Vec::new(), 0);
        self.counts = self.stage.project_all(|triangle| {
            match triangle.pixels(&[]).next() {
                Some(_) => triangles.push(triangle),
                None => between_pixels += 1,
            }
            self.is_wanted()
        });
        self.counts.add(Count::BetweenPixels, between_pixels);
        triangles
    }

    /// Puts a fragment over whatever is there.
    #[inline]
    pub fn paint(&mut self, pixel: Pixel, Layer { fragment, opacity }: Layer) {
        if self.band.rect.contains(pixel) {
            let fragment = self.as_stored(fragment);
            self.band.paint(pixel, fragment, opacity);
            self.note(Write { pixel, fragment, opacity, rule: Rule::Paint });
        }
    }

    /// Paints a triangle, or a piece of one. Returns how many pixels that took.
    pub fn paint_triangle(&mut self, triangle: &ScreenTriangle, trims: &[Trim]) -> usize {
        triangle.pixels(trims).map(|pixel| self.paint(pixel, Layer::of(triangle, pixel))).count()
    }

    /// Sorts the layers at one pixel, and paints from the nearest opaque one forwards.
    pub fn paint_nearest(&mut self, pixel: Pixel, layers: &mut [Layer]) {
        self.counts.add(Count::DepthComparisons, layers.len().saturating_sub(1));
        layers.sort_unstable_by(|a, b| a.fragment.near_to_far(&b.fragment));
        let showing =
            layers.iter().position(|layer| layer.opacity == Opacity::Opaque).map_or(layers.len(), |at| at + 1);
        layers[..showing].iter().rev().for_each(|&layer| self.paint(pixel, layer));
    }

    /// Keeps a fragment only if it is nearer than the stored one. Only a z-buffer may call this.
    #[inline]
    pub fn keep_if_nearer(&mut self, pixel: Pixel, Layer { fragment, opacity }: Layer) -> bool {
        self.counts.add(Count::DepthComparisons, 1);
        let fragment = self.as_stored(fragment);
        let is_kept = self.band.rect.contains(pixel) && self.band.merge(self.band.index(pixel), fragment, opacity);
        if is_kept {
            self.note(Write { pixel, fragment, opacity, rule: Rule::Merge });
        }
        is_kept
    }

    /// Ends a step of slow motion. `describe` is not called unless one is being recorded.
    #[inline]
    pub fn step(&mut self, describe: impl FnOnce() -> (Focus, String)) {
        if let Some(recording) = &mut self.recording {
            recording.end_step(describe);
        }
    }

    /// What a step's note calls a triangle.
    pub fn name(stage: &GeometryStage, triangle: &ScreenTriangle) -> String {
        let scene = stage.scene();
        format!(
            "face {} of {}",
            scene.face_of(triangle.primitive),
            scene.names(scene.run_of(triangle.primitive).object).join("/")
        )
    }

    #[inline]
    fn as_stored(&self, fragment: Fragment) -> Fragment {
        Fragment { depth: self.stage.options.depth_bits.round_trip(fragment.depth, self.stage.view), ..fragment }
    }

    #[inline]
    fn note(&mut self, write: Write) {
        self.counts.add(Count::Writes, 1);
        if let Some(times) = self.overdraw.get_mut((write.pixel.y * self.stage.view.width + write.pixel.x) as usize) {
            *times = times.saturating_add(1);
        }
        if let Some(recording) = &mut self.recording {
            recording.writes.push(write);
        }
    }
}
