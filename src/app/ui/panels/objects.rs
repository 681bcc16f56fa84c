//! The hierarchy of objects, under the model's measurements or a search.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::area::{Fold, PanelArea};
use crate::app::model::{Document, ObjectBrowser, ObjectRow};
use crate::app::ui::text::{draw_ends, draw_lines, draw_placeholder, shortened};
use crate::app::ui::theme;
use crate::scene::{Measures, Scene};
use crate::words::{self, brief, number};

pub(super) fn draw(document: &Document, area: PanelArea, buffer: &mut Buffer) {
    let browser = document.objects();
    let list = area.list();
    let mut heading = vec![first_line(browser, document.scene())];
    heading.extend(document.measures().map(measures_line));
    draw_lines(heading, Rect { height: list.y - area.inner().y, ..area.inner() }, buffer);

    let rows = browser.rows(document.scene());
    if rows.is_empty() {
        draw_placeholder("no name matches", list, buffer);
    }
    for (row, rect) in rows.into_iter().skip(browser.top()).zip(list.rows()) {
        draw_row(row, document, rect, buffer);
        if document.selection().object() == Some(row.object) {
            buffer.set_style(rect, area.cursor_style());
        }
    }
}

fn is_searching(browser: &ObjectBrowser) -> bool {
    browser.is_typing() || !browser.search().is_empty()
}

fn first_line(browser: &ObjectBrowser, scene: &Scene) -> Line<'static> {
    if !is_searching(browser) {
        return Line::styled(words::dimensions(scene.file_bounds[1] - scene.file_bounds[0]), theme::LABEL);
    }
    let caret = if browser.is_typing() { "_" } else { "" };
    Line::styled(format!("/{}{caret}", browser.search()), theme::ACCENT)
}

fn measures_line(measures: Measures) -> Line<'static> {
    let volume = match measures.volume {
        Ok(volume) => format!("volume {}", number(volume)),
        Err(leak) => format!("not watertight: {}", words::leak(leak)),
    };
    Line::styled(format!("area {}, {volume}", number(measures.area)), theme::LABEL)
}

fn draw_row(row: ObjectRow, document: &Document, rect: Rect, buffer: &mut Buffer) {
    let scene = document.scene();
    let browser = document.objects();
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

    let is_shown = document.pose().shows(row.object);
    let style = if is_shown { theme::TEXT } else { theme::LABEL };
    let count = if is_shown { brief(row.triangles) } else { "hidden".to_owned() };
    let marker = fold.marker(indent);
    let room = usize::from(rect.width).saturating_sub(marker.width() + count.len() + 1);
    let left = Line::from(vec![marker, Span::styled(shortened(&name, room), style)]);
    draw_ends(left, Line::styled(count, theme::LABEL), rect, buffer);
}
