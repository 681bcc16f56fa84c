//! The panels beside the picture: a file for each, and the one table of them.

mod area;
mod bsp;
mod data;
mod defects;
mod depth;
mod lab;
mod map;
mod objects;
mod pick;
mod table;

use ratatui::buffer::Buffer;

use crate::app::model::{Document, Need, Panel, PanelPlace, ShownFrame, State};
use crate::terminal::PixelLayer;
use area::{PanelArea, Title};
pub(super) use bsp::place_tree_nodes;

/// The panels are listed from the top of the screen down. Each row hands its panel only the data that it shows.
const PANELS: &[PanelSpec] = &[
    PanelSpec {
        panel: Panel::BSP,
        title: |state| bsp::title(state.lab().options().tree_kind, state.document(), state.screen().layout()),
        height: |state| match state.document().and_then(|document| document.tree().small_tree()) {
            Some(tree) if state.names_polygons() => PanelHeight::Exactly(bsp::rows_for(tree, state.screen().size())),
            _ => (DEFAULTS.height)(state),
        },
        need: Some(Need::Tree),
        rows_above_list: |_| 1,
        draw: |state, document, area, buffer, _| {
            let panel = bsp::ShownTree {
                scene: document.scene(),
                browser: document.tree(),
                shown: state.shown(),
                is_following: state.lab().playback().is_some() || document.selection().click().is_some(),
            };
            bsp::draw(&panel, &state.screen().layout().tree_nodes, area, buffer);
        },
        ..DEFAULTS
    },
    PanelSpec {
        panel: Panel::DATA,
        title: |state| data::title(state.lab().method()),
        height: |state| PanelHeight::AtLeast(data::fewest_rows(state.lab().method())),
        draw: |state, document, area, buffer, _| {
            let Some(shown) = state.shown() else { return };
            let aimed_at = state.navigation().crosshair().map(|point| point.position_in(shown.view().rect()));
            let cursor = aimed_at.or(document.selection().position_in(shown.view()));
            data::draw(document.scene(), shown, cursor, area, buffer);
        },
        ..DEFAULTS
    },
    PanelSpec {
        panel: Panel::MAP,
        title: |_| Title::plain("Map"),
        need: Some(Need::Tree),
        draw: |state, document, area, buffer, layer| {
            let Some(shown) = state.shown() else { return };
            let (scene, browser, up) = (document.scene(), document.tree(), state.navigation().camera().up);
            let map = map::Map { scene, browser, view: shown.view(), up };
            map.draw(state.shown_in_pixels().map(ShownFrame::medium), area, buffer, layer);
        },
        ..DEFAULTS
    },
    PanelSpec {
        panel: Panel::DEPTH,
        title: |state| depth::title(state.lab().options().quantity, state.lab().depth_bits()),
        draw: |state, document, area, buffer, layer| {
            if let Some(shown) = state.shown() {
                depth::draw(shown, document.selection(), area, buffer);
            }
            if let Some(shown) = state.shown_in_pixels() {
                depth::draw_pixels(shown, document.selection(), area, layer);
            }
        },
        ..DEFAULTS
    },
    PanelSpec {
        panel: Panel::OBJECTS,
        title: |state| objects::title(state.document()),
        height: |_| PanelHeight::AtLeast(objects::ROWS_OF_FIGURES + 6),
        need: Some(Need::Measures),
        rows_above_list: |state| objects::rows_above_list(state.document()),
        draw: |_, document, area, buffer, _| objects::draw(document, area, buffer),
        ..DEFAULTS
    },
    PanelSpec {
        panel: Panel::DEFECTS,
        title: |_| Title::plain("Defects"),
        need: Some(Need::Defects),
        draw: |_, document, area, buffer, _| defects::draw(document.scene(), document.defects(), area, buffer),
        ..DEFAULTS
    },
    PanelSpec {
        panel: Panel::PICK,
        title: |state| pick::title(state.document().map(Document::selection), state.screen().layout()),
        height: |state| PanelHeight::Exactly(pick::rows(state.document().map(Document::scene), state.lab().options())),
        draw: |state, document, area, buffer, _| {
            pick::draw(
                document.scene(),
                document.selection(),
                state.picked_colouring(),
                state.lab().options(),
                area,
                buffer,
            );
        },
        ..DEFAULTS
    },
    PanelSpec {
        panel: Panel::LAB,
        title: |_| Title::plain("Lab"),
        height: |_| PanelHeight::Exactly(lab::ROWS),
        need: Some(Need::Counts),
        draw: |state, _, area, buffer, _| {
            if let Some(shown) = state.shown() {
                lab::draw(shown, area, buffer);
            }
        },
        ..DEFAULTS
    },
    PanelSpec {
        panel: Panel::TABLE,
        title: |_| Title::plain("Methods"),
        height: |_| PanelHeight::Exactly(table::ROWS),
        dock: Dock::Bottom,
        need: Some(Need::Comparison),
        draw: |state, document, area, buffer, _| {
            let wanted = state.wanted_comparison();
            table::draw(document.comparison(), wanted.as_ref(), state.lab().method(), area, buffer);
        },
        ..DEFAULTS
    },
];

pub(super) struct PanelSpec {
    pub panel: Panel,
    title: fn(&State) -> Title,
    /// The height excludes the panel's frame.
    pub height: fn(&State) -> PanelHeight,
    pub dock: Dock,
    pub need: Option<Need>,
    /// The rows between the frame and the list, in a panel that has a list.
    pub rows_above_list: fn(&State) -> u16,
    /// This is called only while a model is open, and never with an empty area.
    draw: fn(&State, &Document, PanelArea, &mut Buffer, &mut PixelLayer),
}

/// The defaults for a row of [`PANELS`].
const DEFAULTS: PanelSpec = PanelSpec {
    panel: Panel::named(""),
    title: |_| Title::plain(""),
    height: |_| PanelHeight::AtLeast(7),
    dock: Dock::Side,
    need: None,
    rows_above_list: |_| 0,
    draw: |_, _, _, _, _| {},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dock {
    Side,
    /// A panel that is too wide for the side goes at the bottom.
    Bottom,
}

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

impl PanelSpec {
    pub fn of(panel: Panel) -> Option<&'static Self> {
        PANELS.iter().find(|spec| spec.panel == panel)
    }
}

pub(crate) fn all_panels() -> Vec<Panel> {
    PANELS.iter().map(|spec| spec.panel).collect()
}

pub(super) fn draw(state: &State, place: &PanelPlace, buffer: &mut Buffer, layer: &mut PixelLayer) {
    let Some(spec) = PanelSpec::of(place.panel) else { return };
    let has_focus = state.panels().focus() == Some(place.panel);
    let area = PanelArea { place: *place, has_focus, format: state.screen().format() };
    area.draw_frame((spec.title)(state), buffer);
    if let Some(document) = state.document()
        && !place.inner.is_empty()
    {
        (spec.draw)(state, document, area, buffer, layer);
    }
}
