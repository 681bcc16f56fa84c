//! The BVH's leaves, each of which holds eight primitives as a structure of arrays (SoA) for SIMD.

use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use glam::{Vec3, Vec3A};

use crate::data::Primitives;
use crate::geometry::Aabb;
use crate::scene::{PrimitiveId, Scene};
use crate::simd::{Ids, LANES, Lanes, Mask, Vectors, prefetch_at};

/// Eight primitives with `N` corners each. The struct has no padding, but bytemuck accepts a generic one only if it is
/// `packed`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(crate) struct Leaf<const N: usize> {
    /// The coordinates, indexed by corner and then by axis.
    corners: [[Lanes<f32>; 3]; N],
    ids: Lanes<u32>,
}

impl<const N: usize> Leaf<N> {
    #[inline(always)]
    pub fn corner<S: Simd>(&self, simd: S, corner: usize) -> Vectors<S> {
        Vectors::load(simd, &{ self.corners[corner] })
    }

    /// Returns the primitives' ids. The spare lanes of a part's last leaf hold [`PrimitiveId::NONE`].
    #[inline(always)]
    pub fn ids<S: Simd>(&self, simd: S) -> Ids<S> {
        Ids::load_array(simd, self.ids)
    }

    #[inline(always)]
    pub fn id(&self, lane: usize) -> PrimitiveId {
        PrimitiveId(self.ids[lane])
    }

    #[inline(always)]
    pub fn lanes_in_use<S: Simd>(&self, simd: S) -> Mask<S> {
        self.ids(simd).simd_ne(PrimitiveId::NONE.0)
    }

    /// Returns each primitive, with its corners moved by `offset`.
    #[inline]
    pub fn primitives(&self, offset: Vec3) -> impl Iterator<Item = (PrimitiveId, [Vec3; N])> {
        let lanes = (0..LANES).take_while(|&lane| self.id(lane) != PrimitiveId::NONE);
        lanes.map(move |lane| {
            let coordinate = |corner: usize, axis: usize| self.corners[corner][axis][lane];
            let corner =
                |corner| Vec3::new(coordinate(corner, 0), coordinate(corner, 1), coordinate(corner, 2)) + offset;
            (self.id(lane), std::array::from_fn(corner))
        })
    }
}

/// A scene's primitives of one kind, from which leaves are filled.
#[derive(Clone, Copy)]
pub(super) struct LeafSource<'a, const N: usize> {
    positions: &'a [Vec3],
    primitives: &'a [[u32; N]],
    /// The [`PrimitiveId`] of the first primitive.
    first_id: u32,
}

impl<'a, const N: usize> LeafSource<'a, N> {
    pub fn new(scene: &'a Scene, primitives: &'a Primitives<N>) -> Self {
        let first_id = match N {
            3 => 0,
            2 => scene.triangles.len(),
            _ => scene.triangles.len() + scene.lines.len(),
        };
        Self { positions: &scene.positions, primitives: &primitives.corners, first_id: first_id as u32 }
    }

    #[inline(always)]
    pub fn corners(&self, index: u32) -> [Vec3A; N] {
        let mut corners = [Vec3A::ZERO; N];
        for (corner, vertex) in corners.iter_mut().zip(self.primitives[index as usize]) {
            *corner = self.positions[vertex as usize].into();
        }
        corners
    }

    #[inline(always)]
    pub fn bounds(&self, indices: impl IntoIterator<Item = u32>) -> Aabb {
        let mut min = Vec3A::INFINITY;
        let mut max = Vec3A::NEG_INFINITY;
        for index in indices {
            for corner in self.corners(index) {
                min = min.min(corner);
                max = max.max(corner);
            }
        }
        Aabb { min: min.into(), max: max.into() }
    }

    #[inline(always)]
    pub fn prefetch(&self, indices: impl IntoIterator<Item = u32>) {
        for &vertices in indices.into_iter().filter_map(|index| self.primitives.get(index as usize)) {
            prefetch_at(self.positions, vertices);
        }
    }

    /// Fills a leaf with up to eight primitives.
    #[inline]
    pub fn gather(&self, indices: impl IntoIterator<Item = u32>, leaf: &mut Leaf<N>) {
        leaf.ids = [PrimitiveId::NONE.0; LANES];
        for (lane, index) in (0..LANES).zip(indices) {
            leaf.ids[lane] = self.first_id + index;
            for (corner, vertex) in self.primitives[index as usize].into_iter().enumerate() {
                let position = &self.positions[vertex as usize];
                for axis in 0..3 {
                    leaf.corners[corner][axis][lane] = position[axis];
                }
            }
        }
    }
}
