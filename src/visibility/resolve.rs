//! Fills the visibility buffer for one frame: clears it, runs the chosen method, and adds the lines and points.

use std::time::Instant;

use fearless_simd::Level;

use super::alpha_test::test_layers;
use super::buffer::{Band, VisibilityBuffer};
use super::depth_bits::DepthBits;
use super::methods::{Method, RenderTarget};
use super::trace::{Detail, Trace};
use super::tuned::{Faces, Lines, Pass, Points, Wireframe};
use crate::camera::View;
use crate::geometry::PixelRect;
use crate::parallel::{self, CancelToken};
use crate::raster::{Cull, GeometryStage};

/// A band of this many pixels stays in a core's cache from when it is cleared until it is shaded.
const PIXELS_PER_BAND: usize = 50_000;
/// A band has at least this many rows, because each traverses the top of the BVH again, and redraws the triangles that
/// cross its edges.
const FEWEST_ROWS: usize = 16;
/// There are more bands than threads, so that a thread that finishes early can take another.
const BANDS_PER_THREAD: usize = 2;
/// One thread finishes less work than this before a second could wake. The unit is about one pixel's worth.
const LEAST_PARALLEL_WORK: usize = 16_000;
const WORK_PER_PRIMITIVE: usize = 2;

/// The order in which translucent surfaces are blended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum BlendOrder {
    /// Blends from far to near, which is right.
    #[default]
    Depth,
    /// Blends in the file's order, which shows why order matters.
    File,
}

/// The settings that decide what is seen.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct VisibilitySettings {
    pub method: Method,
    pub cull: Cull,
    pub depth_bits: DepthBits,
    pub blend_order: BlendOrder,
    pub detail: Detail,
    /// A view that culls in place of the live one, so that the effect of culling can be seen from elsewhere.
    pub frozen: Option<View>,
}

impl VisibilitySettings {
    pub fn allows_tuned_z_buffer(&self) -> bool {
        self.method == Method::ZBuffer && self.detail == Detail::Picture && self.frozen.is_none()
    }
}

/// The way that faces are drawn, as in OpenGL's `glPolygonMode`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PolygonMode {
    Fill,
    /// A wireframe of all the edges, hidden or not. It is the same under every method.
    Line,
}

/// Decides what one view shows. If it is cancelled, it soon gives up and leaves the buffer half drawn.
pub(crate) struct Resolver<'a> {
    pub stage: GeometryStage<'a>,
    pub settings: &'a VisibilitySettings,
    pub polygon_mode: PolygonMode,
    pub cancel: &'a CancelToken,
    pub level: Level,
}

impl Resolver<'_> {
    /// Returns true if each band can be resolved by itself. The plain methods need the whole picture at once.
    pub fn works_by_bands(&self) -> bool {
        self.polygon_mode == PolygonMode::Line || self.settings.allows_tuned_z_buffer()
    }

    /// Chooses the number of rows in each band of `extent`.
    pub fn band_height(&self, extent: PixelRect) -> usize {
        let scene = self.stage.scene();
        let primitives = scene.triangles.len() + scene.lines.len() + scene.points.len();
        let threads = rayon::current_num_threads();
        let mut bands = extent.area().div_ceil(PIXELS_PER_BAND);
        if !self.stage.world.is_sorted() {
            // In an unsorted BVH, each band might visit every primitive.
            bands = bands.min(extent.area() / (primitives * WORK_PER_PRIMITIVE).max(1));
        }
        if threads > 1 && extent.area() + primitives * WORK_PER_PRIMITIVE > LEAST_PARALLEL_WORK {
            bands = bands.max(threads * BANDS_PER_THREAD);
        }
        extent.rows().len().div_ceil(bands.max(1)).max(FEWEST_ROWS)
    }

    /// Fills the whole buffer.
    pub fn resolve(&self, buffer: &mut VisibilityBuffer) -> Trace {
        let extent = self.stage.extent();
        buffer.prepare(self.stage.view.rect(), extent);
        let mut trace = Trace::new(self.settings.detail, self.stage.view.rect());
        if self.works_by_bands() {
            parallel::for_each(buffer.bands(self.band_height(extent)), |mut band| self.resolve_band(&mut band));
            return trace;
        }

        let mut whole = buffer.as_band();
        whole.clear();
        whole.mark_drawn(extent);
        let quantiser = self.settings.depth_bits.quantiser(self.stage.view);
        let start = Instant::now();
        self.settings.method.draw(&self.stage, &mut RenderTarget::new(whole, quantiser, &mut trace, self.cancel));
        trace.time = start.elapsed();
        if self.settings.detail >= Detail::Counts {
            trace.counts.add_rejections(&self.stage, self.cancel);
        }
        self.finish_method(buffer);
        trace
    }

    /// Fills the buffer as it was after the first `steps` steps of a trace. Returns `None` if no steps were recorded.
    pub fn replay(&self, recorded: &Trace, steps: usize, buffer: &mut VisibilityBuffer) -> Option<Trace> {
        let so_far = recorded.replay(steps, &self.stage, buffer)?;
        self.finish_method(buffer);
        Some(so_far)
    }

    fn finish_method(&self, buffer: &mut VisibilityBuffer) {
        parallel::for_each(buffer.bands(self.band_height(self.stage.extent())), |mut band| {
            test_layers(self.level, &self.stage, &mut band);
            self.finish(&mut band);
        });
    }

    /// Clears and fills one band. [`works_by_bands`](Self::works_by_bands) must be true.
    pub fn resolve_band(&self, band: &mut Band) {
        band.clear();
        if self.polygon_mode == PolygonMode::Line {
            Pass { stage: &self.stage.for_wireframe(), ..self.pass() }.draw(Wireframe, band);
        } else {
            Pass { quantiser: self.settings.depth_bits.quantiser(self.stage.view), ..self.pass() }.draw(Faces, band);
            band.drop_hidden_layers();
        }
        self.finish(band);
    }

    /// Adds the lines and points, and applies the blend order. Lines and points have no plane to sort or split by, so
    /// every method merges them in with a depth test.
    fn finish(&self, band: &mut Band) {
        let scene = self.stage.scene();
        self.pass().draw(Lines, band);
        self.pass().draw(Points, band);
        if scene.lines.len() + scene.points.len() > 0 && self.polygon_mode == PolygonMode::Fill {
            test_layers(self.level, &self.stage, band);
        }
        if self.settings.blend_order == BlendOrder::File {
            band.edit_layers(|_, _, layers| layers.sort_by_key(|layer| layer.primitive));
        }
    }

    fn pass(&self) -> Pass<'_> {
        Pass { stage: &self.stage, quantiser: None, cancel: self.cancel, level: self.level }
    }
}
