//! The area of a mesh, and the volume that it encloses.

use rayon::prelude::*;

use super::solids::{about_centre, signed_volume};
use crate::scene::Scene;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measures {
    pub area: f64,
    /// What the faces enclose, if they are watertight.
    pub volume: Option<f64>,
}

impl Scene {
    pub fn measures(&self) -> Measures {
        let mut area = 0.0;
        let mut volume = 0.0;
        for index in 0..self.triangles.len() {
            area += triangle_area(self, index);
            volume += signed_volume(self, index);
        }
        let volume = volume.abs();
        let is_watertight = volume > 0.0 && is_closed(&self.triangles.corners);
        Measures { area, volume: if is_watertight { Some(volume) } else { None } }
    }
}

fn triangle_area(scene: &Scene, index: usize) -> f64 {
    let [a, b, c] = about_centre(scene, index);
    (b - a).cross(c - a).length() / 2.0
}

/// Whether each edge is run as often in one direction as in the other.
fn is_closed(triangles: &[[u32; 3]]) -> bool {
    let ascending = sorted_edges(triangles, |from, to| from < to);
    let descending = sorted_edges(triangles, |from, to| from > to);
    ascending == descending
}

/// The edges that are run in one direction, each as a number that does not depend on the direction.
fn sorted_edges(triangles: &[[u32; 3]], has_direction: impl Fn(u32, u32) -> bool) -> Vec<u64> {
    let mut edges = Vec::new();
    for &[a, b, c] in triangles {
        for [from, to] in [[a, b], [b, c], [c, a]] {
            if has_direction(from, to) {
                edges.push(u64::from(from.min(to)) << 32 | u64::from(from.max(to)));
            }
        }
    }
    edges.par_sort_unstable();
    edges
}
