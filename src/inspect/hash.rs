//! Hashes that stand in for sets of edges and vertices, which would take much memory.

use glam::Vec3;

use crate::data::{position_hash, scramble};
use crate::memory::LargeVec;
use crate::scene::Scene;
use crate::simd::prefetch;

/// Hashes a triangle's three directed edges, by the positions of their ends and not by their indices.
///
/// The hash is the triangle's signed area, after each corner has been sent to a random point of a plane. So an edge
/// that is traversed both ways cancels in a sum. The sum over some faces is a hash of their boundary: it is zero for a
/// closed surface, and changes sign if the faces are turned over.
#[inline]
pub(crate) fn boundary_hash([a, b, c]: [Vec3; 3]) -> u64 {
    let [ax, ay] = random_point(a);
    let [bx, by] = random_point(b);
    let [cx, cy] = random_point(c);
    let one_way = bx.wrapping_sub(ax).wrapping_mul(cy.wrapping_sub(ay));
    let other_way = cx.wrapping_sub(ax).wrapping_mul(by.wrapping_sub(ay));
    one_way.wrapping_sub(other_way)
}

/// Sums [`boundary_hash`] over some of a scene's triangles.
#[inline]
pub(crate) fn boundary_of(scene: &Scene, triangles: impl Iterator<Item = usize>) -> i64 {
    triangles.map(|index| boundary_hash(scene.triangle(index))).fold(0, u64::wrapping_add) as i64
}

#[inline]
fn random_point(position: Vec3) -> [u64; 2] {
    let across = position_hash(position);
    [across, scramble(across)]
}

/// A blocked Bloom filter: a set of hashes that may give false positives. Each hash sets four bits of a single word.
pub(crate) struct BloomFilter {
    words: LargeVec<u64>,
}

impl BloomFilter {
    pub fn new(bits: usize) -> Self {
        Self { words: LargeVec::zeroed(bits / 64 + 1) }
    }

    /// Returns whether the hash may have been in the set already.
    #[inline]
    pub fn insert(&mut self, hash: u32) -> bool {
        let was_there = self.may_contain(hash);
        let word = self.word_of(hash);
        self.words[word] |= Self::bits_of(hash);
        was_there
    }

    #[inline]
    pub fn may_contain(&self, hash: u32) -> bool {
        let bits = Self::bits_of(hash);
        self.words[self.word_of(hash)] & bits == bits
    }

    #[inline]
    pub fn prefetch(&self, hash: u32) {
        prefetch(&self.words[self.word_of(hash)]);
    }

    #[inline]
    fn word_of(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.words.len() as u64) >> u32::BITS) as usize
    }

    #[inline]
    fn bits_of(hash: u32) -> u64 {
        let mixed = hash.wrapping_mul(0x9e37_79b9);
        let bit_from = |shift: u32| 1 << (mixed >> shift & 63);
        bit_from(8) | bit_from(14) | bit_from(20) | bit_from(26)
    }
}
