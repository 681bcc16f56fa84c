//! Stores the normals that evaluation generates for the triangles to which the file gave none.

use crate::data::PackedNormal;
use crate::memory::LargeVec;
use crate::simd::prefetch_at;

/// The generated normals. Most of a scan is smooth, and there one normal serves all the corners at a vertex.
#[derive(Debug, Default)]
pub(crate) struct GeneratedNormals {
    pub at_vertices: LargeVec<PackedNormal>,
    /// The triangles that touch a crease. Each has three normals of its own in `at_creases`, at its rank in this set.
    pub creased: IndexSet,
    pub at_creases: LargeVec<[PackedNormal; 3]>,
}

/// A bit set that can count its members before any index. That *rank* indexes a table which has rows only for members.
#[derive(Debug, Default)]
pub(crate) struct IndexSet {
    words: Vec<Word>,
    len: usize,
}

#[derive(Clone, Copy, Debug)]
struct Word {
    members: u32,
    members_before: u32,
}

impl IndexSet {
    pub const WORD_BITS: usize = u32::BITS as usize;

    /// Index `i` is a member if bit `i % 32` of word `i / 32` is set.
    pub fn from_bits(words: impl IntoIterator<Item = u32>) -> Self {
        let mut set = Self::default();
        for members in words {
            set.words.push(Word { members, members_before: set.len as u32 });
            set.len += members.count_ones() as usize;
        }
        set
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn contains(&self, index: usize) -> bool {
        self.words[index / Self::WORD_BITS].members >> (index % Self::WORD_BITS) & 1 == 1
    }

    /// Returns the number of smaller members, or `None` if the index is not a member.
    #[inline(always)]
    pub fn rank(&self, index: usize) -> Option<usize> {
        if self.contains(index) { Some(self.members_before(index)) } else { None }
    }

    #[inline(always)]
    pub fn members_before(&self, index: usize) -> usize {
        let Word { members, members_before } = self.words[index / Self::WORD_BITS];
        let earlier = members & !(u32::MAX << (index % Self::WORD_BITS));
        (members_before + earlier.count_ones()) as usize
    }

    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        prefetch_at(&self.words, [(index / Self::WORD_BITS) as u32]);
    }

    /// Lists the members in ascending order.
    pub fn members(&self) -> Vec<u32> {
        let mut members = Vec::with_capacity(self.len);
        for (first, word) in (0..).step_by(Self::WORD_BITS).zip(&self.words) {
            let mut bits = word.members;
            while bits != 0 {
                members.push(first + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
        members
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_member_is_ranked_by_how_many_come_before_it() {
        let set = IndexSet::from_bits([0b101 | 1 << 31, 0, 0b10]);
        assert_eq!((set.members(), set.len()), (vec![0, 2, 31, 65], 4));
        assert_eq!(
            [0, 1, 2, 31, 32, 65].map(|index| set.rank(index)),
            [Some(0), None, Some(1), Some(2), None, Some(3)]
        );
    }
}
