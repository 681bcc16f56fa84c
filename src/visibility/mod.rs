//! Deciding what is seen.
//!
//! Every hidden-surface method does the same job: given a [`GeometryStage`], it fills a [`VisibilityBuffer`] with the depth
//! and the primitive at each pixel. All of them share one clipper and one fill rule, so they agree on *which* pixels
//! a triangle covers, and differ only in how they decide which triangle wins. Each is one file under `methods`.

mod buffer;
mod canvas;
mod counts;
mod marks;
mod methods;
mod options;
mod recording;
mod row;
mod stage;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod triangle;
mod tuned;

pub(crate) use buffer::{Fragment, VisibilityBuffer};
pub(crate) use counts::{Count, Counts};
pub(crate) use methods::bsp::{Visit, Walk};
pub(crate) use methods::raycast::fragments_at;
pub(crate) use options::{BlendOrder, DepthBits, Detail, VisibilitySettings};
pub use options::{Cull, Method};
pub(crate) use recording::{Focus, Recording, Step};
pub(crate) use row::Row;
pub(crate) use stage::GeometryStage;

use self::canvas::Canvas;
use self::tuned::{Faces, Lines, Points, Tally, Wires};
use crate::geometry::PixelRect;
use crate::parallel::CancelToken;

/// What a method has to tell about a frame, beyond the buffer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Report {
    pub counts: Counts,
    /// How often each pixel was written, row by row. Empty under [`Detail::Picture`].
    pub overdraw: Vec<u16>,
    /// The areas that Warnock's method divided.
    pub quadtree: Vec<PixelRect>,
    pub recording: Option<Recording>,
}

/// Fills `buffer` by the stage's method. Setting `stop` makes it give up soon, with the buffer half drawn.
pub(crate) fn resolve(stage: &GeometryStage, buffer: &mut VisibilityBuffer, stop: &CancelToken) -> Report {
    buffer.clear(stage);
    let (report, reached) = if stage.options.allows_tuning() {
        let Tally { counts, reached } = tuned::draw(Faces, stage, buffer);
        (Report { counts, ..Report::default() }, reached)
    } else {
        let mut canvas = Canvas::new(stage, buffer, stop);
        methods::draw(stage, &mut canvas);
        (canvas.finish(), buffer.extent)
    };
    // Lines and points have no plane to sort or split by, so under every method they are merged in by depth.
    let lines = tuned::draw(Lines, stage, buffer);
    let points = tuned::draw(Points, stage, buffer);
    buffer.extent = buffer.extent.intersection(reached.union(lines.reached).union(points.reached));
    if stage.options.blend_order == BlendOrder::File {
        for y in buffer.extent.rows() {
            buffer.veils_in_row_mut(y).iter_mut().for_each(|veils| veils.sort_by_key(|veil| veil.primitive));
        }
    }
    report
}

/// Fills `buffer` with the edges of every face that is not culled, hidden or not: a wireframe.
pub(crate) fn draw_edges(stage: &GeometryStage, buffer: &mut VisibilityBuffer) {
    // Here even a solid's back faces show.
    let cull = if stage.options.cull == Cull::Auto { Cull::None } else { stage.options.cull };
    let stage = GeometryStage { options: &VisibilitySettings { cull, ..stage.options.clone() }, ..*stage };
    buffer.clear(&stage);
    tuned::draw(Wires, &stage, buffer);
    tuned::draw(Lines, &stage, buffer);
    tuned::draw(Points, &stage, buffer);
}
