//! The picture, with the marks that the viewer lays over it.

mod advice;
mod gizmo;
mod method;
mod rival;
mod selection;
mod waiting;

use ratatui::buffer::Buffer;

use super::region::NodeRegion;
use super::{marks, theme};
use crate::app::model::{Document, Panel, ShownFrame, State};
use crate::shade::Image;

pub(super) fn draw(state: &State, buffer: &mut Buffer) {
    let screen = state.screen();
    let area = screen.layout().picture;
    let (Some(document), Some(shown)) = (state.document(), state.shown()) else {
        waiting::draw(state.playlist(), state.failure(), area, buffer);
        return;
    };
    let mut image = marked_image(state, document, shown);
    if let Some(drawn) = document.drawn() {
        rival::draw(drawn, &mut image, screen, buffer);
    }
    screen.format().paint(&image, area, buffer);
    if screen.shows_gizmo() || document.pose().section.is_some() {
        gizmo::draw(screen.format(), shown.view().basis, area, buffer);
    }
    if let Some(advice) = screen.advice() {
        advice::draw(advice, area, buffer);
    }
}

fn marked_image(state: &State, document: &Document, shown: ShownFrame) -> Image {
    let mut image = shown.frame.image.clone();
    if state.panels().focus() == Some(Panel::BSP)
        && let Some(region) = NodeRegion::selected_in(document.tree(), document.scene())
    {
        colour_node(&mut image, &region, shown);
    }
    selection::outline_object(&mut image, document, shown);
    if let Some(drawn) = document.drawn() {
        method::mark_work(&mut image, &drawn.frame.trace, state.lab());
    }
    selection::mark_section(&mut image, document.scene(), shown);
    selection::mark_points(&mut image, document.selection(), shown.view());
    if let Some(pixel) = state.navigation().crosshair() {
        marks::crosshair(&mut image, pixel, theme::MARKER);
    }
    image
}

/// Colours the two sides of the node that is selected in the tree.
fn colour_node(image: &mut Image, region: &NodeRegion, shown: ShownFrame) {
    for (pixel, fragment) in shown.frame.buffer.covered() {
        let point = shown.view().unproject(pixel, fragment.depth);
        marks::recolour(image, pixel, region.colour_at(point).unwrap_or(theme::OUTSIDE_NODE));
    }
}
