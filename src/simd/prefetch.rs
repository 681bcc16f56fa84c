//! Asks for memory ahead of its use. A large model is far larger than the caches, and a read that misses them all
//! takes as long as hundreds of sums.

/// Starts to bring a value into the cache, and does not wait for it.
#[inline(always)]
#[cfg(target_arch = "x86_64")]
#[expect(unsafe_code, reason = "an SSE instruction that has no safe wrapper")]
pub(crate) fn prefetch<T>(value: &T) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    for line in 0..size_of::<T>().div_ceil(64) {
        // SAFETY: every x86-64 processor has SSE, and a prefetch changes nothing and cannot fault.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast::<i8>().wrapping_add(line * 64)) }
    }
}

#[cfg(not(target_arch = "x86_64"))]
pub(crate) fn prefetch<T>(_: &T) {}

/// Prefetches a table's entries at some indices.
#[inline(always)]
pub(crate) fn prefetch_at<T, const N: usize>(table: &[T], indices: [u32; N]) {
    for index in indices {
        if let Some(entry) = table.get(index as usize) {
            prefetch(entry);
        }
    }
}

/// Each item with one that comes well after it, or with the last. What that one leads to is worth prefetching.
#[inline(always)]
pub(crate) fn looking_ahead<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    const DISTANCE: usize = 48;
    items.iter().enumerate().map(|(index, item)| (item, &items[(index + DISTANCE).min(items.len() - 1)]))
}
