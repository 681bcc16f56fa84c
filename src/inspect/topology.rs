//! Mesh connectivity: the open, misoriented and non-manifold edges, and the *shells* (edge-connected components).
//!
//! Each object is analysed separately, so that parts may touch. But exporters also split one surface among several
//! objects. Where the open edges of objects close each other, they count as one edge, and the objects form one *body*.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::hash::boundary_hash;
use super::submesh::{HalfEdge, Submesh, is_balanced, sorted_half_edges};
use crate::geometry::{Aabb, DisjointSets, RoundedPoint, first_at_each_place, rounding_error};

/// A shell that is thinner than this fraction of its coordinates owes its volume to rounding.
const LEAST_THICKNESS: f64 = f32::EPSILON as f64;

pub(super) struct Topology<'a> {
    pub mesh: Submesh<'a>,
    pub faults: EdgeFaults,
    pub shells: Vec<Shell>,
    /// The index of each triangle's shell.
    pub shell_of: Vec<u32>,
    /// The first triangle of each triangle's *patch*: a set of triangles connected by manifold edges. It is
    /// empty if all edges are manifold, since each shell is then one patch.
    patch_of: Vec<u32>,
}

pub(super) struct Shell {
    /// The signed volume is negative if the faces point inwards, and meaningless unless the shell is closed.
    pub volume: f64,
    pub area: f64,
    pub bounds: Aabb,
    /// The volume is summed about this point on the shell, which keeps the sum precise.
    pub anchor: DVec3,
    /// The index of the first object in the shell's body.
    pub body: usize,
    pub patch_count: usize,
    /// The sum of the triangles' [`boundary_hash`]es, which is zero for a closed shell.
    boundary: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Facing {
    Outwards,
    Inwards,
}

impl<'a> Topology<'a> {
    pub fn of(mesh: Submesh<'a>) -> Self {
        let Connectivity { faults, mut patches, mut bodies } = Connectivity::of(&mesh);
        let mut patch_of = Vec::new();
        if !faults.non_manifold.is_empty() {
            patch_of.extend((0..mesh.len()).map(|triangle| patches.root(triangle) as u32));
            join_open_patches(&faults, &patch_of, &mut patches, &mesh);
        }
        let mut shells = Vec::new();
        let mut shell_of: Vec<u32> = Vec::with_capacity(mesh.len());
        for triangle in 0..mesh.len() {
            let first = patches.root(triangle);
            if first == triangle {
                let body = bodies.root(mesh.objects[triangle].index());
                shell_of.push(shells.len() as u32);
                shells.push(Shell::starting_with(mesh.corners(triangle), body));
            } else {
                shell_of.push(shell_of[first]);
                let begins_patch = patch_of.get(triangle) == Some(&(triangle as u32));
                shells[shell_of[first] as usize].patch_count += usize::from(begins_patch);
            }
            shells[shell_of[triangle] as usize].add(triangle, &mesh);
        }
        Self { mesh, faults, shells, shell_of, patch_of }
    }

    /// Builds the topology after merging the ends of open edges that differ only by rounding.
    ///
    /// Such seams arise where a program computed one vertex twice. A cylinder often has one, since the sine of 2π is
    /// not quite 0.
    pub fn with_seams_closed(mesh: Submesh<'a>) -> Self {
        let topology = Self::of(mesh);
        let (vertices, points) = topology.ends_of_open_edges();
        let firsts = first_at_each_place(&points);
        if firsts.iter().copied().eq(0..firsts.len() as u32) {
            return topology;
        }
        let mut mesh = topology.mesh;
        let mut replacements = Vec::from_iter(0..mesh.scene.positions.len() as u32);
        for (&vertex, first) in vertices.iter().zip(firsts) {
            replacements[vertex as usize] = vertices[first as usize];
        }
        for vertex in mesh.vertices.as_flattened_mut() {
            *vertex = replacements[*vertex as usize];
        }
        Self::of(mesh)
    }

    /// Returns each vertex on an open edge once, and its position.
    fn ends_of_open_edges(&self) -> (Vec<u32>, Vec<RoundedPoint>) {
        let scene = self.mesh.scene;
        let mut is_listed = vec![false; scene.positions.len()];
        let mut vertices = Vec::new();
        let mut points = Vec::new();
        for [half] in &self.faults.open {
            for vertex in [half.from, half.to] {
                if std::mem::replace(&mut is_listed[vertex as usize], true) {
                    continue;
                }
                let magnitude = self.shell_at(half.triangle).bounds.magnitude();
                let rounding = rounding_error(magnitude.into(), scene.file_precision);
                let face_size = self.mesh.bounds(half.triangle as usize).size().max_element();
                vertices.push(vertex);
                points.push(RoundedPoint::new(scene.position(vertex).into(), rounding, face_size.into()));
            }
        }
        (vertices, points)
    }

    /// Returns a number that identifies the triangle's patch.
    #[inline]
    pub fn patch_at(&self, triangle: u32) -> u32 {
        *self.patch_of.get(triangle as usize).unwrap_or(&self.shell_of[triangle as usize])
    }

    pub fn shell_at(&self, triangle: u32) -> &Shell {
        &self.shells[self.shell_of[triangle as usize] as usize]
    }
}

/// Joins the open patches around each non-manifold edge, since they may close each other. Closed patches that only
/// touch along an edge stay separate shells.
fn join_open_patches(faults: &EdgeFaults, patch_of: &[u32], sets: &mut DisjointSets, mesh: &Submesh) {
    let mut boundaries = vec![0_u64; mesh.len()];
    for (triangle, patch) in patch_of.iter().map(|&patch| patch as usize).enumerate() {
        boundaries[patch] = boundaries[patch].wrapping_add(boundary_hash(mesh.positions(triangle)));
    }
    for uses in &faults.non_manifold {
        let patches = uses.iter().map(|half| patch_of[half.triangle as usize] as usize);
        let mut open = patches.filter(|&patch| boundaries[patch] != 0);
        let Some(first) = open.next() else { continue };
        for patch in open {
            sets.unite(first, patch);
        }
    }
}

impl Shell {
    fn starting_with([a, b, c]: [DVec3; 3], body: usize) -> Self {
        // The weights are irregular, so that a ray from the anchor is unlikely to hit an edge of a regular mesh.
        let anchor = a + (b - a) * 0.312_460_793_1 + (c - a) * 0.371_907_254_3;
        Self { volume: 0.0, area: 0.0, bounds: Aabb::EMPTY, anchor, body, patch_count: 1, boundary: 0 }
    }

    fn add(&mut self, triangle: usize, mesh: &Submesh) {
        let [a, b, c] = mesh.corners(triangle);
        let normal = (b - a).cross(c - a);
        self.area += normal.length() / 2.0;
        self.volume += (a - self.anchor).dot(normal) / 6.0;
        self.bounds = self.bounds.union(mesh.bounds(triangle));
        self.boundary = self.boundary.wrapping_add(boundary_hash(mesh.positions(triangle)));
    }

    /// Returns whether the shell is closed and consistently oriented.
    pub fn is_closed(&self) -> bool {
        self.boundary == 0
    }

    /// Returns `None` if the shell is open or flat.
    pub fn facing(&self) -> Option<Facing> {
        if !self.is_closed() || self.is_flat() {
            return None;
        }
        Some(if self.volume > 0.0 { Facing::Outwards } else { Facing::Inwards })
    }

    /// Returns whether the shell encloses no volume, like a two-sided sheet.
    pub fn is_flat(&self) -> bool {
        2.0 * self.volume.abs() <= self.area * f64::from(self.bounds.magnitude()) * LEAST_THICKNESS
    }
}

struct Connectivity {
    faults: EdgeFaults,
    /// The sets of triangles that are connected by manifold edges.
    patches: DisjointSets,
    /// The sets of objects that close each other's open edges.
    bodies: DisjointSets,
}

/// The edges that do not have exactly two faces traversing them in opposite directions. Each is listed as its
/// half-edges.
#[derive(Default)]
pub(super) struct EdgeFaults {
    pub open: Vec<[HalfEdge; 1]>,
    pub misoriented: Vec<[HalfEdge; 2]>,
    pub non_manifold: Vec<Vec<HalfEdge>>,
}

impl EdgeFaults {
    pub fn is_empty(&self) -> bool {
        self.open.is_empty() && self.misoriented.is_empty() && self.non_manifold.is_empty()
    }
}

impl Connectivity {
    fn of(mesh: &Submesh) -> Self {
        let mut found = Self {
            faults: EdgeFaults::default(),
            patches: DisjointSets::new(mesh.len()),
            bodies: DisjointSets::new(mesh.objects.iter().max().map_or(0, |last| last.index() + 1)),
        };
        for triangle in 1..mesh.len() {
            if mesh.face(triangle) == mesh.face(triangle - 1) {
                found.patches.unite(triangle - 1, triangle);
            }
        }
        let mut half_edges = sorted_half_edges(&mesh.vertices, |triangle| mesh.ignored_edges(triangle));
        let is_one_object = mesh.objects.windows(2).all(|pair| pair[0] == pair[1]);
        for uses in half_edges.chunk_by_mut(HalfEdge::has_same_edge) {
            if is_one_object {
                found.add_edge(uses);
            } else {
                uses.sort_unstable_by_key(|half| (mesh.objects[half.triangle as usize], half.triangle));
                found.add_edges_of_each_object(uses, mesh);
            }
        }
        found
    }

    /// `uses` are the half-edges between two vertices, sorted by object.
    fn add_edges_of_each_object(&mut self, uses: &[HalfEdge], mesh: &Submesh) {
        let object_of = |half: &HalfEdge| mesh.objects[half.triangle as usize].index();
        if object_of(&uses[0]) == object_of(&uses[uses.len() - 1]) {
            self.add_edge(uses);
            return;
        }
        let by_object = || uses.chunk_by(|a, b| object_of(a) == object_of(b));
        let left_open: Vec<_> = by_object().filter(|own| !is_balanced(own)).flatten().copied().collect();
        let is_seam = !left_open.is_empty() && is_balanced(&left_open);
        for own in by_object().filter(|own| !is_seam || is_balanced(own)) {
            self.add_edge(own);
        }
        if is_seam {
            self.add_edge(&left_open);
            for half in &left_open {
                self.bodies.unite(object_of(&left_open[0]), object_of(half));
            }
        }
    }

    fn add_edge(&mut self, uses: &[HalfEdge]) {
        match *uses {
            [only] => self.faults.open.push([only]),
            [one, other] => {
                self.patches.unite(one.triangle as usize, other.triangle as usize);
                if one.from == other.from {
                    self.faults.misoriented.push([one, other]);
                }
            }
            _ => self.faults.non_manifold.push(uses.to_vec()),
        }
    }
}

/// Groups the edges of each body that are connected by their ends, so that all edges around a hole are one defect.
pub(super) fn connected_edges<'a, E: AsRef<[HalfEdge]>>(edges: &'a [E], topology: &Topology) -> Vec<Vec<&'a E>> {
    connected(edges, |uses| {
        let HalfEdge { from, to, triangle } = uses.as_ref()[0];
        let body = topology.shell_at(triangle).body;
        [from, to].map(|vertex| (body as u64) << u32::BITS | u64::from(vertex))
    })
}

/// Returns the area vector of the face that would close a hole. That face traverses the rim's edges backwards.
pub(super) fn rim_area_vector(rim: &[[Vec3; 2]]) -> DVec3 {
    let spoke = |end: Vec3| end.as_dvec3() - rim[0][0].as_dvec3();
    rim.iter().map(|&[from, to]| spoke(to).cross(spoke(from)) / 2.0).sum()
}

/// Returns the connected components of `things`, where two things are connected if they share a key.
pub(super) fn connected<T>(things: &[T], keys_of: impl Fn(&T) -> [u64; 2]) -> Vec<Vec<&T>> {
    let mut keyed = Vec::with_capacity(2 * things.len());
    for (index, thing) in things.iter().enumerate() {
        keyed.extend(keys_of(thing).map(|key| (key, index)));
    }
    keyed.par_sort_unstable();
    let mut sets = DisjointSets::new(things.len());
    for pair in keyed.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        sets.unite(pair[0].1, pair[1].1);
    }

    let mut groups = vec![Vec::new(); things.len()];
    for (index, thing) in things.iter().enumerate() {
        groups[sets.root(index)].push(thing);
    }
    groups.retain(|group| !group.is_empty());
    groups
}
