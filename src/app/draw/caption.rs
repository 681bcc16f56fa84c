//! The rows under the picture: a lesson's text, and slow motion's account of its step.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{LineGauge, Paragraph, Widget, Wrap};

use super::{theme, wrapped};
use crate::app::playback::Playback;
use crate::app::state::State;
use crate::words::grouped;

pub(in crate::app) fn caption_height(state: &State) -> u16 {
    lesson_lines(state).len() as u16 + playback_rows(state)
}

/// The same for every step, so that the picture keeps its size.
fn playback_rows(state: &State) -> u16 {
    match state.lab.playback {
        None => 0,
        Some(_) if state.size.width >= 130 => 2,
        Some(_) => 3,
    }
}

fn lesson_lines(state: &State) -> Vec<Line<'static>> {
    let Some(lesson) = state.shelf.lesson() else { return Vec::new() };
    let text = wrapped(lesson.text, usize::from(state.size.width).saturating_sub(2).min(130))
        .into_iter()
        .map(|line| Line::from(format!(" {line}")));
    std::iter::once(Line::styled(format!(" {}", lesson.title), theme::ACCENT).bold()).chain(text).collect()
}

pub(super) fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let [playback, lesson] =
        area.layout(&Layout::vertical([Constraint::Length(playback_rows(state)), Constraint::Fill(1)]));
    Paragraph::new(lesson_lines(state)).render(lesson, buffer);
    if let Some(playing) = &state.lab.playback {
        draw_playback(playing, playback.inner(ratatui::layout::Margin::new(1, 0)), buffer);
    }
}

fn draw_playback(playback: &Playback, area: Rect, buffer: &mut Buffer) {
    let [gauge, note] = area.layout(&Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]));
    let (played, total) = (playback.played(), playback.steps().len());
    let speed = if playback.speed < 1.0 { format!("1/{}", playback.speed.recip()) } else { playback.speed.to_string() };
    let label = format!(
        "{} step {} of {}, speed {speed}",
        if playback.is_playing { "playing" } else { "paused " },
        grouped(played),
        grouped(total)
    );
    let bar = LineGauge::default().ratio(played as f64 / total.max(1) as f64).label(format!("{label:<40}"));
    bar.filled_symbol("━").filled_style(theme::ACCENT).unfilled_style(theme::FRAME).render(gauge, buffer);
    let text = playback.sentence().unwrap_or("The buffer has been cleared, and nothing is drawn yet.".into());
    Paragraph::new(text).wrap(Wrap { trim: true }).render(note, buffer);
}
