//! The viewer: `event → Action → update → draw`.
//!
//! `input` turns an event into actions, `model` applies them, and `ui` draws the result. None of the three does I/O or
//! waits. The model only says which slow jobs it *wants*, such as loads, frames, trees and saves. The `runtime` hands
//! those to the workers in `jobs`, whose outcomes come back as updates.

mod input;
mod jobs;
mod model;
mod runtime;
#[cfg(test)]
mod tests;
mod ui;
mod viewer;

pub(crate) use model::{Bookmark, Config, Entry, GlyphChoice, LESSONS, Lesson, Panel, Reloading};
pub(crate) use runtime::{Ending, ViewerError, run};
