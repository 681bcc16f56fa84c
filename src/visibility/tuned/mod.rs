//! The z-buffer, tuned. It draws what the plain one draws, at a cost that follows the pixels and not the triangles.
//!
//! At terminal size nearly every triangle of a real mesh covers no pixel centre, so the work is in not looking at
//! them. The stages, a file each:
//!
//! 1. here, the picture is parted into bands of rows, for as many threads;
//! 2. `walk` goes down the bounding hierarchy from near to far, and skips what is behind all that is drawn;
//! 3. `boxes` tests eight boxes at once against the frustum, the pixel centres and the way they face;
//! 4. `packets` projects eight primitives at once (`corners`), and drops those that lie between the pixel centres;
//! 5. the `easel` keeps the rest in a `tray` for each size, until there are enough to fill every lane;
//! 6. `setup` culls eight triangles at once, and finds their edges and depths;
//! 7. `specks` draws the triangles of a few pixels, eight triangles at once;
//! 8. `spans` draws the larger ones, eight pixels at once.
//!
//! Points, lines and wireframes take the first three stages too, and are then drawn by `strokes`.
//!
//! No sum is fused or reordered, so the picture is the same for any thread count and any instruction set.

mod boxes;
mod corners;
mod easel;
mod packets;
mod setup;
mod spans;
mod specks;
mod strokes;
mod tray;
mod walk;

use std::sync::{Mutex, PoisonError};

use fearless_simd::{Level, dispatch};

use self::packets::Drawable;
pub(super) use self::packets::Faces;
pub(super) use self::strokes::{Lines, Points, Wires};
use super::{Counts, GeometryStage, VisibilityBuffer};
use crate::geometry::PixelRect;
use crate::parallel;

/// Less work than this is done before a second thread could wake. The unit is about one pixel's worth.
const WORTH_SHARING: usize = 40_000;
/// A thread that finishes early takes another band.
const BANDS_A_THREAD: usize = 3;
/// Each band walks the top of the hierarchy again, and redraws the triangles that cross its edges.
const FEWEST_ROWS: i32 = 16;

/// What a walk did.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    pub counts: Counts,
    /// Holds every pixel that was drawn.
    pub reached: PixelRect,
}

impl Default for Tally {
    fn default() -> Self {
        Self { counts: Counts::default(), reached: PixelRect::NOWHERE }
    }
}

pub(super) fn draw<D: Drawable<N>, const N: usize>(
    what: D,
    stage: &GeometryStage,
    buffer: &mut VisibilityBuffer,
) -> Tally {
    let (threads, hierarchy) = (rayon::current_num_threads(), D::hierarchy(stage.world));
    let is_worth_sharing = threads > 1 && buffer.extent.area() + hierarchy.packets.len() * 16 > WORTH_SHARING;
    let bands = if is_worth_sharing {
        ((threads * BANDS_A_THREAD) as i32).min(buffer.extent.height() / FEWEST_ROWS)
    } else {
        1
    };
    draw_with(Level::new(), bands, what, stage, buffer)
}

/// Draws with one instruction set, in so many bands.
pub(super) fn draw_with<D: Drawable<N>, const N: usize>(
    level: Level,
    bands: i32,
    what: D,
    stage: &GeometryStage,
    buffer: &mut VisibilityBuffer,
) -> Tally {
    let tally = Mutex::new(Tally::default());
    if D::hierarchy(stage.world).root.is_some() && !buffer.extent.is_empty() {
        parallel::for_each(buffer.whole().divided(bands).into_iter(), |band| {
            let own = dispatch!(level, simd => walk::walk(simd, what, stage, band));
            let mut tally = tally.lock().unwrap_or_else(PoisonError::into_inner);
            *tally = Tally { counts: tally.counts.plus(own.counts), reached: tally.reached.union(own.reached) };
        });
    }
    tally.into_inner().unwrap_or_default()
}
