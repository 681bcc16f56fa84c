//! What is laid over everything: the help, the command palette, or a few lines of text.

mod help;
mod palette;
mod window;

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use self::window::Window;
use super::text::wrapped;
use crate::app::input::commands_found;
use crate::app::input::keymap::key_for;
use crate::app::model::{Action, Overlay, PlaylistAction, Staleness, State};
use crate::terminal::Clipboard;

const WIDEST_TEXT: u16 = 120;
/// More than any screen holds.
const MOST_LINES: usize = 1000;

/// Returns the area that it covers.
pub(super) fn draw(overlay: &Overlay, state: &State, buffer: &mut Buffer) -> Rect {
    let screen = state.screen().size();
    match overlay {
        Overlay::Palette(palette) => palette::draw(palette, &commands_found(palette, state), buffer),
        Overlay::Help { pages_turned } => help::draw(*pages_turned, screen, buffer),
        Overlay::Warnings { staleness, warnings } => {
            let staleness = staleness.as_ref().map(explain);
            let paragraphs: Vec<_> = staleness.iter().chain(warnings).map(String::as_str).collect();
            draw_text("Warnings", &paragraphs, screen, buffer)
        }
        Overlay::CommandLine { command, clipboard } => {
            draw_text("This view", &[command, "", where_it_went(*clipboard)], screen, buffer)
        }
    }
}

fn where_it_went(clipboard: Clipboard) -> &'static str {
    match clipboard {
        Clipboard::Unknown => "It is on the clipboard if your terminal allows that, and is printed when you quit.",
        Clipboard::DroppedByTmux => {
            "It is printed when you quit. tmux keeps it off the clipboard, until you run:\ntmux set -g set-clipboard on"
        }
    }
}

fn explain(staleness: &Staleness) -> String {
    match staleness {
        Staleness::Unreadable { error } => error.clone(),
        Staleness::HalfWritten { new_warning } => {
            let sign = new_warning.as_deref().unwrap_or("it has no faces");
            let reload = key_for(Action::Playlist(PlaylistAction::Reload));
            format!("{sign}; it may be half written, so it is left to settle, but {reload} loads it anyway")
        }
    }
}

fn draw_text(title: &str, paragraphs: &[&str], screen: Size, buffer: &mut Buffer) -> Rect {
    let room = window::room_on(screen).width.min(WIDEST_TEXT);
    let lines: Vec<_> = paragraphs.iter().flat_map(|text| wrapped(text, room.into())).map(Line::from).collect();
    let width = lines.iter().map(Line::width).max().unwrap_or(0);
    let size = Size::new(width as u16, lines.len().min(MOST_LINES) as u16);
    let footer = format!(" {} closes ", key_for(Action::Escape));
    let Window { outer, inner } = window::open(title, &footer, size, buffer);
    Paragraph::new(lines).render(inner, buffer);
    outer
}
