//! What stands in the picture's place: a load's progress, or why it failed.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget, Wrap};

use crate::app::model::Playlist;
use crate::app::ui::theme;
use crate::load::Error;

pub(super) fn draw(playlist: &Playlist, failure: Option<&Error>, picture: Rect, buffer: &mut Buffer) {
    let area = picture.centered(Constraint::Max(60), Constraint::Length(4));
    if let Some(progress) = playlist.progress() {
        let phase = progress.phase();
        Line::from(format!("{}: {}…", playlist.title(), phase.name.to_lowercase())).centered().render(area, buffer);
        if let (Some(fraction), Some(row)) = (phase.fraction, area.rows().nth(2)) {
            theme::gauge(fraction).render(row, buffer);
        }
    } else if let Some(error) = failure {
        let text = Paragraph::new(error.to_string()).style(theme::WARNING);
        text.centered().wrap(Wrap { trim: true }).render(area, buffer);
    }
}
