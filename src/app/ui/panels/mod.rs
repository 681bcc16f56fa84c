//! The panels beside the picture: each one's height and title, and the function that draws it.

mod area;
mod bsp;
mod data;
mod defects;
mod depth;
mod lab;
mod map;
mod objects;
mod pick;
mod pick_table;
mod precision;

use ratatui::buffer::Buffer;

use crate::app::model::{Panel, PanelPlace, ShownFrame, State};
use crate::terminal::PixelLayer;
use PanelHeight::{AtLeast, Exactly};
use area::{PanelArea, Title};
pub(super) use bsp::place_tree_nodes;

#[derive(Clone, Copy)]
pub(super) enum PanelHeight {
    /// Text has no use for more rows.
    Exactly(u16),
    /// A list or a picture takes the rows that are left.
    AtLeast(u16),
}

impl PanelHeight {
    pub fn rows(self) -> u16 {
        let (Self::Exactly(rows) | Self::AtLeast(rows)) = self;
        rows
    }

    pub fn plus(self, more: u16) -> Self {
        match self {
            Self::Exactly(rows) => Self::Exactly(rows + more),
            Self::AtLeast(rows) => Self::AtLeast(rows + more),
        }
    }
}

/// Returns the rows that a panel asks for, without its frame.
pub(super) fn height(panel: Panel, state: &State) -> PanelHeight {
    let small_tree = state.document().and_then(|document| document.tree.small_tree());
    match (panel, small_tree) {
        (Panel::Bsp, Some(tree)) if state.names_polygons() => Exactly(bsp::rows_for(tree, state.screen.size)),
        (Panel::Bsp | Panel::Map | Panel::Depth | Panel::Defects, _) => AtLeast(7),
        (Panel::Precision, _) => AtLeast(precision::FEWEST_ROWS),
        (Panel::Data, _) => AtLeast(data::fewest_rows(state.lab.method())),
        (Panel::Objects, _) => AtLeast(objects::ROWS_OF_FIGURES + 6),
        (Panel::Pick, _) => Exactly(pick::rows(state)),
        (Panel::Lab, _) => Exactly(lab::ROWS),
        (Panel::Table, _) => Exactly(lab::TABLE_ROWS),
    }
}

/// Returns the columns that a panel needs without its frame, if the usual width may be too little.
pub(super) fn columns(panel: Panel, state: &State) -> Option<u16> {
    (panel == Panel::Pick && state.lab.options.compares_picks).then_some(pick_table::COLUMNS)
}

/// Returns the rows between a panel's frame and its list, or `None` if it has no list.
pub(super) fn rows_above_list(panel: Panel, state: &State) -> Option<u16> {
    match panel {
        Panel::Bsp => Some(1),
        Panel::Objects => Some(objects::rows_above_list(state.document())),
        _ => panel.has_list().then_some(0),
    }
}

fn title(panel: Panel, state: &State) -> Title {
    match panel {
        Panel::Bsp => bsp::title(state),
        Panel::Data => data::title(state.lab.method()),
        Panel::Map => Title::plain("Map"),
        Panel::Depth => depth::title(state.lab.options.quantity, state.lab.settings.visibility.depth_bits),
        Panel::Precision => precision::title(state.lab.settings.visibility.depth_bits),
        Panel::Objects => objects::title(state.document()),
        Panel::Defects => Title::plain("Defects"),
        Panel::Pick => pick::title(state),
        Panel::Lab => Title::plain("Lab"),
        Panel::Table => Title::plain("Methods"),
    }
}

/// Draws a panel's frame, and its contents if a model is open and there is room for any.
pub(super) fn draw(state: &State, &place: &PanelPlace, buffer: &mut Buffer, layer: &mut PixelLayer) {
    let area = PanelArea { place, has_focus: state.panels.focus == Some(place.panel), format: state.screen.format() };
    area.draw_frame(title(place.panel, state), buffer);
    let Some(document) = state.document().filter(|_| !place.inner.is_empty()) else { return };
    match (place.panel, document.shown()) {
        (Panel::Bsp, _) => bsp::draw(state, document, area, buffer),
        (Panel::Objects, _) => objects::draw(document, area, buffer),
        (Panel::Defects, _) => defects::draw(document.scene(), &document.defects, area, buffer),
        (Panel::Pick, _) => pick::draw(state, document, place.inner, buffer),
        (Panel::Table, _) => lab::draw_table(state, document, place.inner, buffer),
        // The remaining panels are about the frame on the screen.
        (_, None) => {}
        (Panel::Data, Some(shown)) => {
            let cursor = state.cursor_in(shown.view());
            data::draw(document.scene(), shown, cursor, area, buffer);
        }
        (Panel::Map, Some(shown)) => {
            let up = state.navigation.camera.up;
            let map = map::Map { scene: document.scene(), browser: &document.tree, view: shown.view(), up };
            map.draw(state.shown_in_pixels().map(ShownFrame::medium), area, buffer, layer);
        }
        (Panel::Depth, Some(shown)) => {
            depth::draw(shown, &document.selection, area, buffer);
            if let Some(sharp) = state.shown_in_pixels() {
                depth::draw_pixels(sharp, &document.selection, area, layer);
            }
        }
        (Panel::Precision, Some(shown)) => precision::draw(document.scene(), shown, area, buffer),
        (Panel::Lab, Some(shown)) => lab::draw(shown, place.inner, buffer),
    }
}
