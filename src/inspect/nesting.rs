//! Finds which shells lie inside which, from winding numbers along a vertical line through a point of each shell.

use std::collections::BTreeMap;

use glam::DVec3;

use super::topology::{Facing, Shell, Topology};

/// The indices of two shells, one of which lies inside the other.
pub(super) struct Nesting {
    pub inner: usize,
    pub outer: usize,
    /// The winding number of the outer shell around the inner: 1 if the outer faces outwards, and −1 if inwards.
    winding_number: i32,
}

/// The signed crossings of the two rays from a point along ±z. A ray counts 1 for leaving a face by its front, and −1
/// by its back.
#[derive(Default)]
struct Exits {
    above: i32,
    below: i32,
}

/// Returns, for each shell that is a *cavity*, the smallest shell around it. A cavity faces inwards and lies in
/// material.
pub(super) fn cavity_hosts(topology: &Topology) -> Vec<Option<usize>> {
    let shells = &topology.shells;
    let inward: Vec<_> = (0..shells.len()).filter(|&shell| shells[shell].facing() == Some(Facing::Inwards)).collect();
    let mut hosts = vec![None; shells.len()];
    for around in nestings(topology, &inward).chunk_by(|a, b| a.inner == b.inner) {
        if around.iter().map(|nesting| nesting.winding_number).sum::<i32>() > 0 {
            let outward = around.iter().filter(|nesting| nesting.winding_number > 0).map(|nesting| nesting.outer);
            hosts[around[0].inner] =
                outward.min_by(|&a, &b| shells[a].bounds.radius().total_cmp(&shells[b].bounds.radius()));
        }
    }
    hosts
}

/// Finds the shells around each of `inner_shells`. The result is sorted by inner shell.
pub(super) fn nestings(Topology { mesh, shells, shell_of, .. }: &Topology, inner_shells: &[usize]) -> Vec<Nesting> {
    if inner_shells.is_empty() || shells.len() == 1 {
        return Vec::new();
    }
    // A long triangle may span many anchors along x or along y, but seldom along both.
    let sorted = [0, 1].map(|axis| SortedAnchors::along(axis, inner_shells.to_vec(), shells));

    let mut all_exits: BTreeMap<[usize; 2], Exits> = BTreeMap::new();
    for (triangle, &outer) in shell_of.iter().enumerate() {
        let outer = outer as usize;
        let corners = mesh.corners(triangle);
        let [by_x, by_y] = sorted.each_ref().map(|anchors| anchors.within(corners));
        for &inner in if by_x.len() < by_y.len() { by_x } else { by_y } {
            if shells[inner].bounds != shells[outer].bounds
                && shells[outer].bounds.encloses(shells[inner].bounds)
                && let Some(Exits { above, below }) = exits_through(corners, shells[inner].anchor)
            {
                let exits = all_exits.entry([inner, outer]).or_default();
                exits.above += above;
                exits.below += below;
            }
        }
    }

    let mut nestings = Vec::new();
    for ([inner, outer], Exits { above, below }) in all_exits {
        // The two counts differ only where one ray escapes through a hole.
        let winding_number = if above == 0 { below } else { above };
        if winding_number != 0 {
            nestings.push(Nesting { inner, outer, winding_number });
        }
    }
    nestings
}

struct SortedAnchors {
    axis: usize,
    shells: Vec<usize>,
    coordinates: Vec<f64>,
}

impl SortedAnchors {
    fn along(axis: usize, mut shells: Vec<usize>, all: &[Shell]) -> Self {
        shells.sort_by(|&a, &b| all[a].anchor[axis].total_cmp(&all[b].anchor[axis]));
        let coordinates = shells.iter().map(|&shell| all[shell].anchor[axis]).collect();
        Self { axis, shells, coordinates }
    }

    /// Returns the shells whose anchors lie within a triangle's range along the axis.
    fn within(&self, [a, b, c]: [DVec3; 3]) -> &[usize] {
        let low = a.min(b).min(c)[self.axis];
        let high = a.max(b).max(c)[self.axis];
        let first = self.coordinates.partition_point(|&coordinate| coordinate < low);
        let end = self.coordinates.partition_point(|&coordinate| coordinate <= high);
        &self.shells[first..end]
    }
}

/// Returns `None` if the vertical line through `from` misses the triangle.
fn exits_through(corners: [DVec3; 3], from: DVec3) -> Option<Exits> {
    let [a, b, c] = corners.map(|corner| corner - from);
    let upwards = crossing_sign(2, [a, b, c])?;
    let areas = DVec3::new(b.cross(c).z, c.cross(a).z, a.cross(b).z);
    let height = areas.dot(DVec3::new(a.z, b.z, c.z)) / areas.element_sum();
    Some(if height > 0.0 { Exits { above: upwards, below: 0 } } else { Exits { above: 0, below: -upwards } })
}

/// Returns 1 if a coordinate axis hits the triangle and the triangle faces along it, −1 if it faces against it, and
/// `None` for a miss.
///
/// A hit on an edge is perturbed symbolically, so that the axis hits exactly one of two adjacent triangles.
#[inline]
pub(super) fn crossing_sign(axis: usize, [a, b, c]: [DVec3; 3]) -> Option<i32> {
    let [across, up] = [(axis + 1) % 3, (axis + 2) % 3];
    let side = |from: DVec3, to: DVec3| {
        let area = from[across] * to[up] - from[up] * to[across];
        let deciding = [area, from[up] - to[up], to[across] - from[across]].into_iter().find(|&term| term != 0.0);
        deciding.map(|term| term.signum() as i32)
    };
    let first = side(a, b)?;
    (side(b, c)? == first && side(c, a)? == first).then_some(first)
}
