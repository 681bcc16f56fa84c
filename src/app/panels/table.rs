//! All seven methods on the present view.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::lines::draw_lines;
use crate::app::draw::theme;
use crate::app::state::State;
use crate::words::comparison_table;

pub(super) const ROWS: u16 = 8;

pub(super) fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let Some((job, results)) = &state.lab.table else {
        return draw_lines([Line::styled("running all seven…", theme::LABEL)], area, buffer);
    };
    let is_current = state.wanted_table().as_ref() == Some(job);
    let trial_of_row = std::iter::once(None).chain(results.iter().map(Some));
    let lines = comparison_table(results, if area.width >= 72 { 3 } else { 1 }).into_iter().zip(trial_of_row).map(
        |(text, result)| match result {
            Some(result) if is_current => {
                let line = Line::styled(text, if result.wrong_pixels > 0 { theme::WARNING } else { theme::TEXT });
                if result.method == state.preset.settings.visibility.method { line.bold() } else { line }
            }
            _ => Line::styled(text, theme::LABEL),
        },
    );
    draw_lines(lines, area, buffer);
}
