//! A system without `ulimit`.

use super::ending::MemoryLimit;

pub(in crate::cli) fn prepare() {}

pub(super) fn memory_limit() -> Option<MemoryLimit> {
    None
}

pub(in crate::cli) fn fits_in_stdout(_bytes: usize) -> bool {
    true
}
