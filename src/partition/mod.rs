//! Spatial data structures, which let a query about a scene skip most of its polygons.
//!
//! The bounding volume hierarchy (BVH) groups whole primitives, and its boxes may overlap. A [`Tree`] divides space
//! itself and splits the polygons that cross a boundary: a BSP tree divides it by planes, and an octree into octants. A
//! [`World`] holds a scene together with these structures.

mod bvh;
mod cross_section;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod tree;
mod world;

pub(crate) use bvh::{Boxes, BvhNodes, Children, Cones, InteriorNode, Leaf, Link, Packing};
pub(crate) use cross_section::{Cap, CrossSection, CutEdge, FillRule};
pub(crate) use tree::{Branch, Cut, Divider, Division, Node, Piece, Tree, TreeKind, TreeStats};
pub(crate) use world::World;
