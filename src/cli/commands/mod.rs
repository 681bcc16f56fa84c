//! Each command has a file here, with its own flags and its `run` function.

pub(super) mod bench;
pub(super) mod bsp;
pub(super) mod check;
pub(super) mod compare;
pub(super) mod info;
pub(super) mod lesson;
pub(super) mod pick;
pub(super) mod render;
pub(super) mod viewer;
