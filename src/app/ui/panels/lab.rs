//! The Lab panel shows the lab's switches, each with its key, and what the method counted in this frame.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use strum::VariantArray;

use super::area::{PanelArea, UNCOUNTED};
use crate::app::input::keymap::keys_for;
use crate::app::model::Action::{self, Navigation};
use crate::app::model::{NavigationAction, ShownFrame, Step};
use crate::app::ui::text::{below, draw_ends, draw_lines, draw_placeholder};
use crate::app::ui::theme;
use crate::options::Setting;
use crate::render::FrameRequest;
use crate::visibility::{Count, Counts, Detail};
use crate::words::{grouped, number};

pub(super) const ROWS: u16 = 10;

pub(super) fn draw(shown: ShownFrame, area: PanelArea, buffer: &mut Buffer) {
    let switches = switches(shown.request);
    let rest = below(area.inner(), switches.len() as u16);
    draw_lines(switches, area.inner(), buffer);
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
