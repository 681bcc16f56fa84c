//! The hierarchy and its three kinds of node.

use fearless_simd::prelude::*;
use glam::Vec3;

use crate::geometry::Aabb;
use crate::scene::{Pose, PrimitiveId, Run};
use crate::simd::{Ids, LANES, Lanes, Mask};

/// Of primitives that have `N` corners.
#[derive(Default)]
pub(crate) struct Hierarchy<const N: usize> {
    pub root: Option<Link>,
    pub parts: Vec<Part>,
    pub clusters: Vec<Cluster>,
    pub packets: Vec<Packet<N>>,
}

impl<const N: usize> Hierarchy<N> {
    /// The parts that have left the boxes which the root knows them by. A traversal must start from each of these too.
    pub fn moved_parts<'a>(&'a self, pose: &'a Pose) -> impl Iterator<Item = &'a Part> {
        let candidates = if pose.moved.is_empty() { &[] } else { &self.parts[..] };
        candidates.iter().filter(|part| pose.has_moved(part.run.object) && pose.shows(part.run.object))
    }
}

/// A node, by its index among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    Part(u32),
    Cluster(u32),
    Packet(u32),
}

/// A [`Link`] with its kind in the lowest two bits, so that a cluster fits six cache lines.
#[derive(Clone, Copy, Default)]
pub(super) struct PackedLink(u32);

impl From<Link> for PackedLink {
    fn from(link: Link) -> Self {
        match link {
            Link::Part(index) => Self(index << 2),
            Link::Cluster(index) => Self(index << 2 | 1),
            Link::Packet(index) => Self(index << 2 | 2),
        }
    }
}

pub(crate) struct Part {
    /// One of its runs, which stands for them all.
    pub run: Run,
    pub root: Link,
}

#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(crate) struct Cluster {
    pub centre: [Lanes<f32>; 3],
    /// Half the size.
    pub extent: [Lanes<f32>; 3],
    pub cone_axis: [Lanes<f32>; 3],
    /// The sine of the cone's half angle; more than 1 if the normals point all ways.
    pub cone_sine: Lanes<f32>,
    pub(super) children: Lanes<PackedLink>,
    /// A bit for each.
    pub lanes_in_use: u8,
}

impl Cluster {
    #[inline]
    pub fn bounds(&self, lane: usize) -> Aabb {
        let centre = vector_in(&self.centre, lane);
        let extent = vector_in(&self.extent, lane);
        Aabb { min: centre - extent, max: centre + extent }
    }

    #[inline]
    pub fn child(&self, lane: usize) -> Link {
        let PackedLink(bits) = self.children[lane];
        match bits & 3 {
            0 => Link::Part(bits >> 2),
            1 => Link::Cluster(bits >> 2),
            _ => Link::Packet(bits >> 2),
        }
    }
}

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(crate) struct Packet<const N: usize> {
    /// By corner, then by axis.
    pub corners: [[Lanes<f32>; 3]; N],
    /// [`Packet::UNUSED`] in the spare lanes of a part's last packet.
    pub ids: Lanes<u32>,
}

impl<const N: usize> Packet<N> {
    pub(super) const UNUSED: u32 = u32::MAX;

    #[inline(always)]
    pub fn lanes_in_use<S: Simd>(&self, simd: S) -> Mask<S> {
        Ids::load_array_ref(simd, &self.ids).simd_ne(Self::UNUSED)
    }

    /// Each primitive, with its corners moved by `offset`.
    #[inline]
    pub fn primitives(&self, offset: Vec3) -> impl Iterator<Item = (PrimitiveId, [Vec3; N])> {
        let lanes = (0..LANES).take_while(|&lane| self.ids[lane] != Self::UNUSED);
        lanes.map(move |lane| self.primitive(lane, offset))
    }

    #[inline]
    fn primitive(&self, lane: usize, offset: Vec3) -> (PrimitiveId, [Vec3; N]) {
        let corners = std::array::from_fn(|corner| vector_in(&self.corners[corner], lane) + offset);
        (PrimitiveId(self.ids[lane]), corners)
    }
}

#[inline]
fn vector_in([x, y, z]: &[Lanes<f32>; 3], lane: usize) -> Vec3 {
    Vec3::new(x[lane], y[lane], z[lane])
}
