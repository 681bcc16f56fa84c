//! The nodes of a BSP tree or an octree.

use std::sync::{Mutex, OnceLock, PoisonError};

use glam::{DVec3, Vec3};

use super::piece::{Cut, Piece, PieceList, count_polygons};
use crate::camera::View;
use crate::geometry::{Aabb, Plane, Side};
use crate::scene::Scene;

pub(crate) struct Node {
    /// The number of polygons that the node was given, for its whole subtree. Each is a face of the file, or a piece of
    /// one.
    pub polygons: usize,
    pub bounds: Aabb,
    /// The root has depth 1.
    pub depth: usize,
    undivided: Mutex<PieceList>,
    pub(super) division: OnceLock<Division>,
}

impl Node {
    pub(super) fn new(pieces: PieceList, bounds: Aabb, depth: usize, scene: &Scene) -> Self {
        let polygons = pieces.polygons(scene);
        Self { polygons, bounds, depth, undivided: Mutex::new(pieces), division: OnceLock::new() }
    }

    /// Returns the node's division if it has been computed. This never blocks.
    pub fn division(&self) -> Option<&Division> {
        self.division.get()
    }

    /// Hands the node's polygons to `divide` on the first call. Any other caller waits for that result.
    pub(super) fn divide_once(&self, divide: impl FnOnce(PieceList) -> Division) -> &Division {
        self.division.get_or_init(|| {
            let pieces = std::mem::take(&mut *self.undivided.lock().unwrap_or_else(PoisonError::into_inner));
            divide(pieces)
        })
    }
}

/// The result of dividing a node.
pub(crate) struct Division {
    pub divider: Divider,
    /// The triangles that stay at this node.
    pub kept: Vec<Piece>,
    pub children: Vec<(Branch, Node)>,
    /// The number of polygons that the `kept` triangles belong to.
    pub polygons_kept: u32,
    /// The number of polygons that splitting added at this node.
    pub splits: u32,
}

impl Division {
    pub(super) fn new(
        node: &Node,
        divider: Divider,
        kept: Vec<Piece>,
        children: Vec<(Branch, Node)>,
        scene: &Scene,
    ) -> Self {
        let polygons_kept = count_polygons(kept.iter().map(|piece| piece.triangle), scene);
        let polygons_below: usize = children.iter().map(|(_, child)| child.polygons).sum();
        let splits = (polygons_kept + polygons_below).saturating_sub(node.polygons);
        Self { divider, kept, children, polygons_kept: polygons_kept as u32, splits: splits as u32 }
    }

    pub(super) fn leaf(node: &Node, kept: &PieceList, scene: &Scene) -> Self {
        Self::new(node, Divider::Leaf, kept.iter().collect(), Vec::new(), scene)
    }

    /// Returns the number of triangles kept here or given to the children. It is right only until a child is divided.
    pub(super) fn triangles(&self) -> usize {
        let waiting_in = |node: &Node| node.undivided.lock().unwrap_or_else(PoisonError::into_inner).len();
        self.kept.len() + self.children.iter().map(|(_, child)| waiting_in(child)).sum::<usize>()
    }

    /// Returns the kept triangles, grouped by polygon.
    pub fn kept_polygons<'a>(&'a self, scene: &Scene) -> impl Iterator<Item = &'a [Piece]> {
        let face_of = |piece: &Piece| scene.triangles.face_of(piece.triangle as usize);
        self.kept.chunk_by(move |one, next| face_of(one) == face_of(next))
    }

    /// Returns the cuts that made the kept polygon to which `triangle` belongs. A cut may have missed some of the
    /// polygon's triangles, so this takes the longest list.
    pub fn cuts_of(&self, triangle: u32, scene: &Scene) -> &[Cut] {
        let face_of = |triangle: u32| scene.triangles.face_of(triangle as usize);
        let of_polygon = self.kept.iter().filter(|piece| face_of(piece.triangle) == face_of(triangle));
        of_polygon.map(Piece::cuts).max_by_key(|cuts| cuts.len()).unwrap_or_default()
    }

    pub fn child(&self, wanted: Branch) -> Option<&Node> {
        self.children.iter().find(|(branch, _)| *branch == wanted).map(|(_, node)| node)
    }
}

/// Drops the subtree in a loop, because the default drop would recurse as deep as the tree.
impl Drop for Division {
    fn drop(&mut self) {
        while let Some((_, mut node)) = self.children.pop() {
            if let Some(mut below) = node.division.take() {
                self.children.append(&mut below.children);
            }
        }
    }
}

/// The boundary between a node's children.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Divider {
    /// A BSP node's splitting plane, and the triangle that gives it, if any does.
    Plane {
        plane: Plane,
        triangle: Option<u32>,
    },
    Octants {
        centre: Vec3,
    },
    Leaf,
}

impl Divider {
    /// Returns the branch on whose side the eye is.
    pub fn branch_of_eye(self, view: &View) -> Option<Branch> {
        match self {
            Self::Plane { plane, .. } => Some(Branch::at_height(view.eye_height(plane))),
            Self::Octants { .. } | Self::Leaf => self.branch_of(view.eye),
        }
    }

    /// Returns the branch whose region contains a point.
    pub fn branch_of(self, point: DVec3) -> Option<Branch> {
        match self {
            Self::Plane { plane, .. } => Some(Branch::at_height(plane.height(point))),
            Self::Octants { centre } => Some(Branch::Octant(point.cmpge(centre.as_dvec3()).bitmask() as u8)),
            Self::Leaf => None,
        }
    }
}

/// One step from a node to a child. A list of branches is a path from the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Branch {
    Front,
    Back,
    /// Bit `i` is set for the upper half along axis `i`.
    Octant(u8),
}

impl Branch {
    /// Returns the side for a signed distance from a plane. A point on the plane counts as in front.
    fn at_height(height: f64) -> Self {
        if height >= 0.0 { Self::Front } else { Self::Back }
    }
}

impl From<Side> for Branch {
    fn from(side: Side) -> Self {
        match side {
            Side::Front => Self::Front,
            Side::Back => Self::Back,
        }
    }
}
