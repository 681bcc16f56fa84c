//! The bottom row: what is on show on the left, and the keys that matter now on the right.

mod facts;
mod hints;
mod messages;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

pub(crate) use messages::wording;

use super::theme;
use crate::app::model::{Message, Mode, State};
use hints::Hint;

/// Between the two halves.
const GAP: usize = 2;

pub(super) fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let width = usize::from(area.width);
    let mut facts = match state.screen().message() {
        Some(message) => vec![wording(message).bold()],
        None => facts::facts(state, width),
    };
    if state.shown().is_some_and(|shown| shown.frame.has_fewer_edges) {
        let is_news = matches!(state.screen().message(), Some(Message::Shading(_) | Message::Edges(_)));
        let note = if is_news { "edges merge here: outlines and creases only" } else { "creases only" };
        facts.insert(1, Span::styled(note, theme::ACCENT));
    }
    if state.shown().is_some_and(|shown| shown.frame.has_open_cut) {
        facts.insert(1, Span::styled("open, so no cap", theme::ACCENT));
    }
    let mut hints = hints::for_now(state);
    // In an unusual mode its keys matter more than the figures do.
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
