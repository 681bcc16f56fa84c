//! The volume of the union of closed shells, in which what they share counts once.
//!
//! By the divergence theorem, a volume is the sum of the cones from one point to its faces. The union's faces are those
//! with material on just one side, and a point is in material if its winding number is not zero. The winding numbers
//! beside a face change only where another surface meets it. So the triangles are cut along those lines, and one ray
//! decides for each fragment, and one for each region that nothing touches.

use std::iter::Sum;
use std::ops::ControlFlow;

use glam::DVec3;
use rayon::prelude::*;

use super::fragments::fragments;
use super::nesting::facing_along;
use crate::geometry::{Aabb, BoxTree, DisjointSets, Plane, area_vector};
use crate::inspect::crossings::{Contacts, find_contacts, find_crossings};
use crate::inspect::shells::Topology;
use crate::parallel::NEVER_CANCELLED;

/// As a fraction of the coordinates. They are taken as exact, so this allows only for the rounding of `f64`s.
const PLANE_THICKNESS: f64 = 1e-13;
/// As a fraction of the volume. A result that may be further off is not given.
const GREATEST_ERROR: f64 = 1e-4;
const MOST_FRAGMENTS_PER_CUT: usize = 100;
/// Where more boxes than this overlap each, it is quicker to search all the shells than to pick some.
const MOST_NEIGHBOURS_EACH: usize = 100;

/// Searching a shell for where it passes through itself takes several times as long as measuring it. So that is done only
/// for a small model, or for a middling one whose other contacts do not add up.
const MOST_TRIANGLES_ALWAYS_SEARCHED: usize = 20_000;
const MOST_TRIANGLES_EVER_SEARCHED: usize = 200_000;

/// Which triangles are compared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    BetweenPatches,
    Everywhere,
}

/// Some faces, as the base of a cone.
#[derive(Clone, Copy, Default)]
struct Cone {
    volume: f64,
    /// The sum of the faces' normals, each as long as its area. It is zero for a closed surface.
    opening: DVec3,
}

struct Union<'a> {
    topology: &'a Topology<'a>,
    signs: &'a [i32],
    scope: Scope,
    tree: BoxTree,
    /// The boxes of the shells whose triangles are in `tree`.
    shell_tree: BoxTree,
    bounds: Aabb,
    thickness: f64,
}

/// Each shell's sign is 1 to take it as it is, −1 to turn it over, or 0 to leave it out. None if the shells meet in too
/// many places to be measured quickly.
pub(super) fn volume_of_union(topology: &Topology, signs: &[i32]) -> Option<f64> {
    let count = topology.surface.len();
    if count <= MOST_TRIANGLES_ALWAYS_SEARCHED && has_a_patch_that_crosses_itself(topology) {
        return volume_within(Scope::Everywhere, topology, signs);
    }
    let retry =
        || (count <= MOST_TRIANGLES_EVER_SEARCHED).then(|| volume_within(Scope::Everywhere, topology, signs))?;
    volume_within(Scope::BetweenPatches, topology, signs).or_else(retry)
}

fn has_a_patch_that_crosses_itself(topology: &Topology) -> bool {
    let crossings = find_crossings(&topology.surface, &NEVER_CANCELLED, &|_| {});
    crossings
        .iter()
        .any(|crossing| topology.patch_at(crossing.triangles[0]) == topology.patch_at(crossing.triangles[1]))
}

fn volume_within(scope: Scope, topology: &Topology, signs: &[i32]) -> Option<f64> {
    let Topology { surface, shells, shell_of, .. } = topology;
    let sum: f64 = shells.iter().zip(signs).map(|(shell, &sign)| shell.volume * f64::from(sign)).sum();
    let may_overlap = match scope {
        Scope::BetweenPatches => shells_that_may_overlap(topology, signs),
        Scope::Everywhere => signs.iter().map(|&sign| sign != 0).collect(),
    };
    if !may_overlap.contains(&true) {
        return Some(sum);
    }
    let triangles: Vec<_> =
        (0..surface.len() as u32).filter(|&triangle| may_overlap[shell_of[triangle as usize] as usize]).collect();
    let bounds_of = |triangle| surface.bounds(triangle as usize).grown_by_rounding();
    let tree = BoxTree::new(&triangles, bounds_of, &NEVER_CANCELLED);
    let searched: Vec<_> = (0..shells.len() as u32).filter(|&shell| may_overlap[shell as usize]).collect();
    let shell_bounds = |shell: u32| shells[shell as usize].bounds.grown_by_rounding();
    let shell_tree = BoxTree::new(&searched, shell_bounds, &NEVER_CANCELLED);
    let bounds = searched.into_iter().map(shell_bounds).fold(Aabb::EMPTY, Aabb::union);
    let thickness = f64::from(bounds.magnitude()) * PLANE_THICKNESS;
    let patch_of = |triangle| if scope == Scope::Everywhere { triangle } else { topology.patch_at(triangle) };
    let contacts = find_contacts(&tree, surface, patch_of, thickness)?;

    let union = Union { topology, signs, scope, tree, shell_tree, bounds, thickness };
    let (touched, untouched): (Vec<_>, Vec<_>) =
        triangles.into_iter().partition(|&triangle| contacts.is_touched[triangle as usize]);
    let mut buried: Vec<_> =
        touched.into_par_iter().map(|triangle| union.buried_part(triangle, &contacts)).collect::<Option<_>>()?;
    buried.extend(union.buried_regions(&untouched));
    let buried: Cone = buried.into_iter().sum();

    // What is taken away must be closed, so its opening tells whether any fragment was misjudged.
    let error = buried.opening.length() * bounds.radius();
    (error <= sum.abs() * GREATEST_ERROR).then_some(sum - buried.volume)
}

/// A shell may overlap another whose box overlaps its own. It may overlap itself if it has several patches.
fn shells_that_may_overlap(topology: &Topology, signs: &[i32]) -> Vec<bool> {
    let shells = &topology.shells;
    let mut found: Vec<_> = shells.iter().zip(signs).map(|(shell, &sign)| sign != 0 && shell.patch_count > 1).collect();
    let counted: Vec<_> = (0..shells.len() as u32).filter(|&shell| signs[shell as usize] != 0).collect();
    let tree = BoxTree::new(&counted, |shell| shells[shell as usize].bounds, &NEVER_CANCELLED);
    let mut pairs_left = MOST_NEIGHBOURS_EACH * counted.len();
    let mut mark = |one: usize, other: usize| {
        found[one] = true;
        found[other] = true;
        pairs_left -= 1;
        if pairs_left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    if tree.leaves().any(|leaf| tree.visit_pairs(leaf, |_| true, &mut mark).is_break()) {
        return signs.iter().map(|&sign| sign != 0).collect();
    }
    found
}

impl Union<'_> {
    fn sign_of(&self, triangle: u32) -> i32 {
        self.signs[self.topology.shell_of[triangle as usize] as usize]
    }

    /// The part of a triangle that is not on the union's surface. None if it has too many fragments.
    fn buried_part(&self, triangle: u32, Contacts { cuts, .. }: &Contacts) -> Option<Cone> {
        let corners = self.topology.surface.corners(triangle as usize);
        let Some(Plane { normal, .. }) = Plane::through(corners) else { return Some(Cone::default()) };
        let later = &cuts[cuts.partition_point(|cut| cut.triangle < triangle)..];
        let own: Vec<_> = later.iter().take_while(|cut| cut.triangle == triangle).map(|cut| cut.ends).collect();
        let most = MOST_FRAGMENTS_PER_CUT * own.len();
        let fragments = fragments(corners, normal, own, self.thickness, most)?;
        let buried =
            |polygon: &[DVec3]| self.cone(polygon, triangle).times(self.buried_share(polygon, triangle, normal));
        Some(fragments.iter().map(|polygon| buried(polygon)).sum())
    }

    /// Triangles that nothing touches are buried or not together, if they hang together.
    fn buried_regions(&self, triangles: &[u32]) -> Vec<Cone> {
        let surface = &self.topology.surface;
        let mut sets = DisjointSets::new(surface.scene.positions.len());
        for &triangle in triangles {
            let [a, b, c] = surface.vertices[triangle as usize].map(|vertex| vertex as usize);
            sets.unite(a, b);
            sets.unite(a, c);
        }
        let region_of = |triangle: u32| sets.root(surface.vertices[triangle as usize][0] as usize) as u32;
        let mut members: Vec<_> = triangles.iter().copied().map(region_of).zip(triangles.iter().copied()).collect();
        members.par_sort_unstable();
        members.par_chunk_by(|a, b| a.0 == b.0).filter_map(|region| self.buried_region(region)).collect()
    }

    /// The ray starts from the region's largest triangle, whose plane is the surest.
    fn buried_region(&self, members: &[(u32, u32)]) -> Option<Cone> {
        let corners_of = |triangle: u32| self.topology.surface.corners(triangle as usize);
        let cones = || members.iter().map(|&(_, triangle)| (triangle, self.cone(&corners_of(triangle), triangle)));
        let (largest, _) = cones().max_by_key(|(_, cone)| cone.opening.length_squared().to_bits())?;
        let share = self.buried_share(&corners_of(largest), largest, Plane::through(corners_of(largest))?.normal);
        (share != 0.0).then(|| cones().map(|(_, cone)| cone).sum::<Cone>().times(share))
    }

    /// `polygon` is a convex part of the triangle.
    fn cone(&self, polygon: &[DVec3], triangle: u32) -> Cone {
        let area = area_vector(polygon);
        let volume = (polygon[0] - self.bounds.centre().as_dvec3()).dot(area) / 3.0;
        Cone { volume, opening: area }.times(self.sign_of(triangle).into())
    }

    /// It is 0 for a polygon on the union's surface, and 1 for one within. Faces that coincide share the surface between
    /// them, and those that cancel each other are left to do so.
    fn buried_share(&self, polygon: &[DVec3], triangle: u32, normal: DVec3) -> f64 {
        let axis = normal.abs().max_position();
        let shell = self.topology.shell_at(triangle);
        // A shell that has not been searched within is taken not to pass through itself.
        let is_simple = self.scope == Scope::BetweenPatches && shell.patch_count == 1;
        let left_out = is_simple.then(|| self.topology.shell_of[triangle as usize]);
        let [mut before, mut beyond] = self.winding_numbers(point_within(polygon), axis, left_out);
        if is_simple {
            let inside = if (normal[axis] > 0.0) == (shell.volume > 0.0) { &mut before } else { &mut beyond };
            *inside += self.sign_of(triangle) * shell.volume.signum() as i32;
        }
        if before == beyond {
            return 0.0;
        }
        let step_in_material = i32::from(before != 0) - i32::from(beyond != 0);
        1.0 - f64::from(step_in_material) / f64::from(before - beyond)
    }

    /// The winding numbers just before a point and just beyond it, along an axis. One shell may be left out.
    fn winding_numbers(&self, point: DVec3, axis: usize, left_out: Option<u32>) -> [i32; 2] {
        // Only a shell whose box holds the point can wind around it, so the ray need go no further than those do.
        let Topology { surface, shells, shell_of, .. } = self.topology;
        let start = Aabb::around([point.as_vec3()]).grown_by_rounding();
        let box_of = |shell: u32| shells[shell as usize].bounds.grown_by_rounding();
        let counts = |shell: u32| left_out != Some(shell) && box_of(shell).overlaps(start);
        let mut end = None;
        self.shell_tree.visit_overlapping(start, |shell| {
            if counts(shell as u32) {
                end = Some(box_of(shell as u32).max[axis].max(end.unwrap_or(start.max[axis])));
            }
        });
        let mut numbers = [0; 2];
        let Some(end) = end else { return numbers };
        let mut ray = start;
        ray.max[axis] = end;
        self.tree.visit_overlapping(ray, |triangle| {
            if counts(shell_of[triangle])
                && let [a, b, c] = surface.corners(triangle).map(|corner| corner - point)
                && let Some(facing) = facing_along(axis, [a, b, c])
            {
                let normal = (b - a).cross(c - a);
                let distance = normal.dot(a) / normal[axis];
                let exits = facing * self.sign_of(triangle as u32);
                numbers[0] += exits * i32::from(distance > -self.thickness);
                numbers[1] += exits * i32::from(distance > self.thickness);
            }
        });
        numbers
    }
}

/// The corners have irregular weights, so that a ray from the point is unlikely to meet an edge of a regular mesh.
fn point_within(polygon: &[DVec3]) -> DVec3 {
    let weights = || (0..polygon.len()).map(|corner| (corner as f64 + 2.0).ln().sqrt());
    let offset: DVec3 = polygon.iter().zip(weights()).map(|(&corner, weight)| (corner - polygon[0]) * weight).sum();
    polygon[0] + offset / weights().sum::<f64>()
}

impl Cone {
    fn times(self, factor: f64) -> Self {
        Self { volume: self.volume * factor, opening: self.opening * factor }
    }
}

impl Sum for Cone {
    fn sum<I: Iterator<Item = Self>>(cones: I) -> Self {
        cones.fold(Self::default(), |a, b| Self { volume: a.volume + b.volume, opening: a.opening + b.opening })
    }
}
