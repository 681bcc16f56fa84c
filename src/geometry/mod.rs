//! Planes, boxes, rays and convex polygons: the shapes that every hidden-surface method works with.
//!
//! Nothing here knows of scenes or cameras. Boxes are `f32`, like the meshes in them. Every test of which side of a
//! plane something lies on is `f64`, so that splitting a polygon many times does not bend it.

mod aabb;
mod box_tree;
mod contact;
mod convex;
mod disjoint_sets;
mod plane;
mod polygon;
mod polylines;
mod ray;
mod rect;
mod rounded_points;
mod spatial_order;
mod triangulation;

pub(crate) use aabb::Aabb;
pub(crate) use box_tree::{BoxNode, BoxTree};
pub(crate) use contact::{Piercing, lie_in_plane_of, piercing, widest_rounding};
pub(crate) use convex::{ConvexPolygon, Line, Parted, convex_hull};
pub(crate) use disjoint_sets::DisjointSets;
pub(crate) use plane::{Placement, Plane, Side};
pub(crate) use polygon::{
    Halves, Polygon, area_vector, bits_of, clip, clip_segment, edges_of, fraction_nearest, nearest_on_segment, split,
    triangle_normal,
};
pub(crate) use polylines::{join_segments, simplified};
pub(crate) use ray::{Ray, RayPacket, RaySet, TriangleHits};
pub(crate) use rect::{Pixel, PixelRect, hull};
pub(crate) use rounded_points::{RoundedPoint, first_at_each_place, rounding_error};
pub(crate) use spatial_order::{Centroid, spatial_order};
pub(crate) use triangulation::triangulate;

/// The names by which users know the three axes.
pub(crate) const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];
