//! Divides a surface into *shells*: sets of faces that hang together by their edges.

use glam::DVec3;

use super::edges::{Connectivity, EdgeFaults};
use super::surface::Surface;
use crate::geometry::{Aabb, DisjointSets};
use crate::scene::topology::boundary_hash;

/// As a fraction of its coordinates: a shell that is thinner than this is only rounding.
const LEAST_THICKNESS: f64 = f32::EPSILON as f64;

pub(super) struct Topology<'a> {
    pub surface: Surface<'a>,
    pub faults: EdgeFaults,
    pub shells: Vec<Shell>,
    /// For each triangle, the index of its shell.
    pub shell_of: Vec<u32>,
    /// For each triangle, the first one of its *patch*: those that hang together by edges of just two faces. It is empty
    /// if no edge has more, since each shell is then one patch.
    patch_of: Vec<u32>,
}

pub(super) struct Shell {
    /// Negative if its faces are turned inwards. It means nothing unless the shell is closed.
    pub volume: f64,
    pub area: f64,
    pub bounds: Aabb,
    /// A point on it. Sums are taken about this, which keeps them precise.
    pub anchor: DVec3,
    /// The first object of its body.
    pub body: usize,
    pub patch_count: usize,
    /// The sum of its triangles' [`boundary_hash`]es.
    boundary: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Facing {
    Outwards,
    Inwards,
}

impl<'a> Topology<'a> {
    pub fn of(surface: Surface<'a>) -> Self {
        let Connectivity { faults, mut patches, mut bodies } = Connectivity::of(&surface);
        let mut patch_of = Vec::new();
        if !faults.non_manifold.is_empty() {
            patch_of.extend((0..surface.len()).map(|triangle| patches.root(triangle) as u32));
            join_open_patches(&faults, &patch_of, &mut patches, &surface);
        }
        let mut shells = Vec::new();
        let mut shell_of: Vec<u32> = Vec::with_capacity(surface.len());
        for triangle in 0..surface.len() {
            let first = patches.root(triangle);
            if first == triangle {
                let body = bodies.root(surface.objects[triangle].index());
                shell_of.push(shells.len() as u32);
                shells.push(Shell::starting_with(surface.corners(triangle), body));
            } else {
                shell_of.push(shell_of[first]);
                let begins_patch = patch_of.get(triangle) == Some(&(triangle as u32));
                shells[shell_of[first] as usize].patch_count += usize::from(begins_patch);
            }
            shells[shell_of[triangle] as usize].add(triangle, &surface);
        }
        Self { surface, faults, shells, shell_of, patch_of }
    }

    /// A number that only the triangles of one patch share.
    #[inline]
    pub fn patch_at(&self, triangle: u32) -> u32 {
        *self.patch_of.get(triangle as usize).unwrap_or(&self.shell_of[triangle as usize])
    }

    pub fn shell_at(&self, triangle: u32) -> &Shell {
        &self.shells[self.shell_of[triangle as usize] as usize]
    }
}

/// Two closed parts that only touch along an edge stay apart. Those that need each other to be closed become one.
fn join_open_patches(faults: &EdgeFaults, patch_of: &[u32], sets: &mut DisjointSets, surface: &Surface) {
    let mut boundaries = vec![0_u64; surface.len()];
    for (triangle, patch) in patch_of.iter().map(|&patch| patch as usize).enumerate() {
        boundaries[patch] = boundaries[patch].wrapping_add(boundary_hash(surface.positions(triangle)));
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
        // No round fractions, so that a ray from here is unlikely to meet an edge of a regular mesh.
        let anchor = a + (b - a) * 0.312_460_793_1 + (c - a) * 0.371_907_254_3;
        Self { volume: 0.0, area: 0.0, bounds: Aabb::EMPTY, anchor, body, patch_count: 1, boundary: 0 }
    }

    fn add(&mut self, triangle: usize, surface: &Surface) {
        let [a, b, c] = surface.corners(triangle);
        let normal = (b - a).cross(c - a);
        self.area += normal.length() / 2.0;
        self.volume += (a - self.anchor).dot(normal) / 6.0;
        self.bounds = self.bounds.union(surface.bounds(triangle));
        self.boundary = self.boundary.wrapping_add(boundary_hash(surface.positions(triangle)));
    }

    /// And consistently oriented.
    pub fn is_closed(&self) -> bool {
        self.boundary == 0
    }

    /// None unless it is closed, and encloses something.
    pub fn facing(&self) -> Option<Facing> {
        if !self.is_closed() || self.is_flat() {
            return None;
        }
        Some(if self.volume > 0.0 { Facing::Outwards } else { Facing::Inwards })
    }

    /// Whether it encloses nothing, as a sheet with two sides does.
    pub fn is_flat(&self) -> bool {
        2.0 * self.volume.abs() <= self.area * f64::from(self.bounds.magnitude()) * LEAST_THICKNESS
    }
}
