//! Finds out whether the terminal draws pixels, and how. It does no I/O.
//!
//! Every terminal takes DA1. The other questions are printed as text by some, and scroll the screen of another, so each
//! is asked only where the answer to DA1 shows it to be safe.

use ratatui::layout::Size;

use super::protocols::{Graphics, Protocol, Route, SixelLimits, kitty};
use crate::geometry::PixelRect;
use crate::terminal::input::Reply;
use crate::terminal::window::Window;

const ASK_ATTRIBUTES: &str = "\x1b[c";
const ASK_NAME: &str = "\x1b[>0q";
/// Of a cell, and of the text area.
const ASK_SIZES: &str = "\x1b[16t\x1b[14t";
/// XTSMGRAPHICS, for the colours and the size. st takes it for a scroll.
const ASK_SIXEL_LIMITS: &str = "\x1b[?1;1;0S\x1b[?2;1;0S";
const ASK_PIXEL_MOUSE: &str = "\x1b[?1016$p";

/// In DA1: the least levels that come with a list of extensions, and at which unknown strings are skipped.
const LEVEL_WITH_EXTENSIONS: u16 = 61;
const VT220: u16 = 62;
const SIXEL_EXTENSION: u16 = 4;
const ITERM2: &str = "iTerm2";
/// These speak iTerm2's protocol best, and there is no question for it.
const ITERM_NAMES: [&str; 3] = [ITERM2, "WezTerm", "mintty"];
/// It offers sixels whatever the terminal around it can do.
const ZELLIJ: &str = "Zellij";
/// Of its three kinds of image, only kitty's can be erased.
const KONSOLE: &str = "Konsole";
/// For a protocol that is asked for by name. It is small, since a sixel that is too large would scroll the screen.
const ASSUMED_CELL: PixelRect = PixelRect { left: 0, top: 0, right: 8, bottom: 16 };

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum WantedPixels {
    /// Nothing is asked.
    Never,
    #[default]
    IfAffirmed,
    By(Protocol),
}

/// What tmux says that it gets through to the terminal around it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TmuxPixels {
    pub protocol: Option<Protocol>,
}

pub(in crate::terminal) struct Survey {
    wanted: WantedPixels,
    tmux: Option<TmuxPixels>,
    stage: Stage,
    level: u16,
    name: String,
    draws_sixels: bool,
    draws_kitty_images: bool,
    has_pixel_mouse: bool,
    sixel_limits: SixelLimits,
    cell_sizes: CellSizes,
}

/// What three replies make of a cell's size, the most direct first.
#[derive(Clone, Copy, Debug, Default)]
struct CellSizes {
    told: Option<PixelRect>,
    of_text_area: Option<PixelRect>,
    of_largest_sixel: Option<PixelRect>,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Attributes,
    /// They end with DA1 again, whose answer shows that no other is still to come.
    Details,
    Done,
}

impl Survey {
    pub fn new(wanted: WantedPixels, tmux: Option<TmuxPixels>) -> Self {
        Self {
            wanted,
            tmux,
            stage: Stage::Attributes,
            level: 0,
            name: String::new(),
            draws_sixels: false,
            draws_kitty_images: false,
            has_pixel_mouse: false,
            sixel_limits: SixelLimits::default(),
            cell_sizes: CellSizes::default(),
        }
    }

    pub fn first_questions(&self) -> &'static str {
        let is_closed_by_tmux = self.tmux.is_some_and(|tmux| tmux.protocol.is_none());
        if self.wanted == WantedPixels::Never || is_closed_by_tmux { "" } else { ASK_ATTRIBUTES }
    }

    /// Whether it is known to answer in the order in which it is asked. GNU screen does not.
    pub fn answers_in_order(&self) -> bool {
        self.level >= LEVEL_WITH_EXTENSIONS || (self.tmux.is_some() && self.stage == Stage::Done)
    }

    /// Returns what to ask next, if anything. `cells` is the window's size.
    pub fn hear(&mut self, reply: Reply, cells: Size) -> String {
        match reply {
            Reply::Attributes(numbers) if self.stage == Stage::Attributes => return self.hear_attributes(&numbers),
            Reply::Attributes(_) => self.stage = Stage::Done,
            Reply::Name(name) => self.name = name,
            Reply::CellSize(size) => self.cell_sizes.told = Some(size),
            Reply::TextAreaSize(size) => self.cell_sizes.of_text_area = shared_evenly(size, cells),
            Reply::SixelColours(colours) => self.sixel_limits.colours = colours.into(),
            Reply::LargestSixel(size) => {
                self.sixel_limits.size = Some(size).filter(|size| !size.is_empty());
                // xterm tells no size but this, which is its text area's unless that is beyond its limit.
                self.cell_sizes.of_largest_sixel = shared_evenly(size, cells);
            }
            Reply::DrawsKittyImages => self.draws_kitty_images = true,
            Reply::HasPixelMouse => self.has_pixel_mouse = true,
        }
        String::new()
    }

    fn hear_attributes(&mut self, numbers: &[u16]) -> String {
        self.stage = Stage::Done;
        let Some((&level, extensions)) = numbers.split_first() else { return String::new() };
        self.draws_sixels = extensions.contains(&SIXEL_EXTENSION);
        if self.tmux.is_some() || self.wanted == WantedPixels::Never {
            return String::new();
        }
        // A tmux beyond ssh is of level 1, and offers sixels that may not get through.
        if level < LEVEL_WITH_EXTENSIONS {
            self.draws_sixels = false;
            return String::new();
        }
        self.level = level;
        self.stage = Stage::Details;
        let ask_kitty = if level >= VT220 { kitty::QUERY } else { "" };
        [ASK_NAME, ask_kitty, ASK_PIXEL_MOUSE, &self.size_questions(), ASK_ATTRIBUTES].concat()
    }

    /// To be asked again whenever the window changes, since its font may have.
    pub fn size_questions(&self) -> String {
        match (self.level >= LEVEL_WITH_EXTENSIONS, self.draws_sixels) {
            (false, _) => String::new(),
            (true, false) => ASK_SIZES.to_owned(),
            (true, true) => [ASK_SIZES, ASK_SIXEL_LIMITS].concat(),
        }
    }

    /// By all that has been heard so far.
    pub fn graphics(&self, window: Window) -> Option<Graphics> {
        let (protocol, assumed_cell) = match self.wanted {
            WantedPixels::Never => return None,
            WantedPixels::IfAffirmed => (self.affirmed_protocol()?, None),
            // tmux would swallow it.
            WantedPixels::By(Protocol::Iterm) if self.tmux.is_some() => return None,
            WantedPixels::By(_) if self.name.starts_with(KONSOLE) && self.draws_kitty_images => {
                (Protocol::Kitty, Some(ASSUMED_CELL))
            }
            WantedPixels::By(protocol) => (protocol, Some(ASSUMED_CELL)),
        };
        let cell = self.cell_size(protocol, window);
        Some(Graphics {
            protocol,
            route: if self.tmux.is_some() { Route::Tmux } else { Route::Direct },
            cell: cell.or(assumed_cell)?,
            // iTerm2 counts the mouse's pixels in points.
            has_pixel_mouse: self.has_pixel_mouse && cell.is_some() && !self.name.starts_with(ITERM2),
            sixel_limits: self.sixel_limits,
        })
    }

    fn affirmed_protocol(&self) -> Option<Protocol> {
        if self.stage != Stage::Done || self.name.starts_with(ZELLIJ) {
            None
        } else if let Some(tmux) = self.tmux {
            // It may have been built without sixels.
            tmux.protocol.filter(|&protocol| protocol != Protocol::Sixel || self.draws_sixels)
        } else if ITERM_NAMES.iter().any(|name| self.name.starts_with(name)) {
            Some(Protocol::Iterm)
        } else if self.draws_kitty_images {
            Some(Protocol::Kitty)
        } else if self.draws_sixels && self.sixel_limits.colours >= SixelLimits::FEWEST_COLOURS {
            Some(Protocol::Sixel)
        } else {
            None
        }
    }

    fn cell_size(&self, protocol: Protocol, window: Window) -> Option<PixelRect> {
        let CellSizes { told, of_text_area, of_largest_sixel } = self.cell_sizes;
        let of_window = window.cell();
        // The window may have a border, and so larger cells by a pixel or two. Any more, and this is only a limit.
        let is_near_window = |cell: &PixelRect| {
            of_window.is_some_and(|outer| {
                (0..=2).contains(&(outer.width() - cell.width())) && (0..=2).contains(&(outer.height() - cell.height()))
            })
        };
        // iTerm2 answers in points, which are coarser than its screen, and it scales an image to its cells.
        let first = if protocol == Protocol::Iterm { of_window } else { None };
        let sizes = [first, told, of_text_area, of_largest_sixel.filter(is_near_window), of_window];
        sizes.into_iter().flatten().find(|cell| (3..=128).contains(&cell.width()) && (6..=256).contains(&cell.height()))
    }
}

/// A cell's part of an area, if that is whole pixels.
fn shared_evenly(area: PixelRect, cells: Size) -> Option<PixelRect> {
    let [columns, rows] = [cells.width, cells.height].map(i32::from);
    let cell = PixelRect::sized(area.width().checked_div(columns)?, area.height().checked_div(rows)?);
    (cell.width() * columns == area.width() && cell.height() * rows == area.height()).then_some(cell)
}
