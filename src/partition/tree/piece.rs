//! The polygons that a tree sorts. A *piece* is a whole triangle, or a convex part of one that planes have cut off.

use std::sync::Arc;

use glam::{DVec3, Vec3};

use crate::geometry::{Aabb, Halves, Placement, Plane, Polygon, Side, split};
use crate::scene::Scene;

#[derive(Clone)]
pub(crate) struct Piece {
    pub triangle: u32,
    /// This is `None` while the triangle is whole.
    split: Option<Arc<SplitPolygon>>,
}

/// The shape of a split triangle. It remembers its cuts, so that it can be drawn as the whole triangle trimmed by them.
/// Drawing the outline would snap new corners to the pixel grid, and open hairline cracks at those T-junctions.
struct SplitPolygon {
    outline: Polygon,
    cuts: Vec<Cut>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub plane: Plane,
    pub keeps: Side,
}

/// A compact list of pieces. Near the top of a large tree nearly every piece is a whole triangle, which takes only four
/// bytes here.
#[derive(Default)]
pub(super) struct PieceList {
    /// Each entry is a whole triangle's index, or [`Self::SPLIT`] plus an index into `split`.
    entries: Vec<u32>,
    split: Vec<Piece>,
}

impl PieceList {
    const SPLIT: u32 = 1 << 31;

    /// Lists the scene's first `triangles` triangles, all whole.
    pub fn whole(triangles: usize) -> Self {
        Self { entries: (0..triangles as u32).collect(), split: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    #[inline]
    pub fn push(&mut self, piece: Piece) {
        if piece.split.is_none() {
            self.entries.push(piece.triangle);
        } else {
            self.entries.push(Self::SPLIT | self.split.len() as u32);
            self.split.push(piece);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Piece> {
        self.every(1)
    }

    pub fn polygons(&self, scene: &Scene) -> usize {
        let triangle_of = |&entry: &u32| match entry.checked_sub(Self::SPLIT) {
            Some(place) => self.split[place as usize].triangle,
            None => entry,
        };
        count_polygons(self.entries.iter().map(triangle_of), scene)
    }

    /// Returns at most `count` pieces, at even steps through the list.
    pub fn evenly_spread(&self, count: usize) -> impl Iterator<Item = Piece> {
        self.every(self.len().div_ceil(count).max(1))
    }

    fn every(&self, step: usize) -> impl Iterator<Item = Piece> {
        self.entries.iter().step_by(step).map(|&entry| match entry.checked_sub(Self::SPLIT) {
            Some(place) => self.split[place as usize].clone(),
            None => Piece::whole(entry),
        })
    }
}

/// Counts the faces of the file that some triangles belong to. A quad is two triangles but one polygon.
pub(super) fn count_polygons(triangles: impl ExactSizeIterator<Item = u32>, scene: &Scene) -> usize {
    if scene.triangles.faces.values.is_empty() {
        return triangles.len();
    }
    let mut triangles: Vec<_> = triangles.collect();
    triangles.sort_unstable();
    triangles.dedup_by_key(|triangle| scene.triangles.face_of(*triangle as usize));
    triangles.len()
}

/// Pieces grouped by their side of a plane.
#[derive(Default)]
pub(super) struct Classified {
    pub front: PieceList,
    pub back: PieceList,
    pub on: Vec<Piece>,
}

impl Piece {
    fn whole(triangle: u32) -> Self {
        Self { triangle, split: None }
    }

    pub fn cuts(&self) -> &[Cut] {
        self.split.as_ref().map_or(&[], |split| &split.cuts)
    }

    #[inline]
    pub fn with_outline<T>(&self, scene: &Scene, read: impl FnOnce(&[DVec3]) -> T) -> T {
        match &self.split {
            Some(split) => read(&split.outline),
            None => read(&scene.triangle(self.triangle as usize).map(Vec3::as_dvec3)),
        }
    }

    fn cut_down_to(&self, outline: Polygon, cut: Cut) -> Self {
        let cuts = [self.cuts(), &[cut]].concat();
        Self { triangle: self.triangle, split: Some(Arc::new(SplitPolygon { outline, cuts })) }
    }

    /// Returns the triangle's plane, or `None` if it has no area.
    pub(super) fn plane(&self, scene: &Scene) -> Option<Plane> {
        Plane::through(scene.triangle(self.triangle as usize).map(Vec3::as_dvec3))
    }

    pub(super) fn bounds(&self, scene: &Scene) -> Aabb {
        self.with_outline(scene, |outline| Aabb::around(outline.iter().map(|corner| corner.as_vec3())))
    }
}

/// Sorts pieces into those in front of a plane, behind it and in it, and splits those that cross it.
pub(super) fn classify(pieces: impl Iterator<Item = Piece>, plane: Plane, thickness: f64, scene: &Scene) -> Classified {
    let mut classified = Classified::default();
    for piece in pieces {
        match piece.with_outline(scene, |outline| plane.place(outline, thickness)) {
            Placement::Front => classified.front.push(piece),
            Placement::Back => classified.back.push(piece),
            Placement::On => classified.on.push(piece),
            Placement::Crossing => {
                let Halves { front, back } = piece.with_outline(scene, |outline| split(outline, plane, thickness));
                classified.front.push(piece.cut_down_to(front, Cut { plane, keeps: Side::Front }));
                classified.back.push(piece.cut_down_to(back, Cut { plane, keeps: Side::Back }));
            }
        }
    }
    classified
}

/// Returns the tolerance (epsilon) within which the rounded corners of a flat face inside `bounds` lie on its plane.
pub(super) fn thickness_within(bounds: Aabb) -> f64 {
    f64::from(bounds.magnitude()) * 2e-7 + f64::MIN_POSITIVE
}
