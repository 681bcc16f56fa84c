//! The lab's switches, each with its key, and what the method counted in this frame.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};

use super::lines::{draw_ends, draw_lines};
use crate::app::draw::theme;
use crate::app::state::State;
use crate::visibility::{Count, Detail};
use crate::words::{grouped, number};

pub(super) const ROWS: u16 = 10;
pub(super) const UNCOUNTED: &str = "counted once it is at rest";

pub(super) fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let Some((shot, rendering)) = state.shown() else { return };
    let options = &shot.settings.visibility;
    let switch = |key: &'static str, text: String| [Span::styled(key, theme::ACCENT), Span::raw(format!(" {text}  "))];
    let frozen = if options.frozen.is_some() { "frozen" } else { "live" };
    let switches = [
        [switch("M", options.method.to_string()), switch("b", options.depth_bits.to_string())],
        [switch("U", format!("cull {}", options.cull.to_string())), switch("Z", frozen.to_owned())],
        [switch("()", number(shot.view.near)), switch("{}", number(shot.view.far))],
    ];
    let [top, bottom] =
        area.layout(&Layout::vertical([Constraint::Length(switches.len() as u16), Constraint::Fill(1)]));
    draw_lines(switches.map(|pair| Line::from(pair.concat())), top, buffer);

    if options.detail == Detail::Picture {
        return draw_lines([Line::styled(UNCOUNTED, theme::LABEL)], bottom, buffer);
    }
    let counts = rendering.trace.counts;
    let is_worth_a_row =
        |count: &Count| counts[*count] > 0 || matches!(count, Count::OutsideFrustum | Count::FacesCulled);
    let mut listed: Vec<_> = Count::ALL.into_iter().filter(is_worth_a_row).collect();
    if listed.len() > bottom.height.into() {
        listed.retain(|&count| count != Count::BetweenPixels);
    }
    for (count, row) in listed.into_iter().zip(bottom.rows()) {
        draw_ends(Line::styled(count.name(), theme::LABEL), grouped(counts[count]).into(), row, buffer);
    }
}
