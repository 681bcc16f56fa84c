//! The viewer: `event → Action → update(state) → draw(state)`.
//!
//! Updating and drawing do no I/O and never wait. Whatever takes time, the [`State`](state::State) only *wants*: the
//! `runtime` reads those wants after each update, and hands them to workers whose outcomes come back as updates.

mod action;
mod command_line;
mod draw;
mod inspect;
mod keymap;
mod lab;
mod layout;
pub(crate) mod lessons;
mod list;
mod mouse;
mod narration;
mod navigation;
mod object_browser;
mod panels;
mod playback;
mod runtime;
mod selection;
mod shelf;
mod state;
#[cfg(test)]
mod tests;
mod tree_browser;
mod update;
mod work;

pub(crate) use command_line::Bookmark;
pub(crate) use panels::Panel;
pub(crate) use runtime::{Ending, Failure, run};
pub(crate) use shelf::{Entry, Reloading};

use crate::cells::CellFormat;
use crate::render::Preset;
use crate::terminal::{Capabilities, RateLimits};

/// All that the command line says about the viewer.
pub(crate) struct Config {
    /// The models that the user can step through, and the one to begin with.
    pub entries: Vec<Entry>,
    pub first: usize,
    pub reloading: Reloading,
    pub preset: Preset,
    pub panels: Vec<Panel>,
    pub format: CellFormat,
    /// Overrides what the terminal says.
    pub cell_aspect: Option<f64>,
    pub capabilities: Capabilities,
    pub caps: RateLimits,
    /// Spells the command that brings a view back.
    pub command_line: fn(&Bookmark) -> String,
}
