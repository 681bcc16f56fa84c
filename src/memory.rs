//! Large arrays on transparent huge pages.
//!
//! A page fault costs more than filling the page, and scattered reads miss the TLB. Linux has *huge pages*, each as
//! large as 512 ordinary ones, but most systems give them only when asked. An allocator that asks for them everywhere
//! also holds on to freed memory, which raises the peak; see docs/performance.md.

use std::alloc::{Layout, handle_alloc_error};
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};
use memmap2::MmapMut;

const HUGE_PAGE: usize = 2 << 20;

/// A growable array that is aligned to a cache line.
pub(crate) struct LargeVec<T> {
    /// The storage is all zeros beyond the last element.
    storage: Storage,
    length: usize,
    element: PhantomData<T>,
}

enum Storage {
    Heap(Vec<CacheLine>),
    Mapped(MmapMut),
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

impl<T: Pod> LargeVec<T> {
    pub fn zeroed(length: usize) -> Self {
        Self { storage: Storage::zeroed(length * size_of::<T>()), length, element: PhantomData }
    }

    pub fn filled(value: T, length: usize) -> Self {
        let mut array = Self::zeroed(length);
        array.fill(value);
        array
    }

    /// Makes room for `more` elements. Room that is never used takes no memory.
    #[inline]
    pub fn reserve(&mut self, more: usize) {
        let needed = (self.length + more) * size_of::<T>();
        if needed > self.storage.bytes().len() {
            self.move_to(needed.max(2 * self.storage.bytes().len()));
        }
    }

    /// Returns how many more elements fit before the array has to move.
    pub fn spare_room(&self) -> usize {
        self.storage.bytes().len() / size_of::<T>() - self.length
    }

    #[cold]
    fn move_to(&mut self, bytes: usize) {
        let used = self.length * size_of::<T>();
        let mut storage = Storage::zeroed(bytes);
        storage.bytes_mut()[..used].copy_from_slice(&self.storage.bytes()[..used]);
        self.storage = storage;
    }

    /// Adds `more` zeroed elements, and returns them to be filled.
    #[inline]
    pub fn extend_zeroed(&mut self, more: usize) -> &mut [T] {
        self.reserve(more);
        let first = self.length;
        self.length += more;
        &mut self[first..]
    }

    #[inline]
    pub fn push(&mut self, value: T) {
        self.extend_zeroed(1)[0] = value;
    }

    pub fn truncate(&mut self, length: usize) {
        bytemuck::fill_zeroes(&mut self[length..]);
        self.length = length;
    }
}

impl Storage {
    fn zeroed(bytes: usize) -> Self {
        match huge_pages(bytes) {
            Some(pages) => Self::Mapped(pages),
            None => Self::Heap(zeroed_vec(bytes.div_ceil(size_of::<CacheLine>()))),
        }
    }

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Heap(lines) => bytemuck::cast_slice(lines),
            Self::Mapped(pages) => pages,
        }
    }

    #[inline(always)]
    fn bytes_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Heap(lines) => bytemuck::cast_slice_mut(lines),
            Self::Mapped(pages) => pages,
        }
    }
}

/// Fails as any allocation does if memory is short, where bytemuck's own function would panic.
fn zeroed_vec<T: Zeroable>(length: usize) -> Vec<T> {
    let layout = || Layout::array::<T>(length).unwrap_or(Layout::new::<T>());
    bytemuck::try_zeroed_vec(length).unwrap_or_else(|()| handle_alloc_error(layout()))
}

/// Returns `None` if the array is so small that it would waste much of a huge page.
fn huge_pages(bytes: usize) -> Option<MmapMut> {
    if bytes < HUGE_PAGE {
        return None;
    }
    let pages = MmapMut::map_anon(bytes.next_multiple_of(HUGE_PAGE)).ok()?;
    // If the advice is refused, ordinary pages serve too.
    #[cfg(target_os = "linux")]
    pages.advise(memmap2::Advice::HugePage).ok();
    Some(pages)
}

impl<T: Pod> Deref for LargeVec<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.storage.bytes()[..self.length * size_of::<T>()])
    }
}

impl<T: Pod> DerefMut for LargeVec<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.storage.bytes_mut()[..self.length * size_of::<T>()])
    }
}

impl<T: Pod> Clone for LargeVec<T> {
    fn clone(&self) -> Self {
        let mut copy = Self::zeroed(self.length);
        copy.copy_from_slice(self);
        copy
    }
}

impl<T: Pod> Default for LargeVec<T> {
    fn default() -> Self {
        Self::zeroed(0)
    }
}

impl<T> std::fmt::Debug for LargeVec<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "LargeVec({})", self.length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_array_of_any_size_is_zeroed_aligned_and_keeps_what_is_written() {
        for length in [0, 1, 17, HUGE_PAGE / 12, HUGE_PAGE / 12 + 1] {
            let mut array = LargeVec::<[u32; 3]>::zeroed(length);
            assert_eq!((array.len(), array.as_ptr().addr() % 64), (length, 0));
            assert!(array.iter().all(|&element| element == [0; 3]));
            array.fill([1, 2, 3]);
            assert!(array.iter().all(|&element| element == [1, 2, 3]));
        }
    }

    #[test]
    fn growing_keeps_every_element_and_adds_zeros_even_where_others_were() {
        let mut array = LargeVec::default();
        for number in 0..HUGE_PAGE as u32 {
            array.push(number);
        }
        assert!(array.iter().copied().eq(0..HUGE_PAGE as u32));
        array.truncate(2);
        array.extend_zeroed(2);
        assert_eq!(*array, [0, 1, 0, 0]);
    }
}
