//! Where everything is on the screen. `ui` works it out; the drawing, the mouse and the wanted jobs all go by it.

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
    /// A panel that the user has asked for may still have no room.
    pub panels: Vec<PanelPlace>,
    /// Those that have given theirs to newer ones.
    pub crowded_out: Vec<Panel>,
    /// Where each node of a small tree stands, while that is drawn with its branches.
    pub tree_nodes: Vec<Rect>,
    /// Under the picture. It is empty unless a field is shown.
    pub legend: Rect,
    pub caption: Rect,
    pub status: Rect,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PanelPlace {
    pub panel: Panel,
    pub need: Option<Need>,
    /// With its frame, and without.
    pub outer: Rect,
    pub inner: Rect,
    /// The rows of its list, if it has one.
    pub list: Option<Rect>,
    /// The frame goes all around the panel, or on a short screen is only a rule on top.
    pub borders: Borders,
}

/// A place in the picture, however many pixels that has: from 0 to 1, across and down.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct PicturePoint(pub DVec2);

impl PicturePoint {
    /// `position` is in the pixels of `picture`.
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

/// Work that is done only while a panel that shows it is on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    Tree,
    /// With the defects, which they count.
    Measures,
    Defects,
    Counts,
    Comparison,
}

impl Layout {
    pub fn place_of(&self, panel: Panel) -> Option<&PanelPlace> {
        self.panels.iter().find(|place| place.panel == panel)
    }

    pub fn shows(&self, panel: Panel) -> bool {
        self.place_of(panel).is_some()
    }

    pub fn needs(&self, need: Need) -> bool {
        self.panels.iter().any(|place| place.need == Some(need))
    }
}
