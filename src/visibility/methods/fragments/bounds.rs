//! Bounding volumes on the grid: boxes, and tighter bounds for the BVH nodes whose boxes are too loose.
//!
//! A CAD program tessellates a cylinder into long slivers, whose boxes all lie on each other, and a stack of plates is no
//! better. Such a node also keeps the longest edges of its convex hull, and a slab that is tilted as its triangles are.

use glam::{DVec2, DVec3, vec3};
use rayon::prelude::*;

use super::grid::Grid;
use super::triangle::GridTriangle;
use crate::geometry::{Aabb, BoxNode, BoxTree, Line, convex_hull, edges_of, widest_rounding};

/// A box is grown by this many steps of the grid, which is more than narrowing it to `f32` can take off.
const MARGIN: f32 = 8.0;
/// A node gets tighter bounds if its triangles' boxes would cover its own this many times. In an even mesh
/// they cover it about twice.
const MOST_COVERINGS: f64 = 5.0;
const MOST_HULL_EDGES: usize = 4;
const FEWEST_NODES_PER_TASK: usize = 64;

/// The space in which a search looks for triangles.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub bounds: Aabb,
    /// The corners of a triangle, or the ends of a segment with one of them twice.
    corners: [DVec3; 3],
    /// A coplanar triangle may be this much nearer or farther.
    thickness: f64,
}

impl Reach {
    /// Stretches the reach to the eye, so that it holds all that may hide its shape.
    pub fn towards_the_eye(self) -> Self {
        Self { bounds: Aabb { min: self.bounds.min.with_z(f32::NEG_INFINITY), ..self.bounds }, ..self }
    }
}

/// Measures shapes on the grid. Their boxes' depths are scaled to the grid's size, so that a tree divides by them too.
#[derive(Clone, Copy)]
pub(super) struct Gauge {
    depth_scale: f64,
    steps_per_unit: f64,
    is_perspective: bool,
    file_precision: f64,
}

impl Gauge {
    pub fn for_triangles(triangles: &[GridTriangle], grid: &Grid, file_precision: f64) -> Self {
        let depths = triangles.iter().step_by((triangles.len() / 1000) | 1).map(|triangle| triangle.corners[0].z);
        let spread = depths.clone().fold(f64::MIN, f64::max) - depths.clone().fold(f64::MAX, f64::min);
        let magnitude = depths.map(f64::abs).fold(f64::MIN_POSITIVE.sqrt(), f64::max);
        let depth_scale = Grid::SIDE / 2.0 / spread.max(magnitude * 1e-6);
        let steps_per_unit = grid.steps_per_unit().max_element();
        Self { depth_scale, steps_per_unit, is_perspective: grid.view.is_perspective(), file_precision }
    }

    /// Returns a triangle's box. It is deep enough to overlap the box of a coplanar triangle on the same spot.
    #[inline]
    pub fn box_of(&self, triangle: &GridTriangle) -> Aabb {
        self.box_around(triangle.corners, self.rounding_of(triangle).z)
    }

    #[inline]
    pub fn reach_of(&self, triangle: &GridTriangle) -> Reach {
        let thickness = self.rounding_of(triangle).dot(triangle.depth_plane().with_z(1.0).abs());
        Reach { bounds: self.box_of(triangle), corners: triangle.corners, thickness }
    }

    pub fn reach_of_segment(&self, [from, to]: [DVec3; 2]) -> Reach {
        Reach { bounds: self.box_around([from, to, to], 0.0), corners: [from, to, to], thickness: 0.0 }
    }

    /// Returns how far rounding in the scene may have moved a triangle's corners: on the grid, and in depth.
    #[inline]
    fn rounding_of(&self, triangle: &GridTriangle) -> DVec3 {
        let in_scene = widest_rounding(Aabb::around(triangle.in_scene).magnitude().into(), self.file_precision);
        let inverse_w = if self.is_perspective { -triangle.depth_range()[0] } else { 1.0 };
        DVec2::splat(self.steps_per_unit).extend(inverse_w) * inverse_w * in_scene
    }

    #[inline]
    fn box_around(&self, [a, b, c]: [DVec3; 3], depth_margin: f64) -> Aabb {
        let scale = DVec3::ONE.with_z(self.depth_scale);
        let min = ((a.min(b).min(c) - DVec3::Z * depth_margin) * scale).as_vec3();
        let max = ((a.max(b).max(c) + DVec3::Z * depth_margin) * scale).as_vec3();
        let margin = vec3(MARGIN, MARGIN, MARGIN + min.z.abs().max(max.z.abs()) * f32::EPSILON);
        Aabb { min: min - margin, max: max + margin }
    }
}

pub(super) struct TightBounds {
    /// Whatever is behind one of these lines misses the node.
    pub hull: Vec<Line>,
    slab: Slab,
}

/// The space between two parallel planes.
#[derive(Clone, Copy)]
struct Slab {
    slopes: DVec2,
    /// The depths of the two planes in the picture's middle.
    nearest: f64,
    farthest: f64,
}

impl Slab {
    #[inline]
    fn around(Reach { corners, thickness, .. }: &Reach, slopes: DVec2) -> Self {
        let depths = DVec3::from_array(corners.map(|corner| corner.z - slopes.dot(corner.truncate())));
        Self { slopes, nearest: depths.min_element() - thickness, farthest: depths.max_element() + thickness }
    }

    fn union(self, other: Self) -> Self {
        Self { nearest: self.nearest.min(other.nearest), farthest: self.farthest.max(other.farthest), ..self }
    }
}

/// What a node's parent needs to know of it.
struct Summary {
    /// The corners of the node's hull. The list is empty if its box serves.
    corners: Vec<DVec2>,
    area_of_boxes: f64,
}

impl TightBounds {
    /// Returns the bounds of each node that needs them, level by level from the leaves up.
    pub fn of_nodes(tree: &BoxTree, triangles: &[GridTriangle], gauge: Gauge) -> Vec<Vec<Option<Box<Self>>>> {
        let mut levels = Vec::new();
        let mut below: Vec<Summary> = Vec::new();
        for (size, level) in tree.node_sizes().zip(1..) {
            let bound = |(index, items): (usize, &[u32])| {
                let summary = Summary::of(BoxNode { level, index }, tree, triangles, &below);
                let items = items.iter().map(|&item| &triangles[item as usize]);
                (Self::around(&summary.corners, items, gauge).map(Box::new), summary)
            };
            let nodes = tree.items().par_chunks(size).enumerate().with_min_len(FEWEST_NODES_PER_TASK);
            let (bounds, summaries) = nodes.map(bound).unzip();
            levels.push(bounds);
            below = summaries;
        }
        levels
    }

    /// Returns `None` if the hull has no corners.
    fn around<'a>(
        hull: &[DVec2],
        triangles: impl Iterator<Item = &'a GridTriangle> + Clone,
        gauge: Gauge,
    ) -> Option<Self> {
        hull.first()?;
        let slopes = triangles.clone().max_by(|a, b| a.area().total_cmp(&b.area()))?.depth_plane().truncate();
        let slab = triangles.map(|triangle| Slab::around(&gauge.reach_of(triangle), slopes)).reduce(Slab::union)?;
        let mut edges: Vec<_> = edges_of(hull).collect();
        edges.sort_by(|[a, b], [c, d]| c.distance_squared(*d).total_cmp(&a.distance_squared(*b)));
        Some(Self {
            hull: edges.iter().take(MOST_HULL_EDGES).map(|&[from, to]| Line::through(from, to)).collect(),
            slab,
        })
    }

    #[inline]
    pub fn is_beyond(&self, reach: &Reach) -> bool {
        let Slab { nearest, farthest, .. } = Slab::around(reach, self.slab.slopes);
        farthest < self.slab.nearest || (nearest > self.slab.farthest && reach.bounds.min.z.is_finite())
    }
}

impl Summary {
    fn of(node: BoxNode, tree: &BoxTree, triangles: &[GridTriangle], below: &[Self]) -> Self {
        let area_of = |node| tree.bounds(node).size().truncate().as_dvec2().element_product();
        let corners_of_box = |node| tree.bounds(node).corners().map(|corner| corner.truncate().as_dvec2()).to_vec();
        let children = tree.children(node).map(|index| BoxNode { level: node.level - 1, index });
        let area_in = |child: BoxNode| below.get(child.index).map_or_else(|| area_of(child), |it| it.area_of_boxes);
        let corners_of = |child: BoxNode| match tree.item(child) {
            Some(item) => triangles[item].places().to_vec(),
            None if below[child.index].corners.is_empty() => corners_of_box(child),
            None => below[child.index].corners.clone(),
        };
        let area_of_boxes = children.clone().map(area_in).sum();
        let is_loose = area_of_boxes > MOST_COVERINGS * area_of(node);
        let corners = if is_loose { convex_hull(children.flat_map(corners_of).collect()) } else { Vec::new() };
        Self { corners, area_of_boxes }
    }
}
