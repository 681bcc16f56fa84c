//! A quick hash. Sums of it stand in for sets of edges and vertices, which would take much memory.

/// Spreads each bit over the whole word, by folding a wide product in half.
#[inline]
pub(super) fn scramble(bits: u64) -> u64 {
    let product = u128::from(bits ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}
