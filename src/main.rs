//! The `hither` command.

use std::alloc::{GlobalAlloc, Layout, System};

fn main() -> std::process::ExitCode {
    hither::__main()
}

/// The system's allocator, but a refusal ends the command with one line and the terminal restored. Rust would abort,
/// and has no stable hook for that.
struct ExitingAllocator;

#[global_allocator]
static ALLOCATOR: ExitingAllocator = ExitingAllocator;

// SAFETY: Each method hands its arguments to `System` unchanged, and returns its result or never returns.
#[allow(unsafe_code, unsafe_op_in_unsafe_fn, reason = "only an allocator can learn that memory has run out")]
unsafe impl GlobalAlloc for ExitingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(System.alloc(layout))
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(System.alloc_zeroed(layout))
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        granted(System.realloc(block, layout, new_size))
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        System.dealloc(block, layout);
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { hither::__exit_for_lack_of_memory() } else { block }
}
