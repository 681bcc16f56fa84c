//! A triangle, or what is left of one after it has been split.

use glam::Vec3;

use crate::geometry::{Aabb, Halves, Placement, Plane, Polygon, Side, split};
use crate::scene::Scene;

pub(crate) struct Piece {
    pub triangle: u32,
    shard: Option<Box<Shard>>,
}

/// A piece remembers its cuts, so that it can be drawn as its whole triangle trimmed by them. Drawing the outline
/// would put new corners on the pixel grid, and open hairline cracks where they meet a neighbour's edge.
struct Shard {
    outline: Polygon,
    cuts: Vec<Cut>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub plane: Plane,
    pub keeps: Side,
}

/// Pieces, sorted by where they lie.
#[derive(Default)]
pub(super) struct Sorted {
    pub front: Vec<Piece>,
    pub back: Vec<Piece>,
    pub on: Vec<Piece>,
    pub splits: usize,
}

impl Piece {
    pub(super) fn whole(triangle: u32) -> Self {
        Self { triangle, shard: None }
    }

    pub fn cuts(&self) -> &[Cut] {
        self.shard.as_ref().map_or(&[], |shard| &shard.cuts)
    }

    #[inline]
    pub fn with_outline<T>(&self, scene: &Scene, read: impl FnOnce(&[glam::DVec3]) -> T) -> T {
        match &self.shard {
            Some(shard) => read(&shard.outline),
            None => read(&scene.triangle(self.triangle as usize).map(Vec3::as_dvec3)),
        }
    }

    /// None if the triangle has no area.
    pub(super) fn plane(&self, scene: &Scene) -> Option<Plane> {
        Plane::through(scene.triangle(self.triangle as usize).map(Vec3::as_dvec3))
    }

    pub(super) fn bounds(&self, scene: &Scene) -> Aabb {
        self.with_outline(scene, |outline| Aabb::around(outline.iter().map(|corner| corner.as_vec3())))
    }
}

/// Classes each piece as front, back, on or crossing, and splits the crossing ones.
pub(super) fn sort(pieces: Vec<Piece>, plane: Plane, thickness: f64, scene: &Scene) -> Sorted {
    let mut sorted = Sorted::default();
    for piece in pieces {
        match piece.with_outline(scene, |outline| plane.place(outline, thickness)) {
            Placement::Front => sorted.front.push(piece),
            Placement::Back => sorted.back.push(piece),
            Placement::On => sorted.on.push(piece),
            Placement::Crossing => {
                let Halves { front, back } = piece.with_outline(scene, |outline| split(outline, plane, thickness));
                let half = |outline, keeps| {
                    let cuts = [piece.cuts(), &[Cut { plane, keeps }]].concat();
                    Piece { triangle: piece.triangle, shard: Some(Box::new(Shard { outline, cuts })) }
                };
                sorted.front.push(half(front, Side::Front));
                sorted.back.push(half(back, Side::Back));
                sorted.splits += 1;
            }
        }
    }
    sorted
}

/// How thick a plane must be for the rounded corners of a flat face within `bounds` to lie on it.
pub(super) fn thickness_within(bounds: Aabb) -> f64 {
    f64::from(bounds.min.abs().max(bounds.max.abs()).max_element()) * 2e-7 + f64::MIN_POSITIVE
}
