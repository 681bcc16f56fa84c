//! Feature detection: finds which image protocol the terminal supports, and whether it lacks true colour. The survey
//! does no I/O itself, but returns questions and is given the replies.
//!
//! Every terminal accepts the device attribute queries, DA1 and DA2. Some terminals print the other queries as text,
//! and one scrolls its screen, so each is sent only where the answer to DA1 shows it to be safe.

use glam::{DVec2, dvec2};
use ratatui::layout::Size;

use super::protocols::{Graphics, Protocol, Route, SixelLimits, kitty};
use crate::cells::ColorDepth;
use crate::geometry::PixelRect;
use crate::render::overlay::marks::dimensions;
use crate::terminal::input::{Reply, version_in};
use crate::terminal::window::Window;

const ASK_ATTRIBUTES: &str = "\x1b[c";
const ASK_SECONDARY_ATTRIBUTES: &str = "\x1b[>c";
const ASK_NAME: &str = "\x1b[>0q";
/// The queries for the size in pixels of a cell and of the text area (XTWINOPS).
const ASK_SIZES: &str = "\x1b[16t\x1b[14t";
/// The queries for the most colours and the largest size of a sixel (XTSMGRAPHICS). st takes them for a scroll.
const ASK_SIXEL_LIMITS: &str = "\x1b[?1;1;0S\x1b[?2;1;0S";
const ASK_PIXEL_MOUSE: &str = "\x1b[?1016$p";

/// From this level in DA1, a terminal lists its extensions. From a VT220's level, it also skips unknown strings.
const LEVEL_WITH_EXTENSIONS: u16 = 61;
const VT220: u16 = 62;
const SIXEL_EXTENSION: u16 = 4;
/// Terminal.app's answer to DA2. That terminal takes the numbers of a 24-bit colour for separate attributes, such as
/// blinking.
const APPLE_TERMINAL: [u16; 3] = [1, 95, 0];
/// iTerm2 shows a dialog for each image in its own protocol, but not for those in the other two.
const ITERM2: &str = "iTerm2";
/// Earlier versions answer kitty's query, but may then show nothing.
const FIRST_ITERM2_WITH_KITTY_IMAGES: [u32; 3] = [3, 6, 6];
/// VS Code's terminal counts in CSS pixels, so a cell may be 7.5 wide. Its older versions report no name.
const XTERM_JS: &str = "xterm.js";
/// These terminals work best with iTerm2's protocol, for which there is no query.
const ITERM_NAMES: [&str; 2] = ["WezTerm", "mintty"];
/// Zellij offers sixels even if the terminal around it has none.
const ZELLIJ: &str = "Zellij";
/// Konsole has all three protocols, but can erase only kitty's images.
const KONSOLE: &str = "Konsole";
/// The cell size to assume if the user names a protocol and the terminal reports no size. It is small, since a sixel
/// that is too large would scroll the screen.
const ASSUMED_CELL: PixelRect = PixelRect { left: 0, top: 0, right: 8, bottom: 16 };

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum WantedPixels {
    /// The picture keeps to glyphs, and the terminal is not asked about images.
    Never,
    #[default]
    IfAffirmed,
    By(Protocol),
}

/// The image protocol that tmux says it can pass on to the outer terminal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TmuxPixels {
    pub protocol: Option<Protocol>,
}

#[derive(Default)]
pub(in crate::terminal) struct Survey {
    wanted: WantedPixels,
    tmux: Option<TmuxPixels>,
    colours: Colours,
    stage: Stage,
    level: u16,
    name: String,
    draws_sixels: bool,
    draws_kitty_images: bool,
    has_pixel_mouse: bool,
    sixel_limits: SixelLimits,
    cell_sizes: CellSizes,
}

/// A cell's size according to each of three replies, the most direct first.
#[derive(Clone, Copy, Debug, Default)]
struct CellSizes {
    told: Option<PixelRect>,
    of_text_area: Option<DVec2>,
    of_largest_sixel: Option<DVec2>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Colours {
    #[default]
    AsGuessed,
    Doubted,
    OfAppleTerminal,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Attributes,
    /// The detailed questions end with DA1 again, whose answer shows that no other is still to come.
    Details,
    Done,
}

impl Survey {
    pub fn new(wanted: WantedPixels, tmux: Option<TmuxPixels>) -> Self {
        Self { wanted, tmux, ..Self::default() }
    }

    /// Makes the survey ask for the terminal's type (DA2) too, if true colour is in doubt.
    pub fn doubting_colours(self, is_in_doubt: bool) -> Self {
        Self { colours: if is_in_doubt { Colours::Doubted } else { Colours::AsGuessed }, ..self }
    }

    /// Returns the terminal's colour depth, if the replies have shown that it lacks the true colour that was assumed.
    pub fn fewer_colours(&self) -> Option<ColorDepth> {
        (self.colours == Colours::OfAppleTerminal).then_some(ColorDepth::Ansi256)
    }

    pub fn first_questions(&self) -> String {
        let is_closed_by_tmux = self.tmux.is_some_and(|tmux| tmux.protocol.is_none());
        let of_pixels = if self.wanted == WantedPixels::Never || is_closed_by_tmux { "" } else { ASK_ATTRIBUTES };
        let of_colours = if self.colours == Colours::Doubted { ASK_SECONDARY_ATTRIBUTES } else { "" };
        [of_pixels, of_colours].concat()
    }

    /// Returns true if the terminal is known to answer in the order in which it is asked. GNU screen does not.
    pub fn answers_in_order(&self) -> bool {
        self.level >= LEVEL_WITH_EXTENSIONS || (self.tmux.is_some() && self.stage == Stage::Done)
    }

    /// Takes a reply, and returns what to ask next, which may be nothing. `cells` is the window's size.
    pub fn hear(&mut self, reply: Reply, cells: Size) -> String {
        match reply {
            Reply::Attributes(numbers) if self.stage == Stage::Attributes => return self.hear_attributes(&numbers),
            Reply::Attributes(_) => self.stage = Stage::Done,
            Reply::SecondaryAttributes(APPLE_TERMINAL)
                if self.colours == Colours::Doubted && self.level < LEVEL_WITH_EXTENSIONS =>
            {
                self.colours = Colours::OfAppleTerminal;
            }
            Reply::SecondaryAttributes(_) => {}
            Reply::Name(name) => self.name = name,
            Reply::CellSize(size) => self.cell_sizes.told = Some(size),
            Reply::TextAreaSize(size) => self.cell_sizes.of_text_area = Some(share_of_a_cell(size, cells)),
            Reply::SixelColours(colours) => self.sixel_limits.colours = colours.into(),
            Reply::LargestSixel(size) => {
                self.sixel_limits.size = Some(size).filter(|size| !size.is_empty());
                // xterm reports no size but this one, which is that of its text area unless that exceeds its limit.
                self.cell_sizes.of_largest_sixel = Some(share_of_a_cell(size, cells));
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
        // A tmux on the other side of ssh reports level 1, and offers sixels that may not get through.
        if level < LEVEL_WITH_EXTENSIONS {
            self.draws_sixels = false;
            return String::new();
        }
        self.level = level;
        self.stage = Stage::Details;
        let ask_kitty = if level >= VT220 { kitty::QUERY } else { "" };
        [ASK_NAME, ask_kitty, ASK_PIXEL_MOUSE, &self.size_questions(), ASK_ATTRIBUTES].concat()
    }

    /// Returns the questions about sizes. Ask them again whenever the window changes, since its font may have changed
    /// too.
    pub fn size_questions(&self) -> String {
        match (self.level >= LEVEL_WITH_EXTENSIONS, self.draws_sixels) {
            (false, _) => String::new(),
            (true, false) => ASK_SIZES.to_owned(),
            (true, true) => [ASK_SIZES, ASK_SIXEL_LIMITS].concat(),
        }
    }

    /// Returns the way to draw pixels, according to the replies so far.
    pub fn graphics(&self, window: Window) -> Option<Graphics> {
        let (protocol, assumed_cell) = match self.wanted {
            WantedPixels::Never => return None,
            WantedPixels::IfAffirmed => (self.affirmed_protocol()?, None),
            // tmux does not pass iTerm2's images on.
            WantedPixels::By(Protocol::Iterm) if self.tmux.is_some() => return None,
            WantedPixels::By(_) if self.name.starts_with(KONSOLE) && self.draws_kitty_images => {
                (Protocol::Kitty, Some(ASSUMED_CELL))
            }
            WantedPixels::By(protocol) => (protocol, Some(ASSUMED_CELL)),
        };
        let known_cell = self.cell_size(protocol, window);
        let cell = known_cell.or(assumed_cell)?;
        Some(Graphics {
            protocol,
            route: if self.tmux.is_some() { Route::Tmux } else { Route::Direct },
            cell,
            exact_cell: self.exact_size_of(cell),
            // iTerm2 reports the mouse in points, not pixels.
            has_pixel_mouse: self.has_pixel_mouse && known_cell.is_some() && !self.name.starts_with(ITERM2),
            sixel_limits: self.sixel_limits,
        })
    }

    fn affirmed_protocol(&self) -> Option<Protocol> {
        if self.stage != Stage::Done || self.name.starts_with(ZELLIJ) {
            None
        } else if let Some(tmux) = self.tmux {
            // tmux may have been built without sixels.
            tmux.protocol.filter(|&protocol| protocol != Protocol::Sixel || self.draws_sixels)
        } else if ITERM_NAMES.iter().any(|name| self.name.starts_with(name)) {
            Some(Protocol::Iterm)
        } else if self.draws_kitty_images && !self.is_early_iterm2() {
            Some(Protocol::Kitty)
        } else if self.draws_sixels && self.sixel_limits.colours >= SixelLimits::FEWEST_COLOURS {
            Some(Protocol::Sixel)
        } else {
            None
        }
    }

    fn is_early_iterm2(&self) -> bool {
        self.name.starts_with(ITERM2) && version_in(&self.name)[..] < FIRST_ITERM2_WITH_KITTY_IMAGES[..]
    }

    /// Returns a cell's size with its fraction, in xterm.js. In any other terminal, a fraction would only come from a
    /// margin that is counted in.
    fn exact_size_of(&self, cell: PixelRect) -> DVec2 {
        let rounded = dimensions(cell);
        let may_be_xterm_js = self.name.is_empty() || self.name.starts_with(XTERM_JS);
        let is_before_rounding = |exact: &DVec2| (*exact - rounded).abs().max_element() < 1.0;
        self.cell_sizes.of_text_area.filter(|exact| may_be_xterm_js && is_before_rounding(exact)).unwrap_or(rounded)
    }

    fn cell_size(&self, protocol: Protocol, window: Window) -> Option<PixelRect> {
        let CellSizes { told, of_text_area, of_largest_sixel } = self.cell_sizes;
        let [of_text_area, of_largest_sixel] = [of_text_area, of_largest_sixel].map(|size| if_whole(size?));
        let of_window = window.cell();
        // A border may make the window's cells look larger by a pixel or two. If they differ by more, the largest sixel
        // is only a limit, and not the text area's size.
        let is_near_window = |cell: &PixelRect| {
            of_window.is_some_and(|outer| {
                (0..=2).contains(&(outer.width() - cell.width())) && (0..=2).contains(&(outer.height() - cell.height()))
            })
        };
        // iTerm2 answers in points, which are coarser than its pixels. They will do only for images that it scales.
        let is_iterm2 = self.name.starts_with(ITERM2);
        if is_iterm2 && protocol == Protocol::Sixel && of_window.is_none() {
            return None;
        }
        let first = if is_iterm2 || protocol == Protocol::Iterm { of_window } else { None };
        let sizes = [first, told, of_text_area, of_largest_sixel.filter(is_near_window), of_window];
        sizes.into_iter().flatten().find(|cell| (3..=128).contains(&cell.width()) && (6..=256).contains(&cell.height()))
    }
}

fn share_of_a_cell(area: PixelRect, cells: Size) -> DVec2 {
    dimensions(area) / dvec2(cells.width.into(), cells.height.into())
}

fn if_whole(size: DVec2) -> Option<PixelRect> {
    (size.fract() == DVec2::ZERO).then(|| PixelRect::sized(size.x as i32, size.y as i32))
}
