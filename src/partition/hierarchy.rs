//! The bounding hierarchy: boxes within boxes, eight to a level, laid out for vector instructions.
//!
//! A *packet* holds eight primitives, and a *cluster* the boxes of eight packets or lesser clusters. A *part* is the
//! subtree of primitives that are hidden, moved, culled and blended alike. Each box has a *cone* that holds the
//! normals of all that is in it, so that one test can tell that all of it faces away.

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::grouping::{Item, Packing, grouped};
use crate::geometry::Aabb;
use crate::scene::{Pose, PrimitiveId, Primitives, Run, Scene};
use crate::simd::{LANES, Lanes};

pub(crate) struct Hierarchy<const N: usize> {
    pub root: Option<Link>,
    pub parts: Vec<Part>,
    pub clusters: Vec<Cluster>,
    pub packets: Vec<Packet<N>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    Part(u32),
    Cluster(u32),
    Packet(u32),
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
    /// Packed [`Link`]s, so that a cluster fits six cache lines.
    children: Lanes<u32>,
    /// A bit for each lane that is in use.
    pub lanes_in_use: u8,
}

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(crate) struct Packet<const N: usize> {
    /// By corner, then by axis.
    pub corners: [[Lanes<f32>; 3]; N],
    /// [`Packet::UNUSED`] in the spare lanes of a part's last packet.
    pub ids: Lanes<u32>,
}

impl Cluster {
    #[inline]
    pub fn child(&self, lane: usize) -> Link {
        let (index, kind) = (self.children[lane] >> 2, self.children[lane] & 3);
        match kind {
            0 => Link::Part(index),
            1 => Link::Cluster(index),
            _ => Link::Packet(index),
        }
    }

    fn bounds(&self, lane: usize) -> Aabb {
        let [centre, extent] =
            [&self.centre, &self.extent].map(|axes| Vec3::from_array(axes.each_ref().map(|axis| axis[lane])));
        Aabb { min: centre - extent, max: centre + extent }
    }

    fn of(children: &[Summary]) -> Self {
        let mut cluster = Self::default();
        for (lane, Summary { link, bounds, cone }) in children.iter().enumerate() {
            // A little more than the box, for what rounding takes from its centre and size.
            let extent = bounds.size() * 0.5 + bounds.min.abs().max(bounds.max.abs()) * 3e-7;
            for axis in 0..3 {
                cluster.centre[axis][lane] = bounds.centre()[axis];
                cluster.extent[axis][lane] = extent[axis];
                cluster.cone_axis[axis][lane] = cone.axis[axis];
            }
            cluster.cone_sine[lane] = cone.sine();
            cluster.children[lane] = match *link {
                Link::Part(index) => index << 2,
                Link::Cluster(index) => index << 2 | 1,
                Link::Packet(index) => index << 2 | 2,
            };
            cluster.lanes_in_use |= 1 << lane;
        }
        cluster
    }
}

impl<const N: usize> Packet<N> {
    pub const UNUSED: u32 = u32::MAX;

    /// Each primitive, with its corners moved by `offset`.
    #[inline]
    pub fn primitives(&self, offset: Vec3) -> impl Iterator<Item = (PrimitiveId, [Vec3; N])> {
        let lanes = (0..LANES).take_while(|&lane| self.ids[lane] != Self::UNUSED);
        lanes.map(move |lane| (PrimitiveId(self.ids[lane]), self.corners_in(lane).map(|corner| corner + offset)))
    }

    #[inline]
    pub fn corners_in(&self, lane: usize) -> [Vec3; N] {
        std::array::from_fn(|i| Vec3::new(self.corners[i][0][lane], self.corners[i][1][lane], self.corners[i][2][lane]))
    }

    /// The packet of up to eight primitives, and its summary.
    fn of(indices: &[u32], scene: &Scene, primitives: &Primitives<N>, first_id: usize, link: Link) -> (Self, Summary) {
        let mut packet = Self { corners: [[[0.0; LANES]; 3]; N], ids: [Self::UNUSED; LANES] };
        let (mut min, mut max, mut normals) = (Vec3A::INFINITY, Vec3A::NEG_INFINITY, [Vec3A::ZERO; LANES]);
        for (lane, &index) in (0..LANES).zip(indices) {
            packet.ids[lane] = first_id as u32 + index;
            let corners = scene.aligned_positions_of(primitives.corners[index as usize]);
            for (axes, corner) in packet.corners.iter_mut().zip(corners) {
                [axes[0][lane], axes[1][lane], axes[2][lane]] = corner.to_array();
                (min, max) = (min.min(corner), max.max(corner));
            }
            if let [a, b, c] = corners[..] {
                normals[lane] = (b - a).cross(c - a).normalize_or_zero();
            }
        }
        let axis = normals.iter().sum::<Vec3A>().normalize_or_zero();
        let least_cosine = normals[..indices.len()].iter().map(|normal| normal.dot(axis)).fold(1.0, f32::min);
        let cone = Cone { axis: axis.into(), half_angle: least_cosine.max(-1.0).acos() };
        (packet, Summary { link, bounds: Aabb { min: min.into(), max: max.into() }, cone })
    }
}

#[derive(Clone, Copy)]
struct Cone {
    axis: Vec3,
    half_angle: f32,
}

impl Cone {
    /// Snapping to the pixel grid can turn over a triangle that is nearly edge-on, so those are left to the exact test.
    const MARGIN: f32 = 0.05;

    fn sine(self) -> f32 {
        let widened = self.half_angle + Self::MARGIN;
        if widened < std::f32::consts::FRAC_PI_2 { widened.sin() } else { 2.0 }
    }
}

/// What a parent needs to know of a child.
#[derive(Clone, Copy)]
struct Summary {
    link: Link,
    bounds: Aabb,
    cone: Cone,
}

impl Summary {
    fn of(children: &[Self], link: Link) -> Self {
        let axis = children.iter().map(|child| child.cone.axis).sum::<Vec3>().normalize_or_zero();
        let reach = |child: &Self| child.cone.axis.dot(axis).clamp(-1.0, 1.0).acos() + child.cone.half_angle;
        let cone = Cone { axis, half_angle: children.iter().map(reach).fold(0.0, f32::max) };
        Self { link, bounds: children.iter().fold(Aabb::EMPTY, |bounds, child| bounds.union(child.bounds)), cone }
    }
}

impl<const N: usize> Hierarchy<N> {
    /// `first_id` is the [`PrimitiveId`] of the first of `primitives`.
    pub(super) fn new(scene: &Scene, primitives: &Primitives<N>, first_id: usize, order: Packing) -> Self {
        let mut hierarchy = Self { root: None, parts: Vec::new(), clusters: Vec::new(), packets: Vec::new() };
        let treatment =
            |run: &Run| (run.object, scene.material(run.material).opacity(), scene.material(run.material).sides);
        let mut runs = primitives.runs.clone();
        runs.sort_by_key(treatment);
        let mut parts = Vec::new();
        for runs in runs.chunk_by(|a, b| treatment(a) == treatment(b)) {
            let indices = order.arrange(runs, |index| {
                Aabb::around(scene.aligned_positions_of(primitives.corners[index as usize])).centre()
            });
            let first = hierarchy.packets.len();
            let pack = |(number, indices)| {
                Packet::of(indices, scene, primitives, first_id, Link::Packet((first + number) as u32))
            };
            let mut packed = (std::mem::take(&mut hierarchy.packets), Vec::new());
            packed.par_extend(indices.par_chunks(LANES).enumerate().with_min_len(256).map(pack));
            drop(indices);
            let leaves;
            (hierarchy.packets, leaves) = packed;
            if let Some(whole) = hierarchy.stack_up(leaves) {
                parts.push(Summary { link: Link::Part(hierarchy.parts.len() as u32), ..whole });
                hierarchy.parts.push(Part { run: runs[0], root: whole.link });
            }
        }
        let order =
            grouped(parts.iter().zip(0..).map(|(part, index)| Item::new(part.bounds.centre(), index)).collect());
        hierarchy.root =
            hierarchy.stack_up(order.iter().map(|&index| parts[index as usize]).collect()).map(|whole| whole.link);
        hierarchy
    }

    /// Puts a cluster over each eight, then over each eight of those, until one is left.
    fn stack_up(&mut self, mut level: Vec<Summary>) -> Option<Summary> {
        while level.len() > 1 {
            let first = self.clusters.len();
            let eights = level.par_chunks(LANES).with_min_len(256);
            self.clusters.par_extend(eights.clone().map(Cluster::of));
            level = eights
                .enumerate()
                .map(|(number, children)| Summary::of(children, Link::Cluster((first + number) as u32)))
                .collect();
        }
        level.pop()
    }

    /// The parts that have left the boxes which the root knows them by. A walk must start from each of these too.
    pub fn moved_parts<'a>(&'a self, pose: &'a Pose) -> impl Iterator<Item = &'a Part> {
        let candidates = if pose.moved.is_empty() { &[] } else { &self.parts[..] };
        candidates.iter().filter(|part| pose.moved.contains_key(&part.run.object) && pose.shows(part.run.object))
    }

    /// Where a traversal starts.
    pub fn roots<'a>(&'a self, pose: &'a Pose) -> impl Iterator<Item = Subtree> {
        let whole = self.root.map(|link| Subtree { link, offset: Vec3::ZERO });
        let moved =
            self.moved_parts(pose).map(|part| Subtree { link: part.root, offset: pose.offset(part.run.object) });
        whole.into_iter().chain(moved)
    }

    /// What is one level down.
    #[inline]
    pub fn contents<'a>(
        &'a self,
        Subtree { mut link, offset }: Subtree,
        pose: &Pose,
    ) -> Contents<
        impl Iterator<Item = (Aabb, Subtree)> + use<'a, N>,
        impl Iterator<Item = (PrimitiveId, [Vec3; N])> + use<'a, N>,
    > {
        loop {
            match link {
                Link::Part(index) => {
                    let Part { run, root } = self.parts[index as usize];
                    if !pose.shows(run.object) || pose.moved.contains_key(&run.object) {
                        return Contents::Nothing;
                    }
                    link = root;
                }
                Link::Cluster(index) => {
                    let cluster = &self.clusters[index as usize];
                    let child = move |lane| {
                        (cluster.bounds(lane).shifted(offset), Subtree { link: cluster.child(lane), offset })
                    };
                    return Contents::Boxes((0..cluster.lanes_in_use.count_ones() as usize).map(child));
                }
                Link::Packet(index) => return Contents::Primitives(self.packets[index as usize].primitives(offset)),
            }
        }
    }

    /// Visits every primitive whose boxes pass a test.
    pub(super) fn visit_within(
        &self,
        pose: &Pose,
        passes: &impl Fn(Aabb) -> bool,
        visit: &mut impl FnMut(PrimitiveId),
    ) {
        let mut stack: Vec<_> = self.roots(pose).collect();
        while let Some(subtree) = stack.pop() {
            match self.contents(subtree, pose) {
                Contents::Boxes(children) => {
                    for (bounds, child) in children {
                        if passes(bounds) {
                            stack.push(child);
                        }
                    }
                }
                Contents::Primitives(primitives) => {
                    for (primitive, _) in primitives {
                        visit(primitive);
                    }
                }
                Contents::Nothing => {}
            }
        }
    }
}

/// A node, and how far its object has been moved.
#[derive(Clone, Copy)]
pub(crate) struct Subtree {
    link: Link,
    offset: Vec3,
}

pub(crate) enum Contents<B, P> {
    Boxes(B),
    Primitives(P),
    /// It is hidden, or has been moved away.
    Nothing,
}
