//! The rows under the picture: slow motion's account of its step, and a lesson's text.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::text::wrapped;
use super::theme;
use crate::app::model::{Document, Playback, ShownFrame, State, Subject};
use crate::words::grouped;

/// A line longer than this is hard to read.
const LONGEST_LINE: u16 = 130;
/// This zero-width space stands on either side of a key's name, so that the marks do not affect the wrapping.
const KEY_MARK: &str = "\u{200b}";

pub(super) struct Caption<'a> {
    width: u16,
    lesson_title: Option<&'a str>,
    lesson_text: Option<String>,
    playback: Option<&'a Playback>,
    document: Option<&'a Document>,
    shown: Option<ShownFrame<'a>>,
}

impl<'a> Caption<'a> {
    pub fn of(state: &'a State) -> Self {
        // In ASCII the arrow would be a `>`, which is another key.
        let right_arrow = if state.screen().is_ascii() { "Right" } else { "→" };
        Self {
            width: state.screen().size().width,
            lesson_title: state.playlist().lesson().map(|lesson| lesson.title),
            lesson_text: state.playlist().lesson_text().map(|text| text.replace('→', right_arrow)),
            playback: state.lab().playback(),
            document: state.document(),
            shown: state.shown(),
        }
    }

    pub fn height(&self) -> u16 {
        self.playback_rows() + self.lesson_lines().len() as u16
    }

    pub fn draw(&self, area: Rect, buffer: &mut Buffer) {
        let rows = Layout::vertical([Constraint::Length(self.playback_rows()), Constraint::Fill(1)]);
        let [playback_area, lesson_area] = area.layout(&rows);
        Paragraph::new(self.lesson_lines()).render(lesson_area, buffer);

        let Some(playback) = self.playback else { return };
        let rows = Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]);
        let [gauge_area, sentence_area] = playback_area.inner(Margin::new(1, 0)).layout(&rows);
        draw_gauge(playback, gauge_area, buffer);
        Paragraph::new(self.sentence().unwrap_or_default()).wrap(Wrap { trim: true }).render(sentence_area, buffer);
    }

    /// The number of rows is the same for every step, so that the picture keeps its size.
    fn playback_rows(&self) -> u16 {
        match self.playback {
            None => 0,
            Some(_) if self.width >= LONGEST_LINE => 2,
            Some(_) => 3,
        }
    }

    fn lesson_lines(&self) -> Vec<Line<'static>> {
        let Some((title, text)) = self.lesson_title.zip(self.lesson_text.as_ref()) else { return Vec::new() };
        let mut lines = vec![Line::styled(format!(" {title}"), theme::ACCENT).bold()];
        for line in wrapped(&text.replace('`', KEY_MARK), self.width.saturating_sub(2).min(LONGEST_LINE).into()) {
            let styles = [theme::TEXT, theme::ACCENT.bold()].into_iter().cycle();
            let indented = format!(" {line}");
            lines.push(
                indented
                    .split(KEY_MARK)
                    .zip(styles)
                    .map(|(part, style)| Span::styled(part.to_owned(), style))
                    .collect(),
            );
        }
        lines
    }

    /// Returns the sentence about the step that was played last.
    fn sentence(&self) -> Option<String> {
        let scene = self.document?.scene();
        if self.playback?.subject() == Subject::Tree {
            return self.document?.tree().narrate_building(scene);
        }
        self.shown?.picture.job.sentence()
    }
}

fn draw_gauge(playback: &Playback, area: Rect, buffer: &mut Buffer) {
    let played = playback.steps_played();
    let total = playback.total_steps();
    let speed = playback.speed();
    let speed = if speed < 1.0 { format!("1/{}", speed.recip()) } else { speed.to_string() };
    let doing = if playback.is_playing() { "playing" } else { "paused " };
    let label = format!("{doing} step {} of {}, speed {speed}", grouped(played), grouped(total));
    theme::gauge(played as f64 / total.max(1) as f64).label(format!("{label:<40}")).render(area, buffer);
}
