//! Vertex welding: joins the vertices that have one position, so that the faces which meet there are neighbours.
//!
//! Exporters repeat a vertex along every UV seam. Only a vertex on the boundary of a surface can have such a duplicate,
//! so only boundary vertices are looked up, and a scan has almost none.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use crate::data::{VertexTable, scramble};
use crate::memory::LargeVec;
use crate::simd::{looking_ahead, prefetch_at};

/// A checksum of a vertex's *one-ring*: its neighbours in the triangles around it.
///
/// Around an interior vertex, each neighbour comes once after the vertex and once before it, so their hashes cancel.
/// The hashes are even, which leaves the lowest bit to say that the vertex is used at all.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct OneRing(u32);

impl OneRing {
    const BOUNDARY: Self = Self(u32::MAX);

    pub fn mark_used(&mut self) {
        self.0 |= 1;
    }

    pub fn is_used(self) -> bool {
        self.0 != 0
    }

    fn is_on_boundary(self) -> bool {
        self.0 > 1
    }

    fn add_triangle(&mut self, hash_of_next: u32, hash_of_previous: u32) {
        self.0 = self.0.wrapping_add(hash_of_next.wrapping_sub(hash_of_previous));
        self.mark_used();
    }

    fn merge(&mut self, other: Self) {
        self.0 = self.0.wrapping_add(other.0 & !1) | other.0 & 1;
    }
}

pub(crate) fn one_rings(triangles: &[[u32; 3]], vertex_count: usize) -> LargeVec<OneRing> {
    // Each thread needs a table of its own, so more than two would cost much memory.
    let (front, back) = triangles.split_at(triangles.len() / 2);
    let (mut rings, others) = rayon::join(|| partial_rings(front, vertex_count), || partial_rings(back, vertex_count));
    for (ring, &other) in rings.iter_mut().zip(&*others) {
        ring.merge(other);
    }
    rings
}

fn partial_rings(triangles: &[[u32; 3]], vertex_count: usize) -> LargeVec<OneRing> {
    let mut all = LargeVec::zeroed(vertex_count);
    let rings: &mut [OneRing] = &mut all;
    for (&[a, b, c], &later) in looking_ahead(triangles) {
        prefetch_at(rings, later);
        let hash_a = even_hash(a);
        let hash_b = even_hash(b);
        let hash_c = even_hash(c);
        rings[a as usize].add_triangle(hash_b, hash_c);
        rings[b as usize].add_triangle(hash_c, hash_a);
        rings[c as usize].add_triangle(hash_a, hash_b);
    }
    all
}

fn even_hash(vertex: u32) -> u32 {
    (scramble(vertex.into()) as u32) << 1
}

/// Makes the triangles use the first vertex at each position, and none of its duplicates.
pub(crate) fn weld(triangles: &mut [[u32; 3]], positions: &[Vec3], rings: &[OneRing]) {
    let mut table = VertexTable::default();
    // This table is only made when the first duplicate is found.
    let mut originals: Option<Vec<u32>> = None;
    for ((_, &position), vertex) in rings.iter().zip(positions).zip(0..).filter(|((ring, _), _)| ring.is_on_boundary())
    {
        let original = table.original(vertex, position.into(), |known| positions[known as usize] == position);
        if original != vertex {
            originals.get_or_insert_with(|| (0..rings.len() as u32).collect())[vertex as usize] = original;
        }
    }
    if let Some(originals) = originals {
        for vertex in triangles.as_flattened_mut() {
            *vertex = originals[*vertex as usize];
        }
    }
}

/// Welds as [`weld`] does, but also joins vertices that are on no boundary, as where two closed parts touch.
pub(crate) fn weld_everywhere(triangles: &mut [[u32; 3]], positions: &[Vec3]) {
    let mut rings = vec![OneRing::default(); positions.len()];
    for &vertex in triangles.as_flattened() {
        rings[vertex as usize] = OneRing::BOUNDARY;
    }
    weld(triangles, positions, &rings);
}
