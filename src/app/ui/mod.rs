//! Lays out and draws the state. Nothing here changes it.

mod caption;
mod labels;
mod layout;
mod messages;
mod overlay;
mod panels;
mod picture;
mod plot;
mod status;
mod text;
mod theme;

use ratatui::buffer::Buffer;
use ratatui::layout::Margin;

pub(super) use layout::lay_out;
pub(super) use messages::wording;

use super::model::{Screen, State};
use crate::cells::ColorDepth;
use crate::terminal::{self, PixelLayer};

/// Draws the screen's cells, and returns the images in real pixels that go over them.
pub(super) fn draw(state: &State, buffer: &mut Buffer) -> PixelLayer {
    let screen = &state.screen;
    let layout = &screen.layout;
    let mut layer = PixelLayer::default();
    picture::draw(state, buffer, &mut layer);
    for place in &layout.panels {
        panels::draw(state, place, buffer, &mut layer);
    }
    if let Some(legend) = state.legend().filter(|_| !layout.legend.is_empty()) {
        legend.draw_row(screen.format(), layout.legend.inner(Margin::new(1, 0)), buffer);
    }
    caption::draw_playback(state, layout.playback, buffer);
    caption::draw_lesson(state, layout.lesson, buffer);
    status::draw(state, layout.status, buffer);
    if let Some(overlay) = screen.overlay.as_ref() {
        layer.leave_to_text(overlay::draw(overlay, state, buffer));
    }
    suit_the_terminal(screen, buffer);
    layer
}

fn suit_the_terminal(screen: &Screen, buffer: &mut Buffer) {
    let format = screen.format();
    if format.is_on_light() {
        theme::suit_a_light_terminal(buffer);
    }
    if screen.is_ascii() {
        terminal::to_ascii(buffer, screen.charset);
    }
    if format.colours == ColorDepth::None {
        terminal::drop_colours(buffer);
    }
}
