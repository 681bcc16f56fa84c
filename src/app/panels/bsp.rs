//! The BSP tree or the octree, as a foldable list.

use ratatui::buffer::Buffer;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::Panel;
use super::lines::{Fold, cursor_style, draw_ends, draw_lines};
use crate::app::draw::theme;
use crate::app::layout::PanelPlace;
use crate::app::state::State;
use crate::app::work::MOST_TRIANGLES_GROWN_WHOLE;
use crate::partition::{Branch, TreeStats};
use crate::scene::Scene;
use crate::words::{self, brief};

pub(super) fn draw(state: &State, scene: &Scene, place: PanelPlace, buffer: &mut Buffer) {
    let (Some(tree), Some((shot, _)), false) = (&state.tree.tree, state.shown(), scene.triangles.is_empty()) else {
        let why = if scene.triangles.is_empty() { "no polygons to divide" } else { "building…" };
        return draw_lines([Line::styled(why, theme::LABEL)], place.inner, buffer);
    };
    draw_lines([Line::styled(figures(tree.stats(), place.inner.width), theme::LABEL)], place.inner, buffer);

    let (rows, list) = (state.tree.rows(), place.list());
    let rows: Vec<_> = rows.iter().skip(state.tree.top).take(list.height.into()).collect();
    // Deep in a tree, the indentation that all the rows share is left out.
    let deepest = rows.iter().map(|row| row.path.len()).max().unwrap_or(0);
    let margin = deepest.saturating_sub(usize::from(list.width) / 5);
    let is_followed = state.panels.focus == Some(Panel::Bsp) || state.lab.playback.is_some() || state.click().is_some();
    for (row, area) in rows.into_iter().zip(list.rows()) {
        let fold = match row.node.division() {
            Some(division) if division.children.is_empty() => Fold::Leaf,
            _ if row.is_open => Fold::Open,
            _ => Fold::Closed,
        };
        let mut spans = vec![fold.marker(row.path.len().saturating_sub(margin))];
        spans.extend(row.path.last().map(|&branch| Span::styled(words::branch(branch) + " ", style_of(branch))));
        spans.push(words::divider(scene, row.node).into());
        let eye = row
            .node
            .division()
            .and_then(|division| division.divider.branch_of_eye(&shot.view))
            .map(|branch| Span::styled(words::branch(branch), style_of(branch)));
        let count = Span::styled(brief(row.node.polygons), theme::LABEL);
        let right = [count].into_iter().chain(eye.into_iter().flat_map(|eye| [Span::styled(" ●", theme::LABEL), eye]));
        draw_ends(Line::from(spans), right.collect(), area, buffer);
        if is_followed && row.path == state.tree.cursor {
            buffer.set_style(area, cursor_style(state, Panel::Bsp));
        }
    }
}

fn figures(figures: TreeStats, width: u16) -> String {
    let (nodes, depth, splits) = (brief(figures.nodes), figures.depth, brief(figures.splits));
    let text = if width >= 40 {
        format!("{nodes} nodes, depth {depth}, {splits} splits")
    } else {
        format!("{nodes} nodes {depth} deep {splits} split")
    };
    match figures.polygons_in {
        _ if figures.is_complete() => text,
        ..=MOST_TRIANGLES_GROWN_WHOLE => format!("{}% {text}", figures.settled * 100 / figures.polygons_out()),
        _ => format!("{text} so far"),
    }
}

fn style_of(branch: Branch) -> Style {
    match branch {
        Branch::Front => Style::new().magenta(),
        Branch::Back => Style::new().cyan(),
        Branch::Octant(_) => theme::ACCENT,
    }
}
