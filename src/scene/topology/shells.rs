//! Divides a closed surface into *shells*: sets of faces that hang together by their edges, and are closed themselves.

use glam::{DVec3, Vec3};

use super::disjoint_sets::DisjointSets;
use super::half_edges::{HalfEdge, sorted_half_edges};
use super::hash::boundary_hash;
use crate::geometry::Aabb;

/// As a fraction of its coordinates: a shell that is thinner than this is only rounding.
const LEAST_THICKNESS: f64 = f32::EPSILON as f64;

pub(super) struct Shells {
    pub shells: Vec<Shell>,
    /// For each triangle, the index of its shell.
    pub of_triangle: Vec<u32>,
    /// Whether every edge has just two faces.
    pub is_manifold: bool,
}

pub(super) struct Shell {
    /// Negative if its faces are turned inwards.
    pub volume: f64,
    pub bounds: Aabb,
    /// A point on it. Sums are taken about this, which keeps them precise.
    pub anchor: DVec3,
    area: f64,
}

impl Shells {
    /// None unless the triangles are closed and consistently oriented.
    pub fn of(triangles: &[[u32; 3]], positions: &[Vec3]) -> Option<Self> {
        let corners_of = |triangle: usize| triangles[triangle].map(|vertex| positions[vertex as usize]);
        let half_edges = sorted_half_edges(triangles);
        let mut sets = DisjointSets::new(triangles.len());
        let mut non_manifold = Vec::new();
        for uses in half_edges.chunk_by(HalfEdge::is_beside) {
            let ascending = uses.iter().filter(|half| half.from < half.to).count();
            match uses {
                _ if 2 * ascending != uses.len() => return None,
                [one, other] => sets.unite(one.triangle as usize, other.triangle as usize),
                _ => non_manifold.push(uses),
            }
        }
        if !non_manifold.is_empty() {
            join_open_patches(&non_manifold, &mut sets, triangles.len(), corners_of);
        }

        let mut found = Self { shells: Vec::new(), of_triangle: Vec::new(), is_manifold: non_manifold.is_empty() };
        for triangle in 0..triangles.len() {
            found.add(triangle, sets.root(triangle), corners_of(triangle));
        }
        Some(found)
    }

    /// `first` is the first triangle of this one's shell.
    fn add(&mut self, triangle: usize, first: usize, corners: [Vec3; 3]) {
        let shell = if first == triangle { self.shells.len() } else { self.of_triangle[first] as usize };
        if first == triangle {
            self.shells.push(Shell::starting_with(corners));
        }
        self.of_triangle.push(shell as u32);
        self.shells[shell].add(corners);
    }
}

/// Two closed parts that only touch along an edge stay apart. Those that need each other to be closed become one.
fn join_open_patches(
    non_manifold: &[&[HalfEdge]],
    sets: &mut DisjointSets,
    triangle_count: usize,
    corners_of: impl Fn(usize) -> [Vec3; 3],
) {
    let patches: Vec<usize> = (0..triangle_count).map(|triangle| sets.root(triangle)).collect();
    let mut boundaries = vec![0_u64; triangle_count];
    for (triangle, &patch) in patches.iter().enumerate() {
        boundaries[patch] = boundaries[patch].wrapping_add(boundary_hash(corners_of(triangle)));
    }
    for uses in non_manifold {
        let mut open = uses.iter().map(|half| patches[half.triangle as usize]).filter(|&patch| boundaries[patch] != 0);
        let Some(first) = open.next() else { continue };
        for patch in open {
            sets.unite(first, patch);
        }
    }
}

impl Shell {
    fn starting_with(corners: [Vec3; 3]) -> Self {
        // No round fractions, so that a ray from here is unlikely to meet an edge of a regular mesh.
        let [a, b, c] = corners.map(DVec3::from);
        let anchor = a + (b - a) * 0.312_460_793_1 + (c - a) * 0.371_907_254_3;
        Self { volume: 0.0, bounds: Aabb::EMPTY, anchor, area: 0.0 }
    }

    fn add(&mut self, corners: [Vec3; 3]) {
        let [a, b, c] = corners.map(|corner| corner.as_dvec3() - self.anchor);
        let normal = (b - a).cross(c - a);
        self.area += normal.length() / 2.0;
        self.volume += a.dot(normal) / 6.0;
        self.bounds = self.bounds.union(Aabb::around(corners));
    }

    /// Whether it encloses nothing, as a sheet with two sides does.
    pub fn is_flat(&self) -> bool {
        let greatest_coordinate = self.bounds.min.abs().max(self.bounds.max.abs()).max_element();
        2.0 * self.volume.abs() <= self.area * f64::from(greatest_coordinate) * LEAST_THICKNESS
    }
}
