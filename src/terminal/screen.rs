//! ratatui's backend. Drawing only changes a back buffer; [`Screen::frame`] then says what to send.

use std::convert::Infallible;

use ratatui::backend::{Backend, ClearType, WindowSize};
use ratatui::layout::{Position, Size};

use super::cell::Cell;
use super::encoder::Encoder;

/// The tolerances that are tried, of 255. Up to about 8 is hard to tell from the exact picture.
pub(super) const TOLERANCES: [u8; 14] = [0, 1, 2, 3, 4, 6, 8, 10, 13, 16, 20, 26, 34, 48];

pub(super) struct Screen {
    size: Size,
    wanted: Vec<Cell>,
    encoder: Encoder,
    needs_clearing: bool,
    has_news: bool,
    is_exact: bool,
    /// Where in [`TOLERANCES`] the last frame fitted. The next one starts looking there.
    rung: usize,
}

impl Screen {
    pub fn new(size: Size) -> Self {
        let (width, height) = (size.width.into(), size.height.into());
        let (wanted, encoder) = (vec![Cell::BLANK; width * height], Encoder::new(width, height));
        Self { size, wanted, encoder, needs_clearing: true, has_news: true, is_exact: false, rung: 0 }
    }

    /// Whether something has been drawn that no frame has carried yet.
    pub fn has_news(&self) -> bool {
        self.has_news
    }

    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    pub fn tolerance(&self) -> u8 {
        TOLERANCES[self.rung]
    }

    /// The whole of what has been drawn, as exactly as `budget` bytes allow. Text is exact even beyond the budget.
    pub fn frame(&mut self, budget: usize) -> Vec<u8> {
        let start: &[u8] = if std::mem::take(&mut self.needs_clearing) { b"\x1b[0m\x1b[2J" } else { b"" };
        let attempt = |rung: usize| {
            let (mut encoder, mut bytes) = (self.encoder.clone(), start.to_vec());
            let most_bytes = if rung + 1 == TOLERANCES.len() { usize::MAX } else { budget };
            encoder.update(&self.wanted, TOLERANCES[rung], most_bytes, &mut bytes).then_some((rung, encoder, bytes))
        };
        let mut rungs = std::iter::once(0).chain(self.rung.saturating_sub(2).max(1)..TOLERANCES.len());
        let Some((rung, encoder, bytes)) = rungs.find_map(attempt) else { return Vec::new() };
        (self.rung, self.is_exact, self.has_news) = (rung, encoder.shows_exactly(&self.wanted), false);
        self.encoder = encoder;
        bytes
    }

    /// The next `budget` bytes of the way from the picture that was sent to the exact one.
    pub fn refinement(&mut self, budget: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.is_exact = self.encoder.update(&self.wanted, 0, budget.max(1), &mut bytes);
        bytes
    }
}

impl Backend for Screen {
    type Error = Infallible;

    fn draw<'a, I>(&mut self, content: I) -> Result<(), Infallible>
    where
        I: Iterator<Item = (u16, u16, &'a ratatui::buffer::Cell)>,
    {
        for (x, y, cell) in content.filter(|&(x, y, _)| x < self.size.width && y < self.size.height) {
            let (index, cell) = (usize::from(y) * usize::from(self.size.width) + usize::from(x), Cell::of(cell));
            self.wanted[index] = cell;
            // ratatui takes the cell under a wide character to be blank from now on, and does not say so.
            if cell.width() == 2 && x + 1 < self.size.width {
                self.wanted[index + 1] = Cell::BLANK;
            }
            self.has_news = true;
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
