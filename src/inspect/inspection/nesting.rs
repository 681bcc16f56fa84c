//! Which shells lie within which.

use std::collections::BTreeMap;

use glam::DVec3;

use crate::inspect::shells::{Facing, Shell, Topology};

/// Two shells, by index.
pub(super) struct Nesting {
    pub inner: usize,
    pub outer: usize,
    /// How often the outer winds around the inner: 1 if it is turned outwards, and −1 if inwards.
    winding_number: i32,
}

/// Of a line along z: the faces that it leaves by their fronts less those that it leaves by their backs, each way.
#[derive(Default)]
struct Exits {
    above: i32,
    below: i32,
}

/// For each shell that is a *cavity*, the least one around it. A cavity faces inwards, and lies in material.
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

/// The shells around each of some others, sorted by those.
pub(super) fn nestings(Topology { surface, shells, shell_of, .. }: &Topology, inner_shells: &[usize]) -> Vec<Nesting> {
    if inner_shells.is_empty() || shells.len() == 1 {
        return Vec::new();
    }
    // Long triangles reach past many anchors along one of the other axes, but seldom along both.
    let sorted = [0, 1].map(|axis| SortedAnchors::along(axis, inner_shells.to_vec(), shells));

    let mut all_exits: BTreeMap<[usize; 2], Exits> = BTreeMap::new();
    for (triangle, &outer) in shell_of.iter().enumerate() {
        let outer = outer as usize;
        let corners = surface.corners(triangle);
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
        // They differ only where one way leads out through a hole.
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

    /// The shells whose anchors are in a triangle's range along the axis.
    fn within(&self, [a, b, c]: [DVec3; 3]) -> &[usize] {
        let low = a.min(b).min(c)[self.axis];
        let high = a.max(b).max(c)[self.axis];
        let first = self.coordinates.partition_point(|&coordinate| coordinate < low);
        let end = self.coordinates.partition_point(|&coordinate| coordinate <= high);
        &self.shells[first..end]
    }
}

/// None if the line through the point misses the triangle.
fn exits_through(corners: [DVec3; 3], from: DVec3) -> Option<Exits> {
    let [a, b, c] = corners.map(|corner| corner - from);
    let upwards = facing_along(2, [a, b, c])?;
    let areas = DVec3::new(b.cross(c).z, c.cross(a).z, a.cross(b).z);
    let height = areas.dot(DVec3::new(a.z, b.z, c.z)) / areas.element_sum();
    Some(if height > 0.0 { Exits { above: upwards, below: 0 } } else { Exits { above: 0, below: -upwards } })
}

/// For a triangle that an axis through zero meets: 1 if it faces along the axis, and −1 if against it. Where the axis
/// meets an edge it is taken to pass just beside it, so that it meets exactly one of two neighbours.
#[inline]
pub(super) fn facing_along(axis: usize, [a, b, c]: [DVec3; 3]) -> Option<i32> {
    let [across, up] = [(axis + 1) % 3, (axis + 2) % 3];
    let side = |from: DVec3, to: DVec3| {
        let area = from[across] * to[up] - from[up] * to[across];
        let deciding = [area, from[up] - to[up], to[across] - from[across]].into_iter().find(|&term| term != 0.0);
        deciding.map(|term| term.signum() as i32)
    };
    let first = side(a, b)?;
    (side(b, c)? == first && side(c, a)? == first).then_some(first)
}
