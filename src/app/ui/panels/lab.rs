//! The Lab panel shows the lab's switches, each with its key, and what the method counted in this frame. The
//! Methods panel compares every hidden-surface method on the present view.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use strum::VariantArray;

use super::area::UNCOUNTED;
use crate::app::input::keymap::keys_for;
use crate::app::jobs::Comparison;
use crate::app::model::Action::{self, Navigation};
use crate::app::model::{Document, NavigationAction, ShownFrame, State, Step};
use crate::app::ui::text::{below, draw_ends, draw_lines, draw_placeholder};
use crate::app::ui::theme;
use crate::options::Setting;
use crate::render::{FrameRequest, MethodResult};
use crate::visibility::{Count, Counts, Detail, Method};
use crate::words::{comparison_notes, comparison_table, grouped, number};

pub(super) const ROWS: u16 = 10;

pub(super) fn draw(shown: ShownFrame, inner: Rect, buffer: &mut Buffer) {
    let switches = switches(shown.request);
    let rest = below(inner, switches.len() as u16);
    draw_lines(switches, inner, buffer);
    if shown.request.settings.visibility.detail == Detail::Picture {
        draw_placeholder(UNCOUNTED, rest, buffer);
    } else {
        draw_counts(shown.frame.trace.counts, rest, buffer);
    }
}

fn switches(request: &FrameRequest) -> [Line<'static>; 3] {
    let settings = &request.settings.visibility;
    let culling = if settings.frozen.is_some() { "frozen" } else { "live" };
    let in_and_out = |action: fn(Step) -> NavigationAction| [Step::Back, Step::Forward].map(action).map(Navigation);

    let method = switch([Action::next(Setting::Method)], settings.method);
    let bits = switch([Action::next(Setting::DepthBits)], settings.depth_bits);
    let cull = switch([Action::next(Setting::Cull)], format!("cull {}", settings.cull));
    let frozen = switch([Navigation(NavigationAction::ToggleFrozenCulling)], culling);
    let near = switch(in_and_out(NavigationAction::MoveNearPlane), number(request.view.near));
    let far = switch(in_and_out(NavigationAction::MoveFarPlane), number(request.view.far));
    [[method, bits], [cull, frozen], [near, far]].map(|pair| Line::from(pair.concat()))
}

fn switch(actions: impl IntoIterator<Item = Action>, value: impl std::fmt::Display) -> [Span<'static>; 2] {
    [Span::styled(keys_for(actions), theme::ACCENT), Span::raw(format!(" {value}  "))]
}

fn draw_counts(counts: Counts, area: Rect, buffer: &mut Buffer) {
    let is_worth_a_row =
        |&count: &Count| counts[count] > 0 || matches!(count, Count::OutsideFrustum | Count::FacesCulled);
    let mut listed: Vec<_> = Count::VARIANTS.iter().copied().filter(is_worth_a_row).collect();
    if listed.len() > area.height.into() {
        listed.retain(|&count| count != Count::BetweenPixels);
    }
    for (count, row) in listed.into_iter().zip(area.rows()) {
        draw_ends(Line::styled(count.label(), theme::LABEL), grouped(counts[count]).into(), row, buffer);
    }
}

/// The table has a row for each method, a heading and two notes.
pub(super) const TABLE_ROWS: u16 = 3 + Method::VARIANTS.len() as u16;
/// A narrower panel has one space between its columns.
const NARROWEST_WITH_WIDE_GAPS: u16 = 72;

/// Draws the Methods panel. Its figures are dimmed if they are of an earlier view.
pub(super) fn draw_table(state: &State, document: &Document, inner: Rect, buffer: &mut Buffer) {
    let Some(Comparison { job, results }) = document.comparison.as_deref() else {
        return draw_placeholder("running all eight…", inner, buffer);
    };
    let is_current = state.schedule.wanted_comparison().as_ref() == Some(job);
    let in_use = state.lab.method();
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
