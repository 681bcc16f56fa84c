//! The terminal code that differs between operating systems.

#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(not(unix), path = "portable.rs")]
mod chosen;

pub(crate) use chosen::Listeners;
pub(super) use chosen::{
    Dialogue, HEARS_ANSWERS, allow_background_output, can_suspend, disable_reports, enable_reports, is_in_foreground,
    is_still_raw, output, stop_for_the_terminal, suspend,
};
