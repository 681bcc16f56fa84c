//! The command palette: what has been typed, and the commands that it finds, with their keys.

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::text::Line;

use super::window::{self, Window};
use crate::app::input::Command;
use crate::app::input::keymap::key_if_any;
use crate::app::model::Palette;
use crate::app::ui::text::{below, draw_ends, draw_lines, draw_placeholder};
use crate::app::ui::theme;

/// It keeps its size as the list grows shorter, so that the typing stays in its place.
const SIZE: Size = Size::new(48, 11);

pub(super) fn draw(palette: &Palette, commands: &[Command], buffer: &mut Buffer) -> Rect {
    let Window { outer, inner } = window::open("Commands", "", SIZE, buffer);
    draw_lines([Line::styled(format!(":{}_", palette.query()), theme::ACCENT)], inner, buffer);
    let list = below(inner, 1);
    let Some(cursor) = palette.cursor(commands.len()) else {
        draw_placeholder("no command matches", list, buffer);
        return outer;
    };
    let top = (cursor + 1).saturating_sub(list.height.into());
    for ((index, command), row) in commands.iter().enumerate().skip(top).zip(list.rows()) {
        let key = Line::styled(key_if_any(command.action).unwrap_or_default(), theme::ACCENT);
        draw_ends(command.name.as_str().into(), key, row, buffer);
        if index == cursor {
            buffer.set_style(row, theme::CURSOR);
        }
    }
    outer
}
