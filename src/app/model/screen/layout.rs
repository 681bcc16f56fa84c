//! Where everything is on the screen. `ui` computes the layout, and the drawing, the mouse and the wanted jobs use it.

use glam::DVec2;
use ratatui::layout::Rect;
use ratatui::widgets::Borders;

use super::panels::Panel;
use crate::geometry::{Pixel, PixelRect};
use crate::render::overlay::marks::dimensions;

#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub picture: Rect,
    /// A second picture, of the same size. Each of the two has a row above it for its title.
    pub beside: Option<Rect>,
    /// The panels that have room, which may be fewer than the user asked for.
    pub panels: Vec<PanelPlace>,
    /// The panels that have given their room to newer ones.
    pub crowded_out: Vec<Panel>,
    /// Where each node of a small tree stands, while the tree is drawn with its branches.
    pub tree_nodes: Vec<Rect>,
    /// The legend is under the picture, and is empty unless a field is shown.
    pub legend: Rect,
    /// Slow motion's gauge and sentence.
    pub playback: Rect,
    pub lesson: Rect,
    pub status: Rect,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PanelPlace {
    pub panel: Panel,
    /// `outer` includes the panel's frame, and `inner` does not.
    pub outer: Rect,
    pub inner: Rect,
    /// The area of the list's rows, if the panel shows a list.
    pub list: Option<Rect>,
    /// The frame goes all around the panel, or on a short screen is only a rule on top.
    pub borders: Borders,
}

/// A position in the picture that does not depend on its resolution. It runs from 0 to 1, across and down.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct PicturePoint(pub DVec2);

impl PicturePoint {
    /// Converts a position that is in the pixels of `picture`.
    pub fn at(position: DVec2, picture: PixelRect) -> Self {
        Self(position / dimensions(picture))
    }

    pub fn position_in(self, picture: PixelRect) -> DVec2 {
        self.0 * dimensions(picture)
    }

    pub fn pixel_in(self, picture: PixelRect) -> Pixel {
        Pixel::containing(self.position_in(picture))
    }
}

impl Layout {
    pub fn place_of(&self, panel: Panel) -> Option<&PanelPlace> {
        self.panels.iter().find(|place| place.panel == panel)
    }

    pub fn shows(&self, panel: Panel) -> bool {
        self.place_of(panel).is_some()
    }

    /// Returns whether a panel on the screen shows the BSP tree or the octree.
    pub fn shows_tree(&self) -> bool {
        self.shows(Panel::Bsp) || self.shows(Panel::Map)
    }
}
