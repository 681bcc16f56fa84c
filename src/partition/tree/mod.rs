//! The BSP tree and the octree: trees of ever smaller regions of space, which cut the polygons that cross a boundary.
//!
//! They differ only in how a node is divided, which `bsp` and `octree` each say.

mod bsp;
#[cfg(feature = "cli")]
mod inspect;
mod lazy;
mod node;
mod octree;
mod piece;

#[cfg(feature = "cli")]
pub(crate) use lazy::TreeStats;
pub(crate) use lazy::{Tree, TreeKind};
#[cfg(feature = "cli")]
pub(crate) use node::Divider;
pub(crate) use node::{Branch, Division, Node};
pub(crate) use piece::{Cut, Piece};
