//! What can be wrong with a mesh, and where.

use std::ops::AddAssign;

use glam::Vec3;
use strum::{EnumCount, VariantArray};

use crate::geometry::Aabb;
use crate::scene::ObjectId;

/// What can be wrong with a mesh. Corners at one position count as one vertex.
///
/// ```
/// assert_eq!(hither::DefectKind::NonManifoldEdge.to_string(), "non-manifold-edge");
/// ```
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, strum::Display, strum::EnumCount, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum DefectKind {
    /// A connected set of edges that have one face each.
    Hole,
    /// It has more than two faces.
    NonManifoldEdge,
    /// Its two faces run it the same way.
    MisorientedEdge,
    /// It has no area.
    DegenerateFace,
    /// It has the corners of an earlier one.
    DuplicateFace,
    /// It passes through another of its object.
    IntersectingFace,
    /// It is closed and faces inwards, and is no cavity.
    InvertedShell,
}

/// One place to look at. Edges or faces that are wrong in the same way and hang together are one defect.
#[derive(Debug)]
pub(crate) struct Defect {
    pub kind: DefectKind,
    /// That of its first face.
    pub object: ObjectId,
    /// Those that are at fault or that border it, as the file numbers them, in order.
    pub faces: Vec<u32>,
    /// What marks it: its edges, the line along which its faces cross, or a shell's box.
    pub lines: Vec<[Vec3; 2]>,
    pub bounds: Aabb,
    /// The middle of a hole, and a point on any other defect.
    pub point: Vec3,
    /// Towards where it is best seen from. It is zero if no side is better.
    pub normal: Vec3,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct DefectCounts {
    /// Around all the holes.
    pub open_edges: usize,
    of_kind: [usize; DefectKind::COUNT],
}

impl DefectCounts {
    pub fn of(&self, kind: DefectKind) -> usize {
        self.of_kind[kind as usize]
    }

    pub(super) fn add_one(&mut self, kind: DefectKind) {
        self.of_kind[kind as usize] += 1;
    }

    pub fn is_sound(&self) -> bool {
        *self == Self::default()
    }

    /// Those of which there are any.
    pub fn kinds(&self) -> impl Iterator<Item = DefectKind> {
        DefectKind::VARIANTS.iter().copied().filter(|&kind| self.of(kind) > 0)
    }
}

impl AddAssign for DefectCounts {
    fn add_assign(&mut self, other: Self) {
        self.open_edges += other.open_edges;
        for (count, more) in self.of_kind.iter_mut().zip(other.of_kind) {
            *count += more;
        }
    }
}
