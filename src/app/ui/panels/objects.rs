//! The Objects panel lists the hierarchy of objects, under the figures of the selected object or of the whole model.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::area::{Fold, PanelArea, Title};
use super::defects::progress;
use crate::app::model::{Document, ObjectBrowser, ObjectRow};
use crate::app::ui::text::{draw_ends, draw_lines, draw_placeholder, split_first_line};
use crate::app::ui::theme;
use crate::inspect::{DefectKind, Leak, Measures};
use crate::words::{self, brief, briefly_counted, number, shortened};

/// The figures take one row for the size, one for the area and the volume, and two for the soundness.
pub(super) const ROWS_OF_FIGURES: u16 = 4;

pub(super) fn title(document: Option<&Document>) -> Title {
    let measures = document.and_then(Document::measures);
    Title { name: "Objects", note: measures.map(|measures| briefly_counted(measures.triangles, "triangle")) }
}

/// Returns the rows that the figures take, and one more during a search.
pub(super) fn rows_above_list(document: Option<&Document>) -> u16 {
    ROWS_OF_FIGURES + u16::from(document.is_some_and(|document| is_searching(&document.objects)))
}

pub(super) fn draw(document: &Document, area: PanelArea, buffer: &mut Buffer) {
    let browser = &document.objects;
    let list = area.list();
    let mut heading = figures(document, list.width.into());
    if is_searching(browser) {
        let caret = if browser.is_typing { "_" } else { "" };
        heading.resize(ROWS_OF_FIGURES.into(), Line::default());
        heading.push(Line::styled(format!("/{}{caret}", browser.search), theme::ACCENT));
    }
    draw_lines(heading, Rect { height: list.y - area.inner().y, ..area.inner() }, buffer);

    let rows = &browser.rows;
    if rows.is_empty() {
        draw_placeholder("no name matches", list, buffer);
    }
    for (&row, rect) in rows.iter().skip(browser.top).zip(list.rows()) {
        draw_row(row, document, rect, buffer);
        if document.selection.object() == Some(row.object) {
            buffer.set_style(rect, area.cursor_style());
        }
    }
}

fn is_searching(browser: &ObjectBrowser) -> bool {
    browser.is_typing || !browser.search.is_empty()
}

/// The figures of a selected part are highlighted, as its row is.
fn figures(document: &Document, width: usize) -> Vec<Line<'static>> {
    let Some(measures) = document.measures() else { return vec![Line::styled("measuring…", theme::LABEL)] };
    let mut lines = vec![words::dimensions(measures.size)];
    if measures.triangles > 0 {
        let volume = measures.volume.map(|volume| format!(", volume {}", number(volume))).unwrap_or_default();
        lines.push(format!("area {}{volume}", number(measures.area)));
        lines.extend(soundness(measures, document, width));
    }
    let style = if document.selection.object().is_some() { theme::ACCENT } else { theme::LABEL };
    lines.into_iter().map(|line| Line::styled(line, style)).collect()
}

/// Says whether the part is watertight or why it is not, and what else is wrong with it.
fn soundness(measures: Measures, document: &Document, width: usize) -> Vec<String> {
    let others = other_defects(measures, document, width);
    let Err(leak) = measures.volume else {
        return vec!["watertight".to_owned(), others.unwrap_or("no defects".to_owned())];
    };
    let reason = words::leak(leak);
    let heading = if leak.is_closed() { "volume unknown:" } else { "not watertight:" };
    let verdict = format!("{heading} {reason}");
    if verdict.len() <= width {
        vec![verdict, others.unwrap_or_default()]
    } else if reason.len() <= width {
        vec![heading.to_owned(), reason]
    } else {
        let (first, rest) = split_first_line(&verdict, width);
        vec![first.to_owned(), rest.to_owned()]
    }
}

/// Lists the defects that are not already given as the reason for a leak, or returns `None` if there are none.
fn other_defects(measures: Measures, document: &Document, width: usize) -> Option<String> {
    let Some(counts) = document.defect_counts() else { return Some(progress(&document.defects)) };
    let is_named = |kind| match (measures.volume, kind) {
        (Err(Leak::Edges { holes, .. }), DefectKind::Hole) => holes > 0,
        (Err(Leak::Edges { non_manifold, .. }), DefectKind::NonManifoldEdge) => non_manifold > 0,
        (Err(Leak::Edges { misoriented, .. }), DefectKind::MisorientedEdge) => misoriented > 0,
        _ => false,
    };
    let others: Vec<_> = counts.kinds().filter(|&kind| !is_named(kind)).map(|kind| (kind, counts.of(kind))).collect();
    let total = others.iter().map(|&(_, count)| count).sum();
    let listed = words::listed_defects(others);
    let noun = if measures.volume.is_ok() { "defect" } else { "other defect" };
    (total > 0).then(|| if listed.len() <= width { listed } else { briefly_counted(total, noun) })
}

fn draw_row(row: ObjectRow, document: &Document, rect: Rect, buffer: &mut Buffer) {
    let scene = document.scene();
    let browser = &document.objects;
    let fold = if !row.has_children {
        Fold::Leaf
    } else if browser.is_folded(row.object) {
        Fold::Closed
    } else {
        Fold::Open
    };
    let mut indent = row.depth.min(usize::from(rect.width) / 3);
    let mut name = scene.object(row.object).name.clone();
    // What a search finds is listed flat, each with its parent's name.
    if is_searching(browser) {
        let path = scene.path(row.object);
        indent = 0;
        name = path[path.len().saturating_sub(2)..].join(" › ");
    }

    let is_shown = document.pose.shows(row.object);
    let style = if is_shown { theme::TEXT } else { theme::LABEL };
    let count = if is_shown { brief(row.triangles) } else { "hidden".to_owned() };
    let marker = fold.marker(indent);
    let room = usize::from(rect.width).saturating_sub(marker.width() + count.len() + 1);
    let left = Line::from(vec![marker, Span::styled(shortened(&name, room), style)]);
    draw_ends(left, Line::styled(count, theme::LABEL), rect, buffer);
}
