//! What explains a hidden-surface method: the marks and sentences of slow motion, a rival method beside it, the view
//! from outside, and the names of polygons.

pub(super) mod names;
pub(super) mod narration;
pub(super) mod outside;
pub(super) mod rival;
mod scan_line;
pub(super) mod step;
pub(super) mod tree;
