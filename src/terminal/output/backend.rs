//! ratatui's backend. Drawing only changes its cells; [`BackBuffer::frame`] then says what to send.

use std::convert::Infallible;

use ratatui::backend::{Backend, ClearType, WindowSize};
use ratatui::layout::{Position, Size};

use super::cell::Cell;
use super::encoder::Encoder;

/// The tolerances that are tried, of 255. Up to about 8 is hard to tell from the exact picture.
pub(in crate::terminal) const TOLERANCES: [u8; 14] = [0, 1, 2, 3, 4, 6, 8, 10, 13, 16, 20, 26, 34, 48];
const RESET_AND_CLEAR: &[u8] = b"\x1b[0m\x1b[2J";

pub(in crate::terminal) struct BackBuffer {
    size: Size,
    /// What the terminal should come to show.
    wanted: Vec<Cell>,
    encoder: Encoder,
    needs_clearing: bool,
    is_dirty: bool,
    is_exact: bool,
    /// Where in [`TOLERANCES`] the last frame fitted. The next one starts looking near there.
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
            needs_clearing: true,
            is_dirty: true,
            is_exact: false,
            level: 0,
        }
    }

    /// Whether something has been drawn that no frame has carried yet.
    pub fn is_dirty(&self) -> bool {
        self.is_dirty
    }

    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    pub fn tolerance(&self) -> u8 {
        TOLERANCES[self.level]
    }

    /// The whole of what has been drawn, as exactly as `budget` bytes allow. Text is exact even beyond the budget.
    pub fn frame(&mut self, budget: usize) -> Vec<u8> {
        let coarsest = TOLERANCES.len() - 1;
        // The exact picture is always tried. After it, the search begins a little finer than the last frame was.
        let first_inexact = self.level.saturating_sub(2).max(1);
        for level in std::iter::once(0).chain(first_inexact..coarsest) {
            if let Some(bytes) = self.try_frame(level, budget) {
                return bytes;
            }
        }
        self.try_frame(coarsest, usize::MAX).expect("any frame fits an endless budget")
    }

    /// Changes nothing unless the frame fits.
    fn try_frame(&mut self, level: usize, budget: usize) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        if self.needs_clearing {
            bytes.extend(RESET_AND_CLEAR);
        }
        let mut encoder = self.encoder.clone();
        let fits = encoder.update(&self.wanted, TOLERANCES[level], budget, &mut bytes);
        if !fits {
            return None;
        }
        self.is_exact = encoder.shows_exactly(&self.wanted);
        self.encoder = encoder;
        self.level = level;
        self.needs_clearing = false;
        self.is_dirty = false;
        Some(bytes)
    }

    /// The next `budget` bytes of the way from the picture that was sent to the exact one.
    pub fn refinement(&mut self, budget: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.is_exact = self.encoder.update(&self.wanted, 0, budget.max(1), &mut bytes);
        bytes
    }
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
        *self = Self::new(self.size);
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
