//! All that differs between operating systems.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "portable.rs")]
mod chosen;

pub(super) use chosen::{HEARS_ANSWERS, capture_mouse, listen, output, release_mouse, stop_until_continued};
