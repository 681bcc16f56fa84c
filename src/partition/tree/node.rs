//! A node of a tree, and what it is divided into.

use std::sync::{Mutex, OnceLock, PoisonError};

use glam::{DVec3, Vec3};

use super::piece::{Cut, Piece, PieceList, count_polygons};
use crate::camera::View;
use crate::geometry::{Aabb, Plane, Side};
use crate::scene::Scene;

pub(crate) struct Node {
    /// How many it was given, for itself and all below it. Each is a face of the file, or a piece of one.
    pub polygons: usize,
    pub bounds: Aabb,
    /// The root's is 1.
    pub depth: usize,
    undivided: Mutex<PieceList>,
    pub(super) division: OnceLock<Division>,
}

impl Node {
    pub(super) fn new(pieces: PieceList, bounds: Aabb, depth: usize, scene: &Scene) -> Self {
        let polygons = pieces.polygons(scene);
        Self { polygons, bounds, depth, undivided: Mutex::new(pieces), division: OnceLock::new() }
    }

    /// Its division, if that has been made. This never waits.
    pub fn division(&self) -> Option<&Division> {
        self.division.get()
    }

    /// The first to ask gives up the node's polygons to `divide`. Any other waits for that.
    pub(super) fn divide_once(&self, divide: impl FnOnce(PieceList) -> Division) -> &Division {
        self.division.get_or_init(|| {
            let pieces = std::mem::take(&mut *self.undivided.lock().unwrap_or_else(PoisonError::into_inner));
            divide(pieces)
        })
    }
}

pub(crate) struct Division {
    pub divider: Divider,
    /// The triangles that stay at this node.
    pub kept: Vec<Piece>,
    pub children: Vec<(Branch, Node)>,
    /// How many polygons those make.
    pub polygons_kept: u32,
    /// How many more polygons it hands on than it was given.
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

    /// How many triangles it keeps and hands on, until its children are divided in their turn.
    pub(super) fn triangles(&self) -> usize {
        let waiting_in = |node: &Node| node.undivided.lock().unwrap_or_else(PoisonError::into_inner).len();
        self.kept.len() + self.children.iter().map(|(_, child)| waiting_in(child)).sum::<usize>()
    }

    /// The triangles of each polygon that it keeps.
    pub fn kept_polygons<'a>(&'a self, scene: &Scene) -> impl Iterator<Item = &'a [Piece]> {
        let face_of = |piece: &Piece| scene.triangles.face_of(piece.triangle as usize);
        self.kept.chunk_by(move |one, next| face_of(one) == face_of(next))
    }

    /// Those that made the kept polygon which a triangle is of. Some of its triangles may have been missed by them.
    pub fn cuts_of(&self, triangle: u32, scene: &Scene) -> &[Cut] {
        let face_of = |triangle: u32| scene.triangles.face_of(triangle as usize);
        let of_polygon = self.kept.iter().filter(|piece| face_of(piece.triangle) == face_of(triangle));
        of_polygon.map(Piece::cuts).max_by_key(|cuts| cuts.len()).unwrap_or_default()
    }

    pub fn child(&self, wanted: Branch) -> Option<&Node> {
        self.children.iter().find(|(branch, _)| *branch == wanted).map(|(_, node)| node)
    }
}

/// Without this, dropping a deep tree would recurse as deep.
impl Drop for Division {
    fn drop(&mut self) {
        while let Some((_, mut node)) = self.children.pop() {
            if let Some(mut below) = node.division.take() {
                self.children.append(&mut below.children);
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Divider {
    /// `triangle` is the one whose plane it is, if any.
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
    /// The child on whose side the eye is.
    pub fn branch_of_eye(self, view: &View) -> Option<Branch> {
        match self {
            Self::Plane { plane, .. } => Some(Branch::at_height(view.eye_height(plane))),
            Self::Octants { .. } | Self::Leaf => self.branch_of(view.eye),
        }
    }

    /// The child in whose region a point lies.
    pub fn branch_of(self, point: DVec3) -> Option<Branch> {
        match self {
            Self::Plane { plane, .. } => Some(Branch::at_height(plane.height(point))),
            Self::Octants { centre } => Some(Branch::Octant(point.cmpge(centre.as_dvec3()).bitmask() as u8)),
            Self::Leaf => None,
        }
    }
}

/// Which child of its parent a node is. A list of these is a path from the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Branch {
    Front,
    Back,
    /// Bit `i` is set for the greater half along axis `i`.
    Octant(u8),
}

impl Branch {
    /// What is on a plane counts as in front of it.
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
