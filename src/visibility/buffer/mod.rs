//! The visibility buffer: for each pixel, a depth and a primitive.
//!
//! That is the nearest opaque fragment. The translucent fragments in front of it are kept in a list, from far to near,
//! to be blended when the pixel is shaded.
//!
//! Each `row` knows which of its pixels have been drawn in, so that no others are cleared or shaded. A thread writes
//! to a `band` of rows, and reads through a `view`.

mod band;
mod row;
mod storage;
mod view;

pub(crate) use band::Band;
pub(crate) use storage::VisibilityBuffer;
pub(crate) use view::BufferView;
