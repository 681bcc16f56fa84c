//! The backend that ratatui draws to. Drawing only changes its cells, and [`BackBuffer::frame`] then returns the bytes
//! to send.

use std::borrow::Cow;
use std::convert::Infallible;

use ratatui::backend::{Backend, ClearType, WindowSize};
use ratatui::layout::{Position, Size};

use super::cell::Cell;
use super::encoder::Encoder;
use crate::colour::Rgb;
use crate::terminal::graphics::{Content, Graphics, PieceScreen, PixelLayer};

/// The colour tolerances that are tried, out of 255. Up to about 8, the result is hard to tell from the exact picture.
pub(in crate::terminal) const TOLERANCES: [u8; 14] = [0, 1, 2, 3, 4, 6, 8, 10, 13, 16, 20, 26, 34, 48];
const RESET_AND_CLEAR: &[u8] = b"\x1b[0m\x1b[2J";

pub(in crate::terminal) struct BackBuffer {
    size: Size,
    /// The cells that the terminal should come to show.
    wanted: Vec<Cell>,
    encoder: Encoder,
    /// This is `None` on a terminal without an image protocol.
    pieces: Option<PieceScreen>,
    /// The terminal's background colour, if it is known.
    pub background: Option<Rgb>,
    needs_clearing: bool,
    /// The bytes that remove the old images, to be sent when the screen is cleared.
    overdue_removal: Vec<u8>,
    is_dirty: bool,
    is_exact: bool,
    /// The index in [`TOLERANCES`] at which the last frame fitted its budget. The next frame's search starts near it.
    level: usize,
}

impl BackBuffer {
    pub fn new(size: Size) -> Self {
        let width = usize::from(size.width);
        let height = usize::from(size.height);
        Self {
            size,
            wanted: vec![Cell::BLANK; width * height],
            encoder: Encoder::new(width, height),
            pieces: None,
            background: None,
            needs_clearing: true,
            overdue_removal: Vec::new(),
            is_dirty: true,
            is_exact: false,
            level: 0,
        }
    }

    /// Returns an empty back buffer for the same terminal.
    pub fn cleared(&self, size: Size) -> Self {
        let mut cleared =
            Self { background: self.background, overdue_removal: self.removal_of_images(), ..Self::new(size) };
        cleared.set_graphics(self.graphics());
        cleared
    }

    pub fn graphics(&self) -> Option<Graphics> {
        self.pieces.as_ref().map(|pieces| pieces.graphics)
    }

    /// Sets the image protocol. The screen must show no images yet.
    pub fn set_graphics(&mut self, graphics: Option<Graphics>) {
        self.pieces = graphics.map(|graphics| PieceScreen::new(graphics, self.size));
    }

    /// Returns the bytes that remove all the images so far, when they are sent together with clearing the screen.
    pub fn removal_of_images(&self) -> Vec<u8> {
        let of_pieces = self.pieces.as_ref().map(PieceScreen::removal_of_all).unwrap_or_default();
        [&self.overdue_removal[..], &of_pieces].concat()
    }

    pub fn set_layer(&mut self, layer: PixelLayer) {
        if let Some(pieces) = &mut self.pieces {
            self.is_dirty |= pieces.set_layer(layer);
        }
    }

    pub fn lacks_pixels(&self) -> bool {
        self.pieces.as_ref().is_some_and(|pieces| !pieces.is_complete())
    }

    /// Returns true if something has been drawn that no frame has sent yet.
    pub fn is_dirty(&self) -> bool {
        self.is_dirty
    }

    pub fn is_exact(&self) -> bool {
        self.is_exact && !self.lacks_pixels()
    }

    pub fn tolerance(&self) -> u8 {
        TOLERANCES[self.level]
    }

    /// Encodes all that has been drawn, as exactly as `budget` bytes allow. Text is exact even if that exceeds the
    /// budget. Images get whatever is left of it.
    pub fn frame(&mut self, budget: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        if std::mem::take(&mut self.needs_clearing) {
            bytes.append(&mut self.overdue_removal);
            bytes.extend(RESET_AND_CLEAR);
        }
        if let Some(pieces) = &mut self.pieces {
            pieces.make_way_for_text(&mut bytes);
        }
        bytes.extend(self.cells_within(budget.saturating_sub(bytes.len())));
        self.is_dirty = false;
        if self.lacks_pixels() && bytes.len() < budget / 2 {
            self.write_pieces(budget - bytes.len(), &mut bytes);
        }
        self.is_exact = self.encoder.shows_exactly(&cells_to_draw(&self.wanted, &self.pieces, &self.encoder));
        bytes
    }

    fn cells_within(&mut self, budget: usize) -> Vec<u8> {
        let wanted = cells_to_draw(&self.wanted, &self.pieces, &self.encoder);
        let coarsest = TOLERANCES.len() - 1;
        // The exact picture is always tried. After it, the search begins a little finer than the last frame was.
        let first_inexact = self.level.saturating_sub(2).max(1);
        let mut bytes = Vec::new();
        for level in std::iter::once(0).chain(first_inexact..=coarsest) {
            let most_bytes = if level == coarsest { usize::MAX } else { budget };
            let mut encoder = self.encoder.clone();
            bytes.clear();
            if encoder.update(&wanted, TOLERANCES[level], most_bytes, &mut bytes) {
                self.encoder = encoder;
                self.level = level;
                break;
            }
        }
        bytes
    }

    /// Encodes the next `budget` bytes of progressive refinement, from the picture that was sent towards the exact one.
    pub fn refinement(&mut self, budget: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        if self.lacks_pixels() {
            self.write_pieces(budget, &mut bytes);
        }
        let wanted = cells_to_draw(&self.wanted, &self.pieces, &self.encoder);
        self.is_exact = !self.lacks_pixels() && self.encoder.update(&wanted, 0, budget.max(1), &mut bytes);
        bytes
    }

    fn write_pieces(&mut self, budget: usize, out: &mut Vec<u8>) {
        if let Some(pieces) = &mut self.pieces {
            self.encoder.draw_pieces(&pieces.next_pieces(budget, self.background), out);
        }
    }
}

/// Returns the wanted cells, with [`Cell::Any`] for those under an image. A cell whose image has yet to be sent need
/// only be roughly right.
fn cells_to_draw<'a>(wanted: &'a [Cell], pieces: &Option<PieceScreen>, encoder: &Encoder) -> Cow<'a, [Cell]> {
    let Some(pieces) = pieces else { return Cow::Borrowed(wanted) };
    let coarsest = TOLERANCES[TOLERANCES.len() - 1];
    let to_draw = |(index, cell): (usize, &Cell)| match pieces.wanted_at(index) {
        _ if pieces.has_piece_at(index) => Cell::Any,
        Content::Pixels { .. } if encoder.shows_about(index, cell, coarsest) => Cell::Any,
        Content::Pixels { .. } | Content::Text => *cell,
        Content::Empty => Cell::BLANK,
    };
    wanted.iter().enumerate().map(to_draw).collect()
}

impl Backend for BackBuffer {
    type Error = Infallible;

    fn draw<'a, I>(&mut self, content: I) -> Result<(), Infallible>
    where
        I: Iterator<Item = (u16, u16, &'a ratatui::buffer::Cell)>,
    {
        for (x, y, cell) in content {
            if x >= self.size.width || y >= self.size.height {
                continue;
            }
            let index = usize::from(y) * usize::from(self.size.width) + usize::from(x);
            let cell = Cell::of(cell);
            self.wanted[index] = cell;
            // ratatui takes the cells under a wide character to be blank from now on, and does not say so.
            let covered = cell.width().min(usize::from(self.size.width - x));
            self.wanted[index + 1..index + covered].fill(Cell::BLANK);
            self.is_dirty = true;
        }
        Ok(())
    }

    fn clear(&mut self) -> Result<(), Infallible> {
        *self = self.cleared(self.size);
        Ok(())
    }

    fn clear_region(&mut self, _: ClearType) -> Result<(), Infallible> {
        self.clear()
    }

    fn size(&self) -> Result<Size, Infallible> {
        Ok(self.size)
    }

    fn window_size(&mut self) -> Result<WindowSize, Infallible> {
        Ok(WindowSize { columns_rows: self.size, pixels: Size::ZERO })
    }

    // The cursor stays hidden for the whole session, and only the encoder moves it.

    fn hide_cursor(&mut self) -> Result<(), Infallible> {
        Ok(())
    }

    fn show_cursor(&mut self) -> Result<(), Infallible> {
        Ok(())
    }

    fn get_cursor_position(&mut self) -> Result<Position, Infallible> {
        Ok(Position::ORIGIN)
    }

    fn set_cursor_position<P: Into<Position>>(&mut self, _: P) -> Result<(), Infallible> {
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}
