//! The screen: its size and colours, where things are on it, and what is said over the picture.

mod layout;
mod message;
mod panels;

use std::fmt;

use glam::{DVec2, dvec2};
use ratatui::layout::Size;

pub(crate) use layout::{Layout, Need, PanelPlace, PicturePoint};
pub(crate) use message::{Message, Overlay, Palette, PaletteAction, Staleness};
pub(crate) use panels::{ListKind, Panel, PanelAction, Panels};

use super::step::{Step, next_variant};
use crate::camera::PixelGrid;
use crate::cells::{CellFormat, ColorDepth, Glyphs, USUAL_CELL_ASPECT};
use crate::colour::Rgb;
use crate::medium::Medium;
use crate::render::DefectMarks;
use crate::render::overlay::marks::dimensions;
use crate::terminal::{Advice, Capabilities, Charset, Clipboard, Graphics, Protocol, Window};

pub(crate) struct Screen {
    size: Size,
    /// The format of the picture at rest, unless there are real pixels.
    format: CellFormat,
    first_colours: ColorDepth,
    glyphs: GlyphChoice,
    /// The choice that stands for real pixels: `Auto`, unless a protocol was named.
    with_pixels: GlyphChoice,
    graphics: Option<Graphics>,
    charset: Charset,
    clipboard: Clipboard,
    /// The user's `--cell-aspect`, which overrides what the terminal says.
    asked_cell_aspect: Option<f64>,
    /// The link's bytes a second, while the link is what limits the picture.
    link_rate: Option<f64>,
    shows_gizmo: bool,
    /// The user's choice. Defects are also marked while their panel is on the screen.
    defect_marks: DefectMarks,
    layout: Layout,
    overlay: Option<Overlay>,
    /// The message stays in the status row until the next key.
    message: Option<Message>,
    /// The advice is shown until the first key.
    advice: Option<Advice>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ScreenAction {
    NextGlyphs,
    NextColours,
    ToggleGizmo,
    ToggleHelp,
    TurnPage(Step),
    OpenPalette,
    Palette(PaletteAction),
    CloseOverlay,
    DismissMessage,
    /// This action and the three below come from the terminal, and not from the user.
    FitWindow(Window, Option<Graphics>),
    SetBackground(Rgb),
    SetColours(ColorDepth),
    SetLinkRate(Option<f64>),
}

impl Screen {
    pub(super) fn new(
        format: CellFormat,
        glyphs: GlyphChoice,
        capabilities: Capabilities,
        asked_cell_aspect: Option<f64>,
        defect_marks: DefectMarks,
    ) -> Self {
        Self {
            size: Size::ZERO,
            format,
            first_colours: format.colours,
            glyphs,
            with_pixels: if matches!(glyphs, GlyphChoice::Pixels(_)) { glyphs } else { GlyphChoice::Auto },
            graphics: None,
            charset: capabilities.charset,
            clipboard: capabilities.clipboard,
            asked_cell_aspect,
            link_rate: None,
            shows_gizmo: false,
            defect_marks,
            layout: Layout::default(),
            overlay: None,
            message: None,
            advice: capabilities.advice,
        }
    }

    pub fn size(&self) -> Size {
        self.size
    }

    /// Returns whether two pictures beside a panel would be too small to make out.
    pub fn is_narrow(&self) -> bool {
        self.size.width < 100
    }

    /// Returns the format of a moving picture, in which half blocks replace the slower block elements.
    pub fn format(&self) -> CellFormat {
        match self.format.glyphs {
            Glyphs::Blocks => CellFormat { glyphs: Glyphs::Half, ..self.format },
            _ => self.format,
        }
    }

    pub(super) fn glyphs(&self) -> GlyphChoice {
        self.glyphs
    }

    pub(super) fn medium_in_motion(&self) -> Medium {
        Medium::Glyphs(self.format().usable_glyphs())
    }

    pub(super) fn medium_at_rest(&self) -> Medium {
        match self.usable_graphics() {
            Some(graphics) if self.glyphs == self.with_pixels => Medium::Pixels(graphics.cell),
            _ => Medium::Glyphs(self.format.usable_glyphs()),
        }
    }

    fn usable_graphics(&self) -> Option<Graphics> {
        // A user who steps to fewer colours wants to see those, and real pixels would hide them.
        self.graphics.filter(|_| [ColorDepth::TrueColor, self.first_colours].contains(&self.format.colours))
    }

    /// Converts the position in a mouse report to cells, with a fraction.
    pub fn locate_mouse(&self, column: u16, row: u16) -> DVec2 {
        let reported = dvec2(column.into(), row.into());
        match self.graphics.filter(|graphics| graphics.has_pixel_mouse) {
            Some(graphics) => (reported + 0.5) / graphics.exact_cell,
            // This is just above the cell's middle, and so in the upper of its two pixels.
            None => reported + 0.499,
        }
    }

    /// Returns whether arrows and borders are redrawn in ASCII.
    pub fn is_ascii(&self) -> bool {
        self.charset == Charset::Ascii || self.format().usable_glyphs() == Glyphs::Ascii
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

    pub fn defect_marks(&self) -> DefectMarks {
        if self.layout.needs(Need::Defects) { DefectMarks::On } else { self.defect_marks }
    }

    pub(super) fn asked_defect_marks(&self) -> DefectMarks {
        self.defect_marks
    }

    pub(super) fn set_defect_marks(&mut self, marks: DefectMarks) {
        self.defect_marks = marks;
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

    pub fn palette(&self) -> Option<&Palette> {
        let Some(Overlay::Palette(palette)) = &self.overlay else { return None };
        Some(palette)
    }

    pub(super) fn palette_mut(&mut self) -> Option<&mut Palette> {
        let Some(Overlay::Palette(palette)) = &mut self.overlay else { return None };
        Some(palette)
    }

    pub fn message(&self) -> Option<&Message> {
        self.message.as_ref()
    }

    /// Returns the moving picture's pixel grid, or `None` if the picture has no room.
    pub(super) fn grid(&self) -> Option<PixelGrid> {
        self.grid_in(self.medium_in_motion())
    }

    /// Returns the picture's pixel grid in a medium, or `None` if it would be empty or exceed the limit on size.
    pub(super) fn grid_in(&self, medium: Medium) -> Option<PixelGrid> {
        let cells = Some(self.layout.picture).filter(|picture| !picture.is_empty())?.as_size();
        let grid = self.format.grid_in(medium, cells);
        let is_whole = dimensions(grid.rect)
            == dvec2(cells.width.into(), cells.height.into()) * dimensions(medium.pixels_in_a_cell());
        is_whole.then_some(grid)
    }

    /// Returns the picture's width over its height, as it looks on the screen.
    pub(super) fn aspect(&self) -> f64 {
        self.format.aspect_of(self.layout.picture.as_size())
    }

    pub(super) fn update(&mut self, action: ScreenAction) -> Option<Message> {
        match action {
            ScreenAction::NextGlyphs => return Some(self.next_glyphs()),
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
            ScreenAction::OpenPalette => self.overlay = Some(Overlay::Palette(Palette::default())),
            ScreenAction::Palette(action) => self.palette_mut()?.update(action),
            ScreenAction::CloseOverlay => self.overlay = None,
            ScreenAction::DismissMessage => {
                self.message = None;
                self.advice = None;
            }
            ScreenAction::FitWindow(window, graphics) => {
                self.size = window.size;
                self.graphics = graphics;
                let measured = graphics.map(Graphics::cell_aspect).or(window.cell_aspect());
                self.format.cell_aspect = self.asked_cell_aspect.or(measured).unwrap_or(USUAL_CELL_ASPECT);
            }
            ScreenAction::SetBackground(colour) => self.format.background = Some(colour),
            ScreenAction::SetColours(colours) => {
                self.first_colours = colours;
                self.format.colours = colours;
            }
            ScreenAction::SetLinkRate(rate) => self.link_rate = rate,
        }
        None
    }

    /// Cycles through the glyphs that the terminal can show, from the sharpest to the plainest.
    fn next_glyphs(&mut self) -> Message {
        use Glyphs::{Ascii, Blocks, Braille, Half, Quadrant};

        let mut ring = Vec::from_iter(self.usable_graphics().map(|graphics| Medium::Pixels(graphics.cell)));
        let order = if ring.is_empty() {
            [Half, Blocks, Quadrant, Braille, Ascii]
        } else {
            [Blocks, Half, Quadrant, Braille, Ascii]
        };
        let shows = |&glyphs: &Glyphs| CellFormat { glyphs, ..self.format }.usable_glyphs() == glyphs;
        ring.extend(order.into_iter().filter(shows).map(Medium::Glyphs));
        // A user who asks for glyphs knows better than the locale does.
        self.charset = Charset::Unicode;

        if let Medium::Glyphs(glyphs) = Step::Forward.through(&ring, self.medium_at_rest()) {
            self.format.glyphs = glyphs;
            self.glyphs = GlyphChoice::Cells(glyphs);
            return Message::Glyphs(glyphs);
        }
        self.format.glyphs = Half;
        self.glyphs = self.with_pixels;
        self.graphics.map_or(Message::Glyphs(Half), |graphics| Message::RealPixels(graphics.protocol))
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

    /// Opens an overlay, unless one is open, in which case that one is closed.
    pub(super) fn toggle_overlay(&mut self, overlay: Overlay) {
        self.overlay = match self.overlay {
            None => Some(overlay),
            Some(_) => None,
        };
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum GlyphChoice {
    /// Uses half blocks, and at rest real pixels if the terminal has them.
    #[default]
    Auto,
    Cells(Glyphs),
    /// Uses half blocks, and at rest real pixels by this protocol, whatever the terminal says.
    Pixels(Protocol),
}

impl fmt::Display for GlyphChoice {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Auto => formatter.write_str("auto"),
            Self::Cells(glyphs) => glyphs.fmt(formatter),
            Self::Pixels(protocol) => protocol.fmt(formatter),
        }
    }
}
