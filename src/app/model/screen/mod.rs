//! The screen: its size and colours, where things are on it, and what is said over the picture.

mod layout;
mod message;
mod panels;

use std::fmt;

use glam::{DVec2, dvec2};
use ratatui::layout::Size;

pub(crate) use layout::{Layout, PanelPlace, PicturePoint};
pub(crate) use message::{Message, Overlay, Palette, PaletteAction, Staleness};
pub(crate) use panels::{Panel, PanelAction, Panels};

use super::step::{Step, next_variant};
use crate::camera::PixelGrid;
use crate::cells::{CellFormat, ColorDepth, Glyphs, USUAL_CELL_ASPECT};
use crate::colour::Rgb;
use crate::medium::Medium;
use crate::render::DefectMarks;
use crate::render::overlay::marks::dimensions;
use crate::terminal::{Advice, Capabilities, Charset, Clipboard, Graphics, Protocol, Window};

pub(crate) struct Screen {
    pub size: Size,
    /// The format of the picture at rest, unless there are real pixels.
    format: CellFormat,
    first_colours: ColorDepth,
    pub glyphs: GlyphChoice,
    /// The choice that stands for real pixels: `Auto`, unless a protocol was named.
    with_pixels: GlyphChoice,
    graphics: Option<Graphics>,
    pub charset: Charset,
    pub clipboard: Clipboard,
    /// The user's `--cell-aspect`, which overrides what the terminal says.
    asked_cell_aspect: Option<f64>,
    /// The link's bytes a second, while the link is what limits the picture.
    pub link_rate: Option<f64>,
    pub shows_gizmo: bool,
    /// Whether the user has asked for defects to be marked. They are also marked while their panel is on the screen.
    pub asked_defect_marks: DefectMarks,
    pub layout: Layout,
    pub overlay: Option<Overlay>,
    /// The message stays in the status row until the next key.
    pub message: Option<Message>,
    /// The advice is shown until the first key.
    pub advice: Option<Advice>,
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
    /// This action and the two below come from the terminal, and not from the user.
    FitWindow(Window, Option<Graphics>),
    SetBackground(Rgb),
    SetColours(ColorDepth),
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
            asked_defect_marks: defect_marks,
            layout: Layout::default(),
            overlay: None,
            message: None,
            advice: capabilities.advice,
        }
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

    pub fn defect_marks(&self) -> DefectMarks {
        if self.layout.shows(Panel::Defects) { DefectMarks::On } else { self.asked_defect_marks }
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
            ScreenAction::NextGlyphs => return Some(Message::Text(format!("glyphs: {}", self.next_glyphs()))),
            ScreenAction::NextColours => {
                self.format.colours = next_variant(self.format.colours);
                return Some(Message::Text(format!("colours: {}", self.format.colours)));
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
        }
        None
    }

    /// Cycles through the glyphs that the terminal can show, from the sharpest to the plainest. Returns their name.
    fn next_glyphs(&mut self) -> String {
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
            return glyphs.to_string();
        }
        self.format.glyphs = Half;
        self.glyphs = self.with_pixels;
        self.graphics.map_or(Half.to_string(), |graphics| format!("real pixels at rest ({})", graphics.protocol))
    }

    pub(super) fn say(&mut self, message: Message) {
        self.message = Some(message);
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
