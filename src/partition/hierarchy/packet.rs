//! A *packet* is eight primitives, laid out for vector instructions.

use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use glam::{Vec3, Vec3A};

use crate::geometry::Aabb;
use crate::scene::{PrimitiveId, Primitives, Scene};
use crate::simd::{Ids, LANES, Lanes, Mask, Vectors, prefetch_at};

/// It has no padding anyway, but only `packed` tells bytemuck so of a struct with a parameter.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(crate) struct Packet<const N: usize> {
    /// By corner, then by axis.
    corners: [[Lanes<f32>; 3]; N],
    ids: Lanes<u32>,
}

impl<const N: usize> Packet<N> {
    #[inline(always)]
    pub fn corner<S: Simd>(&self, simd: S, corner: usize) -> Vectors<S> {
        Vectors::load(simd, &{ self.corners[corner] })
    }

    /// [`PrimitiveId::NONE`] in the spare lanes of a part's last packet.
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

    /// Each primitive, with its corners moved by `offset`.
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

/// The primitives of one kind, to make packets of.
#[derive(Clone, Copy)]
pub(super) struct PacketSource<'a, const N: usize> {
    positions: &'a [Vec3],
    primitives: &'a [[u32; N]],
    /// The first one's [`PrimitiveId`].
    first_id: u32,
}

impl<'a, const N: usize> PacketSource<'a, N> {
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

    /// Fills a packet with up to eight primitives.
    #[inline]
    pub fn gather(&self, indices: impl IntoIterator<Item = u32>, packet: &mut Packet<N>) {
        packet.ids = [PrimitiveId::NONE.0; LANES];
        for (lane, index) in (0..LANES).zip(indices) {
            packet.ids[lane] = self.first_id + index;
            for (corner, vertex) in self.primitives[index as usize].into_iter().enumerate() {
                let position = &self.positions[vertex as usize];
                for axis in 0..3 {
                    packet.corners[corner][axis][lane] = position[axis];
                }
            }
        }
    }
}
