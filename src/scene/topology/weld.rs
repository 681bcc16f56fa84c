//! Joins vertices that lie at one place, so that faces which meet there are neighbours.
//!
//! Exporters repeat a vertex along every seam of a texture, and tobj repeats one in each model that uses it. Only a
//! vertex on the *rim* of a surface can have such a twin, so only those are looked up, and a scan has almost none.

use glam::Vec3;
use hashbrown::HashTable;

use super::solid::scramble;

/// What the triangles around a vertex say about it.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage(u32);

impl Usage {
    pub fn mark_used(&mut self) {
        self.0 |= 1;
    }

    pub fn is_used(self) -> bool {
        self.0 != 0
    }

    fn is_on_rim(self) -> bool {
        self.0 > 1
    }
}

/// Around an inner vertex, each neighbour comes once after it and once before it, so their hashes cancel.
pub(super) fn usage(triangles: &[[u32; 3]], vertices: usize) -> Vec<Usage> {
    let mut usage = vec![Usage::default(); vertices];
    for corners in triangles {
        let hash = |corner: usize| (scramble(corners[corner].into()) as u32) << 1;
        let [a, b, c] = [hash(0), hash(1), hash(2)];
        for (vertex, balance) in
            [(corners[0], b.wrapping_sub(c)), (corners[1], c.wrapping_sub(a)), (corners[2], a.wrapping_sub(b))]
        {
            let Usage(sum) = &mut usage[vertex as usize];
            *sum = sum.wrapping_add(balance) | 1;
        }
    }
    usage
}

pub(super) fn weld(triangles: &mut [[u32; 3]], positions: &[Vec3], usage: Vec<Usage>) {
    let (mut known, mut has_twins) = (Twins::default(), false);
    let mut first_at_its_place = |(usage, vertex): (Usage, u32)| {
        let first = if usage.is_on_rim() {
            known.first_at(vertex, |vertex| positions[vertex as usize].as_dvec3())
        } else {
            vertex
        };
        has_twins |= first != vertex;
        first
    };
    let firsts: Vec<_> = usage.into_iter().zip(0..).map(&mut first_at_its_place).collect();
    if has_twins {
        triangles.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = firsts[*vertex as usize]);
    }
}

/// Finds a vertex by its position.
#[derive(Default)]
pub(super) struct Twins(HashTable<u32>);

impl Twins {
    /// The first vertex that was seen where this one is, which may be this one.
    pub fn first_at(&mut self, vertex: u32, position: impl Fn(u32) -> glam::DVec3) -> u32 {
        // Adding zero turns −0 into +0, which it equals.
        let hash = |&vertex: &u32| {
            (position(vertex) + 0.0).to_array().iter().fold(0, |hash, coordinate| scramble(hash ^ coordinate.to_bits()))
        };
        *self.0.entry(hash(&vertex), |&known| position(known) == position(vertex), hash).or_insert(vertex).get()
    }
}
