//! The render target that a method draws in: the visibility buffer, with a trace of all that is done to it. The
//! functions that project triangles into it are here too.

use crate::data::Opacity;
use crate::geometry::{Pixel, PixelRect};
use crate::parallel::CancelToken;
use crate::raster::{Fragment, GeometryStage, HalfPlane, PosedTriangle, ScreenTriangle, ScreenTriangles};
use crate::visibility::buffer::Band;
use crate::visibility::depth_bits::Quantiser;
use crate::visibility::trace::{Event, Trace, Write, WriteRule};

pub(in crate::visibility) struct RenderTarget<'a> {
    band: Band<'a>,
    quantiser: Option<Quantiser>,
    trace: &'a mut Trace,
    pub(super) cancel: &'a CancelToken,
}

/// One of several fragments at a pixel, with its opacity.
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

    /// Returns the part of the view in which there may be something to draw.
    pub(super) fn rect(&self) -> PixelRect {
        self.band.rect
    }

    #[inline]
    pub(super) fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }

    #[inline(always)]
    pub(super) fn record(&mut self, event: Event) {
        self.trace.record(event);
    }

    pub(super) fn counts_work(&self) -> bool {
        self.trace.has_overdraw()
    }

    /// Says if the trace still takes steps for slow motion, and not only counts.
    #[inline]
    pub(super) fn keeps_steps(&self) -> bool {
        self.trace.keeps_steps()
    }

    /// Rounds a fragment's depth to the precision of the depth buffer.
    #[inline]
    pub(super) fn quantise(&self, fragment: Fragment) -> Fragment {
        let Some(quantiser) = self.quantiser else { return fragment };
        Fragment { depth: quantiser.quantise(fragment.depth), ..fragment }
    }

    /// Returns the nearest opaque fragment so far. Only the z-buffer method may base a decision on it.
    #[inline]
    pub(super) fn stored(&self, pixel: Pixel) -> Fragment {
        self.band.stored(self.band.index(pixel))
    }

    /// Stores a fragment that has passed the depth test.
    #[inline]
    pub(super) fn store(&mut self, pixel: Pixel, fragment: Fragment, opacity: Opacity) {
        self.write(Write { pixel, fragment, opacity, rule: WriteRule::Insert });
    }

    /// Puts a fragment over whatever is there, with no depth test.
    #[inline]
    pub(super) fn paint(&mut self, pixel: Pixel, Layer { fragment, opacity }: Layer) {
        self.write(Write { pixel, fragment: self.quantise(fragment), opacity, rule: WriteRule::Paint });
    }

    /// Writes a fragment that is known to show, in any order. Glass is kept sorted at each pixel, for blending.
    #[inline]
    pub(super) fn place(&mut self, pixel: Pixel, Layer { fragment, opacity }: Layer) {
        self.store(pixel, self.quantise(fragment), opacity);
    }

    /// Paints the part of a triangle that lies within all the half-planes, or the whole if there are none. Returns the
    /// number of pixels painted.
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

/// Culls, clips and projects a triangle. Returns the screen triangles that are left of it within the target.
#[inline]
pub(super) fn project(stage: &GeometryStage, triangle: &PosedTriangle, target: &RenderTarget) -> ScreenTriangles {
    stage.project(triangle, target.rect()).unwrap_or_default()
}

/// Projects the whole scene, and returns in file order the triangles that cover a pixel centre. No other triangle can
/// change the picture.
pub(super) fn project_all(stage: &GeometryStage, target: &RenderTarget) -> Vec<ScreenTriangle> {
    let mut polygons = Vec::new();
    for triangle in stage.triangles().take_while(|_| !target.is_cancelled()) {
        polygons.extend(project(stage, &triangle, target).iter().filter(|piece| piece.covers_a_pixel()));
    }
    polygons
}
