//! Draws the state. Nothing here changes it.

mod caption;
mod gizmo;
mod overlay;
pub(super) mod pencil;
mod picture;
mod region;
mod status;
pub(super) mod theme;

use ratatui::buffer::Buffer;

pub(super) use caption::caption_height;
pub(super) use overlay::help_pages;
pub(super) use region::Region;

use super::layout::Layout;
use super::panels;
use super::state::State;
use crate::cells::{ColorDepth, Glyphs};
use crate::terminal::{self, Charset};

pub(super) fn draw(state: &State, buffer: &mut Buffer) {
    let layout = Layout::of(state);
    picture::draw(state, &layout, buffer);
    layout.panels.iter().for_each(|&place| panels::draw(state, place, buffer));
    caption::draw(state, layout.caption, buffer);
    status::draw(state, layout.status, buffer);
    overlay::draw(state, buffer);

    if state.format.is_on_light() {
        theme::suit_a_light_terminal(buffer);
    }
    if state.charset == Charset::Ascii || state.format.usable_glyphs() == Glyphs::Ascii {
        terminal::to_ascii(buffer, state.charset);
    }
    if state.format.colours == ColorDepth::None {
        terminal::drop_colours(buffer);
    }
}

/// Breaks text into lines at its spaces. Layout needs their number before anything is drawn.
fn wrapped(text: &str, width: usize) -> Vec<String> {
    let options = textwrap::Options::new(width.max(1)).word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(text, options).into_iter().map(Into::into).collect()
}
