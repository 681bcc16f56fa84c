//! What the status row says of the model and its frame.

use std::time::Duration;

use ratatui::style::Stylize;
use ratatui::text::Span;

use crate::app::input::keymap::key_for;
use crate::app::model::{Action, Panel, State};
use crate::app::ui::theme;
use crate::scene::Scene;
use crate::words::{briefly_counted, counted, shortened};

/// The most important first.
pub(super) fn facts(state: &State, width: usize) -> Vec<Span<'static>> {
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

/// In the first kind of primitive that it has.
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
