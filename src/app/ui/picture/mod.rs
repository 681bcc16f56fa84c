//! The picture, with the marks that the viewer lays over it.

mod advice;
mod gizmo;
mod waiting;

use ratatui::buffer::Buffer;

use super::labels;
use crate::app::model::{ShownFrame, State};
use crate::compose::Mark;
use crate::shade::Image;
use crate::terminal::PixelLayer;

pub(super) fn draw(state: &State, buffer: &mut Buffer, layer: &mut PixelLayer) {
    let screen = state.screen();
    let layout = screen.layout();
    let area = layout.picture;
    let Some(shown) = state.shown_in_cells() else {
        waiting::draw(state.playlist(), state.failure(), area, buffer);
        return;
    };
    let marks = state.marks(shown);

    let format = screen.format().showing(shown.medium());
    format.paint(&marked_image(shown, &marks), area, buffer);
    if let Some((area, pane)) = layout.beside.zip(shown.picture.beside.as_ref()) {
        format.paint(&pane.image, area, buffer);
    }
    if marks.contains(&Mark::Axes) {
        gizmo::draw(screen.format(), shown.view().basis, area, buffer);
    }

    let sharp = state.shown_in_pixels();
    if let Some(sharp) = sharp {
        layer.add(area, marked_image(sharp, &state.marks(sharp)));
        if let Some((area, pane)) = layout.beside.zip(sharp.picture.beside.as_ref()) {
            layer.add(area, pane.image.clone());
        }
    }

    let picture = sharp.unwrap_or(shown).picture;
    labels::draw(&picture.pane.labels, area, screen.format(), buffer, layer);
    if let Some((second_area, second)) = layout.beside.zip(picture.beside.as_ref()) {
        labels::draw(&second.labels, second_area, screen.format(), buffer, layer);
        labels::draw_title(&picture.pane.title, area, screen.format(), buffer);
        labels::draw_title(&second.title, second_area, screen.format(), buffer);
    }
    if let Some(advice) = screen.advice() {
        layer.leave_to_text(advice::draw(advice, area, buffer));
    }
}

fn marked_image(shown: ShownFrame, marks: &[Mark]) -> Image {
    let mut image = shown.picture.pane.image.clone();
    for mark in marks {
        mark.draw(&mut image, shown.request);
    }
    image
}
