//! Every edge of a mesh once, with the faces on its two sides. A line drawing chooses its creases and outlines from
//! these.

use glam::{DVec3, Vec3};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::submesh::{HalfEdge, Submesh, sorted_half_edges};
use super::topology::Topology;
use crate::data::ObjectId;
use crate::geometry::{Aabb, triangle_normal};
use crate::scene::Scene;

/// Two faces are copies of each other if they leave an edge in directions whose cosine is greater than this.
const SAME_WING: f64 = 1.0 - 1e-8;
/// Rounding to `f32` may move a corner off a line or a plane by this fraction of its coordinates.
const ROUNDING: f64 = 2.0 * f32::EPSILON as f64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct MeshEdge {
    pub ends: [u32; 2],
    pub object: ObjectId,
    /// The triangles on the two sides. An open edge has the same one twice.
    pub triangles: [u32; 2],
    /// A vertex of each of the two faces that is not on the edge.
    apexes: [u32; 2],
    /// The cosine of the angle by which the surface folds. It is −1 unless exactly two faces meet at the edge.
    fold: f32,
    /// True if triangulation added the edge, and so the file does not have it.
    pub is_diagonal: bool,
}

impl MeshEdge {
    /// Lists the edges of each object by itself, so the border between two objects is an open edge of both.
    pub fn all_of(scene: &Scene) -> Vec<Self> {
        let mesh = Topology::with_seams_closed(Submesh::welded(scene, &scene.triangles.runs)).mesh;
        let mut half_edges = sorted_half_edges(&mesh.vertices, |_| 0);
        let object_of = |half: &HalfEdge| mesh.objects[half.triangle as usize];
        half_edges.par_chunk_by_mut(HalfEdge::has_same_edge).for_each(|uses| {
            uses.sort_unstable_by_key(|half| (object_of(half), half.triangle));
        });
        let edges = || half_edges.par_chunk_by(|a, b| a.has_same_edge(b) && object_of(a) == object_of(b));

        let mut finder = Finder { mesh: &mesh, stand_ins: Vec::new() };
        finder.stand_ins = edges().filter_map(|uses| finder.stand_in(uses)).collect();
        finder.stand_ins.sort_unstable_by_key(|stand_in| stand_in.needle);
        edges().filter_map(|uses| finder.edge(uses)).collect()
    }

    /// Says if the edge is open, joins more than two faces, or folds by an angle whose cosine is less than this.
    #[inline]
    pub fn is_crease(&self, least_cosine: f32) -> bool {
        self.fold < least_cosine || self.fold == -1.0
    }

    /// Says if the surface turns away from the eye at this edge, so that the edge is part of a silhouette.
    /// `sight_of` gives the direction in which a point is seen.
    #[inline]
    pub fn is_outline(&self, scene: &Scene, sight_of: impl Fn(DVec3) -> DVec3) -> bool {
        let ends = scene.positions_of(self.ends);
        let [from, to] = ends.map(DVec3::from);
        let across = (to - from).cross(sight_of(from));
        let edge_on = across.length() * rounding_at(ends);
        let side_of = |apex| {
            let height = across.dot(scene.position(apex).as_dvec3() - from);
            i32::from(height > edge_on) - i32::from(height < -edge_on)
        };
        side_of(self.apexes[0]) + side_of(self.apexes[1]) != 0
    }
}

fn rounding_at<const N: usize>(points: [Vec3; N]) -> f64 {
    f64::from(Aabb::around(points).magnitude()) * ROUNDING
}

struct Finder<'a> {
    mesh: &'a Submesh<'a>,
    /// These are sorted by needle.
    stand_ins: Vec<StandIn>,
}

/// A *needle* is a triangle with no area, such as CAD programs leave in T-junctions. The face beyond its longest edge
/// stands in for it at its other two edges.
struct StandIn {
    needle: u32,
    face: HalfEdge,
}

/// A face at an edge.
#[derive(Clone, Copy)]
struct Wing {
    triangle: u32,
    apex: u32,
    /// The unit vector that leads from the edge into the face, at right angles to the edge.
    direction: DVec3,
}

impl Finder<'_> {
    fn stand_in(&self, uses: &[HalfEdge]) -> Option<StandIn> {
        let &[one, other] = uses else { return None };
        let [needle, face] = [[one, other], [other, one]].into_iter().find(|&[half, _]| self.spans_a_needle(half))?;
        Some(StandIn { needle: needle.triangle, face })
    }

    #[inline]
    fn is_needle(&self, triangle: u32) -> bool {
        let positions = self.mesh.positions(triangle as usize);
        let size = f64::from(Aabb::around(positions).size().max_element());
        triangle_normal(positions.map(DVec3::from)).length_squared() <= (size * rounding_at(positions)).powi(2)
    }

    /// Says if a half-edge is the longest edge of a needle.
    #[inline]
    fn spans_a_needle(&self, half: HalfEdge) -> bool {
        let [from, to, apex] = self.mesh.scene.positions_of([half.from, half.to, self.apex_of(half)]);
        (from - apex).dot(to - apex) < 0.0 && self.is_needle(half.triangle)
    }

    #[inline]
    fn apex_of(&self, HalfEdge { from, to, triangle }: HalfEdge) -> u32 {
        self.mesh.vertices[triangle as usize].into_iter().find(|&vertex| vertex != from && vertex != to).unwrap_or(from)
    }

    fn edge(&self, uses: &[HalfEdge]) -> Option<MeshEdge> {
        if self.stand_in(uses).is_some() {
            return None;
        }
        // Three distinct faces are enough to tell that the edge is not manifold.
        let mut wings: SmallVec<[Wing; 3]> = SmallVec::new();
        for wing in uses.iter().filter_map(|&half| self.wing(half)) {
            if wings.len() < 3 && wings.iter().all(|known| known.direction.dot(wing.direction) < SAME_WING) {
                wings.push(wing);
            }
        }
        let sides = [*wings.first()?, *wings.last()?];
        let is_diagonal = |half: &HalfEdge| {
            let corners = self.mesh.vertices[half.triangle as usize];
            let opposite = corners.iter().position(|&vertex| vertex == self.apex_of(*half)).unwrap_or(0);
            self.mesh.ignored_edges(half.triangle as usize) & 1 << opposite != 0
        };
        Some(MeshEdge {
            ends: [uses[0].from, uses[0].to],
            object: self.mesh.objects[uses[0].triangle as usize],
            triangles: sides.map(|wing| self.mesh.indices[wing.triangle as usize]),
            apexes: sides.map(|wing| wing.apex),
            fold: if wings.len() == 2 { -sides[0].direction.dot(sides[1].direction) as f32 } else { -1.0 },
            is_diagonal: uses.iter().all(is_diagonal),
        })
    }

    /// Returns `None` for a needle that nothing stands in for.
    #[inline]
    fn wing(&self, half: HalfEdge) -> Option<Wing> {
        let face = if self.is_needle(half.triangle) {
            let place = self.stand_ins.binary_search_by_key(&half.triangle, |stand_in| stand_in.needle).ok()?;
            self.stand_ins[place].face
        } else {
            half
        };
        let apex = self.apex_of(face);
        let [from, to, tip] = self.mesh.scene.positions_of([half.from, half.to, apex]).map(DVec3::from);
        let direction = (tip - from).reject_from(to - from).try_normalize()?;
        Some(Wing { triangle: face.triangle, apex, direction })
    }
}
