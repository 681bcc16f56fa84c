//! The hierarchy of objects, under the model's measurements or a search.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::Panel;
use super::lines::{Fold, cursor_style, draw_ends, draw_lines};
use crate::app::draw::theme;
use crate::app::layout::PanelPlace;
use crate::app::state::State;
use crate::scene::Scene;
use crate::words::{self, brief, number};

pub(super) fn draw(state: &State, scene: &Scene, place: PanelPlace, buffer: &mut Buffer) {
    let (browser, list) = (&state.objects, place.list());
    let is_searching = browser.is_typing || !browser.search.is_empty();
    let measures = browser.measures.map(|measures| {
        let volume = measures.volume.map_or("not watertight".to_owned(), |volume| format!("volume {}", number(volume)));
        Line::styled(format!("area {}, {volume}", number(measures.area)), theme::LABEL)
    });
    let first = if is_searching {
        Line::styled(format!("/{}{}", browser.search, if browser.is_typing { "_" } else { "" }), theme::ACCENT)
    } else {
        Line::styled(words::dimensions(scene), theme::LABEL)
    };
    draw_lines([first].into_iter().chain(measures), Rect { height: list.y - place.inner.y, ..place.inner }, buffer);

    let rows = browser.rows(scene);
    draw_lines(rows.is_empty().then(|| Line::styled("no name matches", theme::LABEL)), list, buffer);
    for (row, area) in rows.into_iter().skip(browser.top).zip(list.rows()) {
        let fold = if !row.has_children {
            Fold::Leaf
        } else if browser.is_folded(row.object) {
            Fold::Closed
        } else {
            Fold::Open
        };
        let indent = if is_searching { 0 } else { row.depth.min(usize::from(area.width) / 3) };
        let name = if is_searching {
            scene.path(row.object).rchunks(2).next().unwrap_or_default().join(" › ")
        } else {
            scene.object(row.object).name.clone()
        };
        let is_shown = state.pose.shows(row.object);
        let left = vec![fold.marker(indent), Span::styled(name, if is_shown { theme::TEXT } else { theme::LABEL })];
        let right = if is_shown { brief(row.triangles) } else { "hidden".to_owned() };
        draw_ends(left.into(), Line::styled(right, theme::LABEL), area, buffer);
        if state.selected_object() == Some(row.object) {
            buffer.set_style(area, cursor_style(state, Panel::Objects));
        }
    }
}
