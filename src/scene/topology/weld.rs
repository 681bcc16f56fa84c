//! Joins vertices that lie at one place, so that faces which meet there are neighbours.
//!
//! Exporters repeat a vertex along every seam of a texture, and tobj repeats one in each model that uses it. Only a
//! vertex on the boundary of a surface can have such a duplicate, so only those are looked up, and a scan has almost
//! none.

use glam::{DVec3, Vec3};
use hashbrown::HashTable;

use super::hash::scramble;

/// A checksum of a vertex's *one-ring*: its neighbours in the triangles around it.
///
/// Around an interior vertex, each neighbour comes once after it and once before it, so their hashes cancel. The hashes
/// are even, which leaves the lowest bit to say that the vertex is used at all.
#[derive(Clone, Copy, Default)]
pub(crate) struct OneRing(u32);

impl OneRing {
    #[cfg(feature = "cli")]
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
}

pub(crate) fn one_rings(triangles: &[[u32; 3]], vertex_count: usize) -> Vec<OneRing> {
    let mut rings = vec![OneRing::default(); vertex_count];
    for &[a, b, c] in triangles {
        let hash_a = even_hash(a);
        let hash_b = even_hash(b);
        let hash_c = even_hash(c);
        rings[a as usize].add_triangle(hash_b, hash_c);
        rings[b as usize].add_triangle(hash_c, hash_a);
        rings[c as usize].add_triangle(hash_a, hash_b);
    }
    rings
}

fn even_hash(vertex: u32) -> u32 {
    (scramble(vertex.into()) as u32) << 1
}

/// Makes the triangles use the first vertex at each place, and none of its duplicates.
pub(crate) fn weld(triangles: &mut [[u32; 3]], positions: &[Vec3], rings: Vec<OneRing>) {
    let originals = originals(positions, rings);
    let has_duplicates = originals.iter().zip(0..).any(|(&original, vertex)| original != vertex);
    if has_duplicates {
        for vertex in triangles.as_flattened_mut() {
            *vertex = originals[*vertex as usize];
        }
    }
}

/// The same for vertices that are on no boundary, as where two closed parts touch.
#[cfg(feature = "cli")]
pub(super) fn weld_everywhere(triangles: &mut [[u32; 3]], positions: &[Vec3]) {
    let mut rings = vec![OneRing::default(); positions.len()];
    for &vertex in triangles.as_flattened() {
        rings[vertex as usize] = OneRing::BOUNDARY;
    }
    weld(triangles, positions, rings);
}

/// For each vertex, the one that it duplicates, or itself. Collecting them reuses the memory of the rings.
fn originals(positions: &[Vec3], rings: Vec<OneRing>) -> Vec<u32> {
    let position = |vertex: u32| positions[vertex as usize].as_dvec3();
    let mut table = VertexTable::default();
    let vertices = rings.into_iter().zip(0..);
    vertices
        .map(|(ring, vertex)| if ring.is_on_boundary() { table.original(vertex, position) } else { vertex })
        .collect()
}

/// Finds a vertex by its position. It holds only their numbers, and is told their positions when it needs them.
#[derive(Default)]
pub(crate) struct VertexTable(HashTable<u32>);

impl VertexTable {
    /// The first vertex that was seen where this one is, which may be this one.
    pub fn original(&mut self, vertex: u32, position: impl Fn(u32) -> DVec3) -> u32 {
        let hash = |&vertex: &u32| position_hash(position(vertex));
        let is_at_same_place = |&known: &u32| position(known) == position(vertex);
        let entry = self.0.entry(hash(&vertex), is_at_same_place, hash);
        *entry.or_insert(vertex).get()
    }
}

#[inline]
fn position_hash(position: DVec3) -> u64 {
    let mut hash = 0;
    // Adding zero turns −0 into +0, which it equals.
    for coordinate in (position + 0.0).to_array() {
        hash = scramble(hash ^ coordinate.to_bits());
    }
    hash
}
