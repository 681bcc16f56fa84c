//! The hierarchy, and the way to its nodes.

use std::borrow::Cow;

use bytemuck::Zeroable;

use super::cluster::{Cluster, Link};
use super::packet::{Packet, PacketSource};
use crate::memory::LargeVec;
use crate::scene::{Pose, Primitives, Run, Scene};
use crate::simd::prefetch;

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

pub(crate) struct Part {
    /// One of its runs, which stands for them all.
    pub run: Run,
    pub root: Link,
}
