//! Closes *seams of rounding*: the open edges that are left where a program computed one vertex twice, and got numbers
//! that differ in their last bits. A cylinder often has one, since the sine of 2π is not quite 0.

use crate::geometry::{RoundedPoint, first_at_each_place, rounding_error};
use crate::inspect::shells::Topology;
use crate::inspect::surface::Surface;

impl<'a> Topology<'a> {
    /// The ends of open edges are one vertex wherever only rounding sets them apart.
    pub fn with_seams_closed(surface: Surface<'a>) -> Self {
        let topology = Self::of(surface);
        let (vertices, points) = topology.ends_of_open_edges();
        let firsts = first_at_each_place(&points);
        if firsts.iter().copied().eq(0..firsts.len() as u32) {
            return topology;
        }
        let mut surface = topology.surface;
        let mut replacements = Vec::from_iter(0..surface.scene.positions.len() as u32);
        for (&vertex, first) in vertices.iter().zip(firsts) {
            replacements[vertex as usize] = vertices[first as usize];
        }
        for vertex in surface.vertices.as_flattened_mut() {
            *vertex = replacements[*vertex as usize];
        }
        Self::of(surface)
    }

    /// Each vertex once, and where it is.
    fn ends_of_open_edges(&self) -> (Vec<u32>, Vec<RoundedPoint>) {
        let scene = self.surface.scene;
        let mut is_listed = vec![false; scene.positions.len()];
        let mut ends = (Vec::new(), Vec::new());
        for [half] in &self.faults.open {
            for vertex in [half.from, half.to] {
                if std::mem::replace(&mut is_listed[vertex as usize], true) {
                    continue;
                }
                let magnitude = self.shell_at(half.triangle).bounds.magnitude();
                let rounding = rounding_error(magnitude.into(), scene.file_precision);
                let face_size = self.surface.bounds(half.triangle as usize).size().max_element();
                ends.0.push(vertex);
                ends.1.push(RoundedPoint::new(scene.position(vertex).into(), rounding, face_size.into()));
            }
        }
        ends
    }
}
