//! The Methods panel compares every hidden-surface method on the present view.

use ratatui::buffer::Buffer;
use ratatui::style::Style;
use ratatui::text::Line;
use strum::VariantArray;

use super::area::PanelArea;
use crate::app::jobs::{CompareJob, Comparison};
use crate::app::ui::text::{draw_lines, draw_placeholder};
use crate::app::ui::theme;
use crate::render::MethodResult;
use crate::visibility::Method;
use crate::words::{comparison_notes, comparison_table};

/// The table has a row for each method, a heading and two notes.
pub(super) const ROWS: u16 = 3 + Method::VARIANTS.len() as u16;
/// A narrower panel has one space between its columns.
const NARROWEST_WITH_WIDE_GAPS: u16 = 72;

/// Draws the table. Its figures are dimmed if they are not for the `wanted` view.
pub(super) fn draw(
    comparison: Option<&Comparison>,
    wanted: Option<&CompareJob>,
    in_use: Method,
    area: PanelArea,
    buffer: &mut Buffer,
) {
    let inner = area.inner();
    let Some(Comparison { job, results }) = comparison else {
        draw_placeholder("running all seven…", inner, buffer);
        return;
    };
    let is_current = wanted == Some(job);
    let mut styles = vec![theme::LABEL];
    styles.extend(results.iter().map(|result| if is_current { style_of(result, in_use) } else { theme::LABEL }));

    let gap = if inner.width >= NARROWEST_WITH_WIDE_GAPS { 3 } else { 1 };
    let lines = comparison_table(results, gap).into_iter().zip(styles);
    let notes =
        comparison_notes(job.request.settings.visibility.depth_bits).map(|note| Line::styled(note, theme::LABEL));
    draw_lines(lines.map(|(text, style)| Line::styled(text, style)).chain(notes), inner, buffer);
}

fn style_of(result: &MethodResult, in_use: Method) -> Style {
    let style = if result.wrong_pixels > 0 { theme::WARNING } else { theme::TEXT };
    if result.method == in_use { style.bold() } else { style }
}
