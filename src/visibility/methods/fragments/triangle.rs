//! A triangle on the grid, and the exact tests between two: whether they overlap, and which is in front.

use glam::{DVec2, DVec3, Vec3};
use robust::{Coord3D, orient3d};
use smallvec::SmallVec;

use super::grid::Grid;
use crate::data::Opacity;
use crate::geometry::{ConvexPolygon, Line, Placement, lie_in_plane_of};
use crate::raster::{GeometryStage, PosedTriangle};
use crate::visibility::trace::PieceId;

#[derive(Clone, Copy, Debug)]
pub(crate) struct GridTriangle {
    pub id: PieceId,
    pub opacity: Opacity,
    /// Each corner's place on the grid, and its depth. The triangle is in front of the line through each two in turn.
    pub corners: [DVec3; 3],
    /// The whole triangle, before it was clipped.
    pub in_scene: [Vec3; 3],
}

/// Where one triangle lies in depth, compared with another that it overlaps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DepthOrder {
    Nearer,
    Farther,
    /// The planes meet in a line, and the triangle is the nearer one in front of that line.
    Crossing(Line),
}

impl GridTriangle {
    /// Returns `None` if the triangle has no area on the grid.
    pub fn new(id: PieceId, opacity: Opacity, [a, b, c]: [DVec3; 3], in_scene: [Vec3; 3]) -> Option<Self> {
        let area = Line::through(a.truncate(), b.truncate()).height(c.truncate());
        let corners = if area > 0.0 { [a, b, c] } else { [a, c, b] };
        (area.abs() > 0.0).then_some(Self { id, opacity, corners, in_scene })
    }

    /// Culls, clips and projects a triangle of the scene. Clipping may make a fan of several.
    #[inline]
    pub fn project(triangle: &PosedTriangle, stage: &GeometryStage, grid: &Grid) -> SmallVec<[Self; 1]> {
        if stage.is_dropped_in_scene_space(triangle) {
            return SmallVec::new();
        }
        let outline = grid.project(triangle.corners.map(DVec3::from), stage.pose.section);
        let of_fan = |last: usize| {
            let id = PieceId::of_fan(triangle.primitive, (outline.len() > 3).then_some(last as u8 - 1));
            Self::new(id, triangle.state.opacity, [outline[0], outline[last - 1], outline[last]], triangle.corners)
        };
        (2..outline.len()).filter_map(of_fan).collect()
    }

    #[inline]
    pub fn places(&self) -> [DVec2; 3] {
        self.corners.map(DVec3::truncate)
    }

    #[inline]
    pub fn shape(&self) -> ConvexPolygon {
        ConvexPolygon::triangle(self.places())
    }

    #[inline]
    pub fn edges(&self) -> [Line; 3] {
        let [a, b, c] = self.places();
        [Line::through(a, b), Line::through(b, c), Line::through(c, a)]
    }

    #[inline]
    pub fn area(&self) -> f64 {
        let [a, b, c] = self.places();
        (b - a).perp_dot(c - a) / 2.0
    }

    /// Two triangles overlap unless an edge of one separates them. Neighbours that only touch do not overlap.
    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        !self.has_an_edge_against(other) && !other.has_an_edge_against(self)
    }

    #[inline]
    fn has_an_edge_against(&self, other: &Self) -> bool {
        let [a, b, c] = other.places();
        self.edges().iter().any(|edge| edge.height(a).max(edge.height(b)).max(edge.height(c)) <= 0.0)
    }

    /// Says if two triangles lie in one plane, as far as their rounded coordinates can tell.
    pub fn is_coplanar_with(&self, other: &Self, file_precision: f64) -> bool {
        let [own, others] = [self, other].map(|triangle| triangle.in_scene.map(DVec3::from));
        lie_in_plane_of(&own, others, file_precision) || lie_in_plane_of(&others, own, file_precision)
    }

    /// Compares depths exactly. Returns `None` if the two planes are the same.
    pub fn depth_order(&self, other: &Self) -> Option<DepthOrder> {
        let [own_nearest, own_farthest] = self.depth_range();
        let [nearest, farthest] = other.depth_range();
        if own_farthest < nearest || farthest < own_nearest {
            return Some(if own_farthest < nearest { DepthOrder::Nearer } else { DepthOrder::Farther });
        }
        match self.placement_against(other) {
            Placement::On => None,
            Placement::Front => Some(DepthOrder::Nearer),
            Placement::Back => Some(DepthOrder::Farther),
            Placement::Crossing => Some(match other.placement_against(self) {
                Placement::Front => DepthOrder::Farther,
                Placement::Back => DepthOrder::Nearer,
                _ => DepthOrder::Crossing(Line(other.depth_plane() - self.depth_plane())),
            }),
        }
    }

    /// Says on which side of the other's plane this triangle lies. The front faces the eye.
    fn placement_against(&self, other: &Self) -> Placement {
        let as_coordinates = |DVec3 { x, y, z }| Coord3D { x, y, z };
        let [a, b, c] = other.corners.map(as_coordinates);
        let height =
            |corner| if other.corners.contains(&corner) { 0.0 } else { orient3d(a, b, c, as_coordinates(corner)) };
        let heights = DVec3::from_array(self.corners.map(height));
        Placement::of(heights.max_element() > 0.0, heights.min_element() < 0.0)
    }

    /// Returns the least and the greatest depth.
    #[inline]
    pub fn depth_range(&self) -> [f64; 2] {
        let depths = DVec3::from_array(self.corners.map(|corner| corner.z));
        [depths.min_element(), depths.max_element()]
    }

    /// Returns the depth's two slopes, and its value in the picture's middle.
    pub fn depth_plane(&self) -> DVec3 {
        let [a, b, c] = self.corners;
        let normal = (b - a).cross(c - a);
        let slopes = -normal.truncate() / normal.z;
        slopes.extend(a.z - slopes.dot(a.truncate()))
    }
}
