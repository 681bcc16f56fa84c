//! The status row: what is shown on the left, and the keys that matter now on the right.

use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::hints::{self, Hint};
use super::messages::wording;
use super::theme;
use crate::app::input::keymap::key_for;
use crate::app::model::{Action, Message, Mode, Panel, State};
use crate::options::Setting;
use crate::scene::Scene;
use crate::words::{briefly_counted, counted, shortened};

/// The least gap between the facts and the hints.
const GAP: usize = 2;

pub(super) fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let width = usize::from(area.width);
    let mut facts = match state.screen().message() {
        Some(message) => vec![wording(message).bold()],
        None => facts(state, width),
    };
    if state.shown().is_some_and(|shown| shown.frame.has_fewer_edges) {
        let is_news = matches!(state.screen().message(), Some(Message::Setting(Setting::Shading | Setting::Edges, _)));
        let note = if is_news { "edges merge here: outlines and creases only" } else { "creases only" };
        facts.insert(1, Span::styled(note, theme::ACCENT));
    }
    if state.shown().is_some_and(|shown| shown.frame.has_open_cut) {
        facts.insert(1, Span::styled("open, so no cap", theme::ACCENT));
    }
    let mut hints = hints::for_now(state);
    // In an unusual mode, the mode's keys matter more than the figures do.
    let hints_matter_more = state.navigation().mode() != Mode::Orbit
        || state.panels().focus().is_some()
        || state.screen().palette().is_some()
        || state.lab().playback().is_some();

    while facts_line(&facts).width() + GAP + hints_line(&hints).width() > width {
        if hints_matter_more && facts.len() > 1 {
            facts.pop();
        } else if !hints.is_empty() {
            hints.pop();
        } else {
            facts_line(&facts).render(area, buffer);
            return;
        }
    }
    hints_line(&hints).right_aligned().render(area, buffer);
    facts_line(&facts).render(area, buffer);
}

fn facts_line(facts: &[Span<'static>]) -> Line<'static> {
    facts.iter().flat_map(|fact| [Span::raw(" "), fact.clone(), Span::raw(" ")]).collect()
}

fn hints_line(hints: &[Hint]) -> Line<'static> {
    let mut line = Line::default();
    for hint in hints.iter().chain(&hints::always()) {
        line.push_span(Span::styled(hint.keys.clone(), theme::ACCENT));
        line.push_span(Span::styled(format!(" {}  ", hint.does), theme::LABEL));
    }
    line
}

/// Returns the facts about the model and its frame, the most important first.
fn facts(state: &State, width: usize) -> Vec<Span<'static>> {
    let title = shortened(&state.playlist().title(), width / 3);
    let mut facts = vec![title.bold()];
    let Some(document) = state.document() else { return facts };
    facts.push(Span::raw(size(document.scene())));
    facts.push(Span::raw(state.lab().method().to_string()));
    facts.push(Span::styled(milliseconds(document.frame_time()), theme::LABEL));
    if let Some(progress) = state.playlist().progress() {
        facts.push(Span::styled(format!("{}…", progress.phase().name.to_lowercase()), theme::ACCENT));
    }
    if state.wanted_check().is_some() && !state.screen().layout().shows(Panel::DEFECTS) {
        facts.push(Span::styled("checking…", theme::ACCENT));
    }
    if let Some(bytes_per_second) = state.screen().link_rate() {
        facts.push(Span::styled(format!("{:.1} Mbit/s", bytes_per_second * 8e-6), theme::WARNING));
    }
    let warnings = document.model().warnings().len();
    if warnings > 0 {
        let text = format!("{} {}", key_for(Action::ToggleWarnings), counted(warnings, "warning"));
        facts.push(Span::styled(text, theme::WARNING));
    }
    facts
}

/// Returns the count of the first kind of primitive that the scene has.
fn size(scene: &Scene) -> String {
    let point = scene.passes().next().map_or("point", |(_, kind)| kind.noun());
    let kinds = [(scene.triangles.len(), "triangle"), (scene.points.len(), point), (scene.lines.len(), "line")];
    match kinds.into_iter().find(|&(count, _)| count > 0) {
        Some((count, kind)) => briefly_counted(count, kind),
        None => String::new(),
    }
}

fn milliseconds(time: Duration) -> String {
    let milliseconds = time.as_secs_f64() * 1e3;
    let decimals = if milliseconds < 10.0 { 1 } else { 0 };
    format!("{milliseconds:.decimals$} ms")
}
