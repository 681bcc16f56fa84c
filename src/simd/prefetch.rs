//! Asks for memory ahead of its use. A large model is far larger than the caches, and a read that misses them all
//! takes as long as hundreds of sums.

const CACHE_LINE: usize = 64;

/// Starts to bring a value into the cache, and does not wait for it.
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T) {
    prefetch_address(value);
}

/// Prefetches a table's entries at some indices. One that is beyond its end does no harm.
#[inline(always)]
pub(crate) fn prefetch_at<T, const N: usize>(table: &[T], indices: [u32; N]) {
    if table.is_empty() {
        return;
    }
    for index in indices {
        prefetch_address(table.as_ptr().wrapping_add(index as usize));
    }
}

#[inline(always)]
fn prefetch_address<T>(address: *const T) {
    let first = address.cast::<u8>();
    for offset in (0..size_of::<T>()).step_by(CACHE_LINE) {
        prefetch_line(first.wrapping_add(offset));
    }
    // In an array of such values, some reach into one more line.
    if !size_of::<T>().is_power_of_two() && !size_of::<T>().is_multiple_of(CACHE_LINE) {
        prefetch_line(first.wrapping_add(size_of::<T>() - 1));
    }
}

#[inline(always)]
#[cfg(target_arch = "x86_64")]
#[expect(unsafe_code, reason = "an SSE instruction that has no safe wrapper")]
fn prefetch_line(address: *const u8) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: every x86-64 processor has SSE, and a prefetch changes nothing and cannot fault.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}

#[cfg(not(target_arch = "x86_64"))]
fn prefetch_line(_: *const u8) {}

/// Each item with one that comes well after it, or with the last. What that one leads to is worth prefetching.
#[inline(always)]
pub(crate) fn looking_ahead<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    const DISTANCE: usize = 48;
    items.iter().enumerate().map(|(index, item)| (item, &items[(index + DISTANCE).min(items.len() - 1)]))
}
