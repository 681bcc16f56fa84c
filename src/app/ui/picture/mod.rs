//! The picture, with the marks that the viewer lays over it.

mod advice;
mod gizmo;
mod method;
mod rival;
mod selection;
mod waiting;

use ratatui::buffer::Buffer;

use crate::app::model::{Document, ShownFrame, State};
use crate::app::paint::{marks, palette};
use crate::shade::Image;

pub(super) fn draw(state: &State, buffer: &mut Buffer) {
    let screen = state.screen();
    let area = screen.layout().picture;
    let (Some(document), Some(shown)) = (state.document(), state.shown()) else {
        waiting::draw(state.playlist(), state.failure(), area, buffer);
        return;
    };
    rival::draw(shown.picture, screen, buffer);
    screen.format().paint(&marked_image(state, document, shown), area, buffer);
    if screen.shows_gizmo() || document.pose().section.is_some() {
        gizmo::draw(screen.format(), shown.view().basis, area, buffer);
    }
    if let Some(advice) = screen.advice() {
        advice::draw(advice, area, buffer);
    }
}

fn marked_image(state: &State, document: &Document, shown: ShownFrame) -> Image {
    let mut image = shown.picture.image().clone();
    selection::mark_hidden_object(&mut image, document, shown);
    method::mark_work(&mut image, &shown.picture.job, state.lab());
    selection::mark_section(&mut image, document.scene(), shown);
    selection::mark_points(&mut image, document.selection(), shown.view());
    if let Some(pixel) = state.navigation().crosshair() {
        marks::crosshair(&mut image, pixel, palette::MARKER);
    }
    image
}
