//! Ways of dividing a scene, so that a question about it need not visit every polygon.
//!
//! The bounding hierarchy groups whole primitives, and its boxes may overlap. A [`Tree`] divides space itself,
//! and cuts the polygons that lie across a boundary: on planes for a BSP tree, into eighths for an octree.

mod cross_section;
mod hierarchy;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod tree;
mod world;

pub(crate) use cross_section::{Cap, CrossSection, CutEdge, FillRule};
pub(crate) use hierarchy::{Boxes, Children, Cluster, Cones, Link, Nodes, Packet, Packing};
pub(crate) use tree::{Branch, Cut, Divider, Division, Node, Piece, Tree, TreeKind, TreeStats};
pub(crate) use world::World;
