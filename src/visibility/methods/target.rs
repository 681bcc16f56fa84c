//! What a method draws in: the visibility buffer, with a trace of all that is done to it.

use crate::geometry::{Pixel, PixelRect};
use crate::parallel::CancelToken;
use crate::raster::{Fragment, HalfPlane, ScreenTriangle};
use crate::scene::Opacity;
use crate::visibility::buffer::Band;
use crate::visibility::depth_bits::Quantiser;
use crate::visibility::trace::{Event, Trace, Write, WriteRule};

pub(in crate::visibility) struct RenderTarget<'a> {
    band: Band<'a>,
    quantiser: Option<Quantiser>,
    trace: &'a mut Trace,
    cancel: &'a CancelToken,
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

impl<'a> RenderTarget<'a> {
    pub fn new(band: Band<'a>, quantiser: Option<Quantiser>, trace: &'a mut Trace, cancel: &'a CancelToken) -> Self {
        Self { band, quantiser, trace, cancel }
    }

    /// The part of the view in which there may be something to draw.
    pub(super) fn rect(&self) -> PixelRect {
        self.band.rect
    }

    pub(super) fn cancel_token(&self) -> &'a CancelToken {
        self.cancel
    }

    /// True once nobody is waiting for this frame any more.
    #[inline]
    pub(super) fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }

    #[inline(always)]
    pub(super) fn record(&mut self, event: Event) {
        self.trace.record(event);
    }

    /// A fragment with no more precision than the buffer has.
    #[inline]
    pub(super) fn quantise(&self, fragment: Fragment) -> Fragment {
        let Some(quantiser) = self.quantiser else { return fragment };
        Fragment { depth: quantiser.quantise(fragment.depth), ..fragment }
    }

    /// The nearest opaque fragment so far. Only the z-buffer may decide by it.
    #[inline]
    pub(super) fn stored(&self, pixel: Pixel) -> Fragment {
        self.band.stored(self.band.index(pixel))
    }

    /// Stores a fragment that has passed the depth test.
    #[inline]
    pub(super) fn store(&mut self, pixel: Pixel, fragment: Fragment, opacity: Opacity) {
        self.write(Write { pixel, fragment, opacity, rule: WriteRule::Insert });
    }

    /// Puts a fragment over whatever is there.
    #[inline]
    pub(super) fn paint(&mut self, pixel: Pixel, Layer { fragment, opacity }: Layer) {
        self.write(Write { pixel, fragment: self.quantise(fragment), opacity, rule: WriteRule::Paint });
    }

    /// Paints what lies of a triangle within some half-planes, which may be none. Returns how many pixels that took.
    pub(super) fn paint_triangle(&mut self, triangle: &ScreenTriangle, within: &[HalfPlane]) -> usize {
        let mut painted = 0;
        for y in triangle.bounds.rows() {
            for x in triangle.span_within(within, y) {
                let pixel = Pixel { x, y };
                self.paint(pixel, Layer::of(triangle, pixel));
                painted += 1;
            }
        }
        painted
    }

    /// Sorts the layers at one pixel from near to far, and paints from the nearest opaque one forwards.
    pub(super) fn paint_nearest(&mut self, pixel: Pixel, layers: &mut [Layer]) {
        layers.sort_unstable_by(|a, b| a.fragment.near_to_far(&b.fragment));
        let nearest_opaque = layers.iter().position(|layer| layer.opacity == Opacity::Opaque);
        let showing = nearest_opaque.map_or(layers.len(), |index| index + 1);
        for &layer in layers[..showing].iter().rev() {
            self.paint(pixel, layer);
        }
    }

    #[inline]
    fn write(&mut self, write: Write) {
        write.apply(&mut self.band);
        self.trace.record_write(write);
    }
}
