//! What is drawn over a shaded picture: a section's caps and outline, and the marks of defects. Both are drawn with the
//! primitives in `marks`.

mod defects;
pub(crate) mod marks;
mod section;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub(crate) use defects::{colour_of_defect, mark_defects};
pub(crate) use marks::Pen;
pub(super) use section::{draw_section, store_caps};
