//! The BSP tree and the octree: trees of ever smaller regions of space, which cut the polygons that cross a boundary.
//!
//! They differ only in how a node is divided, which `bsp` and `octree` each say.

mod bsp;
mod inspect;
mod lazy;
mod node;
mod octree;
mod piece;

pub(crate) use lazy::{Tree, TreeKind, TreeStats};
pub(crate) use node::{Branch, Divider, Division, Node};
pub(crate) use piece::{Cut, Piece};
