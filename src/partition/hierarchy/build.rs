//! Builds the hierarchy from the bottom up: packets, then clusters over them, then clusters over the parts.

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::node::{Cluster, Hierarchy, Link, Packet, Part};
use super::packing::{Packing, Site, spatial_order};
use crate::geometry::Aabb;
use crate::scene::{Primitives, Run, Scene};
use crate::simd::LANES;

/// Fewer nodes than this are made before a second thread could wake.
const NODES_PER_TASK: usize = 256;
/// As a fraction of a coordinate: what rounding may take from a box's centre and size.
const ROUNDING: f32 = 3e-7;

impl<const N: usize> Hierarchy<N> {
    /// `first_id` is the [`PrimitiveId`](crate::scene::PrimitiveId) of the first of `primitives`.
    pub fn new(scene: &Scene, primitives: &Primitives<N>, first_id: usize, packing: Packing) -> Self {
        let source = PrimitiveSource { scene, primitives, first_id: first_id as u32 };
        let part_of = |run: &Run| {
            let material = scene.material(run.material);
            (run.object, material.opacity(), material.sides, run.twin)
        };
        let mut runs = primitives.runs.clone();
        runs.sort_by_key(part_of);

        let mut hierarchy = Self::default();
        let mut parts = Vec::new();
        for runs in runs.chunk_by(|a, b| part_of(a) == part_of(b)) {
            let order = packing.arrange(runs, |index| Aabb::around(source.corners(index)).centre());
            let packets = hierarchy.add_packets(order, &source);
            if let Some(whole) = hierarchy.add_clusters_over(packets) {
                parts.push(Summary { link: Link::Part(hierarchy.parts.len() as u32), ..whole });
                hierarchy.parts.push(Part { run: runs[0], root: whole.link });
            }
        }
        hierarchy.root = hierarchy.add_clusters_over(in_spatial_order(&parts)).map(|whole| whole.link);
        hierarchy
    }

    /// Makes a packet of each eight primitives.
    fn add_packets(&mut self, order: Vec<u32>, source: &PrimitiveSource<N>) -> Vec<Summary> {
        let first = self.packets.len();
        let eights = order.par_chunks(LANES).enumerate().with_min_len(NODES_PER_TASK);
        let made = eights.map(|(number, indices)| source.packet(indices, Link::Packet((first + number) as u32)));
        // A pair of lists is extended in one pass, with no copy of the packets between.
        let mut lists = (std::mem::take(&mut self.packets), Vec::new());
        lists.par_extend(made);
        let (packets, summaries) = lists;
        self.packets = packets;
        summaries
    }

    /// Puts a cluster over each eight, then over each eight of those, until one is left.
    fn add_clusters_over(&mut self, mut level: Vec<Summary>) -> Option<Summary> {
        while level.len() > 1 {
            let first = self.clusters.len();
            let eights = level.par_chunks(LANES).with_min_len(NODES_PER_TASK);
            self.clusters.par_extend(eights.clone().map(cluster_of));
            let summarise = |(number, children)| Summary::of(children, Link::Cluster((first + number) as u32));
            level = eights.enumerate().map(summarise).collect();
        }
        level.pop()
    }
}

fn in_spatial_order(parts: &[Summary]) -> Vec<Summary> {
    let sites = parts.iter().zip(0..).map(|(part, index)| Site::new(part.bounds.centre(), index)).collect();
    spatial_order(sites).into_iter().map(|index| parts[index as usize]).collect()
}

struct PrimitiveSource<'a, const N: usize> {
    scene: &'a Scene,
    primitives: &'a Primitives<N>,
    first_id: u32,
}

impl<const N: usize> PrimitiveSource<'_, N> {
    #[inline]
    fn corners(&self, index: u32) -> [Vec3A; N] {
        self.scene.aligned_positions_of(self.primitives.corners[index as usize])
    }

    /// The packet of up to eight primitives, and its summary.
    fn packet(&self, indices: &[u32], link: Link) -> (Packet<N>, Summary) {
        let mut packet = Packet { corners: [[[0.0; LANES]; 3]; N], ids: [Packet::<N>::UNUSED; LANES] };
        let mut min = Vec3A::INFINITY;
        let mut max = Vec3A::NEG_INFINITY;
        let mut normals = [Vec3A::ZERO; LANES];
        for (lane, &index) in (0..LANES).zip(indices) {
            packet.ids[lane] = self.first_id + index;
            let corners = self.corners(index);
            for ([x, y, z], corner) in packet.corners.iter_mut().zip(corners) {
                x[lane] = corner.x;
                y[lane] = corner.y;
                z[lane] = corner.z;
                min = min.min(corner);
                max = max.max(corner);
            }
            if let [a, b, c] = corners[..] {
                normals[lane] = (b - a).cross(c - a).normalize_or_zero();
            }
        }
        let bounds = Aabb { min: min.into(), max: max.into() };
        (packet, Summary { link, bounds, cone: NormalCone::around(&normals[..indices.len()]) })
    }
}

fn cluster_of(children: &[Summary]) -> Cluster {
    let mut cluster = Cluster::default();
    for (lane, &Summary { link, bounds, cone }) in children.iter().enumerate() {
        let extent = bounds.size() * 0.5 + bounds.min.abs().max(bounds.max.abs()) * ROUNDING;
        for axis in 0..3 {
            cluster.centre[axis][lane] = bounds.centre()[axis];
            cluster.extent[axis][lane] = extent[axis];
            cluster.cone_axis[axis][lane] = cone.axis[axis];
        }
        cluster.cone_sine[lane] = cone.sine();
        cluster.children[lane] = link.into();
        cluster.lanes_in_use |= 1 << lane;
    }
    cluster
}

/// What a parent needs to know of a child.
#[derive(Clone, Copy)]
struct Summary {
    link: Link,
    bounds: Aabb,
    cone: NormalCone,
}

impl Summary {
    fn of(children: &[Self], link: Link) -> Self {
        let axis = children.iter().map(|child| child.cone.axis).sum::<Vec3>().normalize_or_zero();
        let mut bounds = Aabb::EMPTY;
        let mut half_angle: f32 = 0.0;
        for child in children {
            bounds = bounds.union(child.bounds);
            let between_axes = child.cone.axis.dot(axis).clamp(-1.0, 1.0).acos();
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

    #[inline]
    fn around(normals: &[Vec3A]) -> Self {
        let axis = normals.iter().sum::<Vec3A>().normalize_or_zero();
        let least_cosine = normals.iter().map(|normal| normal.dot(axis)).fold(1.0, f32::min);
        Self { axis: axis.into(), half_angle: least_cosine.max(-1.0).acos() }
    }

    fn sine(self) -> f32 {
        let widened = self.half_angle + Self::MARGIN;
        if widened < std::f32::consts::FRAC_PI_2 { widened.sin() } else { 2.0 }
    }
}
