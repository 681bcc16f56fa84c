//! The rows under the picture: slow motion's account of its step, and a lesson's text.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::text::{below, wrapped};
use super::theme;
use crate::app::model::{Playback, State, Subject};
use crate::words::grouped;

/// A line longer than this is hard to read.
const LONGEST_LINE: u16 = 130;
/// This zero-width space stands on either side of a key's name, so that the marks do not affect the wrapping.
const KEY_MARK: &str = "\u{200b}";
/// Most of slow motion's sentences have no more characters than this.
const LONG_SENTENCE: u16 = 128;
const MOST_ROWS_OF_SENTENCE: u16 = 3;

pub(super) fn lesson_rows(state: &State) -> u16 {
    lesson_lines(state).len() as u16
}

pub(super) fn draw_lesson(state: &State, area: Rect, buffer: &mut Buffer) {
    Paragraph::new(lesson_lines(state)).render(area, buffer);
}

pub(super) fn draw_playback(state: &State, area: Rect, buffer: &mut Buffer) {
    let area = area.inner(Margin::new(1, 0));
    let Some(playback) = &state.lab.playback else { return };
    draw_gauge(playback, area.rows().next().unwrap_or_default(), buffer);
    let sentence = state.document().and_then(|document| match playback.subject {
        Subject::Tree => document.tree.narrate_building(document.scene()),
        Subject::Frame => document.shown()?.picture.job.sentence(),
    });
    Paragraph::new(sentence.unwrap_or_default()).wrap(Wrap { trim: true }).render(below(area, 1), buffer);
}

/// Slow motion takes the same number of rows for every step, so that the picture keeps its size.
pub(super) fn playback_rows(state: &State, width: u16) -> u16 {
    let sentence_rows = LONG_SENTENCE.div_ceil(width.saturating_sub(2).max(1)).min(MOST_ROWS_OF_SENTENCE);
    if state.lab.playback.is_some() { 1 + sentence_rows } else { 0 }
}

fn lesson_lines(state: &State) -> Vec<Line<'static>> {
    let Some((lesson, text)) = state.playlist.lesson().zip(state.playlist.lesson_text()) else { return Vec::new() };
    // In ASCII the arrow would be a `>`, which is another key.
    let right_arrow = if state.screen.is_ascii() { "Right" } else { "→" };
    let text = text.replace('→', right_arrow).replace('`', KEY_MARK);
    let mut lines = vec![Line::styled(format!(" {}", lesson.title), theme::ACCENT).bold()];
    for line in wrapped(&text, state.screen.size.width.saturating_sub(2).min(LONGEST_LINE).into()) {
        let indented = format!(" {line}");
        let parts = indented.split(KEY_MARK).zip([theme::TEXT, theme::ACCENT.bold()].into_iter().cycle());
        lines.push(parts.map(|(part, style)| Span::styled(part.to_owned(), style)).collect());
    }
    lines
}

fn draw_gauge(playback: &Playback, area: Rect, buffer: &mut Buffer) {
    let played = playback.steps_played();
    let total = playback.total_steps();
    let speed = if playback.speed < 1.0 { format!("1/{}", playback.speed.recip()) } else { playback.speed.to_string() };
    let doing = if playback.is_playing { "playing" } else { "paused " };
    let label = format!("{doing} step {} of {}, speed {speed}", grouped(played), grouped(total));
    theme::gauge(played as f64 / total.max(1) as f64).label(format!("{label:<40}")).render(area, buffer);
}
