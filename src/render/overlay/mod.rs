//! What is drawn over a shaded picture: a section's caps and outline, dashed hidden edges, and the marks of defects. All
//! are drawn with the primitives in `marks`.

mod defects;
mod hidden_edges;
pub(crate) mod marks;
mod section;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub(crate) use defects::{colour_of_defect, mark_defects};
pub(super) use hidden_edges::draw_hidden_edges;
pub(crate) use marks::Pen;
pub(super) use section::{CapField, between_hatches, colour_of_cap, draw_section, store_caps};
