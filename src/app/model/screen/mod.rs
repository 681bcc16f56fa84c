//! The screen: its size and colours, where things are on it, and what is said over the picture.

mod layout;
mod message;
mod panel;
mod panels;

use ratatui::layout::Size;

pub(crate) use layout::{Layout, Need, PanelPlace};
pub(crate) use message::{Message, Overlay, Staleness};
pub(crate) use panel::Panel;
pub(crate) use panels::{PanelAction, Panels};

use super::step::{Step, next_variant};
use crate::camera::PixelGrid;
use crate::cells::{CellFormat, USUAL_CELL_ASPECT};
use crate::colour::Rgb;
use crate::terminal::{Advice, Capabilities, Charset, Clipboard, Window};

pub(crate) struct Screen {
    size: Size,
    format: CellFormat,
    charset: Charset,
    clipboard: Clipboard,
    /// Overrides what the terminal says.
    asked_cell_aspect: Option<f64>,
    /// Bytes a second, while the link is what limits the picture.
    link_rate: Option<f64>,
    shows_gizmo: bool,
    layout: Layout,
    overlay: Option<Overlay>,
    /// Shown in the status row until the next key.
    message: Option<Message>,
    /// Shown until the first key.
    advice: Option<Advice>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ScreenAction {
    NextGlyphs,
    NextColours,
    ToggleGizmo,
    ToggleHelp,
    TurnPage(Step),
    CloseOverlay,
    DismissMessage,
    /// These three come from the terminal, and not from the user.
    FitWindow(Window),
    SetBackground(Rgb),
    SetLinkRate(Option<f64>),
}

impl Screen {
    pub(super) fn new(format: CellFormat, capabilities: Capabilities, asked_cell_aspect: Option<f64>) -> Self {
        Self {
            size: Size::ZERO,
            format,
            charset: capabilities.charset,
            clipboard: capabilities.clipboard,
            asked_cell_aspect,
            link_rate: None,
            shows_gizmo: false,
            layout: Layout::default(),
            overlay: None,
            message: None,
            advice: capabilities.advice,
        }
    }

    pub fn size(&self) -> Size {
        self.size
    }

    pub fn format(&self) -> CellFormat {
        self.format
    }

    pub fn charset(&self) -> Charset {
        self.charset
    }

    pub(super) fn clipboard(&self) -> Clipboard {
        self.clipboard
    }

    pub fn advice(&self) -> Option<Advice> {
        self.advice
    }

    pub fn link_rate(&self) -> Option<f64> {
        self.link_rate
    }

    pub fn shows_gizmo(&self) -> bool {
        self.shows_gizmo
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn overlay(&self) -> Option<&Overlay> {
        self.overlay.as_ref()
    }

    pub fn shows_help(&self) -> bool {
        matches!(self.overlay, Some(Overlay::Help { .. }))
    }

    pub fn message(&self) -> Option<&Message> {
        self.message.as_ref()
    }

    /// The picture's pixels, unless it has no room for any.
    pub(super) fn grid(&self) -> Option<PixelGrid> {
        let picture = self.layout.picture;
        if picture.is_empty() { None } else { Some(self.format.grid(picture.as_size())) }
    }

    /// The picture's width over its height, as it looks.
    pub(super) fn aspect(&self) -> f64 {
        let picture = self.layout.picture;
        f64::from(picture.width.max(1)) * self.format.cell_aspect / f64::from(picture.height.max(1))
    }

    pub(super) fn update(&mut self, action: ScreenAction) -> Option<Message> {
        match action {
            ScreenAction::NextGlyphs => {
                self.format.glyphs = next_variant(self.format.glyphs);
                // Whoever asks for glyphs knows better than the locale does.
                self.charset = Charset::Unicode;
                return Some(Message::Glyphs(self.format.glyphs));
            }
            ScreenAction::NextColours => {
                self.format.colours = next_variant(self.format.colours);
                return Some(Message::Colours(self.format.colours));
            }
            ScreenAction::ToggleGizmo => self.shows_gizmo = !self.shows_gizmo,
            ScreenAction::ToggleHelp if self.shows_help() => self.overlay = None,
            ScreenAction::ToggleHelp => self.overlay = Some(Overlay::Help { pages_turned: 0 }),
            ScreenAction::TurnPage(step) => {
                if let Some(Overlay::Help { pages_turned }) = &mut self.overlay {
                    *pages_turned += step.sign() as isize;
                }
            }
            ScreenAction::CloseOverlay => self.overlay = None,
            ScreenAction::DismissMessage => {
                self.message = None;
                self.advice = None;
            }
            ScreenAction::FitWindow(window) => {
                self.size = window.size;
                self.format.cell_aspect = self.asked_cell_aspect.or(window.cell_aspect).unwrap_or(USUAL_CELL_ASPECT);
            }
            ScreenAction::SetBackground(colour) => self.format.background = Some(colour),
            ScreenAction::SetLinkRate(rate) => self.link_rate = rate,
        }
        None
    }

    pub(super) fn set_layout(&mut self, layout: Layout) {
        self.layout = layout;
    }

    pub(super) fn say(&mut self, message: Message) {
        self.message = Some(message);
    }

    pub(super) fn clear_message(&mut self) {
        self.message = None;
    }

    pub(super) fn open_overlay(&mut self, overlay: Overlay) {
        self.overlay = Some(overlay);
    }

    /// If any overlay is open, it closes that one instead.
    pub(super) fn toggle_overlay(&mut self, overlay: Overlay) {
        self.overlay = match self.overlay {
            None => Some(overlay),
            Some(_) => None,
        };
    }
}
