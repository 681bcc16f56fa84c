//! The Defects panel lists what is wrong with the model, and where.

use ratatui::buffer::Buffer;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::area::{Fold, PanelArea};
use crate::app::model::{DefectBrowser, DefectRow};
use crate::app::ui::text::{draw_ends, draw_lines, draw_placeholder};
use crate::app::ui::theme;
use crate::geometry::Pixel;
use crate::inspect::{Defect, DefectKind};
use crate::render::overlay::colour_of_defect;
use crate::scene::Scene;
use crate::words::{self, briefly_counted, shortened};

pub(super) fn draw(scene: &Scene, browser: &DefectBrowser, area: PanelArea, buffer: &mut Buffer) {
    let list = area.list();
    let Some(inspection) = browser.inspection.as_ref() else {
        return draw_placeholder(&progress(browser), list, buffer);
    };
    if inspection.defects.is_empty() {
        let verdict = format!("none in {}", briefly_counted(scene.triangles.len(), "triangle"));
        return draw_lines([verdict.into()], list, buffer);
    }
    let counts = inspection.total;
    let position = browser.position();
    for (index, rect) in (position.top..).zip(list.rows()) {
        match browser.row(index) {
            Some(DefectRow::Kind { kind, is_folded }) => {
                let fold = if is_folded { Fold::Closed } else { Fold::Open };
                let text = briefly_counted(counts.of(kind), words::defect_noun(kind));
                draw_ends(Line::from(vec![fold.marker(0), text.into()]), swatch(kind, area), rect, buffer);
            }
            Some(DefectRow::Place { defect, .. }) => {
                let left = Line::from(vec![Fold::Leaf.marker(1), words::defect_size(defect).into()]);
                let room = usize::from(rect.width).saturating_sub(left.width() + 1);
                draw_ends(left, Line::styled(place(defect, scene, room), theme::LABEL), rect, buffer);
            }
            None => return,
        }
        if position.cursor == Some(index) && (area.has_focus || browser.chosen().is_some()) {
            buffer.set_style(rect, area.cursor_style());
        }
    }
}

pub(super) fn progress(browser: &DefectBrowser) -> String {
    format!("checking… {:.0}%", browser.fraction_checked() * 100.0)
}

/// Returns a dot in the colour that marks this kind of defect in the picture.
fn swatch(kind: DefectKind, area: PanelArea) -> Line<'static> {
    let colour = area.format.colour(colour_of_defect(kind), Pixel { x: 0, y: 0 });
    Span::styled("●", Style::new().fg(colour)).into()
}

/// Returns the name of a defect's object if the model has several, and otherwise the defect's width.
fn place(defect: &Defect, scene: &Scene, room: usize) -> String {
    if scene.has_several_parts() {
        return shortened(&scene.object(defect.object).name, room);
    }
    let width = format!("{} wide", words::number(defect.bounds.size().max_element().into()));
    if width.len() <= room { width } else { String::new() }
}
