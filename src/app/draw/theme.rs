//! Text uses the terminal's own named colours, so that it suits any theme. Marks on pictures are RGB.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Style};

use crate::colour::Rgb;

pub(in crate::app) const TEXT: Style = Style::new().fg(Color::Reset);
pub(in crate::app) const LABEL: Style = TEXT.dim();
pub(in crate::app) const FRAME: Style = Style::new().dark_gray();
pub(in crate::app) const ACCENT: Style = Style::new().cyan();
pub(in crate::app) const WARNING: Style = Style::new().light_red();
pub(in crate::app) const CURSOR: Style = TEXT.reversed().not_dim();
/// The selected row of a list that the keys do not go to.
pub(in crate::app) const IDLE_CURSOR: Style = Style::new().white().on_dark_gray().bold().not_dim();

pub(in crate::app) const SELECTED: Rgb = [255, 214, 40];
pub(in crate::app) const MARKER: Rgb = [255, 40, 60];
pub(in crate::app) const WRONG: Rgb = [255, 60, 255];
pub(in crate::app) const FRONT: Rgb = [240, 70, 200];
pub(in crate::app) const BACK: Rgb = [20, 190, 230];
pub(in crate::app) const ON_PLANE: Rgb = [255, 214, 40];
pub(in crate::app) const PLAN: Rgb = [175, 175, 175];
pub(in crate::app) const AXES: [Rgb; 3] = [[235, 70, 70], [70, 190, 70], [80, 130, 250]];

/// Cyan is hard to read on white.
pub(super) fn suit_a_light_terminal(buffer: &mut Buffer) {
    buffer.content.iter_mut().filter(|cell| cell.fg == Color::Cyan).for_each(|cell| cell.fg = Color::Blue);
}
