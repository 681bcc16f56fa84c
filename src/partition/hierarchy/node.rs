//! The hierarchy, its parts and its clusters.

use std::borrow::Cow;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::packet::{Packet, PacketSource, vector_in};
use crate::geometry::Aabb;
use crate::memory::LargeVec;
use crate::scene::{Pose, Primitives, Run, Scene};
use crate::simd::{LANES, Lanes, prefetch};

/// Of primitives that have `N` corners.
#[derive(Default)]
pub(crate) struct Hierarchy<const N: usize> {
    pub root: Option<Link>,
    pub parts: Vec<Part>,
    pub(super) clusters: LargeVec<Cluster>,
    /// Empty under [`Packing::File`](super::Packing::File).
    pub(super) packets: LargeVec<Packet<N>>,
}

impl<const N: usize> Hierarchy<N> {
    /// The parts that have left the boxes which the root knows them by. A traversal must start from each of these too.
    pub fn moved_parts<'a>(&'a self, pose: &'a Pose) -> impl Iterator<Item = &'a Part> {
        let candidates = if pose.moved.is_empty() { &[] } else { &self.parts[..] };
        candidates.iter().filter(|part| pose.has_moved(part.run.object) && pose.shows(part.run.object))
    }
}

/// A hierarchy's clusters and packets, to look links up in.
#[derive(Clone, Copy)]
pub(crate) struct Nodes<'a, const N: usize> {
    pub hierarchy: &'a Hierarchy<N>,
    clusters: &'a [Cluster],
    packets: &'a [Packet<N>],
    source: PacketSource<'a, N>,
}

impl<'a, const N: usize> Nodes<'a, N> {
    pub(in crate::partition) fn new(
        hierarchy: &'a Hierarchy<N>,
        scene: &'a Scene,
        primitives: &'a Primitives<N>,
    ) -> Self {
        let source = PacketSource::new(scene, primitives);
        Self { hierarchy, clusters: &hierarchy.clusters, packets: &hierarchy.packets, source }
    }

    #[inline(always)]
    pub fn cluster(&self, index: u32) -> &'a Cluster {
        &self.clusters[index as usize]
    }

    /// None if it is not stored.
    #[inline(always)]
    pub fn stored_packet(&self, index: u32) -> Option<&'a Packet<N>> {
        self.packets.get(index as usize)
    }

    #[inline(always)]
    pub fn prefetch_packet(&self, index: u32) {
        match self.stored_packet(index) {
            Some(packet) => prefetch(packet),
            None => self.source.prefetch(Link::primitives_of_packet(index)),
        }
    }

    /// Makes one that is not stored.
    pub fn gather_packet(&self, index: u32, packet: &mut Packet<N>) {
        self.source.gather(Link::primitives_of_packet(index), packet);
    }

    pub fn packet(&self, index: u32) -> Cow<'a, Packet<N>> {
        if let Some(stored) = self.stored_packet(index) {
            return Cow::Borrowed(stored);
        }
        let mut packet = Packet::zeroed();
        self.gather_packet(index, &mut packet);
        Cow::Owned(packet)
    }
}

/// A node, by its index among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    Part(u32),
    Cluster(u32),
    Packet(u32),
}

impl Link {
    /// A packet that is not stored goes by the primitives that it would hold, which are eight at most.
    pub(super) fn to_packet_of(primitives: Range<u32>) -> Self {
        Self::Packet(primitives.start * LANES as u32 + primitives.len() as u32 - 1)
    }

    fn primitives_of_packet(index: u32) -> Range<u32> {
        let first = index / LANES as u32;
        first..first + index % LANES as u32 + 1
    }
}

/// A [`Link`] with its kind in the lowest two bits, so that a cluster fits six cache lines.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(transparent)]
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

#[derive(Clone, Copy, Default, Pod, Zeroable)]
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
    padding: [u8; 31],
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
