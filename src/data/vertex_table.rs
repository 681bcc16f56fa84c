//! A hash table that finds a vertex by its position.
//!
//! A large model's table is far larger than the caches. So it uses open addressing with linear probing, which can be
//! prefetched: a position's hash tells which slot will be read.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec3};

use crate::memory::LargeVec;
use crate::simd::prefetch;

/// The table holds only the vertices' indices. The caller keeps their positions.
#[derive(Default)]
pub(crate) struct VertexTable {
    /// At least a third of the slots are empty.
    slots: LargeVec<Slot>,
    count: usize,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Slot {
    /// The hash is zero in an empty slot.
    hash: u32,
    vertex: u32,
}

impl VertexTable {
    /// Returns the first vertex that was seen at a position. If there has been none, `vertex` becomes that vertex.
    /// `is_there` says whether the vertex with a given index is at the position.
    #[inline(always)]
    pub fn original(&mut self, vertex: u32, PositionHash(hash): PositionHash, is_there: impl Fn(u32) -> bool) -> u32 {
        self.reserve(1);
        let slot = find(&mut self.slots, hash, is_there);
        if slot.hash == 0 {
            *slot = Slot { hash, vertex };
            self.count += 1;
        }
        slot.vertex
    }

    #[inline(always)]
    pub fn prefetch(&self, PositionHash(hash): PositionHash) {
        if let Some(slot) = self.slots.get(home_of(hash, self.slots.len())) {
            prefetch(slot);
        }
    }

    /// Forgets every vertex, and keeps the memory.
    pub fn clear(&mut self) {
        bytemuck::fill_zeroes(&mut self.slots);
        self.count = 0;
    }

    #[inline]
    pub fn reserve(&mut self, more: usize) {
        if 3 * (self.count + more) > 2 * self.slots.len() {
            self.grow(2 * (self.count + more).max(3 * self.count / 2));
        }
    }

    #[cold]
    fn grow(&mut self, length: usize) {
        let old = std::mem::replace(&mut self.slots, LargeVec::zeroed(length));
        for &slot in old.iter().filter(|slot| slot.hash != 0) {
            *find(&mut self.slots, slot.hash, |_| false) = slot;
        }
    }
}

/// Returns the slot of the wanted vertex, or else the empty slot where it belongs.
#[inline(always)]
fn find(slots: &mut [Slot], hash: u32, is_wanted: impl Fn(u32) -> bool) -> &mut Slot {
    let mut index = home_of(hash, slots.len());
    while slots[index].hash != 0 && !(slots[index].hash == hash && is_wanted(slots[index].vertex)) {
        index = if index + 1 == slots.len() { 0 } else { index + 1 };
    }
    &mut slots[index]
}

#[inline(always)]
fn home_of(hash: u32, slots: usize) -> usize {
    ((u64::from(hash) * slots as u64) >> u32::BITS) as usize
}

/// The hash of a position. It is never zero, which marks an empty slot.
#[derive(Clone, Copy)]
pub(crate) struct PositionHash(u32);

impl From<Vec3> for PositionHash {
    #[inline(always)]
    fn from(position: Vec3) -> Self {
        Self((position_hash(position) >> u32::BITS) as u32 | 1)
    }
}

/// A position that an `f32` holds exactly gets the same hash as that `f32`.
impl From<DVec3> for PositionHash {
    #[inline]
    fn from(position: DVec3) -> Self {
        let rounded = position.as_vec3();
        let remainder = (position - rounded.as_dvec3()).as_vec3();
        if remainder == Vec3::ZERO {
            return rounded.into();
        }
        Self((Self::from(rounded).0 ^ Self::from(remainder).0.rotate_left(16)) | 1)
    }
}

#[inline]
pub(crate) fn position_hash(position: Vec3) -> u64 {
    // Adding zero turns −0 into +0, which it equals.
    let Vec3 { x, y, z } = position + 0.0;
    let first_two = scramble(u64::from(x.to_bits()) << 32 | u64::from(y.to_bits()));
    scramble(first_two ^ u64::from(z.to_bits()))
}

/// Mixes the bits of a word into a hash, by folding a wide product in half.
#[inline]
pub(crate) fn scramble(bits: u64) -> u64 {
    let product = u128::from(bits ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_position_keeps_its_first_vertex_as_the_table_grows() {
        let position = |vertex: u32| DVec3::new(f64::from(vertex % 1000), if vertex < 1000 { 0.0 } else { -0.0 }, 1.0);
        let mut table = VertexTable::default();
        for vertex in 0..3000 {
            assert_eq!(
                table.original(vertex, position(vertex).into(), |known| position(known) == position(vertex)),
                vertex % 1000
            );
        }
    }
}
