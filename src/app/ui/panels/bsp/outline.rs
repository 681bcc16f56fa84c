//! The BSP tree or the octree, as a foldable list.

use ratatui::buffer::Buffer;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::shown_tree::ShownTree;
use crate::app::jobs::TreeRow;
use crate::app::ui::panels::area::{Fold, PanelArea};
use crate::app::ui::text::{draw_ends, draw_lines};
use crate::app::ui::theme;
use crate::camera::View;
use crate::partition::{Branch, Tree, TreeStats};
use crate::scene::Scene;
use crate::words::{self, brief, briefly_counted};

pub(super) fn draw(panel: &ShownTree, tree: &Tree, view: &View, area: PanelArea, buffer: &mut Buffer) {
    let &ShownTree { scene, browser, is_following, .. } = panel;
    draw_lines(
        [Line::styled(figures(tree.stats(), browser.is_growing(), area.inner().width), theme::LABEL)],
        area.inner(),
        buffer,
    );

    let list = area.list();
    let rows: Vec<_> = browser.rows().into_iter().skip(browser.top()).take(list.height.into()).collect();
    // All rows shift left, so that the deepest is indented by at most a fifth of the width.
    let deepest = rows.iter().map(|row| row.path.len()).max().unwrap_or(0);
    let margin = deepest.saturating_sub(usize::from(list.width) / 5);
    for (row, rect) in rows.iter().zip(list.rows()) {
        draw_ends(describe(row, scene, margin), count_and_eye(row, view), rect, buffer);
        if (area.has_focus || is_following) && row.path == browser.cursor() {
            buffer.set_style(rect, area.cursor_style());
        }
    }
}

/// The splits are left out if there is no room for them.
fn figures(stats: TreeStats, is_growing: bool, width: u16) -> String {
    let with_progress = |text: String| {
        if stats.is_complete() {
            text
        } else if is_growing {
            format!("{}% {text}", stats.settled * 100 / stats.polygons_out())
        } else {
            format!("{text} so far")
        }
    };
    let shape = format!("{}, depth {}", briefly_counted(stats.nodes, "node"), stats.depth);
    let in_full = with_progress(format!("{shape}, {}", briefly_counted(stats.splits, "split")));
    if in_full.len() <= width.into() { in_full } else { with_progress(shape) }
}

fn describe(row: &TreeRow, scene: &Scene, margin: usize) -> Line<'static> {
    let fold = match row.node.division() {
        Some(division) if division.children.is_empty() && row.is_built => Fold::Leaf,
        Some(_) if row.is_open => Fold::Open,
        _ => Fold::Closed,
    };
    let mut line = Line::from(fold.marker(row.path.len().saturating_sub(margin)));
    if let Some(&branch) = row.path.last() {
        line.push_span(Span::styled(words::branch(branch) + " ", style_of(branch)));
    }
    line.push_span(if row.is_built {
        words::divider(scene, row.node).into()
    } else {
        Span::styled("undivided", theme::LABEL)
    });
    line
}

fn count_and_eye(&TreeRow { node, is_built, .. }: &TreeRow, view: &View) -> Line<'static> {
    let mut line = Line::from(Span::styled(brief(node.polygons), theme::LABEL));
    if let Some(branch) = node.division().filter(|_| is_built).and_then(|division| division.divider.branch_of_eye(view))
    {
        line.push_span(Span::styled(" ●", theme::LABEL));
        line.push_span(Span::styled(words::branch(branch), style_of(branch)));
    }
    line
}

pub(super) fn style_of(branch: Branch) -> Style {
    match branch {
        Branch::Front => Style::new().magenta(),
        Branch::Back => Style::new().cyan(),
        Branch::Octant(_) => theme::ACCENT,
    }
}
