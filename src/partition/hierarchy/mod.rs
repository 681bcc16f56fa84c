//! The bounding volume hierarchy: boxes within boxes, eight to a level, laid out for vector instructions.
//!
//! A *packet* holds eight primitives, and a *cluster* the boxes of eight packets or lesser clusters. A *part* is the
//! subtree of primitives that are hidden, moved, culled and blended alike. Each box has a *normal cone* that holds the
//! normals of all that is in it, so that one test can tell that all of it faces away.

mod build;
mod cluster;
mod node;
mod packet;
mod packing;
mod search;

pub(crate) use cluster::{Boxes, Children, Cluster, Cones, Link};
pub(crate) use node::{Hierarchy, Nodes};
pub(crate) use packet::Packet;
pub(crate) use packing::Packing;
