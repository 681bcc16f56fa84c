//! The picture, with the marks that the viewer lays over it.

mod advice;
mod gizmo;
mod method;
mod rival;
mod selection;
mod waiting;

use ratatui::buffer::Buffer;

use crate::app::model::{Document, ShownFrame, State};
use crate::app::paint::palette;
use crate::shade::Image;
use crate::terminal::PixelLayer;

pub(super) fn draw(state: &State, buffer: &mut Buffer, layer: &mut PixelLayer) {
    let screen = state.screen();
    let layout = screen.layout();
    let area = layout.picture;
    let Some((document, shown)) = state.document().zip(state.shown_in_cells()) else {
        waiting::draw(state.playlist(), state.failure(), area, buffer);
        return;
    };
    let shows_gizmo = screen.shows_gizmo() || document.pose().section.is_some();

    let format = shown.medium().in_cells(screen.format());
    format.paint(&marked_image(state, document, shown), area, buffer);
    if let Some((area, image)) = layout.rival.zip(shown.picture.rival.as_ref()) {
        format.paint(image, area, buffer);
    }
    if shows_gizmo {
        gizmo::draw(screen.format(), shown.view().basis, area, buffer);
    }

    let sharp = state.shown_in_pixels();
    if let Some(sharp) = sharp {
        let mut image = marked_image(state, document, sharp);
        if shows_gizmo {
            gizmo::draw_finely(sharp.medium(), sharp.view().basis, area, &mut image);
        }
        layer.add(area, image);
        if let Some((area, image)) = layout.rival.zip(sharp.picture.rival.clone()) {
            layer.add(area, image);
        }
    }

    rival::draw_names(&sharp.unwrap_or(shown).picture.job.drawn, layout, buffer);
    if let Some(advice) = screen.advice() {
        layer.leave_to_text(advice::draw(advice, area, buffer));
    }
}

fn marked_image(state: &State, document: &Document, shown: ShownFrame) -> Image {
    let mut image = shown.picture.image().clone();
    selection::mark_hidden_object(&mut image, document, shown);
    if !shown.medium().is_fine() {
        method::mark_work(&mut image, &shown.picture.job, state.lab());
    }
    selection::mark_section(&mut image, document.scene(), shown);
    if let Some(defect) = document.defects().chosen().filter(|_| shown.picture.job.defects.is_some()) {
        selection::mark_chosen_defect(&mut image, defect, shown);
    }
    selection::mark_points(&mut image, document.selection(), shown);
    if let Some(crosshair) = state.navigation().crosshair() {
        let aim = crosshair.pixel_in(image.rect()).centre();
        shown.medium().pen().crosshair(&mut image, aim, palette::MARKER);
    }
    image
}
