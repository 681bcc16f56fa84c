//! What can be wrong with one face: it may have no area, or repeat another.

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::inspect::surface::Surface;
use crate::scene::topology::scramble;

/// A triangle's height over its length, above which it has a shape however coarse its coordinates are.
const FLATTEST_WITH_SHAPE: f64 = 0.01;

/// The triangles of one face of the file.
pub(super) type Face = Range<u32>;

pub(super) fn faces_of(surface: &Surface) -> Vec<Face> {
    let mut faces: Vec<Face> = Vec::new();
    for triangle in 0..surface.len() as u32 {
        match faces.last_mut() {
            Some(face) if surface.face(face.start as usize) == surface.face(triangle as usize) => face.end += 1,
            _ => faces.push(triangle..triangle + 1),
        }
    }
    faces
}

pub(super) fn degenerate_faces(faces: &[Face], surface: &Surface) -> Vec<Face> {
    let is_degenerate = |face: &Face| face.clone().all(|triangle| has_no_area(surface.corners(triangle as usize)));
    faces.par_iter().filter(|face| is_degenerate(face)).cloned().collect()
}

/// Or no more than narrowing its corners to `f32` may have given it.
fn has_no_area([a, b, c]: [DVec3; 3]) -> bool {
    let normal = (b - a).cross(c - a);
    let mut error = DVec3::ZERO;
    let mut longest_squared = 0.0;
    for (corner, opposite) in [(a, c - b), (b, a - c), (c, b - a)] {
        error += greatest_cross(corner.abs() * f64::from(f32::EPSILON), opposite.abs());
        longest_squared = opposite.length_squared().max(longest_squared);
    }
    normal.abs().cmple(error).all() && normal.length() <= longest_squared * FLATTEST_WITH_SHAPE
}

/// The most that each part of a cross product can be, whatever signs its factors' parts have.
fn greatest_cross(a: DVec3, b: DVec3) -> DVec3 {
    DVec3::new(a.y * b.z + a.z * b.y, a.z * b.x + a.x * b.z, a.x * b.y + a.y * b.x)
}

/// Those that have the corners of an earlier face of their object, in any order.
pub(super) fn duplicate_faces(faces: &[Face], surface: &Surface) -> Vec<Face> {
    let identity = |index: usize| {
        let Range { start, end } = faces[index];
        let mut vertices = SmallVec::<[u32; 6]>::from(surface.vertices[start as usize..end as usize].as_flattened());
        vertices.sort_unstable();
        vertices.dedup();
        (surface.objects[start as usize], vertices)
    };
    let hash_of = |index: usize| {
        let (object, vertices) = identity(index);
        vertices.iter().fold(scramble(object.0.into()), |hash, &vertex| scramble(hash ^ u64::from(vertex)))
    };
    let mut hashed: Vec<_> = (0..faces.len()).into_par_iter().map(|index| (hash_of(index), index)).collect();
    hashed.par_sort_unstable();

    let mut duplicates = Vec::new();
    for pair in hashed.windows(2) {
        let [(earlier_hash, earlier), (hash, index)] = [pair[0], pair[1]];
        if hash == earlier_hash && identity(index) == identity(earlier) {
            duplicates.push(faces[index].clone());
        }
    }
    duplicates
}
