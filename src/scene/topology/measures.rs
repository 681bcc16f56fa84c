//! The area of a mesh, and the volume that it encloses.

use std::collections::HashMap;

use glam::{DVec3, Vec3};

use super::hash::boundary_of;
use super::shells::{Shell, Shells};
use super::weld::weld_everywhere;
use crate::scene::{Run, Scene};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measures {
    pub area: f64,
    /// What the faces enclose, if they are watertight.
    pub volume: Option<f64>,
}

impl Scene {
    pub fn measures(&self) -> Measures {
        let area = (0..self.triangles.len()).fold(0.0, |area, index| area + triangle_area(self.triangle(index)));
        Measures { area, volume: enclosed_volume(self) }
    }
}

fn triangle_area(corners: [Vec3; 3]) -> f64 {
    let [a, b, c] = corners.map(DVec3::from);
    (b - a).cross(c - a).length() / 2.0
}

fn enclosed_volume(scene: &Scene) -> Option<f64> {
    // Twins enclose nothing between them. But where three faces lie in one place, one of them is needed.
    let has_twins = scene.triangles.runs.iter().any(|run| run.twin.is_some());
    let mut triangles = match closed_triangles(scene, |run| run.twin.is_none()) {
        None if has_twins => closed_triangles(scene, |_| true)?,
        without_twins => without_twins?,
    };
    weld_everywhere(&mut triangles, &scene.positions);
    let found = Shells::of(&triangles, &scene.positions)?;

    // A shell that stands free counts whichever way it is turned. One inside it is a cavity if it is turned otherwise.
    let mut volume = 0.0;
    for (shell, outermost) in found.shells.iter().zip(outermost_shells(&found, &triangles, &scene.positions)) {
        if !shell.is_flat() {
            volume += shell.volume * found.shells[outermost].volume.signum();
        }
    }
    if volume > 0.0 { Some(volume) } else { None }
}

/// Those of some runs, unless they have a boundary.
fn closed_triangles(scene: &Scene, is_included: impl Fn(&Run) -> bool) -> Option<Vec<[u32; 3]>> {
    let indices = || scene.triangles.runs.iter().filter(|run| is_included(run)).flat_map(|run| run.range());
    let boundary = boundary_of(scene, indices());
    if boundary == 0 { Some(indices().map(|index| scene.triangles.corners[index]).collect()) } else { None }
}

/// For each shell, the largest that holds it, or itself. If all are turned alike it makes no difference.
fn outermost_shells(found: &Shells, triangles: &[[u32; 3]], positions: &[Vec3]) -> Vec<usize> {
    let shells = &found.shells;
    let mut outermost: Vec<usize> = (0..shells.len()).collect();
    if shells.iter().all(|shell| shell.volume >= 0.0) || shells.iter().all(|shell| shell.volume <= 0.0) {
        return outermost;
    }
    for (Nesting { inner, outer }, winding_number) in winding_numbers(found, triangles, positions) {
        if winding_number != 0 && shells[outer].volume.abs() > shells[outermost[inner]].volume.abs() {
            outermost[inner] = outer;
        }
    }
    outermost
}

/// Two shells, by index.
#[derive(PartialEq, Eq, Hash)]
struct Nesting {
    inner: usize,
    outer: usize,
}

/// How often each shell winds around the anchor of each that would fit in it. Only around its inside is that not zero.
fn winding_numbers(found: &Shells, triangles: &[[u32; 3]], positions: &[Vec3]) -> HashMap<Nesting, i32> {
    let shells = &found.shells;
    let corners_of = |vertices: &[u32; 3]| vertices.map(|vertex| positions[vertex as usize].as_dvec3());
    // The rays go along z. Long triangles reach past many anchors along one of the other axes, but seldom along both.
    let sorted = [0, 1].map(|axis| SortedAnchors::along(axis, shells));

    let mut windings = HashMap::new();
    for (corners, &outer) in triangles.iter().map(corners_of).zip(&found.of_triangle) {
        let outer = outer as usize;
        let [by_x, by_y] = sorted.each_ref().map(|anchors| anchors.within(corners));
        for &inner in if by_x.len() < by_y.len() { by_x } else { by_y } {
            if inner != outer
                && shells[outer].bounds.encloses(shells[inner].bounds)
                && let Some(sign) = crossing_above(shells[inner].anchor, corners)
            {
                *windings.entry(Nesting { inner, outer }).or_insert(0) += sign;
            }
        }
    }
    windings
}

struct SortedAnchors {
    axis: usize,
    shells: Vec<usize>,
    coordinates: Vec<f64>,
}

impl SortedAnchors {
    fn along(axis: usize, all: &[Shell]) -> Self {
        let mut shells: Vec<usize> = (0..all.len()).collect();
        shells.sort_unstable_by(|&a, &b| all[a].anchor[axis].total_cmp(&all[b].anchor[axis]));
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

/// 1 if a ray along +z leaves through the triangle's front, −1 if through its back, and none if it misses.
fn crossing_above(from: DVec3, corners: [DVec3; 3]) -> Option<i32> {
    let [a, b, c] = corners.map(|corner| corner - from);
    let areas = DVec3::new(b.cross(c).z, c.cross(a).z, a.cross(b).z);
    let sign = if areas.min_element() > 0.0 {
        1
    } else if areas.max_element() < 0.0 {
        -1
    } else {
        return None;
    };
    let height = areas.dot(DVec3::new(a.z, b.z, c.z)) / areas.element_sum();
    if height > 0.0 { Some(sign) } else { None }
}
