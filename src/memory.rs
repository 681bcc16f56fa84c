//! Arrays that are large enough for the pages under them to matter.
//!
//! Touching a fresh page costs more than filling it, and so does finding a page whose address the processor has
//! forgotten. Linux has *huge pages*, each as large as 512 others, but most systems give them only when asked.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};
use memmap2::MmapMut;

const HUGE_PAGE: usize = 2 << 20;

/// Of a fixed length, and aligned to a cache line.
pub(crate) struct LargeArray<T> {
    storage: Storage,
    bytes: usize,
    element: PhantomData<T>,
}

enum Storage {
    Heap(Vec<CacheLine>),
    Mapped(MmapMut),
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

impl<T: Pod> LargeArray<T> {
    pub fn zeroed(length: usize) -> Self {
        let bytes = length * size_of::<T>();
        let storage = match huge_pages(bytes) {
            Some(pages) => Storage::Mapped(pages),
            None => Storage::Heap(bytemuck::zeroed_vec(bytes.div_ceil(size_of::<CacheLine>()))),
        };
        Self { storage, bytes, element: PhantomData }
    }

    pub fn filled(value: T, length: usize) -> Self {
        let mut array = Self::zeroed(length);
        array.fill(value);
        array
    }
}

/// None if so few bytes would waste much of a page.
fn huge_pages(bytes: usize) -> Option<MmapMut> {
    if bytes < HUGE_PAGE {
        return None;
    }
    let pages = MmapMut::map_anon(bytes.next_multiple_of(HUGE_PAGE)).ok()?;
    // Small pages serve too.
    #[cfg(target_os = "linux")]
    pages.advise(memmap2::Advice::HugePage).ok();
    Some(pages)
}

impl<T: Pod> Deref for LargeArray<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        let bytes: &[u8] = match &self.storage {
            Storage::Heap(lines) => bytemuck::cast_slice(lines),
            Storage::Mapped(pages) => pages,
        };
        bytemuck::cast_slice(&bytes[..self.bytes])
    }
}

impl<T: Pod> DerefMut for LargeArray<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        let bytes: &mut [u8] = match &mut self.storage {
            Storage::Heap(lines) => bytemuck::cast_slice_mut(lines),
            Storage::Mapped(pages) => pages,
        };
        bytemuck::cast_slice_mut(&mut bytes[..self.bytes])
    }
}

impl<T: Pod> Default for LargeArray<T> {
    fn default() -> Self {
        Self::zeroed(0)
    }
}

impl<T: Pod> std::fmt::Debug for LargeArray<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "LargeArray({})", self.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_array_of_any_size_is_zeroed_aligned_and_keeps_what_is_written() {
        for length in [0, 1, 17, HUGE_PAGE / 12, HUGE_PAGE / 12 + 1] {
            let mut array = LargeArray::<[u32; 3]>::zeroed(length);
            assert_eq!((array.len(), array.as_ptr().addr() % 64), (length, 0));
            assert!(array.iter().all(|&element| element == [0; 3]));
            array.fill([1, 2, 3]);
            assert!(array.iter().all(|&element| element == [1, 2, 3]));
        }
    }
}
