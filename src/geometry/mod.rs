//! Planes, boxes, rays and convex polygons: the shapes that every hidden-surface method reasons with.
//!
//! Nothing here knows of scenes or cameras. Boxes are `f32`, as the meshes in them are. Whatever decides on which
//! side of a plane something lies is `f64`, so that splitting a polygon many times does not bend it.

mod aabb;
mod box_tree;
mod disjoint_sets;
mod plane;
mod polygon;
mod ray;
mod ray_packet;
mod rect;
mod rounded_points;
mod segment;
mod spatial_order;
mod triangulation;

pub(crate) use aabb::Aabb;
pub(crate) use box_tree::{BoxNode, BoxTree};
pub(crate) use disjoint_sets::DisjointSets;
pub(crate) use plane::{Placement, Plane, Side};
pub(crate) use polygon::{Halves, Polygon, area_vector, bits_of, clip, edges_of, split};
pub(crate) use ray::Ray;
pub(crate) use ray_packet::{RayPacket, RaySet, TriangleHits};
pub(crate) use rect::{Pixel, PixelRect, hull};
pub(crate) use rounded_points::{RoundedPoint, first_at_each_place, rounding_error};
pub(crate) use segment::{clip_segment, fraction_nearest, nearest_on_segment};
pub(crate) use spatial_order::{Site, spatial_order};
pub(crate) use triangulation::triangulate;

/// The names by which users know the three axes.
pub(crate) const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];
