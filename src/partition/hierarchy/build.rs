//! Builds the hierarchy from the bottom up: packets, then clusters over them, then clusters over the parts.

use std::f32::consts::{FRAC_PI_2, PI};
use std::ops::Range;

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::cluster::{Child, Cluster, Link};
use super::node::{Hierarchy, Part};
use super::packet::{Packet, PacketSource};
use super::packing::{Packing, sort_runs};
use crate::geometry::{Aabb, Site, spatial_order};
use crate::memory::LargeVec;
use crate::parallel::CancelToken;
use crate::scene::{Primitives, Run, Scene};
use crate::simd::LANES;

/// Fewer clusters than this are made before a second thread could wake.
const CLUSTERS_PER_TASK: usize = 64;
/// In primitives.
const PREFETCH_DISTANCE: u32 = 48;

impl<const N: usize> Hierarchy<N> {
    /// None if it is cancelled.
    pub fn new(scene: &Scene, primitives: &Primitives<N>, packing: Packing, cancel: &CancelToken) -> Option<Self> {
        let source = PacketSource::new(scene, primitives);
        let part_of = |run: &Run| {
            let material = scene.material(run.material);
            (run.object, material.opacity(), material.sides, run.twin)
        };
        let mut runs = primitives.runs.clone();
        runs.sort_by_key(part_of);

        let mut hierarchy = Self::default();
        // Growing would hold two copies for a moment.
        let most_packets = primitives.len() / LANES + runs.len();
        hierarchy.clusters.reserve(most_packets / (LANES - 1) + runs.len());
        if packing == Packing::Spatial {
            hierarchy.packets.reserve(most_packets);
        }
        let mut parts = Vec::new();
        for runs in runs.chunk_by(|a, b| part_of(a) == part_of(b)) {
            let lowest = match packing {
                Packing::File => hierarchy.add_in_file_order(runs, &source),
                Packing::Spatial => {
                    let order = sort_runs(runs, |index| source.bounds([index]).centre(), cancel);
                    if cancel.is_cancelled() {
                        return None;
                    }
                    hierarchy.add_packets(&order, &source)
                }
            };
            if let Some(whole) = add_clusters_over(&mut hierarchy.clusters, lowest) {
                parts.push(Summary { link: Link::Part(hierarchy.parts.len() as u32), ..whole });
                hierarchy.parts.push(Part { run: runs[0], root: whole.link });
            }
        }
        hierarchy.root =
            add_clusters_over(&mut hierarchy.clusters, in_spatial_order(&parts, cancel)).map(|whole| whole.link);
        Some(hierarchy)
    }

    /// Stores a packet for each eight primitives. Returns the summaries of the clusters over them, or of the only one.
    fn add_packets(&mut self, order: &[u32], source: &PacketSource<N>) -> Vec<Summary> {
        let first = self.packets.len();
        let packets = self.packets.extend_zeroed(order.len().div_ceil(LANES));
        if let [only] = packets {
            return vec![fill_packet(only, order, source, first)];
        }
        let groups = packets.par_chunks_mut(LANES).zip(order.par_chunks(LANES * LANES)).enumerate();
        add_clusters(&mut self.clusters, groups, |(number, (packets, order)), children| {
            for ((packet, indices), index) in packets.iter_mut().zip(order.chunks(LANES)).zip(first + number * LANES..)
            {
                children.push(fill_packet(packet, indices, source, index));
            }
        })
    }

    /// The same without storing any, and with no normal cones.
    fn add_in_file_order(&mut self, runs: &[Run], source: &PacketSource<N>) -> Vec<Summary> {
        let summarise = |indices: Range<u32>| {
            source.prefetch(indices.start + PREFETCH_DISTANCE..indices.end + PREFETCH_DISTANCE);
            let bounds = source.bounds(indices.clone());
            Summary { link: Link::to_packet_of(indices), bounds, cone: NormalCone::EVERY_WAY }
        };
        let mut lowest = Vec::new();
        for joined in runs.chunk_by(|a, b| a.end == b.start) {
            let indices = joined[0].start..joined[joined.len() - 1].end;
            if indices.len() <= LANES {
                lowest.push(summarise(indices));
                continue;
            }
            let end = indices.end;
            let groups = indices.into_par_iter().step_by(LANES * LANES);
            lowest.extend(add_clusters(&mut self.clusters, groups, |start, children| {
                for first in (start..end).step_by(LANES).take(LANES) {
                    children.push(summarise(first..end.min(first + LANES as u32)));
                }
            }));
        }
        lowest
    }
}

/// Puts a cluster over each eight, then over each eight of those, until one is left.
fn add_clusters_over(clusters: &mut LargeVec<Cluster>, mut level: Vec<Summary>) -> Option<Summary> {
    while level.len() > 1 {
        level = add_clusters(clusters, level.par_chunks(LANES), |eight, children| children.extend_from_slice(eight));
    }
    level.pop()
}

/// Adds a cluster for each group, of which `list` gives the children. Returns their summaries.
fn add_clusters<G>(
    clusters: &mut LargeVec<Cluster>,
    groups: impl IndexedParallelIterator<Item = G>,
    list: impl Fn(G, &mut Vec<Summary>) + Sync + Send,
) -> Vec<Summary> {
    let first = clusters.len();
    let places = clusters.extend_zeroed(groups.len()).par_iter_mut().enumerate();
    let made = places.zip(groups).with_min_len(CLUSTERS_PER_TASK).map_init(
        Vec::new,
        |children, ((number, cluster), group)| {
            children.clear();
            list(group, children);
            let summary = Summary::of(children, Link::Cluster((first + number) as u32));
            *cluster = Cluster::new(summary.bounds, children.iter().map(Summary::as_child));
            summary
        },
    );
    made.collect()
}

fn in_spatial_order(parts: &[Summary], cancel: &CancelToken) -> Vec<Summary> {
    let mut sites: Vec<_> = parts.iter().zip(0..).map(|(part, index)| Site::new(part.bounds.centre(), index)).collect();
    spatial_order(&mut sites, cancel).iter().map(|&index| parts[index as usize]).collect()
}

/// Gives the summary of the packet that has this index.
fn fill_packet<const N: usize>(
    packet: &mut Packet<N>,
    indices: &[u32],
    source: &PacketSource<N>,
    index: usize,
) -> Summary {
    source.gather(indices.iter().copied(), packet);
    let bounds = source.bounds(indices.iter().copied());
    let mut normals = [Vec3A::ZERO; LANES];
    for (normal, &primitive) in normals.iter_mut().zip(indices) {
        if let [a, b, c] = source.corners(primitive)[..] {
            *normal = (b - a).cross(c - a).normalize_or_zero();
        }
    }
    Summary { link: Link::Packet(index as u32), bounds, cone: NormalCone::around(&normals[..indices.len()]) }
}

/// What a parent needs to know of a child.
#[derive(Clone, Copy)]
struct Summary {
    link: Link,
    bounds: Aabb,
    cone: NormalCone,
}

impl Summary {
    #[inline]
    fn as_child(&self) -> Child {
        Child { link: self.link, bounds: self.bounds, cone_axis: self.cone.axis, cone_sine: self.cone.sine() }
    }

    fn of(children: &[Self], link: Link) -> Self {
        let axis = children.iter().map(|child| child.cone.axis).sum::<Vec3>().normalize_or_zero();
        let mut bounds = Aabb::EMPTY;
        let mut half_angle: f32 = 0.0;
        for child in children {
            bounds = bounds.union(child.bounds);
            let cosine = child.cone.axis.dot(axis).clamp(-1.0, 1.0);
            let between_axes = if child.cone.half_angle < PI { cosine.acos() } else { 0.0 };
            half_angle = half_angle.max(between_axes + child.cone.half_angle);
        }
        Self { link, bounds, cone: NormalCone { axis, half_angle } }
    }
}

#[derive(Clone, Copy)]
struct NormalCone {
    axis: Vec3,
    half_angle: f32,
}

impl NormalCone {
    /// Snapping to the pixel grid can turn over a triangle that is nearly edge-on, so those are left to the exact test.
    const MARGIN: f32 = 0.05;
    const EVERY_WAY: Self = Self { axis: Vec3::ZERO, half_angle: PI };

    #[inline]
    fn around(normals: &[Vec3A]) -> Self {
        let axis = normals.iter().sum::<Vec3A>().normalize_or_zero();
        let least_cosine = normals.iter().map(|normal| normal.dot(axis)).fold(1.0, f32::min);
        Self { axis: axis.into(), half_angle: least_cosine.max(-1.0).acos() }
    }

    fn sine(self) -> f32 {
        let widened = self.half_angle + Self::MARGIN;
        if widened < FRAC_PI_2 { widened.sin() } else { 2.0 }
    }
}
