//! The volume of the union of closed shells, in which overlaps count once.
//!
//! By the divergence theorem, a volume is the sum of the signed cones from one point to its faces. The union's faces
//! are those with material on just one side, and a point is in material if its winding number is not zero. The winding
//! numbers beside a face change only where another surface meets it. So the triangles are cut along those lines. One
//! ray then classifies each fragment, and one classifies each region that nothing touches.

use std::iter::Sum;
use std::ops::ControlFlow;

use glam::DVec3;
use rayon::prelude::*;

use super::contacts::{Contacts, find_contacts};
use super::crossings::{Crossing, find_crossings};
use super::nesting::crossing_sign;
use super::topology::Topology;
use crate::geometry::{Aabb, BoxTree, DisjointSets, Halves, Plane, Polygon, area_vector, clip_segment, split};
use crate::parallel::NEVER_CANCELLED;

/// A plane's thickness, as a fraction of the coordinates. They are taken as exact, so this allows only for `f64`
/// rounding.
const PLANE_THICKNESS: f64 = 1e-13;
/// No volume is given if its relative error may exceed this.
const GREATEST_ERROR: f64 = 1e-4;
const MOST_FRAGMENTS_PER_CUT: usize = 100;
/// If each shell's box overlaps more others than this, searching all shells is quicker than selecting some.
const MOST_NEIGHBOURS_EACH: usize = 100;

/// Searching a shell for self-intersections takes several times as long as measuring it. So a small model is always
/// searched, and a medium one only if the contacts between its patches give an inconsistent result.
const MOST_TRIANGLES_ALWAYS_SEARCHED: usize = 20_000;
const MOST_TRIANGLES_EVER_SEARCHED: usize = 200_000;

/// Which pairs of triangles are tested for contact.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    BetweenPatches,
    Everywhere,
}

/// The signed cone from a fixed point to some faces.
#[derive(Clone, Copy, Default)]
struct Cone {
    volume: f64,
    /// The sum of the faces' area vectors, which is zero for a closed surface.
    opening: DVec3,
}

struct Union<'a> {
    topology: &'a Topology<'a>,
    signs: &'a [i32],
    scope: Scope,
    tree: BoxTree,
    /// A BVH of the shells whose triangles are in `tree`.
    shell_tree: BoxTree,
    bounds: Aabb,
    thickness: f64,
}

/// Returns the volume of the shells' union, or `None` if they meet in too many places to be measured quickly. A shell's
/// sign is 1 to take it as it is, −1 to flip it, or 0 to leave it out.
pub(super) fn volume_of_union(topology: &Topology, signs: &[i32]) -> Option<f64> {
    let count = topology.mesh.len();
    if count <= MOST_TRIANGLES_ALWAYS_SEARCHED && has_a_patch_that_crosses_itself(topology) {
        return volume_within(Scope::Everywhere, topology, signs);
    }
    let retry =
        || (count <= MOST_TRIANGLES_EVER_SEARCHED).then(|| volume_within(Scope::Everywhere, topology, signs))?;
    volume_within(Scope::BetweenPatches, topology, signs).or_else(retry)
}

fn has_a_patch_that_crosses_itself(topology: &Topology) -> bool {
    let crossings = find_crossings(&topology.mesh, &NEVER_CANCELLED, &|_| {});
    crossings.iter().any(|&Crossing { triangles: [one, other], .. }| topology.patch_at(one) == topology.patch_at(other))
}

fn volume_within(scope: Scope, topology: &Topology, signs: &[i32]) -> Option<f64> {
    let Topology { mesh, shells, shell_of, .. } = topology;
    let sum: f64 = shells.iter().zip(signs).map(|(shell, &sign)| shell.volume * f64::from(sign)).sum();
    let may_overlap = match scope {
        Scope::BetweenPatches => shells_that_may_overlap(topology, signs),
        Scope::Everywhere => signs.iter().map(|&sign| sign != 0).collect(),
    };
    if !may_overlap.contains(&true) {
        return Some(sum);
    }
    let triangles: Vec<_> =
        (0..mesh.len() as u32).filter(|&triangle| may_overlap[shell_of[triangle as usize] as usize]).collect();
    let bounds_of = |triangle| mesh.bounds(triangle as usize).grown_by_rounding();
    let tree = BoxTree::new(&triangles, bounds_of, &NEVER_CANCELLED);
    let searched: Vec<_> = (0..shells.len() as u32).filter(|&shell| may_overlap[shell as usize]).collect();
    let shell_bounds = |shell: u32| shells[shell as usize].bounds.grown_by_rounding();
    let shell_tree = BoxTree::new(&searched, shell_bounds, &NEVER_CANCELLED);
    let bounds = searched.into_iter().map(shell_bounds).fold(Aabb::EMPTY, Aabb::union);
    let thickness = f64::from(bounds.magnitude()) * PLANE_THICKNESS;
    let patch_of = |triangle| if scope == Scope::Everywhere { triangle } else { topology.patch_at(triangle) };
    let contacts = find_contacts(&tree, mesh, patch_of, thickness)?;

    let union = Union { topology, signs, scope, tree, shell_tree, bounds, thickness };
    let (touched, untouched): (Vec<_>, Vec<_>) =
        triangles.into_iter().partition(|&triangle| contacts.is_touched[triangle as usize]);
    let mut buried: Vec<_> =
        touched.into_par_iter().map(|triangle| union.buried_part(triangle, &contacts)).collect::<Option<_>>()?;
    buried.extend(union.buried_regions(&untouched));
    let buried: Cone = buried.into_iter().sum();

    // The buried faces must form a closed surface, so their opening shows whether a fragment was misclassified.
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

    /// Returns the part of a triangle that is not on the union's surface, or `None` if it has too many fragments.
    fn buried_part(&self, triangle: u32, Contacts { cuts, .. }: &Contacts) -> Option<Cone> {
        let corners = self.topology.mesh.corners(triangle as usize);
        let Some(Plane { normal, .. }) = Plane::through(corners) else { return Some(Cone::default()) };
        let later = &cuts[cuts.partition_point(|cut| cut.triangle < triangle)..];
        let own: Vec<_> = later.iter().take_while(|cut| cut.triangle == triangle).map(|cut| cut.ends).collect();
        let most = MOST_FRAGMENTS_PER_CUT * own.len();
        let fragments = fragments(corners, normal, own, self.thickness, most)?;
        let buried =
            |polygon: &[DVec3]| self.cone(polygon, triangle).times(self.buried_share(polygon, triangle, normal));
        Some(fragments.iter().map(|polygon| buried(polygon)).sum())
    }

    /// Classifies the untouched triangles. A connected region of them is either all buried or all exposed.
    fn buried_regions(&self, triangles: &[u32]) -> Vec<Cone> {
        let mesh = &self.topology.mesh;
        let mut sets = DisjointSets::new(mesh.scene.positions.len());
        for &triangle in triangles {
            let [a, b, c] = mesh.vertices[triangle as usize].map(|vertex| vertex as usize);
            sets.unite(a, b);
            sets.unite(a, c);
        }
        let region_of = |triangle: u32| sets.root(mesh.vertices[triangle as usize][0] as usize) as u32;
        let mut members: Vec<_> = triangles.iter().copied().map(region_of).zip(triangles.iter().copied()).collect();
        members.par_sort_unstable();
        members.par_chunk_by(|a, b| a.0 == b.0).filter_map(|region| self.buried_region(region)).collect()
    }

    /// Classifies one region by a ray from its largest triangle, whose plane is the most accurate.
    fn buried_region(&self, members: &[(u32, u32)]) -> Option<Cone> {
        let corners_of = |triangle: u32| self.topology.mesh.corners(triangle as usize);
        let cones = || members.iter().map(|&(_, triangle)| (triangle, self.cone(&corners_of(triangle), triangle)));
        let (largest, _) = cones().max_by_key(|(_, cone)| cone.opening.length_squared().to_bits())?;
        let share = self.buried_share(&corners_of(largest), largest, Plane::through(corners_of(largest))?.normal);
        (share != 0.0).then(|| cones().map(|(_, cone)| cone).sum::<Cone>().times(share))
    }

    /// Returns the cone to `polygon`, which is a convex part of the triangle.
    fn cone(&self, polygon: &[DVec3], triangle: u32) -> Cone {
        let area = area_vector(polygon);
        let volume = (polygon[0] - self.bounds.centre().as_dvec3()).dot(area) / 3.0;
        Cone { volume, opening: area }.times(self.sign_of(triangle).into())
    }

    /// Returns 0 for a polygon on the union's surface, and 1 for a polygon inside the union. Coincident faces share the
    /// surface equally, and opposite ones are left to cancel.
    fn buried_share(&self, polygon: &[DVec3], triangle: u32, normal: DVec3) -> f64 {
        let axis = normal.abs().max_position();
        let shell = self.topology.shell_at(triangle);
        // A shell that was not searched for self-intersections is assumed to have none.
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

    /// Returns the winding numbers just before and just beyond a point, along an axis. The shell `left_out` is ignored.
    fn winding_numbers(&self, point: DVec3, axis: usize, left_out: Option<u32>) -> [i32; 2] {
        // Only a shell whose box holds the point can wind around it, so the ray need go no further than those do.
        let Topology { mesh, shells, shell_of, .. } = self.topology;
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
                && let [a, b, c] = mesh.corners(triangle).map(|corner| corner - point)
                && let Some(facing) = crossing_sign(axis, [a, b, c])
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

/// Returns an interior point. The weights are irregular, so that a ray from the point is unlikely to hit an edge of a
/// regular mesh.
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

/// More cuts than this are first halved as in a k-d tree, because splitting by a long loop of cuts in turn is
/// quadratic.
const MOST_CUTS_TAKEN_IN_TURN: usize = 8;

type Segment = [DVec3; 2];

/// Splits a triangle into convex polygons that no cut crosses, by binary space partitioning (BSP) in its plane. Returns
/// `None` if there would be more than `most`.
fn fragments(
    corners: [DVec3; 3],
    normal: DVec3,
    cuts: Vec<Segment>,
    thickness: f64,
    most: usize,
) -> Option<Vec<Polygon>> {
    let mut found = Vec::new();
    let mut pending = vec![(Polygon::from_slice(&corners), cuts)];
    while let Some((polygon, mut cuts)) = pending.pop() {
        let Some(plane) = halving_plane(&cuts).or_else(|| take_plane_of_a_cut(&mut cuts, normal)) else {
            found.push(polygon);
            continue;
        };
        let Halves { front, back } = split(&polygon, plane, 0.0);
        for (half, sign) in [(front, 1.0), (back, -1.0)].into_iter().filter(|(half, _)| half.len() >= 3) {
            let within = cuts.iter().filter_map(|&cut| clip_segment(cut, |end| sign * plane.height(end), thickness));
            pending.push((half, within.collect()));
        }
        if found.len() + pending.len() > most {
            return None;
        }
    }
    Some(found)
}

/// Returns a median plane, or `None` if there are few cuts or too many would stay on one side.
fn halving_plane(cuts: &[Segment]) -> Option<Plane> {
    if cuts.len() <= MOST_CUTS_TAKEN_IN_TURN {
        return None;
    }
    let middles = || cuts.iter().map(|&[from, to]| from.midpoint(to));
    let axis = (middles().reduce(DVec3::max)? - middles().reduce(DVec3::min)?).max_position();
    let mut coordinates: Vec<_> = middles().map(|middle| middle[axis]).collect();
    let (_, &mut median, _) = coordinates.select_nth_unstable_by(cuts.len() / 2, f64::total_cmp);
    let above = cuts.iter().filter(|[from, to]| from[axis].max(to[axis]) >= median).count();
    let below = cuts.iter().filter(|[from, to]| from[axis].min(to[axis]) <= median).count();
    (4 * above.max(below) <= 3 * cuts.len()).then(|| Plane::across(axis, median))
}

/// Removes a cut, and returns the plane through it that is perpendicular to the triangle.
fn take_plane_of_a_cut(cuts: &mut Vec<Segment>, normal: DVec3) -> Option<Plane> {
    while !cuts.is_empty() {
        let [from, to] = cuts.swap_remove(cuts.len() / 2);
        if let Some(across) = normal.cross(to - from).try_normalize() {
            return Some(Plane { normal: across, offset: across.dot(from) });
        }
    }
    None
}
